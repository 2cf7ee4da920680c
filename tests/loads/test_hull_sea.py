"""Waves, drag and added water on shells, against closed forms, Morison's load and Capytaine's own solver."""

import logging
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from hull_models import RHO, G, amplitudes, base, box, linear, outer_radius, rigid_inertia, run, standing, tank
from pytest import approx
from scipy.special import h1vp, jn_zeros, kve
from surfaces import Built, Surfaces

import fopfem
from builders import line, tube
from fopfem.loads.cases import case_loads
from fopfem.loads.hull import added_on_shells, scattering
from fopfem.loads.rs_waves.formulas import extreme_factor
from fopfem.loads.waves.airy import linear_wavenumber
from fopfem.models.errors import InputError

needs_capytaine = pytest.mark.skipif(not find_spec("capytaine"), reason="Capytaine is not installed")
PANELS = {"diffraction": "capytaine"}


def maccamy_fuchs(radius, period, depth=30.0):
    """Force and moment about the foot for H = 2: Mei, The Applied Dynamics of Ocean Surface Waves, section 7.5."""
    k = linear_wavenumber(period, depth)
    force = 4 * RHO * G * np.tanh(k * depth) / k**2 / h1vp(1, k * radius)
    return force * np.array([1, depth - np.tanh(k * depth / 2) / k])


def column_of_water(radius, depth=30.0, waves=1):
    """Added mass of a column and its moment about the foot, by Fourier series (Jacobsen 1949)."""
    m = np.arange(3000)
    k = (m + 0.5) * np.pi / depth
    terms = 2 * kve(waves, k * radius) / (kve(waves - 1, k * radius) + kve(waves + 1, k * radius)) / k**3
    return 2 * np.pi * RHO * radius / depth * np.array([terms.sum(), terms @ (depth - (-1.0) ** m / k)])


def pile(diameter, x=0.0, y=0.0, **morison):
    site = {"water_depth": 30, "morison": morison}
    return line((x, y, -30), (x, y, 12), tube(diameter, 0.1), site=site, supports={"0": "fixed"})


@pytest.mark.parametrize(("radius", "period"), [(3, 12), (20, 8), (40, 5)])
def test_a_round_column_has_maccamy_and_fuchss_force_and_moment(radius, period):
    found = amplitudes(standing(tank(radius, sides=64, rows=9)), period)
    assert found[[0, 4]] == approx(maccamy_fuchs(outer_radius(radius, 64), period), rel=2e-3)
    assert abs(found[[1, 2, 3, 5]]).max() < 1e-6 * abs(found[4])


def test_a_slender_column_is_morisons_at_every_heading_and_phase_wherever_it_stands():
    case = {"wave": linear(14), "headings": [0, 50, 200], "phases": 8}
    shell = base(standing(tank(1.0, centre=(31, -12)).shuffled(3)), **case)
    beam = base(pile(2 * outer_radius(1.0), 31, -12, cd=0, cm=2), **case)
    assert shell == approx(beam, abs=5e-3 * abs(beam).max())


def test_members_and_shells_share_a_case():
    hull, post = standing(tank()), pile(1.0, 60, 5, cd=1, cm=2)
    both = post | {"shells": hull["shells"]}
    both["nodes"] = hull["nodes"] | {"foot": post["nodes"]["0"], "head": post["nodes"]["1"]}
    both["members"] = {"m": post["members"]["m1"] | {"nodes": ["foot", "head"]}}
    both["supports"] = hull["supports"] | {"foot": "fixed"}
    case = {"wave": {"theory": "stokes5", "height": 5, "period": 9}, "headings": [30], "phases": 6}
    results = run(both, **case)
    assert results.case("c").base_loads() == approx(base(hull, **case) + base(post, **case), abs=1e-3)
    assert any("linear wave of the same height" in one for one in results.assumptions)


