from itertools import product

import numpy as np
import pytest
from joint_models import joint, redrawn, section_of, small_jacket, turned

import fopfem
from builders import shared, tube
from fopfem.models.joints import find_joints
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.formula import rework
from fopfem.postproc.checks.joints import api, norsok
from fopfem.postproc.checks.joints.forces import FORCES, joint_forces
from fopfem.postproc.checks.joints.load_path import SHARES, Neighbours
from fopfem.postproc.checks.joints.run import joint_inputs
from fopfem.readers.merge import plain

CHORD, BRACE = (0.457, 0.016), (0.273, 0.012)
SEA = {
    "site": {"water_depth": 20, "morison": {"cd": 1.05, "cm": 1.2}},
    "load_cases": {
        "storm": {
            "self_weight": True,
            "wave": {"theory": "airy", "height": 9, "period": 9},
            "nodal": [{"node": "A1-2", "force": [1e6, 3e5, -6e6]}],
            "headings": [0, 50, 200],
            "phases": 12,
        }
    },
}


def records(model):
    return {record.part: record for record in fopfem.run(model).checks("J", kind="joint")}


def reasons(results, node="J"):
    return " ".join(gap.reason for gap in results.unchecked if gap.kind == "joint" and node in gap.items)


# IDEA StatiCa's public NORSOK checker (Norsok64EngineTests.cs), in mm, MPa, kN and kNm.
WORKED = [
    ("K", (508, 16), (300, 12), 45, 60, (0, 0, 0), (-800, 40, 10), (2206.9, 287.1, 149.2), 0.449),
    ("K", (457, 16), (273, 12), 45, 257, (5.549, 37.604, -0.762), (250, 40, 20), (1971.57, 246.64, 135.11), 0.3011),
    ("X", (457, 16), (273, 12), 60, 0, (0, 0, 0), (1355, 0, 0), (1031.98, 201.33, 110.29), 1.3130),
    ("Y", (168.3, 8), (114.3, 6.3), 60, 0, (-15.513, 0, 0), (250, 0, 0), (457.99, 20.07, 12.69), 0.5459),
    ("Y", (168.3, 8), (114.3, 6.3), 60, 0, (6.205, -32.433, 8.433), (-100, 10, -5), (413.16, 20.29, 12.83), 0.8747),
]


@pytest.mark.parametrize(("kind", "chord", "size", "angle", "gap", "stress", "forces", "strengths", "usage"), WORKED)
def test_worked_joints_from_their_geometry(kind, chord, size, angle, gap, stress, forces, strengths, usage):
    chord, size = np.array(chord) / 1000, np.array(size) / 1000
    area, modulus = section_of(*chord)
    braces = {"a": {"size": size, "angle": angle, **dict(zip(("N", "ip", "op"), 1e3 * np.array(forces), strict=True))}}
    if kind == "X":
        braces["b"] = {"size": size, "angle": 180 - angle, "turn": 180, "N": 1e3 * forces[0]}
    if kind == "K":
        shift = gap / 2000 + size[0] / np.sqrt(2) - chord[0] / 2
        braces["a"]["shift"] = shift
        braces["b"] = {"size": size, "angle": 135, "shift": -shift, "N": -1e3 * forces[0]}
    record = records(joint(chord, braces, chord_forces=1e6 * np.array(stress) * [area, modulus, modulus]))["a"]
    assert record.value({"K": "s_K1"}.get(kind, f"s_{kind}")) == pytest.approx(1)
    assert [record.value(symbol) / 1e3 for symbol in ("N_R", "M_ipR", "M_opR")] == pytest.approx(strengths, rel=4e-4)
    assert record.utilisation == pytest.approx(usage, abs=5e-4 if usage == 0.449 else 1e-4)
    assert record.source == "from secondary sources"
    assert record.clause == "NORSOK N-004 (6.57)"


