"""Send joblib's work to a Dask cluster whose workers all run this same code."""

import contextlib
import importlib
from collections.abc import Iterator
from functools import cache

from joblib import parallel_config

import critvals
from critvals._extras import require

from .machine_code import sources_digest

_CONNECT_SECONDS = 5


@cache
def code_identity() -> str:
    """Return the version, and a digest of the sources: between releases the version alone does not change."""
    return f"{critvals.__version__} (sources {sources_digest()[:12]})"


def require_same_code(theirs: str, ours: str, worker: str = "a worker") -> None:
    if theirs != ours:
        raise ValueError(
            f"{worker} has critvals {theirs}, and the build has {ours}: install the same wheel on both"
        )


@contextlib.contextmanager
def on_cluster(scheduler: str) -> Iterator[int]:
    """Within this block joblib runs on the cluster. The block gets the number of its threads."""
    distributed = require("distributed", "building on a cluster")

    # Being local, this travels as code, so it also runs on a worker with an older critvals or none.
    def identity_there() -> str:
        try:
            return str(importlib.import_module("critvals.simulate.engine.cluster").code_identity())
        except ImportError as error:
            return f"missing or too old ({error})"

    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=2 * _CONNECT_SECONDS)
        except TimeoutError:
            raise ValueError(
                f"the scheduler at {scheduler} has no workers: run `dask worker {scheduler}`"
            ) from None
        for worker, identity in client.run(identity_there).items():
            require_same_code(identity, code_identity(), f"the worker {worker}")
        with parallel_config(backend="dask", client=client):
            yield sum(client.nthreads().values())
