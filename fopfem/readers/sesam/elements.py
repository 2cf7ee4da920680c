"""Beams and shells, and the springs and masses that Sesam counts as elements."""

import math
from itertools import combinations_with_replacement

import numpy as np

from fopfem.models.constants import DIRECTIONS, Array
from fopfem.models.mesh import SHORTEST_MEMBER
from fopfem.models.messages import Message
from fopfem.readers.layer import Keys
from fopfem.readers.sesam.nodes import add_mass
from fopfem.readers.sesam.records import SesamRecord
from fopfem.readers.sesam.sections import Materials, Sections
from fopfem.readers.sesam.source import Element, SesamSource
from fopfem.readers.translation import roll_towards

BEAM, QUAD, TRIANGLE, MASS, SPRING = 15, 24, 25, 11, 18
NODES = {BEAM: 2, QUAD: 4, TRIANGLE: 3, MASS: 1, SPRING: 1}


def add_elements(source: SesamSource) -> None:
    elements = _ElementBuilder(source)
    references = source.records.by_number("GELREF1")
    names: set[str] = set()
    for number, record in source.records.by_number("GELMNT1", index=1).items():
        name = str(record.whole(0))
        kind = record.whole(2)
        if name in names:
            raise record.error(f"two elements have the external number {name}")
        names.add(name)
        nodes = [record.refers(4 + count, source.nodes, "node") for count in range(NODES.get(kind, 0))]
        element = source.elements[number] = Element(name, kind, nodes, record)
        if nodes:
            elements.add(element, record.refers(1, references, "GELREF1 for element"))
        else:
            problem = Message(
                "type {kind} is no 2-node beam, 3- or 4-node shell, mass or spring to the ground", kind=kind
            )
            source.cannot(
                "elements",
                record,
                Message("element {name}", name=name),
                problem,
                Message("it is left out, with its loads"),
            )


def _at_nodes(references: SesamRecord, count: int) -> list[list[int]]:
    """Each node's geometry, hinge, eccentricity and axes. Where one number is -1, a list of them follows."""
    lists = []
    start = 12
    for index in range(8, 12):
        number = references.whole(index)
        if number == -1:
            lists.append([references.whole(start + node) for node in range(count)])
            start += count
        else:
            lists.append([number] * count)
    return lists


