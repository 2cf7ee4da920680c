"""Design cases that are added beside those that are written, with a variant of some of their loads."""

from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase
from itertools import count
from typing import Any

from pydantic import BaseModel

from fopfem.models.combinations import design_factors
from fopfem.models.errors import unknown_name
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

NAMING_CASES = (
    "cases", "one_third_increase", "safety_factors", "load_classes", "service", "endurance", "p_delta", "buckling",
)  # fmt: skip
"""The keys of ``checks`` and ``analysis`` that hold names of design cases."""

Variant = Callable[[LoadCase, list[LoadCase]], LoadCase]
"""Makes the variant of a load case, from it and all the cases that act with it. Most come back as they are."""


def with_twins(model: Model, variants: Mapping[str, Variant], among: set[str] | None = None) -> tuple[Model, list[str]]:
    """Adds a twin of each design case that one of the ``variants`` changes, with that variant's name as an ending.

    Only design cases whose load cases are all ``among`` those get one. A twin that stands there already is not added.
    Also gives the names of the new design cases.
    """
    cases, combinations = dict(model.load_cases), dict(model.combinations)
    twins: dict[str, list[str]] = {}

    def placed(table: dict[str, Any], stem: str, entry: Any) -> str:
        names = (stem + (f"_{number}" if number > 1 else "") for number in count(1))
        name = next(name for name in names if table.get(name) == entry or not (name in cases or name in combinations))
        table[name] = entry
        return name

    for name, factors in design_factors(model).items():
        if among is not None and not among.issuperset(factors):
            continue
        together = [cases[case] for case in factors]
        for ending, variant in variants.items():
            changed = {}
            for (held, factor), case in zip(factors.items(), together, strict=True):
                other = variant(case, together) if factor else case
                changed[held if other is case else placed(cases, f"{held}_{ending}", other)] = factor
            if changed == factors:
                continue
            twin = next(iter(changed)) if name in cases else placed(combinations, f"{name}_{ending}", changed)
            if twin not in model.load_cases and twin not in model.combinations:
                twins.setdefault(name, []).append(twin)
    if not twins:
        return model, []
    model = model.model_copy(update={"load_cases": cases, "combinations": combinations})
    return naming_twins(model, twins), [twin for names in twins.values() for twin in names]


def naming_twins(model: Model, twins: Mapping[str, list[str]]) -> Model:
    """The model with its ``twins`` of design cases named wherever their originals are."""
    added = {twin for names in twins.values() for twin in names}
    written = [name for name in design_factors(model) if name not in added]
    settings = {key: _naming_twins(getattr(model, key), twins, written) for key in ("checks", "analysis")}
    return model.model_copy(update=settings)


def _without_twins(pattern: str, twins: Mapping[str, list[str]], written: list[str]) -> list[str]:
    """The pattern, or the ``written`` design cases that it names if it would catch the twin of another."""
    strangers = [twin for name in twins if not is_named(name, (pattern,)) for twin in twins[name]]
    if "*" not in pattern or not any(is_named(twin, (pattern,)) for twin in strangers):
        return [pattern]
    names = [name for name in written if is_named(name, (pattern,))]
    if names:
        return names
    raise unknown_name("design case", pattern, written, ("checks",))


def _naming_twins(value: Any, twins: Mapping[str, list[str]], written: list[str], key: str = "") -> Any:
    """Settings in which each twin is treated as its original is."""
    if isinstance(value, BaseModel):
        changed = {key: _naming_twins(getattr(value, key), twins, written, key) for key in value.model_fields_set}
        return value.model_copy(update=changed)
    if isinstance(value, dict):
        if key in NAMING_CASES:
            return value | {twin: setting for name, setting in value.items() for twin in twins.get(name, ())}
        return {name: _naming_twins(entry, twins, written) for name, entry in value.items()}
    if isinstance(value, tuple):
        if key in NAMING_CASES:
            value = tuple(name for pattern in value for name in _without_twins(pattern, twins, written))
            return (*value, *(twin for name in twins if is_named(name, value) for twin in twins[name]))
        return tuple(_naming_twins(entry, twins, written) for entry in value)
    return value


def is_named(name: str, patterns: tuple[str, ...]) -> bool:
    return any(name == pattern or ("*" in pattern and fnmatchcase(name, pattern)) for pattern in patterns)
