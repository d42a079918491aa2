"""Johansen's rank tests. Other families reuse his reduced-rank regression."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from critvals._laws.scales import LOG
from critvals._laws.shape import CHI_SQUARED_LIKE
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.regression import lagged_columns, orthogonalise, partial_out
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._spec.parameters import (
    LAGS,
    NOBS,
    Parameter,
    Params,
    choice,
    drop_lags_in_the_limit,
    integer,
    require_nobs,
    trend,
)
from critvals._spec.short_run import ShortRun, more
from critvals._spec.statistic import (
    FEWER_REPS,
    About,
    OnData,
    Simulation,
    Statistic,
    Tables,
    compiled_kernel,
    rows_after_lags,
)

RANK_NULL = "the system has dim stochastic trends: its rank is the number of variables less dim"

TRENDS = integer("dim", 1)
_RANK = integer("rank", 0, 0)
_EXOG = integer("exog", 0, 0)
_DRIFT = choice("drift", (True, False), True)
# A drift that is assumed should be significant at the first level; one that is not, at the second.
_SOME_DRIFT, _CLEAR_DRIFT = 0.01, 0.0005


class CanonicalAnalysis(NamedTuple):
    # Decreasing.
    squared_correlations: np.ndarray
    # The combinations of the levels that attain them, one a column.
    vectors: np.ndarray


def canonical_analysis(
    changes: np.ndarray, levels: np.ndarray, unrestricted: np.ndarray
) -> CanonicalAnalysis:
    residuals = partial_out(unrestricted, np.column_stack([levels, changes]))
    level_basis, triangle = orthogonalise(residuals[:, : levels.shape[1]])
    change_basis, _ = orthogonalise(residuals[:, levels.shape[1] :])
    directions, correlations, _ = np.linalg.svd(level_basis.T @ change_basis, full_matrices=False)
    return CanonicalAnalysis(correlations**2, np.linalg.solve(triangle, directions))


def error_correction_form(
    data: np.ndarray, terms: Terms, lags: int, exog: int = 0
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Δy, the levels after any restricted term, and the rest. The last `exog` columns are exogenous."""
    require_variation(data)
    nobs, endogenous = len(data) - lags - 1, data.shape[1] - exog
    if nobs < 1:
        raise ValueError(f"the sample of {len(data)} values is too short for lags={lags}")
    changes = np.diff(data, axis=0)
    free, restricted = terms.columns(nobs, len(data)), terms.restricted_columns(nobs)
    nuisance = np.column_stack(
        [free, lagged_columns(changes, range(1, lags + 1), nobs), changes[lags:, endogenous:]]
    )
    return changes[lags:, :endogenous], np.column_stack([restricted, data[lags:-1]]), nuisance


def likelihood_ratios(data: np.ndarray, terms: Terms, lags: int, exog: int = 0) -> np.ndarray:
    """−nobs·log(1 − λ) for each root, largest first."""
    analysis = canonical_analysis(*error_correction_form(data, terms, lags, exog))
    return -(len(data) - lags - 1) * np.log1p(-analysis.squared_correlations)


def vector_autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    changes, *fixed = error_correction_form(data, Terms.of(settings), 0, settings.get("exog", 0))
    return Autoregression(changes, np.column_stack(fixed), np.diff(data, axis=0), settings["lags"])


MORE_LAGS = ShortRun(vector_autoregression, more("lags"))


def _drift_pvalue(data: np.ndarray, settings: Params, powers: int) -> float:
    """Johansen's likelihood ratio for restricting the last of so many powers of time to the relations.

    The slopes of the lags stay as estimated: left free, they would stand in for the very term in question.
    """
    from scipy.special import chdtrc

    changes, levels, nuisance = error_correction_form(data, Terms(powers), settings["lags"], settings["exog"])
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
    rows = len(changes) * (1 - (nuisance.shape[1] + levels.shape[1]) / len(changes)) ** 2
    return float(chdtrc(settings["dim"], max(rows * (without - within), 0)))


