"""The defaults with which the results of an earlier release were found.

A results file of format 1 holds only the keys that its model gave. Where a default has changed since, the key takes
its old value again, so that the file shows what it showed. Format 2 holds all its keys, and needs an entry here only
for a key that came after the version, and whose default changes what that version did.
"""

from itertools import chain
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
        *parents, key = path.split(".")
        for entry in _entries(model, parents):
            if key not in entry.model_fields_set:
                vars(entry)[key] = value(getattr(entry, key)) if callable(value) else value
    return model


def _entries(model: Model, parents: list[str]) -> list[BaseModel]:
    entries: list[Any] = [model]
    for step in parents:
        if step == "*":
            collections = [named.values() if isinstance(named, dict) else named for named in entries]
            entries = list(chain.from_iterable(collections))
        else:
            entries = [getattr(entry, step, None) for entry in entries]
        entries = [entry for entry in entries if isinstance(entry, BaseModel | dict | tuple)]
    return entries
