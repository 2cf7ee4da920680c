"""The stability of frames once checks are asked for. Expected values are closed forms of elastic buckling."""

import numpy as np
import pytest
from footings import load, on_a_bed
from pile_models import BED, single
from pytest import approx
from sway_models import EI, HEIGHT, HINGES, PIN, PORTAL_LOAD, SPAN, euler_load, frame_factor, mesh, portal, root

import fopfem
from builders import tube

POST = {"a": (0, 0, 0), "b": (0, 0, HEIGHT)}
CANTILEVER = np.pi**2 * EI["thin"] / (2 * HEIGHT) ** 2


def status(results):
    return {state.name: state.status for state in results.limit_states}["stability"]


@pytest.mark.parametrize("rules", ["norsok-n004", "iso-19902", "api-wsd", "vsn-51.3-85"])
def test_a_portal_past_its_sway_load_fails_by_a_record(rules):
    results = fopfem.run(portal(1.15, rules=rules))
    assert (results.verdict, frame_factor(results)) == ("fails", approx(1 / 1.15, rel=3e-3))


@pytest.mark.parametrize("share", [0.07, 0.25, 0.8])
@pytest.mark.parametrize("pieces", [1, 5])
def test_a_portal_takes_its_length_from_its_sway_however_it_is_divided(share, pieces):
    results = fopfem.run(portal(share, pieces=pieces))
    assert euler_load(results, "a-b.0") == approx(PORTAL_LOAD, rel=3e-3)
    assert status(results) == "checked"


def test_the_beam_of_a_portal_takes_second_order_moments():
    """M = (H / 2 + P d / h) h at the knee, by statics on the swayed frame; it grows nearly as 1 / (1 - P / Pcr)."""
    model = portal(0.6, push=70e3)
    results = fopfem.run(model)
    knee = results.case("load").checks("b-c.0", "shear_bending")[0].value("M")
    sway = results.case("load").displacement("b")[0]
    assert knee == approx(35e3 * HEIGHT + 0.6 * PORTAL_LOAD * sway, rel=0.01)
    assert knee == approx(35e3 * HEIGHT / 0.4, rel=0.02)
    model["checks"]["stability"] = False
    old = fopfem.run(model)
    assert (results.verdict, old.verdict, status(old)) == ("fails", "incomplete", "missing")


def test_slender_ties_do_not_stop_the_second_order_solution():
    """Each is pulled far past its Euler load, and has the end moment w / k^2 (k L / 2 coth(k L / 2) - 1) of a tie."""
    model, pull, weight = portal(0.3, push=1e4), 4e5, 200.0
    model["sections"]["rod"], loads = tube(0.09, 0.012), model["load_cases"]["load"]
    for n in range(9):
        model["nodes"] |= {f"h{n}": [30, n, 0], f"g{n}": [36 + 2 * n, n, 0]}
        model["supports"] |= {f"h{n}": "fixed", f"g{n}": ["uy", "uz", "rx", "ry", "rz"]}
        model["members"][f"rod{n}"] = {"nodes": [f"h{n}", f"g{n}"], "section": "rod", "material": "steel"}
        loads["nodal"].append({"node": f"g{n}", "force": [pull, 0, 0]})
    loads["distributed"] = [{"member": f"rod{n}", "w": [0, 0, -weight]} for n in range(9)]
    results, k = fopfem.run(model), np.sqrt(pull / (210e9 * np.pi / 64 * (0.09**4 - 0.066**4)))
    moment = abs(results.case("load").reaction("h0")[4])
    assert (results.verdict, moment) == ("passes", approx(weight / k**2 * (3 * k / np.tanh(3 * k) - 1), rel=1e-3))


def test_a_model_without_checks_stays_of_first_order():
    case = fopfem.run(portal(0.6, push=70e3) | {"checks": None}).case("load")
    assert case.reaction("a")[2] - case.reaction("d")[2] == approx(-2 * 70e3 * HEIGHT / SPAN)


