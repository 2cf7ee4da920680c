"""No output takes the place of a model's file. The expected content of each file is what it held before."""

import json
import shutil
from pathlib import Path

import h5py
import pytest
from click.testing import CliRunner
from openpyxl import Workbook, load_workbook

import fopfem
from builders import ROOT, line, tube
from fopfem.batches import local
from fopfem.batches.worker import carry_out
from fopfem.cli import main
from fopfem.postproc.topics import result_tables

FORCE = "load_cases.push.nodal.0.force.0"
EXCEL_NODES = "\ufeffnode,x [m],y [m],z [m]\r\n0,0,0,0\r\n1,0,0,4\r\n"


def command(text):
    return CliRunner().invoke(main, text.split())


def post(force=1e3, **keys):
    model = line((0, 0, 0), (0, 0, 4), tube(0.3, 0.01), member={"k": 2.0}, supports={"0": "fixed"})
    return model | {"load_cases": {"push": {"nodal": [{"node": "1", "force": [force, 0, 0]}]}}} | keys


def write(name, model):
    Path(name).write_text(json.dumps(model), "utf-8")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def push(name):
    with fopfem.load(name) as results:
        return -results.case("push").reaction("0")[0]


def as_released(name):
    with h5py.File(name, "r+") as file:
        del file["origin"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    monkeypatch.chdir(tmp_path / "job")
    monkeypatch.setattr(local._Worker, "run", lambda self, job: carry_out(job))


@pytest.fixture(params=["listed", "released", "moved"])
def project(request, tmp_path, monkeypatch):
    """A model in several files, its results, and files that belong to other models."""
    Path("m-nodes.csv").write_bytes(EXCEL_NODES.encode())
    rule_set = Workbook()
    for row in (["name", "shape", "D", "t"], ["s", "tube", 0.3, 0.01]):
        rule_set.active.append(row)
    rule_set.active.freeze_panes = "A2"
    rule_set.save("tubes.xlsx")
    write("loads.json", {"load_cases": post()["load_cases"]})
    Path("steel.html").write_text("materials: {steel: {E: 210e9, nu: 0.3, density: 7850, fy: 355e6}}")
    own = {key: post()[key] for key in ("members", "supports")} | {"checks": {"steel": "norsok-n004"}}
    write("m.yaml", own | {"include": ["loads.json", "steel.html"], "nodes": "m-nodes.csv", "sections": "tubes.xlsx"})
    for name in ("other.yaml", "other.json"):
        write(name, post())
    for name in ("quake.txt", "sacinp.north", "hull.inp", "hull.vtu", "build.py", "study.csv", "t.csv.journal"):
        Path(name).write_text("0.0 0.1\n")
    Path("link.png").symlink_to("quake.txt")
    with h5py.File("waves.h5", "w") as file:
        file["height"] = [1.0]
    fopfem.run("m.yaml").save("m.h5")
    if request.param == "released":
        as_released("m.h5")
    if request.param == "moved":
        monkeypatch.chdir(shutil.move(tmp_path / "job", tmp_path / "elsewhere"))


def test_no_command_overwrites_a_file_of_a_model(project):
    before, tables = contents(), ("loads.json", "tubes.xlsx", "m-nodes.csv", "other.json", "study.csv")
    refused = [
        *(f"export m.h5 {name} --table nodes" for name in tables),
        *(f"compare m.h5 m.h5 -o {name}" for name in tables),
        *(f"batch other.yaml -o {name}" for name in (*tables, "t.csv")),
        *(f"run other.yaml -o {name}" for name in ("m.yaml", "loads.json", "quake.txt", "sacinp.north", "waves.h5")),
        *(f"convert other.yaml {name}" for name in ("m.yaml", "loads.json", "hull.inp", "build.py")),
        "export m.h5 m.csv",
        "export m.h5 hull.vtu",
        "report m.h5 -o steel.html --no-pictures",
        "size m.yaml -o other.yaml",
        "view m.h5 --screenshot link.png",
        "schema -o other.json",
    ]
    for text in refused:
        result = command(text)
        assert (result.exit_code, "would be overwritten" in result.stderr) == (2, True), text
    results = fopfem.load("m.h5")
    for name in before.keys() - {Path("m.h5")}:
        with pytest.raises(fopfem.InputError, match="would be overwritten"):
            results.save(name)
    assert contents() == before


def test_earlier_outputs_give_way_after_the_model_has_changed():
    commands = [
        *(f"run a.yaml -o {name}" for name in ("a.h5", "a.results")),
        *(f"export a.h5 out.{suffix}" for suffix in ("csv", "xlsx", "json", "vtu")),
        *(f"compare a.h5 a.h5 -o out.{suffix}" for suffix in ("csv", "xlsx", "json")),
        *(f"batch a.yaml --save runs -o out.{suffix}" for suffix in ("csv", "xlsx", "json")),
        *(f"convert a.yaml tidy.{suffix}" for suffix in ("yaml", "json", "py", "inp")),
        "export a.h5 out.csv --table nodes",
        "size a.yaml",
        "report a.h5 --no-pictures",
        "schema -o schema.json",
    ]
    for height in (4, 5):
        model = post(nodes={"0": [0, 0, 0], "1": [0, 0, height]}, checks={"steel": "norsok-n004"})
        Path("a.yaml").write_text(f"# export: out.csv\n{json.dumps(model)}")
        assert [text for text in commands if command(text).exit_code] == []
    assert fopfem.read_model("tidy.json").nodes["1"][2] == 5


def test_every_table_that_we_export_is_known_again():
    results = fopfem.load(ROOT / "tests/product/format-1/results.h5")
    for name in (*result_tables(), "nodes"):
        assert results.export("one.csv", tables=name) == [Path("one.csv")]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:100],
        lambda data: data[:5],
        lambda data: b"",
        lambda data: bytes(len(data)),
        lambda data: b"damage" + data[6:],
    ],
)
def test_damaged_results_give_way(damage):
    write("a.yaml", post())
    command("run a.yaml")
    Path("a.h5").write_bytes(damage(Path("a.h5").read_bytes()))
    assert command("run a.yaml").exit_code == 0
    assert push("a.h5") == pytest.approx(1e3)


