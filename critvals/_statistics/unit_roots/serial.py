"""Tests for serial correlation and for a random walk."""

from collections.abc import Callable

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._laws.pointwise import Tail
from critvals._numerics.arrays import column_squares, frozen_copy, in_unit_range, one_series, real_matrix
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import column_space, least_squares, residuals_of, spans_a_constant
from critvals._numerics.sieves import sieve_of_differences, walks_without_dynamics
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.fit import Fit
from critvals._spec.parameters import NOBS, Parameter, Params, choice, integer, optional, require_nobs, trend
from critvals._spec.statistic import About, Exact, Statistic
from critvals._spec.test import ColumnwiseTest, Test, rows_after_lags
from critvals.exact import spectra
from critvals.exact.limits import (
    MOST_CLOSED_FORM_ROWS,
    MOST_DENSE_ROWS,
    MOST_LOW_RANK_WORK,
    MOST_WEIGHTS,
    require_size,
)
from critvals.exact.matrices import residual_basis, squares

from .dickey_fuller import WITH_LAGS_INSTEAD, adf_autoregression

# Up to here one eigenvalue decomposition is cheaper than determinants at every node.
_DENSE_IS_FASTER = 600
# From here on determinants would take seconds. With so many rows for each regressor, or for each step of the
# horizon, the mean and the variance are all that they change.
_LONG, _ROWS_A_REGRESSOR, _ROWS_A_STEP = 10_000, 100, 200
# Beside the slow waves of a long walk.
_MOST_REGRESSORS = 100
_MOST_HORIZON = 10_000
_MATCHED = "a law with the exact mean and variance"


def _durbin_watson(data: np.ndarray, params: Params) -> float:
    u = residuals_of(one_series(data[:, :1]), params["design"])
    return np.sum(np.diff(u) ** 2) / (u @ u)


def _variance_ratios(y: np.ndarray, horizon: int) -> np.ndarray:
    """Of each column."""
    n, q = len(y) - 1, horizon
    changes = np.diff(y, axis=0) - (y[-1] - y[0]) / n
    levels = np.pad(changes.cumsum(axis=0), ((1, 0), (0, 0)))
    long_variance = column_squares(levels[q:] - levels[:-q]) / (q * (n - q + 1) * (1 - q / n))
    return long_variance / (column_squares(changes) / (n - 1))


def _variance_ratio(data: np.ndarray, params: Params) -> float:
    # This refuses an exact trend.
    least_squares(np.diff(one_series(data)), np.ones((params["nobs"], 1)))
    return _variance_ratios(data, params["horizon"])[0]


def _prefers_low_rank(rows: int, columns: int) -> bool:
    """Whether to use determinants. Raises if neither they nor eigenvalues are affordable."""
    if rows <= _DENSE_IS_FASTER or (rows <= MOST_DENSE_ROWS and 20 * columns > rows):
        return False
    require_size(rows, MOST_WEIGHTS)
    require_size(rows * columns**2, MOST_LOW_RANK_WORK, "the rows times the square of the columns or horizon")
    return True


def _bounding_eigenvalues(params: Params) -> spectra.Spectrum:
    """Regressors beside the constant can at most remove the largest eigenvalues, or the smallest."""
    n, k = params["nobs"], params["regressors"]
    return spectra.some_differences(n, *((1, n - k - 1) if params["bound"] == "lower" else (1 + k, n - 1)))


def _long_durbin_watson_law(space: np.ndarray) -> Law:
    """The form is MAM, with A = Δ′Δ and M = I − space·space′."""
    (n, k), changes = space.shape, np.diff(space, axis=0)
    within, bends = squares(changes), np.diff(changes, axis=0, prepend=0, append=0)
    traces = 2 * n - 2 - np.trace(within), 6 * n - 8 - 2 * np.vdot(bends, bends) + np.vdot(within, within)
    return exact.MatchedRatio(spectra.some_differences(n, 0, n - 1), n - k, *traces)


def _durbin_watson_law(params: Params) -> Law:
    from scipy import fft

    if "X" not in params:
        values, counts = _bounding_eigenvalues(params)
        return exact.DiagonalRatio(values, df=counts)
    design = params["X"]
    if len(design) > max(_LONG, _ROWS_A_REGRESSOR * design.shape[1]):
        return _long_durbin_watson_law(column_space(design))
    if not _prefers_low_rank(*design.shape):
        basis = _residuals_of(design)
        return exact.DiagonalRatio(np.linalg.eigvalsh(squares(np.diff(basis, axis=0))).clip(0), computed=True)
    space = column_space(design)
    if not space.size:
        return exact.DiagonalRatio(spectra.differences(len(design)))
    return exact.LowRankRatio(spectra.differences(len(design)), fft.dct(space, norm="ortho", axis=0), sign=0)


