"""Time histories against closed forms (Chopra, Dynamics of Structures) and against OpenSeesPy."""

from itertools import pairwise

import numpy as np
import pytest
from history_models import METHODS, gap, monopile, push, record, shaking, small_jacket, sprung
from pytest import approx
from shell_models import grid, rectangle

import fopfem
from builders import ROOT, line, tube
from fopfem.models.series import few_patterns
from fopfem.readers.model_file import read_model

BOTH = pytest.mark.parametrize("method", METHODS)
STIFFNESS = 1000 * (2 * np.pi) ** 2
SUDDEN = [[0, 1], [1, 1]]


@BOTH
@pytest.mark.parametrize("damping", [0.0, 0.05])
def test_sudden_force(method, damping):
    history = {"table": SUDDEN, "damping": damping, "method": method, "duration": 2, "step": 0.005}
    case = fopfem.run(sprung(push("m", STIFFNESS) | {"history": history})).case("c")
    root, angle = np.sqrt(1 - damping**2), 2 * np.pi * case.times
    exact = 1 - np.exp(-damping * angle) * (np.cos(root * angle) + damping / root * np.sin(root * angle))
    assert gap(case.displacement("m")[:, 0], exact) < (1e-10 if method == "modal" else 1e-3)
    assert case.amplification["displacement"] == approx(1 + np.exp(-np.pi * damping / root), rel=1e-3)
    assert case.without_inertia().displacement("m")[:, 0] == approx(1.0)
    assert gap(case.reaction("m")[:, 0], -STIFFNESS * case.displacement("m")[:, 0]) < 1e-12


@BOTH
def test_short_blast_is_an_impulse(method):
    """A triangle of a hundredth of the period: the peak is I / (m w)."""
    history = {"table": [[0, 0], [0.003, 1], [0.01, 0]], "damping": 0, "method": method, "duration": 0.4}
    case = fopfem.run(sprung(push("m", 1e6) | {"history": history})).case("c")
    assert case.displacement("m")[:, 0].max() == approx(5e3 / (1000 * 2 * np.pi), rel=1e-3)


def test_hht_follows_its_own_recurrence():
    """The scheme of Hilber, Hughes and Taylor for one mass, worked here step by step, at a coarse step."""
    alpha, step, omega, zeta = -0.3, 0.05, 2 * np.pi, 0.1
    ground = shaking(count=80, step=step)
    motion = {"x": ground, "method": "direct", "alpha": alpha, "step": step, "damping": zeta, "floors": ["m"]}
    case = fopfem.run(sprung({"ground_motion": motion})).case("c")
    beta, gamma, c, k = (1 - alpha) ** 2 / 4, 0.5 - alpha, 2 * zeta * omega, omega**2
    states = [np.zeros(3)]
    for before, after in pairwise(ground["values"]):
        u, v, a = states[-1]
        rows = [[1, 0, -beta * step**2], [0, 1, -gamma * step], [(1 + alpha) * k, (1 + alpha) * c, 1]]
        known = [u + step * v + (0.5 - beta) * step**2 * a, v + (1 - gamma) * step * a]
        states.append(np.linalg.solve(rows, [*known, alpha * (k * u + c * v + before) - (1 + alpha) * after]))
    assert gap(case.displacement("m")[:, 0], np.array(states)[:, 0]) < 1e-6
    assert gap(case.acceleration("m")[:, 0], np.array(states)[:, 2] + ground["values"]) < 1e-9


@BOTH
def test_sudden_load_on_a_simple_span(method):
    """The sine series of a uniform load. Every odd mode peaks at half the first period, so all results double."""
    supports = {"0": ["ux", "uy", "uz", "rx"], "1": ["uy", "uz"]}
    history = {"table": SUDDEN, "damping": 0, "method": method, "duration": 0.1, "step": 2e-4}
    load = {"distributed": [{"member": "m1", "w": [0, 0, -1e4]}], "history": history}
    model = line([0, 0, 0], [20, 0, 0], tube(0.8, 0.02), supports=supports, load_cases={"c": load})
    case = fopfem.run(model).case("c")
    area, inertia = np.pi / 4 * (0.8**2 - 0.76**2), np.pi / 64 * (0.8**4 - 0.76**4)
    n = np.arange(1, 200, 2)
    amplitude = 1 - np.cos(np.outer(case.times, (n * np.pi / 20) ** 2 * np.sqrt(210e9 * inertia / (7850 * area))))
    moment = amplitude @ (4e4 * 20**2 / (n * np.pi) ** 3 * np.sin(0.3 * n * np.pi))
    sag = amplitude @ (4e4 * 20**4 / (210e9 * inertia * (n * np.pi) ** 5) * np.sin(0.3 * n * np.pi))
    assert gap(np.abs(case.member_forces("m1", 0.3)[:, 4]), np.abs(moment)) < 6e-3
    assert gap(-case.member_displacement("m1", 0.3)[:, 2], sag) < 1e-3


