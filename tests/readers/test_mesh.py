"""The key `mesh`, on files that gmsh, meshio or the tests write."""

import re

import meshio
import numpy as np
import pytest
from surfaces import Built, Surfaces

import fopfem
from builders import STEEL, tube

gmsh = pytest.importorskip("gmsh")

BEAM = {"section": "s", "material": "steel"}
POINTS = [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [2, 0, 0], [2, 1, 0]]


def model(path, **mesh):
    mesh = {"file": path, "thickness": 0.1, "material": "steel", **mesh}
    return {"materials": {"steel": STEEL}, "sections": {"s": tube(0.2, 0.01)}, "mesh": mesh}


@pytest.fixture
def session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh.model
    gmsh.finalize()


def save(path, **options):
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.write(str(path))
    return path


def two_squares(session):
    session.occ.fragment([(2, session.occ.addRectangle(x, 0, 0, 1, 1)) for x in (0, 1)], [])
    session.occ.synchronize()
    session.addPhysicalGroup(2, [1], name="left")
    session.addPhysicalGroup(2, [1, 2], name="the палуба")
    session.addPhysicalGroup(2, [2], 7)
    session.addPhysicalGroup(
        1, [tag for _, tag in session.getEntitiesInBoundingBox(-1, -1, -1, 3, 0.1, 1, 1)], 7, "edge"
    )
    session.addPhysicalGroup(0, [1], name="corner")
    gmsh.option.setNumber("Mesh.MeshSizeMax", 0.5)
    session.mesh.generate(2)


def vtu(path, cells, points=POINTS, **data):
    meshio.write(path, meshio.Mesh(np.array(points, float), cells, **data))
    return path


@pytest.mark.parametrize("version", [2.2, 4.1])
@pytest.mark.parametrize("binary", [0, 1])
def test_a_line_in_two_groups_is_one_member(session, tmp_path, version, binary):
    points = [session.geo.addPoint(x, 0, 0, 5) for x in range(3)]
    lines = [session.geo.addLine(*points[n : n + 2]) for n in range(2)]
    session.geo.synchronize()
    session.addPhysicalGroup(1, lines[:1], name="left")
    session.addPhysicalGroup(1, lines, name="all")
    for line in lines:
        session.mesh.setTransfiniteCurve(line, 2)
    session.mesh.generate(1)
    path = save(tmp_path / "a.msh", MshFileVersion=version, Binary=binary)
    read = fopfem.read_model(model(path, members={"all": BEAM}))
    assert [member.nodes for member in read.members.values()] == [("1", "2"), ("2", "3")]
    assert read.node_sets == {"left": ("1", "2"), "all": ("1", "2", "3")}
    assert len(fopfem.read_model(model(path, members={"left": BEAM})).members) == 1
    with pytest.raises(fopfem.InputError, match="also in 'all'"):
        fopfem.read_model(model(path, members={"all": BEAM, "left": BEAM}))


@pytest.mark.parametrize(
    "options",
    [
        {"MshFileVersion": 2.2},
        {"MshFileVersion": 2.2, "Binary": 1},
        {},
        {"Binary": 1, "SaveAll": 1, "SaveParametric": 1},
    ],
)
def test_overlapping_named_and_unnamed_groups_are_kept(session, tmp_path, options):
    two_squares(session)
    built = Built(model(save(tmp_path / "a.msh", **options), unit="ft"))
    areas = {group: built.area(group) / 0.3048**2 for group in built.shells.groups}
    assert areas == pytest.approx({"mesh": 2, "left": 1, "the палуба": 2, "surface_7": 1})
    edge = built.mesh.points[built.mesh.node_sets["edge"]]
    assert (edge[:, 1].max(), np.ptp(edge[:, 0])) == pytest.approx((0, 0.6096))
    assert built.model.node_sets["corner"] == ("1",)


def test_the_files_own_numbers_are_the_names(session, tmp_path):
    two_squares(session)
    nodes, cells = session.mesh.getNodes()[0], np.concatenate(session.mesh.getElements()[1])
    session.mesh.renumberNodes(nodes, 1000 - 7 * nodes)
    session.mesh.renumberElements(cells, 5000 - 3 * cells)
    read = fopfem.read_model(model(save(tmp_path / "a.msh")))
    for name, shell in read.shells.items():
        assert list(map(int, shell.nodes)) == session.mesh.getElement(int(name))[1].tolist()
    for name, point in read.nodes.items():
        assert point == pytest.approx(session.mesh.getNode(int(name))[0])


