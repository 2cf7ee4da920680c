"""Combinations of load cases, and the equilibrium of each case."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.postproc.state import CaseDefinition, CaseResponse, SpectrumTerm, Term
from fopfem.solvers.analyses.static import imbalance

DOUBTFUL_RESIDUAL, UNUSABLE_RESIDUAL = 1e-6, 1e-3


def weight_factors(model: Model, definition: CaseDefinition) -> tuple[float, float]:
    """A case's factors on self weight and on buoyancy."""
    held = [(model.load_cases[name], factor) for name, factor in definition.factors.items()]
    return sum(f for case, f in held if case.self_weight), sum(f for case, f in held if case.buoyancy)


def combined(name: str, factors: dict[str, float], cases: Mapping[str, CaseDefinition]) -> CaseDefinition:
    """The cases act together at each heading and phase."""
    held = [(cases[case], factor) for case, factor in factors.items()]
    return CaseDefinition(
        name=name,
        factors=factors,
        headings=_common_axis(name, "headings", [definition for definition, _ in held]),
        phases=_common_axis(name, "phases", [definition for definition, _ in held]),
        terms=tuple(
            replace(one, factor=factor * one.factor) for definition, factor in held for one in definition.terms
        ),
    )


def shaken(definition: CaseDefinition, spectra: Mapping[str, SpectrumTerm]) -> CaseDefinition:
    """The recipe with those of the spectrum cases that it holds."""
    held = (replace(spectra[name], factor=factor) for name, factor in definition.factors.items() if name in spectra)
    return replace(definition, spectrum_terms=tuple(held))


def in_time(definition: CaseDefinition, histories: Mapping[str, CaseDefinition]) -> CaseDefinition:
    """The recipe with those of the histories that it holds."""
    held = [(histories[name], factor) for name, factor in definition.factors.items() if name in histories]
    if not held:
        return definition
    first, item = held[0][0], ("combinations", definition.name)
    if definition.positions > 1:
        raise InputError(
            f"the history '{first.name}' cannot act with a case that has several headings or phases",
            "Give that case one heading and one phase, or make its loads part of a history",
            item=item,
        )
    for other, _ in held[1:]:
        ours, theirs = np.asarray(first.times), np.asarray(other.times)
        if len(ours) != len(theirs) or not np.allclose(ours, theirs):
            raise InputError(
                f"'{first.name}' has {ours[-1]:g} s in steps of {ours[1]:.4g} s, and '{other.name}' {theirs[-1]:g} s "
                f"in steps of {theirs[1]:.4g} s",
                "Give both the same duration and step",
                item=(*item, other.name),
            )
    terms = tuple(replace(term, factor=factor * term.factor) for one, factor in held for term in one.terms)
    return replace(definition, headings=None, phases=None, times=first.times, terms=definition.terms + terms)


def _common_axis(name: str, key: str, definitions: list[CaseDefinition]) -> Array | None:
    having = [definition for definition in definitions if getattr(definition, key) is not None]
    for other in having[1:]:
        ours, theirs = getattr(having[0], key), getattr(other, key)
        if len(ours) != len(theirs) or not np.allclose(ours, theirs):
            raise InputError(
                f"'{having[0].name}' and '{other.name}' have different {key}",
                f"Give both the same {key}, so that they can act together at each",
                item=("combinations", name, other.name),
            )
    return getattr(having[0], key) if having else None


def with_residual(response: CaseResponse, log: Log) -> CaseDefinition:
    """The recipe with its equilibrium residual: the worst sum of loads and reactions, over the size of the loads."""
    definition = response.definition
    size = sum(_size(response, term) for term in definition.terms if term.weights is None)
    shares = [np.abs(response.steady(lambda part: imbalance(response.mesh, part))).max() / size if size else 0.0]
    for part in (response.load_responses[one.part] for one in definition.spectrum_terms):
        shares.append(np.abs(imbalance(response.mesh, part)).max() / part.size)
    if not (residual := float(np.max(shares))) <= DOUBTFUL_RESIDUAL:
        log.warn(
            f"{definition.name}: loads and reactions are out of balance by {residual:.1e} of the load, more than "
            f"{DOUBTFUL_RESIDUAL:g}. Some part is far stiffer than the rest: make it a rigid link"
        )
    if not residual <= UNUSABLE_RESIDUAL:
        log.cover("input", "missing", f"a solution of {definition.name} in which loads and reactions balance")
    return replace(definition, residual=residual)


def _size(response: CaseResponse, term: Term) -> float:
    most = 1.0 if term.series is None else max(term.series[:].max(), -term.series[:].min())
    return float(abs(term.factor) * response.load_responses[term.part].size * most)


def warn_of_large_motion(response: CaseResponse, log: Log) -> None:
    """A near mechanism solves without complaint, and gives forces that mean nothing."""
    mesh, definition = response.mesh, response.definition
    if (
        definition.is_combination
        or not definition.terms
        or any(term.weights is not None and not term.inertia for term in definition.terms)
    ):
        return
    reach = np.zeros(len(mesh.points))
    for window in response.windows():
        motion = window.steady(lambda part: part.displacement[:][:, :3])
        reach = np.maximum.reduce([reach, motion.max(axis=(1, 2)), -motion.min(axis=(1, 2))])
    if reach.max() > (size := max(np.ptp(mesh.points, axis=0).max(), 1.0)):
        log.warn(
            f"{definition.name}: node '{mesh.node_names[reach.argmax()]}' moves {reach.max():.3g} m, more than the "
            f"structure's size of {size:.3g} m. Look for a release, a support or a unit that is wrong"
        )
        log.cover("input", "missing", f"a structure that moves less than its own size in {definition.name}")
