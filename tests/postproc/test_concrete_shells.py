"""Concrete shells in even states of force, and the steel that the design asks for."""

import numpy as np
import pytest
from concrete_models import FOP, RULES, assert_reworks, bars, plate, worst
from shell_models import cylinder, edge_load, grid, pressure_load, rectangle

import fopfem
from fopfem.models.schema.concrete import Concrete, ShellRebar
from fopfem.postproc.checks.concrete import cases
from fopfem.postproc.checks.concrete.cases import DesignForces, LoadStates
from fopfem.postproc.checks.concrete.formulas import rs_fop
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass
from fopfem.postproc.checks.concrete.sections.checks import Checker
from fopfem.postproc.checks.concrete.sections.shapes import wall_strips
from fopfem.postproc.checks.concrete.shells.checks import Walls

RB, RS, K, S = 29e6, 390e6, 1.4, "s0_0"
LINKS = {"diameter": 0.012, "spacing": 0.25}
WALL = bars(front=0.005, back=0.005, links=LINKS)
STATES = np.random.default_rng(3).normal(size=(8, 6)) * (1e6, 1e6, 4e5, 2e5, 2e5, 6e4)


def run(*arguments, **keys):
    results = fopfem.run(plate(*arguments, **keys))
    assert_reworks(results, S)
    return results


def test_one_way_bending_is_the_rules_strip():
    results = run(WALL | {"back": [0.0, 0.005]}, [[0, 0, 0, 4e5, 0, 0]])
    assert results.case("0").shell_forces(S) == pytest.approx([0, 0, 0, 4e5, 0, 0, 0, 0], abs=1e-3)
    found = results.checks(S, "normal_section")[0]
    assert "front face, along x" in found.title
    assert found.utilisation == pytest.approx(K * 4e5 / (RS * 0.005 * (0.53 - RS * 0.005 / RB / 2)))
    x = 0.53 - np.sqrt(0.53**2 - 2 * K * 4e5 / RB)
    assert results.required_steel(S, "strength") == pytest.approx(np.array([[RB * x / RS, 0], [0, 0]]), rel=1e-5)
    width = 20 * 4e5 / (0.005 * 0.53 * 0.85) / 200e9 * (3.5 - 0.5 / 0.53) * 25 ** (1 / 3) / 1000
    assert results.crack_width(S) == pytest.approx(np.array([[width, 0], [0, 0]]))


@pytest.mark.parametrize(("state", "pull"), [([0, 0, 8e5, 0, 0, 0], 4e5), ([0, 0, 0, 0, 0, 1e5], 1e5 / 0.46)])
def test_pure_shear_and_pure_twist_call_for_steel_in_every_layer(state, pull):
    results = run(WALL, [state])
    assert results.required_steel(S, "strength") == pytest.approx(np.full((2, 2), K * pull / RS), rel=1e-5)
    assert results.utilisation(S, "normal_section") == pytest.approx(K * pull / (RS * 0.005))


def test_compression_turns_the_struts_as_nielsen_has_it():
    steel = run(WALL, [[0, -1.6e6, 8e5, 0, 0, 0]], FOP).required_steel(S, "strength")
    assert steel == pytest.approx(np.array([[8e5**2 / 1.6e6 / (0.8 * 1.05 * 355e6) / 2, 0]] * 2), rel=1e-5)


def test_shear_in_the_plane_is_limited_at_any_angle_to_the_bars():
    for checks, limit in ((RULES, 1.85 * 2.1e6), (FOP, 1.86 * 2.1e6)):
        results = run(WALL | {"front": 0.01, "back": 0.01}, [[0, 0, 2e6, 0, 0, 0], [2e6, -2e6, 0, 0, 0, 0]], checks)
        assert worst(results, S, "wall_shear") == pytest.approx(2e6 / 0.6 / limit)


@pytest.mark.parametrize("checks", [RULES, FOP])
def test_turning_the_axes_or_the_nodes_changes_nothing(checks):
    rebar = WALL | {"front": [0.006, 0.003], "back": [0.004, 0.005]}
    plain = run(rebar, STATES, checks)
    turned = run(
        rebar | {"angle": -35}, STATES, checks, axes={"x": [np.cos(np.radians(35)), np.sin(np.radians(35)), 0]}
    )
    model = plate(rebar | {"front": rebar["back"], "back": rebar["front"]}, STATES, checks)
    model["shells"][S]["nodes"] = list(np.roll(model["shells"][S]["nodes"][::-1], 2))
    flipped = fopfem.run(model)
    for check in ("normal_section", "crack_width", "wall_shear"):
        for other in (turned, flipped):
            assert worst(other, S, check) == pytest.approx(worst(plain, S, check), rel=1e-4)
    assert turned.required_steel(S) == pytest.approx(plain.required_steel(S), rel=0.01)
    assert flipped.required_steel(S)[::-1] == pytest.approx(plain.required_steel(S), rel=0.01)


