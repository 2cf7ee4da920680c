"""The stages after the analyses take a case that is solved step by step as they take a sum of responses."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from stepped import stepped
from sway_models import portal

import fopfem
from builders import ROOT
from fopfem.job import stages
from fopfem.job.history import Histories


def under_a_record(name, history):
    full = fopfem.read_model(ROOT / "tests/product/format-1" / name)
    analysis = full.analysis.model_copy(update={"buckling": {}, "p_delta": (), "foundation_case": None})
    keys = {"load_cases": {history: full.load_cases[history]}, "combinations": {}}
    checks = full.checks.model_copy(update={"platform": None})
    return full.model_copy(update=keys | {"analysis": analysis, "fatigue": None, "checks": checks})


def pressed_portal():
    """Its load rises to 0.4 of that at which it sways."""
    model = portal(0.4, masses={"b": {"mass": 1e4}, "c": {"mass": 1e4}})
    model["checks"] = model["checks"] | {"exclude": dict.fromkeys(("load_range", "load_factors"), "no second run")}
    ((name, case),) = model["load_cases"].items()
    return model | {"load_cases": {name: case | {"history": {"table": [[0, 0], [0.2, 1]], "damping": 0.02}}}}


@pytest.mark.parametrize(
    "make",
    [lambda: under_a_record("model.yaml", "record"), lambda: under_a_record("base.yaml", "shake"), pressed_portal],
    ids=["pile", "bed", "sway"],
)
def test_review_stability_and_checks_take_a_stepped_case(make, monkeypatch):
    linear = fopfem.run(make())
    before = linear._solution

    def in_steps(problem, cases, *_):
        """No linear response is left, so that nothing can fall back on one."""
        bare = {"residual": np.nan, "sway_lengths": None, "pile_euler_loads": None}
        definitions = {name: replace(stepped(before, name), **bare) for name in before.cases}
        return Histories(replace(cases, definitions=definitions, load_responses={}), before.histories, {})

    monkeypatch.setattr(stages, "solve_histories", in_steps)
    copy = fopfem.run(make())
    after = copy._solution
    for name, definition in after.cases.items():
        assert definition.steps is not None
        assert definition.residual < 1e-6
        assert definition.sway_lengths == approx(before.cases[name].sway_lengths, rel=1e-4)
    assert before.checked.tables
    for ours, theirs in zip(after.checked.tables, before.checked.tables, strict=True):
        assert ours.rule.title == theirs.rule.title
        assert ours.utilisation == approx(theirs.utilisation, rel=1e-4, abs=1e-6)
    assert copy.verdict == linear.verdict
