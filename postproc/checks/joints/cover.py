"""Which braces the joint checks cover, and what each thing that they leave out means for the verdict."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.joints import OFF_CAN, Joints, by_brace
from fopfem.models.joints.chords import UNCHECKED_WELDS
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.schema.joints import JointChecks
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Unchecked
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.checks.joints.flags import flags


def covered_braces(
    model: Model, mesh: Mesh, joints: Joints, settings: JointChecks
) -> tuple[Array, tuple[Unchecked, ...]]:
    """True for each brace that is checked, and the nodes that are left out in whole or in part."""
    braces = joints.braces
    if not settings.check:
        others = np.concatenate([braces.node, *map(np.array, joints.left_out.values())])
        tubular = braces.node[~joints.at_knee]
        reason = Message("checks.joints is false")
        gaps = listed(mesh, tubular, reason, "joints") + listed(mesh, np.setdiff1d(others, tubular), reason)
        return np.zeros(len(braces), bool), gaps
    marked = np.array([setting is False for setting in model.member_settings("check")])
    wanted = ~marked[np.column_stack([braces.end, braces.sides]) // 2].any(axis=1)
    wanted &= ~marked[braces.under] & (by_brace(mesh, settings, braces.node, lambda joint: joint.check) != 0)
    gaps = ()
    for reason, nodes in joints.left_out.items():
        gaps += listed(mesh, np.array(nodes), reason, left_missing(reason, "joints"))
    beside_checked = np.isin(braces.node, braces.node[wanted])
    for skipped, limit_state in ((~wanted & ~joints.at_knee, "joints"), (~wanted & joints.at_knee, DETAILING)):
        whole, part = braces.node[skipped & ~beside_checked], braces.node[skipped & beside_checked]
        gaps += listed(mesh, whole, Message("it, its chord or its braces are marked check: false"), limit_state)
        gaps += listed(mesh, part, Message("a tube there is marked check: false"), limit_state, partly=True)
    return wanted, gaps


def left_missing(reason: Message, limit_state: str) -> str:
    """What a node leaves missing if it is no simple joint for this ``reason``."""
    return limit_state if reason in UNCHECKED_WELDS else DETAILING


def remarks(mesh: Mesh, joints: Joints, wear: Array, wanted: Array, log: Log) -> tuple[Unchecked, ...]:
    """On the joints that are checked."""
    node = joints.braces.node
    gaps: list[Unchecked] = []
    for rows, text, limit_state in flags(joints, wear):
        gaps += listed(mesh, node[rows[wanted[rows]]], text, limit_state, partly=True)
    flagged = len(gaps)
    for text, nodes in joints.partly.items():
        gaps += listed(mesh, np.intersect1d(nodes, node[wanted]), text, left_missing(text, "joints"), partly=True)
    for number, gap in enumerate(gaps):
        if number < flagged or gap.reason == OFF_CAN:
            log.warn(said_at(gap))
    return tuple(gaps)


def said_at(gap: Unchecked) -> Message:
    return Message("checks.joints: at {names}: {reason}", names=some(gap.items, 4), reason=gap.reason)


def listed(
    mesh: Mesh, nodes: Array, reason: Message, limit_state: str = DETAILING, *, partly: bool = False
) -> tuple[Unchecked, ...]:
    rows = [(nodes.astype(int), reason)]
    return unchecked_rows("joint", mesh.node_names, rows, partly=partly, limit_state=limit_state)
