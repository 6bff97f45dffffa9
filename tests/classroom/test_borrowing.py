"""What each allowance of `own_work` lets through, wherever in the package the work is done."""

import numpy as np
import pytest

import olp
import olp.paper
from olp.classroom import own_work
from olp_course._student.borrowing import BorrowedWork
from olp_course._student.competition import _Resolving

BIDS = olp.examples.uniform(60, 2, rng=0)
LEVELS = ["nothing", "solver", "runner"]


class Mine(olp.Policy):
    def plan(self, past):
        prices = past.solve(past.remaining).prices if past.seen else None
        return olp.Plan(prices, past.seen + 20)


class EachArrival(olp.Policy):
    def plan(self, past):
        return olp.Plan(past.resolve(past.remaining) if past.seen else None, past.seen + 1)


class Inherited(olp.DLA):
    pass


@pytest.mark.parametrize(
    ("work", "least"),
    [
        (lambda: np.linalg.inv(np.eye(2)), "nothing"),
        (lambda: olp.solve(olp.Instance([3, 5], [1, 1], 1)), "solver"),
        (lambda: olp.solve(BIDS.shuffled(rng=0).take(slice(9))), "solver"),
        (lambda: olp.solve(olp.Instance([3, 5], [1, 1], 1)).value + BIDS.n, "solver"),
        (lambda: repr(olp.solve(BIDS)), "solver"),
        (lambda: BIDS.price_rule([1, 1]), "runner"),
        (lambda: olp.Seller(Mine(), n=2, capacity=[1, 1]), "runner"),
        (lambda: olp.run(Mine(), BIDS, rng=0), "runner"),
        (lambda: olp.run(EachArrival(), BIDS, rng=0), "runner"),
        (lambda: olp.paper.solve(BIDS.rewards, BIDS.demands, BIDS.capacity), None),
        (lambda: olp.paper.ola(BIDS.rewards, BIDS.demands, BIDS.capacity, 0.25), None),
        (lambda: olp.paper.price_rule(BIDS.rewards, BIDS.demands, np.ones(2)), None),
        (lambda: olp.run(Inherited(1 / 8), BIDS, rng=0), None),
        (lambda: olp.run(olp.related.Resolving(20), BIDS, rng=0), None),
        (lambda: olp.run(_Resolving(), BIDS, rng=0), None),
    ],
)
@pytest.mark.parametrize("allow", LEVELS)
def test_work_passes_with_enough_allowance_and_not_with_less(work, least, allow):
    if least and LEVELS.index(allow) >= LEVELS.index(least):
        assert own_work(work, allow)() is not None
    else:
        with pytest.raises(BorrowedWork):
            own_work(work, allow)()


@pytest.mark.parametrize("allow", LEVELS)
@pytest.mark.parametrize(
    ("work", "name"),
    [
        (lambda: olp.OLA(1 / 8), "OLA"),
        (lambda: olp.related.Resolving(), "Resolving"),
        (lambda: olp.paper.dla(np.ones(8), np.ones((8, 1)), np.ones(1), 0.25), "dla"),
    ],
)
def test_the_student_is_told_the_name_that_they_called(work, name, allow):
    with pytest.raises(BorrowedWork, match=f"`{name}`"):
        own_work(work, allow)()
