"""Where data contradict a test's assumptions its report says so, and otherwise it keeps quiet."""

import re

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import critvals
import textbook
from critvals._numerics import autocorrelation
from critvals._statistics import STATISTICS
from sizes import cases, measures, samples
from sizes.internals import fitted, notes_on, without_lags
from sizes.samples import SHOCKS as UNRULY

SHOCKS = np.random.default_rng(0).standard_normal((200, 3))
WALKS = SHOCKS.cumsum(axis=0)
# Autocorrelation is what the first two test, and the third has the same limit with it.
UNCHECKED = {"durbin-watson", "variance-ratio", "spurious-tau"}
FIRST_CASES = {case.name: case for case in reversed(cases.null())}


def test_every_test_on_data_is_measured():
    assert set(FIRST_CASES) == {name for name, entry in STATISTICS.items() if entry.test and not entry.panel}


def autocorrelation_notes(case, root, draws):
    rng, statistic = np.random.default_rng(1), STATISTICS[case.name]
    options = statistic.on_data.parse(
        without_lags(case.name) | {key: one for key, one in case.options.items() if key != "ar"}
    )
    null = samples.noise if case.model is samples.autoregressive else case.model
    for _ in range(draws):
        shocks = lfilter([1], [1, -root], rng.standard_normal((300, case.columns)), axis=0)
        data = null(shocks, options)
        notes = notes_on(fitted(statistic, data, options))
        yield any("autocorrelated" in note for note in notes)


@pytest.mark.parametrize("name", sorted(FIRST_CASES.keys() - UNCHECKED - {"dickey-pantula"}))
def test_autocorrelation_is_noticed_and_its_absence_too(name):
    case = FIRST_CASES[name]
    if name == "toda-yamamoto":
        # Its surplus lag would take up the autocorrelation.
        case = case._replace(options={"order": 0})
    if name == "sargan-bhargava":
        # Its regressors are drawn without autocorrelation, and would dilute it.
        case = case._replace(columns=1)
    assert all(autocorrelation_notes(case, 0.7, 5))
    # At a rate of 2.5%, more than 8 of 100 has a chance of 0.001.
    assert sum(autocorrelation_notes(case, 0, 100)) <= 8


@pytest.mark.parametrize(
    ("name", "data", "options"),
    [
        ("kpss", SHOCKS[:, 0], {}),
        ("adf-t", WALKS[:, 0], {}),
        ("pp-t", WALKS[:, 0], {}),
        ("dickey-pantula", WALKS[:, 0].cumsum(), {}),
        ("canova-hansen", SHOCKS[:, 0], {"period": 4, "reps": 1000}),
        ("saikkonen-luukkonen", SHOCKS[:, 0], {}),
        ("johansen-trace", WALKS, {"trend": "rc", "reps": 1000}),
        ("ardl-f", WALKS, {"reps": 1000}),
    ],
)
def test_following_the_advice_ends_the_note(name, data, options):
    data = lfilter([1], [1, -0.7], data, axis=0)
    (note,) = textbook.run_test(name, data, **options).notes
    key, value = re.search(r"autocorrelated.* try (\w+)='?(\w+)", note).groups()
    cured = textbook.run_test(name, data, **options, **{key: int(value) if value.isdigit() else value})
    assert not any("autocorrelated" in note for note in cured.notes)


def variance_notes(case, kind, draws):
    rng, statistic = np.random.default_rng(2), STATISTICS[case.name]
    options = statistic.on_data.parse(without_lags(case.name) | case.options)
    for _ in range(draws):
        data = case.model(UNRULY[kind](rng, (250, case.columns)), options)
        notes = notes_on(fitted(statistic, data, options))
        yield any("variance is unstable" in note and "method='bootstrap'" in note for note in notes)


