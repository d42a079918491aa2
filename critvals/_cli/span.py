"""What was tested, for the reader to check against the file."""

from typing import NamedTuple


class Span(NamedTuple):
    first: str
    last: str
    frequency: str
    values: int

    def __str__(self) -> str:
        return f"{self.first} to {self.last}, {self.frequency}, {self.values} values"
