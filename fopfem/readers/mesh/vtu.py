"""VTK's XML unstructured grids, through meshio. Arrays of whole numbers are the groups."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.readers.mesh.cells import Cell, Cursor, Kind, MeshCells
from fopfem.readers.text import InputFiles

MOST_VALUES = 200
"""An array with more different values than this is data, not a set of groups."""
_KINDS: dict[str, Kind] = {"triangle": "shell", "quad": "shell", "line": "mark", "vertex": "mark"}
_NUMBERS = re.compile(r"(global|vtkoriginal)?_?(node|point|element|cell)_?ids?", re.IGNORECASE)


def read_vtu(raw: bytes, path: Path, files: InputFiles) -> MeshCells:
    with Cursor(str(path)).reading("VTU"):
        grid = _grid(raw)
        mesh = MeshCells()
        cells = [(block.type, nodes) for block in grid.cells for nodes in block.data.tolist()]
        # meshio passes over the cell types that it does not know.
        stated = sum(map(int, re.findall(rb"NumberOfCells\s*=\s*[\"']\s*(\d+)", raw)))
        if stated != len(cells):
            problem = f"only {len(cells)} of its {stated} cells are of a type that can be read"
            raise InputError(problem, "Save it in one piece, with triangles, quads and lines only")
        nodes = _numbers_and_groups(grid.point_data, len(grid.points), mesh.node_sets, mesh)
        for name, point in zip(nodes, grid.points.tolist(), strict=True):
            mesh.add_node(name, (*point, 0.0)[:3])
        arrays = {name: np.concatenate(blocks) for name, blocks in grid.cell_data.items()}
        for name, (label, rows) in zip(_numbers_and_groups(arrays, len(cells), mesh.groups, mesh), cells, strict=True):
            if min(rows) < 0:
                raise ValueError("a cell names a negative point")
            kind = "shell" if label == "polygon" and len(rows) in (3, 4) else _KINDS.get(label, "other")
            mesh.add_cell(name, Cell(kind, label, tuple(nodes[row] for row in rows)))
        return mesh


def _grid(raw: bytes) -> Any:
    import meshio

    with TemporaryDirectory() as folder:
        copy = Path(folder, "grid.vtu")
        copy.write_bytes(raw)
        try:
            return meshio.vtu.read(str(copy))
        except Exception as failure:  # meshio lets through whatever its parsers raise
            raise ValueError(str(failure) or type(failure).__name__) from None


def _numbers_and_groups(
    arrays: dict[str, Array], count: int, groups: dict[str, list[str]], mesh: MeshCells
) -> list[str]:
    """The items' names, from 0 as ParaView shows them unless an array numbers them. Fills ``groups``."""
    whole = {
        name: values.ravel().astype(np.int64)
        for name, values in arrays.items()
        if values.size == count and (np.abs(values) < 2**53).all() and (values == values.round()).all()
    }
    numbering = next((name for name in whole if _NUMBERS.fullmatch(name)), None)
    names = np.array(whole.pop(numbering) if numbering else range(count)).astype(str)
    for name in arrays:
        values = np.unique(whole[name]).tolist() if name in whole else []
        if values and set(values) <= {0, 1}:
            groups[name] = names[whole[name] == 1].tolist()
        if 0 < len(values) <= MOST_VALUES:
            groups.update({f"{name}_{value}": names[whole[name] == value].tolist() for value in values})
        elif name != numbering:
            mesh.unread[Message("the array {name}", name=name)] = None
    return names.tolist()
