"""Piles that the soil does not hold. Expected values are closed forms, or the same ground written as deeper water."""

import numpy as np
import pytest
from pile_models import BED, INERTIA, SAND, A, E, platform, single
from pytest import approx
from sway_models import EI, HEIGHT, PIN, euler_load, mesh, root

import fopfem

BENDING = E * INERTIA
CHECKS = {"steel": "norsok-n004", "joints": False}
CLAMPED, GUIDED = ["ux", "uy", "rx", "ry", "rz"], ["rx", "ry", "rz"]
ROCK = BED | {"modulus": 1e11, "axial_modulus": 1e10}


def column(model, name="P"):
    (record,) = fopfem.run(model).case("load").checks(name, "buckling")
    return record


def bare(length, load, *, stub=0.0, soil=ROCK, rules="norsok-n004", side=0.0, hole="general"):
    """A head that cannot turn, ``length`` above the soil, of which ``stub`` is above the seabed."""
    pile = {"length": length + 25, "scour": {hole: length - stub}}
    model = single(soil, force=(side, 0, -load), pile=pile, z=stub - 30, checks=CHECKS | {"steel": rules})
    return model | {"supports": {"head": GUIDED}}


def guided_load(length, modulus):
    """A guided column on the end of Hetenyi's long beam, which turns by 4 beta^3 M / k: x cot x = -EI x^2 c / L."""
    turn = 4 * (modulus / (4 * BENDING)) ** 0.75 / modulus
    x = root(lambda x: np.tan(x) + BENDING * turn * x / length, np.pi / 2, np.pi)
    return x**2 * BENDING / length**2


@pytest.mark.parametrize(
    ("stub", "hole"), [(0, "general"), (0, "local"), (0.06, "general"), (1, "local"), (30, "local")]
)
def test_a_bare_pile_has_one_euler_load_wherever_the_seabed_was(stub, hole):
    critical = guided_load(30, ROCK["modulus"])
    model = bare(30, critical / 2, stub=stub, hole=hole)
    record = column(model)
    assert record.value("N_E") == approx(critical, rel=0.01)
    # NORSOK N-004 (6.2) and (6.3).
    strength = A * 355e6 * (1 - 0.28 * A * 355e6 / critical) / 1.15
    assert record.utilisation == approx(critical / 2 / strength, rel=0.01)
    if stub:
        assert column(model, "P-free-1").value("N_E") == approx(critical, rel=0.01)


@pytest.mark.parametrize("rules", ["norsok-n004", "iso-19902", "api-wsd", "vsn-51.3-85"])
@pytest.mark.parametrize("load", [4e5, 1.2e6, 7e6])
def test_scour_is_checked_as_deeper_water_is(rules, load):
    scoured, deeper = (fopfem.run(bare(25, load, stub=stub, soil=SAND, rules=rules, side=3e4)) for stub in (0, 25))
    of_member = {record.check: record.utilisation for record in deeper.case("load").checks("P-free-1")}
    of_pile = {record.check: record.utilisation for record in scoured.case("load").checks("P")}
    for check in of_member.keys() & {"buckling", "slenderness"}:
        assert 0.995 * of_member[check] < of_pile[check] < 1.1 * of_member[check]


@pytest.mark.parametrize(("held", "times", "ends"), [(GUIDED, 1, 0), (["ux", "uy"], 2, 1), (CLAMPED, 2, 4)])
def test_a_pile_in_very_soft_soil_buckles_on_its_springs(held, times, ends):
    """Hetenyi: a long beam buckles at 2 sqrt(k EI), and at half of that from a free end, here its tip.

    Clamped ends add about ``ends`` times the pinned Euler load.
    """
    modulus = 4e4
    critical = np.sqrt(modulus * BENDING)
    soft = BED | {"modulus": modulus, "axial_modulus": 1e3, "tip_stiffness": 1e10}
    model = single(soft, force=(0, 0, -critical / 2), pile={"length": 200}, checks=CHECKS, supports={"head": held})
    model["soils"]["hole"][0]["bottom"] = 200
    if times == 2:  # the tip is held
        model["soils"]["hole"] = [soft | {"top": 0, "bottom": 195}, ROCK | {"top": 195, "bottom": 200}]
    assert column(model).value("N_E") == approx(times * critical + ends * np.pi**2 * BENDING / 195**2, rel=0.02)


