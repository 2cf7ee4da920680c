"""Expected values are closed forms, or model-derived arithmetic on RS FOP II."""

import numpy as np
import pytest
from shell_models import edge_load, grid, rectangle

import fopfem
from builders import STEEL, line, tube
from fopfem.models.schema.sections import AngleSection, Flanged, Rectangle
from fopfem.postproc.checks.formula import rework
from fopfem.postproc.checks.plated.sections import stiffener_properties

CRITERION = {"safety_factor": 1.25, "design_yield": 300e6}
WEAR = [{"top": 1, "bottom": -1, "thickness": 0.002}]
GIRDER = {"shape": "I", "h": 0.6, "b": 0.2, "tw": 0.012, "tf": 0.02}


def strip(force=(4e5, 0, 0), **checks):
    model = grid(rectangle(2, 0.5), 8, 2, 0.02, supports={"u0": "fixed"})
    model["materials"] = {"m": STEEL | {"nu": 0.0}}
    model["load_cases"] = {"load": {"nodal": edge_load(model, "u1", force)}}
    return model | {"checks": {"plated": {"stress": [CRITERION]}, **checks}}


def worked_again(results):
    records = results.governing()
    assert [rework(record)["utilisation"] for record in records] == pytest.approx([r.utilisation for r in records])
    return records


