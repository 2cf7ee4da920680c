"""The figures by which an engineer first judges a run: base loads, sway, and what the foundation takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.footing import FootingSolution
from fopfem.postproc.piles import PileSolution
from fopfem.postproc.solution import Solution
from fopfem.solvers.response.case_response import CaseResponse


def base_sweep(response: CaseResponse) -> tuple[Array, Array]:
    """The magnitudes of the base shear and the overturning moment, each ``(headings, phases)``."""
    base = response.extreme(lambda load: load.base).reshape(6, *response.definition.grid)
    return np.hypot(base[0], base[1]), np.hypot(base[3], base[4])


def vertical_load(response: CaseResponse) -> float:
    """The upward base load where it is largest in magnitude."""
    vertical = response.extreme(lambda load: load.base[2])
    return float(vertical[np.abs(vertical).argmax()])


def greatest_displacement(response: CaseResponse) -> tuple[float, str]:
    """The longest translation of any node, and the node."""
    squares = np.max([squared_displacements(window).max(axis=1) for window in response.windows()], axis=0)
    return float(np.sqrt(squares.max())), response.mesh.node_names[squares.argmax()]


def squared_displacements(response: CaseResponse) -> Array:
    """``(nodes, positions)``."""
    motion = response.extreme(lambda load: load.displacement[:][:, :3])
    return np.einsum("nap,nap->np", motion, motion)


@dataclass(frozen=True)
class ReactionEnvelope:
    """Over all design cases and positions, with a value for each supported node."""

    nodes: tuple[str, ...]
    horizontal: Array
    least_vertical: Array
    most_vertical: Array
    moment: Array


def reaction_envelope(solution: Solution) -> ReactionEnvelope:
    found = []
    for response in (window for name in solution.design_cases for window in solution.response(name).windows()):
        steady, peak = (
            response.steady(lambda load: load.reaction),
            response.spectral_peak(lambda load: load.reaction),
        )
        peak = np.zeros((1, 6, 1)) if peak is None else peak
        size, upward, either_way = np.abs(steady) + peak, steady[:, 2], peak[:, 2]
        columns = (np.hypot(size[:, 0], size[:, 1]), either_way - upward, either_way + upward)
        found.append(np.max([*columns, np.linalg.norm(size[:, 3:], axis=1)], axis=2))
    horizontal, down, up, moment = np.max(found, axis=0)
    nodes = tuple(solution.mesh.node_names[row] for row in solution.supported)
    return ReactionEnvelope(nodes, horizontal, -down, up, moment)


def pile_envelope(solution: Solution, found: PileSolution, cases: Sequence[str] = ()) -> Array:
    """``(piles, 6)`` over the cases, by default the design cases: the greatest compression, tension and shear at
    the head, the greatest moment anywhere, and the head's greatest movement across the pile and down it.
    """
    envelope, heads = np.zeros((len(found.piles), 6)), found.piles.first[:-1]
    for response in (window for name in cases or solution.design_cases for window in solution.response(name).windows()):
        steady, peak = found.at_nodes(response, slice(None))
        moment = np.sqrt((np.square(np.abs(steady[:, 10:]) + peak[:, 10:]).sum(axis=1)).max(axis=1))
        steady, peak = steady[heads].swapaxes(0, 1), peak[heads].swapaxes(0, 1)
        size, upper, lower = np.abs(steady) + peak, steady + peak, steady - peak
        at_head = np.max([-lower[6], upper[6], np.hypot(*size[7:9]), np.hypot(*size[1:3]), upper[0]], axis=2)
        envelope = np.maximum(envelope, np.insert(at_head, 3, np.maximum.reduceat(moment, heads), axis=0).T)
    return envelope


def bed_envelope(found: FootingSolution, response: CaseResponse) -> list[float]:
    """Over a case's positions: the most and the least pressure on the seabed, the least contact in per cent, and the
    greatest settlement, shift and tilt.
    """

    def extremes(window: CaseResponse) -> list[float]:
        least = found.pressure(window, -1).min(), 100 * found.contact_area(window).min() / found.bed.base.area
        moves = window.extreme(found.settlement, 1), found.greatest_motion(window, 0), found.greatest_motion(window, 3)
        return [found.pressure(window).max(), *least, *(one.max() for one in moves)]

    each = np.array([extremes(window) for window in response.windows()])
    return [float(each[:, 0].max()), *each[:, 1:3].min(axis=0).tolist(), *each[:, 3:].max(axis=0).tolist()]
