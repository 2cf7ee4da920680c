import random
import unicodedata

import pytest
from openfast_files import hydrodyn, seastate, subdyn
from reading import read, refusal

from fopfem import InputError, Model, read_model
from fopfem.models.log import Log
from fopfem.readers import text as text_files
from fopfem.readers.model_file import open_model

BASE = """format: fopfem/1
materials:
  steel: {E: 210 GPa, nu: 0.3, density: 7850}
sections:
  leg: {shape: tube, D: 1200 mm, t: 0.05}
nodes:
  A: [0, 0, -50]
  B: [0, 0, 10]
members:
  L1:
    nodes: [A, B]
    section: leg
    material: steel
load_cases:
  storm: {wave: {theory: airy, height: 8, period: 10, stretching: none}, current: {speed: 1}, headings: [0, 45]}
combinations: {uls: {storm: 1.3}}
"""
OVER = "include: base.yaml\n"


def test_names_stay_as_they_are_written(tmp_path):
    names = ["010", "10", "1E5", "NO", "on", "1_2", "1.10", "0x1F", "2024-05-01", "null", "12:30", "Узел", "Bjørn"]
    model = read(tmp_path, "nodes:\n" + "".join(f"  {name}: [010, 2.1e1, 0]\n" for name in names))
    assert model.nodes == dict.fromkeys(names, (10, 21, 0))
    assert read(tmp_path, "rigid_links: {NO: [010, 1E5, yes]}").rigid_links == {"NO": ("010", "1E5", "yes")}


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        *(("Опорный блок på Ekofisk", name) for name in ("utf-8", "utf-8-sig", "utf-16")),
        ("Опорный блок A1", "cp1251"),
        ("Bjørnøya, 30° – nord", "cp1252"),
    ],
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, title, encoding, ending):
    text = f"title: {title}\n{BASE}"
    named = f"{text}encoding: {encoding}\n" if encoding.startswith("cp") else text
    assert read(tmp_path, named.replace("\n", ending).encode(encoding), log := Log()) == read(tmp_path, text)
    assert len(log.assumptions) == encoding.startswith("cp")


@pytest.mark.parametrize("raw", [b"title: a\nnodes: {\xd81: [0, 0, 0]}", "title: Блок\n#".encode() + b"\xe9"])
def test_an_encoding_that_is_not_named_is_refused(tmp_path, raw):
    error = refusal(tmp_path, raw)
    assert error.line == 2
    assert "key 'encoding'" in error.remedy


def test_pasted_text(tmp_path):
    pasted = (
        BASE.replace("  ", "\xa0\xa0").replace("-50", "−50").replace("0 GPa", "0\u202fГПа").replace("L1", "L\u200b1")
    )
    assert read(tmp_path, pasted) == read(tmp_path, BASE)


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_paths_are_relative_to_their_file_and_travel(tmp_path, form):
    folder = tmp_path / unicodedata.normalize(form, "Опорный på")
    folder.mkdir()
    (folder / "a.yaml").write_text("include: ../base.yaml")
    assert read(tmp_path, "include: Опорный på\\a.yaml", base_yaml=BASE) == read(tmp_path, BASE)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("section: leg", "secton: leg", 12, "members.L1.secton: unknown key 'secton'. Did you mean 'section'?"),
        ("    section: leg\n", "", 10, "members.L1: 'section' is missing"),
        ("1200 mm", "1200 kg", 5, "sections.leg.D: the unit 'kg'"),
        ("1200 mm", "'1,200'", 5, "decimals or thousands"),
        ("t: 0.05", "t: 0,05", 5, "decimal point"),
        ("shape: tube", "shape: tub", 5, "Did you mean 'tube'?"),
        ("[0, 0, 10]", "[0, 10]", 8, "too few values"),
        ("[0, 0, 10]", "[0, 0, .nan]", 8, "nodes.B[2]"),
        ("  B:", "  A:", 8, "'A' is given twice, on lines 7 and 8"),
        ("  B:", "\tB:", 8, "tabs"),
        ("fopfem/1", "fopfem/2", 1, "Upgrade"),
        ("nodes:\n  A", "---\nnodes:\n  A", 7, "second document"),
        ("nu: 0.3", "nu: !!python/name:os.getcwd ''", 3, "tag"),
        ("nu: 0.3", "nu: *poisson", 3, "no anchor"),
        ("material: steel", "material: st\x07eel", 13, "control character"),
        ("combinations", "combination", 16, "Did you mean 'combinations'?"),
    ],
)
def test_an_error_has_the_file_and_line_where_it_was_made(tmp_path, old, new, line, words):
    error = refusal(tmp_path, OVER + "title: Outer", base_yaml=BASE.replace(old, new))
    assert (error.file, error.line) == (str(tmp_path / "base.yaml"), line)
    assert words in str(error)


