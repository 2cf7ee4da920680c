"""The load factors and combinations of VSN 51.3-85 3.1."""

from itertools import product

from fopfem.loads.combinations.builder import EIGHT_HEADINGS, CombinationBuilder, ending_for, kinds_of
from fopfem.loads.vsn.sea import at_length, governing_lengths
from fopfem.loads.weight_kinds import VARIABLE_KINDS
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.models.schema.combine import Combine

TABLE_2 = {
    "structure": (1.05, 0.95),
    "coating": (1.3, 0.9),
    "equipment": (1.05, 0.95),
    "liquid": (1.0, 1.0),
    "slurry": (1.1, 0.9),
    "stores": (1.2, 0.8),
    "crane": (1.2, 0.9),
    "vessel": (1.1, 1.1),
    "erection": (1.1, 1.1),
}
ROWS = {"permanent": ("structure", "coating"), "lasting": ("equipment", *VARIABLE_KINDS)}
"""Rows 1 and 2 of Tables 2 and 3. The derrick and fixed equipment are a long-term load, in row 2a."""
MACHINES = 1.1
"""The dynamic factor of cranes and other machines: 3.1.4."""
TABLE_3 = {
    "A": {"permanent": 1.0, "lasting": 1.0, "wind": 0.8, "wave": 1.0, "current": 1.0},
    "B": {"permanent": 1.0, "wind": 0.8, "wave": 1.0, "current": 1.0},
    "V": {"permanent": 0.9, "lasting": 0.8, "current": 1.0, "seismic": 1.0},
    "G": {"permanent": 1.0, "lasting": 1.0, "wind": 1.0},
}
"""The columns are the first four letters of the Russian alphabet."""
CLAUSE = "Tables 2 and 3"
SHORT_TERM = {"vessel": Message("vessel"), "helicopter": Message("helicopter"), "erection": Message("erection")}


def load_factor(kind: str, *, relieving: bool = False) -> float:
    """VSN 51.3-85 Table 2, with the dynamic factor of 3.1.4 on machines where they are adverse."""
    return TABLE_2[kind][relieving] * (MACHINES if kind in ("crane", "erection") and not relieving else 1.0)


def combination_factor(column: str, load: str) -> float:
    """mu_c, which is 0 for a load that the combination leaves out. VSN 51.3-85 Table 3."""
    return TABLE_3[column].get(load, 0.0)


def vsn_combinations(builder: CombinationBuilder, combine: Combine) -> None:
    winds = builder.of_kind("wind")
    seas = builder.of_kind("wave", "current")
    quakes = builder.of_kind("seismic")
    for name in (*winds, *seas):
        if kinds_of(builder.cases[name]) not in ({"wind"}, {"wave"}, {"current"}, {"wave", "current"}):
            problem = "VSN 51.3-85 Table 3 has factors for the wind, and others for the wave and the current"
            raise InputError(problem, "Give the wind, and any ice, a case of its own", item=("load_cases", name))
    waves, flows = builder.of_kind("wave"), builder.of_kind("current")
    still = [name for name in flows if name not in waves]
    if waves and still:
        problem = "VSN 51.3-85 3.3.2 adds the current's velocity to the wave's, so their loads do not add"
        raise InputError(problem, "Move the current into the wave's case", item=("load_cases", still[0]))
    stated = next((builder.cases[name].headings for name in (*seas, *winds) if builder.cases[name].headings), None)
    builder.turn([*winds, *seas], combine.headings or stated or EIGHT_HEADINGS)
    if not winds:
        builder.log.warn(Message("combine: VSN 51.3-85 Table 3 has a wind load, and no case holds one"))
    if not waves:
        builder.log.warn(Message("combine: VSN 51.3-85 Table 3 has a wave load, and no case holds one"))
    if any(len(builder.cases[name].headings or ()) < len(EIGHT_HEADINGS) for name in seas):
        builder.log.assume(
            Message("combine: fewer than the eight headings of VSN 51.3-85 3.1.7 are enough, as its note allows")
        )
    storms = {name: _lengths(builder, name) for name in seas}
    if winds or seas:
        for wind, sea in product(winds or [""], seas or [""]):
            for variant, suffix in storms.get(sea, {"": ""}).items():
                label = ending_for(wind, winds) + ending_for(sea, seas) + suffix
                _add(builder, "A", label, {"wind": wind, "wave": variant}, Message("for the main loads"), (False, True))
                _add(
                    builder, "B", label, {"wind": wind, "wave": variant}, Message("for stability and pull-out"), (True,)
                )
    for quake, sea in product(quakes, flows or [""]):
        label = f"_{quake}" + ending_for(sea, flows)
        currents = builder.beside_record(quake, _current_of(builder, sea)) if sea else {"": ""}
        for ending, current in currents.items():
            _add(
                builder,
                "V",
                label + ending,
                {"seismic": quake, "current": current},
                Message("for earthquake"),
                (False, True),
            )
    for wind in winds:
        _add(builder, "G", ending_for(wind, winds), {"wind": wind}, Message("for the topside"), (False, True))
    _short_term(builder, combine)


