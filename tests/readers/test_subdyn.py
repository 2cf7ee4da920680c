"""Expected values are closed forms, or follow the conventions in SubDyn's manual."""

import numpy as np
import pytest
from openfast_files import STEEL, SUBDYN, subdyn
from reading import line_of, read, refusal

from builders import shared
from fopfem import InputError, load, read_model, run
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh

INCLUDE = "include: [pile.dat]\n"
PILE = SUBDYN["NJoints"][1]
BEAMS = SUBDYN["NMembers"][1]


def pile(folder, text="", log=None, **changes):
    return read(folder, INCLUDE + text, log, pile_dat=subdyn(**changes))


def test_a_file_is_known_by_its_content_and_read_directly(tmp_path):
    (tmp_path / "anything.yaml").write_text(subdyn(), encoding="utf-8")
    model = read_model(tmp_path / "anything.yaml")
    assert model.nodes == {"1": (0, 0, -30), "2": (0, 0, -10), "3": (0, 0, 10)}
    assert model.supports == {"1": ("ux", "uy", "uz", "rx", "ry", "rz")}
    taper = model.sections[model.members["2"].section]
    assert (taper.D, taper.t) == ((2, 1.5), (0.05, 0.03))
    assert (model.analysis.beam, model.analysis.divisions) == ("timoshenko", 2)
    assert not model.rigid_links
    assert model.site is None


def test_a_model_that_only_mentions_its_fields_is_not_taken_for_subdyn(tmp_path):
    assert read(tmp_path, "# 3 FEMMod was used\ntitle: 4 NReact joints\n").title == "4 NReact joints"


def test_the_including_file_sets_fy_and_the_analysis(tmp_path):
    log = Log()
    model = pile(tmp_path, "materials: {subdyn_1: {fy: 355 MPa}}\nanalysis: {divisions: 5}", log, FEMMod=1)
    steel = model.materials["subdyn_1"]
    assert (steel.E, steel.G, steel.density, steel.fy) == (2.1e11, 8.1e10, 7850, 355e6)
    assert (model.analysis.beam, model.analysis.divisions) == ("euler", 5)
    assert sum("Not used" in text for text in log.assumptions) == 1
    assert not log.warnings


def test_a_misspelt_material_names_the_included_one(tmp_path):
    error = refusal(tmp_path, INCLUDE + "materials:\n  steel: {fy: 355e6}", pile_dat=subdyn())
    assert error.line == 3
    assert "subdyn_1" in error.remedy


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.upper().encode(),
        lambda text: text.replace("\n", "\r\n\r\n").encode("cp1252"),
        lambda text: text.replace("A pile", "Свая").encode("cp1251"),
        lambda text: text.replace(" ", "\t").encode("utf-16"),
        lambda text: text.replace("2.1e11", "2.1D+11").replace(" -30", " −30").replace(" 0 ", "\xa00 ").encode(),
        lambda text: text.replace("1 1 2 1 1 1c 0", "01, 1, 2, 1, 1, 1, 0  ! 5 m leg").encode(),
    ],
)
def test_files_as_people_save_them(tmp_path, saved):
    assert read(tmp_path, INCLUDE, pile_dat=saved(subdyn())) == pile(tmp_path)


def test_columns_are_found_by_name_in_the_oldest_dialect(tmp_path):
    old = dict.fromkeys(("NPropSetsCyl", "NPropSetsRec", "NCablePropSets", "NRigidPropSets", "NSpringPropSets")) | {
        "NJoints": ("JointID JointZss JointXss JointYss [m]", ["1 -30 0 0", "2 -10 0 0", "3 10 0 0"]),
        "NMembers": ("MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2 COSMID", ["1 1 2 1 1", "2 2 3 1 2"]),
        "NPropSets": SUBDYN["NPropSetsCyl"],
    }
    assert pile(tmp_path, **old) == pile(tmp_path)


def test_masses_on_one_joint_add_up(tmp_path):
    mass = pile(tmp_path, NCmass=["3 1000 10 20 30", "3 3000 0 0 0 0 0 0 4 4 0", "2 5 9 9 9 1 2 3 0 0 0"]).masses
    assert (mass["3"].mass, mass["3"].offset) == (4000, (3, 3, 0))
    # The reduced mass is 750 kg, and the two lie (4, 4, 0) apart.
    assert mass["3"].inertia == pytest.approx((12010, 12020, 24030, -12000, 0, 0))
    assert mass["2"].inertia == (9, 9, 9, 1, 2, 3)


