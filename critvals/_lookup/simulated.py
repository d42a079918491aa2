"""Laws and far tails that no table holds: from the cache, or else from the core."""

import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar
from weakref import WeakValueDictionary

from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic, core
from critvals._storage import cache
from critvals._surface import Surface

_Result = TypeVar("_Result")


class _Work:
    def __init__(self) -> None:
        self.lock, self.result = threading.Lock(), None


# An entry lasts as long as some thread waits for it.
_under_way: WeakValueDictionary[Path, Any] = WeakValueDictionary()
_registering = threading.Lock()


def _forget_other_threads() -> None:
    global _registering
    _registering = threading.Lock()
    _under_way.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_other_threads)


def _once(key: Path, compute: Callable[[], _Result]) -> _Result:
    """Threads that ask at the same time share one result, even if the cache cannot be written."""
    with _registering:
        work = _under_way.setdefault(key, _Work())
    with work.lock:
        if work.result is None:
            work.result = compute()
        return work.result


def simulated_surface(
    statistic: Statistic, params: Params, reps: int | None, seed: int, fresh_signs: bool = False
) -> Surface:
    assert statistic.simulation
    companions, reps = statistic.simulation.companions, reps or statistic.simulation.default_reps
    draws: Params = {"reps": reps, "seed": seed} | ({"fresh_signs": True} if fresh_signs else {})
    path = cache.entry_path(statistic, params | draws, ".h5")
    if surface := cache.read_surface(path, statistic.name, params):
        return surface
    requests = companions(params) if companions else [(statistic, params)]
    paths = [cache.entry_path(other, own | draws, ".h5") for other, own in requests]

    def simulate() -> dict[Path, Surface]:
        # Another thread may have finished since the first look.
        if cache.read_surface(path, statistic.name, params):
            return {}
        fresh = dict(zip(paths, core("on_demand").simulate(requests, reps, seed, fresh_signs), strict=True))
        for (place, surface), (_, own) in zip(fresh.items(), requests, strict=True):
            cache.write_surface(place, surface, own, seed)
        cache.keep_within_cap()
        return fresh

    return _once(paths[0], simulate).get(path) or simulated_surface(
        statistic, params, reps, seed, fresh_signs
    )


def sampled_tail(statistic: Statistic, params: Params, x: float, upper: bool) -> tuple[float, float] | None:
    """A far-tail probability and its standard error, or None if it is beyond the sampler's reach."""
    path = cache.entry_path(statistic, params | {"x": x, "upper": upper}, ".tail")

    def sample() -> tuple[float, ...]:
        if not (found := cache.read_numbers(path)):
            found = core("on_demand").sample_tail(statistic, params, x, upper)
            cache.write_numbers(path, found)
            cache.keep_within_cap()
        return found

    estimate, stderr = _once(path, sample)
    return (estimate, stderr) if estimate else None
