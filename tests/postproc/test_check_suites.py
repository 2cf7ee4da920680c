"""The table of the families of checks, and what every suite must do."""

from dataclasses import replace

import numpy as np
import pytest
from check_inputs import inputs_of
from pytest import approx
from shell_models import grid, rectangle
from steel_models import strut
from stepped import in_steps

import fopfem
from builders import ROOT, STEEL, tube
from fopfem.models.limit_states import LIMIT_STATES
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.checks import Checks
from fopfem.postproc.checks import run
from fopfem.postproc.checks.engine import windows
from fopfem.postproc.checks.engine.records import KINDS, Checked, Unchecked
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.engine.suite import CheckSuite, Coverage
from fopfem.postproc.checks.suites import OTHER_COVERAGE, OTHER_KEYS, OTHER_LIMIT_STATES, SUITES
from fopfem.postproc.checks.verdict import limit_states

STRUT = strut("norsok-n004", tube(0.5, 0.02), 3, -1e5)
PUSH = RuleSet()
PUSH.given("C", "N", "compression")
PUSH.given("C_R", "N", "its limit")
PUSH.ratio("push", "C", "C_R", "1.1", "Settlement")  # words that have Russian


def push_checks(inputs, log):
    rows, tables = np.arange(len(inputs.mesh.members)), []
    for response in inputs.responses:
        axial = response.force_states(rows, response.stations(rows, 3))[:, :, 0]
        candidates = Candidates(rows, {"C": np.maximum(-axial, 0), "C_R": 4e5})
        tables += worst_tables(
            PUSH, [candidates], kind="member", case=response.definition, names=inputs.mesh.members.names
        )
    return Checked(tuple(tables))


NEW = CheckSuite(("push",), lambda inputs: True, push_checks, (Coverage("member", "beam_buckling", ("push",)),))


def with_suites(monkeypatch, *suites):
    for module in (run, limit_states):
        monkeypatch.setattr(module, "SUITES", suites)


def states(results):
    return {state.name: (state.status, state.note) for state in results.limit_states}


def utilisations(checked, cases=None):
    greatest = {}
    for table in checked.tables:
        if cases is None or table.case in cases:
            for row, used in zip(table.rows, table.utilisation, strict=True):
                key = table.case, table.kind, table.rule.check, table.names[row]
                greatest[key] = max(greatest.get(key, 0.0), used)
    return greatest


def test_each_key_of_checks_has_one_owner():
    owned = [*(key for suite in SUITES for key in suite.keys), *OTHER_KEYS]
    assert sorted(owned) == sorted(Checks.model_fields)


def test_each_limit_state_has_an_owner():
    of_suites = set().union(*(suite.limit_states for suite in SUITES))
    assert of_suites | set(OTHER_LIMIT_STATES) == set(LIMIT_STATES)
    assert of_suites.isdisjoint(OTHER_LIMIT_STATES)


def test_each_record_counts_towards_one_limit_state():
    counted = {}
    for coverage in [*(coverage for suite in SUITES for coverage in suite.covers), *OTHER_COVERAGE]:
        for check in coverage.checks or ("",):
            key = coverage.kind, coverage.concrete, check
            assert counted.setdefault(key, coverage.limit_state) == coverage.limit_state
    assert {kind for kind, concrete, check in counted if not concrete and not check} == set(KINDS)


def test_a_limit_state_with_no_owner_is_missing(monkeypatch):
    assert fopfem.run(STRUT).verdict == "passes"
    monkeypatch.setitem(LIMIT_STATES, "fire", "Fire")
    results = fopfem.run(STRUT)
    assert results.verdict == "incomplete" and states(results)["fire"][0] == "missing"


def test_a_new_row_reaches_the_records_and_the_verdict(monkeypatch):
    with_suites(monkeypatch, *SUITES, NEW)
    results = fopfem.run(STRUT)
    assert results.checks(results.members[0], "push")[0].utilisation == approx(0.25)
    assert states(results)["beam_buckling"] == ("checked", "greatest utilisation 0.250")


def test_a_check_of_something_else_does_not_stand_for_a_members_strength(monkeypatch):
    with_suites(monkeypatch, *SUITES, NEW)
    results = fopfem.run(STRUT | {"checks": {"stations": 5}})
    assert results.verdict == "incomplete" and "Give checks.steel" in states(results)["members"][1]


def test_a_suite_must_state_the_limit_states_of_its_gaps(monkeypatch):
    gap = Unchecked("member", ("m",), "its cone is not checked", True, "cones")
    with_suites(monkeypatch, *SUITES, replace(NEW, run=lambda inputs, log: Checked(unchecked=(gap,))))
    with pytest.raises(NotImplementedError, match="cones"):
        fopfem.run(STRUT)


