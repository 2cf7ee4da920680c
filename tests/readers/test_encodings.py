"""Files in the encodings that people save them in. A name is read as it was typed, or reading stops at its line."""

import json
import pickle

import pytest
from click.testing import CliRunner
from foreign_files import SACS, SESAM, card, deck, group, joint, member
from fuzzing import AT2, INP, MSH4, NASTRAN, SOIL
from openfast_files import subdyn
from reading import line_of, read, refusal

import fopfem
from fopfem.batches import local
from fopfem.batches.worker import carry_out
from fopfem.cli import main
from fopfem.models.log import Log
from fopfem.models.messages import Message

NAMES = [
    ("Węzeł", "cp1250"),
    ("Węzeł", "windows-1250"),
    ("Węzeł", "cp852"),
    ("Węzeł", "ISO-8859-2"),
    ("Κόμβος", "cp1253"),
    ("Узел", "cp1251"),
    ("Узел", "cp866"),
    ("Узел", "koi8-r"),
    ("Bjørn", "latin-1"),
    ("节点", "gbk"),
]
POST = """materials: {steel: {E: 210 GPa, nu: 0.3, density: 7850, fy: 355 MPa}}
sections: {tube: {shape: tube, D: 1, t: 0.04}}
nodes: {foot: [0, 0, 0], Верх: [0, 0, 5]}
members: {Стойка: {nodes: [foot, Верх], section: tube, material: steel}}
supports: {foot: fixed}
load_cases: {push: {nodal: [{node: Верх, force: [1e5, 0, 0]}]}}
checks: {steel: norsok-n004}
"""
QUAKE = "load_cases: {quake: {ground_motion: {x: a.AT2}}}"
SPRUNG = subdyn(NReact=['1 1 1 0 1 0 1 "soil.txt"'])


def table(name):
    return f"name,x,y,z\n{name},1,2,3\n"


@pytest.mark.parametrize(("name", "encoding"), NAMES)
def test_a_model_names_its_own_encoding(tmp_path, name, encoding):
    text = f"title: a\nnodes: {{{name}: [1, 2, 3]}}\n"
    log = Log()
    model = read(tmp_path, f"{text}encoding: {encoding}  # as saved\n".encode(encoding), log)
    assert model == fopfem.Model(title="a", nodes={name: (1, 2, 3)})
    assert f"'{name}'" in log.assumptions[0]

    error = refusal(tmp_path, text.encode(encoding))
    assert (error.file, error.line) == (str(tmp_path / "model.yaml"), 2)
    assert "key 'encoding'" in error.remedy
    assert fopfem.read_model(tmp_path / "model.yaml", encoding=encoding) == model


def test_so_does_one_in_json(tmp_path):
    keys = {"nodes": {"Węzeł": [1, 2, 3]}, "encoding": "cp1250"}
    (tmp_path / "a.json").write_bytes(json.dumps(keys, ensure_ascii=False).encode("cp1250"))
    assert list(fopfem.read_model(tmp_path / "a.json").nodes) == ["Węzeł"]


@pytest.mark.parametrize(("name", "encoding"), [*NAMES, ("Узел", "utf-16-le"), ("Узел", "utf-16-be")])
def test_a_table_is_read_in_the_encoding_of_its_model(tmp_path, name, encoding):
    raw = table(name).encode(encoding)
    model = read(tmp_path, f"encoding: {encoding}\ntitle: {name}\nnodes: a.csv", a_csv=raw)
    assert (model.title, list(model.nodes)) == (name, [name])
    error = refusal(tmp_path, "nodes: a.csv", a_csv=raw)
    assert (error.file, error.line) == (str(tmp_path / "a.csv"), 1 if encoding.startswith("utf") else 2)


def test_each_file_of_a_mix_keeps_its_names(tmp_path):
    def nodes(name, height):
        return f"nodes: {{{name}: [0, 0, {height}]}}\n"

    model = read(
        tmp_path,
        "encoding: cp1251\ninclude: [page.yaml, plain.yaml, marked.yaml, greek.yaml]\nmesh: {file: a.msh, unit: m}",
        page_yaml=nodes("Узел", 1).encode("cp1251"),
        plain_yaml=nodes("Węzeł", 2),
        marked_yaml=nodes("Bjørn", 3).encode("utf-16"),
        greek_yaml="encoding: cp1253\nnodes: greek.csv",
        greek_csv=table("Κόμβος").encode("cp1253"),
        a_msh=MSH4.replace("wall", "стена").encode("cp1251"),
    )
    assert {"Узел", "Węzeł", "Bjørn", "Κόμβος"} < model.nodes.keys()
    assert "стена" in model.node_sets


def test_a_mesh_has_the_encoding_of_the_file_that_names_it(tmp_path):
    files = {"inner_yaml": "encoding: cp1250\nmesh: a.msh", "a_msh": MSH4.replace("wall", "ściana").encode("cp1250")}
    assert "ściana" in read(tmp_path, "encoding: cp1251\ninclude: inner.yaml", **files).node_sets


