"""Sesam files: against Sestra's results in a public file, and against beam theory and statics."""

import math

import numpy as np
import pytest
from foreign_files import SESAM, element, interface, model_of, nodes, record, require_waiver, solved, survives
from pytest import approx

import fopfem
from builders import shared
from fopfem.models.log import Log

E, G, DENSITY = 2e11, 8e10, 8000.0
A, J, IY, IZ = 0.01, 2e-6, 3e-4, 5e-5
BAR = record("GBEAMG", 1, 0, A, J, IY, IZ, 0)
UP = record("GUNIVEC", 1, 0, 0, 1)


def fixed(node):
    return record("BNBCD", node, 6, 1, 1, 1, 1, 1, 1)


def push(node, *load):
    return record("BNLOAD", 1, 0, 0, 0, node, 6, *load)


def cantilever(*more, section=(BAR,), axes=UP, references=(1, 0, 0, 1)):
    return interface(
        *section, axes, *nodes((0, 0, 0), (4, 0, 0)), *element(1, 15, (1, 2), *references), fixed(1), *more
    )


def test_member_forces_reactions_and_displacements_are_sestras():
    path = shared("data/sesam/R1.SIF")
    results, records = fopfem.run(path), []
    for row in path.read_text(encoding="ascii").split("\nRVFORCES", 1)[1].split("\nTDRESREF")[0].splitlines()[1:]:
        records += [[row[:8]]] * (row[0] != " ")
        records[-1] += map(float, row[8:].split())
    counts = dict.fromkeys(("RVFORCES", "RVNODDIS", "RVNODREA"), 0)
    for name, count, number, item, *rest in records:
        if count < 0:
            continue
        case, counts[name] = results.case(f"LC{number:.0f}"), counts[name] + 1
        if name == "RVFORCES":
            ours = [case.member_forces(f"{item:.0f}", at=at) for at in (0, 0.5, 1)]
            # Sestra counts Vy and My the other way.
            assert np.ravel(np.multiply(ours, [1, -1, 1, 1, -1, 1])) == approx(rest[2:20], abs=2e-3)
        elif name == "RVNODDIS":
            assert case.displacement(f"{item:.0f}") == approx(rest[2:8], abs=2e-10)
        else:
            held = {3: [2], 12: [1, 2], 22: [0, 1, 2]}[rest[0]]
            assert case.reaction(f"{item:.0f}")[held] == approx(rest[3 : 3 + len(held)], abs=2e-3)
    assert counts == {"RVFORCES": 42, "RVNODDIS": 28, "RVNODREA": 8}
    assert fopfem.read_model(path).sections["I400"].shape == "I"


@pytest.mark.parametrize("up", [(0, 0, 1), (0, 1, 0), (0, 0.6, 0.8), (0.5, -0.6, 0.8)])
def test_the_unit_vector_is_the_z_axis(tmp_path, up):
    z = np.array([0, *up[1:]])
    y, force = np.cross(z, [1, 0, 0]), np.array([0, 300.0, -1000.0])
    results = solved(tmp_path, cantilever(push(2, *force, 0, 0, 0), axes=record("GUNIVEC", 1, *up)))
    expected = (z * (z @ force) / IY + y * (y @ force) / IZ) * 4**3 / 3 / E
    assert results.case("1").displacement("102")[:3] == approx(expected, abs=1e-10)
    assert results.case("1").member_forces("10", at=0)[1:3] == approx([y @ force, z @ force])


@pytest.mark.parametrize("product", [4e-5, -4e-5])
def test_a_product_of_inertia_bends_the_beam_sideways(tmp_path, product):
    section = [record("GBEAMG", 1, 0, A, J, IY, IZ, product), record("GLSEC", 1, 0.4, 0.01, 0.2, 0.02, 1, 1, 0)]
    tip = solved(tmp_path, cantilever(push(2, 0, 0, -1e3, 0, 0, 0), section=section)).case("1").displacement("102")
    assert tip[1:3] == approx(np.linalg.solve([[IZ, product], [product, IY]], [0, -1e3]) * 4**3 / 3 / E)


def test_stated_properties_give_the_stiffness_and_the_shape_is_kept(tmp_path):
    section = [
        record("GBEAMG", 1, 0, A, J, IY, IZ, 0, 0, 0, 0, 0.004, 0.003),
        record("GBOX", 1, 0.4, 0.01, 0.02, 0.02, 0.2),
    ]
    text = cantilever(push(2, 1e3, 1e3, 1e3, 1e3, 0, 0), section=section)
    box, results = model_of(tmp_path, text).sections["1"], solved(tmp_path, text)
    assert (box.shape, box.h, box.b, box.tw, box.tf) == ("box", 0.4, 0.2, 0.01, 0.02)
    expected = [4 / E / A, 64 / 3 / E / IZ + 4 / G / 0.004, 64 / 3 / E / IY + 4 / G / 0.003, 4 / G / J]
    assert results.case("1").displacement("102")[:4] == approx(1e3 * np.array(expected))
    assert results.mass.total == approx(4 * A * DENSITY)
    assert solved(tmp_path, text, sections={"1": {"properties": None}}).mass.total == approx(4 * 0.0152 * DENSITY)


