"""What a section of the report is made of. These say what to show, and ``postproc/report`` turns them into a page.

Text here is in the report's language already, apart from the names and cells of a ``Table``. It is never markup.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from fopfem.models.constants import Array
from fopfem.models.log import Step, Working
from fopfem.postproc.checks.engine.records import CheckRecord
from fopfem.postproc.content.table import Table

Grade = Literal["passes", "near", "fails"]

SCREEN_ROWS = 2000
"""The most rows that the report holds of a table."""
PAPER_ROWS = 25
"""The rows of a long table that are usually printed."""


@dataclass(frozen=True)
class Link:
    """A cell that leads to the ``WorkedCheck`` with this anchor."""

    text: str
    anchor: str


@dataclass(frozen=True)
class Code:
    """A cell in the syntax of the model file."""

    text: str


@dataclass(frozen=True)
class Graded:
    """A cell in the colour of its grade."""

    text: str
    grade: Grade


@dataclass(frozen=True)
class TextLines:
    """A cell of several lines."""

    lines: Sequence[str]


RichCell = Link | Code | Graded | TextLines | Step
"""What a table of the report may hold beside plain cells. A ``Step`` shows as its value and unit."""


@dataclass(frozen=True)
class Subheading:
    """Within a section. A ``minor`` one stands under another."""

    text: str
    minor: bool = False


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Note:
    """Small print that explains the block before it."""

    text: str
    paper_only: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Banner:
    title: str
    lines: Sequence[str]
    grade: Grade


@dataclass(frozen=True)
class Facts:
    """Names beside their values."""

    rows: Sequence[tuple[str, str | Code]]


@dataclass(frozen=True)
class DataTable:
    """A table, without its empty columns. One with no rows is left out.

    Attributes:
        on_paper: How many of its first rows are printed; None for all.
        total: The count of rows, if ``table`` holds only the first.
        titles: By name, for a column whose name has another sense here than in other tables.
    """

    table: Table
    on_paper: int | None = None
    total: int = 0
    titles: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class StiffnessMatrix:
    values: Array  # (6, 6) in global axes, in N, m and rad


@dataclass(frozen=True)
class Line:
    """A curve or, with ``dots``, a set of marks. ``look`` numbers its colour and dashes; by default, its place."""

    x: Any
    y: Any
    label: str = ""
    dots: bool = False
    thin: bool = False
    look: int | None = None


@dataclass(frozen=True)
class PlotPanel:
    """``x`` and ``y`` label the axes. ``down`` turns the vertical axis over, for depths."""

    x: str
    y: str
    lines: Sequence[Line] = ()
    down: bool = False
    ticks: Sequence[float] = ()


@dataclass(frozen=True)
class Plot:
    """Panels side by side, or ``stacked``, above one legend with the title ``legend``."""

    caption: str
    panels: Sequence[PlotPanel]
    legend: str = ""
    height: float = 2.7  # in inches
    stacked: bool = False


@dataclass(frozen=True)
class ModelPicture:
    """A 3D picture. It is left out of a report without pictures.

    Attributes:
        options: Those of ``Results.plot``.
        search: Gives the options that are slow to find, such as the worst case. Only drawing calls it.
    """

    caption: str
    options: Mapping[str, Any]
    search: Callable[[], Mapping[str, Any]] = dict


@dataclass(frozen=True)
class PictureGrid:
    pictures: Sequence[ModelPicture]


@dataclass(frozen=True)
class WorkedCheck:
    """A check set out line by line. One that is not ``printed`` is folded up on the screen, too."""

    record: CheckRecord
    anchor: str = ""
    printed: bool = True


@dataclass(frozen=True)
class WorkedLoads:
    workings: Sequence[Working]


Block = (
    Subheading
    | Paragraph
    | Note
    | Bullets
    | Banner
    | Facts
    | DataTable
    | StiffnessMatrix
    | Plot
    | ModelPicture
    | PictureGrid
    | WorkedCheck
    | WorkedLoads
)
Blocks = Iterator[Block]
