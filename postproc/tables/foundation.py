"""Tables of piles and of the bed under a gravity base."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fopfem.models.constants import DIRECTIONS
from fopfem.postproc.overview import bed_envelope, pile_envelope
from fopfem.postproc.piles import pile_line, pile_properties
from fopfem.postproc.tables.cases import FORCES, LOADS, MOTION, PLACE, TableSelection, place_of
from fopfem.postproc.tables.table import Table, beside, tabled

# Forces are in N and moments in N m, as the column "unit" of each row says.
STIFFNESS = "load, unit, " + ", ".join(f"{d} [per {'m' if d[0] == 'u' else 'rad'}]" for d in DIRECTIONS)
STIFFNESS_ROWS = [(f"{kind}{axis}", unit) for kind, unit in (("F", "N"), ("M", "N m")) for axis in "xyz"]


def piles(choice: TableSelection) -> Table:
    headers = "pile, head, penetration [m], required penetration [m], push [N], pull [N], shear [N], moment [N m]"
    headers += ", sway [m], settlement [m]"
    solution, verdict = choice.solution, choice.solution.verdict()
    found = solution.piles
    if found is None:
        return tabled(headers, ())
    each = {name: pile_properties(found, solution.mesh.node_names, name, verdict) for name in found.piles.names}
    labels = ((name, one.head, float(one.depth[-1]), one.required_penetration) for name, one in each.items())
    return tabled(headers, beside(labels, pile_envelope(solution, found, choice.cases)))


def pile_lines(choice: TableSelection) -> Table:
    found = choice.solution.piles
    rows: list[Sequence[Any]] = []
    for place, response, position in choice.moments() if found else ():
        if response.definition.times is not None:
            response, position = response.only(position), 0
        for name in found.piles.names if found else ():
            line = pile_line(found, response, name, None)
            values = np.concatenate([line.displacement, line.forces, line.soil_reaction], axis=-1)
            values = values.reshape(-1, *values.shape[-2:])[position]
            rows += beside([(*place, name)] * len(values), np.column_stack([line.distance, line.depth, values]))
    soil = "soil x [N/m], soil y [N/m], soil z [N/m]"
    return tabled(f"{PLACE}, pile, distance [m], depth [m], {MOTION}, {FORCES}, {soil}", rows)


def pile_stiffness(choice: TableSelection) -> Table:
    rows: list[Sequence[Any]] = []
    found = choice.solution.piles
    if found:
        for pile, name in enumerate(found.piles.names):
            for basis, matrices in (("initial", found.initial), ("dynamic", found.modal.linear.stiffness)):
                rows += beside(((name, basis, *label) for label in STIFFNESS_ROWS), matrices[pile])
    return tabled(f"pile, basis, {STIFFNESS}", rows)


def pile_curves(choice: TableSelection) -> Table:
    rows: list[Sequence[Any]] = []
    found = choice.solution.piles
    if found:
        for pile, name in enumerate(found.piles.names):
            nodes = found.piles.nodes(pile)
            depths = found.piles.depth[nodes].tolist()
            for curve, values in (("p-y", found.lateral[nodes]), ("t-z", found.shaft[nodes])):
                for depth, points in zip(depths, values.tolist(), strict=True):
                    rows += [(name, curve, depth, *point, None) for point in dict.fromkeys(map(tuple, points))]
            tip = dict.fromkeys(map(tuple, found.tip[pile].tolist()))
            rows += [(name, "Q-z", depths[-1], moved, None, force) for moved, force in tip]
    return tabled("pile, curve, depth [m], displacement [m], resistance [N/m], tip resistance [N]", rows)


def footing(choice: TableSelection) -> Table:
    """The worst of each column over the case's positions."""
    found, response = choice.solution.footing, choice.solution.response
    headers = "case, most pressure [Pa], least pressure [Pa], contact [%], settlement [m], shift [m], tilt [rad]"
    return tabled(headers, ((name, *bed_envelope(found, response(name))) for name in choice.cases) if found else ())


def footing_loads(choice: TableSelection) -> Table:
    rows: list[Sequence[Any]] = []
    found = choice.solution.footing
    if found:
        for response in (window for name in choice.cases for window in choice.solution.response(name).windows()):
            places = (place_of(response.definition, one) for one in range(response.definition.positions))
            rows += beside(places, found.loads(response).T)
    return tabled(f"{PLACE}, {LOADS}", rows)


def footing_stiffness(choice: TableSelection) -> Table:
    found = choice.solution.footing
    return tabled(STIFFNESS, beside(STIFFNESS_ROWS, found.bed.stiffness) if found else ())
