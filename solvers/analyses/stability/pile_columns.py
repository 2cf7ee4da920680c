"""Piles as columns: their buckling on their own soil springs, together with the frame."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag, eigh

from fopfem.models.buckling_lengths import K_OF_CANTILEVER
from fopfem.models.constants import Array
from fopfem.models.mesh import Mesh
from fopfem.models.piles import SHORT_BARE, Piles
from fopfem.models.threads import each
from fopfem.solvers.analyses.stability.chords import Chords
from fopfem.solvers.analyses.stability.forces import Forces
from fopfem.solvers.analyses.stability.sway import Shapes, part_in_modes
from fopfem.solvers.foundations.piles.bowing import Bowing
from fopfem.solvers.foundations.piles.linear import to_kernel
from fopfem.solvers.system import System

HELD = 10.0
"""The buckling factor from which the soil is taken to hold a pile: that at which a frame's sway is left out."""
IN_LINE = 0.999
"""The cosine within which a member carries a pile straight on."""


@dataclass(frozen=True)
class PileColumns:
    """One row a pile."""

    piles: Piles
    above: Array  # (piles, members) true for the members that carry it straight on, up to the first braced point
    bare: Array  # its length with no soil, those members included
    bending: Array  # the least EI of that length

    @cached_property
    def stands_free(self) -> Array:
        return self.bare > SHORT_BARE * self.piles.sections.diameter[self.piles.first[:-1]]

    def are_held(self, bowings: list[Bowing], force: Array, of_frame: float) -> bool:
        """Dunkerley's bound: the inverse factor is at most that of the frame, plus that of a pile's own bowing."""
        left = 1 / HELD - of_frame
        if self.stands_free.any() or left <= 0:
            return False
        return all(bowing.holds(pushed / left) for bowing, pushed in zip(bowings, force, strict=True))

    def with_head_shapes(self, system: System, basis: Array) -> Array:
        """Shapes of unit strain energy: ``basis``, and the frame's response to any load on a head."""
        turn, expand = to_kernel(self.piles)[:, 2:], system.constraints.expand
        loads = np.zeros((len(system.mesh.points), 6, len(turn), 4))
        loads[self.piles.head, :, np.arange(len(turn))] = turn.swapaxes(1, 2)
        forward = system.factor.forward(expand.T @ loads.reshape(expand.shape[0], -1))
        responses = expand @ system.factor.backward(forward / (np.linalg.norm(forward, axis=0) + 1e-300))
        shapes = np.column_stack([basis, responses])
        energy, mixes = np.linalg.eigh(shapes.T @ (system.stiffness @ shapes))
        return np.asarray(shapes @ (mixes[:, energy > 1e-8] / np.sqrt(energy[energy > 1e-8])))

    def shares(
        self, shapes: Shapes, bowings: list[Bowing], loadings: list[Forces], force: Array, limit: float
    ) -> tuple[Array, Array]:
        """The greatest inverse factor in each loading, and each pile's own. ``force`` is its greatest compression."""
        count, works = shapes.nodal.shape[1], [bowing.softening() for bowing in bowings]
        at_heads = to_kernel(self.piles) @ shapes.nodal.reshape(len(shapes.system.mesh.points), 6, -1)[self.piles.head]
        # Each plane of each pile has its own shapes, after those of the frame.
        planes = [(pile, first) for pile in range(len(works)) for first in (2, 4)]
        inner = np.cumsum([count, *(len(works[pile]) - 2 for pile, _ in planes)])
        rows = []
        for (pile, first), start, end in zip(planes, inner, inner[1:], strict=False):
            in_plane = block_diag(at_heads[pile, first : first + 2], np.eye(end - start))
            rows.append((pile, np.r_[:count, start:end], in_plane.T @ works[pile] @ in_plane))
        least = 1 / (limit if self.stands_free.any() else HELD)

        def under(forces: Forces) -> tuple[float, Array]:
            pushed, softening = -forces.piles.ravel(), np.zeros((inner[-1],) * 2)
            softening[:count, :count] = shapes.softening(forces._replace(piles=forces.piles[:0]))
            for pile, unknowns, work in rows:
                softening[np.ix_(unknowns, unknowns)] += pushed[pile] * work
            shares, mixes = eigh(softening, subset_by_value=(least, np.inf))
            squares = np.zeros((len(works), len(shares)))
            for pile, unknowns, work in rows:
                squares[pile] += (mixes[unknowns] * (work @ mixes[unknowns])).sum(axis=0)
            part = part_in_modes(squares[:, None], squares, np.maximum(pushed, 0)[:, None] * squares / shares)
            return shares.max(initial=0.0), (part[:, 0] * shares).max(axis=1, initial=0.0)

        by_loading = each(under, loadings)
        heads_held = force * [np.linalg.eigvalsh(work[2:, 2:])[-1] for work in works]
        of_piles = np.max([heads_held, *(of_piles for _, of_piles in by_loading)], axis=0)
        return np.array([greatest for greatest, _ in by_loading]), of_piles

    def joined(self, of_piles: Array, of_members: Array) -> tuple[Array, Array]:
        """The inverse factors of the piles and the members ``(members, 2)``, as each bare length is one column."""
        of_piles = np.maximum(of_piles, (self.above * of_members.max(axis=1)).max(axis=1, initial=0.0))
        of_piles = np.where(self.stands_free | (of_piles > 1 / HELD), of_piles, 0.0)
        return of_piles, np.maximum(of_members, (self.above * of_piles[:, None]).max(axis=0)[:, None])

    def euler_loads(self, force: Array, shares: Array, known: float) -> Array:
        """Infinite where the soil holds the pile. A long bare length has at least the length that a member would."""
        loads = np.divide(force, shares, out=np.full(len(force), np.inf), where=(shares > 0) & (force > 0))
        pinned = np.pi**2 * self.bending / np.maximum(self.bare, 1e-9) ** 2
        unseen = np.clip(known * force, pinned / K_OF_CANTILEVER**2, pinned)
        return np.where(self.stands_free, np.minimum(loads, unseen), loads)


def find_pile_columns(mesh: Mesh, chords: Chords, piles: Piles, scoured: Array) -> PileColumns:
    """``scoured`` is the length that scour lays bare below each head."""
    members, columns = mesh.members, chords.columns
    above = np.zeros((len(piles), len(members)), bool)
    bare, bending = scoured.copy(), np.zeros(len(piles))
    for pile, head in enumerate(piles.head):
        nodes = piles.nodes(pile)
        bending[pile] = piles.sections.EI[nodes][piles.distance[nodes] <= scoured[pile]].min()
        met = np.flatnonzero((members.nodes == head).any(axis=1) & members.structural)
        tied = any(head in pairs for pairs in (mesh.links, mesh.guides, mesh.connectors))
        if len(met) == 1 and not tied and abs(members.axes[met[0], 0] @ piles.axes[pile, 0]) > IN_LINE:
            above[pile] = columns.column[:, 0] == columns.column[met[0], 0]
            bare[pile] += columns.length[met[0], 0]
            bending[pile] = min(bending[pile], columns.bending[met[0]].min())
    return PileColumns(piles, above, bare, bending)