def test_rigid_links_keep_their_mass_and_follow_the_interface_joint(tmp_path):
    model = pile(
        tmp_path,
        NJoints=[*PILE, "4 6 0 10", "5 6 2 10"],
        NMembers=[*BEAMS, "3 4 3 1 1 3 0", "4 5 4 2 2 3 0", "5 3 5 2 2 3 0"],
        NRigidPropSets=["1 100", "2 0"],
    )
    assert model.rigid_links == {"3": ("4", "5")}
    rod = model.masses["4"]
    assert (rod.mass, rod.offset, rod.inertia) == (600, (-3, 0, 0), (0, 1800, 1800, 0, 0, 0))


@pytest.mark.parametrize("end", [(0, 0, 7), (0, 0, -7), (1e-8, 0, 7), (0, 1e-8, 7), (5, 0, 0), (-3, 4, 2), (1, 2, -6)])
@pytest.mark.parametrize("spin", [0, 30, -110])
def test_side_a_of_a_rectangle_lies_along_subdyns_x_axis(tmp_path, end, spin):
    joints = ["1 0 0 0", "3 {} {} {}".format(*end)]
    model = pile(tmp_path, NJoints=joints, NMembers=[f"1 1 3 1 1 1r {spin}"], NPropSetsRec=[f"1 {STEEL} 0.4 0.9 0.02"])
    box = model.sections["subdyn_r1"]
    assert (box.shape, box.b, box.h, box.tw, box.tf) == ("box", 0.4, 0.9, 0.02, 0.02)
    z = np.divide(end, np.linalg.norm(end))
    x = np.array([end[1], -end[0], 0]) / np.hypot(*end[:2]) if any(end[:2]) else np.array([1, 0, 0])
    side = np.cos(np.radians(spin)) * x + np.sin(np.radians(spin)) * np.cross(z, x)
    assert np.cross(build_mesh(model).members.axes[0, 1], side) == pytest.approx(0, abs=1e-7)


def test_an_arbitrary_section_turned_by_a_cosine_matrix(tmp_path):
    model = pile(
        tmp_path,
        NMembers=("MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2 MType COSMID", ["1 1 3 1 1 4 7"]),
        NXPropSets=[f"1 {STEEL} 0.1 0.03 0.04 5e-3 2e-3 7e-3 1e-3"],
        NCOSMs=["7 0.6 0.8 0 -0.8 0.6 0 0 0 1"],
    )
    section = model.sections["subdyn_x1"]
    assert (section.Iy, section.Iz, section.J, section.Asy, section.Asz) == (5e-3, 2e-3, 1e-3, 0.03, 0.04)
    assert build_mesh(model).members.axes[0, 1] == pytest.approx([0.6, 0.8, 0])


def test_no_wall_means_solid(tmp_path):
    model = pile(
        tmp_path,
        NMembers=["1 1 2 1 1 1c 0", "2 2 3 1 1 1r 0"],
        NPropSetsCyl=[f"1 {STEEL} 2 0"],
        NPropSetsRec=[f"1 {STEEL} 1 2 -1"],
    )
    assert (model.sections["subdyn_1"].t, model.sections["subdyn_r1"].shape) == (1, "rectangle")


def test_a_ball_joint_frees_all_beams_but_one(tmp_path):
    members = pile(tmp_path, NJoints=[PILE[0], "2 0 0 -10 4 0 0 0 0", PILE[2]]).members
    assert members["1"].releases is None
    assert (members["2"].releases.i, members["2"].releases.j) == (("rx", "ry", "rz"), ())


