"""Run a user's function on all cores, or on a cluster, and make sure that it is the same function there.

Workers are processes: threads would wait for each other in plain Python, and share any scratch array.
"""

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple, Protocol, TypeVar

import cloudpickle
import numpy as np
from joblib import cpu_count

from critvals._custom.probe import Probe
from critvals._custom.recipe import Recipe

from ..engine.cluster import on_cluster
from ..engine.pools import may_start_processes
from ..engine.runner import Work, run

# In seconds on one core. Shorter work is done before the processes have started, or before they have it.
_LEAST_TO_START, _LEAST_TO_SEND = 2.5, 0.25
_started = threading.Event()

_Work = TypeVar("_Work", bound=Work)


class Lent(Protocol):
    """It gives the recipe, as a probe in this process or as a parcel in another."""

    @property
    def recipe(self) -> Recipe: ...


class _CannotTravel(ValueError):
    pass


class _Parcel(NamedTuple):
    packed: bytes
    nobs: int
    values: bytes
    # Workers outlive a run, and must check each anew.
    run_id: bytes

    @classmethod
    def of(cls, probe: Probe, packed: bytes) -> "_Parcel":
        return cls(packed, probe.nobs, probe.values.tobytes(), os.urandom(16))

    @property
    def recipe(self) -> Recipe:
        return _unpacked(self, threading.get_ident())


def _packed(recipe: Recipe) -> bytes:
    try:
        return cloudpickle.dumps(recipe)
    except Exception as error:
        raise _CannotTravel(f"it cannot be pickled ({error})") from error


@lru_cache(maxsize=16)
def _unpacked(parcel: _Parcel, thread: int) -> Recipe:
    """A module's function travels by name, and a worker's copy of that module may be another."""
    try:
        probe = Probe.of(cloudpickle.loads(parcel.packed), parcel.nobs)
    except Exception as error:
        raise _CannotTravel(f"it fails there ({type(error).__name__}: {error})") from error
    if not probe.alike(probe.values, np.frombuffer(parcel.values), 1e-5):
        raise _CannotTravel("it gives other values there, as after a change to a module that it uses")
    return probe.recipe


def run_all(
    tasks: Sequence[tuple[Probe, Callable[[Lent], _Work]]],
    label: str,
    workers: int = -1,
    scheduler: str | None = None,
    folder: Path | None = None,
) -> Iterator[tuple[_Work, np.ndarray]]:
    """Yield each task's work, and its results stacked by chunk."""
    here, done = [work_with(probe) for probe, work_with in tasks], 0

    def the_rest(workers: int) -> Iterator[tuple[_Work, np.ndarray]]:
        nonlocal done
        jobs, packed = here[done:], cache(_packed)
        if workers != 1:
            jobs = [work_with(_Parcel.of(probe, packed(probe.recipe))) for probe, work_with in tasks[done:]]
        for chunks in run(jobs, label, workers=workers, folder=folder):
            done += 1
            yield here[done - 1], chunks

    name = tasks[0][0].recipe.name
    if scheduler:
        with on_cluster(scheduler):
            try:
                return (yield from the_rest(-1))
            except _CannotTravel as error:
                raise ValueError(f"the function of {name} cannot run on the cluster: {error}") from error
    least = _LEAST_TO_SEND if _started.is_set() else _LEAST_TO_START
    is_long = sum(job.core_seconds for job in here) > least
    if workers != 1 and is_long and cpu_count() > 1 and may_start_processes():
        _started.set()
        # A failure stops the workers, so the second try has fresh ones, which import today's modules.
        for _ in range(2):
            try:
                return (yield from the_rest(workers))
            except _CannotTravel as error:
                reason = str(error)
        _started.clear()
        print(f"critvals: {name} runs on one core, and not in other processes: {reason}", file=sys.stderr)
    yield from the_rest(1)
