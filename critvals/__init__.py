"""Critical values and p-values for the non-standard statistics of time-series econometrics.

The names in ``__all__`` and the modules of `compat` are the public interface. Other submodules are internal.
"""

from . import _checkout, _pickles
from ._custom.report import TableReport
from ._custom.statistic import CustomStatistic, define
from ._custom.table import CustomTable, load_table
from ._data.read import read
from ._distribution.distribution import Distribution, TailProbability
from ._distribution.quadform import quadform, quadform_ratio
from ._distribution.queries import critical_value, distribution, pvalue
from ._errors import AccuracyWarning, TableError
from ._lookup.listing import Entry, catalog
from ._lookup.power import power
from ._ondata.break_count import BreaksResult, select_breaks
from ._ondata.hegy import HegyResult, hegy_table
from ._ondata.integration import IntegrationResult, integration_order
from ._ondata.procedures import BoundsResult, RankResult, bounds_test, select_rank
from ._ondata.result import Result
from ._ondata.rolling import rolling
from ._ondata.run_test import run_test
from ._ondata.screen import screen
from ._ondata.strategy import StrategyResult, adf_strategy
from ._version import __version__

__all__ = [
    "AccuracyWarning",
    "BoundsResult",
    "BreaksResult",
    "CustomStatistic",
    "CustomTable",
    "Distribution",
    "Entry",
    "HegyResult",
    "IntegrationResult",
    "RankResult",
    "Result",
    "StrategyResult",
    "TableError",
    "TableReport",
    "TailProbability",
    "__version__",
    "adf_strategy",
    "bounds_test",
    "catalog",
    "critical_value",
    "define",
    "distribution",
    "hegy_table",
    "integration_order",
    "load_table",
    "power",
    "pvalue",
    "quadform",
    "quadform_ratio",
    "read",
    "rolling",
    "run_test",
    "screen",
    "select_breaks",
    "select_rank",
]

_checkout.attach_core()
_pickles.keep_paths(globals())
