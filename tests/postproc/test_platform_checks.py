"""Expected values are closed forms, or model-derived arithmetic on the rules' texts."""

import numpy as np
import pytest
from joint_models import small_jacket

import fopfem
from builders import STEEL, line, tube
from fopfem.postproc.checks.formula import rework

SITE = {"water_depth": 20, "water_level": 1.5, "morison": {"cd": 1.0, "cm": 2.0}}


def post(platform, cases=None, **keys):
    cases = cases or {"push": {"nodal": [{"node": "1", "force": [3e4, 4e4, 0]}]}}
    return line([0, 0, -20], [0, 0, 10], tube(1.5, 0.04), supports={"0": "fixed"}, load_cases=cases, **keys) | {
        "checks": {"platform": platform}
    }


def by_clause(results, item):
    records = results.checks(item, kind="platform")
    assert [rework(record)["utilisation"] for record in records] == pytest.approx([r.utilisation for r in records])
    return {record.clause: record for record in records}


def test_deck_clearance_by_both_rules_and_the_crest(tmp_path):
    rs = {"level_swing": 2, "wave_height": 12, "wave_length": 162, "leg_diameter": 2, "rafted_ice": 2, "level_ice": 1.5}
    vsn = {"highest_level": 0.5, "crest": 8, "surge": 1, "tide": 0.7}
    wave = {"theory": "airy", "height": 6, "period": 9}
    cases = {"low": {"wave": wave | {"height": 2}}, "storm": {"wave": wave, "phases": 4}}
    clearance = {"underside": 12, "air_gap": 1.5, "rs": rs, "vsn": vsn}
    model = post({"clearance": clearance}, cases, site=SITE, combinations={"uls": {"storm": 1.3}})
    fopfem.run(model).save(tmp_path / "a.h5")
    results = fopfem.load(tmp_path / "a.h5")
    found = {clause: record.demand for clause, record in by_clause(results, "deck").items()}
    assert [found[f"RS FOP II (3.1.1.2-{n})"] for n in (1, 2, 3)] == pytest.approx([2 + 1.2 * 12 / 3 + 1.5, 10.5, 14.5])
    assert found["VSN 51.3-85 1.1.8"] == pytest.approx(0.5 + 8.8 + 1.7)
    assert results.utilisation("deck") == pytest.approx(14.5 / 12)
    # The crests of Airy waves are too low, so these are raschii's stream function's.
    assert results.case("uls").utilisation("deck", "crest") == pytest.approx((1.5 + 3.5086 + 1.5) / 12, rel=1e-4)
    assert results.case("low").utilisation("deck", "crest") == pytest.approx((1.5 + 1.0544 + 1.5) / 12, rel=1e-4)


@pytest.mark.parametrize("theory", ["stokes5", "stream", "vsn"])
def test_the_crest_of_a_steep_wave_at_the_level_of_its_case(theory):
    case = {"wave": {"theory": theory, "height": 6, "period": 8}, "phases": 4, "water_level": 3}
    if theory == "vsn":
        case["wave"] |= {"dynamic_factor": 1, "length_factor": 1}
    record = fopfem.run(post({"clearance": {"underside": 6}}, {"storm": case}, site=SITE)).checks("deck")[0]
    # Stokes's second order gives a crest of 3.5 m.
    assert record.demand == pytest.approx(3 + 3.5, abs=0.15)
    assert not record.passes


def test_sway_of_a_cantilever():
    results = fopfem.run(post({"sway": {"top": ["1"], "bottom": -20, "cases": ["push"]}}))
    sway = 5e4 * 30**3 / (3 * 210e9 * np.pi / 64 * (1.5**4 - 1.42**4))
    assert by_clause(results, "block")["VSN 51.3-85 1.2.8"].utilisation == pytest.approx(sway / 0.15)


def test_a_case_outside_the_verdict_is_refused_and_a_factored_one_warned_of():
    def swayed(case):
        return fopfem.run(
            post({"sway": {"top": ["1"], "bottom": -20, "cases": [case]}}, combinations={"uls": {"push": 1.3}})
        )

    with pytest.raises(fopfem.InputError, match="verdict does not rest on it"):
        swayed("push")
    assert any("takes none" in warning for warning in swayed("uls").warnings)


