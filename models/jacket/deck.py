"""The framed deck of a generated jacket. Its levels are d1, d2... from the bottom."""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from fopfem.models.errors import InputError
from fopfem.models.jacket.layout import SHORTEST, Framing, Layout, each, require_apart, require_one_value
from fopfem.models.schema.jacket import JacketDeck

MOST_BEAMS = 500


class _Floor(NamedTuple):
    tag: str
    z: float
    girder: str
    beam: str
    brace: str | None


def add_deck(framing: Framing, layout: Layout, deck: JacketDeck) -> list[str]:
    """Returns the nodes of the lowest level."""
    require_apart((layout.levels[-1], deck.levels[0]), "the jacket's top", "deck", "levels")
    require_apart(deck.levels, "the level below", "deck", "levels")
    if any(0 < overhang < SHORTEST for overhang in deck.overhang):
        raise InputError(
            "it is too short to frame", f"Give 0, or at least {SHORTEST:g} m", item=("jacket", "deck", "overhang")
        )

    def sections(key: str, count: int = len(deck.levels), what: str = "deck levels") -> list[str]:
        names = getattr(deck.sections, key)
        return [] if names is None else each(names, count, what, "deck", "sections", key)

    legs, girders, beams, bracing = map(sections, ("legs", "girders", "beams", "bracing"))
    trusses = sections("trusses", len(deck.levels) - 1, "storeys between deck levels")
    below = str(len(layout.levels) - 1)
    for row, z in enumerate(deck.levels):
        floor = _Floor(f"d{row + 1}", z, girders[row], beams[row], bracing[row] if bracing else None)
        for leg, head in layout.heads.items():
            ends = (f"{leg}-{below}", framing.node(f"{leg}-{floor.tag}", (*head, z)))
            framing.member(f"leg-{leg}-{floor.tag}", ends, legs[row], "deck_legs")
        for face in layout.faces:
            framing.middle(f"{face.name}-{floor.tag}", [f"{leg}-{floor.tag}" for leg in face.legs])
            if row and trusses:
                feet = [f"{name}-{below}" for name in (face.legs[0], face.name, face.legs[1])]
                pairs = [(foot, f"{face.name}-{floor.tag}") for foot in feet]
                framing.several(f"truss-{face.name}-{floor.tag}", pairs, trusses[row - 1], "deck_trusses")
        (_add_grid_floor if layout.rows else _add_polygon_floor)(framing, layout, deck, floor)
        below = floor.tag
    return [name for name, point in framing.nodes.items() if abs(point[2] - deck.levels[0]) < 1e-6]


def _panels(length: float, spacing: float) -> int:
    if length > MOST_BEAMS * spacing:
        raise InputError(
            f"{length:g} m of deck would take more than {MOST_BEAMS} beams",
            "Check the units of spacing and overhang",
            item=("jacket", "deck", "beam_spacing"),
        )
    return math.ceil(length / spacing - 1e-9)


