"""The outcome of one test on data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np

from critvals._distribution.distribution import Distribution
from critvals._distribution.queries import distribution_of
from critvals._spec.lag_rules import searched_option
from critvals._spec.panel import Panel
from critvals._spec.parameters import Params, choice
from critvals._spec.statistic import Statistic
from critvals._statistics import STATISTICS, find
from critvals._words import as_range
from critvals.exact.limits import OutOfReach

from .dated import Dated
from .formats import weighted_sum
from .report import Report, Row, table_of
from .unit_facts import meaning_in_words, sample_in_words, unit_facts, unit_table
from .wording import method_in_words, options_in_words, plain_values, rule_in_words

# Where no table covers a bootstrap's case, so many normal draws stand in: the figure is only for comparison.
_REPS_BESIDE = 20_000
# The details that `to_dict` has: all estimates but the residuals, which are as long as the data.
_ESTIMATES = (
    "coefficients",
    "standard_errors",
    "cointegrating_vector",
    "eigenvalues",
    "beta",
    "beta_rows",
    "alpha",
    "units",
    "cd",
    "cd_pvalue",
    "mean_correlation",
    "pooled_slope",
    "pooled_t",
    "mean_adjustment",
    "deviation_adjustment",
    "bandwidth",
)
PICTURE = choice("kind", ("density", "series", "path"))
_SHARED = ("nobs", "lags", "order", "options", "breaks after")
_SEARCH = ("lags", "max_lags")


def words_for(statistic: Statistic, found: Params) -> tuple[str, str]:
    """The test's title, and its null at these settings and details."""
    null = statistic.on_data and statistic.on_data.null
    return statistic.about.summary, null(found) if null else statistic.about.null


