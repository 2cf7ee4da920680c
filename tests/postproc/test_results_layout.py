"""Format 2: every field has its name, all comes back, and h5py alone can use the file."""

import json
import math
import re
from dataclasses import fields, is_dataclass, replace
from typing import get_args, get_origin, get_type_hints

import h5py
import numpy as np
import pytest
from defaults import model_defaults
from pytest import approx
from stepped import in_steps
from stored import assert_identical, saved, shorten_small_arrays

import fopfem
from builders import ROOT, line, tube
from fopfem.models.constants import Bulk
from fopfem.models.messages import Message, joined
from fopfem.models.schema.analysis import Analysis
from fopfem.postproc.checks.engine.records import Checked, Unchecked
from fopfem.postproc.checks.formula import rework
from fopfem.postproc.solution import Solution
from fopfem.postproc.store import layout
from fopfem.postproc.store.arrays import BulkValues
from fopfem.postproc.store.entries import Record
from fopfem.postproc.store.model import with_stored_defaults

FORMAT_1 = ROOT / "tests/product/format-1"


@pytest.fixture(scope="module")
def on_a_pile():
    return fopfem.run(FORMAT_1 / "model.yaml")


@pytest.fixture(scope="module")
def on_a_bed():
    return fopfem.run(FORMAT_1 / "base.yaml")


@pytest.fixture(params=["on_a_pile", "on_a_bed"])
def results(request):
    """Between them they hold every kind of result."""
    return request.getfixturevalue(request.param)


def post(**keys):
    return line((0, 0, 0), (0, 0, 5), tube(1, 0.02), supports={0: "fixed"}, **keys)


def leaves(annotation):
    """The types within an annotation's containers and unions."""
    if annotation == Bulk or get_origin(annotation) is np.ndarray or not get_args(annotation):
        return [annotation]
    return [leaf for argument in get_args(annotation) for leaf in leaves(argument)]


def innermost(entry):
    while hasattr(entry, "entry") or hasattr(entry, "record"):
        entry = entry.entry if hasattr(entry, "entry") else entry.record
    return entry


def test_every_field_that_a_solution_reaches_has_its_entry():
    waiting, seen = [(Solution, layout.SOLUTION)], set()
    while waiting:
        kind, record = waiting.pop()
        assert isinstance(record, Record) and record.kind is kind, f"{kind.__name__} needs a Record"
        if record in seen:
            continue
        seen.add(record)
        assert set(record.stored) == {field.name for field in fields(kind)}, f"see {kind.__name__} in store/layout.py"
        names = [name for name, _ in record.stored.values()] + [derived.name for derived in record.derived]
        assert len(set(names)) == len(names)
        for name, annotation in get_type_hints(kind, include_extras=True).items():
            entry = innermost(record.stored[name][1])
            assert (Bulk in leaves(annotation)) == isinstance(entry, BulkValues), f"{kind.__name__}.{name}"
            waiting += [(leaf, entry) for leaf in leaves(annotation) if is_dataclass(leaf)]
    assert len(seen) > 30


def test_a_small_model_comes_back_bit_for_bit(results, tmp_path):
    loaded = saved(results, tmp_path)
    assert_identical(loaded._solution, results._solution)
    assert (loaded.model, loaded.input_hash) == (results.model, results.input_hash)
    assert loaded.governing() == results.governing()
    for record in loaded.governing():
        assert rework(record)["utilisation"] == approx(record.utilisation, rel=1e-9)


def test_loaded_results_give_the_same_russian_report(results, tmp_path):
    results.report(tmp_path / "run.html", lang="ru", pictures=False)
    saved(results, tmp_path).report(tmp_path / "loaded.html", lang="ru", pictures=False)
    assert (tmp_path / "loaded.html").read_text("utf-8") == (tmp_path / "run.html").read_text("utf-8")


def test_steps_come_back(tmp_path):
    shaking = {"ground_motion": {"x": {"step": 0.1, "values": [0, 0.4, -1, 0]}, "duration": 0.5}}
    results = in_steps(fopfem.run(post(load_cases={"record": shaking}, analysis={"modes": 2})))
    assert_identical(saved(results, tmp_path)._solution, results._solution)
    with h5py.File(tmp_path / "results.h5") as file:
        assert approx(results.case("record").displacement(1)) == file["cases/record/steps/displacement"][1].T
        assert "terms" not in file["cases/record"]


