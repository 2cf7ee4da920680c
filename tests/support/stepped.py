"""Copies a linear history into results by step."""

from dataclasses import replace

import numpy as np

import fopfem
from fopfem.solvers.response.step_results import StepResults

POINTS = 13


def stepped(solution, name):
    """The definition of the same case, with no term left."""
    response, mesh = solution.response(name), solution.mesh
    definition = response.definition
    rows, shells = np.arange(len(mesh.members)), np.arange(len(mesh.shells))
    sources = response.sources.values()

    def summed(key, shape):
        def values(load):
            own = getattr(load, key)
            return np.zeros((*shape, load.base.shape[-1])) if own is None else own

        return response.steady(values)

    def by_step(owner, pieces):
        zeros = pieces.force.shape[:-1]
        force = response.steady(lambda load: pieces.force if load is owner else np.zeros((*zeros, load.base.shape[-1])))
        return replace(pieces, force=force)

    piles = solution.piles
    pile_lines = [piles.line(response, pile)[0] for pile in range(len(piles.piles))] if piles else []
    steps = StepResults(
        grid=definition.grid,
        displacement=response.steady(lambda load: load.displacement),
        supported=solution.supported,
        reaction=response.steady(lambda load: load.reaction),
        start_forces=response.steady(lambda load: load.start_forces),
        base=response.steady(lambda load: load.base),
        size=max(load.size for load in sources),
        along=tuple(by_step(load, pieces) for load in sources for pieces in load.along),
        on_shells=summed("on_shells", (len(shells), 3)),
        in_shells=tuple(by_step(load, pieces) for load in sources for pieces in load.in_shells),
        tie_forces=response.steady(lambda load: load.tie_forces),
        member_lines=response.steady(response.member_lines(rows, np.tile(np.linspace(0, 1, POINTS), (len(rows), 1)))),
        shell_forces=response.steady(solution.shell_results.forces(shells, "corners")),
        pile_lines=np.concatenate([np.zeros((0, 15, definition.positions)), *pile_lines]),
    )
    return replace(definition, terms=(), steps=steps)


def with_case(results, *definitions):
    """The linear responses are gone, so that nothing can fall back on them."""
    solution = results._solution
    piles = solution.piles and replace(solution.piles, lines={}, of_loads={})
    cases = {definition.name: definition for definition in definitions}
    return fopfem.Results(replace(solution, cases=cases, load_responses={}, piles=piles), lambda *_: results.model)


def in_steps(results):
    return with_case(results, *(stepped(results._solution, name) for name in results.cases))
