"""Seas, waves, ice and gusts through time. Expected values are closed forms, or the static wave loads."""

import numpy as np
import pytest
from history_models import METHODS, gap, monopile, small_jacket
from hull_models import outer_radius, standing, tank
from pytest import approx
from scipy.special import beta, h1vp

import fopfem
from builders import line, tube
from fopfem.loads.history.gusts import gust_speeds
from fopfem.loads.history.sea import _kinematics
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.loads.waves.irregular import irregular_waves, spread_angles, wave_spectrum
from fopfem.models.errors import InputError
from fopfem.models.schema.history import Gusts, IrregularSea

SEA = {"significant_height": 5.0, "peak_period": 9.0, "seed": 4}
SITE = {"water_depth": 30, "morison": {"cd": 1.0, "cm": 1.7}}
ICE = {"rules": "rs-fop", "thickness": 1.2, "strength": 2e6, "speed": 0.5, "density": 920, "modulus": 3e9}


def in_sea(duration=450, **keys):
    return {"history": {"sea": SEA | keys.pop("sea", {}), "duration": duration, "damping": 0.03, **keys}}


def test_spectra():
    """Pierson-Moskowitz in closed form; JONSWAP's usual factor 1 - 0.287 ln gamma is good to a per cent."""
    f = np.linspace(0.01, 4, 40_000)
    plain = 5 / 16 * 25 * 9.0**-4 * f**-5 * np.exp(-1.25 * (9 * f) ** -4)
    assert wave_spectrum(f, 5, 9, 1.0) == approx(plain)
    peaked = wave_spectrum(f, 5, 9, 3.3)
    assert 4 * np.sqrt(peaked.sum() * (f[1] - f[0])) == approx(5, rel=1e-5)
    assert peaked.max() / plain.max() == approx(3.3 * (1 - 0.287 * np.log(3.3)), rel=0.01)


@pytest.mark.parametrize("power", [2, 8])
def test_spreading(power):
    """The mean of cos^2 over cos^n is (n + 1) / (n + 2)."""
    assert np.mean(np.cos(spread_angles((np.arange(4000) + 0.5) / 4000, power)) ** 2) == approx(
        1 - 1 / (power + 2), 1e-4
    )
    waves = irregular_waves(IrregularSea(**SEA, spreading=power), 30, 0.5, 3600, 2)
    along = np.average(np.cos(waves.direction - 0.5) ** 2, weights=np.abs(waves.surface) ** 2)
    assert along == approx((power + 1) / (power + 2), rel=5e-3)


@pytest.mark.parametrize("spectrum", ["jonswap", "pierson-moskowitz"])
def test_sea_returns_its_own_height_and_repeats_by_seed(spectrum):
    def surface(seed, **keys):
        return fopfem.run(monopile(in_sea(sea={"spectrum": spectrum, "seed": seed}, **keys))).case("c").elevation()

    first = surface(1, step=0.15)
    assert 4 * first[:-1].std() == approx(5.0, rel=1e-5)
    assert surface(1, step=0.075)[::2] == approx(first, abs=1e-5)
    assert abs(np.corrcoef(first, surface(2, step=0.15))[0, 1]) < 0.5


def test_stretched_kinematics_against_a_plain_sum():
    waves = irregular_waves(IrregularSea(**SEA, spreading=2), 30, 0.3, 450, 1.8)
    turn, axes = waves.at(4, -7), np.array([[0.6, 0.8, 0], [0, 0, 1]])
    height = -4 + 4 * np.sin(np.arange(3000) * 0.37)
    k, angle = waves.wavenumber, np.exp(1j * np.outer(np.arange(3000) * 0.15, waves.rate)) * waves.surface * turn
    level = np.cosh(np.outer(height + 30, k)) * (0.6 * np.cos(waves.direction) + 0.8 * np.sin(waves.direction))
    speeds = np.array([level, 1j * np.sinh(np.outer(height + 30, k))]) * angle * waves.rate / np.sinh(30 * k)
    exact = np.concatenate([speeds, 1j * waves.rate * speeds]).sum(axis=2).real
    assert gap(_kinematics(waves, turn, axes, height.astype(np.float32)), exact) < 2e-3


