"""Trials on a real Dask cluster, on the loopback interface, and what Ctrl-C leaves behind."""

import json
import logging
import os
import platform
import signal
import socket
import subprocess
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pytest

import olp
from olp.cli import _cluster, main

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")
pytestmark = pytest.mark.slow

BIDS, POLICY = olp.examples.uniform(2000, 3, rng=0), olp.DLA(1 / 16)
TABLE = Path(__file__).parents[1] / "examples" / "bids.csv"
OLP = [sys.executable, "-m", "olp.cli"]
RUN = ["run", str(TABLE), "--capacity", "cpu=4000", "--json"]
PATIENCE = 120  # seconds; only a failure ever waits this long


def local_cluster(workers, processes=True):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False, "allowed_failures": 1},
        silence_logs=logging.CRITICAL,
    )


@pytest.fixture(scope="module")
def cluster():
    # Or the cluster gives up for good on a worker that two tests end in quick succession.
    patient = dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patient, pytest.MonkeyPatch.context() as patch:
        for name in "MALLOC_TRIM_THRESHOLD_", "MALLOC_MMAP_THRESHOLD_":  # `make test` sets these
            patch.delenv(name, raising=False)
        with local_cluster(2) as cluster:
            yield cluster


@pytest.fixture
def client(cluster):
    with distributed.Client(cluster) as client, joblib.parallel_config(backend="dask"):
        client.wait_for_workers(2, timeout=PATIENCE)
        yield client


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_idle(cluster):
    return not cluster.scheduler.tasks and not cluster.scheduler.worker_plugins.keys() - {"shuffle"}


def earned(order, rng):
    return olp.run(POLICY, order, rng=rng).value


def process(order, rng):
    time.sleep(0.05)
    return os.getpid()


class Tracked(olp.Instance):
    """Each process that receives a copy signs a log."""

    def __reduce__(self):
        return receive, (self.log, self.rewards, self.demands, self.capacity)


def receive(log, *arrays):
    with log.open("a") as file:
        print(os.getpid(), file=file)
    instance = Tracked(*arrays)
    instance.log = log
    return instance


def earned_or_die(marker, fatal, order, rng):
    value = earned(order, rng)
    if value == fatal and not marker.exists():
        marker.touch()
        os._exit(1)
    return value


def test_the_numbers_are_those_of_one_core(client):
    policies = {"dla": POLICY, "greedy": olp.related.Greedy()}
    with joblib.parallel_config(backend="sequential"):
        alone = olp.related.compare(policies, BIDS, trials=70, rng=5)
    spread = olp.related.compare(policies, BIDS, trials=70, rng=5)
    assert all(np.array_equal(spread[name].ratios, alone[name].ratios) for name in policies)
    assert np.array_equal(olp.simulate(POLICY, BIDS, trials=70, rng=5).ratios, alone["dla"].ratios)


def test_every_worker_works_and_gets_the_instance_once(client, tmp_path):
    tracked = receive(tmp_path / "log", BIDS.rewards, BIDS.demands, BIDS.capacity)
    workers = set(client.run(os.getpid).values())
    assert set(olp.repeat(process, tracked, trials=40)) == workers
    copies = Counter(map(int, tracked.log.read_text().split()))
    assert [copies[worker] for worker in workers] == [1, 1]


def megabytes_kept(*_):
    blocks = [np.ones(2**20) for _ in range(6)]
    held = psutil.Process().memory_info().rss
    del blocks
    given_back = held - psutil.Process().memory_info().rss
    return 48 - given_back / 2**20


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc's malloc is ever tuned")
def test_a_worker_keeps_freed_memory_only_during_a_call(client):
    assert min(olp.repeat(megabytes_kept, BIDS, trials=4, rng=0)) > 24
    assert max(client.run(megabytes_kept).values()) < 24


def test_a_worker_lost_in_mid_run_changes_nothing(client, tmp_path):
    with joblib.parallel_config(backend="sequential"):
        expected = olp.repeat(earned, BIDS, trials=30, rng=1)
    measure = partial(earned_or_die, tmp_path / "died", expected[15])
    assert olp.repeat(measure, BIDS, trials=30, rng=1) == expected
    assert (tmp_path / "died").exists()


def test_a_trial_that_kills_every_worker_is_an_error_and_not_a_wait(cluster):
    with (
        pytest.raises(ConnectionError, match="ended several workers"),
        _cluster.connected(cluster.scheduler_address),
    ):
        olp.repeat(lambda order, rng: os._exit(1), BIDS, trials=1)


