"""Refuses values that no platform or tank model has, and on which a run would never end or would fill the memory."""

import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from pydantic import BaseModel

from fopfem.models.constants import GRAVITY
from fopfem.models.errors import InputError, Item
from fopfem.models.schema.fatigue import CountedWave, Detail, Scatter, ScatterCell
from fopfem.models.schema.gravity import Caisson, Shafts, Skirts
from fopfem.models.schema.history import IrregularSea
from fopfem.models.schema.jacket import Jacket, JacketDeck
from fopfem.models.schema.model import Model
from fopfem.models.schema.rs_sea import RsWave
from fopfem.models.schema.sea import CaspianWave, SeaState, Wave
from fopfem.models.schema.shells import ShellGroup
from fopfem.models.schema.site import Site
from fopfem.models.schema.structure import LumpedMass

PERIOD, HEIGHT = (0.1, 1e5, "s"), (1e-9, 1e3, "m")
SEA_HEIGHT = (1e-4, 100.0, "m")
RANGES: dict[type[BaseModel], dict[str, tuple[float, float, str]]] = {
    Wave: {"period": PERIOD, "height": HEIGHT, "length": (0.01, 1e6, "m")},
    CaspianWave: {"period": PERIOD, "height": HEIGHT, "length": (0.01, 1e6, "m")},
    CountedWave: {"period": PERIOD, "height": HEIGHT},
    RsWave: {"period": PERIOD, "height": HEIGHT},
    SeaState: {"peak_period": PERIOD, "significant_height": SEA_HEIGHT},
    IrregularSea: {"peak_period": PERIOD, "significant_height": SEA_HEIGHT, "shortest_period": PERIOD},
    ScatterCell: {"peak_period": PERIOD, "significant_height": SEA_HEIGHT},
    Scatter: {"shortest_period": PERIOD},
    LumpedMass: {"mass": (0.0, 1e15, "kg")},
    ShellGroup: {"thickness": (1e-9, 1e4, "m")},
    Detail: {"chord_length": (1e-3, 1e3, "m")},
    Jacket: {"spacing": (0.01, 1e3, "m")},
    JacketDeck: {"beam_spacing": (1e-3, 1e3, "m")},
    Caisson: dict.fromkeys(("diameter", "length", "width", "height"), (0.01, 1e3, "m")),
    Skirts: {"depth": (1e-3, 300.0, "m")},
    Shafts: {"diameter": (0.01, 1e3, "m"), "top": (0.0, 1e3, "m")},
    Site: {"water_depth": (0.01, 1e6, "m")},
}
"""By the entry's class and key: the least and the greatest size, and the unit."""
WIDEST = 1e6
"""Of the structure, in m. One that is given in millimetres is only warned of."""
MOST_WAVE_LENGTHS = 1000
"""Along one member."""
MOST_PILE_DIAMETERS = 5000
MOST_POSITIONS = 500_000
_BULK = ("nodes", "members", "shells", "nodal", "point", "distributed", "values")
"""Keys that can be long, and hold nothing with a range."""


def absurd_values(model: Model) -> Iterator[InputError]:
    entries = list(_entries(model, ()))
    for item, entry in entries:
        yield from _out_of_range(entry, item)
    yield from _too_wide(model)
    yield from _too_many_positions(model)
    yield from _slender_piles(model)
    yield from _short_waves(model, entries)


def require_plausible(entry: BaseModel, item: Item) -> None:
    """For the settings of a generator, before it is run."""
    for inner_item, inner in _entries(entry, item):
        for error in _out_of_range(inner, inner_item):
            raise error


def _entries(value: Any, item: Item) -> Iterator[tuple[Item, BaseModel]]:
    if isinstance(value, BaseModel):
        yield item, value
        for key in _keys_to_follow(type(value)):
            yield from _entries(getattr(value, key), (*item, key))
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _entries(inner, (*item, name))
    elif isinstance(value, tuple) and value and isinstance(value[0], BaseModel):
        for index, inner in enumerate(value):
            yield from _entries(inner, (*item, index))


@cache
def _keys_to_follow(entry: type[BaseModel]) -> list[str]:
    return [key for key in entry.model_fields if key not in _BULK]


def _out_of_range(entry: BaseModel, item: Item) -> Iterator[InputError]:
    for key, (least, most, unit) in RANGES.get(type(entry), {}).items():
        for value in _numbers(getattr(entry, key, None)):
            if value and not least <= abs(value) <= most:
                yield InputError(
                    f"{value:g} {unit}".rstrip() + " is not of a physical size",
                    f"Give {least:g} to {most:g} {unit}".rstrip() + ", and check the unit",
                    item=(*item, key),
                )


def _numbers(value: Any) -> list[float]:
    """All in a number, or in lists that may differ in length and depth."""
    if isinstance(value, tuple):
        return [number for inner in value for number in _numbers(inner)]
    return [] if value is None else [value]


def _too_wide(model: Model) -> Iterator[InputError]:
    if not model.nodes:
        return
    points = np.array(list(model.nodes.values()))
    size = np.ptp(points, axis=0).max()
    if size > WIDEST:
        furthest = np.abs(points - np.median(points, axis=0)).max(axis=1).argmax()
        problem = f"the structure is {size:g} m across, and the limit is {WIDEST:g} m"
        yield InputError(problem, "Check its sizes and their units", item=("nodes", list(model.nodes)[furthest]))


def _too_many_positions(model: Model) -> Iterator[InputError]:
    for name, case in model.load_cases.items():
        headings = len(case.headings or [0])
        phases = len(case.phases or range(36 if case.wave else 1))
        if headings * phases > MOST_POSITIONS:
            problem = f"{headings:,} headings at {phases:,} phases are over {MOST_POSITIONS:,} positions"
            yield InputError(problem, "Give fewer: steps of 5 degrees find the peaks", item=("load_cases", name))


def _slender_piles(model: Model) -> Iterator[InputError]:
    """A pile is divided into elements of about its diameter."""
    for name, pile in model.piles.items():
        for section in {pile.section, *(segment.section or pile.section for segment in pile.segments)}:
            diameter = getattr(model.sections.get(section), "D", None)
            if isinstance(diameter, float) and pile.length > MOST_PILE_DIAMETERS * diameter:
                yield InputError(
                    f"it is {pile.length:g} m long and {diameter:g} m wide, over {MOST_PILE_DIAMETERS:,} diameters",
                    f"Check its length, the section '{section}', and their units",
                    item=("piles", name),
                )


def _short_waves(model: Model, entries: list[tuple[Item, BaseModel]]) -> Iterator[InputError]:
    """A member in the sea is divided into pieces much shorter than the wave."""
    periods = [
        (getattr(entry, key), (*item, key))
        for item, entry in entries
        for key, limits in RANGES.get(type(entry), {}).items()
        if limits is PERIOD and getattr(entry, key)
    ]
    if not (periods and model.site):
        return
    period, item = min(periods, key=lambda entry: entry[0])
    wave_length = min(GRAVITY * period**2 / (2 * math.pi), period * math.sqrt(GRAVITY * model.site.depth))
    for name, member in model.members.items():
        first, second = (model.nodes.get(node) for node in member.nodes)
        if not (first and second) or min(first[2], second[2]) > model.site.water_level:
            continue
        length = math.dist(first, second)
        if length > MOST_WAVE_LENGTHS * wave_length:
            yield InputError(
                f"waves of {period:g} s are {wave_length:.3g} m long, and member '{name}', of {length:g} m, "
                f"spans over {MOST_WAVE_LENGTHS:,} of them",
                "Check the period, the member's nodes and their units",
                item=item,
            )
            return
