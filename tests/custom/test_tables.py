"""From a user's function to a table, and back from the file."""

import json
import math
import pickle
import re
import signal
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from formulas import LEVELS, assert_follows, dickey_fuller, kpss, student
from scipy import stats

import critvals
from critvals._storage.table_file import Table, write_table
from critvals._storage.tables import SHIPPED
from critvals.simulate.custom import tables

QUICK = {"nobs": (10, 60), "reps": 10_000}
STUDENT = critvals.define("student", student, tail="both", null="noise")


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "student.h5"
    STUDENT.tabulate(path, **QUICK)
    return path


@pytest.mark.parametrize("which", ["adf-t", "kpss"])
def test_tables_of_dickey_fuller_and_kpss_agree_with_the_catalog(which, tmp_path):
    known, reps = {"adf-t": (dickey_fuller, "left", "walk"), "kpss": (kpss, "right", "noise")}[which], 100_000
    mine = critvals.define("mine", known[0], tail=known[1], null=known[2])
    report = mine.tabulate(tmp_path / "mine.h5", nobs=(20, 200), reps=reps)
    table = critvals.load_table(tmp_path / "mine.h5")
    assert (report.fits, report.has_limit, table.report) == (True, True, report)
    assert not {row["nobs"] for row in report.checks} & set(report.sizes)
    assert list(tmp_path.iterdir()) == [tmp_path / "mine.h5"]
    for nobs in 20, 37, 63, 200:
        law, truth = (
            table.distribution(nobs=nobs),
            critvals.distribution(which, nobs=nobs - (which == "adf-t")),
        )
        assert (law.method, law.name, law.tail) == ("table", "mine", truth.tail)
        assert np.all(np.abs(law.ppf(LEVELS) - truth.ppf(LEVELS)) < 4 * law.stderr(LEVELS, "left"))
        assert_follows(law, truth.cdf, reps)
    for row in report.checks:
        truth = critvals.distribution(which, nobs=row["nobs"] - (which == "adf-t"))
        rate = truth.pvalue(table.distribution(nobs=row["nobs"]).critical_value(0.05))
        assert row["5%"] == pytest.approx(rate, abs=4 * (0.05 * 0.95 / reps) ** 0.5)


def test_a_table_reaches_the_limit_if_asked(tmp_path):
    report = STUDENT.tabulate(tmp_path / "t.h5", nobs=(6, None), reps=20_000)
    table = critvals.load_table(tmp_path / "t.h5")
    assert (report.fits, report.coverage) == (True, "nobs from 6 to the limit")
    assert report.checks[-1]["nobs"] > report.sizes[-1]
    assert_follows(table.distribution(), stats.norm.cdf, 20_000)
    assert_follows(table.distribution(nobs=7), stats.t(6).cdf, 20_000)


@pytest.mark.parametrize("nobs", [1, 31, (30, 33), (30, 49), (30, 50), (2, 25), (30, 400), (500, None)])
def test_sizes_span_the_range_and_checks_lie_between(nobs):
    least, most = critvals._custom.tabulate.range_of(nobs)
    fitted, checked = tables.sizes_for(least, most)
    assert fitted[0] == least
    assert fitted[-1] == most or most == math.inf
    assert all(least <= size <= most for size in checked)
    assert checked
    assert len(fitted) == most - least + 1 or not set(fitted) & set(checked)


@pytest.mark.parametrize("nobs", [31, (30, 33)])
def test_a_narrow_range_cannot_tell_a_limit(nobs, tmp_path):
    report = STUDENT.tabulate(tmp_path / "t.h5", nobs=nobs, reps=50_000)
    assert (report.fits, report.has_limit) == (True, None)
    assert "too close together to tell" in repr(report)
    assert_follows(critvals.load_table(tmp_path / "t.h5").distribution(nobs=31), stats.t(30).cdf, 50_000)


