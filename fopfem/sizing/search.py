"""Choosing tubes under the forces of one analysis, and analysing again, until the choice holds."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from fopfem.job import Progress, run
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, UnstableError
from fopfem.models.joints.chords import SAME
from fopfem.models.log import Log
from fopfem.models.process_state import usual_arithmetic
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import Tube
from fopfem.postproc.results import Results
from fopfem.readers.model_file import ModelSource, open_model
from fopfem.sizing.catalogue import Catalogue, CatalogueSource, read_catalogue
from fopfem.sizing.estimate import UtilisationEstimate
from fopfem.sizing.groups import SizingPlan, plan_lots
from fopfem.sizing.outcome import SectionChoice, Sizing

FREE_ROUNDS, MOST_ROUNDS = 6, 20
"""In the first, every lot may change. After them only those that fail do, which ends any swinging to and fro."""
Design = tuple[int, ...]
"""Each lot's row in the catalogue."""


@dataclass(frozen=True)
class _TrialDesign:
    design: Design
    model: Model
    results: Results
    used: list[tuple[float, str]]  # by lot
    harmed: tuple[str, ...]  # what passed in the input and now fails, or has lost its check

    def rank(self, target: float) -> tuple[float, bool, float]:
        over = sum(min(used, 1e6) - target for used, _ in self.used if used > target)
        return over, bool(self.harmed), self.results.mass.structure


@usual_arithmetic()
def size(
    model: ModelSource,
    catalogue: CatalogueSource | None = None,
    *,
    keep: Collection[str] = (),
    same_diameter: bool = False,
    utilisation: float = 1.0,
    slenderness: float = 120.0,
    progress: Progress | None = None,
) -> Sizing:
    """The lightest tubes of the catalogue with which members and joints stay within ``utilisation``.

    The tubes of one group and section get one size, unless ``keep`` names either. No k L / r exceeds ``slenderness``.
    Prints nothing, and changes neither the model nor its files.
    """
    if not 0 < utilisation <= 1 or not slenderness > 0:
        raise InputError(
            "the limits are out of range", "Give a utilisation above 0 and up to 1, and a slenderness above 0"
        )
    tubes, source, tell = read_catalogue(catalogue), open_model(model, Log()), progress or (lambda stage, done: None)
    if source.model.checks is None or source.model.checks.steel is None:
        error = InputError("there are no steel rules to size by", "Give checks: {steel: norsok-n004}", item=("checks",))
        source.locate(error)
        raise error
    tell("Analysis of the input", 0.0)
    before = run(model)
    if not before.cases:
        raise InputError("there is no load to size for", "Give load_cases")
    keep = [keep] if isinstance(keep, str) else [str(name) for name in keep]
    plan = plan_lots(source.model, before.model, before._solution.mesh, tubes, keep, same_diameter)
    trials = _trials(source.model, before, plan, tubes, utilisation, slenderness, tell)
    best = min(trials, key=lambda trial: trial.rank(utilisation))
    choices = []
    for lot, (used, check) in zip(plan.lots, best.used, strict=True):
        names = tuple(before.members[row] for row in lot.rows)
        section = best.model.members[names[0]].section
        old, new = source.model.sections[lot.section], best.model.sections[section]
        assert isinstance(old, Tube)
        assert isinstance(new, Tube)
        saved = 1000 * lot.tonnes * np.pi * (old.t * (old.D - old.t) - new.t * (new.D - new.t))
        choices.append(SectionChoice(lot.name, names, old, new, section, saved, used, check, used <= utilisation))
    tell("Done", 1.0)
    files = (*source.files, *tubes.files)
    return Sizing(
        best.model, best.results, tuple(choices), before.mass.structure, 1 + len(trials), best.harmed, model, files
    )


