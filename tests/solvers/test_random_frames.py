"""What must hold for any frame, and a comparison with OpenSeesPy."""

from copy import deepcopy

import numba
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import fopfem
from builders import STEEL, tube
from fopfem.models.geometry import member_axes, rigid_arm
from fopfem.models.load_arrays import Loads
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.solvers.analyses.static import solve_static
from fopfem.solvers.system import build_system

NODES = 9
SECTIONS = {
    "tube": tube(0.6, 0.02),
    "box": {"shape": "box", "h": 0.6, "b": 0.3, "tw": 0.02, "tf": 0.03},
    "I": {"shape": "I", "h": 0.7, "b": 0.3, "tw": 0.02, "tf": 0.04},
    "cone": {"shape": "tapered_tube", "D": [0.8, 0.4], "t": [0.03, 0.02]},
    "angle": {"shape": "angle", "h": 0.4, "b": 0.3, "t": 0.04},
}
RELEASES = [{}, {"i": ["ry"]}, {"i": ["ry", "rz"], "j": ["rx", "ry", "rz"]}, {"j": ["ux"]}, {"i": ["uz"], "j": ["rz"]}]
seeds = pytest.mark.parametrize("seed", range(5))


def same(found, expected, share=1e-8):
    assert np.shape(found) == np.shape(expected)
    assert np.abs(np.subtract(found, expected)).max() <= share * np.abs(expected).max()


def random_frame(seed, plain=False):
    """A chain with cross members. Unless ``plain``: all sections, releases, offsets, a link and a riser."""
    rng = np.random.default_rng(seed)

    def vector(size):
        return (size * rng.normal(size=3)).tolist()

    members = {}
    for row in range(2 * NODES):
        ends = [row, row + 1] if row < NODES - 1 else rng.choice(NODES, 2, replace=False).tolist()
        section = str(rng.choice(list(SECTIONS)[: 3 if plain else None]))
        member = {"nodes": ends, "section": section, "material": "steel", "roll": rng.uniform(-180, 180)}
        if not plain:
            member["offsets"] = {"i": vector(0.3), "j": vector(0.3)}
            member["releases"] = RELEASES[rng.integers(len(RELEASES)) * (row >= NODES)]
        members[f"m{row}"] = member
    loads = {
        "nodal": [{"node": node, "force": vector(1e4), "moment": vector(1e4)} for node in range(NODES)],
        "distributed": [{"member": name, "w": vector(1e3), "axes": "local"} for name in members],
        "point": [{"member": name, "at": rng.uniform(), "force": vector(1e4), "axes": "local"} for name in members],
    }
    model = {
        "materials": {"steel": STEEL},
        "sections": dict(SECTIONS),
        "nodes": {node: vector(5) for node in range(NODES)},
        "members": members,
        "supports": {0: "fixed", 4: "pinned"},
        "masses": {node: {"mass": 5e3} for node in (2, 7)},
        "load_cases": {"c": loads},
        "analysis": {"modes": 6, "divisions": 2},
    }
    if not plain:
        model["nodes"] |= {NODES: vector(5), NODES + 1: vector(5)}
        model["rigid_links"] = {NODES: [3, 6]}
        model["springs"] = {8: dict.fromkeys(("ux", "uy", "uz"), 1e6)}
        model["masses"][6] = {"mass": 2e3, "offset": vector(1), "inertia": [900] * 3}
        for name, node in (("r1", 1), ("r2", 6)):
            members[name] = {"nodes": [node, NODES + 1], "section": "tube", "material": "steel", "structural": False}
            members[name]["roll"] = 0.0
        for name in members:
            start, end = sorted(rng.random(2))
            loads["distributed"].append({"member": name, "w": vector(1e3), "w_end": vector(1e3)})
            loads["distributed"][-1] |= {"start": start, "end": end}
            loads["point"].append({"member": name, "at": rng.uniform(), "moment": vector(1e4)})
        for load in (*loads["distributed"], *loads["point"]):
            load.pop("axes", None)
    return model


def frame_of(model):
    return build_mesh(fopfem.Model(**model))


def rolled_to(model, z):
    """Rolls the members until their z axes are ``z``."""
    unrolled = member_axes(frame_of(model).members.axes[:, 0], np.zeros(len(z)))
    for member, axes, wanted in zip(model["members"].values(), unrolled, z, strict=True):
        member["roll"] = np.degrees(np.arctan2(-axes[1] @ wanted, axes[2] @ wanted))
    return model


