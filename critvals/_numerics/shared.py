"""Work that the tests of one procedure have in common, such as the lag search of every HEGY statistic."""

from collections.abc import Callable, Hashable
from typing import Any, TypeAlias, TypeVar

# It lives for one call, whose tests have the same data and regressors.
Shared: TypeAlias = dict[Hashable, Any]

_Value = TypeVar("_Value")


def once(shared: Shared, key: Hashable, work: Callable[[], _Value]) -> _Value:
    if key not in shared:
        shared[key] = work()
    return shared[key]
