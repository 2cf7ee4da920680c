import runpy
from types import SimpleNamespace

import numpy as np
import pytest
from fatigue_models import CUBIC, LIFE, members, scatter, sea_history, tower, y_joint

import fopfem
from builders import ROOT, line, shared, tube
from fopfem.postproc.checks.formula import rework
from fopfem.postproc.fatigue import efthymiou
from fopfem.postproc.fatigue.wave_response import WaveResponse

AREA, MODULUS = np.pi / 4 * (0.5**2 - 0.46**2), np.pi / 32 * (0.5**4 - 0.46**4) / 0.5
KINDS = ("axial_crown", "axial_saddle", "in_plane", "out_of_plane")
SCF = {"chord": dict(zip(KINDS, (2, 5, 3, 4), strict=True)), "brace": dict(zip(KINDS, (1, 2, 1, 1), strict=True))}
ALONG = np.array([1, 0, 1]) / 2**0.5
SHAPE = efthymiou.JointShape(*np.array([[0.5], [12.5], [0.5], [20.0], [45.0]]))
WAVE = {"height": 4, "period": 6, "per_year": 1e5, "heading": 20}


def worst(model):
    return fopfem.run(model).fatigue.damage.max(axis=(1, 2))


def test_the_sixteen_hot_spots_follow_from_the_statics_of_a_cantilever():
    """A moment about -y lifts the brace, and so pulls the crown in the acute angle."""
    pull, lift, sway = 1e6, 5e4, 3e4
    results = fopfem.run(
        y_joint(pull * ALONG, np.array([0, -lift, 0]) + sway * ALONG * (-1, 0, 1), scf=SCF, curve=CUBIC)
    )
    angle, found = np.radians(np.arange(8) * 45), results.fatigue
    for side, (crown, saddle, ip, op) in enumerate(one.values() for one in SCF.values()):
        axial = np.array([crown, (crown + saddle) / 2, saddle, (crown + saddle) / 2] * 2) * pull / AREA
        stress = axial + (ip * lift * np.cos(angle) + op * sway * np.sin(angle)) / MODULUS
        assert found.damage[0, side] == pytest.approx(1000 * np.abs(2e-6 * stress) ** 3 / 1e12, rel=1e-4)
    (record,) = results.checks("J", "fatigue")
    assert (record.kind, record.part, record.case) == ("joint", "J-P", "service life")
    assert record.utilisation == pytest.approx(20 * 2 / found.lives["J"]) == rework(record)["utilisation"]


def test_the_t_curve_with_its_thickness_effect_on_efthymious_factors():
    found = fopfem.run(y_joint(2e6 * ALONG)).fatigue.joint("J")
    scf = efthymiou.y_axial(SHAPE, 0.7)[0, 1, 0]
    assert (found.side, found.place, found.scf["axial_saddle"]) == ("chord", "saddle", pytest.approx(scf))
    assert found.life == pytest.approx(10**12.18 / (4 / AREA * scf * 2.5**0.25) ** 3 / 1000, rel=1e-4)


@pytest.mark.parametrize(
    ("tip", "sign", "action"), [((-2, 0, 2), -1, "K"), ((-2, 0, -2), 1, "X"), ((-2, 0, 2), 1, "Y")]
)
def test_the_axial_factor_follows_the_load_path(tip, sign, action):
    model = y_joint(1e6 * ALONG)
    model["nodes"]["Q"] = list(tip)
    model["members"] |= members([("J", "Q")], "brace")
    model["load_cases"]["push"]["nodal"].append({"node": "Q", "force": list(sign * 1e6 * np.array(tip) / 8**0.5)})
    expected = {
        "K": efthymiou.k_axial(SHAPE, SHAPE, np.array([1 - 0.5**0.5]))[:, 0],
        "X": efthymiou.x_axial(SHAPE, 0.7)[:, 1, 0],
        "Y": efthymiou.y_axial(SHAPE, 0.7)[:, 1, 0],
    }
    assert fopfem.run(model).fatigue.scf[0, :, 1] == pytest.approx(expected[action], rel=1e-4)


@pytest.mark.parametrize(("angle", "chord", "brace"), [(45, 1, 1), (67, 1, 1.1), (75, 1.2, 1.1)])
def test_an_overlap_raises_the_factors_in_plane(angle, chord, brace):
    """Table B-3. The footprints overlap by 1 - 2 cos(angle) of their length: none, 22 % and 48 %."""
    model, (x, z) = y_joint(ALONG), 3 * np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])
    model["nodes"] |= {"P": [x, 0, z], "Q": [-x, 0, z]}
    model["members"] |= members([("J", "Q")], "brace")
    alone = efthymiou.in_plane(SHAPE._replace(theta=np.array([angle])))[:, 0]
    assert fopfem.run(model).fatigue.scf[0, :, 2] == pytest.approx(alone * (chord, brace))


