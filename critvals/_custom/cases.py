"""The further parameters that a table spans. They must be spelled alike in every language of the exports."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from critvals._numerics.arrays import brief
from critvals._spec.parameters import REQUIRED, Parameter, Params, listed, spelled_for_exports

# The values of each parameter.
Spans: TypeAlias = Mapping[str, Sequence[Any]]

MOST_CASES = 1000
_NAME, _WORD = re.compile(r"[A-Za-z]\w{0,29}", re.ASCII), re.compile(r"\w[\w.+-]{0,29}", re.ASCII)
# The commands and the evaluators have options of these names.
_TAKEN = (
    *("nobs", "name", "method", "reps", "seed", "level", "levels", "tail", "measure", "kind", "statistic"),
    *("table", "json", "format", "out", "force", "all", "help"),
)


def spans_of(given: Mapping[str, Any]) -> dict[str, list[Any]]:
    spans = {}
    for key, value in given.items():
        if key in _TAKEN or not _NAME.fullmatch(key):
            why = (
                "critvals has an option of that name" if key in _TAKEN else "use ASCII letters, digits and _"
            )
            raise ValueError(f"a table cannot have a parameter {key!r}: {why}. Rename it in the function")
        spans[key] = values = [_plain(key, one) for one in listed(value)]
        if not values or len(set(map(spelled_for_exports, values))) < len(values):
            raise ValueError(f"{key}={values} is not allowed: list one value or more, and each once")
        if key == "lags" and not all(type(one) is int and one >= 0 for one in values):
            raise ValueError(
                f"lags={values} is not allowed in a table, whose evaluators take integers from 0: "
                "rename the parameter in the function"
            )
    if (count := math.prod(map(len, spans.values()))) > MOST_CASES:
        raise ValueError(f"these parameters make {count:,} cases, and a table holds up to {MOST_CASES:,}")
    return spans


def _plain(key: str, value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, str):
        allowed = bool(_WORD.fullmatch(value))
    else:
        allowed = value is None or (isinstance(value, int | float) and math.isfinite(value))
    if not allowed:
        raise ValueError(
            f"{key}={brief(value)} is not allowed in a table: use numbers, short ASCII words, True, False or "
            "None, and bind anything else with functools.partial"
        )
    return value


def cases_of(spans: Spans) -> list[Params]:
    return [dict(zip(spans, values, strict=True)) for values in itertools.product(*spans.values())]


def _key(value: Any) -> str:
    return value if isinstance(value, str) else spelled_for_exports(value)


def parameter_of(key: str, values: Sequence[Any], default: Any = REQUIRED) -> Parameter:
    """It takes the tabulated values alone. Its default is the only one, or else the function's own."""
    known = {_key(value): value for value in values}

    def convert(value: Any) -> Any:
        if _key(value) not in known:
            raise ValueError
        return known[_key(value)]

    allowed = f"a value that the table has: {', '.join(map(repr, values))}"
    return Parameter(
        key, allowed, convert, values[0] if len(values) == 1 else known.get(_key(default), REQUIRED)
    )
