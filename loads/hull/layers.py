"""From the model's ballast to the layers in each compartment, and the stresses in them."""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.model import Model
from fopfem.models.wet_side.sides import Enclosure, WetSides, wet_sides

SAME_LEVEL = 1e-3


@dataclass(frozen=True)
class BallastLayer:
    name: str
    bottom: float  # -inf for the lowest
    top: float  # above the roof for a head of pressure
    density: float
    pore_density: float  # a liquid's own
    lateral: float | None  # None for a liquid
    is_sea: bool = False


@dataclass(frozen=True)
class BallastFill:
    """The layers of one compartment, from the lowest up."""

    sides: WetSides
    row: int
    layers: tuple[BallastLayer, ...]
    pressure: float = 0.0  # on the top of the highest

    @property
    def room(self) -> Enclosure:
        return self.sides.compartments[self.row]

    def stresses(self, layer: BallastLayer, z: Array) -> tuple[Array, Array]:
        """The level and the upright stress at heights in a layer. Only the grains' stress is scaled by ``lateral``."""
        upright, pores = np.full((2, len(z)), self.pressure)
        for stratum in self.layers:
            head = GRAVITY * np.clip(stratum.top - z, 0.0, stratum.top - stratum.bottom)
            upright += stratum.density * head
            pores += stratum.pore_density * head
        return (upright if layer.lateral is None else pores + layer.lateral * (upright - pores)), upright

    def without_sea(self) -> "BallastFill":
        layers = (replace(layer, density=0.0, pore_density=0.0) if layer.is_sea else layer for layer in self.layers)
        return replace(self, layers=tuple(layers), pressure=0.0)


def fills_of(problem: Problem, log: Log) -> list[BallastFill]:
    model = problem.model
    if not model.ballast:
        return []
    sides = wet_sides(model, problem.mesh.shells, log, problem.cache)
    known = [room.name for room in sides.compartments]
    held: dict[int, list[str]] = {}
    for name, ballast in model.ballast.items():
        if ballast.sea and model.site is None:
            raise InputError("there is no sea", "Add a site with its water_depth", item=("ballast", name, "sea"))
        rows = set()
        for pattern in ballast.compartments:
            matches = [pattern] if pattern in known else [room for room in known if fnmatchcase(room, pattern)]
            if not matches:
                raise unknown_name("compartment", pattern, known, ("ballast", name, "compartments"))
            rows |= {known.index(room) for room in matches}
        for row in rows:
            held.setdefault(row, []).append(name)
    return [
        _with_sea(model, BallastFill(sides, row, _stack(model, sides, row, held[row], log))) for row in sorted(held)
    ]


def _stack(model: Model, sides: WetSides, row: int, names: list[str], log: Log) -> tuple[BallastLayer, ...]:
    room, site = sides.compartments[row], model.site
    tops = {}
    for name in names:
        ballast = model.ballast[name]
        if ballast.top is not None:
            tops[name] = ballast.top
        else:
            tops[name] = site.water_level if ballast.sea and site else room.top
    layers: list[BallastLayer] = []
    for name in sorted(names, key=tops.__getitem__):
        ballast = model.ballast[name]
        density = site.water_density if ballast.sea and site else ballast.density or 0.0
        layer = BallastLayer(
            name, layers[-1].top if layers else -np.inf, tops[name], density, density, ballast.lateral, ballast.sea
        )
        _check(layer, layers[-1] if layers else None, room, log)
        layers.append(layer)
    liquid = next((layer.density for layer in layers if layer.lateral is None), 0.0)
    for place, layer in enumerate(layers):
        if layer.lateral is None:
            break
        pores = model.ballast[layer.name].pore_density
        if pores is None:
            pores = liquid
            if liquid:
                log.assume(
                    Message(
                        "ballast.{name}: with no pore_density it is taken as saturated with the liquid above it, of "
                        "{liquid:g} kg/m3",
                        name=layer.name,
                        liquid=liquid,
                    )
                )
            else:
                log.assume(Message("ballast.{name}: with no pore_density it is taken as dry", name=layer.name))
        if pores > layer.density:
            raise InputError(
                f"at {layer.density:g} kg/m3 it would float in its pore liquid of {pores:g} kg/m3",
                "Give the bulk density, with the liquid in the pores",
                item=("ballast", layer.name, "density"),
            )
        layers[place] = replace(layer, pore_density=pores)
    return tuple(layers)


def _check(layer: BallastLayer, under: BallastLayer | None, room: Enclosure, log: Log) -> None:
    def refuse(problem: str, remedy: str) -> InputError:
        return InputError(f"in {room.name}, {problem}", remedy, item=("ballast", layer.name))

    heights = "Give each layer its own top, as a height z"
    if layer.top <= room.bottom + SAME_LEVEL:
        raise refuse(f"its top at z = {layer.top:g} m is not above the floor at {room.bottom:g} m", heights)
    if under and layer.top <= under.top + SAME_LEVEL:
        raise refuse(f"it has the same top as '{under.name}', z = {layer.top:g} m", heights)
    if under and under.lateral is None and (layer.lateral is not None or layer.density > under.density):
        raise refuse(f"it would sink in '{under.name}', which lies under it", heights)
    if layer.top <= room.top + SAME_LEVEL:
        return
    if room.is_open or layer.lateral is not None:
        limit = "rim" if room.is_open else "roof"
        raise refuse(
            f"its top at z = {layer.top:g} m is above the {limit} at {room.top:g} m", "Leave top out to fill it"
        )
    if not layer.is_sea:
        log.assume(
            Message(
                "ballast.{name}: its top is above the roof, so it is under a head up to z = {top:g} m",
                name=layer.name,
                top=layer.top,
            )
        )


def _with_sea(model: Model, fill: BallastFill) -> BallastFill:
    """Liquid or gas that is trapped above the sea takes the pressure that leaves the sea at its own."""
    seas = [layer for layer in fill.layers if layer.is_sea]
    if not (seas and model.site):
        return fill
    sea, room = seas[0], fill.room
    if len(seas) > 1:
        raise InputError(
            f"'{sea.name}' already opens {room.name} to the sea", "Remove one", item=("ballast", seas[1].name)
        )
    outside = GRAVITY * sea.density * (model.site.water_level - sea.top)
    pressure = outside - float(fill.stresses(sea, np.array([sea.top]))[1][0])
    slack = GRAVITY * sea.density * 0.01
    if pressure < -slack or (room.is_open and pressure > slack):
        raise InputError(
            f"in {room.name}, the sea would not stay at z = {sea.top:g} m: it has {outside:.4g} Pa there, and what "
            f"lies on it weighs {outside - pressure:.4g} Pa",
            "Check the tops. With nothing on the sea, leave its top out",
            item=("ballast", sea.name),
        )
    if room.is_open or not pressure:
        return fill
    gas = BallastLayer(sea.name, fill.layers[-1].top, max(room.top, fill.layers[-1].top), 0.0, 0.0, None)
    return replace(fill, layers=(*fill.layers, gas), pressure=pressure)
