"""`solve` and DLA beside HiGHS and `olp.paper`."""

from functools import partial

import olp
from olp import paper
from olp.examples import uniform
from tests.reference import highs
from tools.benchmarks.measure import race

HIGHS_AT_ITS_BEST = {"method": "highs-ipm", "options": {"presolve": False}}


def race_solve(n: int, m: int, k: int | None, target: int, **settings: object) -> None:
    bids = uniform(n, m, k=k, rng=0)
    rival = partial(highs, bids.rewards, bids.demands, bids.capacity, **settings)
    job = f"solve, n = {n:,}, m = {m}" + (f", k = {k}" if k else "")
    race(job, lambda: olp.solve(bids).value, lambda: rival()[0], target)


def main() -> None:
    print("The solver (CPU seconds: olp, rival, ratio)")
    race_solve(n=10**6, m=5, k=None, target=50, **HIGHS_AT_ITS_BEST)
    race_solve(n=10**5, m=30, k=None, target=5, **HIGHS_AT_ITS_BEST)
    race_solve(n=10**5, m=5, k=5, target=5, **HIGHS_AT_ITS_BEST)
    bids = uniform(2**17, 5, rng=0)
    race(
        f"DLA, n = {bids.n:,}, m = 5",
        lambda: olp.run(olp.DLA(1 / 32), bids, rng=0, noise=0).value,
        lambda: bids.value(paper.dla(bids.rewards, bids.demands, bids.capacity, 1 / 32)),
        target=50,
    )
    race_solve(n=1000, m=5, k=None, target=1)


if __name__ == "__main__":
    main()
