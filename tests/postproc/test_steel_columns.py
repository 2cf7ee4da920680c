"""Buckling lengths from the geometry. The expected lengths are read off each model's coordinates."""

from math import hypot

import numpy as np
import pytest
from pytest import approx
from steel_models import I_BEAM, MATERIALS, small_jacket

import fopfem
from builders import shared, tube
from fopfem.job import survey
from fopfem.models.columns import find_columns
from fopfem.models.mesh import build_mesh

MAST = {"a": [0, 0, 0], "b": [0, 0, 4], "c": [0, 0, 10]}


def lengths(nodes, members, supports, member, section=None, own=None, **keys):
    """``(k L about y, k L about z)`` of a member, and the warnings. Names in capitals are wider tubes."""
    model = {
        "materials": MATERIALS,
        "sections": {"thin": section or tube(0.4, 0.012), "wide": tube(1.0, 0.03)},
        "nodes": nodes,
        "members": {
            name: {"nodes": list(name.lower()), "section": "wide" if name.isupper() else "thin", "material": "steel"}
            | (own or {}).get(name, {})
            for name in members.split()
        },
        "supports": supports,
        "load_cases": {"load": {"self_weight": True}},
        "combinations": {"up": {"load": -1}},
        "checks": {"steel": "norsok-n004"},
        **keys,
    }
    results = fopfem.run(model)
    found = [one for case in ("load", "up") for one in results.case(case).checks(member) if one.check == "buckling"]
    return [found[0].value(f"k_{axis}") * found[0].value(f"L_{axis}") for axis in "yz"], " ".join(results.warnings)


def test_a_cantilever_gets_two_unless_k_is_given():
    assert lengths(MAST, "ab bc", {"a": "fixed"}, "ab") == (approx([20, 20]), "")
    assert lengths(MAST, "ab bc", {"a": "fixed"}, "ab", own={"ab": {"k": [1, 2.1]}, "bc": {"k": 1}}) == ([10, 21], "")
    assert lengths(MAST, "ab bc", {"a": "fixed"}, "ab", own={"ab": {"buckling_length": [7, 8]}})[0] == [7, 8]


def test_a_mass_on_a_link_an_outrigger_or_a_weak_spring_braces_nothing():
    nodes = MAST | {"d": [3, 0, 4], "e": [0, 3, 4], "f": [1, 1, 11]}
    keys = {"rigid_links": {"c": ["f"]}, "springs": {"c": {"ux": 1e3, "uy": 1e3}}}
    assert lengths(nodes, "ab bc bd be", {"a": "fixed"}, "ab", **keys)[0] == approx([20, 20])
    assert lengths(MAST, "ab bc", {"a": "fixed"}, "ab", springs={"c": {"ux": 1e8, "uy": 1e8}})[0] == approx([10, 10])


@pytest.mark.parametrize(("section", "expected"), [(I_BEAM, [10, 4]), (None, [10, 10])])
def test_one_tie_braces_one_axis_of_a_beam_and_none_of_a_tube(section, expected):
    """A vertical member's y axis lies along x, so a tie along x stops it buckling about z."""
    supports = {"a": "fixed", "c": ["ux", "uy"], "d": "fixed", "e": "fixed"}
    nodes = MAST | {"d": [3, 0, 4], "e": [0, 3, 4]}
    assert lengths(nodes, "ab bc bd", supports, "ab", section)[0] == approx(expected)
    assert lengths(nodes, "ab bc bd be", supports, "ab", section)[0] == approx([4, 4])


