"""The section on fatigue and vortex shedding."""

from fopfem.postproc.fatigue import tables
from fopfem.postproc.report.page import PAPER_ROWS, Blocks, Page
from fopfem.postproc.tables.table import tabled

MOST_CAUSES = 10
FACTORS = ("SCF axial crown", "SCF axial saddle", "SCF in plane", "SCF out of plane")


def fatigue(page: Page) -> Blocks:
    found = page.solution.fatigue
    if found is None:
        return
    lives = tables.fatigue_lives(page.choice)
    if lives.rows:
        printed = max(PAPER_ROWS, sum(value > 1 for value in lives.column("utilisation")))
        shown = lives.only("joint", "brace", "life", "design factor", "utilisation", "side", "place", "curve")
        yield page.table(shown, words=["side", "place", "curve"], on_paper=printed)
        yield page.note(
            "The worst hot spot of each brace. Its utilisation is the service life of {} years, times the design "
            "factor, over its life.",
            page.say.short(found.years),
        )
        yield page.heading("Stress concentration factors at those hot spots")
        yield page.table(lives.only("joint", "brace", *FACTORS), on_paper=printed)
        joint, brace = lives.rows[0][:2]
        causes = [
            (*row[2:4], 100 * row[4]) for row in tables.fatigue_causes(page.choice).rows if row[:2] == (joint, brace)
        ]
        if causes:
            yield page.heading("What does the damage at {} ({})", joint, brace)
            yield page.table(tabled("condition, heading [deg], share [%]", causes), on_paper=MOST_CAUSES)
    shedding = tables.vortex_shedding(page.choice)
    if shedding.rows:
        yield page.heading("Vortex shedding")
        yield page.table(shedding, words=["flow", "vibration"], on_paper=PAPER_ROWS)
