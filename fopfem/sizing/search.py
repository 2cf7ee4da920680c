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
from fopfem.sizing.groups import SizingPlan, plan_groups
from fopfem.sizing.outcome import SectionChoice, Sizing

FREE_ROUNDS, MOST_ROUNDS = 6, 20
"""In the first, every group may change. After them only those that fail do, which stops the sizes from oscillating."""
Design = tuple[int, ...]
"""Each group's row in the catalogue."""


@dataclass(frozen=True)
class _TrialDesign:
    design: Design
    model: Model
    results: Results
    used: list[tuple[float, str]]  # by group
    newly_failing: tuple[str, ...]  # what passed in the input and now fails, or has lost its check

    def rank(self, target: float) -> tuple[float, bool, float]:
        over = sum(min(used, 1e6) - target for used, _ in self.used if used > target)
        return over, bool(self.newly_failing), self.results.mass.structure


@usual_arithmetic()
def size(
    model: ModelSource,
    catalogue: CatalogueSource | None = None,
    *,
    keep: Collection[str] = (),
    same_diameter: bool = False,
    utilisation: float = 1.0,
    slenderness: float = 120.0,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> Sizing:
    """Finds the lightest tubes of a catalogue with which members and joints pass.

    The tubes of one group and section get one size. Prints nothing, and changes neither the model nor its files.

    Args:
        model: A path, a dict or a ``Model``, as for ``read_model``. It needs loads, and ``checks.steel``.
        catalogue: A model file or a table of sections, or pairs of diameter and wall in m. By default, a grid of
            round sizes from 200 to 4000 mm.
        keep: The names of groups and sections to leave as they are.
        same_diameter: Whether to change the walls only.
        utilisation: The most that a sized tube or its joints may have: above 0, and up to 1.
        slenderness: The greatest k L / r.
        encoding: That of the model's files and the catalogue, where they are not UTF-8, such as ``"cp1251"``.
        progress: Called with the name of each stage, and the share of the work that is done.

    Returns:
        The best design that was tried. Its ``found`` says whether the sizes pass.

    Raises:
        InputError: If there is nothing to size, or no tube of the catalogue suits a group under any load.
        UnstableError: If the input, or every choice of tubes, is unstable.
    """
    if not 0 < utilisation <= 1 or not slenderness > 0:
        raise InputError(
            "the limits are out of range", "Give a utilisation above 0 and up to 1, and a slenderness above 0"
        )
    tubes = read_catalogue(catalogue, encoding)
    source = open_model(model, Log(), encoding=encoding)
    report = progress or (lambda stage, done: None)
    if source.model.checks is None or source.model.checks.steel is None:
        error = InputError("there are no steel rules to size by", "Give checks: {steel: norsok-n004}", item=("checks",))
        source.locate(error)
        raise error
    report("Analysis of the input", 0.0)
    before = run(model, encoding=encoding)
    if not before.cases:
        raise InputError("there is no load to size for", "Give load_cases")
    keep = [keep] if isinstance(keep, str) else [str(name) for name in keep]
    plan = plan_groups(source.model, before.model, before._solution.mesh, tubes, keep, same_diameter)
    trials = _trials(source.model, before, plan, tubes, utilisation, slenderness, report)
    best = min(trials, key=lambda trial: trial.rank(utilisation))
    choices = []
    for group, (used, check) in zip(plan.groups, best.used, strict=True):
        names = tuple(before.members[row] for row in group.rows)
        section = best.model.members[names[0]].section
        old = source.model.sections[group.section]
        new = best.model.sections[section]
        assert isinstance(old, Tube)
        assert isinstance(new, Tube)
        saved = 1000 * group.tonnes * np.pi * (old.t * (old.D - old.t) - new.t * (new.D - new.t))
        choices.append(SectionChoice(group.name, names, old, new, section, saved, used, check, used <= utilisation))
    report("Done", 1.0)
    files = (*source.files, *tubes.files)
    return Sizing(
        best.model,
        best.results,
        tuple(choices),
        before.mass.structure,
        1 + len(trials),
        best.newly_failing,
        model,
        encoding,
        files,
    )


def _trials(
    model: Model,
    before: Results,
    plan: SizingPlan,
    tubes: Catalogue,
    target: float,
    slenderness: float,
    report: Progress,
) -> list[_TrialDesign]:
    targets = np.full(len(plan.groups), target)
    trials: list[_TrialDesign] = []
    results = before
    previous: Design | None = None
    tried: set[Design] = set()
    for number in range(MOST_ROUNDS):
        design = _choose(UtilisationEstimate(results, plan, tubes), targets, slenderness, previous)
        if design not in tried:
            tried.add(design)
            report(f"Analysis {len(tried) + 1}", 1 - 0.8 ** len(tried))
            sized = _with_sizes(model, before.members, plan, tubes, design)
            try:
                sized_results = run(sized)
            except UnstableError:
                if not trials and number == MOST_ROUNDS - 1:
                    raise
                targets *= 0.8
                continue
            estimate = UtilisationEstimate(sized_results, plan, tubes)
            used = [estimate.actual(group) for group in range(len(plan.groups))]
            trials.append(_TrialDesign(design, sized, sized_results, used, _newly_failing(before, sized_results)))
            results = sized_results
            if number < FREE_ROUNDS - 1:
                continue
        trial = next((earlier for earlier in trials if earlier.design == design), None)
        if trial is None:
            targets *= 0.8
            continue
        reached = np.array([used for used, _ in trial.used])
        results = trial.results
        failing = reached > target
        if failing.any():
            targets[failing] *= np.clip(target / reached[failing], 0.7, 0.98)
            previous = design
        elif trial.newly_failing:
            targets = np.minimum(targets, np.maximum(reached, 0.3 * targets)) * 0.9
            previous = design
        else:
            break
    if not trials:
        raise UnstableError("no choice of tubes gave a stable structure", "Add heavier tubes to the catalogue")
    return trials


def _choose(estimate: UtilisationEstimate, targets: Array, slenderness: float, previous: Design | None) -> Design:
    """Braces before their chords. A family that meets its targets with the tubes of ``previous`` keeps them."""
    plan, tubes = estimate.plan, estimate.catalogue
    design = [0] * len(plan.groups)
    for family in plan.families:
        groups = list(family)
        # What a choice costs: its excess over the target first, and then its weight.
        excess = np.array([np.clip(estimate.utilisation(group, family) - targets[group], 0, 1e6) for group in groups])
        cost = 1e9 * np.where(excess > 0, 1e-3 + excess, 0) + np.outer(
            [plan.groups[group].tonnes for group in groups], tubes.area
        )
        cost[~np.array([estimate.fits(group, family, slenderness) for group in groups])] = np.inf
        options = [np.where(np.abs(tubes.D - D) < SAME, cost, np.inf) for D in np.unique(tubes.D)]
        best = min(options, key=lambda option: option.min(axis=1).sum())
        if np.isinf(best.min(axis=1)).any():
            names = ", ".join(plan.groups[group].name for group in groups)
            raise InputError(
                f"no tube of the catalogue suits {names}, whatever the load",
                f"It needs k L / r up to {slenderness:g}, D/t within the rules, room for what is inside it, and a "
                "diameter between those of its braces and its chords. Add tubes, or keep the group as it is",
            )
        chosen = best.argmin(axis=1)
        if previous:
            previous_tubes = np.array(previous)[groups]
            if (cost[range(len(groups)), previous_tubes] < 1e6).all():
                chosen = previous_tubes
        for group, tube in zip(groups, chosen.tolist(), strict=True):
            design[group] = tube
            estimate.settle(group, tube)
    return tuple(design)


def _with_sizes(model: Model, names: tuple[str, ...], plan: SizingPlan, tubes: Catalogue, design: Design) -> Model:
    sections, members = dict(model.sections), dict(model.members)
    for group, row in zip(plan.groups, design, strict=True):
        name = tubes.names[row]
        tube = Tube(shape="tube", D=float(tubes.D[row]), t=float(tubes.t[row]))
        if sections[group.section] == tube:
            continue
        while sections.setdefault(name, tube) != tube:
            name += "_sized"
        for member in group.rows:
            members[names[member]] = members[names[member]].model_copy(update={"section": name})
    return model.model_copy(update={"sections": sections, "members": members})


def _newly_failing(before: Results, after: Results) -> tuple[str, ...]:
    kinds = dict.fromkeys(table.kind for table in before._verdict.tables)
    newly_failing = []
    for kind in kinds:
        now = {name: used for name, used, _, _ in after._verdict.ranking(kind)}
        for name, used, _, _ in before._verdict.ranking(kind):
            if name not in now or used <= 1 < now[name]:
                newly_failing.append(f"{kind} {name}")
    return tuple(newly_failing)
