import datetime
import io

import openpyxl
import pytest
from reading import read, refusal

from fopfem import read_model
from fopfem.models.log import Log
from fopfem.readers.model_file import open_model

NODES = "name,x [m],y [m],z [mm]\n010,1.5,0,-1200\n1E5,0,2.25,0\nNO,0,0,12500\n"
POINTS = {"010": (1.5, 0, -1.2), "1E5": (0, 2.25, 0), "NO": (0, 0, 12.5)}
SEMICOLONS = NODES.replace(",", ";").replace(".", ",")


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(sheet)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize(
    "saved",
    [
        NODES,
        NODES.encode("utf-8-sig"),
        NODES.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        ("\ufeff" + NODES).replace("\n", "\r").encode("utf-16-be"),
        SEMICOLONS,
        f"```csv\n{NODES}\n```\n",
        "sep=;\n" + SEMICOLONS,
        SEMICOLONS.replace("12500", "12\xa0500").replace("-1200", "−1.200,0"),
        "Узлы опорного блока, x и y в метрах;;;\n;;;\n" + SEMICOLONS,
        "Knutepunkter på fagverket\n\n" + NODES.replace("\n", ",,\n\n"),
        NODES.replace(",", " ,\xa0").replace("name", "NODE").replace("x [m]", "X (M)"),
        NODES.replace("1.5", '"1,5"').replace("2.25", '"2,25"'),
        NODES.replace("12500", "1.25D+4").replace("-1200", "-1.2 m"),
        NODES.replace("name,x [m],y [m],z [mm]", "id,x,y,z\n[-],[m],[m],[мм]\n# the lowest level"),
        NODES.replace("name,x [m],y [m],z [mm]", "name,x,y,z\n,m,m,mm"),
        "z [mm],Note,y,x,#old,Joint\n-1200,as built,0,1.5,3,010\n0,,2.25,0,,1E5\n12500,,0,0,,NO",
    ],
)
def test_files_as_people_save_them(tmp_path, saved):
    assert read(tmp_path, "nodes: n.csv", n_csv=saved).nodes == POINTS


def test_every_kind_of_table_equals_its_yaml(tmp_path):
    tables = {
        "materials": (
            "name,E [ГПа],nu,density [t/m3],FY [MPa]\nS,210,0.3,7.85,355",
            "S: {E: 210e9, nu: 0.3, density: 7850, fy: 355e6}",
        ),
        "sections": (
            "Section,Shape,D [cm],t [cm],D1,D2,h,b,tw,tf\nA,TUBE,200,25\nB,Tapered_Tube,,25,2,1\nC,i,,,,,1,.5,.1,.2",
            "A: {shape: tube, D: 2, t: 0.25}, B: {shape: tapered_tube, D: [2, 1], t: 0.25},"
            "C: {shape: I, h: 1, b: 0.5, tw: 0.1, tf: 0.2}",
        ),
        "members": (
            "member,node 1,node 2,section,material,flooded,releases.j,k,morison.cd,"
            "offsets.i.x,offsets.i.y,offsets.i.z\n"
            "L1,010,1E5,A,S,TRUE,RY rz,0.8 1,1.05,0,0,0.4\nL2,a b,NO,A,S,,,0.7",
            "L1: {nodes: [010, 1E5], section: A, material: S, flooded: true, releases: {j: [ry, rz]}, k: [0.8, 1],"
            "morison: {cd: 1.05}, offsets: {i: [0, 0, 0.4]}}, L2: {nodes: [a b, NO],"
            " section: A, material: S, k: 0.7}",
        ),
        "supports": ("node;held\na;Fixed\nb;ux, uy\nc;uz", "a: fixed, b: [ux, uy], c: [uz]"),
        "springs": ("node,uz [kN/m]\na,40", "a: {uz: 4e4}"),
        "rigid_links": ("leader,followers\na,b 010", "a: [b, 010]"),
        "masses": ("node,mass [t],inertia [t*m2]\na,2,1 2 3", "a: {mass: 2000, inertia: [1000, 2000, 3000]}"),
        "combinations": ("name,dead,Storm\nuls,1.0,1.3\nsls,1,", "uls: {dead: 1, Storm: 1.3}, sls: {dead: 1}"),
    }
    files = {f"{key}_csv": text for key, (text, _) in tables.items()}
    expected = read(tmp_path, "\n".join(f"{key}: {{{text}}}" for key, (_, text) in tables.items()))
    assert read(tmp_path, "\n".join(f"{key}: {key}.csv" for key in tables), **files) == expected


