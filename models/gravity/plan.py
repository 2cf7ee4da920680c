"""The caisson in plan: its walls, their mesh, and the name of the compartment over each face."""

from collections import Counter
from dataclasses import dataclass
from math import pi

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.graphs import components
from fopfem.models.gravity.plates import Plate, area, contains, fill
from fopfem.models.gravity.spacing import divided
from fopfem.models.gravity.walls import SAME_POINT, Wall, WallSegment, cut, require_room
from fopfem.models.mesher import require_few_enough
from fopfem.models.schema.gravity import Caisson, Cells, Gravity


@dataclass(frozen=True)
class Plan:
    plate: Plate
    lines: list[tuple[Wall, list[int]]]  # each piece of wall, as a chain of the plate's points
    rings: list[list[int]]  # the points round each shaft, anticlockwise
    open_faces: set[int]  # those inside a shaft that runs through the caisson
    cells: dict[str, complex]  # a point in each


def caisson_plan(gravity: Gravity) -> Plan:
    outer = _outer_walls(gravity.caisson)
    outline = np.concatenate([wall.at(np.arange(720) * pi / 360 if wall.radius else np.zeros(1)) for wall in outer])
    shafts = _shaft_walls(gravity, outer, outline)
    hollow = shafts if gravity.shafts and gravity.shafts.through_caisson else []
    cells = gravity.cells and _as_positions(gravity.cells, outline)
    inner = _cell_walls(cells, outline) if cells else []
    joints, pieces = cut(outer + inner + shafts)
    pieces = [piece for piece in pieces if piece.wall.key != "cells" or _stands(piece, outline, hollow)]
    for wall in inner:
        if not any(piece.wall is wall for piece in pieces):
            problem = f"{wall.name} lies wholly outside the caisson, in its outer wall or inside a shaft"
            raise InputError(problem, "Move or remove it", item=("gravity", "cells"))
    height = gravity.caisson.height + (gravity.skirts.depth if gravity.skirts else 0)
    standing = 2 * area(outline) + height * sum(piece.length for piece in pieces)
    require_few_enough(standing, gravity.element_size, ("gravity", "element_size"))
    require_room(pieces)
    points, chains = divided(joints, pieces, gravity.element_size)
    plate = fill(points, chains, gravity.element_size)
    lines = [(piece.wall, chain) for piece, chain in zip(pieces, chains, strict=True)]
    rings = [[point for wall, chain in lines if wall is shaft for point in chain[:-1]] for shaft in shafts]
    inside = [plate.inside(face) for face in range(len(plate.faces))]
    open_faces = {
        face for face, point in enumerate(inside) for ring in rings if hollow and contains(points[ring], point)
    }
    # A shaft that stands on the roof divides the slabs, but not the cells under it.
    edges = [set(chain[:2]) for wall, chain in lines if wall.key == "shafts" and not hollow]
    sides = [
        [face for face, cells in enumerate(plate.faces) if any(edge <= set(cell) for cell in cells)] for edge in edges
    ]
    room = components(
        np.array([(neighbours[0], neighbours[-1]) for neighbours in sides], int).reshape(-1, 2), len(inside)
    )
    rooms = {room[face]: point for face, point in enumerate(inside) if face not in open_faces}
    return Plan(plate, lines, rings, open_faces, _named(list(rooms.values()), cells))


def _outer_walls(caisson: Caisson) -> list[Wall]:
    radius = (caisson.diameter or 0) / 2
    if caisson.corners:
        corners = np.array([complex(*corner) for corner in caisson.corners])
        corners = corners if area(corners) > 0 else corners[::-1]
    elif caisson.sides:
        corners = radius * np.exp(1j * pi * (2 * np.arange(caisson.sides) - 1) / caisson.sides)
    elif caisson.length and caisson.width:
        corners = np.array([1, 1, -1, -1]) * caisson.length / 2 + np.array([-1j, 1j, 1j, -1j]) * caisson.width / 2
    else:
        corners = np.zeros(0)
    sides = list(zip(corners.tolist(), np.roll(corners, -1).tolist(), strict=True))
    shortest = min((abs(b - a) for a, b in sides), default=radius)
    if shortest <= caisson.wall:
        problem = f"a {'side' if sides else 'radius'} of {shortest:g} m is no more than the wall's thickness"
        raise InputError(problem, "Check the units, and give each corner once", item=("gravity", "caisson"))
    walls = [Wall("caisson", "the outer wall", caisson.wall, a, b) for a, b in sides]
    if walls and (len(cut(walls)[1]) != len(walls) or len(cut(walls)[0]) != len(walls) or area(corners) < SAME_POINT):
        raise InputError(
            "the outline crosses itself", "List the corners in turn", item=("gravity", "caisson", "corners")
        )
    return walls or [Wall("caisson", "the outer wall", caisson.wall, 0j, radius=radius)]


