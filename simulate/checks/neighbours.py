"""Far p-values must not jump where one surface, correction or route hands over to the next."""

import contextlib
import itertools
import math
import random
from collections.abc import Iterator

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution_of
from critvals._export.selection import chosen_surfaces
from critvals._laws.folded import FOLDED_ROWS_PER_LAG
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import STATISTICS
from critvals._surface import Region
from critvals.exact.limits import DENSE_IS_SLOW

from .validate import Finding
from .validate_tails import EXTRAPOLATED_RANGE

LEVELS = np.array([1e-7, 1e-10, 1e-16, 1e-30])
# Two laws that are each within their allowance at 1e-7 are as far apart as its ends at most. A line through
# that and their common 1e-4 carries the gap on in proportion.
ALLOWED = math.log(EXTRAPOLATED_RANGE[1] / EXTRAPOLATED_RANGE[0]) * np.log(1e-4 / LEVELS) / math.log(1e3)
_CASES_EACH, _LAGS = 12, (0, 1, 2, 3, 4, 5, 8, 14)
_LONGEST_EDGE = 5000


def jump(statistic: Statistic, params: Params, nobs: int) -> np.ndarray:
    """By how much log p moves from `nobs` rows to one more, at LEVELS, beyond the steps on either side.

    Those take out what the law itself does: near a bound, one row moves p by orders of magnitude.
    """
    laws = [_law(statistic, params | {"nobs": nobs + more}) for more in (-1, 0, 1, 2)]
    before, step, after = (_step(*pair) for pair in itertools.pairwise(laws))
    # From one degree of freedom to two the law itself leaps, and no step before it can show by how much.
    if step is None or not _exists(statistic, params | {"nobs": nobs - 1}):
        return np.zeros(len(LEVELS))
    beside = [np.zeros(len(LEVELS)), *(one for one in (before, after) if one is not None)]
    jumps = step - np.clip(step, np.min(beside, axis=0), np.max(beside, axis=0))
    if laws[1] and laws[1].method == "exact":
        # No extrapolation follows an exact law that far. There it must only not fall below it.
        jumps[-1] = min(jumps[-1], 0)
    return np.abs(jumps)


def _step(law: Distribution | None, later: Distribution | None) -> np.ndarray | None:
    """At the critical values of a table, which finds them much sooner than an exact law."""
    tables = [one for one in (law, later) if one and one.method == "table"]
    if not (law and later and tables):
        return None
    x = tables[0].critical_value(LEVELS)
    return later.log_pvalue(x) - law.log_pvalue(x)


def _exists(statistic: Statistic, params: Params) -> bool:
    with contextlib.suppress(ValueError):
        return bool(statistic.parse(params))
    return False


def _law(statistic: Statistic, params: Params) -> Distribution | None:
    """As a lookup gives it, unless that would simulate."""
    with contextlib.suppress(ValueError):
        exact = statistic.exact_at(statistic.parse(params)) and params["nobs"] <= DENSE_IS_SLOW
        return distribution_of(statistic, method="exact" if exact else "table", **params)
    return None


def _edges(regions: list[Region], lags: int | None) -> set[int]:
    """The sample sizes after which something changes."""
    edges = {DENSE_IS_SLOW, *(edge for one in regions for edge in (one.nobs_min - 1, one.nobs_max))}
    if lags is None:
        # The default maximum of a rule grows in steps.
        edges |= set(range(20, 140))
    elif lags:
        ratios = {ratio for one in regions for ratio in (one.ratio_from, one.ratio_below) if ratio}
        edges |= {FOLDED_ROWS_PER_LAG * lags, *(lags / ratio for ratio in ratios)}
    return {int(edge) for edge in edges if 10 < edge < _LONGEST_EDGE}


def _points(statistic: Statistic) -> Iterator[tuple[Params, int]]:
    surfaces, takes = chosen_surfaces(statistic, {}), {one.name for one in statistic.parameters}
    cases = list({str(one.case): one.case for one in surfaces}.values())
    for case in random.Random(statistic.name).sample(cases, min(len(cases), _CASES_EACH)):
        regions = [one.surface.region for one in surfaces if one.case == case]
        for lags in [None] if "lags" in case else _LAGS if "lags" in takes else [0]:
            params = case | ({"lags": lags} if lags else {})
            yield from ((params, nobs) for nobs in sorted(_edges(regions, lags)))


def findings(names: tuple[str, ...] = ()) -> Iterator[Finding]:
    for statistic in map(STATISTICS.__getitem__, names or STATISTICS):
        for params, nobs in _points(statistic) if statistic.tables else ():
            jumps = jump(statistic, params, nobs)
            at = (jumps / ALLOWED).argmax()
            detail = (
                f"{params}, from {nobs} rows to {nobs + 1}: a factor of {math.exp(min(jumps[at], 700)):.3g} "
                f"at {LEVELS[at]:g}, allowed {math.exp(ALLOWED[at]):.3g}"
            )
            yield Finding(f"{statistic.name}, neighbours", float(jumps[at] / ALLOWED[at]), detail)
