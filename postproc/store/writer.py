"""Writing labelled datasets, all of them under checksums.

It uses h5py's low-level calls, which take a third of the time for each of a file's thousands of small datasets.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5p, h5s, h5t

from fopfem.models.constants import Array
from fopfem.postproc.solution import Solution
from fopfem.postproc.store.chunks import write_in_chunks
from fopfem.postproc.store.messages import MessageList

Labels = tuple[tuple[str, str | tuple[str, ...]], ...]
"""The names and values of a dataset's attributes."""

HEADER_BYTES = 1 << 15
"""An array up to this size lies in its dataset's header, which has a checksum. A larger one is cut into chunks."""
SHARED_BYTES = 1 << 12
"""An array over this size is stored once. Where it recurs, the file has a hard link."""
CACHED = 1024


def text_array(texts: Any) -> Array:
    """Text, or a sequence of texts, as UTF-8 of fixed length.

    Text of variable length lies in a heap that has no checksum, and HDF5 can hang on it when it is damaged.
    """
    if isinstance(texts, str):
        encoded = np.array(texts.encode(errors="surrogatepass"))
    else:
        encoded = np.array([text.encode("utf-8", "surrogatepass") for text in texts], "S")
    return encoded.view(h5py.string_dtype("utf-8", encoded.itemsize))


@dataclass
class Writing:
    """What the groups of one file share while it is written.

    Attributes:
        pause: Is called wherever it is safe to raise.
        may_shorten: Tells whether an array may be rounded or packed.
        written: By a fingerprint, the large arrays that are in the file, each with its group and name.
    """

    solution: Solution
    pause: Callable[[], None]
    may_shorten: Callable[[Array], bool]
    messages: MessageList = field(default_factory=MessageList)
    written: dict[Hashable, list[tuple[Any, h5g.GroupID, str]]] = field(default_factory=dict)


@dataclass(frozen=True)
class GroupWriter:
    id: h5g.GroupID
    file: Writing

    def group(self, name: str, labels: Labels = ()) -> "GroupWriter":
        """A new group within this one. It keeps the order of what is put into it."""
        group = h5g.create(self.id, _link(name), lcpl=_link_settings(), gcpl=_group_settings())
        _write_labels(group, labels)
        return GroupWriter(group, self.file)

    def dataset(self, name: str, array: Array, labels: Labels) -> None:
        self.once(name, array, labels, lambda: self._new_dataset(name, array, labels))

    def once(self, name: str, array: Any, meaning: Hashable, write: Callable[[], None]) -> None:
        """Calls ``write`` to store the array as ``name``, unless an equal one of that ``meaning`` can be linked to."""
        self.file.pause()
        if not isinstance(array, np.ndarray):
            fingerprint: Hashable = id(array)
        elif array.nbytes > SHARED_BYTES:
            fingerprint = array.shape, array.dtype, array.flat[:: array.size // 61 + 1].tobytes()
        else:
            write()
            return
        candidates = self.file.written.setdefault((meaning, fingerprint), [])
        for other, group, other_name in candidates:
            if other is array or np.array_equal(other, array):
                self.id.links.create_hard(_link(name), group, _link(other_name), lcpl=_link_settings())
                return
        write()
        candidates.append((array, self.id, name))

    def _new_dataset(self, name: str, array: Array, labels: Labels) -> None:
        array = np.asarray(array, order="C")
        kind = _type(array.dtype)

        def create(shape: tuple[int, ...], settings: h5p.PropDCID) -> h5d.DatasetID:
            return h5d.create(self.id, _link(name), kind, _space(shape), settings, _link_settings())

        if array.nbytes > HEADER_BYTES:
            dataset = write_in_chunks(np.atleast_1d(array), create, self.file.pause)
        else:
            dataset = create(array.shape, _header_settings())
            if array.size:
                dataset.write(h5s.ALL, h5s.ALL, array, kind)
        _write_labels(dataset, labels)


def _link(name: str) -> bytes:
    return name.encode(errors="surrogatepass")


def _write_labels(target: Any, labels: Labels) -> None:
    for name, value in labels:
        array = _label(value)
        kind = _type(array.dtype)
        attribute = h5a.create(target, name.encode(), kind, _space(array.shape))
        if array.size:
            attribute.write(array, kind)


_label = lru_cache(CACHED)(text_array)
_space = lru_cache(CACHED)(h5s.create_simple)


@lru_cache(CACHED)
def _type(dtype: np.dtype[Any]) -> h5t.TypeID:
    return h5t.py_create(h5py.string_dtype("utf-8", dtype.itemsize) if dtype.kind == "S" else dtype, logical=True)


@cache
def _header_settings() -> h5p.PropDCID:
    settings = h5p.create(h5p.DATASET_CREATE)
    settings.set_obj_track_times(False)
    settings.set_layout(h5d.COMPACT)
    return settings


@cache
def _group_settings() -> h5p.PropGCID:
    settings = h5p.create(h5p.GROUP_CREATE)
    settings.set_obj_track_times(False)
    settings.set_link_creation_order(h5p.CRT_ORDER_TRACKED | h5p.CRT_ORDER_INDEXED)
    return settings


@cache
def _link_settings() -> h5p.PropLCID:
    settings = h5p.create(h5p.LINK_CREATE)
    settings.set_char_encoding(h5t.CSET_UTF8)
    return settings
