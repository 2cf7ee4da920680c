"""The anchors of embedded plates, and the joints of composite members, under the forces of a member."""

from collections.abc import Iterator, Mapping

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import unknown_name
from fopfem.models.limit_states import DETAILING
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import Anchors, CompositeJoint, Rebar, bar_area
from fopfem.postproc.checks.concrete.cases import ITEM
from fopfem.postproc.checks.concrete.formulas import joints
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet, extended
from fopfem.postproc.checks.concrete.formulas.strengths import strengths
from fopfem.postproc.checks.concrete.kinds import DRY_INSIDE, ConcreteInputs
from fopfem.postproc.checks.concrete.members.run import member_loadings, stations
from fopfem.postproc.checks.concrete.sections.checks import Checker, Inputs, factors
from fopfem.postproc.checks.concrete.unchecked import OF_ANCHORS, OF_COMPOSITE, listed_gaps
from fopfem.postproc.checks.concrete.worst import GoverningInputs, WorstPoints, governing_tables
from fopfem.postproc.checks.engine.records import Checked

SIGNS_OF_SPECTRUM = np.array([[1, 0, 0, 0, 0, 0], [-1, 0, 0, 0, 0, 0]])


def joint_checks(job: ConcreteInputs) -> Checked:
    plates = _checked(job, "anchors", job.settings.anchors, joints.anchors, OF_ANCHORS)
    return plates + _checked(job, "composite", job.settings.composite, joints.composite, OF_COMPOSITE)


def _checked(
    job: ConcreteInputs,
    key: str,
    by_name: Mapping[str, Anchors | CompositeJoint],
    joint_rules: ConcreteRuleSet,
    gap: Message,
) -> Checked:
    names = tuple(by_name)
    rule_set = extended(job.rule_set, joint_rules)

    def governing() -> Iterator[GoverningInputs]:
        for row, (name, joint) in enumerate(by_name.items()):
            member, face = _cast_in(job, joint, (*ITEM, key, name))
            at = np.full((1, 1), float(joint.end == "j")) if isinstance(joint, Anchors) else stations(job, member)
            worst = WorstPoints(len(job.cases.names), np.array([row]), np.zeros((1, 1), int))
            stretches = job.cases.stretches(SIGNS_OF_SPECTRUM)
            for states, loading in member_loadings(job, member, at, stretches):
                inputs = (
                    _plate(joint, loading.forces) if isinstance(joint, Anchors) else _composite(joint, loading.forces)
                )
                keys = " ".join(joint_rules.named)
                Checker(rule_set, worst, states).offer(
                    keys, "", states, face, factors(face, states, inputs["N"]), inputs
                )
            yield from worst.governing()

    tables = governing_tables("joint", names, job.cases.names, governing())
    return Checked(tuple(tables), listed_gaps("joint", names, [(np.arange(len(names)), gap, DETAILING)]))


def _cast_in(
    job: ConcreteInputs, joint: Anchors | CompositeJoint, item: tuple[str, ...]
) -> tuple[Array, dict[str, Array]]:
    """The row of a joint's member, and the strengths of its bars and concrete."""
    concretes = [key for key, material in job.model.materials.items() if material.concrete]
    if joint.material not in concretes:
        raise unknown_name("concrete material", joint.material, concretes, (*item, "material"))
    member = np.array([job.mesh.member(joint.member, (*item, "member"))])
    bars = Rebar.model_validate({"class": joint.bar_class, "diameter": joint.diameter, "axis_distance": joint.diameter})
    values = strengths(job.element(joint.material, bars, DRY_INSIDE), 0)
    return member, {key: np.full((1, 1), float(value)) for key, value in values.items()}


def _plate(plate: Anchors, forces: Array) -> Inputs:
    """Under the forces at the end of its member."""
    N, Vy, Vz, T, My, Mz = forces
    inputs = {"N": N, "My": My, "Mz": Mz, "Q": np.hypot(Vy, Vz), "M_T": T, "f_an": bar_area(plate.diameter)}
    inputs |= {"n_an": plate.rows, "n_row": plate.per_row, "z_an": plate.depth, "w_an": plate.width}
    return inputs | {"on_top": plate.on_top, "F_l": plate.lapped}


def _composite(joint: CompositeJoint, forces: Array) -> Inputs:
    """Under the greatest Vz along its member."""
    inputs = {"S_j": joint.static_moment, "J_red": joint.inertia, "share_j": joint.share, "u": joint.pitch}
    inputs |= {"n_c": joint.connectors, "d_j": joint.diameter, "l_j": joint.length or 0.0}
    inputs["F_an"] = joint.anchors * bar_area(joint.diameter)
    return inputs | {"N": 0.0, "Q": np.abs(forces[2]).max(axis=0, keepdims=True)}
