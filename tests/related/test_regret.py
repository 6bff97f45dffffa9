import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

import olp
from olp.related import DualDescent, Greedy, Resolving, exponent, regret


def uniform(n, rng):
    return olp.examples.uniform(n, 2, rng=rng)


def test_greedy_against_a_closed_form():
    """The best b of n uniform bids sum to b − b(b + 1)/2(n + 1) on average, and any b to b/2."""

    def draw(n, rng):
        return olp.examples.secretary(n, n // 4, rng=rng)

    table = regret({"greedy": Greedy()}, draw, n=[80, 20], trials=300, rng=0)
    assert [row["n"] for row in table.rows] == [80, 20]
    for row in table.rows:
        n, b = row["n"], row["n"] // 4
        expected = b / 2 - b * (b + 1) / (2 * (n + 1))
        assert abs(row["regret"] - expected) < 5 * row["standard_error"] < expected / 4
        assert row["overdraft"] == n - b


def test_each_trial_against_highs():
    drawn = []

    def draw(n, rng):
        drawn.append(uniform(n, rng))
        return drawn[-1]

    policy = DualDescent(scale=False)
    table = regret({"descent": policy}, draw, n=60, trials=5, noise=0, rng=1)
    regrets, overdrafts = [], []
    for bids in drawn:
        best = -linprog(-bids.rewards, bids.demands.T, bids.capacity, bounds=(0, 1)).fun
        run = olp.run(policy, bids, noise=0)
        regrets.append(best - bids.rewards @ run.x)
        overdrafts.append(math.hypot(*np.maximum(run.proposed @ bids.demands - bids.capacity, 0)))
    (row,) = table.rows
    assert len(set(regrets)) == 5 and min(overdrafts) > 0
    assert table.values["descent"][0] == pytest.approx(regrets)
    assert row["standard_error"] == pytest.approx(np.std(regrets, ddof=1) / math.sqrt(5))
    assert row["overdraft"] == pytest.approx(np.mean(overdrafts))


def test_a_seed_fixes_the_instances_whatever_else_is_asked():
    alone = regret({"a": olp.DLA(0.1)}, uniform, n=[50], trials=3, rng=7)
    policies = {"b": Greedy(), "a": lambda n: olp.DLA(5 / n)}
    more = regret(policies, uniform, n=[30, 50], trials=[2, 4], rng=7, n_jobs=2)
    assert more.values["a"][1][:3].tolist() == alone.values["a"][0].tolist()
    assert [(row["n"], row["policy"], row["trials"]) for row in more.rows] == [
        (30, "b", 2),
        (30, "a", 2),
        (50, "b", 4),
        (50, "a", 4),
    ]


def test_rows_are_plain_and_the_values_fit_a_power():
    table = regret([Greedy(), Resolving(10)], uniform, n=np.array([50, 200]), trials=8, rng=0)
    frame = pd.DataFrame(json.loads(json.dumps(table.rows)))
    assert set(frame) >= {"policy", "n", "regret", "standard_error", "overdraft"}
    assert exponent(table.n, table.values["Greedy()"])[0] == pytest.approx(1, abs=0.3)
    assert "Resolving(every=10)" in repr(table)


def test_one_trial_has_no_standard_error():
    (row,) = regret([Greedy()], uniform, n=10, trials=1, rng=0).rows
    assert math.isnan(row["standard_error"])


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"policies": {}}, ValueError, "policies is empty"),
        ({"policies": {"g": Greedy}}, TypeError, "g must be a policy"),
        ({"policies": {"g": lambda n: n}}, TypeError, "g must be a policy"),
        ({"draw": uniform(10, 0)}, TypeError, "draw must be a function"),
        ({"draw": lambda n, rng: [n]}, TypeError, "draw must return an olp.Instance, not list"),
        ({"n": []}, ValueError, "n is empty"),
        ({"n": [10, 0]}, ValueError, "n must be a whole number"),
        ({"trials": [1, 2, 3]}, ValueError, "one for each of the 2 sizes"),
    ],
)
def test_bad_input_is_named(change, error, message):
    arguments = {"policies": [Greedy()], "draw": uniform, "n": [10, 20], "trials": 2}
    with pytest.raises(error, match=message):
        regret(**arguments | change)
