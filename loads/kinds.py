"""The table of load kinds: one row for each key of a load case.

To add a load, give ``LoadCase`` its key, write a function of a ``LoadContext``, and add a row. Code that needs to
know what sort of load a case holds asks the rows, and lists no keys of its own.
"""

from dataclasses import dataclass
from typing import Literal

from fopfem.loads.context import LoadContext, LoadFunction
from fopfem.loads.direct import placed_loads
from fopfem.loads.direct.deformation import deformation_loads
from fopfem.loads.direct.prestress import prestress_loads
from fopfem.loads.hull import buoyancy_on_shells, weight_on_shells
from fopfem.loads.hull.direct import pressure_loads, pressure_weight, shell_temperature_loads
from fopfem.loads.ice.drift import ice_loads
from fopfem.loads.ice.icing import leg_icing_loads
from fopfem.loads.ice.local import ice_pressure_loads
from fopfem.loads.npd.accidents import collision_loads, dropped_loads, flooding_loads
from fopfem.loads.npd.slamming import slamming_loads
from fopfem.loads.npd.snow import icing_loads, snow_loads
from fopfem.loads.rs_waves.local import wave_pressure_loads
from fopfem.loads.rs_waves.sea import rs_sea_loads
from fopfem.loads.sea import sea_on_structure
from fopfem.loads.vsn.sea import vsn_sea_loads
from fopfem.loads.vsn.vessels import berthing_loads, mooring_loads
from fopfem.loads.vsn.wind import vsn_wind_loads
from fopfem.loads.weight import buoyancy_loads, self_weight_loads
from fopfem.loads.wind import npd_wind_loads
from fopfem.models.load_arrays import Loads
from fopfem.models.schema.load_case import LoadCase

Category = Literal[
    "structure", "wave", "current", "wind", "ice", "icing", "snow", "seismic", "deformation", "vessel", "accident"
]
WEATHER: tuple[Category, ...] = ("wave", "current", "wind", "ice")


@dataclass(frozen=True)
class LoadKind:
    """A key of a load case that gives loads. What a verdict depends on has no default.

    Attributes:
        key: The field of ``LoadCase``.
        make: Gives its loads. Keys that share a function call it once.
        category: Its place in the combinations of a rule set. With None, the user must give the case a ``kind``.
            Weather must take a load factor, and act together with the weight.
        direction: ``heading`` if it turns with the case's headings. ``fixed`` if it may push sideways in a direction
            of its own, so that even a round structure needs several headings. ``upright`` if it does neither.
        variation: A ``cyclic`` load can excite the modes and liquefy the soil under a base. An ``impact`` is found
            from the elastic structure, which is then checked to stay elastic. Any other is ``steady``.
        extent: A ``concentrated`` load may push single nodes of shells, which are then checked for punching.
            A ``local`` one is a patch for the design of plating, and no load on the whole. Any other is ``spread``.
        weight: Gives the loads whose downward part may move with the structure, as mass; None if it is no weight.
            Self weight has None, as it is mass already.
        on_shells: Gives further loads, after those of every ``make`` that turns, or does not turn, as this one.
    """

    key: str
    make: LoadFunction
    category: Category | None
    direction: Literal["heading", "fixed", "upright"]
    variation: Literal["steady", "cyclic", "impact"]
    extent: Literal["spread", "concentrated", "local"]
    weight: LoadFunction | None
    on_shells: LoadFunction | None = None

    @property
    def turns(self) -> bool:
        return self.direction == "heading"

    @property
    def is_cyclic(self) -> bool:
        return self.variation == "cyclic"

    @property
    def is_weather(self) -> bool:
        """Ice that only hangs on the legs is a weight."""
        return self.category in WEATHER and not self.weight

    @property
    def is_overall_weather(self) -> bool:
        return self.is_weather and self.extent != "local"

    @property
    def is_wave(self) -> bool:
        """Whether it is a whole wave, with a period and a crest."""
        return self.category == "wave" and self.is_cyclic


def _sea(context: LoadContext) -> list[Loads]:
    if context.case.wave and context.case.wave.theory == "vsn":
        return vsn_sea_loads(context)
    return sea_on_structure(context, context.headings, context.phases)


def _wind(context: LoadContext) -> list[Loads]:
    if context.case.wind and context.case.wind.rules == "vsn-51.3-85":
        return vsn_wind_loads(context)
    return npd_wind_loads(context)


