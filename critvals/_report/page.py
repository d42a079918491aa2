"""The one place that renders a report: a title, then any table, then labelled facts."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any, NamedTuple, TypeAlias

from .formats import aligned, as_html, cells_of

Row: TypeAlias = dict[str, Any]
Fact: TypeAlias = tuple[str, str]


class Page(NamedTuple):
    title: str
    rows: Sequence[Row]
    facts: Sequence[Fact]

    def about(self, series: str, before: Sequence[Fact] = (), after: Sequence[Fact] = ()) -> "Page":
        """Name the series in the title, and add facts about them."""
        return Page(f"{self.title} of {series}", self.rows, [*before, *self.facts, *after])

    def text(self) -> str:
        blocks = [aligned(cells_of(self.rows)) if self.rows else "", aligned(self._filled, str.ljust)]
        return "\n".join([self.title, *(f"  {line}" for block in blocks for line in block.splitlines())])

    def html(self) -> str:
        facts = "".join(
            f'<tr><th style="text-align:left">{escape(label)}</th>'
            f'<td style="text-align:left">{escape(text)}</td></tr>'
            for label, text in self._filled
        )
        table = as_html(cells_of(self.rows)) if self.rows else ""
        return f"<div><strong>{escape(self.title)}</strong>{table}<table>{facts}</table></div>"

    @property
    def _filled(self) -> list[Fact]:
        """A fact without text is left out."""
        return [(label, text) for label, text in self.facts if text]


def as_facts(notes: Iterable[str]) -> list[Fact]:
    return [("note", note) for note in notes]