def slab(checks, rebar, seed):
    """Clamped along one edge, under water pressure, shear and thrust that differ from shell to shell."""
    rng = np.random.default_rng(seed)
    model = grid(rectangle(5, 4), 5, 4, 0.7, shape="mixed", jitter=0.2, supports={"u0": "fixed"})
    model |= {"materials": {"m": {"concrete": "B40"}}, "checks": {"concrete": checks}, "load_cases": {}}
    for name in "abc":
        push, force = rng.normal() * 2e4, rng.normal(size=3) * (3e6, 5e5, 1e5)
        loads = pressure_load(model, lambda x, y, z, push=push: push * y / 2) + edge_load(model, "u1", force)
        model["load_cases"][name] = {"nodal": loads}
    model["shell_groups"]["wall"]["rebar"] = rebar
    return model


def with_proposal(model, results, need):
    """Each shell in a group of its own, with the steel that was asked for."""
    rebar = model["shell_groups"]["wall"].pop("rebar")
    for name, shell in model["shells"].items():
        front, back = results.required_steel(name, need).tolist()
        area = float(results.required_links(name)) * LINKS["spacing"] ** 2
        links = LINKS | {"diameter": np.sqrt(4 * area / np.pi)} if area else None
        shell["group"] = ["wall", name]
        model["shell_groups"][name] = {"rebar": rebar | {"front": front, "back": back, "links": links}}
    return fopfem.run(model)


PLATES = {"front": 0.01, "strength": 235e6}


@pytest.mark.parametrize("checks", [RULES | {"role": "local"}, FOP])
@pytest.mark.parametrize(("seed", "more"), [(1, {}), (2, {}), (3, {"zone": "internal"}), (4, {"plates": PLATES})])
def test_the_proposed_steel_passes_and_is_not_wasted(checks, seed, more):
    rebar = WALL | {"diameter": 0.02, "axis_distance": [0.08, 0.1], **more}
    results = fopfem.run(slab(checks, rebar, seed))
    for need, wanted in (("strength", ["normal_section"]), ("all", ["normal_section", "crack_width", "shear"])):
        again = with_proposal(slab(checks, rebar, seed), results, need)
        records = [record for name in again.shells for record in again.checks(name)]
        assert max(record.utilisation for record in records if record.check in wanted) <= 1
        assert np.median([max(again.utilisation(name, check) for check in wanted) for name in again.shells]) > 0.9
    assert not [record.title for record in records if "Least tensile" in record.title or "of bars" in record.title]


@pytest.mark.parametrize("checks", [RULES, FOP])
def test_the_design_ends_where_compression_all_but_closes_the_crack(checks):
    for moment in np.linspace(5.5e5, 7e5, 7):
        states = [[-3e6, 0, 0, moment, 0, 0]]
        front, back = fopfem.run(plate(WALL, states, checks)).required_steel(S, "cracks").tolist()
        assert max(front + back) < 0.01
        assert (
            fopfem.run(plate(WALL | {"front": front, "back": back}, states, checks)).utilisation(S, "crack_width") <= 1
        )


def test_the_steel_for_strength_is_exact_in_heavy_compression():
    states = [[-1.3e7, 0, 0, 3e5, 0, 0], [0, -4e6, 0, 0, -2.2e6, 0]]
    front, back = run(WALL, states).required_steel(S, "strength").tolist()
    assert worst(run(WALL | {"front": front, "back": back}, states), S, "normal_section") == pytest.approx(1, abs=1e-5)
    assert np.isinf(run(WALL, [[-1e8, 0, 0, 0, 0, 0]]).required_steel(S)[:, 0]).all()


def strip_in_shear(checks, rebar):
    model = grid(rectangle(2, 1), 4, 1, 0.6, supports={"u0": "fixed"}, checks={"concrete": checks})
    model["materials"] = {"m": {"concrete": "B40", "nu": 0.0}}
    model["shell_groups"]["wall"]["rebar"] = rebar
    results = fopfem.run(model | {"load_cases": {"tip": {"nodal": edge_load(model, "u1", [0, 0, -3e5])}}})
    assert_reworks(results, S)
    return results


