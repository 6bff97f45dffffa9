import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from tqdm import tqdm

import olp
from olp import proofs
from olp.proofs import _sweep, sweep
from olp.proofs._sweep_chart import draw

BIDS = olp.examples.uniform(300, 2, rng=0).with_capacity([30, 60])
OF_AN_ALGORITHM = ["lemma-2", "lemma-3", "lemma-4", "lemma-5", "lemma-6", "lemma-7"]
OF_AN_ALGORITHM += ["proposition-1", "theorem-1", "theorem-3", "corollary-1"]


@pytest.mark.parametrize("statement", OF_AN_ALGORITHM)
def test_a_point_has_the_numbers_of_the_check_itself(statement):
    options = {"epsilon": 0.125, "trials": 3, "rng": 4}
    rows = sweep(statement, BIDS, stock=[10, 20], **options).rows
    alone = proofs.check(statement)(BIDS.with_capacity([20, 40]), **options).rows
    assert [row for row in rows if row["stock"] == 20] == [r for r in alone if not r["control"]]


def test_the_controls_run_only_if_asked(monkeypatch):
    options = {"stock": 20, "epsilon": 0.2, "trials": 3, "rng": 0}
    case, control = sweep("lemma-2", BIDS, controls=True, **options).rows
    assert (control["control"], control["setting"]) == (True, "no shrink")
    monkeypatch.setattr("olp.proofs._learned_prices._control", None)
    assert sweep("lemma-2", BIDS, **options).rows == [case]


def test_the_rows_are_plain_values_that_survive_json_and_csv(tmp_path):
    table = sweep("lemma-2", BIDS, stock=np.array([10, 20]), epsilon=(0.2, 0.1), trials=4, rng=0)
    points = [(row["epsilon"], row["stock"]) for row in table.rows]
    assert points == [(0.2, 10), (0.2, 20), (0.1, 10), (0.1, 20)]
    types = {type(value) for row in table.rows for value in row.values()}
    assert types <= {str, int, float, bool, type(None)}
    assert json.loads(json.dumps(table.rows, allow_nan=False)) == table.rows
    table.to_csv(tmp_path / "rows.csv")
    frame = pd.DataFrame(table.rows).astype({"trials_needed": float})
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "rows.csv"), frame, check_dtype=False)
    assert frame.stock_needed[0] == pytest.approx(6 * 2 * np.log(300 / 0.2) / 0.2**3, rel=0.01)


@pytest.mark.parametrize("unit", [0.01, 1, 1000])
def test_the_hypothesis_is_met_from_the_stock_that_the_rows_say_it_needs(unit):
    bids = olp.Instance(BIDS.rewards, unit * BIDS.demands, BIDS.capacity)
    options = {"epsilon": 0.2, "trials": 1}
    needed = sweep("lemma-2", bids, stock=5, **options).rows[0]["stock_needed"]
    rows = sweep("lemma-2", bids, stock=[0.999 * needed, 1.001 * needed], **options).rows
    assert [row["hypothesis_met"] for row in rows] == [False, True]


def test_on_tickets_the_orders_agree_with_the_hypergeometric_law():
    def tickets(stock):
        return olp.examples.secretary(4 * stock, stock, rng=0)

    sampled, computed = sweep("lemma-2", tickets, stock=40, epsilon=0.2, trials=300, rng=0).rows
    # The sample has 32 bids and 6.4 tickets. It oversells if it has at most 6 of the best 41.
    exact = stats.hypergeom.cdf(6, 160, 41, 32)
    assert computed["measured"] == pytest.approx(exact) and computed["trials"] is None
    assert abs(sampled["measured"] - exact) < 5 * sampled["standard_error"]


@pytest.mark.parametrize("statement", ["lemma-1", "lemma-8", "claim-1", "theorem-2"])
def test_a_statement_that_runs_no_algorithm_takes_a_stock_too(statement):
    rows = sweep(statement, stock=8, trials=1, rng=0).rows
    assert {(row["stock"], row["control"]) for row in rows} == {(8, False)}


