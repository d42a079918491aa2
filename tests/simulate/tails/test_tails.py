"""Far tails: the sampler on known answers, the anchors and corrections, the joins, and `tail_probability`."""

import math
import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import critvals
from critvals._custom.laws import law_of
from critvals._laws.plain import as_plain, from_plain
from critvals._laws.scales import ARSINH, LOG
from critvals._laws.shape import Straightener
from critvals._laws.simulated import DirectLaw, Quantiles
from critvals._statistics import STATISTICS
from critvals._storage.tables import open_table
from critvals._surface import case_of
from critvals.simulate import on_demand
from critvals.simulate.building import fit
from critvals.simulate.checks import neighbours
from critvals.simulate.checks.validate_tails import true_tail
from critvals.simulate.designs import tail_corrections, tails
from critvals.simulate.engine.cells import Cell
from critvals.simulate.engine.runner import CHUNKS
from critvals.simulate.tails.far_quantiles import TailJob, far_estimate


@pytest.mark.parametrize(
    "cell",
    [Cell.of("adf-rho", nobs=25), Cell.of("kpss", nobs=30, lags=1), Cell.of("johansen-trace", dim=1)],
    ids=str,
)
def test_the_sampler_finds_known_tails(cell):
    thresholds, *runs = TailJob(cell, 1e-9, 4, seed=0).compute(0)
    finals = np.array(runs)[:, -1]
    truth, error = true_tail(cell, thresholds[-1]), finals.std(ddof=1) / math.sqrt(CHUNKS)
    assert truth < 1e-9
    assert abs(finals.mean() - truth) < 4 * error < truth


def test_standard_errors_cover_as_often_as_they_claim():
    cell, seeds = Cell.of("adf-rho", nobs=12), 30
    misses = []
    for seed in range(seeds):
        thresholds, *runs = TailJob(cell, 1e-3, 1, seed).compute(0)
        finals = np.array(runs)[:, -1]
        misses.append((finals.mean() - true_tail(cell, thresholds[-1])) / stats.sem(finals))
    # Each is close to Student's t, whose square has a mean of 19/17 and a deviation of 1.7.
    assert np.mean(np.square(misses)) == pytest.approx(19 / 17, abs=3 * 1.7 / math.sqrt(seeds))


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("nobs", [50, 77, 250])
def test_anchors_match_the_exact_law(trend, nobs):
    levels = 10 ** np.arange(-12, -4, 0.3)
    table, exact = (
        critvals.distribution("adf-rho", trend=trend, nobs=nobs, method=m) for m in ("table", "exact")
    )
    assert np.abs(np.log(exact.pvalue(table.critical_value(levels)) / levels)).max() < math.log(1.25)


def test_a_short_sample_with_a_trend():
    # An independent importance sampler gives 1.3e-7; statsmodels gives 1.7e-9.
    law = critvals.distribution("adf-t", trend="ct", nobs=63)
    estimate, stderr, method = law.tail_probability(-7.4)
    assert (estimate, method) == (law.pvalue(-7.4), "table")
    assert abs(estimate - 1.3e-7) < 4 * stderr + 0.05e-7 < 0.5e-7


def test_evidence_reaches_as_far_as_the_anchors():
    anchored = critvals.distribution("engle-granger-t", dim=4, nobs=50, lags=4)
    assert anchored.extrapolated(anchored.ppf([9e-13, 1e-12, 1e-6, 1 - 1e-6])).tolist() == [1, 0, 0, 1]
    assert np.isnan(anchored.stderr([9e-13, 1e-12, 1e-6])).tolist() == [1, 0, 0]
    for changed in {"dim": 5}, {"nobs": 49}, {"lags": 5}:
        law = critvals.distribution("engle-granger-t", **{**anchored.params, **changed})
        assert law.extrapolated(law.ppf(1e-6))


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("adf-t", {"nobs": 50, "lags": 3}),
        ("adf-rho", {"nobs": 60, "lags": 4}),
        ("adf-phi3", {"nobs": 25}),
        ("adf-const-t", {"nobs": 30}),
        ("ng-perron-msb", {"nobs": 100, "lags": 2}),
        ("crdw", {"dim": 2, "nobs": 40}),
        ("phillips-ouliaris-pu", {"dim": 2, "nobs": 40}),
        ("engle-granger-rho", {"dim": 2, "nobs": 40, "lags": 1}),
        ("spurious-tau", {"nobs": 16}),
    ],
)
def test_no_step_at_any_join(name, params):
    law = critvals.distribution(name, **params)
    for level in 10 ** np.arange(-12.5, -3.4, 0.5) * (2 if law.tail == "both" else 1):
        x = law.critical_value(level)
        inner, outer = law.pvalue(x * (1 + np.array([-1e-9, 1e-9])))
        assert inner != outer
        assert (inner, outer) == pytest.approx((level, level), rel=1e-5, abs=0)


