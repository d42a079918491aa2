"""Labels, counts and lists as messages and reports word them."""

from collections.abc import Sequence
from typing import Any


def printable(text: str) -> str:
    """Put the text on one line, without the control characters that a terminal would obey."""
    if not text.isprintable():
        text = "".join(sign if sign.isprintable() else " " for sign in text)
    return " ".join(text.split())


def date_in_words(label: Any) -> str:
    return printable(str(label).removesuffix(" 00:00:00"))


def first_to_last(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def as_range(values: Any) -> Any:
    """A tuple has a value for each unit of a panel."""
    return f"{min(values)} to {max(values)}" if isinstance(values, tuple) else values


def some_of(items: Sequence[str], most: int = 12, between: str = ", ") -> str:
    """The first items, and the number of any others."""
    listed = between.join(items[:most])
    return f"{listed} and {len(items) - most:,} more" if len(items) > most else listed


def counted(count: int, noun: str) -> str:
    """The count with its noun, such as "1 break" or "2 breaks"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
