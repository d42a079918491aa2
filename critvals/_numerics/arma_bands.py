"""The covariance of a long stretch of an ARMA process, through a banded factor (Ansley, 1979)."""

import numpy as np

from .arma import Arma, lag_filter


class BandedRoot:
    """Ω = FF′, with F = φ(B)⁻¹·L. After φ(B) only a moving average is left, so L is banded."""

    def __init__(self, arma: Arma, rows: int) -> None:
        from scipy.linalg import cholesky_banded

        self.phi, bands = arma.phi, max(len(arma.phi) - 1, len(arma.theta))
        covariances = Arma((), arma.theta[1:].tolist()).autocovariances(bands)
        banded = np.repeat(covariances[:, None], rows, axis=1)
        # The filter starts from zeros, which shows in the first rows alone.
        corner = self._filtered(self._filtered(arma.covariance(2 * bands)).T)
        for band in range(bands):
            banded[band, :bands] = np.diagonal(corner, -band)[:bands]
        self.bands = cholesky_banded(banded, lower=True)

    def _filtered(self, x: np.ndarray) -> np.ndarray:
        return lag_filter(self.phi, np.array([1.0, 0]), x) if len(self.phi) > 1 else x

    def _solved(self, x: np.ndarray, transposed: bool) -> np.ndarray:
        from scipy.linalg.lapack import dtbtrs

        return dtbtrs(self.bands, x.reshape(len(x), -1), "L", "T" if transposed else "N")[0].reshape(x.shape)

    def solve(self, x: np.ndarray) -> np.ndarray:
        """F⁻¹x, which whitens the process."""
        return self._solved(self._filtered(x), transposed=False)

    def solve_transposed(self, x: np.ndarray) -> np.ndarray:
        """F′⁻¹x."""
        return self._filtered(self._solved(x, transposed=True)[::-1])[::-1]

    def transposed_times(self, x: np.ndarray) -> np.ndarray:
        """F′x for one series, whose squares sum to x′Ωx."""
        x, product = lag_filter(np.ones(1), self.phi, x[::-1])[::-1], np.zeros(len(x), x.dtype)
        for band, weights in enumerate(self.bands):
            product[: len(x) - band] += weights[: len(x) - band] * x[band:]
        return product
