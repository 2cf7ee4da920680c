"""Lost members, lifts, launches and tows, against statics and against models written out in full."""

import math

import numpy as np
import pytest
from pytest import approx
from rule_models import JACKET, G, ring, said, values

import fopfem
from builders import STEEL, tube
from fopfem import FopfemError
from fopfem.loads.expand_rules import expand_rules
from fopfem.loads.rigid_body import mass_and_centre
from fopfem.loads.situations.block import moved, rotation
from fopfem.loads.vsn import erection
from fopfem.loads.weight import WEIGHED
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import build_mesh
from fopfem.readers.model_file import read_model

LIFT = {"padeyes": list("abcd"), "hook_height": 12, "sling_stiffness": 2e8}


def raft(diameter=2.0, wall=0.02, **keys):
    """Two tubes 40 m long along x and 10 m apart, joined by rods that have no mass and next to no volume."""
    pairs = {"ab": "hull", "dc": "hull", "ad": "rod", "bc": "rod"}
    return {
        "materials": {"hull": STEEL, "rod": STEEL | {"density": 0}},
        "sections": {
            "hull": tube(diameter, wall),
            "rod": {"shape": "general", "A": 1e-6, "Iy": 1, "Iz": 1, "J": 1, "width": 1e-6},
        },
        "nodes": {"a": [0, -5, 0], "b": [40, -5, 0], "c": [40, 5, 0], "d": [0, 5, 0]},
        "members": {
            name: {"nodes": list(name), "section": kind, "material": kind, "group": kind}
            for name, kind in pairs.items()
        },
        "site": {"water_depth": 60},
        **keys,
    }


def reactions(results, case):
    return {node: results.case(case).reaction(node) for node in results.model.supports}


def test_a_lost_member_is_as_if_it_had_never_been_there():
    lost = [f"brace-A1A2-1.{piece}" for piece in (1, 2, 3, 4)]
    cases = {"storm": {"self_weight": True, "wave": {"theory": "stokes5", "height": 9, "period": 10}, "phases": 4}}
    given = JACKET | {"load_cases": cases, "checks": {"steel": "norsok-n004"}}
    without = fopfem.run(given | {"members": dict.fromkeys(lost), "nodes": {"A1A2-x1": None}})
    cases["storm"]["point"] = [{"member": lost[0], "at": 0.5, "force": [0, 0, -1e4]}]
    damaged = fopfem.run(given | {"situation": {"lost": lost}})
    assert (damaged.members, damaged.nodes) == (without.members, without.nodes)
    assert damaged.case("storm").end_forces() == approx(without.case("storm").end_forces())
    assert said(damaged.warnings, "stood on the lost members")
    with pytest.raises(FopfemError):
        damaged.utilisation(lost[0])
    with pytest.raises(FopfemError, match="no member 'brace'"):
        fopfem.run(given | {"situation": {"lost": ["brace"]}})


@pytest.mark.parametrize("onshore", [None, 1.15])
def test_four_slings_share_a_central_weight_and_give_the_padeye_forces(onshore):
    given = raft(situation={"lift": LIFT | {"dynamic_factor": onshore}})
    given["sections"]["rod"]["A"] = 0.1
    results = fopfem.run(given)
    sling = 80 * ring(2, 0.02) * 7850 * G / 4 * math.sqrt(400 + 25 + 144) / 12
    assert results.case("lift").member_forces("sling-c")[0] == approx(1.2 * sling)
    found, padeye, gear = values(results, "Rigging of sling-c"), 1.2 * (onshore or 2), 1.2 * (onshore or 1.35)
    expected = {
        "F_padeye": padeye,
        "F_side": 0.072,
        "R, padeye": 4 * padeye,
        "R, sling": 6 * gear,
        "R, light shackle": 6 * gear,
    }
    assert {symbol: found[symbol] / sling for symbol in expected} == approx(expected)


def test_an_uneven_load_hangs_under_the_hook_and_a_long_sling_sheds_load():
    live = {"live": {"nodal": [{"node": "b", "force": [0, 0, -5e5]}]}}
    given = raft(
        load_cases=live,
        masses={"c": {"mass": 3e4, "offset": [0, -1, 3]}},
        situation={"lift": LIFT, "weights": ["live"]},
    )
    given["sections"]["rod"]["A"] = 0.1
    results, weight = fopfem.run(given), 80 * ring(2, 0.02) * 7850 * G + 3e4 * G + 5e5
    held = reactions(results, "weight")
    assert held.pop("hook") == approx([0, 0, weight, 0, 0, 0], abs=1e-2)
    assert np.abs(list(held.values())).max() < 1e-2
    assert "R, heavy shackle" in values(results, "Rigging of sling-b")
    given["situation"]["lift"] = LIFT | {"excess": {"b": 0.01}}
    assert (
        fopfem.run(given).case("weight").member_forces("sling-b")[0]
        < results.case("weight").member_forces("sling-b")[0] - 1e3
    )
    given["situation"]["lift"] = LIFT | {"excess": {"b": 5}}
    with pytest.raises(FopfemError, match="hangs slack"):
        fopfem.run(given)