def test_a_soft_layer_deep_down_leaves_a_clamped_column():
    """4 pi^2 EI / L^2, with L longer by Hetenyi's 1 / beta at each end."""
    critical = 4 * np.pi**2 * BENDING / (40 + 2 * (4 * BENDING / 1e11) ** 0.25) ** 2
    crust, mud = ROCK | {"axial_modulus": 1e3}, BED | {"modulus": 1.0, "axial_modulus": 1e3}
    model = single(crust, 8, mud, 48, ROCK, force=(0, 0, -1e7), pile={"length": 58}, checks=CHECKS)
    assert column(model).value("N_E") == approx(critical, rel=0.01)


def test_a_pile_that_the_soil_holds_has_no_column_check():
    model = single(SAND, force=(1e5, 0, -3e6), pile={"scour": {"local": 1.5}}, checks=CHECKS)
    checks = {record.check for record in fopfem.run(model).case("load").checks("P")}
    assert "compression_bending" in checks and "buckling" not in checks


def test_a_pile_column_that_nothing_checks_is_a_gap():
    model = bare(30, 1e7)
    without_rules = fopfem.run(model | {"checks": {"piles": {}}})
    of_first_order = fopfem.run(model | {"analysis": {"pile_p_delta": False}})
    for results, name in ((without_rules, "pile_strength"), (of_first_order, "stability")):
        assert {state.name: state.status for state in results.limit_states}[name] == "missing"


def test_a_closed_and_grouted_pile_keeps_its_column_check_when_saved(tmp_path):
    model = bare(30, 1e7)
    model["piles"]["P"] |= {"end": "closed", "segments": [{"length": 5, "grout": "grout"}]}
    model["checks"]["piles"] = {"grout_strength": 2e7}
    fopfem.run(model).save(tmp_path / "r.h5")
    (record,) = fopfem.load(tmp_path / "r.h5").case("load").checks("P", "buckling")
    assert 1 < record.value("N_E") / guided_load(30, ROCK["modulus"]) < 1.15


def test_the_current_loads_a_bare_length():
    """rho Cd D U^2 L / 2."""
    model = bare(12, 0) | {"checks": None, "load_cases": {"load": {"current": {"speed": 2}, "headings": [30]}}}
    model["site"] |= {"morison": {"cd": 0.7}, "water_density": 1025}
    force = np.ravel(fopfem.run(model).case("load").reaction("head"))[:2]
    assert -force == approx(1025 * 0.7 * 2**2 * 12 / 2 * np.array([np.sqrt(0.75), 0.5]), rel=1e-4)


def test_a_storm_bends_scoured_piles_no_less_than_in_deeper_water():
    def moment(depth, scour):
        model = platform({"length": 55})
        model["jacket"]["bottom"] = -36
        model["site"] |= {"water_depth": depth, "scour": {"general": scour}}
        model["soils"]["hole"] = [SAND | {"top": 0, "bottom": 70}]
        case = fopfem.run(model).case("uls")
        return case.pile("pile-A1").moment.max()

    assert moment(36, 8) > moment(44, 0)


def test_a_braced_member_that_rides_on_a_sway_keeps_its_own_length():
    """A triangle rocks on a spring, at P = k b^2 / h. Its lightly pressed foot only turns with it."""
    nodes = {"a": (0, 0, 0), "b": (0, 0, HEIGHT), "c": (6, 0, 0)}
    load, supports = 1e6, {"a": PIN, "b": ["uy"], "c": ["uy"]}
    loads = {"b": (0, 0, -load), "c": (-load / 100 * 2, 0, 0)}
    model = mesh(nodes, {"a-b": "beam", "b-c": "beam", "a-c": "beam"}, supports, loads)
    model["springs"] = {"c": {"uz": 2 * (load * HEIGHT + 6 * load / 50) / 36}}
    results = fopfem.run(model)
    assert euler_load(results, "a-b.0") == approx(2 * load, rel=0.02)
    assert 50 * 2 * load / 50 < euler_load(results, "a-c.0") <= 1.001 * np.pi**2 * EI["beam"] / 36
