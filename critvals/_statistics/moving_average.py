"""Tests for a moving-average unit root beside other ARMA terms.

Each is Σ|numerator|²/|denominator|² for linear maps of z, the series after the tested filter. The maps
take one series or a matrix of them, which is how the exact laws get their matrices.
"""

import functools
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np

from critvals import exact
from critvals._laws.law import Law
from critvals._numerics.arma import Arma, lag_filter
from critvals._numerics.arma_fit import estimate_arma
from critvals._numerics.arrays import one_series
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.regression import column_space, detrended, residuals_of
from critvals._numerics.seasons import (
    harmonic_count,
    harmonic_sums,
    harmonic_waves,
    seasonal_sums,
    tested_filter,
    untested_waves,
)
from critvals._numerics.terms import Terms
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
from critvals._spec.short_run import ShortRun, more
from critvals._spec.statistic import TOO_OFTEN, About, Exact, OnData, Statistic
from critvals.exact.limits import DENSE_COVERAGE, MOST_DENSE_ROWS, require_size
from critvals.exact.matrices import squares

from .kpss import noise_around
from .nyblom import ADDED_WALK, WALK_PARAMETERS, settle_alternative
from .seasonal_stability import HARMONICS, check_harmonics

_AR, _MA = (
    Parameter(name, "a list of numbers", lambda value: tuple(map(real_number, listed(value))), (), axes=1)
    for name in ("ar", "ma")
)

# Whether the means of all seasons are removed, and not only the waves of the tested harmonics.
_DUMMIES = choice("dummies", (True, False), False)

# A limit has a series of weights for each frequency.
_MOST_SEASONS = 20_000

_Parts: TypeAlias = tuple[Iterable[np.ndarray], np.ndarray]


