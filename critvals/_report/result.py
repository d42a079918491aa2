"""The outcome of one test on data."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from critvals._distribution.distribution import Distribution
from critvals._notes import Note
from critvals._spec.parameters import Params, choice

from .facts import page_of
from .limit import pvalue_in_the_limit
from .page import Page, Row
from .paper.of_tests import paper_of_one
from .paper.table import Paper
from .reported import Reported
from .values import dict_of, row_of

PICTURE = choice("kind", ("density", "series", "path"))


@dataclass(frozen=True, repr=False)
class Result(Reported):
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
    null : str
        The null hypothesis, in words.
    notes : tuple of Note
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
        with a value or NaN for each value of the series; in a regression also `date_intervals`, a pair
        like `breaks_after` for each break, with a confidence of 1 − `level`.
        A panel has `units`, a list with each one's
        statistic, p-value and lags, Pesaran's `cd`, and any standardised figure `z`.
        For a bootstrap, its `scheme`, `reps` and `seed`;
        `to_dict` adds `pvalue_stderr`, the Monte Carlo error, and the p-values that the report
        compares it with: `limit_pvalue`, `table_pvalue` or both.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> result = critvals.run_test("adf-t", np.random.default_rng(0).standard_normal(100), lags=1)
    >>> result.nobs, result.verdict
    (98, 'reject')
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
    notes: tuple[Note, ...] = ()
    steps: tuple["Result", ...] = ()
    order: int | tuple[int, ...] | None = None
    details: Mapping[str, Any] = field(default_factory=dict, compare=False)
    null: str = ""
    _summary: str = ""
    # For a test with dates, what its pictures need of the sample.
    _trace: Params | None = field(default=None, compare=False)
    # For a bootstrap: the textbook's p-value, its route, and its draws if that is a simulation.
    _beside: tuple[float, str, int] | None = field(default=None, compare=False)
    # The parameters of the statistic's limit, if it has one.
    _limit: Params | None = field(default=None, compare=False)
    # For a paper's footnote: the sample's length and its description, and the draws of a simulated law.
    _sample: tuple[int, str] | None = field(default=None, compare=False)
    _draws: str = field(default="", compare=False)

    @property
    def limit_pvalue(self) -> float | None:
        """The p-value from the statistic's limit: what printed tables and most programs give.

        It assumes a long series, a constant variance, and enough lags. It is None where there is no limit, as
        for the bubble tests and beside `fixed` columns. For a panel test with a `z`, it is that figure's.
        """
        for key in self.details.keys() & {"limit_pvalue", "z_pvalue"}:
            return float(self.details[key])
        return pvalue_in_the_limit(self.distribution, self._limit, self.statistic)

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

    def to_dict(self) -> Row:
        """The result as a dict of plain values.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
        >>> critvals.run_test("adf-t", walk, lags="aic").to_dict()["settings"]
        {'trend': 'c', 'lags': 'aic', 'max_lags': 12}
        """
        return dict_of(self)

    def to_frame(self) -> Any:
        """The result as a pandas DataFrame of one row.

        Examples
        --------
        >>> import critvals, numpy as np
        >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
        >>> critvals.run_test("adf-t", walk).to_frame()["nobs"].tolist()
        [99]
        """
        import pandas

        return pandas.DataFrame([row_of(self)])

    def plot(self, ax: Any = None, *, kind: Literal["density", "series", "path"] = "density") -> Any:
        """Draw the null density with the observed statistic, or what a test found in the sample.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            By default those of a new figure.
        kind : {"density", "series", "path"}
            "density" shades the rejection region at `level`. For a test with breaks or episodes, "series"
            marks them in the data, and "path" shows the statistic at each date against its boundary. For a
            Fourier test, "series" shows the fitted wave.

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
        from .date_plots import draw_dates

        return draw_dates(self, kind, ax)

    def _page(self) -> Page:
        return page_of(self)

    def _paper(self) -> Paper:
        return paper_of_one(self, self._page())
