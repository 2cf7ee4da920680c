"""Concrete, its reinforcement and prestress, and what the concrete checks need to be told."""

import math
import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fopfem.models.schema.base import ONE_OR_TWO, Entry, Name
from fopfem.models.units import (
    NOT_NEGATIVE,
    POSITIVE,
    Angle,
    Area,
    Factor,
    Force,
    ForcePerLength,
    Length,
    Number,
    Size,
    Strength,
    measured_in,
)

MOST_STEEL = 0.1
"""A greater share of bars in a section is taken for a mistake of units."""
_LATIN = str.maketrans("АВ", "AB")


def _latin(value: Any) -> Any:
    return value.translate(_LATIN) if isinstance(value, str) else value


def _grade(value: Any) -> Any:
    return value[1:] if isinstance(value, str) and re.fullmatch(r"[FW]\d+", value) else value


BarClass = Annotated[Literal["A-I", "A-II", "A-III"], BeforeValidator(_latin)]
ConcreteClass = Annotated[
    Literal["B20", "B25", "B30", "B35", "B40", "B45", "B50", "B55", "B60"], BeforeValidator(_latin)
]
Grade = Annotated[int, Field(gt=0), BeforeValidator(_grade)]
LoadClass = Literal["constant", "random", "emergency"]
Role = Literal["overall", "local"]
Zone = Literal["underwater", "ice", "above", "internal"]
BarArea = Annotated[Area, NOT_NEGATIVE]
AreaPerMetre = Annotated[float, measured_in("m**2/m"), NOT_NEGATIVE]
Diameter = Annotated[Size, Field(le=0.08)]
Celsius = Annotated[Number, Field(ge=-90, le=100)]


class Concrete(Entry):
    """A class, and the conditions that its service factors follow from. Temperatures are in degrees Celsius."""

    strength_class: ConcreteClass = Field(alias="class")
    weight: Literal["heavy", "light"] = "heavy"
    frost_grade: Grade | None = None
    water_grade: Grade | None = None
    frost: Literal["saturated", "splashed", "sheltered"] | None = None
    winter_temperature: Celsius | None = None
    coldest_month: Celsius | None = None
    freeze_cycles: Annotated[int, Field(ge=0)] | None = None
    water_temperature: Celsius | None = None
    tall_lifts: bool = False
    dry_air: bool = False
    kept_wet: bool = False
    service_factor: Annotated[Factor, Field(le=1)] = 1.0

    @model_validator(mode="before")
    @classmethod
    def _from_class(cls, value: Any) -> Any:
        return {"class": value} if isinstance(value, str | int | float) else value

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.weight == "light" and not 30 <= self.number <= 40:
            raise ValueError(f"the rules have no light concrete of class {self.strength_class}. Give B30, B35 or B40")
        for first, other in (("frost", "winter_temperature"), ("coldest_month", "freeze_cycles")):
            if (getattr(self, first) is None) != (getattr(self, other) is None):
                raise ValueError(f"{first} and {other} go together. Give both")
        return self

    @property
    def number(self) -> int:
        return int(self.strength_class[1:])


def bar_area(diameter: float) -> float:
    return math.pi / 4 * diameter**2


class Stirrups(Entry):
    """``legs`` cross a section's depth, and two its width. The class is that of the main bars unless given."""

    diameter: Diameter
    spacing: Size
    legs: Annotated[int, Field(ge=1)] = 2
    bar_class: BarClass | None = Field(None, alias="class")


class Links(Entry):
    """Single legs through a wall, on a square grid."""

    diameter: Diameter
    spacing: Size
    bar_class: BarClass | None = Field(None, alias="class")


class Bars(Entry):
    """What all reinforcement has. ``zone`` and ``role`` override the program's choice and that of the checks."""

    bar_class: BarClass = Field(alias="class")
    diameter: Diameter
    welds: Literal["dressed", "undressed", "long_pad", "short_pad", "straps"] | None = None
    zone: Zone | None = None
    role: Role | None = None
    crack_free: bool = False

    def require_inside(self, distance: float, depth: float, what: str) -> None:
        if not self.diameter / 2 <= distance <= depth / 2:
            raise ValueError(
                f"bars of {self.diameter:g} m at axis_distance = {distance:g} m are outside their half of {what} = "
                f"{depth:g} m. Give the distance from the face to the bars' centres"
            )


def require_room(steel: float, concrete: float) -> None:
    if steel > MOST_STEEL * concrete:
        raise ValueError(
            f"{steel:g} m2 of bars are over {MOST_STEEL:.0%} of {concrete:g} m2 of concrete. Check the units"
        )


class Core(Entry):
    """A steel I, encased at the centre of a rectangle. ``strength`` is its design strength."""

    h: Size
    b: Size
    tw: Size
    tf: Size
    strength: Strength


