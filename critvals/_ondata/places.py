"""Options that point to rows or columns of the user's data, and so to other places in the sample."""

from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

from .compute import on_data
from .samples import Sample


def as_places(statistic: Statistic, sample: Sample, options: Params) -> Params:
    dates = {key: _rows_within(sample, key, options[key]) for key in _dates_of(statistic)}
    return dates | {key: _places_in(sample, key, options[key]) for key in _column_lists_of(statistic)}


def as_given(statistic: Statistic, sample: Sample, options: Params, settings: Params) -> Params:
    """The other way, with any dates that the test estimated."""
    dates = {key: tuple(sample.rows[list(settings[key])].tolist()) for key in _dates_of(statistic)}
    return dates | {key: options[key] for key in _column_lists_of(statistic)}


def _dates_of(statistic: Statistic) -> list[str]:
    return [option.name for option in on_data(statistic).options if option.row_numbers]


def _column_lists_of(statistic: Statistic) -> list[str]:
    return [option.name for option in on_data(statistic).options if option.names_columns]


def _places_in(sample: Sample, key: str, columns: tuple[int | str, ...]) -> tuple[int, ...]:
    places: list[int] = []
    for column in columns:
        # A number that is one column's position and another's name finds two.
        found = [at for at, name in enumerate(sample.names) if column == at or (name and str(column) == name)]
        if len(found) != 1 or found[0] in places:
            names = "".join(f"{name!r}, " for name in sample.names if name)
            raise ValueError(
                f"{key}={column!r} is not allowed: name each column once, as {names}"
                f"{'or ' * bool(names)}a position from 0 to {len(sample.names) - 1}"
            )
        places += found
    return tuple(places)


def _rows_within(sample: Sample, key: str, rows: tuple[int, ...]) -> tuple[int, ...]:
    if rows and rows[0] <= sample.rows[0]:
        raise ValueError(
            f"{key}={rows} is not allowed: the first {sample.rows[0]} rows have missing values or no partner"
        )
    # The test itself refuses a date past the end.
    return tuple(int(sample.rows.searchsorted(row) + max(row - sample.rows[-1] - 1, 0)) for row in rows)