@BOTH
def test_sudden_load_on_a_strip_of_shells(method):
    """A cantilever with no Poisson effect sways at the beam's period, about the beam's static deflection."""
    model = grid(rectangle(10, 1), 10, 1, 0.2, poisson=0.0)
    tip = [{"node": node, "force": [0, 0, 500]} for node in model["node_sets"]["u1"]]
    history = {"table": [[0, 0], [0.01, 1]], "damping": 0, "method": method, "duration": 0.9}
    model |= {"supports": dict.fromkeys(model["node_sets"]["u0"], "fixed")}
    case = fopfem.run(model | {"load_cases": {"c": {"nodal": tip, "history": history}}}).case("c")
    rigidity, roots = 30e9 * 0.2**3 / 12, np.array([1.87510, 4.69409, 7.85476, 10.99554])
    omega = roots**2 * np.sqrt(rigidity / 500) / 100
    amplitude = 1 - np.sinc(omega * 0.005 / np.pi) * np.cos(np.outer(case.times - 0.005, omega))
    assert gap(case.displacement("10_0")[:, 2], amplitude @ (4e6 / rigidity / roots**4)) < 0.025
    assert case.shell_forces("s0_0").shape == (len(case.times), 8)


def test_static_correction_holds_what_one_mode_misses():
    """Under a slow ramp the base carries the whole mass, of which the first mode has 61 %."""
    motion = {"x": record(np.sin(np.linspace(0, np.pi / 2, 200)) ** 2, 0.05), "y": record([0, 0])}
    model = line([0, 0, 0], [0, 0, 10], tube(1, 0.02), supports={"0": "fixed"})
    model |= {"analysis": {"beam": "euler", "modes": 1}, "load_cases": {"c": {"ground_motion": motion}}}
    results = fopfem.run(model)
    case, mass = results.case("c"), results.mass.total
    assert case.reaction("0")[-1, [0, 4]] == approx([mass, 5 * mass], rel=1e-3)
    assert np.hypot(*case.member_forces("m1", 0.5)[-1, 1:3]) == approx(mass / 2, rel=1e-3)
    assert any("less than 90% of the mass" in warning for warning in results.warnings)


def test_spectra_of_a_sine():
    """At resonance the response is 1 / (2 zeta); a floor passes on the transmissibility of its own spring."""
    times = np.arange(6001) * 0.01
    ground = np.sin(2 * np.pi * times / 0.5) * np.clip(np.minimum(times, 60 - times) / 15, 0, 1)
    case = fopfem.run(sprung({"ground_motion": {"x": record(ground), "floors": ["m"]}})).case("c")
    linear = np.sinc(0.01 / 0.5) ** 2
    assert case.record_spectrum([0, 0.5], 0.05)[:, 0] == approx([np.abs(ground).max(), 10 * linear], rel=1e-3)
    passed = np.sqrt((1 + 0.2**2) / (3**2 + 0.2**2))
    assert case.floor_spectrum("m", [0.5], 0.05)[0] == approx([10 * passed * linear, 0, 0], rel=3e-3)


def test_peaks_between_samples_are_found():
    """After a triangle of one step each way, a mass swings at 4 sin^2(w h / 2) / (w h) of the static answer."""
    period, step = 0.05, 0.02
    results = fopfem.run(sprung({"ground_motion": {"x": record([0, 1, 0, 0, 0, 0, 0], step), "damping": 0}}, period))
    angle, case = 2 * np.pi * step / period, results.case("c")
    after = np.abs(case.between(0.04, 1).displacement("m")[:, 0]).max() * (2 * np.pi / period) ** 2
    assert after == approx(4 * np.sin(angle / 2) ** 2 / angle, rel=5e-3)


def test_few_patterns_keep_their_bound():
    rng = np.random.default_rng(3)
    rows = rng.normal(size=(900, 60)) * 0.7 ** np.arange(60) @ rng.normal(size=(60, 200))
    rows[:300], rows[700, 5] = 0.0, 40.0
    patterns, factors = few_patterns(np.split(rows, 3), 900, 1e-3)
    assert gap(factors @ patterns, rows) <= 1.001e-3
    assert len(patterns) < 40


def el_centro():
    """Its first seconds, or seeded noise where the records are absent."""
    folder = ROOT.parent / "shared/data/motions"
    names = {"x": "180-hor1", "y": "270-hor2", "z": "-UP"}
    if not folder.exists():
        return {axis: shaking(seed, 320) for seed, axis in enumerate(names)}
    files = {axis: str(folder / f"RSN6_IMPVALL.I_I-ELC{name}.AT2") for axis, name in names.items()}
    motion = read_model({"load_cases": {"c": {"ground_motion": files}}}).load_cases["c"].ground_motion
    return {axis: record([0, *one.values[1:320]], one.step) for axis, one in motion.records.items()}


