"""Panels as users hold them, what their reports say, and their notes."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.signal import lfilter

import critvals
import textbook
from critvals._numerics.dependence import dependence_of
from sizes.internals import PANELS as NAMES
from sizes.samples import OF_SEVERAL
from sizes.samples import SHOCKS as KINDS

SHOCKS = np.random.default_rng(0).standard_normal((30, 4))
WIDE = pd.DataFrame(SHOCKS.cumsum(axis=0), pd.Index(range(1990, 2020), name="year"), list("ABCD"))
RAGGED = WIDE.assign(B=WIDE.B.loc[1996:], D=WIDE.D.loc[:2015])


def long(wide):
    return wide.rename_axis(columns="unit").stack().dropna().swaplevel().sort_index()


def dated(frame, labels):
    return frame.set_axis(labels)


QUARTERS = pd.period_range("2001Q1", periods=30, freq="Q")
FORMS = {
    "array": RAGGED.to_numpy(),
    "polars": pl.DataFrame(RAGGED.to_dict("list")),
    "backwards": RAGGED[::-1],
    "long": long(RAGGED),
    "long frame": long(RAGGED).to_frame("y"),
    "dates first": long(RAGGED).swaplevel(),
    "shuffled": long(RAGGED).sample(frac=1, random_state=0),
    "unnamed levels": long(RAGGED).rename_axis([None, None]),
    "numbered units, dates first": long(RAGGED.set_axis([7, 8, 9, 11], axis=1)).swaplevel(),
    "periods": long(dated(RAGGED, QUARTERS)).swaplevel(),
    "text dates": long(dated(RAGGED, QUARTERS.strftime("%b %Y"))),
    "timestamps": long(dated(RAGGED, QUARTERS.to_timestamp())),
    "every five years": long(dated(RAGGED, np.arange(30) * 5.0)),
    "two levels of units": pd.concat({"north": long(RAGGED[["A", "B"]]), "south": long(RAGGED[["C", "D"]])}),
    "dict of series": {name: column.dropna() for name, column in RAGGED.items()},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_is_the_same_panel(form):
    expected, result = (critvals.run_test("ips-tbar", data, lags=1) for data in (RAGGED, FORMS[form]))
    assert sorted(result.nobs) == [22, 24, 28, 28]
    assert (result.statistic, result.pvalue, result.details["cd"]) == pytest.approx(
        (expected.statistic, expected.pvalue, expected.details["cd"])
    )


def changed(row, value):
    frame = WIDE.copy()
    frame.loc[row, "C"] = value
    return frame


BAD = {
    "unit 'C': the series is constant": WIDE.assign(C=2.5),
    "unit 'C': the series is an exact straight line": WIDE.assign(C=np.arange(30) * 0.1).astype("float32"),
    "unit 'C': it has no value between 1999 and 2001": changed(2000, np.nan),
    "unit 'C': it has no value between 2004 and 2006": long(changed(2005, np.nan)),
    "unit 'A': it has no value between 2006 and 2008": long(WIDE.drop(2007)),
    "unit 'A': it has no value between 2001Q2 and 2001Q4": long(dated(WIDE, QUARTERS).drop(QUARTERS[2])),
    "unit 2: it has no value between 9 and 11": changed(2000, np.nan).to_numpy(),
    "unit 'C': its value at 2000 is infinite": changed(2000, np.inf),
    "unit 'C': it has no values": WIDE.assign(C=np.nan),
    "unit 'C': it has 1993 twice": pd.concat([long(WIDE), long(WIDE).loc[[("C", 1993)]]]),
    "unit 'A' has two columns": WIDE[["A", "B", "A"]],
    "only unit 'A'": WIDE[["A"]],
    "only unit 'B'": long(WIDE[["B"]]),
    "only unit 'C'": WIDE.C,
    "has 'y', 'z': choose one": long(WIDE).to_frame("y").assign(z=1.0),
    "column 'unit' must hold real numbers.*long table": long(WIDE).reset_index(),
    "column 0 counts dates or units": long(WIDE.set_axis(range(4), axis=1))
    .reset_index()
    .to_numpy()[:, [1, 0, 2]],
    "column 'year' counts dates or units": WIDE.reset_index(),
    "is repeated.*long table": long(dated(WIDE, QUARTERS)).reset_index(),
    "no level of the index holds dates": long(
        dated(WIDE, [f"wave {a}{b}" for a in "abcde" for b in "uvwxyz"])
    ),
}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("cause", BAD)
def test_bad_input_names_the_unit(name, cause):
    with pytest.raises(ValueError, match=cause):
        critvals.run_test(name, BAD[cause])


def test_the_units_that_break_the_balance_are_named():
    with pytest.raises(ValueError, match="needs a balanced panel") as error:
        critvals.run_test("levin-lin-chu", RAGGED)
    assert (
        "1990 to 2019, 30 values, but not those of 'B' (1996 to 2019, 24 values), 'D' (1990 to 2015"
        in str(error.value)
    )


def test_other_refusals():
    for cause, name, data, options in [
        (
            "unit 'B': the sample of 4 values is too short",
            "ips-tbar",
            WIDE.assign(B=WIDE.B[-4:]),
            {"lags": 2},
        ),
        ("cross-section mean is constant", "cips", WIDE.sub(WIDE.mean(axis=1), axis=0), {}),
        (
            "as it is for shares",
            "cips",
            (100 * (WIDE + 20).div((WIDE + 20).sum(axis=1), axis=0)).round(2),
            {},
        ),
        ("takes no x", "hadri", WIDE, {"x": WIDE}),
        ("has no parameter 'fixed'", "ips-tbar", WIDE, {"fixed": WIDE.A}),
        ("has no limit law", "levin-lin-chu", WIDE, {"nobs": None}),
        ("not allowed for a panel", "cips", WIDE, {"method": "bootstrap", "scheme": "iid"}),
    ]:
        with pytest.raises(ValueError, match=cause):
            critvals.run_test(name, data, **options)
    for procedure, options in (critvals.screen, {}), (critvals.rolling, {"window": 20}):
        with pytest.raises(ValueError, match="cips tests a whole panel at once"):
            procedure("cips", WIDE, **options)


@pytest.mark.parametrize("name", NAMES)
def test_units_and_origin_do_not_matter(name):
    # The cross-section mean weighs the units by their size.
    scales = [1e200, 1e-200] if name == "cips" else [[1e200, 1e-200, 1, 5]]
    for route in {"method": "textbook"}, {"method": "bootstrap", "reps": 199}:
        expected = critvals.run_test(name, WIDE, lags=1, **route)
        for data in *(WIDE * scale for scale in scales), WIDE + 1e7:
            result = critvals.run_test(name, data, lags=1, **route)
            assert (result.statistic, result.pvalue) == pytest.approx(
                (expected.statistic, expected.pvalue), rel=1e-5
            )


@pytest.mark.parametrize("name", ["ips-tbar", "hadri", "cips"])
def test_the_limit_keeps_the_units(name):
    result = critvals.run_test(name, WIDE, lags=1, nobs=None)
    assert result.pvalue == critvals.pvalue(name, result.statistic, units=4)
    assert "for these units, in the limit" in repr(result)


def test_cd_is_the_sum_over_pairs_on_their_common_dates():
    residuals = np.random.default_rng(1).standard_normal((30, 20)) + SHOCKS[:20, 0]
    for unit, row in enumerate(residuals):
        row[: unit % 7] = row[20 - unit % 5 :] = np.nan
    residuals[3, :13] = np.nan
    frame = pd.DataFrame(residuals.T)
    correlations, common = frame.corr(min_periods=4).to_numpy(), frame.notna().T.astype(int) @ frame.notna()
    terms = (np.sqrt(common.to_numpy(float)) * correlations)[np.triu_indices(30, 1)]
    assert np.isnan(terms).any()
    assert dependence_of(residuals).cd == pytest.approx(np.nansum(terms) / np.sqrt(np.isfinite(terms).sum()))


def test_cd_is_that_of_plm(from_r):
    frame = "data.frame(i=c(col(d[-1,])), t=c(row(d[-1,])), dy=c(diff(d)), y=c(d[-nrow(d),]))"
    (theirs,) = from_r(
        f"{{library(plm); pcdtest(dy ~ y, data={frame}, index=c('i', 't'))$statistic}}", WIDE.to_numpy()
    )
    assert textbook.run_test("ips-tbar", WIDE).details["cd"] == pytest.approx(theirs)


def test_units_that_never_overlap_have_no_cd():
    result = critvals.run_test("ips-tbar", pd.DataFrame({"A": WIDE.A[:15], "B": WIDE.B[15:]}))
    assert "no two units share enough dates" in repr(result)


def panel_of(name, shocks, seed, values=40, units=20):
    data = shocks(np.random.default_rng(seed), (values, units))
    return data if name == "hadri" else data.cumsum(axis=0)


def normal(rng, shape):
    return rng.standard_normal(shape)


def autoregressive(rng, shape):
    return lfilter([1], [1, -0.3], rng.standard_normal((20 + shape[0], shape[1])), axis=0)[20:]


def drifting(rng, shape):
    return rng.standard_normal(shape) + 1


@pytest.mark.parametrize("name", NAMES)
def test_each_fault_has_its_note_and_its_cure(name):
    def noted(words, shocks, **options):
        notes = textbook.run_test(name, panel_of(name, shocks, 0), reps=1000, **options).notes
        return [note for note in notes if words in note]

    assert not noted("", normal)
    correlated = noted("units are correlated", OF_SEVERAL["factor"])
    assert [("cips" in note, "bootstrap" in note) for note in correlated] == [(True, True)] * (name != "cips")
    assert noted("variance is unstable", KINDS["falls"])
    assert noted("autocorrelated", autoregressive)
    for shocks in OF_SEVERAL["factor"], KINDS["falls"]:
        assert not noted("", shocks, method="bootstrap")
    if name != "hadri":
        assert not noted("autocorrelated", autoregressive, lags=1)
        assert noted("of the 20 units drift", drifting)
        assert not noted("drift", drifting, trend="ct")


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("name", ["ips-tbar", "hadri", "cips"])
def test_the_bias_of_short_regressions_is_no_autocorrelation(name, trend):
    for values, lags in (15, 0), (20, 1), (30, 2):
        data = panel_of(name, normal, 1, values, 300)
        notes = textbook.run_test(name, data, trend=trend, lags=lags, reps=1000).notes
        assert [note for note in notes if "autocorrelated" in note] == []


def test_a_search_that_leaves_few_rows_hides_no_dependence():
    data = panel_of("ips-tbar", OF_SEVERAL["factor"], 0, 20, 10)
    notes = textbook.run_test("ips-tbar", data, lags="aic", reps=2000).notes
    assert ["units are correlated" in notes[0], "little power: try max_lags=2" in notes[1]] == [True, True]


def test_a_search_in_short_units_leaves_the_bootstrap_a_sound_model():
    for values in 15, 20:
        data = panel_of("ips-tbar", normal, 0, values, 30)
        notes = critvals.run_test("ips-tbar", data, lags="aic", method="bootstrap", reps=99).notes
        assert notes == ()


def test_the_report_says_what_a_rejection_means():
    mixed = WIDE.assign(A=SHOCKS[:, 0], B=SHOCKS[:, 1])
    for name in NAMES:
        result = textbook.run_test(name, mixed)
        kind = (
            "have a unit root, not that all have" if name == "hadri" else "are stationary, not that all are"
        )
        assert f"the rejection says that some units {kind}" in repr(result)
    report = repr(textbook.run_test("ips-tbar", RAGGED.rename(columns={"A": "<b>\x1b"})))
    assert "4 units, unbalanced: 24 to 30 values each" in report
    assert "a rejection would say" in report
    assert "\x1b" not in report
    assert "<b>" not in textbook.run_test("ips-tbar", WIDE.rename(columns={"A": "<b>"}))._repr_html_()
    assert "rejection" not in repr(textbook.run_test("ips-tbar", WIDE, tail="right"))
    row = textbook.run_test("ips-tbar", RAGGED).to_frame().iloc[0]
    assert (row["units"], row["nobs"]) == (4, "23 to 29")
