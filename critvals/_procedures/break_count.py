"""How many breaks a regression has, and where: Bai and Perron's sequence of tests."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from critvals._data.samples import Sample, as_sample
from critvals._inference.compute import in_safe_units, on_data
from critvals._inference.run_test import ROUTE_KEYS, result_of
from critvals._numerics.arrays import one_level
from critvals._numerics.estimates import Names
from critvals._report.report import Report, Row, table_of
from critvals._report.result import Result
from critvals._report.wording import method_in_words, options_in_words, plain_values
from critvals._spec.parameters import Params, integer, optional, parse_each
from critvals._statistics import find
from critvals._statistics.breaks.bai_perron import best_dates, divisible_regimes, gain_in_fit
from critvals._statistics.breaks.stability import sample_of
from critvals._statistics.breaks.wald import TRIM, least_rows, room_for
from critvals._words import date_in_words

_ANY, _ONE_MORE = find("bai-perron-udmax"), find("bai-perron-sequential")
_TREND = next(option for option in on_data(_ANY).options if option.name == "trend")
OPTIONS = (_TREND, TRIM, optional(integer("max_breaks", 1)))
_USUAL_MOST = 5


@dataclass(frozen=True, repr=False)
class BreaksResult(Report):
    """The outcome of `select_breaks`.

    Attributes
    ----------
    count : int
        The first number of breaks that is not rejected. It is fewer, with a note, where `max_breaks` or
        `trim` leaves no room for the next break.
    breaks_after : tuple
        The last observation before each break, as in `Result`.
    level : float
    tests : tuple of Result
        "bai-perron-udmax", and then "bai-perron-sequential" for 1 break, 2 breaks and so on.
    details : mapping
        Each regime's `coefficients` and `standard_errors`, which take the dates as known; the `residuals`.
    notes : tuple of str

    Examples
    --------
    >>> import critvals, numpy as np
    >>> noise = np.random.default_rng(1).standard_normal(60)
    >>> critvals.select_breaks(noise).count
    0
    """

    count: int
    breaks_after: tuple[Any, ...]
    level: float
    tests: tuple[Result, ...]
    details: Mapping[str, Any] = field(compare=False)
    notes: tuple[str, ...]
    _trace: Params = field(compare=False)

    def to_dict(self) -> Row:
        return {
            **self._in_short(),
            "level": self.level,
            "details": plain_values({key: self.details[key] for key in ("coefficients", "standard_errors")}),
            "tests": [test.to_dict() for test in self.tests],
            "notes": list(self.notes),
        }

    def plot(self, ax: Any = None) -> Any:
        """Draw the series with its breaks.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> import critvals, numpy as np
        >>> noise = np.random.default_rng(1).standard_normal(60)
        >>> critvals.select_breaks(noise).plot().get_title()
        'no break at 5%'
        """
        from critvals._report.date_plots import draw_series

        return draw_series(self._trace, (), [True] * self.count, self._verdict, ax)

    @property
    def _verdict(self) -> str:
        return f"{self.count or 'no'} break{'s' * (self.count > 1)} at {100 * self.level:g}%"

    def _in_short(self) -> Row:
        return {"count": self.count, "breaks_after": list(self.breaks_after)}

    def _rows(self) -> list[Row]:
        most = self.tests[0].settings["max_breaks"]
        rows = [
            {
                "breaks": count,
                "against": str(count + 1) if count or most == 1 else f"1 to {most}",
                **test._rows()[0],
            }
            for count, test in enumerate(self.tests)
        ]
        own = ("breaks_after", "break_dates", "count", "max_breaks")
        return [{key: value for key, value in row.items() if key not in own} for row in rows]

    def _title(self) -> str:
        return "Number and dates of the breaks in a regression (Bai and Perron)"

    def _table(self) -> list[list[str]]:
        return table_of(self._rows(), "breaks", "against")

    def _facts(self) -> list[tuple[str, str]]:
        first = self.tests[0]
        methods = dict.fromkeys(
            method_in_words(one.distribution, one.settings, one.details) for one in self.tests
        )
        errors = self.details["standard_errors"]
        facts = [
            ("null", "the regression has the row's number of breaks"),
            ("nobs", str(first.nobs)),
            ("options", options_in_words(first.settings)),
            ("method", "; ".join(methods)),
            ("verdict", self._verdict),
            ("breaks after", ", ".join(map(date_in_words, self.breaks_after))),
            *(
                ("estimate", f"{name}: {value:#.4g} (standard error {errors[name]:#.3g})")
                for name, value in self.details["coefficients"].items()
            ),
            *(("note", note) for note in self.notes),
        ]
        return [(label, text) for label, text in facts if text]


def select_breaks(
    data: ArrayLike, x: ArrayLike | None = None, *, level: float = 0.05, **options: Any
) -> BreaksResult:
    """Choose the number of breaks in a regression, and date them.

    "bai-perron-udmax" asks whether there is any break. If so, "bai-perron-sequential" tests one break against
    two, two against three, and so on until it does not reject. The dates are those that fit best.

    Parameters
    ----------
    data, x : array_like
        As for `run_test`: y first, then any regressors.
    level : float
        The size of each test.
    **options
        `trend`, `trim` and `max_breaks`, which is by default 5, or as many as fit. Also `method`, `reps`,
        `seed`, `scheme`, `nobs` and `missing`, as for `run_test`.

    Returns
    -------
    BreaksResult

    Raises
    ------
    ValueError
        As `run_test` does.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> y = np.random.default_rng(0).standard_normal(60) + np.repeat([0, 6, 1], 20)
    >>> critvals.select_breaks(y).breaks_after
    (19, 39)
    """
    if options.get("tail") not in (None, "right"):
        raise ValueError("select_breaks rejects on the right: leave out tail, or use run_test")
    route = {key: options.pop(key) for key in ROUTE_KEYS if key in options}
    sample = as_sample(data, x, missing=options.pop("missing", None))
    return breaks_of(sample, parse_each("select_breaks", OPTIONS, options), route, one_level(level))


def breaks_of(sample: Sample, options: Params, route: Params, level: float) -> BreaksResult:
    common, data = {key: options[key] for key in ("trend", "trim")}, in_safe_units(_ANY, sample.matrix)
    settings = sample_of(data, common)
    room = room_for(options["trim"], *settings["design"].shape)
    most = options["max_breaks"] or max(min(room, _USUAL_MOST), 1)
    tests = [result_of(_ANY, sample, common | {"max_breaks": most}, route, level)]
    dates, notes = tuple[int, ...](), []

    def label(place: int) -> Any:
        return sample.timeline.label(sample.rows[place])

    while tests[-1].pvalue <= level:
        more = best_dates(data, settings["design"], options["trim"], len(dates) + 1)
        if dates and (place := _undatable(tests[-1], data, settings["design"], dates, more)) is not None:
            notes.append(
                f"the last test rejects for a change after {date_in_words(label(place))}, which is not "
                f"counted: it is too near an end or another break to be dated with trim={options['trim']}. "
                "Try a smaller trim, or look for an outlier there"
            )
            break
        dates = more
        if len(dates) == most or not _has_divisible_regime(dates, *settings["design"].shape):
            why = (
                f"max_breaks={most} allows no more"
                if len(dates) == most
                else "no regime has room for another"
            )
            notes.append(f"the count is a lower bound, as {why}")
            break
        given = {"break_dates": sample.rows[list(dates)].tolist()}
        tests.append(result_of(_ONE_MORE, sample, common | given, route, level))
    places = tuple(date - 1 for date in dates)
    details = on_data(_ANY).estimates(
        sample.matrix, settings | {"breaks_after": places}, Names.of(sample.names, ())
    )
    return BreaksResult(
        len(dates),
        tuple(map(label, places)),
        level,
        tuple(tests),
        details,
        # Those of earlier steps would blame the residuals for the breaks that were still missing.
        (*tests[-1].notes, *notes),
        (tests[0]._trace or {}) | {"breaks_after": places},
    )


def _undatable(
    step: Result, data: np.ndarray, design: np.ndarray, dates: tuple[int, ...], more: tuple[int, ...]
) -> int | None:
    """The row before the change that the step found, if the dates `more` can do nothing about it.

    A step trims each regime by its own length, and the dating by the whole sample's. A change that only the
    step can reach would make every later step reject too, and each would add a date that explains nothing.
    """
    place = int(np.nanargmax(step.details["path"]))
    shortest = least_rows(step.settings["trim"], *design.shape)
    if min(abs(place + 1 - edge) for edge in (0, *dates, len(design))) >= shortest:
        return None
    return place if step.distribution.sf(gain_in_fit(data, design, dates, more)) > step.level else None


def _has_divisible_regime(dates: tuple[int, ...], rows: int, width: int) -> bool:
    return bool(divisible_regimes({"break_dates": dates, "nobs": rows}, width))