LOAD_KINDS = (
    LoadKind("snow", snow_loads, "snow", "upright", "steady", "spread", snow_loads),
    LoadKind("icing", icing_loads, "icing", "upright", "steady", "spread", icing_loads),
    LoadKind("self_weight", self_weight_loads, "structure", "upright", "steady", "spread", None, weight_on_shells),
    LoadKind("buoyancy", buoyancy_loads, "structure", "upright", "steady", "spread", None, buoyancy_on_shells),
    LoadKind("nodal", placed_loads, None, "fixed", "steady", "concentrated", placed_loads),
    LoadKind("point", placed_loads, None, "fixed", "steady", "spread", placed_loads),
    LoadKind("distributed", placed_loads, None, "fixed", "steady", "spread", placed_loads),
    LoadKind("area", placed_loads, None, "upright", "steady", "concentrated", placed_loads),
    LoadKind("temperature", deformation_loads, "deformation", "upright", "steady", "spread", None),
    LoadKind("lack_of_fit", deformation_loads, "deformation", "upright", "steady", "spread", None),
    LoadKind("settlement", deformation_loads, "deformation", "upright", "steady", "spread", None),
    LoadKind("prestress", prestress_loads, "deformation", "upright", "steady", "spread", None),
    LoadKind("flooding", flooding_loads, "accident", "upright", "steady", "spread", None),
    LoadKind("dropped_object", dropped_loads, "accident", "upright", "impact", "concentrated", None),
    LoadKind("leg_icing", leg_icing_loads, "ice", "upright", "steady", "spread", leg_icing_loads),
    LoadKind("pressure", pressure_loads, None, "fixed", "steady", "spread", pressure_weight),
    LoadKind("shell_temperature", shell_temperature_loads, "deformation", "upright", "steady", "spread", None),
    LoadKind("wave", _sea, "wave", "heading", "cyclic", "spread", None),
    LoadKind("current", _sea, "current", "heading", "steady", "spread", None),
    LoadKind("slamming", slamming_loads, "wave", "heading", "steady", "local", None),
    LoadKind("wind", _wind, "wind", "heading", "steady", "concentrated", None),
    LoadKind("ice", ice_loads, "ice", "heading", "cyclic", "spread", None),
    LoadKind("ice_pressure", ice_pressure_loads, "ice", "heading", "steady", "local", None),
    LoadKind("rs_wave", rs_sea_loads, "wave", "heading", "cyclic", "spread", None),
    LoadKind("rs_current", rs_sea_loads, "current", "heading", "steady", "spread", None),
    LoadKind("wave_pressure", wave_pressure_loads, "wave", "heading", "steady", "local", None),
    LoadKind("collision", collision_loads, "accident", "heading", "impact", "concentrated", None),
    LoadKind("berthing", berthing_loads, "vessel", "heading", "impact", "concentrated", None),
    LoadKind("mooring", mooring_loads, "vessel", "heading", "steady", "concentrated", None),
)
"""Loads are summed and logged in this order, those that do not turn first."""

SETTINGS = ("kind", "headings", "phases", "water_level", "pile_stiffness")
"""Keys that put no load on the structure."""
MODIFIERS = ("towed_by", "rigging")
"""Keys that say what holds the structure under the case's loads."""
DYNAMIC_ANALYSES: dict[str, Category | None] = {"spectrum": "seismic", "ground_motion": "seismic", "history": None}
"""Keys that an analysis of their own solves, with their categories."""
SHORTHANDS = ("sea_state", "caspian_wave")
"""Keys that ``expand_rules`` replaces by a ``wave``."""

CATEGORIES = {kind.key: kind.category for kind in LOAD_KINDS} | DYNAMIC_ANALYSES


def load_kinds(*cases: LoadCase) -> list[LoadKind]:
    """The rows of the loads that any of the cases holds."""
    return [kind for kind in LOAD_KINDS if any(getattr(case, kind.key) for case in cases)]


def load_keys(case: LoadCase) -> set[str]:
    """All the keys that a case gives, but for its ``SETTINGS``."""
    return {key for key, value in case if value and key not in SETTINGS}


def keys_in(category: str) -> tuple[str, ...]:
    return tuple(key for key in CATEGORIES if CATEGORIES[key] == category)


def weather_of(case: LoadCase) -> set[str]:
    """Which categories of ``WEATHER`` a case holds."""
    categories = {str(kind.category) for kind in load_kinds(case) if kind.is_weather}
    return categories | {"wave"} if case.history and case.history.sea else categories
