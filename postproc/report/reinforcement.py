"""The section on the steel that concrete shells need, and on detailing."""

import numpy as np

from fopfem.postproc.report.page import PAPER_ROWS, Blocks, Page
from fopfem.postproc.report.worked import is_detail, with_unit
from fopfem.postproc.tables.table import tabled

NEEDS = ("given", "strength", "cracks", "all")
BARS = ("front x", "front y", "back x", "back y")


def reinforcement(page: Page) -> Blocks:
    yield from _shell_steel(page)
    details = [one for one in page.solution.log.workings if is_detail(one)]
    if details:
        yield page.heading("Detailing")
        rows = [
            (one.title, one.clause, *(with_unit(page, step) for step in one.inputs), one.inputs[1].meaning)
            for one in details
        ]
        yield page.table(tabled("rule, clause, given, limit, which is", rows), words=["rule", "which is"])


def _shell_steel(page: Page) -> Blocks:
    found = page.solution.checked.reinforcement
    if found is None:
        return
    shells = page.solution.mesh.shells
    tonnage = found.tonnage(shells)
    rows = [(group, *(tonnes[need] for need in NEEDS)) for group, tonnes in tonnage.items()]
    headers = "group, given [t], for strength [t], for cracks too [t], for all checks [t]"
    yield page.table(tabled(headers, rows), on_paper=2 * PAPER_ROWS)
    yield page.note("Groups may overlap. ∞ means that no amount of steel will serve: the section must grow.")
    yield page.picture("steel", page.say("The bars that the heaviest layer of each shell needs"))
    yield page.picture("cracks", page.say("Crack width with the given bars"))
    widths = np.fmax.reduce(found.widths.get("", found.given * np.nan), axis=(1, 2))
    needed = np.column_stack([found.all.reshape(-1, 4), found.links, widths])
    most = [(group, *np.fmax.reduce(needed[shells.groups[group]]).tolist()) for group in tonnage]
    yield page.heading("The most that any shell of a group needs")
    headers = f"group, {', '.join(f'{bar} [m2/m]' for bar in BARS)}, links [m2/m2], crack width [m]"
    yield page.table(tabled(headers, most), dict.fromkeys(BARS, "cm2/m") | {"links": "cm2/m2", "crack width": "mm"})
    yield page.note("The front is the face on the normal's side. Crack widths are with the given bars.")
