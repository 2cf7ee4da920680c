"""The verdict, and the table of limit states behind it."""

import json
from copy import deepcopy

import numpy as np
import pytest
import yaml
from click.testing import CliRunner

import fopfem
from builders import ROOT, STEEL, line, tube
from fopfem.cli import main
from fopfem.models.limit_states import LIMIT_STATES
from fopfem.models.schema.sections import Flanged
from fopfem.postproc.checks.steel.bounds import cone_junctions, plate_slenderness, twisting_stress
from fopfem.postproc.locale.words import Words

GIRDER = {"shape": "I", "h": 0.6, "b": 0.28, "tw": 0.014, "tf": 0.022}
QUAKE = {"spectrum": {"table": [[0, 1], [9, 1]], "directions": {"x": 1}}}
CLAY = {"type": "soft_clay", "su": [2e4, 1e5], "unit_weight": 8e3, "eps50": 0.01, "J": 0.5}
SAND = {"type": "sand", "unit_weight": 9e3, "phi": 33, "k": 2e7, "beta": 0.37, "f_limit": 8e4, "Nq": 20, "q_limit": 5e6}


def arm(section, force, length=2, member=None, **checks):
    return line(
        (0, 0, 0),
        (length, 0, 0),
        section,
        member=member,
        supports={"0": "fixed"},
        load_cases={"load": {"nodal": [{"node": "1", "force": [0, 0, -force]}]}},
        checks={"steel": "api-wsd", **checks},
    )


def statuses(results):
    return {state.name: state.status for state in results.limit_states}


MODELS = {
    "passes": arm(tube(0.5, 0.02), 1e4),
    "fails": arm(tube(0.5, 0.02), 1e6),
    "incomplete": arm(GIRDER, 2e4, 12),
    None: arm(tube(0.5, 0.02), 1e4) | {"checks": None},
}


@pytest.mark.parametrize("verdict", MODELS)
def test_the_verdict_is_the_same_everywhere(verdict, tmp_path):
    (model := tmp_path / "arm.yaml").write_text(yaml.safe_dump(MODELS[verdict]))
    ran = CliRunner().invoke(main, ["run", str(model), "--strict"])
    assert ran.exit_code == (0 if verdict == "passes" else 1)
    results = fopfem.load(tmp_path / "arm.h5")
    assert results.verdict == verdict
    assert results.limit_states == fopfem.run(model).limit_states
    results.report(tmp_path / "arm.html", pictures=False)
    page = (tmp_path / "arm.html").read_text("utf-8")
    for word, in_summary, in_report in (
        ("passes", "\nPasses in", "<strong>Passes"),
        ("fails", "\nFAILS in", "<strong>Fails"),
        ("incomplete", "\nINCOMPLETE in", "<strong>Incomplete"),
    ):
        assert (in_summary in ran.output) == (in_report in page) == (word == verdict)
    results.export(tmp_path / "tables.json")
    rows = json.loads((tmp_path / "tables.json").read_text("utf-8")).get("limit_states", [])
    assert [row["status"] for row in rows[:1]] == ([verdict] if verdict else [])


def test_a_batch_table_has_the_verdict(tmp_path):
    for verdict in ("passes", "incomplete"):
        (tmp_path / f"{verdict}.yaml").write_text(yaml.safe_dump(MODELS[verdict]))
    rows = fopfem.batch([tmp_path / "passes.yaml", tmp_path / "incomplete.yaml"], workers=1)
    assert [(row["verdict"], row["missing"]) for row in rows] == [("passes", ""), ("incomplete", "beam_buckling")]


def test_an_exclusion_completes_the_verdict_and_stands_beside_it(tmp_path):
    reason = "held by the <deck> plate; see C-12"
    results = fopfem.run(arm(GIRDER, 2e4, 12, exclude={"beam_buckling": reason}))
    assert (results.verdict, statuses(results)["beam_buckling"]) == ("passes", "excluded")
    assert f"Excluded: beam_buckling: {reason}" in results.summary()
    for lang in ("en", "ru"):
        results.report(tmp_path / "arm.html", lang=lang, pictures=False)
        banner = (tmp_path / "arm.html").read_text("utf-8").split('class="banner')[1].split("</div>")[0]
        assert "held by the &lt;deck&gt; plate; see C-12" in banner


