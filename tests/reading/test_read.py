"""`critvals.read`, the formats that libraries read for it, and its limits."""

import errno
import gzip
import io
import zipfile

import h5py
import numpy as np
import pandas as pd
import pyreadstat
import pytest
from made_up import DAYS, ISO, MONTHS, QUARTERS, YEARS, X, Y, Z, lines, rows
from test_layouts import LAYOUTS

import critvals
from critvals._data.files.formats import limits
from critvals._storage import table_file

ANNUAL = pd.DataFrame({"year": YEARS, "y": Y})
BY_YEAR = pd.DataFrame({"y": Y}, pd.period_range("1970", periods=48, freq="Y", name="date"))


@pytest.fixture
def read(tmp_path):
    def from_content(content, *columns, **options):
        (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
        return critvals.read(tmp_path / "data", *columns, **options)

    return from_content


def assert_holds_y(frame, dates):
    assert (frame["y"].tolist(), frame.index.tolist()) == (Y.tolist(), list(dates))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_plain_series(read, layout):
    content, _, *flags = LAYOUTS[layout]
    options = {
        flag[2:]: int(value) if flag == "--table" else value
        for flag, value in zip(flags[::2], flags[1::2], strict=True)
    }
    frame = read(content, options.pop("column", None), **options)
    assert frame.dropna().to_numpy().ravel().tolist() == Y.tolist()
    assert critvals.run_test("adf-t", frame).statistic == pytest.approx(
        critvals.run_test("adf-t", Y).statistic
    )


@pytest.mark.parametrize("dates", [BY_YEAR.index, QUARTERS, MONTHS.to_period(), MONTHS, DAYS])
def test_the_index_holds_the_dates_as_they_are_written(read, dates):
    assert_holds_y(read(pd.DataFrame({"y": Y}, dates)[::-1].to_csv()), dates)


def test_tests_repeat_the_notes_and_keep_what_was_settled(read):
    content = lines("Prices", "", "date,y", ISO, "2019-01-01,-99")
    with pytest.raises(ValueError, match=r"line 52, column 'y'.* missing=-99 if it does, or missing='none'"):
        read(content)
    notes = critvals.run_test("adf-t", read(content, missing=-99)["y"]).notes
    assert notes[:2] == ("lines outside the table were skipped: 1", "-99 was read as a missing value")
    assert critvals.run_test("adf-t", read(content, missing="none")["y"]).nobs == 48


def test_one_error_names_every_faulty_column_and_the_others_can_be_read(read):
    content = lines("year,a,y,b", rows("{},{}bn,{},{}k", YEARS, X, Y, Z))
    with pytest.raises(ValueError, match=r"column 'a'.*; line 2, column 'b'"):
        read(content)
    assert_holds_y(read(content, ["y"]), BY_YEAR.index)


def test_several_variables_of_a_panel_stay_apart(read):
    frame = read(lines("who,year,gdp,cpi", rows("A,{},{},{}", YEARS, X, Z), rows("B,{},{},{}", YEARS, Y, X)))
    assert frame["gdp"].to_dict("list") == {"A": X.tolist(), "B": Y.tolist()}
    with pytest.raises(ValueError, match=r"several variables: choose one, as with frame\['gdp'\]"):
        critvals.run_test("ips-tbar", frame)


def test_a_column_keeps_its_holidays_and_its_frequency_in_a_test(read):
    daily = read(
        lines(
            "d,x,y",
            rows("{:%Y-%m-%d},{},{}", pd.bdate_range("2023", periods=49), [*X, 500], [*Y[:9], "", *Y[9:]]),
        )
    )
    monthly = pd.Series(Y, QUARTERS.to_timestamp()).asfreq("MS")
    for series, words in (daily["y"], "dropped as a holiday"), (monthly, "the values are quarterly"):
        result = critvals.run_test("adf-t", series)
        assert (result.statistic, words in result.notes[0]) == (critvals.run_test("adf-t", Y).statistic, True)
        assert critvals.screen("adf-t", series.to_frame())["statistic"][0] == result.statistic


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("decimal", ";"),
        ("frequency", "A"),
        ("marks", True),
        ("missing", {}),
        ("table", -1),
        ("table", "2"),
        ("sheet", 0),
        ("encoding", "x"),
        ("delimiter", "ab"),
    ],
)
def test_bad_options_are_named(read, option, value):
    with pytest.raises(ValueError, match=f"{option}="):
        read(lines("date,y", ISO), **{option: value})


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1252", "Año £ Größe"), ("utf-8", "Δλ €"), ("utf-16-le", "Größe"), ("utf-32", "物価")],
)
def test_names_keep_their_letters(read, encoding, name):
    assert list(read(lines(f"date,{name}", ISO).encode(encoding))) == [name]


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(frame):
    frame.to_excel(buffer := io.BytesIO(), index=False)
    return buffer.getvalue()


