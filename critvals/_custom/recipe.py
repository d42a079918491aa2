"""How a user's statistic is drawn: from shocks to series, and from series to one value a draw."""

import contextlib
import inspect
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from critvals._laws.pointwise import Tail
from critvals._spec.parameters import REQUIRED, Params

Null: TypeAlias = Literal["walk", "noise"] | Callable[[np.ndarray], Any]

# A batch and a few temporary arrays fit a core's cache, yet a function that loops over time has enough draws.
_BATCH_VALUES, _LEAST_DRAWS, MOST_VALUES = 2**16, 64, 2_000_000
_USUAL_REPS, _FEWER_REPS, _USUAL_VALUES = 1_000_000, 100_000, 10**9


@cache
def _keep_freed_memory() -> None:
    """glibc returns freed arrays to the system until it has seen a large one, which slows NumPy code 4×."""
    np.empty(MOST_VALUES)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """For draws. A function that warns would do so a million times."""
    with warnings.catch_warnings(action="ignore"):
        yield


@dataclass(frozen=True, eq=False)
class Recipe:
    name: str
    function: Callable[..., Any]
    tail: Tail
    null: Null
    dim: int
    vectorized: bool
    # For the function.
    params: Params = field(default_factory=dict)

    def shape(self, draws: int, nobs: int) -> tuple[int, ...]:
        return (draws, nobs) if self.dim == 1 else (draws, nobs, self.dim)

    def batch(self, nobs: int) -> int:
        """The draws in one call of the function."""
        values = nobs * self.dim
        return min(max(_BATCH_VALUES // values, _LEAST_DRAWS), MOST_VALUES // values)

    def default_reps(self, nobs: int) -> int:
        """Fewer where draws are dear. A clock would judge that better, but not alike on every machine."""
        if not (self.vectorized or self._is_compiled):
            return _FEWER_REPS
        return min(max(round(_USUAL_VALUES // (nobs * self.dim), -5), _FEWER_REPS), _USUAL_REPS)

    @property
    def _is_compiled(self) -> bool:
        return hasattr(self.function, "py_func")

    @cached_property
    def keywords(self) -> Params:
        """The function's parameters after the series, each with its default or REQUIRED."""
        try:
            _, *taken = inspect.signature(self.function).parameters.values()
        except (TypeError, ValueError):
            return {}
        named = (one for one in taken if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY))
        return {one.name: REQUIRED if one.default is one.empty else one.default for one in named}

    @cached_property
    def _passed(self) -> Params:
        """Numba is many times slower to call if it must fill in a default."""
        defaults = {key: value for key, value in self.keywords.items() if value is not REQUIRED}
        return defaults | self.params if self._is_compiled else self.params

    def series(self, shocks: np.ndarray) -> np.ndarray:
        """Under the null. A user's own null may overwrite the shocks."""
        if not callable(self.null):
            return shocks.cumsum(axis=1) if self.null == "walk" else shocks
        try:
            found = self.null(shocks)
        except Exception as error:
            error.add_note(f"raised by the null of {self.name}, on shocks of shape {shocks.shape}")
            raise
        series = _real(found, f"the null of {self.name}")
        if series.shape != shocks.shape:
            raise ValueError(
                f"the null of {self.name} returned shape {series.shape} for shocks of shape {shocks.shape}: "
                "it must return series of the same shape, with time along axis 1"
            )
        return np.ascontiguousarray(series)

    def values(self, series: np.ndarray) -> np.ndarray:
        """[draw]. Those that are not finite are the caller's to report."""
        _keep_freed_memory()
        function, keywords = self.function, self._passed
        try:
            with np.errstate(all="ignore"):
                if self.vectorized:
                    found = function(series, **keywords)
                else:
                    found = [function(one, **keywords) for one in series]
        except Exception as error:
            error.add_note(f"raised by the function of {self.name}, on {self._input(series)}")
            raise
        values = _real(found, f"the function of {self.name}")
        if values.shape != (len(series),) and not (values.size == len(series) == 1):
            shape = values.shape if self.vectorized else values.shape[1:]
            wanted = f"one value a draw, in shape ({len(series)},)" if self.vectorized else "one number"
            raise ValueError(
                f"the function of {self.name} must return {wanted}, but returned shape {shape} for "
                + self._input(series)
            )
        return values.reshape(-1)

    def _input(self, series: np.ndarray) -> str:
        axes = "time" if self.dim == 1 else "time, variable"
        if not self.vectorized:
            return f"one series y[{axes}] of shape {series.shape[1:]}"
        return (
            f"a batch y[draw, {axes}] of shape {series.shape}. "
            "For a function of one series, use vectorized=False"
        )


def _real(found: Any, source: str) -> np.ndarray:
    """A copy only where it must be: the result may be a view of the input."""
    if type(found) is np.ndarray and found.dtype == float:
        return found
    try:
        array = np.ma.filled(found, np.nan) if np.ma.isMaskedArray(found) else np.asarray(found)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{source} returned something of no one shape: {error}") from None
    if array.dtype.kind not in "fiub":
        what = "None" if array.size and array.flat[0] is None else f"values of type {array.dtype}"
        raise ValueError(f"{source} must return real numbers, but returned {what}")
    return array.astype(float, copy=False)
