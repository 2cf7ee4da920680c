"""What the user docs show, and a release so promises to keep. To add what is new to surface.json, run this file."""

import inspect
import json
import re
from dataclasses import is_dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import fopfem
from fopfem.cli import COMMANDS, main
from fopfem.models.validation import is_entry, keys_of, types_of
from fopfem.postproc.checks.formula import rework

PROMISED = Path(__file__).parents[1] / "product" / "surface.json"
DOCS = [page for page in (Path(__file__).parents[2] / "docs").glob("*.md") if page.stem != "architecture"]
# The docs use these words for other things.
INTERNAL = {f"Results.fatigue.{name}" for name in ("row", "joints", "braces", "curves", "scf", "frequencies")} | {
    "Results.pile.capacity.tip"
}


def classes_in(annotation):
    """The project's own."""
    if isinstance(annotation, type) and annotation.__module__.startswith("fopfem."):
        return [annotation]
    return [one for argument in get_args(annotation) for one in classes_in(argument)]


def signature(name, function):
    parts = [
        (f"{one.name}" if one.kind == one.KEYWORD_ONLY else f"{place}: {one.name}")
        + "=" * (one.default is not one.empty)
        for place, one in enumerate(inspect.signature(function).parameters.values())
    ]
    return {name, *(f"{name}({part})" for part in parts if part != "0: self")}


def python_names():
    """The names in ``__all__``, and those members of all that they hand out which the docs name.

    A class that is not exported goes by the way to it, as ``Results.mass``, since its own name is no promise.
    """
    code = [span for page in DOCS for span in re.findall(r"`[^`\n]+`", page.read_text("utf-8"))]
    documented = set(re.findall(r"\w+", " ".join(code)))
    exported = {name: getattr(fopfem, name) for name in fopfem.__all__}
    names = signature("postproc.checks.formula.rework", rework)
    names |= {f"FopfemError.{name}" for name in vars(fopfem.FopfemError(""))}

    def add(path, thing, outer):
        thing = thing.fget if isinstance(thing, property) else thing
        thing = thing.func if isinstance(thing, cached_property) else thing
        names.update(signature(path, thing) if inspect.isfunction(thing) else [path])
        for kind in classes_in(thing.__annotations__.get("return") if inspect.isfunction(thing) else thing):
            is_listed_elsewhere = kind in exported.values() and path not in exported
            if not (is_listed_elsewhere or kind in outer or is_entry(kind) or issubclass(kind, str)):
                add_members(path, kind, (*outer, kind))

    def add_members(path, kind, outer):
        members = {name: getattr(kind, name) for name in dir(kind) if not hasattr(Exception, name)}
        for name, thing in (members | (get_type_hints(kind) if is_dataclass(kind) else {})).items():
            if name in documented and not name.startswith("_") and f"{path}.{name}" not in INTERNAL:
                add(f"{path}.{name}", thing, outer)

    for name, thing in exported.items():
        add(name, thing, exported.values() if inspect.isfunction(thing) else ())
    return names


def model_keys(options=(fopfem.Model,), path="model"):
    """Every key of the model file, and every word that one may be set to."""
    found = set()
    for option in options:
        if get_origin(option) is Literal:
            found |= {f"{path}: {word}" for word in get_args(option)}
        elif get_origin(option):
            found |= model_keys([one for inner in get_args(option) for one in types_of(inner)], path)
    for key, kinds in keys_of(list(filter(is_entry, options))).items():
        found |= {f"{path}.{key}"} | model_keys(kinds, f"{path}.{key}")
    return found


def flags():
    options = [(name, one) for name in COMMANDS for one in main.get_command(None, name).params]
    return {f"fopfem {name} {flag}" for name, one in options for flag in (*one.opts, *one.secondary_opts)}


def surface():
    return python_names() | model_keys() | flags()


if __name__ == "__main__":
    PROMISED.write_text(json.dumps(sorted(surface() | set(json.loads(PROMISED.read_text()))), indent=0) + "\n")
