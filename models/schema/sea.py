"""Waves, current and wind."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fopfem.models.schema.base import Entry, Name, require_rising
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
    Point,
    Share,
    Size,
    Speed,
    Time,
)

VSN = "vsn-51.3-85"
AIR_DENSITY = 1.225
LengthFactor = Annotated[Number, Field(ge=0.8, le=1.4)]
DynamicFactor = Annotated[Number, Field(ge=1)]


class Wave(Entry):
    """A regular wave. ``stretching`` belongs to Airy waves, and ``order`` to the stream function.

    For the ``vsn`` theory, ``period`` and ``length`` are the storm's means; ``length_factor`` is on the length.
    """

    theory: Literal["airy", "stokes5", "stream", "vsn"]
    height: Size
    period: Annotated[Time, POSITIVE]
    stretching: Literal["wheeler", "none"] | None = None
    order: Annotated[int, Field(ge=3, le=64)] | None = None
    doppler: bool = False
    kinematics_factor: Factor = 1.0
    length: Size | None = None
    length_factor: LengthFactor | None = None
    dynamic_factor: DynamicFactor | None = None

    @model_validator(mode="after")
    def _options_fit_theory(self) -> Self:
        if self.stretching and self.theory != "airy":
            raise ValueError(f"a {self.theory} wave holds up to its own surface. Remove stretching")
        if self.order and self.theory != "stream":
            raise ValueError(f"a {self.theory} wave has a fixed order. Remove order")
        if self.theory == "vsn" and self.doppler:
            raise ValueError("a vsn wave is given by its length, which no current shifts. Remove doppler")
        keys = _given(self, "length", "length_factor", "dynamic_factor")
        if self.theory != "vsn" and keys:
            raise ValueError(f"{keys[0]} belongs to theory: vsn. Remove it")
        return self


class SeaState(Entry):
    """Stands for the design wave of NPD 1987 3.2.1.2, or the ``exceptional`` one of 3.2.3.5."""

    significant_height: Size
    peak_period: Annotated[Time, POSITIVE]
    exceptional: bool = False
    theory: Literal["airy", "stokes5", "stream"] | None = None
    kinematics_factor: Factor = 1.0


class CaspianWave(Entry):
    """Stands for the wave of VSN 51.3-85 Appendix 2 that ``exceedance`` per cent of the storm's waves exceed.

    A ``height``, ``period`` or ``length`` takes the place of the table's.
    """

    region: int
    subregion: int | None = None
    exceedance: Number
    height: Size | None = None
    period: Annotated[Time, POSITIVE] | None = None
    length: Size | None = None
    length_factor: LengthFactor | None = None
    dynamic_factor: DynamicFactor | None = None

    @model_validator(mode="after")
    def _in_the_tables(self) -> Self:
        if self.exceedance not in (1, 0.1):
            raise ValueError(f"Appendix 2 has no wave of {self.exceedance:g} per cent. Give exceedance: 1 or 0.1")
        return self


class Slamming(Entry):
    """NPD 1987 3.2.3.4: the slamming coefficient, and a factor for the suddenness of the load.

    By default ``cs`` is 5.15 on tubes and 2 pi on other shapes. The factor is 1 to 2, by the member's frequency.
    """

    cs: Factor | None = None
    dynamic_factor: DynamicFactor | None = None
    groups: tuple[Name, ...] | None = None


class Current(Entry):
    """Uniform, a profile of ``[z, speed]`` rows, or the ``tidal`` and ``wind_driven`` parts of NPD 1987 3.2.2.

    ``angle`` turns it anticlockwise from the heading. ``rules`` brings the VSN's coefficients to a case with no wave.
    """

    speed: Speed | None = None
    profile: Annotated[tuple[tuple[Length, Speed], ...], Field(min_length=2)] | None = None
    tidal: Speed | None = None
    tidal_exponent: Share | None = None
    wind_driven: Speed | None = None
    wind_depth: Size | None = None
    angle: Angle = 0.0
    blockage: Annotated[Factor, Field(le=1)] = 1.0
    rules: Literal["vsn-51.3-85"] | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if len(_given(self, "speed", "profile", "tidal")) != 1:
            raise ValueError("a current is uniform, has a profile, or is tidal. Give either speed or profile, or tidal")
        require_rising(sorted(z for z, _ in self.profile or ()), "the heights of the profile")
        keys = _given(self, "tidal_exponent", "wind_driven", "wind_depth")
        if self.tidal is None and keys:
            raise ValueError(f"{keys[0]} goes with tidal. Give tidal, which may be 0, in place of speed or profile")
        for key, needed in (
            ("tidal_exponent", bool(self.tidal)),
            ("wind_depth", self.tidal is not None and self.wind_driven != 0),
        ):
            if needed and getattr(self, key) is None:
                raise ValueError(
                    "NPD 1987 3.2.2 takes the variation with depth from Det norske Veritas (1977), Appendix A, "
                    f"which the program does not hold. Give {key}"
                )
        return self


class Shelter(Entry):
    """At one ``heading`` a wind area stands a ``gap`` behind a block of ``height``: VSN 51.3-85 Table 5."""

    area: Name
    heading: Angle
    gap: Size
    height: Size
    own_height: Size


class Wind(Entry):
    """``speed`` is the ten-minute mean, 10 m above still water. ``cd`` is for members that are not tubes.

    By the VSN's ``rules`` it is the two-minute mean, or that of a Caspian ``region``, and ``cd`` is for tubes too.
    ``deck`` holds nodes of the main deck, and ``underside`` is the height of the topside's lowest point.
    """

    speed: Annotated[Speed, NOT_NEGATIVE] | None = None
    averaging: Annotated[Time, POSITIVE] | None = None
    exponent: Share | None = None
    angle: Angle = 0.0
    cd: Coefficient | None = None
    air_density: Annotated[Density, POSITIVE] = AIR_DENSITY
    areas: tuple[Name, ...] | None = None
    rules: Literal["npd-1987", "vsn-51.3-85"] = "npd-1987"
    region: int | None = None
    deck: Annotated[tuple[Name, ...], Field(min_length=1)] | None = None
    underside: Length | None = None
    pulsation: Literal["modal", "simplified", "none"] | None = None
    correlation: Annotated[Factor, Field(le=1)] | None = None
    shelters: tuple[Shelter, ...] | None = None

    @model_validator(mode="after")
    def _keys_fit_rules(self) -> Self:
        keys = _given(self, "region", "deck", "underside", "pulsation", "correlation", "shelters")
        if self.rules != VSN and keys:
            raise ValueError(f"{keys[0]} belongs to rules: {VSN}. Give the rules, or remove it")
        if len(_given(self, "speed", "region")) != 1:
            raise ValueError(f"the wind needs one speed. Give {'either region or ' * (self.rules == VSN)}speed")
        if self.exponent is not None and (self.averaging or self.rules == VSN):
            raise ValueError("a power law takes the speed as it is given. Remove exponent, or averaging and rules")
        if self.rules == VSN and (self.averaging or self.air_density != AIR_DENSITY):
            raise ValueError("VSN 51.3-85 3.2 fixes the averaging time and the air's density. Remove them")
        if self.rules == VSN and self.pulsation != "none" and not self.deck:
            raise ValueError("VSN 51.3-85 3.2.7 needs the motion of the main deck. Give some of its nodes as deck")
        return self


class WindArea(Entry):
    """A topside block: its areas facing x and y, their centre, and the nodes that carry it.

    ``solidity`` is the share of the outline that a lattice fills.
    """

    area: tuple[Annotated[Area, NOT_NEGATIVE], Annotated[Area, NOT_NEGATIVE]]
    centre: Point
    cd: Coefficient
    nodes: Annotated[tuple[Name, ...], Field(min_length=1)]
    solidity: Annotated[Factor, Field(le=1)] = 1.0


def _given(entry: Entry, *keys: str) -> list[str]:
    return [key for key in keys if getattr(entry, key) is not None]
