"""The array form of a model's shells."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some, unknown_name
from fopfem.models.schema.shells import Shell, ShellAxes, ShellGroup
from fopfem.models.schema.structure import Material

LEVEL = np.sin(np.radians(1.0))
"""A direction within this sine of a shell's normal is too near it to set the shell's axes."""


@dataclass(frozen=True)
class Shells:
    """One row a shell, in the model's order."""

    names: tuple[str, ...]
    nodes: Array  # (shells, 4) rows of the node arrays; the last is -1 for a triangle
    corners: Array  # (shells, 4, 3) positions; a triangle repeats its third
    axes: Array  # (shells, 3, 3) rows x, y of the results, and the normal
    area: Array  # of the mean plane
    thickness: Array
    material: Array  # rows of material_names
    material_names: tuple[str, ...]
    E: Array
    nu: Array
    density: Array
    expansion: Array  # nan where the material gives none
    stiffness_factor: Array  # (shells, 2) on the membrane, and on bending and transverse shear
    groups: dict[str, Array]  # the rising rows of each group; groups may overlap

    def __len__(self) -> int:
        return len(self.names)

    @property
    def normal(self) -> Array:
        return self.axes[:, 2]

    @cached_property
    def is_triangle(self) -> Array:
        return self.nodes[:, 3] < 0

    @cached_property
    def corner_nodes(self) -> Array:
        """The nodes at ``corners``."""
        return four_corners(self.nodes)

    @cached_property
    def centre(self) -> Array:
        """The mean of each shell's nodes, where its results are given."""
        return _centre(self.nodes, self.corners)

    @cached_property
    def shares(self) -> Array:
        """``(shells, 4)``: what each of ``corner_nodes`` takes of a load or a mass that is even over the shell."""
        after = np.roll(self.corners, -1, axis=1) - self.corners
        wedges = np.einsum("nki,ni->nk", np.cross(np.roll(after, 1, axis=1), after), self.normal)
        return np.where(
            self.is_triangle[:, None], (1 / 3, 1 / 3, 1 / 3, 0.0), (1 + wedges / (2 * self.area[:, None])) / 6
        )

    @property
    def mass(self) -> Array:
        return self.density * self.thickness * self.area

    def to_nodes(self, node_count: int) -> sparse.csr_array:
        """The matrix ``(nodes, shells)`` of ``shares``."""
        places = (self.corner_nodes.ravel(), np.repeat(np.arange(len(self)), 4))
        return sparse.csr_array((self.shares.ravel(), places), shape=(node_count, len(self)))

    @cached_property
    def points(self) -> Array:
        """``(nodes, 3)``: the mesh's points up to the last that a shell has, with 0 for those that none has."""
        points = np.zeros((self.nodes.max(initial=-1) + 1, 3))
        points[self.corner_nodes] = self.corners
        return points

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    def row(self, name: str | int, item: Item = ()) -> int:
        """The row of a shell; ``item`` is where the model names it."""
        row = self._rows.get(str(name))
        if row is None:
            raise unknown_name("shell", str(name), self._rows, item)
        return row

    def in_groups(self, names: str | Iterable[str], item: Item = ()) -> Array:
        """The rising rows of the shells in any of the groups, each once."""
        chosen = np.zeros(len(self), bool)
        for name in [names] if isinstance(names, str) else names:
            if name not in self.groups:
                raise unknown_name("group of shells", name, self.groups, item)
            chosen[self.groups[name]] = True
        return np.flatnonzero(chosen)


def four_corners(nodes: Array) -> Array:
    """A triangle's missing node, given as -1, repeats its third."""
    return np.where(nodes < 0, nodes[:, 2:3], nodes)


