"""Columns that several topics share."""

from fopfem.models.constants import DIRECTIONS
from fopfem.models.messages import Message
from fopfem.postproc.content.table import Column, Row, export_columns
from fopfem.solvers.response.definition import CaseDefinition

CASE = Column(Message("case"))
HEADING = Column(Message("heading"), "deg", style="short")
PHASE = Column(Message("phase"), "deg", style="short")
TIME = Column(Message("time"), "s", style="short")
PLACE = (CASE, HEADING, PHASE, TIME)

SHEAR = Column(Message("shear"), "N")
OVERTURNING = Column(Message("overturning"), "N m", "MN m")
DISPLACEMENT = Column(Message("displacement"), "m", "mm")
MOMENT = Column(Message("moment"), "N m")
SETTLEMENT = Column(Message("settlement"), "m", "mm")
MODE = Column(Message("mode"))
PERIOD = Column(Message("period"), "s", style="wide")
FREQUENCY = Column(Message("frequency"), "Hz", style="wide")

GROUP = Column(Message("group"))
TOP = Column(Message("top"), "m")
BOTTOM = Column(Message("bottom"), "m")
SOIL = Column(Message("soil"))
DENSITY = Column(Message("density"), "kg/m3")
CLAUSE = Column(Message("clause"), style="clause")
UTILISATION = Column(Message("utilisation"), style="utilisation")

LOADS = (
    Column(Message("Fx"), "N"),
    Column(Message("Fy"), "N"),
    Column(Message("Fz"), "N"),
    Column(Message("Mx"), "N m"),
    Column(Message("My"), "N m"),
    Column(Message("Mz"), "N m"),
)
MOTION = export_columns("ux [m], uy [m], uz [m], rx [rad], ry [rad], rz [rad]")
FORCES = export_columns("N [N], Vy [N], Vz [N], T [N m], My [N m], Mz [N m]")

STIFFNESS = (
    Column("load"),
    Column("unit"),
    *(Column(direction, "per m") for direction in DIRECTIONS[:3]),
    *(Column(direction, "per rad") for direction in DIRECTIONS[3:]),
)
STIFFNESS_ROWS = [(column.name, column.unit) for column in LOADS]
"""The first two cells of each row of a 6 x 6 matrix under ``STIFFNESS``."""


def place_of(definition: CaseDefinition, position: int) -> Row:
    """The cells under ``PLACE``."""
    return definition.name, *definition.angles(position), definition.time(position)


def all_places(definition: CaseDefinition) -> list[Row]:
    return [place_of(definition, position) for position in range(definition.positions)]
