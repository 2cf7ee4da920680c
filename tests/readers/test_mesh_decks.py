"""Abaqus and Nastran input, in the ways that their manuals allow it to be written."""

import numpy as np
import pytest
from surfaces import Built

import fopfem
from builders import STEEL, shared, tube

PART = """*Heading
*Part, name=Plate
*Node, nset=Every,
10, 0., 0.
20, 2., 0., 0.
** a comment between the rows
*Include, input=more.inp
*ELEMENT, TYPE=S4R,
  ELSET=Skin
7, 10, 20,
30, 40
*Elset, elset=Both
skin,
*End Part
*Assembly, name=A
*Instance, name=One, part=plate
*End Instance
{more}
*End Assembly
*Boundary
One.10, 1, 3
"""
SECOND = """*Instance, name=Two, part=Plate
0., 0., 5.
0., 0., 5., 1., 0., 5., 90.
*End Instance
*Node
10, 9., 9., 9.
*Nset, nset=top, instance=Two, generate
30, 40, 5
*Nset, nset=TOP
One.30
*Surface, type=ELEMENT, name=rim
Two.Skin, E2
*Coupling, constraint name=c, ref node=10, surface=rim
*Distributing
*MPC
BEAM, Two.10, One.10
"""


def read(path, text=None, **mesh):
    if text is not None:
        path.write_text(text)
    (path.parent / "more.inp").write_text("30, 2., 1.D0, 0.\n40, , 1.,\n")
    return load(path, **mesh)


def load(path, **mesh):
    mesh = {"file": path, "thickness": 0.1, "material": "steel", **mesh}
    return Built({"materials": {"steel": STEEL}, "sections": {"s": tube(0.2, 0.01)}, "mesh": mesh})


def test_one_instance_keeps_its_numbers(tmp_path):
    built = read(tmp_path / "a.inp", PART.format(more=""))
    assert built.model.shells["7"].nodes == built.model.node_sets["Every"] == ("10", "20", "30", "40")
    assert built.area("Both") == 2
    assert "not *BOUNDARY" in built.log.warnings[0]


def test_instances_are_moved_then_turned_and_tied(tmp_path):
    model = read(tmp_path / "a.inp", PART.format(more=SECOND)).model
    assert model.nodes["Two.30"] == pytest.approx((2, 0, 6))
    assert model.node_sets["top"] == ("Two.30", "Two.40", "One.30")
    assert model.couplings == {"assembly.10": ("Two.20", "Two.30")}
    assert model.rigid_links == {"One.10": ("Two.10",)}


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("*Tie, name=t\na, b", r"1 of type \*TIE.*line 18"),
        ("*MPC\nPIN, One.10, One.20", r"\*MPC PIN"),
        ("*Element, type=SPRINGA\n9, 1, 2", "names node assembly.1,"),
        ("*Ngen\n1, 5", r"line 18: \*NGEN is not read"),
        ("*Node\n5, 1, x, 0", "line 19: this is not valid Abaqus input"),
        ("*Nset, nset=a\nnothing", "no .NSET 'nothing'"),
        ("*Include, input=a.inp", "includes itself"),
    ],
)
def test_what_would_change_the_structure_is_not_passed_over(tmp_path, more, message):
    with pytest.raises(fopfem.InputError, match=message):
        read(tmp_path / "a.inp", PART.format(more=more))


BULK = """SOL 101
CEND
BEGIN BULK
$ a cylindrical system, 1 above the origin, with its x along y
CORD2C         5       0      0.      0.      1.      0.      0.      2.+A
+A            0.      1.      1.
GRID           1              0.      0.      1.
GRID,2,,2.+0,0.,10.-1
GRID*                  3                              2.              1.
*                     1.
GRID           4       5      1.      0.      0.
grid\t6\t5\t3.\t-90.\t0.
CQUAD4        11      70       1       2       3       4     30.
CTRIA3,12,71,2,6,3
CBAR          13      80       1       3      0.      0.      1.
RBE2          99       1  123456       4   1.2-5
PSHELL        70       1     .01
{more}
ENDDATA
"""


def test_nastran_fields_and_coordinate_systems(tmp_path):
    members = {"property_80": {"section": "s", "material": "steel"}}
    built = read(tmp_path / "a.bdf", BULK.format(more=""), members=members)
    assert built.mesh.points == pytest.approx(np.array([[0, 0, 1], [2, 0, 1], [2, 1, 1], [0, 1, 1], [3, 0, 1]]))
    assert (built.area("property_70"), built.area("property_71")) == pytest.approx((2, 0.5))
    assert built.model.members["13"].nodes == ("1", "3")
    assert built.model.rigid_links == {"1": ("4",)}
    assert "not PSHELL" in built.log.warnings[0]


@pytest.mark.parametrize(
    "card", ["CONM2,50,1,0,100.", "RBE3,50,,1,123,1.,123,2", "RBE2,50,2,123,3", "CSHEAR,50,1,1,2,3,4"]
)
def test_other_nastran_elements_are_refused(tmp_path, card):
    with pytest.raises(fopfem.InputError, match=rf"{card.partition(',')[0]}, which cannot be used: 50 \(line 18"):
        read(tmp_path / "a.bdf", BULK.format(more=card))


@pytest.mark.parametrize(
    ("name", "area", "ties"),
    [
        ("CQUAD04_.nas", 0.2, 2),
        ("nle5-q4.inp", 10 * 4, 0),
        ("barrelvault_stri3_irreg.inp", 300 * 300 * np.radians(40), 2),
        ("raasch_s4_10x72.inp", 20 * (14 * np.radians(60) + 46 * np.radians(150)), 1),
    ],
)
def test_other_peoples_meshes_load_whole(name, area, ties):
    built = load(shared(f"data/meshes/{name}"))
    assert built.area("mesh") == pytest.approx(area, rel=1e-3)
    assert len(built.model.rigid_links) + len(built.model.couplings) == ties


def test_an_abaqus_set_may_stand_before_what_it_names(tmp_path):
    text = "*Node\n1, 0, 0\n2, 1, 0\n*Nset, nset=odd, generate\n1, 3, 2\n*Elset, elset=skin, generate\n7, 7\n"
    built = read(tmp_path / "a.inp", text + "*Node\n3, 1, 1\n*Element, type=S3\n7, 1, 2, 3\n")
    assert built.model.node_sets["odd"] == ("1", "3")
    assert built.model.shells["7"].group == ("skin", "mesh")  # the mass summary takes the first


def test_a_coupling_of_limited_reach_is_not_taken_as_whole(tmp_path):
    with pytest.raises(fopfem.InputError, match=r"partial \*COUPLING"):
        read(tmp_path / "a.inp", PART.format(more=SECOND.replace("surface=rim", "surface=rim, influence radius=1")))


def test_a_nastran_rigid_body_holds_a_range_of_grids(tmp_path):
    text = BULK.format(more="RBE2,98,1,123456,2,THRU,6").replace("RBE2          99", "$")
    assert read(tmp_path / "a.bdf", text, ignore="CBAR").model.rigid_links == {"1": ("2", "3", "4", "6")}
