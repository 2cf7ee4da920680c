"""Design cases that may leave out a load, or count on a relieving one, and the same on the safe side."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from fopfem.loads.combinations.twins import naming_twins
from fopfem.loads.kinds import weather_of
from fopfem.loads.placed_mass import placed_mass
from fopfem.loads.weight_cases import MOST_LOAD_FACTOR, may_be_weight
from fopfem.loads.weight_kinds import FIXED_KINDS, VARIABLE_KINDS
from fopfem.models.combinations import design_factors
from fopfem.models.errors import some
from fopfem.models.messages import Message, joined
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

FACTORED_RULES = ("norsok-n004", "iso-19902")
"""Steel rules that count on a factor above 1 on the weather. The VSN has 1 on it, and its factors on the weights."""
FACTORS_APART = 0.1
"""Weights whose greatest factor is this much under the weather's are taken to lack a combination of their own."""
OUTWEIGHS = 2.0
"""A weight of no kind may be an alternative to those that a case holds, unless it is so many times as heavy."""

Factors = dict[str, float]


def safer_combinations(problem: Problem, has_mass: bool) -> tuple[Model, list[Message]]:
    """The changed model, and each change in words. ``has_mass`` is false if self weight would add nothing."""
    model = problem.model
    trial = _CombinationChanges(problem, has_mass, dict(model.load_cases))
    changed: dict[str, Factors] = {}
    twins: dict[str, list[str]] = defaultdict(list)
    calm = []
    for name, factors in trial.written.items():
        safer = trial.at_one_level(name, factors | trial.weights_left_out(name) | trial.flows_left_out(name))
        if safer != factors:
            changed[name] = safer
        for text, variant in trial.variants(name, safer):
            if variant and variant not in changed.values():
                twin = trial.unused(f"{name} {len(twins[name]) + 1}")
                changed[twin] = variant
                twins[name].append(twin)
                trial.changes[text].append(name)
                if not any(map(trial.is_environmental, variant)):
                    calm.append(twin)
    for name in changed.keys() & trial.cases.keys():  # a case that stood alone lends its name to the combination
        alone = trial.unused(f"{name}_alone")
        trial.cases[alone] = trial.cases.pop(name)
        for factors in changed.values():
            if name in factors:
                factors[alone] = factors.pop(name)
    combinations = {name: factors for name, factors in trial.written.items() if name in model.combinations} | changed
    safer_model = model.model_copy(update={"load_cases": trial.cases, "combinations": combinations})
    safer_model = _without_increase(naming_twins(safer_model, twins), calm)
    return safer_model, [joined(" ", [text, some(list(dict.fromkeys(names)))]) for text, names in trial.changes.items()]


def _without_increase(model: Model, cases: list[str]) -> Model:
    assert model.checks
    increased = tuple(name for name in model.checks.one_third_increase if name not in cases)
    return model.model_copy(update={"checks": model.checks.model_copy(update={"one_third_increase": increased})})


