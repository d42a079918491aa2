"""A pickle made today needs neither a private name nor a table."""

import dataclasses
import pickle

import freeze
import pytest

import critvals
from critvals._distribution import state
from critvals._statistics import STATISTICS

pytestmark = pytest.mark.filterwarnings("ignore::critvals.AccuracyWarning")


def test_every_kind_loads_from_public_names_and_answers_without_tables(tmp_path, monkeypatch, forget):
    stored = [(pickle.dumps(thing), freeze.as_json(freeze.answers(thing))) for _, thing in freeze.objects()]
    forget()
    monkeypatch.setenv("CRITVALS_TABLES", str(tmp_path))
    with pytest.raises(critvals.TableError):
        critvals.distribution("adf-t")
    for content, answers in stored:
        assert freeze.as_json(freeze.answers(freeze.load_by_public_names(content))) == answers


def test_an_exact_law_is_stored_as_its_parameters_and_built_when_needed(monkeypatch):
    content = pickle.dumps(critvals.distribution("kpss", nobs=300, lags=4))
    with monkeypatch.context() as patch:
        patch.delattr(state, "find_law")
        law = pickle.loads(content)
        assert pickle.dumps(law) == content
    assert len(content) < 300
    assert law.pvalue(0.4) == critvals.pvalue("kpss", 0.4, nobs=300, lags=4)


def test_a_newer_pickle_asks_for_an_upgrade(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(state, "_FORMAT", state._FORMAT + 1)
        content = pickle.dumps(critvals.distribution("adf-t"))
    with pytest.raises(ValueError, match="upgrade critvals"):
        pickle.loads(content)


@pytest.mark.parametrize("name", [name for name, entry in STATISTICS.items() if entry.exact])
def test_every_exact_law_comes_back_from_its_parameters(name):
    needed = {"nobs": 30, "period": 4, "rho1": 0.1, "horizon": 3, "drift": True, "units": 5, "frequency": 2}
    if name in ("canova-hansen", "nyblom-hansen", "qll"):
        del needed["nobs"]
    law = critvals.distribution(
        name, **{one.name: needed[one.name] for one in STATISTICS[name].parameters if one.name in needed}
    )
    assert (law.method, pickle.loads(pickle.dumps(law)).critical_value()) == ("exact", law.critical_value())


@pytest.mark.parametrize("name", ["adf-t", "kpss"])
def test_a_loaded_result_is_still_a_dataclass(name):
    result = pickle.loads(pickle.dumps(critvals.run_test(name, freeze.WALKS[:, 0])))
    assert (
        dataclasses.asdict(result)["pvalue"] == dataclasses.replace(result, level=0.1).pvalue == result.pvalue
    )
