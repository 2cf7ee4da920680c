"""The surfaces of a STEP file, meshed by gmsh, in metres."""

import re
from pathlib import Path

import numpy as np

from fopfem.models.errors import InputError
from fopfem.models.mesher import MOST_SHELLS, require_few_enough, run_gmsh
from fopfem.models.mesher.quads import without_flat_corners
from fopfem.models.messages import Message
from fopfem.readers.mesh.cells import FILE, Cell, MeshCells
from fopfem.readers.text import InputFiles, printable, require_text


def read_step(raw: bytes, path: Path, size: float, files: InputFiles) -> MeshCells:
    """``size`` is that of the elements, in m."""
    text = files.decode(raw, path)
    raw = printable(text).lstrip().encode()
    if not raw.startswith(b"ISO-10303-21;"):
        problem = f"'{path.name}' does not begin with ISO-10303-21, so it is not a STEP file"
        raise InputError(problem, "Export the surfaces as STEP. Scripts are not run", item=FILE)
    if re.search(rb"=\s*(DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT)\s*\(", raw):
        raise InputError(f"'{path.name}' refers to other files", "Export the assembly as one file", item=FILE)
    answer = run_gmsh("step", {"size": size, "largest_area": MOST_SHELLS * size**2}, FILE, raw)
    if answer["solids"] or not answer["area"]:
        problem = f"'{path.name}' holds " + ("solids" if answer["solids"] else "no surfaces")
        raise InputError(problem, "Export the walls' mid-surfaces, as surfaces", item=FILE)
    require_few_enough(answer["area"], size, ("mesh", "element_size"))
    mesh = MeshCells()
    points = np.zeros((max(answer["numbers"]) + 1, 3))
    points[answer["numbers"]] = answer["points"]
    made: dict[str, list[str]] = {}
    for face, cells in answer["cells"].items():
        for cell in without_flat_corners(points, cells):
            name = str(len(mesh.cells) + 1)
            made.setdefault(face, []).append(name)
            mesh.add_cell(name, Cell("shell", "surface", tuple(map(str, cell))))
            mesh.points.update({str(node): tuple(points[node].tolist()) for node in cell})
    for number, (label, parts) in enumerate(zip(answer["labels"], answer["parts"], strict=True), 1):
        # A label is a path through the assembly, and each step of it is a group.
        if "\N{REPLACEMENT CHARACTER}" in label:
            _refuse_stray_bytes(label, text, path)
        named = [step.strip() for step in label.split("/")[1:] if not re.match(r"[\s\d.]*$|Open CASCADE|=>", step)]
        for group in dict.fromkeys([f"face_{number}", *named]):
            mesh.groups.setdefault(group, []).extend(name for part in parts for name in made[part])
    if answer["curves"]:
        mesh.unread[Message("curves that bound no surface")] = None
    return mesh


def _refuse_stray_bytes(label: str, text: str, path: Path) -> None:
    """At the first line that holds a damaged name of the label."""
    names = [name for name in label.split("/") if "\N{REPLACEMENT CHARACTER}" in name]
    for number, line in enumerate(text.split("\n"), 1):
        if any(f"'{name}" in printable(line) for name in names):
            require_text(line, str(path), number)
    require_text(text, str(path))