@pytest.mark.parametrize(("diagonals", "expected"), [("", 12), ("af", 12), ("af bg ch de", 6)])
def test_a_storey_with_no_diagonals_sways(diagonals, expected):
    plan = [[0, 0], [8, 0], [8, 8], [0, 8]]
    nodes = {name: [*plan[n % 4], 6 * (n // 4)] for n, name in enumerate("abcdefgh")}
    members = f"AE BF CG DH ef fg gh he eg {diagonals}"
    assert lengths(nodes, members, dict.fromkeys("abcd", "fixed"), "AE")[0] == approx([expected] * 2)


def test_braces_by_role():
    nodes = {"a": [0, 0, 0], "b": [12, 0, 0], "c": [2, 0, 10], "d": [10, 0, 10], "x": [6, 0, 6]}
    supports = {"a": "fixed", "b": "fixed", "c": ["uy"], "d": ["uy"]}
    assert lengths(nodes, "AC BD cd ax xd bx xc", supports, "xd")[0] == approx([hypot(6, 6)] * 2)
    assert lengths(nodes, "AC BD cd ax xd", supports, "xd")[0] == approx([hypot(10, 10)] * 2)
    hinged = {"ax": {"releases": {"i": ["ry", "rz"]}}}
    assert lengths(nodes, "AC BD cd ax xd bx xc", supports, "xd", own=hinged)[0] == approx([hypot(10, 10)] * 2)
    given = {"xd": {"k": 0.7}}
    assert lengths(nodes, "AC BD cd ax xd", supports, "xd", own=given)[0] == approx([0.7 * hypot(10, 10)] * 2)


@pytest.mark.parametrize(("push", "given", "warned"), [(1e5, None, False), (9e5, None, True), (9e5, 10, False)])
def test_a_guide_that_holds_by_bending_is_not_counted_and_that_is_said(push, given, warned):
    """Over its whole 30 m the conductor's Euler load is 635 kN, and between its guides nine times that."""
    nodes = {name: [0, 0, 10 * n] for n, name in enumerate("abcd")} | {"e": [2, 0, 10], "f": [2, 0, 20]}
    arm = {"releases": {"i": ["uz", "rx", "ry", "rz"]}}
    members = {name: {"group": "conductor"} for name in ("ab", "bc", "cd")} | {"be": arm, "cf": arm}
    results = fopfem.run(
        {
            "materials": MATERIALS,
            "sections": {"s": tube(0.4, 0.012)},
            "nodes": nodes,
            "members": {n: {"nodes": list(n), "section": "s", "material": "steel"} | one for n, one in members.items()},
            "groups": {"conductor": {"buckling_length": given}},
            "supports": dict.fromkeys("aef", "fixed") | {"d": ["ux", "uy"]},
            "load_cases": {"load": {"nodal": [{"node": "d", "force": [0, 0, -push]}]}},
            "checks": {"steel": "norsok-n004"},
        }
    )
    (record,) = results.case("load").checks("bc", "buckling")
    assert record.value("k_y") * record.value("L_y") == approx(given or 30)
    said = "safe side: ab, bc, cd. Give buckling_length"
    assert any(said in text for text in results.assumptions) == (given is None)
    assert any(said in text for text in results.warnings) == warned


def columns_of(model):
    mesh = build_mesh(model)
    columns = find_columns(mesh, mesh.members.E[:, None] * mesh.members.properties[:, 1:3])
    return mesh.members, columns


def test_a_jacket_and_its_deck():
    model = survey(small_jacket("api-wsd")).model
    members, columns = columns_of(model)
    group = np.array([member.group for member in model.members.values()])
    rise = columns.length[:, 0] * np.abs(members.axes[:, 0, 2])
    assert set(rise[group == "legs"].round(6)) == {1, 17}
    assert set(columns.role[group == "braces"]) == {"x-brace"}
    assert columns.sways[group == "deck_legs"].all()
    assert not columns.sways[np.isin(group, ("braces", "horizontals", "plan_bracing"))].any()
    assert set(columns.length[group == "deck_beams", 0].round(6)) == {2, 12}


def test_the_oc4_jacket():
    """It has four bays of four crosses."""
    file = shared("data/openfast/oc4-jacket-2024/NRELOffshrBsline5MW_OC4Jacket_SubDyn.dat")
    _, columns = columns_of(survey({"include": [str(file)]}).model)
    assert np.count_nonzero(columns.role == "x-brace") == 64
    assert np.count_nonzero(columns.role == "brace") == 4
