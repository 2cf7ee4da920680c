"""The checks of a strip, which members and shells have in common."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.concrete.cases import DesignForces, LoadStates
from fopfem.postproc.checks.concrete.formulas import rs_concrete, rs_fop
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet
from fopfem.postproc.checks.concrete.formulas.strengths import PRESTRESSED, SAFETY
from fopfem.postproc.checks.concrete.sections.strip import SIGNS, SectionStrip, Values
from fopfem.postproc.checks.concrete.worst import WorstPoints
from fopfem.postproc.checks.engine.rule_set import FormulaValues

Inputs = dict[str, Any]


def by_fop(face: Values) -> bool:
    """The strengths are those of RS FOP II, which knows no local and overall role."""
    return "local" not in face


def factors(face: Values, states: LoadStates, N: Array | float) -> Inputs:
    """The safety factors, and what else goes by the case. Anything in compression takes those of overall strength."""
    kind = states.value("load_class")
    values = {"repeated": states.value("repeated"), "eta": states.value("eta"), "lasting": kind == 0}
    if by_fop(face):
        return values | dict.fromkeys(("k", "k_1"), 1 / values["eta"])
    role = face["local"].astype(int)
    row = role * (N >= 0) if role.any() else 0
    values |= {key: np.array(table)[row, kind] for key, table in SAFETY.items()} | {"k_cr": 1.0}
    if face["prestressed"].any():
        for key, table in PRESTRESSED.items():
            values[key] = np.where(face["prestressed"], np.array(table)[role, kind], values[key])
    return values


def at_strength(loading: DesignForces, face: Values, states: LoadStates, key: str) -> Iterator[Array]:
    """The forces; then, since the safety factor ``key`` multiplies them all, those that leave prestress as it is."""
    yield loading.forces
    if loading.prestress is not None:
        yield loading.forces - (1 - 1 / factors(face, states, -1.0)[key]) * loading.prestress


def subset(values: Array, states: LoadStates) -> Array:
    """Some states of an array that has all."""
    return values if values.shape[-1] == len(states) else values[..., states.index]


@dataclass(frozen=True)
class Bending:
    """N and M on a strip, with M positive where it stretches the first face."""

    strip: SectionStrip
    states: LoadStates
    N: Array
    M: Array
    lasting: tuple[Array, Array] | None = None
    added: Array | None = None  # (2, points, states) to the steel's stress, from bending about the other axis
    between: tuple[tuple[Array, Array], ...] = ()  # N and M where the cycle dips between a state and the next

    def seen(self, face: int) -> Inputs:
        section = self.strip.faces[face]
        return (
            section
            | factors(section, self.states, -1.0)
            | {"N": self.N, "M": SIGNS[face] * self.M, "side": SIGNS[face]}
        )

    def least(self, values: Array) -> Array:
        """Over each cycle. A ring's moment has no sign, so its faces are taken to change places."""
        if self.strip.hoop is not None:
            values = np.broadcast_to(values.min(axis=0), values.shape)
        return self.states.least(values)

    def dips(self, ratio: str, steel: Array, concrete: Array) -> tuple[Array, Array]:
        """The least tension in the steel and the least compression in the concrete, from a state to the next."""
        for N, M in self.between:
            stresses = self.strip.stresses(ratio, N, M)
            steel = np.minimum(steel, stresses[0])
            concrete = np.maximum(concrete, stresses[1])
        return steel, np.maximum(-concrete, 0)

    def cracks(self) -> list[Inputs]:
        """For each face, all that its crack width rests on."""
        steel, concrete = self.strip.stresses("n_s", self.N, self.M)
        ranged = by_fop(self.strip.faces[0]) and self.states.value("repeated").any()
        stresses = {
            "sigma_el": steel,
            "sigma_l": self.strip.stresses("n_s", *self.lasting)[0] if self.lasting else steel,
            "sigma_min": self.least(self.dips("n_s", steel, concrete)[0]) if ranged else steel,
            "sigma_z": (0.0, 0.0) if self.added is None else self.added,
        }
        through = {"through": concrete.min(axis=0) > 0}
        return [self.seen(face) | through | {key: stress[face] for key, stress in stresses.items()} for face in (0, 1)]

    def cycles(self) -> list[Inputs]:
        """For each face, the stresses that its endurance rests on. ``added`` is then for steel and concrete."""
        steel, concrete = self.strip.stresses("n_e", self.N, self.M)
        more, pressed = (0.0, 0.0) if self.added is None else self.added
        pressure = np.maximum(-concrete, 0)
        slack, eased = self.dips("n_e", steel, concrete)
        stresses = {
            "sigma_el": steel + more,
            "sigma_min": self.least(slack - more),
            "sigma_b": pressure + pressed,
            "sigma_b_min": self.least(np.maximum(eased - pressed, 0)),
        }
        return [self.seen(face) | {key: stress[face] for key, stress in stresses.items()} for face in (0, 1)]


@dataclass(frozen=True)
class Checker:
    """Offers checks, in the load states of one stretch."""

    rule_set: ConcreteRuleSet
    worst: WorstPoints
    states: LoadStates

    def offer(
        self, keys: str, label: str, states: LoadStates, *inputs: Inputs, rule_set: ConcreteRuleSet | None = None
    ) -> FormulaValues:
        """Offers those of the checks ``keys`` that the rule set has."""
        rule_set = rule_set or self.rule_set
        values = rule_set.values_of(*inputs)
        for key in keys.split():
            if key in rule_set.named:
                self.worst.offer(rule_set, key, label, values, states)
            elif key not in rs_fop.rule_set.keys and key not in rs_concrete.rule_set.keys:
                raise KeyError(f"no standard has the check {key}")
        return values

    def shear(self, label: str, loading: DesignForces, face: Values, sheared: Callable[[Array], Inputs]) -> None:
        """``sheared`` gives, from forces, the symbols of the section that Q acts on, with its N and M."""
        for forces in at_strength(loading, face, self.states, "k_1"):
            inputs = sheared(forces)
            keys = "shear_strut inclined_section link_spacing connectors"
            self.offer(keys, label, self.states, inputs, factors(face, self.states, inputs["N"]))

    def repeated_shear(self, label: str, inputs: Inputs, components: Array) -> None:
        states = self.states.where("repeated")
        more = factors(inputs, states, -1.0) | {"rho_Q": shear_asymmetry(components, states)}
        self.offer("shear_endurance connector_endurance", label, states, inputs, more)

    def centroid(self, label: str, strip: SectionStrip, states: LoadStates, keys: str, inputs: Inputs) -> None:
        """The checks on principal stresses, from N_1, N_2, Q and tau_T."""
        face = strip.faces[0] | strip.uncracked(0) | {"w_a": np.minimum(*(side["w_a"] for side in strip.faces))}
        in_states = {key: subset(value, states) if np.ndim(value) else value for key, value in inputs.items()}
        self.offer(keys, label, states, face, factors(face, states, -1.0), in_states)


def shear_asymmetry(components: Array, states: LoadStates) -> Array:
    """The least that a shear ``(components, points, states)`` comes to in its own direction, over its cycle."""
    least = np.where(components > 0, states.least(components), -states.least(-components))
    square = (components**2).sum(axis=0)
    return np.where(square > 0, (components * least).sum(axis=0) / square, 1).clip(-1, 1)


def must_not_crack(strip: SectionStrip) -> bool:
    return any((face["w_a"] == 0).any() for face in strip.faces)
