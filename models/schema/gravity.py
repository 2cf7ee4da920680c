"""The gravity base generator's keys. Dimensions are to mid-surfaces, and levels are heights z."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fopfem.models.schema.base import ONE_OR_TWO, Entry, Name, require_rising
from fopfem.models.units import NOT_NEGATIVE, POSITIVE, Angle, Length, Mass, Point, Size

PlanPoint = tuple[Length, Length]
Radius = Annotated[Length, NOT_NEGATIVE]
Count = Annotated[int, Field(ge=1, le=40)]

_OUTLINES = {
    "round": ({"diameter"},),
    "rectangle": ({"length", "width"},),
    "polygon": ({"sides", "diameter"}, {"corners"}),
}


def _given(entry: Entry, *keys: str) -> set[str]:
    return {key for key in keys if getattr(entry, key) not in (None, ())}


class Caisson(Entry):
    """``wall``, ``base`` and ``roof`` are thicknesses. A regular polygon's diameter is across its corners."""

    shape: Literal["round", "rectangle", "polygon"]
    diameter: Size | None = None
    length: Size | None = None
    width: Size | None = None
    sides: Annotated[int, Field(ge=3, le=64)] | None = None
    corners: Annotated[tuple[PlanPoint, ...], Field(min_length=3, max_length=64)] | None = None
    height: Size
    wall: Size
    base: Size
    roof: Size

    @model_validator(mode="after")
    def _is_a_box(self) -> Self:
        if _given(self, "diameter", "length", "width", "sides", "corners") not in _OUTLINES[self.shape]:
            ways = ", or ".join(" and ".join(sorted(keys)) for keys in _OUTLINES[self.shape])
            raise ValueError(f"the dimensions do not suit shape: {self.shape}. Give {ways}, and no others in plan")
        if self.base + self.roof >= 2 * self.height:
            raise ValueError(
                f"slabs of {self.base:g} and {self.roof:g} m fill the height of {self.height:g} m. Check the units"
            )
        return self


class Cells(Entry):
    """Equal cells in a ``grid``, walls at given ``x`` and ``y``, or ``sectors`` and ``rings`` (diameters)."""

    wall: Size
    grid: Annotated[tuple[Count, Count], ONE_OR_TWO] | None = None
    x: Annotated[tuple[Length, ...], Field(max_length=40)] = ()
    y: Annotated[tuple[Length, ...], Field(max_length=40)] = ()
    sectors: Annotated[int, Field(ge=2, le=48)] | None = None
    rings: Annotated[tuple[Size, ...], Field(max_length=20)] = ()
    first_wall: Angle = 0.0

    @model_validator(mode="after")
    def _is_one_pattern(self) -> Self:
        if sum(bool(_given(self, *keys)) for keys in (["grid"], ["x", "y"], ["sectors", "rings"])) != 1:
            raise ValueError("cells have one pattern. Give grid, or x and y, or sectors and rings")
        if self.first_wall and not self.sectors:
            raise ValueError("first_wall is the direction of the first radial wall. Give sectors, or remove it")
        for key in ("x", "y", "rings"):
            require_rising(getattr(self, key), key)
        return self


class Skirts(Entry):
    """Under the outer wall, and with ``under_cells`` under every wall."""

    depth: Size
    wall: Size
    under_cells: bool = False


class Shafts(Entry):
    """Alike, one ``at`` each point. Pairs are for the lower and upper end of the ``taper``, by default roof and top."""

    at: Annotated[tuple[PlanPoint, ...], Field(min_length=1, max_length=4)] = ((0.0, 0.0),)
    diameter: Annotated[tuple[Size, Size], ONE_OR_TWO]
    wall: Annotated[tuple[Size, Size], ONE_OR_TWO]
    top: Length
    taper: tuple[Length, Length] | None = None
    through_caisson: bool = True

    @model_validator(mode="after")
    def _is_hollow(self) -> Self:
        for diameter, wall in zip(self.diameter, self.wall, strict=True):
            if wall >= diameter / 2:
                raise ValueError(f"a wall of {wall:g} m is no shell at a diameter of {diameter:g} m. Check the units")
        require_rising(self.taper or (), "taper")
        return self


class IceCone(Entry):
    """A collar on each shaft, widest at ``level``, that meets the shaft at ``top`` and ``bottom``."""

    diameter: Size
    level: Length
    top: Length
    bottom: Length
    wall: Size

    @model_validator(mode="after")
    def _right_way_up(self) -> Self:
        if not self.bottom <= self.level <= self.top or self.bottom == self.top:
            raise ValueError(
                f"bottom, level and top are {self.bottom:g}, {self.level:g} and {self.top:g} m. "
                "They are heights that must rise, though level may equal one of the others"
            )
        return self


class DeckSlab(Entry):
    length: Size
    width: Size
    thickness: Size


class GravityDeck(Entry):
    """``centre`` is the topside's centre of mass, and ``gyration`` its radii about x, y and z there."""

    slab: DeckSlab | None = None
    beams: Name | None = None
    material: Name | None = None
    mass: Annotated[Mass, POSITIVE] | None = None
    centre: Point | None = None
    gyration: tuple[Radius, Radius, Radius] | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if (self.mass is None) != (self.centre is None) or (self.gyration and not self.mass):
            raise ValueError("a topside needs its mass and its centre. Give mass, and centre: [x, y, z]")
        if not (self.slab or self.beams or self.mass):
            raise ValueError("the deck is empty. Give a slab, the section of its beams, or a mass")
        return self


class Gravity(Entry):
    """``base_level`` is the base slab's mid-surface, by default the seabed."""

    material: Name
    element_size: Size
    base_level: Length | None = None
    caisson: Caisson
    cells: Cells | None = None
    skirts: Skirts | None = None
    shafts: Shafts | None = None
    ice_cone: IceCone | None = None
    deck: GravityDeck | None = None
