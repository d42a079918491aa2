"""The interval for a root, against a plain bootstrap at its ends and against the test of a unit root."""

import json
import math

import numpy as np
import pytest
from scipy.signal import lfilter

import critvals

SHOCKS = np.random.default_rng(7).standard_normal(100)
Y = 10 + lfilter([1], [1, -1.1, 0.3], SHOCKS)
WALK = SHOCKS.cumsum()


def t_ratios(y, root):
    """Of each row of y, with a constant and one lagged difference."""
    design = np.stack([y[:, 1:-1], np.diff(y)[:, :-1], np.ones_like(y[:, 2:])], axis=2)
    inverse = np.linalg.inv(design.mT @ design)
    slopes = inverse @ design.mT @ y[:, 2:, None]
    squares = np.square(y[:, 2:, None] - design @ slopes).sum(axis=(1, 2))
    return (slopes[:, 0, 0] - root) / np.sqrt(inverse[:, 0, 0] * squares / (y.shape[1] - 5))


def share_below(y, root, reps):
    design = np.column_stack([np.diff(y)[:-1], np.ones(len(y) - 2)])
    slopes = np.linalg.lstsq(design, target := y[2:] - root * y[1:-1])[0]
    draws = np.zeros((reps, len(y)))
    draws[:, :2] = y[:2] - (y.mean() if root < 1 else y[0])
    for t, residual in enumerate(target - design @ slopes, 2):
        sign = np.random.default_rng(t).choice([-1, 1], reps)
        draws[:, t] = (
            root * draws[:, t - 1] + slopes[0] * (draws[:, t - 1] - draws[:, t - 2]) + sign * residual
        )
    return np.mean(t_ratios(draws, root) <= t_ratios(y[None], root))


@pytest.mark.parametrize("y", [Y, WALK])
def test_a_plain_bootstrap_at_each_end_gives_the_tail_that_it_stands_for(y):
    found = critvals.root_interval(y, level=0.1, lags=1, trend="c", reps=9999)
    for root, share in (found.lower, 0.95), (found.estimate, 0.5), (found.upper, 0.05):
        error = (2 * share * (1 - share) / 9999) ** 0.5
        assert share_below(y, root, 9999) == pytest.approx(share, abs=3.5 * error)


def test_half_lives_follow_from_the_roots():
    found = critvals.root_interval(lfilter([1], [1, -0.6], SHOCKS), reps=199)
    assert found.lower < 0.6 < found.upper < 1
    assert found.least_squares < found.estimate
    roots, lives = (list(row.values())[1:] for row in found.rows)
    assert np.power(roots, lives) == pytest.approx(0.5)
    assert lives == [found.half_life, found.half_life_lower, found.half_life_upper]
    found = critvals.root_interval(np.diff(SHOCKS), lags=0, reps=199)
    assert (found.half_life_upper, found.conclusion) == (0, "shocks do not last, so the half-life is 0")


def test_an_infinite_half_life_is_said_plainly():
    found = critvals.root_interval(WALK, reps=199)
    assert found.lower < 1 < found.upper
    assert found.half_life_upper == math.inf
    assert "the half-life may be infinite" in found.conclusion
    assert "inf " not in str(found)


def test_every_walk_has_an_interval_although_its_grid_reaches_explosive_roots():
    walks = np.random.default_rng(0).standard_normal((150, 100)).cumsum(axis=1)
    found = [critvals.root_interval(y, level=0.1, reps=99, missing="none") for y in walks]
    covered = np.mean([one.lower <= 1 <= one.upper for one in found])
    assert covered == pytest.approx(0.9, abs=3 * (0.09 / 150) ** 0.5)
    assert max(one.upper for one in found) < 1.3


def test_no_trend_however_weak_moves_the_default_interval():
    level = critvals.root_interval(Y, reps=199)
    for trending in Y + 0.05 * np.arange(100), Y + 0.5 * np.arange(100):
        found = critvals.root_interval(trending, reps=199)
        assert (found.lower, found.upper) == pytest.approx((level.lower, level.upper))
    assert [note.code for note in critvals.root_interval(trending, trend="c", reps=199).notes] == ["drift"]


def test_units_and_origin_change_nothing():
    found, moved = (critvals.root_interval(y, reps=199) for y in (Y, 1e200 * (Y + 1e4)))
    assert (moved.lower, moved.upper) == pytest.approx((found.lower, found.upper), rel=1e-6)


def test_too_few_lags_get_a_note_and_fixed_columns_enter_the_regression():
    assert [note.code for note in critvals.root_interval(Y, lags=0, reps=199).notes] == ["autocorrelation"]
    own = {"fixed": np.arange(100) >= 50, "lags": 1, "trend": "c", "reps": 199}
    slope = critvals.run_test("adf-t", Y, **own).details["coefficients"]["y[t-1]"]
    assert critvals.root_interval(Y, **own).least_squares == pytest.approx(1 + slope)


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (Y, {"level": 0.9}, "use level=0.1 for a 90% interval"),
        (Y, {"level": 0.001, "reps": 99}, "too few.*reps=9999"),
        (Y, {"method": "textbook"}, "bootstrap alone"),
        (Y, {"lag": 1}, "did you mean 'lags'"),
        (Y[:9], {}, "too short"),
        (np.column_stack([Y, WALK]), {}, "one series"),
        (lfilter([1], [1, -1.15], SHOCKS), {"missing": "none"}, "explosive.*logarithms"),
    ],
)
def test_bad_input_names_its_cause(y, options, cause):
    with pytest.raises(ValueError, match=cause):
        critvals.root_interval(y, **options)


def test_the_command_gives_the_same_interval_for_each_series(command, tmp_path):
    np.savetxt(
        path := tmp_path / "data.csv", np.column_stack([Y, WALK]), delimiter=",", header="a,b", comments=""
    )
    status, output, _ = command("root-interval", path, "--level", 0.1, "--reps", 199, "--json")
    first, second = json.loads(output)
    assert status == 0
    assert first["lower"] == pytest.approx(critvals.root_interval(Y, level=0.1, reps=199).lower)
    assert second["half_life_upper"] is None
    assert "infinite" in second["conclusion"]
