"""A statistic's entry. Each of its parts has one reader, and holds the functions that this reader calls."""

import importlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

from critvals._laws.law import Law
from critvals._laws.pointwise import Tail
from critvals._laws.scales import ARSINH, HALF_ANGLE, IDENTITY, Scale
from critvals._laws.shape import TailShape
from critvals._numerics.arrays import column_names

from .dates import shares_of_rows
from .fixed import BadColumn
from .lag_rules import LagChoice, has_rule, settle_rule
from .parameters import Parameter, Params, parse_each

if TYPE_CHECKING:
    from .panel import Panel
    from .test import Test

# Three table files serve several families: laws with a lag rule, tail anchors, and tail corrections.
LAG_RULES, TAILS, TAIL_CORRECTIONS = "lag-rules", "tails", "tail-corrections"
# The rank, bounds and Phillips-Ouliaris tests share a coarse table for their many variables.
LARGE_SYSTEMS = "large-systems"
# Each law of this table keeps its own draws, which are so many.
SHORT_ADF, SHORT_ADF_REPS = "short-adf", 2_000_000
# The rare-event sampler builds these two.
SAMPLED = (TAILS, TAIL_CORRECTIONS)
# The tests that combine p-values read the other tables in every draw.
COMBINED = "combined"
# A million draws of a system or a search would take minutes; these keep a 5% test within ± 0.15 points.
FEWER_REPS = 400_000
# For a search through pairs of dates: ± 0.2 points is four standard errors.
FEWEST_REPS = 200_000
# A limit is drawn as a sample so long that finite-sample terms vanish.
LIMIT_ROWS = 10**10
# Ends a caution for which there is no cure.
TOO_OFTEN = "so the test rejects too often: take a p-value just below the level as undecided"


def core(module: str) -> ModuleType:
    """The one way from the library into the Monte Carlo core, and so into Numba."""
    return importlib.import_module(f"critvals.simulate.{module}")


class About(NamedTuple):
    """What reports and the docs say about a statistic."""

    summary: str
    null: str
    # Labels such as "Perron (1989)", of works in docs/references.bib.
    references: tuple[str, ...]


class Exact(NamedTuple):
    """How the lookup builds an exact law, and where."""

    law: Callable[[Params], Law]
    coverage: str
    applies: Callable[[Params], bool] = lambda params: True
    # Where this holds, a table that covers the case answers first.
    slow: Callable[[Params], bool] = lambda params: False
    # Where this holds, each value has a decomposition of its own, so many quantiles are slow at any length.
    pointwise: Callable[[Params], bool] = lambda params: False


class Part(NamedTuple):
    """One term of a weighted sum: of the quantiles of other laws, or of the draws of other kernels."""

    weight: float
    statistic: "Statistic"
    params: Params
    # Added to every quantile, on the statistic's scale.
    shift: float = 0.0


class LongSeries(NamedTuple):
    """How the law of a long series follows from cheaper ones."""

    # Whether a shorter series can stand in for a long one.
    shortens: Callable[[Params], bool] = lambda params: True
    # Its law as a sum of others, which comes before any stand-in; empty if the series is too short for that.
    parts: Callable[["Statistic", Params], list[Part]] = lambda statistic, params: []
    # Whether it is nobs times the statistic that has a limit. Its scale must then be the logarithm.
    shrinks: bool = False
    # Where no table has its limit: that limit from those of others, given a function that looks them up.
    limit: Callable[[str, Params, Callable[[str, Params], Law]], Law] | None = None


# A search over dates nears its limit as 1/√nobs, which the stand-in's correction does not follow.
NO_STAND_IN = LongSeries(lambda params: False)


class Simulation(NamedTuple):
    """How the Monte Carlo core draws the statistic, and how its draws become a law."""

    # The name of its module in `simulate/kernels`; or a function that gives an object like such a module.
    kernel: str | Callable[[], Any]
    # It may depend on whether there are lags, but not on their number.
    tail_shape: Callable[[Params], TailShape]
    # Draws are counted on this scale.
    scale: Scale = IDENTITY
    symmetric: bool = False
    default_reps: int = 1_000_000
    # The laws that are simulated and cached with this one, itself included.
    companions: Callable[[Params], list[tuple["Statistic", Params]]] | None = None
    # Whether the kernel gives the statistic of any data, when it is fed their shocks.
    takes_data: bool = False
    # Raised with each correction of the kernel's results, which retires the laws that users have cached.
    revision: int = 0
    # What is added to every shock before the kernel reads it.
    drift: Callable[[Params], float] = lambda params: 0.0
    long: LongSeries = LongSeries()

    def load_kernel(self) -> Any:
        """Only this call loads Numba."""
        return core(f"kernels.{self.kernel}") if isinstance(self.kernel, str) else self.kernel()

    def shape_at(self, params: Params) -> TailShape:
        """A search mixes the laws of many lags, whatever the algebra says of each."""
        shape = self.tail_shape(params)
        return shape._replace(guarded=True, mixed=True) if has_rule(params) else shape

    def stored_scale(self, has_lags: bool) -> Scale:
        """The scale of the stored quantiles: without lags there is no pole at Σφ = 1 to get round."""
        return IDENTITY if self.scale in (HALF_ANGLE, ARSINH) and not has_lags else self.scale


