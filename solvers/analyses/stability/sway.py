"""The sway modes of one case over all its positions, and each column's part in them.

The modes of the chords under the envelope of the forces are few, and span every sway that any position can have. Each
position that is worst for one of them is then solved in that small basis, with the members' bowing included.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import qr

from fopfem.models.constants import Array
from fopfem.models.spans import gauss
from fopfem.solvers.analyses.buckling import Stressed
from fopfem.solvers.analyses.stability.chords import Chords, greatest_in, sum_in
from fopfem.solvers.analyses.stability.forces import STATIONS, Forces, concurrent_states
from fopfem.solvers.geometric import BEAM_POINTS, Slopes, least_forces
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import Term
from fopfem.solvers.response.superposed import with_modal_states
from fopfem.solvers.system import System

MOST_MODES, MOST_WITH_SHELLS = 144, 8
MIXED = 0.8
"""A position counts from this share of the least work that is sought, as a mix of the modes may do more."""
SAME_WORK = 0.003
"""A position is not solved if another comes this close to its inverse factor."""
FULL_TURN = 0.25
"""A column buckles with a mode if it turns by this share of the mean turn. Below it, by the square of its turn."""
FULL_WORK = 0.1
"""Columns that do less than this share of a mode's work, or hold less of its energy, count in proportion."""
FULL_FORCE = 0.01
"""Likewise for a column with less than this share of their mean compression."""
GUIDED = 36.0
"""Times EI (turn / L)^2, the most bending energy that a chord's turn puts in a metre: at a clamped end."""
CANTILEVER = 3.0
"""The same, on average along a cantilever."""
RIDING_FORCE = 0.25
"""Under this share of the mean compression, a braced column takes part only as far as it bends."""
BOWING, SWAY = 0.15, 0.35
"""The shares of a mode's work that turning chords do, between which it passes from a member's bowing to a sway."""


@dataclass(frozen=True)
class SwayPosition:
    """A position, and the mix of modes of any spectrum that acts with it."""

    position: int
    terms: tuple[Term, ...]
    forces: Forces  # with one position

    def response(self, response: CaseResponse) -> CaseResponse:
        return with_modal_states(response.only(self.position), self.terms)


def compression(axial: Array) -> Array:
    """``(members,)``: the greatest in ``Forces.members``."""
    return -axial.reshape(-1, len(STATIONS) * axial.shape[-1]).min(axis=1)


def envelope(chords: Chords, slopes: tuple[Slopes, ...], forces: Forces) -> list[tuple[Slopes, Array]]:
    """Kinds for ``Stressed``, with one position. Each chord has the greatest compression of its span all along."""
    on_chords = -greatest_in(chords.spans, compression(forces.members)).reshape(-1, 1, 1, 1)
    others = [(kind, least_forces(of_kind)[..., None]) for kind, of_kind in zip(slopes[1:], forces[1:], strict=True)]
    sliding = np.repeat(chords.slides.any(axis=1), len(STATIONS)).reshape(-1, 1, 1, 1)
    on_sliding = np.minimum(forces.members.min(axis=3, keepdims=True), 0) * sliding
    return [(chords.slopes, on_chords), *others, (slopes[0], on_sliding)]


def with_frame_raised(kinds: list[tuple[Slopes, Array]], ratio: float) -> list[tuple[Slopes, Array]]:
    """The ``envelope`` with ``ratio`` times the compression in all but the shells, and no more tension."""

    def raised(forces: Array) -> Array:
        principal, axes = np.linalg.eigh(np.moveaxis(forces + forces.swapaxes(1, 2), 3, 1) / 2)
        compressive = axes * np.minimum(principal, 0)[..., None, :] @ axes.swapaxes(2, 3)
        return forces + (ratio - 1) * np.moveaxis(compressive, 1, 3)

    chords, shells, *others = kinds
    chords, *others = ((slopes, raised(forces)) for slopes, forces in (chords, *others))
    return [chords, shells, *others]