@dataclass
class _CombinationChanges:
    problem: Problem
    has_mass: bool
    cases: dict[str, LoadCase]  # the model's, and those that are added
    changes: dict[Message, list[str]] = field(default_factory=lambda: defaultdict(list))  # the design cases of each

    @property
    def model(self) -> Model:
        return self.problem.model

    @cached_property
    def written(self) -> dict[str, Factors]:
        return design_factors(self.model)

    def unused(self, name: str) -> str:
        while name in self.cases or name in self.written:
            name += "_"
        return name

    def is_environmental(self, case: str) -> bool:
        """Whether a load case is one of weather or an earthquake."""
        return bool(weather_of(self.cases[case])) or self.cases[case].is_earthquake

    def _acting(self, name: str) -> list[str]:
        """The weather and the earthquakes of a design case."""
        return [case for case, factor in self.written[name].items() if factor and self.is_environmental(case)]

    def _companions(self, case: str) -> set[str]:
        """All that act with a load case in some design case, and itself."""
        holding = [factors for factors in self.written.values() if factors.get(case)]
        return {other for factors in holding for other, factor in factors.items() if factor}

    @cached_property
    def _masses(self) -> dict[str, float]:
        """Of the weights that each case places, in kg."""
        weights = [name for name, case in self.model.load_cases.items() if may_be_weight(case)]
        return defaultdict(float, {name: placed_mass(self.problem, [name]) for name in weights})

    @cached_property
    def _weights(self) -> list[str]:
        """The cases that hold weight, and nothing that passes."""
        return [
            name
            for name, case in self.model.load_cases.items()
            if case.is_static and not weather_of(case) and case.kind in (None, *FIXED_KINDS, *VARIABLE_KINDS)
            if case.self_weight or self._masses[name]
        ]

    @cached_property
    def _self_weight(self) -> str:
        """The first case of it, or a new one."""
        for name in self._weights:
            if self.cases[name].self_weight:
                return name
        name = self.unused("self_weight")
        self.cases[name] = LoadCase(self_weight=True, buoyancy=bool(self.model.site) and not self._is_buoyant)
        return name

    @property
    def _is_buoyant(self) -> bool:
        return any(case.buoyancy for case in self.model.load_cases.values())

    def weights_left_out(self, name: str) -> Factors:
        """Those that never act with the case's weather or earthquake, or with its other loads if it has neither."""
        acting = self._acting(name)
        weighs = self.model.masses or any(self.cases[weight].self_weight for weight in self._weights)
        if not acting and weighs and (name in self.cases or not any(map(self.is_environmental, self.model.load_cases))):
            acting = [case for case, factor in self.written[name].items() if factor]
        acting = [case for case in acting if self.cases[case].kind != "none"]
        left_out = dict.fromkeys(weight for case in acting for weight in self._never_with(case))
        if left_out:
            self.changes[Message("{names} added to", names=some(list(left_out)))].append(name)
        return dict.fromkeys(left_out, 1.0)

    def _never_with(self, case: str) -> Iterator[str]:
        met = self._companions(case)
        if self.has_mass and not any(self.cases[other].self_weight for other in met):
            yield self._self_weight
        carried = sum(self._masses[other] for other in met)
        for weight in self._weights:
            kind = self.cases[weight].kind
            stands_alone = weight in self.written
            if weight in met or self.cases[weight].self_weight:
                continue
            may_be_missed = stands_alone or self.is_environmental(case)
            outweighs = kind is None and may_be_missed and self._masses[weight] > OUTWEIGHS * carried
            if kind in FIXED_KINDS or (kind in VARIABLE_KINDS and stands_alone) or outweighs:
                yield weight

    def flows_left_out(self, name: str) -> Factors:
        """A current or a wind that never meets a wave, beside a wave that never meets one."""
        added = {}
        for wave in (case for case in self._acting(name) if self.cases[case].is_static):
            if "wave" not in weather_of(self.cases[wave]) or self.cases[wave].kind:
                continue
            for kind in sorted({"current", "wind"} - self._weather_with(wave)):
                lone = [
                    case
                    for case, keys in self.model.load_cases.items()
                    if keys.is_static and not keys.kind and weather_of(keys) == {kind} and not keys.self_weight
                    if not self._weather_with(case) & {"wave", "ice"}
                ]
                if lone:
                    added[lone[0]] = self.written[name][wave]
                    self.changes[Message("{names} added to", names=lone[0])].append(name)
        return added

    def _weather_with(self, case: str) -> set[str]:
        return {kind for other in self._companions(case) for kind in weather_of(self.cases[other])}

    def at_one_level(self, name: str, factors: Factors) -> Factors:
        """With a buoyancy that gives no water level at that of the weather."""
        stated = [self.cases[case].water_level for case in self._acting(name)]
        levels = [level for level in stated if level is not None]
        if not levels or not self.model.site or max(levels) == self.model.site.water_level:
            return factors
        level = max(levels)
        safer = {}
        for case, factor in factors.items():
            if self.cases[case].buoyancy and self.cases[case].water_level is None:
                variant = f"{case} at {level:g} m"
                self.cases[variant] = self.cases[case].model_copy(update={"water_level": level})
                self.changes[Message("buoyancy at the weather's water_level in")].append(name)
                safer[variant] = factor
            else:
                safer[case] = factor
        return safer

    def variants(self, name: str, factors: Factors) -> Iterator[tuple[Message, Factors]]:
        """Further cases that a design case calls for, each with the words for it."""
        checks = self.model.checks
        acting = self._acting(name)
        assert checks
        weights = {case: factor for case, factor in factors.items() if self._is_weight(case)}
        if (self.model.footing or self.model.piles) and any(self._counts_on_weight(name, case) for case in acting):
            yield Message("no variable weight, and a factor of 1 on the rest, in"), self._light(factors)
        if name in checks.one_third_increase and not self._is_checked_calm(weights):
            calm = {case: factor for case, factor in factors.items() if case not in acting}
            yield Message("no weather and no one-third increase in"), calm
        variable = [case for case in weights if self.cases[case].kind in VARIABLE_KINDS]
        for case in variable if len(variable) > 1 else ():
            rest = {other: factor for other, factor in weights.items() if other != case}
            yield Message("each variable weight left off in turn, and no weather, in"), rest
        if checks.steel in FACTORED_RULES:
            yield from self._factored(name, factors, weights)

    def _is_weight(self, case: str) -> bool:
        keys = self.cases[case]
        return keys.is_static and not weather_of(keys) and bool(keys.self_weight or self._masses[case])

    def _is_checked_calm(self, weights: Factors) -> bool:
        """Whether a design case with no increase holds at least these weights."""
        assert self.model.checks
        return bool(weights) and any(
            all(factors.get(case, 0.0) >= factor for case, factor in weights.items())
            for name, factors in self.written.items()
            if name not in self.model.checks.one_third_increase
        )

    def _greatest(self, case: str) -> float:
        return max(abs(factors.get(case, 0.0)) for factors in self.written.values())

    def _factored(self, name: str, factors: Factors, weights: Factors) -> Iterator[tuple[Message, Factors]]:
        """The model's own load factor on weather, for the weights and for lesser weather that never take one."""
        weather = [case for case, keys in self.model.load_cases.items() if weather_of(keys) and not keys.kind]
        load_factor = min(max(map(self._greatest, weather), default=0.0), MOST_LOAD_FACTOR)
        held = [case for case in self._acting(name) if case in weather]
        if load_factor <= 1 or not held or any(self.cases[case].is_earthquake for case in factors):
            return
        if any(self._greatest(case) < load_factor - FACTORS_APART for case in weights if case in self.model.load_cases):
            raised = {case: max(factor, load_factor) for case, factor in weights.items() if factor > 0}
            yield (
                Message("a factor of {load_factor:g} on the weights, and no weather, in", load_factor=load_factor),
                weights | raised,
            )
        unfactored = [case for case in held if self._greatest(case) <= 1]
        if unfactored:
            plain = {case: min(factor, 1.0) for case, factor in weights.items()}
            text = Message("a factor of {load_factor:g} on {names} in", load_factor=load_factor, names=some(unfactored))
            yield text, factors | plain | dict.fromkeys(unfactored, load_factor)

    def _counts_on_weight(self, name: str, case: str) -> bool:
        """Whether a load case is at its greatest in a design case, and is nowhere so with the least weight."""
        greatest = self._greatest(case)
        fullest = {key: held for key, held in self.written.items() if abs(held.get(case, 0.0)) == greatest}
        return name in fullest and all(self._light(factors) != factors for factors in fullest.values())

    def _light(self, factors: Factors) -> Factors:
        light = {}
        for case, factor in factors.items():
            keys = self.cases[case]
            is_weight = self._is_weight(case)
            if not (is_weight and keys.kind in VARIABLE_KINDS and not keys.self_weight):
                light[case] = min(factor, 1.0) if is_weight else factor
        return light
