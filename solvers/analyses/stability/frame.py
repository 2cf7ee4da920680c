"""What the frame's stability is in each design case, by the cheapest means that settle it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fopfem.models.buckling_lengths import K_OF_CANTILEVER
from fopfem.models.constants import Array
from fopfem.models.piles import Piles, piles_carry_p_delta, scoured_length
from fopfem.models.problem import Problem
from fopfem.models.threads import each
from fopfem.solvers.analyses.buckling import Stressed
from fopfem.solvers.analyses.stability.chords import Chords, find_chords, greatest_in
from fopfem.solvers.analyses.stability.elastic import ElasticBuckling
from fopfem.solvers.analyses.stability.forces import STATIONS, Carriers, Forces, carriers_of, with_peaks
from fopfem.solvers.analyses.stability.foundation import lifted_springs, softened_soil, standing_on
from fopfem.solvers.analyses.stability.pile_columns import PileColumns, find_pile_columns
from fopfem.solvers.analyses.stability.sway import (
    Shapes,
    SwayPosition,
    compression,
    envelope,
    sway_basis,
    with_frame_raised,
    worst_loadings,
)
from fopfem.solvers.factor import NotPositiveError
from fopfem.solvers.foundations.foundation import OnFoundation
from fopfem.solvers.foundations.piles.bowing import Bowing
from fopfem.solvers.foundations.piles.linear import SoilMotion, on_secants, sideways_springs
from fopfem.solvers.foundations.piles.springs import PileSprings
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.geometric import Slopes, beam_slopes, least_forces
from fopfem.solvers.response.case_response import WINDOW, CaseResponse
from fopfem.solvers.system import System

FIRST_ORDER = 10.0
"""EN 1993-1-1 5.2.1(3): the least factor against sway at which first-order forces will do."""
SOUGHT = 20.0
"""Sways are sought up to this factor."""
CHORD_EXCESS = 12 / np.pi**2
"""How far a straight chord overrates the factor of a column that bends as it sways: 3 EI / L^2 over Euler's load."""
FEW_SHELLS = 1000
"""With more, the many modes of the walls cost too much, and the shells' forces count only up to ``FIRST_ORDER``."""
FORCES_AT_ONCE = 10_000_000
SURE = 0.9
"""A bound on the inverse factor that is above this is not relied on, as axial forces are known at stations only."""
EXACT_BELOW, EXACT_MODES = 4.0, 4
"""The basis overrates a factor by up to a tenth, so the lowest modes are found in full where it is this low."""


@dataclass(frozen=True)
class Buckle:
    """An elastic buckling factor; 0 for a collapse that the factor does not show."""

    factor: float
    position: int
    place: str


@dataclass(frozen=True)
class Stability:
    """Of one case."""

    sway: float  # the least factor against sway, or that up to which none was found
    lengths: Array  # (members, 2) the effective lengths that the sways ask for; 0 where they ask for none
    buckle: Buckle | None = None  # None if bounds show that the case neither sways much nor buckles
    pile_euler_loads: Array | None = None  # (piles,) infinite where the soil holds a pile; None if it holds all


