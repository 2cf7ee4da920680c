"""SubDyn's beams as members, sections and materials."""

import math
from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.readers.layer import Keys, ModelBuilder
from fopfem.readers.openfast.fields import Fields, TableRow
from fopfem.readers.translation import axes_of

# By MType: the column that marks its table of properties, and the letter in our names.
BEAMS = {"1c": ("XsecD", ""), "1r": ("XsecSa", "r"), "4": ("XsecA", "x")}
ALIGNED = 1e-4
"""Radians between two directions that count as one: files give them to a few decimals."""


def member_type(row: TableRow) -> str:
    kind = row.text("MType", None if "mtype" in row.columns else "1").lower()
    return "1c" if kind == "1" else kind


def chord(builder: ModelBuilder, nodes: list[str]) -> Array:
    return np.subtract(builder.keys["nodes"][nodes[1]], builder.keys["nodes"][nodes[0]])


def roll_of_y(along: Array, direction: Array) -> float:
    """The roll that lays a member's y axis along ``direction``, one way or the other."""
    _, y, z = axes_of(along)
    return round((math.degrees(math.atan2(direction @ z, direction @ y)) + 90) % 180 - 90, 9)


def cosines(row: TableRow, column: str, matrices: dict[str, TableRow]) -> Array | None:
    """The element's axes as rows, if it names a cosine matrix."""
    if row.whole(column, -1) == -1:
        return None
    matrix = row.refers(column, matrices, "cosine matrices")
    axes = np.array([[matrix.number(f"COSM{i}{j}") for j in "123"] for i in "123"])
    if not np.allclose(axes @ axes.T, np.eye(3), atol=ALIGNED):
        raise matrix.error("its rows are not perpendicular unit vectors", "Correct them, or give more decimals")
    return axes


@dataclass
class BeamBuilder:
    """Adds beams to the builder, with just the sections and materials that they use."""

    builder: ModelBuilder
    properties: dict[str, dict[str, TableRow]]
    matrices: dict[str, TableRow]
    materials: dict[tuple[float, ...], str]

    @classmethod
    def of(cls, fields: Fields, builder: ModelBuilder) -> "BeamBuilder":
        properties = {kind: fields.by_id(mark, "PropSetID", required=kind == "1c") for kind, (mark, _) in BEAMS.items()}
        materials: dict[tuple[float, ...], str] = {}
        for kind, rows in properties.items():
            for name, row in rows.items():
                materials.setdefault(_material(row), f"subdyn_{BEAMS[kind][1]}{name}")
        return cls(builder, properties, fields.by_id("COSM11", "COSMID"), materials)

    def add(self, name: str, row: TableRow, nodes: list[str]) -> None:
        kind = member_type(row)
        if np.linalg.norm(chord(self.builder, nodes)) < 1e-6:
            raise row.error("its two joints are at one point", "Move one, or remove the member")
        table = f"property sets with {BEAMS[kind][0]}"
        first, second = (row.refers(f"MPropSetID{end}", self.properties[kind], table) for end in "12")
        values = _material(first)
        if values != _material(second):
            raise row.error("its two property sets differ in material", "Split it: SubDyn refuses this too")
        material = self.materials[values]
        self.builder.put(("materials", material), dict(zip(("E", "G", "density"), values, strict=True)), first.line)
        ids = dict.fromkeys(end.name("PropSetID") for end in (first, second))
        section = f"subdyn_{BEAMS[kind][1]}{'_'.join(ids)}"
        if section not in self.builder.keys.get("sections", ()):
            self.builder.put(("sections", section), self._section(kind, row, first, second), first.line)
        member: Keys = {"nodes": nodes, "section": section, "material": material}
        roll = self._roll(kind, row, nodes)
        if roll:
            member["roll"] = roll
        self.builder.put(("members", name), member, row.line)

    def _section(self, kind: str, row: TableRow, first: TableRow, second: TableRow) -> Keys:
        shape = {"1c": _tube, "1r": _rectangular, "4": self._general}[kind]
        start, end = shape(first), shape(second)
        if start == end:
            return start
        if kind == "1c":
            return {"shape": "tapered_tube", **{key: [start[key], end[key]] for key in ("D", "t")}}
        if start.keys() != end.keys():
            raise row.error("its two property sets are not of one kind", "Split it")
        self.builder.account.cannot(
            "tapered-sections",
            row.subject,
            row.line,
            Message("only tubes can taper"),
            Message("it has the mean of its two sections"),
        )
        return {key: value if key == "shape" else (value + end[key]) / 2 for key, value in start.items()}

    def _general(self, row: TableRow) -> Keys:
        """SubDyn's x axis is our y, and its y our z."""
        section: Keys = {"shape": "general", "A": row.number("XsecA")}
        section |= {"Iy": row.number("XsecJxx"), "Iz": row.number("XsecJyy")}
        polar = row.number("XsecJ0")
        section["J"] = row.number("XsecJt") if "xsecjt" in row.columns else polar
        for key, column in (("Asy", "XsecAsx"), ("Asz", "XsecAsy")):
            if row.number(column):
                section[key] = row.number(column)
        known = (loss.line for loss in self.builder.account.losses.get("polar-inertia", ()))
        if not math.isclose(polar, section["Iy"] + section["Iz"], rel_tol=0.01) and row.line not in known:
            self.builder.account.cannot(
                "polar-inertia",
                row.subject,
                row.line,
                Message("XsecJ0 = {polar:g} is not XsecJxx + XsecJyy", polar=polar),
                Message("that sum gives the inertia in torsion, and the stiffness is as in the file"),
            )
        return section

    def _roll(self, kind: str, row: TableRow, nodes: list[str]) -> float:
        spin = row.number("MSpin/COSMID", row.number("MSpin", 0.0))
        if kind == "1c":
            return spin
        along = chord(self.builder, nodes)
        axes = cosines(row, "COSMID", self.matrices)
        if axes is not None:
            if np.linalg.norm(np.cross(axes[2], along)) > 10 * ALIGNED * np.linalg.norm(along):
                raise row.error("the third row of its cosine matrix does not lie along it", "Correct the matrix")
            return roll_of_y(along, axes[0])
        level = np.array([along[1], -along[0], 0.0]) if np.hypot(*along[:2]) > 1e-13 else np.array([1.0, 0.0, 0.0])
        return roll_of_y(along, level / np.linalg.norm(level)) + spin


def _material(row: TableRow) -> tuple[float, ...]:
    return row.number("YoungE"), row.number("ShearG"), row.number("MatDens")


def _tube(row: TableRow) -> Keys:
    """To SubDyn a wall of zero or less means a solid bar."""
    diameter, wall = row.number("XsecD"), row.number("XsecT")
    return {"shape": "tube", "D": diameter, "t": wall if wall > 0 else diameter / 2}


def _rectangular(row: TableRow) -> Keys:
    sides = {"b": row.number("XsecSa"), "h": row.number("XsecSb")}
    wall = row.number("XsecT")
    return {"shape": "box", **sides, "tw": wall, "tf": wall} if wall > 0 else {"shape": "rectangle", **sides}
