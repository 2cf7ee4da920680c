"""The steady response to waves, against an oscillator that SciPy steps through time, and closed forms."""

import numpy as np
import pytest
from footings import load, oblong, slab
from numpy.testing import assert_allclose
from pile_models import CLAY, borehole, platform, ring
from scipy.signal import lsim
from sea_models import STORM, TOWER_STIFFNESS, limit_state, tower, without, working

import fopfem

TITLE = "Steady response to waves"
SINE = {"theory": "airy", "height": 0.5, "period": 9, "stretching": "none"}
INERTIA_ONLY = {"water_depth": 30, "morison": {"cd": 0.0, "cm": 2.0, "ca": 0.0}}


def stepped(sway, mass, damping, period=9.0):
    """The force of inertia and damping through the last of many cycles, from the static sway through one."""
    omega, cycles = np.sqrt(TOWER_STIFFNESS / mass), 40
    times = np.arange(cycles * len(sway)) * period / len(sway)
    motion = lsim(([omega**2], [1, 2 * damping * omega, omega**2]), np.tile(sway, cycles), times)[1]
    return TOWER_STIFFNESS * (motion[-len(sway) :] - sway)


def mass_for(period):
    return TOWER_STIFFNESS * (period / (2 * np.pi)) ** 2


@pytest.mark.parametrize(("natural", "damping"), [(3.0, None), (4.1, 0.05)])
def test_every_harmonic_at_any_phases_and_headings(natural, damping):
    """At 3 s the third harmonic of the drag is in resonance."""
    sea, mass = {"wave": STORM, "current": {"speed": 1.0}}, mass_for(natural)
    static = fopfem.run(without(tower(mass, load_cases={"sea": sea | {"phases": 360}}), "checks")).case("sea")
    added = stepped(static.displacement("1")[:, 0], mass, damping or 0.02)
    expected = 1.3 * (static.base_loads()[:, [0, 4]] + np.outer(added, (1, 45)))
    phases = [0, 7, 50, 111, 250, 310, 333, 345]
    cases = {"w": {"wave": STORM, "phases": phases, "headings": [0, 90]}, "c": {"current": {"speed": 1.0}}}
    cases["c"]["headings"] = [0, 90]
    model = tower(mass, 3, load_cases=cases, combinations={"uls": {"w": 1.3, "c": 1.3}})
    model["analysis"] |= {"wave_damping": damping} if damping else {}
    case = fopfem.run(model).case("uls")
    tolerance = 0.005 * np.abs(expected).max(axis=0)
    assert (np.abs(case.base_loads()[0][:, [0, 4]] - expected[phases]) < tolerance).all()
    assert_allclose(-case.reaction("0")[1, :, 1], expected[phases, 0], atol=tolerance[0])
    assert_allclose(np.hypot(*case.member_forces("m1")[1, :, 4:].T), np.abs(expected[phases, 1]), atol=tolerance[1])
    assert case.residual < 1e-9


def test_one_phase_and_a_current_that_does_not_turn():
    cases = {"w": {"wave": STORM, "headings": [0, 90]}, "c": {"current": {"speed": 1.0}}}
    cases["both"] = {"wave": STORM, "current": {"speed": 1.0, "angle": -90}, "headings": [90], "phases": [60]}
    results = fopfem.run(tower(load_cases=cases, combinations={"split": {"w": 1, "c": 1}}))
    assert_allclose(results.case("split").base_loads()[1, 6], results.case("both").base_loads()[0, 0], atol=1.0)


@pytest.mark.parametrize(("natural", "phases"), [(20.0, 36), (4.1, [0, 100, 240]), (2.8, 36), (4.7, [330])])
def test_no_record_is_under_the_static_one(natural, phases):
    model = tower(mass_for(natural), 3, load_cases={"sea": {"wave": STORM, "phases": phases}})
    dynamic, static = (fopfem.run(model | {"analysis": {"wave_dynamics": on}}) for on in (True, False))
    for member in ("m1", "m2", "m3"):
        for record in static.checks(member):
            assert dynamic.utilisation(member, record.check) >= record.utilisation - 1e-9
    assert limit_state(static, "wave_dynamics").status == "missing"
    if natural == 20.0:
        assert_allclose(dynamic.case("sea").base_loads(), static.case("sea").base_loads())


def test_piles_joints_and_second_order_carry_the_inertia_and_never_less():
    model = platform(
        checks={"steel": "norsok-n004", "slamming": False, "piles": {"capacity": "api", "safety_factor": 1.3}}
    )
    model["masses"] = {node: {"mass": 6e5} for node in model["masses"]}
    dynamic, static = (
        fopfem.run(model | {"analysis": {"wave_dynamics": on, "p_delta": ["uls"]}}) for on in (True, False)
    )
    for kind in ("member", "joint", "pile"):
        after, before = ({r.item: r.utilisation for r in one.governing(kind=kind)} for one in (dynamic, static))
        gains = np.array([after[item] / before[item] for item in before])
        assert gains.min() >= 1 - 1e-6
        assert gains.max() > 1.01
    case = dynamic.case("uls")
    on_piles = sum(case.reaction(pile.head)[..., :3] for pile in dynamic.model.piles.values())
    assert_allclose(on_piles, -case.base_loads()[..., :3], atol=1e-6 * np.abs(on_piles).max())