@pytest.mark.parametrize(
    ("name", "options", "keys"),
    [
        ("a.inp", {"SaveGroupsOfNodes": 1}, {"ignore": "T3D2"}),
        *(("a.bdf", {"BdfFieldFormat": form}, {"ignore": "CBAR"}) for form in range(3)),
    ],
)
def test_other_formats_as_gmsh_writes_them(session, tmp_path, name, options, keys):
    two_squares(session)
    path = save(tmp_path / name, **options)
    built = Built(model(path, **keys))
    assert built.area("left" if name == "a.inp" else "property_1") == pytest.approx(1)
    assert built.area("mesh") == pytest.approx(2)
    with pytest.raises(fopfem.InputError, match="have no section"):
        fopfem.read_model(model(path))


def test_second_order_cells_are_refused(session, tmp_path):
    two_squares(session)
    session.mesh.setOrder(2)
    with pytest.raises(fopfem.InputError, match="of type triangle6, which cannot be used"):
        fopfem.read_model(model(save(tmp_path / "a.msh")))


def test_vtu_arrays_give_numbers_and_groups_and_groups_give_thickness(tmp_path):
    cells = [("quad", [[0, 1, 2, 3]]), ("triangle", [[1, 4, 5], [1, 5, 2]])]
    data = {"part": [[4], [9, 9]], "wet": [[1], [1, 0]], "element_id": [[30], [20, 10]], "stress": [[0.5], [1.5, 2.0]]}
    vtu(tmp_path / "a.vtu", cells, cell_data=data, point_data={"held": [1, 0, 0, 1, 0, 0]})
    keys = model(tmp_path / "a.vtu", offset=[0, 0, 5], select={"end": {"x": 2}, "half": {"x": [1, 2], "z": 5}})
    built = Built({**keys, "shell_groups": {"part_9": {"thickness": "20 mm"}}})
    assert dict(zip(built.shells.names, built.shells.thickness, strict=True)) == {"30": 0.1, "20": 0.02, "10": 0.02}
    assert (built.area("wet"), built.area("half")) == (1.5, 1)
    assert (built.model.node_sets["held"], built.model.node_sets["end"]) == (("0", "3"), ("4", "5"))
    assert "the array stress" in built.log.warnings[0]


def test_a_cell_that_cannot_be_used_is_never_dropped_unasked(tmp_path):
    path = vtu(tmp_path / "a.vtu", [("quad", [[0, 1, 2, 3]]), ("tetra", [[1, 4, 5, 2]])])
    with pytest.raises(fopfem.InputError, match="1 of type tetra"):
        fopfem.read_model(model(path))
    assert len(fopfem.read_model(model(path, ignore=["tetra"])).nodes) == 4
    meshio.write(path, meshio.read(path), binary=False)
    path.write_text(path.read_text().replace("\n10\n", "\n6\n"))  # a triangle strip, which meshio passes over
    with pytest.raises(fopfem.InputError, match="only 1 of its 2 cells"):
        fopfem.read_model(model(path))


def test_the_mesh_lies_beside_the_file_that_names_it(tmp_path):
    (tmp_path / "hull").mkdir()
    path = vtu(tmp_path / "hull" / "a.vtu", [("quad", [[0, 1, 2, 3]])])
    (tmp_path / "hull" / "part.yaml").write_text("mesh: {file: a.vtu, unit: mm}")
    (tmp_path / "top.yaml").write_text("include: [hull/part.yaml]\nmesh: {prefix: H}")
    assert fopfem.read_model(tmp_path / "top.yaml").nodes["H2"] == pytest.approx((0.001, 0.001, 0))
    (tmp_path / "short.yaml").write_text("title: t\nmesh: hull/a.vtu")
    assert list(fopfem.read_model(tmp_path / "short.yaml").shells) == ["0"]
    path.unlink()
    with pytest.raises(fopfem.InputError, match=r"short\.yaml, line 2.*there is no file"):
        fopfem.read_model(tmp_path / "short.yaml")


def test_a_seam_is_merged_on_request_and_a_clash_of_names_is_told(tmp_path):
    path = vtu(tmp_path / "a.vtu", [("quad", [[0, 1, 2, 3], [6, 4, 5, 7]])], [*POINTS, [1, 1e-5, 0], [1, 1, 0]])
    assert len(fopfem.read_model(model(path)).nodes) == 8
    assert fopfem.read_model(model(path, merge="1 mm")).shells["1"].nodes == ("1", "4", "5", "2")
    with pytest.raises(fopfem.InputError, match="joins two nodes"):
        fopfem.read_model(model(path, merge=1.1))
    assert "replaces the mesh's nodes 4" in Built({**model(path), "nodes": {4: [3, 0, 0]}}).log.warnings[0]


def test_normals_are_turned_outward_unless_kept(tmp_path):
    made = Surfaces().revolve("ball", [(0, -2), (2, -1), (2, 1), (0, 2)]).shuffled(1)
    rows = [[int(node) - 1 for node in shell["nodes"]] for shell in made.shells.values()]
    path = vtu(tmp_path / "a.vtu", [("quad", [(row + row[-1:])[:4] for row in rows])], list(made.nodes))
    for normals, all_out in (("outward", True), ("keep", False)):
        built = Built(model(path, normals=normals))
        assert ((built.shells.normal * built.shells.centre).sum(axis=1) > 0).all() == all_out
        assert any("turned over" in text for text in built.log.warnings) == all_out


