"""Slam on members in the wave zone, against beam formulas and an oscillator that SciPy steps through the pulse."""

import numpy as np
import pytest
from check_inputs import inputs_of
from numpy.testing import assert_allclose
from pile_models import platform
from scipy.signal import lsim
from sea_models import RHO, limit_state, tower, without
from stepped import in_steps

import fopfem
from builders import line, tube
from fopfem.loads.npd.slam_pulse import dynamic_factor
from fopfem.models.log import Log
from fopfem.postproc.checks.slamming import slam_checks

SMALL = {"theory": "stream", "height": 0.4, "period": 5}
SPEED = np.pi * 0.4 / 5
"""Of the surface at still water, in a wave that is all but linear."""


def beam(start=(0, -7, 0), end=(0, 7, 0), pieces=1, slamming=True, **case):
    """With built-in ends, and no load but the slam."""
    return line(start, end, tube(0.5, 0.015), pieces, {"flooded": True}) | {
        "supports": {"0": "fixed", str(pieces): "fixed"},
        "site": {"water_depth": 30, "morison": {"cd": 0.0, "cm": 0.0}},
        "load_cases": {"sea": {"wave": SMALL, "headings": [0]} | case},
        "checks": {"steel": "norsok-n004", "slamming": slamming},
    }


def moment(results, member="m1"):
    records = results.checks(member, "slamming")
    return max(step.value for record in records for step in record.inputs if step.symbol == "M")


def slam(factor=1.0, cs=5.15):
    return factor * cs * RHO * 0.5 * SPEED**2 / 2


@pytest.mark.parametrize(("pieces", "turn"), [(1, 0), (5, 0), (3, 140)])
def test_a_beam_along_the_crest_is_struck_all_at_once(pieces, turn):
    end = 7 * np.array([-np.sin(np.radians(turn + 10)), np.cos(np.radians(turn + 10)), 0])
    results = fopfem.run(beam(-end, end, pieces, {"dynamic_factor": 2}, headings=[turn]))
    assert moment(results) == pytest.approx(slam(2) * 14**2 / 12, rel=0.01)
    assert not results.case("sea").base_loads().any()
    assert limit_state(results, "slamming").status == "checked"


def test_it_acts_with_the_other_loads_as_the_surface_arrives():
    """A quarter period before the crest. The lift of 300 N/m adds to it."""
    lift = {"distributed": [{"member": "m1", "w": [0, 0, 300]}]}
    model = beam(slamming={"cs": 3, "dynamic_factor": 1}, **lift) | {"combinations": {"uls": {"sea": 1.3}}}
    results = fopfem.run(model)
    assert moment(results) == pytest.approx(1.3 * (slam(cs=3) + 300) * 14**2 / 12, rel=0.01)
    assert results.checks("m1", "slamming")[0].phase == 270


def test_a_steep_member_is_struck_where_it_enters():
    """The pulse's force is q D (ln(20) / 19 + 0.107 / 2) / sin(45 deg), from the speed normal to the member."""
    results = fopfem.run(beam((0, -5, -5), (0, 5, 5), slamming={"dynamic_factor": 1}))
    force = slam() / 2 * 0.5 * 0.2112 / np.sin(np.pi / 4)
    assert moment(results) == pytest.approx(force * 10 * np.sqrt(2) / 8, rel=0.05)


@pytest.mark.parametrize("rate", [5.0, 60.0, 700.0])
def test_the_dynamic_factor_is_that_of_the_pulse(rate):
    depth = np.linspace(0, min(1, 8 / rate), 800)
    peak = lsim(([rate**2], [1, 0, rate**2]), 1 / (1 + 19 * depth) + 0.107 * depth, depth)[1].max()
    assert dynamic_factor(np.array(rate)) == pytest.approx(max(peak, 1), rel=0.005)