def build_shells(
    shells: Mapping[str, Shell],
    shell_groups: Mapping[str, ShellGroup],
    materials: Mapping[str, Material],
    node_rows: Mapping[str, int],
    points: Array,
) -> Shells:
    """The arrays of a model's ``shells``. Those that cannot be analysed are refused by name."""
    names = tuple(shells)
    entries = list(shells.values())
    nodes = _node_rows(names, entries, node_rows)
    corners = points[four_corners(nodes)]
    normal, area = _normal_and_area(names, nodes, corners)
    groups = _groups(entries)
    for name in shell_groups:
        if name not in groups:
            raise unknown_name("shell in a group", name, groups, ("shell_groups", name))

    def setting(key: str, on_shells: list[Any] | None = None) -> tuple[list[Any], Array]:
        values, which = group_setting(names, groups, shell_groups, key, on_shells)
        if on_shells is not None and (which < 0).any():
            item = ("shells", names[int(which.argmin())])
            raise InputError(f"it has no {key}", "Give one on the shell, or on its group in shell_groups", item=item)
        return values, which

    thicknesses, thickness = setting("thickness", [entry.thickness for entry in entries])
    material_names, material = setting("material", [entry.material for entry in entries])
    for index, name in enumerate(material_names):
        givers = [("shell_groups", key) for key, group in shell_groups.items() if group.material == name]
        item = (*(givers[0] if givers else ("shells", names[int((material == index).argmax())])), "material")
        if name not in materials:
            raise unknown_name("material", name, materials, item)
        if not -1 < materials[name].poisson < 0.5:
            problem = f"E and G of '{name}' give a Poisson's ratio of {materials[name].poisson:.3g}"
            raise InputError(problem, "A shell needs one below 0.5: give the material's nu", item=item)
    used = [materials[name] for name in material_names]
    table = np.array([[entry.E, entry.poisson, entry.density, entry.expansion] for entry in used], float).reshape(-1, 4)
    factors, factor = setting("stiffness_factor")
    return Shells(
        names=names,
        nodes=nodes,
        corners=corners,
        axes=_result_axes(names, _centre(nodes, corners), normal, *setting("axes")),
        area=area,
        thickness=np.array(thicknesses, float)[thickness],
        material=material,
        material_names=tuple(material_names),
        E=table[material, 0],
        nu=table[material, 1],
        density=table[material, 2],
        expansion=table[material, 3],
        stiffness_factor=np.array([*factors, (1.0, 1.0)])[factor],
        groups=groups,
    )


def group_setting(
    names: tuple[str, ...],
    groups: Mapping[str, Array],
    shell_groups: Mapping[str, ShellGroup],
    key: str,
    on_shells: list[Any] | None = None,
) -> tuple[list[Any], Array]:
    """The distinct values of a ``ShellGroup`` setting, and each shell's index among them, or -1 for none.

    A shell's ``own`` value comes first. Without one, its groups must agree.
    """
    values = {
        value: index
        for index, value in enumerate(value for value in dict.fromkeys(on_shells or ()) if value is not None)
    }
    which = (
        np.array([values.get(value, -1) for value in on_shells], int)
        if on_shells and values
        else np.full(len(names), -1)
    )
    is_open = which < 0
    giver = np.zeros(len(names), int)
    for number, (name, group) in enumerate(shell_groups.items()):
        value = getattr(group, key)
        if value is None:
            continue
        rows = groups[name][is_open[groups[name]]]
        index = values.setdefault(value, len(values))
        clash = rows[(which[rows] >= 0) & (which[rows] != index)]
        if len(clash):
            raise InputError(
                f"'{list(shell_groups)[giver[clash[0]]]}' gives a different {key} to shells that are in both groups: "
                + some([names[row] for row in clash]),
                "Give it in only one of the two",
                item=("shell_groups", name, key),
            )
        which[rows], giver[rows] = index, number
    return list(values), which