@pytest.mark.parametrize(
    ("function", "cdf", "drift"),
    [
        (lambda y: y.sum(axis=1), stats.norm(0, 47**0.5).cdf, "spread goes as nobs to the power 0.5"),
        (
            lambda y: y.mean(axis=1) ** 2,
            stats.chi2(1, scale=1 / 47).cdf,
            "spread goes as nobs to the power -1",
        ),
        (lambda y: y[:, 0] + np.log(y.shape[1]), stats.norm(np.log(47)).cdf, "median is 2.3"),
        (lambda y: y.max(axis=1), lambda x: stats.norm.cdf(x) ** 47, "its "),
    ],
)
def test_a_statistic_without_a_limit_is_told_so_and_tabulated_in_its_range(function, cdf, drift, tmp_path):
    mine = critvals.define("mine", function, tail="right", null="noise")
    report = mine.tabulate(tmp_path / "t.h5", nobs=(10, 120), reps=50_000)
    assert (report.fits, report.has_limit) == (True, False)
    assert "the statistic has no limit" in repr(report)
    assert drift in report.drift
    table = critvals.load_table(tmp_path / "t.h5")
    assert_follows(table.distribution(nobs=47), cdf, 50_000)
    with pytest.raises(ValueError, match="has no limit: give nobs"):
        table.distribution()


def test_one_case_without_a_limit_ends_the_table(tmp_path):
    mine = critvals.define("mine", lambda y, a: y[:, 0] * y.shape[1] ** a, tail="right", null="noise")
    report = mine.tabulate(tmp_path / "t.h5", nobs=(10, None), a=[0, 0.5], reps=10_000)
    assert report.coverage == "nobs from 10 to 2000; a 0, 0.5"
    assert report.drift.startswith("with a=0.5")
    with pytest.raises(ValueError, match="has no limit"):
        critvals.load_table(tmp_path / "t.h5").distribution(a=0)


def test_the_surface_follows_a_trim_that_is_rounded_down(tmp_path):
    def trimmed(y):
        return y[:, int(0.15 * y.shape[1]) :].sum(axis=1) / y.shape[1] ** 0.5

    mine = critvals.define("mine", trimmed, tail="right", null="noise")
    assert mine.tabulate(tmp_path / "t.h5", nobs=(12, 80), reps=300_000).fits
    for nobs in 13, 14, 19, 20, 26, 27:
        known = stats.norm(0, (1 - int(0.15 * nobs) / nobs) ** 0.5)
        assert_follows(critvals.load_table(tmp_path / "t.h5").distribution(nobs=nobs), known.cdf, 300_000)


@pytest.mark.parametrize("jump", [lambda n: n % 2, lambda n: n > 33, lambda n: n % 7 == 3])
def test_a_surface_that_does_not_fit_says_so_wherever_it_goes(jump, tmp_path, capsys, command):
    mine, path = (
        critvals.define("mine", lambda y: y[:, 0] + 0.4 * jump(y.shape[1]), tail="left"),
        tmp_path / "t.h5",
    )
    report = mine.tabulate(path, nobs=(10, 200), reps=50_000)
    assert not report.fits
    assert re.search(r"the surface does not fit: for mine with nobs=\d+, .* Do not use", repr(report))
    assert "does not fit" in capsys.readouterr().err
    with pytest.warns(UserWarning, match="does not fit"):
        critvals.load_table(path)
    assert "does not fit" in command("pvalue", 1, "--table", path, "--nobs", 40)[2]
    for refused in ["verify"], ["export", "--format", "r", "--out", tmp_path / "r"]:
        status, _, error = command(*refused, "--table", path)
        assert (status, "does not fit" in error) == (2, True)


def test_further_parameters_and_their_defaults(tmp_path):
    def shifted(y, lags, shift=1.0, flip=True, word="a"):
        return y[:, 0] + lags + shift + 10 * (flip is True)

    mine, spans = (
        critvals.define("mine", shifted, tail="left"),
        {"lags": range(2), "shift": np.array([0.5, 1])},
    )
    report = mine.tabulate(tmp_path / "t.h5", flip=[True, 1], word="b", **spans, nobs=(5, 8), reps=10_000)
    assert report.to_frame().shape == (8 * 4, 9)
    assert len(report._page().rows) == 8
    pickled = pickle.dumps(critvals.load_table(tmp_path / "t.h5"))
    (tmp_path / "t.h5").unlink()
    assert b"critvals._" not in pickled + pickle.dumps((report, STUDENT))
    table = pickle.loads(pickled)
    law = table.distribution(nobs=6, lags=np.int64(1))
    assert dict(law.params) == {"nobs": 6, "lags": 1, "shift": 1.0, "flip": True, "word": "b"}
    assert_follows(law, stats.norm(12).cdf, 10_000)
    assert_follows(table.distribution(nobs=6, lags=0, shift=0.5, flip=1), stats.norm(0.5).cdf, 10_000)
    for params, message in [
        ({}, "needs lags"),
        ({"lags": 2}, "a value that the table has: 0, 1"),
        ({"lags": 0, "shift": 0.75}, "0.5, 1.0"),
        ({"lags": 0, "word": "B"}, "word='B' is not allowed"),
        ({"lags": 0, "trend": "c"}, "has no parameter 'trend'"),
    ]:
        with pytest.raises(ValueError, match=message):
            table.distribution(nobs=6, **params)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"nobs": 9}, "covers nobs from 10 to 60, and not nobs=9"),
        ({"nobs": 61}, "and not nobs=61"),
        ({}, r"tabulate with nobs=\(10, None\)"),
        ({"nobs": 20, "method": "simulate"}, "a table has none"),
    ],
)
def test_a_table_answers_for_its_own_range_alone(stored, options, message):
    with pytest.raises(ValueError, match=message):
        critvals.load_table(stored).distribution(**options)