class _Model:
    def __init__(self, params: Params) -> None:
        require_size(params["nobs"], MOST_DENSE_ROWS)
        self.nobs, self.period, self.harmonics = params["nobs"], params["period"], params.get("harmonics")
        self.arma, self.filter = Arma(params["ar"], params["ma"]), tested_filter(self.period, self.harmonics)
        self.z_process = self.arma.filtered(self.filter)
        self.size, self.dummies = self.nobs - len(self.filter) + 1, params.get("dummies")

    @cached_property
    def z_covariance(self) -> np.ndarray:
        return self.z_process.covariance(self.size)

    def whiten(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A vector whose squares sum to z′Ωz⁻¹z, and Ωz⁻¹z. GLS removes any means that are left."""
        from scipy.linalg import solve_triangular

        root = _cholesky(self.z_covariance)
        white = solve_triangular(root, z, lower=True)
        if self.dummies:
            waves = untested_waves(self.size, self.period, self.harmonics or ())
            space = column_space(solve_triangular(root, waves, lower=True))
            white = white - space @ (space.T @ white)
        return white, solve_triangular(root.T, white)

    def means(self, rows: int) -> np.ndarray:
        """What the tested filter removes."""
        if self.harmonics:
            return harmonic_waves(rows, self.period, self.harmonics)
        return Terms(1, period=self.period).columns(rows)

    def partial_sum_parts(self, v: np.ndarray) -> _Parts:
        """The Nyblom-Mäkeläinen statistic of v at its own length, or with harmonics the Busetti-Harvey."""
        space = column_space(self.means(len(v)))
        u = v - space @ (space.T @ v)
        if self.harmonics:
            return harmonic_sums(u, self.period, self.harmonics), u * np.sqrt(len(v))
        return [seasonal_sums(u, self.period)], u * np.sqrt((len(v) - self.period) / self.period)

    def integrate(self, z: np.ndarray) -> np.ndarray:
        """Undo the seasonal difference, with `period` zeros in front."""
        return seasonal_sums(np.concatenate([np.zeros((self.period, *z.shape[1:])), z]), self.period)


def _cholesky(covariance: np.ndarray) -> np.ndarray:
    try:
        return np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        raise ValueError("the covariance of these ARMA terms is numerically singular at this nobs") from None


def _saikkonen_luukkonen(model: _Model, z: np.ndarray) -> _Parts:
    white, weighted = model.whiten(z)
    if not model.harmonics:
        return [_cholesky(model.arma.covariance(model.size)).T @ weighted], white * np.sqrt(
            model.size / model.period
        )
    # The transposed filter turns Ωz⁻¹z into Ωu⁻¹ times the GLS residuals. Their sums against each wave,
    # from each date to the end and in phase with that date, take the place of Ωz⁻¹z.
    padded = np.concatenate([weighted, np.zeros((model.nobs - model.size, *z.shape[1:]))])
    scores = lag_filter(model.filter[::-1], np.ones(1), padded)
    root = _cholesky(model.arma.covariance(model.nobs)).T

    def numerators() -> Iterable[np.ndarray]:
        for j in model.harmonics or ():
            turn = np.exp(2j * np.pi * j / model.period)
            sums = root @ lag_filter(np.ones(1), np.array([1, -turn]), scores[::-1])[::-1]
            yield from (
                [sums.real] if 2 * j == model.period else [np.sqrt(2) * sums.real, np.sqrt(2) * sums.imag]
            )

    return numerators(), white * np.sqrt(model.nobs)


def _gallego_mazas(model: _Model, z: np.ndarray) -> _Parts:
    # E(shock | z) = Cov(shock, z)·Ωz⁻¹z, and that covariance is z's own filter run backwards in time.
    _, weighted = model.whiten(z)
    return model.partial_sum_parts(
        lag_filter(model.z_process.theta, model.z_process.phi, weighted[::-1])[::-1]
    )


def _leybourne_mccabe(model: _Model, z: np.ndarray) -> _Parts:
    return model.partial_sum_parts(model.integrate(lag_filter(model.arma.phi, model.arma.theta, z)))


def _tanaka(model: _Model, z: np.ndarray) -> _Parts:
    numerators, denominator = model.partial_sum_parts(model.integrate(z))
    return numerators, denominator * np.sqrt(model.arma.gain(1) / model.arma.autocovariances(1)[0])


def _on_data(parts_of: Callable[[_Model, np.ndarray], _Parts], data: np.ndarray, params: Params) -> float:
    y, model = one_series(data), _Model(params)
    numerators, denominator = parts_of(
        model,
        np.convolve(residuals_of(y, Terms(1, period=model.period).columns(len(y))), model.filter, "valid"),
    )
    return float(sum(part @ part for part in numerators) / (denominator @ denominator))


def _finite(parts_of: Callable[[_Model, np.ndarray], _Parts], params: Params) -> Law:
    """Each statistic is a ratio of sums of squares of linear maps of z, the differenced series."""
    model = _Model(params)
    covariance = model.z_covariance + params["rho"] * model.arma.covariance(model.size)
    numerators, denominator = parts_of(model, _cholesky(covariance))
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
            raise ValueError("no limit is offered when ma repeats a tested unit root: give nobs")
        parts.append((scale * exact.brownian_weights("ct" if roots else "c", c), df))
    return exact.series_law(parts)


def _leybourne_mccabe_limit(params: Params) -> Law:
    if not Arma(params["ar"], params["ma"]).invertible:
        raise ValueError(
            "with a unit root in ma the start values never fade, and there is no such limit: give nobs"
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


def _with_estimates(data: np.ndarray, options: Params) -> Params:
    sample = {"nobs": len(data), "dummies": bool(options.get("harmonics"))}
    if not (options["ar_order"] or options["ma_order"]):
        return sample
    for key in "ar", "ma":
        if options[key] and options[f"{key}_order"]:
            raise ValueError(f"give either {key}, as known, or {key}_order, to estimate it, but not both")
    _check(options | {"nobs": len(data), "c": 0})
    require_size(len(data), MOST_DENSE_ROWS)
    return estimate_arma(data, options) | sample


def _autoregression(data: np.ndarray, settings: Params) -> Autoregression:
    """Of the shocks that the ARMA terms imply."""
    arma, terms = Arma(settings["ar"], settings["ma"]), Terms(1, period=settings["period"])
    if not arma.invertible:
        raise ValueError("a moving average with a unit root does not reveal its shocks")
    shocks = lag_filter(arma.phi, arma.theta, detrended(data, terms))
    return noise_around(shocks[len(settings["ar"]) :], terms)


def _cautions(data: np.ndarray, settings: Params) -> Iterator[str]:
    if settings["ar_order"] or settings["ma_order"]:
        yield f"the p-value treats the estimated ARMA terms as known, {TOO_OFTEN}"


def _entry(
    name: str,
    authors: str,
    reference: str,
    parts_of: Callable[[_Model, np.ndarray], _Parts],
    check: Callable[[Params], None] = _check,
    limit: Callable[[Params], Law] = _limit_of_exact_residuals,
    extra: tuple[Parameter, ...] = (),
) -> Statistic:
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
        (NOBS, *options, *WALK_PARAMETERS, *[_DUMMIES] * (HARMONICS in extra)),
        check,
        OnData(
            functools.partial(_on_data, parts_of),
            (*options, *orders),
            _with_estimates,
            short_run=ShortRun(_autoregression, more("ar_order", lambda settings: len(settings["ar"]))),
            cautions=_cautions,
        ),
        Exact(lambda params: _finite(parts_of, params) if params["nobs"] else limit(params), DENSE_COVERAGE),
        alternative=ADDED_WALK,
    )


STATISTICS = (
    _entry(
        "saikkonen-luukkonen",
        "Saikkonen-Luukkonen",
        "Saikkonen and Luukkonen (1993)",
        _saikkonen_luukkonen,
        extra=(HARMONICS,),
    ),
    _entry(
        "gallego-mazas",
        "Gallego-Mazas",
        "Mazas (2016)",
        _gallego_mazas,
        _check_gallego_mazas,
        extra=(HARMONICS,),
    ),
    _entry(
        "leybourne-mccabe",
        "Leybourne-McCabe",
        "Leybourne and McCabe (1994)",
        _leybourne_mccabe,
        limit=_leybourne_mccabe_limit,
    ),
    _entry("tanaka", "Tanaka's", "Tanaka (1990)", _tanaka, _check_tanaka, _tanaka_limit),
)
