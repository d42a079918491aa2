import json

import pytest

from critvals._cli.sheets.formats import large_text, text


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


@pytest.fixture(params=["small", "large"])
def either_reader(request, monkeypatch):
    """Large text files have a reader of their own, which must give the same."""
    if request.param == "large":
        monkeypatch.setattr(text, "LEAST_FOR_ARROW", 0)
        monkeypatch.setattr(large_text, "END_LINES", 5)
