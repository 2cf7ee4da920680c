"""A mesh file, and the compartments that shells enclose."""

from os import PathLike, fspath
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fopfem.models.schema.base import ONE_OR_TWO, Entry, Name
from fopfem.models.schema.shells import Names
from fopfem.models.schema.structure import ORIGIN, Offsets
from fopfem.models.units import Angle, Length, Point, Size, unit_factor

Range = Annotated[tuple[Length, Length], ONE_OR_TWO]


def _length_unit(unit: str) -> str:
    if unit != "m":
        unit_factor(unit, "m")
    return unit


class MeshMembers(Entry):
    """What the line cells of a group become."""

    section: Name
    material: Name
    roll: Angle = 0.0
    offsets: Offsets | None = None


class Box(Entry):
    """A part of space in the model's axes. Each key is one value or a range."""

    x: Range | None = None
    y: Range | None = None
    z: Range | None = None

    @model_validator(mode="after")
    def _has_a_side(self) -> Self:
        if not (self.x or self.y or self.z):
            raise ValueError("the selection has no limits. Write it like {z: -50} or {x: [0, 10], z: 5}")
        return self


class MeshFile(Entry):
    """``thickness`` and ``material`` are for the shells that get none from ``shell_groups``."""

    file: Annotated[Name, BeforeValidator(lambda value: fspath(value) if isinstance(value, PathLike) else value)]
    unit: Annotated[str, AfterValidator(_length_unit)] | None = None
    offset: Point = ORIGIN
    element_size: Size | None = None
    thickness: Size | None = None
    material: Name | None = None
    members: dict[Name, MeshMembers] = Field(default_factory=dict)
    select: dict[Name, Box] = Field(default_factory=dict)
    ignore: Names = ()
    merge: Size | None = None
    normals: Literal["outward", "keep"] = "outward"
    prefix: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: Any) -> Any:
        return {"file": value} if isinstance(value, str | PathLike) else value


class Compartment(Entry):
    """Names the enclosed space round ``point``. Without a point it has only the faces that groups give it."""

    point: Point | None = None