def _sargan_bhargava_law(params: Params) -> Law:
    if "X" not in params:
        # Each cosine of a walk has variance 1/λ.
        values, counts = _bounding_eigenvalues(params)
        return exact.DiagonalRatio(np.ones(1), 1 / values, counts)
    if len(params["X"]) > MOST_DENSE_ROWS:
        require_size(params["X"].shape[1], _MOST_REGRESSORS, "the number of columns of so long an X")
        return exact.WalkResidualRatio(column_space(params["X"]))
    basis = _residuals_of(params["X"])
    # The residuals of a walk, as a linear map of its shocks.
    residuals = basis @ basis[::-1].cumsum(axis=0)[::-1].T
    return exact.ratio_law(squares(np.diff(residuals, axis=0)), squares(residuals))


def _residuals_of(design: np.ndarray) -> np.ndarray:
    basis = residual_basis(design)
    if basis.shape[1] < 2:
        rank = len(design) - basis.shape[1]
        raise ValueError(f"X has {len(design)} rows and rank {rank}: it needs at least {rank + 2} rows")
    return basis


def _long_variance_ratio_law(n: int, q: int, scale: float) -> Law:
    require_size(n, MOST_CLOSED_FORM_ROWS)
    require_size(q, _MOST_HORIZON, "horizon")
    # The gain of a window has q waves, so these few frequencies give its first 16 powers their true means.
    half_angle = np.pi / 2 * (np.arange(8 * q + 64) + 0.5) / (8 * q + 64)
    gain = (np.sin(q * half_angle) / np.sin(half_angle)) ** 2
    # Net of the mean, the product of two windows is their overlap less q²/n.
    windows, apart, shared = n - q + 1, np.arange(1.0 - q, q), q * q / n
    overlaps, pairs = q - np.abs(apart), windows - np.abs(apart)
    square = pairs @ (overlaps * (overlaps - 2 * shared)) + (windows * shared) ** 2
    spectrum = spectra.Spectrum(gain, np.ones(len(gain)))
    return exact.MatchedRatio(spectrum, n - 1, scale * windows * (q - shared), scale**2 * square)


def _variance_ratio_law(params: Params) -> Law:
    from scipy import fft

    n, q = params["nobs"], params["horizon"]
    scale = (n - 1) / (q * (n - q + 1) * (1 - q / n))
    if n > max(_LONG, _ROWS_A_STEP * q):
        return _long_variance_ratio_law(n, q, scale)
    if not _prefers_low_rank(n, q - 1):
        levels = np.pad(residual_basis(np.ones((n, 1))).cumsum(axis=0), ((1, 0), (0, 0)))
        values = np.linalg.eigvalsh(squares(levels[q:] - levels[:-q]))
        # No window sees a cycle of period q that sums to zero; q − 2 of those have mean zero, or all q − 1.
        values[: q - 2 + (n % q == 0)] = 0
        return exact.DiagonalRatio(scale * values.clip(0), computed=True)
    # With the q − 1 windows that wrap round the ends the form would be circulant, and diagonal in the
    # Hartley basis. Leaving out its first vector removes the mean.
    time = np.arange(n)[:, None]
    wrapping = (time + np.arange(1, q)) % n < q
    transform = fft.fft(wrapping, axis=0, norm="ortho")[1:]
    half_angle = np.pi * np.arange(1, n) / n
    gain = (np.sin(q * half_angle) / np.sin(half_angle)) ** 2
    return exact.LowRankRatio(scale * gain, np.sqrt(scale) * (transform.real - transform.imag), sign=1)


_DESIGN = optional(
    Parameter(
        "X",
        "a matrix of finite numbers, one column a regressor",
        lambda value: frozen_copy(real_matrix(value, "X")),
        axes=2,
        beside_y=True,
    )
)
_BOUND = optional(choice("bound", ("lower", "upper")))
_HORIZON = integer("horizon", 2)


def _check_design_or_bound(params: Params) -> None:
    if params["X"] is not None:
        for key in "nobs", "regressors", "bound":
            if params.pop(key) is not None:
                raise ValueError(
                    f"{key} is not allowed beside X: give either X, or nobs, regressors and bound"
                )
        return
    del params["X"]
    if params["nobs"] is None:
        raise ValueError("this statistic has no limit: give either X, or nobs, regressors and bound")
    regressors = params["regressors"] = params["regressors"] or 0
    if regressors and not params["bound"]:
        raise ValueError(f"regressors={regressors} needs a bound: use bound='lower' or 'upper', or give X")
    require_nobs(params, regressors + 3, f"a constant and {regressors} regressors")


