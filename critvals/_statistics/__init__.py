"""Every statistic. A family's module holds its plain forms and exact laws, and ends with its entries.

SciPy is imported where it is used, so that a table lookup does not load it.
"""

from critvals._spec.parameters import Params, suggestion
from critvals._spec.statistic import LAG_RULES, SAMPLED, Statistic

from . import (
    ardl,
    breaks,
    chi_squared,
    dickey_fuller,
    dickey_pantula,
    engle_granger,
    gls,
    johansen,
    kpss,
    likelihood_ratios,
    moving_average,
    nyblom,
    phillips_ouliaris,
    phillips_perron,
    saikkonen_lutkepohl,
    seasonal,
    seasonal_stability,
    serial,
    spurious,
)

# In the order of the catalog.
_MODULES = (
    dickey_fuller,
    phillips_perron,
    gls,
    breaks,
    seasonal,
    engle_granger,
    phillips_ouliaris,
    spurious,
    johansen,
    saikkonen_lutkepohl,
    ardl,
    kpss,
    nyblom,
    seasonal_stability,
    moving_average,
    serial,
    chi_squared,
    likelihood_ratios,
    dickey_pantula,
)
STATISTICS = {entry.name: entry for module in _MODULES for entry in module.STATISTICS}
# These tend to a constant.
WITHOUT_LIMIT = ("crdw", "durbin-watson", "sargan-bhargava", "variance-ratio")

_FILES = dict.fromkeys(family for entry in STATISTICS.values() for family in entry.families())
COARSE = tuple(
    dict.fromkeys(family for entry in STATISTICS.values() if entry.tables for family in entry.tables.coarse)
)
# In the order of a build: each of the last rests on those before it.
_LAST = (LAG_RULES, *COARSE, *SAMPLED)
FAMILIES = (*(family for family in _FILES if family not in _LAST), *_LAST)


def find(name: str | Statistic) -> Statistic:
    """An entry made at run time stands for itself, wherever a name may."""
    if isinstance(name, Statistic):
        return name
    if not isinstance(name, str) or name not in STATISTICS:
        raise ValueError(
            f"unknown statistic {name!r}{suggestion(name, STATISTICS)}: "
            "critvals.catalog() and `critvals list` show them all"
        )
    return STATISTICS[name]


def limit_is_a_way_out(statistic: Statistic, params: Params) -> bool:
    """Whether nobs=None would give another law than these parameters do, for an error to advise it."""
    return bool(params.get("nobs")) and "fixed" not in params and statistic.name not in WITHOUT_LIMIT


def name_or_entry(statistic: Statistic) -> str | Statistic:
    """What `find` needs. Unlike an entry, a name means the same in every process."""
    return statistic.name if STATISTICS.get(statistic.name) is statistic else statistic