def sway_basis(
    system: System, kinds: list[tuple[Slopes, Array]], limit: float, with_shells: float
) -> tuple[float, float, Array]:
    """The least factor of the envelope ``kinds``, that up to which all its modes are known, and their shapes.

    Modes are sought up to the factor ``limit``, and those that need the shells' forces up to ``with_shells``.
    """
    chords, shells, *others = kinds
    factors, shapes = Stressed(system, [chords, *others]).modes_below(limit, MOST_MODES)
    least, known = factors.min(initial=limit), factors[-1] if len(factors) >= MOST_MODES else limit
    if len(shells[1]):  # apart, as the many buckles of plating would crowd out the members' modes
        factors, more = Stressed(system, kinds).modes_below(with_shells, MOST_WITH_SHELLS)
        known = min(known, with_shells)
        least, shapes = factors.min(initial=with_shells), np.column_stack([shapes, more])
        energy, turn = np.linalg.eigh(shapes.T @ (system.stiffness @ shapes))
        shapes = shapes @ (turn[:, energy > 1e-6] / np.sqrt(energy[energy > 1e-6]))
    return float(least), float(known), shapes


@dataclass(frozen=True)
class Shapes:
    """Shapes of unit strain energy, as the slopes that they give."""

    system: System
    chords: Chords
    slopes: tuple[Slopes, ...]
    nodal: Array  # (unknowns, shapes)
    turned: tuple[Array, ...]  # by kind, (sets, size, shapes)
    chord_turns: Array  # (members x 2, shapes)

    @classmethod
    def of(cls, system: System, chords: Chords, slopes: tuple[Slopes, ...], nodal: Array) -> "Shapes":
        turned = tuple(kind.of(nodal) for kind in slopes)
        return cls(system, chords, slopes, nodal, turned, chords.slopes.operator @ nodal)

    def softening(self, forces: Forces, first: int = 0) -> Array:
        """``(shapes, shapes)``: minus the geometric stiffness, of the kinds from ``first`` on."""
        count = self.nodal.shape[1]
        total = np.zeros((count, count))
        for kind, turned, of_kind in list(zip(self.slopes, self.turned, forces, strict=True))[first:]:
            if len(of_kind):
                acting = of_kind[kind.source, :, :, 0]
                couples = acting * turned if kind.size == 1 else acting @ turned
                total -= turned.reshape(-1, count).T @ couples.reshape(-1, count)
        return (total + total.T) / 2

    def modes(self, forces: Forces, limit: float) -> tuple[Array, Array]:
        """The inverse factors above that of ``limit``, and their mixes of the shapes."""
        shares, mixes = np.linalg.eigh(self.softening(forces))
        return shares[shares > 1 / limit], mixes[:, shares > 1 / limit]

    def sway_shares(self, forces: Forces, shares: Array, mixes: Array) -> tuple[float, Array]:
        """For modes with the inverse factors ``shares``: the frame's greatest, and each column's ``(members, 2)``.

        The bulging of an X, or the sway of a lone column, counts for those members alone, as any bowing does.
        """
        members = self.system.mesh.members
        if not len(shares):
            return 0.0, np.zeros((len(members), 2))
        axial = forces.members.reshape(len(members), len(STATIONS))
        pressed = -axial[:, :BEAM_POINTS] @ gauss(BEAM_POINTS)[1]
        squares = ((self.chord_turns @ mixes) ** 2).reshape(len(members), 2, len(shares))
        work = pressed[:, None] * squares.sum(axis=1)
        turning = work.sum(axis=0) + (mixes * (self.softening(forces, 1) @ mixes)).sum(axis=0)
        of_amplified = work[self.chords.amplified].sum(axis=0)
        shares_of_sway, of_frame = (
            shares * np.clip((done / shares - BOWING) / (SWAY - BOWING), 0, 1)
            for done in (turning, turning - np.maximum(of_amplified, 0))
        )
        squares /= members.length[:, None, None]
        whole = squares.sum(axis=1)
        squares[members.is_tube] = whole[members.is_tube, None]
        work = np.maximum(work, 0) / shares
        # A column that holds others up may turn far less than they do, but stores the energy.
        ends = (self.nodal @ mixes).reshape(-1, 6, len(shares))[members.nodes].reshape(len(members), 12, len(shares))
        energy = np.einsum("nim,nim->nm", ends, self.system.beams.stiffness @ ends)
        spans = self.chords.spans
        stiffness = GUIDED * spans.bending / spans.length**2 * members.length[:, None]
        guided = stiffness.max(axis=1, keepdims=True) * whole
        bent = sum_in(spans, energy) / (CANTILEVER / GUIDED * sum_in(spans, guided) + 1e-30)
        energy = np.minimum(energy, guided)
        taking_part = np.maximum(part_in_modes(squares, whole, work), part_in_modes(squares, whole, energy))
        mean_force = pressed @ work / (work.sum(axis=0) + 1e-30)
        force = greatest_in(self.chords.columns, compression(forces.members))[..., None]
        taking_part *= np.clip(force / (FULL_FORCE * mean_force + 1e-30), 0, 1)
        # A braced column that carries little, and turns without bending, only rides on the sway.
        loaded = (np.maximum(force, 0) / (RIDING_FORCE * mean_force + 1e-30)) ** 2
        taking_part *= np.where(self.chords.sways[..., None], 1.0, np.minimum(np.maximum(bent, loaded), 1))
        return float(of_frame.max(initial=0.0)), (taking_part * shares_of_sway).max(axis=2, initial=0.0)


