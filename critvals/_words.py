"""Labels, counts, lists and p-values as messages and reports word them."""

import math
from collections.abc import Sequence
from typing import Any

# Tables measure a law down to the first. Down to the second, the truth is at most 4 times the guess.
MEASURED, _CHECKED, _FACTOR = 1e-4, 1e-7, 4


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


def bound_on(pvalue: float) -> str:
    """Return the power of ten that the truth is below, as in "< 1e-7"."""
    most = min(max(_FACTOR * pvalue, _CHECKED), MEASURED if pvalue < MEASURED else 0.1)
    return f"< 1e{math.ceil(math.log10(most) - 1e-9)}"


def shown_pvalue(pvalue: float, extrapolated: bool | None = None, digits: int = 4) -> str:
    """If it is not known whether the p-value is extrapolated, any that could be gets a bound."""
    has_bound = pvalue < MEASURED if extrapolated is None else extrapolated
    return bound_on(pvalue) if has_bound else f"{pvalue:#.{digits}g}"


def pvalue_equals(pvalue: float, extrapolated: bool) -> str:
    return f"p {bound_on(pvalue)}" if extrapolated else f"p = {pvalue:.2g}"
