"""What pictures hold, before anything is drawn. Expected values are closed forms, or the results' own getters."""

import re

import numpy as np
import pytest
from catalogue import in_calls, trees
from scipy.optimize import brentq
from view_models import portal

import fopfem
from builders import STEEL, line, tube
from fopfem.job import survey
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view import arrows, panel
from fopfem.postproc.view.animation import Animation
from fopfem.postproc.view.cards import font
from fopfem.postproc.view.choices import checked_view
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.controls import changed, controls
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.details import details
from fopfem.postproc.view.fields import FIELDS
from fopfem.postproc.view.palette import FAILED, PLAIN, UTILISATION, contour_scale, utilisation_scale

EI = STEEL["E"] * np.pi / 64 * (0.5**4 - 0.46**4)


def picture(results, **options):
    subject = ViewData(results._solution, results._viewed_model)
    return Picture(subject, checked_view(subject, options))


def points(results, layer, **options):
    return picture(results, **options).scene.layer(layer).geometry.points


def cantilever(**case):
    return line([0, 0, 0], [10, 0, 0], tube(0.5, 0.02), supports={"0": "fixed"}, load_cases={"c": case})


def plate():
    """A strip of quadrilaterals and triangles, 0.2 m thick and held at x = 0."""
    shells = {f"q{i}": {"nodes": [f"a{i}", f"a{i + 1}", f"b{i + 1}", f"b{i}"]} for i in range(3)}
    shells |= {"t1": {"nodes": ["a3", "a4", "b4"]}, "t2": {"nodes": ["a3", "b4", "b3"]}}
    return {
        "materials": {"s": {**STEEL, "nu": 0.0}},
        "nodes": {f"{side}{i}": [i, y, 0] for side, y in (("a", 0), ("b", 1)) for i in range(5)},
        "shells": {
            name: {**shell, "thickness": 0.2, "material": "s", "group": "wall"} for name, shell in shells.items()
        },
        "supports": {"a0": "fixed", "b0": "fixed"},
        "load_cases": {"dead": {"self_weight": True, "nodal": [{"node": "a4", "force": [0, 0, -50]}]}},
        "analysis": {"modes": 1},
    }


def piled():
    layers = [
        {"top": top, "bottom": bottom, "type": "linear", "modulus": 2e7, "axial_modulus": 2e7}
        for top, bottom in ((0, 5), (5, 40))
    ]
    pile = {"head": "0", "length": 25, "section": "s", "material": "steel", "soil": "b", "direction": [1, 0.5, -8]}
    model = line([0, 0, -10], [0, 0, 5], tube(1.0, 0.03), soils={"b": layers}, piles={"P": pile})
    spectrum = {"table": [[0, 2], [10, 2]], "directions": {"x": 1, "y": 1}}
    cases = {"c": {"nodal": [{"node": "1", "force": [1e5, 3e4, -1e5]}]}, "quake": {"spectrum": spectrum}}
    return model | {
        "site": {"water_depth": 10, "morison": {"cd": 1, "cm": 2}},
        "load_cases": cases,
        "combinations": {"both": {"c": 1, "quake": 1}},
        "analysis": {"modes": 2},
    }


@pytest.fixture(scope="module")
def results():
    return fopfem.run(portal())


def test_a_tapered_tube_has_its_true_diameter_between_its_offset_ends():
    section = {"shape": "tapered_tube", "D": [2.0, 1.0], "t": 0.02}
    drawn = points(survey(line([0, 0, 0], [10, 0, 0], section, member={"offsets": {"i": [1, 0, 0]}})), "members")
    assert (drawn[:, 0].min(), drawn[:, 0].max()) == (1, 10)
    assert np.hypot(drawn[:, 1], drawn[:, 2]) == pytest.approx(1 - (drawn[:, 0] - 1) / 18, abs=1e-6)


@pytest.mark.parametrize(("roll", "sizes"), [(0, [0.3, 0.8]), (90, [0.8, 0.3])])
def test_a_girder_stands_as_it_is_rolled(roll, sizes):
    section = {"shape": "I", "h": 0.8, "b": 0.3, "tw": 0.02, "tf": 0.03}
    drawn = points(survey(line([0, 0, 0], [10, 0, 0], section, member={"roll": roll})), "members")
    assert np.ptp(drawn, axis=0)[1:] == pytest.approx(sizes, abs=1e-6)


