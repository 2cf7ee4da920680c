"""Each rule set against worked numbers.

Those marked published are from public programs: IDEA StatiCa's NORSOK checker, and Table 74 of SNiP II-23-81 as
pyltsin/Construct has it. The others are model-derived, by the arithmetic that stands in each test.
"""

import subprocess
import sys
from math import cosh, hypot, pi, sqrt

import numpy as np
import pytest
from pytest import approx
from steel_models import I_BEAM, MATERIALS, RULES, records, strut

import fopfem
from builders import STEEL, tube
from fopfem.models.section_moduli import MODULI, moduli
from fopfem.models.steels import design_resistance
from fopfem.postproc.checks.steel import api, hydrostatic, norsok, tubes, vsn

E, FY, WEIGHT = 210e9, 355e6, 1025 * 9.81
SEA = {"site": {"water_depth": 120, "morison": {"cd": 0, "cm": 0}}}


def ring(diameter, wall):
    """A, W, Z and the radius of gyration, from the two circles."""
    bore = diameter - 2 * wall
    area, inertia = pi / 4 * (diameter**2 - bore**2), pi / 64 * (diameter**4 - bore**4)
    return area, 2 * inertia / diameter, (diameter**3 - bore**3) / 6, sqrt(inertia / area)


@pytest.mark.parametrize(
    ("size", "published"),
    [((0.5, 0.02), (9310.04, 9120.45, 1423.29, 2687.58)), ((0.1397, 0.008), (1021.78, 745.92, 42.89, 294.96))],
)
def test_norsok_resistances(size, published):
    pushed, pulled = (records(strut(RULES[0], tube(*size), 3.5, force, 1e3)) for force in (-1e3, 1e3))
    found = pulled["tension"].capacity, *map(pushed["buckling"].value, ("N_c", "M_R")), pushed["shear"].capacity
    assert np.divide(found, 1e3) == approx(published, abs=0.006)


def test_a_run_reads_only_its_own_rules():
    code = f"""
import fopfem
from fopfem.postproc.checks.steel.codes import STEEL_CODES
fopfem.run({strut(RULES[0], tube(0.5, 0.02), 3, -1e3)!r})
print(*(name for name, code in STEEL_CODES.items() if "steps" in vars(code.tubes)))
"""
    read = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert read == ["norsok-n004"]


def test_norsok_published_interactions():
    found = records(strut(RULES[0], tube(0.1397, 0.008), 3.5, -150e3, 25e3, member={"cm": 0.85}))
    assert found["buckling"].utilisation == approx(0.766, abs=5e-4)
    assert found["compression_bending"].utilisation == approx(0.730, abs=5e-4)
    assert "secondary" in found["buckling"].source
    pulled = records(strut(RULES[0], tube(0.1397, 0.008), 3.5, 600e3, 10e3))
    assert pulled["tension_bending"].utilisation == approx((600 / 1021.78) ** 1.75 + 10 / 42.89, rel=1e-4)
    assert pulled["tension"].utilisation == approx(600 / 1021.78, rel=1e-5)


def test_norsok_shear_and_torsion_reduce_the_bending_resistance():
    modulus = ring(0.5, 0.02)[1]
    twist = 0.6 * 2 * modulus * FY / sqrt(3) / 1.15
    load = {
        "nodal": [{"node": "1", "moment": [twist, 0, 0]}],
        "point": [{"member": "m1", "at": 0.5, "force": [0, 0, 3e6]}],
    }
    found = records(strut(RULES[0], tube(0.5, 0.02), 1.0, load=load))
    assert found["torsion"].utilisation == approx(0.6)
    assert found["shear"].utilisation == approx(1500 / 2687.58, rel=1e-5)
    assert found["shear_bending"].utilisation == approx(750 / 1423.29 / 0.8 + 1500 / 2687.58 - 0.4, rel=1e-5)


@pytest.mark.parametrize(("stress", "inside"), [(50e6, False), (320e6, True)])
def test_norsok_material_factor_of_a_thin_wall(stress, inside):
    ratio = FY / (0.6 * E / 115)
    local = (1.047 - 0.274 * ratio) * FY
    factor = 0.85 + 0.6 * stress / local * sqrt(ratio) if inside else 1.15
    found = records(strut(RULES[0], tube(2.3, 0.02), 3, -stress * ring(2.3, 0.02)[0]))
    assert (factor > 1.15) == inside
    assert found["compression_bending"].utilisation == approx(stress * factor / local)


