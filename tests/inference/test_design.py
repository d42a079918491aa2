"""The promises of the way from data to report: one default, results that are only data, notes with codes."""

import ast
import dataclasses
import json
import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import critvals
from critvals._inference import methods
from critvals._numerics import regression
from critvals._spec import test as test_module
from critvals._statistics.unit_roots import dickey_fuller
from critvals.simulate import on_demand, resample

ROOT = Path(__file__).parents[2]
WALKS = np.random.default_rng(8).standard_normal((80, 3)).cumsum(axis=0)
Y = WALKS[:, 0]
CALLS = {
    "run_test": lambda **how: critvals.run_test("adf-t", Y, lags="aic", **how),
    "steps": lambda **how: critvals.run_test("dickey-pantula", Y, **how),
    "panel": lambda **how: critvals.run_test("ips-tbar", WALKS, **how),
    "select_rank": lambda **how: critvals.select_rank("johansen-trace", WALKS, **how),
    "bounds_test": lambda **how: critvals.bounds_test("ardl-f", WALKS, **how),
    "hegy_table": lambda **how: critvals.hegy_table(Y, period=4, **how),
    "select_breaks": lambda **how: critvals.select_breaks(np.diff(Y), **how),
    "integration_order": lambda **how: critvals.integration_order(Y, **how),
    "adf_strategy": lambda **how: critvals.adf_strategy(Y, lags=1, **how),
    "screen": lambda **how: critvals.screen("adf-t", WALKS, **how),
    "rolling": lambda **how: critvals.rolling("adf-t", Y, window=60, step=10, **how),
}
TABLES = ["select_rank", "bounds_test", "hegy_table", "select_breaks", "integration_order", "adf_strategy"]


def text_of(outcome):
    return outcome.to_csv() if isinstance(outcome, pd.DataFrame) else repr(outcome)


@pytest.mark.parametrize("name", CALLS)
def test_one_function_says_what_the_default_is(name, monkeypatch):
    call = CALLS[name]
    textbook, bootstrap = (text_of(call(method=method, reps=1000)) for method in ("textbook", "bootstrap"))
    assert "bootstrap" in (plain := text_of(call(reps=1000))) or "pvalue_stderr" in plain
    monkeypatch.setattr(methods, "default_method", lambda *given: "textbook")
    assert text_of(call(reps=1000)) == textbook != bootstrap
    assert text_of(call(method="bootstrap", reps=1000)) == bootstrap


def test_the_command_takes_textbook(run):
    content = "y\n" + "\n".join(map(str, Y))
    assert "wild bootstrap" in run(content)[1]
    assert "table, for this sample size" in run(content, "--method", "textbook", "--lags", 0)[1]


def test_options_are_parsed_once_and_the_regression_is_fitted_once(monkeypatch):
    calls = []
    for module, name in (
        (test_module, "parse_each"),
        (dickey_fuller, "least_squares"),
        (regression, "orthogonalise"),
    ):
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *given, real=real, name=name: calls.append(name) or real(*given)
        )
    # A rule with no room to search also spares the check for autocorrelation.
    result = critvals.run_test("adf-t", Y, trend="ctt", lags="aic", max_lags=0)
    assert calls == ["parse_each", "least_squares", "orthogonalise"]
    time = np.arange(1, 80)
    design = np.column_stack([time**0, time, time**2, Y[:-1]])
    slopes, (squares,), *_ = np.linalg.lstsq(design, np.diff(Y))
    errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * squares / (79 - 4))
    assert list(result.details["coefficients"].values()) == pytest.approx(slopes, rel=1e-9)
    assert list(result.details["standard_errors"].values()) == pytest.approx(errors, rel=1e-9)


def test_printing_never_simulates(monkeypatch, forget):
    # No table covers these, so the p-value beside the bootstrap's is simulated.
    how = {"fixed": np.arange(80) > 30, "method": "bootstrap", "reps": 99}
    outcomes = [critvals.run_test("adf-t", Y, **how), critvals.bounds_test("ardl-f", WALKS, **how)]
    forget()
    monkeypatch.setattr("critvals._lookup.routes.simulated_surface", None)
    monkeypatch.delattr(on_demand, "simulate")
    monkeypatch.delattr(resample, "_statistics")
    for outcome in [*outcomes, *pickle.loads(pickle.dumps(outcomes))]:
        assert "from 20,000 draws" in repr(outcome)
        assert "from 20,000 draws" in outcome._repr_html_()
        assert 0 < outcome.to_frame()["table_pvalue"][0] < 1


@pytest.mark.parametrize("name", TABLES)
def test_every_procedure_returns_a_table(name):
    table = CALLS[name]()
    assert isinstance(table, critvals.ResultTable)
    assert repr(table).startswith(table.title)
    assert len(table.to_frame()) == len(table.rows) >= len(table.tests) > 0
    assert bool(table.conclusion) == (name != "hegy_table")
    assert json.loads(json.dumps(table.to_dict())).keys() == table.to_dict().keys()
    copy = pickle.loads(pickle.dumps(table))
    assert (repr(copy), copy.to_dict(), copy.notes) == (repr(table), table.to_dict(), table.notes)


def test_a_plain_table_prints_its_rows_and_conclusion():
    rows = ({"series": "<gdp>", "pvalue": 0.25},)
    table = critvals.ResultTable(
        title="Mine", rows=rows, conclusion="none", notes=(critvals.Note("own", "a note"),)
    )
    lines = ["Mine", "series pvalue", "<gdp> 0.2500", "conclusion none", "note a note"]
    assert [" ".join(line.split()) for line in repr(table).splitlines()] == lines
    assert "<td>&lt;gdp&gt;</td>" in table._repr_html_()
    assert table.to_dict() == {"title": "Mine", "rows": list(rows), "conclusion": "none", "notes": ["a note"]}


def test_changing_a_dict_leaves_the_table_alone():
    table = CALLS["select_breaks"]()
    before = table.to_dict()
    table.to_dict()["details"]["coefficients"].clear()
    assert table.to_dict() == before


def test_a_newer_pickle_of_a_result_is_refused():
    result = CALLS["run_test"]()
    with pytest.raises(ValueError, match="format 3: upgrade critvals"):
        dataclasses.replace(result).__setstate__(result.__getstate__() | {"format": 3})


def test_a_note_is_text_that_keeps_its_code():
    twice = pd.Series([np.nan, *Y.cumsum()], pd.period_range("2000Q1", periods=81, freq="Q"))[::-1]
    result = critvals.run_test("adf-t", twice, lags=0, method="textbook")
    for notes in result.notes, pickle.loads(pickle.dumps(result)).notes:
        assert [note.code for note in notes] == ["reordered", "trimmed", "autocorrelation"]
        assert notes[1] == "rows with missing values were left out: 1 at the start"
    assert {type(note) for note in result.to_dict()["notes"]} == {str}


def test_the_docs_list_every_code():
    calls = (
        node
        for path in (ROOT / "critvals").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Note"
    )
    codes = {call.args[0].value for call in calls if isinstance(call.args[0], ast.Constant)}
    section = (ROOT / "docs/data.md").read_text("utf-8").partition("## Notes")[2].partition("\n## ")[0]
    assert len(codes) > 30
    assert codes - set(re.findall("`([a-z-]+)`", section)) == set()