@pytest.mark.parametrize(
    "name",
    sorted(FIRST_CASES.keys() - {"durbin-watson", "sargan-bhargava", "dickey-pantula", "cusum-squares"}),
)
def test_an_unstable_variance_is_noticed_and_a_stable_one_too(name):
    assert all(variance_notes(FIRST_CASES[name], "falls", 10))
    # At a rate of 0.5%, more than 3 of 60 has a chance of 0.0003.
    assert sum(variance_notes(FIRST_CASES[name], "normal", 60)) <= 3


def test_the_variance_note_catches_a_fall_but_not_fat_tails():
    rates = {
        kind: np.mean(list(variance_notes(FIRST_CASES["adf-t"], kind, 500))) for kind in ("falls", "t(3)")
    }
    assert rates["falls"] > 0.98
    assert rates["t(3)"] < 0.04
    y = UNRULY["falls"](np.random.default_rng(0), (250, 1)).cumsum()
    assert "try method='bootstrap'" in textbook.run_test("dickey-pantula", y).notes[-1]
    assert "try method='bootstrap'" in textbook.run_test("crdw", np.column_stack([y, y[::-1]])).notes[-1]


@pytest.mark.parametrize(
    ("name", "lags", "kind"),
    [("kpss", "auto", "AR(0.8)"), ("pp-t", "auto", "MA(-0.5)"), ("phillips-ouliaris-zt", 6, "MA(-0.5)")],
)
def test_correlation_that_a_window_cannot_absorb_is_noted(name, lags, kind):
    case = FIRST_CASES[name]
    for shocks, count in (kind, 1), ("normal", 0):
        data = case.model(UNRULY[shocks](np.random.default_rng(0), (250, case.columns)), {})
        notes = notes_on(fitted(name, data, {"lags": lags}))
        assert ["Bartlett window" in note for note in notes] == [True] * count


def test_one_equation_gets_the_usual_f_test():
    assert autocorrelation.critical_ratio(4, 50, 1) == pytest.approx(
        1 / (1 + 4 / 46 * stats.f.isf(0.005, 4, 46))
    )


def test_a_system_gets_the_level_of_wilks_lambda():
    # The ratio of determinants is a product of independent beta variables.
    rng, draws = np.random.default_rng(0), 200_000
    ratios = np.prod([rng.beta((20 - 3 - place) / 2, 3 / 2, draws) for place in range(3)], axis=0)
    rate = np.mean(ratios < autocorrelation.critical_ratio(1, 20, 1, width=3, equations=3))
    assert rate == pytest.approx(0.02, abs=4 * np.sqrt(0.02 / draws))


def test_a_search_that_eats_the_sample_names_a_maximum_that_restores_the_power():
    samples = np.random.default_rng(0).standard_normal((100, 20))
    (note,) = textbook.run_test("adf-t", samples[0], lags="aic").notes
    fewer = int(re.search(r"try max_lags=(\d+)", note)[1])
    results = [textbook.run_test("adf-t", y, lags="aic", max_lags=fewer, reps=20_000) for y in samples]
    assert np.mean([result.pvalue <= 0.05 for result in results]) > 0.5
    assert {result.notes for result in results} == {()}
    assert textbook.run_test("adf-t", WALKS[:50, 0], lags="aic").notes == ()


def test_only_the_lags_that_can_be_estimated_are_searched():
    rate = [2.5] * 55 + [2.75] * 5
    result = textbook.run_test("adf-t", rate, lags="aic", reps=20_000)
    assert result.notes == ("max_lags was cut from 11 to 3, as longer lags are collinear in these data",)
    assert result.pvalue == textbook.run_test("adf-t", rate, lags="aic", max_lags=3, reps=20_000).pvalue
    with pytest.raises(ValueError, match="exact"):
        textbook.run_test("adf-t", np.arange(60) % 3, lags="aic")


