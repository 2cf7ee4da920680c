"""RS FOP II 3.1.2.1 and 3.1.2.2, against integrals, the Morison load, and model-derived arithmetic on the text."""

import math

import numpy as np
import pytest
from leg_models import applied, posts, shafts, square
from pytest import approx
from scipy.integrate import quad

import fopfem
from builders import tube
from fopfem.loads.rs_waves import formulas as rule
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.errors import InputError

WAVE = {"height": 6, "period": 9, "recurrence": 1e-5, "diffraction": 1}
K, OMEGA, EXTREME = linear_wavenumber(9, 20), 2 * math.pi / 9, math.sqrt(2 * math.log(1000))
PONTOON = {"height": 5, "wave_height": 7, "wave_period": 9, "beta": 0.4}
BOTH = pytest.mark.parametrize("build", [posts, shafts])
ARM = (1 - math.cosh(20 * K) + 20 * K * math.sinh(20 * K)) / math.sinh(20 * K) / K


def design_load(diameter=6):
    return 1e6 * 3e-3 * 1.025 * 6 * diameter**2 * math.tanh(20 * K) * EXTREME


def integrals(diameter):
    """The load and its moment on a leg of `diameter(height above the seabed)`."""

    def load(z, power):
        return design_load(diameter(z)) * K * math.cosh(K * z) / math.sinh(20 * K) * z**power

    return [quad(load, 0, 20, (power,), points=[8, 12])[0] for power in (0, 1)]


def test_the_cylinder_formula_is_morisons_inertia_with_a_rounded_constant():
    """With Cm = 2 and an amplitude of 0.19 h3 r, the constant would be 2 g (pi/4) 0.19 = 2.93, not 3."""
    wave = {"theory": "airy", "stretching": "none", "height": 0.38 * 6 * EXTREME, "period": 9}
    cases = {"rule": {"rs_wave": WAVE}, "morison": {"wave": wave, "phases": [-90]}}
    results = fopfem.run(posts(load_cases=cases, site={"water_depth": 20, "morison": {"cd": 0, "cm": 2}}))
    ratio = 3 / (2 * 9.81 * math.pi / 4 * 0.19)
    by_rule, by_morison = results.case("rule"), results.case("morison")
    assert by_rule.base_loads() == approx(ratio * by_morison.base_loads()[0], rel=1e-4, abs=1e-3)
    assert by_rule.displacement("n0_1") == approx(ratio * by_morison.displacement("n0_1")[0], rel=1e-4, abs=1e-12)


def test_the_current_is_morisons_drag():
    cases = {"rule": {"rs_current": {"speed": 1.5, "cd": 0.8}}, "morison": {"current": {"speed": 1.5}}}
    site = {"water_depth": 20, "water_level": 1, "morison": {"cd": 0.8, "cm": 2}}
    site["marine_growth"] = [{"top": -2, "bottom": -11, "thickness": 0.1, "density": 1300}]
    results = fopfem.run(posts(((-20, 9), (10, 3)), load_cases=cases, site=site))
    assert results.case("rule").base_loads() == approx(results.case("morison").base_loads(), abs=1e-2)


def test_maccamy_fuchs_tends_to_its_two_limits():
    assert rule.maccamy_fuchs_correction(0.001, 2) == approx(1, rel=1e-4)
    assert rule.maccamy_fuchs_correction(50, 2) == approx((2 / math.pi) ** 0.5 / 50**1.5, rel=1e-3)
    # J1'(1) = 0.32515 and Y1'(1) = 0.86947: Abramowitz and Stegun, Table 9.1
    found = applied(posts(((-20, 2 / K), (10, 2 / K))), rs_wave={**WAVE, "diffraction": "maccamy-fuchs"})
    assert found.shear[0] == approx(design_load(2 / K) * 2 / math.pi / math.hypot(0.32515, 0.86947), rel=1e-4)


