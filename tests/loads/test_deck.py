"""Deck pressures. Expected values are tributary areas, and the shoelace formulas for a polygon's area and centroid."""

from itertools import pairwise

import numpy as np
import pytest

from builders import STEEL, tube
from fopfem.loads.direct.deck import area_loads
from fopfem.models.errors import InputError
from fopfem.models.examples import example
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import build_mesh
from fopfem.models.problem import Problem
from fopfem.models.schema.direct_loads import AreaLoad
from fopfem.models.schema.model import Model
from fopfem.models.spans import gauss
from fopfem.readers.model_file import read_model

PRESSURE, Z = 5e3, 20.0
RECTANGLE = [(0, 0), (6, 0), (6, 4), (0, 4)]
ELL = [(0, 0), (8, 0), (8, 3), (3, 3), (3, 7), (0, 7)]


def ring(corners):
    return list(pairwise([*corners, corners[0]]))


def grid(xs, ys):
    return [((a, y), (b, y)) for y in ys for a, b in pairwise(xs)] + [
        ((x, a), (x, b)) for x in xs for a, b in pairwise(ys)
    ]


def deck(lines, extra=None):
    """Member n lies along line n, and has the keys `extra[n]`."""
    nodes = {point: str(n) for n, point in enumerate(dict.fromkeys(tuple(end) for line in lines for end in line))}
    return Model(
        materials={"steel": STEEL},
        sections={"s": tube(0.5, 0.02)},
        nodes={name: [*map(float, point), Z] for point, name in nodes.items()},
        members={
            str(n): {"nodes": [nodes[tuple(end)] for end in line], "section": "s", "material": "steel"}
            | (extra or {}).get(n, {})
            for n, line in enumerate(lines)
        },
    )


class Shared:
    """An area load's result, divided by the pressure: areas in place of downward forces."""

    def __init__(self, model, **keys):
        self.mesh, self.log = build_mesh(model), Log()
        load = AreaLoad(**{"pressure": PRESSURE, "z": Z} | keys)
        self.loads = area_loads(Problem(model, self.mesh, Masses()), load, ("load_cases", "live", "area", 0), self.log)
        (pieces,) = self.loads.along
        members = self.mesh.members
        self.member, self.span = pieces.member, pieces.span[..., 0]
        self.at = self.span[:, :1] + np.diff(self.span) * gauss(pieces.force.shape[1])[0]
        self.points = members.points(self.member, self.at)
        local = pieces.force[..., 0].reshape(*self.at.shape, -1, 3)
        self.vectors = local @ members.axes[self.member, None] / -PRESSURE
        self.area = self.vectors[:, :, 0, 2]
        self.by_member = np.bincount(self.member, self.area.sum(axis=1), len(members.names))

    def moments(self):
        """The area and its integrals of x and y."""
        force, points = self.vectors[:, :, 0].reshape(-1, 3), self.points.reshape(-1, 3)
        total = np.r_[force.sum(axis=0), np.cross(points, force).sum(axis=0) + self.vectors[:, :, 1:].sum((0, 1, 2))]
        if self.loads.nodal is not None:
            nodal = self.loads.nodal[..., 0] / -PRESSURE
            total += nodal.sum(axis=0) + np.r_[0, 0, 0, np.cross(self.mesh.points, nodal[:, :3]).sum(axis=0)]
        assert total[[0, 1, 5]] == pytest.approx(0, abs=1e-9 * abs(total).max())
        return np.array([total[2], -total[4], total[3]])

    def widths(self, member):
        """Distances along a member whose pieces do not overlap, and the loaded width there."""
        rows, length = self.member == member, self.mesh.members.length[member]
        metres = np.diff(self.span[rows]) * gauss(self.at.shape[1])[1] * length
        return self.at[rows] * length, self.area[rows] / metres


def shoelace(corners):
    here = np.array(corners, float)
    origin = here[0].copy()
    here -= origin
    after = np.roll(here, -1, axis=0)
    twice = here[:, 0] * after[:, 1] - after[:, 0] * here[:, 1]
    area = twice.sum() / 2
    return np.sign(area) * np.array([area, *(twice @ (here + after) / 6 + area * origin)])


def turned(points, degrees, shift=(0, 0)):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    points = np.array(points, float)
    return points[..., :1] * (cos, sin) + points[..., 1:] * (-sin, cos) + shift


def star(rng, count, least, most):
    angles = (np.arange(count) + rng.uniform(0.1, 0.9, count)) * 2 * np.pi / count
    return [tuple(point) for point in (rng.uniform(least, most, count) * [np.cos(angles), np.sin(angles)]).T]


@pytest.mark.parametrize(("span", "areas", "width"), [("x", [0, 12, 0, 12], 3), ("y", [12, 0, 12, 0], 2)])
def test_a_one_way_panel_loads_two_edges_uniformly(span, areas, width):
    shared = Shared(deck(ring(RECTANGLE)), span=span)
    assert shared.by_member == pytest.approx(areas)
    assert shared.widths(int(np.argmax(areas)))[1] == pytest.approx(width)