def _trials(
    model: Model, before: Results, plan: SizingPlan, tubes: Catalogue, target: float, slenderness: float, tell: Progress
) -> list[_TrialDesign]:
    aims, trials, results = np.full(len(plan.lots), target), list[_TrialDesign](), before
    holding: Design | None = None
    tried: set[Design] = set()
    for number in range(MOST_ROUNDS):
        design = _choose(UtilisationEstimate(results, plan, tubes), aims, slenderness, holding)
        if design not in tried:
            tried.add(design)
            tell(f"Analysis {len(tried) + 1}", 1 - 0.8 ** len(tried))
            sized = _with_sizes(model, before.members, plan, tubes, design)
            try:
                found = run(sized)
            except UnstableError:
                if not trials and number == MOST_ROUNDS - 1:
                    raise
                aims *= 0.8
                continue
            forecast = UtilisationEstimate(found, plan, tubes)
            used = [forecast.actual(lot) for lot in range(len(plan.lots))]
            trials.append(_TrialDesign(design, sized, found, used, _harmed(before, found)))
            results = found
            if number < FREE_ROUNDS - 1:
                continue
        trial = next((one for one in trials if one.design == design), None)
        if trial is None:
            aims *= 0.8
            continue
        reached, results = np.array([used for used, _ in trial.used]), trial.results
        failing = reached > target
        if failing.any():
            aims[failing] *= np.clip(target / reached[failing], 0.7, 0.98)
            holding = design
        elif trial.harmed:
            aims, holding = np.minimum(aims, np.maximum(reached, 0.3 * aims)) * 0.9, design
        else:
            break
    if not trials:
        raise UnstableError("no choice of tubes gave a stable structure", "Add heavier tubes to the catalogue")
    return trials


def _choose(forecast: UtilisationEstimate, aims: Array, slenderness: float, holding: Design | None) -> Design:
    """Braces before their chords. A family that meets its aims with the tubes of ``holding`` keeps them."""
    plan, tubes = forecast.plan, forecast.catalogue
    design = [0] * len(plan.lots)
    for family in plan.families:
        lots = list(family)
        # What a choice costs: its excess over the aim first, and then its weight.
        excess = np.array([np.clip(forecast.utilisation(lot, family) - aims[lot], 0, 1e6) for lot in lots])
        cost = 1e9 * np.where(excess > 0, 1e-3 + excess, 0) + np.outer(
            [plan.lots[lot].tonnes for lot in lots], tubes.area
        )
        cost[~np.array([forecast.fits(lot, family, slenderness) for lot in lots])] = np.inf
        options = [np.where(np.abs(tubes.D - D) < SAME, cost, np.inf) for D in np.unique(tubes.D)]
        best = min(options, key=lambda option: option.min(axis=1).sum())
        if np.isinf(best.min(axis=1)).any():
            raise InputError(
                f"no tube of the catalogue suits {', '.join(plan.lots[lot].name for lot in lots)}, whatever the load",
                f"It needs k L / r up to {slenderness:g}, D/t within the rules, room for what is inside it, and a "
                "diameter between those of its braces and its chords. Add tubes, or keep the group as it is",
            )
        chosen = best.argmin(axis=1)
        if holding and (cost[range(len(lots)), held := np.array(holding)[lots]] < 1e6).all():
            chosen = held
        for lot, tube in zip(lots, chosen.tolist(), strict=True):
            design[lot] = tube
            forecast.settle(lot, tube)
    return tuple(design)


def _with_sizes(model: Model, names: tuple[str, ...], plan: SizingPlan, tubes: Catalogue, design: Design) -> Model:
    sections, members = dict(model.sections), dict(model.members)
    for lot, row in zip(plan.lots, design, strict=True):
        name, tube = tubes.names[row], Tube(shape="tube", D=float(tubes.D[row]), t=float(tubes.t[row]))
        if sections[lot.section] == tube:
            continue
        while sections.setdefault(name, tube) != tube:
            name += "_sized"
        for member in lot.rows:
            members[names[member]] = members[names[member]].model_copy(update={"section": name})
    return model.model_copy(update={"sections": sections, "members": members})


def _harmed(before: Results, after: Results) -> tuple[str, ...]:
    kinds = dict.fromkeys(table.kind for table in before._verdict.tables)
    harmed = []
    for kind in kinds:
        now = {name: used for name, used, _, _ in after._verdict.ranking(kind)}
        for name, used, _, _ in before._verdict.ranking(kind):
            if name not in now or used <= 1 < now[name]:
                harmed.append(f"{kind} {name}")
    return tuple(harmed)
