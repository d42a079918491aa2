"""A condensed design against the whole matrix."""

import numpy as np
import pytest
import statsmodels.api as sm

from critvals._numerics.designs import LONG, Lags, condensed, dense, fitted
from critvals._numerics.regression import Collinear, least_squares, residuals_of

RNG = np.random.default_rng(0)
TABLE = RNG.standard_normal((LONG + 200, 3))
SERIES = RNG.standard_normal(LONG + 300).cumsum()


@pytest.mark.parametrize("rows", [LONG + 1, LONG + 112])
@pytest.mark.parametrize(
    "design",
    [
        [SERIES],
        [TABLE, SERIES, TABLE[:, :0], Lags(SERIES, ())],
        [Lags(TABLE, range(1, 41)), SERIES[:-1], TABLE],
        [Lags(SERIES, [70, 3, 4]), Lags(TABLE[:, ::-2], range(2, 9)), Lags(SERIES, range(10, 60))],
    ],
)
def test_it_has_the_products_of_the_whole(design, rows):
    whole, (short,) = dense(design, rows), condensed(rows, design)
    sizes = np.outer(*[np.linalg.norm(whole, axis=0)] * 2)
    assert short.shape == (whole.shape[1],) * 2
    np.testing.assert_allclose(short.T @ short / sizes, whole.T @ whole / sizes, rtol=0, atol=1e-13)
    slopes = np.random.default_rng(1).standard_normal((whole.shape[1], 2))
    for own in slopes, slopes[:, 0]:
        np.testing.assert_allclose(fitted(design, rows, own), whole @ own, rtol=0, atol=1e-10)


def test_a_short_design_comes_as_it_is():
    y, lags = condensed(3, [np.arange(9.0)], [Lags(np.arange(9.0), [2, 1])])
    assert (y.tolist(), lags.tolist()) == ([[6], [7], [8]], [[4, 5], [5, 6], [6, 7]])


def test_it_keeps_the_digits_that_products_would_lose():
    # The condition number is above 1e10, and so that of the products above 1e20.
    y, rows = SERIES.cumsum() + 1e7, LONG + 100
    design = [np.ones(rows), Lags(y, range(1, 31))]
    target, short = condensed(rows, [y], design)
    # The same regression in differences, which is well conditioned.
    steps = [np.ones(rows), y[:-1] - 1e7, np.diff(y)[:-1], Lags(np.diff(y, 2), range(1, 29))]
    expected = sm.OLS(np.diff(y, 2)[-rows:], dense(steps, rows)).fit(method="qr").ssr
    assert least_squares(target[:, 0], short, rows).squares == pytest.approx(expected, rel=1e-8)


def test_a_long_fit_is_that_of_statsmodels():
    y, design = SERIES[-len(TABLE) :], TABLE * [1e-9, 1, 1e9]
    ours, theirs = least_squares(y, design), sm.OLS(y, TABLE).fit()
    np.testing.assert_allclose(ours.t_ratios, theirs.tvalues, rtol=1e-9)
    np.testing.assert_allclose(ours.residuals, theirs.resid, rtol=0, atol=1e-10)
    deficient = np.column_stack([design, 0 * y, TABLE.sum(axis=1)])
    np.testing.assert_allclose(residuals_of(y, deficient), theirs.resid, rtol=0, atol=1e-10)
    with pytest.raises(Collinear):
        least_squares(y, np.delete(deficient, 3, axis=1))
    with pytest.raises(ValueError, match="fits exactly"):
        least_squares(deficient[:, -1], design)
