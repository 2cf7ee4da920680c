"""Buckling lengths and moment factors: the user's, or the defaults of each member's role."""

from collections.abc import Sequence

import numpy as np

from fopfem.models.buckling_lengths import K_OF_CANTILEVER, settings
from fopfem.models.columns import Columns
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.mesh import Members
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.solvers.response.definition import CaseDefinition

SAME_FACTOR = 0.01
"""The frame's k is found to this share, so within it the usual one stands."""
NOTABLE = 0.1
"""The share of its Euler load from which a column's length is worth a warning."""
ROLES = {
    "leg": Message("legs and other upright members, between braced points"),
    "brace": Message("braces welded between chords, from node to node"),
    "x-brace": Message("X-braces, on the longer part, as the other diagonal is taken to hold the crossing"),
    "other": Message("other members, between braced points"),
}


def column_inputs(model: Model, columns: Columns, checked: Array, log: Log) -> dict[str, Array]:
    """L, k, cm and EI for each axis, by symbol, from the geometry. Says which defaults the ``checked`` members took."""
    names = np.array(list(model.members))
    role = columns.role
    length, k, cm = (settings(model, key, 2) for key in ("buckling_length", "k", "cm"))
    silent = np.isnan(k) & np.isnan(length)
    defaulted = checked & silent[:, 0]
    for name, members in ROLES.items():
        rows = defaulted & (role == name) & ~columns.sways.all(axis=1)
        if rows.any():
            log.assume(
                Message("checks: k = 1 for {members}: {names}", members=members, names=some(names[rows].tolist(), 3))
            )
    rows = defaulted & columns.sways.any(axis=1)
    if rows.any():
        by_sway = model.checks and model.checks.stability
        source = Message("the frame's own sway") if by_sway else Message("k = {factor:g}", factor=K_OF_CANTILEVER)
        log.assume(
            Message(
                "checks: {source} gives the lengths of columns that can sway: {names}",
                source=source,
                names=some(names[rows].tolist(), 3),
            )
        )
    rows = checked & np.isnan(cm[:, 0])
    if rows.any():
        log.assume(
            Message(
                "checks: cm = 1, as for a uniform moment, where none is given: {names}",
                names=some(names[rows].tolist(), 3),
            )
        )
    factor = np.where(silent & columns.sways, K_OF_CANTILEVER, np.nan_to_num(k, nan=1.0))
    values = {
        "L_": np.where(np.isnan(length), columns.length, length),
        "k_": factor,
        "k_s": factor,
        "silent_": silent,
        "cm_": np.nan_to_num(cm, nan=1.0),
        "EI_": columns.bending,
    }
    return {stem + axis: pair[:, index] for stem, pair in values.items() for index, axis in enumerate("yz")}


def swayed_factors(values: dict[str, Array], columns: Columns, definition: CaseDefinition) -> dict[str, Array]:
    """The effective length factors of a case whose sways are known. A user's own is raised, but never lowered."""
    if definition.sway_lengths is None:
        return {}
    factors = {}
    for index, axis in enumerate("yz"):
        usual, sways = values["k_" + axis], columns.sways[:, index]
        least = np.where(values["silent_" + axis], 1.0, usual)
        k = np.maximum(definition.sway_lengths[:, index] / values["L_" + axis], least)
        factors["k_" + axis] = k = np.where(np.abs(k / usual - 1) <= SAME_FACTOR, usual, k)
        # A column that carries little gets a great length, which says nothing of how slender it is built.
        factors["k_s" + axis] = np.where(sways & definition.second_order, k, np.minimum(k, usual))
    return factors


def warn_of_raised_factors(values: dict[str, Array], members: Members, tables: Sequence[CheckTable], log: Log) -> None:
    """Of the columns whose own k or length was too small, where their buckling counts."""
    raised = np.zeros(len(members))
    for table in tables:
        steps = dict(zip((step.symbol for step in table.rule.steps), table.values[:].T, strict=True))
        for axis in "yz" if {"P", "N_Ey", "N_Ez"} <= steps.keys() else ():
            rows = table.rows
            k = steps["k_" + axis]
            counts = (k > values["k_" + axis][rows]) & ~values["silent_" + axis][rows]
            counts &= steps["P"] > NOTABLE * steps["N_E" + axis]
            raised[rows] = np.maximum(raised[rows], k * counts)
    if raised.any():
        names = [members.names[row] for row in np.flatnonzero(raised)]
        log.warn(
            Message(
                "checks: the frame buckles sooner than the given k or buckling_length says, so k was raised, "
                "to at most {raised:.3g}: {names}. Remove them, or model what holds these members",
                raised=raised.max(),
                names=some(names, 3),
            )
        )


def note_uncounted_bracing(
    model: Model, members: Members, columns: Columns, tables: Sequence[CheckTable], log: Log
) -> None:
    """Names the compressed columns that run on past other members, and warns of those that then fail."""
    nodes = members.nodes.ravel()
    met = np.bincount(members.nodes[members.structural].ravel(), minlength=nodes.max() + 1)[members.nodes] > 2
    inner = (np.arange(len(nodes)).reshape(-1, 1, 1, 2) != columns.tips[..., None]).all(axis=2)  # by axis and end
    passing = np.isin(columns.column, columns.column[(inner & met[:, None]).any(axis=2)]).any(axis=1)
    passing &= np.isnan(settings(model, "buckling_length", 2)[:, 0])
    used = np.full(len(members), -1.0)
    for table in tables:
        if any(step.symbol == "N_E" for step in table.rule.steps):
            used[table.rows] = np.maximum(used[table.rows], table.utilisation)
    for say, rows in ((log.assume, passing & (used >= 0)), (log.warn, passing & (used > 1))):
        if rows.any():
            say(
                Message(
                    "checks: members that hold a column only by bending, or in one direction only, are not "
                    "counted as bracing, which is on the safe side: {names}. Give buckling_length if they do hold "
                    "it, as guides do a conductor",
                    names=some([members.names[row] for row in np.flatnonzero(rows)], 3),
                )
            )
