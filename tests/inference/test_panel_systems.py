"""Panels with several variables on data: their forms, their faults, and the draws of the plain call."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from watched_draws import run_watched

from critvals import panel_cointegration_table, read, run_test
from critvals._numerics.panel_walks import walks_model
from critvals._procedures.multiplicity import joint_pvalue
from critvals.simulate.engine.lanes import LANES, aligned_blocks
from critvals.simulate.engine.resampling import PanelSigns
from sizes import panel_system_cases as cases
from sizes.case import stderr
from sizes.internals import PANELS_OF_SYSTEMS
from sizes.plain_calls import panel_pvalues

SHOCKS = np.random.default_rng(0).standard_normal((30, 5, 3))
WALKS = (SHOCKS + 0.3).cumsum(axis=0) * [[1], [3], [0.5], [2], [1]] + 20
UNITS, YEARS = ["Chad", "Peru", "Fiji", "Laos", "Mali"], range(1990, 2020)
POOLED = [name for name in cases.COINTEGRATION if "panel" in name or name.startswith(("kao", "westerlund-p"))]
NOISE = cases.CD, cases.CAUSALITY


def long(values):
    index = pd.MultiIndex.from_product([UNITS, YEARS], names=["country", "year"])
    return pd.DataFrame(np.vstack(values.swapaxes(0, 1)), index, ["c", "y", "w"])


def ragged(values):
    values = values.copy()
    values[:6, 1, 0] = values[-4:, 3, 2] = np.nan
    return values


LONG = long(WALKS)


def _cases():
    for name in PANELS_OF_SYSTEMS:
        own = {} if name == "kao-adf" else {"trend": "ct"}
        own |= {} if name == cases.CD else {"demean": True}
        own |= {"leads": 1} if name.startswith(("westerlund-g", "westerlund-p")) else {}
        yield name, True, {}
        yield name, name in POOLED, {"lags": 1} | own
    yield "fisher-johansen", False, {"rank": 1, "trend": "rc"}
    yield "pedroni-group-t", False, {"trend": "n"}


@pytest.mark.parametrize(("name", "balanced", "options"), list(_cases()), ids=str)
def test_each_draw_is_the_whole_test_on_a_rebuilt_panel(name, balanced, options):
    data = WALKS if balanced else ragged(WALKS)
    result, steps, pooled, each = run_watched(name, data, options)
    own = steps[0, ..., 3].transpose(2, 0, 1)
    rebuilt = np.where(
        np.isnan(data).any(axis=2, keepdims=True), np.nan, own if name in NOISE else own.cumsum(axis=0)
    )
    plain = run_test(name, rebuilt, reps=99, **options)
    assert pooled[0, 3] == pytest.approx(plain.statistic, rel=1e-6)
    of_units = [unit.get("statistic", np.nan) for unit in plain.details["units"]]
    assert each[0, :, 3] == pytest.approx(of_units, rel=1e-6, nan_ok=True)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize("name", ["pedroni-group-adf", "kao-adf", "fisher-johansen", *NOISE])
def test_units_of_measure_origins_and_orders_change_nothing(name):
    moved = (WALKS * [1e120, 1e-120, 3] + [0, 0, 1e4])[:, ::-1][..., [0, 2, 1]]
    plain, other = (run_test(name, data, reps=499) for data in (WALKS, moved))
    assert (other.statistic, other.pvalue) == pytest.approx((plain.statistic, plain.pvalue), rel=1e-6)


def test_the_study_has_the_pvalues_of_the_table():
    case = cases.family(cases.COINTEGRATION, cases.drifting, (30, 6, 2), "factor")._replace(reps=2)
    found = panel_pvalues(cases.COINTEGRATION, case, 99)
    for seed, data in enumerate(case.samples()):
        table = panel_cointegration_table(data, reps=99, seed=seed)
        expected = {row["name"]: row["pvalue"] for row in table.rows} | {"joint": table.joint_pvalue}
        assert {name: own[seed] for name, own in found.items()} == expected


@pytest.mark.slow
@pytest.mark.parametrize(("change", "kind"), [(cases.drifting, "factor"), (cases.walks, "AR(0.5)")])
def test_the_plain_call_holds_its_size(change, kind):
    case = cases.family(cases.COINTEGRATION, change, (30, 20, 2), kind)._replace(reps=300)
    rates = [figure.value for figure in case.measure(case).values()]
    assert np.mean(rates) > 0.01
    assert max(rates) < 0.06 + 3 * stderr(0.06, 300)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *((name, partial(cases.related, 0.3)) for name in ("pedroni-group-adf", "westerlund-gt", "kao-adf")),
        (cases.CD, lambda shocks: shocks + shocks[:, :1]),
        (cases.CAUSALITY, lambda shocks: shocks + np.roll(shocks, 1, axis=0)[..., ::-1] * [0.4, 0]),
    ],
)
def test_it_rejects_a_false_null(name, change):
    assert (
        run_test(name, change(np.random.default_rng(1).standard_normal((40, 15, 2))), reps=499).pvalue < 0.01
    )


def drawn_changes(levels):
    """Return [draw, date, unit, variable]."""
    dates, units, count = levels.shape
    model = walks_model(levels.T, np.ones((units, dates), bool), True)
    PanelSigns(model.parts).stream(None, [0, 0])(block := aligned_blocks(4, levels.size))
    steps = model.steps_from(block.reshape(4, units, count, dates, LANES))
    return np.concatenate(steps.transpose(0, 4, 3, 1, 2))[:, 1:]


def test_the_draws_keep_the_drifts_and_the_products_at_each_lag():
    shocks = np.random.default_rng(2).standard_normal((101, 100, 2))
    changes = shocks[1:] @ [[1, 0], [0.6, 1]] + shocks[:-1] @ [[0.3, 0.3], [-0.4, 0]] + [0.2, 0.7]
    drawn, error = drawn_changes(changes.cumsum(axis=0)), 2 / np.sqrt(changes[..., 0].size)
    assert drawn.mean(axis=(0, 1, 2)) == pytest.approx([0.2, 0.7], abs=3 * error)
    for lag in 0, 1, 2:
        ours, theirs = (
            np.einsum("dtui,dtuj->ij", one[:, lag:], one[:, : one.shape[1] - lag]) / one[:, lag:, :, 0].size
            for one in (drawn, changes[None])
        )
        assert ours == pytest.approx(theirs, abs=3 * error)


def test_a_drift_that_is_mere_chance_is_not_kept():
    """Kept whole, it would double the variance of a walk's last value."""
    levels = np.random.default_rng(3).standard_normal((30, 400, 2)).cumsum(axis=0)
    assert np.square(drawn_changes(levels).sum(axis=1)).mean() / 29 == pytest.approx(1, abs=0.2)