def test_lists_of_rows(tmp_path):
    model = read(
        tmp_path,
        "site: {water_depth: 50, marine_growth: growth.csv}\nload_cases:\n"
        "  flow: {current: {profile: flow.csv}, nodal: loads.csv}\n"
        "  quake: {spectrum: {table: quake.csv, directions: {x: 1}}}",
        flow_csv="Speed [cm/s],z\n50,-50\n125,0",
        quake_csv="T [s];Sa [g]\n0;0,2\n1,5;0,5",
        growth_csv="top,bottom,thickness [mm],density\n2,-40,100,1325",
        loads_csv="node,force.x,force.y,force.z [kN]\nA,0,0,-2",
    )
    assert model.load_cases["flow"].current.profile == ((-50, 0.5), (0, 1.25))
    assert model.load_cases["flow"].nodal[0].force == (0, 0, -2000)
    assert model.load_cases["quake"].spectrum.table == ((0, 0.2 * 9.81), (1.5, 0.5 * 9.81))
    assert model.site.marine_growth[0].thickness == 0.1


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("name;x;y;z\na;0;0;1,200", 2, "decimals or thousands"),
        ("name;x;y;z\na;0,5;0;1.200", 2, "decimals or thousands"),
        ('name,x,y,z\na,0.5,0,"1,200"', 2, "decimals or thousands"),
        ("name,x,y,z\na,0,5,0,1", 2, "decimal commas"),
        ("name,x,y,z\na,0,0,0\n\na,1,1,1", 4, "lines 2 and 4"),
        ("name,x,y,z\na,0,,0", 2, "under 'y' is empty"),
        ("name,x,y,z\na,0,0", 2, "under 'z' is empty"),
        ("name,x,z\na,0,0", 2, "no column for number 2"),
        ("name,x,y,z\n,0,0,0", 2, "no name"),
        ("name,x,y,z\na,0,0,0\nb,0,0,abc", 3, "nodes.b[2]: 'abc' is not a number"),
        ("name,x,y,z [kg]\na,0,0,0", 2, "'kg' cannot be converted"),
        ("Title\nname,x,y,zz\na,0,0,0", 2, "Did you mean 'z'"),
        ("name,x,y,z,X\na,0,0,0,0", 1, "same value"),
        ('name,x,y,z\n"a,0,0,0\nb,0,0,1\n', 2, "quotes"),
        ("name,x,y,z\n#a,0,0,0", 2, "starts with #"),
        ("name,x,y,z\na,1,2,3\nTotal,1,2,3", 3, "a sum"),
        ("name,x,y,z\n", 1, "no rows"),
        ("a,0,0,0\nb,0,0,1", 1, "header such as name, x, y, z"),
        ("", 1, "header"),
    ],
)
def test_a_fault_is_found_on_its_line(tmp_path, text, line, words):
    error = refusal(tmp_path, "nodes: n.csv", n_csv=text)
    assert (error.file, error.line) == (str(tmp_path / "n.csv"), line)
    assert words in str(error)


def test_other_numbers_settle_the_decimal_mark(tmp_path):
    assert read(tmp_path, "nodes: n.csv", n_csv="name;x;y;z\na;0,5;0;1,200").nodes["a"] == (0.5, 0, 1.2)
    assert read(tmp_path, "nodes: n.csv", n_csv="name,x,y,z\na,0,0,1.200").nodes["a"] == (0, 0, 1.2)


def test_a_unit_that_stands_only_in_the_title_draws_a_warning(tmp_path):
    read(tmp_path, "nodes: n.csv", log := Log(), n_csv="All in mm\nname,x,y,z\na,0,0,1200")
    assert "[mm]" in log.warnings[0]


def test_spaces_in_a_cell_that_may_hold_two_values(tmp_path):
    table = "name;shape;D [mm];t\na;tapered_tube;{};0,02"
    assert read(tmp_path, "sections: s.csv", s_csv=table.format("1 250,0")).sections["a"].D == (1.25, 1.25)
    assert "one number or several" in refusal(tmp_path, "sections: s.csv", s_csv=table.format("800 600")).problem


def test_a_depth_is_not_taken_for_a_height(tmp_path):
    text = "load_cases: {flow: {current: {profile: flow.csv}}}"
    assert "'depth'" in refusal(tmp_path, text, flow_csv="depth,speed\n0,1\n50,0").problem


