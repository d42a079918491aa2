"""Seasonal waves, filters and partial sums. Sums run down the first axis of a series or a matrix."""

from collections.abc import Iterator, Sequence

import numpy as np


def seasonal_sums(u: np.ndarray, period: int) -> np.ndarray:
    """Partial sums within each season."""
    sums = np.empty(u.shape)
    for season in range(period):
        sums[season::period] = u[season::period].cumsum(axis=0)
    return sums


def harmonic_count(period: int, harmonics: Sequence[int]) -> int:
    """A harmonic has a cosine and a sine, but at the frequencies 0 and π the sine vanishes."""
    return sum(1 if 2 * j % period == 0 else 2 for j in harmonics)


def harmonic_waves(rows: int, period: int, harmonics: Sequence[int]) -> np.ndarray:
    """The harmonics' cosines and sines as columns, scaled to a mean square of 1 over a cycle."""
    waves = []
    for j in harmonics:
        angle = 2 * np.pi * (j * np.arange(1, rows + 1) % period) / period
        waves += (
            [np.cos(angle)] if 2 * j == period else [np.sqrt(2) * np.cos(angle), np.sqrt(2) * np.sin(angle)]
        )
    return np.column_stack(waves)


def untested_waves(rows: int, period: int, harmonics: Sequence[int]) -> np.ndarray:
    """A constant and the waves of the other harmonics: the seasonal means that the tested filter leaves."""
    others = [j for j in range(1, period // 2 + 1) if j not in harmonics]
    return np.column_stack([np.ones(rows), *([harmonic_waves(rows, period, others)] if others else [])])


def harmonic_sums(u: np.ndarray, period: int, harmonics: Sequence[int]) -> Iterator[np.ndarray]:
    """Partial sums of u times each wave."""
    return ((u.T * wave).T.cumsum(axis=0) for wave in harmonic_waves(len(u), period, harmonics).T)


def tested_filter(period: int, harmonics: Sequence[int] | None) -> np.ndarray:
    """Coefficients of B⁰, B¹, …: the seasonal difference, or the factors of it that belong to `harmonics`."""
    if harmonics is None:
        return np.concatenate([[1.0], np.zeros(period - 1), [-1.0]])
    # Multiplying values on the unit circle keeps the precision that repeated convolution would lose.
    size = harmonic_count(period, harmonics) + 1
    b = np.exp(-2j * np.pi * np.arange(size) / size)
    factors = [
        1 + b if 2 * j == period else 1 - 2 * np.cos(2 * np.pi * j / period) * b + b * b for j in harmonics
    ]
    return np.fft.ifft(np.prod(factors, axis=0)).real