@pytest.mark.parametrize("pin", [(1, 0, 0), (0, -2, 0), (3, 4, 0), (0, 0, 1)])
def test_a_pin_frees_the_rotation_about_it(tmp_path, pin):
    members = build_mesh(pile(tmp_path, NJoints=[PILE[0], "2 0 0 -10 3 {} {} {} 0".format(*pin), PILE[2]])).members
    ((member, direction),) = np.argwhere(members.released)
    assert (member, direction // 3) == (1, 1)
    assert np.cross(members.axes[1, direction - 3], pin) == pytest.approx(0, abs=1e-9)


DIAGONAL = "1 1e6 0 0 0 0 0 2e6 0 0 0 0 3e6 0 0 0 4e6 0 0 5e6 0 6e6"


def test_a_spring_to_a_fixed_joint_is_a_ground_spring(tmp_path):
    model = pile(
        tmp_path,
        NJoints=[*PILE, "4 0 0 -30"],
        NReact=["4 1 1 1 1 1 1"],
        NMembers=[*BEAMS, "3 4 1 1 1 5 1"],
        NSpringPropSets=[DIAGONAL],
        NCOSMs=["1 0 1 0 0 0 1 1 0 0"],
    )
    spring = model.springs["1"].model_dump(exclude_none=True)
    assert spring == {"uy": 1e6, "uz": 2e6, "ux": 3e6, "ry": 4e6, "rz": 5e6, "rx": 6e6}


def test_a_spring_between_moving_joints_is_a_connector(tmp_path):
    model = pile(
        tmp_path,
        "load_cases: {push: {nodal: [{node: 4, force: [6e3, 6e3, 6e3]}]}}",
        NJoints=[*PILE, "4 0 0 10"],
        NMembers=[*BEAMS, "3 3 4 1 1 5 1"],
        NSpringPropSets=[DIAGONAL],
        NCOSMs=["1 0 1 0 0 0 1 1 0 0"],
    )
    assert model.connectors["3"].nodes == ("3", "4")
    push = run(model).case("push")
    assert (push.displacement("4") - push.displacement("3"))[:3] == pytest.approx(6e3 / np.array([3e6, 1e6, 2e6]))


def test_a_soil_file_acts_in_the_free_directions(tmp_path):
    soil = "! Stiffness\n4e8 Kxx\n-1e9 Kxty\n2e9 Kzz\n7e9 Ktyty\n0 Mxx\n"
    model = read(tmp_path, INCLUDE, pile_dat=subdyn(NReact=['1 1 1 0 1 0 1 "soil.txt"']), soil_txt=soil)
    assert model.supports["1"] == ("ux", "uy", "rx", "rz")
    assert model.springs["1"].model_dump(exclude_defaults=True) == {"uz": 2e9, "ry": 7e9}


def test_a_coupled_soil_matrix_gives_the_motion_of_its_inverse(tmp_path):
    soil = "4e8 Kxx\n-1e9 Kxty\n2e9 Kzz\n7e9 Ktyty\n"
    text = INCLUDE + "\nload_cases: {push: {nodal: [{node: 3, force: [1e5, 0, 0]}]}}"
    model = read(tmp_path, text, pile_dat=subdyn(NReact=['1 0 1 0 1 0 1 "soil.txt"']), soil_txt=soil)
    run(model).save(tmp_path / "pile.h5")
    push, loads = load(tmp_path / "pile.h5").case("push"), [1e5, 40 * 1e5]
    assert push.displacement("1")[[0, 4]] == pytest.approx(np.linalg.solve([[4e8, -1e9], [-1e9, 7e9]], loads))
    assert -push.reaction("1")[[0, 4]] == pytest.approx(loads)
    error = refusal(tmp_path, INCLUDE, soil_txt=soil.replace("-1e9", "-2e9"))
    assert "negative stiffness" in error.problem


@pytest.mark.parametrize(
    ("waiver", "subject", "row", "changes"),
    [
        ("cables", "MemberID 3", "3 1 3", {"NMembers": [*BEAMS, "3 1 3 1 1 2 0"], "NCablePropSets": ["1 1e9 9 0"]}),
        ("hinges", "JointID 2", "2 0 0", {"NJoints": [PILE[0], "2 0 0 -10 2 0 0 0 0", PILE[2]]}),
        ("hinges", "JointID 2", "2 0 0", {"NJoints": [PILE[0], "2 0 0 -10 4 0 0 0 9", PILE[2]]}),
        ("hinges", "JointID 2", "2 0 0", {"NJoints": [PILE[0], "2 0 0 -10 3 1 0 1 0", PILE[2]]}),
        ("hinges", "JointID 1", "1 0 0", {"NJoints": ["1 0 0 -30 4 0 0 0 0", *PILE[1:]]}),
        (
            "joint-springs",
            "MemberID 3",
            "3 3 4",
            {"NJoints": [*PILE, "4 0 0 11"], "NMembers": [*BEAMS, "3 3 4 1 1 5 -1"], "NSpringPropSets": [DIAGONAL]},
        ),
        (
            "tapered-sections",
            "MemberID 1",
            "1 1 3",
            {"NMembers": ["1 1 3 1 2 1r 0"], "NPropSetsRec": [f"1 {STEEL} 1 2 0.1", f"2 {STEEL} 1 1 0.1"]},
        ),
        (
            "polar-inertia",
            "PropSetID 4",
            "4 2.1e11",
            {"NMembers": ["1 1 3 4 4 4 0"], "NXPropSets": [f"4 {STEEL} 1 1 1 1 1 3 1"]},
        ),
        ("unknown-tables", "table NAnchors", "AnchorID", {"NAnchors": ("AnchorID Pull", ["1 5e6"])}),
    ],
)
def test_what_cannot_be_held_is_an_error_until_it_is_waived(tmp_path, waiver, subject, row, changes):
    text = subdyn(**changes)
    error = refusal(tmp_path, INCLUDE, pile_dat=text)
    assert (error.file, error.line) == (str(tmp_path / "pile.dat"), line_of(text, row))
    assert error.problem.startswith(subject)
    assert f"waive: [{waiver}]" in error.remedy
    pile(tmp_path, f"waive: [{waiver}]", log := Log(), **changes)
    (warning,) = log.warnings
    assert subject in warning


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 2 3 1 2", "2 2 9 1 2", "MemberID 2: MJointID2 = 9"),
        ("2 2 3 1 2", "2 2 3 1 8", "MPropSetID2 = 8"),
        ("2 2 3 1 2", "1 2 3 1 2", "this id is on line"),
        ("2 2 3 1 2 1c 0", "2 2 3 1 2 7 0", "MType is '7'"),
        ("2 2 3 1 2 1c 0", "2 2 3 1 2", "no value under MType"),
        ("2 0 0 -10", "2 0 0 -10,5", "one number or two"),
        ("2 0 0 -10", "2 0 0 ten", "JointZss is 'ten'"),
        ("2 0 0 -10", "2 0 0 1e999", "JointZss is"),
        ("1.5 0.03", "1.5 0.03 7", "more values than"),
        ("2 0.05", "2 5.0", "t = 5 m is more than"),
        ("3   NJoints", "2   NJoints", "the count is 2"),
        ("3   FEMMod", "2   FEMMod", "FEMMod is 2"),
        ("2   NDiv", "0   NDiv", "out of range"),
    ],
)
def test_a_fault_is_found_on_its_line(tmp_path, old, new, words):
    text = subdyn()
    error = refusal(tmp_path, INCLUDE, pile_dat=text.replace(old, new))
    assert (error.file, error.line) == (str(tmp_path / "pile.dat"), text[: text.index(old)].count("\n") + 1)
    assert words in error.problem


