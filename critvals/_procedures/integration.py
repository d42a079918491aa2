"""The order of integration of a series: ADF tests from the highest order down, with KPSS beside each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from critvals._data.options import MissingValues
from critvals._data.redundant import redundant_columns, without_columns
from critvals._data.samples import Sample
from critvals._inference.asked_limit import Nobs, check_limit
from critvals._inference.bootstrap import Scheme
from critvals._inference.run_test import result_of
from critvals._lookup.routes import Method
from critvals._numerics.arrays import in_moderate_units, one_level, one_series
from critvals._report.formats import cells_of
from critvals._report.report import Report, Row
from critvals._report.result import Result
from critvals._spec.parameters import Params, integer, parse_each, trend
from critvals._statistics import find

from .sequences import (
    LAG_OPTIONS,
    drifts,
    extrapolated_in_words,
    lags_in_words,
    methods_in_words,
    own_notes,
    sample_with,
)

OPTIONS = (integer("max_order", 1, 2), trend("n", "c", "ct"), *LAG_OPTIONS)


def _called(differences: int) -> str:
    names = "levels", "differences", "second differences"
    return names[differences] if differences < len(names) else f"differences of order {differences}"


@dataclass(frozen=True, repr=False)
class IntegrationResult(Report):
    """The outcome of `integration_order`. It prints as a report.

    Attributes
    ----------
    order : int
        The number of unit roots that the ADF tests find. If it equals `max_order`, it may be higher still.
    max_order : int
    trend : str
        The terms of the levels.
    level : float
    adf, kpss : tuple of Result
        The two tests of each step. The first is of the series differenced `max_order` − 1 times.
    notes : tuple of str

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(1).standard_normal(200).cumsum()
    >>> [test.verdict for test in critvals.integration_order(walk).adf]
    ['reject', 'do not reject']
    """

    order: int
    max_order: int
    trend: str
    level: float
    adf: tuple[Result, ...]
    kpss: tuple[Result, ...]
    notes: tuple[str, ...] = ()

    @property
    def disagreements(self) -> tuple[int, ...]:
        """The numbers of differences at which both tests reject, or neither does."""
        return tuple(times for times, adf, kpss in self._steps() if adf.verdict == kpss.verdict)

    def _steps(self) -> Iterator[tuple[int, Result, Result]]:
        return zip(range(self.max_order - 1, -1, -1), self.adf, self.kpss, strict=False)

    def to_dict(self) -> Row:
        steps = [
            {"differences": times, "adf": adf.to_dict(), "kpss": kpss.to_dict()}
            for times, adf, kpss in self._steps()
        ]
        return {
            **{key: getattr(self, key) for key in ("order", "max_order", "trend", "level")},
            "or_more": self.order == self.max_order,
            "disagreements": list(self.disagreements),
            "steps": steps,
            "notes": list(self.notes),
        }

    def _rows(self) -> list[Row]:
        return [
            {
                "differences": times,
                "name": test.name,
                "trend": test.settings["trend"],
                "statistic": test.statistic,
                "pvalue": test.pvalue,
                "nobs": test.nobs,
                "lags": test.lags,
                "verdict": test.verdict,
            }
            for times, *tests in self._steps()
            for test in tests
        ]

    def _title(self) -> str:
        return "Order of integration"

    def _table(self) -> list[list[str]]:
        finds = {"adf-t": ("unit root", "stationary"), "kpss": ("stationary", "unit root")}
        return cells_of(
            [
                {"series": _called(row.pop("differences")), **row}
                | {"points to": finds[row["name"]][row["verdict"] == "reject"]}
                for row in self._rows()
            ]
        )

    def _answer(self) -> str:
        return f"{self.order} or more" if self.order == self.max_order else str(self.order)

    def _in_short(self) -> Row:
        where = " and ".join(map(_called, self.disagreements))
        return {"order": self._answer(), "KPSS": f"disagrees on the {where}" if where else "agrees"}

    def _facts(self) -> list[tuple[str, str]]:
        order = f"{self._answer()}, by the ADF tests at {100 * self.level:g}% each"
        if self.order == self.max_order:
            # Where KPSS sees no unit root, the likelier cause is too little power.
            cure = f", so try max_order={self.max_order + 1}" * (not self.disagreements)
            order += f": no higher order was tested{cure}"
        facts = [
            ("null", "for adf-t a unit root; for kpss stationarity"),
            ("lags", f"for adf-t {lags_in_words(self.adf[-1])}; for kpss the automatic bandwidth"),
            ("options", self.adf[-1]._options(("lags", "max_lags", "trend"))),
            ("method", methods_in_words((test.name, test) for test in (*self.adf, *self.kpss))),
            ("p-value", extrapolated_in_words((*self.adf, *self.kpss))),
            ("order", order),
            *(("KPSS", text) for text in list(self._disputes()) or ["agrees at every step"]),
            *(("note", note) for note in self.notes),
        ]
        return [(label, text) for label, text in facts if text]

    def _disputes(self) -> Iterator[str]:
        for times, adf, kpss in self._steps():
            if adf.verdict == kpss.verdict == "reject":
                yield (
                    f"disagrees on the {_called(times)}: both nulls are rejected, so the order may be "
                    f"{times + 1}; a break, a missing trend or long memory can also cause this"
                )
            elif adf.verdict == kpss.verdict:
                yield (
                    f"disagrees on the {_called(times)}: neither null is rejected, so the data cannot tell "
                    f"order {times + 1} from a lower one"
                )


def integration_order(
    y: ArrayLike,
    max_order: int = 2,
    *,
    trend: str = "c",
    lags: int | str = "aic",
    max_lags: int | None = None,
    fixed: ArrayLike | None = None,
    level: float = 0.05,
    method: Method | Literal["bootstrap"] = "auto",
    reps: int | None = None,
    seed: int | None = None,
    scheme: Scheme | None = None,
    nobs: Nobs = ...,
    missing: MissingValues = None,
) -> IntegrationResult:
    """Find how often a series must be differenced to be stationary.

    The series is differenced `max_order` − 1 times and tested with "adf-t". While that rejects, one
    difference fewer is tested. "kpss" runs beside each step, and has no say in the answer.

    Parameters
    ----------
    y : array_like
        One series, as for `run_test`.
    max_order : int
        The highest order that is tested. As an answer it means "this or more".
    trend : {"c", "ct", "n"}
        The terms of the levels. The differences have a constant, for a drift, unless it is "n".
    lags, max_lags
        Of the ADF tests: a rule, or a number.
    fixed : array_like, optional
        Deterministic columns of the levels, with a row for each value. They are differenced with the series.
    level : float
        The size of each test.
    method, reps, seed, scheme, nobs, missing
        As for `run_test`. They apply to both kinds of test.

    Returns
    -------
    IntegrationResult

    Raises
    ------
    ValueError
        As `run_test` does, for the series or for its differences.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> noise = np.random.default_rng(1).standard_normal(200)
    >>> [critvals.integration_order(y).order for y in (noise, noise.cumsum(), noise.cumsum().cumsum())]
    [0, 1, 2]
    """
    options = {"max_order": max_order, "trend": trend, "lags": lags, "max_lags": max_lags}
    route = {"method": method, "reps": reps, "seed": seed, "scheme": scheme, "nobs": nobs}
    return order_of(sample_with(y, fixed, missing), options, route, one_level(level))


def order_of(sample: Sample, options: Params, route: Params, level: float) -> IntegrationResult:
    options = parse_each("integration_order", OPTIONS, options)
    check_limit(find("adf-t"), route, "fixed" in sample.options)
    most, case = options.pop("max_order"), options.pop("trend")
    sample = sample._replace(matrix=in_moderate_units(sample.matrix))
    if len(one_series(sample.matrix)) <= most + 1:
        raise ValueError(f"the sample of {len(sample.matrix)} values is too short for max_order={most}")
    adfs, kpsses, order = [], [], most
    noted: dict[str, dict[str, str]] = {}
    while order:
        adf, kpss = _both_tests(sample, order - 1, case, options, route, level)
        adfs.append(adf)
        kpsses.append(kpss)
        # The notes of KPSS say that it rejects too often, which matters only if it does so against ADF.
        for test in (adf, kpss) if adf.verdict == kpss.verdict == "reject" else (adf,):
            for note in own_notes(test, sample):
                noted.setdefault(note, {}).setdefault(_called(order - 1), test.name)
        if adf.verdict != "reject":
            break
        order -= 1
    notes = [*sample.notes, *(_placed(note, where) for note, where in noted.items())]
    if order == 1 and case != "ct" and drifts(sample):
        notes.append(f"the series trends, which with trend={case!r} looks like a unit root: try trend='ct'")
    return IntegrationResult(order, most, case, level, tuple(adfs), tuple(kpsses), tuple(notes))


def _placed(note: str, where: dict[str, str]) -> str:
    """`where` maps what was tested to the test that made the note."""
    only_kpss = set(where.values()) == {"kpss"}
    return f"{'for kpss ' * only_kpss}in the {' and '.join(where)}, {note}"


def _both_tests(
    levels: Sample, times: int, case: str, options: Params, route: Params, level: float
) -> tuple[Result, Result]:
    # Differences lose a trend. They keep a constant, or a walk with a drift would pass for order 2.
    terms = {"trend": "c" if times and case == "ct" else case}
    sample = _differenced(levels, times)
    # A column that was a trend is now the constant.
    sample = without_columns(
        sample, redundant_columns(sample, terms) & ~redundant_columns(levels, {"trend": case})
    )
    try:
        return (
            result_of(find("adf-t"), sample, terms | options, route, level),
            result_of(find("kpss"), sample, terms | {"lags": "auto"}, route, level),
        )
    except ValueError as error:
        if times and type(error) is ValueError:
            raise ValueError(f"in the {_called(times)}: {error}") from None
        raise


def _differenced(sample: Sample, times: int) -> Sample:
    if not times:
        return sample
    matrix = np.diff(sample.matrix, times, axis=0)
    # The differences inherit the rounding error of the levels.
    loss = np.abs(sample.matrix).max() / (np.abs(matrix).max() or 1)
    return sample._replace(
        matrix=matrix,
        rounding=sample.rounding * max(loss, 1),
        rows=sample.rows[times:],
        options={key: np.diff(block, times, axis=0) for key, block in sample.options.items()},
    )
