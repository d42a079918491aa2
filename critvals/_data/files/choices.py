"""What the user says about a file."""

from typing import Any, NamedTuple

from ..suspects import Missing, spelled_option


class Choices(NamedTuple):
    """These are the options of `critvals.read`. None leaves a thing to be detected."""

    columns: tuple[str, ...] = ()
    # The command also takes columns as deterministic terms.
    fixed: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: str | None = None
    table: int | None = None
    time: str | None = None
    unit: str | None = None
    frequency: str | None = None
    missing: Missing = Missing()
    marks: str | None = None
    in_python: bool = False

    @property
    def names_time(self) -> bool:
        return self.time not in (None, "across", "down")

    def option(self, name: str, value: Any = None) -> str:
        return spelled_option(name, value, self.in_python)
