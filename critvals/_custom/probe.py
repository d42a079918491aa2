"""A fixed batch of series: a statistic's values on it tell its faults, and tell it from any other."""

import contextlib
import hashlib
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from critvals._spec.identity import content_of
from critvals._spec.parameters import Params

from .recipe import MOST_VALUES, Recipe, quietly

_DRAWS, _STRAINED_DRAWS, _FEW_DRAWS = 1024, 128, 7
# A slow function is noticed after two batches.
_TIMED_DRAWS, _ANNOUNCE_SECONDS = 16, 60
# A value that so many draws share is no accident of rounding.
_LEAST_TIES, _LEAST_TIED_SHARE = 5, 0.002
# As shares of the spread. A batch of another size may be summed in another order, and in single precision.
_REPEATS_WITHIN, _ALIKE_WITHIN = 1e-9, 1e-3


@dataclass(frozen=True, eq=False)
class Probe:
    recipe: Recipe
    nobs: int
    # Under the null, and then on strained shocks.
    values: np.ndarray
    seconds_a_draw: float

    @classmethod
    @quietly()
    def of(cls, recipe: Recipe, nobs: int) -> "Probe":
        if nobs * recipe.dim > MOST_VALUES:
            raise ValueError(
                f"{label_of(recipe, nobs)} has {nobs * recipe.dim:,} values a draw, and the limit is "
                f"{MOST_VALUES:,}: tabulate it with nobs=(30, None), which covers any length"
            )
        rng, batch = np.random.default_rng(0), recipe.batch(nobs)
        batch = batch if recipe.vectorized else min(batch, _TIMED_DRAWS)
        values, seconds = np.full(_DRAWS + _STRAINED_DRAWS, np.nan), math.inf
        for first in range(0, _DRAWS, batch):
            shocks = rng.standard_normal(recipe.shape(min(batch, _DRAWS - first), nobs))
            start = time.perf_counter()
            values[first : first + len(shocks)] = recipe.values(recipe.series(shocks))
            # The first call may compile.
            seconds = min(seconds, (time.perf_counter() - start) / len(shocks))
            if first == batch and (wait := seconds * len(values)) > _ANNOUNCE_SECONDS:
                print(
                    f"critvals: trying {recipe.name} on its probe will take about {wait / 60:.0f} min",
                    file=sys.stderr,
                )
        for first in range(_DRAWS, len(values), batch):
            shocks = _strained(rng, recipe.shape(min(batch, len(values) - first), nobs))
            start = time.perf_counter()
            # The function need not cope with these.
            with contextlib.suppress(Exception), np.errstate(all="ignore"):
                values[first : first + len(shocks)] = recipe.values(recipe.series(shocks))
                seconds = min(seconds, (time.perf_counter() - start) / len(shocks))
        return cls(recipe, nobs, values, seconds)

    @property
    def fingerprint(self) -> str:
        recipe = self.recipe
        digest = hashlib.sha256(f"{self.nobs} {recipe.dim}".encode() + self.values.tobytes())
        for key, value in sorted(recipe.params.items()):
            with contextlib.suppress(TypeError):
                digest.update(f"{key}={content_of(value)}".encode())
        return digest.hexdigest()

    @property
    def label(self) -> str:
        return label_of(self.recipe, self.nobs)

    @property
    def spread(self) -> float:
        return spread_of(self.values[:_DRAWS])

    def alike(self, values: np.ndarray, others: np.ndarray, within: float = _ALIKE_WITHIN) -> bool:
        return np.allclose(values, others, rtol=within / 100, atol=within * self.spread, equal_nan=True)

    def few_shocks(self) -> np.ndarray:
        """Never as many draws as dates, which would hide a wrong axis."""
        draws = _FEW_DRAWS + 2 * (_FEW_DRAWS in (self.nobs, self.nobs - 1, self.recipe.dim))
        return np.random.default_rng(1).standard_normal(self.recipe.shape(draws, self.nobs))

    @quietly()
    def ignores(self, change: Callable[[np.ndarray], np.ndarray]) -> bool:
        """Whether the statistic stays the same when the series are changed so."""
        series = self.recipe.series(self.few_shocks())
        with contextlib.suppress(Exception):
            return self.alike(self.recipe.values(change(series)), self.recipe.values(series))
        return False

    @quietly()
    def check(self) -> None:
        recipe, shocks = self.recipe, self.few_shocks()
        series = self._repeated("null", recipe.series, shocks)
        if not np.isfinite(series).all():
            raise ValueError(f"the null of {self.label} returns values that are NaN or infinite")
        recipe.values(given := series.copy())
        if not np.array_equal(given, series):
            raise ValueError(
                f"the function of {recipe.name} changes its input: write y = y - mean for y -= mean, "
                "or start with y = y.copy()"
            )
        values = self._repeated("function", recipe.values, series)
        require_finite(int((~np.isfinite(self.values[:_DRAWS])).sum()), _DRAWS, self.label)
        require_continuous(np.sort(self.values[:_DRAWS]), self.label)
        alone = range(len(series))
        if not np.allclose(series, np.concatenate([recipe.series(shocks[[i]]) for i in alone]), 1e-4, 1e-4):
            raise _mixes_draws("null", recipe.name)
        if not self.alike(values, np.concatenate([recipe.values(series[[i]]) for i in alone])):
            raise _mixes_draws("function", recipe.name)

    def _repeated(self, part: str, call: Callable[[np.ndarray], np.ndarray], given: np.ndarray) -> np.ndarray:
        first = call(given.copy()).copy()
        within = _REPEATS_WITHIN * spread_of(first)
        if not np.allclose(first, call(given.copy()), rtol=1e-12, atol=within, equal_nan=True):
            raise ValueError(
                f"the {part} of {self.recipe.name} is random: it gave other values for the same input. "
                "All chance must come from the shocks; for more of them, raise dim"
            )
        return first


