"""`--scheduler ADDRESS`: run the trials on a Dask cluster, and report its failures in one line."""

import asyncio
import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager

import joblib

_CONNECT_SECONDS = 5
_WORKER_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[None]:
    """Make the cluster at `address` joblib's backend for the length of the block."""
    if not address.strip():  # given no address, Dask would start a cluster of its own
        raise ValueError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import CommClosedError
    except ImportError:
        raise ImportError('--scheduler needs Dask: pip install ".[dask]" in the checkout') from None

    for logger in ("distributed", "distributed.client"):  # they would log whole tracebacks
        logging.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        asyncio.run(_greet(address))
        client = Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        _, _, last_clause = str(error.__cause__ or error).rpartition(": ")
        cause = last_clause or "no answer"
        raise ConnectionError(
            f"cannot reach a Dask scheduler at {address} ({cause}); "
            "check that it is running, and copy the address that it printed"
        ) from None

    with client, joblib.parallel_config(backend="dask"):
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise ConnectionError(
                f"the scheduler at {address} has no workers; start one with: dask worker {address}"
            ) from None
        try:
            yield
        except KilledWorker:
            raise ConnectionError(
                "a trial ended several workers in turn; their logs say why, often lack of memory"
            ) from None
        except (CancelledError, CommClosedError):
            raise ConnectionError(f"lost the scheduler at {address} in mid-run") from None


async def _greet(address: str) -> None:
    """Connect once, with a time limit. A client would hang on a port that never answers."""
    from distributed import Security
    from distributed.comm import connect

    security = Security().get_connection_args("client")
    async with asyncio.timeout(_CONNECT_SECONDS + 1):
        connection = await connect(address, _CONNECT_SECONDS, **security)
        await connection.close()
