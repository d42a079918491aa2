"""Hansen's grid bootstrap: the t test of each root has draws that are rebuilt at that very root."""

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
        self._searching = fit.law
        self._holding = fit.law | {"nobs": fit.nobs, "lags": fit.lags, "max_lags": None}
        terms, level, lagged = regression.regressors
        both, others = dense([regression.changes, level], fit.nobs), dense([terms, lagged], fit.nobs)
        # At any root, the other slopes and the residuals are linear in those of these two regressions.
        self._slopes = np.linalg.lstsq(others / (sizes := root_mean_square(others)), both)[0] / sizes[:, None]
        unit = root_mean_square(regression.residuals())
        self._residuals = (both - others @ self._slopes) / unit
        self._first = detrended(fit.data, regression.terms)[: fit.lags + 1, None] / unit
        self._most = MOST_GROWTH ** (1 / fit.nobs)

    def seconds_a_draw(self) -> float:
        return float(core("resample").seconds_a_draw(_ESTIMATES, self._searching | {"output": "slope"}))

    def _model_at(self, root: float) -> NullModel:
        """Below 1 the draws start where the detrended data do. From 1 on there is no mean to start from."""
        weights = np.array([1, 1 - root])
        start = np.diff(self._first, axis=0, prepend=0 if root < 1 else self._first[:1])
        slopes = (self._slopes @ weights)[len(self._slopes) - self._lags :, None, None]
        model = NullModel.autoregression(start, slopes, (self._residuals @ weights)[:, None])
        return drawable(model._replace(loadings=np.array([[root - 1]]), relations=np.ones((1, 1))))

    def _quantiles_at(self, root: float, shares: np.ndarray, resampling: Resampling) -> np.ndarray | None:
        """Those of the draws' t ratios; None if the draws would explode."""
        if (model := self._model_at(root)).largest_root() > self._most:
            return None
        # An explosive draw whose rule dropped a lag would have a t ratio without bound.
        law = self._holding if root > 1 else self._searching
        requests = [(_ESTIMATES, law | {"output": output}) for output in ("slope", "error")]
        slopes, errors = core("resample").bootstrap(requests, model, *resampling)
        with np.errstate(divide="ignore", invalid="ignore"):
            ratios = (1 + slopes - root) / errors
        return np.quantile(ratios[np.isfinite(ratios)], shares, method="weibull")

    def _grid(self, shares: np.ndarray, resampling: Resampling) -> dict[float, np.ndarray]:
        """Go both ways from the estimate. Roots that cannot be rebuilt keep the quantiles of the last."""
        if (first := self._quantiles_at(self.root, shares, resampling)) is None:
            raise ValueError(
                f"the estimated root is {self.root:.4g}, and the autoregression is so explosive that the "
                "bootstrap cannot rebuild the series: try logarithms, differences or fewer lags"
            )
        grid = {self.root: first}
        for side in -1, 1:
            root = self.root
            while (side * (self._t_ratio(root) - grid[root]) > -_MARGIN).any():
                last, root = root, root + side * _STEP * self.error
                # The law changes fastest at 1, and there the verdict matters most.
                root = 1.0 if (last - 1) * (root - 1) < 0 else root
                found = self._quantiles_at(root, shares, resampling)
                grid[root] = grid[last] if found is None else found
        return grid

    def _t_ratio(self, root: float) -> float:
        return (self.root - root) / self.error

    def roots_at(self, shares: np.ndarray, resampling: Resampling) -> np.ndarray:
        """For each share, the root at which so many draws have a t ratio below the sample's.

        Where there are several, it is the one that makes an interval widest.
        """
        roots, found = sorted(grid := self._grid(shares, resampling)), []
        gaps = np.array([self._t_ratio(root) - grid[root] for root in roots])
        for share, own in zip(shares, gaps.T, strict=True):
            place = np.flatnonzero((own[:-1] > 0) & (own[1:] <= 0))[0 if share > 0.5 else -1]
            found.append(np.interp(0, own[[place + 1, place]], [roots[place + 1], roots[place]]))
        return np.array(found)
