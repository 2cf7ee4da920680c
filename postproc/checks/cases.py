"""The cases that the verdict rests on: the combinations, and each load case that is in none."""

from collections.abc import Sequence

from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.postproc.state import State


def design_states(states: Sequence[State]) -> list[State]:
    inside = {name for state in states if state.definition.is_combination for name in state.definition.factors}
    return [state for state in states if state.definition.name not in inside]


def named_states(states: Sequence[State], names: Sequence[str], item: Item) -> list[State]:
    """Refuses a case that the verdict would pass over, since a failure in it would go unseen."""
    known = {state.definition.name: state for state in states}
    counted = {state.definition.name for state in design_states(states)}
    for index, name in enumerate(names):
        if name not in known:
            raise unknown_name("case", name, known, (*item, index))
        if name not in counted:
            problem = f"'{name}' is part of a combination, so the verdict does not rest on it"
            raise InputError(problem, f"Add a combination {{{name}: 1}}, and name that", item=(*item, index))
    return [known[name] for name in dict.fromkeys(names)]
