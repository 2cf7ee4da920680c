"""Shells that hold nothing leave a column's buckling length as it is. Expected values are closed forms."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from sway_models import EI, HEIGHT, PORTAL_LOAD, SPAN, euler_load, mesh, portal, root

import fopfem
from builders import tube

POST = {"a": (0, 0, 0), "b": (0, 0, HEIGHT)}
CANTILEVER = np.pi**2 * EI["thin"] / (2 * HEIGHT) ** 2
SQUARE = [(0, 0), (SPAN, 0), (SPAN, SPAN), (0, SPAN)]


@pytest.fixture(params=["few", "many"])
def shells(request, monkeypatch):
    """With many, the search is that of a large model."""
    if request.param == "many":
        monkeypatch.setattr("fopfem.solvers.analyses.stability.frame.FEW_SHELLS", 0)
    return request.param


def add_plate(model, *corners, thickness=0.002):
    """Each corner is a node or a point. Returns the nodes."""
    nodes = [corner if isinstance(corner, str) else "at " + str(corner) for corner in corners]
    for node, corner in zip(nodes, corners, strict=True):
        model["nodes"].setdefault(node, list(corner))
    plates = model.setdefault("shells", {})
    plates[f"plate{len(plates)}"] = {"nodes": nodes, "thickness": thickness, "material": "steel"}
    return nodes


def add_deck(model, top, joint):
    x, y, z = model["nodes"][top]
    if joint == "node":
        add_plate(model, top, (x + 1, y, z), (x + 1, y + 1, z), (x, y + 1, z))
    elif joint != "none":
        corners = [(x + dx, y + dy, z) for dx, dy in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
        model.setdefault(joint, {})[top] = add_plate(model, *corners)


def cantilever(factor, pieces=1):
    return mesh(POST, {"a-b": "thin"}, {"a": "fixed"}, {"b": (0, 0, -CANTILEVER / factor)}, pieces)


@pytest.mark.parametrize("joint", ["none", "node", "couplings", "rigid_links"])
def test_a_monopod_fails_with_any_deck(joint, shells):
    """NORSOK N-004 (6.27) with k = 2 gives 1.0525 by hand. It sways at 10.7 times the load."""
    model = mesh({"a": (0, 0, 0), "b": (0, 0, 19)}, {"a-b": "post"}, {"a": "fixed"}, {"b": (780e3, 0, -5e6)})
    model["sections"]["post"] = tube(1.5, 0.03)
    add_deck(model, "b", joint)
    results = fopfem.run(model)
    assert (results.verdict, results.utilisation("a-b.0")) == ("fails", approx(1.0525, abs=1e-3))


@pytest.mark.parametrize("factor", [3, 15, 17, 19, 100])
@pytest.mark.parametrize("plates", ["none", "deck", "landing", "fins", "fins to the foot"])
def test_a_cantilever_keeps_euler_s_two(plates, factor):
    model = cantilever(factor, pieces=2)
    add_deck(model, "b", "node" if plates == "deck" else "none")
    add_deck(model, "a-b:1", "node" if plates == "landing" else "none")
    if plates.startswith("fins"):
        low = "a-b:1" if plates == "fins" else "a"
        for x, y in ((0.01, 0), (0, 0.01)):
            add_plate(model, low, (x, y, model["nodes"][low][2]), (x, y, HEIGHT), "b", thickness=1e-4)
    results = fopfem.run(model)
    assert [euler_load(results, name) for name in model["members"]] == approx([CANTILEVER] * 2, rel=3e-3)


@pytest.mark.parametrize("joint", ["node", "couplings", "rigid_links"])
def test_the_geometry_alone_shows_that_a_monopod_sways(joint):
    model = cantilever(3)
    model["checks"]["stability"] = False
    add_deck(model, "b", joint)
    assert euler_load(fopfem.run(model), "a-b.0") == approx(CANTILEVER)


@pytest.mark.parametrize("factor", [4, 15, 100])
def test_a_portal_keeps_its_length_under_a_deck(factor, shells):
    """Under a light load no sway is sought, and k is 2."""
    model = portal(1 / factor)
    expected = PORTAL_LOAD if factor < 20 else np.pi**2 * EI["post"] / (2 * HEIGHT) ** 2
    assert euler_load(fopfem.run(model), "a-b.0") == approx(expected, rel=3e-3)
    add_plate(model, "b", "c", (SPAN, 0.2, HEIGHT), (0, 0.2, HEIGHT))
    assert euler_load(fopfem.run(model), "a-b.0") == approx(expected, rel=5e-3)


def four_legs(load, pieces=1):
    nodes = {f"{level}{n}": (*SQUARE[n], z) for n, (level, z) in product(range(4), (("f", 0), ("t", HEIGHT)))}
    members = {f"f{n}-t{n}": "thin" for n in range(4)} | {f"t{n}-t{(n + 1) % 4}": "thin" for n in range(4)}
    return mesh(
        nodes, members, {f"f{n}": "fixed" for n in range(4)}, {f"t{n}": (0, 0, -load) for n in range(4)}, pieces
    )


@pytest.mark.parametrize("plated", [False, True])
def test_four_legs_sway_under_a_deck(plated):
    """Fixed feet: x / tan x = -6 Ig h / (Ic L)."""
    x = root(lambda x: x / np.tan(x) + 6 * HEIGHT / SPAN, np.pi / 2, np.pi)
    critical = x**2 * EI["thin"] / HEIGHT**2
    model = four_legs(critical / 12)
    if plated:
        add_plate(model, "t0", "t1", "t2", "t3")
    assert euler_load(fopfem.run(model), "f0-t0.0") == approx(critical, rel=0.01)


def test_a_floor_between_legs_that_sway_does_not_halve_them(shells):
    model = four_legs(CANTILEVER / 100, pieces=2)
    add_plate(model, *(f"f{n}-t{n}:1" for n in range(4)))
    add_plate(model, "f0-t0:1", "f1-t1:1", "t1", "t0")
    results = fopfem.run(model)
    for name in ("f0-t0.0", "f0-t0.1", "f2-t2.1"):
        assert euler_load(results, name) == approx(CANTILEVER)


@pytest.mark.parametrize("joint", ["none", "node", "couplings"])
def test_a_column_above_a_tripod_sways(joint, shells):
    """The stiff tripod all but clamps it."""
    feet = {"p": (2, 0, -2), "q": (-1, 1.7, -2), "r": (-1, -1.7, -2)}
    members = {"a-b": "thin"} | {f"{foot}-a": "post" for foot in feet}
    model = mesh(POST | feet, members, dict.fromkeys(feet, "fixed"), {"b": (0, 0, -CANTILEVER / 13)})
    add_deck(model, "b", joint)
    assert 0.98 * CANTILEVER < euler_load(fopfem.run(model), "a-b.0") <= CANTILEVER


@pytest.mark.parametrize(("walls", "k"), [([(4, 0)], 2), ([(4, 0), (0, 4)], 1)])
def test_a_wall_to_the_ground_braces_in_its_own_plane(walls, k):
    model = cantilever(100)
    for x, y in walls:
        feet = add_plate(model, (x / 4, y / 4, 0), (x, y, 0), (x, y, HEIGHT), "b", thickness=0.02)[:2]
        model["supports"] |= dict.fromkeys(feet, "fixed")
    assert euler_load(fopfem.run(model), "a-b.0") == approx(np.pi**2 * EI["thin"] / (k * HEIGHT) ** 2)
