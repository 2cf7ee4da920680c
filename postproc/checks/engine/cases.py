"""The cases that the verdict rests on: the combinations, and each load case that is in none."""

from collections.abc import Sequence

from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.solvers.response.case_response import CaseResponse


def design_responses(responses: Sequence[CaseResponse]) -> list[CaseResponse]:
    inside = {
        name for response in responses if response.definition.is_combination for name in response.definition.factors
    }
    return [response for response in responses if response.definition.name not in inside]


def named_responses(responses: Sequence[CaseResponse], names: Sequence[str], item: Item) -> list[CaseResponse]:
    """Refuses a case that the verdict would pass over, since a failure in it would go unseen."""
    known = {response.definition.name: response for response in responses}
    counted = {response.definition.name for response in design_responses(responses)}
    for index, name in enumerate(names):
        if name not in known:
            raise unknown_name("case", name, known, (*item, index))
        if name not in counted:
            problem = f"'{name}' is part of a combination, so the verdict does not rest on it"
            raise InputError(problem, f"Add a combination {{{name}: 1}}, and name that", item=(*item, index))
    return [known[name] for name in dict.fromkeys(names)]
