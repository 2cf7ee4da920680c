"""A run in one row of a table."""

from typing import Any

from fopfem.postproc.overview import base_sweep, greatest_displacement
from fopfem.postproc.solution import Solution

PERIODS = 3


def headline(solution: Solution) -> dict[str, Any]:
    """By header. Each design case has its own columns."""
    row: dict[str, Any] = {}
    if solution.outcome:
        row["verdict"] = solution.outcome
        for status in ("missing", "excluded"):
            row[status] = ", ".join(state.name for state in solution.limit_states or () if state.status == status)
    row["mass [kg]"] = solution.mass.total
    for number, frequency in enumerate(solution.modes.frequencies[:PERIODS] if solution.modes else (), 1):
        row[f"period {number} [s]"] = float(1 / frequency)
    for record in solution.verdict().governing(count=1):
        governs = f"{record.kind} {record.item}"
        row |= {"utilisation": record.utilisation, "governs": governs, "clause": record.clause, "case": record.case}
    if solution.checked.tables or solution.checked.unchecked:
        row["unchecked"] = sum(len(gap.items) for gap in solution.checked.unchecked if not gap.partly)
    if solution.fatigue and solution.fatigue.joints:
        row["shortest-lived joint"], row["fatigue life [years]"] = next(iter(solution.fatigue.lives.items()))
    for name, found in solution.buckling.items():
        row[f"{name} buckling factor"] = float(found.factors.min(initial=float("inf")))
    for name in solution.design_cases:
        state = solution.response(name)
        shear, overturning = base_sweep(state)
        row[f"{name} shear [N]"], row[f"{name} overturning [N m]"] = float(shear.max()), float(overturning.max())
        row[f"{name} displacement [m]"] = greatest_displacement(state)[0]
    return row | {"warnings": " | ".join(solution.log.warnings)}