def test_a_two_way_panel_gives_triangles_and_trapezia():
    shared = Shared(deck(ring(RECTANGLE)))
    assert shared.by_member == pytest.approx([8, 4, 8, 4])
    for member, length in enumerate([6, 4, 6, 4]):
        along, width = shared.widths(member)
        assert width == pytest.approx(np.minimum(np.minimum(along, length - along), 2))


def test_each_side_of_a_triangle_carries_half_its_length_times_the_inradius():
    assert Shared(deck(ring([(0, 0), (4, 0), (0, 3)]))).by_member == pytest.approx([2, 2.5, 1.5])


def test_an_inner_beam_carries_half_of_each_neighbouring_panel():
    shared = Shared(deck(grid([0, 2, 5, 9], [0, 10])), span="x")
    assert shared.by_member == pytest.approx([0] * 6 + [10, 25, 35, 20])


def test_a_patch_on_a_one_way_panel_follows_the_lever_rule():
    shared = Shared(deck(ring(RECTANGLE)), span="x", outline=[(1, 1), (2, 1), (2, 3), (1, 3)])
    assert shared.by_member == pytest.approx([0, 2 * 1.5 / 6, 0, 2 * 4.5 / 6])
    along, width = shared.widths(1)
    assert 1 < along.min() < along.max() < 3
    assert width == pytest.approx(1.5 / 6)


def test_an_outline_along_beams_loads_whole_panels_by_the_nearest_edge():
    shared = Shared(deck(grid([0, 6, 9], [0, 4])), outline=RECTANGLE[::-1])
    assert shared.by_member == pytest.approx([8, 0, 8, 0, 4, 4, 0])
    assert not shared.log.assumptions


def test_the_edges_shares_do_not_jump_when_a_rectangle_is_almost_covered():
    shared = Shared(deck(ring(RECTANGLE)), outline=[(0, 0), (5.99, 0), (5.99, 4), (0, 4)])
    assert shared.by_member == pytest.approx([8, 4, 8, 4], rel=0.005)
    assert "lever rule" in shared.log.assumptions[0]


@pytest.mark.parametrize("span", ["x", "y", "both"])
@pytest.mark.parametrize("seed", range(8))
def test_any_panel_keeps_force_and_moments(seed, span):
    rng = np.random.default_rng(seed)
    corners = star(rng, 5 + seed, *((9, 9) if seed % 2 else (3, 9)))  # convex, or not
    for outline in (None, star(rng, 6, 0.5, 1.5)):
        shared = Shared(deck(ring(corners)), span=span, outline=outline)
        assert shared.moments() == pytest.approx(shoelace(outline or corners), abs=1e-8)
        assert shared.area.min() > -1e-12


@pytest.mark.parametrize("span", ["x", "y", "both"])
@pytest.mark.parametrize("seed", range(6))
def test_a_concave_outline_over_many_panels_keeps_force_and_moments(seed, span):
    rng = np.random.default_rng(seed)
    lines = turned(grid([-10, -4, 1, 10], [-10, -2, 3, 10]), rng.uniform(0, 90))
    outline = star(rng, 9, 2, 9.5)
    shared = Shared(deck(lines), span=span, outline=outline)
    assert shared.moments() == pytest.approx(shoelace(outline), abs=1e-8)
    assert shared.area.min() > -1e-12


def test_a_concave_panel_spanning_one_way():
    # Planks of 8 m for y below 3, and of 3 m above.
    assert Shared(deck(ring(ELL)), span="x").by_member == pytest.approx([0, 12, 0, 6, 0, 18])


@pytest.mark.parametrize("corners", [RECTANGLE, ELL, [(0, 0), (7, 1), (5, 5), (1, 4)]])
@pytest.mark.parametrize("outline", [None, [(1, 1), (2.5, 1), (2, 2.5)]])
@pytest.mark.parametrize("degrees", [1e-7, 30, 90, 217])
def test_a_turned_shifted_reversed_and_divided_deck_is_loaded_alike(corners, outline, degrees):
    expected = Shared(deck(ring(corners)), outline=outline).by_member
    shift = (5e5, 6.5e6)
    lines = [
        piece
        for start, end in np.array(ring(corners), float)
        for piece in ((start + 0.3 * (end - start), start), (start + 0.3 * (end - start), end))
    ]
    moved = outline and turned(outline, degrees, shift).tolist()
    shared = Shared(deck(turned(lines[::-1], degrees, shift)), outline=moved)
    assert shared.by_member[::-1].reshape(-1, 2).sum(axis=1) == pytest.approx(expected, abs=1e-6)


def test_the_pieces_of_a_divided_beam_carry_their_part_of_the_trapezium():
    shared = Shared(deck(ring([(0, 0), (1, 0), (3, 0), *RECTANGLE[1:]])))
    assert shared.by_member == pytest.approx([0.5, 3.5, 4, 4, 8, 4])