def test_a_jacket_is_lifted_on_its_side_with_some_groups_alone():
    lift = LIFT | {"padeyes": ["A1-0", "B1-0", "A1-2", "B1-2"], "hook_height": 30}
    situation = {"lift": lift, "turn": [0, 90, 0], "groups": ["legs", "braces", "horizontals"]}
    results = fopfem.run(
        JACKET | {"situation": situation, "groups": {"legs": {"flooded": True}}, "checks": {"steel": "norsok-n004"}}
    )
    assert not any(name.startswith("plan") for name in results.members) and not said(results.warnings, "flooded")
    assert results.case("lift").reaction("hook")[2] == approx(1.2 * G * results.mass.total)
    assert 0 < results.utilisation("leg-A1-1") < 1
    asked = {"checks": {"steel": "norsok-n004", "joints": False}, "analysis": {"buckling": {"lift": 1, "storm": 2}}}
    made = expand_rules(read_model(JACKET | asked | {"situation": situation}), Log())
    assert made.analysis.buckling == {"lift": 1} and made.checks.joints is False
    with pytest.raises(FopfemError, match="not below the hook"):
        fopfem.run(JACKET | {"situation": {"lift": LIFT | {"padeyes": ["A1-0", "A2-0", "B1-0", "B2-0"]}}})
    with pytest.raises(FopfemError, match="one plane"):
        fopfem.run(JACKET | {"situation": situation | {"lift": lift | {"padeyes": ["A1-0", "A1-1", "A1-2"]}}})


def test_a_turned_model_keeps_its_members_axes_and_its_inertia():
    given = raft(masses={"a": {"mass": 1, "offset": [1, 2, 3], "inertia": [4, 5, 6, 0.1, 0.2, 0.3]}})
    given["members"]["ab"] |= {"roll": 25, "offsets": {"j": [0, 0.5, 1]}}
    model = read_model(given)
    for turn in (rotation(np.random.default_rng(1).uniform(-180, 180, 3)), rotation((0, 90, 0))):
        after, before = build_mesh(turned := moved(model, turn)).members, build_mesh(model).members
        assert after.axes == approx(before.axes @ turn.T) and after.ends == approx(before.ends @ turn.T)
        assert turned.masses["a"].tensor == approx(turn @ model.masses["a"].tensor @ turn.T)
    assert rotation((0, 90, 0)) @ [0, 0, 1] == approx([1, 0, 0])


def test_the_load_on_a_way():
    assert erection.way_pressure(100, 10, 20, 2, 2) == approx(25)
    assert erection.way_pressure(100, 6, 20, 2, 2) == approx(25 + 400 * 11 / (400 + 16 / 12))
    assert erection.way_pressure(100, 0.5, 20, 2, 2) == approx(97.5 / 2)  # the bow would be in tension
    assert erection.way_pressure(100, 19.5, 20, 2, 2) == approx(97.5)


def launched(**changes):
    cradles = {"stern": {"nodes": ["a", "d"], "length": 4}, "bow": {"nodes": ["b", "c"], "length": 4}}
    launch = {"slope": 20, "threshold_depth": 20} | cradles | changes
    return raft(0.3, 0.005, situation={"turn": [0, 20, 0], "launch": launch})


def test_the_bow_floats_up_where_the_moments_balance():
    results = fopfem.run(launched())
    weight, lift = 2 * ring(0.3, 0.005) * 7850 * G, 2 * math.pi * 0.15**2 * 1025 * G  # on a metre
    wet = 40 * (1 - math.sqrt(1 - weight / lift))  # of a thin rod that is hinged at its upper end
    found, slope = values(results, "Launch"), math.radians(20)
    assert found["P, dry"] == approx(20 * weight * math.cos(slope))
    assert found["q, dry"] == approx(found["P, dry"] / 8)
    assert found["depth"] == approx(wet * math.sin(slope), rel=1e-3)
    assert found["q, lift_off"] == approx((40 * weight - wet * lift) / 8, rel=1e-3)
    held = reactions(results, "lift_off")
    assert held["b"] == approx(np.zeros(6), abs=1e-3) and held["a"][2] == approx(found["q, lift_off"] * 4)
    assert reactions(results, "launch_dry")["c"] == approx([0, 0, 1.05 * 10 * weight, 0, 0, 0], abs=1e-3)