def test_a_zip_with_one_table(read):
    table = ANNUAL.to_csv(index=False)
    frame = read(
        zipped(
            {
                "gdp/": "",
                "gdp/API.csv": table,
                "gdp/Metadata_Country.csv": "a",
                "README.txt": "b",
                "__MACOSX/._API.csv": "c",
            }
        )
    )
    assert_holds_y(frame, BY_YEAR.index)
    assert frame.attrs["notes"] == ("of the files in the archive, only 'gdp/API.csv' was read",)
    assert_holds_y(read(zipped({"book.xlsx": workbook(ANNUAL)}), sheet="sheet1"), BY_YEAR.index)
    with pytest.raises(ValueError, match=r"holds a\.csv, b\.csv: unpack it"):
        read(zipped({"a.csv": table, "b.csv": table}))


def test_a_strict_workbook(read):
    archive = zipfile.ZipFile(io.BytesIO(workbook(ANNUAL)))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for usual, strict in (
        ("spreadsheetml/2006/main", "spreadsheetml/main"),
        ("officeDocument/2006/relationships", "officeDocument/relationships"),
    ):
        parts = {
            name: text.replace(f"schemas.openxmlformats.org/{usual}", f"purl.oclc.org/ooxml/{strict}")
            for name, text in parts.items()
        }
    assert "purl.oclc.org" in parts["xl/workbook.xml"]
    assert_holds_y(read(zipped(parts)), BY_YEAR.index)


def ods(*rows):
    sheet = f'<table:table table:name="Data">{"".join(rows)}</table:table>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{sheet}</office:spreadsheet>",
        }
    )


def ods_row(*cells, repeats=1):
    # LibreOffice fills each row with empty cells.
    rest = '<table:table-cell table:number-columns-repeated="1000"/>'
    return f'<table:table-row table:number-rows-repeated="{repeats}">{"".join(cells)}{rest}</table:table-row>'


def ods_cell(kind, value, repeats=1):
    field = "value" if kind == "float" else f"{kind}-value"
    content = f'office:value-type="{kind}" office:{field}="{value}"'
    return f'<table:table-cell table:number-columns-repeated="{repeats}" {content}/>'


def test_an_ods_sheet(read):
    header = ods_row(ods_cell("string", "date"), ods_cell("string", "y"))
    data = (
        ods_row(ods_cell("date", day.date()), ods_cell("float", y)) for day, y in zip(MONTHS, Y, strict=True)
    )
    assert_holds_y(read(ods(header, *data, ods_row(repeats=1_000_000))), MONTHS)


@pytest.mark.parametrize(("written", "down", "across"), [(60, 1, 1), (1, 60, 1), (1, 1, 60), (3, 4, 5)])
def test_the_cells_of_ods_are_counted_before_they_are_read(read, monkeypatch, written, down, across):
    book = ods(ods_row(ods_cell("float", 1.5, across), repeats=down) * written)
    monkeypatch.delattr("critvals._data.files.formats.workbook.CalamineWorkbook")
    for most, cause in (59, "over 59 cells"), (60, "CalamineWorkbook"):
        monkeypatch.setattr(limits, "MOST_CELLS", most)
        with pytest.raises(ValueError, match=cause):
            read(book)


HOURS = pd.date_range("2020-03-01", periods=48, freq="h")
SINCE_1960 = pd.Timestamp("1960")
STATA_DATES = {
    "%-tm": (MONTHS.to_period().asi8 + 120, MONTHS.to_period()),
    "%tqCCYY!qq": (QUARTERS.asi8 + 40, QUARTERS),
    "%ty": (YEARS, BY_YEAR.index),
    "%-tdDD/NN/CCYY": ((DAYS - SINCE_1960).days, DAYS),
    "%d": ((DAYS - SINCE_1960).days, DAYS),
    "%tw": (59 * 52 + np.arange(48), pd.date_range("2019-01-01", periods=48, freq="7D")),
    "%th": (60 + np.arange(48), pd.date_range("1990", periods=48, freq="6MS")),
    "%tc": ((HOURS - SINCE_1960).total_seconds() * 1000, HOURS),
    # By 2020 there had been 27 leap seconds.
    "%tC": (((HOURS - SINCE_1960).total_seconds() + 27) * 1000, HOURS),
}


@pytest.mark.parametrize("form", STATA_DATES)
def test_the_dates_of_stata(tmp_path, form):
    counts, dates = STATA_DATES[form]
    frame = pd.DataFrame({"when": np.array(counts, float), "y": Y})[::-1]
    pyreadstat.write_dta(frame, tmp_path / "data", variable_format={"when": form})
    assert_holds_y(critvals.read(tmp_path / "data"), dates)


