"""Faults that are planted in sound models are all found, each on its line. Sound models draw no alarm."""

import numpy as np
import pytest
from click.testing import CliRunner
from reading import line_of

import fopfem
from builders import line, shared, tube
from fopfem.cli import main
from fopfem.job.findings import check
from fopfem.models.audit import audit
from fopfem.models.audit.size import MOST_ENTRIES, least_memory, require_room

FAULTY = """materials:
  steel: {E: 210 GPa, nu: 0.3, density: 77000}
sections: {s: {shape: tube, D: 0.5, t: 0.02}}
site: {water_depth: 30}
nodes:
  a: [0, 0, 0]
  b: [10, 0, 0]
  c: [0, 0, 10]
  d: [10, 0, 10]
  twin: [10, 0, 10.0004]
  loose: [50, 0, 0]
  tee: [0, 0, 4]
  same: [0, 0, 10]
  far: [10, 8, 10]
members:
  left: {nodes: [a, c], section: s, material: steel}
  up: {nodes: [a, d], section: s, material: steel}
  down: {nodes: [c, b], section: s, material: steel}
  again: {nodes: [c, a], section: s, material: steel}
  dot: {nodes: [c, same], section: s, material: steel}
  adrift: {nodes: [twin, far], section: s, material: steel}
  strut: {nodes: [tee, b], section: s, material: steel}
supports: {a: fixed, b: fixed}
masses:
  d: {mass: 9.81e6}
"""


def checked(folder, text):
    (folder / "model.yaml").write_text(text)
    return check(folder / "model.yaml")


def post(**keys):
    return line((0, 0, -20), (0, 0, 10), tube(1, 0.03), 3, supports={"0": "fixed"}) | keys


def said(model):
    found = audit(fopfem.read_model(model))
    return [str(one) for one in found.errors + found.warnings]


def test_a_misspelt_node_of_a_wet_general_section_is_listed():
    section = {"shape": "general", "A": 0.1, "Iy": 0.01, "Iz": 0.01, "J": 0.01}
    model = post(sections={"s": section}, site={"water_depth": 20}, load_cases={"lift": {"buoyancy": True}})
    del model["nodes"]["0"]
    assert "'0'" in check(model).errors[0].problem


def test_all_faults_are_listed_at_once_with_their_lines(tmp_path):
    found = checked(tmp_path, FAULTY)
    errors = [(error.line, error.problem) for error in found.errors]
    assert errors == [
        (line_of(FAULTY, "dot:"), "its two ends are at one point"),
        (line_of(FAULTY, "loose:"), "nothing is joined to this node"),
        (line_of(FAULTY, "twin:"), "the part with the nodes twin, far has no support, spring or pile"),
    ]
    for start, words in (
        ("twin:", "same point as node 'd'"),
        ("again:", "same nodes as member 'left'"),
        ("down:", "crosses member 'up' at (5, 0, 5)"),
        ("left:", "passes through node 'tee'"),
        ("site:", "30 m above the seabed"),
        ("d: {mass", "would crush"),
        ("steel:", "mass, not weight"),
    ):
        assert any(f"model.yaml, line {line_of(FAULTY, start)}: " in one and words in one for one in found.warnings)
    done = CliRunner().invoke(main, ["check", str(tmp_path / "model.yaml")])
    assert (done.exit_code, done.output.count("Error: "), done.output.count("Warning: ")) == (2, 3, len(found.warnings))


def test_every_invalid_value_and_every_unknown_name_is_listed(tmp_path):
    text = FAULTY.replace("nu: 0.3", "nu: 3, fy: soft").replace("[10, 0, 0]", "[10, 0]")
    found = checked(tmp_path, text.replace("[a, d], section", "[a, d], secton"))
    assert [error.line for error in found.errors] == [line_of(text, one) for one in ("steel:", "steel:", "b:", "up:")]
    found = checked(
        tmp_path, FAULTY.replace("[a, d], section: s", "[a, dd], section: t").replace("b: fixed", "B: fixed")
    )
    assert [error.problem for error in found.errors[:3]] == [
        "there is no node 'dd'",
        "there is no section 't'",
        "there is no node 'B'",
    ]


