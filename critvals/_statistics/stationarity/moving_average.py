"""Tests for a moving-average unit root beside other ARMA terms: their exact laws, and their entries."""

import functools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._notes import Note
from critvals._numerics.arma import Arma, lag_filter
from critvals._numerics.arma_fit import estimate_arma
from critvals._numerics.arrays import column_squares, one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.null_model import NullModel
from critvals._numerics.regression import detrended, residuals_of
from critvals._numerics.seasons import harmonic_count, tested_filter
from critvals._numerics.sieves import net_of
from critvals._numerics.terms import Terms
from critvals._spec.fit import Fit
from critvals._spec.parameters import (
    NOBS,
    PERIOD,
    Parameter,
    Params,
    choice,
    integer,
    listed,
    real_number,
    require_nobs,
)
from critvals._spec.statistic import TOO_OFTEN, About, Exact, Statistic
from critvals._spec.test import ColumnwiseTest
from critvals.exact.limits import DENSE_COVERAGE, MOST_DENSE_ROWS, require_size
from critvals.exact.matrices import squares

from .harmonics import HARMONICS, check_harmonics
from .kpss import noise_around
from .moving_average_forms import (
    LongModel,
    Model,
    Parts,
    cholesky,
    gallego_mazas,
    leybourne_mccabe,
    saikkonen_luukkonen,
    tam_reinsel,
    tanaka,
)
from .nyblom import ADDED_WALK, WALK_PARAMETERS, SeasonalMeansTest, at_any_length, settle_alternative

_AR, _MA = (
    Parameter(name, "a list of numbers", lambda value: tuple(map(real_number, listed(value))), (), axes=1)
    for name in ("ar", "ma")
)

# Whether the means of all seasons are removed, and not only the waves of the tested harmonics.
_DUMMIES = choice("dummies", (True, False), False)

# A limit has a series of weights for each frequency.
_MOST_SEASONS = 20_000
# On data, the seasonal means are a matrix with a column for each season.
_MOST_MEANS = 10**8
# The likelihood takes hundreds of passes over its values, and more would hardly change the test's size.
_MOST_FOR_ESTIMATES = 20_000


def _ratios(parts_of: Callable[[Model, np.ndarray], Parts], model: Model, y: np.ndarray) -> np.ndarray:
    """The statistic of a series, or of each column of a matrix."""
    numerators, denominator = parts_of(model, lag_filter(model.filter, np.ones(1), y)[-model.size :])
    return sum(map(column_squares, numerators)) / column_squares(denominator)


def _model(params: Params) -> Model:
    require_size(params["nobs"] * params["period"], _MOST_MEANS, "the number of values times the period")
    return (Model if params["nobs"] <= MOST_DENSE_ROWS else LongModel)(params)


def _plain_form(parts_of: Callable[[Model, np.ndarray], Parts], data: np.ndarray, params: Params) -> float:
    y, model = one_series(data), _model(params)
    return float(_ratios(parts_of, model, residuals_of(y, Terms(1, period=model.period).columns(len(y)))))


def _finite(parts_of: Callable[[Model, np.ndarray], Parts], params: Params) -> Law:
    """Each statistic is a ratio of sums of squares of linear maps of z, the differenced series."""
    require_size(params["nobs"], MOST_DENSE_ROWS)
    model = Model(params)
    covariance = model.z_covariance + params["rho"] * model.arma.covariance(model.size)
    numerators, denominator = parts_of(model, cholesky(covariance))
    return exact.ratio_law(functools.reduce(np.add, map(squares, numerators)), squares(denominator))


