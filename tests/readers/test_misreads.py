"""Input that could be read as something else. Expected values are what each test wrote, or closed forms."""

import json

import numpy as np
import pytest
import yaml
from history_models import sprung
from joint_models import joint, small_jacket
from pytest import approx

import fopfem
from builders import line, tube
from fopfem.models.errors import InputError
from fopfem.models.section_moduli import MODULI, moduli
from fopfem.models.stated_walls import effective_wall

RANDOM = np.random.default_rng(5)
SMOOTH = np.convolve(RANDOM.normal(size=203), np.hanning(9), "same").round(5) / 20
NOISE = RANDOM.normal(size=200).round(4) / 20
TIMES = 0.02 * np.arange(len(SMOOTH))
STEP = {"step": 0.02}


def wrapped(values, width):
    return "".join(" ".join(f"{x:.6f}" for x in values[n : n + width]) + "\n" for n in range(0, len(values), width))


def read(folder, text, **keys):
    (path := folder / "quake.txt").write_text(text, "utf-8")
    motion = {"x": {"file": str(path), "units": "m/s2", **keys}}
    return fopfem.read_model(sprung({"ground_motion": motion})).load_cases["c"].ground_motion.x


PAIRS = np.column_stack([TIMES, SMOOTH]).ravel()
LED = "".join(f"{TIMES[n]:.2f} {wrapped(SMOOTH[n : n + 5], 5)}" for n in range(0, len(SMOOTH), 5))
RECORDS = {
    **{f"{width} to a line": (wrapped(SMOOTH, width), STEP) for width in (2, 3, 5, 7, 8)},
    "count": ("203\n" + wrapped(SMOOTH, 1), STEP),
    "count under a title": ("Somewhere 1940\n203.0\n" + wrapped(SMOOTH, 1), STEP),
    "count and step": ("203 0.02\n" + wrapped(SMOOTH, 1), STEP),
    "step over count": ("0.02\n203\n" + wrapped(SMOOTH, 6), STEP),
    "count over times": ("203 0.02\n" + wrapped(PAIRS, 2), {}),
    "pairs": (wrapped(PAIRS, 6), {}),
    "a time before each line": (LED, {}),
    "times last": (wrapped(PAIRS.reshape(-1, 2)[:, ::-1].ravel(), 2), {}),
    "remarks": ("t,a,Remarks\n" + wrapped(PAIRS, 2).replace(" ", ",").replace("\n", ",seen 2 times\n"), {}),
    "full-width digits": (wrapped(PAIRS, 2).replace("0", "\N{FULLWIDTH DIGIT ZERO}", 3), {}),
    "components": (wrapped(np.column_stack([SMOOTH[::-1], SMOOTH, -SMOOTH]).ravel(), 3), STEP | {"column": 2}),
    "like components": (wrapped(np.outer(SMOOTH, [1.01, 1, 0.99]).ravel(), 3), STEP | {"column": 2}),
}


@pytest.mark.parametrize("kind", RECORDS)
def test_a_record_gives_the_samples_that_were_written(tmp_path, kind):
    record = read(tmp_path, RECORDS[kind][0], **RECORDS[kind][1])
    assert record.step == approx(0.02)
    assert record.values == approx(SMOOTH, abs=1e-6)


@pytest.mark.parametrize(("width", "keys"), [(5, {}), (2, {"column": "all"})])
def test_noise_is_read_along_its_lines(tmp_path, width, keys):
    assert read(tmp_path, wrapped(NOISE, width), **STEP, **keys).values == approx(NOISE, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        ("200\n" + wrapped(SMOOTH, 1), STEP, "count of samples, but 203"),
        ("203 0.01\n" + wrapped(SMOOTH, 1), STEP, "0.01 with its count"),
        (wrapped(SMOOTH, 5), STEP | {"column": 1}, "Remove column"),
        (LED, {"column": 2}, "Remove column"),
        (wrapped(SMOOTH, 5), {}, "Give step"),
        (wrapped(NOISE, 2), STEP, "column: all"),
        (wrapped(np.outer(SMOOTH, [1, -1, 2, -3]).ravel(), 4), STEP, "has 4 columns"),
        (wrapped(PAIRS, 2), STEP | {"column": 1}, "as times do"),
        ("O.00 0.1\n0.02 0.2\n0.04 0.1\n", {}, "no row of numbers"),
    ],
    ids=range(9),
)
def test_a_doubtful_record_is_refused(tmp_path, text, keys, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text, **keys)


