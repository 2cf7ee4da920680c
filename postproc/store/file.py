"""Saving and opening a results file. docs/results-file.md describes it."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from types import ModuleType
from typing import IO, NamedTuple

import h5py
import numpy as np

from fopfem.models.errors import InputError
from fopfem.models.process_state import usual_arithmetic
from fopfem.models.schema.model import Model
from fopfem.models.validation import collector_paused
from fopfem.postproc.earlier_outputs import HDF5_SIGNATURE, RESULTS_FORMAT, results_or_damaged
from fopfem.postproc.model_files import head_of
from fopfem.postproc.output import replacing
from fopfem.postproc.solution import Solution
from fopfem.postproc.store import format_1, format_2
from fopfem.postproc.store.errors import UnknownNameError, reporting_damage, require_open
from fopfem.postproc.store.format_2 import Origin
from fopfem.postproc.store.guarded_file import guarded_file

VERSION = 2
READERS = {1: format_1, 2: format_2}
"""By format, the module with its ``read_solution``, ``read_model`` and ``read_origin``."""
NEAR_LEVELS = 2
"""The path to an input is stored if it climbs no more folders. A longer one would tell of the user's machine."""


class Stored(NamedTuple):
    solution: Solution
    model: Callable[..., Model]  # reads it, without the keys that it is given
    inputs: tuple[Path, ...]
    close: Callable[[], None]


def write_results(path: Path, solution: Solution, model: Model, inputs: tuple[Path, ...]) -> None:
    """An earlier file at ``path`` stays whole until the new one is. None of the ``inputs`` is overwritten."""
    with replacing(path, inputs, results_or_damaged) as scratch, guarded_file(scratch) as stream:
        write_stream(stream, solution, model, origin_of(inputs, scratch.parent), stream.raise_failure)


def write_stream(
    stream: IO[bytes], solution: Solution, model: Model, origin: Origin, pause: Callable[[], None] = lambda: None
) -> None:
    """``pause`` is called where it is safe to raise."""
    with h5py.File(stream, "w", libver=("v110", "v110")) as file, collector_paused(), usual_arithmetic():
        # First, so that the start of the file tells what it is.
        program = np.bytes_(f"fopfem {solution.version}")
        file.attrs.update(format=np.bytes_(RESULTS_FORMAT), format_version=VERSION, program=program)
        format_2.write(file, solution, model, origin, pause)


def origin_of(inputs: Sequence[Path], folder: Path) -> Origin:
    """For a results file in ``folder``."""
    near = [place for place in (folder.resolve(), *folder.resolve().parents[:NEAR_LEVELS]) if place.name]
    paths = []
    for path in map(Path.resolve, inputs):
        for climbs, place in enumerate(near):
            if path.is_relative_to(place):
                paths.append("../" * climbs + path.relative_to(place).as_posix())
                break
    return Origin(inputs[0].name if inputs else "", tuple(paths))


def is_results_file(path: Path) -> bool:
    """Whether the file starts as HDF5 files do."""
    try:
        return head_of(path, len(HDF5_SIGNATURE)) == HDF5_SIGNATURE
    except OSError:
        return False


def _open(path: Path) -> h5py.File:
    """HDF5 opens a file twice in one process only under the same locking, and some shared drives have none."""
    problems = ""
    for locking in (None, False, True):
        try:
            return h5py.File(path, "r", locking=locking)
        except OSError as error:
            problems += str(error)
    if "open for write" in problems:
        raise InputError("another program has it open for writing", "Close it there", file=str(path))
    raise OSError(problems)


def model_of(path: Path) -> str:
    """The name of the model's file, if the results file tells it."""
    with suppress(InputError), reporting_damage(path), _open(path) as file:
        return str(_reader(file, path).read_origin(file, path).model)
    return ""


def read_results(path: Path) -> Stored:
    """The file stays open for its large arrays and its model, until ``close`` is called."""
    if not path.is_file():
        raise InputError("there is no such file", "Check the name and the folder", file=str(path))
    if not is_results_file(path):
        raise InputError("this is not a results file", "Give the .h5 file that fopfem run wrote", file=str(path))
    with reporting_damage(path), ExitStack() as on_failure, collector_paused():
        file = on_failure.enter_context(_open(path))
        reader = _reader(file, path)
        inputs = tuple(path.resolve().parent / relative for relative in reader.read_origin(file, path).inputs)
        try:
            solution = reader.read_solution(file, path)
        except UnknownNameError as error:
            problem = f"it is from {_text(file, 'program')}, and holds '{error}', which this version does not know"
            raise InputError(problem, "Upgrade fopfem", file=str(path)) from None
        on_failure.pop_all()

    def model(*left_out: str) -> Model:
        require_open(file, path)
        with reporting_damage(path):
            return reader.read_model(file, path, solution.version, left_out)

    return Stored(solution, model, inputs, file.close)


def _text(file: h5py.File, name: str) -> str:
    value = file.attrs.get(name)
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _reader(file: h5py.File, path: Path) -> ModuleType:
    if _text(file, "format") != RESULTS_FORMAT:
        raise InputError("this HDF5 file is another program's", "Give the file that fopfem run wrote", file=str(path))
    version = int(file.attrs["format_version"])
    if version > VERSION:
        raise InputError(
            f"it has format {version}, from {_text(file, 'program')}, and this version reads up to {VERSION}",
            "Upgrade fopfem",
            file=str(path),
        )
    return READERS[version]