def test_the_rs_formula_is_diffraction_with_a_rounded_constant():
    """RS FOP II (3.1.2.1.3-1) has 3 for 2 g (pi / 4) 0.19."""
    model, rule = standing(tank(12, sides=64)), {"height": 4, "period": 8, "recurrence": 1e-5, "waves": 1e8}
    by_rule = base(model, rs_wave=rule | {"diffraction": "maccamy-fuchs"})
    found = amplitudes(model, 8, 0.38 * 4 * extreme_factor(1e-5, 1e8))
    assert by_rule[[0, 4]] == approx(abs(found[[0, 4]]) * 3 / (2 * G * np.pi / 4 * 0.19), rel=3e-3)


def test_the_crest_and_the_trough_add_a_hydrostatic_wedge():
    """It is rho g eta^2 / 2 a metre round a slender column, where eta = cos(phase) + 2 k x sin(phase)."""
    model, k = standing(tank(2.0, rows=72)), linear_wavenumber(12, 30)
    whole, first = (
        base(model, wave=linear(12, 2) | more, phases=[45, 135]) for more in ({"stretching": "wheeler"}, {})
    )
    wedge = RHO * G * k * np.pi * outer_radius(2.0) ** 2
    assert (whole - first)[:, 0] == approx([-wedge, wedge], rel=0.04)


def test_a_cut_balances_the_wave_above_it():
    case = run(standing(tank()), wave=linear(8), phases=[0, 90]).case("c")
    k, force = linear_wavenumber(8, 30), maccamy_fuchs(outer_radius(10), 8)[0]
    above = force * (1 - np.sinh(12 * k) / np.sinh(30 * k))
    assert case.cut_forces([0, 0, -18])[:, 0] @ (1, 1j) == approx(above, rel=0.01)


@needs_capytaine
@pytest.mark.parametrize("ka", [0.15, 1.3, jn_zeros(1, 1)[0]])
def test_capytaine_matches_maccamy_fuchs_even_at_an_irregular_frequency(ka, capfd):
    radius = 3 if ka < 1 else 30
    k, handlers = ka / outer_radius(radius), list(logging.root.handlers)
    period = 2 * np.pi / np.sqrt(G * k * np.tanh(30 * k))
    found = amplitudes(standing(tank(radius), hull=PANELS), period, headings=[20])[0]
    along = found[[0, 4]] * np.cos(np.radians(20)) + found[[1, 3]] * np.sin(np.radians(20)) * (1, -1)
    assert along == approx(maccamy_fuchs(outer_radius(radius), period), rel=0.02)
    assert capfd.readouterr() == ("", "") and logging.root.handlers == handlers


@needs_capytaine
def test_a_fine_mesh_is_solved_at_some_of_its_panels_and_a_toe_is_seabed():
    hull = tank(15, sides=64, rows=18).revolve("toe", [(15, -30), (19, -30), (23, -30)], sides=64)
    exact, found = (amplitudes(standing(hull, hull=keys), 8) for keys in ({}, PANELS | {"panel_size": 4}))
    assert found[[0, 2, 4]] == approx(exact[[0, 2, 4]], rel=0.02)
    assert abs(exact[2]) > 0.1 * abs(exact[0])


@pytest.fixture(scope="module")
def caisson():
    """The outer face of `box()`, for Capytaine's own solver."""
    with scattering._quiet():
        import capytaine

        shape = {"size": (40.4, 24.4, 15.2), "center": (0, 0, -22.4), "resolution": (20, 12, 8)}
        mesh = capytaine.mesh_parallelepiped(**shape, missing_sides={"bottom"})
        body = capytaine.FloatingBody(mesh, capytaine.rigid_body_dofs(rotation_center=(0, 0, -30)))
        yield capytaine, body, capytaine.BEMSolver(green_function=scattering._green_function(101), method="direct")


@needs_capytaine
def test_a_turned_and_shuffled_caisson_matches_capytaines_solver(caisson):
    capytaine, body, solver = caisson
    problem = capytaine.DiffractionProblem(body=body, period=9, water_depth=30, wave_direction=np.radians(35), rho=RHO)
    incident, scattered = capytaine.bem.airy_waves.froude_krylov_force(problem), solver.solve(problem).forces
    expected = np.array([incident[name] + scattered[name] for name in body.dofs]).reshape(2, 3)
    found = amplitudes(standing(box(size=4, turn=90).shuffled(5)), 9, headings=[125]).reshape(2, 3)
    for ours, theirs in zip(found[:, [1, 0, 2]] * (1, -1, 1), expected, strict=True):
        assert ours == approx(theirs, abs=0.02 * abs(theirs).max())


