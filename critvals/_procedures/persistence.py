"""How persistent a series is: an interval for its root, and for the half-life of a shock."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from critvals._data.samples import Sample
from critvals._inference.bootstrap import Bootstrap, more_reps
from critvals._inference.notes import autocorrelation_notes, notes_on_fits
from critvals._inference.request import Request
from critvals._inference.root_grid import USUAL_POINTS, RootGrid
from critvals._inference.run_test import fit_sample
from critvals._report.page import Fact, Row, as_facts
from critvals._report.table import ResultTable
from critvals._report.wording import rule_in_words
from critvals._spec.fit import Fit
from critvals._spec.parameters import Params, choice, parse_each
from critvals._spec.statistic import core
from critvals._statistics.unit_roots.dickey_fuller import ADF_T

from .papers.common import TERMS_IN_WORDS
from .sequences import LAG_OPTIONS, drift_note, drifts, read_sequence

# A drift that is too weak to be seen would yet pass for a root above 1, so the default has a trend.
OPTIONS = (choice("trend", ("n", "c", "ct"), "ct"), *LAG_OPTIONS)
_SOURCE = "grid bootstrap of Hansen (1999)"
_NARROWER = "; for a series that cannot trend, trend='c' gives a narrower interval"


@dataclass(frozen=True, repr=False)
class RootInterval(ResultTable):
    """The outcome of `root_interval`. The root is the sum of the autoregressive coefficients.

    Attributes
    ----------
    estimate : float
        It is median-unbiased: as often too high as too low.
    lower, upper : float
        The ends of the interval, which may lie above 1.
    half_life, half_life_lower, half_life_upper : float
        log ½ / log root at those three, in periods. It is `math.inf` from a root of 1 on, and 0 up to 0.
    least_squares : float
        The usual estimate, which is too low on average.
    level : float
        The interval misses the root with this probability.
    trend : str
    lags, nobs : int
        The lagged differences, and the rows of the regression.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> walk = np.random.default_rng(0).standard_normal(100).cumsum()
    >>> critvals.root_interval(walk).half_life_upper
    inf
    """

    estimate: float
    lower: float
    upper: float
    half_life: float
    half_life_lower: float
    half_life_upper: float
    least_squares: float
    level: float
    trend: str
    lags: int
    nobs: int


def root_interval(y: ArrayLike, *, level: float = 0.05, **options: Any) -> RootInterval:
    """Give a confidence interval for the persistence of a series, and for the half-life of a shock.

    It holds the roots that a t test does not reject, each against a bootstrap at that very root
    (Hansen, 1999). So it is right near a root of 1 too, where the estimate ± two standard errors is not.

    Parameters
    ----------
    y : array_like
        One series, as for `run_test`.
    level : float
        The chance that the interval misses the root, up to 0.5: 0.1 gives a 90% interval.
    **options
        `trend` is "ct" by default, which suits any series. "c" or "n" narrows the interval, but is wrong for
        a series that trends. `lags` counts the lagged differences, and by default AIC chooses them.
        `max_lags`, `fixed`, `reps`, `seed`, `scheme` and `missing` are as for `run_test`.

    Returns
    -------
    RootInterval

    Raises
    ------
    ValueError
        As `run_test` does, and if the series is so explosive that it cannot be rebuilt.

    Examples
    --------
    >>> import critvals, numpy as np
    >>> from scipy.signal import lfilter
    >>> y = lfilter([1], [1, -0.8], np.random.default_rng(0).standard_normal(200))
    >>> found = critvals.root_interval(y, level=0.1)
    >>> found.lower < 0.8 < found.upper < 1
    True
    """
    return interval_of(*read_sequence(y, options | {"level": level}))


def interval_of(sample: Sample, options: Params, request: Request) -> RootInterval:
    if request.method not in ("auto", "bootstrap") or request.in_the_limit:
        raise ValueError("an interval for the root comes from a bootstrap alone: leave out method and nobs")
    if request.level > 0.5:
        raise ValueError(
            f"level={request.level:g} is not allowed: it is the chance that the interval misses the root, so "
            f"use level={1 - request.level:g} for a {100 * request.level:g}% interval"
        )
    options, method = parse_each("root_interval", OPTIONS, options), Bootstrap.of(ADF_T.on_data, request)
    if options["lags"] == "auto":
        # MAIC, which suits a test of a unit root, takes needless lags where the root is small.
        options |= {"lags": "aic", "max_lags": "auto" if options["max_lags"] is None else options["max_lags"]}
    fit, notes = fit_sample(ADF_T.on_data, sample, options, method), list(sample.notes)
    if options["trend"] != "ct" and drifts(sample):
        notes.append(drift_note(options["trend"]))
    # Unlike a test's, these draws have no lags beyond those of the regression.
    notes += [
        *notes_on_fits([fit], method.resampling, sample.fixed_names)[0],
        *autocorrelation_notes(fit, None),
    ]
    grid = RootGrid(fit)
    resampling = method.affordable(seconds := USUAL_POINTS * grid.seconds_a_draw()).resampling
    if (tail := request.level / 2) * (resampling.reps + 1) < 1:
        raise ValueError(
            f"{resampling.reps:,} draws are too few for level={request.level:g}: {more_reps(tail)}"
        )
    core("resample").check_draws(resampling.reps, seconds, "the interval for the root")
    # Shares that are one standard error further in give the Monte Carlo error of the ends.
    nearer = tail + math.sqrt(tail * (1 - tail) / resampling.reps)
    roots = grid.roots_at(np.array([0.5, 1 - tail, tail, 1 - nearer, nearer]), resampling)
    drawn = "{scheme} {source}, {reps:,} draws a root from seed {seed}".format(
        source=_SOURCE, **resampling._asdict()
    )
    error = f"Monte Carlo error of the ends {np.abs(roots[3:] - roots[1:3]).max():.2g}"
    return _result(
        fit, float(grid.root), roots[:3].tolist(), request.level, f"{drawn}; {error}", tuple(notes)
    )


def half_life_at(root: float) -> float:
    return math.inf if root >= 1 else math.log(0.5) / math.log(root) if root > 0 else 0.0


def _in_words(lower: float, upper: float) -> str:
    shortest, longest = (f"{half_life_at(root):.1f}" for root in (lower, upper))
    if upper <= 0:
        return "shocks do not last, so the half-life is 0"
    if upper < 1:
        return f"shocks die out, with a half-life of {shortest} to {longest} periods"
    if lower < 1:
        return f"a unit root is not ruled out, so the half-life may be infinite; it is {shortest} or more"
    return "the root is 1 or more, so shocks do not die out and the half-life is infinite"


def _result(
    fit: Fit, least_squares: float, roots: list[float], level: float, method: str, notes: tuple[Any, ...]
) -> RootInterval:
    ends, lives, case = ("estimate", "lower", "upper"), list(map(half_life_at, roots)), fit.settings["trend"]
    of_root, of_life = (dict(zip(ends, values, strict=True)) for values in (roots, lives))
    answer: Row = of_root | dict(zip(("half_life", "half_life_lower", "half_life_upper"), lives, strict=True))
    own: Row = answer | {"least_squares": least_squares, "level": level, "trend": case}
    own |= {"lags": fit.lags, "nobs": fit.nobs}
    rule = {"lags": fit.search.rule, "max_lags": fit.search.maximum} if fit.search else {}
    conclusion = _in_words(*roots[1:])
    facts: list[Fact] = [
        ("root", "the sum of the autoregressive coefficients, whose estimate is median-unbiased"),
        ("least squares", f"{least_squares:.4f}, which is too low on average"),
        ("half-life", "log ½ / log root, in periods, as if a shock decayed steadily"),
        ("terms", TERMS_IN_WORDS[case] + (_NARROWER if case == "ct" else "")),
        ("nobs", str(fit.nobs)),
        ("lags", f"{fit.lags}{rule_in_words(ADF_T.name, rule)}"),
        ("method", method),
        ("conclusion", conclusion),
        *as_facts(notes),
    ]
    return RootInterval(
        **own,
        title=f"{100 * (1 - level):g}% interval for the root",
        rows=({"quantity": "root"} | of_root, {"quantity": "half-life"} | of_life),
        conclusion=conclusion,
        notes=notes,
        _shown=[
            {"": "root"} | {key: f"{root:.4f}" for key, root in of_root.items()},
            {"": "half-life"}
            | {key: "infinite" if life == math.inf else f"{life:.1f}" for key, life in of_life.items()},
        ],
        _facts=facts,
        _answer=answer,
        _contents=own | {"method": method, "conclusion": conclusion, "notes": [*notes]},
    )
