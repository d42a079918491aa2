"""Tests with a χ² limit: of causality, and Kahn and Ogaki's."""

from collections.abc import Iterator

import numpy as np

from critvals._numerics.arrays import one_series, require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Lags, condensed, width_of
from critvals._numerics.estimates import Names, named_lags, named_terms, regression_of
from critvals._numerics.regression import bartlett_variance, f_ratio, least_squares
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.lag_rules import BANDWIDTH, var_lags, var_search
from critvals._spec.parameters import Params, integer, optional, require_nobs, trend
from critvals._spec.short_run import ShortRun, more
from critvals._spec.statistic import About, OnData, Statistic
from critvals._statistics.chi_squared import CHI_SQUARED, DF, ONLY_THE_LIMIT
from critvals._statistics.unit_roots.dickey_fuller import UNIT_ROOT
from critvals._statistics.unit_roots.phillips_perron import WIDER_WINDOW, schwert_bandwidth

_VAR_LAGS = var_lags(least=1)
_CONTROLS = integer("controls", 0, 0)
_TREND = trend(*TREND_TERMS)
_NO_CAUSALITY = "the causing series do not Granger-cause the first"


def _wald(data: np.ndarray, params: Params, tested_lags: int, causing_lags: int, other_lags: int) -> float:
    """For the first lags of the causing columns, in the equation of the first column."""
    require_variation(data)
    nobs, stop = params["nobs"], data.shape[1] - params["controls"]
    if nobs < 1:
        raise ValueError(f"the sample of {len(data)} values is too short for its lags")
    causing, others = data[:, 1:stop], np.delete(data, range(1, stop), axis=1)
    untested = (
        Terms.of(params).columns(nobs, len(data)),
        Lags(others, range(1, other_lags + 1)),
        Lags(causing, range(tested_lags + 1, causing_lags + 1)),
    )
    y, kept, tested = condensed(nobs, [data[:, 0]], untested, [Lags(causing, range(1, tested_lags + 1))])
    return tested.shape[1] * f_ratio(y[:, 0], kept, tested, nobs)


def _toda_yamamoto(data: np.ndarray, params: Params) -> float:
    every = params["lags"] + params["order"]
    return _wald(data, params, params["lags"], every, every)


def _bauer_maynard(data: np.ndarray, params: Params) -> float:
    return _wald(data, params, params["causing_lags"], params["causing_lags"] + 1, params["lags"])


def _equation_of_y(data: np.ndarray, settings: Params) -> Autoregression:
    lags = settings["lags"] + settings.get("order", 0)
    terms = Terms.of(settings).columns(settings["nobs"], len(data))
    if "causing_lags" not in settings:
        return Autoregression(data[:, 0], [terms], data, lags)
    causing = range(1, data.shape[1] - settings["controls"])
    tested = Lags(data[:, causing], range(1, settings["causing_lags"] + 2))
    return Autoregression(data[:, 0], [terms, tested], np.delete(data, causing, axis=1), lags)


_SHORT_RUN = ShortRun(_equation_of_y, more("lags"))


def _var_in_levels(data: np.ndarray, settings: Params) -> Autoregression:
    require_variation(data)
    return Autoregression(data, [Terms.of(settings).columns(len(data))], data, settings["lags"])


_VAR_ORDER = var_search(_var_in_levels, least=1)


def _estimates(data: np.ndarray, settings: Params, names: Names) -> Params:
    rows, longest = settings["nobs"], [settings["lags"] + settings.get("order", 0)] * data.shape[1]
    for causing in range(1, data.shape[1] - settings["controls"]) if "causing_lags" in settings else ():
        longest[causing] = settings["causing_lags"] + 1
    columns = named_terms(Terms.of(settings), rows, len(data), names)
    for name, series, lags in zip(names.series, data.T, longest, strict=True):
        columns += named_lags(name, series, range(1, lags + 1))
    return regression_of(data[-rows:, 0], columns)


def _require_room(data: np.ndarray, options: Params) -> None:
    """For the whole VAR, whose order a rule chooses."""
    if options["max_lags"] is None:
        return
    columns = Terms.of(options).size + data.shape[1] * (options["lags"] + options.get("order", 0) + 1)
    rows = {"nobs": len(data) - options["lags"] - options.get("order", 0)}
    require_nobs(rows, columns, f"a VAR of {data.shape[1]} series with lags={options['lags']}")


def _wald_cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    """On walks, the excess over 5% is about 2.5 times what the F law of the same regression implies."""
    from scipy.special import chdtri, fdtrc

    _, fixed, lagged, lags = _equation_of_y(data, settings)
    tested, spare = settings["df"], settings["nobs"] - width_of(fixed) - lags * lagged.shape[1]
    if fdtrc(tested, spare, chdtri(tested, 0.05) / tested) > 0.0528:
        yield ONLY_THE_LIMIT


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
    _require_room(data, options)
    return {
        "nobs": len(data) - options["lags"] - options["order"],
        "df": options["lags"] * _causing(data, options),
    }


def _bauer_maynard_sample(data: np.ndarray, options: Params) -> Params:
    _require_room(data, options)
    tested = options["causing_lags"] or options["lags"]
    nobs = len(data) - max(options["lags"], tested + 1)
    return {"nobs": nobs, "causing_lags": tested, "df": tested * _causing(data, options)}


STATISTICS = (
    Statistic(
        "toda-yamamoto",
        About("Toda and Yamamoto's lag-augmented Wald test", _NO_CAUSALITY, ("Toda and Yamamoto (1995)",)),
        "right",
        (DF,),
        on_data=OnData(
            _toda_yamamoto,
            (*_VAR_LAGS, integer("order", 0, 1), _CONTROLS, _TREND),
            _toda_yamamoto_sample,
            joint=True,
            directed=True,
            short_run=_SHORT_RUN,
            cautions=_wald_cautions,
            estimates=_estimates,
        ),
        exact=CHI_SQUARED,
        lag_choice=_VAR_ORDER,
    ),
    Statistic(
        "bauer-maynard",
        About("Bauer and Maynard's surplus-lag Wald test", _NO_CAUSALITY, ("Bauer and Maynard (2012)",)),
        "right",
        (DF,),
        on_data=OnData(
            _bauer_maynard,
            (*_VAR_LAGS, optional(integer("causing_lags", 1)), _CONTROLS, _TREND),
            _bauer_maynard_sample,
            joint=True,
            directed=True,
            short_run=_SHORT_RUN,
            cautions=_wald_cautions,
            estimates=_estimates,
        ),
        exact=CHI_SQUARED,
        lag_choice=_VAR_ORDER,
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
        exact=CHI_SQUARED,
    ),
)
