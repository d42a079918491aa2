"""The cache's cap, and the command that shows and clears it."""

import json
import os

import pytest

import critvals


@pytest.fixture
def folder(tmp_path, monkeypatch, forget):
    """The cache's folder holds a file of the user's own."""
    monkeypatch.setenv("CRITVALS_CACHE", str(tmp_path / "cache"))
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache" / "mine.h5").write_text("not an entry")
    return tmp_path / "cache"


def simulate(folder, seed):
    """The entry that this adds, if any."""
    before = set(folder.iterdir())
    critvals.distribution("adf-t", nobs=10, reps=2000, seed=seed)
    return next(iter(set(folder.iterdir()) - before), None)


def test_the_cap_deletes_the_longest_unused_and_no_other_file(folder, monkeypatch, forget):
    spared = set(folder.iterdir())
    first, second = simulate(folder, 1), simulate(folder, 2)
    for age, path in enumerate([*spared, first, second]):
        os.utime(path, (age, age))
    monkeypatch.setenv("CRITVALS_CACHE_MB", str(2.5 * first.stat().st_size / 1e6))
    forget()
    assert simulate(folder, 1) is None
    third = simulate(folder, 3)
    assert set(folder.iterdir()) == spared | {first, third}


def test_a_cap_of_zero_still_answers(folder, monkeypatch):
    monkeypatch.setenv("CRITVALS_CACHE_MB", "0")
    assert simulate(folder, 1) is None


def test_the_command_shows_and_clears_entries_alone(folder, command):
    entry = simulate(folder, 1)
    shown = json.loads(command("cache", "--json")[1])
    assert (shown["entries"], shown["bytes"]) == (1, entry.stat().st_size)
    assert "200 MB" in command("cache")[1]
    assert command("cache", "--clear")[0] == 0
    assert [path.name for path in folder.iterdir()] == ["mine.h5"]


@pytest.mark.parametrize("text", ["much", "-1", "nan"])
def test_a_bad_cap_is_named(folder, command, monkeypatch, text):
    simulate(folder, 1)
    monkeypatch.setenv("CRITVALS_CACHE_MB", text)
    status, _, error = command("cache", "--clear")
    assert (status, "CRITVALS_CACHE_MB" in error, len(list(folder.iterdir())) > 1) == (2, True, True)
