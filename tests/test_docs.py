import doctest
import inspect
from pathlib import Path

import pytest

import critvals
from critvals._statistics import STATISTICS

DOCS = Path(__file__).parent.parent / "docs"


def test_the_catalog_page_is_current(python):
    expected = python((DOCS / "write_catalog.py").read_text())
    assert (DOCS / "catalog.md").read_text().strip() == expected, "run `make docs`"


def test_every_statistic_is_defined():
    definitions = (DOCS / "statistics.md").read_text()
    assert [name for name in critvals.catalog() if f"`{name}`" not in definitions] == []


def test_every_public_function_has_an_example():
    functions = [getattr(critvals, name) for name in critvals.__all__]
    functions += [value for name, value in vars(critvals.Distribution).items() if not name.startswith("_")]
    assert [one for one in functions if inspect.isfunction(one) and ">>>" not in one.__doc__] == []


@pytest.mark.parametrize(
    "owner",
    [
        critvals.Distribution,
        critvals.Result,
        critvals.CustomStatistic,
        critvals.CustomTable,
        critvals.TableReport,
    ],
)
def test_the_examples_of_methods_run(owner):
    # pytest passes over them, since their classes give the package as their module.
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(owner, module=False):
        runner.run(example)
    assert runner.failures == 0 < runner.tries


def test_every_statistic_has_a_source():
    assert [name for name, entry in STATISTICS.items() if not entry.about.references] == []