def _strained(rng: np.random.Generator, shape: tuple[int, ...]) -> np.ndarray:
    """Shocks that are too large, too small, off centre or correlated. They show edits to the far tails."""
    shocks = rng.standard_normal(shape)
    each = (len(shocks),) + (1,) * (len(shape) - 1)
    weights = rng.uniform(-1.5, 1.5, each).clip(-1, 1)
    sums = shocks.cumsum(axis=1) / math.sqrt(shape[1])
    shocks[:, 1:] += weights * shocks[:, :-1]
    shocks += (weights > 0) * rng.uniform(0, 2, each) * (sums + rng.standard_normal(each) / 4)
    return shocks * np.exp(rng.standard_normal(each))


def _mixes_draws(part: str, name: str) -> ValueError:
    return ValueError(
        f"the {part} of {name} mixes the draws of a batch: a draw's result changes with its neighbours. "
        "Give every mean, sum and difference axis=1, which is time"
    )


def label_of(recipe: Recipe, nobs: int) -> str:
    scalars: Params = {key: value for key, value in recipe.params.items() if np.isscalar(value)}
    return f"{recipe.name} with " + ", ".join(
        f"{key}={value}" for key, value in {**scalars, "nobs": nobs}.items()
    )


def spread_of(values: np.ndarray) -> float:
    finite = values[np.isfinite(values)]
    return float(np.ptp(np.quantile(finite, [0.25, 0.75]))) if finite.size else 0.0


def require_finite(lost: int, draws: int, label: str, allowed: float = 0) -> None:
    if lost > allowed:
        raise ValueError(
            f"{label} is NaN or infinite in {100 * lost / draws:.3g}% of the draws ({lost:,} of {draws:,}): "
            "look for a division by zero, a root or logarithm of a negative number, or too short a series"
        )


def require_continuous(ordered: np.ndarray, label: str) -> None:
    """Values that differ by rounding alone count as one."""
    spread = ordered[3 * len(ordered) // 4] - ordered[len(ordered) // 4]
    steps = np.diff(ordered) > 1e-14 * np.abs(ordered[1:]) + 1e-15 * spread
    starts = np.flatnonzero(np.concatenate([[True], steps, [True]]))
    if len(starts) == 2:
        raise ValueError(
            f"{label} is constant: it is {ordered[0]:.6g} in every draw, and so can test nothing"
        )
    ties = np.diff(starts)
    if ties.max() >= max(_LEAST_TIES, _LEAST_TIED_SHARE * len(ordered)):
        raise discrete(label, ordered[starts[ties.argmax()]], ties.max() / len(ordered))


def discrete(label: str, value: float, share: float) -> ValueError:
    return ValueError(
        f"{label} is discrete: it is {value:.6g} in {100 * share:.2g}% of the draws, and a smooth law would "
        "give wrong p-values there. Use a continuous statistic, without rounding or clipping"
    )
