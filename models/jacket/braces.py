"""The diagonals, plan bracing and horizontals of a generated jacket."""

from itertools import pairwise

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.jacket.conductors import well_bay
from fopfem.models.jacket.gaps import Gaps, Seat
from fopfem.models.jacket.layout import Face, Framing, Layout, each
from fopfem.models.schema.jacket import Jacket


def add_bracing(framing: Framing, layout: Layout, jacket: Jacket, gaps: Gaps) -> None:
    bays = len(layout.levels) - 1
    horizontals = each(jacket.sections.horizontals, bays + 1, "levels", "sections", "horizontals")
    _add_diagonals(framing, layout, jacket, gaps, horizontals)
    _add_plan_bracing(framing, layout, jacket, gaps, horizontals)
    # Last, as the bracing decides where they have a joint at midspan.
    for level, section in enumerate(horizontals):
        for face in layout.faces:
            nodes = [f"{name}-{level}" for name in (face.legs[0], face.name, face.legs[1])]
            joints = [node for node in nodes if node in framing.nodes]
            framing.run(f"horizontal-{face.name}-{level}", joints, section, "horizontals")


def _midspan(framing: Framing, face: Face, level: int, leg: str, horizontals: list[str]) -> Seat:
    """For a brace that leans toward ``leg``."""
    node = framing.middle(f"{face.name}-{level}", [f"{leg}-{level}" for leg in face.legs])
    return Seat(node, f"{leg}-{level}", horizontals[level])


def _add_diagonals(framing: Framing, layout: Layout, jacket: Jacket, gaps: Gaps, horizontals: list[str]) -> None:
    bays = len(layout.levels) - 1
    patterns = each(jacket.bracing, bays, "bays", "bracing")
    sections = each(jacket.sections.braces, bays, "bays", "sections", "braces")
    legs = each(jacket.sections.legs, bays, "bays", "sections", "legs")
    cans = each(jacket.cans.section, bays + 1, "levels", "cans", "section") if jacket.cans else []

    def on_legs(face: Face, level: int, toward: int) -> list[Seat]:
        chord = cans[level] if cans else legs[min(level, toward)]
        return [
            Seat(f"{leg}-{level}", f"{leg}-{toward}", chord, (f"{other}-{level}", horizontals[level]))
            for leg, other in (face.legs, face.legs[::-1])
        ]

    for bay, (pattern, section) in enumerate(zip(patterns, sections, strict=True), 1):
        for face in layout.faces:
            low, high = on_legs(face, bay - 1, bay), on_legs(face, bay, bay - 1)
            if pattern == "k":
                high = [_midspan(framing, face, bay, leg, horizontals) for leg in face.legs]
            elif pattern == "v":
                low = [_midspan(framing, face, bay - 1, leg, horizontals) for leg in face.legs]
            braces = list(zip(low, high if pattern in ("k", "v") else high[::-1], strict=True))
            if pattern == "diagonal":
                del braces[(bay + face.place) % 2]
            pairs = [(start.node, end.node) for start, end in braces]
            offsets = np.array([gaps.offsets(seats, section) for seats in braces])
            if pattern == "x":
                ends = offsets + [[framing.nodes[node] for node in pair] for pair in pairs]
                centre = framing.node(f"{face.name}-x{bay}", _crossing(ends))
                pairs = [half for start, end in pairs for half in ((start, centre), (centre, end))]
                offsets = (offsets[:, None] * np.eye(2)[:, :, None]).reshape(4, 2, 3)
            framing.several(f"brace-{face.name}-{bay}", pairs, section, "braces", offsets)


def _crossing(lines: Array) -> Array:
    """Of two lines ``(2, 2, 3)`` in one plane."""
    first, second = lines[:, 1] - lines[:, 0]
    normal = np.cross(first, second)
    return lines[0, 0] + first * (np.cross(lines[1, 0] - lines[0, 0], second) @ normal) / (normal @ normal)


def _add_plan_bracing(framing: Framing, layout: Layout, jacket: Jacket, gaps: Gaps, horizontals: list[str]) -> None:
    patterns = each(jacket.plan_bracing, len(layout.levels), "levels", "plan_bracing")
    if set(patterns) == {"none"}:
        return
    if jacket.sections.plan_bracing is None:
        raise InputError(
            "'plan_bracing' is missing", "Add its section, or write plan_bracing: none", item=("jacket", "sections")
        )
    sections = each(jacket.sections.plan_bracing, len(patterns), "levels", "sections", "plan_bracing")
    guided = well_bay(layout, jacket.conductors) if jacket.conductors else None
    for level, (pattern, section) in enumerate(zip(patterns, sections, strict=True)):
        for cell, legs in layout.cells.items():
            if pattern == "none" or cell == guided:
                continue
            name = f"plan-{cell}-{level}"
            if pattern == "x":
                corners = [f"{leg}-{level}" for leg in legs]
                centre = framing.middle(f"{cell}-{level}", corners)
                framing.several(name, [(corner, centre) for corner in corners], section, "plan_bracing")
                continue
            faces = layout.faces_round(cell)
            braces = [
                [_midspan(framing, face, level, corner, horizontals) for face in beside]
                for corner, beside in zip((*legs[1:], legs[0]), pairwise([*faces, faces[0]]), strict=True)
            ]
            pairs = [(start.node, end.node) for start, end in braces]
            offsets = np.array([gaps.offsets(seats, section) for seats in braces])
            framing.several(name, pairs, section, "plan_bracing", offsets)
