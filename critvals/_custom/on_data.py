"""A user's statistic as a test on data: its value, its bootstrap, and notes on what its law assumes."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.null_model import NullModel, root_mean_square
from critvals._numerics.sieves import net_of, sieve_of_differences, stationary_sieve, walks_without_dynamics
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params
from critvals._spec.statistic import core
from critvals._spec.test import Resampling, Test
from critvals._statistics.stationarity.kpss import MARGIN_TO_A_WALK
from critvals._words import counted

from .probe import Probe, spread_of
from .recipe import Recipe, quietly

_CONSTANT, _TREND = Terms(1), Terms(2)
_SIEVE = "method='bootstrap' with sieve=True, unless the statistic allows for that or is meant to detect it"
# In standard errors, and in standard deviations of a shock.
_FAR = 3.0
_SIGN_FLIPS, _LEAST_SPREAD_OF_FLIPS = 32, 0.25


class CustomTest(Test):
    """It serves one sample, of `nobs` values. With a null of the user's own, it has no model and no notes."""

    unit_free = False

    def __init__(self, recipe: Recipe, nobs: int, sieve: bool) -> None:
        super().__init__(self._statistic, ())
        self.recipe, self.nobs, self.model_chooses_lags = recipe, nobs, sieve
        self.joint, self.any_shocks = recipe.dim > 1, callable(recipe.null)
        self._probe = Probe.of(recipe, nobs)

    @property
    def has_bootstrap(self) -> bool:
        return not callable(self.recipe.null)

    @property
    def _is_walk(self) -> bool:
        return self.recipe.null == "walk"

    @cached_property
    def _ignores_level(self) -> bool:
        return self._probe.ignores(lambda y: y + 3)

    @cached_property
    def _terms(self) -> Terms:
        """What is taken out of the data before their shocks are read."""
        time = np.linspace(0, 3, self.nobs).reshape((-1, 1) if self.joint else -1)
        return _TREND if self._probe.ignores(lambda y: y + time) else _CONSTANT

    def _statistic(self, data: np.ndarray, settings: Params) -> float:
        recipe = self.recipe
        if data.shape[1] != recipe.dim:
            raise ValueError(
                f"{recipe.name} was defined with dim={recipe.dim}, but the data have "
                f"{counted(data.shape[1], 'column')}"
            )
        require_variation(data)
        self._probe.check()
        (value,) = recipe.values(np.array(data, order="C").reshape(recipe.shape(1, len(data))))
        if not math.isfinite(value):
            raise ValueError(f"the function of {recipe.name} returns {value} for these data")
        return float(value)

    def _shocks(self, data: np.ndarray) -> np.ndarray:
        return net_of(_CONSTANT, np.diff(data, axis=0)) if self._is_walk else net_of(self._terms, data)

    def autoregression(self, fit: Fit) -> Autoregression | None:
        if self.any_shocks:
            return None
        steps, levels = (np.diff(fit.data, axis=0), [fit.data[:-1]]) if self._is_walk else (fit.data, [])
        return Autoregression(steps, [*self._terms.design(len(steps)), *levels], steps, 0)

    def cure(self, fit: Fit, needed: int) -> str:
        return _SIEVE

    def null_model(self, fit: Fit) -> NullModel:
        """It is in units of the root mean square of `_shocks`."""
        data = fit.data
        if self._is_walk:
            model_of = sieve_of_differences if self.model_chooses_lags else walks_without_dynamics
            return model_of(data, _CONSTANT, from_zero=not self._ignores_level)
        dim, shocks = data.shape[1], self._shocks(data)
        if not self.model_chooses_lags:
            return NullModel.white_noise(shocks / root_mean_square(shocks))
        each = [stationary_sieve(one, self._terms.columns(len(one)), MARGIN_TO_A_WALK) for one in data.T]
        slopes = np.zeros((max(len(one.slopes) for one in each), dim, dim))
        for j, one in enumerate(each):
            slopes[: len(one.slopes), j, j] = one.slopes.ravel()
        return NullModel.autoregression(
            np.zeros((0, dim)), slopes, np.hstack([one.residuals for one in each])
        )

    def kernel(self, fit: Fit) -> None:
        return None

    def plain_draws(self, fit: Fit, model: NullModel, resampling: Resampling) -> np.ndarray:
        """The function takes whole batches, in the data's units, and may run in other processes."""
        units = root_mean_square(self._shocks(fit.data))
        return core("custom.draws").bootstrap(self._probe, model, units, *resampling)

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        if scheme == "wild" and self._measures_sizes():
            yield Note(
                "wild-keeps-sizes",
                "the wild bootstrap keeps the size of each shock, which is most of what this statistic "
                "measures, so its p-value says little: try scheme='iid' or method='textbook'",
            )
        if scheme or self.any_shocks:
            return
        data = fit.data
        deviations = root_mean_square(self._shocks(data))
        units = 2.0 + np.arange(self.recipe.dim)
        unlike = (np.abs(np.log(deviations)) > _FAR / math.sqrt(2 * len(data))).any()
        if unlike and not self._probe.ignores(lambda y: y * units):
            yield Note(
                "units",
                "the statistic changes with the units of the data, and the p-value is for shocks with a "
                f"standard deviation of 1, not {', '.join(f'{one:.3g}' for one in deviations)}: "
                "standardise in the function, or try method='bootstrap'",
            )
        if self._is_walk and (np.abs(data[0]) > _FAR * deviations).any() and not self._ignores_level:
            yield Note(
                "origin",
                "the statistic changes with the level of the data, and the p-value is for a walk from zero: "
                "subtract the first value, or try method='bootstrap'",
            )

    @quietly()
    def _measures_sizes(self) -> bool:
        """Whether it hardly varies among series whose shocks differ in sign alone."""
        shocks = self._probe.few_shocks()[0]
        signs = np.random.default_rng(0).choice(
            [-1.0, 1.0], (_SIGN_FLIPS, self.nobs, *[1] * (shocks.ndim - 1))
        )
        flipped = self.recipe.values(self.recipe.series(signs * shocks))
        return spread_of(flipped) < _LEAST_SPREAD_OF_FLIPS * self._probe.spread
