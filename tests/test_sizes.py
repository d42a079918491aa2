"""The runner of the size studies, and the cases that a test gets by default."""

import pytest
from click.testing import CliRunner

from sizes import __main__ as runner
from sizes import cases
from sizes.case import Case, Figure
from sizes.samples import noise


@pytest.fixture
def sizes(tmp_path):
    return lambda *words: CliRunner().invoke(runner.main, [*words, "--workers=1", f"--scratch={tmp_path}"])


def fake(measure, name="adf-t", study="null", **fields):
    return Case(
        name,
        noise,
        10,
        1,
        {},
        study=study,
        measure=measure,
        reps=10_000,
        allowed={"law": (0.04, 0.06)},
        **fields,
    )


def rejecting(rate, notes=0):
    return lambda case: {"law": Figure(rate, case.reps), "notes": Figure(notes, case.reps)}


def test_each_case_has_its_own_label():
    assert len({(case.study, str(case)) for case in cases.CASES}) == len(cases.CASES)


@pytest.mark.parametrize(
    ("case", "factor", "verdict"),
    [
        (fake(rejecting(0.05)), 1, "holds"),
        (fake(rejecting(0.061)), 1, "FAIL"),
        (fake(rejecting(0.061)), 2, "FAIL"),
        (fake(rejecting(0.07)), 0.1, "holds"),
        (fake(rejecting(0.09)), 0.1, "FAIL"),
        (fake(rejecting(0.2, notes=1)), 1, "FAIL"),
        (fake(rejecting(0.2, notes=1), may_warn=True), 1, "warns"),
        (fake(rejecting(0.2, notes=0.9), may_warn=True), 1, "FAIL"),
        (fake(lambda case: 1 / 0), 1, "FAIL"),
    ],
)
def test_a_miss_fails_the_run(sizes, monkeypatch, case, factor, verdict):
    monkeypatch.setattr(runner, "CASES", [case])
    done = sizes(f"--factor={factor}")
    assert (done.output.split()[0], done.exit_code) == (verdict, verdict == "FAIL")


def test_a_finished_case_runs_again_only_for_other_sources_or_replications(sizes, monkeypatch):
    runs = []
    monkeypatch.setattr(runner, "CASES", [fake(lambda case: runs.append(case.reps) or rejecting(0.05)(case))])
    assert sizes().output == sizes().output
    assert "law 5.00% ± 0.31" in sizes("--factor=0.5").output
    monkeypatch.setattr(runner, "_digest_of_sources", lambda: "other")
    sizes()
    assert runs == [10_000, 5000, 10_000]


def test_names_choose_studies_and_statistics(sizes):
    listed = sizes("--list", "null", "power", "tanaka").output.splitlines()
    assert {tuple(line.split()[:2]) for line in listed} == {("null:", "tanaka"), ("power:", "tanaka")}
    assert [sizes("nul").exit_code, sizes("panels", "tanaka").exit_code] == [2, 2]


@pytest.mark.parametrize("name", ["dfgls", "kpss", "hegy-t-zero", "busetti-harvey", "engle-granger-t"])
def test_a_test_that_no_case_names_is_measured_under_its_null(name, monkeypatch):
    monkeypatch.setattr(cases, "NULL_CASES", [case for case in cases.NULL_CASES if case.name != name])
    short, _ = (case for case in cases.null() if case.name == name)
    assert short.verdict(short.measure(short._replace(reps=200)), 0.02) == "holds"
