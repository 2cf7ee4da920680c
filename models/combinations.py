"""Combinations as factors on load cases."""

from collections import defaultdict

from fopfem.models.errors import InputError, unknown_name
from fopfem.models.schema.model import Model


def combination_factors(model: Model) -> dict[str, dict[str, float]]:
    """For each combination, its factors on load cases, with the combinations inside it expanded."""

    def spelled(name: str, inside: tuple[str, ...]) -> dict[str, float]:
        if name in model.load_cases:
            raise InputError("a load case has this name too", "Rename one", item=("combinations", name))
        if not model.combinations[name]:
            raise InputError("it holds no case", "Give cases and factors, as {dead: 1.0}", item=("combinations", name))
        factors: dict[str, float] = defaultdict(float)
        for case, factor in model.combinations[name].items():
            item = ("combinations", name, case)
            if case in model.load_cases:
                factors[case] += factor
            elif case not in model.combinations:
                raise unknown_name("load case", case, [*model.load_cases, *model.combinations], item)
            elif case in inside or len(inside) > 8:
                raise InputError("combinations hold each other, or nest too deep", "Name load cases", item=item)
            else:
                if case not in done:
                    done[case] = spelled(case, (*inside, case))
                for inner, share in done[case].items():
                    factors[inner] += factor * share
        return dict(factors)

    done: dict[str, dict[str, float]] = {}
    return {name: spelled(name, (name,)) for name in model.combinations}


def design_factors(model: Model) -> dict[str, dict[str, float]]:
    """The factors on load cases of each combination, and of each load case that is in none."""
    spelled = combination_factors(model)
    combined = {name for factors in spelled.values() for name in factors}
    return spelled | {name: {name: 1.0} for name in model.load_cases if name not in combined}
