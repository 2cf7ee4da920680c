"""The deck against the crests of the model's waves, and against the rules' clearances."""

from functools import cache
from math import inf

from fopfem.loads.history.case import CREST_SYMBOL
from fopfem.loads.lookup import model_of_case, still_water
from fopfem.loads.waves.surface import has_waves, surface_wave
from fopfem.models.errors import InputError
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.platform import Clearance
from fopfem.models.waterline import Slicer
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.engine.tables import platform_tables
from fopfem.postproc.checks.platform.decks import DeckLevel, find_decks
from fopfem.postproc.checks.platform.rules import rs_run_up, rule_set
from fopfem.postproc.checks.steel.water import water_level

ITEM = ("checks", "platform", "clearance")
SETTLEMENT = Unchecked(
    "platform", ("deck",), Message("settlement and subsidence are not taken off its height"), True, DETAILING
)


def clearance_checks(inputs: CheckInputs, clearance: Clearance | None, log: Log) -> Checked:
    """In all the cases, as it needs no forces."""
    if clearance and not inputs.solved.definitions:
        reason = Message("the model has no load case to record it in")
        return Checked(unchecked=(Unchecked("platform", ("deck",), reason, limit_state="air_gap"),))
    crests = _crests(inputs, log)
    if not crests and not clearance:
        return Checked()
    if not crests and not (clearance and (clearance.rs or clearance.vsn)):
        raise InputError("there is nothing to set against the deck", "Give rs or vsn, or a wave", item=ITEM)
    if clearance and clearance.underside:
        decks = [DeckLevel(Message(""), clearance.underside, clearance.underside)]
    else:
        decks = inputs.problem.cache.call(find_decks, inputs.model, inputs.mesh)
    if not decks:
        if clearance:
            raise InputError("the model shows no deck", "Give its underside", item=ITEM)
        log.cover(
            "air_gap", "ruled out", Message("the model shows no deck in its groups, area loads, wind areas or masses")
        )
        return Checked()
    deck = min(decks, key=lambda level: level.highest)
    gap = clearance.air_gap if clearance else 0.0
    doubtful = min(decks, key=lambda level: level.lowest)
    tables: list[CheckTable] = []
    if deck.highest < inf:
        if clearance:
            tables += _by_the_rules(clearance, deck.highest, inputs.solved.design_cases[0], log)
        for name, (level, crest) in crests.items():
            tables += platform_tables(
                rule_set, name, "deck", {"z_d": deck.highest, "z_w": level, "crest": crest, "gap": gap}
            )
        if deck.source:
            log.assume(
                Message(
                    "checks: the deck's underside is taken at z = {highest:.4g} m, from {source}",
                    highest=deck.highest,
                    source=deck.source,
                )
            )
    needed = max(
        [sum(crest) + gap for crest in crests.values()] + [float(table.demand[0]) for table in tables], default=inf
    )
    if doubtful.lowest < needed:
        if needed <= deck.highest:
            note = Message(
                "checks.platform.clearance.underside, as the sea reaches z = {needed:.4g} m, above {source}",
                needed=needed,
                source=doubtful.source,
            )
            log.cover("air_gap", "missing", note)
    elif not tables:
        margin = doubtful.lowest - needed
        log.cover(
            "air_gap",
            "ruled out",
            Message("the crest stays {margin:.3g} m under {source}", margin=margin, source=doubtful.source),
        )
    return Checked(tuple(tables), (SETTLEMENT,) if tables else ())


def _by_the_rules(clearance: Clearance, underside: float, case: str, log: Log) -> list[CheckTable]:
    inputs: dict[str, float | None] = {"z_d": underside}
    rs = clearance.rs
    if rs:
        inputs |= {"Delta_100": rs.level_swing, "h_100": rs.wave_height, "lambda_100": rs.wave_length}
        inputs |= {"D": rs.leg_diameter, "h_raf": rs.rafted_ice, "h_lev": rs.level_ice}
        if not rs.rafted_ice and not rs.level_ice:
            log.assume(
                Message("checks.platform.clearance.rs: no ice is given, so the clearance is that for waves alone")
            )
    vsn = clearance.vsn
    if vsn:
        inputs |= {"H_max": vsn.highest_level, "eta": vsn.crest, "dh": vsn.surge, "H_t": vsn.tide}
    return platform_tables(rule_set, case, "deck", inputs)


def _crests(inputs: CheckInputs, log: Log) -> dict[str, tuple[float, float]]:
    """Still water, and the crest above it, in each case with waves. The crests of several waves add."""
    model = inputs.model

    @cache
    def highest(name: str) -> float:
        crest, run_up = inputs.problem.cache.call(_crest_and_run_up, inputs.problem, name)
        steps = (step for working in inputs.workings if working.case == name for step in working.steps)
        in_history = max((step.value for step in steps if step.symbol == CREST_SYMBOL), default=0.0)
        if run_up > crest:
            log.assume(
                Message(
                    "load_cases.{name}: the wave runs {run_up:.3g} m up the hull, by RS FOP II (3.1.1.2-1)",
                    name=name,
                    run_up=run_up,
                )
            )
        return max(crest, in_history, run_up)

    crests = {}
    for definition in inputs.solved.definitions.values():
        waves = [name for name, factor in definition.factors.items() if factor and has_waves(model.load_cases[name])]
        if waves:
            levels = [still_water(model_of_case(model, name)) for name in waves]
            crests[definition.name] = max(water_level(model, definition), *levels), sum(map(highest, waves))
    return crests


def _crest_and_run_up(problem: Problem, case: str) -> tuple[float, float]:
    """Of a load case's wave, in m above still water. It runs up the widest shaft of shells."""
    model, mesh = problem.model, problem.mesh
    wave = surface_wave(model, case)
    level = still_water(model_of_case(model, case))
    shafts = (
        [leg for leg in Slicer(model, mesh, problem.cache).legs(level) if len(leg.shells)] if len(mesh.shells) else []
    )
    return wave.crest, rs_run_up(max((leg.mean_width for leg in shafts), default=0.0), wave.length, wave.height)