@BOTH
@pytest.mark.parametrize(
    ("profile", "branch", "warned"),
    [
        (((-20, 6), (10, 6)), "cylinder", False),
        (((-20, 30), (5, 5)), "cone", False),
        (((-20, 6), (5, 16)), "cone", False),
        (((-20, 20), (-12, 20), (-8, 8), (10, 8)), "leg of varying diameter", True),
    ],
)
def test_a_legs_load_is_the_integral_over_its_shape(build, profile, branch, warned):
    found = applied(build(profile), [0, 90], rs_wave=WAVE)
    load, moment = integrals(lambda z: np.interp(z - 20, *np.array(profile).T))
    expected = np.array([[load, 0, 0, 0, moment, 0], [0, load, 0, -moment, 0, 0]])
    assert found.base == approx(expected, rel=1e-5 if build is posts else 2e-3, abs=1)
    assert found.values["Z_0"] == approx(moment / load, rel=1e-5)
    assert found.workings[0].branch.startswith(branch)
    assert ("3.1.2.1.9" in found.warnings) == warned


@BOTH
def test_a_leg_that_ends_at_a_slabs_mid_surface_stands_on_the_seabed(build):
    wave = {**WAVE, "permeable": True, "psi_v": 1}
    found = applied(build(((-19.4, 6), (10, 6))), rs_wave=wave)
    assert found.base == approx(applied(build(), rs_wave=wave).base, abs=1)


def test_shells_bend_as_the_tube_does():
    cases = {"storm": {"rs_wave": WAVE, "rs_current": {"speed": 1, "cd": 1}}}
    beam = fopfem.run(posts(load_cases=cases)).case("storm")
    mesh = fopfem.run(shafts(((-20, 5.95), (10, 5.95)), rows=15, wall=0.05, load_cases=cases)).case("storm")
    assert mesh.base_loads() == approx(beam.base_loads(), rel=2e-3, abs=1)
    assert mesh.displacement("n0_15_12")[0] == approx(beam.displacement("n0_1")[0], rel=0.02)


def test_deep_water_does_not_overflow():
    found = applied(
        posts(((-900, 6), (10, 6)), depth=900), rs_wave={**WAVE, "period": 2, "permeable": True, "psi_v": 1}
    )
    assert found.shear[0] == approx(3 * 1025 * 6 * 36 * EXTREME)
    assert found.base[0, 4] / found.shear[0] == approx(900 - 9.81 / math.pi**2, abs=0.01)


@BOTH
def test_a_permeable_bed_adds_its_moment_in_quadrature(build):
    found = applied(build(((-20, 40), (10, 40))), rs_wave={**WAVE, "permeable": True, "psi_v": 0.05})
    uplift = 1e6 * 9.81e-3 * 1.025 * 6 * 40**3 / math.cosh(20 * K) * 0.05 * EXTREME
    assert found.base[0] == approx([design_load(40), 0, 0, 0, math.hypot(design_load(40) * ARM, uplift), 0], 2e-3, 1)
    assert "vertical force" in found.warnings


@pytest.mark.parametrize("side", [8, 2.22 / K, 60])
def test_four_legs_take_the_rules_factor_or_their_sum_by_phase(side):
    printed = math.sqrt((1 + math.cos(OMEGA**2 * 2**0.5 * side / 9.81)) / 2)
    by_phase = [abs(math.cos(K * side / 2)), math.cos(K * side / 8**0.5) ** 2]
    found = applied(posts(centres=square(side)), [0, 45], rs_wave=WAVE)
    assert found.shear == approx(4 * design_load() * np.maximum(printed, by_phase))


def test_other_counts_of_legs_are_summed_by_phase_unless_a_spacing_is_given():
    pair = posts(centres=[(0, 0), (math.pi / K, 0)])
    found = applied(pair, [0, 90], rs_wave=WAVE)
    assert found.shear == approx([0, 2 * design_load()], abs=1e-3)
    assert "cancel" in found.warnings
    spacing = 2 * math.pi / 3 * 9.81 / OMEGA**2
    assert applied(pair, rs_wave={**WAVE, "spacing": spacing}).shear[0] == approx(design_load())