def test_messages_keep_their_templates_and_arguments(tmp_path):
    results = fopfem.run(post())
    inner = Message("{count:d} of {{all}} at {height:.1f} m in {name}", count=3, height=0.1 + 0.2, name="шторм {x}")
    odd = Message("{flag} {far} {huge}", flag=False, far=math.inf, huge=10**30)
    nested = Message("{subject}: {text}", subject="", text=joined("; ", [inner, odd, "plain"]))
    results._solution.log.warnings[:] = [nested, str(inner), inner, Message("long {text}", text="я" * 50_000)]
    gaps = (Unchecked("member", ("a",), inner), Unchecked("platform", ("b", Message("the deck")), odd))
    solution = replace(results._solution, version=Message("0.0"), checked=Checked(unchecked=gaps))
    results = fopfem.Results(solution, lambda *_, model=results.model: model)
    assert_identical(saved(results, tmp_path)._solution, results._solution)
    with h5py.File(tmp_path / "results.h5") as file:
        assert file["log/warnings"].asstr()[0] == ": 3 of {all} at 0.3 m in шторм {x}; False inf " + f"{10**30}; plain"


def test_a_template_may_name_only_its_arguments(tmp_path):
    results = fopfem.run(post())
    results._solution.log.warnings.append(Message("{height.real}", height=2.0))
    with pytest.raises(fopfem.InputError, match="damaged"):
        saved(results, tmp_path)


def test_real_datasets_have_units_and_axes_and_all_have_checksums(results, tmp_path, monkeypatch):
    shorten_small_arrays(monkeypatch)
    results.save(tmp_path / "results.h5")

    def check(name, dataset):
        if not isinstance(dataset, h5py.Dataset):
            return
        in_header = dataset.id.get_create_plist().get_layout() == h5py.h5d.COMPACT
        assert in_header or dataset.fletcher32 or dataset.compression == "gzip", name
        if dataset.dtype.kind not in "fV":
            return
        axes, units = dataset.attrs["axes"].astype(str).tolist(), dataset.attrs["units"]
        assert len(axes) == dataset.ndim, name
        if "components" in dataset.attrs and dataset.size:
            count = len(dataset.dtype.names) if dataset.dtype.names else dataset.shape[axes.index("component")]
            assert len(dataset.attrs["components"]) == count and np.size(units) in (1, count), name

    with h5py.File(tmp_path / "results.h5") as file:
        file.visititems(check)
        assert file["modes/frequencies"][:] == approx(results.frequencies)
        assert file["modes/frequencies"].attrs["units"] == b"Hz"
        assert tuple(file["mesh/members/names"].asstr()) == results.members
        assert tuple(file["cases"]) == results.cases
        assert file["checks/verdict"].asstr()[()] == results.verdict


def test_base_loads_and_reactions_are_stored_outright(results, tmp_path):
    results.save(tmp_path / "results.h5")
    with h5py.File(tmp_path / "results.h5") as file:
        nodes = file["mesh/node_names"].asstr()[:][file["reaction_nodes"][:]]
        for case in map(results.case, results.cases):
            group = file["cases"][case.name]
            assert approx(case.base_loads().reshape(-1, 6), abs=1e-6) == group["base_loads"][:].T
            assert approx(case.reaction(nodes[-1]).reshape(-1, 6), abs=1e-6) == group["reactions"][-1].T


@pytest.fixture
def documented(on_a_pile, tmp_path, monkeypatch):
    """What the code of docs/results-file.md defines."""
    monkeypatch.chdir(tmp_path)
    on_a_pile.save("results.h5")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs/results-file.md").read_text("utf-8"), re.DOTALL):
        exec(code, names)
    return names


