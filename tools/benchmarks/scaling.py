"""How DLA's time and memory grow with the number of arrivals."""

import tracemalloc

import olp
from tools.benchmarks.measure import cpu_seconds, report_limit

MOST_GROWTH = 15  # of the time, for ten times the arrivals
MOST_MEMORY = 4  # times the instance's own


def run(bids: olp.Instance) -> None:
    olp.run(olp.DLA(1 / 32), bids, rng=0)


def seconds(bids: olp.Instance) -> float:
    least, _ = cpu_seconds(lambda: run(bids), repeats=3)
    return least


def added_bytes(bids: olp.Instance) -> int:
    tracemalloc.start()  # NumPy reports its arrays to it
    run(bids)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def main() -> None:
    print("DLA from n = 1,000,000 to 10,000,000, m = 5")
    small = seconds(olp.examples.uniform(10**6, 5, rng=0))
    bids = olp.examples.uniform(10**7, 5, rng=0)
    large = seconds(bids)
    report_limit(f"CPU seconds {small:.2f} to {large:.2f}", large / small, MOST_GROWTH, "×")

    size = bids.rewards.nbytes + bids.demands.nbytes
    peak = size + added_bytes(bids)
    what = f"peak {peak / 1e6:,.0f} MB, of which the instance is {size / 1e6:,.0f}"
    report_limit(what, peak / size, MOST_MEMORY, "×")


if __name__ == "__main__":
    main()
