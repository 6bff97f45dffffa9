"""The speed-up of `simulate` on two cores, with joblib's processes and with a Dask cluster.

This is time on the clock, so it needs an otherwise idle machine. Workers are started beforehand;
sending them the instance is counted.
"""

import logging
import time

import joblib
import numpy as np
from distributed import Client, LocalCluster

import olp
from tools.benchmarks.measure import verdict

ARRIVALS = 200_000
TRIALS = 200
TARGET = 1.6


def timed(bids: olp.Instance, n_jobs: int) -> tuple[float, np.ndarray]:
    policy = olp.DLA(1 / 32)
    olp.simulate(policy, bids, trials=4, rng=1, n_jobs=n_jobs)  # the workers import olp
    start = time.perf_counter()
    ratios = olp.simulate(policy, bids, trials=TRIALS, rng=0, n_jobs=n_jobs).ratios
    return time.perf_counter() - start, ratios


def timed_on_dask(bids: olp.Instance) -> tuple[float, np.ndarray]:
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        return timed(bids, -1)


def main() -> None:
    bids = olp.examples.uniform(ARRIVALS, 5, rng=0)
    one_core, expected = timed(bids, 1)
    runs = {
        "n_jobs=2": timed(bids, 2),
        "two Dask workers": timed_on_dask(bids),
    }
    print(f"{TRIALS} orders of DLA, n = {ARRIVALS:,}, m = 5: {one_core:.1f} seconds on one core")
    for name, (seconds, ratios) in runs.items():
        if not np.array_equal(ratios, expected):
            raise SystemExit(f"{name} gave other numbers than one core")
        speed_up = one_core / seconds
        outcome = verdict(speed_up >= TARGET)
        print(f"  {name}, {seconds:.1f} seconds: {speed_up:.2f}×, target {TARGET}× {outcome}")


if __name__ == "__main__":
    main()