def test_a_header_from_an_older_version_cannot_hide_the_member_type(tmp_path):
    stale = ("MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2 COSMID", ["1 1 3 1 1 3"])
    assert "MType" in refusal(tmp_path, INCLUDE, pile_dat=subdyn(NMembers=stale)).problem


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    text = subdyn(NCmass=["3 1000 0 0 125"])
    for end in range(0, text.index("------- OUTPUT"), 7):
        with pytest.raises(InputError):
            read(tmp_path, INCLUDE, pile_dat=text[:end])


@pytest.mark.parametrize(
    ("folder", "mass", "height"),
    [
        ("oc4-jacket-2024", 673_882.7, -21.9016),
        ("oc4-jacket-2026", 673_882.7, -21.9016),
        ("oc4-jacket-fast8", 673_882.7, -21.9016),
        ("oc4-jacket-with-summary", 655_574.0, -23.02011),
        ("oc3-monopile", 285_515.2, None),
        ("oc3-tripod", 858_127, None),
    ],
)
def test_real_files_have_their_known_mass(folder, mass, height):
    """From SubDyn's summary files, and from sums over the files' own rows."""
    members = build_mesh(read_model(next(shared(f"data/openfast/{folder}").glob("*SubDyn.dat")))).members
    rows, at = np.arange(len(members)), np.tile(0.5 + np.array([-0.5, 0.5]) / np.sqrt(3), (len(members), 1))
    parts = members.section_at(rows, at).A * (members.density * members.length / 2)[:, None]
    assert parts.sum() == pytest.approx(mass, rel=1e-6)
    if height:
        assert np.average(members.points(rows, at)[..., 2], weights=parts) == pytest.approx(height, abs=1e-4)


def test_a_sprung_pile_with_a_heavy_link_is_in_equilibrium(tmp_path):
    model = pile(
        tmp_path,
        "load_cases: {dead: {self_weight: true}}",
        NJoints=[*PILE, "4 0 0 -30", "5 6 0 10"],
        NReact=["4 1 1 1 1 1 1"],
        NMembers=[BEAMS[0], "2 2 3 1 1 1c 0", "3 4 1 1 1 5 -1", "4 3 5 1 1 3 0"],
        NRigidPropSets=["1 100"],
        NSpringPropSets=[DIAGONAL],
    )
    weight = 9.81 * (7850 * np.pi * 1.95 * 0.05 * 40 + 600)
    assert run(model).case("dead").reaction(1) == pytest.approx([0, 0, weight, 0, -9.81 * 600 * 3, 0], abs=1e-2)