def test_the_thickness_exponent_takes_no_factor_from_an_x_that_is_not_there():
    """With this chord, the axial factor is 8.1 as a Y, and would be 12.3 as an X."""
    model = y_joint((0, 0, 1e6), curve={"name": "dnv-t", "edition": 2012, "environment": "air"})
    model["nodes"]["P"] = [0, 0, 2]
    model["sections"] = {"chord": tube(1.25, 0.04), "brace": tube(0.625, 0.02)}
    (record,) = fopfem.run(model).checks("J", "fatigue")
    assert {step.symbol: step.value for step in record.inputs}["k_t"] == pytest.approx(1.25**0.25)


def test_a_joint_goes_before_its_zone_and_a_zone_before_the_rest():
    zones = [{"top": 1, "bottom": -1, "curve": CUBIC, "design_factor": 5}]
    model = y_joint(ALONG, zones=zones, at={"J": {"design_factor": 10, "braces": {"J-P": SCF}}})
    found = fopfem.run(model).fatigue.joint("J")
    assert (found.design_factor, found.curve, found.scf) == (10, "the model's own curve", SCF["chord"])


def test_a_joint_outside_efthymious_range_is_flagged():
    results = fopfem.run(y_joint(ALONG, at={"J": {"chord_length": 30}}))
    assert [gap.items for gap in results.unchecked if "alpha is outside" in gap.reason] == [("J",)]
    assert any("alpha is outside" in text for text in results.warnings)


def test_spectral_and_rainflow_damage_agree_on_a_linear_narrow_band_sea():
    """The sea peaks near the first natural period, so the response is resonant."""
    keys, life = {"height": 0.1, "period": 2.6}, LIFE | {"curve": CUBIC}
    spectral = worst(tower(fatigue=life | {"scatter": scatter(**keys)}))
    cases = {"sea": sea_history(stretching="none", **keys)}
    counted = worst(tower(load_cases=cases, fatigue=life | {"histories": {"sea": {"probability": 1}}}))
    assert counted / spectral == pytest.approx(1, rel=0.1)


def test_a_vibrating_single_wave_does_the_damage_of_its_history():
    wave = {"theory": "airy", "height": 1.0, "period": 3.0}
    table = {"theory": "airy", "damping": 0.05, "phases": 72, "table": [WAVE | {"height": 1.0, "period": 3.0}]}
    dynamic = worst(tower(1.0, fatigue=LIFE | {"waves": table}))
    cases = {"wave": {"wave": wave, "history": {"heading": 20, "duration": 30, "damping": 0.05, "step": 3 / 72}}}
    counted = worst(tower(1.0, load_cases=cases, fatigue=LIFE | {"histories": {"wave": {"per_year": 1e4}}}))
    assert counted / dynamic == pytest.approx(1, rel=0.03)
    static = fopfem.run(tower(1.0, fatigue=LIFE | {"waves": table | {"damping": None, "dynamic": False}}))
    assert static.fatigue.damage.max() < dynamic.max() / 3
    assert any("resonance is left out" in text for text in static.warnings)


@pytest.mark.parametrize("route", ["waves", "scatter"])
def test_a_turned_moved_and_reversed_model_has_the_same_lives(route):
    def lives(turn, **keys):
        seas = {"waves": {"table": [WAVE | {"heading": 20 + turn}]}, "scatter": scatter(2.0, heading=20 + turn)}
        return fopfem.run(tower(1.0, turn, fatigue=LIFE | {route: seas[route]}, **keys)).fatigue.lives

    first = lives(0)
    assert lives(70, reverse=True) == pytest.approx(first, rel=1e-4)
    # A moved model meets the wave at other phases.
    assert lives(0, shift=(300, -90)) == pytest.approx(first, rel=0.02)


def test_sea_states_and_headings_add_up_and_are_saved(tmp_path):
    rows = [{"significant_height": h, "peak_period": t, "probability": p} for h, t, p in ((1, 4, 0.9), (4, 8, 0.1))]
    headings = [{"heading": 0, "probability": 0.7}, {"heading": 90, "probability": 0.3}]
    results = fopfem.run(tower(fatigue=LIFE | {"scatter": scatter(table=rows, headings=headings)}))
    results.save(tmp_path / "tower.h5")
    loaded = fopfem.load(tmp_path / "tower.h5")
    assert loaded.summary() == results.summary()
    assert "no check was asked for" in " ".join(results.summary().split())
    found = loaded.fatigue.joint(loaded.governing(1)[0].item)
    assert found == results.fatigue.joint(found.joint)
    assert set(found.sea_states) == {"Hs 1 m, Tp 4 s", "Hs 4 m, Tp 8 s"}
    assert sum(found.headings.values()) == pytest.approx(1)
    alone = fopfem.run(tower(fatigue=LIFE | {"scatter": scatter(1, 4, 90)})).fatigue
    row = int(results.fatigue.damage.max(axis=(1, 2)).argmax())
    (share,) = [one.share for one in found.causes if (one.condition.height, one.condition.heading) == (1, 90)]
    point = results.fatigue.damage[row].argmax()
    assert share / found.life == pytest.approx(0.9 * 0.3 * alone.damage[row].flat[point], rel=0.02)