def on_a_base():
    """Four legs on a body 5 m high and 40 m across."""
    model = posts(((-15, 6), (10, 6)), square(20))
    model["nodes"] |= {"foot": [0, 0, -20], "roof": [0, 0, -15]}
    model["sections"]["base"] = tube(40, 0.5)
    model["members"]["base"] = {"nodes": ["foot", "roof"], "section": "base", "material": "steel"}
    return model


def test_a_pontoon_adds_its_load_to_the_legs():
    pontoon = 1e6 * 9.81e-3 * 1.025 * math.pi * 7 / 2 * 1600 * math.sinh(5 * K) / math.cosh(20 * K) * 0.4
    legs = applied(posts(centres=square(20)), rs_wave=WAVE).base[0]
    expected = legs + pontoon * np.array([1, 0, 0, 0, 5 - math.tanh(2.5 * K) / K, 0])
    assert applied(on_a_base(), rs_wave={**WAVE, "pontoon": PONTOON}).base[0] == approx(expected, rel=1e-5, abs=1)
    unmodelled = posts(((-15, 6), (10, 6)), square(20))
    found = applied(unmodelled, rs_wave={**WAVE, "pontoon": {**PONTOON, "area": 400 * math.pi}})
    assert found.base[0] == approx(expected, rel=1e-5, abs=1)


def test_a_current_counts_a_shared_base_once():
    found = applied(on_a_base(), rs_current={"speed": 2, "cd": 1})
    assert found.shear[0] == approx(1025 / 2 * 4 * (40 * 5 + 24 * 15))


def test_the_two_readings_of_the_linearised_drag():
    assert [rule.printed_linearisation(3, 1), rule.root_linearisation(3, 1)] == approx([15.96, 5.046], abs=0.005)
    assert rule.drag_per_metre(1000, 1, 2, -3, 1) == -4000


def test_a_slender_leg_takes_morisons_load_at_its_worst_phase():
    wave = {"theory": "airy", "stretching": "none", "height": 0.38 * 6 * EXTREME, "period": 9}
    cases = {
        "rule": {"rs_wave": WAVE, "rs_current": {"speed": 1, "cd": 0.7}},
        "morison": {"wave": wave, "current": {"speed": 1}, "phases": 720},
    }
    site = {"water_depth": 20, "morison": {"cd": 0.7, "cm": 3 / (9.81 * math.pi / 4 * 0.19)}}
    results = fopfem.run(posts(((-20, 2), (10, 2)), load_cases=cases, site=site))
    by_morison = results.case("morison").base_loads()
    assert results.case("rule").base_loads() == approx(by_morison[by_morison[:, 0].argmax()], rel=1e-4, abs=1e-3)
    assert any("stops at still water" in text for text in results.warnings)


def test_the_spectral_drag_is_shown_in_both_readings():
    model, deviation = posts(((-20, 1), (10, 1))), 0.19 * 6 * OMEGA
    still = 512.5 * (8 / math.pi) ** 0.5 * 9.81 * EXTREME * deviation**2 / (2 * OMEGA**2)
    found = applied(model, rs_wave=WAVE, rs_current={"speed": 1, "cd": 1})
    assert found.values["Q_v printed"] == approx(still * (1 + deviation**-2))
    assert found.values["Q_v root"] == approx(still * (1 + deviation**-2) ** 0.5)
    assert found.values["Q_total"] == approx(found.shear[0])
    assert "does not allow a linear wave" in applied(model, rs_wave=WAVE).warnings


def test_a_wide_leg_takes_inertia_and_the_current_alone():
    found = applied(posts(), rs_wave=WAVE, rs_current={"speed": 1, "cd": 1})
    assert found.shear[0] == approx(design_load() + 512.5 * 6 * 20)
    assert not found.warnings