class Rebar(Bars):
    """Areas along the ``bottom`` (-z) and ``top`` faces, and along each ``side``."""

    bottom: BarArea = 0.0
    top: BarArea = 0.0
    side: BarArea = 0.0
    axis_distance: Size
    stirrups: Stirrups | None = None
    core: Core | None = None

    def require_fit(self, b: float, h: float, area: float) -> None:
        self.require_inside(self.axis_distance, h, "h")
        self.require_inside(self.axis_distance, b, "b")
        require_room(self.bottom + self.top + 2 * self.side, area)
        core = self.core
        if core and (core.h >= h or core.b >= b or 2 * core.tf >= core.h or core.tw > core.b):
            raise ValueError(f"the core is no I inside {b:g} by {h:g} m. Check its h, b, tw and tf")


class RingRebar(Bars):
    """Areas spread evenly round the ``outer`` and ``inner`` faces. The stirrups are hoops."""

    outer: Annotated[Area, POSITIVE]
    inner: BarArea = 0.0
    axis_distance: Size
    stirrups: Stirrups | None = None


class Connectors(Entry):
    """On a square grid: studs, ``inclined`` bars, rolled ``channel`` pieces, or ``rigid`` stops of bearing ``area``.

    A channel's ``flange`` is its greatest flange thickness plus the root radius. An inclined bar stands at ``angle``
    to the plate, and each point of the grid has one that the shear pulls, whichever way it acts.
    """

    type: Literal["stud", "inclined", "channel", "rigid"]
    spacing: Size
    diameter: Diameter | None = None
    length: Size | None = None
    strength: Strength | None = None
    flange: Size | None = None
    web: Size | None = None
    area: Annotated[Area, POSITIVE] | None = None
    angle: Annotated[Angle, Field(gt=0, lt=90)] | None = None

    @model_validator(mode="after")
    def _fits_type(self) -> Self:
        keys = {
            "stud": ("diameter", "length", "strength"),
            "inclined": ("diameter", "angle", "strength"),
            "channel": ("flange", "web", "length"),
            "rigid": ("area",),
        }[self.type]
        if {key for key, value in self if value} != {"type", "spacing", *keys}:
            raise ValueError(f"the keys do not suit type: {self.type}. Give spacing and {', '.join(keys)}")
        if self.diameter and self.length and self.length < 2.5 * self.diameter:
            raise ValueError("RS FOP II 3.2.6.5.8 has no stud shorter than 2.5 diameters. Give a longer one")
        return self


class Plates(Entry):
    """Steel on the ``front`` and ``back``, outside the shell's thickness, as thick as is left after wear.

    ``end_stop`` is the height of the rigid stop that runs along each end of a plate.
    """

    front: Annotated[Length, NOT_NEGATIVE, Field(le=0.15)] = 0.0
    back: Annotated[Length, NOT_NEGATIVE, Field(le=0.15)] = 0.0
    strength: Strength
    ribbed: bool = False
    connectors: Connectors | None = None
    end_stop: Size | None = None

    @model_validator(mode="after")
    def _has_plate(self) -> Self:
        if not self.front and not self.back:
            raise ValueError("there is no plate. Give the thickness on the front, the back or both")
        return self


class ShellRebar(Bars):
    """Pairs are for the bars along x and along y, after both are turned by ``angle`` from the shell's axes."""

    front: Annotated[tuple[AreaPerMetre, AreaPerMetre], ONE_OR_TWO] = (0.0, 0.0)
    back: Annotated[tuple[AreaPerMetre, AreaPerMetre], ONE_OR_TWO] = (0.0, 0.0)
    axis_distance: Annotated[tuple[Size, Size], ONE_OR_TWO]
    angle: Angle = 0.0
    buckling_length: Annotated[tuple[Size, Size], ONE_OR_TWO] | None = None
    links: Links | None = None
    plates: Plates | None = None


class Anchors(Entry):
    """Bars welded square to a plate that is cast into ``material`` and holds one ``end`` of a ``member``.

    ``rows`` are spread over ``depth`` along the member's z, and each holds ``per_row`` bars over ``width``.
    ``lapped`` is the area of the lap-welded bars, bent at 15 to 30 degrees, that a shear pulls whichever way it acts.
    """

    member: Name
    end: Literal["i", "j"]
    material: Name
    bar_class: BarClass = Field(alias="class")
    diameter: Annotated[Size, Field(ge=0.008, le=0.025)]
    rows: Annotated[int, Field(ge=2)]
    per_row: Annotated[int, Field(ge=2)]
    depth: Size
    width: Size
    on_top: bool = False
    lapped: BarArea = 0.0


