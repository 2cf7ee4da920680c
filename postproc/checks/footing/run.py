"""Chooses the foundation's checks for each design case, and lists what they leave open."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from fopfem.loads.combinations.twins import is_named
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.footing import Base
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.checks import Checks
from fopfem.models.schema.footing import Eccentricity, ForCases, FoundationChecks
from fopfem.postproc.checks.engine.records import Checked, CheckTable, Unchecked, with_ending
from fopfem.postproc.checks.engine.rule_set import Check, RuleSet
from fopfem.postproc.checks.engine.search import Candidates, worst_tables
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.footing.capacity import COMMON, DRAINED, UNDRAINED
from fopfem.postproc.checks.footing.gaps import OF_SOIL, Gap, dry_weight_gaps, key_gaps, skirt_gaps
from fopfem.postproc.checks.footing.inputs import Inputs, load_inputs, penetration_inputs, plan_inputs
from fopfem.postproc.checks.footing.limits import LIMITS
from fopfem.postproc.checks.footing.plan import CIRCLE, RECTANGLE
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.case_response import CaseResponse

ITEM = ("base",)
KEYS = ("checks", "foundation")
NO_PLAN = Message("sliding and bearing: the method needs a solid base that is near a circle or a rectangle")
FULL_ENOUGH = 0.7
"""The least share of the rectangle round it that a base fills, to count as a rectangle: an ellipse fills 0.79."""


def footing_checks(inputs: CheckInputs, log: Log) -> Checked:
    footing, settings = inputs.footing, inputs.checks.foundation
    assert footing is not None
    gaps = list(skirt_gaps(footing, inputs, log))
    tables: list[CheckTable] = []
    if settings:
        checker = _Checker(settings, footing, inputs, log)
        tables = [table for response in inputs.design_responses for table in checker.tables(response)]
        gaps = [*checker.gaps(), *dry_weight_gaps(inputs, log), *gaps]
    else:
        gaps.insert(0, (Message("checks.foundation is not given"), "foundation"))
    # Where only some cases are checked, the records may all be in the others.
    partly = bool(tables) or bool(settings and inputs.cases is not None)
    contact = next(check for check in LIMITS.checks if check.name == "contact")
    failed = {table.case for table in tables if np.isinf(table.utilisation).any()}
    for name in footing.unbalanced:
        if name not in failed:
            tables.append(_table(LIMITS, contact, {"lost": 1.0}, inputs.solved.response(name)))
    unchecked = (Unchecked("foundation", ITEM, reason, partly, limit_state) for reason, limit_state in gaps)
    return Checked(tuple(tables), tuple(unchecked))


def service_cases(checks: Checks) -> Iterable[str]:
    movement = checks.foundation.movement if checks.foundation else None
    return movement.cases or () if movement else ()


@dataclass(frozen=True)
class _Checker:
    settings: FoundationChecks
    footing: FootingSolution
    inputs: CheckInputs
    log: Log

    def __post_init__(self) -> None:
        settings = self.settings
        for key, entry in (*settings, *(("factors", factors) for factors in settings.factors)):
            for name in (entry.cases or ()) if isinstance(entry, ForCases) else ():
                self._require_design_case(name, key)
        if settings.penetration:
            self._require_design_case(settings.penetration.case, "penetration")
        for key in ("penetration", "skirt_pressure"):
            if getattr(settings, key) and not len(self.base.skirts):
                raise InputError("no shell reaches down into the seabed as a skirt", "Remove it", item=(*KEYS, key))
        if settings.factors and not self.base.skirt_depth and settings.roughness is None:
            raise InputError(
                "no skirts enclose the base, so it slides on its underside",
                "Give roughness: the share of the soil's strength, or of tan(phi), that this face takes",
                item=KEYS,
            )
        if settings.undrained and self.base.skirt_depth and settings.undrained.skirt_reaction is None:
            self.log.assume(
                Message("checks.foundation.undrained: with no skirt_reaction, soil beside the skirts resists nothing")
            )
        if settings.eccentricity and settings.eccentricity.factor > 1:
            self.log.assume(
                Message("checks.foundation.eccentricity: a factor above 1 would allow uplift, and counts as 1")
            )

    def _require_design_case(self, pattern: str, key: str) -> None:
        design = self.inputs.solved.design_cases
        if any(is_named(name, (pattern,)) for name in design):
            return
        if pattern in (*self.inputs.solved.definitions, *self.inputs.solved.unsolved):
            remedy = f"Name a combination that holds it, or make one of it alone, as {{{pattern}: 1}}"
            raise InputError(f"'{pattern}' is only a part of combinations", remedy, item=(*KEYS, key))
        raise unknown_name("design case", pattern, design, (*KEYS, key))

    @property
    def base(self) -> Base:
        return self.footing.bed.base

    @cached_property
    def plan(self) -> str | None:
        """The shape whose effective area stands for the base's."""
        base = self.base
        if base.shape == "circle":
            return "circle"
        return "rectangle" if base.shape != "open" and base.area >= FULL_ENOUGH * base.size.prod() else None

    @cached_property
    def constants(self) -> Inputs:
        settings = self.settings
        values = plan_inputs(self.base, self.inputs.mesh.shells)
        values["r"] = settings.roughness or 1.0  # between skirts' tips, soil slides on soil
        clay = settings.undrained
        if clay:
            values |= {"su": clay.su, "kappa": clay.su_increase, "K_ru": clay.skirt_reaction or 0.0}
        sand = settings.drained
        if sand:
            values |= {"phi": sand.phi, "gamma": sand.unit_weight}
        return values

    def tables(self, response: CaseResponse) -> Iterator[CheckTable]:
        name, settings = response.definition.name, self.settings
        inputs = self.constants | load_inputs(self.footing, response)
        yield from self._limit_tables(inputs, response)
        factors = [entry for entry in settings.factors if _covers(entry, name)]
        for kind, title in (("undrained", Message("undrained")), ("drained", Message("drained"))):
            if self.plan and factors and _covers(getattr(settings, kind), name):
                more = {"k_sliding": factors[-1].sliding, "k_bearing": factors[-1].bearing}
                for check in COMMON.checks:
                    titled = replace(check, title=with_ending(check.title, title))
                    yield _table(_rule_set(self.plan, kind), titled, inputs | more, response)

    def _limit_tables(self, inputs: Inputs, response: CaseResponse, only: str | None = None) -> Iterator[CheckTable]:
        for symbol, more in self._limits(response):
            check = next(limit for limit in LIMITS.checks if limit.ratio and symbol in limit.ratio)
            if only in (None, check.name):
                yield _table(LIMITS, check, inputs | more, response)

    def _limits(self, response: CaseResponse) -> Iterator[tuple[str, Inputs]]:
        """Each check of ``LIMITS`` that applies, known by a symbol of its ratio, with its further inputs."""
        name, settings, footing = response.definition.name, self.settings, self.footing
        pressure = settings.base_pressure
        if pressure and _covers(pressure, name):
            peak = np.maximum(footing.pressure(response).max(axis=0), 0.0)
            more = {"p_ult": pressure.limit, "k_p": pressure.nonuniformity, "p_bed": peak}
            yield from ((symbol, more) for symbol in ("p_edge", "p_bed", "p_design"))
        off = settings.eccentricity
        if off and _covers(off, name):
            yield "e_allowed" if off.limit else "e_kern", {"k_e": off.factor, "e_max": off.limit}
        moves = settings.movement
        if moves and _covers(moves, name):
            if moves.settlement:
                elastic = response.extreme(footing.settlement, 1).max(axis=0)
                yield "S", {"S_el": elastic, "S_con": moves.consolidation or 0.0, "S_ult": moves.settlement}
            if moves.shift:
                yield "U", {"U": footing.greatest_motion(response, 0) / self._gripping(response), "U_ult": moves.shift}
            if moves.tilt:
                yield "theta", {"theta": footing.greatest_motion(response, 3), "theta_ult": np.radians(moves.tilt)}
        if settings.penetration and is_named(name, (settings.penetration.case,)):
            yield "N_needed", penetration_inputs(self.base, self.inputs.mesh.shells, settings.penetration)
        skirts = settings.skirt_pressure
        if skirts and _covers(skirts, name):
            applies = {
                "P_load": True,
                "P_clay": _covers(settings.undrained, name),
                "P_sand": _covers(settings.drained, name),
            }
            yield from ((symbol, {"P_ult": skirts.limit}) for symbol, holds in applies.items() if holds)

    def _gripping(self, response: CaseResponse) -> Array | float:
        """The share of the horizontal springs that can act. Those of lifted nodes stay in the stiffness."""
        if self.base.skirt_depth or response.definition.name not in self.footing.lifted:
            return 1.0
        touching = self.footing.steady_forces(response)[:, 2] > 0
        return np.maximum(self.base.areas @ touching, self.base.areas.min()) / self.base.area

    def gaps(self) -> Iterator[Gap]:
        settings, names = self.settings, self.inputs.solved.design_cases
        yield from key_gaps(settings, self.footing, self.inputs, self.log)
        yield from self._gaps_of_cases_left_out()
        if not settings.factors:
            return
        if not self.plan:
            yield NO_PLAN, "foundation"
            return
        factored = {name for name in names if any(_covers(entry, name) for entry in settings.factors)}
        with_soil = {name for name in names if _covers(settings.undrained, name) or _covers(settings.drained, name)}
        left = [name for name in names if name not in factored & with_soil]
        if left:
            yield (
                Message(
                    "sliding and bearing in {names}: no factors or no soil strength covers them", names=some(left, 4)
                ),
                "foundation",
            )
        yield OF_SOIL, DETAILING

    def _gaps_of_cases_left_out(self) -> Iterator[Gap]:
        """A design case that a criterion leaves out is bounded by its limit, or for the eccentricity by the kern."""
        for key in ("base_pressure", "eccentricity", "skirt_pressure"):
            entry = getattr(self.settings, key)
            if entry is None:
                continue
            bound = Eccentricity(factor=1) if key == "eccentricity" else entry.model_copy(update={"cases": None})
            checker = replace(self, settings=self.settings.model_copy(update={key: bound}), log=Log())
            used = {
                name: checker._utilisation(key, self.inputs.solved.response(name))
                for name in self.inputs.solved.design_cases
                if self.inputs.includes(name) and not _covers(entry, name)
            }
            beyond = [name for name, utilisation in used.items() if not utilisation <= 1]
            if beyond:
                yield (
                    Message(
                        "checks.foundation.{key} leaves out {names}, where it may govern",
                        key=key,
                        names=some(beyond, 4),
                    ),
                    "foundation",
                )
            elif used:
                greatest = max(used.values())
                note = Message(
                    "the cases that {key} leaves out reach {greatest:.2f} of its bound", key=key, greatest=greatest
                )
                self.log.cover("foundation", "ruled out", note)

    def _utilisation(self, check: str, response: CaseResponse) -> float:
        tables = self._limit_tables(self.constants | load_inputs(self.footing, response), response, check)
        return float(np.max([table.utilisation for table in tables]))


def _covers(entry: ForCases | None, name: str) -> bool:
    return entry is not None and is_named(name, entry.cases or ("*",))


@cache
def _rule_set(plan: str, kind: str) -> RuleSet:
    return RuleSet(CIRCLE if plan == "circle" else RECTANGLE, UNDRAINED if kind == "undrained" else DRAINED)


def _table(rule_set: RuleSet, check: Check, inputs: Inputs, response: CaseResponse) -> CheckTable:
    """At the worst of all states and positions."""
    candidates = Candidates(np.zeros(1, int), inputs)
    [table] = worst_tables(
        rule_set, [candidates], kind="foundation", case=response.definition, names=ITEM, checks=[check]
    )
    return table
