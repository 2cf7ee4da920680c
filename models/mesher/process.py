"""The script that ``mesher`` starts: the only code that imports gmsh. It imports nothing of the package."""

import json
import sys
from collections.abc import Iterator
from math import isclose
from pathlib import Path
from typing import Any

OPTIONS = {
    "General.Terminal": 0,
    "General.NumThreads": 1,
    "Mesh.Algorithm": 6,  # frontal Delaunay
    "Mesh.RecombineAll": 1,
    "Mesh.RecombinationAlgorithm": 1,  # Blossom
    "Mesh.Smoothing": 10,
}
ELEMENTS_ROUND_A_CIRCLE = 32


def plates(gmsh: Any, task: dict[str, Any], _: Path) -> dict[str, Any]:
    """Fills plane faces whose edges are already divided. The given points keep their numbers, from 1."""
    geo, lines = gmsh.model.geo, {}

    def line(start: int, end: int) -> int:
        if (start, end) not in lines:
            lines[start, end] = geo.addLine(start + 1, end + 1)
            lines[end, start] = -lines[start, end]
            geo.mesh.setTransfiniteCurve(lines[start, end], 2)
        return int(lines[start, end])

    for number, (x, y) in enumerate(task["points"], 1):
        geo.addPoint(x, y, 0.0, tag=number)
    for number, face in enumerate(task["faces"], 1):
        loops = [geo.addCurveLoop(list(map(line, loop, loop[1:] + loop[:1]))) for loop in face["loops"]]
        geo.addPlaneSurface(loops, number)
        if face["corners"]:
            geo.mesh.setTransfiniteSurface(number, cornerTags=[corner + 1 for corner in face["corners"]])
    geo.synchronize()
    answer = _meshed(gmsh, task["size"])
    answer["given"] = [int(gmsh.model.mesh.getNodes(0, tag + 1)[0][0]) for tag in range(len(task["points"]))]
    return answer


def step(gmsh: Any, task: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Meshes the surfaces of a STEP file, cut where they cross so that they share edges."""
    occ = gmsh.model.occ
    gmsh.option.setString("Geometry.OCCTargetUnit", "M")
    # This call goes straight to the STEP reader. `open` and `merge` would run whatever looks like a script.
    occ.importShapes(str(folder / "shapes.step"), highestDimOnly=False, format="step")
    occ.synchronize()
    faces = gmsh.model.getEntities(2)
    meshed: dict[str, Any] = {
        "solids": len(gmsh.model.getEntities(3)),
        "curves": sum(not len(gmsh.model.getAdjacencies(*curve)[0]) for curve in gmsh.model.getEntities(1)),
        "area": sum(occ.getMass(*face) for face in faces),
        "labels": [gmsh.model.getEntityName(*face) for face in faces],
    }
    if meshed["solids"] or not 0 < meshed["area"] <= task["largest_area"]:
        return meshed
    parts = occ.fragment(faces, [])[1] if len(faces) > 1 else [faces]
    occ.synchronize()
    cuts = _cuts_opposite_seams(gmsh.model)
    if cuts:
        whole = gmsh.model.getEntities(2)
        halves = dict(zip(whole, occ.fragment(whole, cuts)[1], strict=False))
        parts = [[half for face in part for half in halves[face]] for part in parts]
        occ.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", ELEMENTS_ROUND_A_CIRCLE)
    gmsh.option.setNumber("Mesh.MeshSizeMin", task["size"] / 10)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.option.setNumber("Mesh.MeshSizeMax", task["size"])
    _rule_bands(gmsh.model)
    return {**meshed, **_meshed(gmsh, task["size"]), "parts": [[str(tag) for _, tag in part] for part in parts]}


def _bands(model: Any) -> Iterator[tuple[int, list[int], list[int]]]:
    """The cylinders and cones that two arcs and two lines bound squarely, each with these. A seam counts twice."""
    for _, face in model.getEntities(2):
        sides = [abs(tag) for _, tag in model.getBoundary([(2, face)], combined=False)]
        lines = [tag for tag in sides if model.getType(1, tag) == "Line"]
        if model.getType(2, face) in ("Cylinder", "Cone") and (len(sides), len(lines)) == (4, 2):
            arcs, (height, other) = [tag for tag in sides if tag not in lines], (model.occ.getMass(1, n) for n in lines)
            square = height * sum(model.occ.getMass(1, tag) for tag in arcs) / 2
            if isclose(height, other, rel_tol=1e-5) and isclose(square, model.occ.getMass(2, face), rel_tol=1e-5):
                yield face, arcs, lines


def _cuts_opposite_seams(model: Any) -> list[tuple[int, int]]:
    """Lines that halve the closed bands, since gmsh lays no grid across a seam."""
    cuts = []
    for face, _, lines in _bands(model):
        if lines[0] == lines[1]:
            (first, low), (last, high) = model.getParametrizationBounds(2, face)
            ends = (model.occ.addPoint(*model.getValue(2, face, [(first + last) / 2, v])) for v in (low, high))
            cuts.append((1, model.occ.addLine(*ends)))
    return cuts


def _rule_bands(model: Any) -> None:
    """Gives the bands a regular grid, whose quads are flat. Those of a free mesh would be warped."""
    bands, alike = [band for band in _bands(model) if band[2][0] != band[2][1]], dict[int, set[int]]()
    for _, *pairs in bands:
        for first, second in pairs:
            joined = alike.get(first, {first}) | alike.get(second, {second})
            alike.update(dict.fromkeys(joined, joined))
    model.mesh.generate(1)
    counts = {tag: len(model.mesh.getElementsByType(1, tag)[0]) for tag in alike}
    model.mesh.clear()
    for tag, others in alike.items():
        count = max(counts[other] for other in others)
        model.mesh.setTransfiniteCurve(tag, count + count % 2 + 1)
    for face, _, _ in bands:
        model.mesh.setTransfiniteSurface(face)


def _meshed(gmsh: Any, size: float) -> dict[str, Any]:
    gmsh.option.setNumber("Mesh.MeshSizeMax", size)
    gmsh.model.mesh.generate(2)
    numbers, coordinates, _ = gmsh.model.mesh.getNodes()
    cells = {}
    for _, face in gmsh.model.getEntities(2):
        _, tags, nodes = gmsh.model.mesh.getElements(2, face)
        cells[face] = [
            cell
            for cell_tags, flat in zip(tags, nodes, strict=True)
            for cell in flat.reshape(len(cell_tags), -1).tolist()
        ]
        if not cells[face]:
            raise RuntimeError(f"surface {face} got no elements")
    return {"numbers": numbers.tolist(), "points": coordinates.reshape(-1, 3).tolist(), "cells": cells}


def _answer(folder: Path) -> dict[str, Any]:
    task = json.loads((folder / "task.json").read_text())
    if task["home"] not in sys.path:
        sys.path.insert(0, task["home"])
    try:
        import gmsh

        gmsh.initialize(readConfigFiles=False, interruptible=False)
    except Exception as failure:
        return {"unloadable": str(failure)}
    try:
        for name, value in OPTIONS.items():
            gmsh.option.setNumber(name, value)
        return {"plates": plates, "step": step}[task["task"]](gmsh, task, folder)
    except Exception as failure:  # gmsh raises nothing narrower
        return {"failure": str(failure).replace(str(folder / "shapes.step"), "STEP") or "it gave no reason"}


if __name__ == "__main__":
    Path(sys.argv[1], "answer.json").write_text(json.dumps(_answer(Path(sys.argv[1]))))
