"""The span of some rows of a table."""

import numpy as np

from ..span import Span
from .layouts import Table


def span_of(table: Table, rows: np.ndarray) -> Span:
    return Span(_shown(table, rows[0]), _shown(table, rows[-1]), table.axis.frequency(rows), len(rows))


def _shown(table: Table, row: int) -> str:
    """The date as it is written, and then as it was read, unless that is plain."""
    label, axis = table.label(row), table.axis
    if not axis.has_dates:
        return label
    date = axis.ticks[row].item()
    parts = {12: "", 6: f"H{(date.month + 5) // 6}", 3: f"Q{(date.month + 2) // 3}", 1: f"-{date:%m}"}
    read = f"{date:%Y}" + parts.get(axis.months[row], f"-{date:%m-%d}")
    return label if _signs(label).startswith(_signs(read)) else f"{label} ({read})"


def _signs(label: str) -> str:
    return "".join(sign for sign in label.upper() if sign.isdigit() or sign in "QH")
