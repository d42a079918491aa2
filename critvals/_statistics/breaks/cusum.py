"""Tests of a regression's stability from the cumulated sums of its residuals, or of their squares."""

from collections.abc import Callable, Iterator

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import TailShape
from critvals._numerics.partitions import Partitions, basis_of, require_full_rank
from critvals._numerics.recursive import recursive_residuals
from critvals._spec.parameters import Params, require_nobs
from critvals._spec.short_run import advice
from critvals._spec.statistic import (
    NO_STAND_IN,
    About,
    Course,
    Detailed,
    Limit,
    OnData,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
)

from .stability import (
    DESIGN_OR_LIMIT,
    STABLE,
    along_the_series,
    dated,
    design_of,
    found_residuals,
    in_words,
    lagged_y_note,
    limit_from,
    response_of,
    settle_design,
    stability_test,
    width_of,
)
from .wald import LONG_FOR_ONE_BREAK

_RECURSIVE = ("Brown, Durbin and Evans (1975)",)
# Excess kurtosis counts beyond so many of its standard errors, and beyond what moves a 5% test by a point.
_CLEAR, _HARMLESS_KURTOSIS = 2.5, 0.15
# The share of a step that a trend leaves hardly depends on the length.
_ROWS_FOR_A_TREND = 200


def _require_residuals(params: Params) -> None:
    require_nobs(params, width_of(params) + 3, in_words(params))


def _check_ols(params: Params) -> None:
    settle_design(params)
    _require_residuals(params)
    if "X" in params:
        require_full_rank(params["X"], [0], params["nobs"], "leave it out")
    if params.pop("df", None):
        # Beside a constant, stationary regressors leave the limit alone.
        params["trend"] = "c"


def _check_recursive(params: Params) -> None:
    """Any design's n − q recursive residuals are independent, like those of a constant in n − q + 1 rows."""
    rows = params["nobs"] if params["df"] else None
    params["nobs"] = None if rows else params["nobs"]
    settle_design(params)
    params["nobs"] = rows or params["nobs"]
    _require_residuals(params)
    width = width_of(params)
    if "X" in params:
        cure = "recursive residuals start from those rows, so start later, or use ols-cusum or sup-wald"
        require_full_rank(params["X"], [0], width, cure)
    for key in "df", "trend", "X":
        params.pop(key, None)
    params["nobs"] = params["nobs"] and params["nobs"] - width + 1


def _check_squares(params: Params) -> None:
    _check_recursive(params)
    if params["nobs"] is None:
        raise ValueError("cusum-squares tends to 0, so it has no limit law: give nobs")


def _best_date(fits: Partitions) -> list[int]:
    """That of least squares, if there is one: a sum of residuals peaks at a break in the mean alone."""
    squares = fits.split(0, fits.rows, fits.width + 1)
    return [fits.width + 1 + int(squares.argmin())] if np.isfinite(squares).any() else []


def _ols_cusum(data: np.ndarray, settings: Params) -> Detailed:
    fits = Partitions(response_of(data), settings["design"])
    path = fits.residuals.cumsum() * np.sqrt(1 - fits.width / fits.rows)
    return dated(np.abs(path).max(), _best_date(fits), path)


def _widening(settings: Params) -> np.ndarray:
    rows, width = settings["design"].shape
    return along_the_series(1 + 2 * np.arange(1, rows - width + 1) / (rows - width), width, rows)


def _recursive_cusum(data: np.ndarray, settings: Params) -> Detailed:
    fits = Partitions(response_of(data), settings["design"])
    w = recursive_residuals(fits.residuals, fits.basis)
    path = along_the_series(w.cumsum() / (w.std(ddof=1) * np.sqrt(len(w))), fits.width, fits.rows)
    return dated(np.nanmax(np.abs(path) / _widening(settings)), _best_date(fits), path)


def _cusum_squares(data: np.ndarray, settings: Params) -> Detailed:
    fits = Partitions(response_of(data), settings["design"])
    sums = np.square(recursive_residuals(fits.residuals, fits.basis)).cumsum()
    gaps = sums / sums[-1] - np.arange(1, len(sums) + 1) / len(sums)
    # The widest gap dates a change of variance.
    last = fits.width + int(np.abs(gaps).argmax())
    return dated(np.abs(gaps).max(), [last + 1], along_the_series(gaps, fits.width, fits.rows))


def _without_breaks(settings: Params) -> Params:
    return settings | {"breaks_after": ()}


