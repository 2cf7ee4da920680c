"""The bed under a slab: its stiffness, and loss of contact."""

import numpy as np
import pytest
from footings import ellipse, load, oblong, slab, with_skirts

import fopfem
from fopfem.models.errors import InputError, UnstableError
from fopfem.solvers.foundations.slab.influence import NodeInfluence
from fopfem.solvers.foundations.slab.stiffness import any_shape, circle, rectangle

G, NU = 5e7, 0.3
SOIL = {"shear_modulus": G, "nu": NU}
LIFTING = SOIL | {"lift_off": True}
GLUED = SOIL | {"lift_off": False}


def measured_stiffness(model, node):
    unit = {
        f"c{n}": {"nodal": [{"node": node, "force": f[:3], "moment": f[3:]}]} for n, f in enumerate(np.eye(6).tolist())
    }
    results = fopfem.run(model | {"load_cases": unit})
    return np.linalg.inv([results.case(name).displacement(node) for name in unit]), results


def test_a_rigid_circle_has_the_classical_stiffnesses():
    stiffness, results = measured_stiffness(slab(ellipse(20, 20), 16, 16, SOIL, shape="triangles"), "8_8")
    R = 20.0
    slide, rock = 8 * G * R / (2 - NU), 8 * G * R**3 / (3 * (1 - NU))
    # The polygon lacks 0.17 % of the area.
    assert np.diag(stiffness) == pytest.approx(
        [slide, slide, 4 * G * R / (1 - NU), rock, rock, 16 * G * R**3 / 3], 4e-3
    )
    assert results.footing.shape == "circle"
    bed = results._solution.footing.bed
    assert (bed.springs > 0).all()
    assert np.linalg.eigvalsh(bed.blocks()[1][1][0]).min() > 0


@pytest.mark.parametrize(("length", "width", "turn"), [(40, 20, 0), (20, 40, 0), (40, 20, 35), (30, 30, 20)])
def test_a_rigid_rectangle_anywhere_has_those_of_its_own_axes(length, width, turn):
    stiffness, results = measured_stiffness(slab(oblong(length, width, turn, (100, -50)), 6, 4, SOIL), "3_2")
    angle = np.radians(turn + 90 * (width > length))
    axes = np.kron(np.eye(2), [[np.cos(angle), np.sin(angle), 0], [-np.sin(angle), np.cos(angle), 0], [0, 0, 1]])
    scale = np.sqrt(rectangle(G, NU, max(length, width), min(length, width)))
    assert axes @ stiffness @ axes.T / np.outer(scale, scale) == pytest.approx(np.eye(6), abs=1e-3)
    assert results.footing.centre == pytest.approx([100, -50, -30])


def test_given_stiffnesses_and_moduli_are_met():
    given = [1e7, 3e7, 9e7, 5e10, 1e9, 2e11]
    stiffness, _ = measured_stiffness(slab(oblong(turn=25), 6, 4, {"stiffness": given}), "3_2")
    assert stiffness / np.sqrt(np.outer(given, given)) == pytest.approx(np.eye(6), abs=3e-3)
    stiffness, results = measured_stiffness(
        slab(oblong(), 6, 4, {"modulus": {"vertical": 4e6, "horizontal": 1e6}}), "3_2"
    )
    assert np.diag(stiffness)[:3] == pytest.approx([8e8, 8e8, 32e8], 1e-4)
    assert "seabed" not in results.nodes


def boussinesq(inside, length, width, count=44):
    """Vertical and rocking stiffness of a smooth punch, from patches of even pressure on the half-space."""
    x, y = (size / 2 * np.sin(np.linspace(-np.pi / 2, np.pi / 2, count + 1)) for size in (length, width))
    x0, y0, x1, y1 = (one.ravel() for pair in ((x[:-1], y[:-1]), (x[1:], y[1:])) for one in np.meshgrid(*pair))
    kept = inside((x0 + x1) / 2, (y0 + y1) / 2)
    x0, y0, x1, y1 = x0[kept], y0[kept], x1[kept], y1[kept]
    px, py = (x0 + x1)[:, None] / 2, (y0 + y1)[:, None] / 2

    def corner(a, b):
        return a * np.arcsinh(b / abs(a)) + b * np.arcsinh(a / abs(b))

    sunk = corner(x1 - px, y1 - py) - corner(x0 - px, y1 - py) - corner(x1 - px, y0 - py) + corner(x0 - px, y0 - py)
    shapes = np.hstack([np.ones_like(px), py, px])
    return (x1 - x0) * (y1 - y0) @ (shapes * np.linalg.solve(sunk * (1 - NU) / (2 * np.pi * G), shapes))


