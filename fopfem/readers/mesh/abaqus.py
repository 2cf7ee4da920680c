"""Abaqus input files: nodes, elements, sets, surfaces and rigid or distributing ties, through parts and instances."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeGuard

import numpy as np
from scipy.spatial.transform import Rotation

from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.readers.mesh.abaqus_text import Block, blocks
from fopfem.readers.mesh.cells import Cell, Cursor, Kind, MeshCells
from fopfem.readers.text import InputFiles

# Meshers label any surface cell as plane stress (CPS), and any line as a truss.
_TYPES: tuple[tuple[str, Kind, int], ...] = (
    (r"S4(R|R5|RS|RSW)?|CPS4R?", "shell", 4),
    (r"S3(R|RS)?|STRI3|CPS3", "shell", 3),
    (r"B3[13]H?|PIPE31H?|T3D2H?", "beam", 2),
)
_OTHER: tuple[str, Kind, int] = ("", "other", 0)
_MAKES_MESH = {"NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "PARAMETER", "IMPORT"}
_JOINS = {"TIE", "EQUATION", "RIGID BODY", "KINEMATIC COUPLING", "DISTRIBUTING COUPLING", "EMBEDDED ELEMENT"}
_JOINS |= {"SHELL TO SOLID COUPLING", "FASTENER", "CONTACT PAIR", "CONTACT"}
_NO_CONTENT = {"HEADING", "PREPRINT", "ASSEMBLY", "END ASSEMBLY", "END STEP", "DISTRIBUTING", "KINEMATIC", "RESTART"}


@dataclass
class _Scope:
    """An instance, or what stands outside all of them. Abaqus's names take no notice of case."""

    prefix: str
    place: tuple[np.ndarray, np.ndarray] | None = None  # a matrix and then a shift
    sets: dict[tuple[str, str], list[str]] = field(default_factory=dict)  # by NSET, ELSET or SURFACE, and name


def read_abaqus(raw: bytes, path: Path, files: InputFiles) -> MeshCells:
    cursor = Cursor(str(path))
    with cursor.reading("Abaqus input"):
        return _Reader(cursor, blocks(raw, path, files, cursor)).mesh


