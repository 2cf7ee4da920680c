"""The HDF5 results file. docs/results.md describes its layout."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any, NamedTuple

import h5py
import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.errors import FopfemError, InputError
from fopfem.models.schema.model import Model
from fopfem.postproc.earlier_outputs import HDF5_SIGNATURE, RESULTS_FORMAT, results_or_damaged
from fopfem.postproc.model_files import head_of
from fopfem.postproc.output import replacing
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.guarded_file import guarded_file
from fopfem.postproc.store.released_defaults import with_defaults_of
from fopfem.postproc.store.tree import UnknownFieldError, flatten, rebuild

VERSION = 1
CHUNK_BYTES = 1 << 18
SMALL_BYTES = 1 << 15
NEAR_LEVELS = 2
"""The way to an input is stored if it climbs no more folders. A longer one would tell of the user's machine."""


class Origin(NamedTuple):
    """The name of the model's file, and the ways from the results file to those of its files that lie near."""

    model: str = ""
    inputs: tuple[str, ...] = ()


class Stored(NamedTuple):
    solution: Solution
    model: Callable[..., Model]  # reads it, without the keys that it is given
    inputs: tuple[Path, ...]
    close: Callable[[], None]


def write_results(path: Path, solution: Solution, model: Model, inputs: tuple[Path, ...]) -> None:
    with replacing(path, inputs, results_or_damaged) as scratch, guarded_file(scratch) as stream:
        write_stream(stream, solution, model, origin_of(inputs, scratch.parent), stream.raise_failure)


def write_stream(
    stream: IO[bytes], solution: Solution, model: Model, origin: Origin, pause: Callable[[], None] = lambda: None
) -> None:
    """``pause`` is called where it is safe to raise."""
    with h5py.File(stream, "w", libver=("v110", "v110")) as file:
        stored: dict[int, tuple[str, Any]] = {}
        small = bytearray()

        def put(place: str, value: Any) -> str:
            pause()
            if id(value) not in stored:
                array = _encoded(value) if isinstance(value, tuple | list) else value[...]
                if array.nbytes <= SMALL_BYTES:  # a dataset of its own would cost more than its data
                    place = f"small {len(small)} {array.dtype.str} {','.join(map(str, array.shape))}"
                    small.extend(array.tobytes())
                else:
                    _put_array(file, place, array)
                stored[id(value)] = place, value
            return stored[id(value)][0]

        # Text of a fixed length has a checksum. Other text has none, and HDF5 can hang on it when it is damaged.
        program = np.bytes_(f"fopfem {solution.version}")
        file.attrs.update(format=np.bytes_(RESULTS_FORMAT), format_version=VERSION, program=program)
        _put_array(file, "model", _encoded(model.model_dump(mode="json", by_alias=True, exclude_unset=True)))
        _put_array(file, "origin", _encoded(origin._asdict()))
        _put_array(file, "index", _encoded(flatten(solution, put)))
        _put_array(file, "small", np.frombuffer(small, np.uint8))


def origin_of(inputs: Sequence[Path], folder: Path) -> Origin:
    """For a results file in ``folder``."""
    near = [place for place in (folder.resolve(), *folder.resolve().parents[:NEAR_LEVELS]) if place.name]
    ways = []
    for path in map(Path.resolve, inputs):
        for climbs, place in enumerate(near):
            if path.is_relative_to(place):
                ways.append("../" * climbs + path.relative_to(place).as_posix())
                break
    return Origin(inputs[0].name if inputs else "", tuple(ways))


def _encoded(value: Any) -> Array:
    return np.frombuffer(json.dumps(value, separators=(",", ":")).encode(), np.uint8)