def test_icing_widens_a_leg_between_the_tides():
    icing = {"rules": "rs-fop", "temperature": -10, "days": 50, "bottom": -1.3, "top": 1, "density": 900}
    found = applied(posts(), rs_current={"speed": 1, "cd": 1}, leg_icing=icing)
    assert found.shear[0] == approx(512.5 * (6 * 20 + 2 * 1.3))


def test_two_wave_loads_in_one_case_are_warned_of():
    site = {"water_depth": 20, "morison": {"cd": 1, "cm": 2}}
    case = {"rs_wave": WAVE, "current": {"speed": 1}}
    assert any("take both" in text for text in fopfem.run(posts(site=site, load_cases={"c": case})).warnings)


def test_braces_that_the_formulas_leave_out_are_named():
    model = posts(centres=[(0, 0), (0, 30)])
    model["sections"]["brace"] = tube(1, 0.02)
    model["members"]["X1"] = {"nodes": ["n0_0", "n1_1"], "section": "brace", "material": "steel"}
    found = applied(model, rs_wave=WAVE)
    assert found.shear[0] == approx(2 * design_load())
    assert "and not X1" in found.warnings


PATCH = {"rules": "rs-fop", "z": 0, "width": 3, "height": 2}


@pytest.mark.parametrize(
    ("keys", "pressure"),
    [
        ({}, 150e3),
        ({"condition": "transit", "waterline": -5}, 100e3),
        ({"z": 8}, 100e3),
        ({"z": 12}, 50e3),
        ({"z": 12, "clearance": 10}, 20e3),
    ],
)
def test_local_pressure_by_zone(keys, pressure):
    box = shafts(((-20, 20), (20, 20)), sides=4)
    assert applied(box, [45], wave_pressure={**PATCH, **keys}).shear[0] == approx(6 * pressure)


def test_local_pressure_is_lower_on_a_sloping_wall():
    assert [rule.local_pressure(0, 31, 10, transit) for transit in (False, True)] == [100e3, 50e3]
    found = applied(shafts(((-20, 80), (10, 20))), wave_pressure={**PATCH, "width": 1})
    assert found.base[0, :3] == approx(2e5 * 0.5**0.5 * np.array([1, 0, -1]), rel=3e-3, abs=1)


@pytest.mark.parametrize(
    ("model", "case", "words"),
    [
        (posts(), {"rs_wave": {**WAVE, "diffraction": None}}, "MODU Rules II 2.3.9.2"),
        (posts(), {"rs_wave": {**WAVE, "diffraction": "theory"}}, "maccamy-fuchs"),
        (posts(), {"rs_wave": {**WAVE, "permeable": True}}, "Figure 3.1.2.1.7"),
        (posts(), {"rs_wave": {**WAVE, "psi_v": 0.1}}, "permeable: true"),
        (posts(), {"rs_wave": {**WAVE, "recurrence": 1e-9}}, "too few"),
        (posts(), {"rs_wave": {**WAVE, "pontoon": PONTOON}}, "pontoon.area"),
        (posts(), {"rs_wave": {**WAVE, "pontoon": {**PONTOON, "height": 25}}}, "surface"),
        (posts(((-9, 6), (10, 6))), {"rs_wave": {**WAVE, "permeable": True, "psi_v": 1}}, "no leg reaches"),
        (on_a_base(), {"rs_wave": WAVE}, "join in one body"),
        (on_a_base(), {"rs_wave": {**WAVE, "pontoon": {**PONTOON, "beta": None}}}, "Figure 3.1.2.1.8.2"),
        (posts(), {"wave_pressure": {**PATCH, "z": -9}}, "more than 8 m under"),
        (posts(), {"wave_pressure": {**PATCH, "condition": "transit"}}, "Give waterline"),
    ],
)
def test_refusals_name_the_case_and_the_remedy(model, case, words):
    with pytest.raises(InputError, match=words) as caught:
        applied(model, **case)
    assert caught.value.item[:3] == ("load_cases", "c", *case)
