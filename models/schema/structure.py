"""Materials, members, and what holds and weighs on the nodes."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from fopfem.models.concrete import filled_from_class
from fopfem.models.constants import DIRECTIONS
from fopfem.models.schema.base import ONE_OR_TWO, Direction, Entry, Name
from fopfem.models.schema.concrete import Concrete
from fopfem.models.schema.site import Morison
from fopfem.models.units import (
    NOT_NEGATIVE,
    Angle,
    Coefficient,
    Density,
    Factor,
    ForcePerLength,
    Inertia,
    Length,
    Mass,
    MomentPerRadian,
    Number,
    Point,
    Size,
    Strength,
    measured_in,
)

ORIGIN = (0.0, 0.0, 0.0)


class Material(Entry):
    """Give ``nu`` or ``G``. With both, ``G`` sets the shear stiffness of members. ``concrete`` stands in for all."""

    E: Strength
    nu: Annotated[Number, Field(gt=-1, lt=0.5)] | None = None
    G: Strength | None = None
    density: Annotated[Density, NOT_NEGATIVE]
    fy: Strength | None = None
    fu: Strength | None = None
    Ry: Strength | None = None
    grade: Name | None = None
    expansion: Annotated[float, measured_in("1/K")] | None = None
    concrete: Concrete | None = None

    @model_validator(mode="wrap")
    @classmethod
    def _from_class(cls, keys: Any, validate: Any) -> Any:
        return filled_from_class(keys, validate)

    @model_validator(mode="after")
    def _has_shear(self) -> Self:
        if self.nu is None and self.G is None:
            raise ValueError("the shear stiffness is missing. Give nu or G")
        return self

    @property
    def shear_modulus(self) -> float:
        return self.G or self.E / (2 * (1 + self.poisson))

    @property
    def poisson(self) -> float:
        return self.nu if self.nu is not None else self.E / (2 * self.shear_modulus) - 1


class Releases(Entry):
    """Directions, in member axes, in which an end carries no force."""

    i: tuple[Direction, ...] = ()
    j: tuple[Direction, ...] = ()


class Offsets(Entry):
    """Rigid arms, in global axes, from the nodes to the member's ends."""

    i: Point = ORIGIN
    j: Point = ORIGIN


class Fill(Entry):
    """Liquid in a member, up to the height ``level``."""

    level: Length
    density: Annotated[Density, NOT_NEGATIVE]


class Group(Entry):
    """Settings that a member takes from its group unless it has its own."""

    flooded: bool | Fill | None = None
    structural: bool | None = None
    enclosed: bool | None = None
    morison: Morison | None = None
    wind_cd: Coefficient | None = None
    check: bool | None = None
    k: Annotated[tuple[Factor, Factor], ONE_OR_TWO] | None = None
    cm: Annotated[tuple[Factor, Factor], ONE_OR_TWO] | None = None
    buckling_length: Annotated[tuple[Size, Size], ONE_OR_TWO] | None = None
    role: Literal["leg", "brace", "x-brace", "other"] | None = None
    ring_spacing: Size | None = None
    slenderness_limit: Factor | None = None


class Member(Group):
    nodes: tuple[Name, Name]
    section: Name
    material: Name
    roll: Angle = 0.0
    releases: Releases | None = None
    offsets: Offsets | None = None
    group: Name | None = None


def _held_directions(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value not in ("fixed", "pinned"):
        raise ValueError(f"'{value}' is not a support. Write fixed, pinned, or a list such as [ux, uy]")
    return DIRECTIONS if value == "fixed" else DIRECTIONS[:3]


Support = Annotated[tuple[Direction, ...], BeforeValidator(_held_directions)]


_Six = tuple[Number, Number, Number, Number, Number, Number]


class Spring(Entry):
    """Springs to the ground, in global axes. Rotational ones are per radian.

    ``matrix`` is a symmetric 6 x 6 stiffness in SI, in the order ux to rz. It adds to the others.
    """

    ux: Annotated[ForcePerLength, NOT_NEGATIVE] = 0.0
    uy: Annotated[ForcePerLength, NOT_NEGATIVE] = 0.0
    uz: Annotated[ForcePerLength, NOT_NEGATIVE] = 0.0
    rx: Annotated[MomentPerRadian, NOT_NEGATIVE] = 0.0
    ry: Annotated[MomentPerRadian, NOT_NEGATIVE] = 0.0
    rz: Annotated[MomentPerRadian, NOT_NEGATIVE] = 0.0
    matrix: tuple[_Six, _Six, _Six, _Six, _Six, _Six] | None = None

    @model_validator(mode="after")
    def _matrix_is_physical(self) -> Self:
        if self.matrix:
            scale = np.sqrt(np.abs(np.diag(self.matrix))) + 1e-30
            scaled = np.array(self.matrix) / np.outer(scale, scale)
            if np.abs(scaled - scaled.T).max() > 1e-6:
                raise ValueError("the matrix is not symmetric. Give the same term on both sides of the diagonal")
            if np.linalg.eigvalsh(scaled)[0] < -1e-9:
                raise ValueError("the matrix has a negative stiffness in some direction. Check its coupling terms")
        return self


class Connector(Spring):
    """A spring between two nodes, in global axes, with the stiffness keys of a spring to the ground.

    It acts midway between the nodes, on a rigid arm from each.
    """

    nodes: tuple[Name, Name]

    @model_validator(mode="after")
    def _joins_two_nodes(self) -> Self:
        if self.nodes[0] == self.nodes[1]:
            raise ValueError(f"it starts and ends at node {self.nodes[0]}. Give two nodes, which may be at one point")
        if not any(getattr(self, direction) for direction in DIRECTIONS) and not any(map(any, self.matrix or ())):
            raise ValueError("it has no stiffness. Give one of ux to rz, or a matrix")
        return self


class LumpedMass(Entry):
    """``inertia`` is about the mass's own centre: xx, yy, zz and, if given, the tensor's xy, xz, yz."""

    mass: Annotated[Mass, NOT_NEGATIVE]
    offset: Point = ORIGIN
    inertia: tuple[Inertia, ...] = ORIGIN

    @model_validator(mode="after")
    def _inertia_is_physical(self) -> Self:
        if len(self.inertia) not in (3, 6):
            raise ValueError(f"inertia has {len(self.inertia)} values. Give [xx, yy, zz] or [xx, yy, zz, xy, xz, yz]")
        if any(self.inertia) and np.linalg.eigvalsh(self.tensor)[0] < -1e-9 * max(map(abs, self.inertia)):
            raise ValueError(f"inertia {list(self.inertia)} is negative about some axis. Check its signs and order")
        return self

    @property
    def tensor(self) -> list[list[float]]:
        xx, yy, zz, xy, xz, yz = (*self.inertia, *ORIGIN)[:6]
        return [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]
