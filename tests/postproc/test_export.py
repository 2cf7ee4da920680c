import csv
import json
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pile_models
import pytest
import yaml
from click.testing import CliRunner
from report_reading import post
from shell_models import grid, rectangle

import fopfem
from builders import ROOT, tube
from fopfem.cli import main
from fopfem.postproc.content.table import Table
from fopfem.postproc.export.cells import write_tables
from fopfem.postproc.topics import result_tables

PUSH = "_push</td>"


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(*arguments):
    return CliRunner().invoke(main, arguments)


def exported(results, name, **options):
    (path,) = results.export("out.json", tables=name, **options)
    return json.loads(path.read_text("utf-8"), parse_constant=pytest.fail)[name]


@pytest.fixture(scope="module")
def in_waves():
    wave = {"wave": {"theory": "airy", "height": 2, "period": 8}, "headings": [0, 90], "phases": 8}
    model = post(
        site={"water_depth": 6, "morison": {"cd": 1, "cm": 2}}, load_cases={"sea": wave}, analysis={"modes": 2}
    )
    model["nodes"] = {"0": [0, 0, -6], "1": [0, 0, -1], "2": [1, 0, 4]}
    return fopfem.run(model)


def read_vtu(path):
    xml = pytest.importorskip("vtkmodules.vtkIOXML")
    from vtkmodules.util.numpy_support import vtk_to_numpy

    reader = xml.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    mesh, found = reader.GetOutput(), {}
    for kind, data in (("point", mesh.GetPointData()), ("cell", mesh.GetCellData()), ("field", mesh.GetFieldData())):
        for array in map(data.GetAbstractArray, range(data.GetNumberOfArrays())):
            values = (
                vtk_to_numpy(array)
                if array.IsNumeric()
                else list(map(array.GetValue, range(array.GetNumberOfValues())))
            )
            found[kind, array.GetName()] = values
    return mesh, found


def test_no_cell_is_a_formula_and_infinity_survives(tmp_path):
    names = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "Нога", "#N/A"]
    table = Table.with_headers(
        ("=name", "force [N]", "utilisation", "gap"), [(name, -2.5, np.inf, np.nan) for name in names]
    )
    for suffix in (".csv", ".xlsx", ".json"):
        assert write_tables(tmp_path / f"t{suffix}", {"t": table}) == [tmp_path / f"t{suffix}"]
    rows = list(csv.reader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows] == ["'=name", *(f"'{name}" for name in names[:5]), *names[5:]]
    assert rows[1][1:] == ["-2.5", "inf", ""]
    sheet = openpyxl.load_workbook("t.xlsx")["t"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(name, "s") for name in ("=name", *names)]
    assert [cell.value for cell in sheet[2]][1:] == [-2.5, "inf", None]
    first = json.loads((tmp_path / "t.json").read_text("utf-8"), parse_constant=pytest.fail)["t"][0]
    assert first == {"=name": "=1+1", "force [N]": -2.5, "utilisation": "inf", "gap": None}


def test_the_tables_of_a_cantilever_give_its_statics():
    results = fopfem.run(post())
    (base,), (held,) = exported(results, "base_loads"), exported(results, "reactions")
    assert [base[key] for key in ("Fx [N]", "Fz [N]", "overturning [N m]")] == pytest.approx([2e5, -1e6, 2e6])
    assert (held["node"], held["Fx [N]"], held["My [N m]"]) == ("0", pytest.approx(-2e5), pytest.approx(-2e6))
    moments = [np.hypot(row["My [N m]"], row["Mz [N m]"]) for row in exported(results, "member_forces")]
    assert moments == pytest.approx(2e5 * np.array([10, 7.5, 5, 5, 2.5, 0]), abs=1e-3)
    inertia = np.pi / 64 * (0.8**4 - 0.76**4)
    assert exported(results, "displacements")[2]["ux [m]"] == pytest.approx(2e5 * 1e3 / (3 * 210e9 * inertia))
    worst, record = exported(results, "utilisations")[0], results.governing(1)[0]
    assert all(worst[key] == getattr(record, key) for key in worst.keys() & vars(record).keys())


def test_an_exhausted_member_fails_in_every_format():
    results = fopfem.run(post(force=(2e5, 0, -3e7)))
    members = [row for row in exported(results, "utilisations") if row["kind"] == "member"]
    assert [(row["utilisation"], row["passes"]) for row in members] == [("inf", False)] * 2
    assert read_vtu(results.export("a.vtu")[0])[1]["cell", "utilisation"].tolist() == [1e30] * 2