def test_a_file_in_two_encodings_is_warned_of(tmp_path):
    log = Log()
    raw = table("Узел").encode() + "Опора,0,0,0".encode("cp1251")
    read(tmp_path, "encoding: cp1251\nnodes: a.csv", log, a_csv=raw)
    assert log.warnings[0].startswith("a.csv, line 2: this line may be UTF-8")


@pytest.mark.parametrize("name", ["russian", "base64", "win 1251", "[a]", "undefined"])
def test_an_unknown_encoding_is_refused(tmp_path, name):
    error = refusal(tmp_path, f"title: a\nencoding: {name}")
    assert (error.line, error.item) == (2, ("encoding",))
    assert "cp1251" in error.remedy


@pytest.mark.parametrize("make", [dict, fopfem.Model])
def test_the_key_is_no_part_of_the_model(make):
    assert fopfem.read_model(make(encoding="cp1251", title="a")) == fopfem.Model(title="a")


@pytest.mark.parametrize(
    ("model", "file", "text", "old", "new"),
    [
        ("include: a.sacs", "a_sacs", SACS, "\nSECT\n", "\n* {}\nSECT\n"),
        ("include: a.fem", "a_fem", SESAM.replace("å", "a"), "IEND", "TEXT     1 0 1 72\n        {}\nIEND"),
        ("include: a.dat", "a_dat", subdyn(), "FEMMod", "FEMMod - {}"),
        ("include: a.dat", "a_dat", subdyn(), "A pile", "3 {}"),
        ("include: sprung.dat", "soil_txt", SOIL, "Kxx", "Kxx {}"),
        ("mesh: a.inp", "a_inp", INP, "*NODE", "*HEADING\n{}\n** {}\n*NODE"),
        ("mesh: a.nas", "a_nas", NASTRAN, "\nCQUAD4", " $ {}\nCQUAD4"),
        ("mesh: a.msh", "a_msh", MSH4, "$Nodes", "$Comments\n{}\n$EndComments\n$Nodes"),
        (QUAKE, "a_AT2", AT2, "PEER", "{}"),
    ],
    ids=["sacs", "sesam", "subdyn", "subdyn title", "soil", "abaqus", "nastran", "gmsh", "peer"],
)
def test_stray_bytes_in_a_comment_stop_nothing(tmp_path, model, file, text, old, new):
    raw = text.replace(old, new.replace("{}", "сваи, 30°")).encode("cp1251")
    assert not raw.isascii()
    clean = read(tmp_path, model, sprung_dat=SPRUNG, **{file: text})
    assert read(tmp_path, model, **{file: raw}) == clean


def test_stray_bytes_in_a_title_show_as_such(tmp_path):
    assert read(tmp_path, "include: a.sacs", a_sacs=SACS.replace("A title", "Å 1").encode("cp1252")).title == "\ufffd 1"
    model = read(tmp_path, QUAKE, a_AT2=AT2.replace("A quake", "Å 1").encode("cp1252"))
    assert model.load_cases["quake"].ground_motion.x.title == "a.AT2: \ufffd 1"


@pytest.mark.parametrize(
    ("model", "file", "text", "name"),
    [
        ("include: a.sacs", "a_sacs", SACS.replace("BEAM", "ŁUK1"), "ŁUK1"),
        ("include: a.fem", "a_fem", SESAM.replace("Stål", "Stal").replace("live", "śnieg"), "śnieg"),
        ("mesh: a.inp", "a_inp", INP.replace("wall", "ściana"), "ściana"),
        ("mesh: a.msh", "a_msh", MSH4.replace("wall", "ściana"), "ściana"),
    ],
    ids=["sacs", "sesam", "abaqus", "gmsh"],
)
def test_stray_bytes_in_a_name_are_refused(tmp_path, model, file, text, name):
    error = refusal(tmp_path, model, **{file: text.encode("cp1250")})
    assert name in text.split("\n")[error.line - 1]
    assert "key 'encoding'" in error.remedy
    named = read(tmp_path, f"encoding: cp1250\n{model}", **{file: text.encode("cp1250")})
    assert name in named.model_dump_json()
    assert named == read(tmp_path, model, **{file: text})


@pytest.mark.parametrize(
    ("model", "file", "text"),
    [
        ("include: a.dat", "a_dat", SPRUNG.replace("soil.txt", "sølje.txt")),
        ("include: a.dat", "a_dat", subdyn().replace(" FEMMod", "\xa0FEMMod 3 NReact")),
        ("mesh: a.nas", "a_nas", NASTRAN.replace("GRID,2,,1.", "GRID,2,,–1.")),
        (QUAKE, "a_AT2", AT2.replace(" -.1", " –.1")),
    ],
    ids=["file name", "field", "nastran", "peer"],
)
def test_so_are_those_in_a_value(tmp_path, model, file, text):
    error = refusal(tmp_path, model, **{file: text.encode("cp1252")})
    assert error.problem.startswith("byte 0x")
    assert not text.split("\n")[error.line - 1].isascii()


