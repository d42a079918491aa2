"""`critvals test` on files that are not text, on large ones, and without the extras."""

import gzip
import io

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_up import DAYS, ISO, MONTHS, QUARTERS, YEARS, X, Y, lines, rows

import critvals
from critvals._data.files.cells import read_cell, read_cells, tidy
from critvals._data.files.formats import limits


def saved(frame, method, **options):
    getattr(frame, method)(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def parquet(frame, **options):
    return saved(frame, "to_parquet", **options)


def stata(frame, **options):
    return saved(frame, "to_stata", write_index=False, **options)


ANNUAL = pd.DataFrame({"year": YEARS, "y": Y})
PANEL = pd.DataFrame({"who": ["x"] * 48 + ["y"] * 48, "year": [*YEARS] * 2, "v": [*X, *Y]})
WIDE = pd.DataFrame([X, Y], pd.Index(["x", "y"], name="name"), MONTHS)
FILES = {
    "Parquet, newest first": (lambda: parquet(pd.DataFrame({"y": Y}, DAYS)[::-1]), "daily"),
    "Parquet with periods": (lambda: parquet(pd.DataFrame({"y": Y}, QUARTERS)[::-1]), "quarterly"),
    "Parquet with a time zone": (
        lambda: parquet(pd.DataFrame({"y": Y}, MONTHS.tz_localize("Europe/Paris"))),
        "monthly",
    ),
    "Parquet with hours": (
        lambda: parquet(
            pd.DataFrame({"y": Y}, pd.date_range("2020-10-24", periods=48, freq="h", tz="Europe/Paris"))
        ),
        "intraday",
    ),
    "Parquet with years as a range": (lambda: parquet(pd.DataFrame({"y": Y}, YEARS)[::-1]), "annual"),
    "Parquet with lists and truth values": (
        lambda: parquet(ANNUAL.assign(list=[[1]] * 48, up=Y > X)),
        "annual",
    ),
    "Parquet panel": (
        lambda: parquet(PANEL.astype({"who": "category"}).set_index(["who", "year"])),
        "annual",
    ),
    "Parquet with time across": (
        lambda: parquet(WIDE.rename(columns="{:%Y-%m}".format).reset_index()),
        "monthly",
    ),
    "Stata 10": (lambda: stata(ANNUAL, version=114), "annual"),
    "Stata 14": (lambda: stata(ANNUAL[::-1], version=118), "annual"),
    "Stata quarters": (
        lambda: stata(pd.DataFrame({"q": QUARTERS.to_timestamp(), "y": Y})[::-1], convert_dates={"q": "tq"}),
        "quarterly",
    ),
    "Stata panel with value labels": (lambda: stata(PANEL.astype({"who": "category"})), "annual"),
    "workbook with time across": (lambda: saved(WIDE, "to_excel"), "monthly"),
    "workbook panel": (lambda: saved(PANEL.set_index(["who", "year"]), "to_excel"), "annual"),
    "gzip": (lambda: gzip.compress(lines("date,y", ISO).encode()), "monthly"),
}


@pytest.mark.parametrize("form", FILES)
def test_every_format_gives_the_result_of_the_plain_series(report, form):
    content, frequency = FILES[form]
    found = report(content(), "--column", "y")
    assert found["statistic"] == pytest.approx(critvals.run_test("adf-t", Y).statistic, rel=1e-12)
    assert (found["frequency"], found["values"]) == (frequency, 48)


@pytest.mark.parametrize("save", [parquet, stata])
def test_single_precision_and_missing_values(report, run, save):
    frame = ANNUAL.astype({"y": "float32"})
    assert report(save(frame))["statistic"] == critvals.run_test("adf-t", frame["y"]).statistic
    frame.loc[5, "y"] = np.nan
    assert "row 6, column 'y': a value is missing inside" in run(save(frame))[2]
    assert "row 6" in run(save(frame[["y"]]))[2]


@pytest.mark.parametrize(("save", "name"), [(parquet, "a Parquet file"), (stata, "a Stata file")])
def test_the_limits_cover_typed_files(run, monkeypatch, save, name):
    content = save(ANNUAL.assign(note="long " * 40))
    assert f"as {name}" in run(content[: len(content) // 2])[2]
    assert f"is {name}, and has no sheets" in run(content, "--sheet", "a")[2]
    for limit, value, message in [
        ("MOST_UNPACKED_BYTES", 9000, "unpacks to over the limit"),
        ("MOST_CELLS", 100, "over 100 cells"),
        ("MOST_BYTES", 100, "over the limit"),
    ]:
        monkeypatch.setattr(limits, limit, value)
        assert message in run(content)[2]


def test_the_limits_cover_gzip_and_padding(run, monkeypatch):
    monkeypatch.setattr(limits, "MOST_TEXT_CELLS", 1000)
    assert "over 1,000 cells" in run(lines("a," * 200 + "b", ISO))[2]
    monkeypatch.setattr(limits, "MOST_BYTES", 1000)
    assert "over the limit" in run(gzip.compress(b"1\n" * 1000))[2]


@pytest.mark.parametrize(
    ("content", "suffix", "name"),
    [
        (
            b'<?xml version="1.0"?>\n<!DOCTYPE gretldata SYSTEM "gretldata.dtd">\n<gretldata n="1">',
            ".csv",
            "gretl",
        ),
        (gzip.compress(b'<?xml version="1.0"?>\n<gretldata n="1">', mtime=0), ".dat", "gretl"),
        (b"PK\x03\x04", ".gdtb", "gretl"),
        (b"New MicroTSP Workfile\0\0", ".dat", "EViews"),
        (b"EViews File V01\0", ".dat", "EViews"),
        (gzip.compress(b'{"_pages": []}', mtime=0), ".wf2", "EViews"),
        (b"$FL2@(#) IBM SPSS", ".dat", "SPSS"),
        (b"\x01\x02", ".POR", "SPSS"),
        (gzip.compress(b"RDX3\nX\n", mtime=0), ".dat", "R data"),
        (b"<!DOCTYPE html><table>", ".xls", "web page"),
    ],
)
def test_other_formats_and_damaged_files_are_named_with_a_way_out(run, content, suffix, name):
    status, _, error = run(content, suffix=suffix)
    assert status == 2
    assert name in error
    assert "csv" in error.split(": ", 3)[3].lower()


def test_text_and_workbooks_need_no_extra(python, tmp_path):
    minutes = pd.date_range("2020", periods=12_000, freq="min")
    (tmp_path / "large").write_text(lines("date,y", rows("{},{}", minutes, np.tile(Y, 250))))
    (tmp_path / "french").write_text(
        lines("mois,y", rows("{} {},{}", ["janv.", "févr.", "août"] * 16, YEARS, Y))
    )
    (tmp_path / "typed").write_bytes(stata(ANNUAL))
    (tmp_path / "book").write_bytes(saved(ANNUAL, "to_excel"))
    output = python(f"""
import sys
sys.modules.update(dict.fromkeys(["babel", "openpyxl", "pyreadstat", "rdata"]))
sys.stderr = sys.stdout
from critvals._cli import main
for name in "large", "french", "typed", "book":
    try:
        main(["test", "adf-t", {str(tmp_path)!r} + "/" + name])
    except SystemExit:
        pass
""")
    assert "intraday, 12000 values" in output
    assert "order was not checked: the first row was taken as the earliest; month names in other" in output
    assert "SAS files needs pyreadstat: install critvals with its 'data' extra" in output
    assert "1970 to 2017, annual, 48 values" in output


NUMBERS = st.from_regex(
    r" ?[-+]?\d{0,4}([., ']\d{1,3}){0,2}(e[-+]?\d)?( p|%| )?", fullmatch=True, alphabet="0123456789+-., 'ep%"
)
ODD = st.sampled_from(
    ["", " ", "\xa0", ".", ":", "NA", "inf", "nan", "0x10", "1_0", "(5)", "−1", "$3", "x y"]
)


@given(st.lists(NUMBERS | ODD, min_size=1, max_size=6), st.sampled_from(".,"))
def test_cells_in_bulk_are_read_as_each_alone(cells, point):
    values, kinds = read_cells(pa.array(cells), point, ())
    own_values, own_kinds = zip(*(read_cell(tidy(cell), point) for cell in cells), strict=True)
    np.testing.assert_array_equal(values, own_values)
    assert kinds.tolist() == list(own_kinds)