@needs_capytaine
def test_added_water_of_a_caisson_matches_capytaines_radiation(caisson):
    capytaine, body, solver = caisson
    sea = {"body": body, "omega": np.inf, "water_depth": 30, "rho": RHO}
    names = ("Surge", "Sway", "Heave")
    expected = [solver.solve(capytaine.RadiationProblem(**sea, radiating_dof=one)).added_mass[one] for one in names]
    results = fopfem.run(standing(box().shuffled(1), analysis={"modes": 1}))
    assert results.mass.added == approx(expected, rel=0.02)


@pytest.mark.parametrize("radius", [2, 10, 45])
def test_added_water_of_a_column_matches_the_series(radius):
    inertia, (mass, moment) = rigid_inertia(standing(tank(radius)), "added"), column_of_water(outer_radius(radius))
    assert np.diag(inertia)[:3] == approx([mass, mass, 0], rel=0.015, abs=1e-6 * mass)
    assert inertia[4, 0] + 30 * inertia[0, 0] == approx(moment, rel=0.02)
    assert inertia[5, 5] < 2.1 * np.sin(np.pi / 32) ** 2 * mass * radius**2  # only the facets' corners push


def test_sway_in_water_is_that_of_a_beam():
    shell = standing(tank(1.5, -60, 12, rows=24), 60, analysis={"modes": 1})
    beam = line((0, 0, -60), (0, 0, 12), tube(3.39, 0.4), site={"water_depth": 60}, supports={"0": "fixed"})
    beam["analysis"] = {"modes": 1}
    dry = {"hull": {"added_water": False}}, {"site": None}
    drops = [
        fopfem.run(m).frequencies[0] / fopfem.run(m | off).frequencies[0]
        for m, off in zip((shell, beam), dry, strict=True)
    ]
    assert 1 - drops[0] == approx(1 - drops[1], rel=0.12)


def test_ovalling_errs_low_by_no_more_than_the_root_of_the_number_of_waves():
    """The true water of a mode with two waves round a column is the series with K_2."""
    sway, oval = (column_of_water(outer_radius(10), waves=waves)[0] for waves in (1, 2))
    built = Built(standing(tank()))
    masses = added_on_shells(built.problem, built.log).shells["added"]
    place = built.shells.corners @ (0.1, 0.1j, 0)
    move = np.stack([place.real, -place.imag, 0 * place.real], axis=2)  # w = cos 2a
    assert oval < np.einsum("nka,nkab,nkb", move, masses, move) < min(2 * oval, 1.03 * sway)


@pytest.mark.parametrize(
    "wave",
    [
        None,
        {"theory": "stokes5"},
        {"theory": "airy"},
        {"theory": "airy", "stretching": "none", "kinematics_factor": 0.9},
    ],
)
def test_drag_is_morisons(wave):
    case = {"current": {"profile": [[-30, 0.4], [0, 1.5]], "angle": 30}, "headings": [10, 100]}
    case |= {"wave": wave | {"height": 8, "period": 11}, "phases": 6} if wave else {}
    model = standing(tank(1.0, top=12, rows=20), shell_groups={"wall": {"cd": 0.8}}, hull={"diffraction": "none"})
    beam = base(pile(2 * outer_radius(1.0), cd=0.8, cm=0), **case)
    shell = base(model, **case)
    for part in (slice(0, 2), slice(3, 5)):
        assert shell[..., part] == approx(beam[..., part], abs=0.01 * abs(beam[..., part]).max())


def test_wind_is_that_on_a_member():
    case = {"wind": {"speed": 35, "angle": 15}, "headings": [0, 70]}
    post = pile(2 * outer_radius(4))
    post["members"]["m1"]["wind_cd"] = 0.6
    shell, beam = (
        base(standing(tank(4, top=12, rows=14), shell_groups={"wall": {"wind_cd": 0.6}}), **case),
        base(post, **case),
    )
    assert shell[:, [0, 1, 3, 4]] == approx(beam[:, [0, 1, 3, 4]], rel=0.01)


