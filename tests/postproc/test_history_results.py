"""Histories in combinations, checks, foundations and the results file. Each is held against a static solution."""

import tracemalloc

import numpy as np
import pytest
from footings import load, oblong, slab
from history_models import gap, monopile, push, record, shaking, small_jacket, sprung
from pile_models import BED, single
from pytest import approx

import fopfem
from fopfem.models import series
from fopfem.models.errors import InputError
from fopfem.postproc.checks.engine import windows
from fopfem.postproc.view.choices import checked_view
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.controls import changed, controls
from fopfem.postproc.view.data import ViewData
from fopfem.solvers.response import case_response

SLOW = {"table": [[0, 0], [200, 1], [400, -0.5]], "damping": 0.7, "duration": 400}


@pytest.fixture(scope="module")
def shaken():
    motion = {"x": shaking(1), "y": shaking(2), "floors": ["2a"]}
    cases = {"dead": {"self_weight": True}, "quake": {"ground_motion": motion}}
    checks = {"steel": "norsok-n004"}
    return small_jacket(load_cases=cases, combinations={"both": {"dead": 1.1, "quake": -1.3}}, checks=checks)


def test_combination_and_stored_file(shaken, tmp_path):
    results = fopfem.run(shaken)
    results.save(tmp_path / "out.h5")
    dead, quake = (results.case(name).member_forces("brace0a", 0.3) for name in ("dead", "quake"))
    for one in (results, fopfem.load(tmp_path / "out.h5")):
        both = one.case("both")
        assert gap(both.member_forces("brace0a", 0.3), 1.1 * dead - 1.3 * quake) < 1e-12
        assert both.between(1, 2).displacements() == approx(both.displacements()[(both.times >= 1) & (both.times <= 2)])
        assert both.residual < 1e-9
        assert one.summary() == results.summary()
        assert one.case("quake").floor_spectrum("2a", [0.3]) == approx(
            results.case("quake").floor_spectrum("2a", [0.3])
        )
    assert f"{results.governing(1)[0].time:.6g} s" in results.summary()


def test_checks_in_windows_are_those_of_all_steps(shaken, monkeypatch):
    whole = fopfem.run(shaken)
    for module in (windows, case_response):
        monkeypatch.setattr(module, "WINDOW", 150)
    parted = fopfem.run(shaken)
    assert len(parted.case("both").times) > 300
    found, expected = ({(one.kind, one.item): one for one in run.governing()} for run in (parted, whole))
    for key, one in expected.items():
        assert (found[key].utilisation, found[key].time) == approx((one.utilisation, one.time), rel=1e-4)
    assert parted.case("quake").amplification == approx(whole.case("quake").amplification)


def test_slow_history_is_checked_as_its_static_peak():
    cases = {"static": push("2a", 3e6), "slow": push("2a", 3e6) | {"history": SLOW | {"duration": 201}}}
    results = fopfem.run(small_jacket(load_cases=cases, checks={"steel": "iso-19902"}))
    worst = results.case("slow").governing(1)[0]
    assert worst.utilisation == approx(results.case("static").governing(1)[0].utilisation, rel=2e-3)
    assert worst.time == approx(200, abs=0.5)
    with pytest.raises(InputError, match="whole history"):
        results.case("slow").without_inertia().governing()


def test_piles_add_the_history_on_their_linear_soil():
    model = single(BED, force=(1e5, 0, -2e5), masses={"head": {"mass": 2e5}}, checks={"steel": "norsok-n004"})
    model["load_cases"]["slow"] = model["load_cases"]["load"] | {"history": SLOW | {"step": 0.01}}
    model["combinations"] = {"both": {"load": 1, "slow": 1}, "twice": {"load": 2}}
    model["analysis"]["pile_p_delta"] = False
    results = fopfem.run(model)
    peak, twice = results.case("both").between(200, 200).pile("P"), results.case("twice").pile("P")
    for key in ("displacement", "forces", "soil_reaction"):
        assert gap(getattr(peak, key)[0], getattr(twice, key)) < 2e-3
    assert results.case("both").utilisation("P") == approx(results.case("twice").utilisation("P"), rel=2e-3)
    assert "Piles" in results.summary()


def test_history_opens_no_gap_under_a_base():
    """Its share stays linear, so the soil still carries the whole load."""
    model = slab(oblong(), 4, 2, {"modulus": {"vertical": 2e7, "horizontal": 1e7}, "lift_off": True})
    model["load_cases"] = {
        "lean": load("2_1", 1e7, (12, 0)),
        "up": load("2_1", -4e6) | {"history": SLOW | {"duration": 20}},
    }
    results = fopfem.run(model | {"combinations": {"both": {"lean": 1, "up": 10}}})
    case = results.case("both")
    assert case.footing().loads[:, 2] == approx(case.base_loads()[:, 2], rel=1e-6)
    assert any("nor under a history" in warning for warning in results.warnings)


def test_mean_of_peaks():
    cases = {
        f"r{n}": {"ground_motion": {"x": shaking(), "scale": scale, "suite": "s"}} for n, scale in enumerate((1, -2, 6))
    }
    results = fopfem.run(sprung({}, load_cases=cases))
    first = np.abs(results.case("r0").displacement("m")).max(axis=0)
    assert results.mean_peak("s", lambda case: case.displacement("m")) == approx(3 * first)
    assert results.mean_peak(["r0", "r1"], lambda case: case.displacement("m")) == approx(1.5 * first)
    assert "Mean of 3 peaks in s" in results.summary()


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"ground_motion": {"x": record([0, 1, 0])}}, "same duration and step"),
        ({"current": {"speed": 1}, "headings": [0, 90]}, "several headings"),
    ],
)
def test_cases_that_cannot_act_together(other, words):
    model = monopile({"ground_motion": {"x": shaking()}}, combinations={"both": {"c": 1, "other": 1}})
    model["load_cases"]["other"] = other
    with pytest.raises(InputError, match=words):
        fopfem.run(model)


def test_long_history_stays_out_of_memory_and_leaves_no_file(tmp_path, monkeypatch):
    """Its factors alone are 12 modes by 200,000 steps, 19 MB."""
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr(series, "IN_MEMORY", 1 << 16)
    model = monopile(push("1", 1e5) | {"history": SLOW | {"step": 0.002}})
    tracemalloc.start()
    results = fopfem.run(model)
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 6e6
    assert len(results.case("c").times) == 200_001
    assert not list(tmp_path.iterdir())


def test_pictures_show_one_step():
    results = fopfem.run(monopile(push("1", 1e5) | {"history": {"table": [[0, 0], [1, 1]], "damping": 0.02}}))
    data, case = ViewData(results._solution, results.model), results.case("c")
    worst, early = (Picture(data, checked_view(data, {"case": "c", "time": time})) for time in (None, 0.5))
    assert worst.snapshot.position == np.abs(case.base_loads()[:, 0]).argmax()
    assert early.snapshot.motion.nodes == approx(case.displacements()[early.snapshot.position, :, :3])
    sliders = {control.label: control for control in controls(early)}
    step = sliders["Step"].choices[sliders["Step"].current + 1][1]
    assert Picture(data, changed(data, early.view, step)).snapshot.position == early.snapshot.position + 1
    with pytest.raises(InputError, match="no time of 99 s"):
        checked_view(data, {"case": "c", "time": 99})
