"""Volumes are those of prisms and pyramids on regular octagons."""

import numpy as np
import pytest
from surfaces import Built, Surfaces, polygon_area

from fopfem import InputError
from fopfem.models.wet_side.normals import shells_to_turn
from fopfem.models.wet_side.search import SEA, SOIL, find_spaces

ONE = "compartment1"


def tank(bottom=-20, top=-10, lid=True):
    made = Surfaces().revolve("floor", [(0, bottom), (5, bottom)])
    made.revolve("wall", [(5, z) for z in np.linspace(bottom, top, 5)])
    return made.revolve("lid", [(5, top), (0, top)]) if lid else made


def platform():
    """Two rings of cells on skirts, under an open shaft with a flange."""
    made = Surfaces().revolve("base", [(0, -20), (3, -20), (6, -20), (9, -20)])
    made.revolve("outer", [(9, -20), (9, -16), (9, -12)]).revolve("roof", [(9, -12), (6, -12), (3, -12)])
    made.revolve("ring", [(6, -20), (6, -16), (6, -12)]).revolve("skirt", [(9, -23), (9, -20)])
    made.revolve("shaft", [(3, z) for z in (-20, -16, -12, -4, 4, 8)])
    return made.revolve("flange", [(2, 8), (3, 8), (5, 8)])


def test_a_slab_on_the_seabed_has_soil_under_it():
    built = Built(tank().model(20))
    assert built.looks("floor") == {("soil", ONE)}
    assert built.looks("wall") == built.looks("lid") == {("sea", ONE)}
    assert built.volumes == pytest.approx({ONE: 10 * polygon_area(5)})
    assert built.sides.volume(0, -16.3) == pytest.approx(3.7 * polygon_area(5))
    assert not built.log.warnings
    assert not built.sides.compartments[0].on_soil


def test_a_slab_rests_when_its_underside_touches_and_a_narrow_gap_is_told():
    assert Built(tank().model(20.2)).looks("floor") == {("soil", ONE)}
    built = Built(tank().model(20.5))
    assert built.looks("floor") == {("sea", ONE)}
    assert "0.5 m above the seabed" in built.log.warnings[0]


@pytest.mark.parametrize("depth", [None, 20, 30, 17.5, 16])
def test_an_open_shaft_is_a_compartment_whether_it_floats_rests_or_is_sunk_in(depth):
    built = Built(tank(top=5, lid=False).model(depth))
    (shaft,) = built.sides.compartments
    assert (shaft.bottom, shaft.top, shaft.is_open, shaft.on_soil) == (-20, 5, True, False)
    assert shaft.volume == pytest.approx(25 * polygon_area(5))
    assert (built.sides.space[:, 1] == 0).all()
    assert built.looks("floor") == {("soil" if depth and depth <= 20 else "sea", ONE)}


def test_the_sea_fills_a_tank_whose_rim_is_under_water_until_it_is_overridden():
    built = Built(tank(lid=False).model(20))
    assert built.looks("wall") == {("sea", "sea")}
    assert "both faces" in built.log.warnings[0]
    groups = {"wall": {"front": "sea", "back": "pit"}, "floor": {"back": "pit"}}
    built = Built(tank(lid=False).model(20, shell_groups=groups, compartments={"pit": {}}))
    assert built.volumes == pytest.approx({"pit": 10 * polygon_area(5)})
    assert not built.log.warnings


def test_the_sea_fills_an_open_tank_that_is_sunk_into_the_seabed():
    built = Built(tank(lid=False).model(16))
    assert not built.volumes
    assert built.looks("floor") == {("soil", "sea")}


def test_the_tide_can_rise_over_a_rim():
    assert not Built(tank(top=1, lid=False).model(site={"water_depth": 20, "water_level": 2})).volumes


@pytest.mark.parametrize("foot", [-20, -27])
def test_the_seabed_seals_a_tube_without_a_floor(foot):
    built = Built(Surfaces().revolve("tube", [(5, z) for z in np.linspace(foot, 6, 8)]).model(20))
    assert built.volumes == pytest.approx({ONE: 26 * polygon_area(5)})
    assert built.sides.compartments[0].on_soil
    assert built.looks("tube") - {("soil", "soil")} == {("sea", ONE)}