@pytest.mark.parametrize(("mirrored", "shape"), [(0, "channel"), (1, "general")])
def test_a_mirrored_channel_is_not_the_models_channel(tmp_path, mirrored, shape):
    """The layout is that of DNV's ExtFEMIO."""
    section = [record("GBEAMG", 1, 0, A, J, IY, IZ), record("GCHAN", 1, 0.4, 0.01, 0.1, 0.02, 1, 1, 0, mirrored)]
    assert model_of(tmp_path, cantilever(section=section)).sections["1"].shape == shape


def test_eccentricities_point_from_the_node_to_the_beam(tmp_path):
    arms = [record("GECCEN", 1, 0.5, 0.1, -0.2), record("GECCEN", 2, -0.5, 0.1, -0.2)]
    results = solved(tmp_path, cantilever(*arms, push(2, 1e3, 0, 0, 0, 0, 0), references=(1, 0, -1, 1, 1, 2)))
    assert results.mass.total == approx(3 * A * DENSITY)
    assert results.mass.centre == approx([2, 0.1, -0.2])
    assert results.case("1").member_forces("10", at=0.5) == approx([1e3, 0, 0, 0, 200, 100], abs=1e-6)


def test_a_hinge_frees_one_direction_at_one_end(tmp_path):
    load = record("BELOAD1", 1, 1, 0, 0, 1, 0, 0, 6, 0, 0, 100, -100, 0, 100, -100)
    hinge = record("BELFIX", 7, 3, 0, 0, 1, 1, 1, 1, 0, 1)
    case = solved(tmp_path, cantilever(fixed(2), hinge, load, references=(1, -1, 0, 1, 0, 7))).case("1")
    assert case.reaction("102")[1:3] == approx([-400 / 2, 400 * 3 / 8])


def test_a_line_load_keeps_its_distances_from_both_ends(tmp_path):
    load = record("BELOAD1", 1, 1, 0, 0, 1, 0.5, 2, 6, 0, 0, 0, 0, 0, 0, -200)
    assert solved(tmp_path, cantilever(load)).case("1").base_loads()[[2, 4]] == approx([-150, 150 * 1.5])


@pytest.mark.parametrize(
    ("kind", "corners", "area"), [(24, (1, 2, 3, 4), 6), (24, (1, 4, 3, 2), -6), (25, (1, 2, 3), 3)]
)
def test_pressure_acts_along_the_shells_normal(tmp_path, kind, corners, area):
    """It rises as 100 x, so it acts at 2/3 of the rectangle's length, and 3/4 of the triangle's."""
    points = [(0, 0, 0), (3, 0, 0), (3, 2, 0), (0, 2, 0)]
    load = record("BEUSLO", 1, 1, 0, 0, 1, len(corners), 0, 1, *[100 * points[n - 1][0] for n in corners])
    text = interface(record("GELTH", 1, 0.1), *nodes(*points), *element(1, kind, corners, 1), fixed(1), fixed(2), load)
    force, arm = (150 * area, 2) if kind == 24 else (200 * area, 2.25)
    assert solved(tmp_path, text).case("1").base_loads()[[2, 4]] == approx([force, -force * arm])


@pytest.mark.parametrize("gravity", [(0, 0, -9.81), (2, 0, -30)])
def test_gravity_acts_once_on_all_mass(tmp_path, gravity):
    """A results file repeats each beam's weight as a line load."""
    weight = [A * DENSITY * g for g in gravity]
    more = [record("BNMASS", 2, 6, 70, 70, 70, 0, 0, 0), record("BGRAV", 1, 0, 0, 0, *gravity)]
    total = np.array(gravity) * (4 * A * DENSITY + 70)
    echo = [
        record("BELOAD1", 1, 1, 0, 0, 1, 0, 0, 6, 0, *weight, *weight),
        record("RSUMLOAD", 9, 1, 0, *total, 0, 0, 0),
    ]
    for text in (cantilever(*more), cantilever(*more, *echo)):
        assert solved(tmp_path, text).case("1").base_loads()[:3] == approx(total, abs=1e-6)


def test_units_are_converted(tmp_path):
    def written(m, n):
        return interface(
            record("GBEAMG", 1, 0, A / m**2, J / m**4, IY / m**4, IZ / m**4, 0),
            UP,
            record("GECCEN", 1, 0, 0, 0.2 / m),
            record("MGSPRNG", 2, 6, *[0] * 11, 1e6 * m / n, *[0] * 6, 1e5 / m / n, 0, 0),
            *nodes((0, 0, 0), (4 / m, 0, 0)),
            *element(1, 15, (1, 2), 1, 0, 1, 1),
            *element(2, 18, (2,), material=2),
            record("BNBCD", 1, 6, 1, 1, 2, 1, 1, 1),
            record("BNMASS", 2, 6, *[70 * m / n] * 3, *[9 / m / n] * 3),
            push(2, 100 / n, 0, 0, 0, 0, 50 / n / m),
            record("BELOAD1", 1, 1, 0, 0, 1, 1 / m, 0, 6, 0, 0, 0, 0, 0, 0, 20 * m / n),
            record("BNDISPL", 1, 1, 0, 0, 1, 6, 0, 0, 0.001 / m, 0, 0, 0),
            record("BGRAV", 1, 0, 0, 0, 0, 3 / m, 0),
            length=m,
            force=n,
        )

    plain, scaled = (solved(tmp_path, written(*units), analysis={"modes": 3}) for units in ((1, 1), (1e-3, 1e3)))
    assert scaled.case("1").displacement("102") == approx(plain.case("1").displacement("102"))
    assert scaled.case("1").displacement("101")[2] == approx(0.001)
    assert scaled.frequencies == approx(plain.frequencies)


