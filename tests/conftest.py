import gc
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or each full collection goes through every module and test again


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Beside other tests, a chapter starts no workers, since the cores are busy already.

    `make book` does the same, so `make test-all` also runs one chapter alone, with its workers.
    """
    with pytest.MonkeyPatch.context() as patch:
        if item.path.suffix == ".ipynb" and hasattr(item.config, "workerinput"):
            patch.setenv("JOBLIB_MULTIPROCESSING", "0")
        return (yield)


@pytest.fixture(scope="session")
def outside_data():
    """Published data sets that we may test against but not distribute."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the outside data sets are not beside this checkout")
    return folder
