"""The call without options on a panel: its model, its draws, and the cross-section mean."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.signal import lfilter
from watched_draws import run_watched

import textbook
from critvals import run_test
from critvals._numerics.panel_model import panel_model
from critvals.simulate.engine.lanes import LANES, aligned_blocks
from critvals.simulate.engine.resampling import PanelSigns
from sizes.case import Case, stderr
from sizes.internals import PANELS
from sizes.plain_calls import DRAWS, plain_pvalues
from sizes.samples import OF_SEVERAL, noise, walks

SHOCKS = OF_SEVERAL["factor"](np.random.default_rng(0), (40, 6))
WALKS = 20 * np.arange(6) + lfilter([1], [1, -0.4], SHOCKS * [1, 5, 0.2, 2, 1, 1], axis=0).cumsum(axis=0)


def ragged(data):
    data = data.copy()
    data[:6, 1] = data[-4:, 3] = np.nan
    return data


def model_of(steps, margin=None):
    levels = steps.T if margin else steps.cumsum(axis=0).T
    return panel_model(levels, np.ones(levels.shape, bool), 1, margin)


def _cases():
    for name in PANELS:
        for balanced in [True] + [False] * (name != "levin-lin-chu"):
            yield name, balanced, {}
            yield name, balanced, {"lags": 1, "trend": "ct"} | ({} if name == "cips" else {"demean": True})
    yield "cips", False, {"trend": "n"}


@pytest.mark.parametrize(("name", "balanced", "options"), list(_cases()), ids=str)
def test_each_draw_is_the_whole_test_on_a_rebuilt_panel(name, balanced, options):
    data = SHOCKS + np.arange(6) if name == "hadri" else WALKS
    data = data if balanced else ragged(data)
    result, steps, pooled, each = run_watched(name, data, options)
    for lane in range(0, LANES, 5):
        own = steps[0, :, 0, :, lane].T
        rebuilt = np.where(np.isnan(data), np.nan, own if name == "hadri" else own.cumsum(axis=0))
        plain = run_test(name, rebuilt, reps=99, **options)
        assert pooled[0, lane] == pytest.approx(plain.statistic, rel=1e-6)
        assert each[0, :, lane] == pytest.approx(
            [unit["statistic"] for unit in plain.details["units"]], rel=1e-6
        )
    first = result.details["units"][0]
    beyond = each[:, 0].ravel()[:99] * (1 if name == "hadri" else -1) >= first["statistic"] * (
        1 if name == "hadri" else -1
    )
    assert first["pvalue"] == (1 + beyond.sum()) / 100


@pytest.mark.parametrize("name", PANELS)
def test_the_study_has_the_pvalues_of_run_test(name):
    case = Case(name, noise if name == "hadri" else walks, 30, 8, {}, "late factor", reps=3, seed=0)
    expected = [
        run_test(name, data, reps=DRAWS, seed=seed).pvalue for seed, data in enumerate(case.samples())
    ]
    assert plain_pvalues(case).tolist() == expected


@pytest.mark.slow
@pytest.mark.parametrize("name", ["ips-tbar", "hadri"])
@pytest.mark.parametrize("kind", ["AR(0.5)", "falls", "late factor"])
def test_it_holds_its_size(name, kind):
    case = Case(name, noise if name == "hadri" else walks, 40, 20, {}, kind, reps=400, seed=0)
    assert 0.005 < (plain_pvalues(case) <= 0.05).mean() < 0.06 + 3 * stderr(0.06, 400)


@pytest.mark.parametrize(("margin", "root"), [(None, 0.5), (1.5, 0.7)])
def test_the_common_slope_has_no_bias_in_short_units(margin, root):
    """Least squares would make each of up to seven slopes too small by about 1/30."""
    steps = lfilter([1], [1, -root], np.random.default_rng(1).standard_normal((80, 2000)), axis=0)[50:]
    assert model_of(steps, margin).slopes.sum(axis=1).mean() == pytest.approx(
        root, abs=4 * np.sqrt(7 / steps.size)
    )


def test_units_that_differ_get_slopes_of_their_own():
    rng = np.random.default_rng(2)
    roots = rng.uniform(-0.2, 0.6, 400)
    slopes = model_of(
        np.column_stack([lfilter([1], [1, -root], rng.standard_normal(60)) for root in roots])
    ).slopes
    assert slopes[:, 0].std() == pytest.approx(roots.std(), rel=4 / np.sqrt(400))
    assert np.corrcoef(slopes[:, 0], roots)[0, 1] > 0.8


@pytest.mark.parametrize("kind", ["factor", "late factor", "neighbours"])
def test_the_draws_keep_the_correlations_at_each_lag(kind):
    shocks = OF_SEVERAL[kind](np.random.default_rng(3), (300, 12))
    PanelSigns([model_of(shocks)]).stream(None, [0, 0])(block := aligned_blocks(8, shocks.size))
    draws = block.reshape(8, 12, 300, LANES).transpose(0, 3, 2, 1).reshape(-1, 300, 12)[:, 1:]
    shocks = shocks[1:]
    for lag in 0, 1, 2:
        drawn, seen = (
            (one[..., lag:, :].swapaxes(-1, -2) @ one[..., : 299 - lag, :]).reshape(-1, 12, 12).mean(axis=0)
            / np.square(one).mean()
            / 299
            for one in (draws, shocks)
        )
        assert drawn == pytest.approx(seen, abs=4.5 / np.sqrt(300))


def test_chance_correlations_are_not_kept():
    model = model_of(np.random.default_rng(4).standard_normal((20, 300)))
    assert not len(model.factor_residuals)
    # The squared correlations have a relative error of 2 over the number of units.
    assert model.share**2 < 4 * 2 / 300


def test_one_walk_in_every_unit_has_the_law_of_that_walk():
    walk = np.random.default_rng(5).standard_normal(200).cumsum()
    panel, one = run_test("ips-tbar", np.outer(walk, [1, 2, -3]) + 1, lags=1), run_test("adf-t", walk, lags=1)
    assert panel.pvalue == pytest.approx(one.pvalue, abs=4 * stderr(0.5, 2000))
    assert panel.critical_values[0.05] == pytest.approx(one.critical_values[0.05], abs=0.11)


@pytest.mark.parametrize("name", [name for name in PANELS if name != "cips"])
def test_demean_subtracts_the_mean_at_each_date(name):
    data = pd.DataFrame(WALKS if name == "levin-lin-chu" else ragged(WALKS))
    result = run_test(name, data, demean=True)
    assert result.statistic == pytest.approx(run_test(name, data.sub(data.mean(axis=1), axis=0)).statistic)
    assert any("jumps" in note for note in result.notes) == (name != "levin-lin-chu")
    assert "demean=True" in repr(result)
    assert result.details["cd"] == pytest.approx(run_test(name, data).details["cd"], rel=0.1)


def test_a_time_effect_changes_nothing_once_it_is_removed():
    effect = 50 * np.random.default_rng(6).standard_normal((40, 1)).cumsum(axis=0)
    plain, moved = (run_test("hadri", SHOCKS + one, demean=True) for one in (0, effect))
    assert moved.pvalue == plain.pvalue


def test_the_textbook_repeats_the_demeaning():
    """Two units less their mean are one series and its mirror image, so the law is that of one ADF test."""
    data = np.random.default_rng(7).standard_normal((40, 2)).cumsum(axis=0)
    panel, one = textbook.run_test("ips-tbar", data, demean=True), textbook.run_test("adf-t", data @ [1, -1])
    assert panel.statistic == pytest.approx(one.statistic)
    assert panel.distribution.cdf(one.critical_values[0.05]) == pytest.approx(
        0.05, abs=4 * stderr(0.05, 49_999)
    )
    assert repr(pickle.loads(pickle.dumps(panel))) == repr(panel)


def test_unbalanced_cips_chains_the_mean_change():
    data = pd.DataFrame(ragged(WALKS))
    mean, ratios = data.diff().mean(axis=1).fillna(0).cumsum(), []
    for _, unit in data.items():
        rows = pd.concat([unit.diff(), unit.shift(), mean.shift(), mean.diff()], axis=1).dropna().to_numpy()
        ratios.append(sm.OLS(rows[:, 0], sm.add_constant(rows[:, 1:])).fit().tvalues[1])
    for result in run_test("cips", data, lags=0), textbook.run_test("cips", data):
        assert result.statistic == pytest.approx(np.mean(ratios))
        assert "unbalanced" in repr(result)
        assert pickle.loads(pickle.dumps(result)).pvalue == result.pvalue


def test_the_textbook_law_of_a_nearly_balanced_cips_is_near_the_table():
    data = np.random.default_rng(8).standard_normal((200, 10)).cumsum(axis=0)
    usual = textbook.run_test("cips", data).critical_values[0.05]
    data[0, 0] = np.nan
    assert textbook.run_test("cips", data).distribution.cdf(usual) == pytest.approx(0.05, abs=0.005)


def test_too_many_units_are_refused_at_once():
    wide = np.zeros((3, 10_001))
    for data in wide, pd.DataFrame(wide).stack().swaplevel():
        with pytest.raises(ValueError, match="may have 10,000 units, and this has 10,001"):
            run_test("ips-tbar", data)
