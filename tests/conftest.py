import subprocess
import sys

import pytest
from hypothesis import settings

from critvals import _lookup, _tables

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def forget():
    """Empties the in-memory caches when called, and before and after the test."""

    def clear():
        _lookup._remembered.cache_clear()
        _lookup._remembered_exact.cache_clear()
        _tables.open_table.cache_clear()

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