def test_a_failure_outranks_a_gap_and_an_exclusion():
    results = fopfem.run(arm(GIRDER, 1e6, 12, exclude={"members": "checked by others"}))
    assert results.verdict == "fails"
    assert statuses(results).items() >= {"members": "checked", "beam_buckling": "missing"}.items()


@pytest.mark.parametrize(
    ("exclude", "message"),
    [
        ({"liquifaction": "see the report"}, "Did you mean 'liquefaction'"),
        ({"mesh": " "}, "no reason"),
        ({"mesh": 1}, "no reason"),
    ],
)
def test_an_exclusion_needs_a_known_name_and_a_reason(exclude, message):
    with pytest.raises(fopfem.InputError, match=message):
        fopfem.run(arm(GIRDER, 1, exclude=exclude))


@pytest.mark.parametrize(
    "model",
    [
        arm(tube(0.5, 0.02), 1e4, member={"check": False}),
        arm({"shape": "general", "A": 0.01, "Iy": 1e-4, "Iz": 1e-4, "J": 1e-4}, 1e4),
        arm(tube(0.5, 0.02), 1e4) | {"checks": {}},
        arm(tube(0.5, 0.02), 1e4) | {"load_cases": {}},
        arm(tube(0.5, 0.004), 1e3) | {"checks": {"steel": "norsok-n004"}},
    ],
    ids=["switched off", "no outline", "no rules", "no case", "out of range"],
)
def test_a_check_that_is_skipped_is_no_pass(model):
    results = fopfem.run(model)
    assert (results.verdict, statuses(results)["members"]) == ("incomplete", "missing")


def test_nothing_checked_is_no_pass_even_if_excluded():
    model = arm(tube(0.5, 0.02), 1e4, member={"check": False}, exclude={"members": "checked by others"})
    assert fopfem.run(model).verdict == "incomplete"


def test_a_stocky_beam_is_ruled_out():
    results = fopfem.run(arm(GIRDER | {"tw": 0.02}, 1e4, 1))
    assert (results.verdict, statuses(results)["beam_buckling"]) == ("passes", "ruled out")


@pytest.mark.parametrize("pieces", [1, 30])
def test_a_long_beam_is_not_ruled_out_by_drawing_it_in_pieces(pieces):
    model = line((0, 0, 0), (12, 0, 0), GIRDER | {"tw": 0.02}, pieces, supports={"0": "fixed"})
    load = {"nodal": [{"node": str(pieces), "force": [0, 0, -2e4]}]}
    assert fopfem.run(model | {"load_cases": {"load": load}, "checks": {"steel": "api-wsd"}}).verdict == "incomplete"


@pytest.mark.parametrize("length", [0.5, 2, 6, 18, 60])
def test_the_twisting_stress_is_below_timoshenkos(length):
    """Mcr = (pi / L) sqrt(E Iz (G J + pi^2 E Iw / L^2)) of a thin-walled I-section under a uniform moment."""
    E, G, (h, b, tw, tf) = 210e9, 81e9, (0.6, 0.28, 0.014, 0.022)
    Iz, J = tf * b**3 / 6, (2 * b * tf**3 + (h - tf) * tw**3) / 3
    Iy = (b * h**3 - (b - tw) * (h - 2 * tf) ** 3) / 12
    moment = np.pi / length * np.sqrt(E * Iz * (G * J + np.pi**2 * E * Iz * (h - tf) ** 2 / 4 / length**2))
    assert 0.15 < twisting_stress(Flanged(**GIRDER), np.array(length), E, G) / (moment * h / 2 / Iy) < 1


