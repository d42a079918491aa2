"""A user's statistic as a test on data: its value, its bootstrap, and notes on what its law assumes."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.null_model import NullModel, root_mean_square
from critvals._numerics.sieves import net_of, sieve_of_differences, sieve_of_levels
from critvals._numerics.terms import Terms
from critvals._spec.bootstrap import Bootstrap
from critvals._spec.parameters import Params
from critvals._spec.short_run import ShortRun, advice
from critvals._spec.statistic import OnData, core

from .probe import Probe, spread_of
from .recipe import Recipe, quietly

_CONSTANT, _TREND = Terms(1), Terms(2)
_SIEVE = "method='bootstrap' with sieve=True, unless the statistic allows for that or is meant to detect it"
# In standard errors, and in standard deviations of a shock.
_FAR = 3.0
_SIGN_FLIPS, _LEAST_SPREAD_OF_FLIPS = 32, 0.25


class OneTest:
    """For one sample, whose length is only known once it has been read."""

    def __init__(self, recipe: Recipe, sieve: bool) -> None:
        self.recipe, self.sieve, self.nobs = recipe, sieve, 0

    def on_data(self) -> OnData:
        own_null = OnData(self._statistic, (), joint=self.recipe.dim > 1, unit_free=False, any_shocks=True)
        if callable(self.recipe.null):
            return own_null
        return own_null._replace(
            any_shocks=False,
            short_run=ShortRun(self._regression, advice(_SIEVE)),
            bootstrap=Bootstrap(self._model, own_lags=self.sieve, draws=self._draws),
            cautions=self._cautions,
        )

    @cached_property
    def _probe(self) -> Probe:
        return Probe.of(self.recipe, self.nobs)

    @property
    def _is_walk(self) -> bool:
        return self.recipe.null == "walk"

    @cached_property
    def _ignores_level(self) -> bool:
        return self._probe.ignores(lambda y: y + 3)

    @cached_property
    def _terms(self) -> Terms:
        """What is taken out of the data before their shocks are read."""
        time = np.linspace(0, 3, self.nobs).reshape(-1, *[1] * (self.recipe.dim > 1))
        return _TREND if self._probe.ignores(lambda y: y + time) else _CONSTANT

    def _statistic(self, data: np.ndarray, settings: Params) -> float:
        recipe, self.nobs = self.recipe, len(data)
        if data.shape[1] != recipe.dim:
            raise ValueError(
                f"{recipe.name} was defined with dim={recipe.dim}, but the data have {data.shape[1]} "
                f"column{'s' * (data.shape[1] > 1)}"
            )
        require_variation(data)
        self._probe.check()
        (value,) = recipe.values(np.array(data, order="C").reshape(recipe.shape(1, len(data))))
        if not math.isfinite(value):
            raise ValueError(f"the function of {recipe.name} returns {value} for these data")
        return float(value)

    def _shocks(self, data: np.ndarray) -> np.ndarray:
        return net_of(_CONSTANT, np.diff(data, axis=0)) if self._is_walk else net_of(self._terms, data)

    def _regression(self, data: np.ndarray, settings: Params) -> Autoregression:
        steps = np.diff(data, axis=0) if self._is_walk else data
        return Autoregression(
            steps, [*self._terms.design(len(steps)), *[data[:-1]] * self._is_walk], steps, 0
        )

    def _model(self, data: np.ndarray, settings: Params) -> NullModel:
        """In units of the root mean square of `_shocks`."""
        if self._is_walk:
            order = None if self.sieve else 0
            return sieve_of_differences(data, _CONSTANT, order, from_zero=not self._ignores_level)
        dim, shocks = data.shape[1], self._shocks(data)
        slopes, residuals = np.zeros((0, dim, dim)), shocks / root_mean_square(shocks)
        if self.sieve:
            # The bound on the roots is that of the KPSS bootstrap.
            each = [sieve_of_levels(data[:, [j]], self._terms, 1 - len(data) ** -0.5) for j in range(dim)]
            slopes = np.zeros((max(len(one.slopes) for one in each), dim, dim))
            for j, one in enumerate(each):
                slopes[: len(one.slopes), j, j] = one.slopes.ravel()
            residuals = np.hstack([one.residuals for one in each])
        return NullModel.autoregression(np.zeros((0, dim)), slopes, residuals)

    def _draws(self, data: np.ndarray, model: NullModel, scheme: str, reps: int, seed: int) -> np.ndarray:
        units = root_mean_square(self._shocks(data))
        return core("custom.draws").bootstrap(self._probe, model, units, scheme, reps, seed)

    def _cautions(self, data: np.ndarray, settings: Params) -> Iterator[str]:
        if settings["scheme"] == "wild" and self._measures_sizes():
            yield (
                "the wild bootstrap keeps the size of each shock, which is most of what this statistic "
                "measures, so its p-value says little: try scheme='iid' or method='auto'"
            )
        if settings["scheme"]:
            return
        deviations = root_mean_square(self._shocks(data))
        units = 2.0 + np.arange(self.recipe.dim)
        unlike = (np.abs(np.log(deviations)) > _FAR / math.sqrt(2 * len(data))).any()
        if unlike and not self._probe.ignores(lambda y: y * units):
            yield (
                "the statistic changes with the units of the data, and the p-value is for shocks with a "
                f"standard deviation of 1, not {', '.join(f'{one:.3g}' for one in deviations)}: "
                "standardise in the function, or try method='bootstrap'"
            )
        if self._is_walk and (np.abs(data[0]) > _FAR * deviations).any() and not self._ignores_level:
            yield (
                "the statistic changes with the level of the data, and the p-value is for a walk from zero: "
                "subtract the first value, or try method='bootstrap'"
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
