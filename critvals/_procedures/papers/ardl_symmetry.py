"""The test that the rises and the falls of a split regressor have the same long-run coefficient.

That is so if their levels have the same slope in the regression, which is a linear restriction.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from critvals._errors import or_its_error
from critvals._inference.null_models import notes_on_roots
from critvals._notes import Note
from critvals._numerics.designs import dense
from critvals._numerics.estimates import design_of
from critvals._numerics.null_model import NullModel, drawable, root_mean_square
from critvals._numerics.regression import column_space, f_ratio, least_squares
from critvals._report.page import Row
from critvals._report.result import Result
from critvals._spec.fit import Fit
from critvals._spec.statistic import core
from critvals._spec.test import Resampling
from critvals._statistics.cointegration.ardl import ARDL_T
from critvals._statistics.cointegration.ardl_model import ardl_columns, each_order
from critvals._statistics.cointegration.asymmetry import parts_of, split_fit

from .common import entry


def symmetry_rows(fit: Fit, names: Sequence[str], bounds_test: Result) -> tuple[list[Row], list[Note]]:
    """Test each split regressor, by the method of the bounds test."""
    details, rows, notes = bounds_test.details, [], []
    resampling = Resampling(*map(details.__getitem__, Resampling._fields)) if "scheme" in details else None
    for place in fit.settings.get("asymmetric", ()):
        if isinstance(found := or_its_error(partial(symmetry, fit, place, resampling)), str):
            notes.append(Note("untested", f"the symmetry of {names[place]} could not be tested: {found}"))
            rows.append(entry("symmetry", names[place], None))
        else:
            rows.append(entry("symmetry", names[place], float(found[0]), pvalue=float(found[1])))
    return rows, notes


def symmetry(fit: Fit, place: int, resampling: Resampling | None) -> tuple[float, float]:
    """Return F and its p-value, for the regressor at `place`. Without a bootstrap, F has its usual law."""
    from scipy.special import fdtrc

    rows, split, first = fit.nobs, split_fit(fit), sum(parts_of(fit.settings)[1:place])
    terms, (own_changes, *changes), (_, *levels) = ardl_columns(split.data, split.settings)
    rises, falls = dense(design_of(levels[first : first + 2]), rows).T
    del levels[first : first + 2]
    given = column_space(dense([rises + falls, *design_of(sum(changes, terms + levels))], rows))
    # Beside a constant the draws may start from zero, which spares their digits.
    y = fit.data[:, 0] - fit.data[0, 0] * (fit.settings["trend"] != "n")
    own, target = dense([y[:-1], *design_of(own_changes)], rows), np.diff(y)[-rows:]
    ratio = f_ratio(target, kept := np.hstack([own, given]), rises[:, None], rows)
    if not resampling:
        return ratio, fdtrc(1, rows - kept.shape[1] - 1, ratio)
    restricted = least_squares(target, kept)
    (adjustment,), slopes, on_given = np.split(restricted.slopes, [1, own.shape[1]])
    unit = root_mean_square(restricted.residuals)
    start, drift, residuals = (
        part[:, None] / unit
        for part in (np.diff(y, prepend=0)[:-rows], given @ on_given, restricted.residuals)
    )
    of_y = NullModel(start, drift, residuals, slopes[:, None, None], np.array([[adjustment]]), np.eye(1))
    notes_on_roots(drawable(of_y))
    draws = _draws(fit, place, of_y, resampling)
    return ratio, (1 + np.count_nonzero(draws >= ratio)) / (1 + np.isfinite(draws).sum())


def _draws(fit: Fit, place: int, of_y: NullModel, resampling: Resampling) -> np.ndarray:
    """Each draw keeps the regressors, rebuilds y, and repeats any search for the orders."""
    law, steps = fit.test.kernel(fit), np.diff(fit.data[:, 1:], axis=0, prepend=fit.data[:1, 1:])
    assert law
    if law["order"] == 0:
        # That is the order (1, 0, …, 0) in the regressors of a period earlier.
        steps = np.insert(steps[:-1], 0, 0, axis=0)
    if not fit.search:
        law |= {"order": each_order(law["order"], fit.data.shape[1])}
    before, after = np.split(steps / root_mean_square(steps), [len(of_y.start)])
    more, none = (0, steps.shape[1]), (0, 0)
    model = NullModel(
        np.hstack([of_y.start, before]),
        np.hstack([of_y.drift, after]),
        np.pad(of_y.residuals, [none, more]),
        np.pad(of_y.slopes, [none, more, more]),
        np.pad(of_y.loadings, [more, none]),
        np.pad(of_y.relations, [more, none]),
    )
    return core("resample").bootstrap([(ARDL_T, law | {"symmetry": place})], model, *resampling)[0] ** 2