def _add_grid_floor(framing: Framing, layout: Layout, deck: JacketDeck, floor: _Floor) -> None:
    """Girders on the rows, the lines and the edges, beams along y, and bracing with a joint at every beam."""
    lines = [layout.heads[leg][0] for leg in layout.rows[0]]
    rows = [layout.heads[legs[0]][1] for legs in layout.rows]
    along_x, along_y = deck.overhang
    # A place on the floor is a station along x, and a row's number along y, with a fraction between rows.
    edge = _panels(along_x, deck.beam_spacing)
    xs = np.linspace(lines[0] - along_x, lines[0], edge + 1).tolist()
    stations = [edge]
    for left, right in pairwise(lines):  # an even number of panels, so that a beam meets the truss at midspan
        xs += np.linspace(left, right, 2 * _panels((right - left) / 2, deck.beam_spacing) + 1)[1:].tolist()
        stations.append(len(xs) - 1)
    xs += np.linspace(lines[-1], lines[-1] + along_x, edge + 1)[1:].tolist()
    ys = [rows[0] - along_y, *rows, rows[-1] + along_y]
    girder_rows = {j: legs[0][0] for j, legs in enumerate(layout.rows)}
    girder_rows |= {-1: "ymin", len(rows): "ymax"} if along_y else {}
    girder_lines = {0: "xmin", len(xs) - 1: "xmax"} | {i: str(line) for line, i in enumerate(stations, 1)}

    places = {
        leg: (i, Fraction(j)) for j, legs in enumerate(layout.rows) for i, leg in zip(stations, legs, strict=True)
    }
    for name, legs in ({face.name: face.legs for face in layout.faces} | layout.cells).items():
        along, across = zip(*(places[leg] for leg in legs), strict=True)
        places[name] = (sum(along) // len(legs), Fraction(sum(across), len(legs)))
    paths = {}
    for cell, legs in layout.cells.items() if floor.brace else ():
        paths[f"{cell}a"] = _diagonal(places[legs[0]], places[legs[2]])
        paths[f"{cell}b"] = _diagonal(places[legs[1]], places[legs[3]])
    for i, j in product((0, -1), repeat=2) if floor.brace and along_x and along_y else ():
        leg = layout.rows[j][i]
        paths[leg] = _diagonal(places[leg], (i % len(xs), Fraction(len(rows) if j else -1)))

    joints: dict[int, set[Fraction]] = defaultdict(lambda: set(map(Fraction, girder_rows)))
    for path in (places.values(), *paths.values()):
        for i, up in path:
            joints[i].add(up)
    names = {place: f"{name}-{floor.tag}" for name, place in places.items()}
    for i, x in enumerate(xs):
        nodes = []
        for k, up in enumerate(sorted(joints[i])):
            y = float(np.interp(float(up), range(-1, len(rows) + 1), ys))
            nodes.append(framing.node(names.setdefault((i, up), f"{floor.tag}-{i}-{k}"), (x, y, floor.z)))
        if i in girder_lines:
            framing.run(f"girder-{girder_lines[i]}-{floor.tag}", nodes, floor.girder, "deck_girders")
        else:
            framing.run(f"beam-{i}-{floor.tag}", nodes, floor.beam, "deck_beams")
    for row, name in girder_rows.items():
        nodes = [names[i, Fraction(row)] for i in range(len(xs))]
        framing.run(f"girder-{name}-{floor.tag}", nodes, floor.girder, "deck_girders")
    for name, path in paths.items():
        framing.run(f"plan-{name}-{floor.tag}", [names[place] for place in path], floor.brace or "", "deck_bracing")


def _diagonal(start: tuple[int, Fraction], end: tuple[int, Fraction]) -> list[tuple[int, Fraction]]:
    steps = abs(end[0] - start[0])
    return [
        (start[0] + (end[0] - start[0]) * step // steps, start[1] + (end[1] - start[1]) * step / steps)
        for step in range(steps + 1)
    ]


def _add_polygon_floor(framing: Framing, layout: Layout, deck: JacketDeck, floor: _Floor) -> None:
    """Girders from the centre through the legs, between the legs and round the edge; beams in rings."""
    require_one_value(deck.overhang, "deck", "overhang")
    if floor.brace:
        raise InputError(
            "the radial girders brace a polygon's deck", "Remove it", item=("jacket", "deck", "sections", "bracing")
        )
    first = layout.faces[0].legs
    apothem = float(np.linalg.norm(layout.heads[first[0]] + layout.heads[first[1]])) / 2
    inner, outer = (_panels(length, deck.beam_spacing) for length in (apothem, deck.overhang[0]))
    scales = [*np.linspace(0, 1, inner + 1), *np.linspace(1, 1 + deck.overhang[0] / apothem, outer + 1)[1:]]
    centre = framing.node(f"centre-{floor.tag}", (0.0, 0.0, floor.z))
    spokes = {}
    for leg, head in layout.heads.items():
        spokes[leg] = [centre] + [
            framing.node(f"{leg}-{floor.tag}" if ring == inner else f"{floor.tag}-{leg}-{ring}", (*at * head, floor.z))
            for ring, at in enumerate(scales[1:], 1)
        ]
        framing.run(f"girder-{leg}-{floor.tag}", spokes[leg], floor.girder, "deck_girders")
    for face, ring in product(layout.faces, range(1, len(scales))):
        start, end = (spokes[leg][ring] for leg in face.legs)
        if ring == inner:
            nodes = (start, f"{face.name}-{floor.tag}", end)
            framing.run(f"girder-{face.name}-{floor.tag}", nodes, floor.girder, "deck_girders")
        elif ring == len(scales) - 1:
            framing.member(f"girder-{face.name}-edge-{floor.tag}", (start, end), floor.girder, "deck_girders")
        else:
            framing.member(f"beam-{face.name}-{ring}-{floor.tag}", (start, end), floor.beam, "deck_beams")
