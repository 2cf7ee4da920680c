"""A section in one plane of bending, at many points."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass, strengths
from fopfem.postproc.checks.concrete.sections.equilibrium import cracked

Values = dict[str, Array]
SIGNS = (1.0, -1.0)
NO_FLANGE = (0.0, 0.0)


@dataclass(frozen=True)
class SectionStrip:
    """Heights y are from the concrete's centroid towards the first face, which a positive moment stretches."""

    faces: tuple[Values, Values]  # the symbols as seen from each face, (points, 1)
    slabs: Array  # (points, n, 3) the low and high y and the width of the concrete's rectangles
    names: tuple[str, str]  # of the faces
    hoop: Array | None = None  # (points, m, 2) the y and area of a ring's bars

    def take(self, points: Array) -> "SectionStrip":
        first, second = ({key: value[points] for key, value in face.items()} for face in self.faces)
        return SectionStrip(
            (first, second), self.slabs[points], self.names, None if self.hoop is None else self.hoop[points]
        )

    @property
    def bars(self) -> Array:
        """``(points, 2)``"""
        return np.hstack([face["As"] for face in self.faces])

    def with_bars(self, areas: Array) -> "SectionStrip":
        front, back = areas[:, :1], areas[:, 1:]
        return replace(
            self, faces=(self.faces[0] | {"As": front, "As2": back}, self.faces[1] | {"As": back, "As2": front})
        )

    def steel(self, ratio: str) -> Array:
        """``(points, m, 2)``: the y of each layer, and its area times the modular ratio of that symbol."""
        layers = self.hoop
        if layers is None:
            pairs = [
                np.hstack([sign * (face["h"] - face["cg"] - face[depth]), face[area]])
                for sign, face in zip(SIGNS, self.faces, strict=True)
                for depth, area in (("a", "As"), ("ap", "Ap"))
            ]
            layers = np.stack(pairs, axis=1)
        return np.stack([layers[..., 0], layers[..., 1] * self.faces[0][ratio]], axis=2)

    def stresses(self, ratio: str, N: Array, M: Array) -> tuple[Array, Array]:
        """Each ``(2, points, states)``: in the outermost steel of each face, and at the face, were it uncracked."""
        stress, slope = cracked(self.slabs, self.steel(ratio), N, M)
        pairs = list(zip(SIGNS, self.faces, strict=True))
        steel = [face[ratio] * (stress + sign * face["y_s"] * slope) for sign, face in pairs]
        return np.array(steel), np.array([stress + sign * (face["h"] - face["cg"]) * slope for sign, face in pairs])

    def uncracked(self, face: int) -> Values:
        """F_red, W_red and e_red."""
        low, high, width = np.moveaxis(self.slabs, 2, 0)
        y, area = np.moveaxis(self.steel("nu"), 2, 0)
        F, S, J = (
            (width * (high**n - low**n) / n).sum(axis=1, keepdims=True)
            + (area * y ** (n - 1)).sum(axis=1, keepdims=True)
            for n in (1, 2, 3)
        )
        shift = SIGNS[face] * S / F
        section = self.faces[face]
        return {"F_red": F, "W_red": (J - S**2 / F) / (section["h"] - section["cg"] - shift), "e_red": shift}

    def stretched(self, M: Array) -> Values:
        """The symbols of the face that the moment stretches; with no moment, of the one with more bars."""
        first = np.where(M == 0, self.faces[0]["As"] >= self.faces[1]["As"], M > 0)
        values = {}
        for key, front in self.faces[0].items():
            back = self.faces[1].get(key, front)
            values[key] = front if np.array_equal(front, back) else np.where(first, front, back)
        return values


def joined(strips: Sequence[SectionStrip]) -> SectionStrip:
    first, second = (
        {key: np.vstack([strip.faces[face][key] for strip in strips]) for key in strips[0].faces[face]}
        for face in (0, 1)
    )
    return SectionStrip((first, second), np.concatenate([strip.slabs for strip in strips]), strips[0].names)


def blended(first: Values, other: Values, share: Array) -> Values:
    """The symbols of a direction between two sets of bars, with ``share``, its cosine squared, from the first."""
    return {
        key: value
        if value is other[key] or np.array_equal(value, other[key])
        else other[key] + share * (value - other[key])
        for key, value in first.items()
    }


def stacked(
    element: ElementClass,
    names: tuple[str, str],
    web: tuple[float, float],
    flanges: Sequence[tuple[float, float]],
    steel: Sequence[dict[str, float]],
    **more: float,
) -> SectionStrip:
    """One point of a ``web`` (b, h), with each face's flange (width, thickness) and its As, a, Ap, ap and L_p."""
    b, h = web
    marks = np.array([0.0, flanges[1][1], h - flanges[0][1], h])
    widths = np.array([flanges[1][0], b, flanges[0][0]])
    areas = widths * np.diff(marks)
    centre = areas @ (marks[1:] + marks[:-1]) / 2 / areas.sum()
    slabs = np.column_stack([marks[:-1] - centre, marks[1:] - centre, widths])[areas > 0]
    faces = []
    for face, cg in enumerate((centre, h - centre)):
        stretched, other = ({"Ap": 0.0, "ap": 0.0, "L_p": 0.0} | steel[side] for side in (face, 1 - face))
        (bt, ht), (bc, hc) = flanges[face], flanges[1 - face]
        values = {"h": h, "b": b, "bt": bt or b, "ht": ht, "bc": bc or b, "hc": hc, "cg": cg, "F": areas.sum()}
        values |= stretched | {key + "2": value for key, value in other.items()}
        values["y_s"] = h - cg - (min(stretched["a"], stretched["ap"]) if stretched["Ap"] else stretched["a"])
        faces.append(values | {"z_e": lever_arm(slabs)} | more)
    return one_point(element, names, faces, slabs)


def one_point(
    element: ElementClass, names: tuple[str, str], faces: Sequence[dict[str, float]], slabs: Array
) -> SectionStrip:
    first, second = (
        {
            key: np.full((1, 1), float(value))
            for key, value in (
                strengths(element, face) | section | {"d": element.bars.diameter, "tp": element.plate(face)}
            ).items()
        }
        for face, section in enumerate(faces)
    )
    return SectionStrip((first, second), slabs[None], names)


def lever_arm(slabs: Array) -> float:
    """J/S of the concrete."""
    low, high, width = slabs.T
    return float(width @ (high**3 - low**3) / 3 / (width @ (high.clip(0) ** 2 - low.clip(0) ** 2) / 2))
