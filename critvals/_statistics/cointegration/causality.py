"""Wald tests of Granger causality that keep their χ² limit when the series are integrated."""

from collections.abc import Iterator

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import require_variation
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.designs import Lags, condensed, width_of
from critvals._numerics.error_correction import drifting_if_clear, model_without_causality
from critvals._numerics.estimates import Names, named_lags, named_terms, regression_of
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import f_ratio
from critvals._numerics.stacks import chosen_lags, factor_of, lags_of
from critvals._numerics.terms import TREND_TERMS, Terms
from critvals._spec.fit import Fit, Search
from critvals._spec.lag_rules import var_lags, var_search
from critvals._spec.parameters import Parameter, Params, integer, optional, require_nobs, trend
from critvals._spec.statistic import About, Statistic
from critvals._spec.test import StackedTest
from critvals._statistics.chi_squared import CHI_SQUARED, DF, ONLY_THE_LIMIT


def _lags_in(settings: Params) -> tuple[int, int, int]:
    """The lags of the causing series that are tested, all their lags, and those of the other series."""
    if "causing_lags" in settings:
        return settings["causing_lags"], settings["causing_lags"] + 1, settings["lags"]
    every = settings["lags"] + settings["order"]
    return settings["lags"], every, every


def _wald(data: np.ndarray, params: Params) -> float:
    """The Wald statistic for the first lags of the causing columns, in the equation of the first column."""
    require_variation(data)
    tested_lags, causing_lags, other_lags = _lags_in(params)
    nobs, stop = params["nobs"], data.shape[1] - params["controls"]
    causing, others = data[:, 1:stop], np.delete(data, range(1, stop), axis=1)
    untested = (
        Terms.of(params).columns(nobs, len(data)),
        Lags(others, range(1, other_lags + 1)),
        Lags(causing, range(tested_lags + 1, causing_lags + 1)),
    )
    y, kept, tested = condensed(nobs, [data[:, 0]], untested, [Lags(causing, range(1, tested_lags + 1))])
    return tested.shape[1] * f_ratio(y[:, 0], kept, tested, nobs)


def _equation_of_y(data: np.ndarray, settings: Params) -> Autoregression:
    lags = settings["lags"] + settings.get("order", 0)
    terms = Terms.of(settings).columns(settings["nobs"], len(data))
    if "causing_lags" not in settings:
        return Autoregression(data[:, 0], [terms], data, lags)
    causing = range(1, data.shape[1] - settings["controls"])
    tested = Lags(data[:, causing], range(1, settings["causing_lags"] + 2))
    return Autoregression(data[:, 0], [terms, tested], np.delete(data, causing, axis=1), lags)


def _var_in_levels(data: np.ndarray, settings: Params) -> Autoregression:
    require_variation(data)
    return Autoregression(data, [Terms.of(settings).columns(len(data))], data, settings["lags"])


def _require_room(data: np.ndarray, options: Params) -> None:
    """Require rows for the test's regression, and for the whole VAR if a rule chooses its order."""
    count, causing = data.shape[1], _causing(data, options)
    tested = {"causing_lags": options["causing_lags"] or options["lags"]} if "causing_lags" in options else {}
    _, of_causing, of_others = _lags_in(options | tested)
    spare = 1 if options["max_lags"] is None else count
    columns = Terms.of(options).size + causing * of_causing + (count - causing) * of_others + spare
    reason = f"a VAR of {count} series with lags={options['lags']}"
    require_nobs({"nobs": len(data) - max(of_causing, of_others)}, columns, reason)


def _causing(data: np.ndarray, options: Params) -> int:
    """Count the columns between y and the controls."""
    count = data.shape[1] - 1 - options["controls"]
    if count < 1:
        raise ValueError(
            f"this test needs y, a causing series and the {options['controls']} controls, in that order, "
            f"but the data have {data.shape[1]} columns"
        )
    return int(count)