def standing(turn=0.0, **keys):
    """Four flooded legs on a 10 m by 6 m plan, under a heavy slab, and a load at the height 25 m above their feet."""
    c, s = np.cos(turn), np.sin(turn)
    rotation = np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]])
    corners = {"a": (0, 0), "b": (10, 0), "c": (10, 6), "d": (0, 6)}
    points = {f"{name}{z}": (x + 3, y + 7, z) for name, (x, y) in corners.items() for z in (-20, 5)}
    return {
        "materials": {"steel": STEEL},
        "sections": {"leg": tube(1.0, 0.03)},
        "nodes": {name: (rotation @ point).tolist() for name, point in points.items()},
        "members": {
            name: {"nodes": [f"{name}-20", f"{name}5"], "section": "leg", "material": "steel", "flooded": False}
            for name in corners
        },
        "supports": {f"{name}-20": "fixed" for name in corners},
        "masses": {"a5": {"mass": 2e5, "offset": (rotation @ [5, 2, 0]).tolist()}},
        "site": {"water_depth": 20},
        "load_cases": {
            "dead": {"self_weight": True},
            "afloat": {"buoyancy": True},
            "sea": {"nodal": [{"node": "b5", "force": (rotation @ [1e5, -8e4, 0]).tolist()}]},
        },
        "checks": {"platform": {"overturning": {"weights": ["dead", "afloat"], "cases": ["sea"]}}},
        **keys,
    }


@pytest.mark.parametrize("turn", [0.0, 2.2])
@pytest.mark.parametrize("combined", [False, True])
def test_overturning_about_the_worst_edge(turn, combined):
    model = standing(turn)
    if combined:
        model["combinations"] = {"set": {"dead": 0.9, "afloat": 1, "sea": 1}}
        model["checks"]["platform"]["overturning"]["cases"] = ["set"]
    record = by_clause(fopfem.run(model), "block")["VSN 51.3-85 1.2.7"]
    weight = 9.81 * (2e5 * 2 + 4 * 25 * 7850 * np.pi * 0.03 * 0.97 * 3)
    buoyancy = 9.81 * 1025 * 4 * 20 * np.pi / 4 * 3
    assert record.utilisation == pytest.approx(8e4 * 25 / (0.9 * weight - buoyancy))
    assert record.part == "about a-20 to b-20"


def test_a_block_that_its_weight_does_not_hold_fails_with_a_reason():
    record = fopfem.run(standing(masses={"a5": {"mass": 2e5, "offset": [5, -4, 0]}})).checks("block")[0]
    assert record.utilisation == np.inf
    assert "does not hold" in record.reason


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"weights": ["dead"]}, "none of them holds the buoyancy"),
        ({"weights": ["both"]}, "case of its own"),
        ({"cases": ["both"]}, "not among the weights"),
        ({"feet": ["a-20", "b-20", "a5"]}, "no area"),
    ],
)
def test_overturning_refuses_what_it_cannot_part(change, text):
    model = standing()
    model["load_cases"]["both"] = {"self_weight": True, "buoyancy": True}
    model["checks"]["platform"]["overturning"] |= change
    with pytest.raises(fopfem.InputError, match=text):
        fopfem.run(model)


PLATE = {"thickness": 0.08, "hole": 0.1, "pin": 0.095, "radius": 0.2, "height": 0.25, "width": 0.6, "fu": 490e6}


def test_lifting_gear_takes_its_own_factors():
    kinds = {"sling": 6, "shackle": 6, "heavy_shackle": 5, "connector": 5, "other": 2}
    gear = {kind: {"kind": kind, "sling": "m1", "breaking_load": 5e6} for kind in kinds}
    gear["eye"] = {"kind": "padeye", "sling": "m1", "plate": PLATE}
    cases = {"weight": {"nodal": [{"node": "1", "force": [0, 0, 5e5]}]}}
    results = fopfem.run(
        post({"lifting": {"cases": ["lift"], "gear": gear}}, cases, combinations={"lift": {"weight": 1.2}})
    )
    for kind, safety in kinds.items():
        assert results.utilisation(kind) == pytest.approx(1.35 * 6e5 * safety / 5e6)
    by_clause(results, "eye")
    angles = np.linspace(0, np.pi / 2, 20001)
    base = (1.2e6 * (np.sin(angles) / 0.048 + np.cos(angles) * 0.25 / (0.08 * 0.36 / 6))).max()
    stresses = [1.2e6 / (0.095 * 0.08), 3**0.5 * 1.2e6 / (0.3 * 0.08), base + 0.06 * 6e5 * 0.25 / (0.6 * 0.0064 / 6)]
    found = [record.utilisation for record in results.checks("eye")]
    assert found == pytest.approx(sorted(4 * np.array(stresses) / 490e6, reverse=True))


def test_the_gear_of_a_lift_on_the_hook():
    lift = {
        "padeyes": ["A1-2", "A2-2", "B1-2", "B2-2"],
        "hook_height": 10,
        "sling_stiffness": 4e8,
        "dynamic_factor": 1.1,
    }
    gear = {"rope": {"kind": "sling", "sling": "sling-A1-2", "breaking_load": 5e6}}
    checks = {"steel": "norsok-n004", "platform": {"lifting": {"gear": gear}}}
    results = fopfem.run(small_jacket(situation={"lift": lift}, checks=checks))
    static = 9.81 * results.mass.total / 4 * np.sqrt(150) / 10
    assert results.utilisation("rope") == pytest.approx(1.2 * static * 1.1 * 6 / 5e6, rel=1e-6)
