"""The results as named tables, in SI. Exports, data frames and the report all draw on these."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fopfem.models.errors import unknown_name
from fopfem.postproc.fatigue import tables as fatigue
from fopfem.postproc.tables import cases, checks, foundation
from fopfem.postproc.tables.cases import TableSelection
from fopfem.postproc.tables.table import Table, beside, tabled


def nodes(choice: TableSelection) -> Table:
    mesh = choice.solution.mesh
    return tabled("node, x [m], y [m], z [m]", beside(zip(mesh.node_names, strict=True), mesh.points))


def members(choice: TableSelection) -> Table:
    mesh, found = choice.solution.mesh, choice.solution.mesh.members
    labels = (
        (name, *(mesh.node_names[row] for row in ends)) for name, ends in zip(found.names, found.nodes, strict=True)
    )
    tubes = np.where(found.is_tube[:, None], np.column_stack([found.diameter, found.wall]), np.nan)
    headers = "member, node i, node j, length [m], D i [m], D j [m], t i [m], t j [m]"
    return tabled(headers, beside(labels, np.column_stack([found.length, tubes])))


TABLES: dict[str, Callable[[TableSelection], Table]] = {
    "limit_states": checks.limit_states,
    "utilisations": checks.utilisations,
    "checks": checks.checks,
    "unchecked": checks.unchecked,
    "notes": checks.notes,
    "mass": checks.mass,
    "nodes": nodes,
    "members": members,
    "combinations": cases.combinations,
    "workings": checks.workings,
    "cases": cases.cases,
    "base_loads": cases.base_loads,
    "reactions": cases.reactions,
    "displacements": cases.displacements,
    "member_forces": cases.member_forces,
    "shell_forces": cases.shell_forces,
    "modes": cases.modes,
    "buckling": cases.buckling,
    "piles": foundation.piles,
    "pile_lines": foundation.pile_lines,
    "pile_stiffness": foundation.pile_stiffness,
    "pile_curves": foundation.pile_curves,
    "footing": foundation.footing,
    "footing_loads": foundation.footing_loads,
    "footing_stiffness": foundation.footing_stiffness,
    "reinforcement": checks.reinforcement,
    # Looked up late, as that module imports this package.
    "fatigue_lives": lambda choice: fatigue.fatigue_lives(choice),
    "fatigue_causes": lambda choice: fatigue.fatigue_causes(choice),
    "vortex_shedding": lambda choice: fatigue.vortex_shedding(choice),
}


def named_table(name: str, choice: TableSelection) -> Table:
    if name not in TABLES:
        raise unknown_name("table", str(name), TABLES)
    choice.require_axes()
    return TABLES[name](choice)


def data_frame(table: Table) -> Any:
    """A pandas data frame, or where pandas is not installed, a dict of columns."""
    try:
        import pandas
    except ImportError:
        return {header: [row[index] for row in table.rows] for index, header in enumerate(table.headers)}
    return pandas.DataFrame(table.rows, columns=list(table.headers))