@dataclass(frozen=True)
class FrameStability:
    """``system`` may stand on any stiffness of the piles, whose soil is ``springs``."""

    problem: Problem
    system: System
    springs: PileSprings | None

    @cached_property
    def _chords(self) -> Chords:
        return find_chords(self.problem.model, self.system.mesh, self.system.beams.shear)

    @cached_property
    def _on_beams(self) -> Slopes:
        return beam_slopes(self.system.mesh, self.system.beams)

    @property
    def limit(self) -> float:
        """The factor up to which the sways of members are sought."""
        mesh = self.system.mesh
        return FIRST_ORDER if len(mesh.shells) and not mesh.members.structural.any() else SOUGHT

    @property
    def limit_with_shells(self) -> float:
        """That up to which the forces in the shells are included."""
        return FIRST_ORDER if len(self.system.mesh.shells) > FEW_SHELLS else self.limit

    def of(self, solved: OnFoundation, names: Sequence[str]) -> dict[str, Stability]:
        """That of each of the cases ``names``, on the foundation as this case leaves it."""
        responses = [solved.cases.response(name) for name in names]
        by_name = self._cleared_together(solved, responses)
        left = [response for response in responses if response.definition.name not in by_name]
        analyse = partial(self._over_time, solved)
        # On piles each case has a factor of its own. Those of shells are too large to hold several at once.
        at_once = solved.piles and not len(self.system.mesh.shells)
        stabilities = each(analyse, left) if at_once else map(analyse, left)
        for response, stability in zip(left, stabilities, strict=True):
            by_name[response.definition.name] = stability
        return {name: by_name[name] for name in names}

    def _cleared_together(self, solved: OnFoundation, responses: list[CaseResponse]) -> dict[str, Stability]:
        """A model of shells is costly to factorise, so one bound is tried for all cases on the whole bed, and one for
        all that lift it.
        """
        if solved.piles or not len(self.system.mesh.shells):
            return {}
        footing = solved.footing
        lifted = footing.lifted if footing else ()
        cleared, kinds = self._bound([response for response in responses if response.definition.name not in lifted])
        if cleared and not Stressed(self.system, kinds).holds(self.limit_with_shells):
            cleared = {}
        lifting = [response for response in responses if response.definition.name in lifted]
        if footing and len(lifting) > 1:
            cleared |= self._cleared_lifting(footing, lifting)
        return cleared

    def _cleared_lifting(self, footing: FootingSolution, responses: list[CaseResponse]) -> dict[str, Stability]:
        """By the tests of ``sway_basis``, without any spring that lets go in one of them."""
        cleared, kinds = self._bound(responses)
        if not cleared:
            return {}
        try:
            system = standing_on(self.system, [lifted_springs(footing, responses), *footing.bed.blocks()])
        except NotPositiveError:
            return {}
        chords, _, *others = kinds
        holds = all(Stressed(system, subset).holds(self.limit_with_shells) for subset in ([chords, *others], kinds))
        return cleared if holds else {}

    def _bound(self, responses: list[CaseResponse]) -> tuple[dict[str, Stability], list[tuple[Slopes, Array]]]:
        """The cases that are settled if the frame holds the ``envelope`` that follows, with a position for each.

        It is to be tested at ``limit_with_shells``, which takes the compression of the members up to ``limit``.
        """
        if not responses:
            return {}, []
        slopes = self._carriers(responses[0]).slopes(self.system, self._on_beams)
        envelopes, cleared, known = [], {}, self.limit_with_shells
        for response in responses:
            carriers, least = self._carriers(response), []
            for _, window in _windows(response):
                forces = with_peaks(carriers.steady(window), carriers.modal(window), response.spectra)
                least.append([least_forces(kind) for kind in forces])
            forces = Forces(*(np.stack(kind, axis=-1) for kind in zip(*least, strict=True)))
            if 1 / known + self._bowing(forces) <= SURE:
                envelopes.append([bound for _, bound in envelope(self._chords, slopes, forces)])
                cleared[response.definition.name] = Stability(known, self._lengths(forces, np.zeros(1), known))
        if not cleared:
            return {}, []
        stacked = [np.concatenate(kind, axis=-1) for kind in zip(*envelopes, strict=True)]
        kinds = list(zip((self._chords.slopes, *slopes[1:], slopes[0]), stacked, strict=True))
        return cleared, with_frame_raised(kinds, self.limit / known)

    def _over_time(self, solved: OnFoundation, response: CaseResponse) -> Stability:
        by_start = {first: self._in(solved, window) for first, window in _windows(response)}
        buckles = [
            replace(window.buckle, position=first + window.buckle.position)
            for first, window in by_start.items()
            if window.buckle
        ]
        of_piles = [window.pile_euler_loads for window in by_start.values() if window.pile_euler_loads is not None]
        return Stability(
            min(window.sway for window in by_start.values()),
            np.max([window.lengths for window in by_start.values()], axis=0),
            min(buckles, key=lambda buckle: buckle.factor, default=None),
            np.min(of_piles, axis=0) if of_piles else None,
        )

    def _carriers(self, response: CaseResponse) -> Carriers:
        return carriers_of(self.problem, response.definition)

    def _on_foundation(
        self, solved: OnFoundation, response: CaseResponse, soil: SoilMotion | None
    ) -> tuple[System, Carriers]:
        carriers, footing, piles = self._carriers(response), solved.footing, solved.piles
        softened = []
        if piles and self.springs and soil:
            linear = on_secants(piles.piles, self.springs, soil)
            softened.append(linear.block(piles.piles))
            if piles_carry_p_delta(self.problem.model):
                carriers = replace(carriers, piles=piles.piles, pile_lines=linear.lines)
        if footing and response.definition.name in footing.lifted:
            softened.append(lifted_springs(footing, [response]))
        if not softened:
            return self.system, carriers
        return standing_on(self.system, [*softened, *(footing.bed.blocks() if footing else ())]), carriers

    def _in(self, solved: OnFoundation, response: CaseResponse) -> Stability:
        chords = self._chords
        soil = softened_soil(solved.piles, self.springs, response) if solved.piles and self.springs else None
        try:
            system, carriers = self._on_foundation(solved, response, soil)
        except NotPositiveError:
            return Stability(0.0, K_OF_CANTILEVER * chords.columns.length * chords.by_default, Buckle(0.0, 0, ""))
        slopes = carriers.slopes(system, self._on_beams)
        steady, modal = carriers.steady(response), carriers.modal(response)
        greatest = with_peaks(steady, modal, response.spectra)
        kinds = envelope(chords, slopes, greatest)
        least, known, basis = sway_basis(system, kinds, self.limit, self.limit_with_shells)
        sway, shares = 1 / known, np.zeros(chords.euler.shape)
        buckle, loadings = None, []
        if basis.size:
            shapes = Shapes.of(system, chords, slopes, basis)
            loadings = worst_loadings(response, shapes, steady, modal, self.limit)
            in_basis, shares, buckle = self._sways(shapes, loadings, carriers, response)
            sway = max(sway, in_basis)
        # The inverse factor is at most that of the chords plus that of the spans between held ends.
        if 1 / least + self._bowing(greatest) > SURE:
            buckle = _past_buckling(ElasticBuckling(system, carriers, response), buckle)
        euler_loads = None
        if carriers.piles and self.springs and soil:
            columns, sideways = self._pile_columns(carriers.piles), sideways_springs(self.springs, soil)
            bowings = [Bowing.of(self.springs, sideways, pile) for pile in range(len(carriers.piles))]
            force = np.maximum(-greatest.piles.min(axis=(1, 2, 3)), 0)
            if not columns.are_held(bowings, force, 1 / least):
                shapes = Shapes.of(system, chords, slopes, columns.with_head_shapes(system, basis))
                if not loadings and shapes.nodal.size:
                    loadings = worst_loadings(response, shapes, steady, modal, self.limit)
                forces = [loading.forces for loading in loadings]
                whole, of_piles = columns.shares(shapes, bowings, forces, force, self.limit)
                if buckle and whole.max(initial=0.0) * buckle.factor > 1:
                    buckle = replace(buckle, factor=float(1 / whole.max()), position=loadings[whole.argmax()].position)
                of_piles, shares = columns.joined(of_piles, shares)
                euler_loads = columns.euler_loads(force, of_piles, known / CHORD_EXCESS)
        return Stability(float(1 / sway), self._lengths(greatest, shares, known), buckle, euler_loads)

    def _sways(
        self, shapes: Shapes, loadings: list[SwayPosition], carriers: Carriers, response: CaseResponse
    ) -> tuple[float, Array, Buckle | None]:
        """The inverse factors of the frame and of each column, and the first buckle if it was found in full."""
        forces = [loading.forces for loading in loadings]
        solved = each(lambda acting: shapes.sway_shares(acting, *shapes.modes(acting, self.limit)), forces)
        of_frame, of_columns = (np.array(values) for values in zip(*solved, strict=True))
        need = np.maximum(FIRST_ORDER * of_frame, EXACT_BELOW * of_columns.max(axis=(1, 2), initial=0.0))
        if not need.max() > 1:
            return of_frame.max(), of_columns.max(axis=0), None
        worst = loadings[need.argmax()]
        modes, nodal = ElasticBuckling(shapes.system, carriers, worst.response(response)).modes(EXACT_MODES)
        exact = Shapes.of(shapes.system, shapes.chords, shapes.slopes, nodal)
        sway, shares = exact.sway_shares(worst.forces, 1 / modes.factors, np.eye(len(modes.factors)))
        buckle = Buckle(float(modes.factors[0]), worst.position, modes.places[0])
        return max(of_frame.max(), sway), np.maximum(of_columns.max(axis=0), shares), buckle

    def _pile_columns(self, piles: Piles) -> PileColumns:
        model = self.problem.model
        scoured = np.array([scoured_length(model, pile) for pile in model.piles.values()])
        return find_pile_columns(self.system.mesh, self._chords, piles, scoured)

    def _bowing(self, forces: Forces) -> float:
        """The greatest compression of any span, over its Euler load."""
        chords = self._chords
        force = greatest_in(chords.spans, compression(forces.members) * self.system.mesh.members.structural)
        return float((force / chords.euler).max(initial=0.0))

    def _lengths(self, forces: Forces, shares: Array, known: float) -> Array:
        """From each column's inverse factor. A sway that was not found has a factor of at least ``known``."""
        chords, columns = self._chords, self._chords.columns
        force = greatest_in(columns, compression(forces.members))

        def length(inverse_factor: Array | float) -> Array:
            return np.pi * np.sqrt(columns.bending * inverse_factor / np.maximum(force, 1e-30))

        longest = length(CHORD_EXCESS / known)
        unseen = np.minimum(np.where(chords.slides, np.inf, longest), K_OF_CANTILEVER * columns.length)
        # Shells that do not reach the ground shorten a column only as far as the search has shown that they hold it.
        unproved = np.minimum(longest, chords.unplated)
        return np.maximum(np.maximum(length(shares) * (force > 0), unseen * chords.by_default), unproved)


def _windows(response: CaseResponse) -> Iterator[tuple[int, CaseResponse]]:
    """A history in stretches whose forces fit in memory, each with its first step."""
    mesh, count = response.mesh, response.definition.positions
    a_step = len(STATIONS) * len(mesh.members) + 4 * len(mesh.shells) + 1
    size = int(np.clip(FORCES_AT_ONCE // a_step, 1, WINDOW))
    if response.definition.times is None or count <= size:
        yield 0, response
        return
    for first in range(0, count, size):
        yield first, response.during(np.arange(first, min(first + size, count)))


def _past_buckling(elastic: ElasticBuckling, known: Buckle | None) -> Buckle | None:
    """The first buckle of any position if it comes below the load, or else the one that is ``known``."""
    if (known and known.factor < 1 and elastic.response.definition.positions == 1) or not elastic.buckles():
        return known
    modes, _ = elastic.modes(1)
    return Buckle(float(modes.factors[0]), modes.position, modes.places[0])