@pytest.mark.slow
def test_the_numbers_do_not_depend_on_the_number_of_processes():
    options = {"stock": [10, 20], "epsilon": 0.1, "trials": 6, "rng": 3}
    alone, shared = (sweep("theorem-1", BIDS, n_jobs=jobs, **options) for jobs in (1, 2))
    assert alone.rows == shared.rows


def test_a_long_sweep_starts_with_an_estimate_that_changes_no_number(monkeypatch, capsys):
    options = {"stock": [10, 20], "epsilon": 0.2, "trials": 30, "rng": 0}
    quick = sweep("lemma-2", BIDS, **options)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(_sweep, "_seconds_for_an_order", lambda experiment: 300)
    assert sweep("lemma-2", BIDS, **options).rows == quick.rows
    assert capsys.readouterr().err == "olp: 60 orders will take about 5 hours on one core\n"
    assert sweep("lemma-2", BIDS, progress=False, **options).rows == quick.rows
    assert capsys.readouterr().err == ""


def test_one_slow_order_does_not_make_a_sweep_look_long(monkeypatch, capsys):
    times = iter([300, 300, 0.01, 0.01])
    monkeypatch.setattr(_sweep, "_seconds_for_an_order", lambda experiment: next(times))
    sweep("lemma-2", BIDS, stock=10, epsilon=0.2, trials=50, rng=0)
    assert capsys.readouterr().err == ""


def test_the_bar_counts_the_points(monkeypatch, capsys):
    monkeypatch.setattr("olp._support.progress._Bar", lambda items, **_: tqdm(items))  # no delay
    sweep("lemma-2", BIDS, stock=[10, 20, 30], trials=2, progress=True)
    assert "0/3" in capsys.readouterr().err


def test_the_chart_draws_the_values_the_bound_and_the_hypothesis():
    table = sweep("lemma-2", BIDS, stock=[5, 1e4], epsilon=0.3, trials=10, rng=0)
    (ax,) = draw(table.rows).axes
    measured, bound, hypothesis = ax.lines
    assert list(measured.get_ydata()) == [row["measured"] for row in table.rows]
    assert bound.get_ydata()[0] == 0.3**2
    assert hypothesis.get_xdata()[0] == pytest.approx(table.rows[0]["stock_needed"])
    outside, inside = ax.collections[-1].get_facecolors()
    assert outside.min() == 1 > inside.min()  # white, and filled
    with pytest.raises(ValueError, match="case 3"):
        table.plot(case=3)


@pytest.mark.parametrize(
    ("statement", "arguments", "message"),
    [
        ("lemma-12", {}, "unknown statement"),
        ("lemma-1", {"epsilon": 0.1}, "no ε"),
        ("lemma-9", {"stock": 5}, "no stock"),
        ("lemma-11", {"stock": 5}, "no stock"),
        ("theorem-2", {"bids": BIDS}, "takes no bids"),
        ("lemma-2", {"stock": []}, "stock is empty"),
        ("lemma-2", {"stock": [10, -1]}, "stock must"),
        ("lemma-2", {"stock": "100"}, "stock must"),
        ("lemma-2", {"stock": 10, "epsilon": [0.1, 1]}, "epsilon must"),
        ("lemma-2", {"stock": 1e9}, "at most"),
        ("lemma-2", {"bids": [1, 2], "stock": 5}, "olp.Instance or a function"),
        ("lemma-2", {"bids": lambda stock: None, "stock": 5}, "must return"),
        ("lemma-2", {"bids": lambda stock: BIDS}, "pass `stock`"),
        ("lemma-2", {"bids": BIDS.with_capacity([0, 1]), "stock": 5}, "a capacity is 0"),
    ],
)
def test_bad_arguments_are_named(statement, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        sweep(statement, **arguments)
