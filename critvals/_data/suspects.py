"""Numbers that may not be data: codes for a missing value, zeros that fill cells, and a change of scale.

None is suspect for its size alone. It must be just such a number, and also out of step with the values
around it. So a crash, a hyperinflation and a rate at zero pass.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from critvals._display.text import some_of

MissingValues: TypeAlias = float | str | Sequence[float | str] | None

_NINES = [10**digits - 1 + tail for digits in range(2, 10) for tail in (0, 0.9, 0.99, 0.999)]
_OTHER_CODES = [-77, -88, -98, -777, -888, -998, -7777, -8888, -9998, -32768, 1e20, 9.96921e36]
# These are ordinary numbers too, unless the series keeps far above them.
_SMALL_CODES = [0, -1, -9, -9.9, -9.99]
# These are so widely used that, far below a series, they leave no doubt.
_STAND_INS = [-99.99, -999, -999.9, -999.99, -9999, -99999]
# Codes are compared in single precision, which many files have passed through.
_CODES = {
    np.float32(code): code
    for code in reversed([*_NINES, *(-code for code in _NINES), *_OTHER_CODES, *_SMALL_CODES])
}
# So many values on each side show how a series moves.
_NEAR = 10
_SCALES = {2: "hundred", 3: "thousand", 6: "million", 9: "billion"}


def spelled_option(name: str, value: Any = None, in_python: bool = False) -> str:
    """Write an option as the user would type it. A name in `value` comes with its quotes."""
    if not in_python:
        return f"--{name}" if value is None else f"--{name} {value}"
    is_word = isinstance(value, str) and value[0] not in "'\"-0123456789"
    spelled = "" if value is None else repr(value) if is_word else value
    return f"{'columns' if name == 'column' else name}={spelled}"


class Missing(NamedTuple):
    """What the user says stands for a missing value."""

    codes: tuple[float, ...] = ()
    words: tuple[str, ...] = ()
    # Whether all other numbers are to be taken as they stand.
    settled: bool = False

    @classmethod
    def of(cls, given: Any) -> "Missing":
        """Parse a number, a word, "none", or a list of those."""
        codes, words = [], []
        for item in [] if given is None else np.ravel(np.array(given, object)):
            if isinstance(item, bool) or not isinstance(item, str | int | float | np.number):
                raise ValueError(f"missing={given!r} is not allowed: use a number, a list of them, or 'none'")
            try:
                codes.append(float(item))
            except ValueError:
                words.append(str(item).strip().lower())
        return cls(tuple(codes), tuple(words), "none" in words)


def vet(
    series: np.ndarray,
    missing: Missing,
    where: Callable[[int, int], str],
    in_python: bool = True,
    are_terms: bool = False,
) -> tuple[list[str], dict[int, str]]:
    """Put NaN in place of missing-value codes. Return notes on that, and what is suspect in each series.

    `series` has one a row, in time order, and `where` names a value by its series and its place.
    Deterministic terms, such as dummies, may be zero or jump as they like.
    """
    with np.errstate(over="ignore"):
        single = series.astype(np.float32)
    dropped, faults = set(), dict[int, str]()
    for code in missing.codes:
        if (found := single == np.float32(code)).any() and (code or not are_terms):
            series[found] = single[found] = np.nan
            dropped.add(code)
    settle = spelled_option("missing", "none", in_python)
    for place, code, is_code in [] if missing.settled else _codes_in(single, are_terms):
        rows = np.flatnonzero(np.isfinite(series[place]))
        values, marks = series[place, rows], is_code[rows]
        row = _filler_in(values, marks) if code in _SMALL_CODES else _code_in(values, marks, code)
        if code in _STAND_INS and code < values[~marks].min() - np.ptp(values[~marks]) / 4:
            if row is not None:
                series[place, is_code] = np.nan
                dropped.add(code)
                continue
            row = int(marks.argmax())
        if row is not None:
            declare = spelled_option("missing", code, in_python)
            faults.setdefault(
                place,
                f"{where(place, rows[row])}: {code or 'a zero'} is out of step with the series, and may stand "
                f"for a missing value: use {declare} if it does, or {settle} if it is real",
            )
    for place, row, change in [] if missing.settled or are_terms else _changes_of_scale(series):
        faults.setdefault(
            place,
            f"{where(place, row)}: {change}, so the series may mix scales: put all its values in one unit, "
            f"or use {settle} if the jump is real",
        )
    return [
        f"{some_of(list(map(_plain, sorted(dropped))))} was read as a missing value"
    ] if dropped else [], faults


def _plain(code: float) -> str:
    return f"{code:.12g}"


def _codes_in(single: np.ndarray, are_terms: bool) -> list[tuple[int, float, np.ndarray]]:
    """List the series that jump to a code or stay at one, each with the code and its places."""
    lows, highs, found = np.fmin.reduce(single, axis=1), np.fmax.reduce(single, axis=1), []
    low, high, last = float(np.fmin.reduce(lows)), float(np.fmax.reduce(highs)), single.shape[1] - 1
    for key, code in _CODES.items():
        if not low <= float(key) <= high or (are_terms and code in _SMALL_CODES):
            continue
        places, rows = np.divmod(np.flatnonzero(single == key), last + 1)
        beside = single[places[:, None], np.clip(rows[:, None] + [-1, 1], 0, last)]
        passes_by = ((np.abs(beside - key) < abs(key) / 10) & (beside != key)).all(axis=1)
        for place in np.unique(places[~passes_by & (lows < highs)[places]]).tolist():
            if code not in _SMALL_CODES or lows[place] == key or (not code and highs[place] == 0):
                found.append((place, code, single[place] == key))
    return found


class _Runs(NamedTuple):
    """The stretches of a series that hold a code."""

    starts: np.ndarray
    stops: np.ndarray
    # How far the code lies outside the nearest other values, and the mean of their moves.
    distances: np.ndarray
    steps: np.ndarray


def _runs_of(values: np.ndarray, marks: np.ndarray) -> _Runs:
    starts, stops = np.flatnonzero(np.diff(marks, prepend=False, append=False)).reshape(-1, 2).T
    others, code = values[~marks], values[starts[0]]
    places = np.cumsum(~marks)[starts, None] + np.arange(-_NEAR, _NEAR)
    near = others[np.clip(places, 0, len(others) - 1)]
    moves, all_moves = np.abs(np.diff(near)), np.abs(np.diff(others))
    counts, usual = np.count_nonzero(moves, axis=1), all_moves.sum() / max(np.count_nonzero(all_moves), 1)
    steps = np.where(counts, moves.sum(axis=1) / np.maximum(counts, 1), usual)
    return _Runs(starts, stops, np.maximum(near.min(axis=1) - code, code - near.max(axis=1)), steps)


def _code_in(values: np.ndarray, marks: np.ndarray, code: float) -> int | None:
    """Find where the series jumps to the code, or stays at it for longer than at any other value."""
    runs, others = _runs_of(values, marks), values[~marks]
    is_apart = runs.distances > np.maximum(3 * runs.steps, abs(code) / 10)
    longest = np.diff(np.flatnonzero(np.diff(others, prepend=np.inf, append=np.inf))).max()
    # An index may well rest at 99.9.
    is_stuck = (runs.stops - runs.starts > longest + 1) & (not 0 < code < 100 and not np.ptp(values[marks]))
    return next(iter(runs.starts[is_apart | is_stuck].tolist()), None)


def _filler_in(values: np.ndarray, marks: np.ndarray) -> int | None:
    """Find the first zero, or other small code, if the series is far from it wherever it comes."""
    runs, others = _runs_of(values, marks), values[~marks]
    if not np.ptp(others) or others.min() * others.max() <= 0 or others.min() < values[marks][0] < 0:
        return None
    never_halves = np.abs(np.diff(np.log2(np.abs(others)))).max() < 1
    fills_an_end = ((runs.starts == 0) | (runs.stops == len(values))) & (runs.stops - runs.starts > 1)
    is_far = fills_an_end & (runs.distances > np.maximum(2 * runs.steps, np.abs(others).mean() / 2))
    is_far |= never_halves & (runs.distances > 8 * runs.steps)
    return int(runs.starts[0]) if is_far.all() else None


def _changes_of_scale(series: np.ndarray) -> list[tuple[int, int, str]]:
    """List the steps that, but for a factor such as 100 or 1000, are like the smooth steps around them."""
    lows, highs, found = np.fmin.reduce(series, axis=1), np.fmax.reduce(series, axis=1), []
    for place in np.flatnonzero(
        ((lows > 0) & (highs / 50 > lows)) | ((highs < 0) & (lows / 50 < highs))
    ).tolist():
        rows = np.flatnonzero(np.isfinite(series[place]))
        values = series[place, rows]
        steps = np.diff(np.log10(np.abs(values)))
        for at in np.flatnonzero(np.abs(steps) > 1.7).tolist():
            power, near = round(steps[at]), np.delete(steps[max(at - 5, 0) : at + 6], min(at, 5))
            # A jump back to the first scale is no ordinary step either.
            usual = np.abs(near - np.where(np.abs(near + power) < 0.3, -power, 0)).sum() / max(len(near), 1)
            if abs(power) in _SCALES and abs(steps[at] - power) < 5 * usual < 0.5:
                size = f"a {_SCALES[abs(power)]} times {'larger' if power > 0 else 'smaller'}"
                found.append(
                    (place, rows[at + 1], f"{values[at + 1]:g} is {size} than {values[at]:g} before it")
                )
                break
    return found
