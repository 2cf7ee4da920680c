"""What every mesh format is read into."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from fopfem.models.errors import FopfemError, InputError

FILE = ("mesh", "file")
Kind = Literal["shell", "beam", "mark", "rigid", "coupling", "other"]
"""A beam is a line that the file means as structure; a mark is a line or point that only tags an edge or a node.
The first node of a rigid link or a coupling is its reference node. Of the others we can make nothing.
"""


class Cell(NamedTuple):
    kind: Kind
    type: str  # as the format calls it
    nodes: tuple[str, ...]


@dataclass
class MeshCells:
    """Nodes and cells under the file's own numbers, in its own unit."""

    points: dict[str, tuple[float, ...]] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)
    groups: dict[str, list[str]] = field(default_factory=dict)  # of cells
    node_sets: dict[str, list[str]] = field(default_factory=dict)
    unread: dict[str, None] = field(default_factory=dict)  # what the file holds beside the mesh, in its order

    def add_node(self, name: str, point: tuple[float, ...]) -> None:
        if not all(abs(value) < 1e30 for value in point):
            raise InputError(f"node {name} is not at a finite place", "Correct its coordinates")
        if self.points.setdefault(name, point) != point:
            raise InputError(f"node {name} is given twice, at different places", "Renumber the mesh")

    def add_cell(self, name: str, cell: Cell, *groups: str) -> None:
        if self.cells.setdefault(name, cell) is not cell:
            raise InputError(f"element {name} is given twice", "Renumber the mesh")
        for group in groups:
            self.groups.setdefault(group, []).append(name)


@dataclass
class Cursor:
    """Where a reader is, for its errors."""

    file: str
    line: int | None = None

    @contextmanager
    def reading(self, what: str) -> Iterator[None]:
        try:
            yield
        except FopfemError as error:
            if error.file is None:
                error.file, error.line = self.file, self.line
            raise
        except (ValueError, LookupError, OverflowError) as failure:
            reason = f"{failure!s:.120}" if isinstance(failure, ValueError) else "something is missing"
            problem = f"this is not valid {what}: {reason}"
            raise InputError(problem, "Export the mesh again", file=self.file, line=self.line) from None


def require_shallow(chain: tuple[Path, ...], path: Path) -> None:
    if path.resolve() in chain or len(chain) > 20:
        raise InputError(f"'{path.name}' includes itself, or is nested over 20 deep", "Remove the include")