class CompositeJoint(Entry):
    """A joint of a steel plate with concrete ``material``, along a ``member`` that stands for their whole section.

    ``inertia`` is that section's, and ``static_moment`` that of its part beyond the joint, both turned to steel.
    ``share`` is this plate's, of the thickness of all that take the shear. Each ``pitch`` holds so many bar
    ``connectors``, shaped as in ``figure`` of RS Concrete II, and so many ``anchors`` against tearing.
    """

    member: Name
    material: Name
    static_moment: Annotated[float, measured_in("m**3"), POSITIVE]
    inertia: Annotated[float, measured_in("m**4"), POSITIVE]
    share: Annotated[Factor, Field(le=1)] = 1.0
    bar_class: BarClass = Field(alias="class")
    diameter: Diameter
    pitch: Size
    connectors: Annotated[int, Field(ge=1)]
    anchors: Annotated[int, Field(ge=1)]
    figure: Literal["2.3.3-1", "2.3.3-2"] | None = None
    length: Size | None = None

    @model_validator(mode="after")
    def _fits_figure(self) -> Self:
        if self.figure is None or (self.figure == "2.3.3-1") != (self.length is not None):
            raise ValueError(
                "the connector's shape stands in a figure of RS Concrete II, which the program does not hold. "
                "Give figure: 2.3.3-1 with its l as length, or figure: 2.3.3-2 with no length"
            )
        return self


def _reduces(value: Any) -> Any:
    if isinstance(value, int | float) and value > 1:
        raise ValueError(f"{value:g} would raise the resistance, which the factor multiplies. Give one of at most 1")
    return value


Eta = Annotated[Factor, Field(le=1), BeforeValidator(_reduces)]


class ConcreteChecks(Entry):
    """``load_classes`` and ``safety_factors`` override ``load_class`` and ``safety_factor`` in the cases they name."""

    code: Literal["rs-fop", "rs-concrete"]
    load_class: LoadClass | None = None
    load_classes: dict[Name, LoadClass] = Field(default_factory=dict)
    role: Role | None = None
    safety_factor: Eta | None = None
    safety_factors: dict[Name, Eta] = Field(default_factory=dict)
    service: tuple[Name, ...] | None = None
    lasting: Name | None = None
    endurance: tuple[Name, ...] = ()
    ice_strake: tuple[Length, Length] | None = None
    anchors: dict[Name, Anchors] = Field(default_factory=dict)
    composite: dict[Name, CompositeJoint] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _keys_fit_code(self) -> Self:
        used = ["load_class", "role", "load_classes"]
        other = ["safety_factor", "safety_factors"]
        if self.code == "rs-fop":
            used, other = other, used
        for key in other:
            if getattr(self, key):
                raise ValueError(f"{key} does not belong to code: {self.code}. Remove it, and give {used[0]}")
        if self.code == "rs-fop" and self.safety_factor is None:
            raise ValueError(
                "the safety factor stands in Table 2.4.2.5 of the MODU Rules, which the program does not hold. "
                "Give safety_factor"
            )
        if self.code == "rs-concrete" and not (self.load_class and self.role):
            raise ValueError(
                "the safety factors of RS Concrete II Table 1.1.9.4 are not chosen. "
                "Give load_class (constant, random or emergency) and role (overall or local)"
            )
        if self.code == "rs-fop" and self.composite:
            raise ValueError("RS FOP II 3.2 has no rules for composite joints. Remove them, or give code: rs-concrete")
        both = sorted(self.anchors.keys() & self.composite.keys())
        if both:
            raise ValueError(f"'{both[0]}' names a joint in both anchors and composite. Rename one")
        if self.ice_strake and self.ice_strake[0] >= self.ice_strake[1]:
            raise ValueError("the ice strake has no height. Give [bottom, top], as heights z")
        return self


class MemberPrestress(Entry):
    """A tendon's ``force`` after losses. ``z`` is its height above the centroid: one, or a parabola's three."""

    member: Name
    force: Annotated[Force, POSITIVE]
    z: Annotated[
        tuple[Length, Length, Length], BeforeValidator(lambda z: (z,) * 3 if isinstance(z, str | int | float) else z)
    ] = (0.0, 0.0, 0.0)


class ShellPrestress(Entry):
    """Tendons in a ``group`` of shells, with their forces per metre after losses along x and y.

    ``z`` is their distance from the mid-surface, along the normal.
    """

    group: Name
    x: Annotated[ForcePerLength, NOT_NEGATIVE] = 0.0
    y: Annotated[ForcePerLength, NOT_NEGATIVE] = 0.0
    z: Length = 0.0


class Prestress(Entry):
    members: tuple[MemberPrestress, ...] = ()
    shells: tuple[ShellPrestress, ...] = ()