def _put_array(file: h5py.File, place: str, array: Array) -> None:
    if not array.size or not array.ndim:
        file[place] = array
        return
    rows = min(max(CHUNK_BYTES // array[:1].nbytes, 1), len(array))
    file.create_dataset(place, data=array, chunks=(rows, *array.shape[1:]), fletcher32=True)


class _Lazy:
    """An array that stays in its file. Taking all of it keeps it in memory."""

    def __init__(self, dataset: h5py.Dataset, path: Path) -> None:
        self._values, self._path = dataset, path
        self.shape, self.ndim, self.dtype = dataset.shape, dataset.ndim, dataset.dtype

    def __len__(self) -> int:
        return int(self.shape[0])

    def __getitem__(self, rows: Any) -> Array:
        if isinstance(self._values, h5py.Dataset):
            _require_open(self._values, self._path)
        with _reading(self._path):
            if (isinstance(rows, slice) and rows == slice(None)) or not isinstance(rows, int | np.integer | slice):
                self._values = self._values[...]
            return self._values[rows]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self[:], dtype, copy=copy) if copy else np.asarray(self[:], dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (self[...],)


def _require_open(part: h5py.File | h5py.Dataset, path: Path) -> None:
    if not part:
        raise InputError("the results are closed", "Read them before close(), or load them again", file=str(path))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except FopfemError:
        raise
    except (OSError, KeyError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError("the results file is damaged or cut short", "Run the model again", file=str(path)) from error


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


def _origin(file: h5py.File) -> Origin:
    stored = _decoded(_dataset(file, "origin")) if "origin" in file else {}
    return Origin(str(stored.get("model", "")), tuple(stored.get("inputs", ())))


def model_of(path: Path) -> str:
    """The name of the model's file, if the results file tells it."""
    with suppress(InputError), _reading(path), _open(path) as file:
        return _origin(file).model
    return ""


def read_results(path: Path) -> Stored:
    if not path.is_file():
        raise InputError("there is no such file", "Check the name and the folder", file=str(path))
    if not is_results_file(path):
        raise InputError("this is not a results file", "Give the .h5 file that fopfem run wrote", file=str(path))
    with _reading(path), ExitStack() as on_failure:
        file = on_failure.enter_context(_open(path))
        _require_format(file, path)
        inputs = tuple(path.resolve().parent / way for way in _origin(file).inputs)
        small = _dataset(file, "small")[...]

        @cache
        def get(place: str, kind: Any) -> Any:
            if place.startswith("small "):
                array = _unpacked(small, place)
            elif kind == Bulk:
                return _Lazy(_dataset(file, place), path)
            else:
                array = _dataset(file, place)[...]
            return _decoded(array) if kind is list else array

        try:
            solution = rebuild(Solution, _decoded(_dataset(file, "index")), get)
        except UnknownFieldError as error:
            problem = f"it is from {_text(file, 'program')}, and holds '{error}', which this version does not know"
            raise InputError(problem, "Upgrade fopfem", file=str(path)) from None
        on_failure.pop_all()

    def model(*left_out: str) -> Model:
        _require_open(file, path)
        with _reading(path):
            keys = {key: one for key, one in _decoded(_dataset(file, "model")).items() if key not in left_out}
            return with_defaults_of(solution.version, Model(**keys))

    return Stored(solution, model, inputs, file.close)


def _unpacked(small: Array, place: str) -> Array:
    _, offset, kind, sizes = place.split(" ")
    shape = tuple(int(size) for size in sizes.split(",") if size)
    return np.frombuffer(small, np.dtype(kind), math.prod(shape), int(offset)).reshape(shape).copy()


def _dataset(file: h5py.File, place: str) -> h5py.Dataset:
    dataset = file[place]
    if dataset.file != file or dataset.external or dataset.is_virtual:
        raise ValueError("a results file holds all its own data")
    return dataset


def _decoded(dataset: h5py.Dataset | Array) -> Any:
    return json.loads(dataset[...].tobytes())


def _text(file: h5py.File, name: str) -> str:
    value = file.attrs.get(name)
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _require_format(file: h5py.File, path: Path) -> None:
    if _text(file, "format") != RESULTS_FORMAT:
        raise InputError("this HDF5 file is another program's", "Give the file that fopfem run wrote", file=str(path))
    version = int(file.attrs["format_version"])
    if version > VERSION:
        raise InputError(
            f"it has format {version}, from {_text(file, 'program')}, and this version reads up to {VERSION}",
            "Upgrade fopfem",
            file=str(path),
        )