@pytest.fixture(scope="module", params=["model.yaml", "base.yaml"])
def everything(request):
    return fopfem.run(ROOT / "tests/product/format-1" / request.param)


def test_one_case_alone_gets_the_records_that_it_has_among_all(everything):
    inputs = inputs_of(everything)
    whole = run.check_all(inputs, Log())
    for case in everything.design_cases:
        assert utilisations(run.check_again(inputs, [case], Log())) == approx(utilisations(whole, [case]))


def test_windows_give_the_same_records_and_check_other_cases_once(everything, monkeypatch):
    inputs, seen = inputs_of(everything), []
    whole = run.check_all(inputs, Log())
    definitions = inputs.solved.definitions
    steps = max(case.positions for case in definitions.values() if case.times is not None)
    monkeypatch.setattr(windows, "WINDOW", steps // 3)
    spy = replace(NEW, run=lambda inputs, log: seen.extend(inputs.responses) or Checked())
    with_suites(monkeypatch, *SUITES, spy)
    parted = run.check_all(inputs, Log())
    assert utilisations(parted) == approx(utilisations(whole), rel=1e-4)
    assert set(parted.unchecked) >= set(whole.unchecked)
    static = [response.definition.name for response in seen if response.definition.times is None]
    assert static == [name for name, case in definitions.items() if case.times is None]
    assert max(response.definition.positions for response in seen if response.definition.times is not None) < steps


@pytest.mark.parametrize(("file", "history"), [("model.yaml", "record"), ("base.yaml", "shake")])
def test_a_stepped_case_in_windows_gets_the_records_of_its_sum(file, history, monkeypatch):
    full = fopfem.read_model(ROOT / "tests/product/format-1" / file)
    analysis = full.analysis.model_copy(update={"buckling": {}, "p_delta": (), "foundation_case": None})
    keys = {
        "load_cases": {history: full.load_cases[history]},
        "combinations": {},
        "analysis": analysis,
        "fatigue": None,
    }
    linear = fopfem.run(full.model_copy(update=keys | {"checks": full.checks.model_copy(update={"platform": None})}))
    expected = utilisations(run.check_all(inputs_of(linear), Log()))
    monkeypatch.setattr(windows, "WINDOW", len(linear.case(history).times) // 3)
    assert expected and utilisations(run.check_all(inputs_of(in_steps(linear)), Log())) == approx(
        expected, rel=1e-4, abs=1e-9
    )


def test_plating_and_sway_are_checked_in_a_stepped_case():
    model = grid(rectangle(2, 1), 4, 2, 0.05)
    model["materials"] = {"m": STEEL}
    model["supports"] = {"u0": "fixed"}
    ramp = {"table": [[0, 0], [0.1, 1]], "duration": 0.2, "damping": 0.05}
    model["load_cases"] = {"push": {"nodal": [{"node": "4_1", "force": [0, 1e5, -1e4]}], "history": ramp}}
    model["checks"] = {
        "plated": {"stress": [{"design_yield": 300e6, "safety_factor": 1.2}]},
        "platform": {"sway": {"top": ["4_1"], "bottom": -10, "cases": ["push"]}},
    }
    linear = fopfem.run(model)
    expected = utilisations(run.check_all(inputs_of(linear), Log()))
    assert {check for _, _, check, _ in expected} == {"stress", "sway"}
    assert utilisations(run.check_all(inputs_of(in_steps(linear)), Log())) == approx(expected)


def test_a_row_must_say_whether_it_proves_the_strength():
    with pytest.raises(ValueError, match="strength"):
        Coverage("member", "members")


def test_a_key_that_no_suite_reads_is_refused(monkeypatch):
    with_suites(monkeypatch, *(suite for suite in SUITES if "steel" not in suite.keys))
    with pytest.raises(NotImplementedError, match=r"checks\.steel"):
        fopfem.run(STRUT)


def test_a_limit_state_that_is_not_listed_is_refused(monkeypatch):
    with_suites(monkeypatch, *SUITES, replace(NEW, covers=(Coverage("member", "unheard_of", ("push",)),)))
    with pytest.raises(NotImplementedError, match="unheard_of"):
        fopfem.run(STRUT)


def test_what_only_a_second_check_finds_missing_stays_missing(monkeypatch):
    def finding(inputs, log):
        log.cover("skirts", "missing", Message("sand"))
        log.cover("cones", "ruled out", Message("sand"))
        return Checked()

    results, log = fopfem.run(STRUT), Log()
    with_suites(monkeypatch, replace(NEW, run=finding))
    run.check_again(inputs_of(results), results.cases, log)
    assert [(state.name, state.status) for state in log.covered] == [("skirts", "missing")]
