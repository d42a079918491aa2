"""The names that users may give their statistics. None is reserved, since the catalog grows."""

from typing import Any

from critvals._numerics.arrays import brief

_LONGEST = 60


def checked_name(name: Any) -> str:
    if not (isinstance(name, str) and name.isprintable() and 0 < len(name.strip()) == len(name) <= _LONGEST):
        raise ValueError(
            f"name={brief(name)} is not allowed: use one line of up to {_LONGEST} characters, "
            "without spaces at its ends"
        )
    return name
