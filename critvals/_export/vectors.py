"""Test vectors: the library's own answers, for a port to match."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from urllib.parse import quote

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution_of
from critvals._numerics.lag_choice import long_series_lags
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._surface import Region, point_of

from .bundle import as_text
from .custom import sizes_to_check
from .selection import Chosen

_HEADER = "name\tparams\tnobs\tlags\tkind\tinput\texpected\n"
# One in each part of a law: past the anchors, among them, the body, and the tail that does not reject.
_PVALUES = (1e-14, 3e-8, 1.3e-4, 0.0317, 0.62, 1 - 3e-5)
_LEVELS = (1e-9, 0.05)
# Coarse surfaces are many, and have neither anchors nor corrections.
_INPUTS = {"body": (_PVALUES, _LEVELS), "coarse": ((3e-8, 0.0317), ())}
_SIZES = (*range(15, 130), *range(131, 1200, 13))


def _line(statistic: Statistic, case: Params, nobs: float, lags: int, *rest: object) -> str:
    params = ",".join(map("=".join, as_text(case, statistic).items()))
    # A user's name is percent-encoded, and so is a first sign that a sheet would take for a minus.
    name = re.sub("^-", "%2D", quote(statistic.name, safe=""))
    size = "Infinity" if nobs == math.inf else nobs
    return "\t".join(map(str, (name, params, size, lags, *rest))) + "\n"


def _answers(law: Distribution, pvalues: Sequence[float], levels: Sequence[float]) -> Iterator[str]:
    params, statistic = dict(law.params), law._found().statistic
    assert statistic
    axes = ("nobs", "max_lags" if has_rule(params) else "lags")
    point = point_of({key: params[key] for key in axes if key in params})
    where = statistic, {key: params[key] for key in params if key not in axes}, *point
    # Rounding moves each input off the point at which the library solved for it.
    for x in (float(f"{value:.7g}") for value in law.critical_value(pvalues)):
        yield _line(*where, "pvalue", x, law.pvalue(x))
    for level in levels:
        yield _line(*where, "critical", level, law.critical_value(level))


def for_laws(laws: Iterable[Distribution]) -> str:
    return _HEADER + "".join(line for law in laws for line in _answers(law, [0.0317], [0.05]))


def _corners(region: Region) -> list[tuple[float, int]]:
    """Return the shortest sample with its most lags, an inner point, and the limit if the region has it."""
    points = [
        (nobs, lags)
        for nobs in _SIZES
        if region.nobs_min <= nobs <= region.nobs_max
        for lags in range(int(long_series_lags(nobs)) + 17 if region.lags_max else 0, -1, -1)
        if region.contains(nobs, lags)
    ]
    limit = [(math.inf, 0)] if region.contains(math.inf, 0) else []
    return [*points[:1], *points[len(points) // 2 :][:1], *limit]


def _for_custom(statistic: Statistic, chosen: Chosen) -> Iterator[str]:
    region, case = chosen.surface.region, chosen.case
    (inside, outside), lags = sizes_to_check(region), region.lags_min
    params = case | {one.name: lags for one in statistic.parameters if one.name == "lags"}
    for nobs in inside:
        yield from _answers(distribution_of(statistic, nobs=nobs, **params), *_INPUTS["body"])
    refused = [*((case, nobs, lags) for nobs in outside), (case | {"_other": 1}, inside[0], lags)]
    yield from (_line(statistic, *point, "refuse", 0, 0) for point in refused)


def for_surfaces(surfaces: Mapping[Statistic, Sequence[Chosen]]) -> str:
    lines, corners = [_HEADER], dict[Region, list[tuple[float, int]]]()
    for statistic, chosen in surfaces.items():
        if statistic.custom:
            lines += (line for one in chosen for line in _for_custom(statistic, one))
            continue
        takes = {parameter.name for parameter in statistic.parameters}
        for surface, case, role in (one for one in chosen if one.role in _INPUTS):
            if surface.region not in corners:
                corners[surface.region] = _corners(surface.region)
            for nobs, lags in corners[surface.region]:
                if nobs == math.inf and surface.basis.log_slope:
                    lines.append(_line(statistic, case, nobs, lags, "refuse", 0, 0))
                    continue
                point: Params = {"nobs": nobs, "max_lags" if "lags" in case else "lags": lags}
                params = case | {key: value for key, value in point.items() if key in takes}
                lines += _answers(distribution_of(statistic, method="table", **params), *_INPUTS[role])
        case = chosen[0].case
        outside = (
            (case, 7, 0),
            (case, 500, 400),
            (case | {"trend": "other"}, 500, 0),
            (case | {"other": 1}, 500, 0),
        )
        lines += [_line(statistic, *point, "refuse", 0, 0) for point in outside]
    return "".join(lines)