def test_a_user_s_k_is_raised_to_the_frame_s_and_never_lowered():
    low, high = (fopfem.run(portal(0.5, post={"k": k})) for k in (1.2, 6.0))
    assert euler_load(low, "a-b.0") == approx(PORTAL_LOAD, rel=3e-3)
    assert euler_load(high, "a-b.0") == approx(np.pi**2 * EI["post"] / (6 * HEIGHT) ** 2)
    assert "k was raised" in " ".join(low.warnings) and not high.warnings


def test_a_stiff_beam_earns_a_storey_less_than_two():
    """Fixed feet: x / tan x = -6 Ig h / (Ic L)."""
    nodes = POST | {"c": (SPAN, 0, HEIGHT), "d": (SPAN, 0, 0)}
    supports = {"a": "fixed", "d": "fixed", "b": ["uy"], "c": ["uy"]}
    loads = dict.fromkeys("bc", (0, 0, -CANTILEVER))
    results = fopfem.run(mesh(nodes, {"a-b": "thin", "b-c": "beam", "d-c": "thin"}, supports, loads))
    x = root(lambda x: x / np.tan(x) + 6 * EI["beam"] * HEIGHT / (EI["thin"] * SPAN), np.pi / 2, np.pi)
    assert euler_load(results, "a-b.0") == approx(x**2 * EI["thin"] / HEIGHT**2, rel=5e-3)


def test_a_lone_cantilever_keeps_the_amplified_moment_of_its_code():
    results = fopfem.run(mesh(POST, {"a-b": "thin"}, {"a": "fixed"}, {"b": (1e3, 0, -CANTILEVER / 2)}))
    record = results.case("load").checks("a-b.0", "buckling")[0]
    assert (record.value("k_y"), record.value("M_a")) == (2, approx(2 * 1e3 * HEIGHT))


@pytest.mark.parametrize("foot", [0.0, 9.0])
def test_a_leaning_column_lengthens_the_one_that_holds_it(foot):
    """With Q on a pinned column of length l and P on the cantilever: tan x / x = 1 + P l / (Q h)."""
    nodes = POST | {"c": (SPAN, 0, HEIGHT), "d": (SPAN, 0, foot)}
    members = {"a-b": "thin", "b-c": ("post", HINGES), "d-c": "post"}
    x = root(lambda x: np.tan(x) / x - 1 - (HEIGHT - foot) / (3 * HEIGHT), 0, np.pi / 2)
    critical = x**2 * EI["thin"] / HEIGHT**2
    loads = {"b": (0, 0, -critical / 2), "c": (0, 0, -1.5 * critical)}
    results = fopfem.run(mesh(nodes, members, {"a": "fixed", "d": PIN, "b": ["uy"], "c": ["uy"]}, loads))
    assert (euler_load(results, "a-b.0"), frame_factor(results)) == approx((critical, 2), rel=5e-3)


def test_a_post_on_a_spring_and_a_mass_on_an_arm():
    """x tan x = k h / EI for the spring, and x tan x = h / a for a weight on an arm a."""
    spring = 2 * EI["thin"] / HEIGHT
    critical = root(lambda x: x * np.tan(x) - 2, 0, np.pi / 2) ** 2 * EI["thin"] / HEIGHT**2
    sprung = mesh(POST, {"a-b": "thin"}, {"a": ["ux", "uy", "uz", "rz"]}, {"b": (0, 0, -critical / 2)})
    sprung["springs"] = {"a": {"rx": spring, "ry": spring}}
    armed = mesh(POST, {"a-b": "thin"}, {"a": "fixed"}, {}, load_cases={"load": {"self_weight": True}})
    armed["masses"] = {"b": {"mass": critical / 2 / 9.81, "offset": [0, 0, HEIGHT / 2]}}
    for model in (sprung, armed):
        assert euler_load(fopfem.run(model), "a-b.0") == approx(critical, rel=3e-3)


