"""Loss of contact under a slab.

The structure is linear and stands on all its springs. Where the slab lifts, its springs are lengthened by the gap, so
that they carry nothing. The gaps solve a linear complementarity problem among the slab's nodes alone, and the
structure's response to them is added.
"""

from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.messages import Message
from fopfem.solvers.analyses.static import LoadResponse, solve_static
from fopfem.solvers.foundations.slab import SlabSprings
from fopfem.solvers.foundations.slab.influence import RESIDUAL, NodeInfluence, SmoothInfluence, gap_forces
from fopfem.solvers.system import System

NEGLIGIBLE = 1e-7
"""A share of the greatest force in a spring, or of the greatest gap."""
HANGING = 1e-5
"""The share of the load that may hang on the residual stiffness of lifted springs."""
PATIENCE = 8
FEW_NODES = 200
"""While no more than these pull on the slab, the influence of each is quicker than that of smooth shapes."""
MOST_ROUNDS = 30


class ContactLostError(Exception):
    """No contact pressure balances the loads at a position. ``way`` says what the platform does."""

    def __init__(self, position: int, way: Message) -> None:
        self.position, self.way = position, way


class SlabContact:
    """Keeps what it learns of the slab from case to case."""

    def __init__(self, system: System, bed: SlabSprings, *, piled: bool = False) -> None:
        self.system, self.bed, self.springs = system, bed, bed.springs[:, 2]
        mesh = system.mesh
        self._on_bed_alone = not (piled or mesh.held.any() or mesh.springs.any() or len(mesh.cross_sprung))
        self._by_nodes = NodeInfluence(system, bed)
        self._smooth: SmoothInfluence | None = None
        self._few = FEW_NODES

    def gaps(self, linear: Array) -> Array | None:
        """``(nodes, positions)`` from the upward forces of springs that all hold; None if nothing lifts."""
        lifting = np.flatnonzero((linear < -NEGLIGIBLE * np.abs(linear).max()).any(axis=0))
        if not len(lifting):
            return None
        gaps, linear = np.zeros(linear.shape), linear[:, lifting]
        if self._on_bed_alone:
            self._require_balance(linear, lifting)
        pulling = np.flatnonzero((linear < 0).any(axis=1))
        if self._smooth is None and len(pulling) > self._few:
            self._smooth, self._few = SmoothInfluence.of(self.system, self.bed, len(pulling) // 2), 2 * len(pulling)
        opened = None if self._smooth is None else self._in_rounds(self._smooth, linear)
        if opened is None:
            self._by_nodes.learn(pulling)
            opened = np.zeros(linear.shape)
            lost = self._sweep(self._by_nodes, linear, opened)
            if lost is not None:
                raise ContactLostError(int(lifting[lost]), Message("the platform finds no stable contact with the bed"))
        gaps[:, lifting] = opened
        return gaps

    def response(self, gaps: Array) -> tuple[LoadResponse, Array]:
        """To as few patterns of gaps as span them all, and the weights ``(patterns, positions)``."""
        patterns = _patterns(gaps, NEGLIGIBLE * np.linalg.norm(gaps, axis=0).max())
        nodal = self.bed.gap_loads(len(self.system.mesh.points), patterns)
        load = solve_static(self.system, Loads((1, patterns.shape[1]), nodal=nodal))
        # These forces are part of the reactions, not of the loads.
        reaction = load.reaction + nodal[load.supported]
        return replace(load, reaction=reaction, base=np.zeros_like(load.base), size=0.0), patterns.T @ gaps

    def _require_balance(self, linear: Array, positions: Array) -> None:
        """With no other support, the resultant must press down within the base's outline."""
        base = self.bed.base
        down, about_x, about_y = (self.bed.arms[:, 2].T @ linear)[2:5]
        floats = down <= NEGLIGIBLE * np.abs(linear).sum(axis=0)
        if floats.any():
            worst = int(np.where(floats, down, np.inf).argmin())
            way = Message("the platform floats off: its net weight is {weight:.4g} MN", weight=down[worst] / 1e6)
            raise ContactLostError(int(positions[worst]), way)
        at = base.axes @ np.array([-about_y, about_x]) / down
        edges = np.roll(base.corners, -1, axis=0) - base.corners
        outward = edges[:, ::-1] * (1, -1)
        reach = (outward @ at / np.einsum("ek,ek->e", outward, base.corners)[:, None]).max(axis=0)
        worst = int(reach.argmax())
        if reach[worst] >= 1:
            distance = np.hypot(*at[:, worst])
            way = Message(
                "the platform overturns: the resultant is {distance:.4g} m from the base's centre, "
                "and its edge {edge:.4g} m",
                distance=distance,
                edge=distance / reach[worst],
            )
            raise ContactLostError(int(positions[worst]), way)

    def _in_rounds(self, smooth: SmoothInfluence, linear: Array) -> Array | None:
        """Each round adds the forces that the smooth shapes missed in the last. None if that does not settle."""
        gaps, counted, missed = np.zeros((3, *linear.shape))
        springs, tolerance = self.springs[:, None], NEGLIGIBLE * np.abs(linear).max()
        for _ in range(MOST_ROUNDS):
            if self._sweep(smooth, linear + missed, gaps) is not None:
                return None
            pushes = springs * (gaps - counted)
            patterns = _patterns(pushes, tolerance)
            shapes, weights = patterns / springs, patterns.T @ pushes
            more = (gap_forces(self.system, self.bed, shapes) - smooth.forces(shapes)) @ weights
            if np.abs(more).max() < tolerance:
                return gaps
            counted += shapes @ weights
            missed += more
        return None

    def _sweep(self, influence: NodeInfluence | SmoothInfluence, linear: Array, gaps: Array) -> int | None:
        """Renews the ``gaps`` of each position, and returns the first that finds no contact."""
        for position, force in enumerate(linear.T):
            were_open = gaps[:, position] > 0
            # The last position's gaps are a good start, except where they leave too little to stand on.
            for lifted in (were_open if were_open.any() else (force < 0) | (gaps[:, position - 1] > 0), force < 0):
                opened = self._pivot(influence, force, lifted)
                if opened is not None:
                    gaps[:, position] = opened
                    break
            else:
                return position
        return None

    def _pivot(self, influence: NodeInfluence | SmoothInfluence, linear: Array, lifted: Array) -> Array | None:
        """Block principal pivoting. If it stalls it goes on a node at a time, which must end (Murty's rule)."""
        tolerance = NEGLIGIBLE * np.abs(linear).max()
        fewest, patience = len(linear) + 1, PATIENCE
        for _ in range(100 + 2 * len(linear)):
            try:
                gaps, forces = influence.released(linear, lifted)
            except np.linalg.LinAlgError:
                return None
            wrong = np.flatnonzero(np.where(lifted, self.springs * gaps, forces) < -tolerance)
            if not len(wrong):
                return np.maximum(gaps, 0) if RESIDUAL * self.springs @ gaps < HANGING * np.abs(linear).sum() else None
            fewest, patience = (len(wrong), PATIENCE) if len(wrong) < fewest else (fewest, patience - 1)
            lifted[wrong if patience > 0 else wrong[-1]] ^= True
        return None


def _patterns(columns: Array, least: float) -> Array:
    """As few orthonormal columns as span the given ones, to within ``least``."""
    rows = np.flatnonzero(columns.any(axis=1))
    shapes, sizes, _ = np.linalg.svd(columns[np.ix_(rows, columns.any(axis=0))], full_matrices=False)
    patterns = np.zeros((len(columns), int((sizes > least).sum())))
    patterns[rows] = shapes[:, sizes > least]
    return patterns