@pytest.mark.parametrize("name", ["tidy.yaml", "tidy.json"])
def test_a_model_that_we_wrote_is_the_users_once_it_is_edited(name):
    fopfem.convert(post(), name)
    Path(name).write_text(edited := Path(name).read_text().replace("0.01", "0.02"))
    with pytest.raises(fopfem.InputError, match="has been edited"):
        fopfem.convert(post(), name)
    assert Path(name).read_text() == edited


def test_a_workbook_that_was_saved_again_is_the_users():
    (results := fopfem.run(post())).export("out.xlsx")
    load_workbook("out.xlsx").save("out.xlsx")
    with pytest.raises(fopfem.InputError, match="has been edited"):
        results.export("out.xlsx")


@pytest.mark.parametrize("listed", [True, False])
def test_an_export_that_a_model_reads_is_kept(listed):
    """Far from the model, only the list in its results tells. Near it, the model's own text does."""
    table = Path("data/site/tables/my nodes.csv" if listed else "tables/my nodes.csv")
    table.parent.mkdir(parents=True)
    fopfem.run(post()).export(table, tables="nodes")
    write("rest.json", {key: value for key, value in post().items() if key != "nodes"})
    Path("a.yaml").write_text(f"include: rest.json\nnodes: {table}  # surveyed\n")
    fopfem.run("a.yaml").save("a.h5")
    if not listed:
        as_released("a.h5")
    with pytest.raises(fopfem.InputError, match="is an input"):
        fopfem.load("a.h5").export(table, tables="nodes")


def test_results_tell_nothing_of_the_folders_of_the_machine(project, tmp_path):
    (far := tmp_path / "a/b/c").mkdir(parents=True)
    for path in (Path("near.h5"), far / "far.h5"):
        fopfem.run(Path("m.yaml").absolute()).save(path)
        assert tmp_path.name.encode() not in path.read_bytes()


@pytest.mark.parametrize("released", [False, True])
@pytest.mark.parametrize(
    "names",
    [
        {"sacinp.north": "sacinp.north.h5", "sacinp.south": "sacinp.south.h5"},
        {"a.yaml": "a.h5", "a.json": "a.json.h5"},
        {"a.json": "a.h5", "a.yaml": "a.yaml.h5"},
    ],
)
def test_two_models_never_share_a_results_file(names, released):
    for force, (model, results) in enumerate(names.items(), 1):
        write(model, post(force))
        assert f"Results saved to {results}" in command(f"run {model}").stdout
        if released:
            as_released(results)
    assert [push(results) for results in names.values()] == pytest.approx([1, 2])


