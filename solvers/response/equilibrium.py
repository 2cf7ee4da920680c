"""Whether a case's loads and reactions balance, and whether it moves too far to be believed."""

from dataclasses import replace

import numpy as np

from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.solvers.analyses.static import LoadResponse, imbalance
from fopfem.solvers.response.case_response import CaseResponse
from fopfem.solvers.response.definition import CaseDefinition, Term

DOUBTFUL_RESIDUAL, UNUSABLE_RESIDUAL = 1e-6, 1e-3


def with_residual(response: CaseResponse, log: Log) -> CaseDefinition:
    """The case with its equilibrium residual: the worst sum of loads and reactions, over the size of the loads."""
    mesh, definition, sources = response.mesh, response.definition, response.sources
    if definition.steps is not None:
        size = definition.steps.size
    else:
        size = sum(_size(sources[term.load], term) for term in definition.terms if term.weights is None)
    shares = [np.abs(response.steady(lambda load: imbalance(mesh, load))).max() / size if size else 0.0]
    for spectrum in response.spectra:
        load = sources[spectrum.load]
        shares.append(np.abs(imbalance(mesh, load)).max() / load.size)
    residual = float(np.max(shares))
    if not residual <= DOUBTFUL_RESIDUAL:
        log.warn(
            Message(
                "{case}: loads and reactions are out of balance by {residual:.1e} of the load, more than {limit:g}. "
                "Some part is far stiffer than the rest: make it a rigid link",
                case=definition.name,
                residual=residual,
                limit=DOUBTFUL_RESIDUAL,
            )
        )
    if not residual <= UNUSABLE_RESIDUAL:
        needed = Message("a solution of {case} in which loads and reactions balance", case=definition.name)
        log.cover("input", "missing", needed)
    return replace(definition, residual=residual)


def _size(load: LoadResponse, term: Term) -> float:
    most = 1.0 if term.series is None else max(term.series[:].max(), -term.series[:].min())
    return float(abs(term.factor) * load.size * most)


def warn_of_large_motion(response: CaseResponse, log: Log) -> None:
    """A near mechanism solves without complaint, and gives forces that mean nothing."""
    mesh, definition = response.mesh, response.definition
    on_nonlinear_soil = any(term.weights is not None and not term.inertia for term in definition.terms)
    if definition.is_combination or not definition.has_signed_results or on_nonlinear_soil:
        return
    reach = np.zeros(len(mesh.points))
    for window in response.windows():
        motion = window.steady(lambda load: load.displacement[:][:, :3])
        reach = np.maximum.reduce([reach, motion.max(axis=(1, 2)), -motion.min(axis=(1, 2))])
    size = max(np.ptp(mesh.points, axis=0).max(), 1.0)
    if reach.max() > size:
        log.warn(
            Message(
                "{case}: node '{node}' moves {motion:.3g} m, more than the structure's size of {size:.3g} m. "
                "Look for a release, a support or a unit that is wrong",
                case=definition.name,
                node=mesh.node_names[reach.argmax()],
                motion=reach.max(),
                size=size,
            )
        )
        needed = Message("a structure that moves less than its own size in {case}", case=definition.name)
        log.cover("input", "missing", needed)