def test_units_that_slipped():
    assert not said(post(site={"water_depth": 20}))
    model = post(site={"water_depth": 20})
    model["nodes"] = {name: [1000 * one for one in point] for name, point in model["nodes"].items()}
    assert ["30000 m across, which looks like millimetres" in one for one in said(model)] == [True]
    loads = {"deck": {"nodal": [{"node": "3", "force": [0, 0, -5e5]}]}}
    assert "also the downward force" in said(post(masses={"3": {"mass": 5e5}}, load_cases=loads))[0]
    assert not said(post(masses={"3": {"mass": 5e5 / 9.81}}, load_cases=loads))


def test_what_coincides_on_purpose_draws_no_alarm():
    model = post()
    model["nodes"] |= {"in": [0, 0, -15], "out": [0, 0, 10]}
    model["members"]["pile"] = {"nodes": ["in", "out"], "section": "s", "material": "steel"}
    model["supports"]["in"] = "fixed"
    assert len(said(model)) == 4  # one pair of nodes, and three nodes that a member passes through
    model["members"]["pile"]["enclosed"] = True
    assert not said(model)


@pytest.mark.parametrize("seed", range(5))
def test_a_crossing_is_found_among_many_members_however_it_is_turned(seed):
    dice = np.random.default_rng(seed)
    model, turn = line((0, 0, 0), (0, 0, 90), tube(0.5, 0.02), 60), np.linalg.qr(dice.normal(size=(3, 3)))[0]
    row = dice.integers(60)
    height = 1.5 * (row + dice.uniform(0.1, 0.9))
    model["members"]["bar"] = {"nodes": ["p", "q"], "section": "s", "material": "steel"}
    model["supports"] = {"0": "fixed", "p": "fixed"}
    for gap, count in ((0.02, 1), (0.6, 0)):
        nodes = model["nodes"] | {"p": [-7, gap, height - 7], "q": [20, gap, height + 20]}
        found = said(model | {"nodes": {name: turn @ point for name, point in nodes.items()}})
        assert [f"crosses member 'm{row + 1}'" in one for one in found] == [True] * count


@pytest.mark.parametrize("name", ["jacket", "caspian", "north-sea", "arctic"])
def test_the_examples_draw_no_alarm(name):
    assert not said(fopfem.example(name))


def test_oc4_draws_no_alarm_and_gives_its_account():
    found = check(
        {"include": sorted(shared("data/openfast/oc4-jacket-2026").glob("*.dat")), "site": {"water_depth": 50}}
    )
    assert not found.errors
    assert not said({"include": list(shared("data/openfast/oc4-jacket-2026").glob("*SubDyn.dat"))})
    assert not any("joint" in one and "without" in one for one in found.warnings)
    assert any("SubDyn file" in one and "members 112" in one for one in found.assumptions)


def test_a_run_that_cannot_fit_is_refused_with_a_remedy(monkeypatch):
    wave = {"wave": {"theory": "airy", "height": 3, "period": 8}, "headings": list(range(360)), "phases": 360}
    model = fopfem.read_model(post(load_cases={"sea": wave}))
    assert least_memory(model)["load_cases", "sea"] == 360 * 360 * 6 * 8 * (3 * 4 + 3)  # 4 nodes and 3 members
    require_room(model, memory=2**30)
    with pytest.raises(fopfem.InputError, match=r"load_cases\.sea: the run needs at least .* fewer headings"):
        require_room(model, memory=2**26)
    monkeypatch.setitem(MOST_ENTRIES, "members", 2)
    with pytest.raises(fopfem.InputError, match="members: there are 3, and the limit is 2"):
        require_room(model)
