"""The law of a bootstrap: its draws themselves."""

import numpy as np

from .law import Law


class EmpiricalLaw(Law):
    """The observed statistic counts as one more draw, so a tail is (1 + draws in it)/(draws + 1)."""

    def __init__(self, draws: np.ndarray) -> None:
        # With an end beyond every draw, for the levels that so few draws cannot reach.
        self.ordered = np.concatenate([[-np.inf], draws, [np.inf]])
        self.ordered.sort()
        self.resolution = 1 / (len(draws) + 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EmpiricalLaw) and np.array_equal(self.ordered, other.ordered)

    def __hash__(self) -> int:
        return hash((len(self.ordered), self.ordered[1]))

    @property
    def draws(self) -> np.ndarray:
        return self.ordered[1:-1]

    def probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        count = len(self.draws)
        beyond = count - self.draws.searchsorted(x) if upper else self.draws.searchsorted(x, "right")
        return (1 + beyond) / (count + 1)

    def log_probability(self, x: np.ndarray, upper: bool) -> np.ndarray:
        return np.log(self.probability(x, upper))

    def quantile(self, p: np.ndarray, upper: bool) -> np.ndarray:
        """Return the last value whose tail is at most p. It lies just past a draw, whose tail holds it."""
        places = len(self.draws) + 1
        rank = np.rint(p * places).astype(int)
        rank -= rank / places > p
        return np.nextafter(self.ordered[places - rank if upper else rank], np.inf if upper else -np.inf)

    def density(self, x: np.ndarray) -> np.ndarray:
        """Return the share of the draws within a window, whose width is that of Freedman and Diaconis."""
        half = np.ptp(np.quantile(self.draws, [0.25, 0.75])) * self.resolution ** (1 / 3)
        return (self.probability(x + half, False) - self.probability(x - half, False)) / (2 * half)

    def quantile_error(self, p: np.ndarray, upper: bool) -> np.ndarray:
        """Return half the distance between the quantiles one standard error of p to either side."""
        ends = (np.clip(p + sign * self._error(p), self.resolution, 1 - self.resolution) for sign in (-1, 1))
        spread = np.abs(np.subtract(*(self.quantile(end, upper) for end in ends))) / 2
        return np.where(p < self.resolution, np.nan, spread)

    def probability_error(self, x: float, upper: bool) -> float:
        return float(self._error(self.probability(np.array(x), upper)))

    def _error(self, p: np.ndarray) -> np.ndarray:
        return np.sqrt(p * (1 - p) / len(self.draws))

    def extrapolated(self, x: np.ndarray) -> np.ndarray:
        return np.zeros(x.shape, dtype=bool)
