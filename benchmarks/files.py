"""`critvals test` on files of nearly 50 MB, against `pandas.read_csv` and the same tests."""

import contextlib
import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import critvals
from critvals._cli import main

from .measure import Figure, best_seconds, seconds_and_megabytes

SCREEN = "critvals.screen('adf-t', frame, lags=1, method='textbook')"


class Case(NamedTuple):
    label: str
    content: str
    # What pandas needs to know, and what is done with its frame.
    reading: str
    tests: str
    options: tuple[str, ...] = ()


def _walks(rows: int, columns: int) -> np.ndarray:
    return (9000 + np.random.default_rng(0).standard_normal((rows, columns)).cumsum(axis=0)).round(2)


def _one(series: str) -> str:
    return f"critvals.run_test('adf-t', {series}.to_numpy(), lags=1, method='textbook')"


def _cases() -> Iterator[Case]:
    days = pd.DataFrame(_walks(10_000, 620), pd.bdate_range("1980", periods=10_000, name="date")).add_prefix(
        "s"
    )
    yield Case("620 daily series", days.to_csv(), "index_col=0", SCREEN)
    yield Case("one of them", days.to_csv(), "index_col=0", _one("frame['s7']"), ("--column", "s7"))
    german = days.to_csv(sep=";", decimal=",", date_format="%d.%m.%Y")
    yield Case("the 620 in German style", german, "index_col=0, sep=';', decimal=','", SCREEN)
    yield Case("the 620 with spaces", days.to_csv(sep=" "), r"index_col=0, sep=r'\s+'", SCREEN)

    minutes = pd.DataFrame(
        _walks(950_000, 4), pd.date_range("2000", periods=950_000, freq="min", name="date")
    )
    minutes, first = minutes.add_prefix("s"), (_one("frame['s0']"), ("--column", "s0"))
    yield Case("one series of 950,000 minutes", minutes.to_csv(), "index_col=0", *first)
    yield Case(
        "the same with the day first", minutes.to_csv(date_format="%d/%m/%Y %H:%M"), "index_col=0", *first
    )

    months = pd.period_range("1970-01", periods=600, freq="M").astype(str)
    units = np.repeat([f"Region {unit}" for unit in range(2400)], 600)
    long = pd.DataFrame(
        {"geo": units, "item": "GDP", "time": np.tile(months, 2400), "value": _walks(600, 2400).T.ravel()}
    )
    pivot = "frame = frame.pivot(index='time', columns='geo', values='value'); "
    yield Case("a long panel of 2,400 units", long.to_csv(index=False), "", pivot + SCREEN)
    one_unit = _one("frame['value'][frame['geo'] == 'Region 7']")
    yield Case("one of them", long.to_csv(index=False), "", one_unit, ("--column", "Region 7"))

    wide = pd.DataFrame(_walks(60, 100_000).T, [f"Land {row}" for row in range(100_000)], range(1960, 2020))
    yield Case("100,000 rows with years across", wide.to_csv(), "index_col=0", f"frame = frame.T; {SCREEN}")
    yield Case(
        "one of them", wide.to_csv(), "index_col=0", _one("frame.loc['Land 7']"), ("--column", "Land 7")
    )


def _figure(case: Case, path: Path) -> Figure:
    path.write_text(case.content)
    arguments = ["test", "adf-t", str(path), "--lags", "1", "--method", "textbook", *case.options]
    peer = f"import critvals, pandas; frame = pandas.read_csv({str(path)!r}, {case.reading}); {case.tests}"

    def process(*command: str) -> None:
        subprocess.run([sys.executable, *command], check=True, stdout=subprocess.DEVNULL)

    def loaded() -> None:
        with contextlib.redirect_stdout(io.StringIO()):
            main(arguments)

    ours, theirs, ours_loaded, theirs_loaded = best_seconds(
        lambda: process("-m", "critvals", *arguments),
        lambda: process("-c", peer),
        loaded,
        lambda: exec(peer, {}),
        rounds=3,
    )
    note = (
        f"{ours:.2f} s against {theirs:.2f} s; once loaded, {ours_loaded:.2f} s against {theirs_loaded:.2f} s"
    )
    return Figure(f"{case.label}, {len(case.content) / 1e6:.0f} MB", ours / theirs, "×", most=1.5, note=note)


def _reading_alone(case: Case, path: Path) -> Iterator[Figure]:
    peer = f"pandas.read_csv({str(path)!r}, {case.reading})"
    ours, theirs = best_seconds(lambda: critvals.read(path), lambda: eval(peer, {"pandas": pd}), rounds=3)
    yield Figure("  `read` alone", ours / theirs, "×", most=1.5, note=f"{ours:.2f} s against {theirs:.2f} s")
    _, megabytes = seconds_and_megabytes("import critvals", f"critvals.read({str(path)!r})")
    yield Figure("  its peak memory", megabytes, "MB", most=1500)


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        for case in _cases():
            yield _figure(case, path := Path(folder) / "data.csv")
            if case.label != "one of them":
                yield from _reading_alone(case, path)