FORMS = {
    "shuffled": (LONG.sample(frac=1, random_state=0).swaplevel(), None),
    "y and x": (LONG["c"], LONG[["y", "w"]].swaplevel().sort_index()),
    "array": (WALKS, None),
    "arrays": (WALKS[..., 0], WALKS[..., 1:]),
    "wide y": (LONG["c"].unstack(0), LONG[["y", "w"]]),
    "pivoted": (LONG.reset_index().pivot(index="year", columns="country"), None),
    "dict of units": ({unit: LONG.loc[unit] for unit in UNITS}, None),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_the_same_panel(form):
    found, expected = (run_test("westerlund-gt", *one, reps=99) for one in (FORMS[form], (LONG,)))
    assert (found.statistic, found.pvalue) == pytest.approx((expected.statistic, expected.pvalue))


def test_what_read_gives_is_a_panel(tmp_path):
    LONG.to_csv(path := tmp_path / "panel.csv")
    found, expected = (
        run_test("kao-adf", one, reps=99) for one in (read(path)[["y", "c"]], LONG[["y", "c"]])
    )
    assert (found.statistic, found.details["variables"]) == (pytest.approx(expected.statistic), ("y", "c"))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (WALKS[:, 0], "needs several variables for each unit and date"),
        (LONG.reset_index(), r"set_index\(\['unit', 'date'\]\)"),
        (LONG["c"], "two or more variables, but the panel has one"),
        (LONG.loc[["Chad"]], "only unit 'Chad': test it with engle-granger-t"),
        (pd.concat({unit: LONG.loc[unit] for unit in UNITS}, axis=1), "which level of the columns"),
        (LONG.assign(w=2 * LONG.y), "unit 'Chad'.*collinear.*'Mali'"),
    ],
)
def test_other_shapes_are_refused(data, words):
    with pytest.raises(ValueError, match=words):
        run_test("pedroni-group-adf", data)


@pytest.mark.parametrize(("y", "x"), [(WALKS[..., 0], WALKS[5:, :, 1]), (LONG["c"], WALKS[..., 1])])
def test_an_array_is_matched_with_nothing_but_its_like(y, x):
    with pytest.raises(ValueError, match="cannot be matched"):
        run_test("pedroni-group-adf", y, x)


@pytest.mark.parametrize("name", [*PANELS_OF_SYSTEMS, "the table"])
def test_one_error_names_every_unit_at_fault(name):
    frame = LONG.drop(index=[("Mali", year) for year in range(1996, 2020)])
    frame.loc[("Chad", 2000), "y"] = frame.loc["Fiji", "w"] = np.nan
    frame.loc["Laos", "c"] = 4.0
    with pytest.raises(ValueError, match="Chad") as caught:
        panel_cointegration_table(frame) if name == "the table" else run_test(name, frame)
    for words in (
        "'Chad': it has no value of 'y' between 1999 and 2001",
        "'Fiji': it has no values of 'w'",
        "'Laos': column 'c' is constant",
        "'Mali': the sample",
    ):
        assert words in str(caught.value)
    assert "Peru" not in str(caught.value)