@pytest.mark.parametrize(
    ("size", "force", "chord_forces", "across", "published"),
    [
        ((0.4, 0.02), 33.34e3, (-30e3, 490, 0), False, {"N_R": 3351.8e3, "M_ipR": 587.86e3}),
        ((0.475, 0.015), -66.082e3, (49.99e3, 17.34e3, 4.97e3), True, {"N_R": 3255.7e3, "M_opR": 572.8e3}),
    ],
)
def test_api_worked_joints(size, force, chord_forces, across, published):
    """The API Y and X joints among the verification examples of Bentley's STAAD.Pro."""
    angle = np.degrees(np.arctan(2))
    braces = {"a": {"size": size, "angle": angle, "N": force}}
    if across:
        braces["b"] = {"size": size, "angle": 180 - angle, "turn": 180, "N": force}
    model = joint((0.5, 0.02), braces, "api-wsd", chord_forces)
    model["materials"]["steel"]["fy"] = 500e6
    record = records(model)["a"]
    assert {symbol: record.value(symbol) for symbol in published} == pytest.approx(published, rel=1e-3)
    assert record.value("Qu_X" if across else "Qu_Y") == pytest.approx(23.289 if across else 24, rel=1e-3)


@pytest.mark.parametrize("increase", [False, True])
def test_api_cross_joint_in_tension_with_a_loaded_chord(increase):
    braces = {name: {"size": BRACE, "angle": 90, "turn": turn, "N": 4e5} for name, turn in (("a", 0), ("b", 180))}
    model = joint(CHORD, braces, "api-wsd", (-2e6, 2e5, 0), one_third_increase=["load"] * increase)
    model["materials"]["steel"]["fu"] = 400e6
    # Model-derived from API RP 2A-WSD 4.3.
    safety, fy = 1.2 if increase else 1.6, 320e6
    axial = safety * -2e6 / (section_of(*CHORD)[0] * fy)
    bending = safety * 2e5 / ((0.457**3 - 0.425**3) / 6 * fy)
    allowed = 23 * 273 / 457 * (1 + 0.2 * axial - 0.5 * (axial**2 + bending**2)) * fy * 0.016**2 / safety
    assert records(model)["a"].utilisation == pytest.approx(4e5 / allowed)


@pytest.mark.parametrize(
    ("others", "shares"),
    [
        ({}, (0, 1, 0)),
        ({"b": (135, 0, -1000)}, (1, 0, 0)),
        ({"b": (135, 0, -500)}, (0.5, 0.5, 0)),
        ({"b": (135, 0, -3000)}, (1, 0, 0)),
        ({"b": (135, 0, 1000)}, (0, 1, 0)),
        ({"b": (135, 180, 1000)}, (0, 0, 1)),
        ({"b": (135, 180, -1000)}, (0, 1, 0)),
        ({"b": (135, 0, -500), "c": (135, 180, 500)}, (0.5, 0, 0.5)),
        ({"b": (135, 0, -250), "c": (45, 180, 250)}, (0.25, 0.5, 0.25)),
        ({"b": (135, 0, -1000), "c": (45, 180, 1000), "d": (135, 180, -1000)}, (1, 0, 0)),
        ({"b": (135, 14, -1000)}, (1, 0, 0)),
        ({"b": (135, 16, -1000)}, (0, 1, 0)),
        ({"b": (135, 90, -1000)}, (0, 1, 0)),
    ],
)
def test_the_class_follows_the_load_path(others, shares):
    """By the statics of the forces across the chord."""
    braces = {
        name: {"size": (0.2, 0.01), "angle": angle, "turn": turn, "N": 100 * force}
        for name, (angle, turn, force) in ({"a": (45, 0, 1000)} | others).items()
    }
    record = records(joint(CHORD, braces))["a"]
    assert [record.value(symbol) for symbol in ("s_K1", "s_Y", "s_X")] == pytest.approx(shares, abs=1e-9)