def _node_rows(names: tuple[str, ...], entries: list[Shell], rows: Mapping[str, int]) -> Array:
    lists = [entry.nodes for entry in entries]
    present = np.arange(4) < np.fromiter(map(len, lists), int, len(lists))[:, None]
    nodes = np.full(present.shape, -1)
    try:
        nodes[present] = np.fromiter(map(rows.__getitem__, chain.from_iterable(lists)), int)
    except KeyError as missing:
        name = next(name for name, shell_nodes in zip(names, lists, strict=True) if missing.args[0] in shell_nodes)
        raise unknown_name("node", missing.args[0], rows, ("shells", name, "nodes")) from None
    ordered = np.sort(nodes, axis=1)
    repeats = (np.diff(ordered) == 0).any(axis=1)
    _refuse(names, repeats, "it names a node twice", "Give a triangle three nodes, and a quadrilateral four")
    order = np.lexsort(ordered.T)
    twins = np.flatnonzero((np.diff(ordered[order], axis=0) == 0).all(axis=1))
    if len(twins):
        problem = f"it has the same nodes as shell '{names[order[twins].min()]}', which would double the wall"
        later = order[twins + 1][np.argsort(order[twins])]
        _refuse(names, later, problem, "Keep one, and give it both groups")
    return nodes


def _normal_and_area(names: tuple[str, ...], nodes: Array, corners: Array) -> tuple[Array, Array]:
    vector = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    area = np.linalg.norm(vector, axis=1)
    sides = np.roll(corners, -1, axis=1) - corners
    least = 1e-8 * np.einsum("nki,nki->n", sides, sides)
    _refuse(names, area <= least, "it has no area, or its sides cross", "List its nodes in order round its edge")
    normal = vector / area[:, None]
    turns = np.einsum("nki,ni->nk", np.cross(np.roll(sides, 1, axis=1), sides), normal)
    _refuse(
        names,
        (nodes[:, 3] >= 0) & (turns.min(axis=1) <= least),
        "it is inverted: a corner is of 180 degrees or more, or its sides cross",
        "List its nodes in order round its edge, or split it into triangles",
    )
    return normal, area


def _refuse(names: tuple[str, ...], faulty: Array, problem: str, remedy: str) -> None:
    faulty_names = [names[row] for row in (np.flatnonzero(faulty) if faulty.dtype == bool else faulty)]
    if faulty_names:
        others = f". The same fault is in {some(faulty_names[1:])}" if faulty_names[1:] else ""
        raise InputError(problem + others, remedy, item=("shells", faulty_names[0]))


def _groups(entries: list[Shell]) -> dict[str, Array]:
    kinds: dict[tuple[str, ...], list[int]] = {}
    for row, entry in enumerate(entries):
        kinds.setdefault(entry.group, []).append(row)
    rows: dict[str, list[int]] = {}
    for kind, members in kinds.items():
        for name in dict.fromkeys(kind):
            rows.setdefault(name, []).extend(members)
    return {name: np.sort(members) for name, members in rows.items()}


def _centre(nodes: Array, corners: Array) -> Array:
    present = nodes >= 0
    return np.einsum("nk,nki->ni", present / present.sum(axis=1, keepdims=True), corners)


def _result_axes(
    names: tuple[str, ...], centre: Array, normal: Array, settings: list[ShellAxes], which: Array
) -> Array:
    """By default x is horizontal and y points up the slope; on a level shell x is global x."""
    x = np.cross((0.0, 0.0, 1.0), normal)
    x[np.linalg.norm(x, axis=1) < LEVEL] = (1.0, 0.0, 0.0)
    for index, axes in enumerate(settings):
        rows = which == index
        if axes.about:
            hoop = np.cross(axes.about, centre[rows] - (axes.through or 0.0))
            # A shell centred on the axis has no hoop direction, and keeps the default.
            on_axis = np.linalg.norm(hoop, axis=1, keepdims=True) < 1e-9 * np.linalg.norm(axes.about)
            x[rows] = np.where(on_axis, x[rows], hoop)
        else:
            x[rows] = axes.x
    y = np.cross(normal, x / np.linalg.norm(x, axis=1, keepdims=True))
    size = np.linalg.norm(y, axis=1, keepdims=True)
    problem = "the x direction of its group's axes is along its normal"
    _refuse(names, (size[:, 0] < LEVEL) & (which >= 0), problem, "Give it a group with axes that lie in its plane")
    y /= size
    return np.stack([np.cross(y, normal), y, normal], axis=1)