def test_a_tables_law_is_an_ordinary_one(stored):
    law = critvals.load_table(stored).distribution(nobs=20)
    assert pickle.loads(pickle.dumps(law)).pvalue(2.0) == law.pvalue(2.0)
    assert law.tail_probability([2.0, 30.0]).method.tolist() == ["table", "extrapolated"]
    sizes = law.plot(kind="critical-values").lines[0].get_xdata()
    assert (sizes[0], sizes[-1]) == (10, 60)


def test_a_lookup_needs_neither_numba_nor_scipy_stats_nor_pickles(stored, python):
    code = f"""
import sys, pickle
sys.modules.update(dict.fromkeys(["numba", "scipy.stats", "cloudpickle", "joblib"]))
import critvals
pickle.loads = pickle.load = None
print(critvals.load_table({str(stored)!r}).distribution(nobs=33).pvalue(2.0))
"""
    assert float(python(code)) == critvals.load_table(stored).distribution(nobs=33).pvalue(2.0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(
            ({"nobs": nobs}, "the shortest and the longest")
            for nobs in [(60, 10), (1, 2, 3), None, "30", (), (0, 9)]
        ),
        ({"reps": 5000}, "10,000"),
        ({"workers": 0}, "workers=0"),
        ({"kind": [1]}, "critvals has an option of that name"),
        ({"τ": [1]}, "ASCII"),
        ({"a": []}, "one value or more"),
        ({"a": [1, 1.0]}, "each once"),
        ({"a": ["x", "X"]}, "each once"),
        ({"a": "x,y=1"}, "short ASCII words"),
        ({"a": np.eye(2)}, "functools.partial"),
        ({"a": math.nan}, "use numbers"),
        ({"lags": "aic"}, "take integers"),
        ({"a": range(40), "b": range(40)}, "1,600 cases"),
    ],
)
def test_bad_requests(options, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        STUDENT.tabulate(tmp_path / "t.h5", **QUICK | options)


def test_a_file_is_replaced_only_if_asked(stored, tmp_path):
    (path := tmp_path / "t.h5").write_text("my thesis")
    never = critvals.define("never", lambda y: 1 / 0, tail="left")
    for place, message in (
        (path, "exists: use overwrite=True"),
        (tmp_path, "is a folder"),
        (path / "t.h5", "not a folder"),
    ):
        with pytest.raises(ValueError, match=message):
            never.tabulate(place)
    with pytest.raises(ZeroDivisionError):
        never.tabulate(path, overwrite=True)
    assert path.read_text() == "my thesis"
    STUDENT.tabulate(path, overwrite=True, **QUICK)
    assert path.read_bytes() == stored.read_bytes()


def test_a_killed_build_resumes_and_an_edited_function_starts_again(stored, tmp_path):
    path, checkpoints = tmp_path / "t.h5", tmp_path / "t.h5.checkpoints"
    code = f"""
import sys, time, critvals
sys.path.insert(0, {str(Path(__file__).parent)!r})
from formulas import LEVELS, assert_follows, student
def stalls(y):
    time.sleep(600 * (y.shape == (500, 60)))
    return student(y)
critvals.define("student", stalls, tail="both", null="noise").tabulate({str(path)!r}, workers=1, **{QUICK})
"""
    with subprocess.Popen([sys.executable, "-c", code]) as build:
        while build.poll() is None and len(list(checkpoints.glob("*.npz"))) < 19 * 20:
            time.sleep(0.05)
        build.kill()
    assert (build.returncode, path.exists()) == (1 if sys.platform == "win32" else -signal.SIGKILL, False)
    kept = {chunk: chunk.read_bytes() for chunk in checkpoints.iterdir()}
    next(iter(kept)).write_bytes(b"torn")

    def chunks_drawn(scale):
        sizes = []
        mine = critvals.define(
            "student", lambda y: sizes.append(len(y)) or scale * student(y), tail="both", null="noise"
        )
        mine.tabulate(path, workers=1, overwrite=True, **QUICK)
        return sizes.count(500)

    assert chunks_drawn(1) == 9 * 20 + 1
    assert path.read_bytes() == stored.read_bytes()
    checkpoints.mkdir()
    for chunk, content in (kept | {checkpoints / "notes.txt": b"mine"}).items():
        chunk.write_bytes(content)
    assert chunks_drawn(2) == 28 * 20
    assert [one.name for one in checkpoints.iterdir()] == ["notes.txt"]


def forged(stored, path, description=lambda found: {}, **surface):
    table = Table(stored)
    found, (old,) = json.loads(table.description()), table.surfaces("custom", "0")
    text = json.dumps(found | description(found))
    write_table(path, [replace(old, **surface)], 0, {"custom": ""}, description=text)
    return path


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"description": lambda found: {"format": 2}}, "upgrade critvals"),
        ({"description": lambda found: {"tail": 'LEFT}; system("x"); //'}}, "not a valid table"),
        ({"description": lambda found: {"tail": None}}, "not a valid table"),
        ({"description": lambda found: {"name": "a\nb"}}, "not a valid table"),
        ({"description": lambda found: {"parameters": {"a": ["__import__('os')"]}}}, "not a valid table"),
        ({"description": lambda found: {"parameters": {"a": [1, 2]}}}, "not a valid table"),
        ({"description": lambda found: {"report": {}}}, "not a valid table"),
        ({"description": lambda found: {"report": found["report"] | {"checks": []}}}, "not a valid table"),
        ({"scale": "exit(1)"}, "a surface is malformed"),
        ({"coefficients": np.ones((1, 3))}, "a surface is malformed"),
    ],
)
def test_a_file_from_a_stranger_is_checked(stored, tmp_path, change, message):
    with pytest.raises(critvals.TableError, match=message):
        critvals.load_table(forged(stored, tmp_path / "t.h5", **change))