@pytest.mark.parametrize("pieces", [1, 3])
def test_a_brace_that_is_weakly_held_braces_little(pieces):
    """A spring k at mid-height, with u = L / 2 sqrt(P / EI): k L / P = 4 u / (u - tan u)."""
    nodes = POST | {"c": (0, 0, 2 * HEIGHT), "e": (4, 0, HEIGHT)}
    u = 2.6
    critical = u**2 * EI["thin"] / HEIGHT**2
    supports = {"a": PIN, "c": ["ux", "uy"], "b": ["uy"], "e": ["uy", "uz", "rx", "ry", "rz"]}
    members = {"a-b": "thin", "b-c": "thin", "b-e": ("thin", HINGES)}
    model = mesh(nodes, members, supports, {"c": (0, 0, -critical / 2)}, pieces)
    model["springs"] = {"e": {"ux": critical / (2 * HEIGHT) * 4 * u / (u - np.tan(u))}}
    assert euler_load(fopfem.run(model), "a-b.0") == approx(critical, rel=5e-3)


def test_a_part_of_a_storey_may_sway_beside_a_braced_one():
    model = portal(0.5)
    model["nodes"] |= {"p": [0, 20, 0], "q": [0, 20, HEIGHT], "r": [8, 20, 0], "s": [0, 28, 0]}
    model["members"] |= {foot: {"nodes": [foot, "q"], "section": "beam", "material": "steel"} for foot in "prs"}
    model["supports"] |= dict.fromkeys("prs", "fixed")
    model["load_cases"]["load"]["nodal"].append({"node": "q", "force": [0, 0, -1e5]})
    results = fopfem.run(model)
    assert euler_load(results, "a-b.0") == approx(PORTAL_LOAD, rel=3e-3)
    assert euler_load(results, "p") == approx(np.pi**2 * EI["beam"] / HEIGHT**2)


def cross(other):
    """Two diagonals of 20 m on pins, one in compression, and the other under that force times ``other``."""
    nodes = {"a": (-10, 0, 0), "b": (10, 0, 0), "c": (0, -10, 0), "d": (0, 10, 0), "x": (0, 0, 0)}
    supports = {"a": "pinned", "b": ["uy", "uz"], "c": "pinned", "d": ["ux", "uz"]}
    loads = {"b": (-CANTILEVER / 2, 0, 0), "d": (0, -other * CANTILEVER / 2, 0)}
    return mesh(nodes, dict.fromkeys(("a-x", "x-b", "c-x", "x-d"), "thin"), supports, loads)


def test_an_x_holds_its_crossing_only_while_one_diagonal_pulls():
    assert euler_load(fopfem.run(cross(1)), "a-x.0") == approx(CANTILEVER, rel=3e-3)
    assert euler_load(fopfem.run(cross(-1)), "a-x.0") == approx(4 * CANTILEVER, rel=3e-3)


def test_the_worst_heading_decides():
    """Wind on the ridge of an A-frame presses one leg at each heading, by statics, to 1.1 times its Euler load."""
    nodes = {"a": (-6, 0, 0), "b": (0, 0, 8), "c": (6, 0, 0)}
    members = {"a-b": ("post", HINGES), "c-b": ("thin", HINGES | {"k": 0.5})}
    supports = {"a": "fixed", "c": "fixed", "b": ["uy", "rx", "ry", "rz"]}
    model = mesh(nodes, members, supports, {}, groups={}, load_cases={"wind": {"wind": {"speed": 30}}})
    model["wind_areas"] = {"sail": {"area": [1, 0], "centre": [0, 0, 8], "cd": 1, "nodes": ["b"]}}
    for member in model["members"].values():
        member["wind_cd"] = 0
    push = abs(fopfem.run(model).case("wind").reaction("c")[0]) / 0.6
    model["load_cases"]["wind"]["headings"] = [180, 90, 0, 270]
    results = fopfem.run(model | {"combinations": {"uls": {"wind": 1.1 * 4 * CANTILEVER / push}}})
    (record,) = results.case("uls").checks("frame")
    assert (record.utilisation, record.heading, record.part) == (approx(1.1, rel=3e-3), 0, "member c-b.0")


