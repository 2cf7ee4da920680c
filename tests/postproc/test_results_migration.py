"""Files of format 1. The expected numbers are those that fopfem 0.1.0 gave on opening the same files."""

import json
import shutil

import h5py
import numpy as np
import pytest
from stored import assert_identical, saved

import fopfem
from builders import ROOT
from fopfem.models.messages import Message
from fopfem.postproc.store import format_1
from fopfem.postproc.store.entries import Record, Text
from fopfem.postproc.store.layout import SOLUTION

FORMAT_1 = ROOT / "tests/product/format-1"
GREATEST = {
    "results.h5": [
        (lambda results: results.frequencies, 6.620202818229961),
        (lambda results: results.required_steel(), 0.0020000020000000003),
        (lambda results: results.governing(1)[0].utilisation, 1.3333333333333335),
        (lambda results: results.case("quake").member_forces("arm", 0.37), 351.9897345668938),
        (lambda results: results.case("record").member_forces("lower", 0.37), 204067.96959962137),
        (lambda results: results.case("uls").buckling().factors, 83.16045322128379),
        (lambda results: results.case("uls").member_displacement("arm", 0.37), 0.007673110216633352),
        (lambda results: results.case("uls").pile("pile").forces, 432534.71202122286),
        (lambda results: results.case("uls").shell_forces("slab"), 14472.823964994906),
    ],
    "base.h5": [
        (lambda results: results.fatigue.damage, 1.6006642633813834e-05),
        (lambda results: results.required_steel(), 0.00669774734820268),
        (lambda results: results.case("shake").member_forces("stay", 0.37), 24556.093778085666),
        (lambda results: results.case("uls").footing().pressure, 81851.95452095439),
        (lambda results: results.case("uls").shell_forces("W1"), 290730.63502653944),
    ],
}


@pytest.mark.parametrize("name", GREATEST)
def test_they_show_the_numbers_of_the_release_also_as_format_2(name, tmp_path):
    old = fopfem.load(FORMAT_1 / name)
    new = saved(old, tmp_path)
    assert_identical(new._solution, old._solution)
    assert (new.model, new.input_hash) == (old.model, old.input_hash)
    for getter, greatest in GREATEST[name]:
        assert np.nanmax(np.abs(getter(new))) == pytest.approx(greatest, rel=1e-10)


def test_their_english_becomes_messages_and_their_names_do_not():
    results = fopfem.load(FORMAT_1 / "results.h5")
    record, step = results.governing(1)[0], results.workings[1].steps[0]
    assert all(isinstance(text, Message) for text in (*results._solution.log.assumptions, record.title, step.meaning))
    assert not any(isinstance(name, Message) for name in (*results.members, record.item, record.case, step.symbol))
    assert (step.formula, step.description) == ("", "2 pi / k")
    assert format_1.as_message("give {a: 1}") == "give {a: 1}"


def entry_at(place):
    entry = SOLUTION
    for name in filter(None, place.split("/")):
        entry = dict(entry.stored.values())[name]
        while hasattr(entry, "entry") or hasattr(entry, "record"):
            entry = entry.entry if hasattr(entry, "entry") else entry.record
    return entry


def test_the_migration_names_only_what_format_2_has():
    for place, renamed in format_1.RENAMED.items():
        assert isinstance(entry_at(place), Record)
        assert set(renamed.values()) <= {name for name, _ in entry_at(place).stored.values()}
    assert all(isinstance(entry_at(place), Text) for place in format_1.PROSE)


def test_an_unknown_field_a_link_and_damage_are_refused(tmp_path):
    newer, linked, cut = (shutil.copy(FORMAT_1 / "results.h5", tmp_path / f"{n}.h5") for n in range(3))
    with h5py.File(newer, "r+") as file:
        index = json.loads(file["index"][...].tobytes()) | {"novelty": 1}
        del file["index"]
        file["index"] = np.frombuffer(json.dumps(index).encode(), np.uint8)
    with h5py.File(linked, "r+") as file:
        del file["small"]
        file["small"] = h5py.ExternalLink(str(newer), "small")
    cut.write_bytes(cut.read_bytes()[:-100])
    for path, reason in ((newer, "'novelty'.*Upgrade"), (linked, "damaged"), (cut, "cut short")):
        with pytest.raises(fopfem.InputError, match=reason):
            fopfem.load(path)
