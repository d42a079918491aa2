"""A faulty definition is named on the probe batch, before any long work."""

import itertools
import traceback
from types import SimpleNamespace

import numpy as np
import pytest
from formulas import dickey_fuller, student

import critvals
from critvals._custom import probe


def in_place(y):
    y -= y.mean(axis=1, keepdims=True)
    return y[:, 0]


FAULTS = {
    "two-dimensional": (
        lambda y: y[:, :1],
        r"one value a draw, in shape \(\d+,\), but returned shape \(\d+, 1\)",
    ),
    "one number": (lambda y: y.mean(), r"returned shape \(\).*vectorized=False"),
    "wrong axis": (lambda y: y.mean(axis=0), r"returned shape \(40,\)"),
    "a pair": (lambda y: (y[:, 0], y[:, 1]), r"returned shape \(2, \d+\)"),
    "ragged": (lambda y: (y[:, 0], 3), "no one shape"),
    "no return": (lambda y: None, "real numbers, but returned None"),
    "complex": (lambda y: y[:, 0] * 1j, "type complex128"),
    "NaN": (lambda y: np.sqrt(y[:, 0]), r"NaN or infinite in (4[5-9]|5[0-5])[.\d]*% of the draws"),
    "infinite": (lambda y: y[:, 0] / 0, "NaN or infinite in 100% of"),
    "masked": (lambda y: np.ma.log(y[:, 0]), "NaN or infinite in [45]"),
    "constant": (lambda y: np.ones(len(y)), "is constant: it is 1 in every draw"),
    "constant but for rounding": (
        lambda y: (y / np.linalg.norm(y, axis=1)[:, None]).__pow__(2).sum(1),
        "is constant",
    ),
    "a count": (lambda y: (y > 0).sum(axis=1), "is discrete"),
    "a verdict": (lambda y: y[:, 0] > 0, "is discrete"),
    "an atom": (lambda y: np.maximum(y[:, 0], 0), r"is discrete: it is 0 in (4[5-9]|5[0-5])% of the draws"),
    "random": (
        lambda y: y[:, 0] + 1e-6 * np.random.default_rng().random(len(y)),
        "function of mine is random",
    ),
    "in place": (in_place, "changes its input"),
    "pooled mean": (lambda y: (y - y.mean()).max(axis=1), "function of mine mixes the draws"),
    "seeded inside": (lambda y: y[:, 0] + np.random.default_rng(0).random(len(y)), "mixes the draws"),
}


@pytest.mark.parametrize("use", ["distribution", "run_test", "bootstrap", "tabulate"])
@pytest.mark.parametrize("fault", FAULTS)
def test_faults_of_the_function(fault, use, tmp_path):
    (function, message), draws = FAULTS[fault], []
    mine = critvals.define("mine", lambda y: draws.append(len(y)) or function(y), tail="left")
    data = np.random.default_rng(0).random(40)
    calls = {
        "distribution": lambda: mine.distribution(nobs=40),
        "run_test": lambda: mine.run_test(data),
        "bootstrap": lambda: mine.run_test(data, method="bootstrap"),
        "tabulate": lambda: mine.tabulate(tmp_path / "mine.h5", nobs=(40, 90)),
    }
    with pytest.raises(ValueError, match=message):
        calls[use]()
    assert sum(draws) < 1300
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("null", "message"),
    [
        (lambda e: e[:, 5:], r"null of mine returned shape \(\d+, 35\)"),
        (lambda e: np.random.default_rng().standard_normal(e.shape), "null of mine is random"),
        (lambda e: e.cumsum(axis=0), "null of mine mixes the draws"),
        (lambda e: np.where(e > 1, np.nan, e), "null of mine with nobs=40 returns values that are NaN"),
    ],
)
def test_faults_of_the_null(null, message):
    with pytest.raises(ValueError, match=message):
        critvals.define("mine", student, tail="left", null=null).distribution(nobs=40)


def test_a_wrong_axis_is_seen_where_a_batch_is_square():
    with pytest.raises(ValueError, match="one value a draw"):
        critvals.define("mine", lambda y: y.mean(axis=0), tail="left").distribution(nobs=256)