def test_iso_dry():
    area, modulus, plastic, radius = ring(0.8, 0.02)
    slender = 20 / radius / pi * sqrt(FY / E)
    bending = (1.13 - 2.58 * FY * 40 / E) * plastic / modulus * FY
    axial, flexural, euler = 4e6 / area, 5e5 / modulus, FY / slender**2
    pushed, pulled = (records(strut(RULES[1], tube(0.8, 0.02), 20, force, 5e5)) for force in (-4e6, 4e6))
    column = 1.18 * axial / ((1 - 0.278 * slender**2) * FY) + 1.05 * flexural / (1 - axial / euler) / bending
    assert pushed["buckling"].utilisation == approx(column)
    assert pushed["compression_bending"].utilisation == approx(1.18 * axial / FY + 1.05 * flexural / bending)
    assert pulled["tension_bending"].utilisation == approx(1.05 * (axial / FY + flexural / bending))


def test_iso_under_pressure():
    area, modulus, plastic, radius = ring(0.8, 0.02)
    hoop, elastic = WEIGHT * 100 * 20, 0.88 * E / 1600
    used = 1.25 * hoop / elastic
    left = sqrt(1 + 0.09 * used**2 - used ** (2 * (5 - 4 * elastic / FY))) - 0.3 * used
    bending = 1.05 * 5e5 / modulus / (left * (1.13 - 2.58 * FY * 40 / E) * plastic / modulus * FY)
    axial, slender = 4e6 / area, 20 / radius / pi * sqrt(FY / E)
    dry = 1 - 0.278 * slender**2
    column = FY / 2 * (dry - hoop / FY + sqrt(dry**2 + 0.56 * slender**2 * hoop / FY))
    pushed, pulled = (records(strut(RULES[1], tube(0.8, 0.02), 20, f, 5e5, z=-100, **SEA)) for f in (-4e6, 4e6))
    assert pushed["hoop"].utilisation == approx(used)
    assert pulled["pressure_tension"].utilisation == approx(1.05 * (axial - hoop / 2) / (left * FY) + bending)
    assert pushed["pressure_compression"].utilisation == approx(1.18 * (axial + hoop / 2) / FY + bending)
    amplified = bending / (1 - axial * slender**2 / FY)
    assert pushed["pressure_buckling"].utilisation == approx(1.18 * axial / column + amplified)
    over = axial + hoop / 2 + 5e5 / modulus - 0.4 * elastic
    assert pushed["pressure_local"].utilisation == approx(over / (0.6 * E / 40 / 1.18 - 0.4 * elastic) + used**2)


def test_norsok_under_pressure_names_the_formulas_it_borrows():
    results = fopfem.run(strut(RULES[0], tube(0.8, 0.012), 20, z=-50, **SEA))
    (record,) = results.case("load").checks("m1", "hoop")
    hoop, elastic = WEIGHT * 50 * 0.8 / 0.024, 0.88 * E * 0.015**2
    assert record.utilisation == approx(1.45 * hoop / elastic)
    assert "ISO 19902" in record.source
    assert any(gap.partly and "ISO 19902" in gap.reason for gap in results.unchecked)