def test_a_model_keeps_its_results_file_when_another_comes_beside_it():
    write("a.json", post(1))
    command("run a.json")
    command("convert a.json a.yaml")
    write("a.json", post(2))
    command("run a.json")
    assert push("a.h5") == pytest.approx(2)


def stopped_batch(forces):
    def stop(row, count):
        if row["name"] == str(count):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fopfem.batch("a.json", [{FORCE: one} for one in forces], output="t.csv", save="runs", workers=1, progress=stop)


def test_a_batch_that_resumes_keeps_no_file_of_another_model():
    write("a.json", post())
    stopped_batch([1, 2, 3])
    stopped_batch([7, 2, 3])
    fopfem.run(post(9)).save("runs/2.h5")
    rows = fopfem.batch("a.json", [{FORCE: one} for one in (1, 2, "many")], output="t.csv", save="runs", workers=1)
    assert [row["status"] for row in rows] == ["ok", "ok", "bad input"]
    assert {path.name: push(path) for path in Path("runs").iterdir()} == pytest.approx({"1.h5": 1, "2.h5": 2})


def test_a_second_batch_on_one_output_is_refused_and_the_first_ends_well():
    write("a.json", post())
    second = []
    fopfem.batch("a.json", output="t.csv", progress=lambda *_: second.append(command("batch a.json -o t.csv")))
    assert (second[0].exit_code, "another batch is writing" in second[0].stderr) == (2, True)
    assert sorted(path.name for path in Path().iterdir()) == ["a.json", "t.csv"]


@pytest.mark.parametrize("stray", ["***", "-----,", "Checked by A. N."])
def test_a_stray_line_is_no_run(stray):
    write("a.json", post())
    Path("t.csv").write_text(f"```csv\nname,{FORCE}\nbase,\nmore,2000\n{stray}\n")
    with pytest.raises(fopfem.InputError, match=r"line 5: the line .* has none of the table's columns"):
        fopfem.batch("a.json", "t.csv")


def test_a_pile_alone_has_nothing_to_size():
    sand = {"top": 0, "bottom": 60, "type": "sand", "unit_weight": 1e4, "phi": 33, "k": 16e6}
    sand |= {"beta": 0.46, "f_limit": 96e3, "Nq": 40, "q_limit": 1e7}
    model = post(nodes={"1": [0, 0, -30]}, members={}, supports={}, site={"water_depth": 30}, soils={"b": [sand]})
    model["piles"] = {"P": {"head": "1", "length": 20, "section": "s", "material": "steel", "soil": "b"}}
    with pytest.raises(fopfem.InputError, match="no tube to size"):
        fopfem.size(model | {"checks": {"steel": "api-wsd"}})


@pytest.mark.parametrize(
    ("name", "content", "text"),
    [
        ("notes.h5", b"My notes on fopfem-results\n", "run a.yaml -o notes.h5"),
        ("a.h5", b"PK\x03\x04\x00\x00 an archive", "run a.yaml"),
        ("a.html", b'<!DOCTYPE html>\n<html lang="en">\n<head>\n<title>Mine</title>', "report a.yaml --no-pictures"),
        ("photo.png", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "view a.yaml --screenshot photo.png"),
        ("film.gif", b"GIF89a\x01\x00", "view a.yaml --gif film.gif"),
    ],
)
def test_the_users_own_file_is_kept_whatever_its_suffix(name, content, text):
    write("a.yaml", post())
    Path(name).write_bytes(content)
    assert "not an earlier output" in command(text).output
    assert Path(name).read_bytes() == content


def test_a_batch_keeps_a_text_that_is_named_as_one_of_its_results():
    write("a.yaml", post())
    command("batch a.yaml --save runs -o out.csv")
    (saved,) = Path("runs").glob("*.h5")
    saved.write_text("My notes")
    assert command("batch a.yaml --save runs -o out.csv").exit_code == 2
    assert saved.read_text() == "My notes"
