"""The report of `critvals rolling`: the stretches of windows with one verdict, and what most of them note."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from critvals._procedures.many import Columns
from critvals._procedures.rolling import BORROWED
from critvals._procedures.windows import Windows
from critvals._report.report import Report, Row
from critvals._report.result import words_for
from critvals._report.wording import options_in_words, plain_values
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic

_MOST_STRETCHES, _MOST_REMARKS = 12, 5


@dataclass(frozen=True, repr=False)
class RollingReport(Report):
    statistic: Statistic
    windows: Windows
    settings: Params
    level: float
    columns: Columns
    notes: list[str]

    @cached_property
    def labels(self) -> list[str]:
        return list(map(self.windows.whole.timeline.shown, self.windows.last_rows))

    def to_dict(self) -> Row:
        return {
            "name": self.statistic.name,
            "null": self._null(),
            "window": self.windows.length,
            "step": self.windows.step,
            "level": self.level,
            "settings": plain_values(self.settings),
            "windows": self._rows(),
            "notes": self.notes,
        }

    def _rows(self) -> list[Row]:
        columns = {"last": self.labels} | {key: values.tolist() for key, values in self.columns.items()}
        for key in "nobs", "lags":
            columns[key] = [None if np.isnan(value) else int(value) for value in self.columns[key]]
        return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]

    def _null(self) -> str:
        try:
            return words_for(self.statistic, self.settings)[1]
        except KeyError:
            # It depends on what each window finds.
            return self.statistic.about.null

    def _title(self) -> str:
        return f"{self.statistic.about.summary} ({self.statistic.name}) in rolling windows"

    def _in_short(self) -> Row:
        tested = self.columns["error"] == ""
        return {"windows": int(tested.sum()), "reject": int(self.columns["reject"].sum())}

    def _facts(self) -> list[tuple[str, str]]:
        windows, (tested, rejected) = self.windows, self._in_short().values()
        ends = f"{_count(len(self.labels))} of {windows.length} values, step {windows.step}, ending"
        facts = [
            ("null", self._null()),
            ("options", options_in_words(self.settings)),
            ("windows", f"{ends} {self._between(0, -1)}"),
            ("verdict", f"{rejected:,} of {tested:,} reject the null at {100 * self.level:g}%"),
            *(("reject", text) for text in self._stretches()),
            *self._remarks("error"),
            *self._remarks("note"),
            *(("note", note) for note in self.notes),
        ]
        return [(label, text) for label, text in facts if text]

    def _between(self, first: int, last: int) -> str:
        return " to ".join(dict.fromkeys([self.labels[first], self.labels[last]]))

    def _stretches(self) -> list[str]:
        """The longest, in time order."""
        edges = np.flatnonzero(np.diff(self.columns["reject"], prepend=False, append=False)).reshape(-1, 2)
        shown = np.sort(np.argsort(edges[:, 0] - edges[:, 1], kind="stable")[:_MOST_STRETCHES])
        texts = [
            f"ending {self._between(first, stop - 1)}: {_count(stop - first)}, "
            f"least p-value {self.columns['pvalue'][first:stop].min():#.2g}"
            for first, stop in edges[shown].tolist()
        ]
        left = len(edges) - len(shown)
        return texts + [f"and {left:,} more, none longer: --format csv gives every window"] * bool(left)

    def _remarks(self, key: str) -> list[tuple[str, str]]:
        """The commonest notes or errors of the windows."""
        texts = [text for text in self.columns[key] if text]
        counts = Counter(part for text in texts for part in text.replace(BORROWED, "").split("; "))
        about = "about " * any(BORROWED in text for text in texts)
        found = [f"in {about}{_count(count)}, {text}" for text, count in counts.most_common(_MOST_REMARKS)]
        found += ["and others: --format csv gives every window"] * (len(counts) > _MOST_REMARKS)
        return [(key, text) for text in found]


def _count(windows: int) -> str:
    return f"{windows:,} window{'s' * (windows != 1)}"
