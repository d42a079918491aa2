"""A pickle names each class and function by its module, so those paths are part of the interface."""

import sys
from collections.abc import Mapping
from types import ModuleType
from typing import Any

from ._lookup.tabulated import tail_correction
from ._spec.parameters import TooFewRows

# Where released pickles look for what has moved. They also name classes of `_laws`, `_surface` and `exact`.
_RELEASED_HOMES = {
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


def keep_paths(package: Mapping[str, Any]) -> None:
    """Make new pickles name the package alone, and let released ones find each name where it was."""
    for public in filter(callable, map(package.get, package["__all__"])):
        public.__module__ = "critvals"
    known = {**package, "_correction": tail_correction, "TooFewRows": TooFewRows}
    for home, names in _RELEASED_HOMES.items():
        module = sys.modules.setdefault(f"critvals.{home}", ModuleType(f"critvals.{home}"))
        vars(module).update({name: known[name] for name in names})