class _Reader:
    def __init__(self, cursor: Cursor, file_blocks: list[Block]) -> None:
        self.mesh = MeshCells()
        self.cursor = cursor
        self.count = sum(block.keyword == "INSTANCE" for block in file_blocks)
        self.top = _Scope("assembly." if self.count else "")
        self.instances: dict[str, _Scope] = {}
        self.ties: list[tuple[_Scope, Block, Block | None]] = []
        parts: dict[str, list[Block]] = {}
        stream = iter(file_blocks)
        outside: list[Block] = []
        for block in stream:
            cursor.file, cursor.line = block.place
            if block.keyword == "PART":
                parts[block.options["NAME"].upper()] = _until(stream, "END PART")
            elif block.keyword == "INSTANCE":
                name = block.options["NAME"]
                prefix = f"{name}." if self.count > 1 else ""
                scope = self.instances[name.upper()] = _Scope(prefix, self._placing(block))
                self._read(scope, parts[block.options["PART"].upper()] + _until(stream, "END INSTANCE"))
            else:
                outside.append(block)
        if len(parts) == 1 and not self.count:
            outside = [*parts.popitem()[1], *outside]
        self._read(self.top, outside)
        for tie in self.ties:
            self._tie(*tie)

    def _placing(self, block: Block) -> tuple[np.ndarray, np.ndarray] | None:
        """A translation, and after it a turn about the line through two points."""
        rows = [np.array([float(word or 0) for word in row]) for row in block.rows(self.cursor)]
        if not rows:
            return None
        shift = np.zeros(3) if len(rows[0]) >= 7 else np.append(rows[0], [0, 0])[:3]
        turn = rows[-1]
        if len(turn) < 7:
            return np.eye(3), shift
        axis = turn[3:6] - turn[:3]
        if not axis.any():
            raise ValueError("the axis of the rotation has no length")
        matrix = Rotation.from_rotvec(axis / np.linalg.norm(axis) * turn[6], degrees=True).as_matrix()
        return matrix, matrix @ (shift - turn[:3]) + turn[:3]

    def _read(self, scope: _Scope, scope_blocks: list[Block]) -> None:
        # A set may stand before some of the nodes and elements that it names.
        pairs = zip(scope_blocks, [*scope_blocks[1:], None], strict=False)
        for block, following in sorted(
            pairs, key=lambda pair: pair[0].keyword not in ("NODE", "ELEMENT", *_MAKES_MESH)
        ):
            keyword = block.keyword
            self.cursor.file, self.cursor.line = block.place
            if keyword in _MAKES_MESH and (keyword != "SYSTEM" or block.lines):
                raise InputError(f"*{keyword} is not read", "Write the nodes and elements out, as Abaqus/CAE does")
            if keyword == "NODE":
                self._nodes(scope, block)
            elif keyword == "ELEMENT":
                self._elements(scope, block)
            elif keyword in ("NSET", "ELSET"):
                self._listed_set(scope, block)
            elif keyword == "SURFACE":
                self._surface(scope, block)
            elif keyword in _JOINS | {"MPC", "COUPLING"}:
                self.ties.append((scope, block, following))
            elif keyword not in _NO_CONTENT and not keyword.endswith(("OUTPUT", "PRINT", "FILE")):
                self.mesh.unread[f"*{keyword}"] = None

    def _nodes(self, scope: _Scope, block: Block) -> None:
        if block.options.get("SYSTEM", "R").upper() != "R":
            raise InputError("these nodes are not in rectangular coordinates", "Write them as x, y, z")
        names = []
        for number, *fields in block.rows(self.cursor):
            point = [float(word.upper().replace("D", "E") or 0) for word in [*fields, "", "", ""][:3]]
            names.append(f"{scope.prefix}{int(number)}")
            self.mesh.add_node(
                names[-1], tuple((scope.place[0] @ point + scope.place[1]).tolist() if scope.place else point)
            )
        self._extend(scope, "NSET", block.options.get("NSET"), names)

    def _elements(self, scope: _Scope, block: Block) -> None:
        label = block.options["TYPE"].upper()
        names = []
        fields = list[str]()
        known = (entry for entry in _TYPES if re.fullmatch(entry[0], label))
        _, kind, count = next(known, _OTHER)
        for row in block.rows(self.cursor):
            fields += filter(None, row)
            if not row[-1] and (len(fields) <= count or (not count and len(row) > 8)):
                continue
            number, *nodes = (f"{scope.prefix}{int(word)}" for word in fields)
            if count and len(nodes) != count and (kind, len(nodes)) != ("beam", 3):  # a beam's third node turns it
                raise ValueError(f"a {label} has {count} nodes, not {len(nodes)}")
            self.mesh.add_cell(number, Cell(kind, label, tuple(nodes[: count or None])))
            names.append(number)
            fields = []
        if fields:
            raise ValueError("the last element is not complete")
        if label.startswith("CPS") and kind == "shell":
            self.mesh.unread[Message("the plane stress of {type} elements, which become shells", type=label)] = None
        self._extend(scope, "ELSET", block.options.get("ELSET"), names)

    def _extend(self, scope: _Scope, kind: str, name: str | None, items: list[str], table: str = "") -> None:
        if name is None:
            return
        if (kind, name.upper()) not in scope.sets:
            sets = self.mesh.groups if (table or kind) == "ELSET" else self.mesh.node_sets
            shown = name if scope is self.top else scope.prefix + name
            while shown in sets:
                shown = f"{'surface' if kind == 'SURFACE' else 'assembly'}.{shown}"
            scope.sets[kind, name.upper()] = sets[shown] = []
        scope.sets[kind, name.upper()] += items

    def _items(self, scope: _Scope, kind: str, word: str) -> list[str]:
        """What a number or a set's name stands for, with or without an instance before it."""
        instance, _, rest = word.partition(".")
        if instance.upper() in self.instances and rest:
            scope = self.instances[instance.upper()]
            word = rest
        if word.isdigit():
            return [f"{scope.prefix}{int(word)}"]
        if (kind, word.upper()) not in scope.sets:
            raise InputError(f"there is no *{kind} '{word}' before this line", "Define it first")
        return list(scope.sets[kind, word.upper()])

    def _listed_set(self, scope: _Scope, block: Block) -> None:
        kind = block.keyword
        items = list[str]()
        source = self.instances[block.options["INSTANCE"].upper()] if "INSTANCE" in block.options else scope
        for row in block.rows(self.cursor):
            if "GENERATE" in block.options:
                first, last, step = [*map(int, filter(None, row)), 1][:3]
                numbers = range(first, last + 1, step)
                if len(numbers) > 10**7:
                    raise ValueError("the range has over ten million numbers")
                known = self.mesh.points if kind == "NSET" else self.mesh.cells
                names = (f"{source.prefix}{number}" for number in numbers)
                items += [name for name in names if name in known]
            else:
                items += [item for word in filter(None, row) for item in self._items(source, kind, word)]
        if kind == "NSET" and "ELSET" in block.options:
            cells = self._items(source, "ELSET", block.options["ELSET"])
            items += [node for cell in cells for node in self.mesh.cells[cell].nodes]
        self._extend(scope, kind, block.options[kind], items)

    def _surface(self, scope: _Scope, block: Block) -> None:
        """Every surface is a set of nodes, and one of whole faces is a group as well."""
        name = block.options["NAME"]
        form = block.options.get("TYPE", "ELEMENT").upper()
        nodes = []
        faces = []
        if form not in ("ELEMENT", "NODE") or {"COMBINE", "CROP"} & set(block.options):
            self.mesh.unread[Message("the surface {name}", name=name)] = None
            return
        for word, side, *_ in ([*row, ""] for row in block.rows(self.cursor)):
            if form == "NODE":
                nodes += self._items(scope, "NSET", word)
                continue
            for cell in self._items(scope, "ELSET", word):
                corners = self.mesh.cells[cell].nodes
                edge = re.fullmatch(r"E([1-4])", side.upper())
                if edge:
                    nodes += (corners * 2)[int(edge[1]) - 1 :][:2]
                else:
                    nodes += corners
                    faces.append(cell)
        self._extend(scope, "SURFACE", name, nodes)
        if faces and name not in self.mesh.groups:
            self.mesh.groups[name] = faces

    def _tie(self, scope: _Scope, block: Block, following: Block | None) -> None:
        def add(cell: Cell) -> None:
            prefix = "" if scope is self.top else scope.prefix
            self.mesh.add_cell(f"{prefix}at line {self.cursor.line} of {Path(self.cursor.file).name}", cell)

        self.cursor.file, self.cursor.line = block.place
        if block.keyword == "MPC":
            for label, *words in block.rows(self.cursor):
                sets = [self._items(scope, "NSET", word) for word in words if word]
                if label.upper() == "BEAM" and len(sets) == 2 and len(sets[1]) == 1:
                    add(Cell("rigid", "*MPC BEAM", (*sets[1], *sets[0])))
                else:
                    add(Cell("other", f"*MPC {label.upper()}", ()))
        elif block.keyword == "COUPLING" and "INFLUENCE RADIUS" not in block.options and _ties_all_six(following):
            (leader,) = self._items(scope, "NSET", block.options["REF NODE"])
            nodes = dict.fromkeys(self._items(scope, "SURFACE", block.options["SURFACE"]))
            add(Cell("rigid" if following.keyword == "KINEMATIC" else "coupling", "*COUPLING", (leader, *nodes)))
        else:
            add(Cell("other", "partial *COUPLING" if block.keyword == "COUPLING" else f"*{block.keyword}", ()))


def _ties_all_six(block: Block | None) -> TypeGuard[Block]:
    if block is None or block.keyword not in ("KINEMATIC", "DISTRIBUTING"):
        return False
    rows = [[int(word) for word in line.split(",") if word.strip()] for line, _, _ in block.lines] or [[1, 6]]
    tied = {direction for row in rows for direction in range(row[0], min(row[-1], 6) + 1)}
    return len(tied) == 6


def _until(stream: Iterator[Block], keyword: str) -> list[Block]:
    inside: list[Block] = []
    for block in stream:
        if block.keyword == keyword:
            return inside
        inside.append(block)
    raise ValueError(f"*{keyword} is missing")
