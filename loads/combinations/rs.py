"""The combinations of environmental loads in RS FOP II Table 2.3.11.2."""

from itertools import product

from fopfem.loads.combinations.builder import EIGHT_HEADINGS, KINDS_OF_KEYS, CombinationBuilder, kinds_of
from fopfem.loads.kinds import load_keys
from fopfem.loads.weight_kinds import FIXED_KINDS, VARIABLE_KINDS
from fopfem.models.errors import InputError
from fopfem.models.schema.combine import Combine

CLAUSE = "Table 2.3.11.2"


def rs_combinations(draft: CombinationBuilder, given: Combine) -> None:
    """Every factor is 1: the Register keeps its safety factors in the strength criteria."""
    lasting = dict.fromkeys(draft.of_kind(*FIXED_KINDS, *VARIABLE_KINDS, "deformation"), 1.0)
    draft.turn(draft.of_kind("ice", "wave", "wind", "current", "average"), given.headings or EIGHT_HEADINGS)
    for number, main in ((1, "ice"), (2, "wave")):
        for name in draft.of_kind(main):
            if {"ice", "wave"} <= kinds_of(draft.cases[name]):
                problem = f"RS FOP II {CLAUSE} never has extreme ice and extreme waves together"
                raise InputError(problem, "Give each a case of its own", item=("load_cases", name))
            if load_keys(draft.cases[name]) == {"leg_icing"}:
                draft.log.warn(
                    f"combine: the icing of '{name}' meets no drifting ice and no wave, though RS FOP II 3.1.2.3.25 "
                    "adds its weight and width to them. Give leg_icing in their own cases"
                )
            winds, currents = _attendants(draft, name, "wind"), _attendants(draft, name, "current")
            for wind, current in product(winds, currents):
                label = [f"rs{number}", name, *[wind] * (len(winds) > 1), *[current] * (len(currents) > 1)]
                held = dict.fromkeys(_together(draft, name, wind, current), 1.0)
                draft.combine("_".join(label), lasting | held, CLAUSE, f"extreme {main}, wind and current")
    everyday: dict[str, list[str]] = {"ice": [], "wave": []}
    for name in draft.of_kind("average"):
        kinds = [kind for kind in everyday if load_keys(draft.cases[name]).intersection(KINDS_OF_KEYS[kind])]
        if not kinds:
            raise InputError("an average case holds ice or a wave", "Add one", item=("load_cases", name, "kind"))
        everyday[kinds[0]].append(name)
    for quake in draft.of_kind("seismic"):
        if draft.cases[quake].spectrum:  # 3.1.2.4.2: seismic forces may have any direction
            draft.turn([quake], given.headings or EIGHT_HEADINGS)
        for number, (kind, names) in enumerate(everyday.items(), 3):
            for name in names:
                for ending, average in draft.beside_record(quake, name).items():
                    held = {_on_headings_of(draft, quake, name): 1.0, average: 1.0}
                    meaning = f"extreme earthquake, average {kind}"
                    draft.combine(f"rs{number}_{quake}_{name}{ending}", lasting | held, CLAUSE, meaning)
            if not names and draft.of_kind(kind):
                draft.log.warn(
                    f"combine: combination {number} of RS FOP II {CLAUSE} joins the earthquake with the average "
                    f"{kind} load, and there is none. Add such a case with kind: average"
                )
        if not any(quake in factors for factors in draft.combinations.values()):
            draft.combine(f"rs3_{quake}", lasting | {quake: 1.0}, CLAUSE, "extreme earthquake alone")
    for name in draft.left_out() if draft.combinations else ():
        draft.combine(f"rs_{name}", lasting | {name: 1.0}, "2.3.11.1", "a load outside the table, with the weights")


def _on_headings_of(draft: CombinationBuilder, quake: str, average: str) -> str:
    case, headings = draft.cases[quake], draft.cases[average].headings
    if not case.spectrum or headings in (None, case.headings):
        return quake
    return draft.add_case(f"{quake}_for_{average}", case.model_copy(update={"headings": headings}))


def _attendants(draft: CombinationBuilder, main: str, kind: str) -> list[str]:
    """The cases from which a main load takes its wind or current; one empty name if it takes none."""
    if kind in kinds_of(draft.cases[main]):
        return [""]
    holding = draft.of_kind(kind)
    if not holding:
        draft.log.warn(f"combine: RS FOP II {CLAUSE} has an extreme {kind} attend ice and waves, and no case holds one")
    return [name for name in holding if kinds_of(draft.cases[name]) == {kind}] or holding or [""]


def _together(draft: CombinationBuilder, main: str, wind: str, current: str) -> list[str]:
    """Cases on the main load's headings. A current joins a wave in its own case, since their drags do not add."""
    case, names = draft.cases[main], [main]
    for source, kind in ((wind, "wind"), (current, "current")):
        if not source:
            continue
        other = draft.cases[source]
        if kind == "current" and ((case.wave and other.current) or (case.rs_wave and other.rs_current)):
            joined = case.model_copy(update={key: getattr(other, key) for key in KINDS_OF_KEYS[kind]})
            names[0] = draft.add_case(f"{main}_with_{source}", joined, main, source)
        else:
            headings = (case.history.heading or 0.0,) if case.history else case.headings
            suffix = "" if other.headings == headings else f"_for_{main}"
            names.append(draft.part(source, kind, suffix, headings=headings))
    return names
