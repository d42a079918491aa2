"""Numbers that may not be data: codes for a missing value, zeros that fill cells, and a change of scale.

None is suspect for its size alone. It must be just such a number, and also out of step with the values
around it. So a crash, a hyperinflation and a rate at zero pass.
"""

from collections.abc import Callable, Iterator

import numpy as np

from .options import Missing

_NINES = [10**digits - 1 + tail for digits in range(2, 10) for tail in (0.999, 0.99, 0.9, 0)]
_OTHER_CODES = [-77, -88, -98, -777, -888, -998, -7777, -8888, -9998, -32768, 1e20, 9.96921e36]
# These are ordinary numbers too, unless the series keeps far from them.
_SMALL_CODES = [0, -1, -9, -9.9, -9.99]
# These are so widely used that, far below a series, they leave no doubt.
_STAND_INS = [-99.99, -999, -999.9, -999.99, -9999, -99999]
# Codes are compared in single precision, which many files have passed through.
_CODES = {
    np.float32(code): code for code in [*_NINES, *(-one for one in _NINES), *_OTHER_CODES, *_SMALL_CODES]
}
# So many values on each side show how a series moves.
_NEAR = 10
_CURE = "and may stand for a missing value: use --missing {} if it does, or --missing none if it is real"
_SCALES = {2: "hundred", 3: "thousand", 6: "million", 9: "billion"}


def vet(
    series: np.ndarray, missing: Missing, where: Callable[[int, int], str], are_terms: bool = False
) -> tuple[list[str], dict[int, str]]:
    """Put NaN in place of missing-value codes. Return notes on that, and what is suspect in each series.

    `series` has one a row, in time order, and `where` names a value by its series and its place.
    Deterministic terms, such as dummies, may be zero or jump as they like.
    """
    with np.errstate(over="ignore"):
        single, dropped, faults = series.astype(np.float32), set(), dict[int, str]()
    for code in missing.codes:
        if (found := single == np.float32(code)).any() and (code or not are_terms):
            series[found] = single[found] = np.nan
            dropped.add(code)
    for place, code, is_code in () if missing.settled else _codes_in(single, are_terms):
        rows = np.flatnonzero(np.isfinite(series[place]))
        values, marks = series[place, rows], is_code[rows]
        row, others = _out_of_step(values, marks, code), values[~marks]
        is_far_below = code in _STAND_INS and code < others.min() - np.ptp(others) / 4
        # In single precision 999999.99 equals a million, which is no code.
        row = None if abs(values[marks][0]) in 10.0 ** np.arange(2, 10) else row
        if is_far_below and row is not None:
            series[place, is_code] = np.nan
            dropped.add(code)
        elif is_far_below or row is not None:
            cell, cure = where(place, rows[row or marks.argmax()]), _CURE.format(code)
            faults.setdefault(place, f"{cell}: {code or 'a zero'} is out of step with the series, {cure}")
    for place, row, change in () if missing.settled or are_terms else _changes_of_scale(series):
        cure = "put all its values in one unit, or use --missing none if the jump is real"
        faults.setdefault(place, f"{where(place, row)}: {change}, so the series may mix scales: {cure}")
    return [f"{code:.12g} was read as a missing value" for code in sorted(dropped)], faults


def _codes_in(single: np.ndarray, are_terms: bool) -> Iterator[tuple[int, float, np.ndarray]]:
    """Yield the series that jump to a code or stay at one, each with the code and its places."""
    lows, highs, last = np.fmin.reduce(single, axis=1), np.fmax.reduce(single, axis=1), single.shape[1] - 1
    low, high = np.fmin.reduce(lows), np.fmax.reduce(highs)
    for key, code in _CODES.items():
        if not low <= key <= high or not (found := single == key).any():
            continue
        places, rows = np.divmod(np.flatnonzero(found), last + 1)
        beside = single[places[:, None], np.clip(rows[:, None] + [-1, 1], 0, last)]
        passes_by = ((np.abs(beside - key) < abs(key) / 10) & (beside != key)).all(axis=1)
        is_extreme = ((lows == key) | ((highs == 0) & (key == 0))) & (not are_terms)
        counts = (
            (lows < highs)
            & np.isfinite(lows)
            & np.isfinite(highs)
            & (is_extreme | (code not in _SMALL_CODES))
        )
        for place in np.unique(places[~passes_by & counts[places]]).tolist():
            yield place, code, found[place]