@seeds
def test_loads_and_reactions_balance(seed):
    model = random_frame(seed)
    mesh, case, loads = frame_of(model), fopfem.run(model).case("c"), model["load_cases"]["c"]
    acting = [(mesh.points[one["node"]], one["force"], one["moment"]) for one in loads["nodal"]]
    for one in loads["point"]:
        first, last = mesh.members.ends[mesh.member(one["member"])]
        acting.append((first + one["at"] * (last - first), one.get("force", [0] * 3), one.get("moment", [0] * 3)))
    for one in loads["distributed"]:  # by Simpson's rule
        first, last = mesh.members.ends[mesh.member(one["member"])]
        start, reach = one.get("start", 0), one.get("end", 1) - one.get("start", 0)
        for share, weight in ((0, 1 / 6), (0.5, 2 / 3), (1, 1 / 6)):
            w = np.multiply(1 - share, one["w"]) + np.multiply(share, one.get("w_end", one["w"]))
            force = w * weight * reach * np.linalg.norm(last - first)
            acting.append((first + (start + share * reach) * (last - first), force, [0] * 3))
    applied = sum(np.r_[force, np.cross(point, force) + moment] for point, force, moment in acting)
    same(case.base_loads(), applied)
    same(-sum(rigid_arm(mesh.points[node]).T @ case.reaction(node) for node in (0, 4, 8)), applied, 1e-9)
    assert case.residual < 1e-10
    same(case.end_forces().reshape(-1, 12) * ~mesh.members.released, case.end_forces().reshape(-1, 12))


@seeds
def test_a_rigid_motion_of_the_supports_strains_nothing(seed):
    mesh = frame_of(random_frame(seed) | {"springs": {}})
    motion = rigid_arm(mesh.points) @ np.random.default_rng(seed).normal(size=(6, 1))
    response = solve_static(build_system(mesh, True, Log()), Loads(settlement=1e-3 * motion))
    same(response.displacement, 1e-3 * motion)
    assert max(np.abs(response.start_forces).max(), np.abs(response.reaction).max()) < 1e-3


@seeds
def test_a_turned_frame(seed):
    model, turn = random_frame(seed), Rotation.random(random_state=seed).as_matrix()

    def turned(value, key=None):
        if key in ("force", "moment", "w", "w_end", "offset"):
            return (turn @ value).tolist()
        if key == "offsets" or (key == "nodes" and isinstance(value, dict)):
            return {name: (turn @ point).tolist() for name, point in value.items()}
        if isinstance(value, dict):
            return {name: turned(item, name) for name, item in value.items()}
        return [turned(item) for item in value] if isinstance(value, list) else value

    one, other = fopfem.run(model), fopfem.run(rolled_to(turned(model), frame_of(model).members.axes[:, 2] @ turn.T))
    same(other.frequencies, one.frequencies)
    same(other.case("c").end_forces(), one.case("c").end_forces())
    same(other.case("c").displacements().reshape(-1, 3) @ turn, one.case("c").displacements().reshape(-1, 3))


@seeds
def test_a_renumbered_frame(seed):
    model = random_frame(seed)
    backward = model | {key: dict(reversed(model[key].items())) for key in ("nodes", "members", "masses")}
    one, other = fopfem.run(model), fopfem.run(backward)
    same(other.frequencies, one.frequencies)
    same(other.case("c").end_forces()[::-1], one.case("c").end_forces())
    same(other.case("c").displacements()[::-1], one.case("c").displacements())


@seeds
def test_reversed_members(seed):
    model = random_frame(seed)
    model["sections"]["angle"] = tube(0.3, 0.02)  # reversed, an angle is its own mirror image
    other = deepcopy(model)
    other["sections"]["cone"] = {"shape": "tapered_tube", "D": [0.4, 0.8], "t": [0.02, 0.03]}
    for member in other["members"].values():
        member["nodes"].reverse()
        for key in member.keys() & {"offsets", "releases"}:
            member[key] = {"j" if end == "i" else "i": value for end, value in member[key].items()}
    for load in other["load_cases"]["c"]["point"]:
        load["at"] = 1 - load["at"]
    for load in other["load_cases"]["c"]["distributed"]:
        if "w_end" in load:
            load |= {"w": load["w_end"], "w_end": load["w"], "start": 1 - load["end"], "end": 1 - load["start"]}
    one, other = fopfem.run(model), fopfem.run(rolled_to(other, frame_of(model).members.axes[:, 2]))
    same(other.frequencies, one.frequencies)
    for name in list(model["members"])[:-2]:
        same(other.case("c").member_forces(name, 0.7) * [1, 1, -1, 1, 1, -1], one.case("c").member_forces(name, 0.3))
        same(other.case("c").member_displacement(name, 0.7), one.case("c").member_displacement(name, 0.3), 1e-6)


