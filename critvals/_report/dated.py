"""How a result words and draws its breaks and episodes."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._inference.bootstrap import Resampling
from critvals._inference.courses import boundary_of
from critvals._inference.episodes import runs_above
from critvals._spec.parameters import Params
from critvals._spec.statistic import Course
from critvals._statistics import STATISTICS, find
from critvals._words import date_in_words


def span_in_words(episode: Mapping[str, Any]) -> str:
    return f"{date_in_words(episode['first'])} to {date_in_words(episode['last'])}"


class Dated:
    """A part of `Result`, whose fields these are."""

    name: str
    statistic: float
    pvalue: float
    level: float
    distribution: Distribution
    settings: dict[str, Any]
    breaks_after: tuple[Any, ...]
    details: Mapping[str, Any]
    _trace: Params | None

    @property
    def _course(self) -> Course | None:
        test = STATISTICS[self.name].on_data if self.name in STATISTICS else None
        return test.course if test else None

    @property
    def _supported(self) -> list[bool]:
        """For each break, False if it is only the best fit under an alternative that found no support."""
        if self.pvalue <= self.level or not (self._trace and self._course and self._course.denies_breaks):
            return [True] * len(self.breaks_after)
        return [place in self._trace["given"] for place in self._trace["breaks_after"]]

    def _break_facts(self) -> dict[str, str]:
        dates = list(zip(map(date_in_words, self.breaks_after), self._supported, strict=True))
        firm, doubtful = ([date for date, supported in dates if supported == side] for side in (True, False))
        breaks = "breaks" if doubtful[1:] else "a further break" if firm else "a break"
        best = f"{breaks} after {', '.join(doubtful)}, which the test does not support"
        return {"breaks after": ", ".join(firm), "best fit": best * bool(doubtful)}

    def _episode_facts(self) -> list[tuple[str, str]]:
        if "episodes" not in self.details:
            return []
        none = "none is long enough" if self.pvalue <= self.level else "none is dated without a rejection"
        return [
            (
                "episode",
                f"{span_in_words(one)}: {one['values']} values, {'rising' if one['rising'] else 'falling'}, "
                f"most explosive at {date_in_words(one['peak'])}"
                + "; it may have begun before the first whole window" * one["from_the_start"]
                + "; ongoing" * one["ongoing"],
            )
            for one in self.details["episodes"]
        ] or [("episodes", none)]

    @property
    def _kinds(self) -> list[str]:
        """Of picture."""
        return [*(["series", *["path"] * bool(self._course)] if self._trace else []), "density"]

    @cached_property
    def _boundary(self) -> np.ndarray:
        """A bubble test that does not reject needs it for a picture alone."""
        if "boundary" in self.details:
            return self.details["boundary"]
        assert self._trace
        drawn = self.distribution.method == "bootstrap"
        resampling = Resampling(*(self.details[key] for key in Resampling._fields)) if drawn else None
        return boundary_of(find(self.name), self._trace, self.distribution, self.level, resampling)

    def _draw(self, kind: str, ax: Any) -> Any:
        from .date_plots import draw_course, draw_series

        if not self._trace or kind not in self._kinds:
            name = self.name or self.distribution.name
            raise ValueError(f"this result of {name} has no {kind} to draw: use kind={self._kinds[0]!r}")
        runs = runs_above(self.details["path"], self._boundary) if self.details.get("episodes") else []
        episodes = [(start, stop) for start, stop in runs if stop - start >= self.settings["min_duration"]]
        title = f"{self.name}: {self.statistic:.4g}, p = {self.pvalue:.2g}"
        if kind == "series":
            return draw_series(self._trace, episodes, self._supported, title, ax)
        assert self._course
        lines = self.details["path"], self._boundary, self.statistic
        return draw_course(self._trace, episodes, self._course, *lines, self.level, title, ax)
