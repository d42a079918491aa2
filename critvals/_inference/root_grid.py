"""Hansen's grid bootstrap: the t test of each root has draws that are rebuilt at that very root."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from critvals._numerics.designs import dense
from critvals._numerics.null_model import MOST_GROWTH, NullModel, drawable, require_movement, root_mean_square
from critvals._numerics.regression import detrended
from critvals._spec.fit import Fit
from critvals._spec.statistic import Simulation, core
from critvals._spec.test import Resampling
from critvals._statistics.unit_roots.dickey_fuller import ADF_T, t_shape

_ESTIMATES = replace(ADF_T, name="root_interval", simulation=Simulation("root_slope", t_shape))
# The grid's step, in standard errors. It goes on until the t ratio is so far beyond every quantile.
_STEP, _MARGIN = 0.25, 0.5
USUAL_POINTS = 30


class RootGrid:
    """It starts from the fit of "adf-t". The root is 1 more than the slope of the lagged level."""

    def __init__(self, fit: Fit) -> None:
        require_movement(fit.data)
        regression, self._lags = fit.regression, fit.lags
        self.root, self.error = (
            1 + regression.fit.slopes[regression.level],
            regression.fit.errors[regression.level],
        )
        self._requests = [(_ESTIMATES, fit.law | {"output": output}) for output in ("slope", "error")]
        terms, level, lagged = regression.regressors
        both, others = dense([regression.changes, level], fit.nobs), dense([terms, lagged], fit.nobs)
        # At any root, the other slopes and the residuals are linear in those of these two regressions.
        self._slopes = np.linalg.lstsq(others / (sizes := root_mean_square(others)), both)[0] / sizes[:, None]
        unit = root_mean_square(regression.residuals())
        self._residuals = (both - others @ self._slopes) / unit
        self._first = detrended(fit.data, regression.terms)[: fit.lags + 1, None] / unit
        self._most = MOST_GROWTH ** (1 / fit.nobs)

    def seconds_a_draw(self) -> float:
        return float(core("resample").seconds_a_draw(*self._requests[0]))

    def _model_at(self, root: float) -> NullModel:
        """Below 1 the draws start where the detrended data do. From 1 on there is no mean to start from."""
        weights = np.array([1, 1 - root])
        start = np.diff(self._first, axis=0, prepend=0 if root < 1 else self._first[:1])
        slopes = (self._slopes @ weights)[len(self._slopes) - self._lags :, None, None]
        model = NullModel.autoregression(start, slopes, (self._residuals @ weights)[:, None])
        return drawable(model._replace(loadings=np.array([[root - 1]]), relations=np.ones((1, 1))))

    def _gaps_at(self, root: float, shares: np.ndarray, resampling: Resampling) -> np.ndarray | None:
        """By how much the sample's t ratio lies above each quantile of the draws'; None if they explode."""
        if (model := self._model_at(root)).largest_root() > self._most:
            return None
        slopes, errors = core("resample").bootstrap(self._requests, model, *resampling)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = (1 + slopes - root) / errors
        quantiles = np.quantile(ratios[np.isfinite(ratios)], shares, method="weibull")
        return (self.root - root) / self.error - quantiles

    def _outwards(
        self, side: int, shares: np.ndarray, resampling: Resampling
    ) -> Iterator[tuple[float, np.ndarray]]:
        for count in itertools.count(side > 0):
            root = self.root + side * count * _STEP * self.error
            if (gaps := self._gaps_at(root, shares, resampling)) is None:
                return
            yield root, gaps
            if (side * gaps < -_MARGIN).all():
                return

    def roots_at(self, shares: np.ndarray, resampling: Resampling) -> np.ndarray:
        """For each share, the root at which so many draws have a t ratio below the sample's.

        Where there are several, it is the one that makes an interval widest.
        """
        grid = dict(itertools.chain(*(self._outwards(side, shares, resampling) for side in (-1, 1))))
        # The law changes fastest here, and here the verdict matters most.
        if grid and min(grid) < 1 < max(grid) and (gaps := self._gaps_at(1, shares, resampling)) is not None:
            grid[1.0] = gaps
        roots, found = np.array(sorted(grid)), []
        each = np.reshape([grid[root] for root in roots], (len(roots), len(shares))).T
        for share, own in zip(shares, each, strict=True):
            if not (len(own) and own[0] > 0 >= own[-1]):
                raise ValueError(
                    f"the estimated root is {self.root:.4g}, and near it the autoregression is so "
                    "explosive that the bootstrap cannot rebuild the series: try logarithms, differences or "
                    "fewer lags"
                )
            place = np.flatnonzero((own[:-1] > 0) & (own[1:] <= 0))[0 if share > 0.5 else -1]
            found.append(np.interp(0, own[[place + 1, place]], roots[[place + 1, place]]))
        return np.array(found)
