"""Test vectors: the library's own answers, for a port to match."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution
from critvals._numerics.lag_choice import long_series_lags
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._statistics import STATISTICS
from critvals._surface import Region, point_of

from .bundle import as_text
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
    size = "Infinity" if nobs == math.inf else nobs
    return "\t".join(map(str, (statistic.name, params, size, lags, *rest))) + "\n"


def _answers(law: Distribution, pvalues: Sequence[float], levels: Sequence[float]) -> Iterator[str]:
    params = dict(law.params)
    axes = ("nobs", "max_lags" if has_rule(params) else "lags")
    where = STATISTICS[law.name], {key: params[key] for key in params if key not in axes}, *point_of(params)
    # Rounding moves each input off the point at which the library solved for it.
    for x in (float(f"{value:.7g}") for value in law.critical_value(pvalues)):
        yield _line(*where, "pvalue", x, law.pvalue(x))
    for level in levels:
        yield _line(*where, "critical", level, law.critical_value(level))


def for_laws(laws: Iterable[Distribution]) -> str:
    return _HEADER + "".join(line for law in laws for line in _answers(law, [0.0317], [0.05]))


def _corners(region: Region) -> list[tuple[float, int]]:
    """The shortest sample with its most lags, an inner point, and the limit if the region has it."""
    points = [
        (nobs, lags)
        for nobs in _SIZES
        if region.nobs_min <= nobs <= region.nobs_max
        for lags in range(int(long_series_lags(nobs)) + 17 if region.lags_max else 0, -1, -1)
        if region.contains(nobs, lags)
    ]
    return [*points[:1], *points[len(points) // 2 :][:1], *[(math.inf, 0)] * region.contains(math.inf, 0)]


def for_surfaces(surfaces: Mapping[str, Sequence[Chosen]]) -> str:
    lines, corners = [_HEADER], dict[Region, list[tuple[float, int]]]()
    for name, chosen in surfaces.items():
        statistic = STATISTICS[name]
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
                lines += _answers(distribution(name, method="table", **params), *_INPUTS[role])
        case = chosen[0].case
        outside = (
            (case, 7, 0),
            (case, 500, 400),
            (case | {"trend": "other"}, 500, 0),
            (case | {"other": 1}, 500, 0),
        )
        lines += [_line(statistic, *point, "refuse", 0, 0) for point in outside]
    return "".join(lines)
