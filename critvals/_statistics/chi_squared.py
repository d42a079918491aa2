"""Tests with a χ² limit: of causality, of restrictions on cointegrating vectors, and Kahn and Ogaki's."""

from collections.abc import Iterator

import numpy as np

from critvals import exact
from critvals._numerics.arrays import one_series, real_matrix, require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.reduced_rank import canonical_analysis, error_correction_form
from critvals._numerics.regression import bartlett_variance, f_ratio, lagged_columns, least_squares
from critvals._numerics.terms import RANK_TRENDS, TREND_TERMS, Terms
from critvals._spec.lag_rules import BANDWIDTH
from critvals._spec.parameters import LAGS, Parameter, Params, integer, optional, trend
from critvals._spec.short_run import ShortRun, more
from critvals._spec.statistic import TOO_OFTEN, About, Exact, OnData, Statistic, rows_after_lags

from .dickey_fuller import UNIT_ROOT
from .johansen import stochastic_trends
from .phillips_perron import WIDER_WINDOW, schwert_bandwidth
from .rank_cautions import MORE_LAGS

_DF = integer("df", 1, 1)
_VAR_LAGS = integer("lags", 1, 1)
_CONTROLS = integer("controls", 0, 0)
_TREND = trend(*TREND_TERMS)
_RESTRICTION = Parameter(
    "H", "a matrix of finite numbers, as in β = Hφ", lambda H: real_matrix(H, "H"), axes=2
)
_NO_CAUSALITY = "the causing series do not Granger-cause the first"

_ONLY_THE_LIMIT = f"the sample is short for the chi-squared limit, {TOO_OFTEN}"

_LIMIT = Exact(
    lambda params: exact.SumLaw(exact.WeightedSum(np.ones(1), params.get("df", 1))), "the limit, a χ² law"
)


def _wald(data: np.ndarray, params: Params, tested_lags: int, causing_lags: int, other_lags: int) -> float:
    """For the first lags of the causing columns, in the equation of the first column."""
    require_variation(data)
    nobs, stop = params["nobs"], data.shape[1] - params["controls"]
    if nobs < 1:
        raise ValueError(f"the sample of {len(data)} values is too short for its lags")
    causing, others = data[:, 1:stop], np.delete(data, range(1, stop), axis=1)
    kept = [
        Terms.of(params).columns(nobs, len(data)),
        lagged_columns(others, range(1, other_lags + 1), nobs),
        lagged_columns(causing, range(tested_lags + 1, causing_lags + 1), nobs),
    ]
    tested = lagged_columns(causing, range(1, tested_lags + 1), nobs)
    return tested.shape[1] * f_ratio(data[-nobs:, 0], np.column_stack(kept), tested)


def _toda_yamamoto(data: np.ndarray, params: Params) -> float:
    every = params["lags"] + params["order"]
    return _wald(data, params, params["lags"], every, every)


def _bauer_maynard(data: np.ndarray, params: Params) -> float:
    return _wald(data, params, params["causing_lags"], params["causing_lags"] + 1, params["lags"])


def _equation_of_y(data: np.ndarray, settings: Params) -> Autoregression:
    lags = settings["lags"] + settings.get("order", 0)
    terms = Terms.of(settings).columns(settings["nobs"], len(data))
    if "causing_lags" not in settings:
        return Autoregression(data[:, 0], terms, data, lags)
    causing = range(1, data.shape[1] - settings["controls"])
    tested = lagged_columns(data[:, causing], range(1, settings["causing_lags"] + 2), settings["nobs"])
    return Autoregression(
        data[:, 0], np.column_stack([terms, tested]), np.delete(data, causing, axis=1), lags
    )


_SHORT_RUN = ShortRun(_equation_of_y, more("lags"))


def _wald_cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    """On walks, the excess over 5% is about 2.5 times what the F law of the same regression implies."""
    from scipy.special import chdtri, fdtrc

    _, fixed, lagged, lags = _equation_of_y(data, settings)
    tested, spare = settings["df"], settings["nobs"] - fixed.shape[1] - lags * lagged.shape[1]
    if fdtrc(tested, spare, chdtri(tested, 0.05) / tested) > 0.0528:
        yield _ONLY_THE_LIMIT


def _restriction_cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    # Measured with a relation whose error has a root of 0.5: in fewer rows a 5% test rejects nearly 6%.
    if settings["nobs"] < 20 * data.shape[1] ** 2 * (4 + settings["lags"]):
        yield _ONLY_THE_LIMIT


def _johansen_restriction(data: np.ndarray, params: Params) -> float:
    changes, levels, nuisance = error_correction_form(data, Terms.of(params), params["lags"])
    # H has the restricted term last, and the levels have it first.
    restriction = np.roll(params["H"], levels.shape[1] - data.shape[1], axis=0)
    free, restricted = (
        np.log1p(-canonical_analysis(changes, span, nuisance).squared_correlations[: params["rank"]]).sum()
        for span in (levels, levels @ restriction)
    )
    return max(len(changes) * (restricted - free), 0.0)


