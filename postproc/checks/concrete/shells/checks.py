"""The checks of concrete shells, at the nodes of each smooth wall."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import sqrt

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message, joined
from fopfem.postproc.checks.concrete.cases import DesignForces, LoadStates
from fopfem.postproc.checks.concrete.formulas import common, sandwich
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet, extended
from fopfem.postproc.checks.concrete.sections.checks import (
    Bending,
    Checker,
    Inputs,
    at_strength,
    factors,
    must_not_crack,
    subset,
)
from fopfem.postproc.checks.concrete.sections.equilibrium import at_failure
from fopfem.postproc.checks.concrete.sections.shapes import FACES
from fopfem.postproc.checks.concrete.sections.strip import SIGNS, SectionStrip, blended
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.shells.results import RESULTANTS

SIGNS_OF_SPECTRUM = np.array([[n, n, s, m, m, t, 0, 0] for n, s, m, t in product((1, -1), repeat=4)])
FACE_TITLES = (Message("front face"), Message("back face"))
PULLS = (((1, 1), (1, 0), (0, 0)), ((1, 1), (0, 1), (0, 0)))
"""For each face, the layers' pulls (1) and pushes (0) that can govern while it is stretched."""


class Layers:
    """The sandwich model of some forces, whose Mx and My grow by ``amp``."""

    def __init__(self, forces: Array, z: Array, amp: Sequence[Array | float] = (1.0, 1.0)) -> None:
        self.amp = amp
        self.inputs = dict(zip(RESULTANTS, forces, strict=True)) | {"z": z}
        values = sandwich.rule_set.values_of(self.inputs)
        self.inputs |= {key: values[key] for key in ("n_f", "n_b", "cot_f", "cot_b")}
        self._along: dict[tuple[int, ...], Inputs] = {}

    def along(self, direction: int, pulls: tuple[int, int] = (1, 1)) -> Inputs:
        """N and M, as seen from the front, with all that they rest on."""
        key = (direction, *pulls)
        if key not in self._along:
            inputs = self.inputs | dict(zip(("along_y", "pull_f", "pull_b"), key, strict=True))
            inputs["amp"] = self.amp[direction]
            values = sandwich.rule_set.values_of(inputs, {"side": 1.0})
            self._along[key] = inputs | {"N": values["N"], "M": values["M"]}
        return self._along[key]


def projected(forces: Array, cos2: Array, sin2: Array) -> Inputs:
    """N and M in a direction, from the cosine and sine of twice its angle."""
    N, M = ((x + y) / 2 + (x - y) / 2 * cos2 + xy * sin2 for x, y, xy in (forces[:3], forces[3:6]))
    return {"N": N, "M": M}


def _unit(x: Array, y: Array) -> tuple[Array, Array]:
    size = np.sqrt(x * x + y * y)
    return np.where(size > 0, x / size, 1.0), np.where(size > 0, y / size, 0.0)


def sheared(strips: Sequence[SectionStrip], forces: Array) -> Inputs:
    """The strip along the principal transverse shear."""
    Qx, Qy = forces[6:]
    cos2, sin2 = _unit(Qx * Qx - Qy * Qy, 2 * Qx * Qy)
    along = projected(forces, cos2, sin2)
    front, back = (blended(strips[0].faces[face], strips[1].faces[face], (1 + cos2) / 2) for face in (0, 1))
    face = SectionStrip((front, back), strips[0].slabs, FACES).stretched(along["M"])
    return face | along | {"M": np.abs(along["M"]), "Q": np.sqrt(Qx * Qx + Qy * Qy)}


