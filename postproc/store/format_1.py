"""The migration from format 1, which fopfem 0.1.0 wrote.

Such a file has a JSON tree, ``/index``, under the names that the dataclasses' fields had then. An array or a long
list of names is a path in the file, or a place in the bytes of ``/small``. A record that recurs is the path in the
tree of its first place. This module maps those names to the names of format 2, so neither follows Python's.
"""

import json
import math
from pathlib import Path
from typing import Any
from urllib.parse import quote

import h5py
import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.arrays import BulkValues, Values
from fopfem.postproc.store.check_tables import CheckTables
from fopfem.postproc.store.entries import Column, Entry, Named, Numbered, Pairs, Record, Table, Text
from fopfem.postproc.store.errors import UnknownNameError
from fopfem.postproc.store.format_2 import Origin
from fopfem.postproc.store.layout import SOLUTION
from fopfem.postproc.store.lazy import StoredArray
from fopfem.postproc.store.model import model_without
from fopfem.postproc.store.released_defaults import with_defaults_of

_SPECTRUM = {"part": "response", "stiffer": "on_stiffer_piles"}
_LINEAR_PILES = {"lines": "unit_lines"}
RENAMED: dict[str, dict[str, str]] = {
    "": {
        "frame": "mesh",
        "shear": "shear_deformation",
        "parts": "responses",
        "checked": "checks",
        "unsolved": "unsolved_cases",
    },
    "mesh": {"points": "coordinates", "links": "rigid_links", "cross_sprung": "cross_spring_nodes"},
    "mesh/members": {"properties": "section", "stated": "section_stated"},
    "responses": {
        "supported": "reaction_nodes",
        "reaction": "reactions",
        "base": "base_loads",
        "size": "load_size",
        "along": "member_loads",
        "strain": "member_strain",
        "on_shells": "shell_totals",
        "loaded": "loaded_nodes",
        "nodal": "nodal_loads",
        "in_shells": "shell_loads",
    },
    "responses/member_loads": {"first": "first_component"},
    "cases": {"shakings": "spectra"},
    "cases/terms": {"part": "response"},
    "cases/spectra": _SPECTRUM,
    "cases/spectra/rule": {"others": "other_correlations", "turned": "turned_weights"},
    "cases/spectra/on_stiffer_piles": _SPECTRUM,
    "cases/spectra/on_stiffer_piles/rule": {"others": "other_correlations", "turned": "turned_weights"},
    "modes": {"lines": "member_lines", "lifted": "lifted_water"},
    "buckling": {"lines": "member_lines"},
    "log/workings/inputs": {"formula": "description"},  # it was free text
    "log/workings/steps": {"formula": "description"},
    "checks/tables": {"names": "item_names", "rows": "item", "parts": "part"},
    "checks/reinforcement": {
        "given": "bars_given",
        "strength": "bars_for_strength",
        "cracks": "bars_for_cracks",
        "all": "bars_for_all",
        "given_links": "links_given",
        "links": "links_needed",
        "widths": "crack_widths",
    },
    "piles": {
        "piles": "mesh",
        "lateral": "p_y",
        "shaft": "t_z",
        "tip": "q_z",
        "initial": "initial_stiffness",
        "of_parts": "under_responses",
        "of_modes": "under_modes",
    },
    "piles/mesh": {"first": "first_node", "points": "coordinates"},
    "piles/mesh/sections": {"displaced": "displaced_area"},
    "piles/capacities": {"tip": "tip_row"},
    "piles/dynamic": _LINEAR_PILES,
    "piles/under_responses/linear": _LINEAR_PILES,
    "piles/under_modes/linear": _LINEAR_PILES,
    "footing": {"bed": "springs", "lifted": "lifted_cases", "unbalanced": "unbalanced_cases"},
    "footing/springs": {"seabed": "seabed_node"},
    "footing/springs/base": {"moments": "second_moments"},
    "fatigue": {"by_condition": "damage_by_condition"},
}
"""By the place of a record in format 2, its names in format 1 that are not those of format 2."""

PROSE = {
    "unsolved_cases",
    "log/warnings",
    "log/assumptions",
    "log/workings/title",
    "log/workings/branch",
    "log/workings/inputs/meaning",
    "log/workings/inputs/description",
    "log/workings/steps/meaning",
    "log/workings/steps/description",
    "log/covered/note",
    "limit_states/note",
    "checks/tables/reasons",
    "checks/tables/rule/title",
    "checks/tables/rule/steps/meaning",
    "checks/unchecked/reason",
    "piles/layers/curves",
    "piles/dynamic_basis",
    "piles/under_responses/basis",
    "piles/under_modes/basis",
    "footing/method",
}
"""The places whose text is the program's finished English, and no name."""


