"""Simulations on demand, kept in the user's cache folder. A cache that fails only costs time."""

import contextlib
import hashlib
import importlib
import os
from pathlib import Path
from types import ModuleType

from ._catalog import Statistic
from ._catalog.parameters import Params
from ._errors import TableError
from ._store import Table, write_table
from ._surface import Surface


def _core(module: str) -> ModuleType:
    """The one way from a lookup into the Monte Carlo core, and so into Numba."""
    return importlib.import_module(f"critvals.simulate.{module}")


def cache_path(name: str, params: Params, reps: int, seed: int) -> Path:
    from platformdirs import user_cache_path

    request = ",".join(
        f"{key}={value}" for key, value in sorted({**params, "reps": reps, "seed": seed}.items())
    )
    folder = os.environ.get("CRITVALS_CACHE") or user_cache_path("critvals")
    return Path(folder, f"{name}-{hashlib.sha256(request.encode()).hexdigest()[:24]}.h5")


def simulated_surface(statistic: Statistic, params: Params, reps: int, seed: int) -> Surface:
    path = cache_path(statistic.name, params, reps, seed)
    with contextlib.suppress(TableError):
        if surface := Table(path).find(statistic.name, params):
            return surface
    requests = statistic.companions(params) if statistic.companions else [(statistic.name, params)]
    fresh: list[Surface] = _core("on_demand").simulate(requests, reps, seed)
    for (name, own), surface in zip(requests, fresh, strict=True):
        with contextlib.suppress(OSError):
            write_table(cache_path(name, own, reps, seed), [surface], seed, {name: f"only {own}"})
    return fresh[requests.index((statistic.name, params))]
