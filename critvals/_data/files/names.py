"""The series that the user names, or else all."""

from collections.abc import Sequence

from critvals._words import printable, some_of

from .cells import NUMBER, TEXT
from .layouts.table import Table, no_such_column


def all_series(table: Table) -> list[tuple[int, str]]:
    """A list of countries has rows without values, which are left out."""
    has_cells = table.sheet.has(table.body, NUMBER | TEXT).any(axis=0).tolist()
    table.leave_out([column for column in table.series if not has_cells[column]], "have no values")
    return [(column, table.headings[column].name) for column in table.series if has_cells[column]]


def series_named(names: Sequence[str], table: Table) -> list[tuple[int, str]]:
    """Return each column, and what to call it."""
    return [found for name in names for found in _named(printable(name), table)]


def _named(name: str, table: Table) -> list[tuple[int, str]]:
    """Try the exact name, any letter case, a number from 1, parts of the header, and a list with commas."""
    headings, columns = table.headings, table.series if table.reshaped else range(len(table.headings))
    for form in str, str.casefold:
        if places := [place for place in columns if form(headings[place].name) == form(name)]:
            return [(_only(places, name, columns), headings[places[0]].name)]
    places = [place for place in table.series if _is_made_of(name.casefold(), headings[place].parts)]
    # Units may be called by numbers, which then come first.
    if name.isdecimal() and 1 <= int(name) <= len(columns) and not (places and table.reshaped):
        return [(columns[int(name) - 1], headings[columns[int(name) - 1]].name)]
    if places and table.reshaped:
        return [(place, headings[place].name) for place in places]
    if places:
        spellings = (part for part in headings[places[0]].parts if part.casefold() == name.casefold())
        return [(_only(places, name, columns), next(spellings, name))]
    if "," in name:
        return series_named(name.split(","), table)
    raise ValueError(no_such_column(name, [headings[place].name for place in columns]))


def _only(places: list[int], name: str, columns: Sequence[int]) -> int:
    *first, last = (str(columns.index(place) + 1) for place in places[:13])
    if first:
        which = f"columns {some_of(first)} and {last} are {'all' if first[1:] else 'both'}"
        raise ValueError(f"{which} named {name!r}: give the column's number instead")
    return places[0]


def _is_made_of(name: str, parts: Sequence[str]) -> bool:
    """Whether it is some of the parts in their order, with spaces or commas between."""
    for place, part in enumerate(parts):
        if part and name.startswith(part.casefold()):
            rest = name[len(part.casefold()) :]
            if not rest or (rest[0] in " ," and _is_made_of(rest.lstrip(" ,"), parts[place + 1 :])):
                return True
    return False
