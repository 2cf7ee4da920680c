"""Static cases and combinations as loads on nodes, each at one heading and phase."""

from dataclasses import replace

import numpy as np

from fopfem.job.elastic_response import SolvedElastic
from fopfem.loads.cases import case_loads
from fopfem.loads.context import case_axes
from fopfem.loads.summed_drag import FlowLoads, flows_together
from fopfem.models.combinations import combination_factors
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.load_arrays import Loads, MemberLoads
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.solvers.elements.beam_loads import share_loads
from fopfem.solvers.refinement import Refined
from fopfem.solvers.response.combinations import combined
from fopfem.solvers.response.definition import CaseDefinition
from fopfem.solvers.system import System

Angles = tuple[float | None, float | None]
"""A heading and a phase, or None for that of the greatest base shear."""


def static_loads(
    problem: Problem,
    whole: System,
    refined: Refined,
    divided: System,
    wanted: list[str],
    angles: Angles,
    log: Log,
) -> dict[str, Array]:
    """``(nodes, 6)`` on the divided mesh, by case. One that cannot be written is an error if it is ``wanted``."""
    model = problem.model
    definitions = {name: CaseDefinition(name, {name: 1.0}, *case_axes(case)) for name, case in model.load_cases.items()}
    definitions |= {name: combined(name, factors, definitions) for name, factors in combination_factors(model).items()}
    elastic = SolvedElastic(problem, whole, None, log)
    built: dict[str, list[Loads]] = {}
    nodal_loads = {}
    for name in wanted or definitions:
        if name not in definitions:
            raise unknown_name("load case or combination", name, definitions)
        factors = definitions[name].factors
        reason = None
        if not all(model.load_cases[case].is_static for case in factors):
            reason = Message("it is not static")
        else:
            for case in factors:
                if case not in built:
                    built[case] = case_loads(problem, case, log, elastic)
            factored_loads = [(factor, loads) for case, factor in factors.items() for loads in built[case]]
            for flows, factor in flows_together(model, name, factors, log):
                factored_loads.append((factor, FlowLoads(problem, elastic).cross_term(flows)))
                if flows.heading is not None:
                    reason = Message("only some of the flows whose drags it sums turn with its headings")
            if any(
                getattr(loads, key) is not None
                for _, loads in factored_loads
                for key in ("strain", "shell_strain", "settlement")
            ):
                reason = Message("it holds an imposed strain or a settlement")
        if reason and wanted:
            raise InputError(f"case '{name}' cannot be written, as {reason}", "Choose another")
        if reason:
            log.warn(Message("Case '{name}' is left out, as {reason}", name=name, reason=reason))
            continue
        place = _position(definitions[name], factored_loads, whole, angles, log)
        nodal_loads[name] = np.sum(
            [factor * _on_nodes(loads, place, refined, divided) for factor, loads in factored_loads], axis=0
        )
    for word, chosen in zip(("heading", "phase"), angles, strict=True):
        if chosen is not None and all(getattr(definitions[name], f"{word}s") is None for name in nodal_loads):
            raise InputError(f"none of the cases has {word}s to choose from", f"Leave the {word} out, or give {word}s")
    return nodal_loads


def _position(
    definition: CaseDefinition, factored_loads: list[tuple[float, Loads]], whole: System, angles: Angles, log: Log
) -> tuple[int, int]:
    force = np.zeros((2, *definition.grid))
    for factor, loads in factored_loads:
        nodal = share_loads(whole.beams, loads, len(whole.mesh.points))[0]
        force += factor * nodal[:, :2].sum(axis=0).reshape(2, *loads.grid)
    shear = np.hypot(*force)
    for axis, (word, chosen, values) in enumerate(
        zip(("heading", "phase"), angles, (definition.headings, definition.phases), strict=True)
    ):
        if chosen is not None and values is not None:
            other = ~np.isclose(values, chosen, rtol=0, atol=1e-3)
            if other.all():
                remedy = f"Choose from {some([f'{value:g}' for value in values], 12)}"
                raise InputError(f"case '{definition.name}' has no {word} of {chosen:g} degrees", remedy)
            shear.swapaxes(0, axis)[other] = -1.0
    row, column = divmod(int(shear.argmax()), definition.grid[1])
    _log_position(definition.name, definition.angles(int(shear.argmax())), angles, log)
    return row, column


def _log_position(name: str, written: Angles, chosen: Angles, log: Log) -> None:
    heading, phase = written
    texts = [
        None if heading is None else Message("heading {angle:g}", angle=heading),
        None if phase is None else Message("phase {angle:g}", angle=phase),
    ]
    positions = [
        Message("{position} (that of the greatest base shear)", position=text) if angle is None else text
        for text, angle in zip(texts, chosen, strict=True)
        if text
    ]
    if not positions:
        return
    position = positions[0]
    if len(positions) > 1:
        position = Message("{first} and {second}", first=positions[0], second=positions[1])
    log.assume(Message("Case '{name}' is written at {position}", name=name, position=position))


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
        within = refined.within(element, cut.span[:, :, 0])
        order = np.argsort(element, kind="stable")
        along.append(MemberLoads(element[order], within[order, :, None], cut.force[order], line.first))
    return nodal + share_loads(divided.beams, Loads(along=tuple(along)), len(nodal))[0][..., 0]
