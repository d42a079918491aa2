"""Johansen's likelihood ratios at a known rank: on the vectors, on their loadings, and on the trend.

Each has a χ² limit. The last two are differences of trace statistics, whose kernel gives their bootstrap.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from critvals._numerics.arrays import real_matrix
from critvals._numerics.error_correction import drifting_if_clear, model_at_rank
from critvals._numerics.estimates import Names
from critvals._numerics.null_model import NullModel
from critvals._numerics.reduced_rank import canonical_analysis, error_correction_form, likelihood_ratios
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._numerics.vectors import vectors_of
from critvals._spec.bootstrap import Bootstrap, Part
from critvals._spec.lag_rules import var_lags, var_search
from critvals._spec.parameters import Parameter, Params, integer, listed, trend, whole_number
from critvals._spec.statistic import About, OnData, Statistic, rows_after_lags
from critvals._statistics.chi_squared import CHI_SQUARED, DF, ONLY_THE_LIMIT

from .johansen import OWN_TERMS, TRACE, rank_estimates, stochastic_trends
from .rank_cautions import MORE_LAGS

_RESTRICTION = Parameter(
    "H", "a matrix of finite numbers, as in β = Hφ", lambda H: real_matrix(H, "H"), axes=2
)


def _some_columns(value: Any) -> tuple[int | str, ...]:
    columns = tuple(one if isinstance(one, str) else whole_number(one, 0) for one in listed(value))
    if not columns:
        raise ValueError
    return columns


_VARIABLES = Parameter(
    "variables", "the names of columns, or their positions from 0", _some_columns, axes=1, names_columns=True
)


def _system(settings: Params, variables: int, **changes: Any) -> Params:
    """The parameters of a trace test on all the series."""
    own = {
        key: settings[key]
        for key in ("trend", "nobs", "lags", "period", "dummies", "fixed")
        if key in settings
    }
    return own | {"dim": variables, "drift": False, "exog": 0} | changes


def _sample(data: np.ndarray, options: Params, df: int) -> Params:
    stochastic_trends(data.shape[1], options["rank"])
    rows = rows_after_lags(data, options)
    TRACE.parse(_system(options | rows, data.shape[1]))
    return rows | {"df": df, "series": data.shape[1]}


def _restriction(data: np.ndarray, params: Params) -> float:
    changes, levels, nuisance = error_correction_form(data, Terms.of(params), params["lags"])
    # H has the restricted term last, and the levels have it first.
    restriction = np.roll(params["H"], levels.shape[1] - data.shape[1], axis=0)
    free, restricted = (
        np.log1p(-canonical_analysis(changes, span, nuisance).squared_correlations[: params["rank"]]).sum()
        for span in (levels, levels @ restriction)
    )
    return max(params["nobs"] * (restricted - free), 0.0)


def _restriction_sample(data: np.ndarray, options: Params) -> Params:
    (rows, columns), rank, variables = options["H"].shape, options["rank"], data.shape[1]
    needed = variables + Terms.of(options).restricted
    if rows != needed:
        extra = " and a last one for the restricted term" * (needed > variables)
        raise ValueError(f"H has {rows} rows, and needs {needed}: one for each variable{extra}")
    sample = _sample(data, options, rank * (rows - columns))
    if not rank <= columns < rows or np.linalg.matrix_rank(options["H"]) < columns:
        raise ValueError(f"H needs from {rank} to {rows - 1} columns, all independent")
    return sample


def _restricted_vectors(data: np.ndarray, settings: Params, names: Names) -> Params:
    return vectors_of(data, Terms.of(settings), settings["lags"], settings["rank"], 0, names, settings["H"])


def _named_last(data: np.ndarray, settings: Params) -> np.ndarray:
    named = list(settings["variables"])
    return np.column_stack([np.delete(data, named, axis=1), data[:, named]])


def _exogeneity(data: np.ndarray, params: Params) -> float:
    """With zero loadings, the relations are estimated from the other equations, given these changes."""
    free, restricted = (
        likelihood_ratios(_named_last(data, params), Terms.of(params), params["lags"], exog)[
            : params["rank"]
        ].sum()
        for exog in (0, len(params["variables"]))
    )
    return max(free - restricted, 0.0)


def _exogeneity_sample(data: np.ndarray, options: Params) -> Params:
    count, rank = len(options["variables"]), options["rank"]
    sample = _sample(data, options, rank * count)
    if count > data.shape[1] - rank:
        raise ValueError(
            f"{count} of the {data.shape[1]} variables cannot be weakly exogenous at rank={rank}: "
            f"name {data.shape[1] - rank} at most, since each relation needs one that adjusts"
        )
    return sample


def _exogenous_model(data: np.ndarray, settings: Params) -> NullModel:
    terms = drifting_if_clear(data, Terms.of(settings), settings["lags"])
    return model_at_rank(
        _named_last(data, settings), terms, settings["lags"], settings["rank"], len(settings["variables"])
    )


def _exogeneity_parts(settings: Params) -> list[Part]:
    """The first roots are all of them less the last."""
    parts, series, rank = [], settings["series"], settings["rank"]
    for sign, exog in (1, 0), (-1, len(settings["variables"])):
        every_root = _system(settings, series - exog, exog=exog)
        parts += [Part(sign, TRACE, every_root)]
        parts += [Part(-sign, TRACE, every_root | {"rank": rank})] * (rank < series - exog)
    return parts


def _cases(settings: Params) -> tuple[str, str]:
    """The restricted one, and the one that frees its last term."""
    return ("crt", "ct") if "t" in settings["trend"] else ("rc", "c")


def _linear_trend(data: np.ndarray, params: Params) -> float:
    restricted, free = (
        likelihood_ratios(data, Terms.of(params | {"trend": case}), params["lags"])[params["rank"] :].sum()
        for case in _cases(params)
    )
    return max(restricted - free, 0.0)


def _trend_null(settings: Params) -> str:
    restricted, free = _cases(settings)
    kind = "quadratic" if free == "ct" else "linear"
    return f"the series have no {kind} trend: trend={restricted!r} suffices, against {free!r}"


_TREND_BOOTSTRAP = Bootstrap(
    lambda data, settings: model_at_rank(
        data, Terms.of(settings | {"trend": _cases(settings)[0]}), settings["lags"], settings["rank"]
    ),
    parts=lambda settings: [
        Part(sign, TRACE, _system(settings, settings["series"], trend=case, rank=settings["rank"]))
        for sign, case in zip((1, -1), _cases(settings), strict=True)
    ],
)


def _cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    # Measured with a relation whose error has a root of 0.5: in fewer rows a 5% test rejects nearly 6%.
    if settings["nobs"] < 20 * data.shape[1] ** 2 * (4 + settings["lags"]) and not settings.get("scheme"):
        yield ONLY_THE_LIMIT + ", or try method='bootstrap'" * ("H" not in settings)


def _test(
    function: Callable[[np.ndarray, Params], float],
    derive: Callable[[np.ndarray, Params], Params],
    *own: Parameter,
    least_rank: int = 1,
    trends: tuple[str, ...] = tuple(RANK_TRENDS),
) -> OnData:
    options = (*own, integer("rank", least_rank, 1), trend(*trends), *var_lags(), *OWN_TERMS)
    return OnData(
        function,
        options,
        derive,
        joint=True,
        short_run=MORE_LAGS,
        cautions=_cautions,
        estimates=rank_estimates,
    )


def _entry(suffix: str, summary: str, null: str, reference: str, test: OnData) -> Statistic:
    return Statistic(
        f"johansen-{suffix}",
        About(f"Johansen's likelihood ratio for {summary}", null, (reference,)),
        "right",
        (DF,),
        on_data=test,
        exact=CHI_SQUARED,
        lag_choice=var_search(MORE_LAGS.regression),
    )


STATISTICS = (
    _entry(
        "restriction",
        "restrictions on the cointegrating vectors",
        "every cointegrating vector is a combination of the columns of H",
        "Johansen and Juselius (1990)",
        _test(_restriction, _restriction_sample, _RESTRICTION)._replace(
            unit_free=False, estimates=_restricted_vectors
        ),
    ),
    _entry(
        "exogeneity",
        "weak exogeneity",
        "the named variables do not adjust to the cointegrating relations",
        "Johansen and Juselius (1990)",
        _test(_exogeneity, _exogeneity_sample, _VARIABLES)._replace(
            bootstrap=Bootstrap(_exogenous_model, parts=_exogeneity_parts)
        ),
    ),
    _entry(
        "trend",
        "a trend in the series",
        "the last deterministic term belongs to the cointegrating relations alone",
        "Johansen (1994)",
        _test(
            _linear_trend,
            lambda data, options: _sample(data, options, data.shape[1] - options["rank"]),
            least_rank=0,
            trends=("rc", "c", "crt", "ct"),
        )._replace(null=_trend_null, bootstrap=_TREND_BOOTSTRAP),
    ),
)
