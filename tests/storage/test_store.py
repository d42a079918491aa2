import re
import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

import critvals
from critvals._storage import files
from critvals._storage.table_file import Table, write_table
from critvals._storage.tables import SHIPPED


@pytest.fixture
def table(tmp_path, monkeypatch, forget):
    monkeypatch.setenv("CRITVALS_TABLES", str(tmp_path))
    return Path(shutil.copy(SHIPPED / "dickey-fuller.h5", tmp_path))


def _flip(content, place):
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content + b"\0",
        lambda content: _flip(content, 3),
        lambda content: _flip(content, 600),
        lambda content: _flip(content, len(content) - 1),
    ],
)
def test_a_damaged_table_names_the_file_and_the_cure(table, damage):
    table.write_bytes(damage(table.read_bytes()))
    with pytest.raises(
        critvals.TableError, match=f"{re.escape(str(table))}.*truncated or altered.*make tables"
    ):
        critvals.pvalue("adf-t", -3.0)


def test_a_table_edited_through_hdf5_is_refused(table):
    with h5py.File(table, "r+") as file:
        file["adf-t/trend=c/0/coefficients"][0, 0] += 1e-3
    with pytest.raises(critvals.TableError, match="altered"):
        critvals.pvalue("adf-t", -3.0)


def test_a_newer_format_asks_for_an_upgrade(table):
    table.write_bytes(table.read_bytes().replace(b"format 1\n", b"format 5\n", 1))
    with pytest.raises(critvals.TableError, match=f"{re.escape(str(table))} has format 5.*upgrade critvals"):
        critvals.pvalue("adf-t", -3.0)


def test_a_folder_without_tables_is_an_error_but_one_family_may_be_missing(table, forget):
    assert critvals.distribution("engle-granger-t", dim=2).method == "table"
    table.unlink()
    forget()
    with pytest.raises(critvals.TableError, match="CRITVALS_TABLES"):
        critvals.pvalue("adf-t", -3.0)


def test_the_documented_first_format_is_enough_to_read_a_critical_value():
    nobs, lags = 80, 3
    with h5py.File(SHIPPED / "dickey-fuller.h5") as file:
        surface = file["adf-t/trend=ct/1"]
        about = surface.attrs
        assert about["lags_min"] <= lags <= about["lags_max"]
        assert about["ratio_from"] <= lags / nobs < about["ratio_below"]
        m = nobs + about["offset"] + about["lag_weight"] * lags
        terms = [
            (about["unit"] / m) ** a * (about["lag_unit"] * lags / m) ** b * (-1) ** (lags * c)
            for a, b, c in surface["powers"][()].tolist()
        ]
        place = file["adf-t/levels"][()].tolist().index(0.05)
        value = np.dot(terms, surface["coefficients"][:, place])
        place = file["adf-t/error_levels"][()].tolist().index(0.05)
        error = np.linalg.norm(np.dot(terms, surface["deviations"][:, place]))
    law = critvals.distribution("adf-t", trend="ct", nobs=nobs, lags=lags)
    assert (law.critical_value(0.05), law.stderr(0.05)) == pytest.approx((value, error), rel=1e-9)


def test_a_failed_write_leaves_the_old_table(table, monkeypatch):
    def fail(descriptor):
        raise OSError("disk full")

    monkeypatch.setattr(files.os, "fsync", fail)
    with pytest.raises(OSError, match="disk full"):
        files.write_atomically(table, b"half a table")
    assert Table(table).coverage("adf-t")
    assert list(table.parent.iterdir()) == [table]


@pytest.mark.parametrize(
    "family", ["spurious", "kpss", "cusum", "saikkonen-lutkepohl-break", "lee-strazicich"]
)
def test_a_table_of_any_format_is_written_in_the_newest_without_loss(family, tmp_path):
    old = Table(SHIPPED / f"{family}.h5")
    with h5py.File(old.path) as file:
        coverage = {name: old.coverage(name) for name in file}

    def surfaces(table):
        return [one for name in coverage for case in table.cases(name) for one in table.surfaces(name, case)]

    write_table(tmp_path / "new.h5", surfaces(old), 0, coverage)
    new = Table(tmp_path / "new.h5")
    assert new.header["format"] == "4"
    for before, after in zip(surfaces(old), surfaces(new), strict=True):
        assert (before.case, before.region, before.scale) == (after.case, after.region, after.scale)
        point = max(before.region.nobs_min, 10), before.region.lags_max
        assert all(map(np.array_equal, before.quantiles(*point)[0], after.quantiles(*point)[0]))


def test_a_long_case_and_every_digit_are_kept(tmp_path):
    first = Table(SHIPPED / "dickey-fuller.h5").surfaces("adf-t", "trend=c")[0]
    surface = replace(first, case="breaks=" + "0.123," * 40, deviations=first.deviations / 3)
    write_table(tmp_path / "t.h5", [surface], 0, {"adf-t": ""})
    (stored,) = Table(tmp_path / "t.h5").surfaces("adf-t", surface.case)
    assert np.array_equal(stored.deviations, surface.deviations)


def test_another_hdf5_client_reads_a_critical_value(tool):
    def read(kind, path):
        text = tool("h5dump", "-y", "-m", "%.17g", kind, path, SHIPPED / "seasonal.h5")
        return np.array(re.search(r"DATA \{(.*?)\}", text, re.DOTALL)[1].split(","), dtype=float)

    nobs, lags, surface = 61, 3, "/hegy-t-zero/dummies=True,period=4,trend=c/1"
    keys = "unit", "offset", "lag_weight", "lag_unit", "cycle_step", "cycle_length"
    unit, offset, lag_weight, lag_unit, step, length = (read("-a", f"{surface}/{key}")[0] for key in keys)
    m, remainder = nobs + offset + lag_weight * lags, nobs * step % length / length
    terms = [
        (unit / m) ** a
        * (lag_unit * lags / m) ** b
        * (-1) ** (lags * c)
        * remainder**d
        * (only in (-1, lags))
        for a, b, c, d, only in read("-d", f"{surface}/powers").reshape(-1, 5)
    ]
    quantiles = terms @ read("-d", f"{surface}/coefficients").reshape(len(terms), -1)
    expected = critvals.critical_value("hegy-t-zero", period=4, dummies=True, nobs=nobs, lags=lags)
    assert quantiles[read("-d", "/hegy-t-zero/levels") == 0.05] == pytest.approx([expected], rel=1e-12)


def test_the_documented_newest_format_is_enough_to_read_a_critical_value():
    nobs, lags = 61, 3
    with h5py.File(SHIPPED / "johansen-lags.h5") as file:
        group = file["johansen-max"]
        index = group["surfaces"][()]
        (row,) = index[(index["case"] == b"dim=3,drift=True,exog=0,trend=rc") & (index["lags_min"] == 1)]
        own, m = (
            slice(row["first_term"], row["first_term"] + row["terms"]),
            nobs + row["offset"] + row["lag_weight"] * lags,
        )
        terms = [
            (row["unit"] / m) ** a
            * (row["lag_unit"] * lags / m) ** b
            * (-1) ** (lags * c)
            * (only in (-1, lags))
            for a, b, c, _, only in group["powers"][own].tolist()
        ]
        value = np.exp(terms @ group["coefficients"][own][:, group["levels"][()].tolist().index(0.95)])
    expected = critvals.critical_value("johansen-max", dim=3, trend="rc", nobs=nobs, lags=lags)
    assert (row["scale"], value) == (b"log", pytest.approx(expected, rel=1e-9))
