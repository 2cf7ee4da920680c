"""Programs and files made for a release keep working."""

import json
from pathlib import Path

import numpy as np
import pytest
from defaults import model_defaults
from pydantic_core import to_jsonable_python
from surface import PROMISED, surface

import fopfem
from fopfem.postproc.store.released_defaults import RELEASED_DEFAULTS

HERE = Path(__file__).parent


def test_the_public_surface_loses_nothing_and_grows_only_on_purpose():
    promised = set(json.loads(PROMISED.read_text()))
    assert promised - surface() == set(), "a released name is gone"
    assert surface() - promised == set(), "new public names are promises: run python tests/support/surface.py"


def test_every_default_that_has_changed_is_pinned_for_the_results_of_the_release():
    released, now = json.loads((HERE / "format-1/defaults.json").read_text()), model_defaults()
    changed = {path: value for path, value in released.items() if now[path] != value}
    pinned = {path: pin(now[path]) if callable(pin) else pin for path, pin in RELEASED_DEFAULTS["0.1.0"].items()}
    assert to_jsonable_python(pinned).items() >= changed.items()
    assert pinned.keys() <= now.keys()


@pytest.mark.parametrize("name", ["results.h5", "base.h5"])
def test_results_of_the_release_show_what_they_showed(name, tmp_path):
    """``shown.json`` is what the release printed. Only its verdict may read otherwise."""
    shown = json.loads((HERE / "format-1/shown.json").read_text("utf-8"))[name]
    opened(name).save(tmp_path / name)
    for results in (opened(name), fopfem.load(tmp_path / name)):
        assert results.input_hash == shown["input_hash"]
        lost = [line for line in shown["summary"] if line not in results.summary().splitlines()]
        assert [line for line in lost if not line.startswith("Passes in")] == []
        model = results.model
        assert not (model.footing and model.footing.lift_off and "lift_off" not in model.footing.model_fields_set)
        assert not any(case.spectrum.missing_mass for case in model.load_cases.values() if case.spectrum)


def opened(name):
    return (fopfem.load if name.endswith(".h5") else fopfem.run)(HERE / "format-1" / name)


def assert_it_is_handed_on_whole(results, folder):
    results.save(folder / "again.h5")
    assert fopfem.load(folder / "again.h5").summary() == results.summary()
    results.report(folder / "report.html", pictures=False)
    assert results.model.title in (folder / "report.html").read_text("utf-8")
    results.export(folder / "tables.json")
    assert json.loads((folder / "tables.json").read_text("utf-8"))["utilisations"]


@pytest.mark.parametrize("name", ["model.yaml", "results.h5"])
def test_files_of_format_1_open_whole(name, tmp_path):
    results = opened(name)
    assert results.model.title == "Format 1"
    written = tuple(case for case in results.cases if "_" not in case)  # a new run adds twins of the earthquakes
    assert written == ("dead", "push", "storm", "quake", "record", "uls")
    # By statics: 10 kN on an arm of 3 m, and 5 kN on a slab of 2 m by 2 m.
    push = results.case("push")
    assert push.member_forces("arm", 0)[4] == pytest.approx(30e3)
    assert push.pile("pile").moment[0] == pytest.approx(30e3, rel=1e-4)
    assert abs(push.shell_forces("slab")[3]) == pytest.approx(2.5e3, rel=0.05)
    assert results.mass.lumped == 20e3
    assert results.case("uls").displacements().shape == (2, 4, 8, 6)
    assert results.case("uls").buckling().factors[0] > 1
    assert np.abs(results.case("record").displacement("top")).max() > 0
    assert results.case("quake").base_loads()[0] > 0
    assert {record.kind for record in results.governing()} - {"platform"} == {"member", "joint", "pile", "shell"}
    assert results.workings
    assert "Format 1" in results.summary()
    assert results.pile("pile").capacity.method == "api"
    assert_it_is_handed_on_whole(results, tmp_path)


@pytest.mark.parametrize("name", ["base.yaml", "base.h5"])
def test_files_of_format_1_with_a_footing_open_whole(name, tmp_path):
    results = opened(name)
    # By statics: the bed carries all the load. The ballast fills 12 by 12 by 2 m, less half a wall on each face.
    uls = results.case("uls")
    assert uls.footing().loads == pytest.approx(uls.base_loads(), abs=1.0)
    assert uls.base_loads()[4] - results.case("dead").base_loads()[4] == pytest.approx(20e6)
    assert results.footing.areas.sum() == pytest.approx(144)
    assert results.mass.ballast == pytest.approx(1900 * (288 - 0.25 * 384))
    assert results.fatigue.joint("joint").brace == "stay"
    assert {tube.member for tube in results.fatigue.shedding} == {"lower", "upper", "stay"}
    assert results.required_steel("W1").shape == (2, 2)
    assert np.abs(results.case("shake").acceleration("top")).max() > 0
    assert {record.kind for record in results.governing()} == {"member", "joint", "shell", "foundation", "platform"}
    assert_it_is_handed_on_whole(results, tmp_path)