def test_the_fitted_formulas_agree_with_boussinesq_and_with_each_other():
    # Both are published as fits within about 10 %.
    for length in (20, 40, 80):
        fit = rectangle(G, NU, length, 20)
        assert fit[2:5] == pytest.approx(boussinesq(lambda x, y: x < np.inf, length, 20, 24), 0.1)
        assert any_shape(G, NU, length, 20, length * 20, length * 20**3 / 12, 20 * length**3 / 12) == pytest.approx(
            fit, 0.12
        )
    assert any_shape(G, NU, 2, 2, np.pi, np.pi / 4, np.pi / 4) == pytest.approx(circle(G, NU, 1), 0.1)
    found = fopfem.run(slab(ellipse(30, 15), 12, 12, SOIL, shape="triangles")).footing
    assert found.shape == "solid"
    assert np.diag(found.stiffness)[2:5] == pytest.approx(
        boussinesq(lambda x, y: np.hypot(x / 30, y / 15) < 1, 60, 30), 0.1
    )


def test_bed_pressure_is_that_of_eccentric_compression():
    results = fopfem.run(slab(oblong(), 40, 4, SOIL, load_cases={"a": load("20_2", 80e6, (5, 0), (3e6, 0))}))
    found = results.case("a").footing()
    assert [found.pressure.min(), found.pressure.max()] == pytest.approx([0.25e5, 1.75e5], abs=150)
    assert found.contact_area == pytest.approx(800)
    assert found.loads == pytest.approx([3e6, 0, -80e6, 0, 400e6, 0], abs=1e3)
    stiffness = rectangle(G, NU, 40, 20)
    assert found.tilt == pytest.approx(400e6 / stiffness[4], 1e-3)
    assert found.settlement == pytest.approx(80e6 / stiffness[2] + 20 * 400e6 / stiffness[4], 1e-3)
    assert np.abs(results.case("a").reaction("seabed")).max() < 1e3
    assert not any("pulls" in warning for warning in results.warnings)


@pytest.mark.parametrize("eccentricity", [8, 12, 16])
@pytest.mark.parametrize("bed", [SOIL, {"modulus": {"vertical": 5e6, "horizontal": 5e6}}])
def test_a_rigid_rectangle_lifts_to_a_triangle_of_pressure(eccentricity, bed):
    cases = {"a": load("20_1", 80e6, (eccentricity, 0))}
    case = fopfem.run(slab(oblong(), 40, 2, bed | {"lift_off": True}, E=3e14, load_cases=cases)).case("a")
    found, reach = case.footing(), 3 * (20 - eccentricity)
    assert found.pressure.max() == pytest.approx(2 * 80e6 / (20 * reach), 0.01)
    assert found.pressure.min() == 0
    assert found.contact_area == pytest.approx(20 * reach, abs=20)
    assert found.loads == pytest.approx(case.base_loads(), abs=1e4)
    assert case.residual < 1e-6


def swept(footing, moment=1.0, size=8, thickness=1.5):
    """A flexible slab under its weight and a column that the current pushes, at several headings."""
    model = slab(oblong(30, 24), size, size, footing, E=30e9, thickness=thickness, jitter=0.2, shape="mixed")
    foot = f"{size // 2}_{size // 2}"
    model["nodes"]["top"] = [*model["nodes"][foot][:2], 10.0]
    model["site"] |= {"morison": {"cd": moment, "cm": 2 * moment}}
    storm = {"wave": {"theory": "airy", "height": 12, "period": 10}, "headings": [0, 50, 200], "phases": 12}
    return model | {
        "sections": {"s": {"shape": "tube", "D": 6, "t": 0.1}},
        "members": {"column": {"nodes": [foot, "top"], "section": "s", "material": "m"}},
        "load_cases": {"dead": {"self_weight": True}, "storm": storm},
        "combinations": {"both": {"dead": 1, "storm": 1}},
    }