@pytest.mark.parametrize("kind", ["spectrum", "ground_motion"])
def test_a_vertical_earthquake_adds_its_axial_force(kind):
    """The frame is rigid upright, so 0.5 g takes the weight from 0.8 of the sway load to 1.2."""
    g, time = 9.81, np.linspace(0, 4, 201)
    record = {"z": {"step": 0.02, "values": (0.5 * g * np.sin(np.pi * time / 4) ** 2).tolist()}}
    quake = {"spectrum": {"table": [[0, g / 2], [10, g / 2]], "directions": {"z": 1}}, "ground_motion": record}
    model = portal(0, masses={node: {"mass": 0.8 * PORTAL_LOAD / g} for node in "bc"})
    model["load_cases"] = {"dead": {"self_weight": True}, "quake": {kind: quake[kind]}}
    results = fopfem.run(model | {"combinations": {"both": {"dead": 1, "quake": 1}}})
    assert (results.verdict, frame_factor(results, "both")) == ("fails", approx(1 / 1.2, rel=0.01))


def test_a_long_history_is_searched_to_its_end(monkeypatch):
    monkeypatch.setattr("fopfem.solvers.analyses.stability.frame.FORCES_AT_ONCE", 16 * 70)
    lift = 4.905 * np.sin(np.pi * np.linspace(0, 4, 201) / 4) ** 2
    model = portal(0, masses={node: {"mass": 0.8 * PORTAL_LOAD / 9.81} for node in "bc"})
    quake = {"ground_motion": {"z": {"step": 0.02, "values": lift.tolist()}}}
    model["load_cases"] = {"dead": {"self_weight": True}, "quake": quake}
    (record,) = fopfem.run(model | {"combinations": {"both": {"dead": 1, "quake": 1}}}).case("both").checks("frame")
    assert (record.utilisation, record.time) == (approx(1.2, rel=0.01), approx(2, abs=0.15))


def test_a_strut_past_its_euler_load_fails_whatever_its_k():
    model = mesh(POST, {"a-b": ("thin", {"k": 0.5})}, {"a": [*PIN[:3], "rz"], "b": ["ux", "uy"]}, {})
    model["load_cases"]["load"] = load("b", 1.05 * 4 * CANTILEVER)
    results = fopfem.run(model)
    assert results.utilisation("a-b.0") < 1
    assert (results.verdict, frame_factor(results)) == ("fails", approx(1 / 1.05, rel=3e-3))


def test_a_plate_past_its_buckling_load_fails():
    """Simply supported and square: N = 4 pi^2 D / b^2."""
    count, wall = 10, 0.01
    critical = 4 * np.pi**2 * 210e9 * wall**3 / (12 * 0.91)
    grid = [(i, j) for i in range(count + 1) for j in range(count + 1)]
    model = mesh({f"{i},{j}": (i / count, j / count, 0) for i, j in grid}, {}, {}, {}, checks={})
    corners = ((0, 0), (1, 0), (1, 1), (0, 1))
    model["shells"] = {
        f"s{i},{j}": {"nodes": [f"{i + a},{j + b}" for a, b in corners], "thickness": wall, "material": "steel"}
        for i, j in grid
        if max(i, j) < count
    }
    for i, j in grid:
        if {i, j} & {0, count}:
            model["supports"][f"{i},{j}"] = ["uz", *(["ux"] if i == 0 else []), *(["uy"] if i == j == 0 else [])]
    edge = [1.2 * critical / count / (2 if j in (0, count) else 1) for j in range(count + 1)]
    model["load_cases"]["load"]["nodal"] = [{"node": f"{count},{j}", "force": [-f, 0, 0]} for j, f in enumerate(edge)]
    results = fopfem.run(model)
    assert (results.verdict, frame_factor(results)) == ("fails", approx(1 / 1.2, rel=0.03))


