"""Piles."""

from math import hypot
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fopfem.models.schema.base import Entry, Name
from fopfem.models.schema.soils import Scour
from fopfem.models.units import NOT_NEGATIVE, Factor, Length, Number, Size

Direction3 = tuple[Number, Number, Number]


class Segment(Entry):
    """A stretch of pile. ``grout`` names the material that fills it."""

    length: Size
    section: Name | None = None
    material: Name | None = None
    grout: Name | None = None


class Drilled(Entry):
    """Below the ``driven`` length from the head, the pile is grouted into a drilled hole. ``mud`` is drilling with
    clay mud, ``delayed`` is grouting more than a day after it, and ``bell`` is the diameter of a widened tip.
    """

    driven: Annotated[Length, NOT_NEGATIVE]
    diameter: Size
    bell: Size | None = None
    mud: bool = False
    delayed: bool = False

    @model_validator(mode="after")
    def _bell_is_wider(self) -> Self:
        if self.bell and self.bell <= self.diameter:
            raise ValueError(f"a bell of {self.bell:g} m is no wider than the hole. Give its diameter, or remove it")
        return self


class PileSettings(Entry):
    """``length`` runs along the pile from its head. ``segments`` follow each other from there; below them the
    pile has its own section. ``grout`` names the material between the pile and the leg or sleeve round it.
    """

    length: Size
    section: Name
    material: Name
    soil: Name
    loading: Literal["static", "cyclic"] | None = None
    end: Literal["open", "closed"] = "open"
    segments: Annotated[tuple[Segment, ...], Field(max_length=100)] = ()
    grout: Name | None = None
    p_multiplier: Factor = 1.0
    y_multiplier: Factor = 1.0
    scour: Scour | None = None
    drilled: Drilled | None = None

    @model_validator(mode="after")
    def _segments_fit(self) -> Self:
        total = sum(segment.length for segment in self.segments)
        if total > self.length * (1 + 1e-9):
            raise ValueError(f"the segments are {total:g} m long, and the pile {self.length:g} m. Shorten them")
        if self.drilled and self.drilled.driven >= self.length:
            raise ValueError("the driven length leaves nothing to drill. Shorten it, or remove drilled")
        return self


class Pile(PileSettings):
    """With ``top``, the pile runs on up through the members between ``head`` and that node, and is fixed there."""

    head: Name
    top: Name | None = None
    direction: Direction3 | None = None

    @model_validator(mode="after")
    def _points_down(self) -> Self:
        if self.direction and self.top:
            raise ValueError("a pile through a leg or sleeve takes its direction from it. Remove direction")
        if self.direction and not self.direction[2] < 0:
            raise ValueError(f"direction {list(self.direction)} does not point down. Give one such as [1, 0, -8]")
        if self.direction and hypot(*self.direction[:2]) > -self.direction[2]:
            raise ValueError(
                f"direction {list(self.direction)} is more than 45 degrees from the vertical. "
                "A batter of 1 in 8 is [1, 0, -8]"
            )
        if self.grout and not self.top:
            raise ValueError("there is no leg or sleeve to grout the pile into. Give top, or grout under segments")
        return self


class Guide(Entry):
    """The node follows ``node`` across ``axis``, and slides and turns freely."""

    node: Name
    axis: Direction3

    @model_validator(mode="after")
    def _has_direction(self) -> Self:
        if not any(self.axis):
            raise ValueError("the axis has no direction. Give one such as [0, 0, 1]")
        return self