def area(diameter, wall):
    return np.pi * wall * (diameter - wall)


def inertia(diameter, wall):
    return np.pi / 64 * (diameter**4 - (diameter - 2 * wall) ** 4)


def post(section, **keys):
    return line((0, 0, 0), (0, 0, 10), section, supports={"0": "fixed"}, **keys)


def saved(path, keys):
    path.write_text(json.dumps(keys))
    return str(path)


STATED = tube(1.2, 0.035) | {"properties": {"A": 0.13, "Iy": 0.022}}


@pytest.mark.parametrize(
    ("change", "wanted"),
    [
        ({"t": 0.1}, area(1.2, 0.1)),
        ({"D": "800 mm"}, area(0.8, 0.035)),
        ({"t": "35 mm"}, 0.13),
        ({"t": 0.1, "properties": {"Iz": 1}}, area(1.2, 0.1)),
        ({"shape": "rectangle", "b": 0.2, "h": 0.3}, 0.06),
    ],
)
def test_a_new_size_drops_the_old_properties(tmp_path, change, wanted):
    model = {"include": saved(tmp_path / "base.json", post(STATED)), "sections": {"s": change}}
    assert fopfem.run(model).mass.total == approx(7850 * 10 * wanted)


def test_so_does_one_under_a_yaml_merge(tmp_path):
    text = "sections:\n  old: &old {shape: I, h: 1, b: 0.3, tw: 0.01, tf: 0.02, properties: {A: 0.03}}\n"
    (path := tmp_path / "model.yaml").write_text(text + "  new: {<<: *old, tf: 0.01}\n  same: {<<: *old, h: 1.0}\n")
    sections = fopfem.read_model(path).sections
    assert (sections["new"].properties, sections["same"].properties.A) == (None, 0.03)


def test_so_does_one_from_the_table_of_a_batch(tmp_path):
    from fopfem.batches.variants import variants

    saved(path := tmp_path / "base.json", post(STATED))
    (variant,) = variants([path], [{"sections.s.t": "100 mm"}])
    assert fopfem.run(variant.source()).mass.total == approx(7850 * 10 * area(1.2, 0.1))


@pytest.mark.parametrize("key", ["A", "Iy", "Iz", "J", "Asy"])
def test_each_stated_property_limits_the_wall(key):
    thin = {"A": area(1, 0.01), "J": 2 * inertia(1, 0.01), "Asy": area(1, 0.01) / 2}.get(key, inertia(1, 0.01))
    for stated, wall in ((thin, 0.01), (10 * thin, 0.03)):
        section = fopfem.read_model({"sections": {"s": tube(1, 0.03) | {"properties": {key: stated}}}}).sections["s"]
        assert effective_wall(1, 0.03, section.properties) == approx(wall)


def test_a_tube_that_its_properties_weaken_is_checked_as_the_thinner_tube():
    stated = {"A": area(0.5, 0.01), "Iy": inertia(0.5, 0.01), "Iz": inertia(0.5, 0.01)}
    models = [joint((0.5, wall), {"a": {"size": (0.3, 0.01), "angle": 60, "N": -1e5}}) for wall in (0.02, 0.01)]
    models[0]["sections"]["chord"]["properties"] = stated
    for model in models:
        model["load_cases"]["load"]["nodal"][0].update(force=[-5e5, 0, 0], moment=[0, 5e4, 0])
    weakened, thin = map(fopfem.run, models)
    for name in ("east", "J"):
        assert weakened.utilisation(name) == approx(thin.utilisation(name), rel=1e-3)