def _shaft_walls(gravity: Gravity, outer: list[Wall], outline: Array) -> list[Wall]:
    shafts = gravity.shafts
    if not shafts:
        return []
    walls = []
    for number, at in enumerate(shafts.at, 1):
        wall = Wall("shafts", f"shaft {number}", shafts.wall[0], complex(*at), radius=shafts.diameter[0] / 2)
        centre = np.array([wall.start])
        nearest = min(abs(side.at(side.find(centre)[0])[0] - wall.start) for side in outer)
        if not contains(outline, wall.start) or nearest <= wall.radius:
            problem = f"shaft {number}, {2 * wall.radius:g} m across at {list(at)}, is not within the caisson"
            raise InputError(problem, "Move it inwards, or enlarge the caisson", item=("gravity", "shafts", "at"))
        walls.append(wall)
    return walls


def _as_positions(cells: Cells, outline: Array) -> Cells:
    if not cells.grid:
        return cells
    x, y = (
        tuple((np.linspace(values.min(), values.max(), count + 1)[1:-1].round(9) + 0.0).tolist())
        for values, count in zip((outline.real, outline.imag), cells.grid, strict=True)
    )
    return cells.model_copy(update={"x": x, "y": y})


def _cell_walls(cells: Cells, outline: Array) -> list[Wall]:
    far, first = 2 * np.abs(outline).max(), cells.rings[0] / 2 if cells.rings else 0.0
    walls = [Wall("cells", f"the wall at x = {x:g}", cells.wall, x - 1j * far, x + 1j * far) for x in cells.x]
    walls += [Wall("cells", f"the wall at y = {y:g}", cells.wall, 1j * y + far, 1j * y - far) for y in cells.y]
    walls += [
        Wall("cells", f"the ring of diameter {diameter:g}", cells.wall, 0j, radius=diameter / 2)
        for diameter in cells.rings
    ]
    for sector in range(cells.sectors or 0):
        angle = cells.first_wall + 360 * sector / (cells.sectors or 1)
        direction = complex(np.exp(1j * np.radians(angle)))
        walls.append(Wall("cells", f"the wall at {angle:g} degrees", cells.wall, first * direction, far * direction))
    return walls


def _stands(piece: WallSegment, outline: Array, hollow: list[Wall]) -> bool:
    middle = piece.points(2)[1]
    return contains(outline, middle) and all(abs(middle - shaft.start) > shaft.radius + SAME_POINT for shaft in hollow)


def _named(points: list[complex], cells: Cells | None) -> dict[str, complex]:
    """Parts of a cell that a shaft or the outline divides get a last number, by rising x and then y."""
    named = sorted((_cell_numbers(point, cells), round(point.real, 6), round(point.imag, 6)) for point in points)
    parts, seen = Counter(numbers for numbers, _, _ in named), Counter[tuple[int, ...]]()
    result = {}
    for numbers, x, y in named:
        seen[numbers] += 1
        name = "_".join(["cell" if numbers else "caisson", *map(str, numbers)])
        result[f"{name}_{seen[numbers]}" if parts[numbers] > 1 else name] = complex(x, y)
    return result


def _cell_numbers(point: complex, cells: Cells | None) -> tuple[int, ...]:
    if cells is None:
        return ()
    if not (cells.sectors or cells.rings):
        return 1 + sum(x < point.real for x in cells.x), 1 + sum(y < point.imag for y in cells.y)
    ring = sum(diameter / 2 < abs(point) for diameter in cells.rings) if cells.rings else 1
    turn = (float(np.angle(point, deg=True)) - cells.first_wall) % 360 / 360
    return (ring, 1 + int(turn * cells.sectors)) if ring and cells.sectors else (ring,)
