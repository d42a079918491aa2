"""Every statistic, by name. The lookup, the table builds and the command line all read this."""

from . import (
    breaks,
    cointegration,
    moving_average,
    residual_tests,
    seasonal,
    serial,
    standard_limits,
    stationarity,
    unit_roots,
)
from .statistic import LAG_RULES, TAILS, Statistic, suggestion

STATISTICS = {
    entry.name: entry
    for module in (
        unit_roots,
        breaks,
        seasonal,
        residual_tests,
        cointegration,
        stationarity,
        moving_average,
        serial,
        standard_limits,
    )
    for entry in module.STATISTICS
}

_FILES = dict.fromkeys(family for entry in STATISTICS.values() for family in entry.families())
# In the order of a build: the last two rest on the others.
FAMILIES = tuple(sorted(_FILES, key=lambda family: family in (LAG_RULES, TAILS)))


def find(name: str) -> Statistic:
    if not isinstance(name, str) or name not in STATISTICS:
        raise ValueError(
            f"unknown statistic {name!r}{suggestion(name, STATISTICS)}: "
            "critvals.catalog() and `critvals list` show them all"
        )
    return STATISTICS[name]