@pytest.mark.parametrize("name", POOLED)
def test_a_pooled_test_names_the_units_with_other_dates(name):
    with pytest.raises(ValueError, match=r"balanced.*'Peru' \(1996 to 2019.*'Laos'.*pedroni-group-adf"):
        run_test(name, long(ragged(WALKS)))


@pytest.mark.parametrize(
    ("name", "data", "code"),
    [
        ("pedroni-group-t", (SHOCKS + 1).cumsum(axis=0), "drift"),
        ("fisher-johansen", SHOCKS.cumsum(axis=0), "drift"),
        ("westerlund-gt", (SHOCKS + SHOCKS[:, :1]).cumsum(axis=0), "correlated-units"),
        ("pedroni-group-adf", (SHOCKS[1:] + SHOCKS[:-1]).cumsum(axis=0).repeat(4, axis=1), "autocorrelation"),
        (cases.CAUSALITY, SHOCKS.cumsum(axis=0), "autocorrelation"),
    ],
)
def test_the_textbook_notes_what_the_bootstrap_allows_for(name, data, code):
    lags = int(name == cases.CAUSALITY)
    textbook, plain = (run_test(name, data, lags=lags, reps=1000, method=one) for one in ("textbook", "auto"))
    assert code in {note.code for note in textbook.notes}
    assert not plain.notes


@pytest.mark.parametrize("name", ["westerlund-pa", "pedroni-panel-t", "dumitrescu-hurlin"])
def test_the_textbook_can_repeat_the_demeaning(name):
    """The mean of many units of one size is nearly nothing."""
    shocks = np.random.default_rng(4).standard_normal((100, 30, 2))
    data = shocks if name in NOISE else shocks.cumsum(axis=0)
    plain, own = (run_test(name, data, method="textbook", reps=2000, demean=one) for one in (False, True))
    assert own.distribution.cdf(plain.distribution.ppf(0.3)) == pytest.approx(0.3, abs=0.07)


def test_each_row_of_the_table_is_that_test_on_the_same_draws():
    table = panel_cointegration_table(LONG, lags=1, leads=1, reps=199)
    assert {row["name"] for row in table.rows} == set(cases.COINTEGRATION)
    for row in table.rows:
        own = {"leads": 1} if row["name"].startswith(("westerlund-g", "westerlund-p")) else {}
        alone = run_test(row["name"], LONG, lags=1, reps=199, **own)
        assert (row["statistic"], row["pvalue"], row["z"]) == (
            alone.statistic,
            alone.pvalue,
            alone.details.get("z"),
        )
    assert table.conclusion.startswith("no cointegration of c is shown")
    assert [note.code for note in table.notes] == ["unequal-units"]
    assert repr(pickle.loads(pickle.dumps(table))) == repr(table)


@pytest.mark.parametrize(
    ("data", "options", "missing"), [(ragged(WALKS), {}, POOLED), (WALKS, {"trend": "ct"}, ["kao-adf"])]
)
def test_the_table_says_which_tests_it_leaves_out(data, options, missing):
    table = panel_cointegration_table(data, reps=99, **options)
    assert set(cases.COINTEGRATION) - {row["name"] for row in table.rows} == set(missing)
    assert table.notes[-1].code == "untested"
    with pytest.raises(ValueError, match=r"balanced|trend='ct' is not allowed"):
        panel_cointegration_table(data, tests="kao-adf", **options)


def test_a_table_of_searching_tests_names_its_method():
    table = panel_cointegration_table(LONG, tests=["pedroni-group-adf", "fisher-johansen"], reps=99)
    assert "wild bootstrap, 99 draws from seed 0" in repr(table)


def test_a_stationary_regressor_is_no_cointegration_of_y():
    data = np.random.default_rng(5).standard_normal((40, 15, 3))
    data[..., :2] = data[..., :2].cumsum(axis=0)
    table = panel_cointegration_table(data, reps=499)
    assert table.tests[-1].verdict == "reject"
    assert table.joint_pvalue > 0.1


def test_the_joint_pvalue_lies_between_one_test_and_independent_ones():
    draws = np.random.default_rng(6).uniform(size=(3, 19_999))
    statistics, tails = [0.02, 0.5, 0.6], ["left", "left", "right"]
    assert joint_pvalue(statistics, draws, tails) == pytest.approx(1 - 0.98**3, abs=4 * stderr(0.06, 8000))
    alike = np.array([draws[0], draws[0], 1 - draws[0]])
    assert joint_pvalue(statistics, alike, tails) == pytest.approx(0.02, abs=4 * stderr(0.02, 19_999))