def test_each_gap_of_a_kt_joint_has_its_share():
    size = (0.15, 0.01)
    braces = {"a": (45, np.sqrt(2) * 1e5), "b": (90, -3e4), "c": (135, -np.sqrt(2) * 7e4)}
    model = joint((0.8, 0.02), {name: {"size": size, "angle": angle, "N": N} for name, (angle, N) in braces.items()})
    record, half = records(model)["a"], 0.15 / np.sqrt(2)
    assert [record.value(symbol) for symbol in ("s_K1", "s_K2")] == pytest.approx([0.3, 0.7])
    assert [record.value("g_1"), record.value("g_2")] == pytest.approx([0.4 - half - 0.075, 0.8 - 2 * half])
    model["checks"]["joints"] = {"least_gap": 0.3}
    record = records(model)["a"]
    assert [record.value("g_1"), record.value("g_2")] == pytest.approx([0.3, 0.75])


def test_braces_at_two_close_nodes_balance_each_other():
    model = joint(CHORD, {"a": {"size": BRACE, "angle": 45, "N": 1e5}, "b": {"size": BRACE, "angle": 135, "N": -1e5}})
    model["nodes"] |= {"I": [-0.2, 0, 0], "b": np.add(model["nodes"]["b"], [-0.2, 0, 0]).tolist()}
    model["members"]["link"] = model["members"]["west"] | {"nodes": ["I", "J"]}
    model["members"]["west"]["nodes"], model["members"]["b"]["nodes"] = ["W", "I"], ["I", "b"]
    record = records(model)["a"]
    assert record.value("s_K1") == pytest.approx(1)
    assert record.value("g_1") == pytest.approx(0.2 + 0.457 - 0.273 * np.sqrt(2))


@pytest.mark.parametrize(
    ("chord", "size", "angle", "text"),
    [
        ((1.2, 0.01), (0.6, 0.01), 60, "above 50"),
        ((0.4, 0.03), (0.2, 0.01), 60, "under 10"),
        ((1.2, 0.03), (0.2, 0.01), 60, "under 0.2"),
        ((0.6, 0.02), (0.3, 0.01), 20, "under 30 degrees"),
    ],
)
def test_out_of_range_takes_the_lesser_capacity(chord, size, angle, text):
    results = fopfem.run(joint(chord, {"a": {"size": size, "angle": angle, "N": -1e5}}))

    def capacities(beta, gamma, theta):
        basic = 355e6 * chord[1] ** 2 / (1.15 * np.sin(np.radians(theta)))
        return basic * np.array([2.8 + min(20 + 0.8 * gamma, 36) * beta**1.6, size[0] * (5 + 0.7 * gamma) * beta**1.2])

    actual = size[0] / chord[0], chord[0] / (2 * chord[1]), angle
    lesser = np.minimum(capacities(*actual), capacities(*np.clip(actual, [0.2, 10, 30], [1, 50, 90])))
    record = results.checks("J", kind="joint")[0]
    assert [record.value("N_R"), record.value("M_ipR")] == pytest.approx(lesser)
    assert text in reasons(results)
    assert any(text in warning for warning in results.warnings)


def test_eccentricity_and_overlap_are_flagged():
    def flagged(shift, aside=0.0, **checks):
        braces = {"a": {"angle": 45, "shift": shift, "aside": aside}, "b": {"angle": 135, "shift": -shift}}
        return reasons(fopfem.run(joint(CHORD, {n: one | {"size": BRACE} for n, one in braces.items()}, **checks)))

    # At 45 degrees the axes cross as far beyond the chord's as each is shifted; D/4 is 0.114.
    assert not flagged(0.11)
    assert "1.2.5" in flagged(0.12)
    assert "1.2.5" in flagged(0.0, aside=0.12)
    assert "overlap" in flagged(-0.05)
    assert not flagged(-0.05, joints={"least_gap": 0.05})
    assert "its moment is not in the analysis" in flagged(0.0, joints={"at": {"J": {"least_gap": 0.32}}})


