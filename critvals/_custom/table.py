"""A user's table, which answers without the function that made it."""

import os
import warnings
from pathlib import Path
from typing import Any

from critvals._distribution.distribution import Distribution
from critvals._laws.pointwise import Tail
from critvals._lookup.routes import find_law
from critvals._words import printable

from . import table_file
from .report import TableReport


class CustomTable:
    """The laws in a file that `CustomStatistic.tabulate` wrote, as returned by `load_table`.

    Attributes
    ----------
    name : str
    tail : {"left", "right", "both"}
    report : TableReport
        What it covers, and its errors.
    """

    def __init__(self, entry: table_file.Tabulated) -> None:
        self._entry = entry
        self.name: str = entry.name
        self.tail: Tail = entry.tail
        self.report: TableReport = entry.report

    def __repr__(self) -> str:
        return f"<CustomTable {self.name}: {printable(self.report.coverage)}>"

    def __getstate__(self) -> dict[str, Any]:
        return {"path": str(self._entry.table.path), "content": self._entry.table.content}

    def __setstate__(self, state: dict[str, Any]) -> None:
        CustomTable.__init__(self, table_file.read(Path(state["path"]), state["content"]))

    def distribution(self, *, nobs: int | None = None, **params: Any) -> Distribution:
        """The null distribution, from the table.

        Parameters
        ----------
        nobs : int, optional
            The length of the series. Without it, the limit, if the table reaches that.
        **params
            A tabulated value of each further parameter.

        Returns
        -------
        Distribution

        Raises
        ------
        ValueError
            If the table does not cover the parameters.

        Examples
        --------
        >>> import critvals, tempfile
        >>> last = critvals.define("last", lambda y: y[:, -1], tail="right", null="noise")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     report = last.tabulate(f"{folder}/last.h5", nobs=(5, 9), reps=100_000)
        ...     table = critvals.load_table(f"{folder}/last.h5")
        >>> round(table.distribution(nobs=7).pvalue(1.645), 2)
        0.05
        """
        return Distribution(*find_law(self._entry, nobs=nobs, **params))


def load_table(path: str | os.PathLike[str]) -> CustomTable:
    """Open a table of your own statistic. That needs neither its function nor Numba, and runs no code.

    Parameters
    ----------
    path : str or path
        A file that `CustomStatistic.tabulate` wrote.

    Returns
    -------
    CustomTable

    Raises
    ------
    TableError
        If the file is missing, damaged, too new, or not such a table.

    Warns
    -----
    UserWarning
        If the table failed its checks.

    Examples
    --------
    >>> import critvals, tempfile
    >>> last = critvals.define("last", lambda y: y[:, -1], tail="right", null="noise")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     report = last.tabulate(f"{folder}/last.h5", nobs=(5, 9), reps=10_000)
    ...     critvals.load_table(f"{folder}/last.h5")
    <CustomTable last: nobs from 5 to 9>
    """
    entry = table_file.read(Path(path).expanduser())
    if not entry.report.fits:
        warnings.warn(f"in {path}, {entry.report._misfit}", stacklevel=2)
    return CustomTable(entry)