def test_a_box_is_no_stronger_than_its_stated_torsion_and_shear():
    box = {"shape": "box", "h": 0.4, "b": 0.2, "tw": 0.01, "tf": 0.01}
    bredt = 4 * (0.19 * 0.39) ** 2 * 0.01 / (2 * (0.19 + 0.39))
    section = fopfem.read_model({"sections": {"s": box | {"properties": {"J": bredt / 2, "Asz": 1e-3}}}}).sections["s"]
    values = dict(zip(MODULI, moduli(section), strict=True))
    assert (values["W_t"], values["A_vz"]) == approx((0.19 * 0.39 * 0.01, 1e-3))


def test_sizing_does_not_mend_a_weakened_member():
    model = post(tube(0.6, 0.02), checks={"steel": "norsok-n004"})
    model["sections"]["dented"] = tube(0.6, 0.02) | {"properties": {"A": 0.02}}
    model["nodes"]["2"] = [3, 0, 10]
    model["members"]["arm"] = {"nodes": ["1", "2"], "section": "dented", "material": "steel"}
    model["load_cases"] = {"c": {"nodal": [{"node": "2", "force": [0, 0, -2e4]}]}}
    assert [choice.members for choice in fopfem.size(model).choices] == [("m1",)]


@pytest.mark.parametrize("generated", [True, False])
def test_a_deleted_brace_does_not_come_back(tmp_path, generated):
    whole = fopfem.read_model(small_jacket())
    brace = next(name for name in whole.members if name.startswith("brace"))
    base = small_jacket() if generated else whole.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    damaged = {"include": saved(tmp_path / "base.json", base), "members": {brace: None}}
    middle = {"include": saved(tmp_path / "damaged.json", damaged), "members": {brace: {"k": 0.8}}}
    for model in (middle, {"include": saved(tmp_path / "middle.json", middle), "members": {brace: {"cm": 0.9}}}):
        with pytest.raises(InputError, match="an included file deletes this entry"):
            fopfem.read_model(model)
    again = {"nodes": list(whole.members[brace].nodes), "section": "tie", "material": "steel"}
    member = fopfem.read_model(middle | {"members": {brace: again}}).members[brace]
    assert (member.section, member.group) == ("tie", None)


@pytest.mark.parametrize("form", ["block", "flow", "json", "csv", "dict"])
def test_too_many_nodes_are_refused_before_they_are_read(tmp_path, monkeypatch, form):
    """The last node is faulty, and reading would stop there."""
    from fopfem.models.audit.size import MOST_ENTRIES

    nodes = {f"node{n}": [n, 0.5, 0] for n in range(20)} | {"z": ["x", 0, 0]}
    source = {"title": "t", "nodes": nodes, "members": {}}
    if form == "csv":
        rows = "".join(f"{name},{x},{y},{z}\n" for name, (x, y, z) in nodes.items())
        (tmp_path / "nodes.csv").write_text("name,x,y,z\n" + rows)
        source = {"nodes": str(tmp_path / "nodes.csv")}
    elif form != "dict":
        text = json.dumps(source) if form == "json" else yaml.safe_dump(source, default_flow_style=form == "flow")
        (source := tmp_path / f"model.{form if form == 'json' else 'yaml'}").write_text(text)
    for most, words in ((20, "there are 21, and the limit is 20"), (21, "'x' is not a number")):
        monkeypatch.setitem(MOST_ENTRIES, "nodes", most)
        with pytest.raises(InputError, match=words):
            fopfem.read_model(source)


def test_a_spacing_of_deck_beams_that_is_not_physical_is_refused():
    model = {"include": [fopfem.example("jacket")], "jacket": {"deck": {"beam_spacing": 4000}}}
    with pytest.raises(fopfem.InputError, match=r"jacket\.deck\.beam_spacing: 4000 m is not of a physical size"):
        fopfem.read_model(model)
