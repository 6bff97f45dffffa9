"""Labelled demands and capacities are matched by name, or the caller is told."""

from collections import namedtuple

import numpy as np
import pandas as pd
import pytest

import olp
from olp.related import Forecast, Greedy

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

REWARDS = [10, 6, 5]
DEMANDS = pd.DataFrame({"cpu": [1, 1, 1], "mem": [8, 1, 1]})


@pytest.mark.parametrize("form", [dict, pd.Series])
@pytest.mark.parametrize("memory", ["mem", "Mem", " MEM "])
def test_capacities_are_matched_by_name(form, memory):
    capacity = form({memory: 10, "cpu": 3})
    assert olp.solve(olp.Instance(REWARDS, DEMANDS, capacity)).value == 21
    assert olp.solve(olp.Instance(REWARDS, DEMANDS, [1, 1]).with_capacity(capacity)).value == 21


@pytest.mark.parametrize("capacity", [[3, 10], pd.Series([3, 10])])
def test_numbers_and_default_labels_go_by_position_in_silence(capacity):
    assert olp.solve(olp.Instance(REWARDS, DEMANDS, capacity)).value == 21


def xarray_of(frame):
    return pytest.importorskip("xarray").DataArray(frame)


TABLES = {
    "data frame": lambda frame: frame,
    "dictionary of columns": lambda frame: frame.to_dict("list"),
    "list of dictionaries": lambda frame: frame.to_dict("records"),
    "list of series": lambda frame: [row for _, row in frame.iterrows()],
    "list of named tuples": lambda frame: list(frame.itertuples(index=False)),
    "xarray": xarray_of,
    "polars": lambda frame: pytest.importorskip("polars").DataFrame(frame.to_dict("list")),
    "Arrow": lambda frame: pytest.importorskip("pyarrow").table(frame.to_dict("list")),
}
ROWS = {
    "dictionary": dict,
    "series": pd.Series,
    "named tuple": lambda amounts: namedtuple("Amounts", amounts)(**amounts),
    "xarray": lambda amounts: xarray_of(pd.Series(amounts)),
}


@pytest.mark.parametrize("table", TABLES)
def test_any_table_is_matched_by_name_or_warned_of(table):
    demands = TABLES[table](DEMANDS)
    assert olp.solve(olp.Instance(REWARDS, demands, {"mem": 10, "cpu": 3})).value == 21
    with pytest.warns(UserWarning, match="read by position") as caught:
        bids = olp.Instance(REWARDS, demands, {"processors": 3, "gigabytes": 10})
    assert olp.solve(bids).value == 21
    assert caught[0].filename == __file__


def sell_once(demand):
    seller = olp.Seller(Greedy(), {"cpu": 9, "mem": 9}, n=1)
    seller.decide(1, demand)
    return 9 - seller.remaining


def post(prices):
    class Posted(olp.Policy):
        def plan(self, past):
            return olp.Plan(prices, past.n)

    return olp.run(Posted(), NAMED).prices[0]


NAMED = olp.Instance([0, 0], pd.DataFrame({"cpu": [1, 0], "mem": [0, 1]}), [3, 10])
ENTRY_POINTS = {  # each gives back the amounts, as it has understood them
    "Instance": lambda amounts: olp.Instance(REWARDS, DEMANDS, amounts).capacity,
    "with_capacity": lambda amounts: NAMED.with_capacity(amounts).capacity,
    "extended": lambda amounts: NAMED.extended(1, amounts).demands[-1],
    "surplus": lambda amounts: -NAMED.surplus(amounts),
    "decide": sell_once,
    "Plan": post,
}


@pytest.mark.parametrize("row", ROWS)
@pytest.mark.parametrize("entry", ENTRY_POINTS)
def test_any_row_is_matched_by_name_or_warned_of_at_any_entry_point(row, entry):
    understood = ENTRY_POINTS[entry]
    assert understood(ROWS[row]({"mem": 2, "cpu": 1})).tolist() == [1, 2]
    with pytest.warns(UserWarning, match="read by position"):
        assert understood(ROWS[row]({"ram": 2, "cores": 1})).tolist() == [2, 1]


ROOMS = pd.DataFrame({"room": ["single", "double", "suite"], "nights": 1})
NIGHTS = pd.date_range("2026-07-01", periods=3, tz="Europe/Paris")


@pytest.mark.parametrize(
    ("demands", "names"),
    [
        (pd.get_dummies(ROOMS[["room"]]), ROOMS.room),
        (ROOMS.reset_index().pivot_table(["nights"], "index", "room", fill_value=0), ROOMS.room),
        (pd.DataFrame(np.eye(3), columns=NIGHTS), ["2026-07-03", "2026-07-02", "2026-07-01"]),
    ],
)
def test_names_that_pandas_has_changed_get_a_warning(demands, names):
    with pytest.warns(UserWarning, match="read by position"):
        olp.Instance(REWARDS, demands, dict(zip(names, [2, 3, 1], strict=True)))