def test_inertia_load_of_a_sea():
    """Each wave gives rho g Cm (pi D^2 / 4) tanh(k d) times its amplitude, a quarter of a period before its crest."""
    case = fopfem.run(monopile(in_sea(sea={"stretching": "none"}, heading=90), cd=0.0)).case("c")
    surface = np.fft.rfft(case.elevation()[:-1])
    k = np.array([0.0, *(linear_wavenumber(450 / n, 30) for n in range(1, len(surface)))])
    exact = np.fft.irfft(1j * 1025 * 9.81 * 2 * np.pi * 9 / 4 * np.tanh(30 * k) * surface, len(case.times) - 1)
    assert gap(case.without_inertia().base_loads()[:-1, 1], exact) < 3e-3


def test_sea_on_a_round_hull():
    """MacCamy and Fuchs for each wave: Mei, The Applied Dynamics of Ocean Surface Waves, section 7.5."""
    hull = standing(tank(8, sides=24, rows=12, centre=(0, 15)), analysis={"modes": 2})
    hull["hull"] = {"added_water": False}
    case = fopfem.run(hull | {"load_cases": {"c": in_sea(sea={"shortest_period": 3.5}, heading=90)}}).case("c")
    surface = np.fft.rfft(case.elevation()[:-1])[:200]
    k = np.array([linear_wavenumber(450 / max(n, 1), 30) for n in range(200)])
    force = 4 * 1025 * 9.81 * np.tanh(30 * k) / k**2 / h1vp(1, k * outer_radius(8, 24))
    exact = np.fft.irfft(force.conj() * np.exp(-15j * k) * surface, len(case.times) - 1)
    assert gap(case.without_inertia().base_loads()[:-1, 1], exact) < 5e-3
    with pytest.raises(InputError, match="long-crested"):
        fopfem.run(hull | {"load_cases": {"c": in_sea(sea={"spreading": 2})}})


@pytest.mark.parametrize("wave", [{"theory": "airy"}, {"theory": "stokes5", "kinematics_factor": 0.9}])
def test_synthesised_load_is_the_static_one_on_a_stiff_jacket(wave):
    """Two separate routes to Morison's load: by FFT at fixed points, and on pieces cut to the surface."""
    sea = {"wave": wave | {"height": 9, "period": 10}, "current": {"profile": [[-30, 0.3], [0, 1.2]], "angle": 20}}
    history = {"duration": 10, "damping": 0.2, "heading": 30}
    cases = {
        "static": sea | {"headings": [30], "phases": 120},
        "phases": sea | {"history": history},
        "points": sea | {"history": history | {"relative_velocity": True}},
    }
    model = small_jacket(site=SITE, load_cases=cases)
    model["materials"] = {"steel": model["materials"]["steel"] | {"E": 2e14}}
    results = fopfem.run(model)
    static = results.case("static")
    for name, tolerance in (("phases", 1e-3), ("points", 0.01)):
        case = results.case(name)
        assert gap(case.base_loads()[:-1, :3], static.base_loads()[0, :, :3]) < tolerance
        assert (
            gap(case.member_forces("brace1a", 0.4)[:-1, 4:], static.member_forces("brace1a", 0.4)[0, :, 4:]) < tolerance
        )
        assert case.elevation().argmax() in (0, 120)


def swaying_post(case, period):
    """A rigid pile that slides on a spring: one degree of freedom, of 400 t with its added water."""
    model = monopile(case, cd=case.pop("cd", 0.0), supports={"0": ["uy", "uz", "rx", "ry", "rz"]})
    model["materials"] = {"steel": {"E": 2e16, "nu": 0.3, "density": 0.0}}
    model["masses"]["1"]["mass"] = 4e5 - 1025 * np.pi * 9 / 4 * 30
    model["members"]["m1"]["flooded"] = False
    return model | {"springs": {"0": {"ux": 4e5 * (2 * np.pi / period) ** 2}}, "analysis": {"modes": 1}}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("ratio", [0.5, 1.0])
def test_amplification_in_a_regular_wave(method, ratio):
    wave = {"theory": "airy", "height": 1, "period": 6, "stretching": "none"}
    case = {"wave": wave, "history": {"duration": 6, "damping": 0.05, "method": method}}
    found = fopfem.run(swaying_post(case, 6 * ratio)).case("c").amplification
    assert found["displacement"] == approx(1 / np.hypot(1 - ratio**2, 0.1 * ratio), rel=2e-3)


