"""Episodes: the runs of dates at which a path lies above its own critical value for that date."""

import numpy as np

from critvals._data.samples import Sample
from critvals._distribution.distribution import Distribution
from critvals._notes import Note
from critvals._numerics.arrays import runs_of
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params
from critvals._spec.test import Resampling
from critvals._words import date_in_words, first_to_last

from .bootstrap import TIE


def episodes_of(
    fit: Fit, sample: Sample, law: Distribution, level: float, resampling: Resampling | None
) -> tuple[Params, list[Note]]:
    """Return details and notes. Over so many dates a walk crosses too, so only a rejection has episodes."""
    described, path = fit.test.path, fit.path
    if path is None or not (described and described.boundary):
        return {}, []
    if law.tail != fit.test.entry.tail or law.pvalue(fit.statistic) > level:
        return {"episodes": ()}, []
    boundary, least = (
        described.boundary(fit.observed, fit.settings, level, resampling),
        fit.settings["min_duration"],
    )
    runs = runs_of(path - boundary > TIE * np.abs(path))
    long = [(start, stop) for start, stop in runs if stop - start >= least]
    peak, notes = int(np.nanargmax(path)), []
    for start, stop in runs:
        if (start, stop) not in long and (start <= peak < stop or stop == len(path)):
            span = first_to_last(date_in_words(sample.label(start)), date_in_words(sample.label(stop - 1)))
            where = "where the sample ends" if stop == len(path) else "where it peaks"
            text = f"the path is above its boundary at {span}, {where}"
            notes.append(Note("short-episode", f"{text}, but for fewer than min_duration={least} values"))
    if faint := [start for start, stop in long if law.pvalue(path[start:stop].max()) > level]:
        starts = ", ".join(date_in_words(sample.label(start)) for start in faint)
        text = "an episode that stays below the test's own critical value may be chance"
        notes.append(Note("faint-episode", f"{text}, as from {starts}"))
    episodes = tuple(_episode(sample, path, *run) for run in long)
    return {"episodes": episodes, "boundary": boundary}, notes


def _episode(sample: Sample, path: np.ndarray, start: int, stop: int) -> Params:
    """A fall that feeds on itself is explosive too, so it says which way the series went."""
    y, peak = sample.matrix[:, 0], start + int(path[start:stop].argmax())
    return {
        "first": sample.label(start),
        "peak": sample.label(peak),
        "last": sample.label(stop - 1),
        "values": stop - start,
        "rising": bool(y[peak] > y[start - 1]),
        "from_the_start": bool(np.isnan(path[:start]).all()),
        "ongoing": stop == len(y),
    }
