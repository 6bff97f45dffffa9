"""Calling `olp` leaves the caller's process as it was."""

import json
import os
import platform
import subprocess
import sys

import pytest

CALLER = """
import json, os, random, signal, sys
import numpy as np, psutil

def settings():
    generators = random.getstate(), np.random.get_state()[1].tolist()
    return dict(os.environ), os.getcwd(), np.geterr(), signal.getsignal(signal.SIGINT), generators

def megabytes_kept():
    before = psutil.Process().memory_info().rss
    blocks = [np.ones(2**20) for _ in range(25)]
    del blocks
    return (psutil.Process().memory_info().rss - before) / 1e6

before = settings()
import olp
from olp._support import allocator
from olp.cli import main

bids = olp.examples.uniform(200, 2, rng=0)
olp.simulate(olp.DLA(1 / 8), bids, trials=2, rng=0)
olp.related.compare([olp.OLA(1 / 8)], bids, trials=2, rng=0)
main(["verify", "lemma-4", "--trials", "2", "--jobs", "1"])
found = {"same settings": settings() == before, "kept": megabytes_kept()}
allocator.keep_freed_memory()
print(json.dumps(found | {"kept once tuned": megabytes_kept()}))
"""


@pytest.fixture(scope="module")
def found():
    untouched = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("MALLOC_", "KMP_"))
    }
    printed = subprocess.check_output([sys.executable, "-c", CALLER], env=untouched, text=True)
    return json.loads(printed.splitlines()[-1])


def test_the_environment_and_the_generators_are_left_alone(found):
    assert found["same settings"]


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc's malloc is ever tuned")
def test_memory_that_the_caller_frees_is_still_given_back(found):
    assert found["kept"] < 20
    assert found["kept once tuned"] > 150