def part_in_modes(squares: Array, whole: Array, weights: Array) -> Array:
    """From 0 to 1, by the squared turns ``(n, 2, modes)`` against their mean under the ``weights`` ``(n, modes)``."""
    total = weights.sum(axis=0)
    mean = (weights * whole).sum(axis=0) / (total + 1e-30)
    return np.minimum(squares / (FULL_TURN**2 * mean + 1e-30), 1) * np.minimum(total / FULL_WORK, 1)


def worst_loadings(
    response: CaseResponse, shapes: Shapes, steady: Forces, modal: dict[str, Forces], limit: float
) -> list[SwayPosition]:
    """Those that do most work on a mode, or on a mix of the modes that moves one place alone."""
    # Like members of a symmetric frame mix in each mode, where opposite forces on them would cancel.
    basis, turns = shapes.nodal, shapes.chord_turns
    trials = np.column_stack([basis, basis @ qr(turns.T, mode="economic", pivoting=True)[0]]) if turns.size else basis

    def work(forces: Forces) -> Array:
        return np.sum(
            [kind.work(on, trials) for kind, on in zip(shapes.slopes, forces, strict=True) if len(on)], axis=0
        )

    steady_work, modal_work = work(steady), {name: work(forces) for name, forces in modal.items()}
    positions, terms = steady_work.argmax(axis=1), concurrent_states(response.spectra, modal_work)
    by_loading = steady_work[:, positions] + sum(modal_work[term.load] @ term.weights for term in terms)
    greatest, reached = by_loading.diagonal(), np.full(len(positions), -np.inf)
    loadings: list[SwayPosition] = []
    for trial in np.argsort(-greatest):
        if loadings and (greatest[trial] < MIXED / limit or reached[trial] > greatest[trial] - SAME_WORK):
            continue
        reached = np.maximum(reached, by_loading[:, trial])
        mixes = tuple(replace(term, weights=term.weights[:, [trial]]) for term in terms if term.weights is not None)
        forces = [
            of_kind[..., [positions[trial]]] + sum(modal[term.load][kind] @ term.weights for term in mixes)
            for kind, of_kind in enumerate(steady)
        ]
        loadings.append(SwayPosition(int(positions[trial]), mixes, Forces(*forces)))
    return loadings
