"""Sea ice: the global load, the local pressure, and ice that grows on the legs."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from fopfem.models.schema.base import Entry, Name
from fopfem.models.units import (
    NOT_NEGATIVE,
    POSITIVE,
    Angle,
    Area,
    Coefficient,
    Density,
    Factor,
    Length,
    Number,
    Share,
    Size,
    Speed,
    Strength,
    Stress,
    Time,
)


def _at_least(least: float, unit: str, example: str) -> Any:
    """The rules give stresses in MPa and densities in kt/m3, and a bare number copied from them would pass unseen."""

    def check(value: float) -> float:
        if 0 < value < least:
            raise ValueError(f"{value:g} {unit} is far too little for ice. A bare number is in {unit}: write {example}")
        return value

    return AfterValidator(check)


IceStrength = Annotated[Strength, _at_least(1e4, "Pa", "2e6 or '2 MPa'")]
IceModulus = Annotated[Strength, _at_least(1e7, "Pa", "3e9 or '3 GPa'")]
IceDensity = Annotated[Density, POSITIVE, _at_least(100, "kg/m3", "920")]
Period = Annotated[Time, POSITIVE]
Slope = Annotated[Angle, Field(gt=0, le=90)]
Legs = Annotated[tuple[Name, ...], Field(min_length=1)]


class IceLayer(Entry):
    """Level or rafted ice, or the consolidated layer of a ridge. ``strength`` is in uniaxial compression."""

    thickness: Size
    strength: IceStrength | None = None
    flexural_strength: IceStrength | None = None
    modulus: IceModulus | None = None


class Ridge(IceLayer):
    """The consolidated layer, and the keel under it. Its depth is from the water, and its widths along the drift."""

    keel_depth: Size
    keel_width: Size
    keel_bottom_width: Annotated[Length, NOT_NEGATIVE] | None = None
    cohesion: Annotated[Stress, NOT_NEGATIVE, _at_least(100, "Pa", "5e3 or '5 kPa'")]
    friction_angle: Annotated[Angle, Field(ge=0, lt=90)]
    porosity: Annotated[Number, Field(ge=0, lt=1)]

    @model_validator(mode="after")
    def _keel_has_a_shape(self) -> Self:
        if self.keel_depth <= self.thickness:
            raise ValueError("the keel does not reach below the consolidated layer. Give keel_depth from the water")
        if (self.keel_bottom_width or 0) > self.keel_width:
            raise ValueError("the keel is wider at its bottom than at its top. Check keel_bottom_width")
        return self


class Cone(Entry):
    """Replaces what is found from the model or worked out for RS FOP II Figures 3.1.2.3.18-2 to -6."""

    breaks: Literal["up", "down"] | None = None
    end_width: Annotated[Length, NOT_NEGATIVE] | None = None
    rubble_porosity: Annotated[Share, POSITIVE] | None = None
    yield_factor: Factor | None = None
    weight_density: Annotated[Density, POSITIVE] | None = None
    A1: Factor | None = None
    A2: Factor | None = None
    A3: Factor | None = None
    A4: Factor | None = None
    B1: Coefficient | None = None
    B2: Coefficient | None = None


Scenario = Literal["slow_drift", "lone_leg", "clogged", "no_relief", "vibration"]


class Sine(Entry):
    """The sine of RS FOP II 3.1.2.3.26, at the drift that gives this ``period``, or at ``speed`` if none does.

    The steady response is taken at ``steps`` phases that enclose its cycle, or at the one ``step`` of them.
    """

    period: Period
    steps: Annotated[int, Field(ge=4, le=360)] = 12
    step: Annotated[int, Field(ge=0)] | None = None

    @model_validator(mode="after")
    def _step_is_in_the_cycle(self) -> Self:
        if self.step is not None and self.step >= self.steps:
            raise ValueError(f"step {self.step} is not one of the {self.steps}. Count them from 0")
        return self


class Drift(Entry):
    """With checks, each of the ``scenarios`` that applies is a design case too. Such a case is a ``variant_of`` this.

    ``shortest_period`` replaces the loading period at the greatest speed. ``damping`` is a share of critical.
    """

    scenarios: tuple[Scenario, ...] = get_args(Scenario)
    shortest_period: Period | None = None
    damping: Annotated[Number, Field(gt=0, lt=1)] | None = None
    sine: Sine | None = None
    variant_of: Name | None = None


class RsIce(Drift, IceLayer):
    """RS FOP II 3.1.2.3. With no ``floe_diameter`` the field is unlimited.

    ``frozen_in`` is ``long`` after more than three days below -5 degrees C. ``legs``, ``width``, ``slope``,
    ``spacing`` and ``shape_factor`` replace what is found from the model. ``envelope`` takes the drift up to
    ``speed`` that gives the most load, and ``lone_leg`` loads only the leg nearest to that point in plan.
    ``vertical_load`` is where that of a sloping side acts.
    """

    rules: Literal["rs-fop"]
    speed: Annotated[Speed, POSITIVE] | None = None
    floe_diameter: Size | None = None
    concentration: Share | None = None
    density: IceDensity | None = None
    friction: Annotated[Number, Field(ge=0, le=1)] | None = None
    frozen_in: Literal["short", "long"] | None = None
    clogged: bool = False
    ridge: Ridge | None = None
    cone: Cone = Field(default_factory=Cone)
    legs: Legs | None = None
    width: Size | None = None
    slope: Slope | None = None
    spacing: Size | None = None
    shape_factor: Factor | None = None
    envelope: bool = False
    lone_leg: tuple[Length, Length] | None = None
    vertical_load: Literal["side", "axis", "none"] = "side"

    @model_validator(mode="after")
    def _one_scenario(self) -> Self:
        if self.frozen_in and (self.clogged or self.ridge):
            raise ValueError("frozen_in is a scenario apart from ridges and clogging. Give it a case of its own")
        return self


class IsoIce(Drift):
    """Crushing by ISO 19906:2010 A.8.2.4.3.3. ``strength`` is the ice strength coefficient CR."""

    rules: Literal["iso-19906"]
    thickness: Size
    strength: IceStrength
    legs: Legs | None = None
    width: Size | None = None


Ice = Annotated[RsIce | IsoIce, Field(discriminator="rules")]


class Patch(Entry):
    """``width`` by ``height`` along the wall, centred at the height ``z`` on the side that faces the heading.

    ``offset`` moves it from the leg's middle to the left, looking along the heading.
    """

    z: Length
    width: Size
    height: Size
    leg: Name | None = None
    offset: Length = 0.0


class Strake(Entry):
    """The 100-year range of the sea's level, and thickness of ice and depth of keel."""

    level_swing: Annotated[Length, NOT_NEGATIVE]
    thickness: Size
    keel_depth: Size | None = None


class IcePressure(Patch):
    """RS FOP II 3.1.2.3.22 to .24. ``contact_area`` sets the pressure, and is the patch's own unless given."""

    rules: Literal["rs-fop"]
    mean_strength: IceStrength | None = None
    strength_100: IceStrength | None = None
    contact_area: Annotated[Area, POSITIVE] | None = None
    slope: Slope | None = None
    strake: Strake | None = None

    @model_validator(mode="after")
    def _one_strength(self) -> Self:
        if (self.mean_strength is None) == (self.strength_100 is None):
            raise ValueError("RS FOP II 3.1.2.3.23 takes one strength. Give either mean_strength or strength_100")
        return self


class LegIcing(Entry):
    """RS FOP II 3.1.2.3.25: ``days`` at a mean ``temperature`` in degrees C, between the lowest and highest tide."""

    rules: Literal["rs-fop"]
    temperature: Annotated[Number, Field(gt=-90, lt=0)]
    days: Annotated[Number, Field(gt=0, le=366)]
    bottom: Length
    top: Length
    density: IceDensity

    @model_validator(mode="after")
    def _tides_differ(self) -> Self:
        if self.top <= self.bottom:
            raise ValueError("the highest tide must lie above the lowest. Give top and bottom as heights, z up")
        return self
