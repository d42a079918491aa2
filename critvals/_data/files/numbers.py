"""The cells of the chosen series as numbers, with one decimal mark for the whole file."""

import numpy as np

from critvals._display.text import some_of

from .cells import BRACKETS, FLAG, FLAGGED, NUMBER, OTHER_MARK, PER_CENT, TEXT
from .layouts import Table
from .sheet import Sheet, spread

_MARKS = {".": "point", ",": "comma"}
_UNREAD = TEXT | OTHER_MARK


def read_numbers(table: Table, columns: list[int]) -> tuple[np.ndarray, dict[int, str]]:
    """Return the columns as rows, and what is wrong with those that cannot be read."""
    sheet, how, ids = table.sheet, table.how, table.body.T[columns]
    point, is_sure = (how.decimal, True) if how.decimal else _decimal_mark(table, ids)
    values, kinds = _read(sheet, ids, point)
    seen, faults = np.bitwise_or.reduce(kinds, axis=1), dict[int, str]()

    def fault(place: int, rows: np.ndarray, cause: str) -> None:
        cell = sheet.labels(ids[place, rows.argmax()])[0]
        faults.setdefault(place, f"{table.cell_at(columns[place], int(rows.argmax()))}: {cell!r} {cause}")

    for place in np.flatnonzero(seen & _UNREAD).tolist():
        cell = sheet.labels(ids[place, (unread := kinds[place] & _UNREAD > 0).argmax()])[0]
        cure = f": if it stands for a missing value, use {how.option('missing', repr(cell))}"
        has_digits = any(map(str.isdigit, cell))
        fault(place, unread, "is not a number" + (f" with a decimal {_MARKS[point]}" if has_digits else cure))
    for place in [] if how.decimal else _may_group_thousands(values) if is_sure else range(len(ids)):
        other, other_kinds = _read(sheet, ids[place], "," if point == "." else ".")
        if not (other_kinds & _UNREAD).any() and _is_rival(values[place], other, is_sure):
            row, cures = (
                (differs := np.abs(values[place] - other) > 0).argmax(),
                [how.option("decimal", mark) for mark in _MARKS],
            )
            both = f"{values[place, row]:g} or {other[row]:g}, as its mark parts decimals or thousands"
            fault(place, differs, f"may be {both}: use {' or '.join(cures)}")
    cures = (
        f"use {how.option('marks', 'ignore')} to drop such marks, or {how.option('marks', 'apply')} to read"
    )
    for place in [] if how.marks else np.flatnonzero(seen & (PER_CENT | BRACKETS)).tolist():
        has_sign, is_figure = kinds[place] & PER_CENT > 0, (kinds[place] & NUMBER > 0) & (values[place] != 0)
        if has_sign.any() and (is_figure & ~has_sign).any():
            fault(place, is_figure & ~has_sign, f"lacks the % that other cells have: {cures} 5% as 0.05")
        if _are_no_losses(values[place], in_brackets := kinds[place] & BRACKETS > 0):
            fault(place, in_brackets, f"is in brackets, but unlike a loss: {cures} (5) as -5")
    if how.marks == "ignore":
        values *= np.where(kinds & PER_CENT, 100, 1) * np.where(kinds & BRACKETS, -1, 1)
    if (seen & FLAGGED).any():
        flags = {
            flag.strip()
            for cell in sheet.distinct(ids[kinds & FLAGGED > 0]).texts
            for flag in FLAG.findall(cell)
        }
        table.notes.append(f"flags after values were ignored: {some_of(sorted(flags))}")
    return values, faults


def _read(sheet: Sheet, ids: np.ndarray, point: str) -> tuple[np.ndarray, np.ndarray]:
    values, kinds = (
        (sheet.values[ids], sheet.kinds[ids]) if point == sheet.point else sheet.read(ids.ravel(), point)
    )
    return values.reshape(ids.shape), kinds.reshape(ids.shape)


def _decimal_mark(table: Table, ids: np.ndarray) -> tuple[str, bool]:
    """Find the mark under which more cells are numbers, and say whether anything speaks for it."""
    sheet, sample = table.sheet, ids[spread(len(ids), 50), spread(ids.shape[1], 100)]
    for cells, margin in (
        (sample, 5),
        (ids, 0),
        (table.body.T[table.series] if ids.size < 10**6 else sample, 0),
    ):
        misfits = {point: np.count_nonzero(_read(sheet, cells, point)[1] & OTHER_MARK) for point in _MARKS}
        if abs(misfits["."] - misfits[","]) > margin:
            return min(misfits, key=misfits.__getitem__), True
    # With commas between cells, a comma in a number is there to group thousands.
    if sheet.delimiter == "," or np.array_equal(
        *(_read(sheet, ids, point)[0] for point in _MARKS), equal_nan=True
    ):
        return ".", True
    table.notes.append("read with a decimal point; a decimal comma would only change the units")
    return ".", False


def _may_group_thousands(values: np.ndarray) -> list[int]:
    """List the series that may hold 1.019 for 1019 beside 986."""
    sizes = np.fmax.reduce(values, axis=1), -np.fmin.reduce(values, axis=1)
    wide = np.flatnonzero((np.maximum(*sizes) >= 50) & (np.minimum(*sizes) > -20))
    own = np.abs(values[wide])
    fractions = np.where(own % 1 > 0, own, np.nan)
    return wide[np.fmax.reduce(fractions, axis=1) < np.fmax.reduce(own, axis=1)].tolist()


def _is_rival(values: np.ndarray, other: np.ndarray, is_sure: bool) -> bool:
    """Whether another reading changes more than the units. Against other evidence, it must be smoother too."""
    both = np.abs(values * other) > 0
    ours, theirs = np.log10(np.abs(values[both])), np.log10(np.abs(other[both]))
    is_smoother = np.abs(np.diff(theirs)).sum() < np.abs(np.diff(ours)).sum()
    return bool(both.any() and np.ptp(ours - theirs) > 1 and (is_smoother or not is_sure))


def _are_no_losses(values: np.ndarray, in_brackets: np.ndarray) -> bool:
    """Brackets also mark provisional figures. Losses would be the only negatives, and in step with the rest."""
    others, losses = values[~in_brackets & ~np.isnan(values)], values[in_brackets]
    if not len(losses) or len(others) < 2:
        return False
    return bool(others.min() < 0 or others.min() - losses.max() > 4 * np.abs(np.diff(others)).mean())