def test_the_period_is_that_on_the_soil_as_the_storm_softens_it():
    """Against the modes of analysis.foundation_case, which a system of their own gives."""
    pile = {"head": "0", "length": 40, "section": "s", "material": "steel", "soil": "hole"}
    model = without(tower(2e5, piles={"P": pile}, soils={"hole": borehole(CLAY | {"su": 50e3})}), "supports")
    model["load_cases"] = {"sea": {"wave": STORM | {"height": 14, "period": 11}, "phases": [0]}}
    found = working(fopfem.run(model), TITLE)["T_1"]
    soft, stiff = (
        1 / fopfem.run(without(model, "checks") | {"analysis": {"beam": "euler", "modes": 2} | keys}).frequencies[0]
        for keys in ({"foundation_case": "sea"}, {})
    )
    assert soft > 1.02 * stiff
    assert found == pytest.approx(soft, rel=0.003)


@pytest.mark.parametrize("connector", [False, True])
def test_weight_softens_the_mode_and_is_its_mass(connector):
    """A cantilever under P has the stiffness P a / (tan(a L) - a L), with a^2 = P / EI."""
    weight = 2e7
    cases = {"deck": {"nodal": [{"node": "1", "force": [0, 0, -weight]}]}, "sea": {"wave": SINE}}
    model = tower(0, load_cases=cases, combinations={"c": {"deck": 1, "sea": 1}})
    if connector:  # between two fixed nodes, so that it changes nothing
        model["nodes"]["aside"] = [5, 0, -30]
        model["supports"]["aside"] = "fixed"
        model["connectors"] = {"pad": {"nodes": ["0", "aside"], "uz": 1e6}}
    results = fopfem.run(model)
    a = np.sqrt(weight / (210e9 * ring(3.0, 0.05)[1]))
    stiffness = weight * a / (np.tan(45 * a) - 45 * a)
    assert working(results, TITLE)["T_1"] == pytest.approx(2 * np.pi * np.sqrt(weight / 9.81 / stiffness), rel=0.002)


def test_the_registers_wave_is_a_sine_of_its_period():
    wave = {"rs_wave": {"height": 1, "period": 9, "recurrence": 1e-4, "diffraction": 1}}
    model = tower(mass_for(4.5), load_cases={"sea": wave})
    static = fopfem.run(without(model, "checks")).case("sea")
    added = TOWER_STIFFNESS * static.displacement("1")[0] * (1 / np.hypot(1 - 0.25, 0.02) - 1)
    assert fopfem.run(model).case("sea").base_loads()[0] == pytest.approx(static.base_loads()[0] + added, rel=2e-3)


def test_the_vsn_keeps_its_own_factor_and_a_stiff_tower_is_ruled_out():
    model = tower(load_cases={"sea": {"wave": {"theory": "vsn", "height": 8, "period": 9, "length_factor": 1}}})
    results = fopfem.run(model)
    assert_allclose(results.case("sea").base_loads(), fopfem.run(without(model, "checks")).case("sea").base_loads())
    assert limit_state(results, "wave_dynamics").status == "checked"
    stiff = fopfem.run(tower(mass_for(0.6), site=INERTIA_ONLY, load_cases={"sea": {"wave": SINE}}))
    state = limit_state(stiff, "wave_dynamics")
    assert state.status == "ruled out"
    assert f"{np.hypot((0.6 / 9) ** 2, 2 * 0.02 * 0.6 / 9):.2%}" in state.note
    assert limit_state(fopfem.run(tower(0)), "wave_dynamics").status == "ruled out"


def tower_on_a_slab(size, mass):
    model = slab(oblong(size, size), 4, 4, {"modulus": {"vertical": 2e7, "horizontal": 1e8}})
    shaft = tower(1e6)
    model["couplings"] = {"foot": list(model["nodes"])}
    model["nodes"] |= {"foot": [0, 0, -30], "top": [0, 0, 15]}
    model["materials"] |= shaft["materials"]
    model |= {"members": {"m": shaft["members"]["m1"] | {"nodes": ["foot", "top"]}}, "masses": {"top": {"mass": mass}}}
    return model | {key: shaft[key] for key in ("sections", "site", "checks")}


def test_a_base_that_lifts_takes_the_inertia():
    model = tower_on_a_slab(10.5, 6e5)
    model["load_cases"] = {"sea": {"wave": STORM, "self_weight": True, "phases": 12}}
    dynamic, static = (fopfem.run(model | {"analysis": {"wave_dynamics": on}}).case("sea") for on in (True, False))
    assert dynamic.footing().contact_area.min() < 0.97 * static.footing().contact_area.min()
    assert dynamic.residual < 1e-6


def past_resonance(weight):
    """Inertia lowers the base shear far more than it raises the moment, so the results that are shown are static."""
    model = tower_on_a_slab(14, 8e6)
    model["load_cases"] = {"sea": {"wave": STORM, "phases": 12} | load("foot", weight)}
    model["checks"] = model["checks"] | {"foundation": {"eccentricity": {"factor": 1, "cases": ["sea"]}}}
    results = fopfem.run(model)
    gains = working(results, TITLE)
    assert gains["DAF_Q"] * gains["DAF_M"] < 1 < gains["DAF_M"]
    static = np.abs(results.case("sea").base_loads()[..., 4]).max() / weight
    return results, static, static * gains["DAF_M"]


def test_a_base_that_overturns_only_with_the_inertia_fails():
    results, static, dynamic = past_resonance(3.3e6)
    assert static < 7 < dynamic
    assert [record.utilisation for record in results.checks("base", "contact")] == [np.inf]
    assert results.verdict == "fails"


def test_a_base_that_lifts_only_with_the_inertia_is_checked_on_what_still_touches():
    results, static, dynamic = past_resonance(6.5e6)
    assert static < 14 / 6 < dynamic
    (record,) = results.checks("base", "eccentricity")
    assert record.demand == pytest.approx(dynamic, rel=1e-3)
