"""The law of a test by the route that the user asked for, and its usual critical values."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution_of
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import ROUTE_OPTIONS, TAIL
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

_LEVELS = (0.01, 0.05, 0.10)


def law_on(statistic: Statistic, params: Params, route: Params) -> Distribution:
    """`route` may also hold the `tail` in which the test is to reject."""
    tail = TAIL.parse(route.get("tail"))
    law = distribution_of(statistic, **{key: route[key] for key in ROUTE_OPTIONS if key in route}, **params)
    return law if tail in (None, law.tail) else replace(law, tail=tail)


@lru_cache(maxsize=8)
def _remembered_values(law: Distribution, tail: Tail) -> list[float]:
    """The tail is in the key because it plays no part in the equality of two laws."""
    return law.critical_value(_LEVELS, tail).tolist()


def critical_values(law: Distribution) -> dict[float, float]:
    """An exact law's are slow, and many tests share it. One for a user's own design is too large to keep."""
    keep = law.method == "exact" and not any(isinstance(value, np.ndarray) for value in law.params.values())
    values = (_remembered_values if keep else _remembered_values.__wrapped__)(law, law.tail)
    return dict(zip(_LEVELS, values, strict=True))
