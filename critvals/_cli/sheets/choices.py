"""What the user says about a file."""

from typing import NamedTuple


class Choices(NamedTuple):
    """None leaves a thing to be detected."""

    columns: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    table: int | None = None
    # The names of the columns that hold the dates, or "across" or "down".
    time: str | None = None
    unit: str | None = None
    frequency: str | None = None
    # The names of the columns that are deterministic terms.
    fixed: tuple[str, ...] = ()

    @property
    def names_time(self) -> bool:
        return self.time not in (None, "across", "down")
