"""Work that is done by a shortcut, on several threads or once for several cases gives what the plain way gives."""

import numba
import numpy as np
import pytest
from footings import load, on_a_bed
from pytest import approx
from sea_models import STORM, limit_state, tower
from steel_models import small_jacket
from sway_models import portal

import fopfem
from fopfem.solvers.analyses.stability.frame import FrameStability
from fopfem.solvers.membranes import Membranes


def utilisations(tables):
    return np.concatenate([table.utilisation for table in tables])


@pytest.fixture(scope="module")
def jacket():
    return fopfem.run(small_jacket("norsok-n004"))


def test_axial_forces_alone_are_the_first_of_all_six(jacket):
    state = jacket._solution.response("uls")
    rows = np.arange(len(state.mesh.members))
    at = np.random.default_rng(0).random((len(rows), 3))
    assert state.steady(state.axial(rows, at)) == approx(state.steady_forces(rows, at)[:, :, 0], abs=1e-4)


def test_membrane_forces_alone_are_the_first_of_all_eight():
    model = on_a_bed(0)
    del model["couplings"], model["nodes"]["top"]
    model["load_cases"] = {"c": {"nodal": [{"node": "1_3", "force": [3e6, 1e6, -1e7]}]}}
    solution = fopfem.run(model)._solution
    state, shells = solution.response("c"), solution.shell_results
    every = state.steady(shells.forces(np.arange(len(shells.shells))))[:, 0, :3]
    assert np.abs(every).max() > 1e4
    assert state.steady(Membranes(solution.mesh).forces) == approx(every, abs=1e-6 * np.abs(every).max())


@pytest.mark.parametrize("share", [0.02, 0.4])
def test_the_modes_soften_if_the_frame_turns_out_to_sway(share):
    model = portal(share, masses={"b": {"mass": 1e4}, "c": {"mass": 1e4}}, analysis={"beam": "euler", "modes": 1})
    loaded = fopfem.run(model).frequencies
    unloaded = fopfem.run(model | {"load_cases": {}}).frequencies
    assert loaded == approx(unloaded * (np.sqrt(1 - share) if share > 0.1 else 1), rel=0.01)


def test_the_records_do_not_depend_on_the_threads(monkeypatch):
    model, answers = small_jacket("norsok-n004", analysis={"modes": 4}), []
    for threads in (1, 4):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        answers.append(fopfem.run(model))
    assert answers[0].warnings == answers[1].warnings
    assert answers[0].assumptions == answers[1].assumptions
    assert utilisations(answers[0]._solution.checked.tables) == approx(
        utilisations(answers[1]._solution.checked.tables), abs=1e-9
    )


@pytest.mark.parametrize("modulus", [1e6, 1e9])
def test_cases_that_lift_are_bounded_together_as_they_are_alone(modulus, monkeypatch):
    model = on_a_bed(0) | {"checks": {}}
    model["footing"]["modulus"]["vertical"] = modulus
    model["load_cases"] = {"a": load("top", 1e8, (0, 3.4)), "b": load("top", 1e8, (0, -3.6))}
    together = fopfem.run(model)
    assert together._solution.footing.lifted == ("a", "b")
    monkeypatch.setattr(FrameStability, "_cleared_lifting", lambda *_: {})
    alone = fopfem.run(model)
    assert together.limit_states == alone.limit_states
    assert together.verdict == alone.verdict


def test_a_damaged_structure_stays_damaged_in_the_second_run():
    """Its weather needs no factor, in the run that settles the doubt about its wave as in the first."""
    model = tower(
        0,
        load_cases={"sea": {"wave": STORM | {"theory": "airy", "height": 14, "period": 11}}},
        situation={"lost": ["prop"]},
    )
    model["nodes"]["foot"], model["supports"]["foot"] = [20, 0, -30], "fixed"
    model["members"]["m1"]["flooded"] = True
    model["members"]["prop"] = model["members"]["m1"] | {"nodes": ["foot", "1"]}
    results = fopfem.run(model | {"checks": {"steel": "norsok-n004"}})
    assert limit_state(results, "load_range").status == "checked"
    assert results.verdict == "passes"