def _out_of_step(values: np.ndarray, marks: np.ndarray, code: float) -> int | None:
    """Find the first run of the code that the other values cannot explain."""
    starts, stops = np.flatnonzero(np.diff(marks, prepend=False, append=False)).reshape(-1, 2).T
    others = values[~marks]
    near = others[np.clip(np.cumsum(~marks)[starts, None] + np.arange(-_NEAR, _NEAR), 0, len(others) - 1)]
    distances, moves = np.maximum(near.min(axis=1) - code, code - near.max(axis=1)), np.abs(np.diff(near))
    # A series that seldom moves, such as a policy rate, is judged by the size of the moves that it does make.
    changes = np.flatnonzero(np.diff(others, prepend=np.inf, append=np.inf))
    usual, counts = np.abs(np.diff(others)).sum() / max(len(changes) - 2, 1), np.count_nonzero(moves, axis=1)
    steps = np.where(counts, moves.sum(axis=1) / np.maximum(counts, 1), usual)
    if code not in _SMALL_CODES:
        # It may also stay at the code for longer than at any other value. An index may well rest at 99.9.
        may_stick = not 0 < code < 100 and not np.ptp(values[marks])
        is_stuck = may_stick & (stops - starts > np.diff(changes).max() + 1)
        is_apart = distances > np.maximum(3 * steps, abs(code) / 10)
        return next(iter(starts[is_stuck | is_apart].tolist()), None)
    # A few values, or one that is always the same, cannot show that the series keeps away from zero.
    if len(others) < 8 or not usual or not (others.min() > 0 or (others.max() < 0 and not code)):
        return None
    fills_an_end = ((starts == 0) | (stops == len(values))) & (stops - starts > 1)
    is_far = fills_an_end & (distances > np.maximum(2 * steps, np.abs(others).mean() / 2))
    never_halves = np.abs(np.diff(np.log2(np.abs(others)))).max() < 1
    is_far |= never_halves & (np.abs(near).mean(axis=1) > np.where(fills_an_end, 4, 8) * steps)
    return int(starts[0]) if is_far.all() else None


def _changes_of_scale(series: np.ndarray) -> Iterator[tuple[int, int, str]]:
    """Yield the steps that, but for a factor such as 100 or 1000, are like the smooth steps around them."""
    lows, highs = np.fmin.reduce(series, axis=1), np.fmax.reduce(series, axis=1)
    for place in np.flatnonzero(((lows > 0) & (highs / 50 > lows)) | ((highs < 0) & (lows / 50 < highs))):
        rows = np.flatnonzero(np.isfinite(series[place]))
        steps = np.diff(np.log10(np.abs(values := series[place, rows])))
        for at in np.flatnonzero(np.abs(steps) > 1.7).tolist():
            power, near = round(steps[at]), np.delete(steps[max(at - 5, 0) : at + 6], min(at, 5))
            # A jump back to the first scale counts without its factor.
            usual = np.abs(near + power * (np.abs(near + power) < 0.3)).sum() / max(len(near), 1)
            if abs(power) in _SCALES and abs(steps[at] - power) < 5 * usual < 0.25:
                size = f"a {_SCALES[abs(power)]} times {'larger' if power > 0 else 'smaller'}"
                yield int(place), rows[at + 1], f"{values[at + 1]:g} is {size} than {values[at]:g} before it"
