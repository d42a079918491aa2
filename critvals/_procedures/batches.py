"""Many tests on samples of one length, in the compiled kernels."""

import contextlib
from collections.abc import Sequence
from functools import partial

import numpy as np

from critvals._inference.bootstrap import TIE, Bootstrap
from critvals._inference.deterministic import plainly_deterministic
from critvals._inference.methods import Method, options_under
from critvals._inference.notes import autocorrelation_note, notes_on_search
from critvals._inference.null_models import notes_on_roots
from critvals._inference.textbook import Textbook
from critvals._laws.empirical import EmpiricalLaw
from critvals._notes import Note
from critvals._numerics.arrays import in_moderate_units
from critvals._numerics.designs import LONG
from critvals._numerics.null_model import NullModel, drawable
from critvals._numerics.sieves import sieve_of_each, sieve_of_walks, steps_of_walks
from critvals._numerics.terms import Terms
from critvals._numerics.variance import hardly_moves, unstable, variance_changes
from critvals._spec.lag_rules import has_rule
from critvals._spec.parameters import Params
from critvals._spec.settling import settle
from critvals._spec.statistic import Statistic, core
from critvals._spec.test import A_RULE, Test

from .many import fill_from_law, only_sets, with_progress
from .settled import Columns, extend_tails

# Fewer tests are done before Numba has loaded, or for a bootstrap before a further kernel has.
_LEAST_BY_TEXTBOOK, _LEAST_BY_BOOTSTRAP = 400, 30

# So many values and draws are held at once.
_MOST_AT_ONCE = 2**20


def suits_kernel(test: Test, options: Params, method: Method, count: int, length: int) -> bool:
    """Whether so many tests, of so many values each, may go through the kernel together."""
    simulation = test.entry.simulation
    if isinstance(method, Textbook):
        is_worth_it = count >= _LEAST_BY_TEXTBOOK
    else:
        # A named bootstrap has a comparison of its own, and a long series a stand-in.
        is_plain = not method.is_named and (method.tail or test.entry.tail) == "left" and length <= LONG
        is_worth_it = is_plain and method.resampling.scheme == "wild" and count >= _LEAST_BY_BOOTSTRAP
    # Other options change the null walk or the terms, and a kernel would add them to the data.
    takes_data = (
        simulation and simulation.takes_data and only_sets(test, options, ("trend", "lags", "max_lags"))
    )
    return bool(is_worth_it and takes_data)


def fill_by_kernel(
    found: Columns,
    rows: np.ndarray,
    test: Test,
    series: np.ndarray,
    tests: np.ndarray,
    options: Params,
    method: Method,
    level: float,
    notes: Sequence[Note] = (),
) -> None:
    """Fill those of the `rows` that the kernel can be trusted with.

    `series` has one a row. For each of the `rows`, `tests` lists its series, y first.
    """
    statistic, options = test.entry, options_under(method, test, options)
    params = settle(test, series[tests[0]].T, options).law
    batch = core("batch").run_batch(statistic, params, series, tests)
    if tests.shape[1] > 1:
        # The plain form treats these as fixed, or refuses them.
        batch.trusted[plainly_deterministic(series)[tests].any(axis=1)] = False
    if method.resampling:
        batch.trusted[hardly_moves(series)[tests].any(axis=1)] = False
    if not batch.trusted.any():
        return
    rows, tests, values, lags, autocorrelated = (one[batch.trusted] for one in (rows, tests, *batch[:3]))
    found["lags"][rows], found["nobs"][rows] = lags, series.shape[1] - 1 - lags
    notes, series = [*notes, *notes_on_search(statistic, params)], in_moderate_units(series.T).T
    if isinstance(method, Bootstrap):
        found["note"][rows] = np.fromiter([tuple(notes)], object)
        _fill_by_bootstrap(found, rows, values, statistic, params, series, tests, method)
        return
    law = method.look_up(statistic, statistic.in_the_limit(params) if method.in_the_limit else params)
    fill_from_law(found, rows, values, law, level)
    each = np.empty((2, 2), dtype=object)
    for autocorrelation, before in enumerate(([], [autocorrelation_note(A_RULE)])):
        for variance, after in enumerate(([], [test.variance_note()])):
            each[autocorrelation, variance] = (*notes, *before, *after, *method.notes(options))
    changing = unstable(variance_changes(series)[tests])
    found["note"][rows] = each[(autocorrelated & (not has_rule(params))).astype(int), changing.astype(int)]


def _fill_by_bootstrap(
    found: Columns,
    rows: np.ndarray,
    values: np.ndarray,
    statistic: Statistic,
    params: Params,
    series: np.ndarray,
    tests: np.ndarray,
    method: Bootstrap,
) -> None:
    (_, reps, seed), models_of = method.resampling, partial(_null_models, Terms.of(params))
    found["limit_pvalue"][rows] = Textbook().look_up(statistic, statistic.in_the_limit(params)).pvalue(values)
    count = _MOST_AT_ONCE // (reps + series.shape[1] * tests.shape[1]) + 1
    for first in with_progress(range(0, len(rows), count), statistic.name, " lots"):
        part = slice(first, first + count)
        draws = core("many").of_each(statistic, params, series[tests[part]], models_of, reps, seed)
        _fill_from_draws(found, rows[part], values[part], draws, method.level)


def _null_models(terms: Terms, samples: np.ndarray) -> dict[int, NullModel]:
    """By their places among the samples [sample, series, time], the models that need no note and no error."""
    if samples.shape[1] == 1:
        models = sieve_of_each(*steps_of_walks(samples[:, 0].T, terms))
    else:
        models = [sieve_of_walks(sample.T, terms) for sample in samples]
    sound = {}
    for place, model in enumerate(models):
        with contextlib.suppress(ValueError):
            if not notes_on_roots(drawable(model)):
                sound[place] = model
    return sound


def _fill_from_draws(
    found: Columns, rows: np.ndarray, values: np.ndarray, draws: np.ndarray, level: float
) -> None:
    """The same numbers as from an `EmpiricalLaw`, for the left tail. Degenerate draws need the plain form."""
    is_sound, reps = np.isfinite(draws).all(axis=1), draws.shape[1]
    rows, values, draws = rows[is_sound], values[is_sound], draws[is_sound]
    pvalues = (1 + (draws <= (values + TIE * np.abs(values))[:, None]).sum(axis=1)) / (reps + 1)
    found["statistic"][rows], found["pvalue"][rows] = values, pvalues
    found["pvalue_stderr"][rows] = np.sqrt(pvalues * (1 - pvalues) / reps)
    if "critical_value" in found:
        found["critical_value"][rows] = [EmpiricalLaw(own).quantile(np.array(level), False) for own in draws]
    if "reps" in found:
        found["reps"][rows] = reps
        extend_tails(found, rows, draws, -1)