def as_message(text: str) -> Message:
    """Finished English, as a message with no arguments."""
    template = text.replace("{", "{{").replace("}", "}}")
    return Message(template)


def read_solution(file: h5py.File, path: Path) -> Solution:
    return _Migration(file, path).value(SOLUTION, _decoded(_dataset(file, "index")), "", "")


def read_model(file: h5py.File, path: Path, version: str, left_out: tuple[str, ...]) -> Model:
    """The file has only the keys that were given. The others take the defaults of the ``version`` that was run."""
    return with_defaults_of(version, model_without(_decoded(_dataset(file, "model")), left_out))


def read_origin(file: h5py.File, path: Path) -> Origin:
    stored = _decoded(_dataset(file, "origin")) if "origin" in file else {}
    return Origin(str(stored.get("model", "")), tuple(stored.get("inputs", ())))


class _Migration:
    def __init__(self, file: h5py.File, path: Path) -> None:
        self._file, self._path = file, path
        self._small = _dataset(file, "small")[...]
        self._records: dict[str, Any] = {}
        self._arrays: dict[tuple[str, bool], Any] = {}
        self._messages: dict[str, Message] = {}

    def value(self, entry: Entry, plain: Any, old_path: str, place: str) -> Any:
        """What an ``entry`` of format 2 stands for, from the ``plain`` JSON value at ``old_path`` in the tree.

        ``place`` is the entry's path in format 2, without the names and numbers of a collection's members.
        """
        if plain is None:
            return None
        match entry:
            case Record():
                return self._record(entry, plain, old_path, place)
            case Values():
                return self._array(plain, isinstance(entry, BulkValues))
            case Text() if place in PROSE and plain:
                return self._message(plain)
            case Named() | Pairs():
                return {
                    key: self.value(entry.entry, member, f"{old_path}/{_link_name(key)}", place)
                    for key, member in plain.items()
                }
            case Column() | Numbered():
                return self._sequence(entry, entry.entry, plain, old_path, place)
            case Table() | CheckTables():
                return self._sequence(entry, entry.record, plain, old_path, place)
        return plain

    def _record(self, record: Record, plain: Any, old_path: str, place: str) -> Any:
        if isinstance(plain, str):
            return self._records[plain]
        entries, renamed, values = dict(record.stored.values()), RENAMED.get(place, {}), {}
        for old_name, member in plain.items():
            name = renamed.get(old_name, old_name)
            if name not in entries:
                raise UnknownNameError(old_name)
            values[name] = self.value(entries[name], member, f"{old_path}/{old_name}", f"{place}/{name}".lstrip("/"))
        self._records[old_path] = record.build(values)
        return self._records[old_path]

    def _sequence(self, sequence: Entry, entry: Entry, plain: Any, old_path: str, place: str) -> Any:
        container = type(sequence.empty())
        if isinstance(plain, str):
            plain = _decoded(self._array(plain, False))
        if isinstance(entry, Text) and place not in PROSE:
            return container(plain)
        return container(self.value(entry, member, f"{old_path}/{n}", place) for n, member in enumerate(plain))

    def _message(self, text: str) -> Message:
        if text not in self._messages:
            self._messages[text] = as_message(text)
        return self._messages[text]

    def _array(self, where: str, stays_in_file: bool) -> Any:
        if (where, stays_in_file) not in self._arrays:
            if where.startswith("small "):
                array: Any = _from_bytes(self._small, where)
            else:
                dataset = _dataset(self._file, where)
                array = StoredArray(dataset, self._path, dataset.dtype) if stays_in_file else dataset[...]
            self._arrays[where, stays_in_file] = array
        return self._arrays[where, stays_in_file]


def _link_name(key: str) -> str:
    return quote(key, safe=" :").replace(".", "%2E") or "%"


def _from_bytes(small: Array, where: str) -> Array:
    """``where`` is ``small OFFSET TYPE SHAPE``."""
    _, offset, kind, sizes = where.split(" ")
    shape = tuple(int(size) for size in sizes.split(",") if size)
    return np.frombuffer(small, np.dtype(kind), math.prod(shape), int(offset)).reshape(shape).copy()


def _dataset(file: h5py.File, place: str) -> h5py.Dataset:
    dataset = file[place]
    if dataset.file != file or dataset.external or dataset.is_virtual:
        raise ValueError("a results file holds all its own data")
    return dataset


def _decoded(dataset: h5py.Dataset | Array) -> Any:
    return json.loads(dataset[...].tobytes())
