"""The ice and the legs as they meet on one heading."""

from dataclasses import dataclass, replace

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice import vertical
from fopfem.loads.ice.cone import STEEPEST
from fopfem.models.constants import Array
from fopfem.models.plan import cross
from fopfem.models.schema.ice import IceLayer, RsIce
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Leg, Slicer

_IN_LINE = 0.25  # of a leg's width
_EVEN_SLOPE = 5.0  # degrees
_ONE_SLOPE = "the ice meets a side of more than one slope: give ice.slope, in a case for each"


def out_of_range(calculation: CalculationRecord, warning: str, need: str) -> None:
    """Warns of a load that may be too low, and says what the verdict needs."""
    calculation.warn(warning)
    calculation.log.cover("load_range", "missing", need)


@dataclass(frozen=True)
class Obstacle:
    leg: Leg
    width: float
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

    @property
    def ratio(self) -> float:
        return round(self.spacing / self.width, 9)


@dataclass(frozen=True)
class IceInteraction:
    """Each property of the ice is written on the sheet when a formula asks for it, and is required only then."""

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
        """The same, on a sheet that tells the user nothing."""
        return replace(self, calculation=self.calculation.fresh(silent=True))

    @property
    def layer(self) -> IceLayer:
        return self.ice.ridge or self.ice

    @property
    def thickness(self) -> float:
        meaning = "thickness of the ridge's consolidated layer" if self.ice.ridge else "ice thickness"
        return self.calculation.given("h", self.layer.thickness, "m", meaning)

    @property
    def strength(self) -> float:
        key = "ridge.strength" if self.ice.ridge else "strength"
        return self.calculation.required("sigma_c", self.layer.strength, "Pa", "compressive strength", key, "3.1.2.3.4")

    @property
    def flexural_strength(self) -> float:
        key, value = "ridge." * bool(self.ice.ridge) + "flexural_strength", self.layer.flexural_strength
        meaning = "flexural strength of ice on a sloping side"
        return self.calculation.required("sigma_f", value, "Pa", meaning, key, "3.1.2.3.18")

    @property
    def speed(self) -> float:
        return self.calculation.required("V", self.ice.speed, "m/s", "speed of the ice", "speed", "3.1.2.3.4")

    @property
    def water_density(self) -> float:
        return self.calculation.given("rho_w", self.site.water_density, "kg/m3", "density of the water")

    @property
    def has_modulus(self) -> bool:
        return bool(self.layer.modulus or self.ice.modulus)

    def modulus(self, clause: str) -> float:
        value = self.layer.modulus or self.ice.modulus
        return self.calculation.required("E", value, "Pa", "modulus of the ice", "modulus", clause)

    def density(self, clause: str) -> float:
        density = self.calculation.required("rho_i", self.ice.density, "kg/m3", "density of the ice", "density", clause)
        if density >= self.site.water_density:
            raise self.calculation.error(f"ice of {density:g} kg/m3 would not float", "Check density")
        return density

    def width(self, width: float) -> float:
        source = "as given" if self.ice.width else "from the model"
        if self.icing:
            self.calculation.given("Delta_i", self.icing, "m", "thickness of the icing, by 3.1.2.3.25")
        meaning = f"width at the waterline, {source}" if self.at_waterline else "greatest width within the ice"
        return self.calculation.given("D", width, "m", meaning + (", with icing" if self.icing else ""))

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
            out_of_range(
                self.calculation,
                f"the slope of {leg.name} varies by more than {_EVEN_SLOPE:g} degrees across the side that meets the "
                "ice, and its mean is used. Give slope to choose another",
                _ONE_SLOPE,
            )
        # Ice floats with about a tenth of its thickness above the water.
        for share in (0.1, -0.9):
            other = self.slicer.follow(leg, self.site.water_level + share * self.layer.thickness)
            if other and abs((there := other.tilts(self.direction)[0]) - tilt) > _EVEN_SLOPE:  # noqa: SIM102
                if max(abs(there), abs(tilt)) >= 90 - STEEPEST:
                    out_of_range(
                        self.calculation,
                        f"the slope of {leg.name} changes within the thickness of the ice, and that just under the "
                        "water's level is used. Run the other too, with slope",
                        _ONE_SLOPE,
                    )

    def layouts(self, obstacles: list[Obstacle]) -> list[LegLayout]:
        """One for each row that may be the front: there are two where the ice heads straight for a corner."""
        width, m = max(one.width for one in obstacles), max(one.shape_factor for one in obstacles)
        count = len(obstacles)
        if count == 1:
            return [LegLayout(width, m)]
        if min(one.width for one in obstacles) < 0.95 * width:
            self.calculation.assume("the legs differ in width, and all are taken as wide as the widest")
        centres, drift = np.array([one.leg.centre[:2] for one in obstacles]), self.direction[:2]
        overall = float(np.ptp(cross(drift, centres))) + width
        found = []
        for row, angle in _fronts(centres, drift, _IN_LINE * width):
            spacing = self.ice.spacing or float(np.ptp(row)) / (len(row) - 1)
            if not self.ice.spacing and np.ptp(np.diff(np.sort(row))) > 0.05 * spacing:
                self.calculation.assume("the front legs are unevenly spaced, and L is their mean spacing")
            found.append(LegLayout(width, m, count, len(row), spacing, angle, overall))
        return found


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
