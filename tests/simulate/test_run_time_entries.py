"""A statistic that is made at run time is like any other, and never gets another law's numbers."""

import pickle
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import critvals
from critvals._laws.shape import TailShape
from critvals._spec.identity import content_of
from critvals._spec.parameters import LAGS, NOBS, Parameter
from critvals._spec.statistic import About, Simulation, Statistic, Tables
from critvals._spec.test import Test as PlainTest
from critvals._statistics import STATISTICS
from critvals.simulate.building.build import build
from critvals.simulate.designs import Design, limit_only
from critvals.simulate.engine.cells import Cell, Experiment
from critvals.simulate.engine.draws import prepare
from critvals.simulate.engine.kernel import Kernel, shared
from critvals.simulate.engine.runner import Job
from critvals.simulate.engine.shocks import Layout
from critvals.simulate.engine.tallies import Thresholds
from critvals.simulate.tails.far_quantiles import TailJob

ROWS = 400


def weighted_sum(revision=0, factor=1.0):
    """Noise times the row sums of a matrix W, which has a normal law."""

    def kernel(shocks, out, weights):
        out[:, 0] = factor * weights @ shocks[:, : len(weights)]

    def prepare(cells):
        weights = shared("W", (cell["W"] for cell in cells)).sum(axis=1)
        return Kernel(
            kernel, (weights,), Layout(len(weights), order=0), outputs=1, rows=[0], operations=ROWS, scratch=0
        )

    matrix = Parameter("W", "a matrix", np.asarray, axes=2)
    return Statistic(
        "weighted-sum",
        About("A weighted sum", "the series is noise", ()),
        "right",
        (matrix,),
        test=PlainTest(lambda data, params: params["W"].sum(axis=1) @ data[:, 0], (matrix,)),
        simulation=Simulation(
            lambda: SimpleNamespace(prepare=prepare),
            lambda params: TailShape(2),
            default_reps=20_000,
            revision=revision,
        ),
    )


W = np.random.default_rng(0).standard_normal((ROWS, 3))
SPREAD = np.linalg.norm(W.sum(axis=1))


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch, forget):
    monkeypatch.setenv("CRITVALS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def assert_normal(law, spread):
    assert law.critical_value(0.05) == pytest.approx(stats.norm.isf(0.05) * spread, abs=4 * law.stderr(0.05))
    assert law.stderr(0.05) < 0.02 * spread


def test_it_has_a_law_a_test_on_data_and_a_pickle():
    y = np.random.default_rng(1).standard_normal(ROWS)
    result = critvals.run_test(weighted_sum(), y, W=W)
    assert_normal(result.distribution, SPREAD)
    assert result.statistic == pytest.approx(W.sum(axis=1) @ y)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    assert "the series is noise" in repr(result)


def test_matrices_that_print_alike_have_their_own_entries(cache):
    other = W.copy()
    other[ROWS // 2] = 30
    assert str(other) == str(W)
    for matrix in W, other, np.asfortranarray(W):
        assert_normal(critvals.distribution(weighted_sum(), W=matrix), np.linalg.norm(matrix.sum(axis=1)))
    assert len(list(cache.iterdir())) == 2
    assert len({Experiment((Cell.of(weighted_sum(), W=matrix),), 0).stream() for matrix in (W, other)}) == 2


def test_a_parameter_without_a_faithful_text_is_refused():
    with pytest.raises(TypeError, match="scalars, tuples of them or arrays"):
        content_of((W, 1))


def test_a_revision_retires_cached_laws_and_tails(monkeypatch):
    monkeypatch.setattr("critvals.simulate.on_demand._TAIL_GROUPS", 1)
    few, x = np.ones((4, 1)), 9.0
    wrong = critvals.distribution(weighted_sum(factor=0.8), W=few)
    stale = wrong.critical_value(), wrong.tail_probability(x)
    unmarked = critvals.distribution(weighted_sum(), W=few)
    assert (unmarked.critical_value(), unmarked.tail_probability(x)) == stale

    corrected = critvals.distribution(weighted_sum(revision=1), W=few)
    assert_normal(corrected, 2)
    estimate, stderr, method = corrected.tail_probability(x)
    assert (estimate, method) == (pytest.approx(stats.norm.sf(x / 2), abs=4 * stderr), "splitting")
    assert 4 * stderr < estimate


def test_checkpoints_of_a_changed_kernel_or_revision_are_not_reused():
    def names(statistic):
        experiment = Experiment((Cell.of(statistic, W=W),), 1000)
        checking = Thresholds.at(experiment, prepare(experiment.cells), np.zeros((1, 1)))
        jobs = (
            Job.histogram(experiment, 0),
            Job(experiment, checking, 0),
            TailJob(experiment.cells[0], 1e-6, 1, 0),
        )
        return {job.identity() for job in jobs}

    assert names(weighted_sum()) == names(weighted_sum())
    assert not names(weighted_sum()) & (names(weighted_sum(revision=1)) | names(weighted_sum(factor=1.001)))


def test_worker_processes_build_its_table(tmp_path, monkeypatch):
    statistic = replace(weighted_sum(), tables=Tables("mine"))
    experiments = [Experiment((Cell.of(statistic, W=W),), 100_000)]
    design = Design({statistic.name: "one W"}, experiments, lambda cell: [limit_only()], [], 0.001, [])
    build(design, tmp_path / "mine.h5", workers=2)
    monkeypatch.setenv("CRITVALS_TABLES", str(tmp_path))
    assert_normal(critvals.distribution(statistic, W=W, method="table"), SPREAD)
    with pytest.raises(ValueError, match="does not cover"):
        critvals.distribution(statistic, W=2 * W, method="table")


@pytest.mark.parametrize(
    ("target", "params"),
    [("kpss", {"nobs": 30}), ("kpss", {"nobs": 2000, "lags": 3}), ("dickey-pantula", {})],
)
def test_it_may_borrow_a_law_by_any_route(target, params):
    borrower = Statistic("borrower", About("", "", ()), "right", (NOBS, LAGS), same_law_as=STATISTICS[target])
    assert repr(critvals.distribution(borrower, **params)) == repr(critvals.distribution(target, **params))
    assert critvals.pvalue(borrower, 0.4, **params) == critvals.pvalue(target, 0.4, **params)
