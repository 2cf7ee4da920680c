"""Which load cases hold weights that move with the structure, and how much of each is there when it moves."""

from fopfem.loads.kinds import load_kinds
from fopfem.loads.weight_kinds import FIXED_KINDS, OTHER_KINDS, VARIABLE_KINDS
from fopfem.models.combinations import design_factors
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

MOST_LOAD_FACTOR = 2.0


def needs_sway(case: LoadCase) -> bool:
    """Whether it holds a wind or a wave of the VSN whose load depends on the first modes."""
    pulsates = case.wind and case.wind.rules == "vsn-51.3-85" and case.wind.pulsation != "none"
    return bool(pulsates or (case.wave and case.wave.theory == "vsn" and not case.wave.dynamic_factor))


def is_dynamic(model: Model, case: LoadCase) -> bool:
    """Whether the answer to a case depends on the structure's mass."""
    if not case.is_static or needs_sway(case):
        return True
    return bool(model.checks or model.fatigue) and any(kind.is_cyclic for kind in load_kinds(case))


def uses_mass(model: Model) -> bool:
    return bool(model.analysis.modes or model.fatigue) or any(
        is_dynamic(model, case) for case in model.load_cases.values()
    )


def may_be_weight(case: LoadCase) -> bool:
    if case.kind in OTHER_KINDS or (case.history and case.history.table):
        return False
    return any(kind.weight for kind in load_kinds(case))


def weight_shares(model: Model) -> list[dict[str, float]]:
    """The distinct loadings among ``weights_on_board``."""
    loadings = weights_on_board(model).values()
    return [dict(shares) for shares in dict.fromkeys(tuple(shares.items()) for shares in loadings) if shares]


def weights_on_board(model: Model) -> dict[str, dict[str, float]]:
    """For each design case that moves, the share of each weight that is on board. If none moves, under no name."""
    cases = model.load_cases
    moving = {
        design_case: _on_board(model, factors)
        for design_case, factors in design_factors(model).items()
        if any(factor and is_dynamic(model, cases[name]) for name, factor in factors.items())
    }
    counted = [cases[name] for shares in moving.values() for name in shares]
    by_kind = {}
    for name, case in cases.items():
        if case.kind in FIXED_KINDS + VARIABLE_KINDS and may_be_weight(case):
            if not any(case is other or _differs_in_level_alone(case, other) for other in counted):
                by_kind[name] = 1.0
            counted.append(case)
    return {design_case: shares | by_kind for design_case, shares in (moving or {"": {}}).items()}


def _on_board(model: Model, factors: dict[str, float]) -> dict[str, float]:
    """A factor over 1 is a load factor, and so is one under 1 that the structure's own weight takes too.

    One above any load factor scales a unit load, and so its mass.
    """
    cases = model.load_cases
    on_fixed = [
        factor for name, factor in factors.items() if cases[name].self_weight or cases[name].kind in FIXED_KINDS
    ]
    relief = min([1.0, *(factor for factor in on_fixed if factor > 0)])
    return {
        name: factor if abs(factor) > MOST_LOAD_FACTOR else max(-1.0, min(factor / relief, 1.0))
        for name, factor in factors.items()
        if factor and may_be_weight(cases[name])
    }


def _differs_in_level_alone(case: LoadCase, other: LoadCase) -> bool:
    """As the variants do that ``combine`` makes of a case with buoyancy."""
    return case.water_level != other.water_level and other == case.model_copy(update={"water_level": other.water_level})