class _DurbinWatsonTest(Test):
    joint = any_regressors = True
    procedure = "bounds_test"

    def __init__(self) -> None:
        super().__init__(_durbin_watson, (optional(trend(*TREND_TERMS)), _DESIGN, _BOUND))

    def derive(self, data: np.ndarray, options: Params) -> Params:
        """The design is `X` as it stands, or the deterministic terms and the columns after y."""
        rows, design = len(data), options["X"]
        if design is None:
            design = np.column_stack(
                [Terms.of(options | {"trend": options["trend"] or "c"}).columns(rows), data[:, 1:]]
            )
        elif data.shape[1] > 1 or options["trend"] or options["bound"]:
            raise ValueError("X is the whole design: beside it give y alone, without x, trend or bound")
        elif len(design) != rows:
            raise ValueError(f"y has {rows} rows but X has {len(design)}: they must be equally long")
        if not options["bound"]:
            # A column of zeros stands for no regressors at all.
            return dict.fromkeys(["design", "X"], design if design.size else np.zeros((rows, 1)))
        if options["trend"] == "n":
            raise ValueError("the bounds hold only with a constant: use another trend, or leave out bound")
        return {"design": design, "nobs": rows, "regressors": design.shape[1] - 1}


class _SarganBhargavaTest(_DurbinWatsonTest, ColumnwiseTest):
    def autoregression(self, fit: Fit) -> Autoregression:
        return adf_autoregression(residuals_of(fit.data[:, 0], fit.settings["design"]), Terms(), 0)

    def cure(self, fit: Fit, needed: int) -> str:
        return WITH_LAGS_INSTEAD

    def null_model(self, fit: Fit) -> NullModel:
        """The errors are a walk, so the slopes are fitted to the differences."""
        y, design = fit.data[:, :1], in_unit_range(fit.settings["design"])
        errors = y - design @ np.linalg.lstsq(np.diff(design, axis=0), np.diff(y, axis=0))[0]
        return sieve_of_differences(errors, Terms(int(spans_a_constant(design))))

    def of_columns(self, fit: Fit, series: np.ndarray) -> np.ndarray:
        basis = column_space(fit.settings["design"])
        u = series - basis @ (basis.T @ series)
        return column_squares(np.diff(u, axis=0)) / column_squares(u)


class _VarianceRatioTest(ColumnwiseTest):
    def null_model(self, fit: Fit) -> NullModel:
        """Autocorrelation is what the test looks for, so the model has none."""
        return walks_without_dynamics(fit.data, Terms(1))

    def of_columns(self, fit: Fit, series: np.ndarray) -> np.ndarray:
        return _variance_ratios(series, fit.settings["horizon"])

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return rows_after_lags(data)


def _check_variance_ratio(params: Params) -> None:
    if params["nobs"] is None:
        raise ValueError(
            "variance-ratio tends to 1, so it has no limit law: give nobs, the number of differences"
        )
    require_nobs(params, params["horizon"] + 1, f"horizon={params['horizon']}")


def _ratio_of_residuals(
    name: str, about: About, tail: Tail, law: Callable[[Params], Law], coverage: str, test: Test
) -> Statistic:
    return Statistic(
        name,
        about,
        tail,
        (_DESIGN, NOBS, optional(integer("regressors", 0)), _BOUND),
        _check_design_or_bound,
        test,
        Exact(law, f"bounds for nobs up to {MOST_CLOSED_FORM_ROWS:,}; {coverage}"),
        has_limit=False,
    )


STATISTICS = (
    _ratio_of_residuals(
        "durbin-watson",
        About(
            "Durbin-Watson ratio", "the regression's errors are uncorrelated", ("Durbin and Watson (1950)",)
        ),
        "left",
        _durbin_watson_law,
        f"X with up to {MOST_DENSE_ROWS:,} rows, or with rows·columns² up to {MOST_LOW_RANK_WORK:,}; "
        f"above {_LONG:,} rows and {_ROWS_A_REGRESSOR} a column, {_MATCHED}",
        _DurbinWatsonTest(),
    ),
    _ratio_of_residuals(
        "sargan-bhargava",
        About(
            "Durbin-Watson ratio when the errors are a random walk",
            "the regression's errors are a random walk",
            ("Sargan and Bhargava (1983)",),
        ),
        "right",
        _sargan_bhargava_law,
        f"X with up to {MOST_DENSE_ROWS:,} rows; with more, and up to {_MOST_REGRESSORS} columns, "
        "the fast waves are approximated",
        _SarganBhargavaTest(),
    ),
    Statistic(
        "variance-ratio",
        About(
            "Lo-MacKinlay overlapping variance ratio",
            "the series is a random walk with drift",
            ("Lo and MacKinlay (1988)",),
        ),
        "both",
        (_HORIZON, NOBS),
        _check_variance_ratio,
        _VarianceRatioTest(_variance_ratio),
        Exact(
            _variance_ratio_law,
            f"nobs up to {MOST_DENSE_ROWS:,}, or up to {MOST_WEIGHTS:,} "
            f"with nobs·horizon² up to {MOST_LOW_RANK_WORK:,}; "
            f"above {_LONG:,} rows and {_ROWS_A_STEP} times the horizon, {_MATCHED}",
        ),
        has_limit=False,
    ),
)