@pytest.mark.parametrize(
    ("write", "form", "counts"),
    [
        (pyreadstat.write_xport, "DATE9.", (MONTHS - SINCE_1960).days),
        (pyreadstat.write_xport, "MONYY7.", (MONTHS - SINCE_1960).days),
        (pyreadstat.write_sav, "EDATE10", (MONTHS.as_unit("s") - pd.Timestamp("1582-10-14")).total_seconds()),
        (pyreadstat.write_sav, "MOYR8", (MONTHS.as_unit("s") - pd.Timestamp("1582-10-14")).total_seconds()),
    ],
)
def test_the_dates_of_sas_and_spss(tmp_path, write, form, counts):
    write(
        pd.DataFrame({"when": np.array(counts, float), "y": Y})[::-1],
        tmp_path / "data",
        variable_format={"when": form},
    )
    assert_holds_y(critvals.read(tmp_path / "data"), MONTHS)


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_labelled_zeros_and_ones_are_units_or_a_dummy(tmp_path, write):
    frame = pd.DataFrame(
        {"who": [0] * 48 + [1] * 48, "year": [*YEARS] * 2, "v": [*X, *Y], "up": [0, 1, 1] * 32}
    )
    write(
        frame, tmp_path / "data", variable_value_labels={"who": {0: "x", 1: "y"}, "up": {0: "No", 1: "Yes"}}
    )
    found = critvals.read(tmp_path / "data")
    assert_holds_y(found["v"], BY_YEAR.index)
    assert found["up"]["y"].tolist() == [0, 1, 1] * 16


def test_types_and_digits_are_kept(read):
    frame = pd.DataFrame({"single": np.float32(X), "y": Y / 7, "up": Y > X}, QUARTERS.rename("date"))
    pd.testing.assert_frame_equal(read(frame.to_parquet()), frame.astype({"up": float}), check_exact=True)


@pytest.mark.parametrize(
    ("made", "how", "dates"),
    [
        ("ts(cbind(y, x=-y), start=2005, frequency=4)", "gzip", QUARTERS),
        ("data.frame(y=ts(y, start=1970))", "xz", BY_YEAR.index),
        ("data.frame(when=seq(as.Date('2015-01-01'), by='month', length=48), y)[48:1,]", "bzip2", MONTHS),
        ("data.frame(when=as.POSIXct('2020-03-01', tz='UTC') + 3600 * 0:47, y)", "gzip", HOURS),
    ],
)
def test_what_r_saves(tool, tmp_path, made, how, dates):
    tool(
        "Rscript",
        "-e",
        f"y <- c({','.join(map(str, Y))}); saveRDS({made}, 'data', compress='{how}')",
        cwd=tmp_path,
    )
    assert_holds_y(critvals.read(tmp_path / "data"), dates)


def gretl(about, names, observations, after=""):
    variables = "".join(f'<variable name="{name}"/>' for name in names)
    return gzip.compress(
        f'<?xml version="1.0"?>\n<!DOCTYPE gretldata SYSTEM "gretldata.dtd">\n'
        f"<gretldata {about}><variables>{variables}</variables>"
        f"<observations>{''.join(observations)}</observations>{after}</gretldata>".encode()
    )


@pytest.mark.parametrize(
    ("frequency", "start", "dates"),
    [
        (1, "1970", BY_YEAR.index),
        (4, "2005:1", QUARTERS),
        (12, "2015:01", MONTHS.to_period()),
        (5, "2023/01/02", DAYS),
    ],
)
def test_gretl_time_series(read, frequency, start, dates):
    about = f'type="time-series" frequency="{frequency}" startobs="{start}"'
    assert_holds_y(read(gretl(about, "xy", rows("<obs>{} {} </obs>", ["NA", *X[1:]]))), dates)


def test_a_gretl_panel(read):
    observations = rows("<obs>1 {} {}</obs>", YEARS, X) + rows("<obs>2 {} {}</obs>", YEARS)
    names = '<string-tables><valstrings owner="firm">"x" "y"</valstrings></string-tables>'
    about = 'type="stacked-time-series" frequency="48" startobs="1:01"'
    assert_holds_y(read(gretl(about, ["firm", "year", "v"], observations, names)), BY_YEAR.index)


def test_the_limits_come_before_the_work(read, monkeypatch):
    book, archive = workbook(ANNUAL), zipped({"a.csv": "1\n" * 10_000})
    monkeypatch.setattr(limits, "MOST_CELLS", 50)
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    monkeypatch.delattr("critvals._data.files.formats.workbook.CalamineWorkbook")
    with pytest.raises(ValueError, match="over 50 cells"):
        read(book)
    monkeypatch.setattr(zipfile.ZipExtFile, "read", None)
    with pytest.raises(ValueError, match="is over the limit"):
        read(archive)


def test_a_full_disk_is_one_line(command, monkeypatch):
    def fail(text):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("sys.stdout.write", fail)
    assert command("list") == (2, "", "critvals: error: No space left on device\n")


def test_an_own_table_is_refused_by_the_shapes_that_it_declares(command, tmp_path):
    with h5py.File(buffer := io.BytesIO(), "w", userblock_size=512) as file:
        file.create_dataset("description", (10**12,), "u1", chunks=(1000,))
    body = buffer.getvalue()[512:]
    (tmp_path / "huge.h5").write_bytes(table_file._header(body, 1) + body)
    status, _, error = command("pvalue", "--table", tmp_path / "huge.h5", 1)
    assert (status, "its arrays are over the limit" in error) == (2, True)