class Tables(NamedTuple):
    """Which table files hold its laws."""

    # The table file, and the module of critvals.simulate.designs that builds it.
    family: str | None = None
    # Whether each of the three shared files covers some of its cases.
    lag_rules: bool = False
    anchored: bool = False
    corrected: bool = False
    # Further files, with fewer quantiles of many more laws. They answer where the others do not.
    coarse: tuple[str, ...] = ()
    # For a case that lies between tabulated ones: the weights and parameters that interpolate it.
    between: Callable[[Params], list[tuple[float, Params]]] = lambda params: []


class Alternative(NamedTuple):
    """The parameters that move the law away from the null, for `power` and its plot."""

    # The one for a sample, and the one for the limit.
    keys: tuple[str, str]
    # From the limit's value to a sample's, and that relation in words.
    in_sample: Callable[[Any, Params], Any]
    label: str
    # The most powerful test and its parameters, where that is known.
    envelope: Callable[[Params], tuple["Statistic", Params] | None] = lambda params: None
    # For a test that is tuned to an alternative: the parameter that takes each key's value.
    tuned_by: tuple[str, str] | None = None


class Custom(NamedTuple):
    """A user's statistic finds its own laws, and the names of its parameters mean nothing here."""

    # From the parameters, the method, the replications and the seed, to the route taken and the law.
    law: Callable[[Params, str, int | None, int], tuple[str, Law]]
    # The probability below a value, or above it, with its error; or None if it cannot be sampled.
    far_tail: Callable[[Params, float, bool], tuple[float, float] | None] = lambda params, x, upper: None
    # The range of a plot against nobs, unless it has no other laws.
    plotted_sizes: tuple[float, float] | None = (15, 400)
    # From nobs to the draws of a simulation, unless the user asks for others.
    default_reps: Callable[[int], int] | None = None


@dataclass(frozen=True, eq=False)
class Statistic:
    name: str
    about: About
    tail: Tail
    parameters: tuple[Parameter, ...]
    # Checks the parameters against each other, and settles those that have no effect.
    check: Callable[[Params], None] = lambda params: None
    test: "Test | None" = None
    exact: Exact | None = None
    simulation: Simulation | None = None
    tables: Tables | None = None
    alternative: Alternative | None = None
    # Whether `power` takes a `root`, which then replaces the unit root of the first series.
    against_root: bool = False
    # For a statistic whose lags a rule may choose.
    lag_choice: LagChoice | None = None
    # Another statistic, whose distribution stands in for this one's.
    same_law_as: "Statistic | None" = None
    custom: Custom | None = None
    # False if it tends to a constant, or if its window follows the sample.
    has_limit: bool = True
    # False if the number of lags matters even in the limit, as where they are what is tested.
    lags_fade: bool = True

    def __post_init__(self) -> None:
        if self.test:
            object.__setattr__(self, "test", self.test.of_entry(self))

    def parse(self, given: Mapping[str, Any]) -> Params:
        """All parameters, checked and in canonical form."""
        params = parse_each(self.name, self.parameters, given)
        try:
            if self.lag_choice and self.lag_choice.maximum in params:
                settle_rule(params, self.lag_choice, self._checked)
            else:
                self._checked(params)
        except BadColumn as error:
            raise error.among(column_names(given.get("fixed"))) from None
        return params

    def _checked(self, params: Params) -> None:
        """A number of lags leaves most limits alone. Fixed columns will give nobs."""
        is_limit = params.get("nobs", 0) is None and "fixed" not in params
        if is_limit and isinstance(params.get("lags"), int) and self.lags_fade and not self.custom:
            params["lags"] = 0
        self.check(params)

    @property
    def on_data(self) -> "Test":
        """Its test, or an error for a user who asks for one that it lacks."""
        if not self.test:
            raise ValueError(f"{self.name} is a distribution without a test on data: use critvals.pvalue")
        return self.test

    @property
    def options(self) -> tuple[Parameter, ...]:
        return self.test.options if self.test else ()

    @property
    def panel(self) -> "Panel | None":
        """Its test, if that pools the units of a panel."""
        return getattr(self.test, "as_panel", None)

    def in_the_limit(self, params: Params) -> Params:
        """The parameters of the limit that the law with these tends to."""
        if "nobs" not in params:
            return params
        limit = params | {"nobs": None}
        if self.lag_choice and not self.lag_choice.fades(params):
            # Printed tables ignore the search.
            limit |= {self.lag_choice.option: 0, self.lag_choice.maximum: None}
        if params.get("break_dates"):
            limit |= {"break_dates": (), "breaks": shares_of_rows(params)}
        if self.alternative and self.alternative.tuned_by:
            # The test stays tuned to the same alternative, whose variance is the square of its strength.
            finite, local = self.alternative.tuned_by
            limit[local] = math.sqrt(limit.pop(finite) / self.alternative.in_sample(1, params))
        return limit

    def family_at(self, params: Params) -> str | None:
        if not self.tables:
            return None
        return LAG_RULES if has_rule(params) else self.tables.family

    def families(self) -> list[str]:
        """Every table file that holds some of its laws."""
        if not self.tables:
            return []
        tables = self.tables
        shared = {LAG_RULES: tables.lag_rules, TAILS: tables.anchored, TAIL_CORRECTIONS: tables.corrected}
        names = (tables.family, *(family for family, used in shared.items() if used), *tables.coarse)
        return [name for name in names if name]

    def long_parts(self, params: Params) -> list[Part]:
        return self.simulation.long.parts(self, params) if self.simulation and params.get("nobs") else []

    def exact_at(self, params: Params) -> Exact | None:
        return self.exact if self.exact and self.exact.applies(params) else None