def test_every_table_is_whole_and_documented(in_waves, monkeypatch):
    manual = (ROOT / "docs/report.md").read_text("utf-8")
    monkeypatch.setitem(sys.modules, "pandas", None)
    for name in result_tables():
        assert len({len(column) for column in in_waves.table(name).values()}) == 1 and f"`{name}`" in manual


def test_a_table_is_a_data_frame_with_pandas(in_waves):
    pytest.importorskip("pandas")
    assert in_waves.table("modes")["period [s]"].tolist() == in_waves.periods.tolist()


def test_positions_are_chosen_as_the_getters_index_them(in_waves):
    case = in_waves.case("sea")
    rows = exported(in_waves, "displacements", heading="all", phase="all")
    assert np.reshape([row["ux [m]"] for row in rows], (2, 8, 3)) == pytest.approx(case.displacements()[..., 0])
    shear = np.hypot(*np.moveaxis(case.base_loads()[..., :2], -1, 0))
    (row,) = exported(in_waves, "reactions", heading=450)
    assert row["heading [deg]"] == 90 and np.hypot(row["Fx [N]"], row["Fy [N]"]) == pytest.approx(shear[1].max())


def test_a_pile_gives_its_line_and_the_stiffness_of_a_long_beam_on_springs():
    results = fopfem.run(pile_models.single(pile_models.BED, force=(1e5, 0, 0)))
    beta = (1e7 / (4 * pile_models.E * pile_models.INERTIA)) ** 0.25  # Hetenyi
    rows = [row for row in exported(results, "pile_stiffness") if row["basis"] == "initial"]
    assert [row["load"] for row in rows] == ["Fx", "Fy", "Fz", "Mx", "My", "Mz"]
    assert rows[0]["ux [per m]"] == pytest.approx(1e7 / beta, rel=0.02)
    assert rows[4]["ry [per rad]"] == pytest.approx(1e7 / (2 * beta**3), rel=0.02)
    line = exported(results, "pile_lines")
    assert np.hypot(line[0]["Vy [N]"], line[0]["Vz [N]"]) == pytest.approx(1e5) and line[-1]["depth [m]"] == 40
    most = max(np.hypot(row["My [N m]"], row["Mz [N m]"]) for row in line)
    assert most == pytest.approx(0.3224 * 1e5 / beta, rel=0.02) == exported(results, "piles")[0]["moment [N m]"]


def test_the_piles_table_is_of_the_case_that_is_named():
    model = pile_models.single(pile_models.BED, force=(1e5, 0, -2e5), combinations={"twice": {"load": 2}})
    results = fopfem.run(model)
    for case, factor in ((None, 2), ("load", 1)):
        (row,) = exported(results, "piles", case=case)
        assert (row["push [N]"], row["shear [N]"]) == pytest.approx((factor * 2e5, factor * 1e5))


@pytest.mark.parametrize("heading", [[0, 90], np.array([0, 90]), "north", float("nan"), float("inf")])
def test_a_heading_that_is_no_angle_is_refused(in_waves, heading):
    with pytest.raises(fopfem.InputError, match="Choose from 0, 90"):
        in_waves.table("reactions", heading=heading)


def test_vtk_reads_a_series_of_phases(in_waves):
    index, *parts = in_waves.export("море & co.pvd", case="sea", heading=90)
    entries = [(float(one.get("timestep")), one.get("file")) for one in ElementTree.parse(index).iter("DataSet")]
    assert entries == [(45.0 * number, part.name) for number, part in enumerate(parts)] and len(parts) == 8
    _, found = read_vtu(parts[3])
    assert found["point", "displacement [m]"] == pytest.approx(in_waves.case("sea").displacements()[1, 3, :, :3])
    assert found["cell", "end i My [N m]"] == pytest.approx(in_waves.case("sea").end_forces()[1, 3, :, 0, 4])
    assert found["cell", "name"] == ["=1+1", "Нога"] and found["field", "phase [deg]"] == [135]
    assert read_vtu(in_waves.export("modes.vtu")[0])[1]["point", "mode 2"][2] == pytest.approx(
        in_waves.mode_shapes(2)[1, :3]
    )


