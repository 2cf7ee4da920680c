"""The time histories in the summary."""

import numpy as np

from fopfem.postproc.history.facts import MEASURES, peaks
from fopfem.postproc.history.getters import suites
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import figure, paragraph, table

MOST_ROWS = 8


def history_summary(solution: Solution) -> list[str]:
    if not solution.histories:
        return []
    rows = [["History", "method", "seconds", "steps", "peak shear at s", "over static: shear", "moment", "motion"]]
    notes = []
    for name, facts in list(solution.histories.items())[:MOST_ROWS]:
        response = solution.response(name)
        times, shear = np.asarray(response.definition.times), np.hypot(*response.steady(lambda load: load.base[:2]))
        ratios = [f"{facts.amplification[key]:.2f}" if key in facts.amplification else "" for key in MEASURES]
        rows.append(
            [name, facts.method, f"{times[-1]:.5g}", f"{len(times):,}", f"{times[shear.argmax()]:.6g}", *ratios]
        )
        if facts.floors:
            most = np.linalg.norm(facts.floor_accelerations[:], axis=2).max(axis=0)
            notes.append(f"{name}: floors reach {most.max():.3g} m/s2, at {facts.floors[most.argmax()]}")
    if len(solution.histories) > MOST_ROWS:
        notes.append(f"and {len(solution.histories) - MOST_ROWS} more in the results")
    for suite, names in suites(solution).items():
        shear, moment, motion = np.mean([peaks(solution.response(name)) for name in names], axis=0)
        notes.append(
            f"Mean of {len(names)} peaks in {suite}: shear {figure(shear, 1e3)} kN, overturning "
            f"{figure(moment, 1e3)} kNm, moves {figure(motion, 1e-3)} mm"
        )
    return table(rows, left=(0, 1)) + [line for note in notes for line in paragraph(f"  {note}")]