class _CausalityTest(StackedTest):
    """Toda and Yamamoto's test, or with the option `causing_lags` Bauer and Maynard's."""

    directed = True

    def derive(self, data: np.ndarray, options: Params) -> Params:
        _require_room(data, options)
        lags = options["lags"]
        if "causing_lags" not in options:
            return {"nobs": len(data) - lags - options["order"], "df": lags * _causing(data, options)}
        tested = options["causing_lags"] or lags
        nobs = len(data) - max(lags, tested + 1)
        return {"nobs": nobs, "causing_lags": tested, "df": tested * _causing(data, options)}

    def estimates(self, fit: Fit, names: Names) -> Params:
        data, settings = fit.observed, fit.settings
        _, of_causing, of_others = _lags_in(settings)
        causing = range(1, 1 + _causing(data, settings))
        longest = [of_causing if place in causing else of_others for place in range(data.shape[1])]
        columns = named_terms(Terms.of(settings), fit.nobs, len(data), names)
        for name, series, lags in zip(names.series, data.T, longest, strict=True):
            columns += named_lags(name, series, range(1, lags + 1))
        return regression_of(data[-fit.nobs :, 0], columns)

    def autoregression(self, fit: Fit) -> Autoregression:
        return _equation_of_y(fit.data, fit.settings)

    def cure(self, fit: Fit, needed: int) -> str:
        return f"lags={needed}"

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        """On walks, the excess over 5% is about 2.5 times what the F law of the same regression implies."""
        from scipy.special import chdtri, fdtrc

        _, fixed, lagged, lags = self.autoregression(fit)
        tested, spare = fit.settings["df"], fit.nobs - width_of(fixed) - lags * lagged.shape[1]
        if not scheme and fdtrc(tested, spare, chdtri(tested, 0.05) / tested) > 0.0528:
            yield ONLY_THE_LIMIT

    def null_model(self, fit: Fit) -> NullModel:
        lags, causing = fit.lags - 1, range(1, 1 + _causing(fit.data, fit.settings))
        terms = drifting_if_clear(fit.data, Terms.of(fit.settings), lags)
        return model_without_causality(fit.data, terms, lags, causing)

    def lags_of_stack(self, fit: Fit, series: np.ndarray, search: Search) -> np.ndarray:
        """A VAR in levels has one lag more than its differences."""
        return 1 + chosen_lags(series, Terms.of(fit.settings), search.rule, search.maximum - 1)

    def of_stack(self, fit: Fit, series: np.ndarray, settings: Params) -> np.ndarray:
        """A draw that tests other lags than the fit counts as the value with its χ² p-value in the fit."""
        from scipy.special import chdtrc, chdtri

        (_, of_causing, of_others), rows, df = _lags_in(settings), settings["nobs"], settings["df"]
        is_causing = np.isin(np.arange(series.shape[1]), range(1, 1 + _causing(fit.data, settings)))
        causing, terms = series[:, is_causing], Terms.of(settings).columns(rows, series.shape[2])
        others = lags_of(series[:, ~is_causing], range(1, of_others + 1))
        factor = factor_of(terms, [*others, *lags_of(causing, range(of_causing, 0, -1)), series[:, :1]])
        squares = np.square(factor[:, -1])
        spare = rows - terms.shape[1] - (squares.shape[1] - 1)
        values = spare * squares[:, -df - 1 : -1].sum(axis=1) / squares[:, -1]
        if df == fit.settings["df"]:
            return values
        return chdtri(fit.settings["df"], chdtrc(df, values).clip(1e-300))


def _entry(name: str, summary: str, reference: str, option: Parameter) -> Statistic:
    return Statistic(
        name,
        About(summary, "the causing series do not Granger-cause the first", (reference,)),
        "right",
        (DF,),
        test=_CausalityTest(
            _wald, (*var_lags(least=1), option, integer("controls", 0, 0), trend(*TREND_TERMS))
        ),
        exact=CHI_SQUARED,
        lag_choice=var_search(_var_in_levels, least=1),
    )


STATISTICS = (
    _entry(
        "toda-yamamoto",
        "Toda and Yamamoto's lag-augmented Wald test",
        "Toda and Yamamoto (1995)",
        integer("order", 0, 1),
    ),
    _entry(
        "bauer-maynard",
        "Bauer and Maynard's surplus-lag Wald test",
        "Bauer and Maynard (2012)",
        optional(integer("causing_lags", 1)),
    ),
)