def test_a_tube_that_hangs_in_the_water_is_wet_inside():
    assert Built(Surfaces().revolve("tube", [(5, -9), (5, 0), (5, 6)]).model(20)).looks("tube") == {("sea", "sea")}


def test_a_double_wall_with_no_free_edge_still_keeps_the_sea_out_of_its_middle():
    side = [(0, -20), (6, -20), (6, 5), (4, 5), (4, -15), (0, -15)]
    built = Built(Surfaces().revolve("cup", side).model(20, compartments={"well": {"point": [0, 0, -3]}}))
    well = 20 * polygon_area(4)
    assert built.volumes == pytest.approx({"well": well, ONE: 25 * polygon_area(6) - well})


def test_a_loose_body_in_a_compartment_is_not_in_the_sea():
    made = tank().revolve("vessel", [(0, -18), (2, -18), (2, -13), (0, -13)])
    built = Built(made.model(20, compartments={"hold": {"point": [3, 0, -15]}}))
    assert built.looks("vessel") == {("hold", ONE)}
    assert built.volumes["hold"] == pytest.approx(10 * polygon_area(5) - 5 * polygon_area(2))


def test_tubes_inside_each_other_on_the_seabed():
    made = Surfaces().revolve("outer", [(6, -20), (6, -5), (6, 5)]).revolve("inner", [(3, -20), (3, -5), (3, 5)])
    built = Built(made.model(20, compartments={"gap": {"point": [4, 0, -9]}}))
    assert built.looks("inner") == {("gap", ONE)}
    assert built.volumes["gap"] == pytest.approx(25 * (polygon_area(6) - polygon_area(3)))


def test_the_volume_below_any_level_of_a_funnel():
    built = Built(Surfaces().revolve("funnel", [(0, 0), (2, 4), (5, 10)], centre=(5e5, 7e6)).model())
    for level in (-1, 0.3, 4, 7.7, 10, 12):
        height = np.clip(level, 0, 10)
        assert built.sides.volume(0, level) == pytest.approx(polygon_area(height / 2) * height / 3, rel=1e-7)


@pytest.mark.parametrize("seed", range(4))
def test_spaces_and_final_normals_do_not_depend_on_order_or_given_normals(seed):
    built = Built(platform().shuffled(seed).model(20))
    ring = [polygon_area(radius) for radius in (3, 6, 9)]
    assert sorted(built.volumes.values()) == pytest.approx(
        [8 * (ring[1] - ring[0]), 28 * ring[0], 8 * (ring[2] - ring[1])]
    )
    assert built.looks("skirt") == {("soil", "soil")}
    shells = built.shells
    # Archimedes: the pressure on all that is outside lifts the weight of the displaced water.
    force = (built.sides.push(SEA) + built.sides.push(SOIL)) * -shells.centre[:, 2] * shells.area
    assert force @ shells.normal[:, 2] == pytest.approx(8 * ring[2] + 12 * ring[0])

    turn, one_sided = shells_to_turn(find_spaces(built.mesh.points, shells.nodes, shells.thickness, -20, 0))
    normal = np.where(turn[:, None], -shells.normal, shells.normal)
    outward = np.sign((normal[:, :2] * shells.centre[:, :2]).sum(axis=1))
    assert not one_sided.any()
    assert (outward[shells.in_groups(["outer", "shaft", "skirt"])] == 1).all()
    assert len(set(outward[shells.groups["ring"]])) == len(set(normal[shells.groups["flange"], 2].round())) == 1
    assert normal[shells.groups["base"], 2] == pytest.approx(-1)
    assert normal[shells.groups["roof"], 2] == pytest.approx(1)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"compartments": {"a": {"point": [7, 0, -15]}}}, "enclose no space"),
        ({"compartments": {"a": {"point": [1, 0, -15]}, "b": {"point": [0, 1, -12]}}}, "same space as that of 'a'"),
        ({"compartments": {"a": {}}}, "no face looks"),
        ({"compartments": {"sea": {}}}, "another name"),
        ({"shell_groups": {"wall": {"front": "see"}}}, "Did you mean 'sea'"),
    ],
)
def test_names_that_fit_nothing_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Built(tank().model(20, **keys))
