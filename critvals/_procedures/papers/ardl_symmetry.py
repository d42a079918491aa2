"""The test that the rises and the falls of a split regressor have the same long-run coefficient.

That is so if their levels have the same slope in the regression, which is a linear restriction.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from critvals._errors import or_its_error
from critvals._inference.null_models import notes_on_roots
from critvals._notes import Note
from critvals._numerics.designs import dense
from critvals._numerics.estimates import design_of
from critvals._numerics.null_model import NullModel, drawable, root_mean_square
from critvals._numerics.regression import column_space, f_ratio, lagged_columns, least_squares
from critvals._report.page import Row
from critvals._report.result import Result
from critvals._spec.fit import Fit
from critvals._spec.statistic import core
from critvals._spec.test import Resampling
from critvals._statistics.cointegration.ardl_model import ardl_columns

from .common import entry


def symmetry_rows(
    fit: Fit, split: Sequence[int], names: Sequence[str], bounds_test: Result
) -> tuple[list[Row], list[Note]]:
    """Test each of the `split` regressors, by the method of the bounds test."""
    details, rows, notes = bounds_test.details, [], []
    resampling = Resampling(*map(details.__getitem__, Resampling._fields)) if "scheme" in details else None
    for earlier, place in enumerate(sorted(split)):
        if isinstance(found := or_its_error(partial(symmetry, fit, place + earlier, resampling)), str):
            notes.append(Note("untested", f"the symmetry of {names[place]} could not be tested: {found}"))
            rows.append(entry("symmetry", names[place], None))
        else:
            rows.append(entry("symmetry", names[place], float(found[0]), pvalue=float(found[1])))
    return rows, notes


def symmetry(fit: Fit, place: int, resampling: Resampling | None) -> tuple[float, float]:
    """F and its p-value, for a fit in the split columns, of which the rises are at `place`.

    A bootstrap keeps the regressors, and rebuilds y from the restricted regression. Without one, F has its
    usual law.
    """
    from scipy.special import fdtrc

    rows, y = fit.nobs, fit.data[:, 0]
    terms, (own, *changes), (_, *levels) = ardl_columns(fit.data, fit.settings)
    rises, falls = dense(design_of(levels[place - 1 : place + 1]), rows).T
    del levels[place - 1 : place + 1]
    given = column_space(dense([rises + falls, *design_of(sum(changes, terms + levels))], rows))
    order, tested = len(own) + 1, (rises - falls)[:, None]
    kept = np.hstack([lagged_columns(y, range(1, order + 1), rows), given])
    ratio = f_ratio(y[-rows:], kept, tested, rows)
    free = rows - kept.shape[1] - 1
    if not resampling:
        return ratio, fdtrc(1, free, ratio)
    restricted = least_squares(y[-rows:], kept)
    unit, (slopes, on_given) = root_mean_square(restricted.residuals), np.split(restricted.slopes, [order])
    # Beside a constant the draws may start from zero, which spares their digits.
    origin = y[0] * (fit.settings["trend"] != "n")
    start, drift = y[-rows - order : -rows] - origin, given @ on_given - origin * (1 - slopes.sum())
    model = NullModel.autoregression(
        start[:, None] / unit, slopes[:, None, None], restricted.residuals[:, None] / unit
    )
    notes_on_roots(model := drawable(model._replace(drift=drift[:, None] / unit)))

    def ratios(series: np.ndarray) -> np.ndarray:
        """The last column of each triangle splits what the kept columns leave of y."""
        each = [series[order - lag :][:rows, 0] for lag in range(1, order + 1)]
        table = np.array([*each, np.broadcast_to(tested, each[0].shape), series[order:, 0]])
        triangles: Any = np.linalg.qr((table - given @ (given.T @ table)).T, mode="r")
        explained, left = triangles[:, -2:, -1].T
        return free * np.square(explained / left)

    draws = core("resample").of_plain_form(ratios, model, *resampling)
    return ratio, (1 + np.count_nonzero(draws >= ratio)) / (1 + np.isfinite(draws).sum())