def _kahn_ogaki(data: np.ndarray, params: Params) -> float:
    y = one_series(data)
    if params["lags"] >= params["nobs"]:
        raise ValueError(f"the sample of {len(y)} values is too short for lags={params['lags']}")
    y = y - y[0] * (params["trend"] == "c")
    changes, residuals = np.diff(y), least_squares(y[1:], y[:-1, None]).residuals
    # 2·(b − ½), with b the slope of y on Δy, telescopes to this.
    excess = (y[-1] ** 2 - y[0] ** 2) / (changes @ changes)
    return float(excess * bartlett_variance(residuals, 0) / bartlett_variance(residuals, params["lags"]))


def _start_cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    # The statistic falls by the first square over this sum, and the 5% value is only 0.004.
    if settings["trend"] == "n" and data[0, 0] ** 2 > 0.001 * np.sum(np.diff(data[:, 0]) ** 2):
        yield "the series does not start at zero, so with trend='n' the test rejects too often: try trend='c'"


def _causing(data: np.ndarray, options: Params) -> int:
    """The columns between y and the controls."""
    count = data.shape[1] - 1 - options["controls"]
    if count < 1:
        raise ValueError(
            f"this test needs y, a causing series and the {options['controls']} controls, in that order, "
            f"but the data have {data.shape[1]} columns"
        )
    return int(count)


def _toda_yamamoto_sample(data: np.ndarray, options: Params) -> Params:
    return {
        "nobs": len(data) - options["lags"] - options["order"],
        "df": options["lags"] * _causing(data, options),
    }


def _bauer_maynard_sample(data: np.ndarray, options: Params) -> Params:
    tested = options["causing_lags"] or options["lags"]
    nobs = len(data) - max(options["lags"], tested + 1)
    return {"nobs": nobs, "causing_lags": tested, "df": tested * _causing(data, options)}


def _restriction_sample(data: np.ndarray, options: Params) -> Params:
    (rows, columns), rank, variables = options["H"].shape, options["rank"], data.shape[1]
    needed = variables + Terms.of(options).restricted
    if rows != needed:
        extra = " and a last one for the restricted term" * (needed > variables)
        raise ValueError(f"H has {rows} rows, and needs {needed}: one for each variable{extra}")
    stochastic_trends(variables, rank)
    if not rank <= columns < rows or np.linalg.matrix_rank(options["H"]) < columns:
        raise ValueError(f"H needs from {rank} to {rows - 1} columns, all independent")
    return rows_after_lags(data, options) | {"df": rank * (rows - columns)}


STATISTICS = (
    Statistic(
        "toda-yamamoto",
        About("Toda and Yamamoto's lag-augmented Wald test", _NO_CAUSALITY, ("Toda and Yamamoto (1995)",)),
        "right",
        (_DF,),
        on_data=OnData(
            _toda_yamamoto,
            (_VAR_LAGS, integer("order", 0, 1), _CONTROLS, _TREND),
            _toda_yamamoto_sample,
            joint=True,
            directed=True,
            short_run=_SHORT_RUN,
            cautions=_wald_cautions,
        ),
        exact=_LIMIT,
    ),
    Statistic(
        "bauer-maynard",
        About("Bauer and Maynard's surplus-lag Wald test", _NO_CAUSALITY, ("Bauer and Maynard (2012)",)),
        "right",
        (_DF,),
        on_data=OnData(
            _bauer_maynard,
            (_VAR_LAGS, optional(integer("causing_lags", 1)), _CONTROLS, _TREND),
            _bauer_maynard_sample,
            joint=True,
            directed=True,
            short_run=_SHORT_RUN,
            cautions=_wald_cautions,
        ),
        exact=_LIMIT,
    ),
    Statistic(
        "johansen-restriction",
        About(
            "Johansen's likelihood ratio for restrictions on the cointegrating vectors",
            "every cointegrating vector is a combination of the columns of H",
            ("Johansen and Juselius (1990)",),
        ),
        "right",
        (_DF,),
        on_data=OnData(
            _johansen_restriction,
            (_RESTRICTION, integer("rank", 1, 1), trend(*RANK_TRENDS), LAGS),
            _restriction_sample,
            joint=True,
            unit_free=False,
            short_run=MORE_LAGS,
            cautions=_restriction_cautions,
        ),
        exact=_LIMIT,
    ),
    Statistic(
        "kahn-ogaki",
        About(
            "Kahn and Ogaki's χ² test for a unit root",
            f"{UNIT_ROOT} and no drift",
            ("Kahn and Ogaki (1990)",),
        ),
        "left",
        (),
        on_data=OnData(
            _kahn_ogaki,
            (trend("n", "c"), BANDWIDTH),
            lambda data, options: {"nobs": len(data) - 1},
            bandwidth=schwert_bandwidth,
            short_run=WIDER_WINDOW,
            cautions=_start_cautions,
        ),
        exact=_LIMIT,
    ),
)
