"""Every statistic. A family's module holds its plain forms and exact laws, and ends with its entries.

SciPy is imported where it is used, so that a table lookup does not load it.
"""

from critvals._spec.parameters import Params, suggestion
from critvals._spec.statistic import LAG_RULES, SAMPLED, Statistic

from . import (
    ardl,
    bai_perron,
    breaks,
    bubbles,
    chi_squared,
    cips,
    cusum,
    dickey_fuller,
    dickey_pantula,
    engle_granger,
    gls,
    gregory_hansen,
    johansen,
    kpss,
    lee_strazicich,
    levin_lin_chu,
    likelihood_ratios,
    moving_average,
    nyblom,
    panel_means,
    perron,
    phillips_ouliaris,
    phillips_perron,
    saikkonen_lutkepohl,
    seasonal,
    seasonal_stability,
    serial,
    spurious,
    two_breaks,
    wald,
)

# In the order of the catalog.
_MODULES = (
    dickey_fuller,
    phillips_perron,
    gls,
    perron,
    breaks,
    two_breaks,
    lee_strazicich,
    bubbles,
    seasonal,
    engle_granger,
    phillips_ouliaris,
    gregory_hansen,
    spurious,
    johansen,
    saikkonen_lutkepohl,
    ardl,
    kpss,
    nyblom,
    seasonal_stability,
    moving_average,
    serial,
    wald,
    bai_perron,
    cusum,
    chi_squared,
    likelihood_ratios,
    dickey_pantula,
    panel_means,
    cips,
    levin_lin_chu,
)
STATISTICS = {entry.name: entry for module in _MODULES for entry in module.STATISTICS}
# These tend to a constant, but for the last three, whose window follows the sample.
WITHOUT_LIMIT = (
    "crdw",
    "durbin-watson",
    "sargan-bhargava",
    "variance-ratio",
    "cusum-squares",
    "sadf",
    "gsadf",
    "levin-lin-chu",
)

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
    own_rows = params.keys() & {"fixed", "X"}
    return bool(params.get("nobs")) and not own_rows and statistic.name not in WITHOUT_LIMIT


def name_or_entry(statistic: Statistic) -> str | Statistic:
    """What `find` needs. Unlike an entry, a name means the same in every process."""
    return statistic.name if STATISTICS.get(statistic.name) is statistic else statistic