def test_every_joint_of_the_oc4_jacket_gets_a_life(monkeypatch):
    folder = shared("data/openfast/oc4-jacket-2024")
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    model = runpy.run_path(str(ROOT / "benchmarks/oc4.py"))["oc4_model"](folder)
    keys = {"load_cases": {"dead": {"self_weight": True}}, "combinations": {}, "analysis": {"modes": 6}}
    results = fopfem.run(model | keys | {"fatigue": LIFE | {"scatter": scatter(2.5, 7.0, shortest_period=None)}})
    lives = results.fatigue.lives
    assert set(lives) == {record.item for record in results.case("dead").governing(kind="joint")}
    assert len(lives) == 40  # 16 crossings, and 6 levels on each of 4 legs
    assert all(0 < life < np.inf for life in lives.values())


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"scatter": scatter(table=[{"significant_height": 1, "peak_period": 5, "probability": 0.9}])}, "sum to 0.9,"),
        ({"scatter": scatter(headings=[{"heading": 0, "probability": 0.6}] * 2)}, "headings sum to 1.2"),
        ({"scatter": scatter(heading=None)}, "row 1 has no heading"),
        ({"scatter": scatter(), "waves": {"table": [WAVE]}}, "count twice"),
        ({"scatter": scatter(), "curve": {"name": "dnv-t", "environment": "air"}}, "edition"),
        ({"scatter": scatter(), "design_factor": None}, "Give design_factor"),
        ({"scatter": scatter(), "at": {"a3": {}}}, "a3"),
        ({"scatter": scatter(), "at": {"a1": {"braces": {"a0-a1": SCF}}}}, "a0-a1"),
        ({"waves": {"table": [WAVE | {"height": 15}]}}, "breaks"),
        ({"histories": {"deed": {"per_year": 1}}}, "dead"),
        ({"histories": {"dead": {"per_year": 1}}}, "no course in time"),
        ({"histories": {"a": {"probability": 0.6}, "b": {"probability": 0.6}}}, "sum to 1.2"),
        ({"scatter": scatter(), "curve": {"name": "dnv-t", "edition": "2021", "environment": "air"}}, "2021 is not"),
        ({}, "nothing loads"),
    ],
)
def test_bad_input_is_refused(keys, text):
    with pytest.raises(fopfem.FopfemError, match=text):
        fopfem.run(tower(load_cases={"dead": {"self_weight": True}}, fatigue=LIFE | keys))


@pytest.mark.parametrize("held", [{"0": "fixed", "3": "fixed"}, {"0": "fixed"}])
def test_the_screening_frequency_is_that_of_the_modes(held):
    growth = [{"top": 0, "bottom": -30, "thickness": 0.05, "density": 1300}]
    site = {"water_depth": 30, "morison": {"cd": 1, "cm": 2}, "marine_growth": growth}
    model = line((0, 0, -10), (24, 0, -10), tube(0.3, 0.012), 3, supports=held, site=site)
    model |= {
        "analysis": {"beam": "euler", "modes": 2},
        "fatigue": {"vortex": {"current": {"speed": 1.0}, "ends": "fixed", "in_line": 1, "cross_flow": 3}},
    }
    results = fopfem.run(model)
    one = results.fatigue.shedding[0]
    assert (one.span, one.frequency) == pytest.approx((24, results.frequencies[0]), rel=2e-3)
    assert one.reduced_velocity == pytest.approx(1 / (one.frequency * 0.4))
    assert one.vibration == ("in-line" if len(held) == 2 else "cross-flow")
    assert any("NPD 1987 3.2.3.3" in text and one.vibration in text for text in results.warnings)
    model["fatigue"]["vortex"]["stability_limit"] = 0.99 * one.stability
    assert fopfem.run(model).fatigue.shedding[0].onset == 3
    del model["fatigue"]["vortex"]["in_line"]
    with pytest.raises(fopfem.FopfemError, match="Give in_line"):
        fopfem.run(model)


def test_wind_is_screened_at_the_height_of_the_member():
    model = line((0, 0, 30), (12, 0, 30), tube(0.2, 0.008), supports={"0": "fixed", "1": "fixed"})
    for speed, vibration in ((3.0, ""), (30.0, "cross-flow")):
        (one,) = fopfem.run(model | {"fatigue": {"vortex": {"wind_speed": speed, "cross_wind": 4}}}).fatigue.shedding
        assert one.speed == pytest.approx(speed * (1 + 0.137 * np.log(3) - 0.047 * np.log(0.1)))
        assert (one.flow, one.vibration) == ("wind", vibration)
    model["members"]["m1"]["buckling_length"] = 6
    (held,) = fopfem.run(model | {"fatigue": {"vortex": {"wind_speed": 30, "cross_wind": 4}}}).fatigue.shedding
    assert held.frequency == pytest.approx(4 * one.frequency)


