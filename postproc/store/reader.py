"""Reading groups and datasets, and refusing those that lie in another file."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import repeat
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from h5py import h5a, h5d, h5g, h5l, h5s

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.store.errors import UnknownNameError
from fopfem.postproc.store.lazy import StoredArray


@dataclass
class Reading:
    """What the groups of one file share while it is read.

    Attributes:
        messages: Those of the file, by their numbers.
        by_address: What has been read, so that an array with several links is held once.
    """

    path: Path
    messages: list[Message] = field(default_factory=list)
    by_address: dict[int, Any] = field(default_factory=dict)


class GroupReader:
    """Notes which of its names have been read."""

    def __init__(self, group: h5g.GroupID, file: Reading) -> None:
        self.id, self.file = group, file
        links: list[tuple[int, bytes, int, int]] = []
        group.links.iterate(lambda name, link: links.append((link.corder, name, link.type, link.u)), info=True)
        if any(kind != h5l.TYPE_HARD for _, _, kind, _ in links):
            raise ValueError("a results file holds all its own data")
        self._links = {name.decode(errors="surrogatepass"): (name, address) for _, name, _, address in sorted(links)}
        self._unread = set(self._links)

    def __contains__(self, name: str) -> bool:
        return name in self._links

    @property
    def names(self) -> list[str]:
        """In the order in which they were written."""
        return list(self._links)

    def group(self, name: str) -> "GroupReader":
        return GroupReader(h5g.open(self.id, self._take(name)), self.file)

    def is_group(self, name: str) -> bool:
        return bool(h5g.get_objinfo(self.id, self._links[name][0]).type == h5g.GROUP)

    def array(self, name: str) -> Array:
        return _read(self._dataset(name)[0])

    def bulk(self, name: str) -> Any:
        """As ``array``, but a large one stays in the file. One that was rounded gets its own type back."""
        dataset, is_small = self._dataset(name)
        was_rounded = h5a.exists(dataset, b"rounded_from")
        if is_small:
            return _read(dataset).astype(float) if was_rounded else _read(dataset)
        return StoredArray(
            h5py.Dataset(dataset, readonly=True), self.file.path, float if was_rounded else dataset.dtype
        )

    def texts(self, name: str) -> list[str]:
        encoded = self.array(name).reshape(-1).tolist()
        return list(map(bytes.decode, encoded, repeat("utf-8"), repeat("surrogatepass")))

    def once(self, name: str, read: Callable[[str], Any]) -> Any:
        """``read(name)``, unless another link to the same dataset has been read."""
        address = self._links[name][1]
        if address not in self.file.by_address:
            self.file.by_address[address] = read(name)
        self.skip(name)
        return self.file.by_address[address]

    def skip(self, *names: str) -> None:
        self._unread.difference_update(names)

    def require_all_read(self) -> None:
        if self._unread:
            raise UnknownNameError(min(self._unread))

    def _take(self, name: str) -> bytes:
        self.skip(name)
        return self._links[name][0]

    def _dataset(self, name: str) -> tuple[h5d.DatasetID, bool]:
        """The dataset, and whether its values lie in its header."""
        dataset = h5d.open(self.id, self._take(name))
        settings = dataset.get_create_plist()
        layout = settings.get_layout()
        if layout == h5d.VIRTUAL or settings.get_external_count():
            raise ValueError("a results file holds all its own data")
        return dataset, layout == h5d.COMPACT


def _read(dataset: h5d.DatasetID) -> Array:
    kind = dataset.get_type()
    array = np.empty(dataset.shape, kind.dtype)
    if array.dtype.hasobject:
        raise ValueError("a results file holds no data of variable length")
    if array.size:
        dataset.read(h5s.ALL, h5s.ALL, array, kind if kind.get_size() == array.itemsize else None)
    return array
