"""What a test that dates something keeps of its sample; the boundary of its path; its episodes."""

from typing import Any

import numpy as np

from critvals._data.samples import Sample
from critvals._distribution.distribution import Distribution
from critvals._numerics.estimates import Names
from critvals._spec.parameters import Params
from critvals._spec.statistic import Statistic
from critvals._words import date_in_words

from .bootstrap import Resampling
from .compute import Computed, on_data
from .episodes import episode, pointwise_boundary, runs_above

_OF_A_BOUNDARY = "lags", "nobs", "min_window"


def trace_of(statistic: Statistic, sample: Sample, computed: Computed) -> Params:
    """In plain values, as it goes into pickles. It is empty for a test without dates."""
    test, settings = on_data(statistic), computed.settings
    if not (test.course or computed.details.get("breaks_after")):
        return {}
    shown = 1 if test.any_regressors else None
    return {
        "series": sample.matrix[:, :shown],
        "names": Names.of(sample.names, ()).series[:shown],
        "labels": sample.timeline.labels,
        "rows": sample.rows,
        "breaks_after": computed.details.get("breaks_after", ()),
        "given": tuple(date - 1 for date in settings.get("break_dates", ())),
        "widening": test.course.widening(settings) if test.course else 1.0,
        "settings": {key: settings[key] for key in _OF_A_BOUNDARY if key in settings},
    }


def boundary_of(
    statistic: Statistic, trace: Params, law: Distribution, level: float, resampling: Resampling | None
) -> np.ndarray:
    course = on_data(statistic).course
    if course and course.pointwise:
        return pointwise_boundary(statistic, trace["series"], trace["settings"], level, resampling)
    return np.full(len(trace["series"]), law.critical_value(level, statistic.tail)) * trace["widening"]


def episodes_of(
    statistic: Statistic,
    sample: Sample,
    computed: Computed,
    law: Distribution,
    level: float,
    resampling: Resampling | None,
) -> tuple[Params, list[str]]:
    """Details and notes. Over so many dates a walk crosses the boundary too, so only a rejection has any."""
    course = on_data(statistic).course
    if not (course and course.pointwise):
        return {}, []
    if law.tail != statistic.tail or law.pvalue(computed.statistic) > level:
        return {"episodes": ()}, []
    path, least = computed.details["path"], computed.settings["min_duration"]
    boundary = boundary_of(statistic, trace_of(statistic, sample, computed), law, level, resampling)
    runs = runs_above(path, boundary)
    long = [(start, stop) for start, stop in runs if stop - start >= least]

    def label(place: int) -> Any:
        return sample.timeline.label(sample.rows[place])

    peak, notes = int(np.nanargmax(path)), []
    for start, stop in runs:
        if (start, stop) not in long and (start <= peak < stop or stop == len(path)):
            span = " to ".join(dict.fromkeys(date_in_words(label(place)) for place in (start, stop - 1)))
            where = "where the sample ends" if stop == len(path) else "where it peaks"
            notes.append(
                f"the path is above its boundary at {span}, {where}, but for fewer than "
                f"min_duration={least} values"
            )
    faint = [start for start, stop in long if law.pvalue(path[start:stop].max()) > level]
    if faint:
        notes.append(
            "an episode that stays below the test's own critical value may be chance, as from "
            + ", ".join(date_in_words(label(start)) for start in faint)
        )
    episodes = tuple(episode(sample.matrix[:, 0], path, *run, label) for run in long)
    return {"episodes": episodes, "boundary": boundary}, notes
