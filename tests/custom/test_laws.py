"""The law of a user's statistic, against shipped and exact ones."""

import os
import pickle
import sys
import threading

import numba
import numpy as np
import pytest
from formulas import LEVELS, assert_follows, dickey_fuller, kpss, student
from scipy import stats

import critvals
from critvals.simulate.custom import sketch, workers
from critvals.simulate.engine.lanes import aligned_blocks
from critvals.simulate.engine.normals import fill_normal, seeded_state
from critvals.simulate.kernels.batches import fill_walks

FEW = {"nobs": 25, "reps": 20_000}


@pytest.fixture(autouse=True)
def short_work_stays_here():
    workers._started.clear()


@pytest.fixture
def in_processes(monkeypatch):
    monkeypatch.setattr(workers, "_LEAST_TO_START", 0)
    monkeypatch.setattr(workers, "_LEAST_TO_SEND", 0)
    monkeypatch.setattr(workers, "cpu_count", lambda: 2)
    monkeypatch.setattr(
        workers,
        "run",
        lambda *a, run=workers.run, workers, **k: run(*a, workers=abs(workers) + (workers < 0), **k),
    )


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    def renew():
        monkeypatch.setenv("CRITVALS_CACHE", str(tmp_path / f"cache-{len(list(tmp_path.iterdir()))}"))

    renew()
    return renew


@pytest.mark.parametrize("nobs", [20, 101])
@pytest.mark.parametrize("which", ["adf-t", "kpss"])
def test_dickey_fuller_and_kpss_agree_with_the_catalog_within_their_errors(which, nobs):
    if which == "kpss":
        law = critvals.define("mine", kpss, tail="right", null="noise").distribution(nobs=nobs)
    else:
        law = critvals.define("mine", dickey_fuller, tail="left").distribution(nobs=nobs)
    known = critvals.distribution(which, nobs=nobs - (which == "adf-t"))
    assert isinstance(law, critvals.Distribution)
    assert (law.method, dict(law.params), law.tail) == ("simulate", {"nobs": nobs}, known.tail)
    errors = np.hypot(law.stderr(LEVELS), known.stderr(LEVELS))
    assert np.all(np.abs(law.critical_value(LEVELS) - known.critical_value(LEVELS)) < 4 * errors)
    assert_follows(law, known.cdf, 900_000)


def test_standard_errors_are_the_scatter_between_seeds():
    mine = critvals.define("mine", student, tail="left", null="noise")
    laws = [mine.distribution(nobs=8, reps=4000, seed=seed) for seed in range(80)]
    scores = [(law.critical_value(0.05) - stats.t(7).ppf(0.05)) / law.stderr(0.05) for law in laws]
    assert abs(np.mean(scores)) < 4 / 80**0.5
    assert np.std(scores) == pytest.approx(1, abs=4 / 160**0.5)


@pytest.mark.parametrize(
    ("function", "known"),
    [
        (lambda y: y[:, 0] ** 2, stats.chi2(1)),
        (lambda y: y[:, 0] / y[:, 1], stats.cauchy()),
        (lambda y: (y[:, 0] / y[:, 1]) ** 2, stats.f(1, 1)),
        (lambda y: y[:, 0] ** 2 / (y**2).sum(axis=1), stats.beta(0.5, 1)),
        (lambda y: 1 + 1e-7 * y[:, 0], stats.norm(1, 1e-7)),
        (lambda y: 1e30 * y[:, 0], stats.norm(0, 1e30)),
        (lambda y: 1e-30 * y[:, 0], stats.norm(0, 1e-30)),
        (lambda y: y[:, 0].astype(np.float32), stats.norm()),
    ],
    ids=["pole", "cauchy", "heavier", "bounded", "narrow", "huge", "tiny", "single"],
)
@pytest.mark.parametrize("tail", ["left", "right", "both"])
def test_any_scale_and_any_shape(function, known, tail):
    law = critvals.define("odd", function, tail=tail, null="noise").distribution(nobs=3, reps=200_000)
    assert_follows(law, known.cdf, 200_000)
    far = law.critical_value([1e-3, 1e-5, 1e-9])
    assert law.pvalue(far) == pytest.approx([1e-3, 1e-5, 1e-9], rel=1e-4)
    assert law.extrapolated(far).tolist() == [False, True, True]


def test_a_law_far_above_zero_is_not_taken_to_end_there():
    law = critvals.define("high", lambda y: 8 + y[:, 0], tail="left", null="noise").distribution(nobs=2)
    assert law.pvalue(-0.5) > 0
    assert law.extrapolated(-0.5)