def test_a_table_is_an_input_that_can_be_overridden_and_a_title_is_no_table(tmp_path):
    model = read(tmp_path, "title: n.csv\ninclude: a.yaml\nnodes: {NO: null}", a_yaml="nodes: n.csv", n_csv=NODES)
    assert (model.title, list(model.nodes)) == ("n.csv", ["010", "1E5"])
    assert tmp_path / "n.csv" in open_model(tmp_path / "model.yaml", Log()).files
    assert read_model({"nodes": tmp_path / "n.csv"}).nodes == POINTS
    error = refusal(tmp_path, "title: x\nnodes: m.csv")
    assert (error.line, error.item, error.remedy) == (2, ("nodes",), "Did you mean 'n.csv'?")


def test_sheets_are_chosen_by_key_or_by_name(tmp_path):
    rows = [["Jacket"], [], ["Node", "x", "y", "z [mm]"], [10, 1.2, "0,5", 1200], ["1E5", 0, 0, 1e-5]]
    expected = {"10": (1.2, 0.5, 1.2), "1E5": (0, 0, pytest.approx(1e-8))}
    book = workbook(Other=[["name", "x", "y", "z"], ["a", 1, 2, 3]], Nodes=rows)
    assert read(tmp_path, "nodes: b.xlsx", b_xlsx=book).nodes == expected
    assert read(tmp_path, "nodes: b.xlsx#other").nodes == {"a": (1, 2, 3)}
    assert "Did you mean 'Other'" in refusal(tmp_path, "nodes: b.xlsx#Othre").remedy
    assert read(tmp_path, "nodes: b.xlsx", b_xlsx=workbook(Cover=[["Name", "Jacket"]], Лист1=rows)).nodes == expected
    assert "Rev1, Rev2" in refusal(tmp_path, "nodes: b.xlsx", b_xlsx=workbook(Rev1=rows, Rev2=rows)).problem
    assert "damaged" in refusal(tmp_path, "nodes: b.xlsx", b_xlsx=book[:900]).problem


@pytest.mark.parametrize(
    ("cell", "words"), [("=1+1", "no saved value"), ("#REF!", "#REF!"), (datetime.date(2024, 5, 1), "date")]
)
def test_a_cell_without_a_value_is_not_taken_for_empty(tmp_path, cell, words):
    error = refusal(tmp_path, "springs: b.xlsx", b_xlsx=workbook(k=[["node", "ux", "uz"], ["a", 1, cell]]))
    assert (error.file, error.line) == (f"{tmp_path / 'b.xlsx'}#k", 2)
    assert words in error.problem


def test_a_cell_means_what_it_shows(tmp_path):
    def formats(sheet):
        sheet["A2"].number_format, sheet["C2"].number_format = "000", "0%"
        sheet.merge_cells("B2:B3")

    book = workbook(formats, g=[["group", "flooded", "morison.shielding [%]"], [10, True, 0.8], ["b", None, 50]])
    groups = read(tmp_path, "groups: b.xlsx", b_xlsx=book).groups
    assert [(name, one.flooded, one.morison.shielding) for name, one in groups.items()] == [
        ("010", True, pytest.approx(0.8)),
        ("b", True, 0.5),
    ]


def test_soil_layers_of_several_kinds_share_one_table(tmp_path):
    table = (
        "Borehole 1\nTop [m];Bottom [m];Type;su1 [kPa];su2 [kPa];Unit weight [kN/m3];"
        "eps50;J;phi [deg];k [MN/m3];beta;f_limit [kPa];Nq;q_limit [MPa]\n"
        "0;10,5;Soft_Clay;15;40;7;0,01;0,5;;\n10,5;60;sand;;;10;;;33;16;0,46;96;40;10\n"
    )
    layers = (
        "[{top: 0, bottom: 10.5, type: soft_clay, su: [15e3, 40e3], unit_weight: 7e3, eps50: 0.01, J: 0.5},"
        " {top: 10.5, bottom: 60, type: sand, phi: 33, k: 16e6, unit_weight: 10e3,"
        " beta: 0.46, f_limit: 96e3, Nq: 40, q_limit: 10e6}]"
    )
    assert read(tmp_path, "soils: {one: soil.csv}", soil_csv=table) == read(tmp_path, f"soils: {{one: {layers}}}")
