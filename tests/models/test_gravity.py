"""Areas and volumes are closed forms for true circles; 32 chords lose 0.64 % of a circle's area."""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import hypot, pi, sqrt

import numpy as np
import pytest
import yaml
from surfaces import Built

import fopfem
from builders import STEEL, tube
from fopfem.models import mesher
from fopfem.models.gravity.plates import area, fill
from fopfem.models.wet_side.edges import edge_fans
from fopfem.models.wet_side.normals import shells_to_turn
from fopfem.models.wet_side.search import find_spaces

CHORDS = 0.0065
BOX = {"height": 20, "wall": 0.9, "base": 1.2, "roof": 0.8}
RECTANGLE = {"shape": "rectangle", "length": 90, "width": 60, **BOX}
SHAFT = {"diameter": 16, "wall": 0.7, "top": 20}
CONE = {"diameter": 24, "bottom": -6, "level": -3, "top": 3, "wall": 0.6}
VARIETIES = {
    "four": {
        "caisson": RECTANGLE,
        "cells": {"x": [-15, 15], "y": [-15, 15], "wall": 0.6},
        "skirts": {"depth": 4, "wall": 0.5},
        "shafts": {**SHAFT, "at": [[15, 15], [-15, -15], [-15, 15], [15, -15]]},
        "ice_cone": CONE,
        "deck": {"slab": {"length": 60, "width": 56, "thickness": 1}, "beams": "girder", "material": "steel"},
    },
    "round": {
        "caisson": {"shape": "round", "diameter": 80, **BOX},
        "cells": {"sectors": 6, "rings": [52], "wall": 0.6},
        "skirts": {"depth": 4, "wall": 0.5, "under_cells": True},
        "shafts": {"diameter": [26, 14], "wall": [0.9, 0.6], "top": 20, "taper": [-30, -10]},
        "ice_cone": {**CONE, "bottom": -3},
        "deck": {"mass": "20000 t", "centre": [1, 0, 30], "gyration": [10, 10, 15]},
    },
    "hexagon": {
        "caisson": {"shape": "polygon", "sides": 6, "diameter": 80, **BOX},
        "cells": {"grid": 2, "wall": 0.6},
        "shafts": {**SHAFT, "at": [[-18, 0], [18, 0]], "through_caisson": False},
        "deck": {"beams": "girder", "mass": 1e7, "centre": [0, 0, 26]},
    },
    "bent": {
        "caisson": {"shape": "polygon", "corners": [[0, 0], [0, 60], [30, 60], [30, 30], [70, 30], [70, 0]], **BOX},
        "cells": {"x": [30], "y": [30], "wall": 0.6},
    },
}


def model(**gravity):
    return {
        "materials": {"c": {"E": 35e9, "nu": 0.2, "density": 2500}, "steel": STEEL},
        "sections": {"girder": tube(4, 0.08)},
        "site": {"water_depth": 50},
        "gravity": {"material": "c", "element_size": 5, **gravity},
    }


@cache
def built(name):
    return Built(model(**VARIETIES[name]))


def frustum(first, second, height):
    """Its side and its volume, from the radii."""
    return pi * (first + second) * hypot(first - second, height), pi * height * (
        first**2 + first * second + second**2
    ) / 3


@pytest.mark.parametrize("name", VARIETIES)
def test_only_skirt_tips_open_tops_and_the_deck_rim_are_free(name):
    made = built(name)
    fans = edge_fans(made.mesh.points, made.shells.nodes)
    free = made.mesh.points[fans.ends[fans.count == 1]].reshape(-1, 3)
    assert set(free[:, 2]) == {"four": {-54, 20}, "round": {-54, 20}, "hexagon": {20}, "bent": set()}[name]
    if name == "four":
        assert np.abs(free[free[:, 2] == 20, :2] / [30, 28]).max(axis=1) == pytest.approx(1)
    assert not made.log.warnings
    assert list(made.volumes) == list(made.model.compartments)


@pytest.mark.parametrize("name", VARIETIES)
def test_shells_are_mostly_good_quads_that_face_out(name):
    made = built(name)
    corners = made.shells.corners[~made.shells.is_triangle]
    sides = np.roll(corners, -1, axis=1) - corners
    lengths = np.linalg.norm(sides, axis=2)
    cosines = np.abs((sides * np.roll(sides, 1, axis=1)).sum(axis=2) / lengths / np.roll(lengths, 1, axis=1))
    assert made.shells.is_triangle.mean() < 0.03
    assert (cosines.max(axis=1) < np.cos(pi / 4)).mean() > 0.95
    assert (lengths.max(axis=1) / lengths.min(axis=1)).max() < 5
    spaces = find_spaces(made.mesh.points, made.shells.nodes, made.shells.thickness, -50, 0)
    assert not shells_to_turn(spaces)[0].any()
    assert {front for front, _ in made.looks("base_slab")} == {"soil"}


