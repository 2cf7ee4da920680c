"""The classes of concrete in each RS rule set, and the stiffness and density that a class gives a material."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import Concrete

FOP, RULES = "rs-fop", "rs-concrete"
MPA = 1e6
CLASSES = (20, 30, 40, 50, 60)
TABLES = {
    FOP: {
        "Rb": (11.5, 17.0, 22.0, 27.5, 33.0),
        "Rbt": (0.90, 1.20, 1.40, 1.55, 1.65),
        "Rbt2": (1.40, 1.80, 2.10, 2.30, 2.50),
        "heavy": (27_000, 32_500, 36_000, 39_000, 40_000),
        "light": (19_500, 21_000),
    },
    RULES: {
        "Rb": (22, 29, 36, 43),
        "Rbt": (1.8, 2.1, 2.3, 2.5),
        "heavy": (31_500, 35_000, 38_000, 40_000),
        "light": (0.8 * 26_000, 0.8 * 28_500),
    },
}
"""In MPa; ``heavy`` and ``light`` are moduli. A row of fewer than five values starts at B30."""
TABLE_NAMES = {FOP: Message("RS FOP II Table 3.2.4.1.12"), RULES: Message("RS Concrete I Table 2.1.9")}
DENSITY = {"heavy": 2500.0, "light": 2000.0}
"""Within RS Concrete II 1.1.18: 2400 or 1900 kg/m3 of concrete, and 100 of bars."""
POISSON, SHEAR_SHARE, EXPANSION = 0.2, 0.4, 1e-5
FROST_GRADES = (100, 200, 300, 400, 500)
FROST_LOSS = {
    "strength": ((1.17, 0.75, 0.5, 0.335, 0.168), (0.667, 0.335, 0.167, 0.084, 0.0)),
    "modulus": ((1.50, 1.17, 0.83, 0.75, 0.33), (0.67, 0.58, 0.33, 0.17, 0.0)),
}
"""RS Concrete II Tables 1.2.2 and 1.2.3, in per cent a degree: above water, and under it or inside."""


def by_class(row: tuple[float, ...], number: float) -> float:
    """A row of a table at a class, linear between its columns."""
    marks = CLASSES if len(row) == len(CLASSES) else CLASSES[1 : len(row) + 1]
    return float(np.interp(number, marks, row))


def tabled(code: str, key: str, number: float) -> float:
    """A strength or a modulus of ``TABLES``, in Pa."""
    return MPA * by_class(TABLES[code][key], number)


def frost_factor(code: str, concrete: Concrete, of: str = "strength") -> float:
    """RS FOP II Table 3.2.4.1.13-1 item 3 and 3.2.4.1.14, or RS Concrete II (1.2.2) and 1.2.3."""
    cold = concrete.winter_temperature
    if cold is None or cold >= 0:
        return 1.0
    if code == RULES:
        loss = np.interp(concrete.frost_grade or 0, FROST_GRADES, FROST_LOSS[of][concrete.frost == "sheltered"])
        return float(1 + loss / 100 * cold)
    if concrete.frost == "saturated":
        return 0.70 if cold < -40 else 0.85 if cold < -20 else 0.90 if cold < -5 else 0.95
    return 0.90 if cold < -40 else 1.0


def modulus(code: str, concrete: Concrete) -> float:
    """The initial modulus, less what frost takes."""
    return tabled(code, concrete.weight, concrete.number) * frost_factor(code, concrete, "modulus")


def require_covered(code: str, concrete: Concrete, name: str) -> None:
    item = ("materials", name, "concrete")
    if code == RULES and concrete.number < 30:
        problem = f"{TABLE_NAMES[RULES]} has no class {concrete.strength_class}"
        raise InputError(problem, "Give B30 or more, or code: rs-fop", item=item)
    if code == RULES and concrete.frost and (concrete.frost_grade or 0) < FROST_GRADES[0]:
        raise InputError("RS Concrete II Table 1.2.2 needs a frost_grade", "Give one of F100 or more", item=item)
    if modulus(code, concrete) <= 0:
        raise InputError("by RS Concrete II 1.2.3 this frost leaves no stiffness", "Raise frost_grade", item=item)


def filled_from_class(keys: Any, validate: Callable[[Any], Any]) -> Any:
    """Validates a material whose class stands in for the keys that it lacks, which stay marked as not given."""
    if not isinstance(keys, dict) or keys.get("concrete") is None:
        return validate(keys)
    lacking = {"E": 1.0, "nu": POISSON, "density": 0.0, "expansion": EXPANSION}.items()
    filled = {key: value for key, value in lacking if key not in keys}
    material = validate(keys | filled)
    values = {"E": modulus(FOP, material.concrete), "density": DENSITY[material.concrete.weight]}
    material = material.model_copy(update={key: value for key, value in values.items() if key in filled})
    material.model_fields_set.difference_update(filled)
    return material
