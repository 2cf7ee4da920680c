"""The jacket generator. Expected values are counts and elementary geometry."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from scipy.spatial import KDTree

import fopfem
from builders import STEEL, tube
from fopfem.models.errors import InputError
from fopfem.models.examples import example
from fopfem.models.joints import find_joints
from fopfem.models.mesh import build_mesh
from fopfem.readers.model_file import read_model

GRIDS = [[nx, ny] for nx in range(2, 7) for ny in range(2, 7) if nx * ny <= 12]
PLANS = [{"legs": legs} for legs in GRIDS] + [{"legs": count, "layout": "polygon"} for count in range(3, 13)]
BRACES_IN_A_PANEL = {"x": 4, "k": 2, "v": 2, "diagonal": 1}
SECTIONS = {"legs": "big", "braces": "small", "horizontals": "small", "plan_bracing": "small"}
DECK_SECTIONS = {"legs": "big", "girders": "big", "beams": "small", "trusses": "small"}
DECK = {"levels": [16, 23], "beam_spacing": 4, "overhang": 3, "sections": DECK_SECTIONS}
PILES = {"length": "4000 cm", "section": "small", "material": "steel", "soil": "hole"}
CONDUCTORS = {"count": [2, 2], "spacing": 2, "section": "small", "guides": "small"}


def keys(jacket=None, **more):
    usual = {"legs": 4, "spacing": 16, "batter": 8, "bays": 3, "top": 10, "material": "steel", "sections": SECTIONS}
    return {
        "materials": {"steel": STEEL},
        "sections": {"big": tube(1.5, 0.04), "can": tube(1.5, 0.07), "small": tube(0.7, 0.02)},
        "site": {"water_depth": 50},
        "jacket": usual | (jacket or {}),
    } | more


def generate(**jacket):
    return read_model(keys(jacket))


def at_random(plan, seed):
    """Every option, drawn at random."""
    rng = np.random.default_rng([seed, *np.atleast_1d(plan["legs"])])

    def pick(*options):
        return options[rng.integers(len(options))]

    def both_ways(*options):
        return [pick(*options), pick(*options)] if is_grid else pick(*options)

    is_grid, bays = "layout" not in plan, pick(1, 2, 3)
    centre = 8.0 * (np.array(plan["legs"]) % 2) if is_grid else np.zeros(2)
    deck = {
        "levels": pick([16], [16, 23]),
        "beam_spacing": pick(3, 5, 30),
        "overhang": both_ways(0, 2, 7),
        "sections": DECK_SECTIONS | {"trusses": pick(None, "small"), "bracing": pick(None, "small" * is_grid or None)},
    }
    wells = {"count": [pick(1, 2), pick(1, 2)], "centre": (centre + pick(0, 0.7) * rng.uniform(-1, 1, 2)).tolist()}
    return plan | {
        "batter": both_ways(0, 6, 10),
        "bays": None,
        "top": None,
        "levels": np.linspace(pick(-50, -49, -46), 8, bays + 1).tolist(),
        "bracing": [pick(*BRACES_IN_A_PANEL) for _ in range(bays)],
        "plan_bracing": [pick("x", "diamond", "none") for _ in range(bays + 1)],
        "cans": pick(None, {"section": "can", "length": 1.5}),
        "deck": pick(None, deck, deck, deck),
        "conductors": pick(None, CONDUCTORS | wells, CONDUCTORS | wells),
        "supports": pick("fixed", "pinned"),
    }


def label(plan):
    return str(plan["legs"])


@pytest.mark.parametrize("bracing", BRACES_IN_A_PANEL)
@pytest.mark.parametrize("plan", PLANS, ids=label)
def test_counts(plan, bracing):
    if "layout" in plan:
        legs = faces = spokes = plan["legs"]
        cells = 1
    else:
        nx, ny = plan["legs"]
        legs, faces, cells = nx * ny, nx * (ny - 1) + ny * (nx - 1), (nx - 1) * (ny - 1)
        spokes = 4 * cells
    model = generate(**plan, bracing=bracing)
    assert Counter(member.group for member in model.members.values()) == {
        "legs": 3 * legs,
        "braces": 3 * faces * BRACES_IN_A_PANEL[bracing],
        "horizontals": faces * (4 + 3 * (bracing in "kv")),
        "plan_bracing": 4 * spokes,
    }
    assert len(model.nodes) == 4 * (legs + cells) + 3 * faces * (bracing != "diagonal")
    assert [model.nodes[foot][2] for foot in model.supports] == [-50] * legs


@pytest.mark.parametrize("count", range(3, 13))
def test_a_bare_count_gives_that_many_legs(count):
    model = generate(legs=count)
    assert len(model.supports) == count
    assert ("A1-0" in model.nodes) == (count in (4, 6, 8, 9, 10, 12))


def touching_without_a_joint(model):
    """Pairs of members that share no node but come within a millimetre, or leave one node along one line."""
    members = build_mesh(model).members
    # A conductor's head slides on an arm, and may end on the axis of a deck beam.
    rows = np.flatnonzero([one.offsets is None or one.group != "conductors" for one in model.members.values()])
    low, high = members.ends[rows].min(axis=1) - 1e-3, members.ends[rows].max(axis=1)
    one, other = (rows[k] for k in np.nonzero(np.triu(((low[:, None] < high) & (high[:, None] > low)).all(axis=2), 1)))
    same = members.nodes[one, :, None] == members.nodes[other, None]
    u, v = (members.axes[k, 0] for k in (one, other))
    apart = members.ends[one, 0] - members.ends[other, 0]
    cos, du, dv = (u * v).sum(axis=1), (u * apart).sum(axis=1), (v * apart).sum(axis=1)
    s = ((cos * dv - du) / np.maximum(1 - cos**2, 1e-12)).clip(0, members.length[one])
    t = (dv + cos * s).clip(0, members.length[other])
    s = (cos * t - du).clip(0, members.length[one])
    gap = np.linalg.norm(apart + s[:, None] * u - t[:, None] * v, axis=1)
    folded = (same * np.array([[1, -1], [-1, 1]]) * cos[:, None, None]).max(axis=(1, 2)) > 1 - 1e-6
    bad = np.where(same.any(axis=(1, 2)), folded, gap < 1e-3)
    return [(members.names[a], members.names[b]) for a, b in zip(one[bad], other[bad], strict=True)]


def test_the_search_for_missing_joints_finds_them():
    for ends, victim in ((["A1-1", "B2-1"], "plan-A1B2-1.2"), (["A1-2", "A1-1"], "leg-A1-2")):
        extra = {"members": {"new": {"nodes": ends, "section": "small", "material": "steel"}}}
        assert (victim, "new") in touching_without_a_joint(read_model(keys(**extra)))


@pytest.mark.parametrize("plan", PLANS, ids=label)
def test_members_meet_only_at_joints(plan):
    for seed in range(4):
        model = generate(**at_random(plan, seed))
        assert touching_without_a_joint(model) == []
        assert not KDTree(list(model.nodes.values())).query_pairs(0.1)
        assert {node for member in model.members.values() for node in member.nodes} == set(model.nodes)


def maps_onto_itself(model, matrix):
    ends = build_mesh(model).members.ends
    tree = KDTree(np.concatenate([ends, ends[:, ::-1]]).reshape(-1, 6))
    distance, image = tree.query((ends @ np.transpose(matrix)).reshape(-1, 6))
    kinds = np.array([(member.group, member.section) for member in model.members.values()])
    return distance.max() < 1e-9 and (kinds[image % len(ends)] == kinds).all()


@pytest.mark.parametrize("plan", PLANS, ids=label)
def test_symmetry(plan):
    deck = DECK if "layout" in plan else DECK | {"sections": DECK_SECTIONS | {"bracing": "small"}}
    model = generate(**plan, bracing=["k", "v", "x"], plan_bracing=["x", "diamond", "x", "none"], deck=deck)
    assert maps_onto_itself(model, np.diag([1, -1, 1]))
    angle = 2 * np.pi / plan["legs"] if "layout" in plan else np.pi
    assert maps_onto_itself(model, [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]])


def test_a_grid_is_battered_on_its_outer_rows_and_lines():
    nodes = generate(legs=[4, 3], spacing=[[12, 14, 12], 9], batter=[10, 6]).nodes
    assert nodes["A1-3"] == pytest.approx((-19, -9, 10))
    assert nodes["A1-0"] == pytest.approx((-25, -19, -50))
    assert nodes["C3-0"] == pytest.approx((7, 19, -50))
    assert nodes["B2-1"] == pytest.approx((-7, 0, -30))


def test_a_polygon_is_battered_radially():
    nodes = generate(legs=6, layout="polygon", batter=10).nodes  # a hexagon's radius is its side
    assert nodes["A-3"] == pytest.approx((16, 0, 10))
    assert nodes["B-0"] == pytest.approx((11, 11 * 3**0.5, -50))


@pytest.mark.parametrize("gap", [None, 0.3])
@pytest.mark.parametrize("legs", [3, 8])
def test_x_braces_are_straight_through_their_joint(legs, gap):
    mesh = build_mesh(generate(legs=legs, brace_gap=gap))
    rows = [row for row, name in enumerate(mesh.members.names) if name.startswith("brace")]
    first, second = mesh.members.axes[rows, 0].reshape(-1, 2, 3).transpose(1, 0, 2)
    assert first == pytest.approx(second, abs=1e-12)


def test_a_brace_slides_along_its_legs_by_what_the_gap_needs():
    """At 45 degrees, the toe of a brace is (D - d sqrt 2) / 2 from its work point; the horizontal takes d / 2."""
    slide = 0.1 + 0.35 - (1.5 - 0.7 * 2**0.5) / 2
    one_bay = {"batter": 0, "bays": 1, "top": -50 + 16 + 2 * slide, "bracing": "diagonal", "brace_gap": 0.1}
    offsets = generate(**one_bay).members["brace-A1A2-1"].offsets
    assert [*offsets.i, *offsets.j] == pytest.approx([0, 0, slide, 0, 0, -slide])


@pytest.mark.parametrize("bracing", BRACES_IN_A_PANEL)
@pytest.mark.parametrize("plan", [{"legs": 3}, {"legs": 6}, {"legs": 5, "cans": {"section": "can", "length": 3}}])
def test_the_joints_have_the_gap_that_was_asked_for(plan, bracing):
    """The joint checks measure the gaps from the members alone."""
    model = keys(plan | {"bracing": bracing, "plan_bracing": "diamond", "brace_gap": "200 mm"})
    model["sections"]["wide"], model["jacket"]["sections"] = tube(0.8, 0.02), SECTIONS | {"horizontals": "wide"}
    model = read_model(model)
    assert np.nanmin(find_joints(model, build_mesh(model)).pairs.gap) == pytest.approx(0.2)
    assert touching_without_a_joint(model) == []


def test_bracing_and_sections_by_bay():
    members = generate(bracing=["K", "v", "diagonal"], sections=SECTIONS | {"braces": ["big", "can", "small"]}).members
    found = [members[f"brace-A1A2-{end}"] for end in ("1.1", "2.2", "3")]
    assert [member.nodes for member in found] == [("A1-0", "A1A2-1"), ("A1A2-1", "A2-2"), ("A1-2", "A2-3")]
    assert [member.section for member in found] == ["big", "can", "small"]


@pytest.mark.parametrize(("lowest", "cans"), [(-50, 4 * 1.5), (-49, 4 * 1.5 + 66**0.5 / 8), (-45, 5 * 1.5)])
def test_cans_replace_part_of_a_straight_leg(lowest, cans):
    model = generate(bays=None, top=None, levels=[lowest, -20, 10], cans={"section": "can", "length": 1.5})
    members = build_mesh(model).members
    leg = np.array([name.startswith(("leg-A1", "can-A1")) for name in members.names])
    thick = np.array([member.section == "can" for member in model.members.values()])
    assert members.length[leg].sum() == pytest.approx(60 * 66**0.5 / 8)
    assert members.length[leg & thick].sum() == pytest.approx(cans)
    assert ("A1-0" if lowest == -50 else "A1-foot") in model.supports


def test_without_supports_only_the_conductors_are_held():
    assert set(generate(supports="none", conductors=CONDUCTORS).supports) == {f"conductor{n}-0" for n in range(1, 5)}


@pytest.mark.parametrize("plan", [{"legs": 6}, {"legs": 3}])
def test_piles_carry_the_legs_on(plan):
    under, through = (generate(**plan, piles=PILES | {"through_leg": inside}) for inside in (False, True))
    assert not under.supports and len(under.piles) == plan["legs"]
    for name, pile in under.piles.items():
        leg = name.removeprefix("pile-")
        assert (pile.head, through.piles[name].top, pile.length) == (f"{leg}-0", f"{leg}-3", 40)
        assert 60 * np.array(pile.direction) == pytest.approx(
            np.subtract(under.nodes[pile.head], under.nodes[f"{leg}-3"])
        )


def test_conductors_are_vertical_up_to_the_deck():
    model = generate(conductors=CONDUCTORS | {"centre": [1.3, 0.4]}, deck=DECK)
    members = build_mesh(model).members
    rows = [member.group == "conductors" for member in model.members.values()]
    assert members.length[rows].sum() == pytest.approx(4 * 66)
    assert model.groups["conductors"].buckling_length == pytest.approx((20, 20))
    assert {tuple(end) for end in members.ends[rows, :, :2].reshape(-1, 2).round(9)} == set(
        product((0.3, 2.3), (-0.6, 1.4))
    )


def test_the_file_adds_to_and_overrides_what_is_generated():
    model = read_model(
        keys(members={"leg-A1-1": {"section": "can"}, "brace-A1A2-1.1": None}, masses={"A1-3": {"mass": 1}})
    )
    assert (model.members["leg-A1-1"].section, model.members["leg-A1-1"].nodes) == ("can", ("A1-0", "A1-1"))
    assert len(model.members) == len(generate().members) - 1


@pytest.mark.parametrize(
    ("jacket", "words"),
    [
        ({"legs": 2}, "3 to 12"),
        ({"legs": 13}, "3 to 12"),
        ({"legs": [4, 4]}, "not a grid"),
        ({"legs": [4, 1]}, "not a grid"),
        ({"legs": 7, "layout": "grid"}, "no rectangular grid"),
        ({"legs": [2, 2], "layout": "polygon"}, "one count"),
        ({"legs": 3, "spacing": [10, 12]}, "jacket.spacing: a regular polygon"),
        ({"legs": 3, "batter": [10, 12]}, "jacket.batter: a regular polygon"),
        ({"legs": 8, "spacing": [[10, 12], 9]}, "jacket.spacing: 2 values .* along x is 3"),
        ({"spacing": "16 mm"}, "jacket.spacing: .*0.016 m"),
        ({"spacing": 0}, "jacket.spacing.*more than 0"),
        ({"batter": 0.125}, "Write 8 for 1 across in 8 up"),
        ({"piles": PILES, "supports": "fixed"}, "jacket: .*the piles carry nothing"),
        ({"piles": PILES | {"grout": "steel"}}, "jacket.piles: .*through_leg"),
        ({"brace_gap": 50}, "jacket.brace_gap: a gap of 50 m leaves no room"),
        ({"brace_gap": 0, "sections": SECTIONS | {"braces": "smal"}}, "Did you mean 'small'"),
        ({"top": None}, "Give bays and top"),
        ({"top": -60}, "jacket.top: .*no room"),
        ({"levels": [-50, 0]}, "either levels, or bays and top"),
        ({"bays": None, "top": None, "levels": [5, -50]}, "must rise"),
        ({"bays": None, "top": None, "levels": [-55, 5]}, "jacket.levels: .*above the feet at z = -50"),
        ({"bracing": "xx"}, "jacket.bracing.*not one of"),
        ({"bracing": ["x", "k"]}, "jacket.bracing: 2 values .* bays is 3"),
        ({"sections": SECTIONS | {"horizontals": ["big"] * 3}}, "horizontals: 3 values .* levels is 4"),
        ({"sections": SECTIONS | {"plan_bracing": None}}, "plan_bracing: none"),
        ({"cans": {"section": "can", "length": 11}}, "jacket.cans.length: the cans .* meet"),
        ({"deck": DECK | {"levels": [10, 20]}}, "jacket.deck.levels: .*the jacket's top"),
        ({"deck": DECK | {"overhang": 3000}}, "Check the units"),
        ({"legs": 3, "deck": DECK | {"sections": DECK_SECTIONS | {"bracing": "small"}}}, "radial girders"),
        ({"legs": 6, "conductors": CONDUCTORS}, r"jacket.conductors: .*Move centre towards \[-8, 0\]"),
        ({"conductors": CONDUCTORS | {"count": [8, 2]}}, "reduce count or spacing"),
    ],
)
def test_impossible_input_is_refused(jacket, words):
    with pytest.raises(InputError, match=words):
        generate(**jacket)


def test_the_feet_need_a_height():
    with pytest.raises(InputError, match="Give a site, or bottom"):
        read_model(keys(site=None))
    assert read_model(keys({"bottom": -20}, site=None)).nodes["A1-0"][2] == -20


def test_the_example_is_short_and_well_framed():
    assert len(example("jacket").read_text().splitlines()) <= 110
    assert touching_without_a_joint(read_model(example("jacket"))) == []


@pytest.mark.parametrize("plan", PLANS, ids=label)
def test_every_jacket_stands_and_its_conductors_carry_only_themselves(plan):
    for seed in range(2):
        model = read_model(keys(at_random(plan, seed), load_cases={"dead": {"self_weight": True}}))
        dead = fopfem.run(model).case("dead")
        members = build_mesh(model).members
        weight = 9.81 * 7850 * members.properties[:, 0] * members.length
        assert sum(dead.reaction(foot)[2] for foot in model.supports) == pytest.approx(weight.sum(), rel=1e-8)
        assert dead.residual < 1e-9
        if "conductor1-0" in model.nodes:
            own = [name.startswith("conductor1-") for name in members.names]
            assert dead.reaction("conductor1-0")[2] == pytest.approx(weight[own].sum(), rel=1e-8)


def test_the_guides_take_a_conductors_sideways_load_into_the_jacket():
    push = {"nodal": [{"node": "conductor1-3", "force": [1e5, 2e5, -3e5]}]}
    case = fopfem.run(keys({"conductors": CONDUCTORS, "deck": DECK}, load_cases={"push": push})).case("push")
    on_legs = sum(case.reaction(f"{leg}-0")[:3] for leg in ("A1", "A2", "B1", "B2"))
    assert on_legs == pytest.approx([-1e5, -2e5, 0], rel=0.02, abs=1e-3)


def test_a_floor_beam_of_the_generated_deck_carries_its_strip():
    live = {"area": [{"pressure": 1e4, "z": 16, "span": "x"}]}
    case = fopfem.run(keys({"deck": DECK}, load_cases={"live": live})).case("live")
    assert case.base_loads() == pytest.approx([0, 0, -1e4 * 22 * 22, 0, 0, 0], abs=1e-4)
    first, last = (case.member_forces("beam-2-d1.2", at=at)[2] for at in (0, 1))
    assert last - first == pytest.approx(1e4 * 4 * 16)


def test_the_example_meets_its_design_aims():
    results = fopfem.run(example("jacket"))
    assert results.case("equipment").base_loads()[2] == pytest.approx(-(10e3 + 12e3) * 49 * 24)
    assert 0.75 < results.governing(1)[0].utilisation < 0.95
    assert results.periods[0] < 3  # a quasi-static wave load needs a stiff platform
    assert len(results.piles) == 8 and 0.7 < results.governing(1, kind="pile")[0].utilisation < 0.95
    assert all("of the mass" in warning for warning in results.warnings)