@dataclass(frozen=True)
class Walls:
    """Points of shells in one stretch of load states. ``strips`` are for the bars along x and along y."""

    checker: Checker
    strips: Sequence[SectionStrip]
    loading: DesignForces

    @property
    def layered(self) -> ConcreteRuleSet:
        """The rule set, with N and M from the sandwich model."""
        return extended(self.checker.rule_set, sandwich.rule_set)

    @property
    def z(self) -> Array:
        return self.strips[0].faces[0]["z"]

    @cached_property
    def layers(self) -> list[Layers]:
        """Of each set of forces that strength must meet; the first is of the forces as they are."""
        sets = list(at_strength(self.loading, self.strips[0].faces[0], self.checker.states, "k"))
        grown = [[self.strut(direction, forces)["amp"] for direction in (0, 1)] for forces in sets if self.slender]
        plain = [Layers(forces, self.z) for forces in sets]
        return plain + [Layers(forces, self.z, amp) for forces, amp in zip(sets, grown, strict=False)]

    @property
    def slender(self) -> bool:
        """Some wall has a buckling length."""
        return bool(self.strips[0].faces[0]["l_b"].any())

    def strut(self, direction: int, forces: Array) -> FormulaValues:
        """The strip as a column. Where it has no buckling length it is given no force."""
        face = self.strips[direction].faces[0]
        column = {
            "N_0": forces[direction] * (face["l_b"] > 0),
            "M_0": forces[3 + direction],
            "lam": face["l_b"] * sqrt(12),
        }
        values = extended(self.checker.rule_set, common.slender).values_of(
            face, factors(face, self.checker.states, -1.0), column
        )
        values["T_all"] = values["T"] + values["T2"]
        return values

    def struts(self, direction: int) -> list[FormulaValues]:
        sets = at_strength(self.loading, self.strips[0].faces[0], self.checker.states, "k") if self.slender else ()
        return [self.strut(direction, forces) for forces in sets]

    @cached_property
    def reversals(self) -> list[Layers]:
        """For each layer, the forces where its shear changes sign between a phase and the next, or else at the phase.

        Struts pull on the bars whichever way the shear acts, so a cycle's least pull lies between its phases.
        """
        states = self.checker.states
        forces = self.loading.forces
        reversals = []
        after = forces[..., states.following()]
        for sign in SIGNS:
            shear, other = (phase[2] / 2 + sign * phase[5] / self.z for phase in (forces, after))
            turns = (shear * other < 0) & (states.value("repeated") > 0)
            if turns.any():
                reversals.append(
                    Layers(forces + np.where(turns, shear / (shear - other), 0) * (after - forces), self.z)
                )
        return reversals

    def face_values(self, strip: SectionStrip, direction: int) -> Iterator[tuple[int, FormulaValues]]:
        """Each face, under each design force that can govern it."""
        for layers in self.layers:
            for face, section in enumerate(strip.faces):
                for pulls in PULLS[face]:
                    inputs = layers.along(direction, pulls)
                    seen = {"side": SIGNS[face], "M": -inputs["M"] if face else inputs["M"]}
                    yield (
                        face,
                        self.layered.values_of(
                            section, factors(section, self.checker.states, inputs["N"]), inputs, seen
                        ),
                    )

    def bending(self, direction: int, states: LoadStates, pulls: tuple[int, int] = (1, 1)) -> Bending:
        inputs = self.layers[0].along(direction, pulls)
        lasting = None
        if self.loading.lasting is not None:
            steady = Layers(self.loading.lasting, self.z).along(direction)
            lasting = steady["N"], steady["M"]
        dips = [layers.along(direction, pulls) for layers in self.reversals] if states.value("repeated").any() else []
        at_phase, *between = ((subset(state["N"], states), subset(state["M"], states)) for state in (inputs, *dips))
        return Bending(self.strips[direction], states, *at_phase, lasting, between=tuple(between))

    def check(self) -> Array:
        """Gives the crack widths ``(points, face, direction, cases)``, with NaN for a case that has none."""
        checker, states = self.checker, self.checker.states
        widths = np.full((len(self.z), 2, 2, checker.worst.cases), np.nan)
        for direction, strip in enumerate(self.strips):
            along = Message("along {axis}", axis="xy"[direction])
            labels = [joined(", ", [face, along]) for face in FACE_TITLES]
            for face, values in self.face_values(strip, direction):
                checker.worst.offer(self.layered, "normal_section", labels[face], values, states, at_failure(values))
                if values["pull_f"] and values["pull_b"]:
                    checker.offer("moment_limit least_steel", labels[face], states, values, rule_set=self.layered)
            for values in self.struts(direction):
                rule_set = extended(checker.rule_set, common.slender)
                checker.offer("axial_compression buckling", along, states, values, rule_set=rule_set)
            shear = {"N_xy": np.abs(self.loading.forces[2])}
            checker.offer("wall_shear_steel", along, states, strip.faces[0], shear)
            self._service(direction, labels, widths[:, :, direction])
        self._in_plane()
        self._transverse()
        if must_not_crack(self.strips[0]):
            self._uncracked()
        return widths

    def compression(self) -> Array:
        """``(points,)``: the greatest principal compression in the design cases, times the safety factor."""
        states = self.checker.states
        factor = factors(self.strips[0].faces[0], states, -1.0)["k"] * states.value("design")
        return (factor * -_principal(self.loading.forces)[1]).max(axis=1)

    def _service(self, direction: int, labels: Sequence[str], widths: Array) -> None:
        def offer(key: str, states: LoadStates, pulls: tuple[int, int], cyclic: bool) -> Iterator[FormulaValues]:
            bending = self.bending(direction, states, pulls)
            along = self.layers[0].along(direction, pulls)
            forces = {name: subset(along[name], states) for name in RESULTANTS[:6]}
            forces |= {name: along[name] for name in ("along_y", "pull_f", "pull_b", "amp")}
            for label, inputs in zip(labels, bending.cycles() if cyclic else bending.cracks(), strict=True):
                yield self.checker.offer(key, label, states, forces, inputs, rule_set=self.layered)

        service = self.checker.states.where("service")
        if len(service):
            for face, values in enumerate(offer("crack_width", service, (1, 1), False)):
                cases, starts, _ = service.runs
                widths[:, face, cases] = np.maximum.reduceat(values["w"], starts, axis=1)
        repeated = self.checker.states.where("repeated")
        if len(repeated):
            list(offer("bar_endurance", repeated, (1, 1), True))
            for pulls in ((0, 0), (1, 0), (0, 1)):
                list(offer("concrete_endurance", repeated, pulls, True))

    def _in_plane(self) -> None:
        states = self.checker.states
        face = self.strips[0].faces[0]
        forces = self.loading.forces
        self.checker.offer(
            "layer_struts", "", states, face, factors(face, states, -1.0), self.layers[0].inputs, rule_set=self.layered
        )
        # Shear at an angle to the bars shows as a principal tension beside a principal compression.
        most, least = _principal(forces)
        tau = np.maximum(np.abs(forces[2]), np.minimum(most, -least)) / face["h"]
        self.checker.offer(
            "wall_shear", "", states, face, {"tau_w": tau, "tau_T": 6 * np.abs(forces[5]) / face["h"] ** 2}
        )

    def _transverse(self) -> None:
        checker = self.checker
        strip = self.strips[0]
        forces = self.loading.forces
        checker.shear("", self.loading, strip.faces[0], lambda loaded: sheared(self.strips, loaded))
        repeated = checker.states.where("repeated")
        if len(repeated):
            checker.repeated_shear("", sheared(self.strips, subset(forces, repeated)), subset(forces[6:], repeated))
        inputs = {"Q": np.hypot(*forces[6:]), "tau_T": 0.0}
        if must_not_crack(strip):
            inputs |= dict(zip(("N_1", "N_2"), _principal(forces), strict=True))
        checker.centroid("", strip, checker.states, "principal_compression", inputs)
        service = checker.states.where("service")
        if len(service):
            checker.centroid("", strip, service, "inclined_formation inclined_cracks", inputs)

    def _uncracked(self) -> None:
        """Each face, along its principal tension and its principal compression."""
        checker = self.checker
        for states, key, sense in (
            (checker.states.where("service"), "crack_formation tension_endurance", 1),
            (checker.states, "edge_compression", -1),
        ):
            if not len(states):
                continue
            forces = subset(self.loading.forces, states)
            for face, sign in enumerate(SIGNS):
                x, y, xy = sense * (forces[:3] + sign * 6 / self.strips[0].faces[0]["h"] * forces[3:6])
                cos2, sin2 = _unit(x - y, 2 * xy)
                along_x, along_y = (strip.faces[face] | strip.uncracked(face) for strip in self.strips)
                section = blended(along_x, along_y, (1 + cos2) / 2) | projected(forces, cos2, sin2)
                section |= factors(section, states, -1.0) | {"M": sign * section["M"], "sigma_o": np.zeros(1)}
                checker.offer(key, FACE_TITLES[face], states, section)


def _principal(forces: Array) -> tuple[Array, Array]:
    Nx, Ny, Nxy = forces[:3]
    mean = (Nx + Ny) / 2
    radius = np.sqrt((Nx - Ny) ** 2 / 4 + Nxy**2)
    return mean + radius, mean - radius
