"""Weight, buoyancy, growth and contents, and the sea through the whole job, against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import fopfem
from builders import STEEL, line, tube
from fopfem.loads.mass import carried_masses
from fopfem.models.mesh import build_mesh

WATER, DISC, BORE = 1025 * 9.81, np.pi / 4, np.pi / 4 * 0.96**2
GROWTH = [{"top": 20, "bottom": -30, "thickness": 0.1, "density": 1300}]


def tube_model(start, end, pieces=1, member=None, section=None, **site):
    keys = {"supports": {0: "fixed"}, "site": {"water_depth": 30, **site}}
    return line(start, end, section or tube(1, 0.02), pieces, member, **keys)


def solved(model, **loads):
    return fopfem.run(model | {"load_cases": {"c": loads}}).case("c")


def segment(height, radius=0.5):
    """The area of a circle that lies below a level, with its centre at ``height`` above that."""
    angle = 2 * np.arccos(np.clip(height / radius, -1, 1))
    return radius**2 / 2 * (angle - np.sin(angle))


@pytest.mark.parametrize("pieces", [1, 2, 7])
def test_buoyancy_of_an_inclined_tube(pieces):
    """The wedge that the slanting surface adds on one side, it takes from the other."""
    base = solved(tube_model((-10, 0, -10), (10, 0, 10), pieces), buoyancy=True).base_loads()
    length = 10 * np.sqrt(2)
    first_moment = (-DISC * length**2 / 2 + 3 * np.pi / 64 / 2) / np.sqrt(2)
    assert base[:3] == approx([0, 0, 111.686e3], abs=1)
    assert base[4] == approx(-WATER * first_moment, rel=1e-5)


@pytest.mark.parametrize(("height", "force"), [(-5, 78.974e3), (0, 39.487e3), (0.25, 15.439e3), (0.6, 0), (-31, 0)])
@pytest.mark.parametrize("tide", [0, 2])
def test_buoyancy_of_a_level_tube(height, force, tide):
    z = height + tide * (height > -30)
    case = solved(tube_model((0, 0, z), (10, 0, z), water_level=tide), buoyancy=True)
    assert case.reaction(0) == approx([0, 0, -force, 0, 5 * force, 0], abs=5)
    assert WATER * 10 * segment(height) == approx(force, abs=1) or height < -30


@pytest.mark.parametrize(("low", "high"), [(-0.1, 0.3), (-2, 0.2), (-0.45, 3), (-8, 1)])
@pytest.mark.parametrize("ends", [(1, 1), (3, 1), (1, 3)])
def test_buoyancy_of_a_tube_that_ends_near_the_surface(low, high, ends):
    section = {"shape": "tapered_tube", "D": list(ends), "t": 0.02}
    length = np.hypot(20, high - low)
    volume = quad(lambda s: segment((low + s * (high - low)) * length / 20, np.interp(s, (0, 1), ends) / 2), 0, 1)[0]
    case = solved(tube_model((0, 0, low), (20, 0, high), section=section), buoyancy=True)
    assert case.base_loads()[2] == approx(WATER * volume * length, rel=1e-3)


@pytest.mark.parametrize(
    ("flooded", "displaced", "carried"),
    [(False, DISC, 0), (True, DISC - BORE, 0), ({"level": -20, "density": 2000}, DISC, 2000 * BORE * 15)],
    ids=["sealed", "flooded", "ballasted"],
)
def test_a_leg_through_seabed_and_surface(flooded, displaced, carried):
    model = tube_model((0, 0, -35), (0, 0, 10), member={"flooded": flooded}, marine_growth=GROWTH, water_level=2)
    weight = 9.81 * (7850 * (DISC - BORE) * 45 + 1300 * DISC * 0.44 * 40 + carried)
    assert solved(model, self_weight=True).reaction(0)[2] == approx(weight)
    assert solved(model, buoyancy=True).reaction(0)[2] == approx(-WATER * (displaced + DISC * 0.44) * 32)


@pytest.mark.parametrize("pieces", [1, 3])
@pytest.mark.parametrize("end", [(10, 0, -12), (0, 0, -2), (0, 6, -20)])
def test_growth_and_flood_water(end, pieces):
    model = tube_model((0, 0, -12), end, pieces, {"flooded": True}, marine_growth=GROWTH)
    mass = fopfem.run(model).mass
    assert (mass.growth, mass.flood, mass.total) == approx((4492.48, 7419.19, 78500 * (DISC - BORE)))
    checked = fopfem.Model(**model)
    growth = carried_masses(checked, build_mesh(checked)).lines["growth"]
    assert growth.force[:, :, 3].sum() == approx(4492.48 * (0.6**2 + 0.5**2) / 2)


def test_growth_above_water_keeps_its_mass():
    assert fopfem.run(tube_model((0, 0, -5), (0, 0, 5), marine_growth=GROWTH)).mass.growth == approx(4492.48)


@pytest.mark.parametrize(
    ("flooded", "words"), [(False, "displace their area A alone"), ({"level": 0, "density": 2e3}, "hold no ballast")]
)
def test_a_general_section_encloses_nothing_and_says_so(flooded, words):
    section = {"shape": "general", "A": 0.01, "Iy": 1e-3, "Iz": 1e-3, "J": 2e-3, "width": 1}
    model = tube_model((0, 0, -9), (0, 0, 0), member={"flooded": flooded}, section=section)
    results = fopfem.run(model | {"load_cases": {"c": {"buoyancy": True}}})
    assert results.case("c").base_loads()[2] == approx(WATER * 0.09)
    assert any(words in warning for warning in results.warnings)


def test_mass_and_centre_of_a_cone():
    model = tube_model((0, 0, 0), (0, 0, 12), section={"shape": "tapered_tube", "D": [4, 2], "t": [2, 1]})
    mass = fopfem.run(model).mass
    assert (mass.total, mass.centre[2]) == approx((STEEL["density"] * np.pi * 28, 12 * 11 / 28))


@pytest.mark.parametrize("pieces", [1, 4, 9])
@pytest.mark.parametrize("stretching", ["none", "wheeler"])
def test_a_pile_through_the_surface(pieces, stretching):
    rate = 2 * np.pi / 10
    k = brentq(lambda k: 9.81 * k * np.tanh(30 * k) - rate**2, 0.01, 1)
    wave = {"theory": "airy", "height": 6, "period": 10, "stretching": stretching}
    drag = 1025 / 2 * (3 * rate / np.sinh(30 * k)) ** 2 * (15 + np.sinh(60 * k) / (4 * k))
    inertia = 2 * 1025 * DISC * 3 * rate**2 / k
    assert (k, drag, inertia) == approx((0.0457642, 30.633e3, 41.668e3), rel=2e-5)
    case = solved(tube_model((0, 0, -30), (0, 0, 8), pieces, morison={"cd": 1, "cm": 2}), wave=wave, phases=4)
    crest, trough = (1.1, 0.9) if stretching == "wheeler" else (1, 1)
    assert case.reaction(0)[:, 0] == approx([-crest * drag, inertia, trough * drag, -inertia], rel=1e-4)
    assert case.member_forces("m1")[:, 1] == approx(-case.reaction(0)[:, 0])
    assert np.abs(case.member_forces(f"m{pieces}", 1)).max() < 1e-6


@pytest.mark.parametrize(("tide", "force", "moment"), [(0, 15.375e3, 230.625e3), (2, 16.4e3, 262.4e3)])
def test_current_from_the_seabed_to_the_tide(tide, force, moment):
    case = solved(tube_model((0, 0, -35), (0, 0, 5), morison={"cd": 1}, water_level=tide), current={"speed": 1})
    assert case.base_loads() == approx([force, 0, 0, 0, moment, 0], abs=1e-6)
    assert case.member_forces("m1", 0.125)[[1, 5]] == approx([force, moment])
    assert case.member_forces("m1", 0)[[1, 5]] == approx([force, moment + 5 * force])
