"""Results for other programs: VTU and PVD for ParaView, and tables as CSV, XLSX and JSON."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from fopfem.models.errors import InputError
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Table
from fopfem.postproc.earlier_outputs import by_suffix, is_csv
from fopfem.postproc.export.cells import SUFFIXES, write_tables
from fopfem.postproc.export.vtu import write_pvd, write_vtu
from fopfem.postproc.output import require_writable
from fopfem.postproc.topics import named_table, result_tables

GRID_WRITERS = {".vtu": write_vtu, ".pvd": write_pvd}


def require_format(path: Path) -> None:
    known = (*GRID_WRITERS, *SUFFIXES)
    if path.suffix.lower() not in known:
        raise InputError("the name does not say which format", f"End it with one of {', '.join(known)}", file=str(path))


def require_export(path: Path, inputs: Iterable[Path]) -> None:
    """Refuses a name that an export cannot take. Call it before long work."""
    require_format(path)
    require_writable(path, inputs, _is_earlier_export)


def _is_earlier_export(path: Path) -> bool:
    """A CSV file is known by its headers, which may be those of any topic's table."""
    if by_suffix(path):
        return True
    first_lines = (",".join(column.header for column in listed.columns) for listed in result_tables().values())
    return path.suffix.lower() == ".csv" and is_csv(path, re.compile(f"({'|'.join(map(re.escape, first_lines))})\r"))


def export(
    path: Path, selection: TableSelection, tables: str | Sequence[str] = (), inputs: Iterable[Path] = ()
) -> list[Path]:
    """Writes in the format of the suffix, and returns the files.

    Parameters:
        tables: The names of those to write. By default all that have rows, and the long ones only if the selection
            names a case or a position.
        inputs: Files that must not be overwritten.
    """
    inputs = tuple(inputs)
    names = (tables,) if isinstance(tables, str) else tables
    require_export(path, inputs)
    selection.require_axes()
    write_grid = GRID_WRITERS.get(path.suffix.lower())
    if write_grid:
        if names:
            raise InputError("this format holds no tables", f"End the name with {', '.join(SUFFIXES)}", file=str(path))
        return write_grid(path, selection, inputs)
    filled = {name: named_table(name, selection) for name in names} if names else _default_tables(selection)
    return write_tables(path, filled, inputs, _is_earlier_export)


def _default_tables(selection: TableSelection) -> dict[str, Table]:
    with_long = selection.case is not None or selection.names_position
    filled = {name: listed(selection) for name, listed in result_tables().items() if with_long or not listed.long}
    return {name: table for name, table in filled.items() if table.rows}