def test_without_capytaine_only_a_round_column_runs(monkeypatch):
    monkeypatch.setitem(sys.modules, "capytaine", None)
    assert abs(amplitudes(standing(tank()), 9)[0]) > 0
    twins = tank(3).revolve("wall", [(3, -30), (3, 6)], (20, 0), 32)
    for hull in (box(), tank(sides=8), tank(top=-5, roof=True), twins):
        with pytest.raises(InputError, match=r"needs Capytaine.*pip install capytaine"):
            amplitudes(standing(hull), 9)
    with pytest.raises(InputError, match="not one column"):
        amplitudes(standing(box(), hull={"diffraction": "maccamy-fuchs"}), 9)
    chosen = run(standing(tank(sides=8), hull={"diffraction": "maccamy-fuchs"}), wave=linear(9))
    assert any("approximate" in one for one in chosen.warnings)


def test_nothing_is_left_out_in_silence():
    model = standing(tank(1.0))
    for key, load in (("cd", {"current": {"speed": 1}}), ("wind_cd", {"wind": {"speed": 9}})):
        with pytest.raises(InputError, match=rf"Give {key} to their group in shell_groups \(wall\)"):
            run(model, **load)
    assert any("rough cylinder" in one for one in run(model, wave=linear(11, 9)).assumptions)
    assert any("left out" in one for one in run(model | {"hull": {"diffraction": "none"}}, wave=linear(9)).warnings)
    plate = Surfaces().add("fin", (0, 0, -30), (5, 0, -30), (5, 0, -20), (0, 0, -20))
    assert any("get no wave pressure" in one for one in run(standing(plate), wave=linear(9)).warnings)
    with pytest.raises(InputError, match="needs a closed hull"):
        run(standing(plate, shell_groups={"fin": {"back": "dry"}}), wave=linear(9))


def test_a_case_has_its_own_tide():
    model, case = standing(tank()), {"buoyancy": True, "wave": linear(9), "phases": 4}
    results = fopfem.run(model | {"load_cases": {"mean": case, "high": case | {"water_level": 2}}})
    assert results.case("mean").base_loads() == approx(base(model, **case))
    model["site"]["water_level"] = 2
    assert results.case("high").base_loads() == approx(base(model, **case))


def test_a_vsn_wave_loads_a_slender_shell_as_it_does_a_member():
    case = {"wave": {"theory": "vsn", "height": 1, "period": 10, "dynamic_factor": 1.1}, "phases": [90]}
    beam = base(pile(2 * outer_radius(1.5), cd=0, cm=2), **case)
    assert base(standing(tank(1.5)), **case)[0, 0] == approx(beam[0, 0], rel=0.03)


def test_a_deck_in_the_crest_is_named():
    hull = tank(top=2).revolve("deck", [(10, 2), (14, 2)], sides=32)
    assert any("reaches plates" in one for one in run(standing(hull), wave=linear(9, 5)).warnings)
    assert not any("reaches plates" in one for one in run(standing(hull), wave=linear(9, 3)).warnings)


@needs_capytaine
def test_the_panel_method_gives_each_shell_the_pressure_of_the_series():
    wave = {"theory": "airy", "height": 5, "period": 8}
    model = standing(tank(15, sides=64, rows=18), load_cases={"c": {"wave": wave, "phases": 4, "headings": [25]}})
    built = [Built(model | {"hull": keys}) for keys in ({}, PANELS | {"panel_size": 4})]
    exact, found = (case_loads(one.problem, "c", one.log)[0].on_shells for one in built)
    assert found == approx(exact, abs=0.03 * abs(exact).max())


@needs_capytaine
def test_a_check_warns_of_the_hull_without_solving_the_flow(monkeypatch):
    monkeypatch.delattr("fopfem.loads.hull.waves.scattered_at_stations")
    found = fopfem.check(standing(box(top=-4), load_cases={"c": {"wave": linear(9, 6)}}))
    assert not found.errors and any("of roof lies only" in one for one in found.warnings)