def test_a_spent_chord_fails_with_a_reason():
    squash = 355e6 * section_of(*CHORD)[0]
    for force in (0, 1e5):
        record = records(joint(CHORD, {"a": {"size": BRACE, "angle": 90, "N": force}}, chord_forces=(-squash, 0, 0)))[
            "a"
        ]
        assert record.utilisation == rework(record)["utilisation"] == np.inf
        assert "no capacity" in record.reason


def test_wear_is_a_thinner_tube():
    forces = {"angle": 50, "N": -3e5, "ip": 2e4, "op": 1e4}
    zone = {"top": 1, "bottom": 0.1, "thickness": 0.003}  # the footprint is in it, and the node is not
    worn = joint(CHORD, {"a": forces | {"size": BRACE}}, chord_forces=(-1e6, 1e5, 0), wear=[zone])
    thin = joint((0.451, 0.013), {"a": forces | {"size": (0.267, 0.009)}}, chord_forces=(-1e6, 1e5, 0))
    assert records(worn)["a"].utilisation == pytest.approx(records(thin)["a"].utilisation)


def with_can(length, drawn, pull=1e6, **joints):
    if not drawn:
        joints["cans"] = {"chord": {"t": 0.04, "length": length}}
    model = joint((0.8, 0.02), {"a": {"size": (0.4, 0.012), "angle": 90, "N": pull}}, joints=joints)
    if not drawn:
        return model
    model["sections"]["can"] = tube(0.8, 0.04)
    for name, far, side in (("west", "W", -1), ("east", "E", 1)):
        model["nodes"][f"{far}c"] = [side * length, 0, 0]
        model["members"][f"{name}_can"] = {"nodes": ["J", f"{far}c"], "section": "can", "material": "steel"}
        model["members"][name]["nodes"] = [f"{far}c", far]
    return model


PLAIN_CHORD = 30 * 0.5 * 355e6 * 0.02**2 / 1.15


@pytest.mark.parametrize("drawn", [True, False])
def test_a_can_counts_as_far_as_it_is_long(drawn):
    for length, times in ((1.5, 4), (1.0, 4), (0.5, 2.5), (0.19, 1)):
        results = fopfem.run(with_can(length, drawn, full_can=2.5))
        assert results.checks("J", kind="joint")[0].value("N_R") == pytest.approx(times * PLAIN_CHORD)
        assert ("runs off the can" in reasons(results)) == (times == 1)
        assert not any("full_can" in text for text in results.assumptions)


@pytest.mark.parametrize("drawn", [True, False])
@pytest.mark.parametrize(("length", "share", "times"), [(1.9, 0.9, 1), (1.9, 1.1, 1), (2.1, 1.1, 4)])
def test_without_full_can_the_wall_beyond_the_can_is_taken_and_that_is_said(drawn, length, share, times):
    results = fopfem.run(with_can(length, drawn, share * PLAIN_CHORD))
    assert results.utilisation("J", kind="joint") == pytest.approx(share / times)
    assert any("full_can" in text for text in results.assumptions) == (times == 1)
    assert any("full_can" in text for text in results.warnings) == (share > times)


def test_a_stub_gives_the_brace_its_wall():
    model = joint(CHORD, {"a": {"size": BRACE, "angle": 90}})
    model["nodes"]["s"], model["sections"]["stub"] = [0, 0, 0.9], tube(0.273, 0.02)
    model["members"]["stub"] = {"nodes": ["s", "J"], "section": "stub", "material": "steel"}
    model["members"]["a"]["nodes"] = ["s", "a"]
    results = fopfem.run(model)
    assert find_joints(results.model, results._solution.mesh).braces.t == pytest.approx([0.02])


