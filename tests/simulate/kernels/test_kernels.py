"""Each kernel against the plain form of its statistics, on the same shocks."""

import itertools

import numpy as np
import pytest

from critvals._laws.scales import HALF_ANGLE
from critvals._numerics.reduced_rank import canonical_analysis
from critvals._numerics.seasons import seasonal_sums
from critvals._numerics.terms import RANK_TRENDS
from critvals._statistics.seasonal.hegy import hegy_statistics
from critvals._statistics.unit_roots.zivot_andrews import BREAK_POWERS
from critvals.simulate.engine.cells import Cell
from critvals.simulate.engine.draws import prepare
from critvals.simulate.engine.lanes import LANES
from critvals.simulate.kernels import dickey_fuller, engle_granger, gls, johansen, phillips_ouliaris
from sizes.internals import fitted


def assert_kernel_matches_plain_forms(cells, data_of, options=("trend", "lags")):
    kernel = prepare(cells)
    shocks = np.random.default_rng(1).standard_normal((2, kernel.shocks, LANES))
    out = np.empty((2, kernel.outputs, LANES))
    kernel.function(shocks, out, *kernel.arguments)
    for cell, row in zip(cells, kernel.rows, strict=True):
        for group, lane in (0, 0), (1, LANES - 1):
            drawn = out[group, row, lane]
            if cell.simulation.scale == HALF_ANGLE:
                drawn = HALF_ANGLE.inverse(np.arcsinh(drawn))
            data = data_of(cell, shocks[group, :, lane])
            fit = fitted(
                cell.statistic, data, {key: value for key, value in cell.params.items() if key in options}
            )
            expected, params = fit.statistic, fit.law
            assert params == cell.params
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


def walks_of(shocks, variables):
    return shocks.reshape(variables, -1).cumsum(axis=1).T


@pytest.mark.parametrize(
    ("nobs", "dims", "lags", "exog"),
    [(45, [1, 2, 3, 9], 0, 0), (60, [3], 2, 0), (50, [2], 1, 2), (300, [40], 0, 1)],
)
def test_johansen(nobs, dims, lags, exog):
    cells = [
        Cell.of(name, dim=dim, trend=trend, drift=trend not in ("c", "ct"), exog=exog, nobs=nobs, lags=lags)
        for name in johansen.NAMES
        for dim in dims
        for trend in RANK_TRENDS
    ]
    assert_kernel_matches_plain_forms(
        cells,
        lambda cell, shocks: np.roll(
            walks_of(shocks, exog + dims[-1])[:, : exog + cell["dim"]], -exog, axis=1
        ),
        ("trend", "drift", "exog", "lags"),
    )


@pytest.mark.parametrize(("trend", "terms"), [("c", 1), ("ct", 2)])
@pytest.mark.parametrize(("dim", "lags"), [(1, 0), (4, 0), (3, 2)])
def test_johansen_with_drift_replaces_the_last_level_by_a_power_of_time(trend, terms, dim, lags):
    kernel = prepare([Cell.of("johansen-trace", dim=dim, trend=trend, nobs=40, lags=lags)])
    shocks, out = np.random.default_rng(1).standard_normal((1, kernel.shocks, LANES)), np.empty((1, 2, LANES))
    kernel.function(shocks, out, *kernel.arguments)
    y, powers = walks_of(shocks[0, :, 0], dim), np.vander(np.arange(40.0), terms + 1, increasing=True)
    changes = np.diff(y, axis=0)
    nuisance = np.column_stack([powers[:, :-1], *(changes[lags - lag : -lag] for lag in range(1, lags + 1))])
    roots, _ = canonical_analysis(changes[lags:], np.column_stack([y[lags:-1, :-1], powers[:, -1]]), nuisance)
    assert out[0, :, 0] == pytest.approx([-40 * np.log1p(-roots).sum(), -40 * np.log1p(-roots[0])])


@pytest.mark.parametrize("bound", ["lower", "upper"])
@pytest.mark.parametrize(("counts", "order"), [([0, 1, 4], 0), ([2], 1), ([2], 3), ([0], 2)])
def test_bounds(counts, order, bound):
    cells = [
        Cell.of(name, regressors=count, bound=bound, trend=trend, nobs=40, order=order)
        for name, trends in (("ardl-f", RANK_TRENDS), ("ardl-t", ["n", "c", "ct"]))
        for count in counts
        for trend in trends
    ]

    def data_of(cell, shocks):
        noise = shocks.reshape(1 + counts[-1], -1).T[:, : 1 + cell["regressors"]]
        return np.column_stack(
            [noise[:, 0].cumsum(), noise[:, 1:] if bound == "lower" else noise[:, 1:].cumsum(axis=0)]
        )

    assert_kernel_matches_plain_forms(cells, data_of, ("bound", "trend", "order"))


