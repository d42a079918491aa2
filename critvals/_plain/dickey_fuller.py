"""The Dickey-Fuller regression, on a series and on Engle and Granger's residuals."""

import numpy as np

from critvals._catalog.parameters import TREND_TERMS, Params

from .data import one_series, several_series
from .regression import Fit, deterministic_terms, least_squares


class _Regression:
    """Δy on the deterministic terms, y[t−1] and lagged Δy, in that order."""

    def __init__(self, y: np.ndarray, trend: str, lags: int) -> None:
        nobs = len(y) - lags - 1
        self.level = TREND_TERMS[trend]
        if nobs <= self.level + 1 + lags:
            raise ValueError(
                f"the sample is too short: trend={trend!r} with lags={lags} needs "
                f"{self.level + 2 * lags + 3} values, and there are {len(y)}"
            )
        changes = np.diff(y)
        lagged = [changes[lags - lag : -lag] for lag in range(1, lags + 1)]
        self.params: Params = {"trend": trend, "nobs": nobs, "lags": lags}
        self.target = changes[lags:]
        self.design = np.column_stack([deterministic_terms(trend, nobs), y[lags:-1], *lagged])
        self.fit: Fit = least_squares(self.target, self.design)

    def t_ratio(self, column: int | None = None) -> tuple[float, Params]:
        return self.fit.t_ratios[self.level if column is None else column], self.params

    def normalised_bias(self) -> tuple[float, Params]:
        gamma, *lag_slopes = self.fit.slopes[self.level :]
        return len(self.target) * gamma / (1 - sum(lag_slopes)), self.params

    def f_ratio(self, first: int) -> tuple[float, Params]:
        """F for dropping the columns from `first` to the level."""
        tested = range(first, self.level + 1)
        restricted = least_squares(self.target, np.delete(self.design, tested, axis=1))
        rows, columns = self.design.shape
        return (restricted.squares / self.fit.squares - 1) * (rows - columns) / len(tested), self.params


def adf_t(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _Regression(one_series(data), trend, lags).t_ratio()


def adf_rho(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _Regression(one_series(data), trend, lags).normalised_bias()


def adf_const_t(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _Regression(one_series(data), trend, lags).t_ratio(column=0)


def adf_trend_t(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _Regression(one_series(data), trend, lags).t_ratio(column=1)


def adf_phi1(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _Regression(one_series(data), trend, lags).f_ratio(first=0)


# The same restriction, on a regression that also has a trend.
adf_phi2 = adf_phi1


def adf_phi3(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _Regression(one_series(data), trend, lags).f_ratio(first=1)


def cointegrating_residuals(data: np.ndarray, trend: str) -> np.ndarray:
    """Residuals of the first column on the deterministic terms and the other columns."""
    several_series(data)
    return least_squares(
        data[:, 0], np.column_stack([deterministic_terms(trend, len(data)), data[:, 1:]])
    ).residuals


def _on_residuals(data: np.ndarray, trend: str, lags: int) -> _Regression:
    regression = _Regression(cointegrating_residuals(data, trend), "n", lags)
    regression.params |= {"trend": trend, "dim": data.shape[1]}
    return regression


def engle_granger_t(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _on_residuals(data, trend, lags).t_ratio()


def engle_granger_rho(data: np.ndarray, *, trend: str, lags: int) -> tuple[float, Params]:
    return _on_residuals(data, trend, lags).normalised_bias()