def test_a_jacket_rests_on_its_stern_alone_as_the_bow_floats_up():
    cradles = {"bow": {"nodes": ["A1-0", "B1-0"], "length": 4}, "stern": {"nodes": ["A1-2", "B1-2"], "length": 4}}
    situation = {"turn": [0, -78, 0], "launch": cradles | {"slope": 12, "threshold_depth": 20}}
    results = fopfem.run(JACKET | {"situation": situation})
    held, found = reactions(results, "lift_off"), values(results, "Launch")
    assert held["A1-0"][2] + held["B1-0"][2] == approx(0, abs=1e-2)
    assert held["A1-2"][2] + held["B1-2"][2] == approx(8 * found["q, lift_off"])
    assert found["D_c"] == approx(G * results.mass.total)
    # A square block of half the water's density floats on an edge, not on a face.
    assert [text for text in results.warnings if "once launched" not in text] == []


def test_short_ways_and_a_heavy_block_are_told():
    assert said(fopfem.run(launched(threshold_depth=4)).warnings, "rests on the threshold")
    heavy = launched(threshold_depth=0)
    high = {"offsets": {"i": [0, 0, 10], "j": [0, 0, 10]}}  # still dry as its middle passes the threshold
    raised = {name: member | high for name, member in heavy["members"].items()}
    assert said(fopfem.run(heavy | {"members": raised}).warnings, "tips over the threshold")
    light = heavy | {"sections": heavy["sections"] | {"hull": tube(0.3, 0.0025)}, "masses": {"b": {"mass": 1880}}}
    with pytest.raises(FopfemError, match="stern floats up before the bow"):
        fopfem.run(light)
    heavy["sections"]["hull"]["t"] = 0.02
    with pytest.raises(FopfemError, match="never floats up"):
        fopfem.run(heavy)
    assert said(fopfem.run(launched(slope=10)).warnings, "fall by 20 degrees")


def test_a_tow_floats_level_and_the_line_takes_the_drag():
    wall = 1 - math.sqrt(1 - 1025 / 7850 / 2)  # half under water
    given = raft(2, wall, situation={"turn": [2, 1, 0], "tow": {"nodes": ["b", "c"], "speed": 2, "current": 0.5}})
    given["nodes"] |= {"keel": [20, 0, -6], "hub": [20, 0, 0]}
    given["sections"]["fin"] = given["sections"]["rod"] | {"width": 1}
    given["members"] |= {name: {"nodes": [name, "hub"], "section": "rod", "material": "rod"} for name in "abcd"}
    given["members"]["fin"] = {"nodes": ["hub", "keel"], "section": "fin", "material": "rod"}
    results = fopfem.run(given)
    assert np.array([results.model.nodes[name][2] for name in "abcd"]) == approx(0, abs=1e-4)
    assert values(results, "Tow")["GM"] == approx((2 * 80 * (25 + 4 / 12) - 2 * 40 * 2 / 3) / (40 * math.pi), rel=0.02)
    assert np.abs(list(reactions(results, "tow_180").values())).max() < 0.1
    shear = results.case("sea_180").member_forces("fin")[0, 1:3]
    assert np.hypot(*shear) == approx(512.5 * 0.7 * 6 * 2.5**2, rel=1e-4)
    given["site"] = given["site"] | {"morison": {"cd": 0}}  # a zero is a value, and no call for the rule's 0.7
    assert fopfem.run(given).case("sea_180").member_forces("fin")[0, 1:3] == approx(0, abs=1e-6)


def test_a_jacket_finds_its_own_trim_and_waves_leave_its_supports_idle():
    tow = {
        "nodes": ["A1-2", "B1-2"],
        "speed": 1.5,
        "wave": {"theory": "airy", "height": 1.25, "period": 5},
        "headings": [135],
    }
    given = JACKET | {"masses": {"A2-0": {"mass": 2e4}}, "situation": {"turn": [0, 90, 0], "tow": tow}}
    results = fopfem.run(given)
    assert values(results, "Tow")["tilt"] > 1
    assert np.abs(list(reactions(results, "tow_135").values())).max() < 1e-6 * G * results.mass.total
    with pytest.raises(FopfemError, match="so it sinks"):
        fopfem.run(given | {"groups": {"legs": {"flooded": True}, "braces": {"flooded": True}}})
    with pytest.raises(FopfemError, match="does not float stably"):
        fopfem.run(
            raft(
                masses={name: {"mass": 1e4, "offset": [0, 0, 200]} for name in "abcd"},
                situation={"tow": tow | {"nodes": ["a"]}},
            )
        )


