"""What users stored with an earlier release opens whole, and a seed gives the draws that it gave."""

import json
import pickle
import re
from pathlib import Path

import freeze
import pytest

import critvals
from critvals._storage.table_file import Table

FIRST, SECOND = (Path(__file__).parent / commit for commit in ("eab06be", "cdb1b75"))
PICKLES = sorted(Path(__file__).parent.glob("*/pickles/*.pickle"))

# One of the ratios has a critical value next to the end of its support.
pytestmark = pytest.mark.filterwarnings("ignore::critvals.AccuracyWarning")


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text("utf-8"))


def assert_holds(now, then):
    """Everything recorded is still there. A mapping may have gained keys."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert_holds(now[key], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then, rel=1e-7, abs=0, nan_ok=True) if isinstance(then, float) else then)


def assert_answers(thing, then):
    now = json.loads(freeze.as_json(freeze.answers(thing)))
    if "repr" in then and "< 1e-" in now["repr"]:
        # A report now prints a bound where it printed the digits of a far p-value.
        far = r"< 1e-\d+|\d\.\d+e-\d+|\b0\.000?\b"
        now, then = (one | {"repr": re.sub(far, "far", one["repr"]).split()} for one in (now, then))
    assert_holds(now, then)


@pytest.mark.parametrize("path", PICKLES, ids=lambda path: f"{path.parents[1].name}-{path.stem}")
def test_pickles_open_whole(path):
    then = recorded(path.parents[1], "pickles")[path.name.partition(".")[0]]
    if path.stem == "result-dated" and "repr" in then:
        # A report now gives the date of a test that does not reject as the best fit.
        reworded = r"best fit         a break after \1, which the test does not support"
        then["repr"] = re.sub(r"breaks after +(.*)", reworded, then["repr"])
    thing = pickle.loads(path.read_bytes())
    again = pickle.dumps(thing)
    assert_answers(thing, then)
    assert_answers(freeze.load_by_public_names(again), then)
    if hasattr(thing, "to_frame") and "repr" not in then:
        assert thing.to_frame()["verdict"][0] in repr(thing)


@pytest.mark.parametrize(("release", "version"), [(FIRST, 1), (FIRST, 2), (SECOND, 3), (SECOND, 4)])
def test_tables_open_whole(release, version, monkeypatch, forget):
    family, name, params = freeze.TABLES[version]
    table = Table(release / "tables" / f"{family}.h5")
    assert (table.header["format"], len(table.cases(name))) == (str(version), 1)
    monkeypatch.setenv("CRITVALS_TABLES", str(release / "tables"))
    assert "one case" in str(vars(critvals.catalog()[name]))
    law, then = critvals.distribution(name, **params), recorded(release, "tables")[f"format {version}"]
    # The first two levels lie beyond the table, where a release may extrapolate in its own way.
    assert law.critical_value(freeze.LEVELS[2:]) == pytest.approx(then["critical_values"][2:], rel=1e-12)
    assert (repr(law), law.stderr(0.05)) == (then["repr"], pytest.approx(then["stderr"], rel=1e-12))


def test_a_table_of_a_users_own_opens_whole():
    assert_answers(critvals.load_table(SECOND / "tables" / "own.h5"), recorded(SECOND, "tables")["own"])


def test_a_seed_gives_the_draws_that_it_gave(tmp_path, monkeypatch, forget):
    monkeypatch.setenv("CRITVALS_CACHE", str(tmp_path))
    for name, params, value in recorded(FIRST, "draws"):
        law = critvals.distribution(name, **params | {"method": "simulate"})
        # Another processor may round a draw into the next bin. Other draws would move it by its error.
        assert law.critical_value() == pytest.approx(value, abs=law.stderr() / 100)


def test_a_pickle_may_be_the_first_to_import_the_package(python):
    """Each old module's path must import before anything has imported critvals."""
    labels = ["result", "rank", "hegy", "catalog-entry", "too-few-rows", "functions"]
    for path in (FIRST / "pickles" / f"{label}.pickle" for label in labels):
        loaded = python(f"import pickle; print(type(pickle.load(open({str(path)!r}, 'rb'))).__name__)")
        assert loaded == type(pickle.loads(path.read_bytes())).__name__
