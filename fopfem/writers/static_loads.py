"""Static cases and combinations as loads on nodes, each at one heading and phase."""

from dataclasses import replace

import numpy as np

from fopfem.job.elastic import SolvedElastic
from fopfem.loads.cases import case_axes, case_loads
from fopfem.loads.summed_drag import FlowLoads, flows_together
from fopfem.models.combinations import combination_factors
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.solvers.elements.beam_loads import share_loads
from fopfem.solvers.refinement import Refined
from fopfem.solvers.response.combinations import combined
from fopfem.solvers.response.definition import CaseDefinition
from fopfem.solvers.system import System

Angles = tuple[float | None, float | None]
"""A heading and a phase, or None for that of the greatest base shear."""


def static_loads(
    model: Model,
    whole: System,
    refined: Refined,
    divided: System,
    masses: Masses,
    wanted: list[str],
    angles: Angles,
    log: Log,
) -> dict[str, Array]:
    """``(nodes, 6)`` on the divided frame, by case. One that cannot be written is an error if it is ``wanted``."""
    definitions = {name: CaseDefinition(name, {name: 1.0}, *case_axes(case)) for name, case in model.load_cases.items()}
    definitions |= {name: combined(name, factors, definitions) for name, factors in combination_factors(model).items()}
    elastic, built, found = SolvedElastic(model, whole, masses, log), {}, {}
    for name in wanted or definitions:
        if name not in definitions:
            raise unknown_name("load case or combination", name, definitions)
        factors, reason = definitions[name].factors, ""
        if not all(model.load_cases[case].is_static for case in factors):
            reason = "it is not static"
        else:
            for case in factors:
                if case not in built:
                    built[case] = case_loads(model, whole.mesh, case, masses, log, elastic)
            parts = [(factor, loads) for case, factor in factors.items() for loads in built[case]]
            for flows, factor in flows_together(model, name, factors, log):
                parts.append((factor, FlowLoads(model, whole.mesh, masses, elastic).cross_term(flows)))
                if flows.heading is not None:
                    reason = "only some of the flows whose drags it sums turn with its headings"
            if any(
                getattr(one, key) is not None for _, one in parts for key in ("strain", "shell_strain", "settlement")
            ):
                reason = "it holds an imposed strain or a settlement"
        if reason and wanted:
            raise InputError(f"case '{name}' cannot be written, as {reason}", "Choose another")
        if reason:
            log.warn(f"Case '{name}' is left out, as {reason}")
            continue
        place = _position(definitions[name], parts, whole, angles, log)
        found[name] = np.sum([factor * _on_nodes(loads, place, refined, divided) for factor, loads in parts], axis=0)
    for word, given in zip(("heading", "phase"), angles, strict=True):
        if given is not None and all(getattr(definitions[name], f"{word}s") is None for name in found):
            raise InputError(f"none of the cases has {word}s to choose from", f"Leave the {word} out, or give {word}s")
    return found


def _position(
    definition: CaseDefinition, parts: list[tuple[float, Loads]], whole: System, angles: Angles, log: Log
) -> tuple[int, int]:
    force = np.zeros((2, *definition.grid))
    for factor, loads in parts:
        nodal = share_loads(whole.beams, loads, len(whole.mesh.points))[0]
        force += factor * nodal[:, :2].sum(axis=0).reshape(2, *loads.grid)
    shear, words = np.hypot(*force), []
    for axis, (word, given, own) in enumerate(
        zip(("heading", "phase"), angles, (definition.headings, definition.phases), strict=True)
    ):
        if given is not None and own is not None:
            other = ~np.isclose(own, given, rtol=0, atol=1e-3)
            if other.all():
                remedy = f"Choose from {some([f'{one:g}' for one in own], 12)}"
                raise InputError(f"case '{definition.name}' has no {word} of {given:g} degrees", remedy)
            shear.swapaxes(0, axis)[other] = -1.0
    row, column = divmod(int(shear.argmax()), definition.grid[1])
    for word, given, angle in zip(("heading", "phase"), angles, definition.angles(int(shear.argmax())), strict=True):
        if angle is not None:
            words.append(f"{word} {angle:g}" + " (that of the greatest base shear)" * (given is None))
    if words:
        log.assume(f"Case '{definition.name}' is written at {' and '.join(words)}")
    return row, column


def _on_nodes(loads: Loads, place: tuple[int, int], refined: Refined, divided: System) -> Array:
    position = min(place[0], loads.grid[0] - 1) * loads.grid[1] + min(place[1], loads.grid[1] - 1)
    nodal = np.zeros((len(refined.mesh.points), 6))
    if loads.nodal is not None:
        nodal[: len(loads.nodal)] = loads.nodal[..., position]
    along = []
    for line in loads.along:
        span = line.span[:][:, :, min(position, line.span.shape[2] - 1), None]
        cut = refined.cut(replace(line, span=span, force=line.force[:][..., position, None]))
        element = refined.element(cut.member, cut.span[:, :, 0].mean(axis=1))
        within, order = refined.within(element, cut.span[:, :, 0]), np.argsort(element, kind="stable")
        along.append(MemberLoads(element[order], within[order, :, None], cut.force[order], line.first))
    return nodal + share_loads(divided.beams, Loads(along=tuple(along)), len(nodal))[0][..., 0]
