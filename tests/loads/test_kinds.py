"""The table of load kinds: no key is ignored, and its rows tell the truth."""

from unittest.mock import Mock

import numpy as np
import pytest
from hull_models import box, linear, standing, tank
from pytest import approx

import fopfem
from fopfem.loads import kinds, summed_drag
from fopfem.loads.cases import case_loads
from fopfem.loads.dynamic_mass import masses_on_board
from fopfem.loads.hull import waves
from fopfem.loads.kinds import DYNAMIC_ANALYSES, LOAD_KINDS, MODIFIERS, SETTINGS, SHORTHANDS, LoadKind
from fopfem.loads.resultants import total_load
from fopfem.loads.weight_cases import is_dynamic, may_be_weight
from fopfem.models.cache import Cache
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.wet_side import sides

POST = {
    "materials": {"steel": {"E": 210e9, "nu": 0.3, "density": 7850}},
    "sections": {"leg": {"shape": "tube", "D": 1.2, "t": 0.04}},
    "nodes": {"foot": [0, 0, -20], "top": [0, 0, 10]},
    "members": {"leg": {"nodes": ["foot", "top"], "section": "leg", "material": "steel"}},
    "supports": {"foot": "fixed"},
    "site": {"water_depth": 20, "morison": {"cd": 1, "cm": 2}},
}
EXAMPLES = {
    "self_weight": True,
    "buoyancy": True,
    "flooding": ["leg"],
    "nodal": [{"node": "top", "force": [1e3, 0, 0]}],
    "point": [{"member": "leg", "at": 0.5, "force": [1e3, 0, 0]}],
    "distributed": [{"member": "leg", "w": [1e3, 0, 0]}],
    "wave": {"theory": "airy", "height": 2, "period": 6},
    "current": {"speed": 1},
    "wind": {"speed": 30},
}


def loads_of(**case):
    model = Model(**POST, load_cases={"c": case})
    mesh, log, cache = build_mesh(model), Log(), Cache()
    return mesh, case_loads(Problem(model, mesh, masses_on_board(model, mesh, log, cache), cache), "c", log)


def test_every_key_of_a_load_case_is_declared_once():
    declared = [*(kind.key for kind in LOAD_KINDS), *SETTINGS, *MODIFIERS, *DYNAMIC_ANALYSES, *SHORTHANDS]
    assert sorted(declared) == sorted(LoadCase.model_fields)


def test_a_key_that_no_row_makes_is_refused():
    with pytest.raises(NotImplementedError, match="sea_state"):
        loads_of(sea_state={"significant_height": 10, "peak_period": 14})


def test_a_row_must_state_its_traits():
    with pytest.raises(TypeError, match=r"category.*direction.*variation.*extent.*weight"):
        LoadKind("acceleration", lambda context: [Loads()])


def test_every_flow_adds_its_velocity_to_others():
    flows = {kind.key for kind in LOAD_KINDS if kind.is_overall_weather and kind.category != "ice"}
    assert flows == {*summed_drag.SEA, *summed_drag.RS_SEA, *summed_drag.WIND}


@pytest.mark.parametrize("key", EXAMPLES)
def test_a_load_has_the_direction_that_its_row_states(key):
    (kind,) = kinds.load_kinds(LoadCase(**{key: EXAMPLES[key]}))
    mesh, loads = loads_of(**{key: EXAMPLES[key]}, headings=[0, 90])
    total = summed(loads)
    along_x, along_y, upward = np.abs(total_load(mesh, total)[:3]).reshape(3, *total.grid).max(axis=2)
    assert len(along_x) == (2 if kind.turns else 1)
    if kind.direction == "upright":
        assert upward[0] > 0 and np.hypot(along_x, along_y) == approx(0, abs=1e-6)
    elif kind.direction == "fixed":
        assert along_x[0] > 0
    else:
        assert along_x[0] > 0 and along_y[::-1] == approx(along_x, abs=1e-6)


def test_keys_that_share_a_function_are_counted_once():
    mesh, loads = loads_of(**{key: EXAMPLES[key] for key in ("nodal", "point", "distributed")})
    assert total_load(mesh, summed(loads))[0] == approx(1e3 + 1e3 + 30 * 1e3)


def test_other_code_follows_a_row(monkeypatch):
    case = LoadCase(nodal=EXAMPLES["nodal"])
    model = Model(**POST, load_cases={"c": case}, checks={"steel": "norsok-n004"})
    assert (kinds.weather_of(case), is_dynamic(model, case), may_be_weight(case)) == (set(), False, True)
    as_ice = LoadKind("nodal", lambda context: [Loads()], "ice", "heading", "cyclic", "spread", None)
    monkeypatch.setattr(kinds, "LOAD_KINDS", (as_ice,))
    assert (kinds.weather_of(case), is_dynamic(model, case), may_be_weight(case)) == ({"ice"}, True, False)


def test_the_wet_sides_are_searched_once_for_each_water_level(monkeypatch):
    search = Mock(wraps=sides.find_spaces)
    monkeypatch.setattr(sides, "find_spaces", search)
    still, storm, high = {"buoyancy": True}, {"wave": linear(9), "phases": 2}, {"water_level": 2}
    cases = {"still": still, "storm": storm, "still_high": still | high, "storm_high": storm | high}
    fopfem.run(standing(tank(), load_cases=cases, analysis={"modes": 1}))
    assert search.call_count == 2


def test_one_diffraction_serves_the_cases_of_one_period(monkeypatch):
    scatter = Mock(side_effect=lambda stations, k, headings: np.zeros((len(stations.rows), len(headings))))
    monkeypatch.setattr(waves, "scattered_at_stations", scatter)
    monkeypatch.setattr(waves, "require_capytaine", lambda item: None)
    cases = {
        "low": {"wave": linear(9, 1), "phases": 2, "headings": [0], "water_level": 1},
        "high": {"wave": linear(9, 2), "phases": 2, "headings": [45], "water_level": 1},
        "long": {"wave": linear(12), "phases": 2, "water_level": 1},
    }
    fopfem.run(standing(box(), load_cases=cases))
    assert scatter.call_count == 2
