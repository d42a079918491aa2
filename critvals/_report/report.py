"""How results print, and convert to dicts and data frames."""

import html
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from .formats import aligned, as_html, cells_of

Row = dict[str, Any]


class Report(ABC):
    """A title, then a table if there are several tests, then labelled facts."""

    @abstractmethod
    def _title(self) -> str: ...

    @abstractmethod
    def _facts(self) -> list[tuple[str, str]]: ...

    @abstractmethod
    def _rows(self) -> Sequence[Row]: ...

    def _table(self) -> list[list[str]]:
        return []

    @abstractmethod
    def to_dict(self) -> Row:
        """The result as a dict of plain values."""

    def to_frame(self) -> Any:
        """The result as a pandas DataFrame, with one row a test.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
        >>> critvals.run_test("adf-t", walk).to_frame()["nobs"].tolist()
        [99]
        """
        import pandas

        return pandas.DataFrame(self._rows())

    def __repr__(self) -> str:
        return self._as_text(self._title(), self._facts())

    def _as_text(self, title: str, facts: list[tuple[str, str]]) -> str:
        blocks = [aligned(self._table()), aligned(facts, str.ljust)]
        return "\n".join([title, *(f"  {line}" for block in blocks for line in block.splitlines())])

    def _repr_html_(self) -> str:
        facts = "".join(
            f'<tr><th style="text-align:left">{html.escape(label)}</th>'
            f'<td style="text-align:left">{html.escape(text)}</td></tr>'
            for label, text in self._facts()
        )
        table = as_html(self._table()) if self._table() else ""
        return f"<div><strong>{html.escape(self._title())}</strong>{table}<table>{facts}</table></div>"


def table_of(rows: Sequence[Row], *keys: str) -> list[list[str]]:
    """The columns that tell several tests apart, then their numbers."""
    beside: tuple[str, ...] = ()
    if "pvalue_stderr" in rows[0]:
        beside = "MC error", "table p"
        rows = [
            row | dict(zip(beside, (f"{row['pvalue_stderr']:.2g}", row["table_pvalue"]), strict=True))
            for row in rows
        ]
    shown = (*keys, "statistic", "pvalue", *beside, "1%", "5%", "10%", "verdict")
    if any(row["extrapolated"] for row in rows):
        rows = [row | {"note": "p extrapolated" * row["extrapolated"]} for row in rows]
        shown += ("note",)
    return cells_of([{key: _with_lower(row, key) for key in shown} for row in rows])


def _with_lower(row: Row, key: str) -> Any:
    return f"{row[f'lower {key}']:#.4g}, {row[key]:#.4g}" if f"lower {key}" in row else row.get(key)