def test_the_default_factor_follows_the_beams_frequency():
    frequency = 22.373 * np.sqrt(210e9 / 7850 * (0.5**2 + 0.47**2) / 16) / 14**2
    factor = dynamic_factor(np.array(frequency * 0.5 / SPEED))
    assert moment(fopfem.run(beam(pieces=2))) == pytest.approx(slam(factor) * 14**2 / 12, rel=0.01)


def test_a_jacket_keeps_its_global_loads_and_its_other_records():
    model = without(platform(checks={"steel": "norsok-n004"}, analysis={"wave_dynamics": False}), "masses")
    model["jacket"]["top"] = 4
    struck, spared = fopfem.run(model), fopfem.run(model | {"checks": {"steel": "norsok-n004", "slamming": False}})
    assert_allclose(struck.case("uls").end_forces(), spared.case("uls").end_forces())
    before = {(r.kind, r.item): r.utilisation for r in spared.governing()}
    raised = {(r.kind, r.item) for r in struck.governing() if r.utilisation > before[r.kind, r.item]}
    assert {kind for kind, _ in raised} == {"member", "joint"}
    assert not any(item.startswith("leg") for _, item in raised)
    assert limit_state(spared, "slamming").status == "missing"


def test_other_waves_strike_too_and_dry_or_upright_members_are_not_struck():
    history = beam(history={"duration": 12, "damping": 0.02}, headings=None, slamming={"dynamic_factor": 1})
    assert moment(fopfem.run(history)) == pytest.approx(slam() * 14**2 / 12, rel=0.01)
    for model in (tower(), beam((0, -7, 1), (0, 7, 1))):
        assert limit_state(fopfem.run(model), "slamming").status == "ruled out"


def test_a_cases_own_slam_is_not_added_twice():
    model = beam()
    model["load_cases"]["sea"]["slamming"] = {"cs": 3}
    results = fopfem.run(model)
    assert "slamming" not in {record.check for record in results.checks("m1")}
    assert limit_state(results, "slamming").status == "checked"


HIGH = {"theory": "stream", "height": 6, "period": 8}
"""Its surface rises at about pi H / T = 2.4 m/s, so that slam is 1.5 cs f kN/m and q L^2 / 12 is 24 cs f kN m."""


def test_a_tube_that_may_burst_only_under_slam_is_missing():
    """The hoop stress p D / 2 t is 0.9 of 0.6 fy. Slam adds 240 kN m, a fifth of the plastic moment."""
    level = 0.9 * 0.6 * 355e6 * 2 * 0.015 / 0.5 / (1000 * 9.81)

    def members(slamming):
        model = beam(slamming=slamming, wave=HIGH)
        model["members"]["m1"]["flooded"] = {"level": level, "density": 1000}
        return limit_state(fopfem.run(model), "members").status

    assert members({"cs": 3, "dynamic_factor": 1}) == "checked"
    assert members({"cs": 5, "dynamic_factor": 2}) == "missing"


def test_the_bound_on_a_cone_takes_in_slam():
    """With cs = 30, the moment of 1.4 MN m gives 500 MPa, which no bound on a junction can rule out."""

    def cones(cs):
        model = beam(slamming={"cs": cs, "dynamic_factor": 2}, wave=HIGH)
        model["sections"] = {
            name: {"shape": "tapered_tube", "D": [0.5, 0.52], "t": 0.015} for name in model["sections"]
        }
        return limit_state(fopfem.run(model), "cones").status

    assert (cones(3), cones(30)) == ("ruled out", "missing")


def test_slam_on_a_stepped_case_is_missing():
    results = in_steps(fopfem.run(beam(history={"duration": 6, "damping": 0.02}, headings=None)))
    log = Log()
    assert not slam_checks(inputs_of(results), None, log).tables  # with nothing to solve, it needs no system
    states = [state for state in log.covered if state.name == "slamming"]
    assert {state.status for state in states} == {"missing"}
    assert any("step by step" in state.note for state in states)
