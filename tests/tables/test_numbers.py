import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from olp.tables import read_bids
from olp_tables._amounts import readings
from olp_tables._files.grid import Grid
from olp_tables._files.sheet import Sheet
from olp_tables._numbers import Numbers
from tests.tables.samples import save, text


def rewards(folder, cells, separator=";", **options):
    rows = [["reward", "cpu"], *[[cell, 1] for cell in cells]]
    path = save(folder, text(rows, delimiter=separator))
    return read_bids(path, {"cpu": 1}, **options).instance.rewards.tolist()


@pytest.mark.parametrize(
    ("cell", "value"),
    {
        " 12 ": 12,
        "+.5": 0.5,
        "1,5E+03": 1500,
        "0,125": 0.125,
        "1234,567": 1234.567,
        "1,234,567": 1234567,
        "1.234.567": 1234567,
        "12,34,567.5": 1234567.5,
        "1\u202f234,5": 1234.5,
        "CHF 1’234.50": 1234.5,
        "-$5": -5,
        "$-5": -5,
        "($5.50)": -5.5,
        "$ (5.50)": -5.5,
        "\u22123": -3,
        "R$ 7,25": 7.25,
        "12 EUR": 12,
        "12%": 0.12,
        "2,5 %": 0.025,
        " -   ": 0,
        "$ -": 0,
        "– €": 0,
        "￥１２": 12,
        "€ 1859,-": 1859,
        "1.859,– €": 1859,
        "Fr. 1'859.–": 1859,
        "SFr. 12.50": 12.5,
        "Rs. 1,23,456": 123456,
        "12,5 euros": 12.5,
        "usd 12": 12,
        "1 200 руб.": 1200,
        "12.50-": -12.5,
        " --": 0,
    }.items(),
)
def test_a_number_with_one_reading(tmp_path, cell, value):
    assert rewards(tmp_path, [cell]) == [value]


@pytest.mark.parametrize(
    "cell",
    ["nan", "inf", "1_000", "10²", "$5%", "5k", "1 2", "1.2.3", "01.02.2024", "--1", "(1", "."],
)
def test_what_is_not_a_number(tmp_path, cell):
    with pytest.raises(ValueError, match="row 2, column 'reward': .* not a number"):
        rewards(tmp_path, [cell])


@pytest.mark.parametrize(
    ("cell", "separator", "point", "comma"),
    [
        ("1,234", ",", 1234, 1.234),
        ("1,234", ";", 1234, 1.234),
        ("1.234", ";", 1.234, 1234),
        ("1.234", "\t", 1.234, 1234),
        ("€1.234", ",", 1.234, 1234),
    ],
)
def test_an_ambiguous_number_needs_evidence_or_an_option(tmp_path, cell, separator, point, comma):
    with pytest.raises(ValueError, match="row 3, column 'reward': .* ambiguous; give decimal="):
        rewards(tmp_path, ["7", cell], separator)
    assert rewards(tmp_path, [cell], separator, decimal=".") == [point]
    assert rewards(tmp_path, [cell], separator, decimal=",") == [comma]
    assert rewards(tmp_path, [cell, "2.5"], separator) == [point, 2.5]
    assert rewards(tmp_path, [cell, "2,5"], separator) == [comma, 2.5]


def test_a_plain_csv_has_decimal_points(tmp_path):
    assert rewards(tmp_path, ["1.234", "2.500"], ",") == [1.234, 2.5]
    with pytest.raises(ValueError, match="ambiguous"):
        rewards(tmp_path, ["1.234", "2,500"], ",")


def test_marks_and_currencies_do_not_mix(tmp_path):
    with pytest.raises(ValueError, match=r"row 3.*found '2,5'.*point \(row 2 has '1.5'\)"):
        rewards(tmp_path, ["1.5", "2,5"])
    with pytest.raises(ValueError, match=r"row 3.*found EUR, but row 2 is in \$"):
        rewards(tmp_path, ["$1", "€2"])


@given(st.integers(-(10**12), 10**12), st.integers(0, 4), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_formatted_number_is_read_back(units, places, marks):
    value = units / 10**places
    written = f"{value:,.{places}f}".translate(str.maketrans(",.", marks))
    assert readings(written)[0][marks[1]] == value


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_python_floats_are_read_exactly(value):
    assert readings(repr(value))[0]["."] == value


@given(st.text("0123456789.,' -+eE()$٣", max_size=12))
def test_two_readings_agree_or_differ_by_a_thousand(cell):
    values = sorted(map(abs, readings(cell)[0].values()))
    if len(values) == 2 and values[0] != values[1] and values[1] < 1e300:
        assert values[1] == pytest.approx(1000 * values[0])


def test_true_and_false_are_demands_but_not_rewards(tmp_path):
    path = save(tmp_path, "reward,gpu\n1,TRUE\n2,false\n3, Yes\n4,FALSCH\n5,2\n")
    assert read_bids(path, {"gpu": 1}).instance.demands.ravel().tolist() == [1, 0, 1, 0, 2]
    with pytest.raises(ValueError, match="found 'true', which is not a number"):
        rewards(tmp_path, ["true"])


@given(
    st.lists(st.text("0123456789.,-+eE", max_size=6), max_size=4), st.sampled_from([*".,", None])
)
def test_a_run_of_cells_is_read_as_each_one_is(cells, decimal):
    sheet = Sheet("bids", lambda: ((2, [cell]) for cell in cells), separator=";")
    at_once, singly = (Numbers(Grid(sheet, 1, ["cpu"]), [0], decimal) for _ in range(2))
    faults = {}
    values = at_once.read_many([2] * len(cells), 0, cells, faults)
    try:
        np.testing.assert_array_equal(
            values, np.array([singly.read(2, 0, c) for c in cells], float)
        )
    except ValueError as error:
        assert faults == {2: str(error)}
    else:
        assert not faults
