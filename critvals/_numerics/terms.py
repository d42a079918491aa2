"""The deterministic terms of a regression."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .arrays import in_unit_range
from .designs import Lags, Piece, dense

# The powers of time in each trend.
TREND_TERMS = {"n": 0, "c": 1, "ct": 2, "ctt": 3}
# In a system: how many powers are unrestricted, and whether the next one is restricted to the levels.
RANK_TRENDS = {"n": (0, 0), "rc": (0, 1), "c": (1, 0), "crt": (1, 1), "ct": (2, 0)}
# A column adds nothing if the others leave less than this share of it. Kernels square that share.
_COLLINEAR = 1e-6


class Terms(NamedTuple):
    """A date is the first row of a new regime, counted from the start of the series."""

    powers: int = 0
    # 1 if the next power of time enters the long-run relation alone.
    restricted: int = 0
    # Above 1, there are dummies for so many seasons.
    period: int = 1
    # The dates of changes in level, and in slope.
    steps: tuple[int, ...] = ()
    ramps: tuple[int, ...] = ()
    # The user's own columns, with a row for each value of the series.
    fixed: np.ndarray | None = None
    # Rows that have a dummy of their own.
    impulses: tuple[int, ...] = ()
    # The dates at which the restricted term starts anew.
    regimes: tuple[int, ...] = ()

    @classmethod
    def of(cls, params: Mapping[str, Any]) -> "Terms":
        """Those that `trend`, `dummies` and `fixed` ask for; and beside a restricted term, `break_dates`."""
        powers = RANK_TRENDS.get(params["trend"]) or (TREND_TERMS[params["trend"]], 0)
        terms = cls(*powers, params["period"] if params.get("dummies") else 1, fixed=params.get("fixed"))
        if not (terms.restricted and (dates := params.get("break_dates"))):
            return terms
        # A regime's first rows reach back into the one before. A search allows for its longest lag.
        lags = params["max_lags" if isinstance(params["lags"], str) else "lags"]
        impulses = tuple(date + lag for date in dates for lag in range(lags + 1))
        return terms._replace(steps=dates * terms.powers, impulses=impulses, regimes=dates)

    @property
    def size(self) -> int:
        """The number of columns, a restricted one included."""
        own = 0 if self.fixed is None else self.fixed.shape[1]
        dated = len(self.steps) + len(self.ramps) + len(self.impulses) + len(self.regimes)
        return self.powers + self.restricted + self.period - 1 + dated + own

    def columns(self, rows: int, length: int | None = None) -> np.ndarray:
        """The unrestricted terms in the last `rows` rows of a series of `length` values, by default all."""
        return dense(self.design(rows, length), rows)

    def design(self, rows: int, length: int | None = None) -> list[Piece]:
        """The same as pieces: the powers of time, the seasonal dummies, and one for each other column."""
        start = (length or rows) - rows
        parts = [_powers_of_time(rows, self.powers), self._seasons(rows, start), *self._dated(rows, start)]
        if self.fixed is not None:
            parts += list(self.fixed[-rows:, self.kept(rows)].T)
        return parts

    def restricted_columns(self, rows: int, length: int | None = None) -> np.ndarray:
        """The restricted term, and then that term from each of the `regimes` on."""
        term = _powers_of_time(rows, self.powers + self.restricted)[:, self.powers :]
        time = np.arange((length or rows) - rows, length or rows)[:, None]
        return np.hstack([term, *(term * (time >= date) for date in self.regimes)])

    def kept(self, rows: int) -> np.ndarray:
        """For each fixed column, whether in the last `rows` rows it adds to the terms before it.

        A lag can cost the only row of an impulse, so each regression decides for itself.
        """
        assert self.fixed is not None
        length = len(self.fixed)
        powers, restricted = _powers_of_time(rows, self.powers), self.restricted_columns(rows, length)
        others = dense([powers, restricted, self._seasons(rows), *self._dated(rows, length - rows)], rows)
        basis, kept = np.linalg.qr(others).Q, np.zeros(self.fixed.shape[1], dtype=bool)
        for place, column in enumerate(in_unit_range(self.fixed[-rows:]).T):
            rest = column - basis @ (basis.T @ column)
            if (size := np.linalg.norm(rest)) > _COLLINEAR * np.linalg.norm(column):
                basis, kept[place] = np.column_stack([basis, rest / size]), True
        return kept

    def _dated(self, rows: int, start: int) -> list[Piece]:
        time = np.arange(start, start + rows)
        return [
            *(1.0 * (time >= date) for date in self.steps),
            *((time - date + 1.0).clip(0) for date in self.ramps),
            *(1.0 * (time == row) for row in self.impulses),
        ]

    def _seasons(self, rows: int, start: int = 0) -> Lags:
        """Centred dummies for all seasons but that of the series' first value: they are lags of its own."""
        time = np.arange(start - self.period, start + rows if self.period > 1 else start)
        return Lags((time % self.period == 0) - 1 / self.period, range(1, self.period))


LINEAR_TREND = Terms(2)


def _powers_of_time(rows: int, count: int) -> np.ndarray:
    """Time is centred on the rows."""
    return np.vander((np.arange(rows) - (rows - 1) / 2) / rows, count, increasing=True)