def test_several_walks():
    def engle_granger(y):
        y = y - y.mean(axis=1, keepdims=True)
        u = y[..., 0] - y[..., 1] * ((y[..., 0] * y[..., 1]).sum(1) / (y[..., 1] ** 2).sum(1))[:, None]
        level, change = u[:, :-1], np.diff(u)
        slope = (level * change).sum(1) / (level**2).sum(1)
        variance = ((change - slope[:, None] * level) ** 2).sum(1) / (y.shape[1] - 2)
        return slope * np.sqrt((level**2).sum(1) / variance)

    law = critvals.define("mine", engle_granger, tail="left", dim=2).distribution(nobs=41, reps=200_000)
    assert_follows(law, critvals.distribution("engle-granger-t", dim=2, nobs=40).cdf, 190_000)


@pytest.mark.parametrize(("width", "dim"), [(1, 1), (7, 1), (100, 1), (15, 3), (3001, 1)])
def test_walks_are_the_sums_of_the_usual_normals(width, dim):
    rows = 2 * -(-12 * width // 32)
    walks, shocks = aligned_blocks(2, rows)
    fill_walks(seeded_state([1]), walks, width, dim)
    fill_normal(seeded_state([1]), shocks)
    walks, shocks = (one.ravel()[: 12 * width].reshape(12, -1, dim) for one in (walks, shocks))
    assert np.array_equal(walks, shocks.cumsum(axis=1))


def test_a_null_of_ones_own_and_parameters():
    def moving_average(shocks):
        shocks[:, 1:] += shocks[:, :-1].copy()
        return shocks

    mine = critvals.define("mine", lambda y, weights: y @ weights, tail="right", null=moving_average)
    law = mine.distribution(nobs=3, weights=np.array([0, 1, 2.0]), reps=100_000)
    assert_follows(law, stats.norm(0, (1 + 9 + 4) ** 0.5).cdf, 100_000)
    assert (
        repr(law) == "<Distribution mine(nobs=3, weights=<array of shape (3,)>), tail right, method simulate>"
    )


@pytest.mark.parametrize("wrap", [lambda function: function, numba.njit], ids=["plain", "numba"])
def test_a_function_of_one_series_gets_the_same_draws(wrap):
    def one(y, power=2.0, shift=0.0):
        return (np.abs(y) ** power).sum() + shift

    batch = critvals.define("batch", lambda y: (y**2).sum(axis=1) + 1, tail="right")
    law = critvals.define("one", wrap(one), tail="right", vectorized=False).distribution(shift=1.0, **FEW)
    assert law.ppf(LEVELS) == pytest.approx(batch.distribution(**FEW).ppf(LEVELS), rel=1e-6)


def test_a_sketch_keeps_the_quantiles_of_its_draws():
    draws = np.random.default_rng(0).standard_cauchy((4, 5, 20_000))
    sketches = np.array([sketch.sketch_of(np.sort(pieces)) for pieces in draws])
    ranks = np.sort(draws.ravel()).searchsorted(sketch.quantiles_of(sketches, LEVELS))
    # Well below the noise of the draws themselves.
    assert np.all(np.abs(ranks - LEVELS * draws.size) < 1 + 0.3 * np.sqrt(LEVELS * (1 - LEVELS) * draws.size))
    few = np.array([sketch.sketch_of([np.sort(pieces[0, :50])]) for pieces in draws])
    assert sketch.counts_below(few, LEVELS).sum(axis=0).tolist() == [
        (draws[:, 0, :50] <= x).sum() for x in LEVELS
    ]


def test_the_function_sees_small_batches_however_many_draws(monkeypatch):
    sizes = []
    monkeypatch.setattr(workers, "cpu_count", lambda: 1)
    mine = critvals.define("mine", lambda y: sizes.append(y.size) or y[:, -1], tail="left")
    mine.distribution(nobs=10, reps=3_000_000)
    assert sum(sizes) > 30_000_000
    assert max(sizes) <= 2**16


def test_the_cache_answers_for_the_same_values_whatever_the_name(empty_cache):
    draws = []
    first = critvals.define("one", student, tail="left", null="noise").distribution(**FEW)
    again = critvals.define("../two", lambda y: draws.append(len(y)) or student(y), tail="left", null="noise")
    assert again.distribution(**FEW).ppf(0.05) == first.ppf(0.05)
    assert sum(draws) < 2000
    assert again.distribution(**FEW, seed=2**63 + 1).ppf(0.05) != first.ppf(0.05)


def test_an_edit_never_gets_the_old_law(empty_cache):
    captured = {"helper": dickey_fuller, "scale": 1.0, "edge": -99.0, "null": 1.0}

    def function(y):
        t = captured["helper"](y) * captured["scale"]
        return np.where(t < captured["edge"], 2 * t, t)

    mine = critvals.define("mine", function, tail="left", null=lambda e: e.cumsum(1) + captured["null"] * e)
    laws = [mine.distribution(nobs=25, reps=400_000)]
    # The first edit moves about one draw in 10,000.
    for edit in {"edge": laws[0].ppf(1.5e-4)}, {"scale": 1.001}, {"null": 0.0}, {"helper": student}:
        captured |= edit
        laws.append(mine.distribution(nobs=25, reps=400_000))
    assert len({law.ppf(1e-4) for law in laws}) == len(laws)


def test_processes_draw_a_closure_and_give_the_same_law(empty_cache, request, tmp_path):
    (folder := tmp_path / "processes").mkdir()
    scratch = np.empty((3000, 25))

    def function(y):
        (folder / str(os.getpid())).touch()
        return np.square(y, out=scratch[: len(y)]).sum(axis=1)

    mine = critvals.define("mine", function, tail="right")
    here = mine.distribution(**FEW).ppf(LEVELS)
    empty_cache()
    request.getfixturevalue("in_processes")
    assert mine.distribution(**FEW).ppf(LEVELS).tolist() == here.tolist()
    assert len(list(folder.iterdir())) > 1


@pytest.mark.parametrize("fault", ["cannot be pickled", "gives other values", "fails there"])
def test_a_function_that_is_not_the_same_elsewhere_runs_here(
    fault, in_processes, empty_cache, tmp_path, monkeypatch, capsys
):
    name = f"module_that_{fault.split()[0]}"
    (tmp_path / f"{name}.py").write_text("SHIFT = 0\ndef last(y):\n    return y[:, -1] + SHIFT\n")
    monkeypatch.syspath_prepend(tmp_path)
    module, lock = __import__(name), threading.Lock()
    module.SHIFT = 10
    if fault == "fails there":
        (tmp_path / f"{name}.py").write_text("raise ImportError('gone')\n")
    function = (lambda y: lock and y[:, -1] + 10) if "pickled" in fault else module.last
    law = critvals.define("mine", function, tail="left", null="noise").distribution(**FEW)
    assert_follows(law, stats.norm(10).cdf, FEW["reps"])
    assert f"mine runs on one core, and not in other processes: it {fault}" in capsys.readouterr().err


def test_an_error_in_a_worker_keeps_its_traceback(in_processes, empty_cache):
    here = os.getpid()

    def fails_late(y):
        if os.getpid() != here and len(y) == 1000:
            raise KeyError("late")
        return y[:, -1]

    with pytest.raises(KeyError, match="late") as caught:
        critvals.define("mine", fails_late, tail="left").distribution(**FEW)
    assert "in fails_late" in str(caught.value.__cause__)


def test_a_script_needs_no_main_guard_and_a_notebook_sees_progress(python):
    code = """
import io, sys, time, critvals
stream = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})()
sys.stderr, real = stream, sys.stderr
slow = critvals.define("slow", lambda y: time.sleep(1e-4) or y[-1], tail="left", vectorized=False)
slow.distribution(nobs=5, reps=12_000)
sys.stderr = real
print("slow with nobs=5:" in stream.getvalue())
"""
    assert python(code) == "True"


def test_far_tails_are_sampled():
    law = critvals.define("mine", student, tail="right", null="noise").distribution(nobs=9, reps=20_000)
    found = law.tail_probability(9.0)
    assert found.method == "splitting"
    assert abs(found.estimate - stats.t(8).sf(9)) < 4 * found.stderr < 0.3 * found.estimate


def test_a_pickle_holds_the_law_and_never_turns_to_the_catalog(monkeypatch):
    law = critvals.define("mine", lambda y, k: k * y[:, 0], tail="left").distribution(k=2, **FEW)
    monkeypatch.setitem(
        sys.modules["critvals._distribution.state"]._ENTRIES, "mine", critvals._statistics.find("adf-t")
    )
    back = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(law))))
    assert (repr(back), back.pvalue(-11.0), back.stderr()) == (repr(law), law.pvalue(-11.0), law.stderr())
    assert back.tail_probability(-11.0).method == "extrapolated"
    with pytest.raises(ValueError, match="not its function"):
        back.plot(kind="critical-values")
    again = pickle.loads(pickle.dumps(critvals.define("t", student, tail="both", null="noise")))
    assert repr(again) == "<CustomStatistic t, tail both, null noise, dim 1>"


def test_plots():
    mine = critvals.define(
        r"$\bad{$ O'Hara", lambda y, fixed, max_lags: student(y), tail="left", null="noise"
    )
    law = mine.distribution(fixed=1, max_lags=2, **FEW)
    ax = law.plot(-2.0)
    ax.figure.canvas.draw()
    assert ax.get_title() == r"$\bad{$ O'Hara, nobs=25, fixed=1, max_lags=2"
    sizes, values = law.plot(kind="critical-values").lines[1].get_data()
    assert np.abs(stats.t(np.subtract(sizes, 1)).cdf(values) - 0.05).max() < 4 * (0.05 * 0.95 / 50_000) ** 0.5
    with pytest.raises(ValueError, match="is your own statistic"):
        law.plot(kind="power")
