"""Tables of what the cases do. Those with a row for each position take the positions from a ``TableSelection``."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some
from fopfem.postproc.overview import base_sweep, greatest_displacement, vertical_load
from fopfem.postproc.positions import Wanted, chosen_positions
from fopfem.postproc.solution import Solution
from fopfem.postproc.tables.table import Table, beside, tabled
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import CaseDefinition

PLACE = "case, heading [deg], phase [deg], time [s]"
MOTION = "ux [m], uy [m], uz [m], rx [rad], ry [rad], rz [rad]"
LOADS = "Fx [N], Fy [N], Fz [N], Mx [N m], My [N m], Mz [N m]"
FORCES = "N [N], Vy [N], Vz [N], T [N m], My [N m], Mz [N m]"
SHELL_FORCES = "Nx [N/m], Ny [N/m], Nxy [N/m], Mx [N m/m], My [N m/m], Mxy [N m/m], Qx [N/m], Qy [N/m]"


def place_of(definition: CaseDefinition, position: int) -> tuple[Any, ...]:
    """The cells under ``PLACE``."""
    return definition.name, *definition.angles(position), definition.time(position)


@dataclass(frozen=True)
class TableSelection:
    """Which results to list. With no ``case``, the design cases."""

    solution: Solution
    case: str | None = None
    heading: Wanted = None
    phase: Wanted = None
    time: Wanted = None

    @property
    def cases(self) -> tuple[str, ...]:
        return self.solution.design_cases if self.case is None else (self.case,)

    def positions(self, response: CaseResponse) -> list[int]:
        return chosen_positions(
            response.definition, lambda: base_sweep(response)[0], self.heading, self.phase, self.time
        )

    @property
    def is_placed(self) -> bool:
        return any(one is not None for one in (self.heading, self.phase, self.time))

    def require_axes(self) -> None:
        """A heading, phase or time that none of the cases has is a slip."""
        definitions = [self.solution.response(name).definition for name in self.cases]
        for axis in ("heading", "phase", "time"):
            if str(getattr(self, axis)) not in ("None", "all") and all(
                getattr(one, f"{axis}s") is None for one in definitions
            ):
                raise InputError(f"there is no {axis} to choose in {some(self.cases)}", "Leave it out")

    def moments(self) -> Iterator[tuple[tuple[Any, ...], CaseResponse, int]]:
        """For each chosen position: its case, heading and phase, the case, and the position."""
        for response in map(self.solution.response, self.cases):
            for position in self.positions(response):
                yield place_of(response.definition, position), response, position

    def listed(self, headers: str, labels: Sequence[Sequence[Any]], values: Callable[[CaseResponse], Array]) -> Table:
        """``values`` gives ``(..., components, 1)`` of a case at one position, with a row for each of the labels."""
        rows: list[Sequence[Any]] = []
        for place, response, position in self.moments() if labels else ():
            rows += beside(((*place, *one) for one in labels), values(response.only(position)).reshape(len(labels), -1))
        return tabled(f"{PLACE}, {headers}", rows)


def cases(choice: TableSelection) -> Table:
    solution, rows = choice.solution, []
    for name in solution.cases if choice.case is None else choice.cases:
        response = solution.response(name)
        shear, overturning = (float(values.max()) for values in base_sweep(response))
        loads = (shear, vertical_load(response), overturning)
        rows.append(
            (
                name,
                name in solution.design_cases,
                *loads,
                *greatest_displacement(response),
                response.definition.residual,
            )
        )
    headers = "case, design case, shear [N], vertical [N], overturning [N m], displacement [m], at node, residual"
    return tabled(headers, rows)


def combinations(choice: TableSelection) -> Table:
    definitions = [definition for definition in choice.solution.cases.values() if definition.is_combination]
    return tabled(
        "combination, load case, factor", ((r.name, *pair) for r in definitions for pair in r.factors.items())
    )


def base_loads(choice: TableSelection) -> Table:
    rows: list[Sequence[Any]] = []
    for response in map(choice.solution.response, choice.solution.cases if choice.case is None else choice.cases):
        places = (place_of(response.definition, one) for one in range(response.definition.positions))
        sweeps = (values.ravel() for values in base_sweep(response))
        rows += beside(places, np.column_stack([response.extreme(lambda load: load.base).T, *sweeps]))
    return tabled(f"{PLACE}, {LOADS}, shear [N], overturning [N m]", rows)


def displacements(choice: TableSelection) -> Table:
    labels = [(name,) for name in choice.solution.mesh.node_names]
    return choice.listed(
        f"node, {MOTION}", labels, lambda response: response.extreme(lambda load: load.displacement[:])
    )


def reactions(choice: TableSelection) -> Table:
    solution = choice.solution
    rows = solution.supported
    labels = [(solution.mesh.node_names[row],) for row in rows]
    return choice.listed(f"node, {LOADS}", labels, lambda response: response.extreme(lambda load: load.reaction))


def member_forces(choice: TableSelection) -> Table:
    members, stations = choice.solution.mesh.members, (0.0, 0.5, 1.0)
    rows, at = np.arange(len(members)), np.tile(stations, (len(members), 1))
    labels = list(product(members.names, stations))
    return choice.listed(f"member, at, {FORCES}", labels, lambda response: response.extreme(response.forces(rows, at)))


def shell_values(solution: Solution, response: CaseResponse) -> Array:
    """``(shells, 9)`` at the centres, in a case of one position: the forces, and the von Mises stress."""
    found = solution.shell_results
    rows, where, index = found.place(None, None, True)
    forces = found.extreme(response, found.forces, rows, where, None)[index]
    return np.column_stack([forces[..., 0], found.von_mises(response, rows, where)[index]])


def shell_forces(choice: TableSelection) -> Table:
    labels = [(name,) for name in choice.solution.mesh.shells.names]
    headers = f"shell, {SHELL_FORCES}, von Mises [Pa]"
    return choice.listed(headers, labels, lambda response: shell_values(choice.solution, response))


def modes(choice: TableSelection) -> Table:
    masses = ", ".join([*(f"mass {axis} [kg]" for axis in "xyz"), *(f"sum {axis} [%]" for axis in "xyz")])
    headers = f"mode, frequency [Hz], period [s], {masses}"
    found = choice.solution.modes
    if found is None:
        return tabled(headers, ())
    free = np.where(found.free_mass > 1e-12 * found.free_mass.max(), found.free_mass, np.nan)
    columns = [
        found.frequencies,
        1 / found.frequencies,
        found.effective_mass,
        100 * found.effective_mass.cumsum(0) / free,
    ]
    return tabled(headers, beside(((mode + 1,) for mode in range(len(found.frequencies))), np.column_stack(columns)))


def buckling(choice: TableSelection) -> Table:
    solution = choice.solution
    rows = (
        (*place_of(solution.cases[name], found.position), mode + 1, float(factor), found.places[mode])
        for name, found in solution.buckling.items()
        for mode, factor in enumerate(found.factors)
        if choice.case in (None, name)
    )
    return tabled(f"{PLACE}, mode, factor, moves most", rows)
