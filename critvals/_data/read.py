"""`critvals.read`. Its readers are imported on first use, so that a table lookup does not wait for them."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import numpy as np

from .options import WORDS, Choices, Missing, MissingValues, for_python

if TYPE_CHECKING:
    import pandas


def read(
    path: str | os.PathLike[str],
    columns: str | int | Sequence[str | int] | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    header: Literal["yes", "no"] | None = None,
    table: int | None = None,
    time: str | Sequence[str] | None = None,
    unit: str | Sequence[str] | None = None,
    frequency: str | None = None,
    missing: MissingValues = None,
    marks: Literal["apply", "ignore"] | None = None,
) -> "pandas.DataFrame":
    """Read the series in a file, as ``critvals test`` does.

    The file may be text, a workbook, Parquet, or from Stata, SPSS, SAS, R or gretl, and may be zipped. Its
    format, layout and dates are detected. Where a guess would change a result, an error names the cure.

    Parameters
    ----------
    path : str or path
    columns : str, int or a list of them, optional
        The series, by name or by number from 1. By default all.
    sheet, encoding, delimiter, decimal : str, optional
        The sheet of a workbook, and how a text file is written.
    header : {"yes", "no"}, optional
        Whether a first row of whole numbers holds the columns' names.
    table : int, optional
        Which of several tables, from 1.
    time, unit : str or list of str, optional
        The columns of the dates, or "across" or "down"; and those that tell the series of a long table apart.
    frequency : str, optional
        Such as "annual". By default the finest that the series share.
    missing : number, str or a list of them, optional
        What else stands for a missing value. With "none", all numbers are taken as they stand.
    marks : {"apply", "ignore"}, optional
        Whether 5% is 0.05 and (5) is −5, or both are 5.

    Returns
    -------
    pandas.DataFrame
        One column a series, in time order. The index holds periods if the file names years, quarters or
        months, and timestamps if it names days; without dates it counts the rows. Series that differ by
        several labels, such as a variable and a country, have a level of columns for each.
        Its `attrs["notes"]` say what was skipped or assumed, and tests on the frame repeat them.

    Raises
    ------
    ValueError
        If the file cannot be read, is ambiguous or too large, or a series has a cell that is no number or
        may stand for a missing value.

    Examples
    --------
    >>> import critvals, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "cpi.csv").write_text("month;cpi\\nFeb 2020;101,2\\nJan 2020;100,9\\n")
    ...     critvals.read(f"{folder}/cpi.csv")["cpi"].to_dict()
    {Period('2020-01', 'M'): 100.9, Period('2020-02', 'M'): 101.2}
    """
    from .files.frame import frame_of

    names = tuple(map(str, np.ravel([] if columns is None else columns)))
    time, unit = (one if one is None or isinstance(one, str) else ",".join(one) for one in (time, unit))
    layout = header, table, time, unit, frequency
    how = Choices(names, sheet, encoding, delimiter, decimal, *layout, Missing.of(missing), marks)
    for option, allowed in WORDS.items():
        if (given := getattr(how, option)) not in (None, *allowed):
            raise ValueError(f"{option}={given!r} is not allowed: use {', '.join(map(repr, allowed))}")
    if not isinstance(table, int | None) or not isinstance(sheet, str | None):
        raise ValueError(f"table={table!r} with sheet={sheet!r} is not allowed: use a number, and a name")
    try:
        return frame_of(Path(path).expanduser(), how)
    except ValueError as error:
        raise ValueError(for_python(str(error))) from None