def test_names_sets_links_and_springs(tmp_path):
    model = model_of(tmp_path, SESAM, log := Log())
    assert (list(model.materials), list(model.load_cases)) == (["Stål"], ["live", "2"])
    assert (model.members["10"].section, model.members["10"].group, model.shells["30"].group) == (
        "I400",
        "deck",
        ("deck",),
    )
    assert (model.node_sets, model.rigid_links) == ({"2": ("102", "103")}, {"104": ("105",)})
    assert (model.springs["103"].ux, model.springs["103"].uy, model.springs["103"].uz) == (1e6, 2e6, 3e6)
    assert "nodes 5, members 2, shells 1" in log.assumptions[0]


def test_a_pipe_tapers(tmp_path):
    pipes = [record("GPIPE", 1, 0.96, 1, 0.02), record("GPIPE", 2, 0.46, 0.5, 0.02)]
    text = cantilever(record("BGRAV", 1, 0, 0, 0, 0, 1, 0), section=pipes, references=(-1, 0, 0, 1, 1, 2))
    results = solved(tmp_path, text)
    assert results.mass.total == approx(math.pi * 0.02 * 0.73 * 4 * DENSITY)
    assert results.case("1").base_loads()[1] == approx(results.mass.total)


@pytest.mark.parametrize(
    ("waiver", "text"),
    [
        ("bndof", cantilever(record("BNDOF", 2, 1, 1, 1))),
        ("load-sums", cantilever(push(2, 9, 0, 0, 0, 0, 0), record("RSUMLOAD", 9, 1, 0, 18, *[0] * 5))),
        ("elements", cantilever(*element(2, 10, (1, 2), 1))),
        ("flexible-hinges", cantilever(record("BELFIX", 1, 4, 0, 0, -1, -1, -1, -1, 5e6, -1), references=(1, 1, 0, 1))),
        ("hinges", cantilever(record("BELFIX", 1, 3, -1, 0, 1, 1, 1, 1, 0, 1), references=(1, 1, 0, 1))),
        ("shear-centres", cantilever(section=[record("GBEAMG", 1, 0, A, J, IY, IZ, *[0] * 6, 0.05, 0)])),
        ("coupled-springs", cantilever(record("MGSPRNG", 1, 3, 9, 1, 0, 9, 0, 9), *element(2, 18, (2,)))),
        ("directional-masses", cantilever(record("BNMASS", 2, 3, 5, 5, 0))),
        ("dependencies", cantilever(record("BLDEP", 2, 1, 1, 1, 3, 3, 1, 0))),
        ("complex-loads", cantilever(record("BNLOAD", 1, 0, 1, 0, 2, 3, 1, 1, 1, 2, 2, 2))),
        ("element-loads", cantilever(record("BELOAD1", 1, 2, 0, 0, 1, 0, 0, 6, *[1] * 7))),
    ],
    ids=lambda value: value[:20].split()[0],
)
def test_what_the_model_cannot_hold_must_be_waived(tmp_path, waiver, text):
    require_waiver(tmp_path, text, waiver)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (SESAM[:-90], "cut short"),
        (cantilever(push(3, *[0] * 6)), "no node 3"),
        (cantilever(record("IDENT", 2, 2, 3, 0)), "superelements"),
        (cantilever(axes=record("GUNIVEC", 1, 1, 0, 0)), "lies along it"),
        (SESAM.replace("4.00000000E-01", "4,00000000E-01"), "decimal points"),
    ],
    ids=range(5),
)
def test_damage_is_named(tmp_path, text, words):
    with pytest.raises(fopfem.InputError, match=rf"line \d+.*{words}"):
        model_of(tmp_path, text)


def test_it_reads_the_same_however_it_is_saved(tmp_path):
    wide = SESAM.replace(" -2.00000000E+02", "-2.00000000E+002").replace("E-0", "D-0")
    blank = SESAM.replace("1.00000000E+00  0.00000000E+00  1.16", "1.00000000E+00" + " " * 18 + "1.16")
    assert blank != SESAM
    for raw in (wide, blank, SESAM.replace("\n", "\r\n\r\n").encode("utf-16")):
        assert model_of(tmp_path, raw) == model_of(tmp_path, SESAM)
    assert model_of(tmp_path, SESAM.encode("cp1252"), encoding="cp1252") == model_of(tmp_path, SESAM)


def test_damaged_files_give_a_model_or_a_message(tmp_path):
    assert 10 < sum(survives(tmp_path, SESAM, seed) for seed in range(300)) < 290