def test_an_error_in_a_trial_comes_back_and_frees_the_cluster(client, cluster):
    with pytest.raises(ValueError, match="only for AdWords"):
        olp.simulate(olp.related.MSVV(), BIDS, trials=20)
    with pytest.raises(ZeroDivisionError):
        olp.repeat(lambda order, rng: 1 / 0, BIDS, trials=20)
    wait_until(lambda: is_idle(cluster))


@pytest.mark.parametrize(
    "command",
    [
        [*RUN, "--trials", "6"],
        ["verify", "lemma-1", "theorem-1", "--stock", "20", "40", "--trials", "4", "--json"],
    ],
)
def test_the_commands_print_the_same_on_a_cluster(cluster, capsys, command):
    before = cluster.scheduler.n_tasks
    code = main([*command, "--scheduler", cluster.scheduler_address])
    spread = json.loads(capsys.readouterr().out)
    assert cluster.scheduler.n_tasks > before
    alone = subprocess.run([*OLP, *command, "--jobs", "1"], capture_output=True)  # nothing cached
    assert (code, spread) == (alone.returncode, json.loads(alone.stdout))


@pytest.mark.parametrize("silent", [False, True], ids=["refused", "silent"])
def test_an_unreachable_scheduler_is_one_line(monkeypatch, capfd, silent):
    monkeypatch.setattr(_cluster, "_CONNECT_SECONDS", 1)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if silent:
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert main([*RUN, "--trials", "2", "--scheduler", address]) == 2
    (line,) = capfd.readouterr().err.splitlines()
    assert f"cannot reach a Dask scheduler at {address}" in line


def test_a_scheduler_without_workers_is_one_line(monkeypatch, capfd):
    monkeypatch.setattr(_cluster, "_WORKER_SECONDS", 1)
    with local_cluster(0) as empty:
        assert main([*RUN, "--trials", "2", "--scheduler", empty.scheduler_address]) == 2
    (line,) = capfd.readouterr().err.splitlines()
    assert "has no workers" in line


@pytest.fixture
def start():
    """Start a long `olp run` in a process group of its own, as a shell would."""
    if sys.platform == "win32":
        pytest.skip("needs POSIX signals")
    started = []

    def start(*options):
        started.append(
            psutil.Popen(
                [*OLP, *RUN, "--trials", "20000", *options],
                stderr=subprocess.PIPE,
                text=True,
                start_new_session=True,
                preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
            )
        )
        return started[-1]

    yield start
    for command in started:
        if command.poll() is None:
            os.killpg(command.pid, signal.SIGKILL)


def is_gone(child):
    try:
        return not child.is_running() or child.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("busy_for", [0.1, 2], ids=["starting", "working"])
@pytest.mark.thorough
def test_ctrl_c_leaves_no_local_workers(start, busy_for):
    command = start("--jobs", "2")

    def workers():
        return [child for child in command.children() if "LokyProcess" in str(child.cmdline())]

    wait_until(lambda: sum(child.cpu_times().user > busy_for for child in workers()) == 2)
    children = command.children(recursive=True)
    os.killpg(command.pid, signal.SIGINT)
    errors = command.communicate(timeout=PATIENCE)[1]
    assert "olp: interrupted" in errors
    assert command.returncode == 130
    wait_until(lambda: all(map(is_gone, children)))


@pytest.mark.thorough
def test_ctrl_c_leaves_no_work_on_the_cluster(start, cluster):
    wait_until(lambda: is_idle(cluster))
    command = start("--scheduler", cluster.scheduler_address)
    wait_until(lambda: len(cluster.scheduler.tasks) > 10)
    os.killpg(command.pid, signal.SIGINT)
    assert command.communicate(timeout=PATIENCE)[1] == "olp: interrupted\n"
    wait_until(lambda: is_idle(cluster))


@pytest.mark.thorough
def test_a_scheduler_lost_in_mid_run_is_one_line(start):
    script = (
        "import os; from tests.test_cluster import local_cluster, wait_until;"
        "cluster = local_cluster(1, processes=False); print(cluster.scheduler_address, flush=True);"
        "wait_until(lambda: len(cluster.scheduler.tasks) > 10); os._exit(0)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, text=True, cwd=TABLE.parents[1]
    ) as doomed:
        address = doomed.stdout.readline().strip()
        errors = start("--scheduler", address).communicate(timeout=PATIENCE)[1]
    assert errors == f"olp: error: lost the scheduler at {address} in mid-run\n"
