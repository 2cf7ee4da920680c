"""Soil takes no tension unless the model says so. Expected pressures are those of statics on a rigid strip."""

import numpy as np
import pytest
from footings import load, oblong, slab, with_skirts
from pile_models import BED, SAND, single
from pytest import approx

import fopfem
from fopfem.models.errors import UnstableError

SOIL = {"shear_modulus": 5e7, "nu": 0.3}
CHECKS = {
    "drained": {"phi": 35, "unit_weight": 10e3},
    "roughness": 1,
    "factors": [{"sliding": 1, "bearing": 1}],
    "base_pressure": {"limit": 1e6, "nonuniformity": 1.2},
    "eccentricity": {"factor": 1, "limit": 15},
}
BEYOND_THE_KERN = load("20_1", 80e6, (12, 0))


def strip(footing=SOIL, **keys):
    return slab(oblong(), 40, 2, footing, E=3e14, **keys)


def missing(results):
    return {state.name: state.note for state in results.limit_states if state.status == "missing"}


@pytest.mark.parametrize("skirts", [False, True])
def test_a_base_lifts_off_with_no_option_set(skirts):
    model = strip(load_cases={"a": BEYOND_THE_KERN})
    bed = fopfem.run(with_skirts(model, 2) if skirts else model).case("a").footing()
    assert [bed.pressure.min(), bed.pressure.max()] == approx([0, 2 * 80e6 / (20 * 24)], rel=0.01)


def test_a_case_with_no_weight_keeps_its_results_on_the_whole_bed():
    push = {"nodal": [{"node": "20_1", "force": [1e6, 0, 0], "moment": [0, 96e7, 0]}]}
    cases = {"dead": load("20_1", 80e6), "push": push}
    for combinations in ({}, {"both": {"dead": 1, "push": 1}}):
        results = fopfem.run(strip(load_cases=cases, combinations=combinations))
        pressure = results.case("push").footing().pressure
        assert [pressure.min(), pressure.max()] == approx(np.array([-1, 1]) * 96e7 * 6 / 20 / 40**2, rel=0.01)
    assert results.case("both").footing().pressure.min() == 0
    alone = fopfem.run(strip(load_cases=cases, checks={"foundation": {}}))
    assert "Combine it with the platform's weight" in missing(alone)["foundation"]


def test_overturning_fails_the_checks_or_stops_a_run_that_has_none():
    model = strip(load_cases={"a": load("20_1", 80e6, (25, 0))})
    with pytest.raises(UnstableError, match="overturns"):
        fopfem.run(model)
    results = fopfem.run(model | {"checks": {"foundation": {}}})
    assert (results.verdict, results.utilisation("base", "contact")) == ("fails", np.inf)


def test_a_bed_that_is_let_pull_leaves_the_foundation_open():
    keys = {"load_cases": {"a": BEYOND_THE_KERN}, "checks": {"foundation": CHECKS}}
    assert "foundation" not in missing(fopfem.run(strip(**keys)))
    assert "lift_off: false" in missing(fopfem.run(strip(SOIL | {"lift_off": False}, **keys)))["foundation"]


def test_the_shift_of_a_lifted_base_is_that_of_the_springs_that_touch():
    case = load("20_1", 80e6, (12, 0), (4e6, 0))
    bed, checks = {"modulus": {"vertical": 5e6, "horizontal": 5e6}}, {"foundation": {"movement": {"shift": 1}}}
    results = fopfem.run(strip(bed, load_cases={"a": case}, checks=checks))
    assert results.utilisation("base", "shift") == approx(4e6 / (5e6 * 20 * 24), rel=0.03)


@pytest.mark.parametrize("kind", ["spectrum", "ground_motion"])
@pytest.mark.parametrize(("acceleration", "pulls"), [(0.5, False), (8.0, True)])
def test_an_earthquake_that_pulls_on_the_bed_is_missing(kind, acceleration, pulls):
    """The resultant of a mass 15 m up leaves the kern of 40 / 6 m at 4.4 m/s2."""
    model = slab(oblong(), 4, 2, SOIL | {"groups": ["wall"], "shear_modulus": 5e9}) | {"site": None}
    model["materials"]["m"]["density"] = 1e-3
    shaking = {
        "spectrum": {"table": [[0, acceleration], [9, acceleration]], "directions": {"x": 1}},
        "ground_motion": {"x": {"step": 0.5, "values": [0, acceleration, acceleration]}},
    }
    model |= {
        "masses": {"2_1": {"mass": 6e6, "offset": [0, 0, 15]}},
        "load_cases": {"dead": {"self_weight": True}, "quake": {kind: shaking[kind]}},
        "combinations": {"a": {"dead": 1, "quake": 1}},
        "analysis": {"modes": 3},
        "checks": {"foundation": CHECKS},
    }
    assert ("pulls on the slab" in missing(fopfem.run(model)).get("earthquake", "")) == pulls


def piled(layer, footing):
    """A rigid slab with a pile at the middle of each end."""
    model, pile = slab(oblong(), 20, 2, footing, E=3e13), single(layer)
    entry = pile["piles"]["P"]
    return model | {
        "materials": model["materials"] | pile["materials"],
        "sections": pile["sections"],
        "soils": pile["soils"],
        "piles": {"heel": entry | {"head": "0_1"}, "toe": entry | {"head": "20_1"}},
        "load_cases": {"a": load("10_1", 20e6, (17, 0))},
    }


@pytest.mark.parametrize("layer", [BED, SAND], ids=["linear", "sand"])
def test_a_piled_slab_is_as_if_the_lifted_springs_were_absent(layer):
    model = piled(layer, {"modulus": {"vertical": 1e7, "horizontal": 1e6}})
    results = fopfem.run(model)
    case, base = results.case("a"), results.footing
    touching = case.footing().pressure > 1.0
    assert 0 < touching.mean() < 0.8
    springs = {
        node: {"ux": 1e6 * area, "uy": 1e6 * area, "uz": 1e7 * area * touches}
        for node, area, touches in zip(base.nodes, base.areas, touching, strict=True)
    }
    sprung = fopfem.run(model | {"footing": None, "springs": springs}).case("a")
    assert case.displacements() == approx(sprung.displacements(), abs=1e-3 * np.abs(sprung.displacements()).max())
    assert [sprung.displacement(node)[2] < 0 for node in base.nodes] == touching.tolist()
    assert case.residual < 1e-6