def in_opensees(model, records, method, step):
    """The top's displacement and the forces at the foot of a leg. The ground acts as loads on consistent mass.

    Its end forces leave out the inertia of the element's motion relative to the ground, so that is added to the shears.
    """
    ops = pytest.importorskip("openseespy.opensees")
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    tags = {name: tag for tag, name in enumerate(model["nodes"])}
    for name, tag in tags.items():
        ops.node(tag, *model["nodes"][name])
    for name in model["supports"]:
        ops.fix(tags[name], *[1] * 6)
    ops.geomTransf("Linear", 1, 0.0, 0.0, 1.0)
    for name, lump in model["masses"].items():
        ops.mass(tags[name], *[lump["mass"]] * 3, 0.0, 0.0, 0.0)
    elements = []
    for row, member in enumerate(model["members"].values()):
        D, t = (model["sections"][member["section"]][key] for key in "Dt")
        area, inertia = np.pi * t * (D - t), np.pi / 64 * (D**4 - (D - 2 * t) ** 4)
        first, last = (np.array(model["nodes"][name]) for name in member["nodes"])
        ops.node(100 + row, *(first + last) / 2)
        x = (last - first) / np.linalg.norm(last - first)
        y = np.cross((0, 0, 1), x) / np.hypot(*x[:2])
        for pair in pairwise([tags[member["nodes"][0]], 100 + row, tags[member["nodes"][1]]]):
            section = (area, 210e9, 210e9 / 2.6, 2 * inertia, inertia, inertia)
            ops.element("elasticBeamColumn", len(elements), *pair, *section, 1, "-mass", 7850 * area, "-cMass")
            elements.append(7850 * area * np.array([y, np.cross(x, y), x]))
    for axis, one in enumerate(records.values()):
        ops.timeSeries("Path", axis, "-dt", one["step"], "-values", *one["values"])
        ops.pattern("Plain", axis, axis)
        for name, lump in model["masses"].items():
            ops.load(tags[name], *-lump["mass"] * np.eye(6)[axis])
        for tag, masses in enumerate(elements):
            ops.eleLoad("-ele", tag, "-type", "-beamUniform", *-masses[:, axis])
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("FullGeneral" if method == "modal" else "BandGeneral")
    ops.algorithm("Linear")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    if method == "modal":
        ops.eigen(60)
        ops.modalDamping(0.05)
    else:
        slow, quick = 2 * np.pi / 1.0, 2 * np.pi / 0.15
        ops.rayleigh(0.1 * slow * quick / (slow + quick), 0.0, 0.1 / (slow + quick), 0.0)
    found, length = [np.zeros(9)], np.linalg.norm(ops.nodeCoord(100) - np.array(model["nodes"]["0a"]))
    for _ in range(round(3 / step)):
        ops.analyze(1, step)
        forces = np.array(ops.eleResponse(0, "localForce")[:6])
        along, about = np.reshape(ops.nodeAccel(100), (2, 3)) @ elements[0][:2].T
        forces[1:3] += length / 420 * (54 * along + 13 * length * about[::-1] * (-1, 1))
        found.append([*ops.nodeDisp(tags["2a"])[:3], *-forces])
    return np.array(found)


@BOTH
def test_jacket_under_el_centro_matches_opensees(method):
    records, step = el_centro(), 0.005
    motion = records | {"method": method, "step": step} | ({"rayleigh": [1.0, 0.15]} if method == "direct" else {})
    model = small_jacket(load_cases={"c": {"ground_motion": motion}})
    model["analysis"]["modes"] = 60
    finer = 2 if method == "modal" else 1  # our modal steps are exact, so their Newmark steps must have converged
    theirs = in_opensees(model, records, method, step / finer)[::finer]
    case = fopfem.run(model).case("c").between(0, 3)
    ours = np.column_stack([case.displacement("2a")[:, :3], case.member_forces("leg0a")])
    assert np.abs(ours).max(axis=0) == approx(np.abs(theirs).max(axis=0), rel=0.02)
    assert gap(ours[:, :3], theirs[:, :3]) < (0.02 if method == "modal" else 1e-3)


def test_the_methods_agree_where_their_damping_does():
    """Rayleigh's damping at T is zeta (T / T1 + T2 / T) / (1 + T2 / T1): here 0.05 (5 + 0.1) / 1.5 = 0.17."""
    motion = {"x": shaking(), "step": 0.005}
    direct = fopfem.run(sprung({"ground_motion": motion | {"method": "direct", "rayleigh": [0.2, 0.1]}}))
    modal = fopfem.run(sprung({"ground_motion": motion | {"damping": 0.17}}))
    assert gap(direct.case("c").base_loads(), modal.case("c").base_loads()) < 2e-3
    assert any("gets a damping of 0.17, not 0.05" in warning for warning in direct.warnings)


@pytest.mark.parametrize("table", [[[0, 0], [0.05, 1], [0.2, 0]], [[0, 1], [0.1, 0]]])
def test_the_default_step_finds_the_peak_shear_of_a_blast(table):
    """The second mode holds under 1 % of the energy but much of the shear. Modal steps are exact at any size."""
    history = {"table": table, "damping": 0.02, "duration": 2}
    usual, fine = (
        np.abs(fopfem.run(monopile(push("1", 2e6) | {"history": history | keys})).case("c").base_loads()[:, 0]).max()
        for keys in ({}, {"step": 5e-4})
    )
    assert usual == approx(fine, rel=5e-3)
