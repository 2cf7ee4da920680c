"""Refuses supports and springs that take a load which a pile should carry."""

import numpy as np

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.errors import InputError
from fopfem.models.graphs import components
from fopfem.models.mesh import Mesh
from fopfem.models.pile_members import settled_nodes
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.foundations.piles.cases import unit_head_response
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.response.cases import SolvedCases

BYPASS = 0.01
"""The share of the greatest force at a pile's head that a support beside it may take, as rounding or a plane model."""
MOST_TAKEN = 0.75
"""The share of a push on a pile's head that all supports, or one spring, may take."""


def require_piles_loaded(inputs: CheckInputs) -> None:
    """A support may stop a head from turning, keep a model in its plane, or move the head by a settlement."""
    model, solved, solution = inputs.model, inputs.solved, inputs.piles
    if solution is None:
        return
    mesh = inputs.mesh
    ties = np.concatenate([mesh.links, mesh.guides, mesh.couplings, mesh.connectors])
    above_seabed = mesh.members.nodes[[member.group == "piles" for member in model.members.values()]]
    tied, on_pile = (components(pairs, len(mesh.points)) for pairs in (ties, np.concatenate([ties, above_seabed])))
    moved = [] if model.checks else settled_nodes(model)
    unit = unit_head_response(solved)
    for number, head in enumerate(solution.piles.head):
        # Above the seabed a pile may be propped sideways, as a conductor is, but not held up.
        beside = np.column_stack([tied == tied[head], tied == tied[head], on_pile == on_pile[head]])
        _require_soft_springs(mesh, solution, number, beside)
        held = beside & mesh.held[:, :3]
        held[[mesh.node(name) for name in moved]] = False
        if held.any():
            _require_idle_supports(solved, solution.piles.names[number], on_pile == on_pile[head], held)
        if not moved and unit is not None:
            _require_none_in_its_path(mesh, solution, number, unit)


def _require_none_in_its_path(mesh: Mesh, solution: PileSolution, number: int, unit: LoadResponse) -> None:
    """A support some members away: straight above the pile, or so near that it takes a push on the pile's head."""
    piles, nodes = solution.piles, unit.supported
    head, axis = piles.head[number], piles.axes[number, 0]
    supports = (mesh.held[nodes, 2] | (mesh.springs[nodes, 2] > 0)) & ~np.isin(nodes, piles.head)
    taken = -(unit.reaction[:, :3, 6 * number] @ axis) * supports
    off_axis = np.linalg.norm(np.cross(mesh.points[nodes] - mesh.points[head], axis), axis=1)
    above = mesh.held[nodes, 2] & (off_axis < piles.sections.diameter[piles.first[number]])
    # Springs spread under a piled slab stand for its soil, and share the load by design.
    if max(taken[mesh.held[nodes, 2]].sum(), taken.max(initial=0.0)) > MOST_TAKEN or taken[above].sum() > BYPASS:
        node = nodes[taken.argmax()]
        raise InputError(
            f"this support holds up the head of pile '{piles.names[number]}', which then does not carry its load: "
            f"supports take {taken.sum():.0%} of a push on that head",
            "Make this node the pile's head, or remove the support",
            item=("supports" if mesh.held[node, 2] else "springs", mesh.node_names[node]),
        )


def _require_soft_springs(mesh: Mesh, solution: PileSolution, number: int, beside: Array) -> None:
    stiffness = solution.initial[number].diagonal()[:3]
    springs = mesh.springs[:, :3] * beside
    stiff = springs > stiffness
    if stiff.any():
        node, way = np.argwhere(stiff)[0]
        raise InputError(
            f"this spring of {springs[node, way]:.3g} N/m in {DIRECTIONS[way]} is stiffer than pile "
            f"'{solution.piles.names[number]}', with {stiffness[way]:.3g} N/m, and as a support would take its load",
            "Remove the spring, or the pile",
            item=("springs", mesh.node_names[node]),
        )


def _require_idle_supports(solved: SolvedCases, pile: str, on_pile: Array, held: Array) -> None:
    for name in solved.design_cases:
        for response in solved.response(name).windows():
            if not response.definition.has_signed_results and not response.definition.has_spectrum:
                continue
            supported = solved.supported
            forces = np.zeros(held.shape)
            forces[supported] = np.abs(response.extreme(lambda load: load.reaction[:, :3])).max(axis=2)
            taken = forces * held
            if taken.max() > max(BYPASS * forces[on_pile].max(), 1e-9 * forces.max(), 1e-3):
                node, way = np.unravel_index(taken.argmax(), taken.shape)
                raise InputError(
                    f"in case '{name}' this support takes {taken.max() / 1e3:.4g} kN in {DIRECTIONS[way]} from the "
                    f"head of pile '{pile}', which then does not carry its load",
                    "Remove the support, or the pile",
                    item=("supports", solved.mesh.node_names[node]),
                )