def test_the_model_may_name_the_chord_and_the_class():
    braces = {"a": {"size": CHORD, "angle": 90, "N": 1e5}, "b": {"size": CHORD, "angle": 90, "turn": 180, "N": 1e5}}
    assert set(records(joint(CHORD, braces))) == {"a", "b", "west", "east"}
    found = records(joint(CHORD, braces, joints={"at": {"J": {"chord": ["west"], "action": "Y"}}}))
    assert set(found) == {"a", "b"}
    assert found["a"].value("s_Y") == 1


@pytest.mark.parametrize(
    ("joints", "text"),
    [
        ({"at": {"K": {}}}, "no node 'K'"),
        ({"at": {"E": {"action": "K"}}}, "no steel tubes meet"),
        ({"at": {"J": {"chord": ["wset"]}}}, "Did you mean 'west'"),
        ({"at": {"J": {"chord": ["west", "a"]}}}, "not in line"),
        ({"at": {"J": {"can": {"t": 40, "length": 1}}}}, "half its diameter"),
        ({"cans": {"cord": {"t": 0.04, "length": 1}}}, "Did you mean 'chord'"),
    ],
)
def test_bad_settings_are_named(joints, text):
    with pytest.raises(fopfem.InputError, match=text):
        fopfem.run(joint(CHORD, {"a": {"size": BRACE, "angle": 90}}, joints=joints))


def test_what_is_no_simple_joint_is_listed():
    def changed(change, **checks):
        model = joint(CHORD, {"a": {"size": CHORD, "angle": 90}}, **checks)
        change(model)
        return fopfem.run(model)

    def knee(model):
        del model["members"]["west"], model["nodes"]["W"], model["load_cases"]["load"]["nodal"][1]

    def girder(model):
        model["sections"]["chord"] = {"shape": "I", "h": 1, "b": 0.4, "tw": 0.02, "tf": 0.03}

    def linked(model):
        model["nodes"]["L"], model["members"]["a"]["nodes"], model["rigid_links"] = (
            [0, 0, 0.3],
            ["L", "a"],
            {"J": ["L"]},
        )

    for results, node, text in (
        (changed(knee), "J", "mitre"),
        (changed(girder), "J", "not a steel tube"),
        (changed(linked), "L", "rigid link"),
        (changed(lambda model: model["members"]["a"].update(check=False)), "J", "check: false"),
        (changed(lambda model: None, joints=False), "J", "joints is false"),
    ):
        with pytest.raises(fopfem.InputError, match=text):
            results.utilisation(node, kind="joint")
    inside = changed(lambda model: model["members"]["a"].update(enclosed=True))
    assert not inside.governing(kind="joint")
    assert not reasons(inside)


def test_other_steel_rules_say_how_joints_are_checked():
    model = joint(CHORD, {"a": {"size": BRACE, "angle": 90, "N": 1e5}}, "vsn-51.3-85")
    model["materials"]["steel"] |= {"fy": None, "Ry": 300e6}
    results = fopfem.run(model)
    assert results.checks("J", kind="joint")[0].value("fy") == 300e6
    assert sum("NORSOK N-004 6.4" in text or "no fy" in text for text in results.assumptions) == 2


@pytest.mark.parametrize("steel", ["norsok-n004", "api-wsd"])
def test_turning_renumbering_splitting_and_reversing_change_nothing(steel):
    model, random = plain(fopfem.read_model(small_jacket(checks={"steel": steel}))), np.random.default_rng(1)
    loads = [
        {"node": node, "force": random.normal(0, 4e5, 3).tolist(), "moment": random.normal(0, 1e5, 3).tolist()}
        for node in model["nodes"]
    ]
    model["load_cases"] = {"load": {"nodal": loads}}

    def by_brace(one):
        results = fopfem.run(one)
        nodes = [record.item for record in results.governing(kind="joint")]
        found = {
            (node, r.part.split("#")[0]): r.utilisation for node in nodes for r in results.checks(node, kind="joint")
        }
        return found, {gap.reason: set(gap.items) for gap in results.unchecked if gap.kind == "joint"}

    expected, remarks = by_brace(model)
    assert len(expected) == 2 * (8 + 12) + 8 * (4 + 3)  # K braces and horizontals, and the crosses
    for other in (turned(model, 2), redrawn(model, 3), turned(redrawn(model, 4), 5)):
        found, same = by_brace(other)
        assert found == pytest.approx(expected, rel=1e-6)
        assert same == remarks