def test_a_post_on_a_pile_sways_on_the_softened_soil():
    """The same soil under a side load that yields it gives a lower factor. On a linear bed it is that of buckling."""

    def post(soil, push, **analysis):
        model = single(soil, checks={"steel": "norsok-n004", "joints": False})
        model["nodes"]["top"] = [0, 0, -10]
        model["members"] = {"post": {"nodes": ["head", "top"], "section": "s", "material": "steel", "flooded": True}}
        model["load_cases"] = {"load": {"nodal": [{"node": "top", "force": [push, 0, -2e6]}]}}
        model["analysis"] |= analysis
        return fopfem.run(model)

    soft = {"type": "table", "py": [[0.005, 5e4], [1, 6e4]], "tz": [[0.005, 150e3]], "qz": [[0.02, 2e6]]}
    elastic, yielded = (frame_factor(post(soft, push)) for push in (1.0, 4e4))
    assert yielded < 0.98 * elastic < frame_factor(post(BED, 1.0)) < 1.02 * elastic
    # Hetenyi: a long pile turns by 4 beta^3 M / k under a moment, and the post is a cantilever on that spring.
    bending = 210e9 * np.pi / 64 * (1 - 0.95**4)
    spring = 1e7 / (4 * (1e7 / (4 * bending)) ** 0.75)
    x = root(lambda x: x * np.tan(x) - spring * 20 / bending, 0, np.pi / 2)
    assert frame_factor(post(BED, 1.0, pile_p_delta=False)) == approx(x**2 * bending / 400 / 2e6, rel=3e-3)


def test_a_base_that_lifts_sways_on_what_stays_in_contact():
    """Its factor on the whole bed is above 5. On a width c, it turns by 2 P / (k L c^2) under P at B / 2 - c / 3."""
    turn = 2 * 1e8 / (1e6 * 40 * 15**2)
    results = fopfem.run(on_a_bed(1e8 * (10 - 15 / 3 - 50 * turn)) | {"checks": {}})
    assert abs(results.case("c").displacement("top")[3]) == approx(turn, rel=0.03)
    assert 1 < frame_factor(results, "c") < 3
    toppled = fopfem.run(on_a_bed(6e8) | {"checks": {}})
    assert (toppled.verdict, toppled.utilisation("frame")) == ("fails", np.inf)


def test_results_keep_their_lengths_and_turn_with_the_model(tmp_path):
    random = np.random.default_rng(3)
    nodes = {
        f"{n}{z}": (x, y, 8 * z)
        for n, (x, y) in zip("abcd", ((0, 0), (9, 0), (9, 7), (0, 7)), strict=True)
        for z in range(3)
    }
    members = {f"{n}{z}-{n}{z + 1}": "beam" for n in "abcd" for z in range(2)}
    members |= {f"{a}{z}-{b}{z}": "thin" for a, b in ("ab", "bc", "cd", "da") for z in (1, 2)}
    loads = {f"{n}{z}": random.normal((0, 0, -1e5), (2e3, 2e3, 2e4)) for n in "abcd" for z in (1, 2)}
    cos, sin = np.cos(0.7), np.sin(0.7)
    turn, supports = np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]), {f"{n}0": "pinned" for n in "abcd"}
    first = fopfem.run(mesh(nodes, members, supports, loads))
    turned = ({name: turn @ vector for name, vector in some.items()} for some in (nodes, loads))
    fopfem.run(mesh(next(turned), dict(reversed(members.items())), supports, next(turned), 3)).save(tmp_path / "r.h5")
    second = fopfem.load(tmp_path / "r.h5")
    for name in members:
        greatest = max(second.utilisation(f"{name}.{n}") for n in range(3))
        assert greatest == approx(first.utilisation(f"{name}.0"), rel=5e-3)
    assert frame_factor(second) == approx(frame_factor(first), rel=2e-3) and frame_factor(first) < 10