def test_a_twisted_strip_is_refused(tmp_path):
    turn = np.repeat(np.arange(8) * np.pi / 4, 2)
    across = np.tile([-1, 1], 8)
    radius = 5 + across * np.cos(turn / 2)
    points = np.stack([radius * np.cos(turn), radius * np.sin(turn), across * np.sin(turn / 2)], axis=1)
    quads = [[n, n + 1, n + 3, n + 2] for n in range(0, 14, 2)] + [[14, 15, 0, 1]]
    with pytest.raises(fopfem.InputError, match="only one side"):
        fopfem.read_model(model(vtu(tmp_path / "a.vtu", [("quad", quads)], points)))


def test_step_surfaces_are_cut_where_they_meet(session, tmp_path, capfd):
    """A can of radius 2 m and height 3 m, in millimetres, with a bulkhead that only touches its wall."""
    solid = session.occ.addCylinder(0, 0, 0, 0, 0, 3000, 2000)
    session.occ.synchronize()
    path = save(tmp_path / "solid.step")
    with pytest.raises(fopfem.InputError, match="holds solids"):
        fopfem.read_model(model(path, element_size=0.5))
    session.occ.remove([(3, solid)])
    session.occ.addDisk(0, 0, 1000, 2000, 2000)
    session.occ.synchronize()
    path = save(tmp_path / "can.stp")
    path.write_text(re.sub(r"Open CASCADE STEP translator [\d.]+ \d+", "can", path.read_text()))
    capfd.readouterr()
    built = Built(model(path, element_size=0.5, select={"lid": {"z": 3}}))
    assert capfd.readouterr() == ("", "")
    assert list(built.volumes.values()) == pytest.approx([4 * np.pi, 8 * np.pi], rel=0.0065)
    assert sorted(built.area(f"face_{n}") / np.pi for n in range(1, 5)) == pytest.approx([4, 4, 4, 12], rel=0.0065)
    assert any(group.startswith("can") for group in built.shells.groups)
    assert built.looks("lid") == {("sea", "compartment2")}
    assert built.shells.is_triangle.mean() < 0.1


def test_the_names_in_a_step_file_have_the_models_encoding(session, tmp_path):
    session.occ.addRectangle(0, 0, 0, 1000, 1000)
    session.occ.synchronize()
    path = save(tmp_path / "plate.stp")
    text = path.read_text()
    path.write_bytes(re.sub(r"Open CASCADE STEP translator [\d.]+\s*\d+", "płyta", text).encode("cp1250"))
    with pytest.raises(fopfem.InputError, match=r"plate\.stp, line \d+: .*byte 0xB3"):
        fopfem.read_model(model(path, element_size=1))
    assert "płyta" in fopfem.read_model(model(path, element_size=1), encoding="cp1250").node_sets
    path.write_bytes(text.replace("DATA;", "DATA; /* płyta */").encode("cp1250"))
    assert fopfem.read_model(model(path, element_size=1)).shells


@pytest.mark.parametrize("name", ["a.geo", "a.msh", "a.step", "a.inp", "a.bdf", "a.vtu"])
@pytest.mark.parametrize("head", ["", "ISO-10303-21;\n"])
def test_a_script_is_never_run(tmp_path, capfd, name, head):
    script = f'Printf("ran") > "{(tmp_path / "mark").as_posix()}";\n'
    (tmp_path / name).write_text(head + script)
    (tmp_path / f"{name}.opt").write_text(script)
    with pytest.raises(fopfem.InputError):
        fopfem.read_model(model(tmp_path / name, **({"element_size": 1} if name == "a.step" else {})))
    assert not (tmp_path / "mark").exists()
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.msh", {}), ("a.msh", {"Binary": 1}), ("a.msh", {"MshFileVersion": 2.2}), ("a.inp", {}), ("a.bdf", {})],
)
def test_a_damaged_file_loads_or_gives_an_input_error(session, tmp_path, name, options):
    two_squares(session)
    path, random, refused = save(tmp_path / name, **options), np.random.default_rng(3), 0
    raw, keys = path.read_bytes(), {"a.inp": {"ignore": "T3D2"}, "a.bdf": {"ignore": "CBAR"}}.get(name, {})
    for at in random.integers(len(raw), size=40):
        path.write_bytes(
            raw[:at] + random.choice([b"", b"-", b"x", b"9e99", b"\n"]) + raw[at + random.choice([1, 9, 9999]) :]
        )
        try:
            Built(model(path, **keys))
        except fopfem.InputError:
            refused += 1
    assert refused > 10