@pytest.mark.parametrize(("size", "thickness"), [(8, 1.5), (24, 1.5), (24, 0.6)], ids=["few", "smooth", "limp"])
def test_a_flexible_slab_is_as_if_the_lifted_springs_were_absent(size, thickness, monkeypatch):
    if (size, thickness) == (24, 1.5):
        monkeypatch.delattr(NodeInfluence, "released")
    modulus = {"vertical": 2e7, "horizontal": 1e7}
    model = swept({"modulus": modulus, "lift_off": True}, 4 if thickness > 1 else 1.2, size, thickness)
    results = fopfem.run(model)
    case, base = results.case("both"), results.footing
    found = case.footing()
    assert found.contact_area.min() < 0.6 * found.contact_area.max()
    worst = np.unravel_index(found.contact_area.argmin(), found.contact_area.shape)
    for position in (worst, (1, 2)):
        touching = found.pressure[position] > 0
        springs = {
            node: {"ux": 1e7 * area, "uy": 1e7 * area, "uz": 2e7 * area * touches}
            for node, area, touches in zip(base.nodes, base.areas, touching, strict=True)
        }
        linear = fopfem.run(model | {"footing": None, "springs": springs}).case("both")
        assert case.displacements()[position] == pytest.approx(linear.displacements()[position], abs=1e-7)
        assert case.shell_forces("s4_4")[position] == pytest.approx(linear.shell_forces("s4_4")[position], 1e-4, 10)
        assert case.reaction("0_0")[position] == pytest.approx(linear.reaction("0_0")[position], abs=1)
        assert [linear.displacement(node)[position][2] < 0 for node in base.nodes] == touching.tolist()


def test_a_storm_alone_does_not_stop_the_run_and_results_are_kept(tmp_path):
    results, linear = fopfem.run(swept(LIFTING, 4)), fopfem.run(swept(GLUED, 4))
    results.save(tmp_path / "a.h5")
    loaded = fopfem.load(tmp_path / "a.h5")
    for one in (results, loaded):
        assert one.cases == ("dead", "storm", "both")
        assert one.case("storm").displacements() == pytest.approx(linear.case("storm").displacements())
        assert one.case("both").footing().loads == pytest.approx(one.case("both").base_loads(), abs=100)
    assert loaded.case("both").footing().pressure == pytest.approx(results.case("both").footing().pressure)
    assert loaded.summary() == results.summary()
    assert "Bed " in results.summary()
    assert "reactions" not in results.summary().lower()


def test_without_lift_off_tension_is_warned_of_and_with_none_nothing_is_added():
    assert any("pulls on the slab in both, heading" in one for one in fopfem.run(swept(GLUED, 4)).warnings)
    light, linear = (fopfem.run(swept(bed, 0.1)) for bed in (LIFTING, GLUED))
    assert light._solution.load_responses.keys() == linear._solution.load_responses.keys()
    assert light.case("both").displacements() == pytest.approx(linear.case("both").displacements())


def test_overturning_and_floating_name_the_case_and_the_position():
    with pytest.raises(UnstableError, match=r"'both', heading \d+, phase \d+, the platform overturns") as error:
        fopfem.run(swept(LIFTING, 10))
    assert error.value.exit_status == 3
    with pytest.raises(UnstableError, match="floats off"):
        fopfem.run(slab(oblong(), 4, 4, LIFTING, load_cases={"up": load("2_2", -1e6)}))


