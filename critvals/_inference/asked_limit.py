"""nobs=None on data: the p-value from the limit, whatever the length of the sample."""

import math
import numbers
from types import EllipsisType
from typing import TypeAlias

from critvals._numerics.arrays import brief
from critvals._spec.dates import shares_of_rows
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import WITHOUT_LIMIT

from .compute import Computed, on_data

# None already means the limit, so the default is `...`: the sample's own size.
Nobs: TypeAlias = float | EllipsisType | None

_ASKED = "the p-value is from the limit, as asked, and not from the law for this sample size"
_KNOWN_BREAKS = "the limit treats the estimated breaks as known, and so the p-value is too small"


def asks_for_limit(route: Params) -> bool:
    nobs = route.get("nobs", ...)
    if nobs is ...:
        return False
    if nobs is None or (isinstance(nobs, numbers.Real) and nobs == math.inf):
        return True
    raise ValueError(
        f"nobs={brief(nobs)} is not allowed: the data give the sample size, so leave out nobs, "
        "or use nobs=None for the limit"
    )


def check_limit(statistic: Statistic, route: Params, has_fixed: bool) -> None:
    if not asks_for_limit(route):
        return
    if route.get("method") == "bootstrap":
        raise ValueError("method='bootstrap' draws samples like the data, and has no limit: leave out nobs")
    if statistic.name in WITHOUT_LIMIT:
        raise ValueError(f"{statistic.name} has no limit law: leave out nobs")
    if has_fixed:
        raise ValueError("a law with fixed columns has no limit, as it depends on their rows: leave out nobs")


def limit_in_settings(route: Params) -> Params:
    return {"nobs": math.inf} if asks_for_limit(route) else {}


def limit_notes(route: Params, settings: Params) -> list[str]:
    return [_ASKED, *[_KNOWN_BREAKS] * bool(settings.get("estimate_breaks"))] * asks_for_limit(route)


def limit_of(statistic: Statistic, computed: Computed) -> Params:
    """The parameters of the limit that the test's own law tends to."""
    if limit := on_data(statistic).limit:
        return limit.params(computed.settings)
    return without_nobs(statistic, computed.params)


def without_nobs(statistic: Statistic, params: Params) -> Params:
    if "nobs" not in params:
        return params
    limit = params | {"nobs": None}
    if params.get("break_dates"):
        limit |= {"break_dates": (), "breaks": shares_of_rows(params)}
    if statistic.alternative and statistic.alternative.tuned_by:
        # The test stays tuned to the same alternative, whose variance goes with the square of its strength.
        finite, local = statistic.alternative.tuned_by
        limit[local] = math.sqrt(limit.pop(finite) / statistic.alternative.in_sample(1, params))
    return limit
