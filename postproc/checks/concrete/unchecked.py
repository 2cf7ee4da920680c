"""The ways of failing that the checks of concrete leave out, each under the limit state that it leaves missing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from fopfem.models.concrete import FOP
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.limit_states import DETAILING
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import ConcreteChecks, ShellRebar
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.concrete.cases import Cases
from fopfem.postproc.checks.concrete.formulas.detailing import ungraded
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass
from fopfem.postproc.checks.engine.records import Unchecked
from fopfem.postproc.checks.engine.tables import unchecked_rows

Gap = tuple[Array, Message, str]
"""Rows or a mask of them, what is not checked there, and the limit state."""

UNREINFORCED = Message("it is concrete, and no rebar is given")
OF_ALL = Message(
    "anchorage, laps, the arrangement of bars, construction joints and stages, and deflection are not checked"
)
OF_WALLS = Message("the width of cracks askew to the bars is not checked")
OF_MEMBERS = Message(
    "local bearing, deep beams, the webs' junctions with flanges, and shear with torsion are not checked"
)
LATERAL = Message("it is too slender for lateral buckling to be left out by EN 1992-1-1 5.9, and that is not checked")
OF_ANCHORS = Message("the anchors' length and pull-out, their endurance, and the plate and its welds are not checked")
WITH_STEEL = Message(
    "its joint with another material is checked only where checks.concrete.composite or anchors name it"
)
OF_COMPOSITE = Message(
    "the joint is checked under Vz alone, and its welds, connector plates, anchors' length and endurance not at all"
)
TWISTED = Message("torsion cracks it, and the rules give no formula for the bars that this needs")
OF_TORSION = Message("the bars that its torsion needs are not checked, as the rules have no formula for them")


def listed_gaps(kind: str, names: tuple[str, ...], gaps: Iterable[Gap]) -> tuple[Unchecked, ...]:
    """Of items that are checked in other ways."""
    by_state = defaultdict(list)
    for rows, reason, limit_state in gaps:
        by_state[limit_state].append((rows, reason))
    listed = (
        unchecked_rows(kind, names, of_state, partly=True, limit_state=state) for state, of_state in by_state.items()
    )
    return tuple(entry for entries in listed for entry in entries)


def of_cases(model: Model, settings: ConcreteChecks, cases: Cases) -> Iterator[tuple[Message, str]]:
    design, service, kind = (cases.of_case[key] for key in ("design", "service", "load_class"))
    if not settings.endurance:
        reason = Message("endurance is not checked, as checks.concrete.endurance names no case")
        yield reason, "fatigue" if model.fatigue else DETAILING
    left = [cases.names[row] for row in np.flatnonzero(design & ~service & ~cases.rare)]
    if not service[design].any():
        reason = Message("cracks are not checked, as no design case is one of service")
        yield reason, DETAILING if cases.rare[design].all() else "concrete"
    elif left:
        yield (
            Message("cracks are not checked in {names}, which checks.concrete.service leaves out", names=some(left, 3)),
            DETAILING,
        )
    if settings.code != FOP and not (kind[design] == 0).any():
        reason = Message(
            "constant loads alone are not checked by RS Concrete II 1.1.9, as no design case has that load class"
        )
        has_weight = any(case.self_weight or case.buoyancy for case in model.load_cases.values())
        yield reason, "concrete" if has_weight else DETAILING


def of_element(element: ElementClass, h: float, settings: ConcreteChecks) -> Iterator[tuple[Message, str]]:
    """``h`` is a wall's thickness or a member's depth."""
    yield from ((reason, DETAILING) for reason in _detailing(element, h))
    plates = element.plates
    if element.prestressed and element.code == FOP:
        yield Message("the rules for prestressed concrete are not those of RS FOP II"), "concrete"
    if plates and not plates.connectors:
        yield Message("the bond of plates with no connectors is not checked"), "concrete"
    if plates and plates.connectors and plates.connectors.type in ("stud", "channel"):
        reason = Message("the endurance of studs and channels is not checked, as the rules have no formula for it")
        yield reason, "fatigue" if settings.endurance else DETAILING
    if plates and not plates.end_stop:
        yield Message("the stops at the ends of plates are not checked without end_stop"), "concrete"


def _detailing(element: ElementClass, h: float) -> Iterator[Message]:
    plates = element.plates
    is_wall = isinstance(element.bars, ShellRebar)
    yield from (OF_ALL, OF_WALLS if is_wall else OF_MEMBERS, *ungraded(element))
    widest = h / 3 if h > 0.45 else min(h / 2, 0.15)
    if not is_wall and element.code != FOP and element.links and element.links.spacing > widest + 1e-9:
        yield Message(
            "its stirrups are too far apart for the quarters of a span at the supports (RS Concrete I 3.2.5.1)"
        )
    if element.prestressed:
        yield Message("the tendons, their losses and their anchorage zones are not checked")
    if plates and plates.connectors:
        yield Message("connectors are checked for the shear of bending alone, and their welds not at all")
    if plates and plates.connectors and plates.connectors.type == "inclined":
        yield Message("the length of inclined anchors, their endurance, and that the shear pulls them, are not checked")


def steel_joint_gaps(model: Model, mesh: Mesh, settings: ConcreteChecks, rows: Array, nodes: Array) -> list[Gap]:
    """Those of the ``rows``, with their ``nodes``, that meet another material at a joint that no check names."""
    other = {name: material.concrete is None for name, material in model.materials.items()}
    beside = np.zeros(len(mesh.points), bool)
    shells = mesh.shells
    members = np.array([other[member.material] for member in model.members.values()], bool) & mesh.members.structural
    beside[mesh.members.nodes[members]] = True
    if len(shells):
        beside[shells.corner_nodes[np.array([other[name] for name in shells.material_names])[shells.material]]] = True
    ends = dict(zip(mesh.members.names, mesh.members.nodes, strict=True))
    # A name that is no member's is refused where the joints are checked.
    for plate in settings.anchors.values():
        if plate.member in ends:
            beside[ends[plate.member][int(plate.end == "j")]] = False
    for joint in settings.composite.values():
        if joint.member in ends:
            beside[ends[joint.member]] = False
    return [(rows[beside[nodes].any(axis=1)], WITH_STEEL, "joints")]
