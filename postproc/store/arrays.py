"""The entries for arrays: exact, rounded to single precision, or packed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.store.entries import Entry
from fopfem.postproc.store.packing import Accuracy, Packed, PackedArray, Products, pack
from fopfem.postproc.store.reader import GroupReader
from fopfem.postproc.store.writer import GroupWriter, Labels

Components = Mapping[str, str]
"""The labels along the axis ``component``, each with its unit."""

UNPACKED_VALUES = 1 << 16
"""An array up to this size is never packed."""
WORTH_PACKING = 0.75
"""An array is packed if that takes no more than this share of the room of single precision."""
SINGLE_RANGE = 1e-30, 1e30

_PRODUCT_AXES = {"block": "term", "size": "term", "shapes": "value", "amplitudes": "term position"}


@dataclass(frozen=True, eq=False)
class Values(Entry):
    """An array as it is.

    Attributes:
        units: Of all its values, or by component. None for truth values, rows and counts.
        axes: Their names, parted by spaces. An array with fewer axes has the last of them.
    """

    units: str | Components | None
    axes: str

    def labels(self, ndim: int) -> Labels:
        axes = tuple(self.axes.split())
        labels: Labels = (("axes", axes[len(axes) - ndim :]),)
        if self.units is None:
            return labels
        if isinstance(self.units, str):
            return ("units", self.units), *labels
        units = tuple(self.units.values())
        return ("units", units[0] if len(set(units)) == 1 else units), *labels, ("components", tuple(self.units))

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        labels = self.labels(np.ndim(value))
        if isinstance(value, np.ndarray):
            group.dataset(name, value, labels)
        else:
            group.once(name, value, labels, lambda: group.dataset(name, np.asarray(value), labels))

    def read(self, group: GroupReader, name: str) -> Any:
        return group.once(name, group.array)


class BulkValues(Values):
    """A ``Bulk`` as it is."""

    def read(self, group: GroupReader, name: str) -> Any:
        return group.once(name, group.bulk)


class RoundedValues(BulkValues):
    """A ``Bulk`` in single precision, where ``policy.shortening`` allows."""

    def write(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        if group.file.may_shorten(value):
            group.once(name, value, self, lambda: self.write_short(group, name, value, owner))
        else:
            super().write(group, name, value, owner)

    def write_short(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        array, labels = np.asarray(value), self.labels(value.ndim)
        if array.dtype == float and SINGLE_RANGE[0] < max(array.max(), -array.min()) < SINGLE_RANGE[1]:
            array, labels = array.astype(np.float32), (*labels, ("rounded_from", "float64"))
        group.dataset(name, array, labels)


@dataclass(frozen=True, eq=False, kw_only=True)
class PackedValues(RoundedValues):
    """As ``RoundedValues``, but a group that holds a ``Packed`` where that is much smaller.

    Attributes:
        plan: From the array's owner and its number of rows, the first row of each block and the accuracy.
    """

    plan: Callable[[Any, int], tuple[Array, Accuracy]]

    def write_short(self, group: GroupWriter, name: str, value: Any, owner: Any) -> None:
        packed = value.packed if isinstance(value, PackedArray) else self._packed(np.asarray(value), owner)
        if packed is None:
            super().write_short(group, name, value, owner)
            return
        parts = group.group(name, self.labels(value.ndim))
        Values("1", "").write(parts, "tolerance", np.array(packed.tolerance), packed)
        Values(None, "axis").write(parts, "shape", np.array(packed.shape), packed)
        Values(None, "block").write(parts, "first_row", packed.first_row, packed)
        scale_axes = " ".join(["block", *self.axes.split()[1:]])
        Values("as the group's", scale_axes).write(parts, "scale", packed.scale, packed)
        for part, products in (("major", packed.major), ("minor", packed.minor)):
            terms = parts.group(part)
            for member, axes in _PRODUCT_AXES.items():
                Values("1", axes).write(terms, member, getattr(products, member), packed)

    def _packed(self, array: Array, owner: Any) -> Packed | None:
        if array.size <= UNPACKED_VALUES:
            return None
        sample = array.flat[:: array.size // 1009 + 1]
        with np.errstate(over="ignore"):
            was_rounded = array.dtype == float and sample.any() and (sample == sample.astype(np.float32)).all()
        if was_rounded:  # by an earlier save, and is to lose nothing more
            return None
        first_row, accuracy = self.plan(owner, len(array))
        packed = pack(array, np.append(first_row, len(array)), accuracy)
        return packed if packed and packed.nbytes <= WORTH_PACKING * 4 * array.size else None

    def read(self, group: GroupReader, name: str) -> Any:
        if not group.is_group(name):
            return super().read(group, name)
        return group.once(name, lambda name: _read_packed(group.group(name)))


def _read_packed(parts: GroupReader) -> PackedArray:
    def products(terms: GroupReader) -> Products:
        return Products(**{name: terms.bulk(name) for name in _PRODUCT_AXES})

    shape, first_row = tuple(parts.array("shape").tolist()), parts.array("first_row")
    major, minor = products(parts.group("major")), products(parts.group("minor"))
    packed = Packed(shape, first_row, parts.bulk("scale"), parts.array("tolerance").item(), major, minor)
    parts.require_all_read()
    return PackedArray(packed)
