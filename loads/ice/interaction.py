"""The ice and the legs as they meet on one heading."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice import vertical
from fopfem.loads.ice.cone import STEEPEST
from fopfem.models.constants import Array
from fopfem.models.formula import Formula
from fopfem.models.leg import Leg
from fopfem.models.messages import Message
from fopfem.models.plan import cross
from fopfem.models.schema.ice import IceLayer, RsIce
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Slicer

_IN_LINE = 0.25  # of a leg's width
_EVEN_SLOPE = 5.0  # degrees
_PROPERTIES = {
    "h": "thickness",
    "sigma_c": "strength",
    "sigma_f": "flexural_strength",
    "V": "speed",
    "rho_w": "water_density",
}
_ONE_SLOPE = Message("the ice meets a side of more than one slope: give ice.slope, in a case for each")


def out_of_range(calculation: CalculationRecord, warning: Message, need: Message) -> None:
    """Warns of a load that may be too low, and says what the verdict needs."""
    calculation.warn(warning)
    calculation.log.cover("load_range", "missing", need)


@dataclass(frozen=True)
class Obstacle:
    """A body in the ice, as the formulas see it on one heading."""

    leg: Leg
    width: float  # m, across the drift, with icing
    slope: float  # degrees from the horizon; 90 for a side that counts as vertical
    upward: bool  # the way in which a sloping side bends the ice
    shape_factor: float

    @property
    def is_sloping(self) -> bool:
        return self.slope < 90


@dataclass(frozen=True)
class LegLayout:
    """Vertical legs of one ``width``, and their front row, whose normal lies at ``angle`` to the drift."""

    width: float
    shape_factor: float
    legs: int = 1
    front: int = 1
    spacing: float = 0.0
    angle: float = 0.0
    overall: float = 0.0  # across the drift, outside to outside
    width_symbol: str = "D"

    @property
    def has_several_rows(self) -> bool:
        return self.front < self.legs

    @property
    def ratio(self) -> float:
        return round(self.spacing / self.width, 9)


@dataclass(frozen=True)
class IceInteraction:
    """The ice and the structure on one heading, with the working of the load.

    A property of the ice is written in the working when a formula needs it, and is required only then.

    Attributes:
        direction: ``(3,)``, the unit vector of the drift.
        icing: The thickness of the icing on the legs, in m.
        at_waterline: False if the bodies are taken where they are widest within the ice.
    """

    ice: RsIce
    site: Site
    slicer: Slicer
    direction: Array
    icing: float
    calculation: CalculationRecord
    at_waterline: bool = True

    def at_speed(self, speed: float) -> "IceInteraction":
        return replace(self, ice=self.ice.model_copy(update={"speed": speed}))

    def trial(self) -> "IceInteraction":
        """The same, with a working that tells the user nothing."""
        return replace(self, calculation=self.calculation.fresh(silent=True))

    def compute(self, formula: Formula[..., float], /, symbol: str | None = None, **options: Any) -> float:
        """As ``CalculationRecord.compute``, after writing the properties of the ice that the formula needs."""
        self.enter(*(name for name in formula.arguments if name in _PROPERTIES and name not in options))
        return self.calculation.compute(formula, symbol, **options)

    def enter(self, *symbols: str) -> None:
        """Writes properties in the working: h, sigma_c, sigma_f, V or rho_w."""
        for symbol in symbols:
            getattr(self, _PROPERTIES[symbol])

    @property
    def layer(self) -> IceLayer:
        return self.ice.ridge or self.ice

    @property
    def thickness(self) -> float:
        meaning = Message("thickness of the ridge's consolidated layer") if self.ice.ridge else Message("ice thickness")
        return self.calculation.given("h", self.layer.thickness, "m", meaning)

    @property
    def strength(self) -> float:
        key = "ridge.strength" if self.ice.ridge else "strength"
        return self.calculation.required("sigma_c", self.layer.strength, "Pa", "compressive strength", key, "3.1.2.3.4")

    @property
    def flexural_strength(self) -> float:
        key = "ridge.flexural_strength" if self.ice.ridge else "flexural_strength"
        meaning = Message("flexural strength of ice on a sloping side")
        return self.calculation.required("sigma_f", self.layer.flexural_strength, "Pa", meaning, key, "3.1.2.3.18")

    @property
    def speed(self) -> float:
        return self.calculation.required("V", self.ice.speed, "m/s", "speed of the ice", "speed", "3.1.2.3.4")

    @property
    def water_density(self) -> float:
        return self.calculation.given("rho_w", self.site.water_density, "kg/m3", "density of the water")

    @property
    def has_modulus(self) -> bool:
        return bool(self.layer.modulus or self.ice.modulus)

    def enter_modulus(self, clause: str) -> None:
        """Writes E, which the ``clause`` needs."""
        value = self.layer.modulus or self.ice.modulus
        self.calculation.required("E", value, "Pa", "modulus of the ice", "modulus", clause)

    def enter_density(self, clause: str) -> None:
        """Writes rho_i, which the ``clause`` needs."""
        density = self.calculation.required("rho_i", self.ice.density, "kg/m3", "density of the ice", "density", clause)
        if density >= self.site.water_density:
            raise self.calculation.error(
                Message("ice of {density:g} kg/m3 would not float", density=density), "Check density"
            )

    def enter_width(self, width: float) -> None:
        """Writes D, which includes the icing."""
        if not self.at_waterline:
            meaning = Message("greatest width within the ice")
        elif self.ice.width:
            meaning = Message("width at the waterline, as given")
        else:
            meaning = Message("width at the waterline, from the model")
        if self.icing:
            self.calculation.given("Delta_i", self.icing, "m", "thickness of the icing, by 3.1.2.3.25")
            meaning = Message("{width}, with icing", width=meaning)
        self.calculation.given("D", width, "m", meaning)

    def obstacle(self, leg: Leg) -> Obstacle:
        ice = self.ice
        tilt, scatter = leg.tilts(self.direction)
        slope = ice.slope or round(90 - abs(tilt), 7)
        if ice.slope is None:
            self._check_slope(leg, tilt, scatter)
        upward = ice.cone.breaks == "up" if ice.cone.breaks else tilt > STEEPEST - 90
        width = (ice.width or leg.width(self.direction)) + 2 * self.icing
        m = ice.shape_factor or vertical.shape_factor(leg.is_rectangular)
        return Obstacle(leg, width, slope if slope <= STEEPEST else 90.0, upward, m)

    def _check_slope(self, leg: Leg, tilt: float, scatter: float) -> None:
        if scatter > _EVEN_SLOPE and abs(tilt) + scatter > 90 - STEEPEST:
            warning = Message(
                "the slope of {leg} varies by more than {degrees:g} degrees across the side that meets the "
                "ice, and its mean is used. Give slope to choose another",
                leg=leg.name,
                degrees=_EVEN_SLOPE,
            )
            out_of_range(self.calculation, warning, _ONE_SLOPE)
        # Ice floats with about a tenth of its thickness above the water.
        for share in (0.1, -0.9):
            cut = self.slicer.follow(leg, self.site.water_level + share * self.layer.thickness)
            cut_tilt = cut.tilts(self.direction)[0] if cut else tilt
            if abs(cut_tilt - tilt) > _EVEN_SLOPE and max(abs(cut_tilt), abs(tilt)) >= 90 - STEEPEST:
                warning = Message(
                    "the slope of {leg} changes within the thickness of the ice, and that just under the "
                    "water's level is used. Run the other too, with slope",
                    leg=leg.name,
                )
                out_of_range(self.calculation, warning, _ONE_SLOPE)

    def layouts(self, obstacles: list[Obstacle]) -> list[LegLayout]:
        """One for each row that may be the front: there are two where the ice heads straight for a corner."""
        width = max(obstacle.width for obstacle in obstacles)
        m = max(obstacle.shape_factor for obstacle in obstacles)
        if len(obstacles) == 1:
            return [LegLayout(width, m)]
        if min(obstacle.width for obstacle in obstacles) < 0.95 * width:
            self.calculation.assume(Message("the legs differ in width, and all are taken as wide as the widest"))
        centres = np.array([obstacle.leg.centre[:2] for obstacle in obstacles])
        drift = self.direction[:2]
        overall = float(np.ptp(cross(drift, centres))) + width
        layouts = []
        for row, angle in _fronts(centres, drift, _IN_LINE * width):
            spacing = self.ice.spacing or float(np.ptp(row)) / (len(row) - 1)
            if not self.ice.spacing and np.ptp(np.diff(np.sort(row))) > 0.05 * spacing:
                self.calculation.assume(Message("the front legs are unevenly spaced, and L is their mean spacing"))
            layouts.append(LegLayout(width, m, len(obstacles), len(row), spacing, angle, overall))
        return layouts


def _fronts(centres: Array, drift: Array, margin: float) -> list[tuple[Array, float]]:
    """The outer rows that face the drift most squarely: their legs' places along them, and the angle."""
    rows: dict[tuple[int, ...], tuple[Array, float]] = {}
    first, second = np.triu_indices(len(centres), 1)
    chords = centres[second] - centres[first]
    lengths = np.linalg.norm(chords, axis=1)
    for pair in np.argsort(-lengths):
        along = chords[pair] / lengths[pair]
        facing = float(cross(along, drift))
        behind = cross(along, centres - centres[first[pair]]) * np.copysign(1, facing)
        if behind.min() >= -margin:
            row = np.flatnonzero(behind <= margin)
            angle = round(float(np.degrees(np.arccos(min(abs(facing), 1)))), 5)
            rows.setdefault(tuple(row), (centres[row] @ along, angle))
    widest = [row for legs, row in rows.items() if not any(set(legs) < set(others) for others in rows)]
    least = min(angle for _, angle in widest)
    return [(row, angle) for row, angle in widest if angle <= least + 0.5]
