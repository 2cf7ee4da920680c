"""Safe defaults in spectra and records: headings, close modes, missing mass, secant piles and axial load."""

import numpy as np
import pytest
from history_models import record, shaking, small_jacket, sprung
from pile_models import CLAY, PLASTIC, loaded, ring, single
from pytest import approx
from scipy.linalg import eigh

import fopfem
from builders import STEEL, line, tube

TABLE = {"table": [[0, 2], [0.1, 5], [0.5, 5], [1, 2.5], [2, 1.25], [10, 0.25]], "directions": {"x": 1}}
FLAT = {"table": [[0, 2], [50, 2]], "directions": {"x": 1}}
RULE = {"rules": "rs-fop", "level": "design", "initial_seismicity": 8, "seismicity": 8, "soil": "I", "life": 50}
RULE |= {"height": 50, "directions": {"x": 1}}
MASSLESS = {"steel": STEEL | {"density": 0}}
STEEL_CHECKS = {"steel": "api-wsd"}


def status(results):
    return next(state.status for state in results.limit_states if state.name == "earthquake")


def rotation(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def turned(model, degrees):
    return model | {"nodes": {name: (rotation(degrees) @ point).tolist() for name, point in model["nodes"].items()}}


def four_legs(cases, **keys):
    """A rigid deck of 2000 t, 40 m over four pinned struts that stand 10 m from both axes."""
    corners = dict(zip("ABCD", ((10, 10), (-10, 10), (-10, -10), (10, -10)), strict=True))
    nodes = {f"{leg}{z}": [x, y, -2.0 * z] for leg, (x, y) in corners.items() for z in (0, 1)}
    member = {"section": "s", "material": "steel", "releases": {"i": ["ry", "rz"], "j": ["ry", "rz"]}}
    return {
        "materials": MASSLESS,
        "sections": {"s": tube(1, 0.03)},
        "nodes": nodes | {"m": [0, 0, 40], "o": [0, 0, 0]},
        "members": {leg: {"nodes": [f"{leg}1", f"{leg}0"], **member} for leg in corners},
        "rigid_links": {"o": ["m", *(f"{leg}0" for leg in corners)]},
        "supports": {"o": ["ux", "uy", "rz"]} | {f"{leg}1": "fixed" for leg in corners},
        "masses": {"m": {"mass": 2e6}},
        "load_cases": cases,
        **keys,
    }


LEG_FORCE = 2e6 * 2 * 40 / 40  # by statics, under FLAT along x. It is greater by the root of 2 along the diagonal


@pytest.mark.parametrize("seed", range(3))
def test_a_heading_is_the_structure_turned_the_other_way(seed):
    rng = np.random.default_rng(seed)
    headings = rng.uniform(0, 360, 2).tolist()
    spectrum = [TABLE, RULE, TABLE | {"combine_directions": "100-30"}][seed] | {
        "directions": {"x": 1, "y": 0.4, "z": 0.5}
    }
    model = small_jacket(load_cases={"dead": {"self_weight": True}, "quake": {"spectrum": spectrum}})
    model |= {"combinations": {"both": {"dead": 1, "quake": 1}}, "analysis": {"modes": 4, "divisions": 2}}
    cases = model["load_cases"] | {"quake": {"spectrum": spectrum, "headings": headings}}
    forces = fopfem.run(model | {"load_cases": cases}).case("both").end_forces(sign=1)
    for row, heading in enumerate(headings):
        expected = fopfem.run(turned(model, -heading)).case("both").end_forces(sign=1)
        assert forces[row] == approx(expected, rel=1e-4, abs=10)


def test_headings_pair_with_those_of_a_storm_in_checks_files_and_reports(tmp_path):
    """Each heading of the combination equals a model that has that heading alone."""

    def run(headings):
        storm = {"wave": {"theory": "airy", "height": 8, "period": 9}, "phases": 3, "headings": headings}
        model = small_jacket(load_cases={"storm": storm, "quake": {"spectrum": RULE, "headings": headings}})
        model |= {"site": {"water_depth": 30, "morison": {"cd": 1, "cm": 2}}, "checks": STEEL_CHECKS | {"joints": {}}}
        return fopfem.run(model | {"combinations": {"both": {"storm": 1, "quake": 1}}})

    run([0, 50]).save(tmp_path / "both.h5")
    results, alone = fopfem.load(tmp_path / "both.h5"), [run([0]), run([50])]
    reactions = np.concatenate([one.case("both").reaction("0a") for one in alone])
    assert results.case("both").reaction("0a") == approx(reactions, rel=1e-6)
    assert results._solution.response("both").only(4).extreme(lambda part: part.base)[:, 0] == approx(
        alone[1].case("both").base_loads()[0, 1]
    )
    for found in results.governing():
        each = [one.utilisation(found.item, kind=found.kind) for one in alone]
        assert (found.utilisation, found.heading) == (approx(max(each), rel=1e-3), [0, 50][np.argmax(each)])
    results.report(tmp_path / "report.html", pictures=False)
    assert "max(SRSS, CQC)" in (tmp_path / "report.html").read_text("utf-8")


def test_combine_shakes_in_all_headings():
    results = fopfem.run(four_legs({"quake": {"spectrum": FLAT}}, combine={"rules": "rs-fop"}))
    assert results.case("rs3_quake").reaction("A1")[:, 2].max() == approx(np.sqrt(2) * LEG_FORCE)


@pytest.mark.parametrize("others", [{}, {"wind": {"nodal": [{"node": "o", "force": [1, 0, 0]}], "headings": [0]}}])
def test_checks_meet_a_spectrum_from_every_side(others):
    checks = STEEL_CHECKS | {"one_third_increase": ["all"]}
    model = four_legs({"quake": {"spectrum": FLAT}} | others, checks=checks)
    results = fopfem.run(model | {"combinations": {"all": dict.fromkeys(model["load_cases"], 1)}})
    assert results.case("all").reaction("A1")[..., 2].max() == approx(LEG_FORCE)
    assert results.utilisation("A") == approx(np.sqrt(2) * results.case("all").utilisation("A"))
    assert fopfem.run(results.model).model == results.model


def test_checks_meet_a_record_of_one_component_from_other_sides():
    results = fopfem.run(four_legs({"quake": {"ground_motion": {"x": shaking(count=60)}}}, checks=STEEL_CHECKS))
    along, diagonal = (results.case(name).reaction("A1")[:, 2] for name in ("quake", "quake_turned45"))
    assert diagonal == approx(np.sqrt(2) * along, abs=1)


def coupled_pair(spectrum, **keys):
    """Two modes 1 % apart, along the diagonals."""
    matrix = np.pad([[17.5e6, 17.5e4], [17.5e4, 17.5e6]], (0, 4)).tolist()
    model = sprung({"spectrum": spectrum}, mass=1e6, **keys)
    return fopfem.run(model | {"supports": {"m": ["uz", "rx", "ry", "rz"]}, "springs": {"m": {"matrix": matrix}}})


def test_a_rule_gives_neither_less_than_cqc_nor_less_than_its_own_srss():
    """Each mode takes half of the force along x and y. Their correlation is Der Kiureghian's."""
    ratio, half = np.sqrt(0.99 / 1.01), 1e6 * 0.5 * 0.8 * 0.7 * 9.81 * 0.28 * 2.2 * np.sqrt(0.318 / 1.502) / 2
    rho = 0.02 * (1 + ratio) * ratio**1.5 / ((1 - ratio**2) ** 2 + 0.01 * ratio * (1 + ratio) ** 2)
    assert coupled_pair(RULE).case("c").base_loads()[:2] == approx(half * np.sqrt([2 + 2 * rho, 2]), rel=1e-3)
    asked = coupled_pair(RULE | {"combine": "srss"}, checks=STEEL_CHECKS)
    assert asked.case("c").base_loads()[0] == approx(half * np.sqrt(2), rel=1e-3)
    assert status(asked) == "missing"


def chain(masses, springs, case, **keys):
    """Masses 0, 1, ... along x, each on a spring to the one before."""
    names = [str(n) for n in range(len(masses))]
    return {
        "nodes": {name: [0, 0, 0] for name in names},
        "masses": {name: {"mass": mass} for name, mass in zip(names, masses, strict=True)},
        "supports": {name: ["uy", "uz", "rx", "ry", "rz"] for name in names},
        "springs": {"0": {"ux": springs[0]}},
        "connectors": {f"c{n}": {"nodes": [names[n - 1], names[n]], "ux": springs[n]} for n in range(1, len(names))},
        "load_cases": {"c": case},
        **keys,
    }


def test_a_soft_mode_that_is_left_out_takes_its_own_acceleration():
    """The oracle is scipy's eigenvalues of the two masses. The second mode lies on the plateau, at 2.5 times Sa(0)."""
    masses, springs = [0.9e6, 9.1e6], [4e8, 4e7]
    squares, shapes = eigh([[4.4e8, -4e7], [-4e7, 4e7]], np.diag(masses))
    shears = (shapes.T @ masses) ** 2 * np.interp(2 * np.pi / np.sqrt(squares), *np.array(TABLE["table"]).T)
    results = fopfem.run(chain(masses, springs, {"spectrum": TABLE}, analysis={"modes": 1}))
    assert results.case("c").reaction("0")[0] == approx(np.linalg.norm(shears), rel=1e-3)
    assert len(results.frequencies) == 1


@pytest.mark.parametrize("modes", [1, 2, 3])
def test_a_rigid_structure_takes_its_whole_mass_however_many_modes_are_found(modes):
    spectrum = TABLE | {"table": [[0, 2], [0.04, 2], [0.1, 5], [9, 5]]}
    results = fopfem.run(chain([3e3, 2e3, 1e3], [2e9, 3e8, 2e8], {"spectrum": spectrum}, analysis={"modes": modes}))
    assert results.case("c").reaction("0")[0] == approx(2 * 6e3)


@pytest.mark.parametrize("case", [{"spectrum": TABLE}, {"ground_motion": {"x": shaking(), "step": 0.005}}])
def test_one_mode_and_its_ritz_modes_give_the_answer_of_all_modes(case):
    def base(modes):
        model = line((0, 0, 0), (0, 0, 90), tube(3, 0.04), supports={"0": "fixed"}, load_cases={"c": case})
        results = fopfem.run(model | {"analysis": {"modes": modes, "divisions": 12}})
        return np.abs(results.case("c").reaction("0").reshape(-1, 6)[:, [0, 4]]).max(axis=0), results

    (few, results), (many, _) = base(1), base(30)
    assert few == approx(many, rel=0.03)
    assert any("less than 90% of the mass" in warning for warning in results.warnings)


def test_leaving_the_missing_mass_out_leaves_the_verdict_incomplete():
    model = chain([0.9e6, 9.1e6], [1e12, 4e7], {"spectrum": TABLE}, analysis={"modes": 1}, checks=STEEL_CHECKS)
    assert status(fopfem.run(model)) == "checked"
    assert status(fopfem.run(model | {"load_cases": {"c": {"spectrum": TABLE | {"missing_mass": False}}}})) == "missing"


def test_a_history_goes_on_until_the_peak_that_follows_a_pulse():
    """An impulse I gives an undamped mass the amplitude I / w."""
    case = fopfem.run(sprung({"ground_motion": {"x": record([0, 1, 0]), "damping": 0}})).case("c")
    assert np.abs(case.displacement("m")[:, 0]).max() == approx(0.01 / (2 * np.pi), rel=5e-3)


def test_a_member_that_adds_no_stiffness_vibrates_on_its_own():
    """A clamped span with a mass in the middle, on the spectrum's plateau: each clamp takes half of 5 m."""
    model = line((0, 0, 0), (0, 0, 20), tube(0.4, 0.015), 2, {"structural": False}, materials=MASSLESS)
    model |= {"supports": {"0": "fixed", "2": "fixed"}, "masses": {"1": {"mass": 2e3}}}
    results = fopfem.run(model | {"load_cases": {"c": {"spectrum": TABLE}}})
    assert 2 * np.pi * results.frequencies[0] == approx(np.sqrt(192 * 210e9 * ring(0.4, 0.015)[1] / 20**3 / 2e3))
    assert results.case("c").reaction("0")[0] == approx(5 * 2e3 / 2)


def on_a_pile(quake, layer=CLAY, **keys):
    """A mass of 100 t on the head of a weightless pile."""
    model = single(layer, masses={"head": {"mass": 1e5}}, materials=MASSLESS)
    return model | {"load_cases": {"quake": quake}} | keys


@pytest.mark.parametrize("steady", [0.0, 1e5])
def test_a_spectrum_stands_on_the_secant_at_its_own_load(steady):
    """A flat spectrum loads the head with m a. The oracle is the nonlinear static solution under that force."""
    model = on_a_pile({"spectrum": FLAT})
    model["load_cases"] |= {"steady": loaded((steady, 0, 0)), "static": loaded((2e5, 0, 0))}
    model["combinations"] = {"shaken": {"steady": 1, "quake": 1}, "pushed": {"steady": 1, "static": 1}}
    results = fopfem.run(model)
    shaken, pushed = (results.case(name).pile("P") for name in ("shaken", "pushed"))
    assert results.pile("P").stiffness_basis == "secant at quake"
    assert [shaken.moment.max(), shaken.deflection[0]] == approx([pushed.moment.max(), pushed.deflection[0]], 0.02)


def test_softer_piles_never_lower_the_force_of_a_spectrum(tmp_path):
    falling = TABLE | {"table": [[0, 4], [0.1, 4], [3, 0.1]]}
    forces = {}
    for stiffness in ("secant", "small-strain", None):
        fopfem.run(on_a_pile({"spectrum": falling, "pile_stiffness": stiffness})).save(tmp_path / f"{stiffness}.h5")
        forces[stiffness] = fopfem.load(tmp_path / f"{stiffness}.h5").case("quake").pile("P").forces
    assert forces["secant"][0, 1:3].max() < 0.95 * forces["small-strain"][0, 1:3].max()
    assert forces[None] == approx(np.maximum(forces["secant"], forces["small-strain"]))


def test_a_slow_record_stands_on_the_secant_at_its_own_load():
    """A slow ramp is the static force m a, whose nonlinear solution is the oracle."""
    ramp = {"x": record(-2 * np.sin(np.linspace(0, np.pi / 2, 200)) ** 2, 0.2)}
    model = on_a_pile({"ground_motion": ramp}, checks={"steel": "api-wsd"})
    model["load_cases"]["static"] = loaded((2e5, 0, 0))
    results = fopfem.run(model)
    moments = [results.case(name).pile("P").moment.max() for name in ("quake", "static", "quake_stiff")]
    assert moments[0] == approx(moments[1], rel=5e-3)
    assert moments[2] < 0.9 * moments[1]


def test_foundation_case_overrides_the_iteration():
    model = on_a_pile({"spectrum": FLAT}, analysis={"foundation_case": "static"})
    model["load_cases"]["static"] = loaded((5e4, 0, 0))
    results = fopfem.run(model)
    assert results.case("quake").displacement("head")[0] == approx(
        4 * results.case("static").displacement("head")[0], 1e-3
    )


def test_soil_that_cannot_carry_the_earthquake_never_passes():
    strong = FLAT | {"table": [[0, 60], [500, 60]]}
    results = fopfem.run(
        on_a_pile({"spectrum": strong}, PLASTIC, checks={"piles": {"capacity": "api", "safety_factor": 1}})
    )
    assert status(results) == "missing"


def loaded_column(case, **keys):
    """300 t on a weightless cantilever of 40 m, to second order under that weight."""
    model = line((0, 0, 0), (0, 0, 40), tube(1.5, 0.03), supports={"0": "fixed"}, materials=MASSLESS)
    model |= {"load_cases": {"top": loaded((0, 0, -3e5 * 9.81), node="1"), "c": case}}
    return fopfem.run(
        model
        | {"combinations": {"both": {"top": 1, "c": 1}}, "analysis": {"beam": "euler", "p_delta": ["both"]}}
        | keys
    )


@pytest.mark.parametrize(
    "case", [{"spectrum": FLAT}, {"ground_motion": {"x": record(2 * np.sin(np.linspace(0, np.pi / 2, 300)) ** 2, 1.0)}}]
)
def test_axial_load_softens_the_modes_and_adds_its_moment(case):
    """Timoshenko's beam-column: the stiffness is P k / (tan kL - kL), and the foot's moment H tan(kL) / k."""
    weight = 3e5 * 9.81
    k = np.sqrt(weight / (210e9 * ring(1.5, 0.03)[1]))
    results, stiffness = loaded_column(case), weight * k / (np.tan(40 * k) - 40 * k)
    assert 2 * np.pi * results.frequencies[0] == approx(np.sqrt(stiffness / 3e5), rel=1e-3)
    shaken = results.case("c")
    assert np.abs(shaken.reaction("0")[..., 4]).max() == approx(6e5 * np.tan(40 * k) / k, rel=2e-3)
    middle = np.linalg.norm(shaken.member_forces("m1", 0.5)[..., 4:], axis=-1).max()
    assert middle == approx(6e5 * np.sin(20 * k) / (k * np.cos(40 * k)), rel=2e-3)
    assert shaken.residual < 1e-8


def test_a_weight_on_a_rigid_arm_softens_its_spring():
    """An inverted pendulum: w2 = (k - m g h) / (m h2)."""
    model = sprung({"self_weight": True}, analysis={"modes": 1, "p_delta": ["c"]})
    model |= {"masses": {"m": {"mass": 1e3, "offset": [0, 0, 5]}}, "springs": {"m": {"ry": 2e5}}}
    results = fopfem.run(model | {"supports": {"m": ["ux", "uy", "uz", "rx", "rz"]}})
    assert 2 * np.pi * results.frequencies == approx([np.sqrt((2e5 - 5e3 * 9.81) / 25e3)])


def test_a_slow_history_of_waves_stands_on_its_own_secant_once_checks_are_asked_for():
    """The oracle is the static wave on the nonlinear soil. The tower is light, and so follows the wave."""
    wave = {"wave": {"theory": "airy", "height": 6, "period": 12}}
    model = single(CLAY, materials=MASSLESS, checks=STEEL_CHECKS, masses={"head": {"mass": 1e3}})
    model["nodes"]["top"] = [0, 0, 6]
    model["members"] = {"tower": {"nodes": ["head", "top"], "section": "thick", "material": "steel"}}
    model["site"]["morison"] = {"cd": 1, "cm": 2, "ca": 0}
    model["load_cases"] = {
        "static": wave | {"phases": 120},
        "moving": wave | {"history": {"damping": 0.05, "duration": 12}},
    }
    results = fopfem.run(model)
    moving, static = (results.case(name).pile("P").deflection.max() for name in ("moving", "static"))
    assert moving == approx(static, rel=0.01)


def test_a_load_in_time_is_checked_on_soft_piles_too():
    """The oracle is the static force on the nonlinear soil."""
    slow = loaded((2e5, 0, 0)) | {"history": {"table": [[0, 0], [30, 1]], "damping": 0.2}}
    model = on_a_pile(slow, checks=STEEL_CHECKS)
    model["load_cases"]["static"] = loaded((2e5, 0, 0))
    results = fopfem.run(model)
    assert results.case("quake_soft").pile("P").moment.max() == approx(
        results.case("static").pile("P").moment.max(), 0.01
    )


def test_the_registers_spectrum_is_checked_vertically_too():
    """A rigid mass takes 0.5 k_H a_p, by RS FOP II 3.1.2.4.9."""
    model = line((0, 0, 0), (0, 0, 0.1), tube(2, 0.1), supports={"0": "fixed"}, materials=MASSLESS, checks=STEEL_CHECKS)
    results = fopfem.run(model | {"masses": {"1": {"mass": 1}}, "load_cases": {"c": {"spectrum": RULE}}})
    assert results.case("c_vertical").reaction("0")[2] == approx(0.5 * 0.8 * 0.7 * 9.81 * 0.28, rel=1e-3)


@pytest.mark.parametrize(
    "case",
    [
        {"spectrum": TABLE | {"table": [[2, 1.25], [10, 0.25]]}},
        {"ground_motion": {"x": shaking(), "duration": 1}},
    ],
)
def test_an_earthquake_that_is_cut_short_leaves_the_verdict_incomplete(case):
    assert status(fopfem.run(sprung(case, checks=STEEL_CHECKS))) == "missing"


def test_the_vsns_sway_stands_on_the_storms_secant_once_checks_are_asked_for():
    """The oracle is the first period with the static part of that storm as the foundation case."""
    model = single(CLAY, materials=MASSLESS, checks=STEEL_CHECKS, masses={"top": {"mass": 1e3}})
    model["nodes"]["top"] = [0, 0, 6]
    model["members"] = {"tower": {"nodes": ["head", "top"], "section": "thick", "material": "steel"}}
    model["site"]["morison"] = {"cd": 1, "cm": 2, "ca": 0}
    wave = {"theory": "vsn", "height": 7, "period": 9, "length_factor": 1}
    model["load_cases"] = {"storm": {"wave": wave}}
    periods = [step.value for one in fopfem.run(model).workings for step in one.inputs if step.symbol == "T_c"]
    model["load_cases"] = {"storm": {"wave": wave | {"dynamic_factor": 1}, "phases": 18}}
    named = fopfem.run(model | {"analysis": {"beam": "euler", "modes": 2, "foundation_case": "storm"}})
    small = fopfem.run(model | {"analysis": {"beam": "euler", "modes": 2}})
    assert periods[0] == approx(1 / named.frequencies[0], rel=5e-3)
    assert periods[0] > 1.02 / small.frequencies[0]