def test_the_straightener_makes_students_t_normal():
    t = -np.array([5.0, 10, 100])
    probits = stats.norm.ppf(stats.t.cdf(t, 30))
    np.testing.assert_allclose(Straightener(2, 1 / 30).forward(t), probits, rtol=0.015)


@pytest.mark.parametrize(("power", "bend"), [(2, 0.1), (1, 0), (1, -0.2), (-2, -0.1)])
def test_the_straightener_increases_and_inverts(power, bend):
    shape, x = Straightener(power, bend), np.geomspace(0.05, 40, 50)
    np.testing.assert_allclose(shape.inverse(shape.forward(x)), x, rtol=1e-9)
    np.testing.assert_allclose(
        (shape.forward(x * (1 + 1e-5)) - shape.forward(x * (1 - 1e-5))) / (2e-5 * x),
        shape.slope(x),
        rtol=1e-5,
    )


def test_an_extrapolated_tail_against_its_closed_form():
    law = critvals.distribution("johansen-trace", dim=1)
    assert 0.5 < law.pvalue(stats.chi2.isf(1e-7, 1)) / 1e-7 < 2


@pytest.mark.parametrize("name", ["ng-perron-mza", "ng-perron-msb", "ers-pt"])
def test_a_tail_with_a_pole_against_the_sampler(name):
    law = critvals.distribution(name, nobs=25, lags=2)
    thresholds, *runs = TailJob(Cell.of(name, **law.params), 1e-7, 1, seed=0).compute(0)
    x = thresholds[-1]
    assert 0.5 < law.pvalue(x) / np.mean(runs, axis=0)[-1] < 2
    assert law.critical_value(law.pvalue(x)) == pytest.approx(x, rel=1e-9)
    slope = np.diff(law.cdf(x + abs(x) * np.array([-1e-4, 1e-4])))[0] / (2e-4 * abs(x))
    assert law.pdf(x) == pytest.approx(slope, rel=1e-5, abs=0)


# Their shapes alone are out by factors from 3 to 200. None of these sample sizes was fitted on.
CORRECTED = [
    Cell.of("pp-t", nobs=72, lags=7),
    Cell.of("ng-perron-mza", nobs=29),
    Cell.of("ng-perron-msb", nobs=29, lags=1),
    Cell.of("phillips-ouliaris-pu", dim=2, nobs=41),
    Cell.of("engle-granger-rho", dim=2, nobs=44, lags=1),
    Cell.of("engle-granger-rho", dim=2, nobs=70, lags=1),
    Cell.of("adf-rho", nobs=270, lags=6),
    Cell.of("engle-granger-t", dim=2, nobs=23, lags="aic", max_lags=10),
]


@pytest.mark.slow
@pytest.mark.parametrize("cell", [*CORRECTED, Cell.of("engle-granger-rho", dim=2, nobs=121, lags=1)], ids=str)
def test_a_corrected_tail_against_the_sampler(cell):
    job, levels = TailJob(cell, 1e-7, 1, seed=0), np.array([1e-7, 1e-6, 1e-5])
    x = np.sinh(far_estimate(job, job.compute(0)[None], levels, ARSINH, levels).quantiles)
    law = critvals.distribution(cell.name, **cell.params)
    assert np.abs(np.log(law.pvalue(x) / levels)).max() < math.log(2)
    assert law.extrapolated(x).all()


@pytest.mark.parametrize("cell", [*CORRECTED, Cell.of("spurious-tau", nobs=16)], ids=str)
def test_the_functions_of_a_corrected_law_agree(cell):
    law = critvals.distribution(cell.name, **cell.params)
    levels = np.array([2e-9, 2e-7, 5e-6, 7e-5])
    for x, near, far in (law.ppf(levels), law.cdf, law.sf), (law.isf(levels), law.sf, law.cdf):
        np.testing.assert_allclose([near(x), [near(one) for one in x.tolist()]], [levels] * 2, rtol=1e-7)
        np.testing.assert_allclose(1 - far(x), levels, rtol=1e-6)
        step = 1e-6 * np.abs(x)
        np.testing.assert_allclose(
            law.pdf(x), np.abs(near(x + step) - near(x - step)) / (2 * step), rtol=1e-4
        )
    np.testing.assert_allclose(law.log_pvalue(law.critical_value(levels)), np.log(levels), rtol=1e-8)


def test_the_shipped_corrections_are_a_build_of_their_design():
    table, patches = open_table("tail-corrections", None), list(tail_corrections.patches())
    assert {patch.cells[0].name for patch in patches} == {
        name for name, one in STATISTICS.items() if one.tables and one.tables.corrected
    }
    for region, basis, (cell, *_), _ in patches:
        (surface,) = (one for one in table.surfaces(cell.name, case_of(cell.params)) if one.region == region)
        assert np.array_equal(surface.basis.powers, basis.powers)


