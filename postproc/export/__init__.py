"""Results for other programs: VTU and PVD for ParaView, and tables as CSV, XLSX and JSON."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from fopfem.models.errors import InputError
from fopfem.postproc.export.cells import SUFFIXES, write_tables
from fopfem.postproc.export.vtu import write_pvd, write_vtu
from fopfem.postproc.output import require_writable
from fopfem.postproc.tables import TABLES, named_table
from fopfem.postproc.tables.cases import TableSelection

GRIDS = {".vtu": write_vtu, ".pvd": write_pvd}
LONG = ("displacements", "member_forces", "shell_forces", "reactions", "pile_lines")
"""With a row for each item in each case. They are written when they, or a case, are named."""


def require_format(path: Path) -> None:
    if path.suffix.lower() not in (known := (*GRIDS, *SUFFIXES)):
        raise InputError("the name does not say which format", f"End it with one of {', '.join(known)}", file=str(path))


def export(
    path: Path, choice: TableSelection, tables: str | Sequence[str] = (), inputs: Iterable[Path] = ()
) -> list[Path]:
    """Writes in the format of the suffix, and returns the files."""
    inputs, tables = tuple(inputs), (tables,) if isinstance(tables, str) else tables
    require_format(path)
    require_writable(path, inputs)
    choice.require_axes()
    grid = GRIDS.get(path.suffix.lower())
    if grid:
        if tables:
            raise InputError("this format holds no tables", f"End the name with {', '.join(SUFFIXES)}", file=str(path))
        return grid(path, choice, inputs)
    placed = choice.case is not None or choice.is_placed
    found = {name: named_table(name, choice) for name in tables or TABLES if tables or placed or name not in LONG}
    return write_tables(path, {name: table for name, table in found.items() if tables or table.rows}, inputs)
