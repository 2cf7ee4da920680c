"""Everything that a release promises to keep. To add what is new to surface.json, run this file."""

import inspect
import json
import re
from dataclasses import fields, is_dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import fopfem
from fopfem.cli import COMMANDS, main
from fopfem.models.validation import is_entry, keys_of, types_of
from fopfem.postproc.checks.formula import rework
from fopfem.postproc.solution import Solution

PROMISED = Path(__file__).parents[1] / "product" / "surface.json"
DOCS = Path(__file__).parents[2] / "docs"
# The docs use these words for other things.
INTERNAL = {f"FatigueLives.{name}" for name in ("row", "joints", "braces", "curves", "scf", "frequencies")} | {
    "PileCapacity.tip"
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
    """The names in ``__all__``, and those members of all that they hand out which the docs name."""
    found, waiting, seen = set(), [], set()
    documented = {
        word
        for page in DOCS.glob("*.md")
        for code in re.findall(r"`[^`\n]+`", page.read_text("utf-8"))
        for word in re.findall(r"\w+", code)
    }

    def add(name, thing):
        thing = thing.fget if isinstance(thing, property) else thing
        thing = thing.func if isinstance(thing, cached_property) else thing
        found.update(signature(name, thing) if inspect.isfunction(thing) else [name])
        waiting.extend(
            classes_in(thing.__annotations__.get("return")) if inspect.isfunction(thing) else classes_in(thing)
        )

    for name in fopfem.__all__:
        add(name, getattr(fopfem, name))
    found |= {f"FopfemError.{name}" for name in vars(fopfem.FopfemError(""))}
    while waiting:
        if (kind := waiting.pop()) in seen or is_entry(kind):
            continue
        seen.add(kind)
        members = {name: getattr(kind, name) for name in dir(kind) if not hasattr(Exception, name)}
        for name, thing in (members | (get_type_hints(kind) if is_dataclass(kind) else {})).items():
            if name in documented and not name.startswith("_") and f"{kind.__name__}.{name}" not in INTERNAL:
                add(f"{kind.__name__}.{name}", thing)
    return found


def formulas():
    """The functions that the docs name by their module, and that take and give plain values."""
    found = signature("postproc.checks.formula.rework", rework)
    for page in DOCS.glob("*.md"):
        for module, name in re.findall(
            r"`(?:fopfem\.)?((?:loads|postproc|models|solvers)\.[\w.]+)\.(\w+)`", page.read_text("utf-8")
        ):
            function = getattr(import_module(f"fopfem.{module}"), name, None)
            if inspect.isfunction(function) and not any(map(classes_in, get_type_hints(function).values())):
                found |= signature(f"{module}.{name}", function)
    return found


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


def stored_fields(kind=Solution, path="stored", inside=()):
    found = set()
    for one in fields(kind):
        found.add(place := f"{path}/{one.name}")
        for inner in classes_in(get_type_hints(kind)[one.name]):
            if inner not in (*inside, kind):
                found |= stored_fields(inner, place, (*inside, kind))
    return found


def flags():
    options = [(name, one) for name in COMMANDS for one in main.get_command(None, name).params]
    return {f"fopfem {name} {flag}" for name, one in options for flag in (*one.opts, *one.secondary_opts)}


def surface():
    return python_names() | formulas() | model_keys() | stored_fields() | flags()


if __name__ == "__main__":
    PROMISED.write_text(json.dumps(sorted(surface() | set(json.loads(PROMISED.read_text()))), indent=0) + "\n")
