"""Johansen's likelihood ratios at a known rank: on the vectors, on their loadings, and on the trend.

Each has a χ² limit. The last two are differences of trace statistics, whose kernel gives their bootstrap.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import real_matrix
from critvals._numerics.error_correction import drifting_if_clear, model_at_rank
from critvals._numerics.null_model import NullModel
from critvals._numerics.reduced_rank import canonical_analysis, error_correction_form, likelihood_ratios
from critvals._numerics.terms import RANK_TRENDS, Terms
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import var_lags, var_search
from critvals._spec.parameters import Parameter, Params, integer, listed, trend, whole_number
from critvals._spec.statistic import About, Part, Statistic
from critvals._spec.test import Test, rows_after_lags
from critvals._statistics.chi_squared import CHI_SQUARED, DF, ONLY_THE_LIMIT

from .johansen import OWN_TERMS, TRACE, SystemTest, stochastic_trends
from .rank_cautions import vector_autoregression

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
    rows = rows_after_lags(data, options["lags"])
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


def _cases(settings: Params) -> tuple[str, str]:
    """The restricted trend, and the trend that frees its last term."""
    return ("crt", "ct") if "t" in settings["trend"] else ("rc", "c")


def _linear_trend(data: np.ndarray, params: Params) -> float:
    restricted, free = (
        likelihood_ratios(data, Terms.of(params | {"trend": case}), params["lags"])[params["rank"] :].sum()
        for case in _cases(params)
    )
    return max(restricted - free, 0.0)


class _KnownRankTest(SystemTest):
    def __init__(self, plain_form: Callable[[np.ndarray, Params], float], *own: Parameter) -> None:
        super().__init__(plain_form, (*own, *var_lags(), *OWN_TERMS))

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        # Measured with a relation whose error has a root of 0.5: in fewer rows a 5% test rejects nearly 6%.
        if fit.nobs < 20 * fit.data.shape[1] ** 2 * (4 + fit.lags) and not scheme:
            with_cure = Note(ONLY_THE_LIMIT.code, f"{ONLY_THE_LIMIT}, or try method='bootstrap'")
            yield with_cure if self.has_bootstrap else ONLY_THE_LIMIT


class _RestrictionTest(_KnownRankTest):
    unit_free = False

    def derive(self, data: np.ndarray, options: Params) -> Params:
        (rows, columns), rank, variables = options["H"].shape, options["rank"], data.shape[1]
        needed = variables + Terms.of(options).restricted
        if rows != needed:
            extra = " and a last one for the restricted term" if needed > variables else ""
            raise ValueError(f"H has {rows} rows, and needs {needed}: one for each variable{extra}")
        sample = _sample(data, options, rank * (rows - columns))
        if not rank <= columns < rows or np.linalg.matrix_rank(options["H"]) < columns:
            raise ValueError(f"H needs from {rank} to {rows - 1} columns, all independent")
        return sample


class _ExogeneityTest(_KnownRankTest):
    def derive(self, data: np.ndarray, options: Params) -> Params:
        count, rank = len(options["variables"]), options["rank"]
        sample = _sample(data, options, rank * count)
        if count > data.shape[1] - rank:
            raise ValueError(
                f"{count} of the {data.shape[1]} variables cannot be weakly exogenous at rank={rank}: "
                f"name {data.shape[1] - rank} at most, since each relation needs one that adjusts"
            )
        return sample

    def null_model(self, fit: Fit) -> NullModel:
        settings = fit.settings
        terms = drifting_if_clear(fit.data, Terms.of(settings), fit.lags)
        return model_at_rank(
            _named_last(fit.data, settings), terms, fit.lags, settings["rank"], len(settings["variables"])
        )

    def data_from(self, fit: Fit, steps: np.ndarray) -> np.ndarray:
        """The model has the named series last, so they go back to their places."""
        (order,) = _named_last(np.arange(steps.shape[1])[None], fit.settings)
        return steps.cumsum(axis=0)[:, order.argsort()]

    def kernels(self, fit: Fit) -> list[Part]:
        """The first roots are all of them less the last."""
        parts, series, rank = [], fit.settings["series"], fit.settings["rank"]
        for sign, exog in (1, 0), (-1, len(fit.settings["variables"])):
            every_root = _system(fit.settings, series - exog, exog=exog)
            parts.append(Part(sign, TRACE, every_root))
            if rank < series - exog:
                parts.append(Part(-sign, TRACE, every_root | {"rank": rank}))
        return parts


class _TrendTest(_KnownRankTest):
    def null_in_words(self, settings: Params) -> str:
        restricted, free = _cases(settings)
        kind = "quadratic" if free == "ct" else "linear"
        return f"the series have no {kind} trend: trend={restricted!r} suffices, against {free!r}"

    def derive(self, data: np.ndarray, options: Params) -> Params:
        return _sample(data, options, data.shape[1] - options["rank"])

    def null_model(self, fit: Fit) -> NullModel:
        terms = Terms.of(fit.settings | {"trend": _cases(fit.settings)[0]})
        return model_at_rank(fit.data, terms, fit.lags, fit.settings["rank"])

    def kernels(self, fit: Fit) -> list[Part]:
        settings = fit.settings
        return [
            Part(sign, TRACE, _system(settings, settings["series"], trend=case, rank=settings["rank"]))
            for sign, case in zip((1, -1), _cases(settings), strict=True)
        ]


def _entry(suffix: str, summary: str, null: str, reference: str, test: Test) -> Statistic:
    return Statistic(
        f"johansen-{suffix}",
        About(f"Johansen's likelihood ratio for {summary}", null, (reference,)),
        "right",
        (DF,),
        test=test,
        exact=CHI_SQUARED,
        lag_choice=var_search(vector_autoregression),
    )


STATISTICS = (
    _entry(
        "restriction",
        "restrictions on the cointegrating vectors",
        "every cointegrating vector is a combination of the columns of H",
        "Johansen and Juselius (1990)",
        _RestrictionTest(_restriction, _RESTRICTION, integer("rank", 1, 1), trend(*RANK_TRENDS)),
    ),
    _entry(
        "exogeneity",
        "weak exogeneity",
        "the named variables do not adjust to the cointegrating relations",
        "Johansen and Juselius (1990)",
        _ExogeneityTest(_exogeneity, _VARIABLES, integer("rank", 1, 1), trend(*RANK_TRENDS)),
    ),
    _entry(
        "trend",
        "a trend in the series",
        "the last deterministic term belongs to the cointegrating relations alone",
        "Johansen (1994)",
        _TrendTest(_linear_trend, integer("rank", 0, 1), trend("rc", "c", "crt", "ct")),
    ),
)
