"""Many tests at once, against one at a time."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.signal import lfilter
from statsmodels.stats.multitest import multipletests

import textbook
from critvals._procedures import batches, screen


def panel(columns=21, rows=70):
    shocks = np.random.default_rng(4).standard_normal((rows, columns))
    frame = pd.DataFrame(lfilter([1, 0.6], 1, shocks, axis=0).cumsum(axis=0)).add_prefix("s")
    frame["s0"] = shocks[:, 0]
    return frame


def troubled():
    frame, time = panel(10), np.arange(70.0)
    frame.loc[:3, "s1"] = frame.loc[66:, "s2"] = frame.loc[30, "s3"] = frame.loc[:64, "s4"] = np.nan
    frame.loc[9, "s5"] = np.inf
    return frame.assign(
        flat=2.5,
        line=0.1 * time + 3,
        cycle=time % 3,
        empty=np.nan,
        twin=frame["s6"],
        near_twin=frame["s6"] + 1e-7 * frame["s7"],
        huge=frame["s7"] * 1e12 + 1e13 * np.sin(time),
        tiny=frame["s8"].cumsum() * 1e-12,
        steep=frame["s9"] + 1e6 * time + 1e8,
    )


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("adf-t", {"lags": "aic"}),
        ("adf-t", {"trend": "n", "lags": 2}),
        ("adf-t", {"trend": "ctt", "lags": "bic"}),
        ("dfgls", {"trend": "ct", "lags": "maic"}),
        ("ng-perron-mzt", {"lags": 1}),
        ("engle-granger-t", {"lags": "aic"}),
        ("engle-granger-t", {"trend": "ct"}),
        ("adf-t", {"tail": "right"}),
        ("dfgls", {"lags": "aic", "max_lags": 25}),
    ],
)
def test_kernels_and_plain_forms_give_the_same_table(name, options, monkeypatch):
    frame = troubled().drop(columns="s4")
    plain = textbook.screen(name, frame, **options)
    monkeypatch.setattr(batches, "_LEAST_BY_TEXTBOOK", 1)
    asked, fill_row = [], screen.fill_row
    monkeypatch.setattr(screen, "fill_row", lambda *given: asked.append(1) or fill_row(*given))
    pd.testing.assert_frame_equal(textbook.screen(name, frame, **options), plain, rtol=1e-6, atol=0)
    assert len(asked) < 0.75 * len(plain)


def test_each_row_is_run_test_or_its_error():
    frame = troubled().assign(label="text")
    table = textbook.screen("adf-t", frame, lags=2).set_index("series")
    causes = {"s3": "gap", "s4": "too short", "s5": "infinite", "flat": "constant", "line": "straight line"}
    causes |= {"cycle": "exact", "empty": "missing", "label": "real numbers"}
    for column, row in table.iterrows():
        if column in causes:
            assert causes[column] in row["error"]
            assert (np.isnan(row["pvalue"]), row["reject"]) == (True, False)
        else:
            result = textbook.run_test("adf-t", frame[column], lags=2)
            assert (row["statistic"], row["pvalue"], row["nobs"]) == (
                result.statistic,
                result.pvalue,
                result.nobs,
            )
    assert "4 at the start" in table.loc["s1", "note"]


def test_pairs_take_the_earlier_column_as_y():
    frame = troubled()[["s1", "s6", "twin"]]
    table = textbook.screen("engle-granger-t", frame)
    assert table[["y", "x"]].to_numpy().tolist() == [["s1", "s6"], ["s1", "twin"], ["s6", "twin"]]
    alone = textbook.run_test("engle-granger-t", frame["s1"], frame["s6"])
    assert table["statistic"][0] == pytest.approx(alone.statistic, rel=1e-12)
    assert "identical" in table["error"][2]


@pytest.mark.parametrize(("ours", "theirs"), [("holm", "holm"), ("bh", "fdr_bh")])
def test_adjustments_equal_statsmodels_and_skip_failed_rows(ours, theirs):
    table = textbook.screen("adf-t", panel().assign(flat=1.0), adjust=ours, level=0.3)[:-1]
    reject, adjusted, *_ = multipletests(table["pvalue"], 0.3, theirs)
    np.testing.assert_allclose(table["adjusted_pvalue"], adjusted)
    assert table["reject"].tolist() == reject.tolist()


def test_every_kind_of_table_goes_in():
    frame = panel(3)
    expected = textbook.screen("kpss", frame)["pvalue"].tolist()
    polars = pl.DataFrame(frame.to_dict("list"))
    for table in (
        frame.to_numpy(),
        frame.to_numpy().tolist(),
        frame.to_dict("list"),
        polars,
        frame.astype("Float64"),
    ):
        assert textbook.screen("kpss", table)["pvalue"].tolist() == expected
    dated = textbook.screen("kpss", polars.with_columns(date=pl.int_range(70).cast(pl.Date)))
    assert dated["pvalue"].tolist() == expected


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("adf-t", {"trend": "linear"}, "trend='linear'"),
        ("adf-t", {"adjust": "fdr"}, "'holm', 'bh' or None"),
        ("adf-t", {"level": 5}, "0.05 for 5%"),
        ("adf-t", {"reps": 5}, "reps=5"),
        ("engle-granger-t", {}, "two or more"),
        ("cramer-von-mises", {}, "without a test"),
    ],
)
def test_bad_options_stop_the_whole_screen(name, options, message):
    with pytest.raises(ValueError, match=message):
        textbook.screen(name, panel(1), **options)


def test_the_kernels_note_autocorrelation_where_the_plain_form_does(monkeypatch):
    shocks = np.random.default_rng(1).standard_normal((150, 300))
    walks = lfilter([1, 0.15, 0, 0.1], 1, shocks, axis=0).cumsum(axis=0)
    plain = textbook.screen("adf-t", walks)["note"]
    assert 0.2 < plain.str.contains("lags='aic'").mean() < 0.8
    monkeypatch.setattr(batches, "_LEAST_BY_TEXTBOOK", 1)
    monkeypatch.delattr(screen, "fill_row")
    assert textbook.screen("adf-t", walks)["note"].tolist() == plain.tolist()


def test_one_columns_error_stays_its_own_among_many():
    walks = np.random.default_rng(0).standard_normal((60, 500)).cumsum(axis=0).astype(np.float32)
    walks[:49, 7], walks[:, 8] = np.nan, 0.1 * np.arange(60)
    table = textbook.screen("adf-t", walks, method="table")
    assert np.flatnonzero(table["error"] != "").tolist() == [7, 8]
    assert "does not cover" in table["error"][7]
    assert "straight line" in table["error"][8]


@pytest.mark.parametrize("name", ["toda-yamamoto", "bauer-maynard"])
def test_causality_is_tested_in_both_directions(name):
    cause, noise = np.random.default_rng(0).standard_normal((2, 300))
    frame = {"cause": cause.cumsum(), "effect": (noise + np.append(0, cause[:-1])).cumsum()}
    table = textbook.screen(name, frame)
    assert table[["y", "x", "reject"]].to_numpy().tolist() == [
        ["cause", "effect", False],
        ["effect", "cause", True],
    ]
    assert table["pvalue"][1] == textbook.run_test(name, frame["effect"], frame["cause"]).pvalue
    assert table.attrs["options"]["trend"] == "c"