def test_spectral_damage_holds_resonance_with_the_harmonics_of_a_high_sea():
    """The natural period is a third of the peak's, where the moving surface excites it. Rainflow is the reference."""
    spectral = worst(tower(fatigue=LIFE | {"scatter": scatter(5.0, 9.0)}))
    cases = {"sea": sea_history(5.0, 9.0, duration=2400)}
    counted = fopfem.run(tower(load_cases=cases, fatigue=LIFE | {"histories": {"sea": {"probability": 1}}}))
    assert counted.fatigue.damage.max() / spectral.max() == pytest.approx(1, rel=0.15)
    assert any("under 1,000 peak periods" in text for text in counted.warnings)


def test_damage_that_the_rarest_waves_do_is_warned_of():
    for height, warned in ((5.0, True), (0.5, False)):
        results = fopfem.run(tower(1.05, fatigue=LIFE | {"scatter": scatter(height, 9.0)}))
        assert any("may be too long" in text for text in results.warnings) == warned


def test_a_spread_sea_has_the_mean_variance_of_its_directions():
    """With a slope of 2 and one narrow band, damage goes as the variance."""
    life, angles = LIFE | {"curve": CUBIC | {"m": 2}}, np.arange(-75, 90, 30)
    headings = [{"heading": 20 + one, "probability": np.cos(np.radians(one)) ** 2 / 3} for one in angles.tolist()]
    spread = worst(tower(fatigue=life | {"scatter": scatter(0.1, 3.0, spreading=2)}))
    apart = worst(tower(fatigue=life | {"scatter": scatter(0.1, 3.0, None, headings=headings)}))
    assert spread / apart == pytest.approx(1, rel=0.05)


def test_periodic_ice_does_damage_in_proportion_to_its_share_of_the_time():
    ice = {"rules": "rs-fop", "thickness": 0.2, "strength": 1e6, "speed": 0.5, "density": 920, "modulus": 3e9}
    cases = {"ice": {"ice": ice, "history": {"duration": 20, "damping": 0.05, "ice_period": 2, "step": 0.04}}}
    exposures = {"probability": 0.01}, {"per_year": 0.01 * 365.25 * 86400 / 20}
    share, events = (worst(tower(load_cases=cases, fatigue=LIFE | {"histories": {"ice": one}})) for one in exposures)
    assert share.min() > 0
    assert share / events == pytest.approx(1)


def test_the_higher_harmonics_vibrate_in_a_spectrum_as_they_do_in_a_single_wave():
    """By Parseval's theorem, from the steady vibration through one wave of 6 s."""
    rng = np.random.default_rng(0)
    basis = SimpleNamespace(modes=SimpleNamespace(frequencies=np.array([0.35, 0.5, 1.1])))
    response = WaveResponse(None, None, basis, None, None)
    vars(response)["_inertia"] = rng.normal(size=(4, 3, 3))
    static, modal = rng.normal(size=(4, 3, 2, 32)), rng.normal(size=(3, 2, 32))
    waves = (np.fft.rfft(one)[..., 2:16] / 16 for one in (response.with_vibration(static, modal, 6.0, 0.03), static))
    added = np.subtract(*(np.abs(one) ** 2 for one in waves))
    found = np.einsum("mbhff->mbfh", response.higher_harmonics(static, modal, np.full(2, 1 / 6), 0.03))
    assert found == pytest.approx(np.array([added.sum(axis=-1), added @ (np.arange(2, 16) / 6) ** 2]))


def test_the_wind_sheds_vortices_only_above_the_water():
    """The speed is that of NPD 1987 3.3.1 at the top, as a one-minute mean."""
    model = line([0, 0, -20], [0, 0, 20], tube(1, 0.02), site={"water_depth": 20}, supports={"0": "fixed"})
    model["nodes"]["middle"] = [0, 0, -5]
    ((_, member),) = model["members"].items()
    foot, top = member["nodes"]
    model["members"] = {"wet": member | {"nodes": [foot, "middle"]}, "dry": member | {"nodes": ["middle", top]}}
    shedding = fopfem.run(model | {"fatigue": {"vortex": {"wind_speed": 30, "cross_wind": 4}}}).fatigue.shedding
    assert [tube.member for tube in shedding] == ["dry"]
    assert shedding[0].speed == pytest.approx(30 * (1 + 0.137 * np.log(2) - 0.047 * np.log(0.1)))