def test_the_class_of_plates():
    """EN 1993-1-1 Table 5.2: a web of 42 and an outstand of 14 thicknesses are the last of class 3."""
    assert plate_slenderness(Flanged(shape="I", h=0.46, b=0.1, tw=0.01, tf=0.02)) == pytest.approx(1)
    assert plate_slenderness(Flanged(shape="I", h=0.2, b=0.29, tw=0.01, tf=0.01)) == pytest.approx(1)
    assert plate_slenderness(Flanged(shape="box", h=0.2, b=0.86, tw=0.01, tf=0.01)) == pytest.approx(2)


def cone(top, force):
    section = {"shape": "tapered_tube", "D": [top + 0.7053, top], "t": 0.04}
    load = {"nodal": [{"node": "1", "force": [0, 0, force]}]}
    return line(
        (0, 0, 0), (0, 0, 2), section, supports={"0": "fixed"}, load_cases={"load": load}, checks={"steel": "api-wsd"}
    )


def test_the_bound_on_a_cone_holds_the_stresses_of_iso():
    """At 10 degrees, D = 1.5 m and t = 40 mm, ISO 19902 13.6 gives 0.916 S of bending and 0.486 S of hoop stress."""
    solution = fopfem.run(cone(1.5, 1e6))._solution
    bound = cone_junctions(solution.mesh.members, np.array([0]), np.array([355e6]), (), [solution.response("load")])
    stress = 1e6 / (np.pi * 1.46 * 0.04 * np.cos(np.radians(10)))
    assert bound[0] == pytest.approx(stress * (1.18 * 1.916 + 2 * 0.486 / 0.55) / 355e6, rel=2e-3)


@pytest.mark.parametrize(("force", "verdict"), [(5e6, "passes"), (3e7, "incomplete")])
def test_a_cone_passes_only_while_its_junctions_are_ruled_out(force, verdict):
    assert fopfem.run(cone(1.5, force)).verdict == verdict


@pytest.mark.parametrize(("level", "verdict"), [(10, "passes"), (2000, "incomplete")])
def test_liquid_inside_is_ruled_out_while_its_hoop_stress_is_small(level, verdict):
    """p D / 2 t is 2.5 MPa under 10 m of water, and 490 MPa under 2 km."""
    model = arm(tube(1, 0.02), 1e4, member={"flooded": {"level": level, "density": 1000}})
    assert fopfem.run(model).verdict == verdict


@pytest.mark.parametrize(
    ("layer", "shaken", "status"), [(SAND, True, "missing"), (CLAY, True, "ruled out"), (SAND, False, None)]
)
def test_sand_that_is_shaken_may_liquefy(layer, shaken, status):
    model = {
        "materials": {"steel": STEEL},
        "sections": {"pile": tube(1.2, 0.04)},
        "nodes": {"head": [0, 0, -20]},
        "masses": {"head": {"mass": 5e4}},
        "site": {"water_depth": 20},
        "soils": {"ground": [{"top": 0, "bottom": 60, **layer}]},
        "piles": {"P": {"head": "head", "length": 40, "section": "pile", "material": "steel", "soil": "ground"}},
        "load_cases": {"dead": {"self_weight": True}, **({"quake": deepcopy(QUAKE)} if shaken else {})},
        "checks": {"steel": "api-wsd", "piles": {"capacity": "api", "safety_factor": 1.5}},
    }
    results = fopfem.run(model)
    assert statuses(results).get("liquefaction") == status
    assert results.verdict == ("incomplete" if status == "missing" else "passes")


def test_results_of_the_first_release_do_not_pass_unassessed():
    results = fopfem.load(ROOT / "tests/product/format-1/results.h5")
    assert results.verdict in ("fails", "incomplete")
    assert "did not assess the limit states" in results.summary()


def test_every_limit_state_is_in_the_manual_and_in_russian():
    manual, say = (ROOT / "docs/verdict.md").read_text("utf-8"), Words("ru")
    assert [name for name in LIMIT_STATES if f"`{name}`" not in manual] == []
    assert [title for title in LIMIT_STATES.values() if say.stored(title) == title] == []