@pytest.mark.parametrize("across", [4, 60])
def test_another_support_may_hold_what_the_bed_cannot(across):
    # A hinge along one edge, and the far side pressed down or pulled up.
    model = slab(oblong(), 4, across, LIFTING, E=30e9, supports={"u0": "pinned"})
    pressed = fopfem.run(model | {"load_cases": {"a": load("4_2", 1e6)}}).case("a")
    assert pressed.footing().pressure.min() == 0
    assert pressed.residual < 1e-9
    with pytest.raises(UnstableError, match="no stable contact"):
        fopfem.run(model | {"load_cases": {"a": load("4_2", -1e6)}})


def test_a_rigid_block_bounces_and_rocks_on_the_half_space():
    model = slab(oblong(), 8, 8, SOIL, analysis={"modes": 6})
    mass, stiffness = 800 * 2 * 2500, rectangle(G, NU, 40, 20)
    inertia = mass * np.array([1, 1, 1, (400 + 4) / 12, (1600 + 4) / 12, 2000 / 12])
    assert fopfem.run(model).frequencies == pytest.approx(np.sort(np.sqrt(stiffness / inertia)) / (2 * np.pi), 6e-3)


def test_only_skirts_all_round_count_as_enclosing():
    model = slab(oblong(), 4, 4, SOIL)
    assert fopfem.run(with_skirts(model, 2)).footing.skirt_depth == pytest.approx(2)
    assert fopfem.run(with_skirts(model, 2, edges=("v0", "v1"))).footing.skirt_depth == 0
    assert fopfem.run(with_skirts(model, 2, edges=("v0",))).footing.areas.sum() == pytest.approx(800)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"site": {"water_depth": 40}}, "no level shell rests"),
        ({"site": None}, "no level shell rests"),
        ({"footing": SOIL | {"groups": ["wal"]}}, "Did you mean 'wall'"),
        ({"footing": {"shear_modulus": G}}, "go together"),
        ({"footing": SOIL | {"stiffness": [1] * 6}}, "three forms"),
        ({"footing": None, "checks": {"foundation": {}}}, "no bed to check"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(InputError, match=message):
        fopfem.run(slab(oblong(), 2, 2, SOIL) | change)


def test_named_groups_need_no_site():
    assert fopfem.run(
        slab(oblong(), 2, 2, SOIL | {"groups": ["wall"]}) | {"site": None}
    ).footing.areas.sum() == pytest.approx(800)


@pytest.mark.parametrize(("E", "size"), [(3e9, (10, 6)), (3e13, (10, 6)), (3e9, (26, 16))])
def test_contact_is_found_for_any_resultant_within_the_outline(E, size):
    rng = np.random.default_rng(4)
    places = np.concatenate([rng.uniform(-0.995, 0.995, (20, 2)), [[0.995, 0.995], [-0.995, 0]]]) * (20, 10)
    model = slab(oblong(), *size, LIFTING, E=E, jitter=0.25, shape="mixed")
    middle = np.array(model["nodes"]["5_3"][:2])
    cases = {f"c{n}": load("5_3", 1e6, (at - middle).tolist()) for n, at in enumerate(places)}
    results = fopfem.run(model | {"load_cases": cases})
    for name in cases:
        case = results.case(name)
        assert case.footing().loads == pytest.approx(case.base_loads(), abs=2e3)
        assert case.residual < 1e-6


def test_p_delta_adds_to_the_moment_on_a_bed_that_lifts():
    model = slab(oblong(), 20, 2, {"modulus": {"vertical": 2e5, "horizontal": 2e5}, "lift_off": True}, E=3e13)
    model["nodes"]["top"] = [0, 0, 0]
    model |= {
        "sections": {"s": {"shape": "tube", "D": 6, "t": 0.1}},
        "members": {"column": {"nodes": ["10_1", "top"], "section": "s", "material": "m"}},
        "load_cases": {"a": {"nodal": [{"node": "top", "force": [6e6, 0, -20e6]}]}},
        "analysis": {"p_delta": ["a"]},
    }
    case = fopfem.run(model).case("a")
    found, drift = case.footing(), case.displacement("top")[0] - case.displacement("10_1")[0]
    assert found.pressure.min() == 0
    assert found.loads[4] - 6e6 * 30 == pytest.approx(20e6 * drift, 0.02)
