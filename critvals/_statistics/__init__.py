"""Every statistic. A module below this package lists its own in `STATISTICS`, and is found by itself.

SciPy is imported where it is used, so that a table lookup does not load it.
"""

import importlib
import pkgutil

from critvals._spec.parameters import Params, suggestion
from critvals._spec.statistic import COMBINED, LAG_RULES, SAMPLED, Statistic

# The catalog starts with these modules, in this order. Any others follow.
_ORDER = """
    dickey_fuller phillips_perron gls perron zivot_andrews lumsdaine_papell lee_strazicich
    fourier kss union bubbles hegy
    engle_granger phillips_ouliaris gregory_hansen spurious johansen saikkonen_lutkepohl ardl bayer_hanck
    kpss fourier_kpss shin nyblom stability moving_average serial fixed_b wald bai_perron sequential
    chow cusum scores
    causality kahn_ogaki likelihood_ratios dickey_pantula means cips levin_lin_chu
    pedroni kao westerlund fisher_johansen cross_dependence dumitrescu_hurlin
""".split()  # noqa: SIM905


def _place_in_catalog(module: str) -> int:
    name = module.rpartition(".")[2]
    return _ORDER.index(name) if name in _ORDER else len(_ORDER)


_NAMES = sorted(
    (found.name for found in pkgutil.walk_packages(__path__, f"{__name__}.")), key=_place_in_catalog
)
_MODULES = map(importlib.import_module, _NAMES)
STATISTICS = {entry.name: entry for module in _MODULES for entry in getattr(module, "STATISTICS", ())}

_FILES = dict.fromkeys(family for entry in STATISTICS.values() for family in entry.families())
COARSE = tuple(
    dict.fromkeys(family for entry in STATISTICS.values() if entry.tables for family in entry.tables.coarse)
)
# In the order of a build: each of the last rests on those before it.
_LAST = (LAG_RULES, *(family for family in COARSE if family != COMBINED), *SAMPLED, COMBINED)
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
    return bool(params.get("nobs")) and not own_rows and statistic.has_limit


def name_or_entry(statistic: Statistic) -> str | Statistic:
    """Return what `find` needs. Unlike an entry, a name means the same in every process."""
    return statistic.name if STATISTICS.get(statistic.name) is statistic else statistic
