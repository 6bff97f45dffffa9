import math

import numpy as np
import pytest
from scipy.optimize import linprog

import olp
from olp.related import DualDescent, MultiplicativeWeights, Resolving, WaitLess, compare


def test_dual_descent_by_hand():
    # γ = 1/2 and b/n = 1/4. The mean reward so far, 4, 3 and 4, scales each step.
    run = olp.run(DualDescent(), olp.Instance([4, 2, 6, 3], [1] * 4, 1), noise=0)
    assert run.prices.ravel() == pytest.approx([0, 1.5, 2.625, 4.125])
    assert run.proposed.tolist() == [True, True, True, False]
    assert run.x.tolist() == [True, False, False, False]
    assert run.solves == 0


def test_dual_descent_never_posts_a_negative_price():
    run = olp.run(DualDescent(), olp.Instance([4, 2, 6, 3], [1] * 4, 100))
    assert not run.prices.any()


def test_multiplicative_weights_by_hand():
    # Two bids and one unit earn 6, so OPT is put at 12 and the price starts at (12/2) · 1/2.
    bids = olp.Instance([6, 2, 5, 3], [1] * 4, 2)
    run = olp.run(MultiplicativeWeights(1 / 2), bids, noise=0)
    weight = math.exp(math.sqrt(math.log(2) / 2) * (1 - 2 / 4))
    assert run.prices.ravel() == pytest.approx([3, 6 * weight / (1 + weight)])
    assert run.x.tolist() == [False, False, True, False]
    assert run.solves == 1


@pytest.mark.parametrize("policy", [DualDescent(), MultiplicativeWeights()])
def test_prices_settle_at_the_quantile_that_clears_the_market(policy):
    run = olp.run(policy, olp.examples.secretary(8000, capacity=2000, rng=0), rng=0)
    assert np.mean(run.prices[-4000:]) == pytest.approx(0.75, abs=0.04)


def test_a_larger_step_moves_the_weights_faster():
    bids = olp.Instance([6, 2, 5, 3], [1] * 4, 2)
    weight = math.exp(3 * math.sqrt(math.log(2) / 2) * (1 - 2 / 4))
    run = olp.run(MultiplicativeWeights(1 / 2, step=3), bids, noise=0)
    assert run.prices[1, 0] == pytest.approx(6 * weight / (1 + weight))


@pytest.mark.parametrize("policy", [DualDescent(), MultiplicativeWeights()])
def test_an_option_with_no_stock_changes_no_decision(policy):
    bids = olp.examples.uniform(300, 2, k=2, rng=0)
    rewards = np.column_stack([bids.rewards, np.full(300, 9)])
    demands = np.pad(bids.demands, [(0, 0), (0, 1), (0, 1)])
    demands[:, 2] = 7
    more = olp.Instance(rewards, demands, [*bids.capacity, 0])
    assert (olp.run(policy, more, noise=0).x[:, :2] == olp.run(policy, bids, noise=0).x).all()


@pytest.mark.parametrize(("n", "every", "batch"), [(100, None, 10), (107, None, 11), (50, 30, 30)])
def test_wait_less_agrees_with_a_loop_around_highs(n, every, batch):
    bids = olp.examples.uniform(n, 3, rng=0)
    rewards, demands = bids.rewards, bids.demands
    left, prices, stepped, expected = bids.capacity.copy(), np.zeros(3), [], []
    for t in range(n):
        if t and t % batch == 0:
            program = linprog(-rewards[:t], demands[:t].T, left * t / (n - t), bounds=(0, 1))
            prices = -program.ineqlin.marginals
        wanted = rewards[t] > prices @ demands[t]
        expected.append(wanted and (demands[t] <= left).all())
        left -= expected[-1] * demands[t]
        if not batch <= t < n - batch:
            stepped.append(t)
            unit = demands[stepped].max(axis=0)
            money = rewards[stepped].sum() / (demands[stepped] / unit).sum()
            excess = wanted * demands[t] - bids.capacity / n
            prices = np.maximum(0, prices + 2 / math.sqrt(batch) * excess * money / unit**2)
    run = olp.run(WaitLess(every, step=2), bids, noise=0)
    assert run.x.tolist() == expected
    assert run.solves == (n - 1) // batch


def test_wait_less_with_one_batch_is_dual_descent():
    bids = olp.examples.uniform(200, 2, k=2, rng=0)
    mixed, plain = (olp.run(p, bids, rng=0) for p in (WaitLess(10**6), DualDescent()))
    assert (mixed.prices == plain.prices).all()


def test_steps_at_the_ends_are_worth_more_than_the_same_solves_alone():
    policies = {"with": WaitLess(100), "without": Resolving(100)}
    table = compare(policies, olp.examples.secretary(1000, 100, rng=0), trials=10, rng=0)
    assert table.difference("with", "without")[1][0] > 0.1


@pytest.mark.parametrize("k", [None, 3])
@pytest.mark.parametrize("step", [1, 2.5])
def test_unscaled_dual_descent_is_the_printed_rule(k, step):
    bids = olp.examples.uniform(300, 3, k=k, rng=0)
    prices, posted, proposed = np.zeros(3), [], []
    for rewards, demands in zip(
        bids.rewards.reshape(300, -1), bids.demands.reshape(300, -1, 3), strict=True
    ):
        surplus = rewards - demands @ prices
        x = (surplus == surplus.max()) & (surplus > 0)
        posted.append(prices)
        proposed.append(x)
        prices = np.maximum(0, prices + step / math.sqrt(300) * (x @ demands - bids.capacity / 300))
    run = olp.run(DualDescent(step, scale=False), bids, noise=0)
    assert run.prices == pytest.approx(np.array(posted))
    assert (run.proposed.reshape(300, -1) == proposed).all()


def test_dual_descent_keeps_its_label_and_names_the_printed_rule():
    assert repr(DualDescent(2)) == "DualDescent(step=2)"
    assert repr(DualDescent(scale=False)) == "DualDescent(step=1.0, scale=False)"
    with pytest.raises(ValueError, match="scale must be True or False"):
        DualDescent(scale="no")
