"""What the tables of lag rules at their default maximum have in common."""

from typing import Any

from critvals._statistics import find

from ..engine.cells import Cell

RULES = ("aic", "bic")


def default_maximum(name: str, length: int, **case: Any) -> int:
    choice = find(name).lag_choice
    assert choice
    return choice.default_maximum(length, 1, case)


def searching(name: str, length: int, rule: str, **case: Any) -> Cell:
    """Return the law of a test on `length` values, whose rule searches up to the default maximum."""
    most = default_maximum(name, length, **case)
    return Cell.of(name, nobs=length - most - case.get("period", 1), lags=rule, max_lags=most, **case)