class _ElementBuilder:
    def __init__(self, source: SesamSource) -> None:
        self.source = source
        records = source.records
        self.materials = Materials(source)
        self.sections = Sections(source)
        self.tables = {name: records.by_number(name) for name in ("GELTH", "BELFIX", "GUNIVEC", "MGSPRNG", "MGMASS")}
        self.tables["GECCEN"] = records.by_number("GECCEN")
        self.tables["BNTRCOS"] = records.by_number("BNTRCOS")

    def _record(self, name: str, number: int, references: SesamRecord) -> SesamRecord:
        if number not in self.tables[name]:
            raise references.error(f"there is no {name} {number}")
        return self.tables[name][number]

    def add(self, element: Element, references: SesamRecord) -> None:
        source = self.source
        subject = Message("element {name}", name=element.name)
        geometry, hinges, eccentricities, axes = _at_nodes(references, len(element.nodes))
        arms = np.zeros((len(element.nodes), 3))
        for node, number in enumerate(eccentricities):
            if number:
                arms[node] = np.array(self._record("GECCEN", number, references).numbers(1, 3)) * source.length
        if element.kind != BEAM and (arms.any() or any(hinges)):
            problem = Message("only beams can be eccentric or hinged")
            source.cannot("eccentric-elements", references, subject, problem, Message("it is joined at its nodes"))
        if element.kind in (MASS, SPRING):
            self._add_matrix(element, references, axes[0])
            return
        material = self.materials.of(references)
        if material is None:
            element.nodes = []
            source.cannot(
                "materials",
                references,
                subject,
                Message("it is not isotropic"),
                Message("it is left out, with its loads"),
            )
        elif element.kind == BEAM:
            keys: Keys = {"nodes": element.nodes, "section": self.sections.between(geometry, references, subject)}
            keys |= {"material": material, **self._placing(element, references, arms, axes)}
            releases = self._releases(references, subject, hinges, arms)
            if releases:
                keys["releases"] = releases
            source.builder.put(("members", element.name), keys, element.record.line)
            assert element.chord is not None
            element.mass = self.sections.areas[keys["section"]] * math.hypot(*element.chord)
            element.mass *= source.table("materials")[material]["density"]
        else:
            sizes = [self._record("GELTH", number, references).number(1) * source.length for number in geometry]
            if max(sizes) != min(sizes):
                source.cannot(
                    "tapered-sections",
                    references,
                    subject,
                    Message("its thickness varies"),
                    Message("it takes the mean"),
                )
            thickness = math.fsum(sizes) / len(sizes) if max(sizes) != min(sizes) else sizes[0]
            shell = {"nodes": element.nodes, "thickness": thickness, "material": material}
            source.builder.put(("shells", element.name), shell, element.record.line)
            a, b, c, *d = (source.points[node] for node in element.nodes)
            element.mass = thickness * math.hypot(*np.cross(c - a, (d[0] if d else a) - b)) / 2
            element.mass *= source.table("materials")[material]["density"]

    def _placing(self, element: Element, references: SesamRecord, arms: Array, axes: list[int]) -> Keys:
        first, second = (self.source.points[node] for node in element.nodes)
        chord = element.chord = second + arms[1] - first - arms[0]
        length = math.hypot(*chord)
        if length < SHORTEST_MEMBER:
            raise element.record.error(f"the ends of element {element.name} are at one point", "Move a node")
        keys: Keys = {}
        if arms.any():
            keys["offsets"] = {"i": arms[0].tolist(), "j": arms[1].tolist()}
            element.has_stiff_ends = bool(np.abs(arms @ chord).max() > 1e-3 * length**2)
        directions = [self._record("GUNIVEC", number, references).numbers(1, 3) for number in axes]
        if directions[0] != directions[1]:
            subject = Message("element {name}", name=element.name)
            self.source.cannot(
                "twisted-beams", references, subject, Message("its ends' axes differ"), Message("it takes the first's")
            )
        roll = roll_towards(chord, np.array(directions[0]))
        if roll is None:
            raise references.error(f"the z axis of element {element.name} lies along it", "Correct its GUNIVEC")
        return keys | ({"roll": roll} if roll else {})

    def _releases(self, references: SesamRecord, subject: str, hinges: list[int], arms: Array) -> Keys:
        releases = {}
        for end, number, arm in zip("ij", hinges, arms, strict=True):
            if not number:
                continue
            hinge = self._record("BELFIX", number, references)
            option = hinge.whole(1)
            if option not in (1, 2, 3, 4):
                raise hinge.error(f"OPT is {option}, not 1 to 4")
            values = hinge.numbers(4, 6)
            rigid = 1 if option in (1, 3) else -1
            if any(value not in (0, rigid) for value in values):
                problem = Message("its hinge is flexible")
                self.source.cannot("flexible-hinges", hinge, subject, problem, Message("flexible directions are rigid"))
            free = [direction for direction, value in zip(DIRECTIONS, values, strict=True) if value == 0]
            if free:
                releases[end] = free
                if (hinge.whole(2) and free != list(DIRECTIONS[3:])) or (option < 3 and arm.any()):
                    problem = Message("its hinge is in axes other than its own, or at the node of an eccentric end")
                    self.source.cannot(
                        "hinges", hinge, subject, problem, Message("it is at the beam's end, in the beam's axes")
                    )
        return releases

    def _add_matrix(self, element: Element, references: SesamRecord, axes: int) -> None:
        source = self.source
        node = element.nodes[0]
        subject = Message("element {name}", name=element.name)
        name = "MGMASS" if element.kind == MASS else "MGSPRNG"
        record = self._record(name, references.whole(1), references)
        size = record.whole(1)
        if size not in (3, 6):
            raise record.error(f"it is for {size} directions, not 3 or 6")
        pairs = list(combinations_with_replacement(range(size), 2))
        terms = dict(zip(pairs, record.numbers(2, len(pairs)), strict=True))
        diagonal = [terms.get((index, index), 0.0) for index in range(6)]
        if any(value**2 > 1e-12 * abs(diagonal[i] * diagonal[j]) for (i, j), value in terms.items() if i != j):
            waiver = "coupled-masses" if element.kind == MASS else "coupled-springs"
            source.cannot(
                waiver, record, subject, Message("its matrix couples directions"), Message("the diagonal is kept")
            )
        if axes and not np.allclose(self._record("BNTRCOS", axes, references).numbers(1, 9), np.eye(3).ravel()):
            source.cannot(
                "skew-axes",
                references,
                subject,
                Message("it has axes of its own"),
                Message("it acts in the global axes"),
            )
        if element.kind == MASS:
            add_mass(source, node, diagonal, record)
            return
        spring = dict(source.table("springs").get(node, {}))
        for count, (direction, value) in enumerate(zip(DIRECTIONS, diagonal, strict=True)):
            if value:
                unit = source.force * source.length ** (-1 if count < 3 else 1)
                spring[direction] = spring.get(direction, 0.0) + value * unit
        source.builder.put(("springs", node), spring, element.record.line)
