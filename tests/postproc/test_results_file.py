"""Saving and loading: the same answers come back, and no failure costs a file."""

import json
import os
import subprocess
import sys
from dataclasses import dataclass

import h5py
import numpy as np
import pytest

import fopfem
from builders import line, tube
from fopfem.models.constants import Array
from fopfem.postproc.store import file as results_file
from fopfem.postproc.store.tree import flatten, rebuild

ODD = ["a/b", ".", "..", "%", "шторм 1", "a:0", "modes", "index", " x", "=1+1", "A" * 300, "a\\b", "1e3"]
SPECTRUM = {"table": [[0, 1], [10, 1]], "directions": {"x": 1}}


def pile():
    model = line((0, 0, -30), (3, 0, 10), tube(1.5, 0.04), 60, supports={0: "fixed"}, analysis={"modes": 2})
    storm = {"wave": {"theory": "airy", "height": 4, "period": 9}, "headings": [0, 60], "phases": 3}
    return model | {
        "site": {"water_depth": 30, "morison": {"cd": 1, "cm": 2}},
        "load_cases": {"dead": {"self_weight": True}, "storm": storm, "quake": {"spectrum": SPECTRUM}},
        "combinations": {"all": {"dead": 1.1, "storm": 1.3, "quake": 1}},
    }


@pytest.fixture(scope="module")
def results():
    return fopfem.run(pile())


@pytest.fixture
def path(results, tmp_path):
    results.save(tmp_path / "r.h5")
    return tmp_path / "r.h5"


def answers(results):
    found = [results.frequencies, results.mode_shapes(60), results.effective_mass, results.mass.centre]
    for case in map(results.case, results.cases):
        found += [case.displacement(7), case.reaction(0), case.member_forces("m45", 0.3), case.base_loads()]
        found += [case.member_displacement("m45", 0.3), case.end_forces(), case.displacements(), case.residual]
    return [np.asarray(one).tolist() for one in found], results.model, results.warnings, results.workings


def test_all_comes_back_and_can_be_saved_over_itself(results, path):
    stored = fopfem.load(path)
    stored.save(path)
    assert answers(stored) == answers(fopfem.load(str(path))) == answers(results)
    assert answers(fopfem.run(stored.model)) == answers(results)


def test_changing_an_answer_changes_no_other(results, path):
    for one in (results, fopfem.load(path)):
        before = answers(one)
        case = one.case("storm")
        for array in (case.displacements(), case.displacement(7), case.base_loads(), one.mode_shapes(60)):
            array += 1
        assert answers(one) == before


def test_odd_names(tmp_path):
    model = {
        "nodes": {name: [row, 0, 0] for row, name in enumerate(ODD)},
        "supports": dict.fromkeys(ODD, "fixed"),
        "load_cases": {name: {"nodal": [{"node": name, "force": [row, 0, 0]}]} for row, name in enumerate(ODD)},
    }
    fopfem.run(model).save(tmp_path / "итог 1.h5")
    stored = fopfem.load(tmp_path / "итог 1.h5")
    assert [stored.case(name).reaction(name)[0] for name in ODD] == [-row for row in range(len(ODD))]


def test_a_model_with_no_load_case(tmp_path):
    fopfem.run(line((0, 0, 0), (1, 0, 0), tube(1, 0.1), supports={0: "fixed"})).save(tmp_path / "r.h5")
    stored = fopfem.load(tmp_path / "r.h5")
    assert (stored.cases, len(stored.frequencies)) == ((), 0)
    assert stored.mass.total == pytest.approx(7850 * np.pi * 0.09)


def test_a_dataclass_with_a_shape_is_no_array():
    @dataclass(frozen=True)
    class Odd:
        shape: str
        codes: Array
        names: tuple[str | None, ...]

    store, odd = {}, Odd("tube", np.arange(3, dtype=np.uint8), ("a", None) * 40)
    plain = flatten(odd, lambda place, value: store.update({place: value}) or place)
    assert rebuild(Odd, json.loads(json.dumps(plain)), lambda place, kind: store[place]) == odd


def test_a_failing_write_leaves_the_earlier_file_whole(results, path, monkeypatch):
    def full(*arguments):
        raise OSError(28, "")

    before = path.read_bytes()
    monkeypatch.setattr(results_file, "flatten", full)
    with pytest.raises(fopfem.InputError, match="cannot be written"):
        results.save(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_a_killed_write_leaves_the_earlier_file_whole(path):
    script = (
        "import os, sys, fopfem; from fopfem.postproc.store import file as results_file;"
        "results_file.flatten = lambda *arguments: os._exit(9); fopfem.load(sys.argv[1]).save(sys.argv[1])"
    )
    before = path.read_bytes()
    assert subprocess.run([sys.executable, "-c", script, path], check=False).returncode == 9
    assert path.read_bytes() == before


def test_places_that_cannot_be_written(results, path):
    (source := path.with_name("model.json")).write_text(json.dumps({"format": "fopfem/1", **pile()}))
    path.chmod(0o444)
    refusals = {path.parent: "is a folder", path.parent / "no" / "r.h5": "does not exist", path: "read-only"}
    for place, reason in refusals.items():
        with pytest.raises(fopfem.InputError, match=reason):
            results.save(place)
    with pytest.raises(fopfem.InputError, match="is an input"):
        fopfem.run(source).save(source)


@pytest.mark.skipif(os.name != "posix", reason="needs links, pipes and modes")
def test_links_pipes_and_rights_are_kept(results, path):
    path.chmod(0o600)
    (link := path.with_name("link.h5")).symlink_to(path)
    results.save(link)
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o600
    os.mkfifo(pipe := path.with_name("pipe"))
    with pytest.raises(fopfem.InputError, match="pipe"):
        results.save(pipe)


def test_files_that_are_not_results(path):
    (text := path.with_name("model.yaml")).write_text("nodes: {}")
    with h5py.File(foreign := path.with_name("other.h5"), "w") as file:
        file["x"] = [1]
    (cut := path.with_name("cut.h5")).write_bytes(path.read_bytes()[:-100])
    reasons = {text: "not a results file", foreign: "another program", cut: "cut short", path / "no": "no such file"}
    for place, reason in reasons.items():
        with pytest.raises(fopfem.InputError, match=reason):
            fopfem.load(place)


def test_a_newer_format_asks_for_an_upgrade(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = results_file.VERSION + 1
    with pytest.raises(fopfem.InputError, match="Upgrade"):
        fopfem.load(path)


def test_a_newer_field_asks_for_an_upgrade(path):
    with h5py.File(path, "r+") as file:
        index = json.loads(file["index"][...].tobytes()) | {"novelty": 1}
        del file["index"]
        file["index"] = np.frombuffer(json.dumps(index).encode(), np.uint8)
    with pytest.raises(fopfem.InputError, match=r"'novelty'.*Upgrade"):
        fopfem.load(path)


def test_no_text_lies_in_the_heap_that_has_no_checksum(path):
    assert b"GCOL" not in path.read_bytes()


def test_damage_is_reported_or_harmless(results, path):
    whole, expected, reported = path.read_bytes(), answers(results), []
    for place in np.random.default_rng(0).integers(8, len(whole), 20):
        damaged = bytearray(whole)
        damaged[place] ^= 0x55
        (copy := path.with_name(f"{place}.h5")).write_bytes(damaged)
        try:
            assert answers(fopfem.load(copy)) == expected
        except fopfem.InputError as error:
            reported.append(str(error))
    assert reported
    assert all("damaged" in text for text in reported)