def test_the_deformed_shape_is_the_elastic_line():
    shown = picture(fopfem.run(cantilever(nodal=[{"node": "1", "force": [0, 0, -1e4]}])), case="c", scale=20)
    x, _, z = shown.pose.lines["member"][0].T
    assert z == pytest.approx(-20 * 1e4 * x**2 * (30 - x) / (6 * EI), abs=1e-9)
    assert shown.colouring.values["member"].max() == pytest.approx(1e3 * 1e4 * 1e3 / (3 * EI))
    assert "deformation × 20" in shown.scene.captions[0]


def test_a_mode_is_the_cantilever_s():
    shown = picture(fopfem.run(cantilever() | {"load_cases": {}, "analysis": {"beam": "euler", "modes": 2}}), mode=1)
    x = 1.875104 * shown.snapshot.at[0]
    shape = (np.cosh(x) - np.cos(x) - 0.734096 * (np.sinh(x) - np.sin(x))) / 2  # Blevins, Table 8-1
    assert shown.colouring.values["member"][0] == pytest.approx(shape, abs=2e-3)


def test_a_buckling_mode_is_euler_s():
    model = cantilever(nodal=[{"node": "1", "force": [-1e5, 0, 0]}])
    shown = picture(fopfem.run(model | {"analysis": {"beam": "euler", "buckling": {"c": 1}}}), buckling="c")
    assert shown.colouring.values["member"][0] == pytest.approx(1 - np.cos(np.pi / 2 * shown.snapshot.at[0]), abs=2e-3)
    factor = float(re.search(r"at ([\d.]+)", shown.scene.captions[0])[1])
    assert factor == pytest.approx(np.pi**2 * EI / 20**2 / 1e5, rel=2e-3)


@pytest.mark.parametrize(("key", "axis"), [("My", 2), ("Mz", 1)])
def test_a_moment_diagram_lies_on_the_tension_side_and_has_its_kink(key, axis):
    load = {"member": "m1", "at": 0.37, "force": (-1e4 * np.eye(3)[axis]).tolist()}
    shown = picture(fopfem.run(cantilever(point=[load])), case="c", diagram=key)
    tips = shown.scene.layer("diagram").geometry.points[1:-1]
    assert tips[:, axis] / tips[0, axis] == pytest.approx(np.maximum(1 - tips[:, 0] / 3.7, 0), abs=1e-6)
    assert tips[0, axis] > 0
    assert np.isclose(tips[:, 0], 3.7).any()
    assert "37" in shown.scene.tags[0].texts[0]


def test_arrows_show_factored_loads_where_they_act():
    case = {
        "distributed": [{"member": "m1", "w": [0, 0, -2e3]}],
        "point": [{"member": "m1", "at": 0.25, "force": [0, 5e3, 0]}],
        "nodal": [{"node": "1", "moment": [7e3, 0, 0]}],
    }
    shown = picture(survey(cantilever(**case) | {"combinations": {"u": {"c": 1.5}}}), case="u")
    loads = arrows.sampled(shown.snapshot, shown.selection)
    assert loads.spread[:, 2] == pytest.approx(-3e3)
    assert loads.points[:, 0] == pytest.approx([2.5, 10])
    assert loads.concentrated == pytest.approx(np.array([[0, 7.5e3, 0, 0, 0, 0], [0, 0, 0, 10.5e3, 0, 0]]))
    assert shown.scene.layer("line loads").geometry.points[:, 2].min() == pytest.approx(0.25)


def test_a_load_shorter_than_the_spacing_of_arrows_is_not_lost():
    load = {"member": "m1", "w": [0, 0, -2e3], "start": 0.401, "end": 0.403}
    shown = picture(survey(cantilever(distributed=[load])), case="c")
    loads = arrows.sampled(shown.snapshot, shown.selection)
    assert loads.along[loads.spread[:, 2].argmin(), 0] == pytest.approx(4.02)
    assert loads.spread[:, 2].min() == pytest.approx(-2e3)


