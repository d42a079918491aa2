"""A test on data. A family of statistics overrides those steps in which it differs."""

import copy
from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, Self

import numpy as np

from critvals._notes import Note
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.autocorrelation import Autoregression
from critvals._numerics.estimates import Names
from critvals._numerics.lag_choice import short_bandwidth
from critvals._numerics.null_model import NullModel

from .dates import with_labels
from .fit import Detailed, Fit
from .lag_rules import BANDWIDTH, has_rule
from .parameters import Parameter, Params, parse_each
from .settling import search_lags, settle, settle_after
from .statistic import Part, Statistic, core

A_RULE = "lags='aic'"


class Resampling(NamedTuple):
    """The settings of a bootstrap."""

    scheme: str
    reps: int
    seed: int


class DatePath(NamedTuple):
    """Describes the path through the sample that a test's statistic sums up."""

    # What the path is, for the axis of a plot.
    label: str
    # Whether it is the path's absolute value that counts.
    mirrored: bool = False
    # Whether the statistic is a mean of the path, so that a crossing is no rejection.
    averaged: bool = False
    # Whether the null denies the breaks that the test dates, so that only a rejection supports them.
    denies_breaks: bool = False
    # From the settings, by what the critical value is multiplied along the path.
    widening: Callable[[Params], np.ndarray | float] = lambda settings: 1.0
    # If each date has its own critical value: those, from the series, the settings, the level and any
    # bootstrap. The runs above them are episodes.
    boundary: Callable[[np.ndarray, Params, float, Resampling | None], np.ndarray] | None = None