def test_a_rectangle_with_four_shafts_on_its_walls():
    made, disc = built("four"), pi * 8**2
    (under, below), (over, above) = frustum(8, 12, 3), frustum(12, 8, 6)
    exact = {"base_slab": 5400, "outer_wall": 6000, "skirts": 1200, "deck_slab": 3360, "cell_walls": 20 * (300 - 128)}
    assert {group: made.area(group) for group in exact} == pytest.approx(exact)
    curved = {"roof_slab": 5400 - 4 * disc, "shafts": 4 * pi * 16 * 70, "cone_tops": 4 * over, "cone1": under + over}
    assert {group: made.area(group) for group in curved} == pytest.approx(curved, rel=CHORDS)
    volumes = {"shaft3": 70 * disc, "cone2": below + above - 9 * disc, "cell_2_2": 20 * (900 - disc)}
    volumes["cell_1_3"] = 20 * (450 - disc / 4)
    assert {name: made.volumes[name] for name in volumes} == pytest.approx(volumes, rel=CHORDS)
    assert made.model.compartments["cell_1_3"].point[0] < -15 < 15 < made.model.compartments["cell_1_3"].point[1]
    assert list(made.model.members) == ["deck1_3", "deck1_4", "deck2_3", "deck2_4"]
    assert made.shells.density[made.shells.groups["deck_slab"]] == pytest.approx(7850)


def test_a_round_base_with_a_tapered_shaft():
    made = built("round")
    side, volume = frustum(13, 7, 20)
    assert made.area("shaft1") == pytest.approx(pi * 26 * 20 + side + pi * 14 * 30, rel=CHORDS)
    assert made.area("skirts") == pytest.approx(4 * (pi * (80 + 52 + 26) + 6 * 14), rel=CHORDS)
    assert made.area("cone_undersides") == pytest.approx(pi * (12**2 - 7**2), rel=CHORDS)
    volumes = {"shaft1": pi * 169 * 20 + volume + pi * 49 * 30, "cell_0": 20 * pi * (26**2 - 13**2)}
    volumes["cone1"] = frustum(12, 7, 6)[1] - pi * 49 * 6
    volumes.update({f"cell_1_{n}": 20 * pi * (40**2 - 26**2) / 6 for n in range(1, 7)})
    assert made.volumes == pytest.approx(volumes, rel=CHORDS)
    assert made.sides.compartments[made.sides.row("shaft1")].is_open
    rows = made.shells.groups["shaft1"]
    centre, axes = made.shells.centre[rows], made.shells.axes[rows]
    assert made.shells.thickness[rows] == pytest.approx(np.interp(centre[:, 2], [-30, -10], [0.9, 0.6]))
    hoop = np.cross([0, 0, 1], centre)
    assert axes[:, 0] == pytest.approx(hoop / np.linalg.norm(hoop, axis=1, keepdims=True))
    assert (axes[:, 1, 2] > 0.9).all()
    assert made.model.masses["topside"].inertia == pytest.approx((2e9, 2e9, 4.5e9))


def test_shafts_on_the_roof_leave_the_cells_whole():
    made = built("hexagon")
    plan = 1.5 * sqrt(3) * 40**2
    assert made.area("roof_slab") == pytest.approx(plan)
    assert [made.volumes[f"cell_{i}_{j}"] for i in (1, 2) for j in (1, 2)] == pytest.approx([5 * plan] * 4)
    assert made.volumes["shaft2"] == pytest.approx(50 * pi * 64, rel=CHORDS)


def test_a_cell_wall_in_line_with_the_outer_wall_is_not_doubled():
    made = built("bent")
    assert made.volumes == pytest.approx({"cell_1_1": 18000, "cell_1_2": 18000, "cell_2_1": 24000})
    assert made.area("cell_walls") == pytest.approx(1200)