@pytest.mark.parametrize(
    ("power", "options", "words"),
    [
        (0, {}, "no clear drift"),
        (0, {"drift": False}, None),
        (0, {"trend": "rc"}, None),
        (1, {}, None),
        (1, {"trend": "rc"}, "show a drift"),
        (1, {"drift": False}, "show a drift"),
        (1, {"trend": "crt"}, None),
        (1, {"trend": "ct"}, "no clear quadratic trend"),
        (2, {"trend": "crt"}, "show a quadratic trend"),
        (2, {"trend": "ct"}, None),
    ],
)
def test_the_drift_of_the_data_is_held_against_the_case(power, options, words):
    data = WALKS + 200 * np.linspace(0, 1, 200)[:, None] ** power
    report = repr(textbook.select_rank("johansen-trace", data, **options))
    assert (words in report) if words else ("note" not in report)


def test_every_report_shows_its_case():
    assert "trend='c', drift=True" in repr(textbook.select_rank("johansen-max", WALKS))
    assert "trend='ct', order=0" in repr(textbook.bounds_test("ardl-t", WALKS, trend="ct"))
    assert "dummies=True" in repr(critvals.hegy_table(WALKS[:, 0], period=4, dummies=True))


def test_two_sided_reports_show_both_critical_values():
    result = textbook.run_test("variance-ratio", SHOCKS[:, 0], horizon=2)
    lower, upper = result.distribution.ppf([0.025, 0.975])
    assert result.statistic < lower
    assert f"{lower:#.4g} and {upper:#.4g} at 5%" in repr(result)
    assert result.to_frame().loc[0, ["lower 5%", "5%"]].tolist() == pytest.approx([lower, upper])
    table = critvals.hegy_table(WALKS[:, 0], period=4)
    assert "{:#.4g}, {:#.4g}".format(*table.tests[2].distribution.ppf([0.025, 0.975])) in repr(table)


def test_the_other_tail_finds_an_explosive_root():
    bubble = lfilter([1], [1, -1.03], SHOCKS[:, 0])
    left, right = (critvals.run_test("adf-t", bubble, tail=tail) for tail in (None, "right"))
    assert (left.verdict, right.verdict) == ("do not reject", "reject")
    assert right.critical_values[0.05] == left.distribution.isf(0.05)
    assert "tail='right'" in repr(right)
    for call in (
        lambda: textbook.run_test("adf-t", bubble, tail="up"),
        lambda: textbook.run_test("dickey-pantula", bubble, tail="right"),
        lambda: critvals.select_rank("johansen-trace", WALKS, tail="left"),
        lambda: critvals.hegy_table(bubble, period=4, tail="right"),
    ):
        with pytest.raises(ValueError, match="tail"):
            call()


@pytest.mark.parametrize("name", ["toda-yamamoto", "bauer-maynard", "johansen-restriction"])
def test_a_limit_that_is_far_out_warns(name):
    case = FIRST_CASES[name]._replace(reps=2000)
    found = measures.by_law(case, noted=20)
    assert (found["law"].value > 0.06, case.verdict(found)) == (True, "warns")


def test_estimated_arma_terms_warn():
    assert "as known" in textbook.run_test("tanaka", SHOCKS[:, 0], ar_order=1).notes[0]


def test_kahn_ogaki_without_a_constant_warns_of_a_start_away_from_zero():
    y = WALKS[:, 0] - WALKS[0, 0]
    assert textbook.run_test("kahn-ogaki", y, trend="n").notes == ()
    assert "trend='c'" in textbook.run_test("kahn-ogaki", y + 1, trend="n").notes[0]


@pytest.mark.parametrize("name", ["adf-trend-t", "pp-trend-t"])
def test_the_t_ratio_of_the_trend_warns_of_a_drift(name):
    walk = np.random.default_rng(0).standard_normal(100).cumsum()
    plain, drifting = (textbook.run_test(name, walk + drift * np.arange(100), reps=1000) for drift in (0, 1))
    assert ("drifts" in repr(plain), "drifts" in repr(drifting)) == (False, True)
