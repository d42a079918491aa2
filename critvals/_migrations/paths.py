"""A pickle without a format number names each class and function by the private module that held it."""

import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from critvals._lookup.tabulated import tail_correction
from critvals._spec.parameters import TooFewRows

# These have moved. Such pickles also name classes of `_laws`, `_surface` and `exact`, which have not.
_OLD_HOMES = {
    "_catalog": (),
    "_catalog.parameters": ("TooFewRows",),
    "_distribution": ("Distribution", "TailProbability"),
    "_hegy": ("HegyResult", "hegy_table"),
    "_listing": ("Entry", "catalog"),
    "_lookup": ("critical_value", "distribution", "pvalue", "_correction"),
    "_power": ("power",),
    "_procedures": ("BoundsResult", "RankResult", "bounds_test", "select_rank"),
    "_quadform": ("quadform", "quadform_ratio"),
    "_result": ("Result",),
    "_run_test": ("run_test",),
    "_screen": ("screen",),
}


def restore_old_paths(package: Mapping[str, Any]) -> None:
    """This runs when the package is imported, since a pickle asks for a path before any reader sees it."""
    known = {**package, "_correction": tail_correction, "TooFewRows": TooFewRows}
    for home, names in _OLD_HOMES.items():
        module = sys.modules.setdefault(f"critvals.{home}", ModuleType(f"critvals.{home}"))
        vars(module).update({name: known[name] for name in names})