def test_a_table_of_the_first_format_opens():
    table = critvals.load_table(Path(__file__).parents[1] / "storage" / "data" / "custom-1" / "student.h5")
    assert repr(table) == "<CustomTable student: nobs from 10 to 60; power 1, 2>"
    assert "the surface fits" in repr(table.report)
    assert_follows(table.distribution(nobs=23), stats.t(22).cdf, 10_000)
    assert_follows(table.distribution(nobs=23, power=2), stats.f(1, 22).cdf, 10_000)


def test_files_that_are_no_such_table(stored, tmp_path):
    (tmp_path / "cut.h5").write_bytes(stored.read_bytes()[:-9])
    for path, message in [
        (tmp_path / "cut.h5", "fails its checksum.*make it again with `tabulate`"),
        (tmp_path / "none.h5", "cannot read"),
        (SHIPPED / "kpss.h5", "was not made by `tabulate`"),
    ]:
        with pytest.raises(critvals.TableError, match=message):
            critvals.load_table(path)


def test_a_table_keeps_its_law_when_the_catalog_gains_its_name(stored, tmp_path, command):
    path = forged(stored, tmp_path / "t.h5", lambda found: {"name": "kpss"})
    expected = critvals.load_table(stored).distribution(nobs=20).pvalue(2.0)
    assert critvals.load_table(path).distribution(nobs=20).pvalue(2.0) == expected
    assert float(command("pvalue", "kpss", 2, "--nobs", 20, "--table", path)[1]) == pytest.approx(
        expected, 1e-5
    )
    command("export", "--table", path, "--format", "latex", "--out", tmp_path)
    assert "outside each pair" in (tmp_path / "kpss.tex").read_text()