def _weights(builder: CombinationBuilder, column: str, relieving: bool) -> dict[str, float]:
    return {
        name: combination_factor(column, load) * load_factor(builder.kind(name), relieving=relieving)
        for load, kinds in ROWS.items()
        for name in builder.of_kind(*kinds)
    }


def _add(
    builder: CombinationBuilder,
    column: str,
    label: str,
    loads: dict[str, str],
    purpose: Message,
    ways: tuple[bool, ...],
) -> None:
    """The factor of Table 2 is 1 on wind, waves, current and earthquakes."""
    acting = {name: combination_factor(column, load) for load, name in loads.items() if name}
    for relieving in ways:
        name = column + label
        if relieving and len(ways) > 1:
            name += "_relieving"
        if relieving:
            meaning = Message("{purpose}, with weights that are relieving", purpose=purpose)
        else:
            meaning = Message("{purpose}, with weights that are adverse", purpose=purpose)
        builder.combine(name, _weights(builder, column, relieving) | acting, CLAUSE, meaning)


def _lengths(builder: CombinationBuilder, name: str) -> dict[str, str]:
    """The cases that cover the range of wave lengths, each with the ending of its name."""
    case = builder.cases[name]
    if not case.wave or case.wave.theory != "vsn" or case.wave.length_factor:
        return {name: ""}
    first, *others = governing_lengths(builder.model, name, case, builder.log)
    builder.cases[name] = at_length(case, first)
    endings = {factor: f"_length{100 * factor:.0f}" for factor in others if factor != first}
    return {name: ""} | {builder.add_case(name + end, at_length(case, factor)): end for factor, end in endings.items()}


def _current_of(builder: CombinationBuilder, name: str) -> str:
    case = builder.cases[name]
    if case.wave and case.wave.theory == "vsn" and case.current:
        return builder.part(name, "current", current=case.current.model_copy(update={"rules": "vsn-51.3-85"}))
    return builder.part(name, "current")


def _short_term(builder: CombinationBuilder, combine: Combine) -> None:
    """Table 3 has no row for these, so each acts in full with the weights, in calm weather."""
    for name in builder.of_kind(*SHORT_TERM):
        kind = builder.kind(name)
        factor = combine.helicopter_factor if kind == "helicopter" else load_factor(kind)
        if not factor:
            problem = (
                "VSN 51.3-85 Table 2 takes the helicopter's factor from OAT GA-80, which the program does not hold"
            )
            raise InputError(problem, "Give helicopter_factor", item=("combine",))
        builder.log.assume(
            Message(
                "combine: VSN 51.3-85 Table 3 has no {kind} load, so it acts with the weights alone",
                kind=SHORT_TERM[kind],
            )
        )
        builder.combine(
            f"calm_{name}",
            _weights(builder, "A", False) | {name: factor},
            "Table 2",
            Message("{kind} in calm weather", kind=SHORT_TERM[kind]),
        )
    if not builder.combinations:
        builder.combine("calm", _weights(builder, "A", False), "Table 2", Message("the weights alone"))