class Test:
    """A statistic as a test on data, which are a matrix with one column a variable.

    `plain_form` computes the statistic in NumPy, independently of the kernel. It takes what `regression`
    returns and the settings, and gives a number or a `Detailed`. The `options` are by default the parameters
    of the law, but for `nobs` and `dim`.
    """

    # The entry to which it belongs sets this.
    entry: Statistic
    # Whether it takes several series together, and whether y may then also stand alone.
    joint = alone = False
    # Whether the test of y on x has another null than that of x on y, so that `screen` runs both.
    directed = False
    # Whether the columns after y may be constant or collinear.
    any_regressors = False
    # Whether the null allows any variance of the shocks, so that the data cannot contradict it.
    any_shocks = False
    # False if an option is in the units of the data, which must then stay as they are.
    unit_free = True
    # The procedure that repeats it for each value of its option `rank`, or `bound`.
    procedure: Literal["select_rank", "bounds_test"] | None = None

    def __init__(
        self,
        plain_form: Callable[[Any, Params], Any],
        options: tuple[Parameter, ...] | None = None,
        path: DatePath | None = None,
    ) -> None:
        self.plain_form, self._options, self.path = plain_form, options, path

    def of_entry(self, entry: Statistic) -> Self:
        bound = copy.copy(self)
        bound.entry = entry
        return bound

    @property
    def options(self) -> tuple[Parameter, ...]:
        if self._options is None:
            return tuple(one for one in self.entry.parameters if one.name not in ("nobs", "dim"))
        return self._options

    def takes(self, name: str) -> bool:
        return any(option.name == name for option in self.options)

    def parse(self, given: Params) -> Params:
        """Check the options, and add the defaults. A date may still be a label."""
        declared = [with_labels(one) if one.row_numbers else one for one in self.options]
        options = parse_each(f"run_test({self.entry.name!r})", declared, given)
        if (
            (choice := self.entry.lag_choice)
            and options[choice.maximum] is not None
            and not has_rule(options)
        ):
            raise ValueError(
                f"{choice.maximum}={options[choice.maximum]} needs a rule to choose the {choice.option}, "
                f"such as {choice.option}='aic'"
            )
        return options

    def null_in_words(self, settings: Params) -> str:
        return self.entry.about.null

    # From the data to the fit.

    def fit(self, observed: np.ndarray, options: Params, like: Fit | None = None) -> Fit:
        """Run the test with parsed options. Reuse the lags and the regression of a fit that it is `like`."""
        data = self.in_safe_units(observed)
        settled, search = settle(self, data, options), None
        if has_rule(settled.settings):
            search = like.search if like and like.search else search_lags(self, data, options, settled)
            settled = settle_after(self, data, options, settled, search)
        law, settings = settled
        regression = like.regression if like else self.regression(data, settings)
        found = self.evaluate(regression, settings)
        return Fit(self, observed, data, options, settings, law, search, regression, *found)

    def evaluate(self, regression: Any, settings: Params) -> Detailed:
        """Run the plain form, which may return its statistic alone."""
        found = self.plain_form(regression, settings)
        return found if isinstance(found, Detailed) else Detailed(found)

    def in_safe_units(self, data: np.ndarray) -> np.ndarray:
        return in_moderate_units(data) if self.unit_free else data

    def bandwidth(self, data: np.ndarray, options: Params) -> int:
        """The lags that lags="auto" stands for. The law then treats them as fixed."""
        return short_bandwidth(data)

    def derive(self, data: np.ndarray, options: Params) -> Params:
        """The settings that follow from the data."""
        return {"nobs": len(data)}

    def only_for_law(self, options: Params, settings: Params) -> Params:
        """Those parameters of the law that differ from the settings of the same name."""
        return {}

    def regression(self, data: np.ndarray, settings: Params) -> Any:
        """What the plain form and the estimates start from: the data, or a regression that is fitted once."""
        return data

    def estimates(self, fit: Fit, names: Names) -> Params:
        """The estimates behind the statistic, in the user's units, for `Result.details`."""
        return {}

    # The limit.

    # Whether the limit has other parameters than the sample's law, and may stand in for it.
    limit_stands_in = False

    def limit(self, fit: Fit) -> Params:
        """The parameters of the limit that the test's own law tends to."""
        return self.entry.in_the_limit(fit.law)

    def limit_is_close(self, settings: Params) -> bool:
        """Whether a 5% test from the limit rejects 4 to 6% at these settings, or else has a caveat."""
        return False

    def limit_caveats(self, fit: Fit) -> Iterable[Note]:
        return ()

    # The notes.

    # The residuals' first autocorrelation from which, outwards, a wide window no longer holds the size.
    beyond_window: float | None = None

    def autoregression(self, fit: Fit) -> Autoregression | None:
        """Where to look for autocorrelation: its regression, or the nearest that can take more lags."""
        return None

    def cure(self, fit: Fit, needed: int) -> str:
        """What to try if that regression needs so many lags; or "" if the test allows for them."""
        return A_RULE

    def wider_window(self, fit: Fit) -> str:
        """The cure for a long-run variance, which suffices once its window is as wide as the rule's."""
        if fit.lags >= (lags := max(self.bandwidth(fit.data, fit.settings), 1)):
            return ""
        return (
            f"lags='auto', which is {lags} here" if BANDWIDTH in self.options and lags > 1 else f"lags={lags}"
        )

    def variance_note(self, scheme: str | None = None) -> Note:
        cure = "scheme='wild'" if scheme else "method='bootstrap'"
        if not self.has_bootstrap:
            cure = f"logarithms, a shorter sample, or a test that has {cure}"
        text = "the residuals' variance is unstable, which the p-value does not allow for"
        return Note("unstable-variance", f"{text}: try {cure}")

    def rows_of_terms(self, fit: Fit) -> int:
        """The rows of the regression that holds the deterministic terms."""
        return fit.nobs

    def cautions(self, fit: Fit, scheme: str | None) -> Iterable[Note]:
        """Whatever else the p-value assumes, and this fit contradicts. `scheme` is that of any bootstrap."""
        return ()

    # The bootstrap.

    # The schemes that leave the test its power. The first is the default.
    schemes: tuple[str, ...] = ("wild", "iid")
    # Whether the null model chooses its own lags, and so allows for autocorrelation that the test does not.
    model_chooses_lags = False
    # Whether explosive residuals are what the test looks for, and so need no note.
    seeks_explosions = False

    @property
    def has_bootstrap(self) -> bool:
        return type(self).null_model is not Test.null_model

    def null_model(self, fit: Fit) -> NullModel:
        """The model of the data under the null. It is all that a test needs for a bootstrap."""
        raise NotImplementedError

    def data_from(self, fit: Fit, steps: np.ndarray) -> np.ndarray:
        """A sample like the data, from the steps that the null model rebuilt."""
        return steps.cumsum(axis=0)

    def plain_draws(self, fit: Fit, model: NullModel, resampling: Resampling) -> np.ndarray:
        """The bootstrap's statistics, by running the whole test on each rebuilt sample."""

        def statistic(steps: np.ndarray) -> float:
            return self.fit(self.data_from(fit, steps), fit.options).statistic

        return core("resample").of_plain_form(statistic, self.entry.name, model, *resampling)

    def kernels(self, fit: Fit) -> list[Part]:
        """A weighted sum of kernels that gives the same draws faster; or none, for the plain form."""
        return [Part(1, self.entry, fit.law)] if self.entry.simulation else []


class StepwiseTest(Test):
    """Runs the test `same_law_as` of its entry on each step, until one does not reject.

    Its plain form gives the data and the options of every step.
    """

    @property
    def has_bootstrap(self) -> bool:
        return self.step.has_bootstrap

    @property
    def step(self) -> Test:
        assert self.entry.same_law_as
        return self.entry.same_law_as.on_data


def rows_after_lags(data: np.ndarray, lags: int = 0) -> Params:
    """A regression of differences loses a row to the difference, and one to each lag."""
    return {"nobs": max(len(data) - lags - 1, 1)}
