"""A gravity base on the seabed: the soil springs under its slab, and the checks of its stability."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fopfem.models.schema.base import Entry, Name, require_rising
from fopfem.models.schema.shells import SomeNames
from fopfem.models.units import (
    NOT_NEGATIVE,
    POSITIVE,
    Angle,
    Factor,
    ForcePerLength,
    Length,
    MomentPerRadian,
    Number,
    Size,
    Strength,
    Stress,
    UnitWeight,
)

Sliding = Annotated[ForcePerLength, POSITIVE]
Turning = Annotated[MomentPerRadian, POSITIVE]
Safety = Annotated[Number, Field(ge=1)]
Depth = Annotated[Length, NOT_NEGATIVE]


class BedModulus(Entry):
    """The stress that moves the soil by a metre."""

    vertical: Annotated[UnitWeight, POSITIVE]
    horizontal: Annotated[UnitWeight, POSITIVE]


class Footing(Entry):
    """``stiffness`` is that of a rigid base, along and about x, y and z at its centroid."""

    groups: SomeNames | None = None
    shear_modulus: Strength | None = None
    nu: Annotated[Number, Field(ge=0, le=0.5)] | None = None
    stiffness: tuple[Sliding, Sliding, Sliding, Turning, Turning, Turning] | None = None
    modulus: BedModulus | None = None
    lift_off: bool = True

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.shear_modulus is None) != (self.nu is None):
            raise ValueError("shear_modulus and nu go together. Give both: nu is 0.5 for undrained clay")
        if sum(value is not None for value in (self.shear_modulus, self.stiffness, self.modulus)) != 1:
            raise ValueError("a bed has three forms. Give one of shear_modulus with nu, stiffness, and modulus")
        return self


class ForCases(Entry):
    """``cases`` are names of design cases, in which * stands for any text. By default it holds for all of them."""

    cases: SomeNames | None = None


class Undrained(ForCases):
    """``su`` is at the seabed. ``skirt_reaction`` is K_ru: the net pressure on the skirts over the strength."""

    su: Strength
    su_increase: Annotated[UnitWeight, NOT_NEGATIVE] = 0.0
    skirt_reaction: Annotated[Number, Field(ge=0, le=4)] | None = None


class Drained(ForCases):
    phi: Annotated[Angle, Field(ge=15, le=50)]
    unit_weight: Annotated[UnitWeight, Field(ge=3e3, le=15e3)]


class Capacity(ForCases):
    """The factors k_s,n of RS FOP II (4.2.1.3.2)."""

    sliding: Safety
    bearing: Safety


class BasePressure(ForCases):
    """``limit`` is the soil pressure that the bottom is designed for."""

    limit: Strength
    nonuniformity: Safety


class Eccentricity(ForCases):
    """``limit`` is e_ult; by default the edge of the kern."""

    factor: Factor
    limit: Size | None = None


class Movement(ForCases):
    """Limits. ``consolidation`` is added to the soil's elastic settlement."""

    settlement: Size | None = None
    shift: Size | None = None
    tilt: Annotated[Angle, POSITIVE] | None = None
    consolidation: Depth | None = None

    @model_validator(mode="after")
    def _has_a_limit(self) -> Self:
        if not (self.settlement or self.shift or self.tilt):
            raise ValueError("there is no limit to check. Give settlement, shift or tilt")
        if self.consolidation is not None and not self.settlement:
            raise ValueError("consolidation is checked against a limit. Give settlement too")
        return self


class Penetration(Entry):
    """``case`` holds the loads at setting down, and ``cone`` rows of a depth and the cone resistance there."""

    case: Name
    cone: Annotated[tuple[tuple[Depth, Annotated[Stress, NOT_NEGATIVE]], ...], Field(min_length=2)]
    kp: Factor
    kf: Factor
    factor: Safety

    @model_validator(mode="after")
    def _rising(self) -> Self:
        require_rising([depth for depth, _ in self.cone], "the depths of cone")
        return self


class SkirtPressure(ForCases):
    limit: Strength


class FoundationChecks(Entry):
    """``roughness`` is the share of the soil's strength that the slab's underside takes. The last of the ``factors``
    that covers a case holds for it.
    """

    undrained: Undrained | None = None
    drained: Drained | None = None
    roughness: Annotated[Factor, Field(le=1)] | None = None
    factors: tuple[Capacity, ...] = ()
    base_pressure: BasePressure | None = None
    eccentricity: Eccentricity | None = None
    movement: Movement | None = None
    penetration: Penetration | None = None
    skirt_pressure: SkirtPressure | None = None

    @model_validator(mode="after")
    def _soil_has_factors(self) -> Self:
        if (self.undrained or self.drained) and not self.factors:
            raise ValueError(
                "RS FOP II 4.2.1.3.2 gives no value of k_s,n. Give factors, as [{sliding: ..., bearing: ...}]"
            )
        if self.factors and not (self.undrained or self.drained):
            raise ValueError("there are factors but no soil strength. Give undrained, drained or both")
        return self
