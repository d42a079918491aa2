"""The names that users may give their statistics."""

import re
from typing import Any

from critvals._numerics.arrays import brief
from critvals._statistics import STATISTICS

_LONGEST = 60


def checked_name(name: Any) -> str:
    if not (isinstance(name, str) and name.isprintable() and 0 < len(name.strip()) == len(name) <= _LONGEST):
        raise ValueError(
            f"name={brief(name)} is not allowed: use one line of up to {_LONGEST} characters, "
            "without spaces at its ends"
        )
    return name


def require_unlike_ours(name: str) -> None:
    """Only when it is defined: a table must still open once the catalog has gained its name."""
    ours = re.sub(r"[\s_]", "-", name.lower())
    if ours in (*STATISTICS, "quadform", "quadform-ratio"):
        raise ValueError(
            f"name={name!r} clashes with the catalog's {ours!r}: choose another, such as 'my-{ours}'"
        )
