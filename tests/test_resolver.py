"""Re-solving from the last basis: the same prices as HiGHS, with or without the compiler."""

import os
import subprocess
import sys
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import olp
from olp._solver import resolving, routes
from olp.examples import adwords, course, tied, uniform
from olp.related import PrimalRounding, Resolving
from tests.programs import KINDS, awkward, option_rows, small_instances, whole_numbers
from tests.reference import dual_value, highs

compiled = pytest.mark.skipif(resolving.kernel() is None, reason="needs the fast extra")


def programs_and_prices(bids, every=1):
    """Each program that `Resolving` met, rebuilt from its decisions, and the prices it posted."""
    run = olp.run(Resolving(every), bids, noise=0)
    for seen, prices in zip(run.price_times[1:], run.prices[1:], strict=True):
        left = bids.capacity - run.used_history[seen - 1]
        yield bids.take(slice(seen)).with_capacity(left * (seen / (bids.n - seen))), prices


def assert_prices_are_optimal(bids):
    for past, prices in programs_and_prices(bids):
        value, _ = highs(past.rewards, past.demands, past.capacity)
        bound = dual_value(past.rewards, option_rows(past), past.capacity, prices)
        assert prices.min() >= 0 and bound == pytest.approx(value, rel=1e-7, abs=1e-9)


@pytest.fixture
def fallbacks(monkeypatch):
    """Counts the programs that were solved afresh."""
    calls = []
    spy = SimpleNamespace(solve=lambda *given: calls.append(1) or routes.solve(*given))
    monkeypatch.setattr(resolving, "routes", spy)
    return calls


@compiled
@pytest.mark.parametrize(("k", "every"), [(None, 1), (3, 1), (None, 40)])
@pytest.mark.parametrize("units", [1, [1e-9, 1, 1e3, 1e12]])
def test_unique_prices_are_those_of_highs_with_no_fallback(k, every, units, fallbacks):
    plain = uniform(120 if every == 1 else 1200, 4, k=k, rng=0)
    bids = olp.Instance(plain.rewards * 1e7, plain.demands * units, plain.capacity * units)
    for past, prices in programs_and_prices(bids, every):
        expected = highs(past.rewards / 1e7, past.demands / units, past.capacity / units)[1]
        np.testing.assert_allclose(prices * units / 1e7, expected, atol=1e-7)
    assert not fallbacks


@settings(max_examples=60)
@given(small_instances())
def test_small_degenerate_programs_get_prices_that_highs_confirms(bids):
    assert_prices_are_optimal(bids)


@pytest.mark.parametrize(
    "bids", [tied(100, 3, rng=0), adwords(100, 8, keywords=6, share=0.6, rng=0), whole_numbers(11)]
)
def test_larger_degenerate_programs_get_prices_that_highs_confirms(bids):
    assert_prices_are_optimal(bids.take(slice(100)))


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=8)
@given(k=st.sampled_from([1, 3]), m=st.sampled_from([1, 3, 6]), seed=st.integers(0, 2**32))
def test_lopsided_programs_get_prices_as_good_as_certified_ones(kind, k, m, seed):
    # Unscaled, HiGHS cannot solve these, so the yardstick is a feasible x.
    for past, prices in programs_and_prices(awkward(kind, 30, k, m, seed)):
        bound = dual_value(past.rewards, option_rows(past), past.capacity, prices * (1 + 1e-14))
        assert prices.min() >= 0 and bound == pytest.approx(olp.solve(past).value, rel=3e-9, abs=0)


@compiled
@pytest.mark.parametrize("policy", [Resolving(), Resolving(7), PrimalRounding()], ids=repr)
@pytest.mark.parametrize("noise", [0, 1e-4])
def test_runs_with_and_without_the_compiler_decide_alike(policy, noise, monkeypatch, fallbacks):
    instances = [
        uniform(80, 3, k=2, rng=0),
        course(100, 4, 20, rng=0),
        tied(100, 2, rng=0),
        adwords(100, 15, keywords=10, share=0.5, rng=0),
        *(whole_numbers(seed).take(slice(40)) for seed in range(6)),
    ]
    fast = [olp.run(policy, bids, noise=noise, rng=1) for bids in instances]
    assert len(fallbacks) <= 0.05 * sum(run.solves for run in fast)
    monkeypatch.setattr(resolving, "kernel", lambda: None)
    for bids, expected in zip(instances, fast, strict=True):
        run = olp.run(policy, bids, noise=noise, rng=1)
        assert (run.x == expected.x).all()
        np.testing.assert_allclose(run.prices, expected.prices, rtol=1e-9, atol=1e-12)