def _frequencies(params: Params) -> Iterable[tuple[complex, int, float, float]]:
    """For each tested frequency: its point on the unit circle, degrees of freedom, scale and local c."""
    period, harmonics = params["period"], params.get("harmonics")
    if not harmonics:
        require_size(period, _MOST_SEASONS, "period")
    slope = np.polynomial.polynomial.polyder(tested_filter(period, harmonics))
    for j in harmonics or range(period // 2 + 1):
        point = np.exp(2j * np.pi * j / period)
        # Near its root the tested filter is its slope times a first difference.
        c = params["c"] * (period / abs(np.polynomial.polynomial.polyval(point, slope)) if harmonics else 1)
        yield point, harmonic_count(period, [j]), 1 if harmonics else 1 / period, c


def _limit_of_exact_residuals(params: Params) -> Law:
    arma = Arma(params["ar"], params["ma"])
    parts = []
    for point, df, scale, c in _frequencies(params):
        # A unit root of the moving average at a tested frequency acts as a trend does.
        roots = arma.ma_roots_at(point)
        if roots > 1:
            raise ValueError(
                "no limit is offered when ma repeats a tested unit root: give nobs, or on data leave it out"
            )
        parts.append((scale * exact.brownian_weights("ct" if roots else "c", c), df))
    return exact.series_law(parts)


def _leybourne_mccabe_limit(params: Params) -> Law:
    if not Arma(params["ar"], params["ma"]).invertible:
        raise ValueError(
            "with a unit root in ma the start values never fade, and there is no such limit: "
            "give nobs, or on data leave it out"
        )
    return _limit_of_exact_residuals(params)


def _tanaka_limit(params: Params) -> Law:
    # The correction divides by the spectrum at frequency zero, while each seasonal frequency has its own.
    arma = Arma(params["ar"], params["ma"])
    return exact.series_law(
        [
            (scale * arma.gain(point) / arma.gain(1) * exact.brownian_weights("c", c), df)
            for point, df, scale, c in _frequencies(params)
        ]
    )


def _check(params: Params, cycles: int = 2) -> None:
    settle_alternative(params)
    if "harmonics" in params:
        check_harmonics(params)
        # Without harmonics the filter removes every mean, and in the limit they make no difference.
        if not (params.get("dummies") and params["harmonics"] and params["nobs"]):
            params.pop("dummies", None)
    arma = Arma(params["ar"], params["ma"])
    if not arma.stationary:
        raise ValueError(
            f"ar={params['ar']} is not allowed: use the coefficients of a stationary 1 − ar[0]·B − …"
        )
    if arma.explosive_inverse:
        raise ValueError(
            f"ma={params['ma']} is not allowed: no root of 1 + ma[0]·B + … may lie inside the unit circle"
        )
    require_nobs(params, cycles * params["period"] + 1, f"period={params['period']}")


def _check_gallego_mazas(params: Params) -> None:
    # It loses one cycle to the filter, and another to the means of its residuals.
    _check(params, cycles=3)


def _check_tanaka(params: Params) -> None:
    _check(params)
    if Arma(params["ar"], params["ma"]).ma_roots_at(1):
        raise ValueError(
            f"ma={params['ma']} has a unit root, where tanaka is undefined: use saikkonen-luukkonen"
        )


class _MovingAverageTest(SeasonalMeansTest, ColumnwiseTest):
    """The bootstrap has a sieve of its own. The ARMA terms only shape the statistic, and stay as found."""

    def __init__(self, parts_of: Callable[[Model, np.ndarray], Parts], *options: Parameter) -> None:
        super().__init__(functools.partial(_plain_form, parts_of), options)
        self.parts_of = parts_of

    def null_model(self, fit: Fit) -> NullModel:
        if not Arma(fit.settings["ar"], fit.settings["ma"]).invertible:
            raise ValueError("the bootstrap's autoregression cannot copy the unit root in ma")
        return super().null_model(fit)

    def of_columns(self, fit: Fit, series: np.ndarray) -> np.ndarray:
        model, u = _model(fit.settings), net_of(self.terms(fit.settings), series)
        if isinstance(model, LongModel):
            return np.array([_ratios(self.parts_of, model, one) for one in u.T])
        return _ratios(self.parts_of, model, u)

    def seconds_a_draw(self, fit: Fit) -> float:
        """Its maps are dense matrices, or else take one series at a time."""
        return super().seconds_a_draw(fit) * min(1 + fit.nobs / 100, 20)

    def derive(self, data: np.ndarray, options: Params) -> Params:
        sample = {"nobs": len(data), "dummies": bool(options.get("harmonics"))}
        if not (options["ar_order"] or options["ma_order"]):
            return sample
        _check(options | {"nobs": len(data), "c": 0})
        return estimate_arma(data[:_MOST_FOR_ESTIMATES], options) | sample

    def autoregression(self, fit: Fit) -> Autoregression | None:
        """It is that of the shocks which the ARMA terms imply. A unit root in them hides the shocks."""
        settings = fit.settings
        arma, terms = Arma(settings["ar"], settings["ma"]), Terms(1, period=settings["period"])
        if not arma.invertible:
            return None
        shocks = lag_filter(arma.phi, arma.theta, detrended(fit.data, terms))
        return noise_around(shocks[len(settings["ar"]) :], terms)

    def cure(self, fit: Fit, needed: int) -> str:
        return f"ar_order={needed + (fit.settings['ar_order'] or len(fit.settings['ar']))}"

    def cautions(self, fit: Fit, scheme: str | None) -> Iterator[Note]:
        if fit.settings["ar_order"] or fit.settings["ma_order"]:
            if not scheme:
                text = f"the p-value treats the estimated ARMA terms as known, {TOO_OFTEN}"
                yield Note("taken-as-known", text)
            if len(fit.data) > _MOST_FOR_ESTIMATES:
                yield Note(
                    "part-of-sample",
                    f"the ARMA terms were estimated from the first {_MOST_FOR_ESTIMATES:,} values",
                )


def _entry(
    name: str,
    authors: str,
    reference: str,
    parts_of: Callable[[Model, np.ndarray], Parts],
    check: Callable[[Params], None] = _check,
    limit: Callable[[Params], Law] = _limit_of_exact_residuals,
    extra: tuple[Parameter, ...] = (),
) -> Statistic:
    def law(params: Params) -> Law:
        return _finite(parts_of, params) if params["nobs"] else limit(params)

    options = (PERIOD, _AR, _MA, *extra)
    orders = (integer(f"{key}_order", 0, 0, estimates=key) for key in ("ar", "ma"))
    return Statistic(
        name,
        About(
            f"{authors} test for a moving-average unit root",
            "the series is an ARMA process around (seasonal) means",
            (reference,),
        ),
        "right",
        (NOBS, *options, *WALK_PARAMETERS, *([_DUMMIES] if HARMONICS in extra else [])),
        check,
        _MovingAverageTest(parts_of, *options, *orders),
        Exact(functools.partial(at_any_length, law), DENSE_COVERAGE),
        alternative=ADDED_WALK,
    )


STATISTICS = (
    _entry(
        "saikkonen-luukkonen",
        "Saikkonen-Luukkonen",
        "Saikkonen and Luukkonen (1993a)",
        saikkonen_luukkonen,
        extra=(HARMONICS,),
    ),
    _entry(
        "gallego-mazas",
        "Gallego-Mazas",
        "Mazas (2016)",
        gallego_mazas,
        _check_gallego_mazas,
        extra=(HARMONICS,),
    ),
    _entry("tam-reinsel", "Tam-Reinsel", "Tam and Reinsel (1997)", tam_reinsel, extra=(HARMONICS,)),
    _entry(
        "leybourne-mccabe",
        "Leybourne-McCabe",
        "Leybourne and McCabe (1994)",
        leybourne_mccabe,
        limit=_leybourne_mccabe_limit,
        extra=(HARMONICS,),
    ),
    _entry("tanaka", "Tanaka's", "Tanaka (1990)", tanaka, _check_tanaka, _tanaka_limit),
)
