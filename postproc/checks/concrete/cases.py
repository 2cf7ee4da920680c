"""The load states of all cases, side by side: each position, and with a spectrum each choice of its signs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.models.cache import Cache
from fopfem.models.concrete import FOP
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import ConcreteChecks
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.solvers.analyses.static import LoadResponse
from fopfem.solvers.response.case_response import CaseResponse, Quantity

LOAD_CLASSES = ("constant", "random", "emergency")
ITEM = ("checks", "concrete")
STEPS_AT_ONCE = 500
"""Of a history. Fewer steps leave room for more elements, which share their nodes, and keep the arrays in cache."""


@dataclass(frozen=True)
class LoadStates:
    """Case after case. They are the last axis of every array."""

    index: Array  # in their stretch
    case: Array
    position: Array
    cycle: Array  # the same for the phases of one heading
    of_case: dict[str, Array]  # by case: eta, load_class, design, service and repeated

    def __len__(self) -> int:
        return len(self.index)

    def where(self, *keys: str) -> "LoadStates":
        keep = np.all([self.of_case[key][self.case] for key in keys], axis=0)
        return self.take(keep)

    def take(self, keep: Array) -> "LoadStates":
        return LoadStates(self.index[keep], self.case[keep], self.position[keep], self.cycle[keep], self.of_case)

    def value(self, key: str) -> Array:
        """``(1, states)``, or ``(1, 1)`` if all are alike. LoadStates taken point by point keep their two axes."""
        values = np.atleast_2d(self.of_case[key][self.case])
        return values[:1, :1] if (values == values[0, 0]).all() else values

    @cached_property
    def runs(self) -> tuple[Array, Array, Array]:
        """The cases, and the first state and the number of states of each."""
        return np.unique(self.case, return_index=True, return_counts=True)

    def following(self) -> Array:
        """For each state, the next one round its cycle."""
        _, starts, counts = np.unique(self.cycle, return_index=True, return_counts=True)
        after = np.arange(len(self)) + 1
        after[starts + counts - 1] = starts
        return after

    def least(self, values: Array) -> Array:
        """For each state, the least value in its cycle."""
        _, starts, counts = np.unique(self.cycle, return_index=True, return_counts=True)
        return np.repeat(np.minimum.reduceat(values, starts, axis=-1), counts, axis=-1)


@dataclass(frozen=True)
class DesignForces:
    """Forces ``(components, points, states)``."""

    forces: Array
    prestress: Array | None  # the part of them that tendons cause
    lasting: Array | None  # with one state


@dataclass(frozen=True)
class Stretch:
    """What is checked at once: whole cases, or some steps of one long history.

    In ``signs``, 1 adds a spectrum's peak, -1 takes it off, and 0 gives the greatest magnitude.
    """

    solved: list[CaseResponse]
    signs: Array  # (choices, components)
    states: LoadStates


class Cases:
    """The solved cases, and what ``checks.concrete`` says of each. Only the ``wanted`` ones have load states."""

    def __init__(self, inputs: CheckInputs, settings: ConcreteChecks, log: Log) -> None:
        self.names = list(inputs.solved.definitions)
        self.solved = [inputs.solved.response(name) for name in self.names]
        self.wanted = np.array([inputs.includes(name) for name in self.names])
        self.own_loads = inputs.solved.own_loads
        definitions = list(inputs.solved.definitions.values())
        inside = set(self.names) - set(inputs.solved.design_cases)
        self._validate(settings, inside)
        classes = [settings.load_classes.get(name, settings.load_class or "constant") for name in self.names]
        service = settings.service
        self.rare = np.array(
            [c == "emergency" or case.has_spectrum for c, case in zip(classes, definitions, strict=True)]
        )
        if service is None:
            service = tuple(name for name, left in zip(self.names, self.rare, strict=True) if not left)
            log.assume(
                Message(
                    "checks.concrete: with no service cases named, "
                    "cracks are checked in all but emergencies and spectra"
                )
            )
        if not settings.lasting:
            log.assume(Message("checks.concrete: with no lasting case named, crack widths take all loads as lasting"))
        self.lasting = self.solved[self.names.index(settings.lasting)] if settings.lasting else None
        self.of_case = {
            "eta": np.array([settings.safety_factors.get(name, settings.safety_factor or 1.0) for name in self.names]),
            "load_class": np.array([LOAD_CLASSES.index(kind) for kind in classes]),
            "design": np.array([name not in inside for name in self.names]),
            "service": np.array([name in service or name in settings.endurance for name in self.names]),
            "repeated": np.array([float(name in settings.endurance) for name in self.names]),
        }
        self.tendons = {name: case.prestress for name, case in inputs.model.load_cases.items() if case.prestress}
        if self.tendons and settings.code == FOP:
            log.warn(
                Message(
                    "checks.concrete: RS FOP II 3.2.1.2 leaves prestress to other rules. It is checked as a load only"
                )
            )

    def _validate(self, settings: ConcreteChecks, inside: set[str]) -> None:
        named = {
            key: getattr(settings, key) or () for key in ("service", "endurance", "load_classes", "safety_factors")
        }
        for key, names in (named | {"lasting": [settings.lasting] if settings.lasting else []}).items():
            for name in names:
                if name not in self.names:
                    raise unknown_name("solved case", name, self.names, (*ITEM, key))
                definition = self.solved[self.names.index(name)].definition
                problem = remedy = ""
                if key in ("service", "endurance") and name in inside:
                    problem, remedy = "is part of a combination, and so of no verdict", "Make it a combination too"
                elif key == "endurance" and (
                    definition.phases is None or definition.grid[1] < 2 or definition.has_spectrum
                ):
                    problem, remedy = "has no cycle of phases", "Name a case with a wave, and no spectrum"
                elif key == "lasting" and (definition.positions > 1 or definition.has_spectrum):
                    problem, remedy = "is not steady", "Name one with no headings, phases or spectrum"
                if problem:
                    raise InputError(f"case '{name}' {problem}", remedy, item=(*ITEM, key))

    def stretches(self, signs: Array) -> list[Stretch]:
        """All load states. A case with a spectrum has its positions once for each row of ``signs``."""
        whole = {}
        parts = []
        for case in np.flatnonzero(self.wanted).tolist():
            response = self.solved[case]
            count = response.definition.positions
            if response.definition.times is None or count <= STEPS_AT_ONCE:
                whole[case] = response
                continue
            for steps in np.array_split(np.arange(count), -(-count // STEPS_AT_ONCE)):
                parts.append(self._stretch({case: response.during(steps)}, signs, steps[0]))
        return [self._stretch(whole, signs, 0), *parts] if whole else parts

    def _stretch(self, solved: dict[int, CaseResponse], signs: Array, first: int) -> Stretch:
        definitions = [response.definition for response in solved.values()]
        positions = [np.tile(np.arange(case.positions), len(signs) if case.has_spectrum else 1) for case in definitions]
        counts = list(map(len, positions))
        position = np.concatenate(positions)
        cycle = np.cumsum(position % np.repeat([case.grid[1] for case in definitions], counts) == 0)
        states = LoadStates(
            np.arange(len(position)), np.repeat(list(solved), counts), first + position, cycle, self.of_case
        )
        return Stretch(list(solved.values()), signs, states)

    def loadings(self, quantity: Quantity, noise: Array) -> Callable[[Stretch], DesignForces]:
        """From a quantity ``(components, points, positions)``. Values under ``noise`` are rounding, and become 0."""
        cache = Cache()

        def once(load: LoadResponse) -> Array:
            return cache.call(quantity, load)

        def cleaned(blocks: list[Array]) -> Array:
            values = np.concatenate(blocks, axis=2)
            for component, least in zip(values, noise, strict=True):
                component[np.abs(component) < least] = 0.0
            return values

        tendons = {name: once(self.own_loads(name)[0]) for name in self.tendons}
        lasting = cleaned([self.lasting.steady(once)]) if self.lasting else None

        def loading(stretch: Stretch) -> DesignForces:
            blocks, prestress = [], []
            for response in stretch.solved:
                steady = response.steady(once)
                peak = response.spectral_peak(once)
                if peak is not None:
                    away = np.where(steady < 0, -1, 1)
                    signs = stretch.signs[..., None, None]
                    steady = np.concatenate([steady + np.where(sign, sign, away) * peak for sign in signs], axis=2)
                blocks.append(steady)
                if tendons:
                    of_tendons = sum(
                        response.definition.factors.get(name, 0.0) * forces for name, forces in tendons.items()
                    )
                    prestress.append(np.broadcast_to(of_tendons, steady.shape))
            return DesignForces(cleaned(blocks), cleaned(prestress) if tendons else None, lasting)

        return loading