def every_state(results, rule_set, forces, shares):
    """The rules' own formulas at every position, with no search."""
    mesh = results._solution.mesh
    joints = find_joints(results.model, mesh)
    inputs = joint_inputs(results.model, mesh, joints, Neighbours.of(joints), np.ones(len(forces), bool), Log())
    values = {symbol: value[:, None] for symbol, value in inputs.items()} | {"g_M": 1.6}
    values |= dict(zip((*FORCES, *SHARES), np.concatenate([forces, shares], axis=1).swapaxes(0, 1), strict=True))
    return evaluate(rule_set.checks[0].formula, FormulaValues(rule_set, values))


def recorded(results, case, braces):
    members, nodes = results.members, results.nodes
    found = {
        (r.item, r.part): r for node in set(braces.node) for r in results.case(case).checks(nodes[node], kind="joint")
    }
    return [found[nodes[node], members[end // 2]] for node, end in zip(braces.node, braces.end, strict=True)]


@pytest.mark.parametrize(("steel", "rule_set"), [("norsok-n004", norsok.rule_set), ("api-wsd", api.rule_set)])
def test_the_worst_position_is_found_and_its_record_works_again(steel, rule_set, monkeypatch, tmp_path):
    monkeypatch.setattr("fopfem.postproc.checks.joints.search.BLOCK", 500)
    static = {"checks": {"steel": steel, "slamming": False}, "analysis": {"wave_dynamics": False}}
    results = fopfem.run(small_jacket(**static, **SEA))
    state = results._solution.response("storm")
    joints = find_joints(results.model, state.mesh)
    rows = np.arange(len(joints.braces))
    forces = state.steady(joint_forces(state.mesh, joints.braces, rows))
    used = every_state(results, rule_set, forces, Neighbours.of(joints).shares(forces[:, 0], rows))
    results.save(tmp_path / "a.h5")
    found = recorded(fopfem.load(tmp_path / "a.h5"), "storm", joints.braces)
    for record, own in zip(found, used, strict=True):
        position = [0, 50, 200].index(record.heading) * 12 + round(record.phase / 30)
        assert [record.utilisation, own[position], rework(record)["utilisation"]] == pytest.approx([own.max()] * 3)


def test_a_spectrum_case_bounds_every_sign_and_load_path():
    cases = {"dead": {"self_weight": True}, "quake": {"spectrum": {"table": [[0, 6], [5, 6]], "directions": {"x": 1}}}}
    masses = {node: {"mass": 2e5} for node in ("A1-2", "B2-2")}
    keys = {"load_cases": cases, "combinations": {"both": {"dead": 1, "quake": 1}}, "analysis": {"modes": 4}}
    results = fopfem.run(small_jacket(masses=masses, **keys))
    state = results._solution.response("both")
    joints = find_joints(results.model, state.mesh)
    rows = np.arange(len(joints.braces))
    quantity = joint_forces(state.mesh, joints.braces, rows)
    steady, spectral_peak = state.steady(quantity), state.spectral_peak(quantity)
    found = np.array([record.utilisation for record in recorded(results, "both", joints.braces)])
    shaken = steady + spectral_peak * np.random.default_rng(0).choice([-1, -0.4, 0.4, 1], (len(rows), 6, 300))
    used = every_state(results, norsok.rule_set, shaken, Neighbours.of(joints).shares(shaken[:, 0], rows))
    assert (used.max(axis=1) <= found * (1 + 1e-9)).all()
    corners = steady + spectral_peak * np.array(list(product((-1, 1), repeat=6))).T
    each = [
        every_state(results, norsok.rule_set, corners, np.tile(one[:, None], (len(rows), 1, 64))) for one in np.eye(4)
    ]
    assert np.isclose(np.max(each, axis=2), found).any(axis=0).all()
    assert any("no signs" in text for text in results.assumptions)


def test_every_joint_of_the_oc4_jacket():
    source = shared("data/openfast/oc4-jacket-with-summary/NRELOffshrBsline5MW_OC4Jacket_SubDyn.dat")
    model = plain(fopfem.read_model(source))
    for material in model["materials"].values():
        material["fy"] = 355e6
    loads = [{"node": node, "force": [5e5, 0, 0]} for node, point in model["nodes"].items() if point[2] > 16]
    assert len(loads) == 4
    results = fopfem.run(model | {"load_cases": {"thrust": {"nodal": loads}}, "checks": {"steel": "norsok-n004"}})
    braces = find_joints(results.model, results._solution.mesh).braces
    # From its tables: four legs meet braces at six heights, and there are four crosses on each of four faces.
    on_legs = braces.D > 1
    assert (len(set(braces.node[on_legs])), len(set(braces.node[~on_legs]))) == (24, 16)
    assert (on_legs.sum(), (~on_legs).sum()) == (8 + 16 * 4, 16 * 4)
    assert len(results.governing(kind="joint")) == 40
    assert not [gap for gap in results.unchecked if gap.kind == "joint" and not gap.partly]
    points, seen = results._solution.mesh.points[braces.node], set()
    for record, point, on_leg in zip(recorded(results, "thrust", braces), points, on_legs, strict=True):
        assert 0 <= record.utilisation < 1
        if abs(record.value("N")) < 4e5:  # not a diagonal of a face that takes the thrust
            continue
        seen.add(action := "s_X" if not on_leg else "s_K1" if -30 < point[2] < 10 else "s_Y")
        assert record.value(action) > 0.6
    assert seen == {"s_K1", "s_Y", "s_X"}


def test_braces_on_a_rigid_link_are_not_each_others_chord():
    sizes = {"a": (BRACE, 45), "b": ((0.2, 0.01), 135), "c": (BRACE, 90)}
    model = joint(CHORD, {name: {"size": size, "angle": angle, "N": 1e5} for name, (size, angle) in sizes.items()})
    model["nodes"]["L"], model["rigid_links"] = [0, 0, 0.23], {"J": ["L"]}
    model["members"]["a"]["nodes"][0] = model["members"]["b"]["nodes"][0] = "L"
    results = fopfem.run(model)
    with pytest.raises(fopfem.InputError, match="rigid link"):
        results.utilisation("L", kind="joint")
    assert "rigid link" in reasons(results)


@pytest.mark.parametrize(("share", "leans"), [(0.98, False), (1.02, True)])
def test_a_pass_that_rests_on_an_overlap_is_named(share, leans):
    """The force is a share of the resistance by NORSOK N-004 Table 6-3 at a gap of 0.05 D."""
    gamma, beta = 0.457 / 0.032, 0.273 / 0.457
    apart = 355e6 * 0.016**2 * np.sqrt(2) / 1.15 * (16 + 1.2 * gamma) * beta**1.2 * (1 + 0.2 * 0.86**3)
    braces = {"a": (45, -0.08, 1), "b": (135, 0.08, -1)}
    braces = {
        n: {"size": BRACE, "angle": a, "shift": x, "N": sign * share * apart} for n, (a, x, sign) in braces.items()
    }
    results = fopfem.run(joint(CHORD, braces))
    assert results.utilisation("J", kind="joint") < 1
    assert any("only by the added strength" in text for text in results.warnings) == leans
