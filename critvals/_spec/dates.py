"""Dates of breaks as parameters: given as rows or fractions, or searched for between trimmed ends."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from .parameters import Parameter, Params, listed, real_number, whole_number

# A limit is extrapolated from samples with several rows to a regime.
_LEAST_SHARE = 0.001
# With so many rows for each break, and in each regime, rows and lags move a law as if it had no breaks.
_LONG, _ROWS_PER_LAG, _LONG_REGIME = 5000, 1000, 250


def known_dates(name: str) -> Parameter:
    def convert(value: Any) -> tuple[int, ...]:
        rows = sorted(whole_number(row, 1) for row in listed(value))
        if len(set(rows)) < len(rows):
            raise ValueError
        return tuple(rows)

    allowed = "distinct row numbers, counted from 0: each is the first row of a new regime"
    return Parameter(name, allowed, convert, (), axes=1, row_numbers=True)


def with_labels(dates: Parameter) -> Parameter:
    """On data a date may also be a label, which stays text until it meets them."""

    def convert(value: Any) -> tuple[Any, ...]:
        items = [
            str(item) if isinstance(item, np.datetime64) or hasattr(item, "year") else item
            for item in listed(value)
        ]
        labels = [item for item in items if isinstance(item, str)]
        return (*dates.convert([item for item in items if not isinstance(item, str)]), *labels)

    return replace(dates, allowed=f"{dates.allowed}; or the labels of those rows", convert=convert)


def _fractions(value: Any) -> tuple[float, ...]:
    fractions = sorted(map(real_number, listed(value)))
    if not (np.diff([0, *fractions, 1]) > 0).all():
        raise ValueError
    return tuple(fractions)


BREAK_DATES = known_dates("break_dates")
BREAKS = Parameter("breaks", "distinct fractions between 0 and 1", _fractions, (), axes=1)


def trim(default: float) -> Parameter:
    def convert(value: Any) -> float:
        if not 0 <= real_number(value) <= 0.5:
            raise ValueError
        return float(value)

    return Parameter("trim", "a share from 0 to 0.5, as more leaves no date to search", convert, default)


def as_fraction(share: float) -> Fraction:
    """The ratio that was meant: in floating point, 0.29 · 100 is below 29."""
    return Fraction(share).limit_denominator(10**9)


def shortest_regime(share: float, nobs: int, least: int = 2) -> int:
    return max(least, int(as_fraction(share) * nobs))


def size_without_rounding(least: int, *shares: float) -> int:
    """From `least` to twice that, the size of which these shares are nearest to whole numbers of rows."""
    exact = list(map(as_fraction, shares))
    return min(range(least, 2 * least), key=lambda size: sum(share * size % 1 for share in exact))


def settle_known_breaks(params: Params, length: int | None) -> None:
    """A series of `length` values keeps `break_dates` alone, and the limit keeps `breaks`."""
    rows, shares = params.pop("break_dates", ()), params.pop("breaks", ())
    if length is None:
        if rows:
            raise ValueError(f"break_dates={rows} needs nobs: the limit takes breaks, as fractions")
        if np.diff([0, *shares, 1]).min() < _LEAST_SHARE:
            raise ValueError(f"breaks={shares} leave a regime under {_LEAST_SHARE} of the sample")
        params |= {"breaks": shares} if shares else {}
        return
    nearest = tuple(round(share * length) for share in shares)
    if nearest and rows not in ((), nearest):
        raise ValueError(f"breaks={shares} are not break_dates={rows}: give one")
    params |= {"break_dates": rows or nearest} if rows or nearest else {}
    require_within(rows, length)


def shares_of_rows(params: Params) -> tuple[float, ...]:
    """`break_dates` as `breaks`, for a regression that loses a row to the difference and one to each lag."""
    return tuple((date - _lost_rows(params)) / params["nobs"] for date in params["break_dates"])


def _lost_rows(params: Params) -> int:
    return 1 + int(params["max_lags" if isinstance(params["lags"], str) else "lags"])


def has_long_regimes(params: Params) -> bool:
    nobs, shares = params["nobs"], np.diff([0, *shares_of_rows(params), 1])
    each = max(_LONG, _ROWS_PER_LAG * _lost_rows(params))
    return bool(nobs >= each * len(shares[1:]) and shares.min() >= max(_LONG_REGIME / nobs, _LEAST_SHARE))


def require_within(rows: tuple[int, ...], length: int) -> None:
    if rows and rows[-1] >= length:
        raise ValueError(
            f"break_dates={rows} is out of range: the series has {length} values, and a date is the number "
            "of a row, counted from 0"
        )


def cubic_between(
    places: Sequence[float], own: float, scale: Callable[[Any], Any] = lambda x: x
) -> list[tuple[float, float]]:
    """The four places nearest to `own`, each after its weight in a cubic on this scale."""
    nearest = np.array(places)[np.clip(np.searchsorted(places, own) - 2, 0, len(places) - 4) :][:4]
    weights = np.linalg.inv(np.vander(scale(nearest) - scale(own)))[-1]
    return list(zip(weights.tolist(), nearest.tolist(), strict=True))
