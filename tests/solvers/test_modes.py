"""Natural modes and spectra, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import fopfem
from builders import STEEL, line, tube

E, G, DENSITY = 210e9, 210e9 / 2.6, 7850.0
BAR = {"shape": "general", "A": 0.01, "Iy": 2e-5, "Iz": 8e-5, "J": 4e-5}
ORIGIN, ROOT, BOTH = (0, 0, 0), {"0": "fixed"}, {"0": "fixed", "1": "fixed"}
MASSLESS = {"steel": {**STEEL, "density": 0}}
FLAT = {"table": [[0, 1], [10, 1]], "directions": {"x": 1}, "combine": "srss"}


def chain(**keys):
    """Two masses of 1000 kg on two springs of 1e6 N/m, along x."""
    slides = ["uy", "uz", "rx", "ry", "rz"]
    model = line(ORIGIN, (2, 0, 0), {**BAR, "A": 1e6 / E}, 2, supports={0: "fixed", 1: slides, 2: slides})
    return (
        model | {"materials": MASSLESS, "masses": {1: {"mass": 1e3}, 2: {"mass": 1e3}}, "analysis": {"modes": 2}} | keys
    )


def sprung(**keys):
    """1000 kg, on springs that give it 10, 11 and 50 rad/s."""
    springs = {"a": {"ux": 100e3, "uy": 121e3, "uz": 2500e3}}
    model = {"nodes": {"a": [0, 0, 0]}, "supports": {"a": ["rx", "ry", "rz"]}, "masses": {"a": {"mass": 1e3}}}
    return model | {"springs": springs} | keys


def test_one_sprung_mass():
    results = fopfem.run(sprung(springs={"a": {"ux": 1e6, "uy": 2e6, "uz": 3e6}}, analysis={"modes": 5}))
    assert results.periods == approx(0.198692 / np.sqrt([1, 2, 3]), rel=1e-5)
    assert results.cases == ()
    assert any("3 modes are given for 5" in text for text in results.assumptions)
    weighed = fopfem.run(sprung(load_cases={"dead": {"self_weight": True}}))
    assert weighed.case("dead").reaction("a")[2] == approx(9810)


@pytest.mark.parametrize(("key", "value"), [("E", 210000), ("density", 7.85), ("density", 77e3), ("fy", 355)])
def test_another_unit_draws_a_warning(key, value):
    results = fopfem.run(line(ORIGIN, (1, 0, 0), BAR, supports=ROOT, materials={"steel": {**STEEL, key: value}}))
    assert [text.split(":")[0] for text in results.warnings] == [f"materials.steel.{key}"]


def test_modes_with_no_mass_are_refused():
    with pytest.raises(fopfem.InputError, match="no mass is free to move"):
        fopfem.run(chain(masses={}))


def test_scaling_and_the_mass_on_supports():
    results = fopfem.run(chain(masses={0: {"mass": 500}, 1: {"mass": 1e3}, 2: {"mass": 1e3}}))
    assert results.effective_mass[:, 0] == approx(1e3 + np.array([1, -1]) * 2e3 / np.sqrt(5))
    shapes = np.array([results.mode_shapes(node)[:, 0] for node in (1, 2)])
    assert 1e3 * shapes.T @ shapes == approx(np.eye(2))
    assert (results.mass.total, results.free_mass[0]) == approx((2500, 2000))


def test_an_eccentric_mass_equals_one_on_a_rigid_link():
    column = line(ORIGIN, (0, 0, 4), BAR, supports=ROOT, materials=MASSLESS, analysis={"modes": 3})
    column["load_cases"] = {"dead": {"self_weight": True}}
    offset = fopfem.run(column | {"masses": {1: {"mass": 1e3, "offset": [2, 0, 0]}}})
    column["nodes"]["m"] = [2, 0, 4]
    linked = fopfem.run(column | {"masses": {"m": {"mass": 1e3}}, "rigid_links": {1: ["m"]}})
    sideways = 64 / (3 * E * 2e-5) + 16 / (G * 4e-5)
    for results in (offset, linked):
        assert results.case("dead").reaction(0) == approx([0, 0, 9810, 0, -19620, 0], abs=1e-6)
        assert results.mass.centre == approx([2, 0, 4])
        assert results.periods[0] == approx(2 * np.pi * np.sqrt(1e3 * sideways))
    assert offset.frequencies == approx(linked.frequencies)


def test_twisting_inertia_is_the_polar_moment():
    section = {"shape": "general", "A": 0.02, "Iy": 6.6664e-5, "Iz": 1.6666e-5, "J": 4.58e-5}
    model = line(ORIGIN, (2, 0, 0), section, supports=ROOT, materials={"steel": {**STEEL, "G": 80e9}})
    results = fopfem.run(model | {"analysis": {"beam": "euler", "modes": 6}})
    twisting = np.abs(results.mode_shapes(1)[:, 3]).argmax()
    assert results.frequencies[twisting] == approx(np.sqrt(80e9 * 4.58e-5 / (DENSITY * 8.333e-5)) / 8, rel=1e-3)


def simple_span_frequencies(section, length, shear):
    """Bending by Timoshenko's frequency equation, both branches; then tension and torsion, held at one end."""
    orders, found = np.arange(1, 60), []
    k = orders * np.pi / length
    for inertia, area in ((section["Iy"], section["Asz"]), (section["Iz"], section["Asy"])):
        mass, rotary, sliding = DENSITY * section["A"], DENSITY * inertia, G * area
        if shear:
            a, b = mass * rotary, mass * (E * inertia * k**2 + sliding) + rotary * sliding * k**2
            root = np.sqrt(b**2 - 4 * a * sliding * E * inertia * k**4)
            found += [(b - root) / (2 * a), (b + root) / (2 * a), [sliding / rotary]]
        else:
            found.append(E * inertia * k**4 / mass)
    for modulus in (E, G * section["J"] / (section["Iy"] + section["Iz"])):
        found.append(modulus / DENSITY * ((orders - 0.5) * np.pi / length) ** 2)
    return np.sqrt(np.sort(np.concatenate(found))) / (2 * np.pi)