def test_rows_in_different_orders_are_each_read_by_name():
    bids = olp.Instance([1, 1], [{"cpu": 1, "mem": 8}, {"mem": 4, "cpu": 2}], [3, 10])
    assert bids.demands.tolist() == [[1, 8], [2, 4]]


@pytest.mark.parametrize(
    "demand",
    [
        {"cpu": [2, 1], "mem": [64, 8]},
        {"mem": [64, 8], "cpu": [2, 1]},
        pd.DataFrame({"mem": [64, 8], "cpu": [2, 1]}),
        [{"mem": 64, "cpu": 2}, {"cpu": 1, "mem": 8}],
        {"large": {"mem": 64, "cpu": 2}, "small": {"cpu": 1, "mem": 8}},
        {"mem": {"large": 64, "small": 8}, "cpu": {"large": 2, "small": 1}},
    ],
)
def test_options_are_never_read_transposed(demand):
    seller = olp.Seller(Greedy(), {"cpu": 10, "mem": 100}, n=4)
    assert seller.decide([5, 1], demand).tolist() == [True, False]
    assert seller.remaining.tolist() == [8, 36]
    bids = olp.Instance([[0, 0]], np.zeros((1, 2, 2)), {"cpu": 10, "mem": 100})
    assert bids.extended([5, 1], demand).demands[-1].tolist() == [[2, 64], [1, 8]]


def test_a_dictionary_that_could_be_read_either_way_gets_a_warning():
    with pytest.warns(UserWarning, match="read as a list for each option"):
        olp.Seller(Greedy(), [10, 100], n=1).decide([5, 1], {"cpu": [2, 1], "mem": [64, 8]})


def test_a_square_table_with_the_resources_on_its_rows_gets_a_warning():
    with pytest.warns(UserWarning, match="names are on its rows"):
        olp.Instance([1, 1], DEMANDS[:2].T, {"cpu": 3, "mem": 10})


def test_a_history_with_other_names_gets_a_warning():
    other = olp.Instance(REWARDS, DEMANDS.set_axis(["cores", "ram"], axis=1), [3, 10])
    with pytest.warns(UserWarning, match="position"):
        Forecast([NAMED, other])
    with pytest.warns(UserWarning, match="position"):
        olp.run(Forecast(other), NAMED)
    with pytest.warns(UserWarning, match="position"):
        olp.Seller(Forecast(other), {"cpu": 3, "mem": 10}, n=2).decide(1, [1, 1])


@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        ({"memory": 10, "cpu": 3}, r"lacks \['mem'\] and has \['memory'\] too"),
        ({"cpu": 3}, r"lacks \['mem'\]"),
        ({"mem": 10, "cpu": 3, "gpu": 1}, r"has \['gpu'\] too"),
        (pd.Series([10, 3, 3], ["mem", "cpu", "cpu"]), "repeats a name"),
    ],
)
def test_labels_that_partly_agree_are_refused(capacity, message):
    with pytest.raises(ValueError, match=message):
        olp.Instance(REWARDS, DEMANDS, capacity)


def test_dates_match_as_text_or_as_timestamps():
    demands = DEMANDS.set_axis(pd.to_datetime(["2026-07-01", "2026-07-02"]), axis=1)
    assert (
        olp.solve(olp.Instance(REWARDS, demands, {"2026-07-02": 10, "2026-07-01": 3})).value == 21
    )


def test_prices_and_later_arrivals_are_matched_too():
    bids = olp.Instance(REWARDS, DEMANDS, [3, 10]).shuffled(rng=0).extended(1, {"mem": 2, "cpu": 0})
    assert bids.demands[-1].tolist() == [0, 2]
    assert sorted(bids.surplus({"mem": 1, "cpu": 0})) == [-1, 2, 4, 5]


@pytest.mark.parametrize("form", [dict, pd.Series])
def test_a_seller_does_not_sell_what_is_sold_out(form):
    seller = olp.Seller(Greedy(), form({"Mem": 0, "cpu": 3}), n=3)
    assert not seller.decide(5, form({"cpu": 0, "mem": 1}))
    assert seller.decide(5, form({"cpu": 1, "mem": 0}))
    with pytest.raises(ValueError, match="demand must name each resource once"):
        seller.decide(5, form({"cpu": 1, "memory": 0}))
    assert (seller.seen, seller.remaining.tolist()) == (2, [0, 2])


def test_a_seller_with_plain_capacities_keeps_the_first_arrivals_order():
    seller = olp.Seller(Greedy(), [3, 0], n=2)
    assert seller.decide(5, {"cpu": 1, "mem": 0})
    assert not seller.decide(5, {"mem": 1, "cpu": 0})


def test_rows_that_share_only_some_labels_are_refused():
    with pytest.raises(ValueError, match="shares only some of its labels"):
        olp.Instance(pd.Series(REWARDS, list("abc")), DEMANDS.set_axis(list("bcd")), [3, 10])
