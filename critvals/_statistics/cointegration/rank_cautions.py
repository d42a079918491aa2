"""Where the data contradict what a rank test's p-value assumes: its lags, its drift, a long enough sample."""

from collections.abc import Iterator

import numpy as np

from critvals._notes import Note
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.error_correction import net_of_trend
from critvals._numerics.reduced_rank import (
    canonical_analysis,
    error_correction_designs,
    error_correction_form,
)
from critvals._numerics.regression import orthogonalise
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params

# A drift that is assumed should be significant at the first level; one that is not, at the second.
_SOME_DRIFT, _CLEAR_DRIFT = 0.01, 0.0005


def vector_autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    changes, levels, others = error_correction_designs(data, Terms.of(settings), 0, settings.get("exog", 0))
    lagged = np.diff(data, axis=0) if settings.get("exog") else changes
    return Autoregression(changes, [*levels, *others], lagged, settings["lags"])


def _drift_pvalue(data: np.ndarray, settings: Params, powers: int) -> float:
    """Johansen's likelihood ratio for restricting the last of so many powers of time to the relations.

    The slopes of the lags stay as estimated: left free, they would stand in for the very term in question.
    """
    from scipy.special import chdtrc

    own = net_of_trend(Terms.of(settings)._replace(powers=powers, restricted=0, regimes=()), settings["nobs"])
    changes, levels, nuisance = error_correction_form(data, own, settings["lags"], settings["exog"])
    rank, terms = settings["rank"], nuisance[:, :powers]
    relations = levels @ canonical_analysis(changes, levels, nuisance).vectors[:, :rank]
    q, r = orthogonalise(np.column_stack([nuisance, relations]))
    slopes = np.linalg.solve(r, q.T @ changes)[powers : nuisance.shape[1]]
    filtered = changes - nuisance[:, powers:] @ slopes
    within, without = (
        np.log1p(-canonical_analysis(filtered, *design).squared_correlations[rank:]).sum()
        for design in ((np.column_stack([terms[:, -1], levels]), terms[:, :-1]), (levels, terms))
    )
    # The lags bias the residual variance and the long-run multiplier alike.
    rows = settings["nobs"] * (1 - (nuisance.shape[1] + levels.shape[1]) / settings["nobs"]) ** 2
    return float(chdtrc(settings["dim"], max(rows * (without - within), 0)))


def rank_drift_notes(fit: Fit, scheme: str | None) -> Iterator[Note]:
    data, settings = fit.data, fit.settings
    case = settings["trend"]
    if case == "crt" and settings.get("break_dates"):
        # No case with breaks has more terms.
        return
    restricted, free, word = ("crt", "ct", "quadratic trend") if "t" in case else ("rc", "c", "drift")
    try:
        p = _drift_pvalue(data, settings, Terms.of({"trend": free}).size)
    except ValueError:
        # The sample is too short for the one more term.
        return
    if case != free or not settings["drift"]:
        if p < _CLEAR_DRIFT:
            cure = _with_drift(free, settings)
            yield Note("drift", f"the series show a {word}, which the p-value does not allow for: try {cure}")
    elif p > _SOME_DRIFT and not scheme:
        yield Note(
            "drift",
            f"the series show no clear {word}, but drift=True assumes one, and without it rejects too often: "
            f"try trend={restricted!r}, or drift=False",
        )


def _with_drift(free: str, settings: Params) -> str:
    if free == "c" and (settings["exog"] or settings.get("break_dates")):
        return "trend='crt'"
    return "their differences" if settings["exog"] else f"trend={free!r} with drift=True"


def rough_above_rank_0(fit: Fit, scheme: str | None) -> Iterator[Note]:
    """The law is that of `dim` walks alone, while the test also estimates the relations and their lags."""
    # Measured with relations whose errors have a root of 0.5: in fewer rows a 5% test rejects under 4%.
    enough = 30 * fit.settings["dim"] + 15 + 12 * fit.data.shape[1] * fit.lags
    if fit.settings["rank"] and fit.nobs < enough and not scheme:
        yield Note(
            "short-sample",
            "above rank 0 the law is an approximation, and in so short a sample it rejects too rarely",
        )
