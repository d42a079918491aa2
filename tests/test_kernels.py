"""Each kernel against the plain form of its statistics, on the same shocks."""

import numpy as np
import pytest

from critvals._laws.scales import HALF_ANGLE
from critvals._run_test import compute
from critvals.simulate import kernels
from critvals.simulate.cells import Cell
from critvals.simulate.kernels import dickey_fuller, engle_granger
from critvals.simulate.lanes import LANES


def assert_kernel_matches_plain_forms(cells, data_of, options=("trend", "lags")):
    kernel = kernels.prepare(cells)
    shocks = np.random.default_rng(1).standard_normal((2, kernel.shocks, LANES))
    out = np.empty((2, kernel.outputs, LANES))
    kernel.function(shocks, out, *kernel.arguments)
    for cell, row in zip(cells, kernel.rows, strict=True):
        for group, lane in (0, 0), (1, LANES - 1):
            drawn = out[group, row, lane]
            if cell.statistic.scale is HALF_ANGLE:
                drawn = HALF_ANGLE.inverse(np.arcsinh(drawn))
            data = data_of(cell, shocks[group, :, lane])
            expected, params, _ = compute(cell.statistic, data, {key: cell[key] for key in options})
            assert params == dict(cell.params)
            assert drawn == pytest.approx(expected, rel=1e-8), cell


@pytest.mark.parametrize(("nobs", "lags"), [(6, [0, 1]), (31, [0, 1, 2, 4, 5, 9]), (700, [0]), (90, [13])])
def test_dickey_fuller(nobs, lags):
    cells = [
        Cell.of(name, trend=trend, nobs=nobs, lags=lag)
        for name, trend in dickey_fuller.OUTPUT_OF
        for lag in lags
    ]
    assert_kernel_matches_plain_forms(
        cells, lambda cell, shocks: shocks[lags[-1] - cell["lags"] :].cumsum()[:, None]
    )


@pytest.mark.parametrize(
    ("length", "dims", "trends", "lags"),
    [
        (41, [2, 3, 7], ["n", "c", "ct", "ctt"], [0, 1, 2, 5, 9]),
        (300, [12], ["ct"], [4]),
        (9, [2], ["c"], [0]),
    ],
)
def test_engle_granger(length, dims, trends, lags):
    cells = [
        Cell.of(name, dim=dim, trend=trend, nobs=length - lag - 1, lags=lag)
        for name in engle_granger.NAMES
        for dim in dims
        for trend in trends
        for lag in lags
    ]
    assert_kernel_matches_plain_forms(
        cells,
        lambda cell, shocks: shocks.reshape(-1, length).cumsum(axis=1).T[:, [-1, *range(cell["dim"] - 1)]],
    )


@pytest.mark.parametrize(("nobs", "lags"), [(5, [0, 2]), (200, [0, 1, 13, 150])])
def test_kpss(nobs, lags):
    cells = [Cell.of("kpss", trend=trend, nobs=nobs, lags=lag) for trend in ("n", "c", "ct") for lag in lags]
    assert_kernel_matches_plain_forms(cells, lambda cell, shocks: shocks[:, None])


def test_cells_that_cannot_share_a_path_are_refused():
    with pytest.raises(ValueError, match="share their nobs"):
        kernels.prepare([Cell.of("adf-t", nobs=20), Cell.of("adf-t", nobs=21)])