@pytest.mark.parametrize("beam", ["euler", "timoshenko"])
@pytest.mark.parametrize("length", [1.0, 2.5, 6.0, 40.0])
@pytest.mark.parametrize("modes", [1, 2, 5, 14])
def test_automatic_divisions_give_a_tenth_of_a_percent(beam, length, modes):
    section = {**BAR, "J": 1e-4, "Asy": 0.005, "Asz": 0.004}
    releases = {"i": ["ry", "rz"], "j": ["ux", "rx", "ry", "rz"]}
    model = line(ORIGIN, (length, 0, 0), section, member={"releases": releases}, supports=BOTH)
    found = fopfem.run(model | {"analysis": {"beam": beam, "modes": modes}}).frequencies
    assert found[:modes] == approx(simple_span_frequencies(section, length, beam != "euler")[:modes], rel=1.05e-3)


def test_a_cantilever_tube_has_pairs_of_modes():
    model = line(ORIGIN, (0, 0, 50), tube(1, 0.02), supports=ROOT, analysis={"beam": "euler", "modes": 5})
    roots = np.array([brentq(lambda x: np.cos(x) * np.cosh(x) + 1, n * np.pi, (n + 1) * np.pi) for n in range(3)])
    results = fopfem.run(model)
    circular = (roots / 50) ** 2 * np.sqrt(E * (1 + 0.96**2) / 16 / DENSITY)
    assert results.frequencies == approx(np.repeat(circular, 2) / (2 * np.pi), rel=1e-3)
    assert results.effective_mass[:2, :2] / results.mass.total == approx(0.6131 * np.eye(2), abs=1e-3)


