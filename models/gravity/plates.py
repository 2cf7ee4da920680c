"""A level slab: the faces between walls, filled by gmsh."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.gravity.walls import in_plan
from fopfem.models.mesher import run_gmsh
from fopfem.models.mesher.quads import without_flat_corners


@dataclass(frozen=True)
class Plate:
    points: Array  # x + iy; those that were given come first
    faces: list[list[list[int]]]  # the cells of each face, anticlockwise
    outlines: list[list[int]]  # the points round each face and its holes

    def inside(self, face: int) -> complex:
        """A point well within a face."""
        centres = np.array([self.points[cell].mean() for cell in self.faces[face]])
        clearance = np.min([np.abs(centres - point) for point in self.points[self.outlines[face]]], axis=0)
        return complex(centres[clearance.round(6).argmax()])


def area(loop: Array) -> float:
    """Positive if anticlockwise."""
    arms = loop - loop[0]
    return float((arms.conj() * np.roll(arms, -1)).imag.sum() / 2)


def contains(loop: Array, point: complex) -> bool:
    arms = loop - point
    return bool(abs(np.angle(np.roll(arms, -1) * arms.conj()).sum()) > np.pi)


def fill(points: Array, lines: list[list[int]], size: float) -> Plate:
    """Meshes every face that the lines, which are chains of points, enclose."""
    loops = sorted(_loops(points, lines), key=lambda loop: round(area(points[loop]), 6))
    faces = [[loop] for loop in loops if area(points[loop]) > 0]
    for hole in loops[1 : len(loops) - len(faces)]:
        hosts = (face for face in faces if hole[0] not in face[0] and contains(points[face[0]], points[hole[0]]))
        next(hosts).append(hole)
    surfaces = [{"loops": face, "corners": _grid_corners(points, face)} for face in faces]
    answer = run_gmsh("plates", {"points": in_plan(points).tolist(), "faces": surfaces, "size": size}, ("gravity",))
    row = {number: row for row, number in enumerate(dict.fromkeys(answer["given"] + answer["numbers"]))}
    xyz = np.zeros((len(row), 3))
    xyz[[row[number] for number in answer["numbers"]]] = answer["points"]
    plan = xyz[:, 0] + 1j * xyz[:, 1]
    cells = []
    for number in range(1, len(faces) + 1):
        made = without_flat_corners(xyz, [[row[node] for node in cell] for cell in answer["cells"][str(number)]])
        areas = np.array([area(plan[cell]) for cell in made])
        folded = np.flatnonzero(areas * areas.sum() <= 0)
        if len(folded):
            place = plan[made[folded[0]]].mean()
            raise InputError(
                f"the slab cannot be meshed near x = {place.real:.2f}, y = {place.imag:.2f} m",
                "Give a smaller element_size, or more room between the walls there",
                item=("gravity", "element_size"),
            )
        cells.append(made if areas[0] > 0 else [cell[::-1] for cell in made])
    return Plate(plan, cells, [[point for loop in face for point in loop] for face in faces])


def _loops(points: Array, lines: list[list[int]]) -> list[list[int]]:
    """Walks every edge both ways, always turning furthest to the left."""
    around: dict[int, list[int]] = {}
    for line in lines:
        for a, b in pairwise(line):
            around.setdefault(a, []).append(b)
            around.setdefault(b, []).append(a)
    for point, others in around.items():
        others[:] = np.array(others)[np.argsort(np.angle(points[others] - points[point]))].tolist()
    loops, walked = [], set()
    for a, b in [(a, b) for a, others in around.items() for b in others]:
        loop = []
        while (a, b) not in walked:
            walked.add((a, b))
            loop.append(a)
            a, b = b, around[b][around[b].index(a) - 1]
        if loop:
            loops.append(loop)
    return loops


def _grid_corners(points: Array, face: list[list[int]]) -> list[int]:
    """The corners of a face that a regular grid suits: four, near square, with opposite sides divided alike."""
    loop = points[face[0]]
    turn = np.angle((np.roll(loop, -1) - loop) / (loop - np.roll(loop, 1)), deg=True)
    corners = np.flatnonzero(np.abs(turn) > 20)
    if len(face) > 1 or len(corners) != 4 or np.abs(turn[corners] - 90).max() > 35:
        return []
    sides = np.diff(corners, append=corners[0] + len(loop))
    return [face[0][corner] for corner in corners] if (sides[:2] == sides[2:]).all() else []