def test_a_later_stage_can_locate_its_error(tmp_path):
    read(tmp_path, OVER + "members:\n  L1: {material: iron}", base_yaml=BASE)
    source = open_model(tmp_path / "model.yaml", Log())
    for key, file, line in (("material", "model.yaml", 3), ("section", "base.yaml", 12)):
        source.locate(error := InputError("wrong", item=("members", "L1", key)))
        assert (error.file, error.line) == (str(tmp_path / file), line)


def test_the_including_file_overrides_key_by_key(tmp_path):
    text = (
        "materials: {steel: {G: 80e9}}\nsections: {leg: {shape: rectangle, b: 1, h: 2}}\nnodes: {B: null}\n"
        "load_cases: {storm: {wave: {theory: stokes5}, current: null, headings: [90]}}"
    )
    model = read(tmp_path, OVER + text, base_yaml=BASE)
    assert model.materials["steel"].model_dump(exclude_none=True) == {"E": 210e9, "G": 80e9, "density": 7850}
    assert (model.sections["leg"].h, list(model.nodes)) == (2, ["A"])
    storm = model.load_cases["storm"]
    assert (storm.wave.height, storm.wave.stretching, storm.current, storm.headings) == (8, None, None, (90,))


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("members: {L11: null}", "L1"),
        ("load_cases: {storm: {curent: null}}", "current"),
        ("combinations: {uls: {strom: null}}", "storm"),
        ("member: null", "members"),
    ],
)
def test_a_misspelt_null_does_not_leave_its_target_in_silence(tmp_path, text, meant):
    error = refusal(tmp_path, OVER + text, base_yaml=BASE)
    assert (error.line, error.remedy) == (2, f"Did you mean '{meant}'?")


def test_files_side_by_side_must_agree(tmp_path):
    text = "include: [base.yaml, b.yaml]"
    assert read(tmp_path, text, base_yaml=BASE, b_yaml="nodes: {B: [0, 0, 10000 mm]}").nodes["B"] == (0, 0, 10)
    error = refusal(tmp_path, text, b_yaml="nodes: {B: [0, 0, 11]}")
    assert (error.file, error.item) == (str(tmp_path / "b.yaml"), ("nodes", "B"))
    assert "base.yaml, line 8" in error.problem


def test_a_cycle_is_refused_and_a_diamond_is_not(tmp_path):
    error = refusal(tmp_path, "include: a.yaml", a_yaml="title: a\ninclude: [./model.yaml]")
    assert (error.file, error.line) == (str(tmp_path / "a.yaml"), 2)
    assert "model.yaml -> a.yaml -> model.yaml" in error.problem
    assert read(tmp_path, "include: [a.yaml, b.yaml]", a_yaml=OVER, b_yaml=OVER, base_yaml=BASE) == read(tmp_path, BASE)


