"""What rounding and packing cost, against the results in memory and the bounds of docs/results-file.md."""

import pickle

import history_models
import numpy as np
import pile_models
import pytest
from stored import assert_identical, saved, shorten_small_arrays

import fopfem
from builders import ROOT, line, tube
from fopfem.postproc.store import arrays
from fopfem.postproc.store.packing import Accuracy, PackedArray, pack

SPECTRUM = {"table": [[0, 2], [1, 3], [10, 0.3]], "directions": {"x": 1, "y": 1, "z": 0.5}}


def jacket_on_piles():
    model = pile_models.platform(analysis={"modes": 12}, checks={"steel": "norsok-n004"})
    model["load_cases"] |= {"quake": {"spectrum": SPECTRUM}}
    model["combinations"] |= {"seismic": {"dead": 1, "quake": 1}}
    return model


def shaken_mast():
    """Its period is so long that the static answer and the inertia all but cancel."""
    cases = {"record": {"ground_motion": {"x": history_models.shaking(count=100)}}}
    return line((0, 0, 0), (0, 0, 150), tube(1, 0.02), 6, supports={0: "fixed"}, load_cases=cases)


def shaken_base():
    """Its stiff shells move on the bed almost as a rigid body."""
    model = fopfem.read_model(ROOT / "tests/product/format-1/base.yaml")
    keys = model.model_dump(mode="json", by_alias=True, exclude_unset=True)
    keys["load_cases"]["quake"] = {"spectrum": SPECTRUM}
    return keys


MODELS = {
    "jacket": jacket_on_piles,
    "mast": shaken_mast,
    "pile and slab": lambda: ROOT / "tests/product/format-1/model.yaml",
    "base": shaken_base,
}


@pytest.fixture(scope="module", params=MODELS)
def pair(request, tmp_path_factory):
    results = fopfem.run(MODELS[request.param]())
    with pytest.MonkeyPatch.context() as monkeypatch:
        shorten_small_arrays(monkeypatch)
        with np.errstate(all="raise"):  # the user's setting, which rounding must not trip
            return saved(results, tmp_path_factory.mktemp("short")), results


def cases(pair):
    return [(pair[0].case(name), pair[1].case(name)) for name in pair[1].cases]


def assert_within(ours, theirs, share):
    """Of the greatest force, or moment, or translation, or rotation: the components come in threes."""
    for first in range(0, theirs.shape[-1], 3):
        kind = (..., slice(first, first + 3))
        least = 1e-6 * np.abs(theirs).max()  # a kind that the loads do not move has only noise
        assert np.abs(ours[kind] - theirs[kind]).max() <= share * max(np.abs(theirs[kind]).max(), least)


def test_displacements_of_nodes(pair):
    for ours, theirs in cases(pair):
        assert ours.displacements().dtype == float
        assert_within(ours.displacements(sign=1), theirs.displacements(sign=1), 1e-6)
    if len(pair[1].frequencies):
        assert_within(*(results.mode_shapes(results.nodes[1]) for results in pair), 1e-6)


def test_forces_and_displacements_along_members(pair):
    members = pair[1].members[:: len(pair[1].members) // 12 + 1]
    changed = False
    for both in cases(pair):
        ours, theirs = (
            np.array([[case.member_forces(member, at, sign=1) for at in (0, 0.4, 1)] for member in members])
            for case in both
        )
        assert_within(ours, theirs, 2e-5)
        assert_within(*(case.end_forces(sign=1) for case in both), 2e-5)
        for member_ours, member_theirs in zip(ours, theirs, strict=True):
            greatest = max(np.abs(member_theirs).max(), 1e-5 * np.abs(theirs).max())
            assert np.abs(member_ours - member_theirs).max() <= 2e-4 * greatest
        lines = (np.array([case.member_displacement(member, 0.4, sign=1) for member in members]) for case in both)
        assert_within(*lines, 1e-4)
        changed |= (ours != theirs).any()
    assert changed == (pair[1].cases != ("record",))  # a history stays exact


def test_piles(pair):
    for both in cases(pair) if pair[1].piles else ():
        for field, share in (("displacement", 2e-6), ("forces", 2e-6), ("soil_reaction", 1e-4)):
            lines = ([getattr(case.pile(pile, sign=1), field) for pile in pair[1].piles] for case in both)
            assert_within(*map(np.array, lines), share)


def test_what_a_verdict_rests_on_and_what_shells_give_is_exact(pair):
    loaded, results = pair
    assert_identical(loaded._solution.checked, results._solution.checked)
    assert (loaded.verdict, loaded.frequencies.tolist()) == (results.verdict, results.frequencies.tolist())
    support = results.nodes[results._solution.supported[0]]
    for ours, theirs in cases(pair):
        getters = [lambda case: case.base_loads(), lambda case: case.reaction(support)]
        if results.shells:
            getters.append(lambda case: case.shell_forces())
        if results.model.footing:
            getters.append(lambda case: case.footing().pressure)
        for getter in getters:
            np.testing.assert_allclose(getter(ours), getter(theirs), 0, 1e-13 * np.abs(getter(theirs)).max())


def test_saving_again_loses_nothing_more(pair, tmp_path, monkeypatch):
    shorten_small_arrays(monkeypatch)
    monkeypatch.setattr(arrays, "WORTH_PACKING", 0.75)  # so that some are packed, and some rounded
    loaded = saved(pair[1], tmp_path)
    for source in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert_identical(saved(source, tmp_path, "again.h5")._solution, loaded._solution)


def samples():
    random = np.random.default_rng(1)
    noise = random.normal(size=(40, 3, 2, 37))
    yield noise
    yield noise * 10.0 ** random.uniform(-12, 12, (40, 1, 1, 1)) * 10.0 ** random.uniform(-6, 6, 37)
    yield noise * (random.random(noise.shape) < 0.02)
    yield noise * 1e-40
    yield np.zeros_like(noise)
    yield random.normal(size=(40, 3, 2, 2)) @ random.normal(size=(2, 300))
    yield noise[:, :1, :1, :2]


@pytest.mark.parametrize("values", list(samples()))
@pytest.mark.parametrize("accuracy", [Accuracy(1e-4, -1, 1e-3), Accuracy(1e-6, 1, 1)])
def test_a_packed_array_is_within_its_tolerance_however_it_is_read(values, accuracy):
    first_row = np.array([0, 1, 2, 9, 30, 40])
    packed = pack(values, first_row, accuracy)
    whole = PackedArray(packed)[:]
    others = tuple(axis for axis in range(4) if axis != accuracy.axis % 4)
    floor = np.maximum(accuracy.floor * np.abs(values).max(others, keepdims=True), 1e-30)
    for block, error in zip(np.split(values, first_row[1:-1]), np.split(whole - values, first_row[1:-1]), strict=True):
        scale = np.maximum(np.abs(block).max(others, keepdims=True), floor)
        assert (np.abs(error) <= accuracy.tolerance * scale).all()
    for index in (0, 5, -1, slice(0, 0), slice(3, 31), slice(9, 30), slice(38, 99), slice(None, None, 2), (..., 1)):
        assert np.array_equal(PackedArray(packed)[index], whole[index])


@pytest.mark.parametrize("odd", [np.nan, np.inf, 1e200])
def test_what_single_precision_cannot_hold_is_not_packed(odd):
    values = np.ones((4, 3, 5))
    values[2, 1, 3] = odd
    assert pack(values, np.array([0, 4]), Accuracy(1e-4, -1, 1)) is None
