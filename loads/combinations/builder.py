"""The cases and combinations of a model, while a rule set adds to them."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from fopfem.loads.kinds import CATEGORIES, WEATHER, keys_in, load_keys, load_kinds
from fopfem.models.errors import InputError, some
from fopfem.models.log import Log, Step, Working
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

EIGHT_HEADINGS = (0.0, 45.0, 90.0, 135.0, 180.0, 225.0, 270.0, 315.0)
PARTIAL_FACTORS = {"norsok-n004": "npd-1987", "iso-19902": "npd-1987", "vsn-51.3-85": "vsn-51.3-85"}
"""Steel rules that leave part of their safety to load factors, and the combinations that can supply those."""


def kinds_of(case: LoadCase) -> set[str]:
    """The kind that the case states, or else the categories of all its keys."""
    if case.kind:
        return {case.kind}
    keys = load_keys(case)
    if any(kind.is_wave for kind in load_kinds(case)):  # icing only widens the legs: the load is still that of waves
        keys -= {"leg_icing"}
    return set(filter(None, map(CATEGORIES.get, keys)))


def ending_for(name: str, choices: Collection[str]) -> str:
    """What a case adds to the name of a combination: nothing if it is the only choice."""
    return f"_{name}" if len(choices) > 1 else ""


def _turns(case: LoadCase) -> bool:
    return any(CATEGORIES.get(key) in (*WEATHER, "seismic") for key in load_keys(case))


@dataclass
class CombinationBuilder:
    model: Model
    rules: str
    log: Log
    cases: dict[str, LoadCase] = field(init=False)
    combinations: dict[str, dict[str, float]] = field(default_factory=dict)
    sources: set[str] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.cases = dict(self.model.load_cases)
        for name, case in self.cases.items():
            kinds = kinds_of(case)
            unknown = sorted(key for key in load_keys(case) if not CATEGORIES.get(key))
            if not case.kind and unknown:
                problem = f"the combinations of {self.rules} need to know what its {unknown[0]} load is"
                remedy = "Give a kind, such as equipment or stores, or kind: none to keep it out"
                raise InputError(problem, remedy, item=("load_cases", name))
            if len(kinds) > 1 and not kinds <= set(WEATHER):
                problem = (
                    f"it holds loads of several kinds ({', '.join(sorted(kinds))}), which {self.rules} tells apart"
                )
                raise InputError(problem, "Give each a case of its own", item=("load_cases", name))

    def of_kind(self, *kinds: str) -> list[str]:
        """The model's own cases that are, or hold, one of the kinds."""
        return [name for name, case in self.model.load_cases.items() if kinds_of(case).intersection(kinds)]

    def kind(self, name: str) -> str:
        return min(kinds_of(self.cases[name]))

    def add_case(self, name: str, case: LoadCase, *sources: str) -> str:
        """A variant of the ``sources``. Those that end up in no combination are dropped."""
        if name in self.model.combinations or self.cases.setdefault(name, case) != case:
            raise self._taken(name)
        self.sources.update(sources)
        return name

    def part(self, source: str, kind: str, suffix: str = "", **changes: Any) -> str:
        """The wind or the current of a case, with some changes: the case itself if that is all that it holds."""
        case = self.cases[source]
        keys = {key: getattr(case, key) for key in (*keys_in(kind), "headings", "water_level")}
        part = LoadCase().model_copy(update=keys | changes)
        if part == case:
            return source
        return self.add_case((source if kinds_of(case) == {kind} else f"{source}_{kind}") + suffix, part, source)

    def beside_record(self, quake: str, name: str) -> dict[str, str]:
        """A case that acts with an earthquake, by the ending of its name. Beside a record, each heading is a case."""
        case = self.cases[name]
        if not self.cases[quake].timing or not case.headings or len(case.headings) == 1:
            return {"": name}
        turned = {f"_at{heading:g}": case.model_copy(update={"headings": (heading,)}) for heading in case.headings}
        return {ending: self.add_case(name + ending, variant, name) for ending, variant in turned.items()}

    def turn(self, names: Collection[str], headings: tuple[float, ...] | None) -> None:
        """Gives the headings to those of the cases that have none. The user's own combinations must still hold, so
        a case that acts there with a history keeps its one heading, and one that acts with headings takes those.
        """
        for name in names:
            if not headings or self.cases[name].headings or self.cases[name].timing:
                continue
            partners = [self.cases[other] for other in self._acting_with(name)]
            if any(case.timing for case in partners):
                self.log.warn(
                    Message(
                        "combine: '{name}' acts with a history in a combination, so it keeps its one heading", name=name
                    )
                )
                self.log.cover(
                    "load_range",
                    "missing",
                    Message("a case of its own for the history, so that '{name}' can turn", name=name),
                )
                continue
            shared = next((case.headings for case in partners if case.headings), headings)
            self.cases[name] = self.cases[name].model_copy(update={"headings": shared})

    def _acting_with(self, name: str) -> list[str]:
        """The load cases that the user's own combinations join with one, at first or second hand."""
        joined = {name}
        entries = [{combination, *factors} for combination, factors in self.model.combinations.items()]
        for _ in entries:
            turning = {other for other in joined if other not in self.cases or _turns(self.cases[other])}
            more = {other for entry in entries if entry & turning for other in entry} - joined
            if not more:
                break
            joined |= more
        return [other for other in self.cases if other in joined]

    def combine(self, name: str, factors: dict[str, float], clause: str, meaning: Message) -> None:
        if name in self.cases or name in self.model.combinations or name in self.combinations:
            raise self._taken(name)
        factors = {case: round(factor, 10) for case, factor in factors.items() if factor}
        if factors and factors not in self.combinations.values():
            self.combinations[name] = factors
            steps = tuple(Step(case, factor, "", "factor on the case") for case, factor in factors.items())
            self.log.record(Working(Message("Combination"), f"{self.rules} {clause}", steps, (), meaning, name))

    def _taken(self, name: str) -> InputError:
        table = "combinations" if name in self.model.combinations else "load_cases"
        problem = f"the combinations of {self.rules} need the name '{name}', which is taken"
        return InputError(problem, "Rename the case or combination", item=(table, name))

    def _log_other_rules(self) -> None:
        checks, combine = self.model.checks, self.model.combine
        assert combine
        if not checks:
            return
        steel = checks.steel or ""
        if combine.rules != "npd-1987" and PARTIAL_FACTORS.get(steel, combine.rules) != combine.rules:
            self.log.warn(
                Message(
                    "combine: the combinations of {rules} do not have the load factors on which steel: {steel} "
                    "counts, so its utilisations may be too low. Use one rule set for both, or write the combinations",
                    rules=self.rules,
                    steel=steel,
                )
            )
            if not any(factor > 1 for factors in self.model.combinations.values() for factor in factors.values()):
                self.log.cover(
                    "load_factors", "missing", Message("combinations with the load factors of {steel}", steel=steel)
                )
        others = [f"steel: {steel}"] if steel and PARTIAL_FACTORS.get(steel) != combine.rules else []
        if combine.rules != "rs-fop":
            others += [key for key in ("concrete", "plated", "foundation") if getattr(checks, key)]
        for key in others:
            self.log.assume(
                Message(
                    "combine: the load factors of {rules} stand under the checks of {key}", rules=self.rules, key=key
                )
            )

    def left_out(self) -> list[str]:
        """The user's cases that no combination holds, unless they are kept out or variants take their place."""
        used = {case for factors in (self.combinations | self.model.combinations).values() for case in factors}
        return [name for name, case in self.cases.items() if name not in used | self.sources and case.kind != "none"]

    def finished(self) -> Model:
        model = self.model
        if not self.combinations:
            remedy = "Add a case of weather or an earthquake, or write combinations in place of combine"
            raise InputError(f"the cases make no combination of {self.rules}", remedy, item=("combine",))
        self._log_other_rules()
        combinations = self.combinations | model.combinations
        used = {case for factors in combinations.values() for case in factors}
        dropped = [name for name in self.cases if name in self.sources - used - set(model.analysis.mass_from or ())]
        if dropped:
            self.log.assume(
                Message(
                    "combine: variants in the combinations take the place of the cases {names}", names=some(dropped)
                )
            )
        cases = {name: case for name, case in self.cases.items() if name not in dropped}
        alone = self.left_out()
        if alone:
            self.log.warn(
                Message(
                    "combine: no combination of {rules} holds {names}, so each is checked alone, unfactored. Add a "
                    "combination, or give it kind: none",
                    rules=self.rules,
                    names=some(alone),
                )
            )
            self.log.cover("load_factors", "missing", Message("a combination that holds {names}", names=some(alone, 3)))
        return model.model_copy(update={"load_cases": cases, "combinations": combinations, "combine": None})
