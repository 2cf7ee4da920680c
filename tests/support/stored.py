"""Compares results with what comes back from their file."""

from dataclasses import fields, is_dataclass

import numpy as np

import fopfem
from fopfem.models.messages import Message
from fopfem.postproc.store import arrays, policy


def saved(results, folder, name="results.h5"):
    results.save(folder / name)
    return fopfem.load(folder / name)


def shorten_small_arrays(monkeypatch):
    """So that a small model is stored as a large one is."""
    monkeypatch.setattr(policy, "SMALL_RESULTS_VALUES", 0)
    monkeypatch.setattr(policy, "EXACT_VALUES", 0)
    monkeypatch.setattr(arrays, "UNPACKED_VALUES", 0)
    monkeypatch.setattr(arrays, "WORTH_PACKING", np.inf)


def assert_identical(ours, theirs, path="solution"):
    """Field by field and bit for bit, with the order of dicts and the templates of messages."""
    if is_dataclass(theirs):
        assert type(ours) is type(theirs), path
        for field in fields(theirs):
            assert_identical(getattr(ours, field.name), getattr(theirs, field.name), f"{path}.{field.name}")
    elif isinstance(theirs, dict):
        assert list(ours) == list(theirs), path
        for key, value in theirs.items():
            assert_identical(ours[key], value, f"{path}[{key!r}]")
    elif isinstance(theirs, tuple | list):
        assert (type(ours), len(ours)) == (type(theirs), len(theirs)), path
        for index, pair in enumerate(zip(ours, theirs, strict=True)):
            assert_identical(*pair, f"{path}[{index}]")
    elif isinstance(theirs, str):
        assert (ours, isinstance(ours, Message)) == (theirs, isinstance(theirs, Message)), path
        if isinstance(theirs, Message):
            assert ours.template == theirs.template, path
            assert list(map(type, ours.arguments.values())) == list(map(type, theirs.arguments.values())), path
            assert_identical(ours.arguments, theirs.arguments, path)
    elif theirs is None:
        assert ours is None, path
    else:
        assert np.shape(ours) == np.shape(theirs), path
        assert np.array_equal(ours, theirs, equal_nan=np.asarray(theirs).dtype.kind == "f"), path
