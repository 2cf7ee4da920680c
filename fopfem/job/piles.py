"""The piles' part of a job."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.job.dynamics import needs_modes
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, UnstableError, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.pile_stiffness import softens_piles
from fopfem.models.piles import Piles, build_piles, spacings
from fopfem.models.schema.model import Model
from fopfem.models.schema.soils import Sand, SoftClay
from fopfem.models.soil import Profile, pile_profile
from fopfem.postproc.checks.piles.capacity import pile_capacities
from fopfem.postproc.overview import base_sweep
from fopfem.postproc.piles import PileLayer, PileSolution
from fopfem.postproc.solution import Solution
from fopfem.solvers.assembly import Block
from fopfem.solvers.foundations.piles.coupled import Coupled, SoilFailsError, couple
from fopfem.solvers.foundations.piles.curves import LEAST_RESIDUAL, variant
from fopfem.solvers.foundations.piles.linear import SoilMotion, linearised, soil_secants
from fopfem.solvers.foundations.piles.springs import PileSprings, build_bed, soil_curves
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.combinations import weight_factors
from fopfem.solvers.response.definition import Term
from fopfem.solvers.system import System

PART = "piles"
APART = 3.0
"""RS FOP II 4.2.2.2.3: the diameters between piles beyond which each acts alone."""


@dataclass(frozen=True)
class PiledGround:
    bed: PileSprings
    found: PileSolution  # on the small-strain stiffness, with no case solved


def piled_ground(model: Model, mesh: Mesh, log: Log) -> PiledGround | None:
    if not model.piles:
        if model.analysis.foundation_case:
            raise InputError("there are no piles to soften", "Remove it", item=("analysis", "foundation_case"))
        return None
    profiles = [pile_profile(model, name, log) for name in model.piles]
    piles = build_piles(model, mesh, profiles)
    bed = build_bed(model, piles, profiles)
    initial = linearised(piles, bed)
    lateral, shaft = soil_curves(model, piles, profiles, np.zeros(1))
    layers = tuple(_layers(model, piles, number, profile, log) for number, profile in enumerate(profiles))
    soil = soil_secants(lateral, shaft)
    found = PileSolution(piles, layers, lateral, shaft, bed.tip, initial.stiffness, initial, soil, "small strain", {})
    _warn_of_groups(piles, log)
    if model.analysis.p_delta and model.analysis.pile_p_delta is False:
        log.warn("analysis.p_delta: the piles below the seabed stay of first order. Set pile_p_delta: true")
    return PiledGround(bed, replace(found, capacities=pile_capacities(model, piles, profiles, log)))


def with_piles(solution: Solution, found: PileSolution) -> Solution:
    return replace(solution, piles=found, mass=replace(solution.mass, piles=found.piles.mass))


def head_springs(found: PileSolution | None) -> list[Block]:
    return [found.dynamic.block(found.piles)] if found else []


def _layers(model: Model, piles: Piles, number: int, profile: Profile, log: Log) -> tuple[PileLayer, ...]:
    pile, depth = model.piles[piles.names[number]], piles.depth[piles.nodes(number)]
    met = [one for one in profile.layers if one.bottom > max(depth[0], profile.surface) and one.top < depth[-1] - 1e-6]
    if pile.loading is None and any(isinstance(one, SoftClay | Sand) and not one.py for one in met):
        log.assume("piles: with no loading given, p-y curves are the cyclic ones")
    if any(isinstance(one, SoftClay) and not one.tz and one.residual is None for one in met):
        log.assume(f"soils: with no residual given, clay keeps {LEAST_RESIDUAL:g} of its peak shaft friction")
    return tuple(PileLayer(one.top, one.bottom, one.name or one.type, variant(one, pile)) for one in met)


def _warn_of_groups(piles: Piles, log: Log) -> None:
    gaps = spacings(piles)
    close = np.argwhere(np.triu(gaps <= APART * (1 + 1e-9), 1))
    if len(close):
        pairs = some([f"{piles.names[one]} and {piles.names[other]}" for one, other in close], 3)
        log.warn(
            f"piles: {pairs} are no more than {APART:g} diameters apart (the least is {gaps.min():.2g}), so RS FOP II "
            "4.2.2.2.3 asks for their mutual influence. Each is solved alone: give p_multiplier and y_multiplier, and "
            "check the group's axial capacity"
        )


def _warn_of_large_deflection(piles: Piles, case: str, line: Array, log: Log) -> None:
    heads = piles.first[:-1]
    share = np.hypot(line[heads, 1], line[heads, 2]).max(axis=1) / piles.sections.diameter[heads]
    if share.max() > 1:
        log.warn(
            f"{case}: pile '{piles.names[share.argmax()]}' moves {share.max():.2g} diameters sideways, more than 1. "
            "The soil has all but failed, and the steel is taken to stay elastic. Widen the piles, or check the loads"
        )


def stand_on_piles(model: Model, solution: Solution, system: System, ground: PiledGround, log: Log) -> Solution:
    """Solves every case again with its summed loads on the nonlinear soil."""
    coupled = couple(system, ground.found.piles, ground.bed, ground.found.dynamic)
    cases, lines, unsolved = {}, {}, {}
    for name, definition in solution.cases.items():
        if not definition.terms:
            cases[name] = definition
            continue
        try:
            weights, lines[name] = solve_case(model, solution.response(name), coupled)
        except UnstableError as error:
            if name in solution.design_cases or name == model.analysis.foundation_case:
                raise
            # A storm with no weight to hold the piles down is no design situation.
            unsolved[name] = error.problem
            log.warn(f"{error.problem}. The case has no results of its own; the combinations that hold it are solved")
            continue
        if name in solution.design_cases:
            _warn_of_large_deflection(coupled.piles, name, lines[name], log)
        cases[name] = replace(definition, terms=(*definition.terms, Term(PART, weights=weights)))
    found = _softened(model, solution, ground, lines, log)
    load_responses = solution.load_responses | {PART: coupled.unit}
    return replace(with_piles(solution, found), load_responses=load_responses, cases=cases, unsolved=unsolved)


def solve_case(model: Model, response: CaseResponse, coupled: Coupled) -> tuple[Array, Array]:
    definition, piles = response.definition, coupled.piles
    linear = response.steady(lambda load: load.displacement[piles.head])
    try:
        return coupled.solve(linear, weight_factors(model, definition), definition.grid[1])
    except SoilFailsError as failure:
        name = piles.names[failure.pile]
        raise UnstableError(
            f"the soil cannot carry case '{definition.name}'{definition.place(failure.position)}: it holds "
            f"{failure.share:.0%} of the load, and then pile '{name}' {failure.way}",
            "Lengthen or widen the piles, or check the soil and the loads",
            item=("piles", name),
        ) from None


def _softened(model: Model, solution: Solution, ground: PiledGround, lines: dict[str, Array], log: Log) -> PileSolution:
    found, name = replace(ground.found, lines=lines), model.analysis.foundation_case
    if name is None:
        dynamic = [case for case, keys in model.load_cases.items() if not keys.is_static]
        if needs_modes(model) and not (dynamic and all(softens_piles(model, case) for case in dynamic)):
            log.assume("analysis.foundation_case: none is named, so modes stand on the piles' small-strain stiffness")
        return found
    if name not in lines:
        raise unknown_name("static case", name, lines, ("analysis", "foundation_case"))
    response = solution.response(name)
    position = int(base_sweep(response)[0].argmax())
    line = lines[name][:, :, position]
    return replace(
        found,
        dynamic=linearised(found.piles, ground.bed, line),
        dynamic_soil=soil_secants(found.lateral, found.shaft, SoilMotion.greatest(ground.bed, line[..., None])),
        dynamic_basis=f"secant at {name}{response.definition.place(position)}",
    )