@pytest.mark.parametrize("increase", [1, 4 / 3])
def test_api(increase):
    area, modulus, _, radius = ring(0.8, 0.02)
    slender, limit = 20 / radius, sqrt(2 * pi**2 * E / FY)
    safety = 5 / 3 + 3 * slender / (8 * limit) - slender**3 / (8 * limit**3)
    column, euler = FY * (1 - slender**2 / (2 * limit**2)) / safety, 12 * pi**2 * E / (23 * slender**2)
    axial, flexural = 3e6 / area / increase, 5e5 / modulus / (increase * (0.84 - 1.74 * FY * 40 / E) * FY)
    checks = {"one_third_increase": ["load"] * (increase > 1)}
    pushed, pulled = (
        records(strut(RULES[2], tube(0.8, 0.02), 20, force, 5e5, z=-100, checks=checks, **SEA)) for force in (-3e6, 3e6)
    )
    assert pushed["buckling"].utilisation == approx(axial / column + flexural / (1 - axial / euler))
    assert pulled["tension_bending"].utilisation == approx(axial / (0.6 * FY) + flexural)
    hoop, (on_tension, on_hoop) = WEIGHT * 2000, (1.67, 2) if increase == 1 else (1.25, 1.5)
    a, b = on_tension * (3e6 / area + 5e5 / modulus - hoop / 2) / FY, on_hoop * hoop / (0.88 * E / 1600)
    assert pulled["hoop"].utilisation == approx(b)
    assert pulled["pressure_tension"].utilisation == approx(a * a + b * b + 0.6 * a * b)
    assert pushed["pressure_compression"].utilisation == approx(on_hoop * (3e6 / area + hoop / 2) / FY + flexural)


@pytest.mark.parametrize(
    ("function", "joints"),
    [
        (lambda x: norsok.compressive_strength(x, 1.0), [1.34]),
        (lambda x: norsok.bending_strength(x, 1, 1, 1), [0.0517, 0.1034]),
        (lambda x: norsok.local_buckling_strength(x, 1.0), [0.17, 1.911]),
        (lambda x: hydrostatic.hoop_coefficient(x, 60, 1, tubes.long_shell_coefficient(x, 60, 1)), [1.5, 49.5]),
        (lambda x: hydrostatic.hoop_strength(x, 1), [0.55, 2.44]),
        (lambda x: hydrostatic.compressive_strength_under_pressure(1, x, 1 - 0.278 * x * x, 0.1), [1.34 / sqrt(0.8)]),
        (lambda x: api.hoop_coefficient(x, 60, 1, tubes.long_shell_coefficient(x, 60, 1)), [1.5, 3.5, 49.5]),
        (lambda x: api.hoop_buckling_stress(x, 1), [0.55, 1.6, 6.2]),
        (lambda x: api.allowable_compression(x, FY, E, x * sqrt(2 * pi**2 * E / FY), 1), [1]),
        (lambda x: api.allowable_bending(FY, x, 1, FY * x / E, 1), [10340 / 355, 20680 / 355]),
        (lambda x: api.local_buckling_stress(1, x, 1, 9), [60]),
        (lambda x: vsn.buckling_factor(x, 240, 206000), [2.5, 4.5, 17]),
        (lambda x: vsn.hoop_critical_stress(x, E, 30), [10, 20]),
        (lambda x: vsn.shape_factor(x, 2), [0.1, 5]),
    ],
)
def test_branches_meet(function, joints):
    """The hoop coefficient is left out at 1.6 D/t, where the standards drop a term of 7 %."""
    for joint in joints:
        assert function(joint * (1 - 1e-9)) == approx(function(joint * (1 + 1e-9)), rel=0.04)


def test_snip_buckling_factors():
    found = [vsn.buckling_factor(slender, 240, 206000) for slender in (1, 2, 3, 4, 6)]
    assert found == approx([0.9334, 0.8117, 0.6268, 0.4350, 0.2049], abs=5e-5)


@pytest.mark.parametrize(
    ("slender", "relative", "published"), [(2, 0, 0.8117), (6, 1 / 1.1, 0.198), (3, 10 / 1.1, 0.112)]
)
def test_vsn_compression_with_bending(slender, relative, published):
    area, modulus, _, radius = ring(0.5, 0.016)
    steel = {"steel": STEEL | {"E": 206e9, "Ry": 240e6}}
    length = slender * radius / sqrt(240 / 206000)
    found = records(strut(RULES[3], tube(0.5, 0.016), length, -3e5, relative * 3e5 * modulus / area, materials=steel))
    assert found["buckling"].utilisation == approx(3e5 / (published * area * 240e6 * 0.9), rel=1e-4)
    assert found["strength"].utilisation == approx(3e5 / area * (1 + relative) / (240e6 * 0.9))
    assert found["slenderness"].utilisation == approx(length / radius / 100)


def test_vsn_checks_a_far_eccentric_member_as_a_beam():
    assert "buckling" not in records(strut(RULES[3], tube(0.5, 0.016), 30, -1e3, 1e5))