def test_a_plate_of_shells_is_lifted():
    given = raft(members={}, situation={"lift": LIFT, "turn": [0, 0, 30]})
    given["shells"] = {"s": {"nodes": list("abcd"), "thickness": 0.3, "material": "hull"}}
    assert fopfem.run(given).case("weight").reaction("hook")[:3] == approx([0, 0, 120 * 7850 * G], abs=1e-2)


def plate(**keys):
    return raft(members={}, shells={"s": {"nodes": list("abcd"), "thickness": 0.3, "material": "hull"}}, **keys)


def test_shells_have_their_share_of_the_rigid_bodys_mass():
    mesh = build_mesh(read_model(plate()))
    mass, centre = mass_and_centre(mesh, Masses(shells={"ballast": np.tile(250 * np.eye(3), (1, 4, 1, 1))}), WEIGHED)
    assert mass == approx(120 * 7850 + 1000) and centre == approx([20, 0, 0], abs=1e-9)


def test_a_wall_of_shells_that_would_hang_above_its_hook_is_refused():
    given = plate(situation={"lift": LIFT | {"hook_height": 2}})
    given["nodes"] |= {"e": [40, -5, 60], "f": [0, -5, 60]}
    given["shells"]["wall"] = {"nodes": list("abef"), "thickness": 0.3, "material": "hull"}
    with pytest.raises(FopfemError, match=r"centre of gravity, at z = 25\.71 m"):  # 30 m times 60 / 70 of the mass
        fopfem.run(given)


TOW = {"nodes": ["b", "c"], "speed": 2}
FLAT = {"nodal": [{"node": "a", "force": [1e4, 0, 0]}]}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (plate(situation={"tow": TOW}), "A hull of shells cannot be floated"),
        (raft(site=None, situation={"tow": TOW}), "there is no water"),
        (raft(site={"water_depth": 0.3}, situation={"tow": TOW}), "the block draws"),
        (raft(situation={"tow": TOW | {"wave": {"theory": "vsn", "height": 1, "period": 5}}}), "for a fixed platform"),
        (raft(load_cases={"w": FLAT}, situation={"tow": TOW, "weights": ["w"]}), "only with a lift"),
        (raft(load_cases={"w": FLAT}, situation={"lift": LIFT, "weights": ["w"]}), "not a plain weight"),
        (raft(load_cases={"w": {"self_weight": True}}, situation={"lift": LIFT, "weights": ["w"]}), "has no nodal"),
        (raft(situation={"lift": LIFT, "weights": ["w"]}), "load case"),
        (raft(situation={"lift": LIFT | {"excess": {"z": 0.1}}}), "padeye"),
    ],
)
def test_an_operation_that_cannot_be_is_refused(given, words):
    with pytest.raises(FopfemError, match=words):
        fopfem.run(given)


def test_what_a_lift_leaves_behind_is_told():
    cargo = {"nodal": [{"node": "a", "force": [0, 0, -1e3]}], "icing": {"cause": "rain"}}
    given = raft(load_cases={"cargo": cargo}, situation={"lift": LIFT, "weights": ["cargo"]})
    log = Log()
    made = expand_rules(read_model(given | {"analysis": {"p_delta": ["cargo", "lift"], "buckling": {"cargo": 1}}}), log)
    assert made.analysis.p_delta == ("lift",) and not made.analysis.buckling
    for words in ("p_delta: the situation has no case cargo", "buckling: the situation has no", "icing is not lifted"):
        assert said(log.warnings, words)


def test_a_line_and_the_inertia_of_shells_balance_a_load():
    area = {"area": [30, 0], "centre": [20, 0, 5], "cd": 1, "nodes": list("abcd")}
    case = {"wind": {"speed": 30}, "towed_by": ["b", "c"]}
    supports = {"a": ["ux", "uy", "uz"], "b": ["uy", "uz"], "d": ["uz"]}
    results = fopfem.run(plate(site=None, supports=supports, wind_areas={"sail": area}, load_cases={"tow": case}))
    assert np.array(list(reactions(results, "tow").values())) == approx(0, abs=1e-3)
    assert abs(results.case("tow").displacement("c")[0]) > 0


def test_ballast_up_to_a_level_cannot_be_turned():
    lift = LIFT | {"padeyes": ["A1-0", "B1-0", "A1-2", "B1-2"], "hook_height": 30}
    filled = {"groups": {"legs": {"flooded": {"level": -20, "density": 2000}}}}
    with pytest.raises(FopfemError, match="filled to a level"):
        fopfem.run(JACKET | filled | {"situation": {"turn": [0, 90, 0], "lift": lift}})
