"""Gmsh's MSH 2.2 and 4.1, as text or binary, after the file-format chapter of its manual."""

import re
from pathlib import Path

import numpy as np

from fopfem.models.errors import InputError
from fopfem.readers.mesh.cells import Cell, Cursor, Kind, MeshCells
from fopfem.readers.text import InputFiles, require_text

_TYPES: dict[int, tuple[Kind, str, int, int]] = {  # kind, name, dimension, nodes
    1: ("mark", "line", 1, 2),
    2: ("shell", "triangle", 2, 3),
    3: ("shell", "quad", 2, 4),
    4: ("other", "tetra", 3, 4),
    5: ("other", "hexahedron", 3, 8),
    6: ("other", "wedge", 3, 6),
    7: ("other", "pyramid", 3, 5),
    8: ("other", "line3", 1, 3),
    9: ("other", "triangle6", 2, 6),
    10: ("other", "quad9", 2, 9),
    11: ("other", "tetra10", 3, 10),
    15: ("mark", "vertex", 0, 1),
    16: ("other", "quad8", 2, 8),
}
_UNNAMED = ("point", "curve", "surface", "volume")
_Names = dict[tuple[int, int], str]


class _Section:
    """The numbers of one section, in turn."""

    def __init__(self, raw: bytes, name: str, size: str | None) -> None:
        opening = re.search(rb"^\$%b[ \r]*\n" % name.encode(), raw, re.MULTILINE)
        end = raw.find(b"$End" + name.encode(), opening.end()) if opening else -1
        if not opening or end < 0:
            raise ValueError(f"it has no complete ${name} section")
        self.body = raw[opening.end() : end]
        self.size = size
        self.at = 0
        self.words = [] if size else self.body.split()

    def take(self, kind: str, count: int) -> list:
        """``kind`` is i for int, s for size_t or d for double."""
        if count < 0:
            raise ValueError("a count is negative")
        if self.size:
            values = np.frombuffer(self.body, {"i": "<i4", "s": self.size, "d": "<f8"}[kind], count, self.at)
            self.at += values.nbytes
            return values.tolist()
        self.at += count
        if self.at > len(self.words):
            raise ValueError("a section ends early")
        return list(map(float if kind == "d" else int, self.words[self.at - count : self.at]))

    def count_line(self) -> int:
        """Version 2 writes a section's count as text, even in a binary file."""
        if not self.size:
            return int(self.take("i", 1)[0])
        self.at = self.body.index(b"\n") + 1
        return int(self.body[: self.at])

    def finish(self) -> None:
        if self.body[self.at :].strip() if self.size else self.words[self.at :]:
            raise ValueError("a section holds more than its count says")


def read_msh(raw: bytes, path: Path, files: InputFiles) -> MeshCells:
    if not re.search(rb"\$MeshFormat[ \r]*\n", raw):  # an editor saved it as UTF-16, or with other line ends
        raw = files.decode(raw, path).encode(errors="surrogateescape")
    with Cursor(str(path)).reading("MSH"):
        header = re.search(rb"\$MeshFormat\s+([\d.]+) +([01]) +([48])", raw)
        if not header:
            raise InputError("it has no $MeshFormat section", "Save the mesh as MSH 4.1 or 2.2. Scripts are not run")
        version = header[1].decode()
        size = f"<u{int(header[3])}" if header[2] == b"1" else None
        if version not in ("2", "2.0", "2.1", "2.2", "4.1") or b"$PartitionedEntities" in raw:
            raise InputError(f"MSH {version} is not read in this form", "Save it as MSH 4.1 or 2.2, unpartitioned")
        names = _physical_names(raw, path, files)
        return (_version_4 if version == "4.1" else _version_2)(raw, size, names)


def _physical_names(raw: bytes, path: Path, files: InputFiles) -> _Names:
    """They are text even in a binary file."""
    names = {}
    for section in re.finditer(rb"\$PhysicalNames(.*?)\$EndPhysicalNames", raw, re.DOTALL):
        lines_above = b"\n" * raw.count(b"\n", 0, section.start())  # so that messages give the file's own line
        text = require_text(files.decode(lines_above + section[1], path), str(path))
        for dimension, tag, name in re.findall(r'([0-3]) +(\d+) +"(.+)"', text):
            names[int(dimension), int(tag)] = name
    return names


def _type(number: int) -> tuple[Kind, str, int, int]:
    if number not in _TYPES:
        raise InputError(f"elements of MSH type {number} cannot be used", "Mesh the surfaces with first-order elements")
    return _TYPES[number]


def _group(names: _Names, dimension: int, tag: int) -> str:
    return names.get((dimension, abs(tag))) or f"{_UNNAMED[dimension]}_{abs(tag)}"


def _version_2(raw: bytes, size: str | None, names: _Names) -> MeshCells:
    mesh = MeshCells()
    nodes = _Section(raw, "Nodes", size)
    elements = _Section(raw, "Elements", size)
    for _ in range(nodes.count_line()):
        mesh.add_node(str(nodes.take("i", 1)[0]), tuple(nodes.take("d", 3)))
    nodes.finish()
    seen: dict[tuple[object, ...], tuple[str, set[int]]] = {}
    left = 0
    for _ in range(elements.count_line()):
        if not size:
            number, code, tags = elements.take("i", 3)
        else:
            if not left:
                code, left, tags = elements.take("i", 3)
            (number,) = elements.take("i", 1)
            left = left - 1
        kind, label, dimension, count = _type(code)
        physical, entity, *_ = *elements.take("i", tags), 0, 0
        corners = tuple(map(str, elements.take("i", count)))
        # This version writes a cell once for each group that it is in.
        key = (code, entity, *sorted(corners))
        if key not in seen or physical in seen[key][1]:
            seen[key] = (str(number), set())
            mesh.add_cell(str(number), Cell(kind, label, corners))
        seen[key][1].add(physical)
        if physical:
            mesh.groups.setdefault(_group(names, dimension, physical), []).append(seen[key][0])
    elements.finish()
    return mesh


def _version_4(raw: bytes, size: str | None, names: _Names) -> MeshCells:
    mesh = MeshCells()
    nodes = _Section(raw, "Nodes", size)
    elements = _Section(raw, "Elements", size)
    groups = _entity_groups(_Section(raw, "Entities", size), names) if b"$Entities" in raw else {}
    for _ in range(nodes.take("s", 4)[0]):
        dimension, _, parametric = nodes.take("i", 3)
        for number in nodes.take("s", nodes.take("s", 1)[0]):
            mesh.add_node(str(number), tuple(nodes.take("d", 3 + dimension * parametric)[:3]))
    nodes.finish()
    for _ in range(elements.take("s", 4)[0]):
        dimension, entity, code = elements.take("i", 3)
        kind, label, _, count = _type(code)
        for _ in range(elements.take("s", 1)[0]):
            number, *corners = map(str, elements.take("s", 1 + count))
            mesh.add_cell(number, Cell(kind, label, tuple(corners)), *groups.get((dimension, entity), ()))
    elements.finish()
    return mesh


def _entity_groups(entities: _Section, names: _Names) -> dict[tuple[int, int], list[str]]:
    groups = {}
    for dimension, count in enumerate(entities.take("s", 4)):
        for _ in range(count):
            (entity,) = entities.take("i", 1)
            entities.take("d", 6 if dimension else 3)
            physical = entities.take("i", entities.take("s", 1)[0])
            groups[dimension, entity] = [_group(names, dimension, tag) for tag in physical]
            if dimension:
                entities.take("i", entities.take("s", 1)[0])
    return groups
