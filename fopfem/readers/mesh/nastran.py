"""Nastran bulk data in small, large or free fields: grids, elements, and their properties' numbers as groups."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.readers.mesh.cells import Cell, Cursor, Kind, MeshCells, require_shallow
from fopfem.readers.text import InputFiles, beside, require_text

_ELEMENTS: dict[str, tuple[Kind, int]] = {
    **dict.fromkeys(("CQUAD4", "CQUADR"), ("shell", 4)),
    **dict.fromkeys(("CTRIA3", "CTRIAR"), ("shell", 3)),
    **dict.fromkeys(("CBAR", "CBEAM", "CROD", "CTUBE"), ("beam", 2)),
}
_OTHER_ELEMENT = re.compile(r"C(?!ORD)\w+|R(BAR|BE|ROD|SPLINE|SSCON|TRPLT|JOINT)\w*|MPC|GENEL")
_Card = tuple[list[str], str, int]


def read_nastran(raw: bytes, path: Path, files: InputFiles) -> MeshCells:
    mesh = MeshCells()
    cursor = Cursor(str(path))
    with cursor.reading("Nastran bulk data"):
        cards = list(_cards(raw, path, files, cursor, ()))
        systems = {card[1]: card for card, _, _ in cards if card[0] in ("CORD2R", "CORD2C", "CORD2S")}
        usual = next((card[2] for card, _, _ in cards if card[0] == "GRDSET"), "")
        grids = [card[1] for card, _, _ in cards if card[0] == "GRID"]
        for card, cursor.file, cursor.line in cards:
            if card[0] == "GRID":
                point = _placed(np.array([_real(word) for word in card[3:6]]), card[2] or usual, systems)
                mesh.add_node(_number(card[1]), tuple(point.tolist()))
                if card[7].strip("0"):
                    mesh.unread[Message("constraints on GRID cards")] = None
            elif card[0] in _ELEMENTS:
                _add_element(mesh, card)
            elif card[0] == "RBE2" and sorted(card[3]) == list("123456"):
                followers = _grid_list(card[4:], grids)
                mesh.add_cell(f"RBE2 {card[1]}", Cell("rigid", "RBE2", (_number(card[2]), *followers)))
            elif _OTHER_ELEMENT.fullmatch(card[0]):
                name = f"{card[1]} (line {cursor.line} of {Path(cursor.file).name})"
                mesh.add_cell(name, Cell("other", "partial RBE2" if card[0] == "RBE2" else card[0], ()))
            elif not card[0].startswith("CORD2"):
                mesh.unread[card[0]] = None
    return mesh


def _add_element(mesh: MeshCells, card: list[str]) -> None:
    kind, count = _ELEMENTS[card[0]]
    cell = Cell(kind, card[0], tuple(map(_number, card[3 : 3 + count])))
    mesh.add_cell(_number(card[1]), cell, f"property_{_number(card[2] or card[1])}")
    if kind == "shell" and any(_real(word) for word in card[4 + count :] if "." in word):
        mesh.unread[Message("offsets and corner thicknesses on {card} cards", card=card[0])] = None


def _grid_list(fields: list[str], grids: list[str]) -> list[str]:
    """The grids that a card lists among its real numbers, with those that a THRU passes."""
    words = [word for word in fields if word and "." not in word]
    listed = list[str]()
    for place, word in enumerate(words):
        if word == "THRU":
            low, high = int(listed[-1]), int(words[place + 1])
            listed += [_number(grid) for grid in grids if low < int(grid) < high]
        else:
            listed.append(_number(word))
    return listed


def _number(text: str) -> str:
    return str(int(text))


def _real(text: str) -> float:
    """The E of an exponent may be a D, or be left out."""
    return float(re.sub(r"(?<=[\d.])([+-])", r"E\1", text.replace("D", "E")) or 0)


def _placed(point: Array, system: str, systems: dict[str, list[str]], depth: int = 0) -> Array:
    """A point of a coordinate system, in the basic one."""
    if not system.strip("0"):
        return point
    if system not in systems or depth > 20:
        raise InputError(f"coordinate system {system} is not placed by CORD2 cards", "Export in the basic system")
    card = systems[system]
    origin, on_z, in_xz = (
        _placed(np.array([_real(word) for word in card[n : n + 3]]), card[2], systems, depth + 1) for n in (3, 6, 9)
    )
    y = np.cross(on_z - origin, in_xz - origin)
    if not y.any():
        raise ValueError(f"the points of coordinate system {system} are in one line")
    axes = np.array([np.cross(y, on_z - origin), y, on_z - origin])
    radius, first, second = point[0], *np.radians(point[1:])
    if card[0] == "CORD2C":
        point = np.array([radius * np.cos(first), radius * np.sin(first), point[2]])
    elif card[0] == "CORD2S":
        point = radius * np.array([np.sin(first) * np.cos(second), np.sin(first) * np.sin(second), np.cos(first)])
    return origin + point @ (axes / np.linalg.norm(axes, axis=1, keepdims=True))


def _cards(raw: bytes, path: Path, files: InputFiles, cursor: Cursor, chain: tuple[Path, ...]) -> Iterator[_Card]:
    """Each card's name and fields, joined over its lines and padded with blanks, with its file and line."""
    lines = files.decode(raw, path).split("\n")
    start = next((n for n, line in enumerate(lines, 1) if re.match(r"\s*BEGIN\s+BULK", line, re.IGNORECASE)), 0)
    card: list[str] = []
    first = 0
    for number, text in enumerate([*lines[start:], "ENDDATA"], start + 1):
        cursor.file = str(path)
        cursor.line = number
        line = text.partition("$")[0].rstrip().expandtabs(8).upper()
        if not line:
            continue
        head, fields = _fields(line)
        require_text(" ".join([head, *fields]), str(path), number)
        if not head or head[0] in "+*":
            if not card:
                raise ValueError("a continuation follows no card")
            card += fields
            continue
        if card:
            yield card + [""] * 12, str(path), first
        card = [head.rstrip("*"), *fields]
        first = number
        if head.startswith("ENDDATA"):
            return
        if head.startswith("INCLUDE"):
            name = require_text(text.partition("$")[0], str(path), number).strip()[7:].strip(" '\"")
            other = beside(path.parent, name)
            card = []
            require_shallow(chain, other)
            yield from _cards(files.read(other), other, files, cursor, (*chain, other.resolve()))
        elif head.startswith(("BEGIN", "=")) or not re.fullmatch(r"[A-Z][A-Z0-9]*\*?", head):
            problem = f"'{text.strip():.40}' is not a card that can be read"
            raise InputError(problem, "Write each card out in full, in one bulk data section")


def _fields(line: str) -> tuple[str, list[str]]:
    if "," in line[:10]:
        head, *fields = (word.strip() for word in line.split(","))
        count = 4 if "*" in head else 8
        if len(fields) == count + 1 and (not fields[-1] or fields[-1][0] in "+*"):
            fields.pop()
        return head, fields + [""] * (-len(fields) % count)
    head = line[:8].strip()
    width = 16 if "*" in head else 8
    return head, [line[start : start + width].strip() for start in range(8, 72, width)]