@pytest.mark.parametrize(("rings", "share"), [(None, 0.17 / 19.5**2), (1.95, 0.55 / 5 / 19.5**1.5)])
def test_vsn_under_pressure(rings, share):
    found = records(strut(RULES[3], tube(0.8, 0.02), 20, -2e6, z=-100, member={"ring_spacing": rings}, **SEA))
    hoop, axial = WEIGHT * 2000, (0.97 - (0.00025 + 0.95 * FY / E) * 19.5) * FY
    assert found["hoop"].utilisation == approx(hoop / (0.8 * share * E))
    together = (2e6 / ring(0.8, 0.02)[0] + hoop / 2) / axial + hoop / (share * E)
    assert found["pressure_local"].utilisation == approx(together / 0.8)


def test_vsn_thin_wall():
    """With no moment, Perry's equation gives the lesser of the wall's stress and Euler's."""
    found = records(strut(RULES[3], tube(1.01, 0.01), 20, -2e6))
    wall = (0.97 - (0.00025 + 0.95 * FY / E) * 50) * FY
    for check in ("local_buckling", "thin_buckling"):
        assert found[check].utilisation == approx(2e6 / ring(1.01, 0.01)[0] / (0.9 * wall))


def test_steels_by_name():
    assert [design_resistance("12ХГДАФ", wall) for wall in (0.03, 0.031, 0.06)] == [315e6, 295e6, 265e6]
    assert design_resistance("09G2S", 0.01) == design_resistance("09Г2С", 0.01) == 250e6
    steel = {"steel": STEEL | {"grade": "16G2AF*"}}
    assert records(strut(RULES[3], tube(0.8, 0.02), 5, 1e6, materials=steel))["strength"].value("Ry") == 365e6
    with pytest.raises(fopfem.FopfemError, match=r"materials.steel.grade.*from 16 to 80 mm, not at 12 mm"):
        fopfem.run(strut(RULES[3], tube(0.8, 0.012), 5, materials=steel))
    with pytest.raises(fopfem.FopfemError, match="Did you mean '09G2S'"):
        design_resistance("09G2C", 0.01)


def test_pressure_takes_the_tide_the_wave_and_the_factors():
    site = {"site": SEA["site"] | {"water_level": 2}}
    model = strut(RULES[1], tube(0.8, 0.02), 20, z=-30, **site)
    model["load_cases"] = {"dead": {"buoyancy": True}, "wave": {"wave": {"theory": "airy", "height": 12, "period": 12}}}
    model["combinations"] = {"a": {"dead": 1.3, "wave": 0.7}, "b": {"dead": 0.9, "wave": 1.35}}
    k = 0.03
    for _ in range(50):
        k = (2 * pi / 12) ** 2 / (9.81 * np.tanh(122 * k))
    head, results = 6 * cosh(90 * k) / cosh(122 * k), fopfem.run(model)
    for case, metres in {"dead": 32, "wave": 32 + head, "a": 41.6 + 0.7 * head, "b": 32 + 1.35 * head}.items():
        assert results.case(case).checks("m1", "hoop")[0].value("p") == approx(WEIGHT * metres)


def test_a_sea_state_gives_the_head_of_its_design_wave():
    """NPD 1987 3.2.1.2: 1.92 times the significant height."""
    sea = {"sea_state": {"significant_height": 5, "peak_period": 12}, "phases": 2}
    assert records(strut(RULES[1], tube(0.8, 0.02), 20, z=-30, load=sea, **SEA))["hoop"].value("H") == approx(9.6)


def test_a_case_sets_its_own_water_level():
    model = strut(RULES[1], tube(0.8, 0.02), 20, z=-30, load={"water_level": 3}, **SEA)
    assert records(model)["hoop"].value("p") == approx(WEIGHT * 33)


@pytest.mark.parametrize("rules", RULES)
def test_flooding_and_ballast_relieve_the_pressure(rules):
    def found(flooded):
        return records(strut(rules, tube(0.8, 0.02), 20, z=-100, member={"flooded": flooded}, **SEA))

    assert not {"hoop", "pressure_local", "pressure_compression"} & set(found(True))
    assert found({"level": -60, "density": 1025})["hoop"].value("p") == approx(WEIGHT * 60)