def test_a_function_of_one_series_must_return_a_number():
    with pytest.raises(ValueError, match=r"one number, but returned shape \(2,\) for one series y\[time\]"):
        critvals.define("mine", lambda y: y[:2], tail="left", vectorized=False).distribution(nobs=9)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda y: np.sqrt(3.7 - y[:, 0]), r"NaN or infinite in 0\.01\d*% of the draws \(\d+ of 1,000,000\)"),
        (lambda y: np.maximum(y[:, 0], -3.4), "is discrete: it is -3.4 in"),
    ],
)
def test_faults_too_rare_for_the_probe_stop_the_simulation(function, message):
    with pytest.raises(ValueError, match=message):
        critvals.define("mine", function, tail="left", null="noise").distribution(nobs=2)


def test_a_fault_at_the_last_size_of_the_last_case_comes_before_any_draws(tmp_path):
    mine = critvals.define("mine", lambda y, k: y[:, 0] * np.sqrt(k - y.shape[1]), tail="left")
    with pytest.raises(ValueError, match=r"mine with k=399\.5, nobs=400 is NaN"):
        mine.tabulate(tmp_path / "mine.h5", k=[500, 399.5])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", [ZeroDivisionError, ValueError, TypeError])
def test_an_error_in_the_function_keeps_its_type_and_traceback(kind):
    def my_own_function(y):
        raise kind("mine")

    mine = critvals.define("mine", my_own_function, tail="left", dim=2)
    data = np.column_stack([np.random.default_rng(0).random(40), np.arange(40) > 20])
    for call in lambda: mine.distribution(nobs=40), lambda: mine.run_test(data):
        with pytest.raises(kind) as caught:
            call()
        text = "".join(traceback.format_exception(caught.value))
        assert "in my_own_function" in text
        assert "on a batch y[draw, time, variable] of shape" in text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *(({"name": name}, "use one line") for name in ("", " a", "a\nb", "a\x1b[2J", "a" * 61, None)),
        ({"function": np.zeros(3)}, "give the function itself"),
        ({"tail": "lower"}, "use 'left', 'right' or 'both'"),
        ({"null": "white"}, "use 'walk', 'noise', or a function"),
        ({"null": np.zeros(3)}, "use 'walk', 'noise', or a function"),
        ({"dim": 0}, "dim=0 is not allowed"),
        ({"vectorized": "no"}, "vectorized='no' is not allowed"),
    ],
)
def test_faults_of_the_definition(change, message):
    with pytest.raises(ValueError, match=message):
        critvals.define(**{"name": "mine", "function": student, "tail": "left"} | change)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs nobs"),
        ({"nobs": 2.5}, "nobs=2.5 is not allowed"),
        ({"nobs": 2}, "NaN or infinite"),
        ({"nobs": 50, "method": "exact"}, "whose law is simulated"),
        ({"nobs": 50, "reps": 10}, "reps=10 is not allowed"),
        ({"nobs": 5000, "reps": 10**10}, "core-hours"),
        ({"nobs": 10**8}, "the limit is 2,000,000"),
    ],
)
def test_faults_of_the_request(options, message):
    with pytest.raises(ValueError, match=message):
        critvals.define("mine", dickey_fuller, tail="left").distribution(**options)


def test_a_slow_probe_is_announced(monkeypatch, capsys):
    monkeypatch.setattr(probe, "time", SimpleNamespace(perf_counter=itertools.count(step=16).__next__))
    with pytest.raises(ValueError, match="core-hours"):
        critvals.define("mine", lambda y: y[0], tail="left", vectorized=False).distribution(nobs=5)
    assert capsys.readouterr().err == "critvals: trying mine on its probe will take about 19 min\n"


def test_a_keyword_that_both_sides_know_is_refused():
    mine = critvals.define("mine", lambda y, level=1.0: student(y) * level, tail="left", null="noise")
    data = np.random.default_rng(0).standard_normal(10)
    assert mine.run_test(data, reps=1000).level == 0.05
    with pytest.raises(ValueError, match="level is both an option of critvals and a parameter"):
        mine.run_test(data, level=0.1)