@seeds
def test_subdivided_members(seed):
    model = random_frame(seed)
    model["load_cases"] = {"c": {"self_weight": True}}
    halved, ends = deepcopy(model) | {"analysis": {"modes": 6, "divisions": 1}}, frame_of(model).members.ends
    halved["sections"]["cone i"] = {"shape": "tapered_tube", "D": [0.8, 0.6], "t": [0.03, 0.025]}
    halved["sections"]["cone j"] = {"shape": "tapered_tube", "D": [0.6, 0.4], "t": [0.025, 0.02]}
    names = list(model["members"])[:-2]
    for row, name in enumerate(names):
        whole = halved["members"].pop(name)
        halved["nodes"][name] = ends[row].mean(axis=0).tolist()
        for end, nodes in (("i", [whole["nodes"][0], name]), ("j", [name, whole["nodes"][1]])):
            own = {key: {end: whole[key].get(end, [])} for key in ("offsets", "releases")}
            section = whole["section"].replace("cone", f"cone {end}")
            halved["members"][name + end] = whole | own | {"nodes": nodes, "section": section}
    one, other = fopfem.run(model), fopfem.run(halved)
    same(other.frequencies, one.frequencies, 1e-6)
    for name in names:
        same(other.case("c").member_forces(name + "j", 0.2), one.case("c").member_forces(name, 0.6))
        same(other.case("c").displacement(name)[:3], one.case("c").member_displacement(name, 0.5), 1e-6)


@seeds
def test_reciprocity(seed):
    places = [("m1", 0.3), ("m10", 0.6), ("m12", 0.9), ("m17", 0.5)]
    cases = {
        f"{name} {axis}": {"point": [{"member": name, "at": at, "force": np.eye(3)[axis].tolist()}]}
        for name, at in places
        for axis in range(3)
    }
    results = fopfem.run(random_frame(seed) | {"load_cases": cases, "analysis": {}})
    rows = [np.ravel([results.case(case).member_displacement(*place) for place in places]) for case in cases]
    same(rows, np.transpose(rows), 1e-7)


def test_one_thread_and_three_give_the_same(monkeypatch):
    model = random_frame(0) | {"site": {"water_depth": 30, "morison": {"cd": 1, "cm": 2}}}
    model["load_cases"] = {"c": {"wave": {"theory": "airy", "height": 4, "period": 9}, "phases": 37}}
    monkeypatch.setattr("fopfem.models.threads.WORTH_A_THREAD", 1)
    found = []
    for threads in (1, 3):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        found.append(fopfem.run(model).case("c").end_forces())
    same(*found, 1e-12)


def in_opensees(model):
    """Euler beams. OpenSees takes its twisting inertia from J, which is right for tubes alone."""
    ops = pytest.importorskip("openseespy.opensees")
    members, loads = frame_of(model).members, model["load_cases"]["c"]
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    for node, point in model["nodes"].items():
        ops.node(node, *point)
        ops.mass(node, *[model["masses"].get(node, {"mass": 0.0})["mass"]] * 3, 0.0, 0.0, 0.0)
        ops.load(node, *loads["nodal"][node]["force"], *loads["nodal"][node]["moment"])
    ops.fix(0, 1, 1, 1, 1, 1, 1)
    ops.fix(4, 1, 1, 1, 0, 0, 0)
    for row, (area, iy, iz, _, torsion) in enumerate(members.properties[:, :5].tolist()):
        ops.geomTransf("Linear", row, *members.axes[row, 2])
        section = (area, 210e9, 210e9 / 2.6, torsion, iy, iz)
        ops.element(
            "elasticBeamColumn", row, *members.nodes[row].tolist(), *section, row, "-mass", 7850 * area, "-cMass"
        )
        (wx, wy, wz), (px, py, pz) = loads["distributed"][row]["w"], loads["point"][row]["force"]
        ops.eleLoad("-ele", row, "-type", "-beamUniform", wy, wz, wx)
        ops.eleLoad("-ele", row, "-type", "-beamPoint", py, pz, loads["point"][row]["at"], px)
    return ops


@seeds
def test_statics_against_opensees(seed):
    model = random_frame(seed, plain=True) | {"analysis": {"beam": "euler"}}
    ops, case = in_opensees(model), fopfem.run(model).case("c")
    ops.analysis("Static", "-noWarnings")
    ops.analyze(1)
    same(case.displacements(), [ops.nodeDisp(node) for node in range(NODES)])
    theirs = np.reshape([ops.eleResponse(row, "localForce") for row in range(2 * NODES)], (-1, 2, 6))
    same(case.end_forces(), theirs * [[-1], [1]])


@seeds
def test_modes_against_opensees(seed):
    model = random_frame(seed, plain=True) | {"analysis": {"beam": "euler", "modes": 10, "divisions": 1}}
    model["sections"] |= {"box": tube(0.3, 0.01), "I": tube(0.9, 0.04)}
    same(fopfem.run(model).frequencies, np.sqrt(in_opensees(model).eigen(10)) / (2 * np.pi))
