"""Shell input, geometry and warnings. Expected values are closed forms."""

import numpy as np
import pytest
from shell_models import SHAPES, cylinder, frame_of, grid, rectangle

from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.shells.quality import check_shells
from fopfem.models.shells.surface import surface


def plate(**keys):
    return grid(rectangle(4, 2), 4, 2, 0.2, **keys)


def warnings_of(model):
    log = Log()
    check_shells(frame_of(model), log)
    return " | ".join(log.warnings)


def test_a_shell_is_in_all_its_groups_and_its_own_settings_win():
    model = plate()
    model["shells"]["s0_0"] |= {"group": ["wall", 7], "thickness": "300 mm"}
    model["shell_groups"][7] = {"stiffness_factor": 0.5, "thickness": 0.4}
    shells = frame_of(model).shells
    assert [len(shells.groups[name]) for name in ("wall", "7")] == [8, 1]
    assert len(shells.in_groups(["wall", "7"])) == 8
    assert shells.thickness == pytest.approx([0.3] + [0.2] * 7)
    assert shells.stiffness_factor[:2].tolist() == [[0.5, 0.5], [1, 1]]


def test_supports_on_sets_add_up_where_they_meet():
    mesh = frame_of(plate(supports={"u0": ["ux"], "v0": ["uy"]}))
    assert mesh.held.sum(axis=0).tolist() == [3, 5, 0, 0, 0, 0]
    assert mesh.held[mesh.node("0_0"), :2].all()


@pytest.mark.parametrize(
    ("table", "name", "value", "words"),
    [
        ("shells", "x", {"nodes": ["1_1", "1_0", "0_0", "0_1"], "group": "wall"}, "shells.x.*same nodes.*'s0_0'"),
        ("shells", "x", {"nodes": ["0_0", "2_0", "0_1", "1_1"], "group": "wall"}, "shells.x.*sides cross"),
        ("shells", "x", {"nodes": ["0_0", "4_0", "1_1", "0_2"], "group": "wall"}, "shells.x.*inverted"),
        ("shells", "x", {"nodes": ["0_0", "1_0", "2_0"], "group": "wall"}, "shells.x.*no area"),
        ("shells", "x", {"nodes": ["0_0", "1_0", "1_1", "1_1"], "group": "wall"}, "shells.x.*twice"),
        ("shells", "x", {"nodes": ["0_0", "1_0", "9_9"], "group": "wall"}, "shells.x.nodes.*no node '9_9'"),
        ("shells", "x", {"nodes": ["0_0", "1_0"], "group": "wall"}, "shells.x.nodes.*at least 3"),
        ("shells", "x", {"nodes": ["0_0", "1_0", "1_1"], "material": "m"}, "shells.x.*no thickness"),
        ("shells", "x", {"nodes": ["0_0", "1_0", "1_1"], "group": "wall", "material": "q"}, "x.material.*'q'"),
        ("shell_groups", "wal", {"stiffness_factor": 0.5}, "shell_groups.wal.*Did you mean 'wall'"),
        ("shell_groups", "wall", {"thickness": 1, "material": "m", "axes": {"x": [0, 0, 1]}}, "along its normal"),
        ("shell_groups", "wall", {"axes": {"x": [1, 0, 0], "about": [0, 0, 1]}}, "of one kind"),
        ("materials", "m", {"E": 210e9, "G": 20e9, "density": 1}, "Poisson's ratio of 4.25"),
        ("node_sets", "0_0", ["1_1"], "same name"),
        ("node_sets", "x", ["nowhere"], "node_sets.x.*no node 'nowhere'"),
    ],
)
def test_bad_input_is_named(table, name, value, words):
    model = plate()
    model[table][name] = value
    with pytest.raises(InputError, match=words):
        frame_of(model)


def test_groups_that_disagree_are_refused():
    model = plate()
    model["shells"]["s1_1"]["group"] = ["wall", "thick"]
    model["shell_groups"]["thick"] = {"thickness": 0.5}
    with pytest.raises(InputError, match=r"thick\.thickness.*'wall'.*s1_1"):
        frame_of(model)


def test_axes_are_hoop_and_meridian():
    shaft = frame_of(grid(cylinder(3, 5), 12, 2, 0.2, closed=True)).shells
    assert shaft.axes[:, 1] == pytest.approx(np.tile([0, 0, 1], (24, 1)))
    model = plate()
    model["shell_groups"]["wall"]["axes"] = {"about": [0, 0, 2], "through": [0.5, -3, 9]}
    assert frame_of(model).shells.axes[0] == pytest.approx(np.diag([-1, -1, 1]))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_sound_mesh_has_no_warning(shape):
    assert not warnings_of(grid(cylinder(3, 5), 24, 6, 0.2, closed=True, shape=shape, jitter=0.2))


def test_doubtful_meshes_are_named():
    assert "s0_0: up to 50 times as long" in warnings_of(grid(rectangle(50, 1), 1, 1, 0.1))
    assert "s0_0: corners down to 5.71" in warnings_of(grid(lambda u, v: (u + v, 0.1 * v, 0), 1, 1, 0.1))
    assert "s0_0: warped" in warnings_of(grid(lambda u, v: (u, v, u * v / 2), 1, 1, 0.1))
    assert "over one triangle" in warnings_of(grid(cylinder(3, 5), 24, 6, 0.01, closed=True, shape="triangles"))
    flipped, slit, hanging, island = (plate() for _ in range(4))
    flipped["shells"]["s3_1"]["nodes"].reverse()
    assert "s3_1: the normal is opposite" in warnings_of(flipped)
    slit["nodes"]["twin"] = slit["nodes"]["1_0"]
    slit["shells"]["s0_0"]["nodes"][1] = "twin"
    assert "not joined to (1_0, twin)" in warnings_of(slit)
    del hanging["shells"]["s0_1"]
    hanging["shells"]["s0_0"]["nodes"] = ["0_0", "1_0", "1_2", "0_2"]
    assert "not joined to (1_1)" in warnings_of(hanging)
    island["nodes"] |= {"a": [5, 2, 0], "b": [5, 3, 0]}
    island["shells"]["flag"] = {"nodes": ["4_2", "a", "b"], "group": "wall"}
    assert "flag: no edge joins" in warnings_of(island)


def test_a_member_on_one_node_is_named():
    model = plate(sections={"s": {"shape": "tube", "D": 0.3, "t": 0.01}})
    model["nodes"]["top"] = [2, 1, 3]
    model["members"] = {"post": {"nodes": ["2_1", "top"], "section": "s", "material": "m"}}
    assert "post: an end meets a shell at a single node" in warnings_of(model)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("level", [1.37, 2.0, 3.0])
def test_water_on_a_wall_has_the_exact_force_and_moment(shape, level):
    mesh = frame_of(grid(lambda u, v: (0, 4 * u, 3 * v), 4, 3, 0.2, shape=shape, jitter=0.25 * (level < 2)))
    wet = surface(mesh.shells, below=level)
    force = wet.nodal_loads(len(mesh.points), level - wet.points[:, 2:])[:, 0, 0]
    assert [force.sum(), force @ mesh.points[:, 2]] == pytest.approx([2 * level**2, 4 * level**3 / 6])
    assert force @ mesh.points[:, 1] == pytest.approx(4 * level**2)
    assert surface(mesh.shells, below=level, above=0.9).area.sum() == pytest.approx(4 * (level - 0.9))


def test_a_level_slab_is_counted_on_one_side_only():
    shells = frame_of(plate()).shells
    assert [surface(shells, below=0).area.sum(), len(surface(shells, above=0))] == pytest.approx([8, 0])
