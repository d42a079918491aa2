"""The statistics for a moving-average unit root, as linear maps of z, the series after the tested filter.

Each is Σ|numerator|²/|denominator|². The maps take one series or a matrix of them, which is how the exact
laws get their matrices.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from critvals._numerics.arma import Arma, lag_filter
from critvals._numerics.arma_bands import BandedRoot
from critvals._numerics.regression import column_space, least_squares
from critvals._numerics.seasons import (
    harmonic_sums,
    harmonic_waves,
    seasonal_sums,
    tested_filter,
    untested_waves,
)
from critvals._numerics.terms import Terms
from critvals._spec.parameters import Params

Parts: TypeAlias = tuple[Iterable[np.ndarray], np.ndarray]

# Here the exact residuals still have three correct digits.
_LEAST_RECIPROCAL_CONDITION = 5e-16
_SINGULAR = "the covariance of these ARMA terms is numerically singular at this nobs"


class Model:
    def __init__(self, params: Params) -> None:
        self.nobs, self.period, self.harmonics = params["nobs"], params["period"], params.get("harmonics")
        self.arma, self.filter = Arma(params["ar"], params["ma"]), tested_filter(self.period, self.harmonics)
        self.z_process = self.arma.filtered(self.filter)
        self.size, self.dummies = self.nobs - len(self.filter) + 1, params.get("dummies")

    @cached_property
    def z_covariance(self) -> np.ndarray:
        return self.z_process.covariance(self.size)

    @cached_property
    def _z_root(self) -> np.ndarray:
        from scipy.linalg.lapack import dpocon

        root, size = cholesky(self.z_covariance), np.abs(self.z_covariance).sum(axis=0).max()
        if len(self.harmonics or ()) > 1 and dpocon(root, size, uplo="L")[0] < _LEAST_RECIPROCAL_CONDITION:
            raise ValueError(
                f"harmonics={self.harmonics} of period={self.period} lie so close together that the "
                "statistic would lose its digits: test fewer at a time"
            )
        return root

    def whiten(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A vector whose squares sum to z′Ωz⁻¹z, and Ωz⁻¹z. GLS removes any means that are left."""
        from scipy.linalg import solve_triangular

        root = self._z_root
        white = solve_triangular(root, z, lower=True)
        if self.dummies:
            waves = untested_waves(self.size, self.period, self.harmonics or ())
            space = column_space(solve_triangular(root, waves, lower=True))
            white = white - space @ (space.T @ white)
        return white, solve_triangular(root.T, white)

    def without_untested_waves(self, z: np.ndarray) -> np.ndarray:
        """Ωz·Ωz⁻¹z is z less their GLS fit."""
        return self.z_covariance @ self.whiten(z)[1]

    def arma_root(self, rows: int) -> Callable[[np.ndarray], np.ndarray]:
        """A map from v to a vector whose squares sum to v′Ωu·v."""
        return cholesky(self.arma.covariance(rows)).T.__matmul__

    def means(self, rows: int) -> np.ndarray:
        """What the tested filter removes."""
        if self.harmonics:
            return harmonic_waves(rows, self.period, self.harmonics)
        return Terms(1, period=self.period).columns(rows)

    def without_means(self, v: np.ndarray) -> np.ndarray:
        space = column_space(self.means(len(v)))
        return v - space @ (space.T @ v)

    def partial_sum_parts(self, v: np.ndarray) -> Parts:
        """The Nyblom-Mäkeläinen statistic of v at its own length, or with harmonics the Busetti-Harvey."""
        u = self.without_means(v)
        if self.harmonics:
            return harmonic_sums(u, self.period, self.harmonics), u * np.sqrt(len(v))
        return [seasonal_sums(u, self.period)], u * np.sqrt((len(v) - self.period) / self.period)

    def padded(self, z: np.ndarray) -> np.ndarray:
        """With a zero in front for each value that the tested filter loses."""
        return np.concatenate([np.zeros((self.nobs - self.size, *z.shape[1:])), z])

    def integrate(self, z: np.ndarray) -> np.ndarray:
        """Undo the tested filter, from zero start values."""
        if self.harmonics:
            return lag_filter(np.ones(1), self.filter, self.padded(z))
        return seasonal_sums(self.padded(z), self.period)

    def exact_residuals(self, z: np.ndarray) -> np.ndarray:
        """E(shock | z) at each of the nobs dates."""
        # That is Cov(shock, z)·Ωz⁻¹z, and the covariance is z's own filter run backwards in time.
        _, weighted = self.whiten(z)
        return lag_filter(self.z_process.theta, self.z_process.phi, self.padded(weighted)[::-1])[::-1]


