"""The runner on another source of shocks than its own."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import critvals
from critvals.simulate.engine.cells import Cell, Experiment
from critvals.simulate.engine.draws import prepare
from critvals.simulate.engine.lanes import LANES
from critvals.simulate.engine.runner import Job, run
from critvals.simulate.engine.shocks import FRESH_SIGNS, NORMAL, FreshSigns, Layout
from critvals.simulate.engine.tallies import Thresholds


class Stationary(NamedTuple):
    """The differences of an autoregression, which a unit-root kernel cumulates back."""

    root: float

    def stream(self, layout, key):
        rng = np.random.default_rng(key)

        def fill(block):
            noise = rng.standard_normal((len(block), layout.length, LANES))
            block[:, : layout.length] = lfilter([1, -1], [1, -self.root], noise, axis=1)

        return fill

    def fingerprint(self):
        return repr(self).encode()


def test_a_source_gives_the_exact_power_on_any_number_of_workers():
    nobs, root, reps = 30, 0.8, 64_000
    experiment = Experiment((Cell.of("adf-rho", trend="n", nobs=nobs),), reps)
    critical = critvals.critical_value("adf-rho", trend="n", nobs=nobs)
    job = Job(
        experiment,
        Thresholds.at(experiment, prepare(experiment.cells), np.array([[critical]])),
        0,
        Stationary(root),
    )
    (counts,), (in_two,) = (run([job], "test", workers=workers, threads=True) for workers in (1, 2))
    assert (counts == in_two).all()

    y = lfilter([1], [1, -root], np.eye(nobs + 1), axis=0)
    power = critvals.quadform_ratio(nobs * y[:-1].T @ np.diff(y, axis=0), y[:-1].T @ y[:-1]).cdf(critical)
    assert counts.sum() / reps == pytest.approx(power, abs=4 * np.sqrt(power * (1 - power) / reps))
    assert job.identity() != replace(job, source=Stationary(0.9)).identity()


def test_a_limit_takes_normal_shocks_only():
    with pytest.raises(ValueError, match="give nobs"):
        Job.histogram(Experiment((Cell.of("johansen-trace", dim=2),), 1000), 0, Stationary(0.5))


def _filled(source, layout, *blocks):
    fill, rows = source.stream(layout, [7]), layout.length * layout.series
    parts = [np.zeros((groups, rows + rows % 2, LANES)) for groups in blocks]
    for part in parts:
        fill(part)
    return np.concatenate(parts)[:, :rows]


def test_fresh_signs_keep_the_magnitudes_for_so_many_draws_whatever_the_blocks():
    layout = Layout(23, series=3)
    shocks = _filled(FreshSigns(5), layout, 20)
    assert (shocks == _filled(FreshSigns(5), layout, 1, 3, 11, 5)).all()
    sizes = np.abs(shocks).reshape(4, 5, -1)
    assert (sizes == sizes[:, :1]).all()
    assert len(np.unique(sizes)) > 0.999 * sizes[:, 0].size
    assert len({source.fingerprint() for source in (NORMAL, FRESH_SIGNS, FreshSigns(5))}) == 3


def test_fresh_signs_give_normal_shocks_with_independent_signs():
    runs = _filled(FRESH_SIGNS, Layout(70), 500 * FRESH_SIGNS.uses).reshape(500, FRESH_SIGNS.uses, 70, LANES)
    assert stats.kstest(runs[:, -1].ravel(), "norm").pvalue > 0.01
    # Between all rows of three draws that share their magnitudes.
    signs = np.sign(runs[:, [0, 1, -1]]).transpose(0, 3, 1, 2).reshape(500 * LANES, -1)
    scores = (signs.T @ signs)[np.triu_indices(signs.shape[1], 1)] / np.sqrt(len(signs))
    assert np.abs(scores).max() < 5
    assert scores.std() == pytest.approx(1, abs=0.03)


def test_fresh_signs_give_the_exact_size():
    nobs, reps = 100, 320_000
    experiment = Experiment((Cell.of("adf-rho", trend="n", nobs=nobs),), reps)
    y = np.tri(nobs + 1)
    critical = critvals.quadform_ratio(nobs * y[:-1].T @ np.diff(y, axis=0), y[:-1].T @ y[:-1]).ppf(0.05)
    tally = Thresholds.at(experiment, prepare(experiment.cells), np.array([[critical]]))
    (counts,) = run([Job(experiment, tally, 0, FRESH_SIGNS)], "test", workers=1)
    rates = counts.ravel() * len(counts) / reps
    assert rates.mean() == pytest.approx(0.05, abs=4 * stats.sem(rates))
    assert stats.sem(rates) < 1.6 * np.sqrt(0.05 * 0.95 / reps)