def test_rings_raise_the_hoop_strength():
    found = records(strut(RULES[1], tube(2, 0.02), 20, z=-50, member={"ring_spacing": 2}, **SEA))
    assert found["hoop"].value("f_he") == approx(2 * 0.737 / (sqrt(200) - 0.579) * E / 100)


@pytest.mark.parametrize(("rules", "strength"), list(zip(RULES, (1 / 1.15, 1 / 1.05, 0.6, 0.9), strict=True)))
def test_deck_beam(rules, strength):
    inertia = (0.25 * 0.6**3 - 0.238 * 0.56**3) / 12
    load = {"distributed": [{"member": f"m{n}", "w": [0, 0, -4e4]} for n in (1, 2, 3)]}
    limit = {"deflection": {"span_ratio": 250, "cases": ["load"]}}
    results = fopfem.run(strut(rules, I_BEAM, 10, pieces=3, load=load, checks=limit))
    case = results.case("load")
    assert case.utilisation("m2", "strength") == approx(5e5 * 0.3 / inertia / (strength * FY))
    first_moment = 0.25 * 0.02 * 0.29 + 0.012 * 0.28**2 / 2
    assert case.checks("m1", "shear")[0].demand == approx(2e5 * first_moment / (inertia * 0.012))
    assert case.utilisation("m2", "deflection") == approx(5 * 4e4 * 1e4 / (384 * E * inertia) / 0.04)
    assert any("lateral-torsional" in gap.reason and gap.partly for gap in results.unchecked)


def test_cantilever_deflection_is_taken_from_its_root():
    limit, tip = (
        {"deflection": {"span_ratio": 100, "cases": ["load"]}},
        {"nodal": [{"node": "2", "force": [0, 0, 1e4]}]},
    )
    model = strut(RULES[0], {"shape": "rectangle", "b": 0.1, "h": 0.2}, 3, pieces=2, load=tip, checks=limit)
    model |= {"supports": {"0": ["ux", "uy", "rx", "ry", "rz"]}, "springs": {"0": {"uz": 1e8}}}
    assert records(model, "m2")["deflection"].demand == approx(1e4 * 27 / (3 * E * 0.1 * 0.2**3 / 12))


def test_open_column_follows_curve_c():
    """At a slenderness of 1, (6.49) has Phi = 1.196 and so chi = 0.540."""
    area, inertia = 0.01 + 0.56 * 0.012, (0.04 * 0.25**3 + 0.56 * 0.012**3) / 12
    found = records(strut(RULES[0], I_BEAM, pi * sqrt(E * inertia / (area * FY)), -1e6))
    assert found["buckling"].utilisation == approx(1e6 * 1.15 / (0.540 * area * FY), rel=5e-4)


def test_moduli_of_a_rectangle_a_box_and_an_angle():
    def of(**section):
        return dict(zip(MODULI, moduli(fopfem.Model(sections={"s": section}).sections["s"]), strict=True))

    bar = of(shape="rectangle", b=0.1, h=0.2)
    assert [bar[key] for key in MODULI[:4]] == approx([0.004 / 6, 0.002 / 6, 0.02 / 1.5, 0.02 / 1.5])
    assert bar["W_t"] == approx(0.246 * 0.2 * 0.01, rel=0.002)  # Timoshenko and Goodier's table
    assert of(shape="box", b=0.31, h=0.52, tw=0.01, tf=0.02)["W_t"] == approx(2 * 0.3 * 0.5 * 0.01)
    # A thin equal angle that is free to bend sideways has W = b^2 t / 4.5.
    assert of(shape="angle", b=1, h=1, t=0.001)["W_y"] == approx(0.001 / 4.5, rel=0.005)


def test_web_takes_shear_and_bending_together():
    inertia = (0.25 * 0.6**3 - 0.238 * 0.56**3) / 12
    load = {"point": [{"member": "m1", "at": 0.5, "force": [0, 0, 1e6]}]}
    record = records(strut(RULES[0], I_BEAM, 2, load=load, materials=MATERIALS))["shear_bending"]
    assert record.demand == approx(hypot(5e5 * 0.28, sqrt(3) * 5e5 * 0.005 * 0.29 / 0.012) / inertia)