def test_stray_bytes_shift_no_column(tmp_path):
    """E0 A0 starts a character in UTF-8, so a decoder that replaces them makes one letter of the two."""
    cards = [group("G"), member("A", "B"), joint("A", 0.0, 0.0, 0.0, "FIXED"), joint("B", 0.0, 0.0, 9.0)]
    clean = deck(*cards, card("LOADCN", c7="1"), card("LOAD", c8="B", c12="##", c17=5.0, c61="GLOB", c66="JOIN"))
    model = read(tmp_path, "include: a.sacs", a_sacs=clean.encode().replace(b"##", b"\xe0\xa0"))
    assert model.load_cases["1"].nodal[0].force == (5e3, 0, 0)


def test_a_name_of_double_width_in_fixed_columns_is_refused(tmp_path):
    text = SACS.replace("BEAM", "梁12")
    error = refusal(tmp_path, "encoding: gbk\ninclude: a.sacs", a_sacs=text.encode("gbk"))
    assert error.line == line_of(text, "SECT 梁")
    assert "one column or two" in error.problem


def test_the_unit_in_a_header_with_a_stray_byte_still_counts(tmp_path):
    record = "t (s)  a (cm/s²)\n0 1\n0.01 2\n0.02 1\n".encode("cp1252")
    error = refusal(tmp_path, "load_cases: {q: {ground_motion: {x: {file: a.txt, units: g}}}}", a_txt=record)
    assert "says cm/s2" in error.problem


@pytest.fixture
def post(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "post.yaml").write_bytes(POST.encode("cp866"))
    return tmp_path / "post.yaml"


@pytest.mark.parametrize(
    "command",
    [
        "run post.yaml",
        "check post.yaml",
        "view post.yaml --screenshot a.png",
        "report post.yaml --no-pictures",
        "export post.yaml a.json",
        "compare post.yaml post.yaml",
        "convert post.yaml a.yaml",
        "size post.yaml",
        "batch post.yaml -o a.csv",
    ],
)
def test_each_command_takes_an_encoding(post, monkeypatch, command):
    monkeypatch.setattr(local._Worker, "run", lambda self, job: carry_out(job))
    monkeypatch.setattr("fopfem.postproc.view.outputs.pngs", lambda *_: [b""])
    refused = CliRunner().invoke(main, command)
    assert refused.exit_code == 2
    assert "post.yaml, line 3" in refused.output
    assert CliRunner().invoke(main, f"{command} --encoding cp866").exit_code == 0


def test_what_is_written_reads_back_with_no_option(post):
    fopfem.convert(post, "tidy.yaml", encoding="cp866")
    assert "encoding:" not in post.with_name("tidy.yaml").read_text("utf-8")
    assert list(fopfem.read_model("tidy.yaml").members) == ["Стойка"]

    post.with_name("tubes.csv").write_bytes("name,shape,D,t\nтруба,tube,0.8,0.02\n".encode("cp866"))
    sized = fopfem.size(post, "tubes.csv", encoding="cp866")
    sized.save("sized.yaml")
    assert fopfem.read_model("sized.yaml") == sized.model
    assert sized.model.members["Стойка"].section == "труба"


def test_a_batch_hands_the_readers_messages_on_whole(post, monkeypatch):
    jobs = []
    monkeypatch.setattr(local._Worker, "run", lambda self, job: jobs.append(job) or carry_out(job))
    fopfem.batch(post, save="runs", encoding="cp866")
    (assumption,) = pickle.loads(pickle.dumps(jobs[0])).assumptions
    assert fopfem.load("runs/post.h5").assumptions[0] == assumption
    assert isinstance(assumption, Message)
    assert assumption.arguments == {"file": "post.yaml", "encoding": "ibm866", "word": "Верх"}


@pytest.mark.parametrize(("name", "encoding"), [("RÓŻNY", "cp1250"), ("Её", "cp1251")])
def test_a_name_that_is_utf_8_by_chance_is_shown_in_both_readings(tmp_path, name, encoding):
    log = Log()
    read(tmp_path, f"encoding: {encoding}\nnodes: a.csv", log, a_csv=table(name).encode(encoding))
    assert [f"that would be '{name}'" in warning for warning in log.warnings] == [True]


def test_a_byte_order_mark_leaves_one_reading(tmp_path):
    log = Log()
    assert "Её" in read(tmp_path, "encoding: cp1251\nnodes: a.csv", log, a_csv=table("Её").encode("utf-8-sig")).nodes
    assert log.warnings == []