@dataclass(frozen=True, repr=False)
class Result(Dated, Report):
    """The outcome of `run_test`. It prints as a report, in a terminal and in a notebook.

    Attributes
    ----------
    statistic, pvalue : float
    critical_values : dict
        From the levels 0.01, 0.05 and 0.1 to their critical values; for a two-sided test, the upper ones.
        The report and `to_dict` have the lower ones too.
    nobs : int
        Rows in the test regression. For a panel, those of one unit; or a tuple, if the units differ.
    lags : int
        As given, or as a rule chose them. For a panel whose units differ, a tuple.
    distribution : Distribution
        The law behind the p-value.
    settings : dict
        The options as they were used, defaults and estimates included.
    breaks_after : tuple
        The last observation before each break, given or found, in time order: its date or pandas index
        label, otherwise its position from 0. A search finds the best fit even where there is no break.
    name : str
    level : float
        The size at which `verdict` is given.
    notes : tuple of str
        What was done to the data, such as trimming missing values, and where they contradict what the
        p-value assumes.
    steps : tuple of Result
        For "dickey-pantula", each test that it ran. The rest of the result is that of the last.
    order : int, tuple or None
        For "dickey-pantula", the number of unit roots that it found. For a bounds test, the orders of y
        and of each regressor, as given or as a rule chose them.
    details : mapping
        What the test found beside its statistic. Of its regression, `coefficients` and `standard_errors`
        by name, and `residuals`; the `cointegrating_vector`; for a rank test `eigenvalues`, `beta` and
        `alpha`, whose first `rank` columns span the relations. Also `breaks_after` and `order`, and the
        options that it estimated, such as `shift_dates` or `ar`. A search over dates has its `path`,
        with a value or NaN for each value of the series. A panel has `units`, a list with each one's
        statistic, p-value and lags, and Pesaran's `cd`. For a bootstrap, its `scheme`, `reps` and
        `seed`; `to_dict` adds `pvalue_stderr`, the Monte Carlo error, and `table_pvalue`.

    Examples
    --------
    >>> import critvals
    >>> result = critvals.run_test("adf-t", [0.3, 1.1, 0.2, 0.9, 2.4, 1.8, 3.1, 2.2, 2.9] * 3)
    >>> result.nobs, result.verdict
    (26, 'reject')
    """

    statistic: float
    pvalue: float
    critical_values: dict[float, float]
    nobs: int
    lags: int
    distribution: Distribution
    settings: dict[str, Any] = field(repr=False)
    breaks_after: tuple[Any, ...] = ()
    name: str = ""
    level: float = 0.05
    notes: tuple[str, ...] = ()
    steps: tuple["Result", ...] = ()
    order: int | tuple[int, ...] | None = None
    details: Mapping[str, Any] = field(default_factory=dict, compare=False)
    _words: tuple[str, str] | None = field(default=None, compare=False)
    _trace: Params | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        attributes = {"breaks_after": self.breaks_after, "order": self.order}
        found = {key: value for key, value in attributes.items() if value not in (None, ())}
        object.__setattr__(self, "details", {**self.details, **found})

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Fields that an older pickle lacks keep their defaults.
        vars(self).update({"details": {}} | state)
        self.__post_init__()

    @property
    def null(self) -> str:
        """The null hypothesis, in words."""
        return self._summary_and_null[1]

    @property
    def verdict(self) -> str:
        """Either "reject" or "do not reject", at `level`."""
        return "reject" if self.pvalue <= self.level else "do not reject"

    @property
    def episodes(self) -> tuple[dict[str, Any], ...]:
        """For "sadf" and "gsadf", if they reject: each explosive episode.

        It has the labels `first`, `peak` and `last`, and its number of `values`. The peak is that of the
        statistic. `rising` says which way the series went. `from_the_start` and `ongoing` say whether it
        holds the first date that can be tested, or the last.
        """
        return tuple(self.details.get("episodes", ()))

    @property
    def _extrapolated(self) -> bool:
        # Next to 1 it makes no difference.
        return self.pvalue < 0.5 and self.distribution.extrapolated(self.statistic)

    @property
    def _panel(self) -> Panel | None:
        entry = self.distribution._statistic
        return entry.panel if entry else None

    @property
    def _is_bootstrap(self) -> bool:
        return self.distribution.method == "bootstrap"

    @property
    def _reps_beside(self) -> int:
        """A user's function may be slow, and the comparison must not cost more than the test."""
        return (
            min(max(self.details["reps"], 1000), _REPS_BESIDE)
            if self.distribution._is_custom
            else _REPS_BESIDE
        )

    @cached_property
    def _beside(self) -> tuple[float, str]:
        """The p-value without the bootstrap, and its route. Only a report waits for it."""
        law = self.distribution
        try:
            usual = distribution_of(law._statistic or law.name, reps=self._reps_beside, **law.params)
        except OutOfReach:
            return np.nan, ""
        return usual.pvalue(self.statistic, law.tail), usual.method

    def _of_bootstrap(self) -> Row:
        return {
            **{key: self.details[key] for key in ("scheme", "reps", "seed")},
            "pvalue_stderr": self.distribution.tail_probability(self.statistic).stderr,
            "table_pvalue": self._beside[0],
        }

    @property
    def _lower_critical_values(self) -> dict[float, float]:
        if self.distribution.tail != "both":
            return {}
        return {level: self.distribution.ppf(level / 2) for level in self.critical_values}

    @property
    def _summary_and_null(self) -> tuple[str, str]:
        return self._words or words_for(find(self._name), {**self.settings, **self.details})

    @property
    def _name(self) -> str:
        return self.name or self.distribution.name

    @property
    def _shown_settings(self) -> Params:
        """The fixed columns by name."""
        return self.settings | {key: self.details[key] for key in ["fixed"] if key in self.details}

    @property
    def _estimates(self) -> Params:
        return plain_values({key: self.details[key] for key in _ESTIMATES if key in self.details})

    def to_dict(self) -> Row:
        """The result as a dict of plain values.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
        >>> critvals.run_test("adf-t", walk, lags="aic").to_dict()["settings"]
        {'trend': 'c', 'lags': 'aic', 'max_lags': 12}
        """
        names = ("null", "statistic", "pvalue", "critical_values", "nobs", "lags", "level", "verdict")
        return {
            "name": self._name,
            **{key: getattr(self, key) for key in names},
            **({"lower_critical_values": lower} if (lower := self._lower_critical_values) else {}),
            "tail": self.distribution.tail,
            "method": self.distribution.method,
            **(self._of_bootstrap() if self._is_bootstrap else {}),
            "extrapolated": self._extrapolated,
            "settings": plain_values(self._shown_settings),
            **({"breaks_after": list(self.breaks_after)} if self.breaks_after else {}),
            **({"episodes": list(self.episodes)} if "episodes" in self.details else {}),
            **({} if self.order is None else {"order": self.order}),
            **({"steps": [step.to_dict() for step in self.steps]} if self.steps else {}),
            **({"details": found} if (found := self._estimates) else {}),
            "notes": list(self.notes),
        }

    def plot(self, ax: Any = None, *, kind: Literal["density", "series", "path"] = "density") -> Any:
        """Draw the null density with the observed statistic, or what a test found in the sample.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default those of a new figure.
        kind : {"density", "series", "path"}
            "density" shades the rejection region at `level`. For a test with breaks or episodes, "series"
            marks them in the data, and "path" shows the statistic at each date against its boundary.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        ValueError
            If the test has no picture of this kind.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
        >>> critvals.run_test("adf-t", walk).plot().get_ylabel()
        'density under the null'
        >>> critvals.run_test("zivot-andrews", walk).plot(kind="path").get_ylabel()
        'smallest t ratio with a break at this date'
        """
        if PICTURE.parse(kind) == "density":
            return self.distribution.plot(self.statistic, level=self.level, ax=ax)
        return self._draw(kind, ax)

    def _rows(self) -> list[Row]:
        whole = self.to_dict()
        # The lags that were used take the place of the option.
        options = {key: value for key, value in whole.pop("settings").items() if key not in whole}
        critical = {f"{level:.0%}": value for level, value in whole.pop("critical_values").items()}
        critical |= {f"lower {level:.0%}": x for level, x in whole.pop("lower_critical_values", {}).items()}
        whole = {key: value for key, value in whole.items() if key not in ("steps", "details")}
        if self._panel:
            whole |= {
                "units": len(self.details["units"]),
                "nobs": as_range(self.nobs),
                "lags": as_range(self.lags),
            }
            whole |= {key: self.details[key] for key in ("cd", "cd_pvalue")}
        return [whole | critical | options | {"notes": "; ".join(self.notes)}]

    def _title(self) -> str:
        return f"{self._summary_and_null[0]} ({self._name})"

    def _table(self) -> list[list[str]]:
        if self._panel:
            return unit_table(self.details["units"])
        if not isinstance(self.order, int):
            return []
        most = (self.order or 1) + len(self.steps) - 1
        rows = [{"unit roots": most - place, **step._rows()[0]} for place, step in enumerate(self.steps)]
        return table_of(rows, "unit roots")

    def _facts(self, hidden: Sequence[str] = (), lower: "Result | None" = None) -> list[tuple[str, str]]:
        """For a bounds test, `lower` is the same bootstrap beside the other bound."""
        settings = {} if self.distribution._is_custom else self.settings
        below = {level: f"{x:#.4g} and " for level, x in self._lower_critical_values.items()}
        searched, rule = searched_option(settings), rule_in_words(self._name, settings)
        panel = self._panel
        own_tail = panel and self.distribution.tail == find(self._name).tail
        facts = {
            "sample": sample_in_words(self.details["units"]) if panel else "",
            "null": self.null,
            "statistic": f"{self.statistic:#.5g}",
            "p-value": f"{self.pvalue:#.3g}" + " (extrapolated)" * self._extrapolated,
            **(self._pvalues_of_bootstrap(lower) if self._is_bootstrap else {}),
            "critical values": ", ".join(
                f"{below.get(level, '')}{x:#.4g} at {level:.0%}" for level, x in self.critical_values.items()
            ),
            "nobs": f"{as_range(self.nobs)}{' in each unit' * bool(panel)}",
            "lags": f"{as_range(self.lags)}{rule}" if "lags" in settings else "",
            "order": f"{self.order}{rule}" if searched == "order" else "",
            "options": self._options((*_SEARCH, *hidden)),
            **self._break_facts(),
            "method": method_in_words(self.distribution, settings, self.details),
            "verdict": f"{self.verdict} the null at {100 * self.level:g}%",
            "meaning": meaning_in_words(panel, self.pvalue <= self.level) if panel and own_tail else "",
            "unit roots": str(self.order) if self.steps else "",
        }
        return [
            *((label, text) for label, text in facts.items() if text),
            *self._relations(),
            *self._episode_facts(),
            *(unit_facts(panel, self.details, self.level) if panel else ()),
            *(("note", note) for note in self.notes),
        ]

    def _relations(self) -> list[tuple[str, str]]:
        """The normalised cointegrating vectors at the rank of the null."""
        vectors = self.details["beta"].T[: self.settings["rank"]] if "beta" in self.details else ()
        return [
            (f"relation {place}", weighted_sum(vector.tolist(), self.details["beta_rows"]))
            for place, vector in enumerate(vectors, 1)
        ]

    def _pvalues_of_bootstrap(self, lower: "Result | None") -> dict[str, str]:
        law, (table, route) = self.distribution, self._beside
        error = f"Monte Carlo error {law.tail_probability(self.statistic).stderr:.2g}"
        least = self.pvalue < 1.5 * law._law.resolution * (2 if law.tail == "both" else 1)
        beside = f"{table:#.3g}"
        if lower:
            beside = f"{lower._beside[0]:#.3g} at the lower bound and {beside} at the upper"
        assumed = _assumed_by([route])
        if self._panel and not self._panel.with_mean:
            assumed = "for independent units, and shocks of constant variance"
        if law._is_custom:
            assumed = f"for independent standard normal shocks (from {self._reps_beside:,} draws)"
        return {
            "p-value": f"{self.pvalue:#.3g} ({error}{'; no draw was as extreme' * least})",
            "table p-value": f"{beside}, {assumed}" if route else "",
        }

    def _options(self, without: Sequence[str] = _SEARCH) -> str:
        tail = self.distribution.tail
        # An entry made at run time is not in the catalog.
        own = STATISTICS[self._name].tail if self._name in STATISTICS else tail
        if (entry := self.distribution._statistic) and entry.custom:
            without, own = (), entry.tail
        elif searched_option(self.settings) == "order":
            without = (*without, "order", "max_order")
        return options_in_words(self._shown_settings | {"tail": None if tail == own else tail}, without)


def shared_facts(tests: Sequence[Result], varying: str) -> list[tuple[str, str]]:
    """Those of several tests of one sample, which differ in one option."""
    facts = dict(tests[0]._facts()) | {"options": tests[0]._options((*_SEARCH, varying))}
    methods = dict.fromkeys(dict(test._facts())["method"] for test in tests)
    notes = dict.fromkeys(note for test in tests for note in test.notes)
    routes = [test._beside[1] for test in tests if test._is_bootstrap]
    return [
        *((label, facts[label]) for label in _SHARED if facts.get(label)),
        ("method", "; ".join(methods)),
        *([("table p", _assumed_by(routes))] if routes else []),
        *(("note", note) for note in notes),
    ]


def _assumed_by(routes: Sequence[str]) -> str:
    drawn = f" (no table covers this case, so from {_REPS_BESIDE:,} draws)" * ("simulate" in routes)
    return f"for independent shocks of constant variance{drawn}"
