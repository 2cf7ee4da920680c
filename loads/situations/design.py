"""What an operation keeps of the model's own combinations and checks, and what it says of the rest."""

from typing import Any

from fopfem.loads.vsn import RULES
from fopfem.loads.weight_cases import may_be_weight
from fopfem.loads.weight_kinds import FIXED_KINDS
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.analysis import Analysis
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.model import Model
from fopfem.models.schema.situation import Situation

IN_PLACE_CHECKS = ("piles", "foundation", "wear")
"""The keys of ``checks`` that need the ground, the sea or the years of service."""


def with_design_of(model: Model, block: Model, situation: Situation, log: Log) -> Model:
    """The ``block`` with the ``model``'s combinations, checks and analyses that apply to the operation's cases."""
    combinations = _own_combinations(model, block)
    block = block.model_copy(update={"combinations": block.combinations | combinations})
    cases = [*block.load_cases, *block.combinations]
    checks, left_out = _checks_of(model.checks, cases) if model.checks else (None, [])
    left_out += [key for key in ("combine", "fatigue") if getattr(model, key)]
    in_place_cases = [name for name in model.load_cases if name not in situation.weights]
    in_place_combinations = [name for name in model.combinations if name not in combinations]
    for names, what in (
        (in_place_cases, Message("the load cases {names}", names=some(in_place_cases, 12))),
        (in_place_combinations, Message("the combinations {names}", names=some(in_place_combinations, 12))),
        (left_out, Message("the keys {names}", names=some(left_out, 12))),
    ):
        if names:
            log.warn(
                Message(
                    "situation: {what} are for the platform in place, and are left out. The operation's own cases are "
                    "{names}",
                    what=what,
                    names=some(cases, 12),
                )
            )
    fixed = [name for name, case in model.load_cases.items() if case.kind in FIXED_KINDS and may_be_weight(case)]
    if fixed and "weights" not in situation.model_fields_set:
        log.cover(
            "load_factors",
            "missing",
            Message("situation.weights, to say whether {names} is on board", names=some(fixed, 3)),
        )
    if checks and checks.steel not in (None, "vsn-51.3-85") and not combinations:
        note = Message(
            "the operation has the load factors of {rules}, under the checks of {steel}. Give a combination of "
            "{names} with that code's own",
            rules=RULES,
            steel=checks.steel,
            names=some(list(block.load_cases), 3),
        )
        log.warn(Message("situation: {note}", note=note))
        log.cover("load_factors", "missing", note)
    return block.model_copy(update={"checks": checks, "analysis": _analysis_of(model, cases, log)})


def _own_combinations(model: Model, block: Model) -> dict[str, dict[str, float]]:
    """Those that the user has made of the operation's cases."""
    in_place = {*model.load_cases, *model.combinations}
    usable = {*block.load_cases, *block.combinations} - in_place
    combinations: dict[str, dict[str, float]] = {}
    for _ in model.combinations:  # each pass adds the combinations of those that the last one added
        known = usable | combinations.keys()
        more = {name: factors for name, factors in model.combinations.items() if factors.keys() & known}
        if more.keys() <= combinations.keys():
            break
        combinations |= more
    for name, factors in model.combinations.items():
        for case in factors:
            if case not in in_place | usable and (name in combinations or not model.combine):
                raise unknown_name("case", case, sorted(in_place | usable), ("combinations", name, case))
            if name in combinations and case not in usable | combinations.keys():
                raise InputError(
                    f"'{case}' is for the platform in place, and the combination also holds a case of the operation",
                    "Take it out. Its weights are lifted if situation.weights names it",
                    item=("combinations", name, case),
                )
        if name in combinations and name in (*block.load_cases, *block.combinations):
            raise InputError("the operation needs this name", "Rename it", item=("combinations", name))
    return combinations


def _checks_of(checks: Checks, cases: list[str]) -> tuple[Checks, list[str]]:
    """Those that apply to a loose block in these ``cases``, and the keys of the others."""
    settings: dict[str, Any] = {key: getattr(checks, key) for key in checks.model_fields_set}
    left_out = [key for key in IN_PLACE_CHECKS if settings.pop(key, None)]
    platform = settings.pop("platform", None)
    if platform:
        left_out += [f"platform.{key}" for key, value in platform if value and key != "lifting"]
        if platform.lifting:
            settings["platform"] = {"lifting": platform.lifting}
    deflection = settings.pop("deflection", None)
    if deflection:
        named = tuple(name for name in deflection.cases if name in cases)
        if named:
            settings["deflection"] = deflection.model_copy(update={"cases": named})
        else:
            left_out.append("deflection")
    increased = settings.pop("one_third_increase", None)
    if increased:
        settings["one_third_increase"] = tuple(name for name in increased if name in cases)
    return Checks(**settings), [f"checks.{key}" for key in left_out]


def _analysis_of(model: Model, cases: list[str], log: Log) -> Analysis:
    asked = model.analysis
    settings = {key: getattr(asked, key) for key in asked.model_fields_set - {"modes", "foundation_case", "mass_from"}}
    for key in ("p_delta", "buckling"):
        named = settings.get(key)
        if not isinstance(named, tuple | dict):
            continue
        others = [name for name in named if name not in cases]
        if others:
            log.warn(
                Message(
                    "analysis.{key}: the situation has no case {names}, so that is left out. Its cases are {others}",
                    key=key,
                    names=some(others),
                    others=some(sorted(cases), 20),
                )
            )
        if isinstance(named, dict):
            settings[key] = {name: count for name, count in named.items() if name in cases}
        else:
            settings[key] = tuple(name for name in named if name in cases)
        if others and not settings[key]:  # the default holds, as if none were named
            del settings[key]
    return Analysis(**settings)