def test_the_documented_sum_is_that_of_the_getters(documented, on_a_pile, results):
    assert documented["displacement"]("results.h5", "uls", "top")[0] == approx(
        on_a_pile.case("uls").displacement("top")[..., 0], rel=1e-12
    )
    results.save("other.h5")
    with h5py.File("other.h5") as file:
        linear = [name for name, group in file["cases"].items() if "spectra" not in group]
        assert any("times" in file["cases"][name] for name in linear)
        support = results.nodes[file["reaction_nodes"][0]]
        for case in map(results.case, linear):
            getters = {
                "displacement": (1, case.displacement(results.nodes[1])),
                "start_forces": (0, case.member_forces(results.members[0], 0)),
                "reactions": (0, case.reaction(support)),
            }
            for quantity, (row, expected) in getters.items():
                total = documented["summed"](file, case.name, quantity, row).reshape(6, -1).T
                assert total == approx(expected.reshape(-1, 6), abs=1e-9 * np.abs(expected).max())


def test_the_documented_utilisations_are_those_of_the_getters(documented, on_a_pile):
    with h5py.File("results.h5") as file:
        greatest = documented["greatest_utilisations"](file)
    assert greatest == {(record.kind, record.item): record.utilisation for record in on_a_pile.governing()}


def test_the_documented_unpacking_gives_a_piles_line(documented, on_a_pile, monkeypatch):
    shorten_small_arrays(monkeypatch)
    on_a_pile.save("packed.h5")
    forces = on_a_pile.case("uls").pile("pile").forces
    with h5py.File("packed.h5") as file:
        assert isinstance(file["piles/lines/uls"], h5py.Group)
        lines = documented["unpacked"](file["piles/lines/uls"])
    assert np.moveaxis(lines[:, 6:], -1, 0).reshape(forces.shape) == approx(forces, abs=1e-6 * np.abs(forces).max())


def test_a_later_default_does_not_change_the_model(tmp_path):
    """The file is edited into one from a version with other defaults."""
    results = fopfem.run(post(load_cases={"dead": {"self_weight": True}}, analysis={}))
    results.save(tmp_path / "results.h5")
    with h5py.File(tmp_path / "results.h5", "r+") as file:
        complete = json.loads(file["model/complete"][0])
        assert complete["analysis"]["beam"] == Analysis().beam != "euler"
        complete["analysis"]["beam"] = "euler"
        complete["load_cases"]["dead"]["headings"] = [10.0, 20.0]
        del complete["hull"], file["model/complete"]
        file["model/complete"] = np.array([json.dumps(complete).encode()])
    loaded = fopfem.load(tmp_path / "results.h5")
    for model in (loaded.model, saved(loaded, tmp_path, "again.h5").model):
        assert (model.analysis.beam, model.load_cases["dead"].headings) == ("euler", (10, 20))
        assert (model.analysis.model_fields_set, model.load_cases["dead"].model_fields_set) == (set(), {"self_weight"})
        assert model.hull == results.model.hull
    assert loaded.input_hash == results.input_hash
    assert fopfem.Model().analysis.beam != "euler"


def test_every_default_can_be_restored(results):
    """JSON has no infinity, and would store it as null. The blank model has every entry's default at None."""
    json.dumps(model_defaults(), allow_nan=False)
    blank = results.model.model_copy(deep=True)
    entries = [blank.analysis, blank.site, *blank.load_cases.values(), *blank.members.values(), blank.checks]
    for entry in entries:
        vars(entry).update(dict.fromkeys(type(entry).model_fields.keys() - entry.model_fields_set))
    assert with_stored_defaults(blank, results.model.model_dump_json(by_alias=True)) == results.model


def test_the_documented_utilisations_take_in_fatigue(documented):
    results = fopfem.run(ROOT / "tests/product/format-1/base.yaml")
    results.save("base.h5")
    with h5py.File("base.h5") as file:
        greatest = documented["greatest_utilisations"](file)
        assert b"service life" in file["checks/design_cases"][:]
    assert greatest == {(record.kind, record.item): record.utilisation for record in results.governing()}


def test_the_documented_sum_takes_any_name_and_leaves_no_spectrum_out(documented):
    push = {"nodal": [{"node": "1", "force": [1e3, 0, 0]}]}
    results = fopfem.run(post(load_cases={"ULS/шторм 50%": push}, checks=None, combinations={}))
    results.save("named.h5")
    total = documented["displacement"]("named.h5", "ULS/шторм 50%", "1")
    assert total.ravel() == approx(results.case("ULS/шторм 50%").displacement("1"))
    with pytest.raises(ValueError, match="no sum"):
        documented["displacement"]("results.h5", "quake", "top")
