"""The structure on its foundation as one case leaves it: on softened piles, and on the part of its bed in contact."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.solvers.assembly import Block, assemble
from fopfem.solvers.factor import Factor
from fopfem.solvers.foundations.piles.linear import SoilMotion, motion_sizes, soil_motion
from fopfem.solvers.foundations.piles.solution import PileSolution
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.system import System


def softened_soil(piles: PileSolution, springs: PileSprings, response: CaseResponse) -> SoilMotion:
    """Each spring at its secant where a head moves most. The axial force is left to the geometric stiffness."""
    steady, peak = piles.at_nodes(response, slice(None))
    at_heads = steady[piles.piles.first[:-1]]
    moves = np.concatenate([at_heads[:, 0], -at_heads[:, 0], np.hypot(at_heads[:, 1], at_heads[:, 2])])
    motion = SoilMotion.greatest(springs, steady[..., np.unique(moves.argmax(axis=1))])
    sizes = motion.sizes + motion_sizes(soil_motion(springs, peak))
    return replace(motion, sizes=sizes, tension=np.zeros_like(motion.tension))


def lifted_springs(footing: FootingSolution, responses: Sequence[CaseResponse]) -> Block:
    """Minus the upright springs that have let go in any of the cases, at its position with the least contact."""
    bed, let_go = footing.bed, []
    for response in responses:
        lifted = footing.steady_forces(response)[:, 2] <= 0
        let_go.append(lifted[:, (bed.base.areas @ lifted).argmax()])
    rows = np.flatnonzero(np.any(let_go, axis=0))
    nodes, stretch = bed.base.nodes[rows, None], np.tile(np.eye(6)[2], (len(rows), 1))
    if bed.seabed is not None:
        nodes = np.column_stack([nodes, np.full_like(nodes, bed.seabed)])
        stretch = np.column_stack([stretch, -bed.arms[rows, 2]])
    springs: Array = bed.springs[rows, 2, None, None]
    return nodes, -springs * stretch[:, :, None] * stretch[:, None]


def standing_on(system: System, foundation: list[Block]) -> System:
    """With another ``foundation``, for buckling alone: its ``ground`` stays as it was."""
    count = len(system.mesh.points)
    stiffness = system.stiffness + assemble(count, [*foundation, *((n, -k) for n, k in system.foundation)])
    factor = Factor(system.constraints.reduced(stiffness))
    return replace(system, foundation=tuple(foundation), stiffness=stiffness, factor=factor)
