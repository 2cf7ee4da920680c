"""What holds for member checks under every rule set: the search, the records, invariance, and what is left out."""

import copy
import functools
from dataclasses import replace
from math import inf, pi

import numpy as np
import pytest
from check_inputs import inputs_of
from pytest import approx
from scipy.spatial.transform import Rotation
from steel_models import I_BEAM, MATERIALS, RULES, records, small_jacket, strut

import fopfem
from builders import STEEL, tube
from fopfem.models.log import Log
from fopfem.postproc.checks.engine.formula import evaluate
from fopfem.postproc.checks.formula import rework
from fopfem.postproc.checks.steel import search, sweep
from fopfem.postproc.checks.steel.run import member_checks

TUBE = tube(0.5, 0.016)


@functools.cache
def jacket(rules):
    return fopfem.run(
        small_jacket(rules, checks={"steel": rules, "wear": [{"top": 3, "bottom": -3, "thickness": 0.002}]})
    )


def checked_again(results, case, **options):
    inputs = inputs_of(results)
    solved = inputs.solved.updated({case: replace(inputs.solved.definitions[case], **options)})
    return member_checks(replace(inputs, solved=solved, cases=(case,)), Log()).tables


@pytest.mark.parametrize("rules", RULES)
def test_every_record_can_be_worked_again_from_its_inputs(rules):
    results = jacket(rules)
    for name in list(results.model.members)[::3]:
        for record in results.case("uls").checks(name):
            again = rework(record)
            assert again["utilisation"] == approx(record.utilisation, rel=1e-9, abs=1e-12)
            assert [again[step.symbol] for step in record.inputs] == approx([step.value for step in record.inputs])
            assert record.demand == approx(record.utilisation * record.capacity) or record.reason


def test_a_record_holds_the_forces_of_its_place():
    static = {"checks": {"steel": RULES[1], "slamming": False}, "analysis": {"wave_dynamics": False}}
    case = fopfem.run(small_jacket(RULES[1], **static)).case("uls")
    for record in case.governing(40, kind="member"):
        forces = case.member_forces(record.item, record.at)
        forces = forces[list(case.headings).index(record.heading), list(case.phases).index(record.phase)]
        given = {step.symbol: step.value for step in record.inputs}
        for symbol, value in {
            "N": forces[0],
            "C": -forces[0],
            "My": abs(forces[4]),
            "M": np.hypot(*forces[4:]),
        }.items():
            assert given.get(symbol, value) == approx(value, abs=1e-3)


@pytest.mark.parametrize("rules", RULES)
def test_the_search_finds_what_a_full_one_does(rules, monkeypatch):
    quick = checked_again(jacket(rules), "uls")
    monkeypatch.setattr(search, "TIE", -inf)  # opens every run
    monkeypatch.setattr(sweep, "BLOCK", 5000)
    full = checked_again(jacket(rules), "uls")
    assert len(quick) == len(full) > 8
    for one, other in zip(quick, full, strict=True):
        assert one.rows.tolist() == other.rows.tolist()
        assert one.utilisation == approx(other.utilisation, abs=1e-10)


@pytest.mark.parametrize("text", ["__import__('os')", "x.real", "[x]", "x[0]", "open(x)", "'x'", "lambda: 1"])
def test_a_formula_cannot_run_code(text):
    with pytest.raises(ValueError, match="cannot hold"):
        evaluate(text, {"x": 1.0})


def test_formulas_follow_python():
    assert evaluate("-2 ** 2 + max(1, x, 2) / hypot(3, 4) if 0 < x <= 5 and not x == 4 else 1 / 0", {"x": 5}) == -3
    assert evaluate("1 / x if x < 1 else x ** -1", {"x": np.array([0, 2])}).tolist() == [inf, 0.5]


def braced_tower(rules, seed):
    """Three legs with X, K and single bracing, under nodal loads and loads along all members."""
    random = np.random.default_rng(seed)
    corners = {"a": (0, 0), "b": (8, 0), "c": (3, 7)}
    nodes = {f"{leg}{level}": [*xy, 9.0 * level] for leg, xy in corners.items() for level in range(3)}
    nodes |= {"x": [4, 0, 4.5], "k": [4, 0, 18], "tip": [0, 0, 22]}
    legs = "a0-a1 a1-a2 b0-b1 b1-b2 c0-c1 c1-c2 a2-tip"
    braces = "a0-x x-b1 b0-x x-a1 a1-k b1-k a2-k k-b2 a1-b1 b1-c1 c1-a1 b2-c2 c2-a2 b0-c1 c0-a1 b1-c2 c1-a2"
    members = {
        name: {"nodes": name.split("-"), "section": section, "material": "steel"}
        for section, names in (("leg", legs), ("brace", braces))
        for name in names.split()
    }
    nodal = [{"node": node, "force": random.normal((0, 0, -9e5), 1e5).tolist()} for node in ("tip", "b2", "c2")]
    along = [{"member": name, "w": random.normal(0, 5e3, 3).tolist()} for name in members]
    return {
        "materials": MATERIALS,
        "sections": {"leg": tube(0.8, 0.011), "brace": tube(0.35, 0.01)},
        "nodes": nodes,
        "members": members,
        "supports": dict.fromkeys(("a0", "b0", "c0"), "fixed"),
        "load_cases": {"load": {"nodal": nodal, "distributed": along}},
        "checks": {"steel": rules},
    }


