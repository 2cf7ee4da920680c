"""The combinations of environmental loads in RS FOP II Table 2.3.11.2."""

from itertools import product

from fopfem.loads.combinations.builder import EIGHT_HEADINGS, CombinationBuilder, ending_for, kinds_of
from fopfem.loads.kinds import keys_in, load_keys
from fopfem.loads.weight_kinds import FIXED_KINDS, VARIABLE_KINDS
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.models.schema.combine import Combine

CLAUSE = "Table 2.3.11.2"
EXTREME = {"ice": Message("extreme ice, wind and current"), "wave": Message("extreme wave, wind and current")}
WITH_AVERAGE = {"ice": Message("extreme earthquake, average ice"), "wave": Message("extreme earthquake, average wave")}
AVERAGE_LOAD = {"ice": Message("the average ice load"), "wave": Message("the average wave load")}
ATTENDING = {"wind": Message("an extreme wind"), "current": Message("an extreme current")}


def rs_combinations(builder: CombinationBuilder, combine: Combine) -> None:
    """Every factor is 1: the Register keeps its safety factors in the strength criteria."""
    lasting = dict.fromkeys(builder.of_kind(*FIXED_KINDS, *VARIABLE_KINDS, "deformation"), 1.0)
    builder.turn(builder.of_kind("ice", "wave", "wind", "current", "average"), combine.headings or EIGHT_HEADINGS)
    for number, main in ((1, "ice"), (2, "wave")):
        for name in builder.of_kind(main):
            if {"ice", "wave"} <= kinds_of(builder.cases[name]):
                problem = f"RS FOP II {CLAUSE} never has extreme ice and extreme waves together"
                raise InputError(problem, "Give each a case of its own", item=("load_cases", name))
            if load_keys(builder.cases[name]) == {"leg_icing"}:
                builder.log.warn(
                    Message(
                        "combine: the icing of '{name}' meets no drifting ice and no wave, though RS FOP II "
                        "3.1.2.3.25 adds its weight and width to them. Give leg_icing in their own cases",
                        name=name,
                    )
                )
            winds = _attendants(builder, name, "wind")
            currents = _attendants(builder, name, "current")
            for wind, current in product(winds, currents):
                label = f"rs{number}_{name}" + ending_for(wind, winds) + ending_for(current, currents)
                held = dict.fromkeys(_together(builder, name, wind, current), 1.0)
                builder.combine(label, lasting | held, CLAUSE, EXTREME[main])
    everyday: dict[str, list[str]] = {"ice": [], "wave": []}
    for name in builder.of_kind("average"):
        kinds = [kind for kind in everyday if load_keys(builder.cases[name]).intersection(keys_in(kind))]
        if not kinds:
            raise InputError("an average case holds ice or a wave", "Add one", item=("load_cases", name, "kind"))
        everyday[kinds[0]].append(name)
    for quake in builder.of_kind("seismic"):
        if builder.cases[quake].spectrum:  # 3.1.2.4.2: seismic forces may have any direction
            builder.turn([quake], combine.headings or EIGHT_HEADINGS)
        for number, (kind, names) in enumerate(everyday.items(), 3):
            for name in names:
                for ending, average in builder.beside_record(quake, name).items():
                    held = {_on_headings_of(builder, quake, name): 1.0, average: 1.0}
                    builder.combine(f"rs{number}_{quake}_{name}{ending}", lasting | held, CLAUSE, WITH_AVERAGE[kind])
            if not names and builder.of_kind(kind):
                builder.log.warn(
                    Message(
                        "combine: combination {number} of RS FOP II Table 2.3.11.2 joins the earthquake with {load}, "
                        "and there is none. Add such a case with kind: average",
                        number=number,
                        load=AVERAGE_LOAD[kind],
                    )
                )
        if not any(quake in factors for factors in builder.combinations.values()):
            builder.combine(f"rs3_{quake}", lasting | {quake: 1.0}, CLAUSE, Message("extreme earthquake alone"))
    for name in builder.left_out() if builder.combinations else ():
        builder.combine(
            f"rs_{name}", lasting | {name: 1.0}, "2.3.11.1", Message("a load outside the table, with the weights")
        )


def _on_headings_of(builder: CombinationBuilder, quake: str, average: str) -> str:
    case, headings = builder.cases[quake], builder.cases[average].headings
    if not case.spectrum or headings in (None, case.headings):
        return quake
    return builder.add_case(f"{quake}_for_{average}", case.model_copy(update={"headings": headings}))


def _attendants(builder: CombinationBuilder, main: str, kind: str) -> list[str]:
    """The cases from which a main load takes its wind or current; one empty name if it takes none."""
    if kind in kinds_of(builder.cases[main]):
        return [""]
    holding = builder.of_kind(kind)
    if not holding:
        builder.log.warn(
            Message(
                "combine: RS FOP II Table 2.3.11.2 has {load} attend ice and waves, and no case holds one",
                load=ATTENDING[kind],
            )
        )
    return [name for name in holding if kinds_of(builder.cases[name]) == {kind}] or holding or [""]


def _together(builder: CombinationBuilder, main: str, wind: str, current: str) -> list[str]:
    """Cases on the main load's headings. A current joins a wave in its own case, since their drags do not add."""
    case = builder.cases[main]
    names = [main]
    for source, kind in ((wind, "wind"), (current, "current")):
        if not source:
            continue
        other = builder.cases[source]
        if kind == "current" and ((case.wave and other.current) or (case.rs_wave and other.rs_current)):
            joined = case.model_copy(update={key: getattr(other, key) for key in keys_in(kind)})
            names[0] = builder.add_case(f"{main}_with_{source}", joined, main, source)
        else:
            headings = (case.history.heading or 0.0,) if case.history else case.headings
            suffix = "" if other.headings == headings else f"_for_{main}"
            names.append(builder.part(source, kind, suffix, headings=headings))
    return names