@compiled
def test_a_stall_falls_back_and_then_carries_on(monkeypatch, fallbacks):
    bids, real, calls = uniform(200, 3, rng=0), resolving.kernel(), iter(range(1000))
    expected = olp.run(Resolving(), bids, rng=0)

    def reoptimise(lp, capacity, prices, x):
        if next(calls) not in (50, 51, 120):
            return real.reoptimise(lp, capacity, prices, x)
        prices[:] = lp.inverse[:] = np.nan
        return False

    stalling = SimpleNamespace(append=real.append, reoptimise=reoptimise)
    monkeypatch.setattr(resolving, "kernel", lambda: stalling)
    np.testing.assert_allclose(
        olp.run(Resolving(), bids, rng=0).prices, expected.prices, atol=1e-12
    )
    assert len(fallbacks) == 4  # the second stall in a row earns a rest


@compiled
@pytest.mark.parametrize("error", [0.3, np.nan])
def test_a_damaged_inverse_never_gives_wrong_prices(error, monkeypatch):
    bids, real, rng = uniform(200, 3, rng=0), resolving.kernel(), np.random.default_rng(0)
    expected = olp.run(Resolving(), bids, rng=0)

    def reoptimise(lp, *rest):
        if rng.random() < 0.1:
            lp.inverse[:] *= 1 + error * rng.random(lp.inverse.shape)
        return real.reoptimise(lp, *rest)

    damaged = SimpleNamespace(append=real.append, reoptimise=reoptimise)
    monkeypatch.setattr(resolving, "kernel", lambda: damaged)
    np.testing.assert_allclose(
        olp.run(Resolving(), bids, rng=0).prices, expected.prices, atol=1e-10
    )


def test_calls_out_of_place_are_refused():
    class TooSoon(olp.Policy):
        def plan(self, past):
            past.resolve([1])

    class NothingInHand(olp.Policy):
        def plan(self, past):
            past.allot([1])

    with pytest.raises(ValueError, match="no arrivals"):
        olp.run(TooSoon(), uniform(5, 1, rng=0))
    with pytest.raises(ValueError, match="call it from choose"):
        olp.run(NothingInHand(), uniform(5, 1, rng=0))


def python(code, **environment):
    start = "import sys, olp; bids = olp.examples.uniform(99, 2, rng=0);"
    command = [sys.executable, "-c", start + code]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


def test_only_re_solving_needs_the_compiler_and_it_can_do_without():
    python(
        "olp.solve(bids); olp.run(olp.DLA(0.1), bids); olp.related.Resolving();"
        "assert 'numba' not in sys.modules; sys.modules['numba'] = None;"
        "assert olp.run(olp.related.Resolving(), bids).solves == 98"
    )


@compiled
@pytest.mark.thorough
def test_it_compiles_once_and_says_so_even_if_numba_drops_its_private_switch(tmp_path):
    code = (
        "from numba.core.cpu import CPUTargetOptions as Options;"
        "[delattr(base, '_nrt') for base in Options.__mro__ if '_nrt' in vars(base)];"
        "sys.stderr.isatty = lambda: True; run = olp.run(olp.related.Geometric(), bids, rng=0);"
        "assert olp._solver.resolving.kernel();"
        "assert abs(run.prices - olp.run(olp.DLA(1 / 32), bids, rng=0).prices).max() < 1e-9"
    )
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)).count("Compiling") == 1
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)) == ""


@compiled
@pytest.mark.parametrize("fault", ["on import", "in compiling"])
def test_a_numba_that_fails_costs_one_warning_and_no_decision(fault, monkeypatch):
    bids = uniform(60, 3, rng=0)
    expected = olp.run(Resolving(), bids, rng=0)
    if fault == "on import":
        monkeypatch.delattr("numba.config")
        monkeypatch.setitem(sys.modules, "numba.config", None)
    else:
        from numba import njit

        monkeypatch.setattr(resolving.kernel(), "append", njit(_no_such_option=0)(lambda *_: 0))
    monkeypatch.setattr(resolving, "kernel", cache(resolving.kernel.__wrapped__))
    with pytest.warns(UserWarning, match="Numba cannot compile .* slower") as caught:
        assert (olp.run(Resolving(), bids, rng=0).x == expected.x).all()
    assert len(caught) == 1
