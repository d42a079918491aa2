"""Text that tells laws apart. Cache entries, table cases and random streams are named after it."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from critvals._numerics.arrays import brief

from .statistic import Statistic


def content_of(value: Any) -> str:
    """Scalars and tuples of them are spelled as they print, and arrays by a digest, as NumPy cuts them."""
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return f"{value.dtype.str}{list(value.shape)}{hashlib.sha256(value.tobytes()).hexdigest()}"
    items = value if isinstance(value, tuple) else (value,)
    if all(item is None or isinstance(item, str | int | float | np.generic) for item in items):
        return str(value)
    raise TypeError(f"a law's parameters are scalars, tuples of them or arrays, not {brief(value)}")


def spelled(params: Mapping[str, Any], keys: Iterable[str]) -> list[str]:
    return [f"{key}={content_of(params[key])}" for key in keys]


def identity_of(statistic: Statistic, request: Mapping[str, Any]) -> str:
    """Name a cache entry. The revision seeds no random stream, so a correction keeps the draws."""
    revision = statistic.simulation.revision if statistic.simulation else 0
    text = ",".join(spelled(request, sorted(request))) + f";revision {revision}"
    return f"{statistic.name}-{hashlib.sha256(text.encode()).hexdigest()[:24]}"
