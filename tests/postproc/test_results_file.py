"""Saving and loading: the same answers come back, and no failure costs a file."""

import io
import json
import os
import subprocess
import sys
from urllib.parse import unquote

import h5py
import numpy as np
import pytest

import fopfem
from builders import line, tube
from fopfem.postproc.store import file as results_file
from fopfem.postproc.store import format_2
from fopfem.postproc.store.writer import GroupWriter, Writing

ODD = ["a/b", ".", "..", "%", "%2F", "/", "шторм 1", "a:0", "modes", "index", " x", "=1+1", "A" * 300, "a\\b", "1e3"]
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
    assert stored.cases == stored.nodes == tuple(ODD)
    with h5py.File(tmp_path / "итог 1.h5") as file:
        assert [unquote(name) for name in file["cases"]] == ODD
    assert [stored.case(name).reaction(name)[0] for name in ODD] == [-row for row in range(len(ODD))]


def test_a_model_with_no_load_case(tmp_path):
    fopfem.run(line((0, 0, 0), (1, 0, 0), tube(1, 0.1), supports={0: "fixed"})).save(tmp_path / "r.h5")
    stored = fopfem.load(tmp_path / "r.h5")
    assert (stored.cases, len(stored.frequencies)) == ((), 0)
    assert stored.mass.total == pytest.approx(7850 * np.pi * 0.09)


def test_a_failing_write_leaves_the_earlier_file_whole(results, path, monkeypatch):
    def full(*arguments):
        raise OSError(28, "")

    before = path.read_bytes()
    monkeypatch.setattr(format_2, "complete_json", full)
    with pytest.raises(fopfem.InputError, match="cannot be written"):
        results.save(path)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_a_killed_write_leaves_the_earlier_file_whole(path):
    script = (
        "import os, sys, fopfem; from fopfem.postproc.store import format_2;"
        "format_2.complete_json = lambda *arguments: os._exit(9); fopfem.load(sys.argv[1]).save(sys.argv[1])"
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


@pytest.mark.parametrize("group", ["/", "mesh/members", "cases/all", "cases/all/terms", "log/workings/steps"])
def test_a_newer_field_asks_for_an_upgrade(path, group):
    with h5py.File(path, "r+") as file:
        file[group]["novelty"] = 1
    with pytest.raises(fopfem.InputError, match=r"'novelty'.*Upgrade"):
        fopfem.load(path)


def test_a_field_that_an_earlier_version_lacked_takes_its_default(results, path):
    with h5py.File(path, "r+") as file:
        del file["mass/piles"], file["cases/all/terms/inertia"]
    assert answers(fopfem.load(path)) == answers(results)


@pytest.mark.parametrize("kind", ["link", "soft", "storage", "virtual", "missing"])
def test_data_that_is_not_in_the_file_is_refused(path, kind):
    other, place = path.with_name("other.h5"), "modes/frequencies"
    other.write_bytes(path.read_bytes())
    with h5py.File(path, "r+") as file:
        del file[place]
        if kind == "link":
            file[place] = h5py.ExternalLink(str(other), place)
        elif kind == "soft":
            file[place] = h5py.SoftLink("/modes/free_mass")
        elif kind == "storage":
            file.create_dataset(place, (2,), float, external=[(str(other), 0, 16)])
        elif kind == "virtual":
            source = h5py.VirtualLayout((2,), float)
            source[:] = h5py.VirtualSource(str(other), place, (2,))
            file.create_virtual_dataset(place, source)
    with pytest.raises(fopfem.InputError, match="damaged"):
        fopfem.load(path)


@pytest.mark.parametrize("values", ["noise", "single", "short", "repeats"])
def test_damage_to_any_kind_of_chunk_is_found(tmp_path, values):
    noise = np.random.default_rng(0).normal(size=(1001, 150))
    array = {"noise": noise, "single": noise.astype("f4"), "short": (99 * noise).astype("i2"), "repeats": noise // 1}
    with h5py.File(tmp_path / "chunks.h5", "w") as file:
        GroupWriter(file["/"].id, Writing(None, lambda: None, bool)).dataset("values", array[values], ())
    with h5py.File(tmp_path / "chunks.h5") as file:
        assert np.array_equal(file["values"], array[values])
        chunk = file["values"].id.get_chunk_info(1)
    whole = (tmp_path / "chunks.h5").read_bytes()
    for share in (0.01, 0.5, 0.99):
        damaged = bytearray(whole)
        damaged[chunk.byte_offset + int(share * chunk.size)] ^= 1
        with h5py.File(io.BytesIO(damaged)) as file, pytest.raises(OSError, match="read"):
            file["values"][:]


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
