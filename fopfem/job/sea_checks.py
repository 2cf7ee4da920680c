"""What checks add to cases with waves: inertia before they are solved, and its absence and slam after."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from fopfem.job.piles import PiledGround
from fopfem.job.recheck import Check, checked_again
from fopfem.job.slamming import slam_checks, with_slam
from fopfem.job.wave_dynamics import Alternative, with_wave_dynamics
from fopfem.job.wave_modes import OnGround
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Checked, CheckTable
from fopfem.postproc.checks.engine.worst_of import retitled, worst_of
from fopfem.postproc.solution import Solution
from fopfem.solvers.system import System


@dataclass(frozen=True)
class SeaRecords:
    """Those of the cases in their other form, and under slam."""

    alternatives: Checked | None
    slam: list[CheckTable]
    log: Log

    def added_to(self, checked: Checked, log: Log) -> Checked:
        """Each record becomes the worse of the static and the dynamic one."""
        log.extend(self.log)
        return with_slam(worst_of(checked, self.alternatives) if self.alternatives else checked, self.slam)


SeaChecks = Callable[[Solution, Check], SeaRecords]
"""Only reads the solution, and so may run beside its own checks."""


def with_design_waves(
    model: Model, solution: Solution, system: System, masses: Masses, ground: PiledGround | None, on_ground: OnGround
) -> tuple[Solution, SeaChecks]:
    """Adds inertia to the cases on the linear ``system``, and gives the checks that this leaves to be made."""
    solution, alternatives = with_wave_dynamics(model, solution, system, masses, ground, on_ground)

    def sea_checks(solved: Solution, check: Check) -> SeaRecords:
        solved = replace(solved, log=Log())
        other_form = _alternative_checks(model, solved, alternatives, system, masses, on_ground, check)
        return SeaRecords(other_form, slam_checks(model, solved, system, check), solved.log)

    return solution, sea_checks


def _alternative_checks(
    model: Model,
    solution: Solution,
    alternatives: dict[str, Alternative],
    system: System,
    masses: Masses,
    on_ground: OnGround,
    check: Check,
) -> Checked | None:
    """``system`` is that of the static cases."""
    if not alternatives:
        return None
    definitions = {name: alternative.definition for name, alternative in alternatives.items()}
    other = replace(solution, cases=definitions, log=Log())
    second_order = tuple(name for name in definitions if solution.cases[name].second_order)
    if second_order:
        from fopfem.job.stability import with_p_delta

        analysis = model.analysis.model_copy(update={"p_delta": second_order})
        other = with_p_delta(model.model_copy(update={"analysis": analysis}), other, system, masses, on_ground)
    other = on_ground(other)
    cases, piles = dict(solution.cases), solution.piles
    for name, definition in other.cases.items():
        in_time = tuple(term for term in cases[name].terms if term.series is not None)
        cases[name] = replace(cases[name], terms=definition.terms + in_time)
    if piles and other.piles:
        piles = replace(piles, lines=piles.lines | other.piles.lines)
    checked = checked_again(
        model, replace(solution, load_responses=other.load_responses, cases=cases, piles=piles), definitions, check
    )
    endings = {True: "with the inertia in waves", False: "without the inertia in waves"}
    tables = tuple(retitled(table, endings[alternatives[table.case].dynamic]) for table in checked.tables)
    return replace(checked, tables=tables)
