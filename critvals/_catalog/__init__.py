"""Every statistic, by name. The lookup, the table builds and the command line all read this."""

from . import (
    breaks,
    cointegration,
    moving_average,
    residual_tests,
    seasonal,
    serial,
    stationarity,
    unit_roots,
)
from .statistic import Statistic, suggestion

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
    )
    for entry in module.STATISTICS
}


def find(name: str) -> Statistic:
    if not isinstance(name, str) or name not in STATISTICS:
        raise ValueError(
            f"unknown statistic {name!r}{suggestion(name, STATISTICS)}: "
            "critvals.catalog() and `critvals list` show them all"
        )
    return STATISTICS[name]