@pytest.mark.parametrize(
    ("names", "lags"),
    [(phillips_ouliaris.NAMES[:4], {"lags": 0}), (phillips_ouliaris.NAMES[:4], {"lags": 5}), (["crdw"], {})],
)
def test_residual_tests(names, lags):
    cells = [
        Cell.of(name, dim=dim, trend=trend, nobs=40, **lags)
        for name in names
        for dim in ([2, 3, 7] if lags else [1, 2, 7])
        for trend in ("n", "c", "ct", "ctt")
    ]
    assert_kernel_matches_plain_forms(
        cells, lambda cell, shocks: walks_of(shocks, 7)[:, [-1, *range(cell["dim"] - 1)]], ("trend", *lags)
    )


def test_spurious():
    def data_of(cell, shocks):
        return walks_of(shocks, 2) if cell["order"] == 1 else walks_of(shocks, 2).cumsum(axis=0)

    assert_kernel_matches_plain_forms(
        [Cell.of("spurious-tau", order=order, nobs=30) for order in (1, 2)], data_of, ["order"]
    )


def test_cells_that_cannot_share_a_path_are_refused():
    with pytest.raises(ValueError, match="share their nobs"):
        prepare([Cell.of("adf-t", nobs=20), Cell.of("adf-t", nobs=21)])


@pytest.mark.parametrize(("nobs", "lags"), [(6, [0, 1]), (83, [0, 1, 3, 4, 17])])
def test_phillips_perron(nobs, lags):
    cells = [
        Cell.of(name, trend=trend, nobs=nobs, lags=lag)
        for name in ("pp-t", "pp-rho")
        for trend in ("n", "c", "ct", "ctt")
        for lag in lags
    ]
    assert_kernel_matches_plain_forms(cells, lambda cell, shocks: walks_of(shocks, 1))


@pytest.mark.parametrize(("length", "lags"), [(9, [0, 1]), (120, [0, 2, 3, 16])])
def test_gls(length, lags):
    cells = [
        Cell.of(name, trend=trend, nobs=length - lag - 1, lags=lag)
        for name in gls.NAMES
        for trend in ("c", "ct")
        for lag in lags
    ]
    assert_kernel_matches_plain_forms(cells, lambda cell, shocks: walks_of(shocks, 1))


DETERMINISTIC = [("n", False), *itertools.product(("c", "ct", "ctt"), (False, True))]


def seasonal_walk(cell, shocks):
    return seasonal_sums(shocks[: cell["nobs"] + cell["period"] + cell.get("lags", 0), None], cell["period"])


@pytest.mark.parametrize(
    ("period", "nobs", "lags"), [(2, 15, [0, 1]), (4, 37, [0, 1, 6]), (7, 70, [2]), (12, 101, [0, 13])]
)
def test_hegy(period, nobs, lags):
    cases = [
        {"period": period, "trend": trend, "dummies": dummies, "nobs": nobs, "lags": lag}
        for trend, dummies in DETERMINISTIC
        for lag in lags
    ]
    options = ("period", "trend", "dummies", "lags", "harmonic")
    cells = [Cell.of(name, **case, **extra) for name, extra in hegy_statistics(period) for case in cases]
    assert_kernel_matches_plain_forms(cells, seasonal_walk, options)
    assert_kernel_matches_plain_forms(cells[-1:], seasonal_walk, options)


@pytest.mark.parametrize(("period", "nobs"), [(2, 9), (12, 101)])
def test_dickey_hasza_fuller(period, nobs):
    cells = [
        Cell.of("dickey-hasza-fuller", period=period, trend=trend, dummies=dummies, nobs=nobs)
        for trend, dummies in DETERMINISTIC
    ]
    assert_kernel_matches_plain_forms(cells, seasonal_walk, ("period", "trend", "dummies"))


def last_values_of_a_walk(cell, shocks):
    return np.append(0, shocks[len(shocks) - cell["nobs"] - cell["lags"] :]).cumsum()[:, None]


@pytest.mark.parametrize("model", BREAK_POWERS)
@pytest.mark.parametrize(
    ("nobs", "trim", "lags"), [(12, 0, [0, 1]), (250, 0.15, [0, 2, 3, 8]), (40, 0.5, [1])]
)
def test_zivot_andrews(model, nobs, trim, lags):
    cells = [Cell.of("zivot-andrews", model=model, trim=trim, nobs=nobs, lags=lag) for lag in lags]
    assert_kernel_matches_plain_forms(cells, last_values_of_a_walk, ("model", "trim", "lags"))


@pytest.mark.parametrize("model", BREAK_POWERS)
@pytest.mark.parametrize(
    ("nobs", "trim", "lags"), [(103, 0.05, 0), (90, 0.1, 3), (60, 0.2, 0), (3000, 0.001, 1)]
)
def test_kapetanios(model, nobs, trim, lags):
    cells = [
        Cell.of("kapetanios", model=model, max_breaks=breaks, trim=trim, nobs=nobs, lags=lags)
        for breaks in (1, 2, 5, 12)
    ]
    assert_kernel_matches_plain_forms(cells, last_values_of_a_walk, ("model", "max_breaks", "trim", "lags"))
