"""`critvals.read`. Its readers are imported on first use, so that a table lookup does not wait for them."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from .dates import FREQUENCIES
from .suspects import Missing, MissingValues

if TYPE_CHECKING:
    import pandas

# These options take one of a few words, here and on the command line.
WORDS = {
    "decimal": [".", ","],
    "header": ["yes", "no"],
    "frequency": [*FREQUENCIES.values(), "weekly", "daily"],
    "marks": ["apply", "ignore"],
}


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
    format, layout and dates are detected. Where a guess would change a result, an error names the option to set.

    Parameters
    ----------
    path : str or path
    columns : str, int or a list of them, optional
        The series, by name or by number from 1. By default all.
    sheet : str, optional
        The sheet of a workbook.
    encoding, delimiter, decimal : str, optional
        Those of a text file.
    header : {"yes", "no"}, optional
        Whether a first row of whole numbers holds the columns' names.
    table : int, optional
        Which of several tables, from 1.
    time : str or list of str, optional
        The columns of the dates; or "across" or "down", for the way that they run.
    unit : str or list of str, optional
        The columns that tell the series of a long table apart.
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
    ...     path = pathlib.Path(folder, "prices.csv")
    ...     _ = path.write_text("Prices\\n\\nmonth;cpi\\nMar 2020;101,5\\nFeb 2020;101,2\\nJan 2020;100,9\\n")
    ...     data = critvals.read(path)
    >>> data.index.astype(str).tolist(), data["cpi"].tolist()
    (['2020-01', '2020-02', '2020-03'], [100.9, 101.2, 101.5])
    >>> data.attrs["notes"]
    ('the dates run backwards, so the rows were reversed', 'lines outside the table were skipped: 1')
    """
    from .files.choices import Choices
    from .files.frame import frame_of

    names = () if columns is None else (columns,) if isinstance(columns, str | int) else columns
    time, unit = (one if one is None or isinstance(one, str) else ",".join(one) for one in (time, unit))
    how = Choices(
        tuple(map(str, names)), (), sheet, encoding, delimiter, decimal, header, table, time, unit, frequency
    )._replace(missing=Missing.of(missing), marks=marks, in_python=True)
    for option, allowed in WORDS.items():
        if (given := getattr(how, option)) not in (None, *allowed):
            raise ValueError(f"{option}={given!r} is not allowed: use {', '.join(map(repr, allowed))}")
    if table is not None and (not isinstance(table, int) or table < 1):
        raise ValueError(f"table={table!r} is not allowed: use a number from 1")
    for option, given in ("sheet", sheet), ("encoding", encoding), ("delimiter", delimiter):
        if not isinstance(given, str | None):
            raise ValueError(f"{option}={given!r} is not allowed: use its name, as a string")
    return frame_of(Path(path).expanduser(), how)
