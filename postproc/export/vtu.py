"""The structure and its results as VTK's XML files, written without VTK."""

import base64
import zlib
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.postproc.earlier_outputs import VTK_HEAD
from fopfem.postproc.output import replacing
from fopfem.postproc.solution import Solution
from fopfem.postproc.tables.cases import FORCES, PLACE, SHELL_FORCES, TableSelection, place_of, shell_values
from fopfem.solvers.response.case_response import CaseResponse

LINE, TRIANGLE, QUAD = 3, 5, 9
TYPES = {"f8": "Float64", "i8": "Int64", "u1": "UInt8"}
FAILED = 1e30
"""Stands for an infinite utilisation, which would break ParaView's colour scales."""


def write_vtu(path: Path, choice: TableSelection, inputs: Iterable[Path]) -> list[Path]:
    """One case at one position; with no case, the structure with its utilisations and mode shapes."""
    solution = choice.solution
    points, cells = _fixed(solution, choice.case)
    if choice.case is None:
        if choice.is_placed:
            raise InputError("a heading, phase or time needs a case", f"Name one of {some(tuple(solution.cases))}")
        shapes = solution.modes.shapes[:] if solution.modes else np.zeros((0, 0, 0))
        points |= {f"mode {mode + 1}": shapes[:, :3, mode] for mode in range(shapes.shape[2])}
        text = _grid(solution, points, cells, {})
    else:
        response = solution.response(choice.case)
        positions = choice.positions(response)
        if len(positions) > 1:
            raise InputError(
                "a VTU file holds one heading, phase and time", "Give one, or write a .pvd series", file=str(path)
            )
        text = _at(solution, response, positions[0], points, cells)
    with replacing(path, inputs) as scratch:
        scratch.write_text(text, encoding="utf-8")
    return [path]


def write_pvd(path: Path, choice: TableSelection, inputs: Iterable[Path]) -> list[Path]:
    """A VTU file for each phase of one heading, with the phase in degrees as ParaView's time."""
    solution, inputs = choice.solution, tuple(inputs)
    waves = [name for name, definition in solution.cases.items() if definition.phases is not None]
    response = None if choice.case is None else solution.response(choice.case)
    if response is None or response.definition.phases is None:
        remedy = f"Name one of {some(waves)} as the case" if waves else "Write a .vtu file"
        raise InputError("a series needs a case that has phases", remedy, file=str(path))
    if choice.heading == "all" or choice.phase not in (None, "all"):
        raise InputError("a series holds all the phases of one heading", "Give one heading and no phase")
    fixed, written, entries = _fixed(solution, choice.case), [path], []
    with ExitStack() as stack:
        index = stack.enter_context(replacing(path, inputs))
        for number, position in enumerate(
            TableSelection(solution, choice.case, choice.heading, "all").positions(response)
        ):
            written.append(part := path.with_name(f"{path.stem}-{number:03}.vtu"))
            stack.enter_context(replacing(part, inputs)).write_text(_at(solution, response, position, *fixed), "utf-8")
            entries.append(
                f'<DataSet timestep="{response.definition.angles(position)[1]}" file={quoteattr(part.name)}/>\n'
            )
        index.write_text(
            f'{VTK_HEAD}type="Collection">\n<Collection>\n{"".join(entries)}</Collection>\n</VTKFile>\n', "utf-8"
        )
    return written


def _fixed(solution: Solution, case: str | None) -> tuple[dict[str, Array], dict[str, Array]]:
    """Values at points and in cells that no position changes. Members come before shells."""
    mesh, verdict = solution.mesh, solution.verdict(case)
    members, shells = mesh.members, mesh.shells
    points = {}
    cells = {
        "row": np.concatenate([np.arange(len(members)), np.arange(len(shells))]),
        "diameter [m]": _joined(solution, np.where(members.is_tube, members.diameter.mean(axis=1), np.nan), None),
        "thickness [m]": _joined(
            solution, np.where(members.is_tube, members.wall.mean(axis=1), np.nan), shells.thickness
        ),
    }
    if verdict.tables:
        each = verdict.utilisations("member", members.names), verdict.utilisations("shell", shells.names)
        cells["utilisation"] = np.minimum(_joined(solution, *each), FAILED)
        points["joint utilisation"] = np.minimum(verdict.utilisations("joint", mesh.node_names), FAILED)
    return points, cells