@pytest.mark.parametrize("at", [0.03, 0.1, 0.3, 0.5, 0.77])
@pytest.mark.parametrize("density", [0, 1e-3])
@pytest.mark.parametrize("modes", [1, 3])
def test_mass_from_a_point_load_inside_a_member(at, density, modes):
    """On a clamped span the flexibility under the load is a^3 b^3 / 3 E I L^3, and a b / E A L along it."""
    model = line(ORIGIN, (8, 0, 0), BAR, supports=BOTH, materials={"steel": {**STEEL, "density": density}})
    model["load_cases"] = {"pump": {"point": [{"member": "m1", "at": at, "force": [0, 0, -19620]}]}}
    results = fopfem.run(model | {"analysis": {"beam": "euler", "modes": modes, "mass_from": {"pump": 0.5}}})
    span = 8 * at * (1 - at)
    flexibility = np.sort([span**3 / (3 * E * 2e-5), span**3 / (3 * E * 8e-5), span / (E * 0.01)])[::-1]
    assert results.mass.from_loads == approx(1e3)
    assert results.periods == approx(2 * np.pi * np.sqrt(1e3 * flexibility[:modes]), rel=1e-3)


@pytest.mark.parametrize("layers", [1, 40])
def test_mass_from_line_loads(layers):
    model = line(ORIGIN, (8, 0, 0), BAR, supports=BOTH, materials=MASSLESS)
    model["load_cases"] = {"pipes": {"distributed": [{"member": "m1", "w": [0, 0, -981 / layers]}] * layers}}
    results = fopfem.run(model | {"analysis": {"beam": "euler", "modes": 1, "mass_from": {"pipes": 1}}})
    assert 2 * np.pi * results.frequencies == approx([(4.730041 / 8) ** 2 * np.sqrt(E * 2e-5 / 100)], rel=1e-3)


@pytest.mark.parametrize(
    ("flooded", "inside"), [(False, 0), (True, 1025), ({"level": 0, "density": 2000}, 2000)], ids=str
)
def test_water_and_growth_slow_a_submerged_span(flooded, inside):
    growth = [{"top": 0, "bottom": -50, "thickness": 0.1, "density": 1300}]
    site = {"water_depth": 50, "morison": {"cd": 1, "cm": 2, "ca_fouled": 0.6}, "marine_growth": growth}
    model = line((0, 0, -40), (20, 10, -20), tube(1, 0.02), member={"flooded": flooded}, supports=BOTH, site=site)
    results = fopfem.run(model | {"analysis": {"beam": "euler", "modes": 2}})
    mass = np.pi / 4 * (DENSITY * (1 - 0.96**2) + inside * 0.96**2 + 1300 * 0.44 + 0.6 * 1025 * 1.44)
    circular = (4.730041 / 30) ** 2 * np.sqrt(E * np.pi / 64 * (1 - 0.96**4) / mass)
    assert 2 * np.pi * results.frequencies == approx([circular] * 2, rel=1e-3)
    assert results.mass.added == approx(0.6 * 1025 * np.pi / 4 * 1.44 * 30 * np.array([5, 8, 5]) / 9)


def test_each_result_is_combined_from_its_modal_values():
    case = fopfem.run(chain(load_cases={"quake": {"spectrum": FLAT}})).case("quake")
    assert case.member_forces("m2")[0] == approx(1e3 * np.sqrt(1.4))
    assert [case.reaction(0)[0], case.base_loads()[0]] == approx([1e3 * np.sqrt(3.6)] * 2)
    assert case.residual < 1e-12


def test_cqc_of_two_modes():
    ratio = (3 - np.sqrt(5)) / 2
    rho = 8 * 0.04 * (1 + ratio) * ratio**1.5 / ((1 - ratio**2) ** 2 + 4 * 0.04 * ratio * (1 + ratio) ** 2)
    results = fopfem.run(chain(load_cases={"quake": {"spectrum": FLAT | {"combine": "cqc", "damping": 0.2}}}))
    assert results.case("quake").reaction(0)[0] == approx(1e3 * np.sqrt(3.6 + 2 * rho * 0.2))


