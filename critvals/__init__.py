"""Critical values and p-values for the non-standard statistics of time-series econometrics.

The names in ``__all__`` and the modules of `compat` are the public interface. Other submodules are internal.
"""

from . import _checkout
from ._custom.report import TableReport
from ._custom.statistic import CustomStatistic, define
from ._custom.table import CustomTable, load_table
from ._data.read import read
from ._distribution.distribution import Distribution, TailProbability
from ._distribution.quadform import quadform, quadform_ratio
from ._distribution.queries import critical_value, distribution, pvalue
from ._errors import AccuracyWarning, TableError
from ._inference.run_test import run_test
from ._lookup.listing import Entry, catalog
from ._lookup.power import power
from ._migrations.paths import restore_old_paths as _restore_old_paths
from ._notes import Note
from ._procedures.bounds import BoundsResult, bounds_test
from ._procedures.break_count import BreaksResult, select_breaks
from ._procedures.hegy import HegyResult, hegy_table
from ._procedures.integration import IntegrationResult, integration_order
from ._procedures.papers.ardl import ArdlTable, ardl_table
from ._procedures.papers.panel import PanelCointegrationTable, panel_cointegration_table
from ._procedures.papers.rank import RankTable, rank_table
from ._procedures.papers.unit_roots import UnitRootTable, unit_root_table
from ._procedures.persistence import RootInterval, root_interval
from ._procedures.rank import RankResult, select_rank
from ._procedures.rolling import rolling
from ._procedures.screen import screen
from ._procedures.strategy import StrategyResult, adf_strategy
from ._report.result import Result
from ._report.table import ResultTable
from ._version import __version__

__all__ = [
    "AccuracyWarning",
    "ArdlTable",
    "BoundsResult",
    "BreaksResult",
    "CustomStatistic",
    "CustomTable",
    "Distribution",
    "Entry",
    "HegyResult",
    "IntegrationResult",
    "Note",
    "PanelCointegrationTable",
    "RankResult",
    "RankTable",
    "Result",
    "ResultTable",
    "RootInterval",
    "StrategyResult",
    "TableError",
    "TableReport",
    "TailProbability",
    "UnitRootTable",
    "__version__",
    "adf_strategy",
    "ardl_table",
    "bounds_test",
    "catalog",
    "critical_value",
    "define",
    "distribution",
    "hegy_table",
    "integration_order",
    "load_table",
    "panel_cointegration_table",
    "power",
    "pvalue",
    "quadform",
    "quadform_ratio",
    "rank_table",
    "read",
    "rolling",
    "root_interval",
    "run_test",
    "screen",
    "select_breaks",
    "select_rank",
    "unit_root_table",
]

_checkout.attach_core()
# Pickles name the package alone, so that private modules are free to move.
for _public in filter(callable, map(globals().get, __all__)):
    _public.__module__ = __name__
_restore_old_paths(globals())