class LongModel(Model):
    """The same maps of one series, without a matrix of nobs by nobs. It always removes every seasonal mean.

    Ωz is the worse conditioned the longer the series, so GLS is done in levels, with the ARMA terms alone.
    """

    def without_means(self, v: np.ndarray) -> np.ndarray:
        return least_squares(v, self.means(len(v))).residuals

    def _root(self, rows: int) -> BandedRoot:
        try:
            return BandedRoot(self.arma, rows)
        except np.linalg.LinAlgError:
            raise ValueError(_SINGULAR) from None

    def _in_levels(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The GLS residuals u on the seasonal means, the same whitened, and Ωu⁻¹u."""
        y, root = self.integrate(z), self._root(self.nobs)
        means = Terms(1, period=self.period).columns(self.nobs)
        fit = least_squares(root.solve(y), root.solve(means))
        return y - means @ fit.slopes, fit.residuals, root.solve_transposed(fit.residuals)

    def whiten(self, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        _, white, scores = self._in_levels(z)
        # The scores are Ωz⁻¹z after the transposed filter, which runs backwards in time.
        return white, lag_filter(np.ones(1), self.filter, scores[::-1])[: self.size][::-1]

    def without_untested_waves(self, z: np.ndarray) -> np.ndarray:
        return np.convolve(self._in_levels(z)[0], self.filter, "valid")

    def arma_root(self, rows: int) -> Callable[[np.ndarray], np.ndarray]:
        return self._root(rows).transposed_times


def cholesky(covariance: np.ndarray) -> np.ndarray:
    try:
        return np.linalg.cholesky(covariance)
    except np.linalg.LinAlgError:
        raise ValueError(_SINGULAR) from None


def saikkonen_luukkonen(model: Model, z: np.ndarray) -> Parts:
    white, weighted = model.whiten(z)
    if not model.harmonics:
        return [model.arma_root(model.size)(weighted)], white * np.sqrt(model.size / model.period)
    # The transposed filter turns Ωz⁻¹z into Ωu⁻¹ times the GLS residuals. Their sums against each wave,
    # from each date to the end and in phase with that date, take the place of Ωz⁻¹z.
    padded = np.concatenate([weighted, np.zeros((model.nobs - model.size, *z.shape[1:]))])
    scores = lag_filter(model.filter[::-1], np.ones(1), padded)
    root = model.arma_root(model.nobs)

    def numerators() -> Iterable[np.ndarray]:
        for j in model.harmonics or ():
            turn = np.exp(2j * np.pi * j / model.period)
            sums = root(lag_filter(np.ones(1), np.array([1, -turn]), scores[::-1])[::-1])
            yield from (
                [sums.real] if 2 * j == model.period else [np.sqrt(2) * sums.real, np.sqrt(2) * sums.imag]
            )

    return numerators(), white * np.sqrt(model.nobs)


def gallego_mazas(model: Model, z: np.ndarray) -> Parts:
    return model.partial_sum_parts(model.exact_residuals(z)[-model.size :])


def tam_reinsel(model: Model, z: np.ndarray) -> Parts:
    return model.partial_sum_parts(model.exact_residuals(z))


def leybourne_mccabe(model: Model, z: np.ndarray) -> Parts:
    if model.dummies:
        z = model.without_untested_waves(z)
    return model.partial_sum_parts(model.integrate(lag_filter(model.arma.phi, model.arma.theta, z)))


def tanaka(model: Model, z: np.ndarray) -> Parts:
    numerators, denominator = model.partial_sum_parts(model.integrate(z))
    return numerators, denominator * np.sqrt(model.arma.gain(1) / model.arma.autocovariances(1)[0])
