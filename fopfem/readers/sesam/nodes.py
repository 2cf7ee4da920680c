"""Nodes, and the supports, ties and masses on them."""

from collections import Counter

import numpy as np

from fopfem.models.constants import DIRECTIONS
from fopfem.models.errors import some
from fopfem.models.geometry import rigid_arm
from fopfem.models.messages import Message
from fopfem.readers.sesam.records import SesamRecord
from fopfem.readers.sesam.source import SesamSource

FIXED, PRESCRIBED, DEPENDENT, RETAINED = 1, 2, 3, 4


def add_nodes(source: SesamSource) -> None:
    places = source.records.by_number("GCOORD")
    for number, record in source.records.by_number("GNODE", index=1).items():
        name = str(record.whole(0))
        place = record.refers(1, places, "GCOORD for node")
        if name in source.points:
            raise record.error(f"two nodes have the external number {name}")
        point = [value * source.length for value in place.numbers(1, 3)]
        source.nodes[number] = name
        source.points[name] = np.array(point)
        source.builder.put(("nodes", name), point, place.line)
    for record in source.records.take("BNMASS"):
        add_mass(source, record.refers(0, source.nodes, "node"), record.six(1), record)


def add_mass(source: SesamSource, node: str, diagonal: list[float], record: SesamRecord) -> None:
    if max(diagonal[:3]) - min(diagonal[:3]) > 1e-6 * abs(diagonal[2]):
        problem = Message("its mass differs between directions")
        source.cannot(
            "directional-masses",
            record,
            Message("node {name}", name=node),
            problem,
            Message("that along z acts in all three"),
        )
    before = source.table("masses").get(node, {"mass": 0.0, "inertia": [0.0] * 3})
    inertia = np.array(diagonal[3:]) * source.force * source.length + before["inertia"]
    mass = diagonal[2] * source.force / source.length + before["mass"]
    source.builder.put(("masses", node), {"mass": mass, "inertia": inertia.tolist()}, record.line)


def add_restraints(source: SesamSource) -> None:
    ties = source.records.take("BLDEP")
    leaders = {record.refers(1, source.nodes, "node") for record in ties}
    followers = Counter(record.refers(0, source.nodes, "node") for record in ties)
    for record in ties:
        _add_tie(source, record, followers)
    outer = []
    for record in source.records.by_number("BNBCD").values():
        node = record.refers(0, source.nodes, "node")
        codes = record.six(1)
        if not set(codes) <= {0, FIXED, PRESCRIBED, DEPENDENT, RETAINED}:
            raise record.error("a code is not one of 0 to 4")
        held = [direction for direction, code in zip(DIRECTIONS, codes, strict=True) if code in (FIXED, PRESCRIBED)]
        if held:
            source.builder.put(("supports", node), held, record.line)
        if DEPENDENT in codes and node not in followers:
            problem = Message("it is dependent, and no BLDEP says on what")
            source.cannot(
                "dependencies", record, Message("node {name}", name=node), problem, Message("the node is not tied")
            )
        if RETAINED in codes and node not in leaders:
            outer.append(node)
    if outer:
        source.builder.account.warnings.append(
            Message("The supernodes {names} are free unless the model holds them.", names=some(outer))
        )


def _add_tie(source: SesamSource, record: SesamRecord, followers: Counter[str]) -> None:
    follower, leader = (record.refers(index, source.nodes, "node") for index in (0, 1))
    factors = np.zeros((6, 6))
    for start in range(4, 4 + 4 * record.whole(3), 4):
        row, column = record.whole(start), record.whole(start + 1)
        if not (1 <= row <= 6 and 1 <= column <= 6):
            raise record.error("a direction is not one of 1 to 6")
        factors[row - 1, column - 1] = record.number(start + 2) * source.length ** ((row < 4) - (column < 4))
    if followers[follower] == 1 and np.allclose(
        factors, rigid_arm(source.points[follower] - source.points[leader]), atol=1e-4
    ):
        linked = source.table("rigid_links").get(leader, [])
        linked.append(follower)
        source.builder.put(("rigid_links", leader), linked, record.line)
    else:
        problem = Message("it depends on node {leader}, and not as a rigid body in all six directions", leader=leader)
        source.cannot(
            "dependencies", record, Message("node {name}", name=follower), problem, Message("the node is not tied")
        )
