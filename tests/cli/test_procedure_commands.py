"""integration-order, adf-strategy and rolling on files; --fixed; and orders that are tuples."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from made_up import MONTHS, X, Y, Z, lines, rows

import critvals

STEP = (np.arange(48) >= 20) * 1
FRAME = pd.DataFrame({"y": Y, "crisis": STEP, "x": X, "z": Z}, MONTHS.rename("date"))
FEW = "--reps", 2000


@pytest.fixture
def on(command, tmp_path):
    """The output of a command on a frame. It must succeed, unless an error is expected."""

    def call(words, *options, frame=FRAME, error=None):
        frame.to_csv(path := tmp_path / "data.csv")
        status, output, errors = command(*words.split(), path, *options)
        assert status == (2 if error else 0), errors
        assert (error or "") in errors
        return json.loads(output) if "--json" in options and not error else output

    return call


def test_integration_order(on):
    found = on("integration-order", "--column", "y", "--log", "--max-order", 3, "--trend", "ct", "--json")
    expected = critvals.integration_order(np.log(Y), 3, trend="ct")
    assert (found["series"], found["order"], found["values"]) == (["log y"], expected.order, 48)
    assert [step["adf"]["pvalue"] for step in found["steps"]] == [test.pvalue for test in expected.adf]


def test_several_series_end_with_a_summary_and_keep_their_errors(on):
    frame = FRAME.assign(crisis=1)
    summary = on("integration-order", frame=frame).rpartition("\n\n")[2].splitlines()
    orders = [[name, str(critvals.integration_order(FRAME[name]).order)] for name in "yxz"]
    assert [line.split()[:2] for line in summary[1:4]] == orders
    assert summary[4] == "error  crisis: the series is constant"
    assert on("integration-order", "--json", frame=frame)[1]["error"] == "the series is constant"


def test_adf_strategy(on):
    output = on("adf-strategy", "--column", "y,x", "--lags", 1, "--level", 0.1, "--format", "csv")
    table, expected = pd.read_csv(io.StringIO(output)), critvals.adf_strategy(X, lags=1, level=0.1)
    own = table[table["series"] == "x"]
    assert own["pvalue"].tolist() == pytest.approx([step.pvalue for step in expected.steps])
    assert set(own["final_conclusion"]) == {expected.conclusion}
    assert "with each step at 1.67%" in on("adf-strategy", "--column", "y", "--lags", 1)


def test_rolling_gives_every_window_or_the_stretches(on):
    options = "--column", "y", "--diff", "--window", 14, "--step", 2, "--level", 0.02, "--adjust", "none"
    expected = critvals.rolling("adf-t", FRAME["y"].diff(), window=14, step=2, level=0.02, adjust=None)
    table = pd.read_csv(io.StringIO(on("rolling adf-t", *options, "--format", "csv")))
    assert table["last"].tolist() == expected.index.astype(str).tolist()
    assert table["pvalue"].tolist() == pytest.approx(expected["pvalue"].tolist())
    assert [row["reject"] for row in on("rolling adf-t", *options, "--json")["windows"]] == table[
        "reject"
    ].tolist()
    runs = table[table["reject"]].groupby((~table["reject"]).cumsum())["last"]
    stretches = [" to ".join(dict.fromkeys(dates.iloc[[0, -1]])) + f": {len(dates)}" for _, dates in runs]
    text = on("rolling adf-t", *options)
    assert [
        line.split("ending ")[1].split(" window")[0] for line in text.splitlines() if "least p" in line
    ] == stretches
    assert len(stretches) > 1
    assert "17 windows are 17 tests" in text


def test_names_stay_text_in_the_picture_and_the_tables(on, tmp_path):
    frame, path = FRAME[["y"]].set_axis(["=$a^$<b>"], axis=1), tmp_path / "a.svg"
    assert "\n'=$a^$<b>," in on(
        "rolling kpss", "--window", 40, "--format", "csv", "--plot", path, frame=frame
    )
    assert "=$a^$&lt;b&gt;" in path.read_text().replace("<b>", "&lt;b&gt;")
    assert "<b>" not in on("integration-order", "--format", "html", frame=frame)
    on("rolling kpss", "--window", 40, "--plot", path, frame=frame, error="use --force")


def test_fixed_columns_are_neither_logged_nor_differenced(on):
    found = on("test adf-t", "--column", "y", "--fixed", "crisis", "--log", "--diff", *FEW, "--json")
    expected = critvals.run_test("adf-t", np.diff(np.log(Y)), fixed=STEP[1:], reps=2000)
    assert (found["statistic"], found["pvalue"]) == pytest.approx((expected.statistic, expected.pvalue))
    assert found["settings"]["fixed"] == ["crisis"]


@pytest.mark.parametrize(("name", "options"), [("kpss", ()), ("engle-granger-t", ("--pairs",))])
def test_fixed_columns_serve_several_tests_and_are_not_tested(on, name, options):
    frame = FRAME.assign(z=FRAME["z"].shift(3))
    found = on(f"test {name}", "--fixed", "crisis", *options, *FEW, "--json", frame=frame)
    assert (len(found["tests"]), found["settings"]["fixed"]) == (3, ["crisis"])
    for row in found["tests"]:
        data = frame[[row[key] for key in ("y", "x", "series") if key in row]]
        assert row["pvalue"] == pytest.approx(critvals.run_test(name, data, fixed=STEP, reps=2000).pvalue)


def test_fixed_columns_serve_the_procedures(on):
    options, own = (
        ("--column", "y", "--fixed", "crisis", "--lags", 0, *FEW, "--json"),
        {"fixed": STEP, "lags": 0, "reps": 2000},
    )
    assert on("integration-order", *options)["steps"][0]["adf"]["pvalue"] == (
        critvals.integration_order(Y, **own).adf[0].pvalue
    )
    assert (
        on("adf-strategy", *options)["steps"][0]["pvalue"] == critvals.adf_strategy(Y, **own).steps[0].pvalue
    )
    windows = on("rolling adf-t", "--window", 40, "--step", 8, *options)["windows"]
    assert [row["pvalue"] for row in windows] == critvals.rolling("adf-t", Y, window=40, step=8, **own)[
        "pvalue"
    ].tolist()


def test_short_numbers_with_exponents_are_not_dates(report):
    values = (5 + (Y - Y.min()) / np.ptp(Y) * 4).round(1)
    content = lines("date,rate", rows("{:%Y-%m-%d},{:.1E}", MONTHS, values))
    assert report(content)["statistic"] == pytest.approx(critvals.run_test("adf-t", values).statistic)


def test_a_counter_may_be_fixed(on):
    frame = FRAME[["y"]].assign(t=range(1, 49))
    found = on("test kpss", "--fixed", "t", "--json", frame=frame)
    assert (found["statistic"], found["notes"][:1]) == (
        pytest.approx(critvals.run_test("kpss", Y, trend="ct").statistic),
        list(critvals.run_test("kpss", Y, trend="ct").notes[:1]),
    )


@pytest.mark.parametrize(
    ("words", "options", "frame", "error"),
    [
        ("test adf-t", "--fixed crash", FRAME, "'crash'"),
        ("test adf-t", "--fixed crisis --column crisis", FRAME, "'crisis' cannot be both tested and fixed"),
        ("test adf-t", "--fixed y,x,z,crisis", FRAME, "no column of numbers beside the fixed ones"),
        ("test pp-t", "--fixed crisis", FRAME, "error: pp-t takes no fixed columns"),
        ("test kpss", "--fixed crisis --column y", FRAME.assign(crisis=1), "'crisis' of fixed is collinear"),
        (
            "test kpss",
            "--fixed crisis --column y",
            FRAME.assign(crisis=FRAME["crisis"].mask(np.arange(48) == 5)),
            "line 7, column 'crisis': a value is missing",
        ),
        ("test kpss", "--fixed crisis", FRAME.assign(crisis=None), "fixed column 'crisis' has no numbers"),
        ("integration-order", "--max-order 0", FRAME, "error: max_order=0 is not allowed"),
        ("adf-strategy", "--trend c", FRAME, "No such option"),
        ("rolling adf-t", "--window 49 --column y", FRAME, "the sample has only 48 values"),
        ("rolling adf-t", "", FRAME, "--window"),
    ],
)
def test_bad_input(on, words, options, frame, error):
    assert on(words, *options.split(), frame=frame, error=error) == ""


def test_the_columns_keep_their_names(on):
    options = "--column", "y,x,z", "--log", "--rank", 1, "--json"
    found = on("test johansen-exogeneity", *options, "--variables", "z")
    expected = critvals.run_test("johansen-exogeneity", np.log([Y, X, Z]).T, rank=1, variables=[2])
    assert found["statistic"] == pytest.approx(expected.statistic)
    assert "column 'crisis' is a dummy" in on("test engle-granger-t")


@pytest.mark.parametrize("order", ["2,0,3", "[2,0,3]", "[2, 0, 3]"])
def test_an_order_of_several_numbers_is_one_value(on, order):
    found = on("test ardl-f", "--column", "y,x,z", "--order", order, *FEW, "--json")
    assert (
        found["statistic"]
        == critvals.run_test("ardl-f", np.column_stack([Y, X, Z]), order=(2, 0, 3), reps=2000).statistic
    )


@pytest.mark.parametrize(
    ("order", "orders"), [("1,2", [1, 2]), ("[2,0,3]", [[2, 0, 3]]), ("1,[2,0,3]", [1, [2, 0, 3]])]
)
def test_a_table_needs_brackets_for_such_an_order(command, order, orders):
    options = "--regressors", 2, "--bound", "upper", "--nobs", 45, "--order", order, *FEW, "--json"
    assert [row["params"]["order"] for row in json.loads(command("table", "ardl-f", *options)[1])] == orders