def _joined(solution: Solution, members: Array | None, shells: Array | None) -> Array:
    counts = len(solution.mesh.members), len(solution.mesh.shells)
    return np.concatenate(
        [np.full(n, np.nan) if v is None else v for n, v in zip(counts, (members, shells), strict=True)]
    )


def _at(
    solution: Solution, whole: CaseResponse, position: int, points: dict[str, Array], cells: dict[str, Array]
) -> str:
    response, count, cells = whole.only(position), len(solution.mesh.members), dict(cells)
    motion = response.extreme(lambda load: load.displacement[:])[..., 0]
    points = {"displacement [m]": motion[:, :3], "rotation [rad]": motion[:, 3:], **points}
    if count:
        forces = response.extreme(response.forces(np.arange(count), np.tile((0.0, 1.0), (count, 1))))[..., 0]
        for end, letter in enumerate("ij"):
            for header, values in zip(FORCES.split(", "), forces[:, end].T, strict=True):
                cells[f"end {letter} {header}"] = _joined(solution, values, None)
    if len(solution.mesh.shells):
        for header, values in zip(
            [*SHELL_FORCES.split(", "), "von Mises [Pa]"], shell_values(solution, response).T, strict=True
        ):
            cells[f"shell {header}"] = _joined(solution, None, values)
    angles = zip(PLACE.split(", ")[1:], place_of(whole.definition, position)[1:], strict=True)
    return _grid(solution, points, cells, {name: np.array([angle]) for name, angle in angles if angle is not None})


def _grid(solution: Solution, points: dict[str, Array], cells: dict[str, Array], whole: dict[str, Array]) -> str:
    mesh = solution.mesh
    members, shells = mesh.members, mesh.shells
    sizes = np.concatenate([np.full(len(members), 2), np.where(shells.is_triangle, 3, 4)])
    topology = {
        "connectivity": np.concatenate([members.nodes.ravel(), shells.nodes[shells.nodes >= 0]]),
        "offsets": sizes.cumsum(),
        "types": np.array([0, 0, LINE, TRIANGLE, QUAD], np.uint8)[sizes],
    }
    return (
        f'{VTK_HEAD}type="UnstructuredGrid" header_type="UInt64" compressor="vtkZLibDataCompressor">\n'
        f"<UnstructuredGrid>\n<FieldData>\n{_arrays(whole)}</FieldData>\n"
        f'<Piece NumberOfPoints="{len(mesh.points)}" NumberOfCells="{len(sizes)}">\n'
        f"<PointData>\n{_arrays(points)}{_names(mesh.node_names)}</PointData>\n"
        f"<CellData>\n{_arrays(cells)}{_names(members.names + shells.names)}</CellData>\n"
        f"<Points>\n{_arrays({'Points': mesh.points})}</Points>\n<Cells>\n{_arrays(topology)}</Cells>\n"
        "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"
    )


def _arrays(arrays: dict[str, Array]) -> str:
    lines = []
    for name, values in arrays.items():
        kind = "u1" if values.dtype == np.uint8 else "i8" if values.dtype.kind in "iu" else "f8"
        shape = f'NumberOfComponents="{values.shape[1] if values.ndim > 1 else 1}" NumberOfTuples="{len(values)}"'
        data = _packed(values.astype(f"<{kind}").tobytes())
        lines.append(
            f'<DataArray type="{TYPES[kind]}" Name={quoteattr(name)} {shape} format="binary">{data}</DataArray>\n'
        )
    return "".join(lines)


def _names(names: tuple[str, ...]) -> str:
    data = _packed("".join(f"{name}\0" for name in names).encode(errors="replace"))
    return f'<Array type="String" Name="name" format="binary">{data}</Array>\n'


def _packed(data: bytes) -> str:
    """One compressed block, after a header of the count of blocks and their sizes."""
    block = zlib.compress(data, 1) if data else b""
    header = np.array([1, len(data), len(data), len(block)] if data else [0, 0, 0], "<u8")
    return (base64.b64encode(header.tobytes()) + base64.b64encode(block)).decode()
