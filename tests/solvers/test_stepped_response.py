"""A linear history, copied step by step, must go through every consumer as the sum that it came from does."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from stepped import POINTS, in_steps, stepped, with_case

import fopfem
from builders import ROOT
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.solvers.response.combinations import add_histories, combined
from fopfem.solvers.response.definition import Term
from fopfem.solvers.response.equilibrium import warn_of_large_motion


def model(name, history):
    """Members, joints, a pile and a slab, or a base on its bed, under a record alone."""
    full = fopfem.read_model(ROOT / "tests/product/format-1" / name)
    analysis = full.analysis.model_copy(update={"buckling": {}, "p_delta": (), "foundation_case": None})
    keys = {
        "load_cases": {history: full.load_cases[history]},
        "combinations": {},
        "analysis": analysis,
        "fatigue": None,
    }
    return full.model_copy(update=keys | {"checks": full.checks.model_copy(update={"platform": None})})


@pytest.fixture(scope="module", params=[("model.yaml", "record"), ("base.yaml", "shake")], ids=["pile", "bed"])
def pair(request):
    name = request.param[1]
    linear = fopfem.run(model(*request.param))
    return name, linear, in_steps(linear)


def close(values, share=1e-9):
    return approx(values, abs=share * np.abs(values).max())


def assert_same_getters(name, linear, copy):
    ours, theirs = copy.case(name), linear.case(name)
    assert np.abs(theirs.displacements()).max() > 0
    for getter in ("displacements", "end_forces", "base_loads", "shell_forces"):
        assert getattr(ours, getter)() == close(getattr(theirs, getter)())
    for member in linear.members:
        assert ours.member_forces(member, 0.37) == close(theirs.member_forces(member, 0.37))
        # A linear line is integrated between the points that are asked for, so it depends a little on them.
        assert ours.member_displacement(member, 0.25) == close(theirs.member_displacement(member, 0.25), 1e-6)
    for pile in linear.piles:
        assert ours.pile(pile).moment == close(theirs.pile(pile).moment)
    assert ours.between(0.1, 0.3).base_loads() == close(theirs.between(0.1, 0.3).base_loads())


def test_the_getters_give_the_same(pair):
    assert_same_getters(*pair)


def test_the_file_keeps_the_steps(pair, tmp_path):
    name, linear, copy = pair
    copy.save(tmp_path / "steps.h5")
    loaded = fopfem.load(tmp_path / "steps.h5")
    assert loaded._solution.cases[name].steps is not None
    assert_same_getters(name, linear, loaded)


def test_the_summary_and_the_tables_are_the_same(pair):
    name, linear, copy = pair
    assert copy.summary() == linear.summary()
    for table in ("displacements", "member_forces", "reactions"):
        ours, theirs = (results.table(table, case=name, time=0.2).select_dtypes("number") for results in (copy, linear))
        assert ours.to_numpy() == close(theirs.to_numpy())


def test_a_hinge_is_drawn_as_the_kink_that_it_is(pair):
    name, linear, _ = pair
    definition = stepped(linear._solution, name)
    lines = np.zeros_like(definition.steps.member_lines)
    lines[0, :, 0] = (1 - np.abs(np.linspace(-1, 1, POINTS)))[:, None]
    case = with_case(linear, replace(definition, steps=replace(definition.steps, member_lines=lines))).case(name)
    sways = [case.member_displacement(linear.members[0], at)[-1, 0] for at in (0, 0.2, 0.5, 0.51, 1)]
    assert sways == approx([0, 0.4, 1, 0.98, 0])


def test_steps_take_no_factor_and_no_other_load(pair):
    name, _, copy = pair
    definition = copy._solution.cases[name]
    refused = (
        lambda: combined("twice", {name: 2.0}, {name: definition}),
        lambda: add_histories(replace(definition, name="twice", steps=None), {name: definition}),
        lambda: definition.with_terms(Term("dead:0")),
        copy.case(name).without_inertia,
    )
    for attempt in refused:
        with pytest.raises(InputError, match="step by step"):
            attempt()


def test_only_the_solvers_the_job_and_the_store_see_what_a_case_is_made_of():
    private = re.compile(r"\.(terms|spectrum_terms|load_responses)\b|definition\.steps\b|\bSuperposedResponse\b")
    paths = [path for folder in ("postproc", "loads", "fopfem") for path in (ROOT / folder).rglob("*.py")]
    readers = {path.relative_to(ROOT).as_posix() for path in paths if private.search(path.read_text("utf-8"))}
    assert {path for path in readers if not path.startswith(("fopfem/job/", "postproc/store/"))} == {
        "postproc/solution.py"
    }


def test_a_combination_that_was_built_earlier_cannot_hide_a_stepped_case(pair):
    name, linear, copy = pair
    solved = linear._solution.solved
    with_combination = solved.updated({"twice": combined("twice", {name: 2.0}, solved.definitions)})
    with pytest.raises(InputError, match="step by step"):
        with_combination.updated({name: copy._solution.cases[name]})


def test_steps_that_move_further_than_the_structure_is_large_leave_a_gap(pair):
    name, _, copy = pair
    definition, log = copy._solution.cases[name], Log()
    flying = replace(definition, steps=replace(definition.steps, displacement=definition.steps.displacement + 1e3))
    warn_of_large_motion(copy._solution.solved.response_of(flying), log)
    assert [(state.name, state.status) for state in log.covered] == [("input", "missing")]