@pytest.mark.parametrize(("wear", "thickness"), [([], 0.02), (WEAR, 0.018)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_strip_in_tension_and_bending(wear, thickness, sign):
    model = strip(wear=wear)
    ends = edge_load(model, "u1", (0, sign * 2e3, 0))
    model["load_cases"]["load"]["nodal"] += [{"node": load["node"], "moment": load["force"]} for load in ends]
    results = fopfem.run(model)
    stress = 8e5 / thickness + 6 * 4e3 / thickness**2
    assert [record.utilisation for record in worked_again(results)] == pytest.approx([stress / 240e6] * 16)
    assert results.case("load").displacement("8_0")[0] == pytest.approx(8e5 * 2 / (210e9 * 0.02))
    assert any("buckling" in gap.reason for gap in results.unchecked)


def test_with_a_spectrum_the_stress_is_the_von_mises_bound():
    model = strip((1e5, 2e4, -300))
    model["load_cases"]["quake"] = {"spectrum": {"table": [[0, 5], [9, 5]], "directions": {"y": 1, "z": 1}}}
    results = fopfem.run(model | {"combinations": {"both": {"load": 1, "quake": 1}}, "analysis": {"modes": 4}})
    solution = results._solution
    stress = solution.shell_results.von_mises(solution.response("both"), np.arange(16), "nodes").max(axis=(1, 2))
    assert [results.utilisation(name) for name in results.shells] == pytest.approx(stress / 240e6)
    assert worked_again(results)[0].value("a_1") > 0


def beam(plated, **checks):
    cases = {"ice": {"distributed": [{"member": "m1", "w": [0, 0, -2e5]}]}}
    supports = {"0": ["ux", "uy", "uz", "rx"], "1": ["uy", "uz"]}
    model = line([0, 0, 0], [5, 0, 0], GIRDER, member={"group": "webs"}, supports=supports, load_cases=cases)
    return model | {"checks": {"plated": plated, **checks}}


@pytest.mark.parametrize(("wear", "web", "flange"), [([], 0.012, 0.02), (WEAR, 0.01, 0.018)])
def test_a_girder_and_a_grillage(wear, web, flange):
    plated = {"stress": [CRITERION], "grillages": [{"groups": ["webs"], "cases": ["ice"], "area": 8}]}
    results, inner = fopfem.run(beam(plated, wear=wear)), 0.6 - 2 * flange
    inertia = (0.2 * 0.6**3 - (0.2 - web) * inner**3) / 12
    bending = 2e5 * 25 / 8 * 0.3 / inertia
    shear = 5e5 * (0.2 * 0.6**2 - (0.2 - web) * inner**2) / 8 / (inertia * web)
    assert results.utilisation("m1", "stress") == pytest.approx(bending / 240e6)
    found = [record.utilisation for record in results.checks("m1", "ice_grillage")]
    assert found == pytest.approx([bending / 355e6, shear / (0.57 * 355e6)])
    worked_again(results)


def test_a_grillage_refuses_the_lower_pressure_of_a_larger_area():
    model = line([0, 0, -10], [0, 0, 5], tube(8, 0.05), supports={"0": "fixed"}, site={"water_depth": 10})
    model["nodes"]["2"], model["sections"]["web"] = [3, 0, 5], GIRDER
    model["members"]["web"] = {"nodes": ["1", "2"], "section": "web", "material": "steel", "group": "webs"}
    model["load_cases"] = {
        "ice": {"ice_pressure": {"rules": "rs-fop", "mean_strength": 2e6, "z": 0, "width": 4, "height": 3}}
    }
    model["checks"] = {"plated": {"grillages": [{"groups": ["webs"], "cases": ["ice"], "area": 8}]}}
    with pytest.raises(fopfem.InputError, match="contact_area: 10"):
        fopfem.run(model)


@pytest.mark.parametrize(
    ("section", "width", "modulus", "web"),
    [
        # Equal flanges make an I; then plating of more than half the area holds the neutral axis.
        (Flanged(shape="tee", h=0.32, b=0.2, tw=0.01, tf=0.02), 0.2, 0.004 * 0.32 + 0.01 * 0.3**2 / 4, 0.003),
        (AngleSection(shape="angle", h=0.32, b=0.2, t=0.02), 0.2, 0.004 * 0.32 + 0.02 * 0.3**2 / 4, 0.0064),
        (Rectangle(shape="rectangle", b=0.02, h=0.2), 0.5, 0.004 * 0.106 + 0.5 * (0.006**2 + 0.014**2) / 2, 0.004),
    ],
)
def test_plastic_modulus_with_the_plating(section, width, modulus, web):
    assert stiffener_properties(section, width, 0.02) == pytest.approx((modulus, web))


PANEL = {"z": 0, "thickness": 0.022, "spacing": 0.4, "span": 2.0, "role": "special", "design_yield": 300e6}


def test_a_panel_of_the_ice_strake():
    panels = {
        "belt": PANEL | {"stiffener": "tee", "flange_width": 0.2},
        "wide": PANEL | {"z": 3, "spacing": 4, "role": "primary", "slope": 49},
        "deep": PANEL | {"z": -5, "zone": "below"},
    }
    model = beam({"mean_strength": 1.5e6, "panels": panels}, wear=WEAR)
    model["sections"]["tee"] = {"shape": "tee", "h": 0.32, "b": 0.2, "tw": 0.012, "tf": 0.022}
    results = fopfem.run(model)
    pressure, modulus = 1.5e6 * (1 + 2 * 2**0.5), 0.004 * 0.32 + 0.01 * 0.3**2 / 4
    assert results.utilisation("belt", "ice_plate") == pytest.approx(1.2 * pressure / (1.2e9 * 0.05**2 * 1.08))
    ultimate = 16 * modulus / 2 * 300e6 / (1 + 5.77 * (modulus / (0.003 * 4) * 1.8) ** 2)
    found = [record.utilisation for record in results.checks("belt", "ice_stiffener")]
    assert found == pytest.approx([1.2 * pressure * 0.4 / (0.57 * 300e6 * 0.003), 1.2 * pressure * 0.8 / ultimate])
    assert results.utilisation("wide") == pytest.approx(1.1 * 3e6 * 7 / 8.5 / (1.2e9 * 0.011**2 * 1.5))
    assert results.checks("deep")[0].value("p") == 2e6
    assert [gap.items for gap in results.unchecked if gap.partly] == [("wide", "deep")]
    worked_again(results)


@pytest.mark.parametrize(
    ("plated", "text"),
    [
        ({"stress": [{"design_yield": 3e8}]}, "safety_factor"),
        ({"stress": [{"safety_factor": 1.2}]}, "design_yield"),
        ({"stress": [CRITERION | {"safety_factor": 0.8}]}, "give 1.250"),
        ({"stress": [CRITERION | {"design_yield": 4e8}]}, "above the fy"),
        ({"stress": [CRITERION | {"groups": ["wal"]}]}, "Did you mean 'wall'"),
        ({"stress": [CRITERION | {"cases": ["lode"]}]}, "no case 'lode'"),
        ({"panels": {"p": PANEL}}, "mean_strength"),
        ({"mean_strength": 2e6, "panels": {"p": PANEL | {"stiffener": "x", "flange_width": 0.3}}}, "no section 'x'"),
        ({"mean_strength": 2e6, "panels": {"p": PANEL | {"stiffener": "x"}}}, "Give flange_width"),
        ({"grillages": [{"groups": ["wall"], "cases": ["load"], "area": 9}]}, "hold shells"),
    ],
)
def test_a_missing_or_wrong_input_is_named(plated, text):
    with pytest.raises(fopfem.InputError, match=text):
        fopfem.run(strip(plated=plated))


def test_wear_may_not_take_the_whole_plate():
    with pytest.raises(fopfem.InputError, match="whole wall"):
        fopfem.run(strip(wear=[{"top": 1, "bottom": -1, "thickness": 0.02}]))
