"""What the options of an export select from a user's table, and its test vectors."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from critvals._custom.table_file import Tabulated
from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution_of
from critvals._lookup.routes import ROUTE_OPTIONS
from critvals._spec.parameters import Params
from critvals._surface import Region, Surface

# Evaluators take any larger size for the limit.
_LONGEST = 1e299


def require_fit(entry: Tabulated, so: str = "cannot be exported, as") -> None:
    if not entry.report.fits:
        raise ValueError(f"{entry.table.path} {so} {entry.report._misfit}")


def _cases(entry: Tabulated, wanted: Mapping[str, Sequence[Any]]) -> Iterator[tuple[Params, Surface]]:
    """`wanted` is in canonical form. Values are compared as text, since True equals 1."""
    for case, surface in entry.cases:
        if all(repr(value) in map(repr, wanted.get(key, [value])) for key, value in case.items()):
            yield case, surface


def surfaces_of(entry: Tabulated, wanted: Mapping[str, Sequence[Any]]) -> Iterator[tuple[Surface, Params]]:
    """Evaluators have an argument for lags, and ignore it in the limit. This statistic's limit may not."""
    for case, surface in _cases(entry, wanted):
        if "lags" in case:
            lags, most = case["lags"], min(surface.region.nobs_max, _LONGEST)
            surface = replace(surface, region=Region(surface.region.nobs_min, most, lags, lags))
        yield surface, {key: value for key, value in case.items() if key != "lags"}


def grid_of(
    entry: Tabulated, wanted: Mapping[str, Sequence[Any]], usual: Sequence[int | None]
) -> list[Distribution]:
    """By default the sizes are the ends of the table's range, and the usual sizes between them."""
    region = entry.cases[0][1].region
    inside = (nobs or math.inf for nobs in usual if region.contains(nobs or math.inf, 0))
    sizes = wanted.get("nobs") or sorted({*region[:2], *inside})
    route = {key: wanted[key][0] for key in ROUTE_OPTIONS if key in wanted}
    cases = itertools.product(_cases(entry, wanted), sizes)
    return [distribution_of(entry, nobs=nobs, **case, **route) for (case, _), nobs in cases]


def sizes_to_check(region: Region) -> tuple[list[float], list[float]]:
    """Return some sizes that an evaluator must answer, and those next to them that it must refuse."""
    least, most = int(region.nobs_min), region.nobs_max
    top = int(most) if most < _LONGEST else 100 * least
    inside: list[float] = sorted({least, (2 * least + top) // 3, top})
    outside: list[float] = [least - 1, top + 1] if top == most else [least - 1]
    (inside if most == math.inf else outside).append(math.inf)
    return inside, outside