def _drift_notes(data: np.ndarray, settings: Params) -> Iterator[str]:
    case = settings["trend"]
    restricted, free, word = ("crt", "ct", "quadratic trend") if "t" in case else ("rc", "c", "drift")
    try:
        p = _drift_pvalue(data, settings, Terms.of({"trend": free}).size)
    except ValueError:
        # The sample is too short for the one more term.
        return
    if case != free or not settings["drift"]:
        if p < _CLEAR_DRIFT:
            cure = _with_drift(free, settings)
            yield f"the series show a {word}, which the p-value does not allow for: try {cure}"
    elif p > _SOME_DRIFT:
        yield (
            f"the series show no clear {word}, but drift=True assumes one, and without it rejects too often: "
            f"try trend={restricted!r}, or drift=False"
        )


def _with_drift(free: str, settings: Params) -> str:
    if free == "c" and settings["exog"]:
        return "trend='crt'"
    return "their differences" if settings["exog"] else f"trend={free!r} with drift=True"


def rough_above_rank_0(data: np.ndarray, settings: Params) -> Iterator[str]:
    """The law is that of `dim` walks alone, while the test also estimates the relations and their lags."""
    # Measured with relations whose errors have a root of 0.5: in fewer rows a 5% test rejects under 4%.
    enough = 30 * settings["dim"] + 15 + 12 * data.shape[1] * settings["lags"]
    if settings["rank"] and settings["nobs"] < enough:
        yield "above rank 0 the law is an approximation, and in so short a sample it rejects too rarely"


def _cautions(data: np.ndarray, settings: Params) -> list[str]:
    return [*_drift_notes(data, settings), *rough_above_rank_0(data, settings)]


def stochastic_trends(variables: int, rank: int) -> int:
    if rank >= variables:
        raise ValueError(
            f"rank={rank} is not allowed for {variables} variables: use a rank below their number"
        )
    return variables - rank


def _check(params: Params) -> None:
    drop_lags_in_the_limit(params)
    if params["trend"] not in ("c", "ct"):
        params["drift"] = True
    elif params["exog"] and params["drift"]:
        raise ValueError(f"exog={params['exog']} with trend={params['trend']!r} needs drift=False")
    dim, exog, lags = params["dim"], params["exog"], params["lags"]
    columns = Terms.of(params).size + (dim + exog) * (lags + 1) + exog
    require_nobs(params, columns + dim, f"dim={dim}, trend={params['trend']!r}, lags={lags}, exog={exog}")


def _sample(data: np.ndarray, options: Params) -> Params:
    if options["exog"] >= data.shape[1]:
        raise ValueError(
            f"exog={options['exog']} is not allowed: it counts the last of the {data.shape[1]} columns"
        )
    return rows_after_lags(data, options) | {
        "dim": stochastic_trends(data.shape[1] - options["exog"], options["rank"])
    }


def rank_test(
    function: Callable[[np.ndarray, Params], float],
    options: tuple[Parameter, ...],
    derive: Callable[[np.ndarray, Params], Params],
) -> OnData:
    null = "the cointegrating rank is {rank}".format_map
    return OnData(function, (_RANK, *options), derive, joint=True, null=null, procedure="select_rank")


def _entry(suffix: str, summary: str, combine: Callable[[np.ndarray], float]) -> Statistic:
    """`combine` takes the likelihood ratios of the roots past the null rank."""

    def on_data(data: np.ndarray, params: Params) -> float:
        return combine(
            likelihood_ratios(data, Terms.of(params), params["lags"], params["exog"])[params["rank"] :]
        )

    return Statistic(
        f"johansen-{suffix}",
        About(f"Johansen's {summary} test", RANK_NULL, ("Johansen (1988)", "Johansen (1991)")),
        "right",
        (TRENDS, trend(*RANK_TRENDS), _DRIFT, _EXOG, NOBS, LAGS),
        _check,
        rank_test(on_data, (trend(*RANK_TRENDS), _DRIFT, _EXOG, LAGS), _sample)._replace(
            short_run=MORE_LAGS, cautions=_cautions
        ),
        simulation=Simulation(
            compiled_kernel("johansen"), lambda params: CHI_SQUARED_LIKE, LOG, default_reps=FEWER_REPS
        ),
        tables=Tables("johansen"),
    )


STATISTICS = (_entry("trace", "trace", np.sum), _entry("max", "largest-root", np.max))
