"""How DLA's time and memory grow with the number of arrivals."""

import tracemalloc
from functools import partial

import olp
from tools.benchmarks.measure import cpu_seconds


def main() -> None:
    seconds = []
    for n in (10**6, 10**7):
        bids = olp.examples.uniform(n, 5, rng=0)
        job = partial(olp.run, olp.DLA(1 / 32), bids, rng=0)
        seconds.append(cpu_seconds(job, repeats=3)[0])
    tracemalloc.start()  # NumPy reports its arrays to it
    job()
    size = bids.rewards.nbytes + bids.demands.nbytes
    peak = size + tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print("DLA from n = 1,000,000 to 10,000,000, m = 5")
    for what, ratio, most in [
        (f"CPU seconds {seconds[0]:.2f} to {seconds[1]:.2f}", seconds[1] / seconds[0], 15),
        (f"peak {peak / 1e6:,.0f} MB, of which the instance is {size / 1e6:,.0f}", peak / size, 4),
    ]:
        print(f"  {what}: {ratio:.1f}×, limit {most}× {'met' if ratio <= most else 'MISSED'}")


if __name__ == "__main__":
    main()