def test_relative_velocity_damps_by_the_current():
    """In a current U far faster than the motion, drag adds the damping rho Cd D L U."""
    wave = {"theory": "airy", "height": 0.05, "period": 6, "stretching": "none"}

    def swing(relative):
        history = {"duration": 6, "damping": 0.05, "relative_velocity": relative}
        case = {"wave": wave, "current": {"speed": 1.0}, "history": history, "cd": 1.0}
        return np.ptp(fopfem.run(swaying_post(case, 6)).case("c").displacement("0")[:, 0])

    added = 1025 * 3 * 30 / (2 * 4e5 * 2 * np.pi / 6)
    assert swing(True) / swing(False) == approx(0.05 / (0.05 + added), rel=5e-3)


def test_ice_swings_by_half_its_load_at_the_rules_period():
    """RS FOP II (3.1.2.3.26-1): T = 600 h^0.2 D^0.8 sigma / (V E)."""
    model = monopile({"ice": ICE, "history": {"duration": 20, "damping": 0.03, "heading": 90}})
    model["load_cases"]["static"] = {"ice": ICE, "headings": [90]}
    results = fopfem.run(model)
    case, period = results.case("c"), 600 * 1.2**0.2 * 3**0.8 * 2e6 / (0.5 * 3e9)
    exact = results.case("static").base_loads()[0, 1] * (0.75 + 0.25 * np.cos(2 * np.pi * case.times / period))
    assert case.without_inertia().base_loads()[:, 1] == approx(exact)


def test_gusts_have_the_variance_of_harris():
    """The integral of 4 / (2 + x^2)^(5/6) is 2^(2/3) B(1/2, 1/3) = 6.68."""
    gusts = gust_speeds(Gusts(seed=1), 30.0, 0.02, 1_000_000)
    assert gusts.var() == approx(2 ** (2 / 3) * beta(1 / 2, 1 / 3) * 0.003 * 30**2, rel=0.015)


def test_gusts_add_to_the_mean_speed_at_any_height():
    model = monopile({"wind": {"speed": 30}, "history": {"gusts": {"seed": 2}, "duration": 100, "damping": 0.02}})
    model["wind_areas"] = {"deck": {"area": [100, 100], "centre": [0, 0, 40], "cd": 1.5, "nodes": ["1"]}}
    model["members"]["m1"]["wind_cd"] = 0
    case = fopfem.run(model).case("c")
    speed = case.wind_speed() + 30 * 0.137 * np.log(4)
    assert case.without_inertia().base_loads()[:, 0] == approx(1.225 / 2 * 150 * speed**2)
    assert case.wind_speed().std() > 2


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (in_sea(step=0.5), "0.5 s is too coarse for the period of .* Give at most"),
        (in_sea(duration=1e7), "steps, over 5,000,000"),
        (in_sea() | {"headings": [0, 90]}, "Give history.heading"),
        (in_sea(gusts={"seed": 1}), "no wind"),
        (in_sea() | {"settlement": [{"node": "0", "movement": [0, 0, -0.1]}]}, "settlement"),
        ({"self_weight": True, "history": {"duration": 5, "damping": 0.02}}, "nothing in this history varies"),
        ({"history": {"table": [[0, 0], [1, 1]], "damping": 0.02}}, "no load for the table"),
        ({"self_weight": True, "history": {"table": [[0, 0], [0.01, 1]], "damping": 0, "step": 0.1}}, "skips rows"),
        ({"self_weight": True, "history": {"table": [[1, 0], [2, 1]], "damping": 0}}, "row for time 0"),
    ],
)
def test_bad_input(case, words):
    with pytest.raises(InputError, match=words):
        fopfem.run(monopile(case))


def test_pile_stiffness_is_not_taken_for_a_load():
    """A sea's history that gives it has loads, and a table with nothing else has none."""
    on_piles = {"pile_stiffness": "small-strain"}
    model = line([0, 0, -30], [0, 0, 10], tube(2, 0.04), site=SITE, supports={"0": "fixed"})
    results = fopfem.run(model | {"load_cases": {"c": in_sea(duration=20) | on_piles}})
    assert not [text for text in results.warnings if "holds no load" in text]
    empty = {"history": {"table": [[0, 0], [1, 1]], "damping": 0.03}}
    with pytest.raises(InputError, match="no load for the table to scale"):
        fopfem.run(model | {"load_cases": {"c": empty | on_piles}})
