"""A solution, its model and its origin, into and out of an open file of format 2."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import h5py

from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.postproc.store import layout
from fopfem.postproc.store.entries import Table
from fopfem.postproc.store.messages import restore_messages
from fopfem.postproc.store.model import complete_json, given_json, model_without, with_stored_defaults
from fopfem.postproc.store.policy import shortening
from fopfem.postproc.store.reader import GroupReader, Reading
from fopfem.postproc.store.released_defaults import with_defaults_of
from fopfem.postproc.store.writer import GroupWriter, Writing, text_array


class Origin(NamedTuple):
    """The name of the model's file, and the paths from the results file to those of its files that lie near."""

    model: str = ""
    inputs: tuple[str, ...] = ()


def write(file: h5py.File, solution: Solution, model: Model, origin: Origin, pause: Callable[[], None]) -> None:
    root = GroupWriter(file["/"].id, Writing(solution, pause, shortening(solution)))
    group = root.group(layout.MODEL)
    group.dataset(layout.MODEL_GIVEN, text_array([given_json(model)]), ())
    group.dataset(layout.MODEL_COMPLETE, text_array([complete_json(model)]), ())
    group = root.group(layout.ORIGIN)
    layout.TEXT.write(group, layout.ORIGIN_MODEL, origin.model, origin)
    layout.TEXTS.write(group, layout.ORIGIN_INPUTS, origin.inputs, origin)
    layout.SOLUTION.write_into(root, solution)
    Table(layout.MESSAGE).write(root, layout.MESSAGES, root.file.messages.stored, solution)


def read_solution(file: h5py.File, path: Path) -> Solution:
    root = _root(file, path)
    root.file.messages = restore_messages(Table(layout.MESSAGE).read(root, layout.MESSAGES))
    root.skip(layout.MODEL, layout.ORIGIN)
    return layout.SOLUTION.read_from(root)


def read_model(file: h5py.File, path: Path, version: str, left_out: tuple[str, ...]) -> Model:
    """A key that the file does not know at all takes the default that stands for the ``version`` that was run."""
    group = _root(file, path).group(layout.MODEL)
    model = model_without(json.loads(group.texts(layout.MODEL_GIVEN)[0]), left_out)
    return with_stored_defaults(with_defaults_of(version, model), group.texts(layout.MODEL_COMPLETE)[0])


def read_origin(file: h5py.File, path: Path) -> Origin:
    root = _root(file, path)
    if layout.ORIGIN not in root:
        return Origin()
    group = root.group(layout.ORIGIN)
    return Origin(layout.TEXT.read(group, layout.ORIGIN_MODEL), layout.TEXTS.read(group, layout.ORIGIN_INPUTS))


def _root(file: h5py.File, path: Path) -> GroupReader:
    return GroupReader(file["/"].id, Reading(path))