@pytest.mark.parametrize("shape", ["quads", "triangles"])
def test_vtk_reads_shells_beside_members(shape):
    model = grid(rectangle(1, 1), 1, 1, 0.1, shape=shape)
    held, pulled = model["node_sets"]["u0"], model["node_sets"]["u1"]
    model["supports"] = dict.fromkeys(held, "fixed")
    model |= {"sections": {"s": tube(0.1, 0.01)}, "members": {"edge": {"nodes": held, "section": "s", "material": "m"}}}
    model["load_cases"] = {"pull": {"nodal": [{"node": node, "force": [5e5, 0, 0]} for node in pulled]}}
    results = fopfem.run(model)
    mesh, found = read_vtu(results.export("plate.vtu", case="pull")[0])
    assert [mesh.GetCellType(n) for n in range(mesh.GetNumberOfCells())] == ([3, 9] if shape == "quads" else [3, 5, 5])
    assert np.isnan(found["cell", "shell Nx [N/m]"][0])
    assert found["cell", "shell Nx [N/m]"][1:] == pytest.approx(results.case("pull").shell_forces()[:, 0])
    assert [row["von Mises [Pa]"] for row in exported(results, "shell_forces")] == pytest.approx(
        results.case("pull").von_mises()
    )


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["a.txt"], "which format"),
        (["a.csv", "--table", "pile"], "piles"),
        (["a.csv", "--case", "see"], "sea"),
        (["a.csv", "--heading", "10"], "no heading"),
        (["a.csv", "--time", "1"], "no time"),
        (["a.pvd"], "has phases"),
        (["a.vtu", "--case", "sea", "--phase", "all"], "one heading"),
        (["no/a.xlsx"], "folder"),
    ],
)
def test_bad_requests_write_nothing(in_waves, tmp_path, arguments, said):
    in_waves.save("post.h5")
    result = command("export", "post.h5", *arguments)
    assert result.exit_code == 2 and said in result.output and [one.name for one in tmp_path.iterdir()] == ["post.h5"]


def test_the_commands_write_beside_a_model_and_never_over_it(tmp_path):
    (tmp_path / "post.json").write_text(text := json.dumps(post()))
    assert command("export", "post.json", "post.json").exit_code == 2 and (tmp_path / "post.json").read_text() == text
    assert command("export", "post.json", "post.csv").exit_code == 0 and (tmp_path / "post-checks.csv").exists()
    assert command("report", "post.json", "--no-pictures", "--lang", "ru").exit_code == 0
    assert "Заключение" in (tmp_path / "post.html").read_text("utf-8")


def test_a_grid_is_written_with_no_graphics(in_waves):
    in_waves.save("post.h5")
    heavy = {"pyvista", "vtkmodules.vtkRenderingCore"}
    script = f"import sys, fopfem; fopfem.load('post.h5').export('a.vtu'); print({heavy} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "set()\n"
    )


def test_a_comparison_shows_what_doubling_a_load_did(tmp_path):
    fopfem.run(post(force=(2e5, 0, 0))).save("a.h5")
    fopfem.run(post(force=(4e5, 0, 0), names=("=1+1", "top"))).save("b.h5")
    result = command("compare", "a.h5", "b.h5", "-o", "change.json")
    assert f"load_cases changed: {PUSH}" in result.output and "members removed: Нога" in result.output
    assert "1 fail in B alone" in result.output
    tables = json.loads((tmp_path / "change.json").read_text("utf-8"))
    changes = {row["figure"]: row["change [%]"] for row in tables["figures"]}
    assert [changes[f"{PUSH}: {key}"] for key in ("shear", "overturning", "displacement")] == pytest.approx([100] * 3)
    first, *rest = tables["utilisations"]
    assert changes["total mass"] == 0 and first["item"] == "=1+1" and first["A"] < 1 < first["B"]
    assert {(row["item"], row["A"] is None) for row in rest} == {("Нога", False), ("top", True)}
    same = command("compare", "a.h5", "a.h5").output
    assert "The models are the same" in same and "No utilisation has changed" in same and "%" not in same


def test_the_schema_takes_the_examples_and_marks_slips():
    jsonschema = pytest.importorskip("jsonschema")
    schema = json.loads(command("schema").output)
    jsonschema.Draft202012Validator.check_schema(schema)
    valid = jsonschema.Draft202012Validator(schema).is_valid
    for path in fopfem.example("jacket").parent.glob("*.yaml"):
        assert valid(json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8"))))), path.name
    assert valid({"include": "a.yaml", "nodes": "nodes.csv", "members": {"B1": None}, "sections": {"s": {"t": "6 mm"}}})
    assert not valid({"members": {"B1": {"secton": "s"}}}) and not valid({"sections": {"s": {"shape": "tub"}}})