def test_missing_mass_moves_with_the_ground():
    """The second mode is found as a Ritz mode, so only the mass on the support is missing."""
    table = {"table": [[0, 0.4], [0.1, 1], [10, 1]], "missing_mass": True}
    masses = {0: {"mass": 500}, 1: {"mass": 1e3}, 2: {"mass": 1e3}}
    results = fopfem.run(chain(load_cases={"quake": {"spectrum": FLAT | table}}, analysis={"modes": 1}, masses=masses))
    first = 1e3 + 2e3 / np.sqrt(5)
    assert results.case("quake").reaction(0)[0] == approx(np.linalg.norm([first, 2000 - first, 0.4 * 500]))


def test_too_little_mass_draws_a_warning():
    spectrum = FLAT | {"directions": {"x": 1, "z": 0.5}}
    results = fopfem.run(sprung(load_cases={"quake": {"spectrum": spectrum}}, analysis={"modes": 2}))
    assert "0.0% along z" in results.warnings[0]


@pytest.mark.parametrize(("rule", "moment"), [("srss", np.hypot(3, 2)), ("100-30", 3 + 0.3 * 2)])
def test_directions(rule, moment):
    """Shaking along x and along y both twist a support that stands off the mass."""
    spectrum = FLAT | {"directions": {"x": 1, "y": 0.5}, "combine_directions": rule}
    model = sprung(masses={"a": {"mass": 1e3, "offset": [4, 3, 0]}}, load_cases={"quake": {"spectrum": spectrum}})
    assert fopfem.run(model).case("quake").reaction("a")[5] == approx(1e3 * moment)


def test_a_spectrum_acts_both_ways_in_a_combination():
    cases = {"quake": {"spectrum": FLAT}, "pull": {"nodal": [{"node": 2, "force": [-500, 0, 0]}]}}
    combinations = {"plus": {"pull": 1, "quake": 2}, "minus": {"pull": 1, "quake": -2}}
    results, amplitude = fopfem.run(chain(load_cases=cases, combinations=combinations)), 2e3 * np.sqrt(1.4)
    for name in combinations:
        found = [results.case(name).member_forces("m2", sign=sign)[0] for sign in (1, -1, None)]
        assert found == approx([amplitude - 500, -amplitude - 500, -amplitude - 500])
        states = results._solution.response(name).force_states(np.array([1]), np.array([[0.5]]))
        assert states[0, 0, 0] == approx(found[:2])


@pytest.mark.parametrize("combine", ["srss", "cqc"])
@pytest.mark.parametrize("roll", [0, 30, 45])
def test_a_repeated_pair_moves_as_one(combine, roll):
    """Whatever its axes, a round column with a mass on top sways only the way it is shaken."""
    model = line(ORIGIN, (0, 0, 10), tube(1, 0.02), member={"roll": roll}, supports=ROOT, materials=MASSLESS)
    model |= {"masses": {1: {"mass": 1e4}}, "load_cases": {"quake": {"spectrum": FLAT | {"combine": combine}}}}
    case = fopfem.run(model | {"analysis": {"modes": 1}}).case("quake")
    assert case.reaction(0) == approx([1e4, 0, 0, 0, 1e5, 0], abs=1e-2)


def test_a_mode_bends_a_member_between_its_nodes():
    """The first mode of a simple span has the midspan moment 4 m a L^2 / pi^3."""
    model = line(ORIGIN, (10, 0, 0), BAR, supports={0: ["ux", "uy", "uz", "rx"], 1: ["uy", "uz"]})
    model["load_cases"] = {"quake": {"spectrum": FLAT | {"directions": {"z": 1}}}}
    case = fopfem.run(model | {"analysis": {"beam": "euler", "modes": 1}}).case("quake")
    moment = 4 * 78.5 * 100 / np.pi**3
    assert case.member_forces("m1", 0.5)[4] == approx(moment, rel=2e-3)
    assert case.member_displacement("m1", 0.5)[2] == approx(moment * 100 / (np.pi**2 * E * 2e-5), rel=2e-3)