@pytest.mark.parametrize(("heading", "phase"), [(0, 0), (0, 90), (90, 270)])
def test_wave_loads_end_at_the_drawn_surface(results, heading, phase):
    shown = picture(results, case="storm", heading=heading, phase=phase, loads=True)
    k = brentq(lambda k: 9.81 * k * np.tanh(20 * k) - (2 * np.pi / 6) ** 2, 0.01, 1)

    def surface(at):
        return 2 * np.cos(k * at[:, heading // 90] - np.radians(phase))

    drawn = shown.scene.layer("surface").geometry.points
    assert drawn[:, 2] == pytest.approx(surface(drawn), abs=1e-3)
    loads = arrows.sampled(shown.snapshot, shown.selection)
    assert (loads.spread.any(axis=1) == (loads.along[:, 2] < surface(loads.along))).all()


def test_the_first_position_is_that_of_the_greatest_base_shear_solved_or_not(results):
    shear = np.hypot(*np.moveaxis(results.case("storm").base_loads()[..., :2], -1, 0))
    for one in (results, survey(portal())):
        assert ViewData(one._solution, one.model).base_shear("storm") == pytest.approx(shear)
        assert shear.ravel()[picture(one, case="storm").snapshot.position] == pytest.approx(shear.max())


def test_a_picture_and_a_table_choose_the_same_position_under_a_spectrum():
    """The current pushes alike at both headings, and the earthquake adds most to it along y."""
    quake = {"spectrum": {"table": [[0, 9], [10, 9]], "directions": {"y": 1}}}
    model = portal() | {"checks": None, "analysis": {"modes": 2}, "combinations": {"both": {"flow": 1, "quake": 1}}}
    model["load_cases"] = {"flow": {"current": {"speed": 1}, "headings": [0, 90]}, "quake": quake}
    model["members"].pop("brace")
    both = fopfem.run(model)
    assert set(both.table("reactions")["heading [deg]"]) == {90}
    assert "heading 90°" in picture(both, case="both").scene.captions[0]


def test_a_wave_stands_on_its_own_water_level():
    model = portal() | {"combinations": {"both": {"push": 1, "storm": 1}}}
    model["load_cases"]["push"]["water_level"] = -2
    assert points(survey(model), "surface", case="both", phase=0)[:, 2].max() == pytest.approx(2)


def test_a_click_tells_its_check_in_russian(results):
    rows = dict(details(picture(results, lang="ru"), "member", 0)[1])
    assert rows["Сечение"] == "leg: труба 1200 × 40 мм" and "N, кН" in rows
    assert not re.search("[a-z]", rows["Проверка"])


def test_members_take_the_colour_of_their_utilisation(results):
    shown = picture(results).scene
    members = shown.layer("members")
    colour = {
        name: {members.colours[int(p)] for p in members.paint[members.rows == row]}
        for row, name in enumerate(results.members)
    }
    assert (colour["brace"], colour["beam"]) == ({FAILED}, {PLAIN})
    assert any(tag.texts[0].startswith("brace: ") for tag in shown.tags)
    assert shown.legends[0].counts[-1] >= 1
    assert "Not checked" in dict(details(picture(results), "member", 2)[1])


def test_exactly_one_passes_and_the_least_more_shows_as_failed():
    values = np.array([0, 0.2, 0.21, 1.0, 1.0000001, np.inf, np.nan])
    scale = utilisation_scale(values, "", Words())
    expected = [UTILISATION[0], UTILISATION[0], UTILISATION[1], UTILISATION[-1], FAILED, FAILED, PLAIN]
    assert [scale.colours[int(place)] for place in scale.paint(values)] == expected


def test_a_value_lies_between_the_marks_of_its_colour():
    random = np.random.default_rng(1)
    for _ in range(300):
        low, high = np.sort(random.normal(size=2) * 10.0 ** random.integers(-4, 7) * random.integers(0, 2, 2) + 0.0)
        scale, values = contour_scale(low, high, "", Words()), random.uniform(low, high, 5)
        marks = np.array([float(mark.replace("−", "-").replace("\u202f", "")) for mark in scale.legend.marks[::-1]])
        band = np.array([scale.legend.colours[::-1].index(scale.colours[int(one)]) for one in scale.paint(values)])
        assert len(marks) == len(set(scale.legend.colours)) + 1 <= 12
        assert ((marks[band] <= values) & (values <= marks[band + 1])).all()


def test_shell_contours_are_the_results_own_at_the_nodes():
    results = fopfem.run(plate())
    case = results.case("dead")
    for field, expected in (
        ("shell_Mx", case.shell_forces("q1", "a2")[3] / 1e3),
        ("sx_back", case.shell_stresses("q1", "a2")[1, 0] / 1e6),
        ("von_mises", case.von_mises("q1", "a2") / 1e6),
        ("uz", case.displacement("a2")[2] * 1e3),
    ):
        assert picture(results, case="dead", field=field).colouring.values["shell"][1, 1] == pytest.approx(expected)


def test_the_weight_of_shells_is_a_pressure_and_hides_no_small_force():
    shown = picture(survey(plate()), case="dead")
    assert shown.colouring.values["shell"] == pytest.approx(0.2 * 7850 * 9.81 / 1e3)
    loads = arrows.sampled(shown.snapshot, shown.selection)
    assert loads.points.tolist() == [[4, 0, 0]]
    assert loads.concentrated[0, 2] == pytest.approx(-50)
    assert shown.scene.layer("forces on shells").key.endswith("0.05\u00a0kN")


@pytest.mark.parametrize("options", [{"case": "c"}, {"case": "both"}, {"mode": 1}])
def test_a_pile_moves_with_its_head_and_stands_in_its_layers(options):
    results = fopfem.run(piled())
    shown = picture(results, **options)
    for moved in (shown.snapshot.motion, shown.snapshot.displacements):
        assert moved.piles[0, 0] == pytest.approx(moved.nodes[0], rel=1e-6)
        assert moved.piles[0, 0].any()
    heights = shown.scene.layer("core 0").geometry.points[:, 2]
    assert (heights.min(), heights.max()) == pytest.approx((-15, -10), abs=0.3)
    if "case" in options:
        moments = picture(results, field="My", **options).colouring.values["pile"][0]
        assert moments == pytest.approx(results.case(options["case"]).pile("P").forces[:, 4] / 1e3, abs=1e-3)


def test_a_gravity_base_shows_its_water_pressure_and_its_bed():
    caisson = {"shape": "round", "diameter": 20, "height": 14, "wall": 0.8, "base": 1.5, "roof": 1.5}
    results = fopfem.run(
        {
            "materials": {"c": {"E": 3e10, "nu": 0.2, "density": 2500}},
            "gravity": {"material": "c", "element_size": 3, "caisson": caisson},
            "ballast": {"sand": {"compartments": "caisson", "density": 1900, "top": -4}},
            "site": {"water_depth": 10},
            "footing": {"shear_modulus": 6e7, "nu": 0.4},
            "load_cases": {"dead": {"self_weight": True, "buoyancy": True}, "sea": {"buoyancy": True}},
        }
    )
    shown = picture(results, case="sea", loads=True)
    shells = shown.data.mesh.shells
    wall = shells.groups["outer_wall"][shells.corners[shells.groups["outer_wall"], :, 2].max(axis=1) < 0]
    outer_face = 1 + 0.4 / 10  # the water presses there, and the picture is of the mid-surface
    hydrostatic = -1025 * 9.81 * shells.centre[wall, 2] / 1e3
    assert (np.abs(shown.colouring.values["shell"][wall] / hydrostatic - 1) < outer_face - 1 + 1e-3).all()
    bed = picture(results, case="dead", field="bed_pressure")
    assert set(bed.selection.rows["shell"]) == set(shells.groups["base_slab"])
    assert np.nanmax(bed.colouring.values["shell"]) == pytest.approx(
        results.case("dead").footing().pressure.max() / 1e3
    )


@pytest.mark.parametrize(
    ("model", "case"), [(portal(), "storm"), (portal(), "push"), (piled(), "both"), (plate(), "dead")]
)
def test_the_arrows_of_saved_results_are_those_of_the_model(model, case, tmp_path):
    fopfem.run(model).save(tmp_path / "saved.h5")
    shown = [picture(one, case=case, loads=True) for one in (fopfem.load(tmp_path / "saved.h5"), survey(model))]
    solved, unsolved = (vars(arrows.sampled(one.snapshot, one.selection)) for one in shown)
    assert solved["spread"].any() or solved["concentrated"].any()
    for key, values in solved.items():
        assert values == pytest.approx(unsolved[key])


def test_joints_are_balls_in_their_own_colour():
    results = fopfem.run(portal())
    shown = picture(results)
    joints = {record.item: record.utilisation for record in results.governing(kind="joint")}
    drawn = {results.nodes[row]: shown.colouring.values["joint"][row] for row in shown.scene.layer("joints").rows}
    assert joints
    assert {name: value for name, value in drawn.items() if not np.isnan(value)} == joints


def test_a_spectrum_makes_no_shape():
    results = fopfem.run(piled())
    shown = picture(results, case="quake")
    assert shown.scale == 0
    assert "no sign" in shown.scene.captions[1]
    assert picture(results, case="both").snapshot.motion.nodes == pytest.approx(
        picture(results, case="c").snapshot.motion.nodes
    )


def test_the_frames_of_a_film_share_their_scales(results):
    first = picture(results, case="storm", field="N", loads=True, scale=10)
    scenes = list(Animation(first.data, first.view).scenes())
    assert len({scene.captions for scene in scenes}) == 4
    assert len({(scene.legends[0].marks, scene.layer("line loads").key) for scene in scenes}) == 1


ONE_MASS = {
    "nodes": {"a": [0, 0, 0]},
    "springs": {"a": dict.fromkeys(("ux", "rz"), 1e6)},
    "masses": {"a": {"mass": 1e3}},
}
ONE_MASS |= {
    "supports": {"a": ["uy", "uz", "rx", "ry"]},
    "load_cases": {"c": {"self_weight": True}},
    "analysis": {"modes": 1},
}


@pytest.mark.parametrize("model", [portal(), plate(), piled(), ONE_MASS], ids=["portal", "plate", "piled", "one mass"])
@pytest.mark.parametrize("carry_out", [fopfem.run, survey])
def test_any_walk_through_the_controls_gives_a_valid_view(model, carry_out):
    random, shown = np.random.default_rng(2), picture(carry_out(model), lang="ru")
    for _ in range(60):
        live = [control for control in controls(shown) if control.choices]
        choices = live[random.integers(len(live))].choices
        view = changed(shown.data, shown.view, choices[random.integers(len(choices))][1])
        shown = Picture(shown.data, checked_view(shown.data, vars(view)))
        for layer in shown.scene.layers:
            assert np.isfinite(layer.geometry.points).all()
            assert layer.geometry.cells.max() < len(layer.geometry.points)
            assert not re.search("[a-z]{3}", layer.key)
            if layer.kind:
                assert details(shown, layer.kind, int(layer.rows[0]))[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"colour": "N"}, "no option of the viewer 'colour'"),
        ({"field": "utilization"}, "Did you mean 'utilisation'"),
        ({"field": "N"}, "needs members, and a solved case"),
        ({"case": "push", "field": "von_mises"}, "needs shells"),
        ({"case": "storm", "heading": 45}, "Choose from 0, 90"),
        ({"case": "push", "phase": 0}, "has no phases"),
        ({"heading": 0}, "Name the case"),
        ({"mode": 0}, "Choose from 1 to"),
        ({"mode": 1, "case": "push"}, "not both"),
        ({"scale": 10}, "no shape to scale"),
        ({"case": "push", "scale": float("nan")}, "not a number"),
        ({"levels": (5, -5)}, "the lower first"),
        ({"limits": (0, 2)}, "fixed scale"),
        ({"clip": ("w", 0)}, "not a plane"),
        ({"groups": "leg"}, "Did you mean 'legs'"),
        ({"diagram": "My"}, "needs a case"),
        ({"camera": (0, 100)}, "not a direction"),
    ],
)
def test_what_cannot_be_shown_is_refused(results, options, message):
    with pytest.raises(fopfem.InputError, match=message):
        picture(results, **options)


def test_every_phrase_has_its_russian_and_the_font_its_letters(results):
    phrases = {text for one in FIELDS.values() for text in (one.title, one.note) if text}
    phrases |= {control.label for control in controls(picture(results))} | {*panel.BUTTONS, *panel.HELP}
    for path, tree in trees().items():
        if path.parent.name == "view":
            phrases |= set(in_calls(tree))
    say = Words("ru", "viewer")
    russian = "".join(say._translated(phrase) for phrase in phrases)
    assert say.missing == set()
    missing = bytes(font(20).getmask("\U0010fffd"))
    letters = set(russian + "■▲▸◉≋●━╱∿→↠➔‹›≥∞")
    assert not [one for one in letters if bytes(font(20).getmask(one)) == missing]
