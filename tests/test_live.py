"""A `Seller` in a live system: shared by threads, interrupted, pickled."""

import copy
import gzip
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import numpy as np
import pytest

import olp
from olp import related
from olp.examples import adwords, secretary, uniform

PACKAGE = str(Path(olp.__file__).parent)
STORED = Path(__file__).with_name("sellers-0.2.0.pickle.gz")

PLAIN = uniform(24, 2, rng=0)
OPTIONS = uniform(24, 2, k=2, rng=0)
TIED = olp.Instance([1, 2, 3] * 8, [1] * 24, 9)  # so that the noise decides
CASES = [
    (olp.OLA(1 / 4), TIED),
    (olp.DLA(1 / 8), OPTIONS),
    (related.BayesSelector(), TIED),
    (related.DualDescent(), PLAIN),
    (related.Forecast(uniform(24, 2, k=2, rng=1), every=6), OPTIONS),
    (related.Geometric(), PLAIN),
    (related.Greedy(), OPTIONS),
    (related.Kleinberg(), secretary(24, capacity=8, rng=0)),
    (related.MSVV(), adwords(24, 3, keywords=3, rng=0)),
    (related.MultiplicativeWeights(1 / 8), PLAIN),
    (related.PrimalRounding(), TIED),
    (related.PrimalRounding(every=3), OPTIONS),
    (related.Resolving(), PLAIN),
    (related.RoundedColumns(1 / 8), PLAIN),
    (related.WaitLess(), PLAIN),
]
every_policy = pytest.mark.parametrize(
    ("policy", "bids"), CASES, ids=[repr(policy) for policy, _ in CASES]
)


def arrivals(bids):
    rows = bids.demands.reshape(-1, bids.m)
    return [(bids.rewards[t], rows[t * bids.k : (t + 1) * bids.k]) for t in range(bids.n)]


def state(seller):
    prices = None if seller.prices is None else seller.prices.tolist()
    return seller.seen, seller.value, seller.remaining.tolist(), prices


def is_interrupted(seller, bid, line):
    """Press Ctrl-C as the bid reaches its `line`-th line of the package, if it has that many."""
    lines = count()

    def trace(frame, event, _):
        file = frame.f_code.co_filename
        if not file.startswith(PACKAGE):
            return None
        if event == "line" and next(lines) == line:
            raise KeyboardInterrupt
        # A solve keeps nothing, and has lines by the thousand.
        return None if "_solver" in file and not file.endswith("resolving.py") else trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        seller.decide(*bid)
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(previous)
    return False


def test_the_cases_cover_every_policy():
    exported = [getattr(package, name) for package in (olp, related) for name in package.__all__]
    policies = {
        each for each in exported if isinstance(each, type) and issubclass(each, olp.Policy)
    }
    assert {type(policy) for policy, _ in CASES} == policies - {olp.Policy}


@every_policy
def test_an_interrupted_bid_is_as_if_it_never_came(policy, bids):
    """Before each true bid, another is interrupted again and again, further on each time."""
    expected = olp.run(policy, bids, rng=0)
    calm = olp.Seller(policy, bids.capacity, bids.n, rng=0)
    seller = olp.Seller(policy, bids.capacity, bids.n, rng=0)
    stream = arrivals(bids)
    stride = 24
    for t, bid in enumerate(stream):
        other = stream[t - 1]
        for line in count(t % stride, stride if t else 3):
            if not is_interrupted(copy.copy(seller), other, line):
                break
            before = state(seller)
            if not is_interrupted(seller, other, line):
                pytest.fail("the seller took fewer lines than its copy")
            assert state(seller) == before
        calm.decide(*bid)
        assert np.array_equal(seller.decide(*bid), expected.x[t])
        assert state(seller)[:3] == state(calm)[:3]
        assert state(seller)[3] == pytest.approx(state(calm)[3])


def test_a_first_bid_that_fails_fixes_neither_the_options_nor_the_names():
    class NoGiants(related.Greedy):
        def validate(self, arrivals):
            if arrivals.rewards.max() > 100:
                raise ValueError("too good to be true")

    seller = olp.Seller(NoGiants(), [3, 0], n=2)
    with pytest.raises(ValueError, match="too good"):
        seller.decide([999, 1, 1], {"mem": [1, 1, 1], "cpu": [0, 0, 0]})
    assert seller.decide(5, {"cpu": 1, "mem": 0}) is True


def test_threads_are_served_one_after_another():
    bids_each, threads, stock = 500, 4, 1200
    seller = olp.Seller(related.Greedy(), [stock], bids_each * threads, rng=0)
    start = threading.Barrier(threads)

    def bid_and_save(_):
        start.wait()
        sold = 0
        for t in range(bids_each):
            sold += seller.decide(1.0, np.ones(1))
            if t % 100 == 0:
                saved = pickle.loads(pickle.dumps(seller))
                assert saved.value == stock - saved.remaining[0] == min(saved.seen, stock)
        return sold

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(threads) as pool:
            sold = sum(pool.map(bid_and_save, range(threads)))
    finally:
        sys.setswitchinterval(interval)
    assert (sold, seller.value, seller.seen) == (stock, stock, bids_each * threads)


@every_policy
def test_a_seller_can_be_pickled_half_way(policy, bids):
    seller = olp.Seller(policy, bids.capacity, bids.n, rng=0)
    x = []
    for t, bid in enumerate(arrivals(bids)):
        if t % 10 == 0:
            seller = pickle.loads(pickle.dumps(seller))
        x.append(seller.decide(*bid))
    assert np.array_equal(x, olp.run(policy, bids, rng=0).x)


@pytest.mark.skipif(np.__version__ < "2", reason="the file holds NumPy 2's generators")
def test_sellers_that_release_0_2_0_pickled_carry_on_as_they_did_there():
    """The file has each of `CASES` after 0 and 13 bids, with what that release went on to do."""
    stored = pickle.loads(gzip.decompress(STORED.read_bytes()))
    assert len(stored) == 30
    for pickled, before, rest, decisions, value in stored:
        seller = pickle.loads(pickled)
        assert state(seller)[:3] == before
        assert np.array_equal([seller.decide(*bid) for bid in rest], decisions)
        assert seller.value == value