def test_transverse_shear_and_the_moment_at_the_support():
    results = strip_in_shear(RULES, WALL | {"links": None})
    xi = 0.005 / 0.53 * RS / RB
    assert results.utilisation(S, "shear") == pytest.approx(3e5 / (0.56 * 0.5 * (0.5 + 2 * xi) * 2.1e6 * 0.53))
    assert results.checks(S, "normal_section")[0].value("M") == pytest.approx(6e5)


def test_steel_plates_and_their_studs():
    studs = {"type": "stud", "diameter": 0.02, "length": 0.15, "spacing": 0.25, "strength": 300e6}
    plates = {"front": 0.015, "back": 0.015, "strength": 300e6, "connectors": studs}
    results = strip_in_shear(FOP, bars(plates=plates, links=LINKS))
    assert results.utilisation(S, "normal_section") == pytest.approx(6e5 / (0.8 * 0.9 * 300e6 * 0.015 * 0.615))
    stud = 1e3 * min(2**2 * np.sqrt(10 * 22), 0.063 * 2**2 * 300)  # (3.2.6.5.8-3) and (-4), in cm, MPa and kN
    assert results.utilisation(S, "connectors") == pytest.approx(3e5 / (0.85 * 0.6075) * 0.25**2 / (0.8 * stud))
    assert results.checks(S, "crack_width")[0].capacity == pytest.approx(0.8 * 0.25e-3)
    assert results.required_steel(S) == pytest.approx(0)


@pytest.mark.parametrize(("checks", "k", "Rb"), [(RULES, K, 29), (FOP, 1 / 0.8, 22)])
def test_inclined_anchors_pull_and_bear(checks, k, Rb):
    anchors = {"type": "inclined", "diameter": 0.02, "angle": 30, "spacing": 0.25, "strength": 300e6}
    results = strip_in_shear(checks, WALL | {"plates": {"front": 0.015, "strength": 300e6, "connectors": anchors}})
    # RS Concrete II (2.2.8.1-3), in cm, MPa and kN
    bar = 0.1 * np.pi * 300 * np.sqrt(3) / 2 + 2**2 * np.sqrt(10 * Rb) / 2
    found = results.checks(S, "connectors")[0]
    assert found.utilisation == pytest.approx(k * 3e5 / (0.85 * found.value("h0")) * 0.25**2 / (1e3 * bar))
    assert any("inclined anchors" in gap.reason for gap in results.unchecked)


def test_a_spectrum_shears_the_plane_both_ways_in_the_check_of_transverse_shear():
    """Peaks have no sign, so Nxy must pull along the skew shear on both sides of a plane of symmetry."""
    model = grid(rectangle(2, 2), 2, 2, 0.6, supports={"u0": "fixed"}, checks={"concrete": FOP})
    model["shell_groups"]["wall"]["rebar"] = WALL
    model["load_cases"] = {
        "tip": {"nodal": [{"node": "2_1", "force": [0, 0, -6e5]}]},
        "quake": {"spectrum": {"table": [[0, 4], [9, 4]], "directions": {"y": 1}}},
    }
    model |= {"materials": {"m": {"concrete": "B40"}}, "masses": {"2_1": {"mass": 5e4}}, "analysis": {"modes": 6}}
    results = fopfem.run(model | {"combinations": {"both": {"tip": 1, "quake": 1}}})
    one, other = (results.case("both").checks(name, "shear")[0] for name in ("s0_0", "s0_1"))
    assert one.value("N") == pytest.approx(other.value("N"), rel=1e-6) and one.value("N") > 1e4
    assert one.utilisation == pytest.approx(other.utilisation, rel=1e-6)


def test_the_connectors_of_a_compressed_plate_are_checked_too():
    stops = {"type": "rigid", "area": 0.005, "spacing": 0.2}
    for face in ("front", "back"):
        results = strip_in_shear(FOP, WALL | {"plates": {face: 0.015, "strength": 300e6, "connectors": stops}})
        found = results.checks(S, "connectors")[0]
        assert found.utilisation == pytest.approx(3e5 / (0.85 * found.value("h0")) * 0.04 / (0.8 * 1.6 * 22e6 * 0.005))