def test_limits(tmp_path, monkeypatch):
    assert "nest" in refusal(tmp_path, "nodes: " + "[" * 100_000).problem
    aliases = "".join(f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]\n" for n in range(1, 12))
    assert "aliases" in refusal(tmp_path, "a0: &a0 [1]\n" + aliases).problem
    chain = {f"f{n}_yaml": f"include: f{n + 1}.yaml" for n in range(30)}
    assert "nested" in refusal(tmp_path, "include: f0.yaml", **chain).problem
    monkeypatch.setattr(text_files, "LARGEST_FILE", 100)
    assert "limit" in refusal(tmp_path, OVER, base_yaml=BASE).problem


def test_anchors_and_merges(tmp_path):
    sections = read(tmp_path, "sections:\n  a: &a {shape: tube, D: 1, t: 0.1}\n  b: {<<: *a, D: 2}\nmasses:").sections
    assert (sections["b"].D, sections["b"].t) == (2, 0.1)


def test_json_a_dict_and_a_model_are_the_same(tmp_path):
    model = read(tmp_path, BASE)
    assert read(tmp_path, "include: a.json", a_json=model.model_dump_json(indent=2, by_alias=True)) == model
    assert read_model(model.model_dump(by_alias=True)) == model
    assert read_model(Model(include=[str(tmp_path / "a.json")])) == model
    assert refusal(tmp_path, "include: a.json", a_json='{"nodes": {\n"a": [0, 0, 0],\n"a": [1, 1, 1]}}').line == 3
    assert refusal(tmp_path, "include: a.json", a_json='{"nodes": {\n"a": [0, 0, "x"]}}').line == 2
    with pytest.raises(InputError, match="given twice"):
        read_model({"nodes": {5: [0, 0, 0], "5": [1, 1, 1]}})


@pytest.mark.parametrize("name", ["absent.yaml", ".", "a\0b", "x" * 5000, "nodes.csv"])
def test_what_is_no_model_file(tmp_path, name):
    (tmp_path / "nodes.csv").write_text("name,x,y,z")
    with pytest.raises(InputError):
        read_model(tmp_path / name)


SAMPLES = {
    "base_yaml": BASE,
    "a_json": '{"masses": {"A": {"mass": 1e3, "offset": [0, 0, 2]}},\n"title": "Deck"}',
    "pile_dat": subdyn(
        NJoints=["1 0 0 -30", "2 0 0 -10 3 1 0 0 0", "3 0 0 10", "4 2 0 10"],
        NMembers=["1 1 2 1 1 1c 0", "2 2 3 1 2 1c 0", "3 3 4 1 1 3 0"],
        NRigidPropSets=["1 5"],
        NCmass=["3 1000 1 2 3 0 0 0 1 1 1"],
    ),
    "water_dat": hydrodyn(NMGDepths=["0 0.1 1300", "-20 0.08 1300"], NFillGroups=["1 2 0 DEFAULT"]),
    "sea_dat": seastate(),
    "g_csv": "group;flooded;k;morison.cd [-];flooded.level [mm]\nlegs;true;0,8 1;1,05\nb;;;1 200,5\n",
}
SPLINTERS = [*"-0129 \n\t,;:.[]{}()\"'#!&*\0é", "1e29", "-1", "null", "nan", "1e-320", "default", "---", ""]


def mutated(text, chance):
    parts = text.split(" ") if chance.random() < 0.6 else text.split("\n") if chance.random() < 0.5 else list(text)
    glue = "" if len(parts) == len(text) else " " if " ".join(parts) == text else "\n"
    for _ in range(chance.randint(1, 3)):
        parts[chance.randrange(len(parts))] = chance.choice(SPLINTERS if chance.random() < 0.7 else parts)
    return glue.join(parts)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_refused_with_its_name(tmp_path, name, count=100):
    text = "include: [base.yaml, a.json, pile.dat, water.dat, sea.dat]\ngroups: g.csv"
    assert read(tmp_path, text, **SAMPLES).groups["b"].morison.cd == 1200.5
    chance = random.Random(name)
    for _ in range(count):
        try:
            read(tmp_path, text, **{name: mutated(SAMPLES[name], chance)})
        except InputError as error:
            assert error.file, error