def worst(model):
    """By member and check, with the pieces of a split member as one."""
    results, found = fopfem.run(model), {}
    for name in model["members"]:
        for record in results.case("load").checks(name):
            key = name.partition(".")[0], record.check
            found[key] = max(found.get(key, 0), record.utilisation)
    return found


@pytest.mark.parametrize("rules", RULES)
def test_turning_renumbering_and_reversing_change_nothing(rules):
    model, random = braced_tower(rules, 1), np.random.default_rng(2)
    # Which members are legs, for the limit of slenderness, depends on which way is up.
    turn = Rotation.from_euler("z", 0.7) if "vsn" in rules else Rotation.random(random_state=3)
    other = copy.deepcopy(model)
    other["nodes"] = {name: turn.apply(point).tolist() for name, point in reversed(model["nodes"].items())}
    other["members"] = {str(name): other["members"][name] for name in random.permutation(list(model["members"]))}
    for member in other["members"].values():
        member |= {"nodes": random.permutation(member["nodes"]).tolist(), "roll": random.uniform(0, 360)}
    for kind, key in (("nodal", "force"), ("distributed", "w")):
        for load in other["load_cases"]["load"][kind]:
            load[key] = turn.apply(load[key]).tolist()
    assert worst(other) == approx(worst(model), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("rules", RULES)
def test_splitting_changes_nothing(rules):
    model, random = braced_tower(rules, 4), np.random.default_rng(5)
    other = copy.deepcopy(model) | {"members": {}}
    for name, member in model["members"].items():
        start, end = (np.array(model["nodes"][node]) for node in member["nodes"])
        for node, share in zip("pq", np.sort(random.uniform(0.1, 0.9, 2)), strict=True):
            other["nodes"][name + node] = (start + share * (end - start)).tolist()
        path = [member["nodes"][0], name + "p", name + "q", member["nodes"][1]]
        other["members"] |= {f"{name}.{n}": member | {"nodes": path[n : n + 2][:: (-1) ** n]} for n in range(3)}
    loads = other["load_cases"]["load"]
    loads["distributed"] = [one | {"member": f"{one['member']}.{n}"} for one in loads["distributed"] for n in range(3)]
    # Axial load along a member moves the peak of a sum slightly off that of the moment.
    assert worst(other) == approx(worst(model), rel=1e-3, abs=1e-9)


@pytest.mark.parametrize("rules", RULES)
def test_more_load_never_lowers_a_dry_utilisation(rules):
    factors = np.geomspace(0.05, 40, 25)
    model = braced_tower(rules, 6) | {"combinations": {str(n): {"load": factor} for n, factor in enumerate(factors)}}
    model["sections"]["beam"], model["members"]["b2-c2"]["section"] = I_BEAM, "beam"
    model["checks"]["stability"] = False  # past buckling there are no second-order forces to go on rising
    results = fopfem.run(model)
    found = np.array([[results.case(n).utilisation(name) for name in model["members"]] for n in range(len(factors))])
    assert (found[1:] >= found[:-1]).all()
    assert np.isinf(found[-1]).any()


@pytest.mark.parametrize("pieces", [1, 2, 7])
def test_the_peak_between_stations_is_found(pieces):
    """A moment at one end moves the peak of a uniform load to 0.6 of the span, where it is 0.18 w L^2."""
    load = {"distributed": [{"member": f"m{n + 1}", "w": [0, 0, -1e4]} for n in range(pieces)]}
    load["nodal"] = [{"node": str(pieces), "moment": [0, -1e5, 0]}]
    (record,) = fopfem.run(strut(RULES[0], TUBE, 10, pieces=pieces, load=load)).case("load").governing(1)
    assert record.value("M") == approx(1.8e5, rel=1e-5)


def test_peaks_under_waves_match_close_stations():
    model = small_jacket(RULES[0], "diagonal")
    model = fopfem.run(model).model.model_dump(exclude_none=True, exclude_defaults=True)
    for member in model["members"].values():
        if member["group"] == "braces":
            member["releases"] = {"i": ["ry", "rz"], "j": ["ry", "rz"]}
    few, many = (fopfem.run(model | {"checks": {"steel": RULES[0], "stations": n}}).case("uls") for n in (5, 101))
    for name in model["members"]:
        assert few.utilisation(name) == approx(many.utilisation(name), rel=2e-3)


def test_a_column_pairs_its_worst_compression_with_every_piece():
    load = {"nodal": [{"node": "1", "force": [-4e5, 0, 0]}, {"node": "2", "moment": [0, 1e5, 0]}]}
    record = records(strut(RULES[0], TUBE, 12, pieces=2, load=load), "m2")["buckling"]
    assert [record.value(symbol) for symbol in ("P", "My", "L_y")] == approx([4e5, 1e5, 12])


def test_a_tapered_tube_is_worst_between_its_ends():
    """Under a tip load, the stress in a thin cone peaks where the diameter is twice the tip's."""
    cone, tip = {"shape": "tapered_tube", "D": [3.0, 0.7], "t": 0.002}, {"nodal": [{"node": "1", "force": [0, 0, 1e3]}]}
    record = records(strut(RULES[3], cone, 23, load=tip, supports={"0": "fixed"}))["strength"]
    assert record.at == approx(16 / 23, abs=0.02)
    assert record.demand == approx(1e3 * 7 / (pi / 4 * 1.4**2 * 0.002), rel=0.01)


def test_a_spectrum_is_checked_with_both_signs():
    quake = {"spectrum": {"table": [[0, 2], [9, 2]], "directions": {"x": 1}}}
    model = strut(RULES[0], TUBE, 10, 5e4, masses={"1": {"mass": 1e5}}, materials={"steel": STEEL | {"density": 0}})
    model["load_cases"]["quake"], model["combinations"] = quake, {"both": {"load": 1, "quake": 1}}
    found = records(model, case="both")
    assert [found["tension"].demand, found["buckling"].value("P")] == approx([2.5e5, 1.5e5])


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("section", [TUBE, I_BEAM])
def test_past_the_euler_load_there_is_no_capacity(rules, section):
    record = records(strut(rules, section, 40, -3e6))["buckling"]
    assert record.utilisation == rework(record)["utilisation"] == inf
    assert "Euler" in record.reason


def test_a_collapsed_tube_has_no_capacity():
    found = records(strut(RULES[1], tube(1.2, 0.011), 40, z=-100, site={"water_depth": 120}))
    assert found["hoop"].utilisation > 1
    assert (found["pressure_compression"].utilisation, "collapses" in found["pressure_compression"].reason) == (
        inf,
        True,
    )


def test_second_order_moments_are_not_amplified_again():
    tables = checked_again(fopfem.run(strut(RULES[0], TUBE, 20, -1e6, 1e5)), "load", second_order=True)
    (table,) = (table for table in tables if table.rule.check == "buckling")
    assert table.record(0, None, None).value("M_a") == approx(1e5)


def test_wear_thins_the_wall_for_the_checks_alone():
    """RS FOP II (1.6.2): 0.75 x 0.4 mm x 40 / 2 = 6 mm, in a zone that lies between two stations."""
    zone = {"top": 4.6, "bottom": 4.4, "per_year": "0.4 mm", "years": 40, "protection": 0.75, "repairable": True}
    model = strut(RULES[0], TUBE, 1, load={"nodal": [{"node": "1", "force": [0, 0, 1e6]}]}, checks={"wear": [zone]})
    results = fopfem.run(model | {"nodes": {"0": [0, 0, 0], "1": [0, 0, 12]}, "supports": {"0": "fixed"}})
    case = results.case("load")
    assert case.utilisation("m1") == approx(1e6 * 1.15 / (pi * 0.01 * 0.478 * 355e6))
    assert case.displacement("1")[2] == approx(1e6 * 12 / (210e9 * pi * 0.016 * 0.484))


@pytest.mark.parametrize(
    ("section", "member", "reason"),
    [
        (TUBE, {"check": False}, "check: false"),
        ({"shape": "general", "A": 0.01, "Iy": 1e-4, "Iz": 1e-4, "J": 1e-4}, None, "general section"),
    ],
)
def test_what_no_check_covers_is_not_passed(section, member, reason):
    results = fopfem.run(strut(RULES[0], section, 5, member=member, materials={"steel": STEEL | {"fy": None}}))
    with pytest.raises(fopfem.FopfemError, match=f"unchecked.*{reason}"):
        results.case("load").utilisation("m1")


@pytest.mark.parametrize(("section", "text"), [(tube(2, 0.012), "D/t is above 120"), (tube(0.2, 0.005), "under 6 mm")])
def test_a_tube_outside_the_range_is_flagged(section, text):
    results = fopfem.run(strut(RULES[0], section, 5, 1e3))
    assert any(text in warning for warning in results.warnings)
    assert any(text in gap.reason and gap.items == ("m1",) for gap in results.unchecked)


@pytest.mark.parametrize(
    ("rules", "keys", "message"),
    [
        (RULES[0], {"materials": {"steel": STEEL | {"fy": None}}}, "materials.steel: fy is missing.*'m1'"),
        (RULES[3], {"materials": {"steel": STEEL}}, "materials.steel: Ry is missing"),
        (RULES[2], {"checks": {"one_third_increase": ["lod"]}}, "Did you mean 'load'"),
        (RULES[0], {"checks": {"one_third_increase": ["load"]}}, "belongs to steel: api-wsd"),
        (RULES[0], {"checks": {"deflection": {"span_ratio": 200, "cases": ["sls"]}}}, "deflection.cases"),
        (RULES[0], {"checks": {"wear": [{"top": 1, "bottom": -1, "thickness": 3}]}}, "whole wall of member 'm1'"),
        (RULES[0], {"checks": {"wear": [{"top": 1, "bottom": -1, "years": 3}]}}, "either thickness"),
    ],
)
def test_bad_input_is_named(rules, keys, message):
    with pytest.raises(fopfem.FopfemError, match=message):
        fopfem.run(strut(rules, TUBE, 5, **keys))


def test_records_survive_saving(tmp_path):
    results = jacket(RULES[3])
    results.save(tmp_path / "jacket.h5")
    assert fopfem.load(tmp_path / "jacket.h5").case("uls").governing(30) == results.case("uls").governing(30)


@pytest.mark.parametrize("roll", [0, 20, 45, 90])
@pytest.mark.parametrize(("push", "moment"), [((0, 3e4), 5e5), ((3e4, 0), 7e5), ((0, 0), 4e5)])
def test_under_a_spectrum_a_tube_does_not_care_how_its_axes_point(roll, push, moment):
    """A light post 10 m high, whose mass is shaken along x with 40 kN. The moments at its foot are from statics."""
    model = {
        "materials": {"steel": STEEL | {"density": 0}},
        "sections": {"post": TUBE},
        "nodes": {"foot": [0, 0, 0], "top": [0, 0, 10]},
        "members": {"m1": {"nodes": ["foot", "top"], "section": "post", "material": "steel", "roll": roll}},
        "supports": {"foot": "fixed"},
        "masses": {"top": {"mass": 2e4}},
        "load_cases": {
            "load": {"nodal": [{"node": "top", "force": [*push, 1e3]}]},
            "quake": {"spectrum": {"table": [[0, 4], [9, 4]], "directions": {"x": 1}}},
        },
        "combinations": {"both": {"load": 1, "quake": 0.5}},
        "checks": {"steel": RULES[0]},
    }
    found = records(model, case="both")
    assert [found["tension_bending"].value("M"), found["shear"].demand] == approx([moment, moment / 10], rel=1e-6)


def test_vsn_adds_shear_to_the_axial_stress_on_the_neutral_axis():
    """Von Mises for a stub with 0.85 of the design strength in tension, and 0.6 of it in shear."""
    area, strength = pi * 0.016 * 0.484, 0.9 * 355e6
    model = strut("vsn-51.3-85", TUBE, 0.05, supports={"0": "fixed"})
    force = [0.85 * strength * area, 0, 0.6 * strength / 3**0.5 * area / 2]
    model["load_cases"]["load"] = {"nodal": [{"node": "1", "force": force}]}
    assert records(model)["strength"].utilisation == approx(np.hypot(0.85, 0.6))


def test_both_shears_add_at_the_corner_of_a_box():
    """The two flows run along one wall. Each is V S / (I 2 t) there, with S that of a flange."""
    box, inertia = {"shape": "box", "h": 0.5, "b": 0.5, "tw": 0.01, "tf": 0.01}, (0.5**4 - 0.48**4) / 12
    model = strut(RULES[0], box, 0.5, supports={"0": "fixed"})
    model["load_cases"]["load"] = {"nodal": [{"node": "1", "force": [0, 1e6, 1e6]}]}
    corner = 2 * 1e6 * 0.5 * 0.01 * 0.245 / (inertia * 0.02)
    assert corner <= records(model)["shear_bending"].value("tau_j") <= 1.25 * corner
