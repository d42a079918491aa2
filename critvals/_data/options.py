"""What the user says about a file, and about missing values in any data."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .dates import FREQUENCIES

MissingValues: TypeAlias = float | str | Sequence[float | str] | None
# These options take one of a few words.
WORDS = {
    "decimal": [".", ","],
    "header": ["yes", "no"],
    "frequency": [*FREQUENCIES.values(), "weekly", "daily"],
    "marks": ["apply", "ignore"],
}
_WORD = "|".join(re.escape(word) for own in WORDS.values() for word in own)
_OPTION = re.compile(
    rf"(?<!\S)--([a-z]+)(?: (?:('.*?'|-?\d[\d.e+]*)|({_WORD}|across|down|none|space|shift-jis)(?!\w)))?"
)


class Missing(NamedTuple):
    """What stands for a missing value, and whether all other numbers are to be taken as they stand."""

    codes: tuple[float, ...] = ()
    words: tuple[str, ...] = ()
    settled: bool = False

    @classmethod
    def of(cls, given: Any) -> "Missing":
        codes, words = [], []
        for item in [] if given is None else np.ravel(np.array(given, object)):
            if isinstance(item, bool) or not isinstance(item, str | int | float | np.number):
                raise ValueError(f"missing={given!r} is not allowed: use a number, a list of them, or 'none'")
            try:
                codes.append(float(item))
            except ValueError:
                words.append(str(item).strip().lower())
        return cls(tuple(codes), tuple(words), "none" in words)


class Choices(NamedTuple):
    """These are the options of `critvals.read`. None leaves a thing to be detected."""

    columns: tuple[str, ...]
    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    header: str | None
    table: int | None
    time: str | None
    unit: str | None
    frequency: str | None
    missing: Missing
    marks: str | None
    # The command also takes columns as deterministic terms.
    fixed: tuple[str, ...] = ()

    @property
    def names_time(self) -> bool:
        return self.time not in (None, "across", "down")


def for_python(message: str) -> str:
    """Messages name options as the command does. Turn --missing none into missing='none'."""
    keywords = _OPTION.sub(lambda one: f"{one[1]}={repr(one[3]) if one[3] else one[2] or ''}", message)
    return keywords.replace(" column=", " columns=")