@pytest.mark.parametrize("span", ["x", "both"])
@pytest.mark.parametrize("degrees", [0.01, 17, 45, 71])
def test_coordinates_rounded_to_the_millimetre_still_close_the_panels(degrees, span):
    corners = [(0, 0), (12, 0), (12, 8), (0, 8)]
    lines = turned([*ring(corners), ((4, 0), (4, 8)), ((9, 0), (9, 8)), ((0, 3), (12, 3))], degrees)
    outline = turned(corners, degrees).tolist()
    shared = Shared(deck(lines.round(3)), outline=outline, span=span)
    assert shared.moments() == pytest.approx(shoelace(outline))
    assert shared.by_member == pytest.approx(Shared(deck(lines), span=span).by_member, abs=0.02)


@pytest.mark.parametrize("span", ["x", "y", "both"])
@pytest.mark.parametrize(
    "more",
    [ring([(2, 1), (3, 1), (3, 2), (2, 2)]), [((0, 1), (2, 2))], [((1, 1), (4, 2))], [((6, 0), (9, 0))]],
    ids=["island", "beam jutting in", "loose beam", "beam jutting out"],
)
def test_beams_that_close_no_panel_lose_and_add_nothing(more, span):
    assert Shared(deck(ring(RECTANGLE) + more), span=span).moments() == pytest.approx([24, 72, 48])


def test_two_beams_on_one_line_share_its_load():
    assert Shared(deck([*ring(RECTANGLE), ((6, 0), (0, 0))])).by_member == pytest.approx([4, 4, 8, 4, 4])


@pytest.mark.parametrize(
    "offsets",
    [
        {"i": [0, 0, -0.4], "j": [0, 0, -0.4]},
        {"i": [0.5, 0, 0], "j": [-2.5, 0, 0]},
        {"i": [0.5, 0.3, -0.2], "j": [0.4, -0.1, 0.3]},
    ],
)
def test_offsets_keep_force_and_moments(offsets):
    assert Shared(deck(ring(RECTANGLE), {0: {"offsets": offsets, "roll": 25}})).moments() == pytest.approx([24, 72, 48])


def test_the_load_over_a_rigid_end_goes_to_its_node():
    shared = Shared(deck(ring(RECTANGLE), {0: {"offsets": {"i": [1, 0, 0]}}}))
    assert shared.by_member[0] == pytest.approx(7.5)
    assert shared.loads.nodal[0, :, 0] / PRESSURE == pytest.approx([0, 0, -0.5, 0, 1 / 3, 0])


@pytest.mark.parametrize(
    ("diagonal", "keys"), [({"structural": False}, {}), ({"group": "deck_bracing"}, {}), ({}, {"groups": ["beams"]})]
)
def test_members_that_carry_no_floor(diagonal, keys):
    model = deck([*ring(RECTANGLE), ((0, 0), (6, 4))], {n: {"group": "beams"} for n in range(4)} | {4: diagonal})
    assert Shared(model, **keys).by_member == pytest.approx([8, 4, 8, 4, 0])


def test_the_example_deck_is_covered_to_its_edges():
    model = read_model(example("jacket"))
    shared = Shared(model, z=model.nodes["A1-d1"][2])
    length, width, _ = np.ptp([point for name, point in model.nodes.items() if name.startswith("d1-")], axis=0)
    assert shared.moments() == pytest.approx([length * width, 0, 0], abs=1e-7)
    groups = np.array([member.group for member in model.members.values()])
    assert set(groups[shared.member]) == {"deck_girders", "deck_beams"}


@pytest.mark.parametrize(
    ("lines", "keys", "words"),
    [
        (ring(RECTANGLE), {"z": 21}, "nearest are at z = 20"),
        (ring(RECTANGLE)[:3], {}, "enclose no panel"),
        (ring(RECTANGLE)[:3], {"outline": RECTANGLE}, "24 m2 of the outline's 24 m2"),
        (ring(RECTANGLE), {"outline": [(5, 0), (7, 0), (7, 4), (5, 4)]}, "4 m2 of the outline's 8 m2"),
        (ring(RECTANGLE), {"outline": [(0, 0), (6, 4), (6, 0), (0, 4)]}, "crosses itself"),
        (ring(RECTANGLE), {"outline": [(0, 0), (1, 1), (2, 2)]}, "no area"),
        (ring(RECTANGLE), {"groups": ["beems"]}, "no group 'beems'"),
    ],
)
def test_a_load_that_cannot_be_placed_is_refused(lines, keys, words):
    with pytest.raises(InputError, match=words) as error:
        Shared(deck(lines), **keys)
    assert error.value.item[:4] == ("load_cases", "live", "area", 0)


def test_an_outline_may_repeat_its_first_corner():
    assert Shared(deck(ring(RECTANGLE)), outline=[*RECTANGLE, (0, 0)]).by_member == pytest.approx([8, 4, 8, 4])
