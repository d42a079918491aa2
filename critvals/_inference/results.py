"""From a fit and its law to a `Result`, in the user's own names, units and dates."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from critvals._data.samples import Sample
from critvals._distribution.distribution import Distribution
from critvals._laws.pointwise import Tail
from critvals._notes import Note
from critvals._numerics.estimates import Names
from critvals._report.limit import pvalue_in_the_limit
from critvals._report.result import Result
from critvals._spec.fit import Fit
from critvals._spec.lag_rules import NARROW, searched_option
from critvals._spec.parameters import Params

from .bootstrap import Bootstrap, textbook_beside
from .episodes import episodes_of
from .methods import Method
from .places import as_given

_LEVELS = (0.01, 0.05, 0.10)


def result_from(
    fit: Fit,
    law: Distribution,
    method: Method,
    level: float,
    settings: Params,
    details: Params,
    notes: Sequence[Note],
    has_textbook: bool = True,
    compared: bool = True,
    **further: Any,
) -> Result:
    """Assemble what the results of all tests have. `further` holds the fields of a test on one sample."""
    beside, limit = None, _limit_of(fit) if has_textbook else None
    if isinstance(method, Bootstrap):
        details = details | method.resampling._asdict()
        if method.dropped:
            details["stand_in_rows"] = fit.nobs - method.dropped
        # The limit of a panel's law is not what other programs use.
        if (
            not fit.test.entry.panel
            and (pvalue := pvalue_in_the_limit(law, limit, fit.statistic)) is not None
        ):
            details["limit_pvalue"] = pvalue
        if (method.is_named or "limit_pvalue" not in details) and has_textbook and compared:
            beside = textbook_beside(law, fit.statistic, method.resampling.reps)
    return Result(
        fit.statistic,
        law.pvalue(fit.statistic),
        _critical_values(law),
        fit.nobs,
        fit.lags,
        law,
        settings,
        name=fit.test.entry.name,
        level=level,
        notes=tuple(notes),
        order=details.get("order"),
        details=details,
        null=fit.test.null_in_words(settings),
        _summary=fit.test.entry.about.summary,
        _beside=beside,
        _limit=limit,
        _draws="" if isinstance(method, Bootstrap) else method.draws_in_words(law),
        **further,
    )


def _limit_of(fit: Fit) -> Params | None:
    entry = fit.test.entry
    if not entry.has_limit or entry.custom or "fixed" in fit.law:
        return None
    try:
        return fit.test.printed_limit(fit)
    except ValueError:
        # The law of some designs depends on their very rows.
        return None


def series_result(
    fit: Fit,
    sample: Sample,
    estimates: Params,
    law: Distribution,
    method: Method,
    level: float,
    notes: Sequence[Note],
) -> Result:
    """The result of a test on one sample."""
    options = fit.options | fit.given
    settings = {key: fit.settings[key] for key in options if key not in ("max_lags", "max_order")}
    settings |= as_given(fit, sample)
    if searched := searched_option(options):
        settings |= {searched: options[searched], f"max_{searched}": fit.search.maximum if fit.search else 0}

    breaks_after = tuple(map(sample.label, fit.breaks_after))
    episodes, on_episodes = episodes_of(fit, sample, law, level, method.resampling)
    found: Params = {"breaks_after": breaks_after} if breaks_after else {}
    if intervals := fit.test.date_intervals(fit, level):
        found["date_intervals"] = labelled(intervals, sample)
    found |= {} if fit.path is None else {"path": fit.path}
    details = {**found, **fit.details, **estimates, **episodes}
    if options.get("lags") in ("auto", NARROW):
        details["automatic_lags"] = True
    if fixed := names_in(sample).fixed:
        details["fixed"] = fixed
    details |= {
        one.estimates: settings[one.estimates]
        for one in fit.test.options
        if one.estimates and options[one.name]
    }
    notes = (*sample.notes, *notes, *on_episodes)
    return result_from(
        fit,
        law,
        method,
        level,
        settings,
        details,
        notes,
        breaks_after=breaks_after,
        _trace=_trace_of(fit, sample, intervals)
        if fit.test.path or breaks_after or "wave" in details
        else None,
        _sample=(len(sample.rows), ", ".join([*filter(None, sample.names), sample.in_words()])),
    )


def names_in(sample: Sample) -> Names:
    return Names.of(sample.names, sample.fixed_names)


def labelled(intervals: Sequence[tuple[int, int]], sample: Sample) -> tuple[tuple[Any, Any], ...]:
    return tuple((sample.label(first), sample.label(last)) for first, last in intervals)


def _trace_of(fit: Fit, sample: Sample, intervals: Sequence[tuple[int, int]]) -> Params:
    """What the pictures of dates or of a wave need of the sample. It goes into pickles, so it is plain."""
    path, settings = fit.test.path, fit.settings
    shown = 1 if fit.test.any_regressors else None
    return {
        "series": sample.matrix[:, :shown],
        "names": Names.of(sample.names, ()).series[:shown],
        "labels": sample.timeline.labels,
        "rows": sample.rows,
        "breaks_after": fit.breaks_after,
        "intervals": intervals,
        "given": tuple(date - 1 for date in settings.get("break_dates", ())),
        "widening": path.widening(settings) if path else 1.0,
        "settings": {key: settings[key] for key in ("lags", "min_window") if key in settings},
    }


@lru_cache(maxsize=8)
def _remembered_values(law: Distribution, tail: Tail) -> list[float]:
    """The tail is in the key because it plays no part in the equality of two laws."""
    return law.critical_value(_LEVELS, tail).tolist()


def _critical_values(law: Distribution) -> dict[float, float]:
    """An exact law's are slow, and many tests share it. One for a user's own design is too large to keep."""
    keep = law.method == "exact" and not any(isinstance(value, np.ndarray) for value in law.params.values())
    values = (_remembered_values if keep else _remembered_values.__wrapped__)(law, law.tail)
    return dict(zip(_LEVELS, values, strict=True))
