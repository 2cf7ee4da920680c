"""The defaults with which the results of an earlier release were found.

A results file of format 1 holds only the keys that its model gave. Where a default has changed since, the key takes
its old value again, so that the file shows what it showed.
"""

from typing import Any

from pydantic import BaseModel

from fopfem.models.schema.model import Model

RELEASED_DEFAULTS: dict[str, dict[str, Any]] = {
    "0.1.0": {
        "footing.lift_off": False,
        "analysis.mass_from": {},
        "load_cases.*.spectrum.combine": lambda default: "srss" if default == "greater" else default,
        "load_cases.*.spectrum.missing_mass": False,
        "analysis.pile_p_delta": False,
        "checks.stability": False,
        "checks.piles.own_curves": False,
        "checks.piles.punching": False,
        "checks.slamming": False,
        "load_cases.*.slamming.dynamic_factor": 1.0,
        "analysis.wave_dynamics": False,
        "analysis.summed_drag": False,
        "fatigue.waves.dynamic": False,
    }
}
"""By version, and by the path of the key. ``*`` stands for every name, or every place in a list.

Where the default depends on the kind of entry, a function gives the old one from the present one.
"""


def with_defaults_of(version: str, model: Model) -> Model:
    """The keys still count as not given, so that the model's hash and listing stay as they were."""
    for path, value in RELEASED_DEFAULTS.get(version, {}).items():
        *way, key = path.split(".")
        for entry in _entries(model, way):
            if key not in entry.model_fields_set:
                vars(entry)[key] = value(getattr(entry, key)) if callable(value) else value
    return model


def _entries(model: Model, way: list[str]) -> list[BaseModel]:
    found: list[Any] = [model]
    for step in way:
        if step == "*":
            found = [entry for named in found for entry in (named.values() if isinstance(named, dict) else named)]
        else:
            found = [getattr(entry, step, None) for entry in found]
        found = [entry for entry in found if isinstance(entry, BaseModel | dict | tuple)]
    return found
