"""The structure and its results as VTK's XML files."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.models.mesh import Mesh
from fopfem.postproc.content.columns import PLACE, place_of
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.topic import GridArray
from fopfem.postproc.earlier_outputs import GRID_HEAD, VTK_HEAD
from fopfem.postproc.output import replacing
from fopfem.postproc.solution import Solution
from fopfem.postproc.topics import EXPORT_ORDER, topics
from fopfem.solvers.response.case_response import CaseResponse

CELL_TYPES = np.array([0, 0, 3, 5, 9], np.uint8)
"""VTK's numbers for a line, a triangle and a quadrilateral, by the count of nodes."""


def write_vtu(path: Path, selection: TableSelection, inputs: Iterable[Path]) -> list[Path]:
    """One case at one position; with no case, the structure with its utilisations and mode shapes."""
    solution = selection.solution
    arrays = _grid_arrays(selection)
    if selection.case is None:
        if selection.names_position:
            raise InputError("a heading, phase or time needs a case", f"Name one of {some(tuple(solution.cases))}")
        text = _grid_text(solution.mesh, arrays, {})
    else:
        response = solution.response(selection.case)
        positions = selection.positions(response)
        if len(positions) > 1:
            raise InputError(
                "a VTU file holds one heading, phase and time", "Give one, or write a .pvd series", file=str(path)
            )
        text = _position_text(solution, response, positions[0], arrays)
    with replacing(path, inputs) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return [path]


def write_pvd(path: Path, selection: TableSelection, inputs: Iterable[Path]) -> list[Path]:
    """A VTU file for each phase of one heading, with the phase in degrees as ParaView's time."""
    solution, inputs = selection.solution, tuple(inputs)
    waves = [name for name, definition in solution.cases.items() if definition.phases is not None]
    response = None if selection.case is None else solution.response(selection.case)
    if response is None or response.definition.phases is None:
        remedy = f"Name one of {some(waves)} as the case" if waves else "Write a .vtu file"
        raise InputError("a series needs a case that has phases", remedy, file=str(path))
    if selection.heading == "all" or selection.phase not in (None, "all"):
        raise InputError("a series holds all the phases of one heading", "Give one heading and no phase")
    arrays = _grid_arrays(selection)
    written, entries = [path], []
    with ExitStack() as stack:  # all are replaced, or none
        index = stack.enter_context(replacing(path, inputs))
        for number, position in enumerate(replace(selection, phase="all").positions(response)):
            frame = path.with_name(f"{path.stem}-{number:03}.vtu")
            scratch = stack.enter_context(replacing(frame, inputs))
            scratch.write_text(_position_text(solution, response, position, arrays), "utf-8")
            written.append(frame)
            phase = response.definition.angles(position)[1]
            entries.append(f'<DataSet timestep="{phase}" file={quoteattr(frame.name)}/>\n')
        # VTK has no writer for this index, which is ParaView's own.
        index.write_text(
            f'{VTK_HEAD}type="Collection">\n<Collection>\n{"".join(entries)}</Collection>\n</VTKFile>\n', "utf-8"
        )
    return written


def _grid_arrays(selection: TableSelection) -> list[GridArray]:
    return [array for topic in topics(EXPORT_ORDER) for array in topic.grid_arrays(selection.solution, selection.case)]


def _position_text(solution: Solution, response: CaseResponse, position: int, arrays: list[GridArray]) -> str:
    at_position = response.only(position)
    results = [array for topic in topics(EXPORT_ORDER) for array in topic.position_arrays(solution, at_position)]
    cells = zip(PLACE[1:], place_of(response.definition, position)[1:], strict=True)
    place = {column.header: value for column, value in cells if value is not None}
    return _grid_text(solution.mesh, [*results, *arrays], place)


def _in_cells(mesh: Mesh, array: GridArray) -> Array:
    """Members come before shells."""
    members = np.full(len(mesh.members), np.nan) if array.members is None else array.members
    shells = np.full(len(mesh.shells), np.nan) if array.shells is None else array.shells
    return np.concatenate([members, shells])


def _grid_text(mesh: Mesh, arrays: list[GridArray], of_whole: dict[str, float]) -> str:
    """The content of a VTU file. VTK does not write the file itself, as it would pass over a full disk in silence."""
    from vtkmodules.util.numpy_support import numpy_to_vtk
    from vtkmodules.vtkCommonCore import vtkPoints, vtkStringArray
    from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkUnstructuredGrid
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

    def numbers(values: Array, name: str = "") -> Any:
        array = numpy_to_vtk(values.astype(np.int64 if values.dtype.kind in "iu" else float), deep=True)
        array.SetName(name)
        return array

    def names(texts: Sequence[str]) -> Any:
        array = vtkStringArray()
        array.SetName("name")
        for text in texts:
            array.InsertNextValue(text.encode(errors="replace").decode())
        return array

    members, shells = mesh.members, mesh.shells
    points, cells, grid = vtkPoints(), vtkCellArray(), vtkUnstructuredGrid()
    points.SetData(numbers(mesh.points, "Points"))
    grid.SetPoints(points)
    sizes = np.concatenate([np.full(len(members), 2), np.where(shells.is_triangle, 3, 4)])
    connectivity = np.concatenate([members.nodes.ravel(), shells.nodes[shells.nodes >= 0]])
    cells.SetData(numbers(np.append(0, sizes.cumsum())), numbers(connectivity))
    grid.SetCells(numpy_to_vtk(CELL_TYPES[sizes], deep=True), cells)

    for array in arrays:
        if array.nodes is None:
            grid.GetCellData().AddArray(numbers(_in_cells(mesh, array), array.name))
        else:
            grid.GetPointData().AddArray(numbers(array.nodes, array.name))
    grid.GetPointData().AddArray(names(mesh.node_names))
    grid.GetCellData().AddArray(names(members.names + shells.names))
    for name, value in of_whole.items():
        grid.GetFieldData().AddArray(numbers(np.array([value], float), name))

    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetDataModeToBinary()
    writer.SetHeaderTypeToUInt64()
    writer.SetCompressorTypeToZLib()
    writer.SetCompressionLevel(1)
    writer.WriteToOutputStringOn()
    writer.Write()
    text = writer.GetOutputString()
    return GRID_HEAD + text[text.index("<VTKFile") :]
