"""Arrays that stay in their file until they are used."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.store.errors import reporting_damage, require_open

READ_AT_ONCE_BYTES = 1 << 22


class LazyArray(ABC):
    """A ``Bulk``. A row or a slice of rows reads no more than that. Any other index reads it all, and keeps it."""

    def __init__(self, shape: tuple[int, ...], dtype: Any) -> None:
        self.shape, self.ndim, self.dtype = shape, len(shape), np.dtype(dtype)
        self._whole: Array | None = None

    @abstractmethod
    def read_rows(self, start: int, stop: int) -> Array:
        """A new array of these rows."""

    def __len__(self) -> int:
        return self.shape[0]

    def __getitem__(self, index: Any) -> Array:
        if self._whole is None:
            if isinstance(index, int | np.integer):
                row = range(len(self))[index]
                return self.read_rows(row, row + 1)[0]
            if isinstance(index, slice) and index.step is None and index != slice(None):
                start, stop, _ = index.indices(len(self))
                return self.read_rows(start, max(start, stop))
            self._whole = self.read_rows(0, len(self))
        return self._whole[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self[:], dtype, copy=copy) if copy else np.asarray(self[:], dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (self[:],)


class StoredArray(LazyArray):
    """A dataset of the file at ``path``, converted to ``dtype``."""

    def __init__(self, dataset: h5py.Dataset, path: Path, dtype: Any) -> None:
        super().__init__(dataset.shape, dtype)
        self._dataset, self._path = dataset, path

    def read_rows(self, start: int, stop: int) -> Array:
        require_open(self._dataset, self._path)
        with reporting_damage(self._path):
            return self._dataset[start:stop].astype(self.dtype, copy=False)


class RowRange(LazyArray):
    """The rows from ``start`` to ``stop`` of another array. Unless they are very many, it reads all at first use."""

    def __init__(self, source: LazyArray, start: int, stop: int) -> None:
        super().__init__((stop - start, *source.shape[1:]), source.dtype)
        self._source, self._start = source, start
        self._is_small = np.prod(self.shape) * self.dtype.itemsize <= READ_AT_ONCE_BYTES

    def __getitem__(self, index: Any) -> Array:
        if self._is_small:
            return super().__getitem__(slice(None))[index]
        return super().__getitem__(index)

    def read_rows(self, start: int, stop: int) -> Array:
        return self._source.read_rows(self._start + start, self._start + stop)
