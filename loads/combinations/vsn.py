"""The load factors and combinations of VSN 51.3-85 3.1."""

from itertools import product

from fopfem.loads.combinations.builder import EIGHT_HEADINGS, CombinationBuilder, kinds_of
from fopfem.loads.vsn.sea import at_length, governing_lengths
from fopfem.loads.weight_kinds import VARIABLE_KINDS
from fopfem.models.errors import InputError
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


def load_factor(kind: str, *, relieving: bool = False) -> float:
    """VSN 51.3-85 Table 2, with the dynamic factor of 3.1.4 on machines where they are adverse."""
    return TABLE_2[kind][relieving] * (MACHINES if kind in ("crane", "erection") and not relieving else 1.0)


def combination_factor(column: str, load: str) -> float:
    """mu_c, which is 0 for a load that the combination leaves out. VSN 51.3-85 Table 3."""
    return TABLE_3[column].get(load, 0.0)


def vsn_combinations(draft: CombinationBuilder, given: Combine) -> None:
    winds, seas, quakes = draft.of_kind("wind"), draft.of_kind("wave", "current"), draft.of_kind("seismic")
    for name in (*winds, *seas):
        if kinds_of(draft.cases[name]) not in ({"wind"}, {"wave"}, {"current"}, {"wave", "current"}):
            problem = "VSN 51.3-85 Table 3 has factors for the wind, and others for the wave and the current"
            raise InputError(problem, "Give the wind, and any ice, a case of its own", item=("load_cases", name))
    waves, flows = draft.of_kind("wave"), draft.of_kind("current")
    if waves and (still := [name for name in flows if name not in waves]):
        problem = "VSN 51.3-85 3.3.2 adds the current's velocity to the wave's, so their loads do not add"
        raise InputError(problem, "Move the current into the wave's case", item=("load_cases", still[0]))
    own = next((draft.cases[name].headings for name in (*seas, *winds) if draft.cases[name].headings), None)
    draft.turn([*winds, *seas], given.headings or own or EIGHT_HEADINGS)
    for kind, names in (("wind", winds), ("wave", waves)):
        if not names:
            draft.log.warn(f"combine: VSN 51.3-85 Table 3 has a {kind} load, and no case holds one")
    if any(len(draft.cases[name].headings or ()) < len(EIGHT_HEADINGS) for name in seas):
        draft.log.assume("combine: fewer than the eight headings of VSN 51.3-85 3.1.7 are enough, as its note allows")
    storms = {name: _lengths(draft, name) for name in seas}
    if winds or seas:
        for wind, sea in product(winds or [""], seas or [""]):
            for variant, suffix in storms.get(sea, {"": ""}).items():
                label = f"_{wind}" * (len(winds) > 1) + f"_{sea}" * (len(seas) > 1) + suffix
                _add(draft, "A", label, {"wind": wind, "wave": variant}, "the main loads", (False, True))
                _add(draft, "B", label, {"wind": wind, "wave": variant}, "stability and pull-out", (True,))
    for quake, sea in product(quakes, flows or [""]):
        label = f"_{quake}" + f"_{sea}" * (len(flows) > 1)
        currents = draft.beside_record(quake, _current_of(draft, sea)) if sea else {"": ""}
        for ending, current in currents.items():
            _add(draft, "V", label + ending, {"seismic": quake, "current": current}, "earthquake", (False, True))
    for wind in winds:
        _add(draft, "G", f"_{wind}" * (len(winds) > 1), {"wind": wind}, "the topside", (False, True))
    _short_term(draft, given)


def _weights(draft: CombinationBuilder, column: str, relieving: bool) -> dict[str, float]:
    return {
        name: combination_factor(column, load) * load_factor(draft.kind(name), relieving=relieving)
        for load, kinds in ROWS.items()
        for name in draft.of_kind(*kinds)
    }


def _add(
    draft: CombinationBuilder, column: str, label: str, loads: dict[str, str], purpose: str, ways: tuple[bool, ...]
) -> None:
    """The factor of Table 2 is 1 on wind, waves, current and earthquakes."""
    acting = {name: combination_factor(column, load) for load, name in loads.items() if name}
    for relieving in ways:
        name = column + label + "_relieving" * (relieving and len(ways) > 1)
        meaning = f"for {purpose}, with weights that are {'relieving' if relieving else 'adverse'}"
        draft.combine(name, _weights(draft, column, relieving) | acting, CLAUSE, meaning)


def _lengths(draft: CombinationBuilder, name: str) -> dict[str, str]:
    """The cases that cover the range of wave lengths, each with the ending of its name."""
    case = draft.cases[name]
    if not case.wave or case.wave.theory != "vsn" or case.wave.length_factor:
        return {name: ""}
    first, *others = governing_lengths(draft.model, name, case, draft.log)
    draft.cases[name] = at_length(case, first)
    endings = {factor: f"_length{100 * factor:.0f}" for factor in others if factor != first}
    return {name: ""} | {draft.add_case(name + end, at_length(case, factor)): end for factor, end in endings.items()}


def _current_of(draft: CombinationBuilder, name: str) -> str:
    case = draft.cases[name]
    if case.wave and case.wave.theory == "vsn" and case.current:
        return draft.part(name, "current", current=case.current.model_copy(update={"rules": "vsn-51.3-85"}))
    return draft.part(name, "current")


def _short_term(draft: CombinationBuilder, given: Combine) -> None:
    """Table 3 has no row for these, so each acts in full with the weights, in calm weather."""
    for name in draft.of_kind("vessel", "helicopter", "erection"):
        kind = draft.kind(name)
        factor = given.helicopter_factor if kind == "helicopter" else load_factor(kind)
        if not factor:
            problem = (
                "VSN 51.3-85 Table 2 takes the helicopter's factor from OAT GA-80, which the program does not hold"
            )
            raise InputError(problem, "Give helicopter_factor", item=("combine",))
        draft.log.assume(f"combine: VSN 51.3-85 Table 3 has no {kind} load, so it acts with the weights alone")
        draft.combine(
            f"calm_{name}", _weights(draft, "A", False) | {name: factor}, "Table 2", f"{kind} in calm weather"
        )
    if not draft.combinations:
        draft.combine("calm", _weights(draft, "A", False), "Table 2", "the weights alone")
