"""Combinations of load cases."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.schema.model import Model
from fopfem.solvers.response.definition import CaseDefinition, SpectrumTerm


def weight_factors(model: Model, definition: CaseDefinition) -> tuple[float, float]:
    """A case's factors on self weight and on buoyancy."""
    held = [(model.load_cases[name], factor) for name, factor in definition.factors.items()]
    return sum(f for case, f in held if case.self_weight), sum(f for case, f in held if case.buoyancy)


def combined(name: str, factors: dict[str, float], cases: Mapping[str, CaseDefinition]) -> CaseDefinition:
    """The cases act together at each heading and phase."""
    held = [(cases[case], factor) for case, factor in factors.items()]
    for definition, _ in held:
        definition.require_linear()
    return CaseDefinition(
        name=name,
        factors=factors,
        headings=_common_axis(name, "headings", [definition for definition, _ in held]),
        phases=_common_axis(name, "phases", [definition for definition, _ in held]),
        terms=tuple(
            replace(term, factor=factor * term.factor) for definition, factor in held for term in definition.terms
        ),
    )


def add_spectra(definition: CaseDefinition, spectra: Mapping[str, SpectrumTerm]) -> CaseDefinition:
    """The case with those of the spectrum cases that it holds."""
    held = (replace(spectra[name], factor=factor) for name, factor in definition.factors.items() if name in spectra)
    return replace(definition, spectrum_terms=tuple(held))


def add_histories(definition: CaseDefinition, histories: Mapping[str, CaseDefinition]) -> CaseDefinition:
    """The case with those of the histories that it holds."""
    held = [(histories[name], factor) for name, factor in definition.factors.items() if name in histories]
    if not held:
        return definition
    for history, _ in held:
        history.require_linear()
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
    terms = tuple(replace(term, factor=factor * term.factor) for history, factor in held for term in history.terms)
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