def test_tail_probability_samples_once_and_survives_a_damaged_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CRITVALS_CACHE", str(tmp_path))
    law = critvals.distribution("adf-rho", nobs=22, method="table")
    found = law.tail_probability(-38.0)
    assert found.method == "splitting"
    assert (
        abs(found.estimate - critvals.pvalue("adf-rho", -38.0, nobs=22))
        < 4 * found.stderr
        < found.estimate / 2
    )
    with monkeypatch.context() as patch:
        patch.delattr(on_demand, "sample_tail")
        assert law.tail_probability(-38.0) == found
        assert law.tail_probability(-38.0, "both") == (2 * found.estimate, 2 * found.stderr, "splitting")
    (path,) = tmp_path.iterdir()
    path.write_text("9" + path.read_text())
    assert law.tail_probability(-38.0) == found


def test_a_limit_is_sampled_through_sample_sizes(monkeypatch):
    monkeypatch.setattr(on_demand, "_TAIL_GROUPS", 1)
    estimate, stderr = on_demand.sample_tail(
        STATISTICS["kpss"], {"trend": "c", "nobs": None, "lags": 0}, 2.0, True
    )
    assert abs(estimate - critvals.pvalue("kpss", 2.0)) < 4 * stderr < estimate


def test_tail_probability_without_sampling(monkeypatch):
    monkeypatch.delattr(on_demand, "sample_tail")
    estimate, bound, method = critvals.quadform([1.0], df=3).tail_probability(80.0)
    assert method == "exact"
    assert abs(estimate - stats.chi2.sf(80, 3)) <= bound < 1e-7 * estimate
    found = critvals.distribution("adf-t").tail_probability([[np.nan, -np.inf], [-2.0, 9.0]])
    np.testing.assert_array_equal(found.estimate, critvals.pvalue("adf-t", [[np.nan, -np.inf], [-2.0, 9.0]]))
    assert np.isnan(found.stderr[0, 0])
    assert found.stderr[0, 1] == 0 < found.stderr[1, 0] < 1e-3
    assert (found.method == "table").all()


def test_beyond_the_samplers_reach_it_says_so(monkeypatch):
    monkeypatch.setattr(on_demand, "RAREST", 1e-6)
    law = critvals.distribution("adf-t", nobs=21)
    estimate, stderr, method = law.tail_probability(-40.0)
    assert (estimate, math.isnan(stderr), method) == (law.pvalue(-40.0), True, "extrapolated")


def test_the_shipped_anchors_are_a_build_of_their_design():
    table = open_table("tails", None)
    for cell in {(cell.name, case_of(cell.params)): cell for cell, _ in tails.SAMPLES}.values():
        assert table.coverage(cell.name) == tails.COVERAGE[cell.name]
        surfaces = table.surfaces(cell.name, case_of(cell.params))
        surfaces = sorted(surfaces, key=lambda surface: (surface.region.lags_min, surface.region.nobs_min))
        for surface, piece in zip(surfaces, tails.pieces(cell), strict=True):
            assert (surface.region, surface.basis[1:], surface.scale) == (
                piece.region,
                piece.basis[1:],
                piece.scale.name,
            )
            assert np.array_equal(surface.basis.powers, piece.basis.powers)


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("ng-perron-msb", {"nobs": 34}),
        ("ng-perron-mza", {"nobs": 40, "lags": 1}),
        ("ers-pt", {"nobs": 20, "lags": 1}),
        ("engle-granger-rho", {"dim": 3, "nobs": 35}),
        ("pp-rho", {"nobs": 20}),
    ],
)
def test_a_guarded_tail_does_not_overstate_the_evidence(name, params):
    cell = Cell.of(name, **params)
    thresholds, *runs = TailJob(cell, 1e-12, 1, seed=0).compute(0)
    truth, errors = np.mean(runs, axis=0), stats.sem(runs)
    assert (critvals.pvalue(name, thresholds, **params) > (truth - 2 * errors) / 4).all()


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("phillips-ouliaris-pu", {"dim": 2, "nobs": 29, "lags": 9}),
        ("phillips-ouliaris-pu", {"dim": 3, "nobs": 49, "lags": 12}),
        ("phillips-ouliaris-pu", {"dim": 3, "trend": "ct", "nobs": 29}),
        ("adf-t", {"nobs": 20, "lags": "aic", "max_lags": 8}),
        ("phillips-ouliaris-pu", {"dim": 3, "trend": "n", "nobs": 51, "lags": 1}),
        ("gregory-hansen-za", {"dim": 2, "model": "regime", "nobs": 16, "lags": 2}),
        ("gregory-hansen-t", {"dim": 2, "model": "regime-trend", "nobs": 11}),
        ("johansen-max", {"dim": 3, "trend": "n", "nobs": 25, "lags": "bic", "max_lags": 2}),
    ],
)
def test_a_tail_that_its_shape_used_to_miss(name, params):
    thresholds, *runs = TailJob(Cell.of(name, **params), 1e-7, 1, seed=0).compute(0)
    truth, errors = np.mean(runs, axis=0), stats.sem(runs)
    found, checked = critvals.pvalue(name, thresholds, **params), truth > 1e-7
    assert (found > (truth - errors) / 4).all()
    assert (found < 10 * (truth + errors))[checked].all()
    assert abs(critvals.critical_value(name, 1e-7, **params)) < 1.5 * abs(thresholds[-1])


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize(("nobs", "lags"), [(12, 4), (21, 3), (38, 7), (60, 11), (99, 58)])
def test_the_table_of_kpss_follows_its_exact_law_up_to_the_bound(trend, nobs, lags):
    exact, table = (
        critvals.distribution("kpss", trend=trend, nobs=nobs, lags=lags, method=method)
        for method in ("exact", "table")
    )
    # Below 30 rows the table holds these very quantiles. Longer samples have a surface.
    levels = np.array([3e-7, 3e-6, 3e-5])
    x = exact.critical_value(levels)
    assert np.abs(np.log(table.pvalue(x) / levels)).max() < math.log(1.01 if nobs < 30 else 2)
    assert not table.extrapolated(x).any()


