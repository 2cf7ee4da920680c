"""Whether the design cases give the weather the load factors on which the checks count."""

from collections.abc import Iterator
from dataclasses import dataclass

from fopfem.loads.combinations.twins import is_named
from fopfem.loads.doubtful_combinations import FACTORED_RULES
from fopfem.loads.kinds import load_kinds, weather_of
from fopfem.models.combinations import design_factors
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.suites import SUITES

PILE_SAFETY = 1.5
"""API RP 2A-WSD's least factor of safety on a pile in a storm. A lower one counts on load factors for the rest."""
UNFACTORED_KINDS = ("accident", "average")


@dataclass(frozen=True)
class _Held:
    """A load case in one design case."""

    design_case: str
    factor: float
    with_weight: bool
    with_factored_weight: bool
    takes_no_factors: bool  # the design case is one of service, fatigue, an earthquake or an accident


def cover_load_factors(model: Model, log: Log, *, damaged: bool) -> None:
    """A ``damaged`` structure is an accident's, and its weather may stand unfactored."""
    checks = model.checks
    if not checks:
        return
    held = _holding(model, checks)
    unused = [name for name in model.load_cases if not held[name] and model.load_cases[name].kind != "none"]
    if unused:
        log.warn(
            Message(
                "combinations: every one that holds {names} gives it a factor of 0, so it is in no check",
                names=some(unused),
            )
        )
        log.cover(
            "load_factors",
            "missing",
            Message("a combination with a factor other than 0 on {names}", names=some(unused, 3)),
        )
    weather = {}
    for name, case in model.load_cases.items():
        kinds = weather_of(case)
        is_variant = case.ice and case.ice.variant_of
        if kinds and held[name] and case.kind not in UNFACTORED_KINDS and not is_variant:
            weather[name] = kinds
    if not weather:
        return
    weighs = any(case.self_weight for case in model.load_cases.values())
    needs = {name: list(_needs(checks, held[name], weighs, damaged)) for name in weather}
    factored = {kind for name in weather if not needs[name] for kind in weather[name]}
    by_need: dict[Message, list[str]] = {}
    for name, kinds in weather.items():
        if kinds <= factored and all(entry.takes_no_factors for entry in held[name]):
            continue
        accompanies = any(entry.with_factored_weight and entry.factor < 1 for entry in held[name])
        if kinds <= factored and accompanies and checks.steel in FACTORED_RULES:
            needs[name] = []  # lesser weather, which a second run gives the factor of the rest
        if weighs and model.load_cases[name].kind != "none" and not any(entry.with_weight for entry in held[name]):
            log.warn(
                Message(
                    "load_cases.{name}: no design case holds it together with the weight. Add a combination", name=name
                )
            )
            if not all(entry.takes_no_factors for entry in held[name]):
                needs[name].append(Message("a combination of {cases} with the weight", cases=""))
        for need in needs[name]:
            by_need.setdefault(need, []).append(name)
    for need, names in by_need.items():
        log.cover("load_factors", "missing", Message(need.template, **need.arguments | {"cases": some(names, 3)}))
    if not by_need and checks.steel in FACTORED_RULES and not damaged:
        log.cover("load_factors", "checked", Message("a combination has a factor above 1 on each case of weather"))


def _holding(model: Model, checks: Checks) -> dict[str, list[_Held]]:
    cases = model.load_cases
    service = _service_cases(model, checks)
    held: dict[str, list[_Held]] = {name: [] for name in cases}
    for design_case, factors in design_factors(model).items():
        acting = {name: abs(factor) for name, factor in factors.items() if abs(factor) > 1e-12}
        on_weight = max((factor for name, factor in acting.items() if cases[name].self_weight), default=0.0)
        takes_no_factors = is_named(design_case, service) or any(_is_rare(cases[name]) for name in acting)
        for name, factor in acting.items():
            held[name].append(_Held(design_case, factor, on_weight > 0, on_weight > 1, takes_no_factors))
    return held


def _is_rare(case: LoadCase) -> bool:
    return (
        case.is_earthquake or case.kind == "accident" or any(kind.category == "accident" for kind in load_kinds(case))
    )


def _service_cases(model: Model, checks: Checks) -> tuple[str, ...]:
    names = [name for suite in SUITES for name in suite.service_cases(checks)]
    return (*names, *(model.fatigue.histories if model.fatigue else ()))


def _needs(checks: Checks, held: list[_Held], weighs: bool, damaged: bool) -> Iterator[Message]:
    """What a case of weather lacks, with the argument ``cases`` left empty for its name."""
    held = [entry for entry in held if entry.with_weight] or held  # a factor counts only beside the weight
    greatest = max(entry.factor for entry in held)
    if checks.steel in FACTORED_RULES and greatest <= 1 and not damaged:
        yield Message("a combination with the load factor of {code}, above 1, on {cases}", code=checks.steel, cases="")
    elif greatest < 1:
        yield Message("a combination with a factor of 1 or more on {cases}", cases="")
    piles = checks.piles
    by_vsn = checks.steel == "vsn-51.3-85" or (piles and piles.capacity == "vsn-51.3-85")
    if by_vsn and weighs and not damaged and not any(entry.with_factored_weight for entry in held):
        yield Message(
            "a combination of {cases} with the weights under the load factors of VSN 51.3-85 Table 2", cases=""
        )
    if piles and piles.capacity == "api" and not piles.reliability_factor and not damaged:
        safety = [
            entry.factor * (piles.safety_factors.get(entry.design_case) or piles.safety_factor or 0) for entry in held
        ]
        if max(safety) < PILE_SAFETY - 1e-9:
            yield Message(
                "a load factor on {cases} that makes {total:g} together with the safety factor of the piles",
                total=PILE_SAFETY,
                cases="",
            )