def test_the_same_keys_in_a_file_give_the_same_model(tmp_path):
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(model(**VARIETIES["hexagon"])))
    assert fopfem.read_model(tmp_path / "a.yaml") == built("hexagon").model


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"shafts": {**SHAFT, "at": [[0, 23]]}}, "not within the caisson"),
        ({"shafts": {**SHAFT, "at": [[200, 0]]}}, "not within the caisson"),
        ({"shafts": {**SHAFT, "at": [[0, 21.6]]}}, "outer wall and shaft 1 come within 0.4"),
        ({"shafts": {**SHAFT, "at": [[0, 0], [10, 0]]}}, "shafts 1 and 2 are 10 m apart"),
        ({"shafts": {**SHAFT, "at": [[0, 0], [20, 0]]}, "ice_cone": CONE}, "at their widest"),
        ({"shafts": {**SHAFT, "top": -35}}, "no room"),
        ({"shafts": {**SHAFT, "top": -5}}, "under still water"),
        ({"shafts": {**SHAFT, "taper": [-40, 0]}}, "taper is not between"),
        ({"shafts": {**SHAFT, "wall": 700}}, "Check the units"),
        ({"shafts": SHAFT, "cells": {"x": [8], "wall": 0.6}}, "x = 8 and shaft 1"),
        ({"shafts": SHAFT, "cells": {"x": [8.2], "wall": 0.6}}, "x = 8.2 and shaft 1"),
        ({"shafts": SHAFT, "ice_cone": {**CONE, "diameter": 15}}, "stand clear"),
        ({"shafts": SHAFT, "ice_cone": {**CONE, "top": 25}}, "cone is not between"),
        ({"shafts": SHAFT, "deck": {"beams": "girder"}}, "span between shafts"),
        ({"shafts": SHAFT, "deck": {"slab": {"length": 30, "width": 12, "thickness": 1}}}, "at least 17.4 by 17.4"),
        ({"ice_cone": CONE}, "stands on a shaft"),
        ({"cells": {"x": [50], "wall": 0.6}}, "wholly outside"),
        ({"cells": {"x": [0, 0.3], "wall": 0.6}}, "come within 0.30"),
        ({"cells": {"grid": 2, "sectors": 4, "wall": 0.6}}, "one pattern"),
        ({"caisson": {**RECTANGLE, "diameter": 40}}, "Give length and width"),
        ({"caisson": {"shape": "polygon", "corners": [[0, 0], [40, 30], [40, 0], [0, 50]], **BOX}}, "crosses itself"),
        ({"element_size": "2 mm"}, "over the limit"),
    ],
)
def test_impossible_geometry_is_refused(keys, message):
    with pytest.raises(fopfem.InputError, match=message) as caught:
        fopfem.read_model(model(**{"caisson": RECTANGLE, **keys}))
    assert caught.value.item[0] == "gravity"


def unit_square():
    steps = np.arange(4) / 4
    plate = fill(np.concatenate([steps, 1 + 1j * steps, 1 + 1j - steps, 1j - 1j * steps]), [[*range(16), 0]], 0.25)
    return len(plate.faces[0]), round(sum(area(plate.points[cell]) for cell in plate.faces[0]), 12)


def test_gmsh_is_silent_and_works_from_a_thread_and_after_a_failure(capfd):
    assert unit_square() == (16, 1)
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.submit(unit_square), pool.submit(unit_square)
        assert first.result() == second.result() == (16, 1)
    with pytest.raises(fopfem.InputError, match="gmsh failed"):
        mesher.run_gmsh("plates", {"points": [], "faces": [{"loops": [[0, 1, 2]], "corners": []}], "size": 1}, ())
    assert unit_square() == (16, 1)
    assert capfd.readouterr() == ("", "")


def test_a_missing_gmsh_or_library_is_explained(monkeypatch, tmp_path):
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.delitem(sys.modules, "gmsh", raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(fopfem.InputError, match=r"libGLU\.so\.1.*apt install libglu1-mesa"):
        unit_square()
    monkeypatch.setattr(mesher, "find_spec", lambda _: None)
    with pytest.raises(fopfem.InputError, match="pip install gmsh"):
        unit_square()


def test_the_topside_reaches_the_seabed_through_beams_and_shafts():
    keys = {**model(**VARIETIES["hexagon"]), "supports": {"base_slab": "pinned"}}
    keys["load_cases"] = {"push": {"nodal": [{"node": "topside", "force": [0, 2e6, -1e8]}]}}
    results, made = fopfem.run(keys), built("hexagon")
    base = made.model.node_sets["base_slab"]
    forces = np.array([results.case("push").reaction(node)[:3] for node in base])
    moment = np.cross(np.array([made.model.nodes[node] for node in base]) - [0, 0, -50], forces).sum(axis=0)
    assert forces.sum(axis=0) == pytest.approx([0, -2e6, 1e8], abs=1)
    assert moment == pytest.approx([2e6 * 76, 0, 0], abs=100)
    plan, walls = 1.5 * sqrt(3) * 40**2, 20 * (0.9 * 240 + 0.6 * 40 * (2 + sqrt(3)))
    concrete = 2 * plan + walls + 2 * pi * 16 * 50 * 0.7 + 36 * pi * 3.92 * 0.08
    assert results.mass.total == pytest.approx(1e7 + 2500 * concrete, rel=1e-3)