@pytest.mark.parametrize(
    ("law", "tail"),
    [
        (stats.t(1), "right"),
        (stats.t(3), "left"),
        (stats.t(8), "right"),
        (stats.f(3, 4), "right"),
        (stats.pareto(2), "right"),
        (stats.lognorm(1), "right"),
        (stats.chi2(3), "left"),
        (stats.chi2(10), "right"),
        (stats.norm(-2), "left"),
    ],
)
def test_a_users_law_finds_the_shape_of_its_own_tail(law, tail):
    scale, levels = (LOG if law.support()[0] >= 0 else ARSINH), 10.0 ** np.arange(-7, -4)
    quantiles = Quantiles(
        scale.forward(law.ppf(fit.LEVELS)), stats.norm.ppf(fit.LEVELS), np.ones(1), np.zeros(1)
    )
    surface = SimpleNamespace(scale=scale.name, law=lambda *point: DirectLaw(quantiles, scale))
    tailed, x = law_of(surface, tail, 50), (law.isf if tail == "right" else law.ppf)(levels)
    for one in tailed, from_plain(as_plain(tailed)):
        ratios = one.probability(x, tail == "right") / levels
        assert ((ratios > 1 / 4) & (ratios < 10)).all(), ratios


def test_the_cliffs_that_were_reported():
    assert critvals.pvalue("ng-perron-msb", 0.118, nobs=34) == pytest.approx(2.8e-8, rel=0.3)
    at_120, at_121 = (critvals.pvalue("engle-granger-rho", -458, dim=4, lags=1, nobs=n) for n in (120, 121))
    assert 1 < at_120 / at_121 < 2


@pytest.mark.parametrize(
    "name", ["ng-perron-msb", "pp-rho", "phillips-ouliaris-pu", "phillips-ouliaris-pz", "spurious-tau"]
)
def test_no_jump_between_neighbouring_sample_sizes(name):
    worst = max(neighbours.findings((name,)), key=lambda finding: finding.share)
    assert worst.share <= 1, worst.detail


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("ers-pt", {"nobs": 110, "lags": 2}),
        ("adf-rho", {"nobs": 90, "lags": 1}),
        ("adf-t", {"nobs": 80, "lags": "aic"}),
        ("phillips-ouliaris-pz", {"dim": 2, "nobs": 200}),
        ("spurious-tau", {"nobs": 50}),
    ],
)
def test_the_functions_of_a_guarded_law_agree(name, params):
    law, levels = critvals.distribution(name, **params), 10 ** -np.arange(6.3, 40, 1.5)
    side = "left" if law.tail == "both" else law.tail
    x = law.critical_value(levels, side)
    assert law.pvalue(x, side) == pytest.approx(levels, rel=1e-9, abs=0)
    assert [law.pvalue(one, side) for one in x.tolist()] == pytest.approx(levels, rel=1e-9, abs=0)
    slopes = (law.pvalue(x * (1 + 1e-6), side) - law.pvalue(x * (1 - 1e-6), side)) / (2e-6 * x)
    assert law.pdf(x) == pytest.approx(np.abs(slopes), rel=1e-4, abs=0)
    assert pickle.loads(pickle.dumps(law)).pvalue(x, side) == pytest.approx(levels, rel=1e-9, abs=0)
