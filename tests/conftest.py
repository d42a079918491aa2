import json
import shutil
import subprocess
import sys
import tempfile

import numpy as np
import pytest
from hypothesis import settings

from critvals._cli import main
from critvals._distribution import queries
from critvals._lookup import routes
from critvals._storage import tables

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def forget():
    """Empties the in-memory caches when called, and before and after the test."""

    def clear():
        queries._remembered.cache_clear()
        routes._remembered_exact.cache_clear()
        tables.open_table.cache_clear()

    clear()
    yield clear
    clear()


@pytest.fixture
def python():
    """Runs code in a fresh interpreter and returns what it printed."""

    def run(code):
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=240)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run


@pytest.fixture
def command(capsys):
    """Runs the critvals command, and returns its exit status, its output and its errors."""

    def run(*arguments):
        try:
            main(list(map(str, arguments)))
            status = 0
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def run(command, tmp_path):
    """Runs a test on a file with this content."""

    def on(content, *options, name="adf-t", suffix=".csv"):
        path = tmp_path / f"data{suffix}"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return command("test", name, path, *options)

    return on


@pytest.fixture
def report(run):
    """The JSON of a run that must succeed."""

    def on(content, *options, **how):
        status, output, error = run(content, "--json", *options, **how)
        assert (status, error) == (0, "")
        return json.loads(output)

    return on


@pytest.fixture
def tool():
    """Runs a program and returns what it printed, or skips the test if it is not installed."""

    def run(program, *arguments, cwd=None, status=0):
        if not shutil.which(program):
            pytest.skip(f"{program} is not installed")
        done = subprocess.run(
            [program, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=600
        )
        assert done.returncode == status, done.stdout[-3000:] + done.stderr[-3000:]
        return done.stdout

    return run


@pytest.fixture
def from_r(tool):
    """The numbers that an expression gives in R, which may use its data sets and the matrix `d`."""

    def numbers(expression, d=((0,),)):
        values = ",".join(map(repr, np.ravel(d).tolist()))
        matrix = f"d <- matrix(c({values}), {len(d)}, byrow=TRUE)"
        with tempfile.NamedTemporaryFile("w", suffix=".R") as script:
            script.write(f"{matrix}\ncat(format(as.numeric({expression}), digits=15))\n".replace(",", ",\n"))
            script.flush()
            return np.array(tool("Rscript", script.name).split(), dtype=float)

    return numbers


@pytest.fixture
def check_export(tool):
    """Runs the check that comes with an evaluator."""

    def check(language, folder, status=0):
        if language == "c":
            flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
            tool("gcc", *flags, "check.c", "critvals.c", "critvals_data.c", "-lm", "-o", "check", cwd=folder)
        # -S keeps Python to its standard library.
        run = {"c": [folder / "check"], "python": [sys.executable, "-S", "check.py"]}
        run |= {"r": ["Rscript", "--vanilla", "check.R"], "js": ["node", "check.mjs"]}
        return tool(*run[language], cwd=folder, status=status)

    return check