def _tail_cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    yield from lagged_y_note(data, settings)
    residuals = found_residuals(data, _without_breaks(settings))
    # Each side of the date has its own variance, or a change of variance would pass for heavy tails.
    sides = [side for side in np.split(residuals, [settings["breaks_after"][0] + 1]) if side.any()]
    excess = np.concatenate([(side**2 / np.mean(side**2)) ** 2 for side in sides]).mean() - 3
    if not settings["scheme"] and excess > max(_CLEAR * np.sqrt(24 / len(data)), _HARMLESS_KURTOSIS):
        yield (
            "the residuals have heavy tails, with which the test rejects too often: try method='bootstrap'"
        )


def _test_of_sums(function: Callable[[np.ndarray, Params], Detailed], course: Course) -> OnData:
    """The law needs no design, but a bootstrap's residuals belong to theirs."""
    test = stability_test(function, course._replace(mirrored=True))
    assert test.bootstrap
    on_design = test.bootstrap._replace(
        kernel=lambda settings: {"X": settings["design"], "nobs": len(settings["design"])}
    )
    # The law's own nobs is not the sample's.
    return test._replace(
        bootstrap=on_design,
        law=lambda options, settings: test.law(options, settings) | {"nobs": settings["nobs"]},
    )


def _test_of_squares() -> OnData:
    """Its date is that of a change in variance, which leaves the coefficients whole."""
    test = _test_of_sums(_cusum_squares, Course("share of the squares, less that of the rows"))
    short_run, bootstrap = test.short_run, test.bootstrap
    assert short_run
    assert bootstrap
    return test._replace(
        # Random signs would keep every square.
        bootstrap=bootstrap._replace(schemes=("iid",)),
        cautions=_tail_cautions,
        short_run=short_run._replace(
            regression=lambda data, settings: short_run.regression(data, _without_breaks(settings)),
            cure=advice("lags of y among the regressors, or differences"),
        ),
        estimates=lambda data, settings, names: test.estimates(data, _without_breaks(settings), names),
    )


def _limit_with_a_constant() -> Limit:
    limit = limit_from(LONG_FOR_ONE_BREAK)

    def has_constant(settings: Params) -> bool:
        design = settings["design"]
        return bool(np.allclose(design @ np.linalg.lstsq(design, np.ones(len(design)))[0], 1))

    def params(settings: Params) -> Params:
        if not has_constant(settings):
            raise ValueError("without a constant, ols-cusum has no limit here: the law needs the very design")
        return limit.params(settings)

    return Limit(
        params,
        lambda settings: bool(settings["regressors"]) and limit.serves(settings) and has_constant(settings),
    )


def _bounded_shape(params: Params) -> TailShape:
    """A sum of residuals is bounded by what the design leaves of a step at its date."""
    basis = basis_of(design_of(params | {"nobs": _ROWS_FOR_A_TREND}))
    left = np.arange(1, len(basis) + 1) - np.square(basis.cumsum(axis=0)).sum(axis=1)
    return TailShape(2, -len(basis) / float(left.max()), basis.shape[1], guarded=True)


def _entry(
    name: str,
    about: About,
    check: Callable[[Params], None],
    test: OnData,
    shape: Callable[[Params], TailShape],
) -> Statistic:
    return Statistic(
        name,
        about,
        "right",
        DESIGN_OR_LIMIT,
        check,
        test,
        simulation=Simulation(compiled_kernel("cusum"), shape, LOG, long=NO_STAND_IN),
        tables=Tables("cusum"),
    )


STATISTICS = (
    _entry(
        "ols-cusum",
        About("CUSUM of a regression's residuals", STABLE, ("Ploberger and Krämer (1992)",)),
        _check_ols,
        stability_test(
            _ols_cusum, Course("sum of the residuals", mirrored=True), limit=_limit_with_a_constant()
        ),
        _bounded_shape,
    ),
    _entry(
        "recursive-cusum",
        About("CUSUM of a regression's recursive residuals", STABLE, _RECURSIVE),
        _check_recursive,
        _test_of_sums(_recursive_cusum, Course("sum of the recursive residuals", widening=_widening)),
        # At the last row it is a third of a t ratio.
        lambda params: TailShape(2, 9, 2, guarded=True),
    ),
    _entry(
        "cusum-squares",
        About(
            "CUSUM of the squares of a regression's recursive residuals",
            "the regression's coefficients and variance are stable",
            _RECURSIVE,
        ),
        _check_squares,
        _test_of_squares(),
        lambda params: TailShape(2, guarded=True),
    ),
)