@pytest.mark.parametrize(("checks", "bearing"), [(RULES, 1.2 * RB), (FOP, 0.8 * 1.6 * 22e6)])
def test_the_stop_at_the_end_of_a_plate_bears_its_strength(checks, bearing):
    results = run(WALL | {"plates": PLATES | {"end_stop": 0.05}}, [[0, 0, 0, 1e5, 0, 0]], checks)
    assert results.utilisation(S, "detailing") == pytest.approx(235e6 * 0.01 / bearing / 0.05)
    bare = run(WALL | {"plates": PLATES}, [[0, 0, 0, 1e5, 0, 0]], checks)
    assert [any("end_stop" in gap.reason for gap in one.unchecked) for one in (results, bare)] == [False, True]


def test_twisting_has_the_limit_on_the_shear_stress_of_a_wall():
    found = run(WALL, [[0, 0, 6e5, 0, 0, 1e5]]).utilisation(S, "wall_shear")
    assert found == pytest.approx(6e5 / 0.36 / (1.85 * 2.1e6))


def test_a_slender_wall_is_the_rules_column():
    slender, states = WALL | {"buckling_length": [12, 3]}, [[-5e6, 0, 0, 9e5, 0, 0], [-1e7, 0, 0, 0, 0, 0]]
    amp = 1 / (1 - K * 5e6 / (5270 / 12 * RB * 0.6) * 20**2)  # (2.1.4.2-8)
    results = run(slender, [*states, [-1.5e7, 0, 0, 1e4, 0, 0], [0, -5e6, 0, 0, 9e5, 0]])
    stocky = run(WALL, [[-5e6, 0, 0, amp * 9e5, 0, 0], states[0]])
    grown, plain = worst(stocky, S, "normal_section")
    axial = K * 1e7 / (0.79 * (RB * 0.6 + RS * 0.01))  # Table 2.1.1 at l0/b = 20
    assert worst(results, S, "normal_section") == pytest.approx([grown, axial, np.inf, plain])
    for state in (states[0], [-1.2e7, 0, 0, 0, 0, 0]):
        front, back = run(slender, [state]).required_steel(S, "strength").tolist()
        again = run(slender | {"front": front, "back": back}, [state])
        assert 0.9999 < again.utilisation(S, "normal_section") <= 1


def test_a_face_that_may_not_crack_takes_its_principal_stress():
    results = run(WALL | {"front": 0.0, "back": 0.0, "zone": "ice"}, [[0, 0, 0, 0, 0, 1e5]], FOP)
    assert results.utilisation(S, "crack_formation") == pytest.approx(6e5 / 0.36 / (0.8 * 1.75 * 2.1e6))


def test_fields_tonnage_and_records_survive_the_file(tmp_path):
    model = slab(RULES, WALL, 1)
    model["shells"][S]["group"] = "bare"
    model["shell_groups"]["bare"] = {"thickness": 0.7, "material": "m"}
    results = fopfem.run(model)
    results.save(tmp_path / "slab.h5")
    loaded = fopfem.load(tmp_path / "slab.h5")
    for getter in ("required_steel", "required_links", "crack_width"):
        np.testing.assert_array_equal(getattr(loaded, getter)(), getattr(results, getter)())
    assert np.isnan(loaded.required_steel(S)).all() and loaded.governing(1) == results.governing(1)
    assert [gap.items for gap in loaded.unchecked if not gap.partly] == [(S,)]
    assert loaded.model.materials["m"].concrete.strength_class == "B40"
    area = 20 - results._solution.mesh.shells.area[0]
    assert loaded.steel_tonnage()["wall"]["given"] == pytest.approx(7.85 * area * (0.02 + np.pi * 0.024**2 * 0.7))
    with pytest.raises(fopfem.FopfemError, match="cracks were not checked in case 'other'"):
        loaded.crack_width(case="other")


def test_the_steel_for_strength_holds_a_section_cut_at_any_angle():
    """Each cut is a strip whose bars count by cos², which the sandwich model never looks at."""
    results = fopfem.run(plate(WALL, STATES, FOP))
    steel, Rb, Rs = results.required_steel(S, "strength"), 0.8 * 1.1 * 22e6, 0.8 * 1.05 * 355e6
    for angle in np.radians(np.arange(0, 180, 7.5)):
        c, s = np.cos(angle), np.sin(angle)
        N, M = STATES.reshape(-1, 2, 3).transpose(1, 0, 2) @ [c * c, s * s, 2 * c * s]
        for sign, pull in zip((1, -1), Rs * steel @ [c * c, s * s], strict=True):
            block = pull - N
            resisted = pull * 0.23 + np.where(block > 0, block * (0.3 - block / Rb / 2), block * 0.23)
            assert (sign * M <= resisted).all()


