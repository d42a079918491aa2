"""The pipeline from draws to a table file."""

import signal
import subprocess
import sys
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import critvals
from critvals._storage.layout import five_columns
from critvals._storage.tables import open_table
from critvals._surface import Basis, Region, case_of
from critvals.simulate.building.build import build
from critvals.simulate.building.fit import estimates
from critvals.simulate.checks import validate
from critvals.simulate.designs import (
    FAMILIES,
    WITHOUT_LAGS,
    Design,
    Piece,
    as_drawn,
    design_of,
    powers_of_nobs,
)
from critvals.simulate.engine import runner
from critvals.simulate.engine.cells import Cell, Experiment
from critvals.simulate.engine.draws import draw, prepare


def experiment(nobs, reps):
    return Experiment((Cell.of("adf-t", nobs=nobs), Cell.of("adf-phi1", nobs=nobs)), reps)


SMALL = Design(
    coverage={"adf-t": "a test", "adf-phi1": "a test"},
    experiments=[experiment(nobs, 1_000_000) for nobs in (20, 30, 50, 100, 300)],
    pieces=lambda cell: [Piece(Region(20), Basis(powers_of_nobs(2), 20), WITHOUT_LAGS)],
    checks=[experiment(41, 1_000_000)],
    # Four standard errors of the difference between two runs of a million.
    tolerance=4 * np.sqrt(2 * 0.05 * 0.95 / 1e6),
    on_demand_checks=[],
)


def test_counts_depend_on_the_seed_and_not_on_the_workers():
    def counts(seed, **how):
        (batches,) = runner.run([runner.Job.histogram(experiment(25, 10_000), seed)], "test", **how)
        return batches

    alone = counts(1, workers=1)
    assert alone.sum() == 2 * runner.draws_made(10_000)
    assert (alone == counts(1, workers=2)).all()
    assert (alone == counts(1, workers=2, threads=True)).all()
    assert (alone != counts(2, workers=1)).any()
    assert (alone[0] != alone[1]).any()


@pytest.mark.parametrize("name", ["adf-t", "adf-phi1", "adf-rho"])
def test_histogram_quantiles_are_those_of_the_draws(name):
    one = Experiment((Cell.of(name, nobs=24, lags=8),), 320_000)
    job, kernel = runner.Job.histogram(one, 5), prepare(one.cells)
    (batches,) = runner.run([job], "test", workers=1)
    (estimate,) = estimates(job, batches)
    keys = [[5, one.stream(), chunk] for chunk in range(runner.CHUNKS)]
    draws = np.concatenate(
        [block[:, kernel.rows[0]].flatten() for key in keys for block in draw(kernel, key, 1000)]
    )
    scaled = np.sort({"adf-t": np.asarray, "adf-phi1": np.log, "adf-rho": np.arcsinh}[name](draws))
    error = scaled.searchsorted(estimate.quantiles) / len(scaled) - estimate.levels
    assert (np.abs(error) < 0.5 * np.sqrt(estimate.levels * (1 - estimate.levels) / len(scaled))).all()


@pytest.fixture(scope="module")
def small_table(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "dickey-fuller.h5"
    build(SMALL, path, workers=1)
    return path


def test_a_killed_build_resumes_to_the_same_file(small_table, tmp_path):
    path, counts = tmp_path / "dickey-fuller.h5", tmp_path / "counts"
    path.write_bytes(b"the old table")
    code = (
        "from pathlib import Path; from test_build import SMALL, build;"
        f"build(SMALL, Path({str(path)!r}), workers=1, checkpoints=Path({str(counts)!r}))"
    )
    with subprocess.Popen([sys.executable, "-c", code], cwd=Path(__file__).parent) as process:
        while len(list(counts.glob("*.npz"))) < 5 and process.poll() is None:
            time.sleep(0.002)
        process.kill()
    assert process.returncode == (1 if sys.platform == "win32" else -signal.SIGKILL)
    assert path.read_bytes() == b"the old table"

    damaged, *kept = counts.glob("*.npz")
    damaged.write_bytes(damaged.read_bytes()[:100])
    written = [file.stat().st_mtime_ns for file in kept]
    build(SMALL, path, workers=2, checkpoints=counts)
    assert path.read_bytes() == small_table.read_bytes()
    assert written == [file.stat().st_mtime_ns for file in kept]


def test_validation_passes_a_good_table_and_fails_one_beyond_its_tolerance(small_table, monkeypatch, capsys):
    monkeypatch.setenv("CRITVALS_TABLES", str(small_table.parent))
    assert critvals.catalog()["adf-t"].coverage["table"].startswith("a test. ")
    assert validate.report(list(validate.findings(SMALL, workers=1)))
    assert not validate.report(list(validate.findings(replace(SMALL, tolerance=1e-5), workers=1)))
    assert "FAIL adf-t by table" in capsys.readouterr().out


def test_a_table_of_exact_cells_keeps_their_quantiles(tmp_path, monkeypatch):
    cells = [Cell.of("kpss", nobs=14, lags=lags) for lags in (1, 2)]
    design = replace(
        design_of("kpss-lags"), exact_cells=cells, pieces=lambda _: [as_drawn(Region(14, 14), (1, 2))]
    )
    build(design, tmp_path / "kpss-lags.h5", workers=1)
    monkeypatch.setenv("CRITVALS_TABLES", str(tmp_path))
    levels = [1e-7, 0.05, 0.5]
    table, exact = (critvals.distribution("kpss", nobs=14, lags=2, method=one) for one in ("table", "exact"))
    assert table.critical_value(levels) == pytest.approx(exact.critical_value(levels), rel=1e-6)
    with pytest.raises(ValueError, match="does not cover"):
        critvals.distribution("kpss", nobs=14, lags=3, method="table")


@pytest.mark.parametrize("family", FAMILIES)
def test_shipped_tables_are_full_builds_of_their_design(family):
    design, table = design_of(family), open_table(family, None)
    cases = defaultdict(list)
    for one in [*design.experiments, Experiment(tuple(design.exact_cells), 0)]:
        for cell in one.cells:
            cases[cell.name, case_of(cell.params)].append((cell, runner.draws_made(one.reps)))
    for (name, case), cells in cases.items():
        assert table.coverage(name) == design.coverage[name]
        for surface, piece in zip(table.surfaces(name, case), design.pieces(cells[0][0]), strict=True):
            assert (surface.region, surface.basis[1:]) == (piece.region, piece.basis[1:])
            assert np.array_equal(five_columns(surface.basis.powers), five_columns(piece.basis.powers))
            used = [draws for cell, draws in cells if piece.takes(cell)]
            assert surface.replications == sum(used)