def tower(checks, rebar):
    model = grid(cylinder(4, 24), 12, 4, 0.6, closed=True, supports={"v0": "fixed"}, site={"water_depth": 20})
    model["nodes"] = {name: [x, y, z - 20] for name, (x, y, z) in model["nodes"].items()}
    model["shell_groups"]["wall"] |= {"rebar": rebar, "cd": 1.0}
    wave = {"wave": {"theory": "airy", "height": 9, "period": 8}, "phases": 8, "self_weight": True}
    checks = {"concrete": checks | {"endurance": ["sea"]}}
    return model | {"materials": {"m": {"concrete": "B40"}}, "load_cases": {"sea": wave}, "checks": checks}


@pytest.mark.parametrize("checks", [RULES, FOP])
def test_the_proposed_steel_endures_the_waves(checks):
    results = fopfem.run(tower(checks, WALL))
    assert_reworks(results, S)
    found = max((results.checks(name, "endurance")[0] for name in results.shells), key=lambda one: one.utilisation)
    assert found.value("rho_s") <= 0 and found.phase is not None
    again = with_proposal(tower(checks, WALL), results, "all")
    for check in ("endurance", "crack_width", "normal_section", "shear"):
        assert max(again.utilisation(name, check) for name in again.shells) <= 1


def test_a_shear_that_reverses_between_phases_unloads_the_bars():
    """Sampled at 45 degrees either side of its zeros, an alternating shear has the same size at every phase."""
    forces = np.zeros((8, 1, 4))
    forces[2] = 5e5 * np.array([1, -1, -1, 1])
    of_case = {"repeated": np.ones(1), "eta": np.ones(1), "load_class": np.ones(1, int)}
    states = LoadStates(np.arange(4), np.zeros(4, int), np.arange(4), np.ones(4, int), of_case)
    concrete, rebar = Concrete.model_validate("B40"), ShellRebar.model_validate(WALL)
    strips = wall_strips(
        ElementClass("rs-fop", concrete, rebar, "internal", (False,) * 2, (False,) * 2, False, False), 0.6
    )
    walls = Walls(Checker(rs_fop.rule_set, None, states), strips, DesignForces(forces, None, None))
    with np.errstate(all="ignore"):
        bending = walls.bending(0, states)
        for inputs in (*bending.cycles(), *bending.cracks()):
            assert inputs["sigma_el"] == pytest.approx(5e5 / 0.01, rel=1e-5)
            assert inputs["sigma_min"] == pytest.approx(0, abs=1)


def shaken_tower(checks, rebar):
    model = tower(checks, rebar)
    x, y = np.random.default_rng(5).normal(size=(2, 20)) * 3
    record = {axis: {"step": 0.05, "values": [0, *values.tolist()]} for axis, values in (("x", x), ("y", y))}
    model["load_cases"] |= {"dead": {"self_weight": True}, "quake": {"ground_motion": record}}
    return model | {"combinations": {"shaken": {"dead": 1, "quake": 1}}, "analysis": {"modes": 6}}


@pytest.mark.parametrize("checks", [RULES, FOP])
def test_a_history_in_stretches_is_checked_as_a_whole_one_and_its_steel_passes(checks, monkeypatch):
    monkeypatch.setattr(cases, "STEPS_AT_ONCE", 10**6)
    whole = fopfem.run(shaken_tower(checks, WALL))
    monkeypatch.setattr(cases, "STEPS_AT_ONCE", 45)
    parts = fopfem.run(shaken_tower(checks, WALL))
    assert len(parts.case("shaken").times) > 3 * 45
    for name in parts.shells[::5]:
        found, wanted = (
            {record.check: (record.utilisation, record.time) for record in results.case("shaken").checks(name)}
            for results in (parts, whole)
        )
        assert found == {check: pytest.approx(pair) for check, pair in wanted.items()}
    assert parts.crack_width() == pytest.approx(whole.crack_width())
    assert parts.required_steel(need="strength") == pytest.approx(whole.required_steel(need="strength"))
    assert parts.required_steel() == pytest.approx(whole.required_steel(), rel=0.05)
    again = with_proposal(shaken_tower(checks, WALL), parts, "all")
    for check in ("endurance", "crack_width", "normal_section", "shear"):
        assert max(again.utilisation(name, check) for name in again.shells) <= 1
