"""The natural modes."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import PAPER_ROWS, Blocks, DataTable, ModelPicture, Note, PictureGrid
from fopfem.postproc.content.columns import FREQUENCY, MODE, PERIOD
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, beside
from fopfem.postproc.content.topic import Figures, GridArray, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import counted

SUMMARY_PERIODS = 6
HEADLINE_PERIODS = 3
MOST_PICTURES = 4
COLUMNS = (
    MODE,
    FREQUENCY,
    PERIOD,
    *(Column(Message("mass {axis}", axis=axis), "kg") for axis in "xyz"),
    *(Column(Message("sum {axis}", axis=axis), "%") for axis in "xyz"),
)


def periods(solution: Solution) -> Array:
    """In s, longest first. Empty if no modes were asked for."""
    return 1 / solution.modes.frequencies if solution.modes else np.zeros(0)


def _rows(selection: TableSelection) -> list[Row]:
    modes = selection.solution.modes
    if modes is None:
        return []
    free_mass = np.where(modes.free_mass > 1e-12 * modes.free_mass.max(), modes.free_mass, np.nan)
    percent_so_far = 100 * modes.effective_mass.cumsum(axis=0) / free_mass
    values = np.column_stack([modes.frequencies, 1 / modes.frequencies, modes.effective_mass, percent_so_far])
    return beside([(mode + 1,) for mode in range(len(values))], values)


MODES = ResultTable("modes", COLUMNS, _rows)


def _overview(solution: Solution) -> list[str]:
    modes = solution.modes
    if modes is None:
        return []
    longest = ", ".join(f"{period:#.4g}" for period in periods(solution)[:SUMMARY_PERIODS])
    by_axis = zip("xyz", modes.mass_share, modes.free_mass, strict=True)
    shares = ", ".join(f"{axis} {share:.0%}" for axis, share, free_mass in by_axis if free_mass)
    return [f"Periods {longest} s; mass in {counted(len(modes.frequencies), 'mode')}: {shares}"]


def _section(report: ReportContext) -> Blocks:
    say, modes = report.say, report.solution.modes
    if modes is None:
        return
    yield DataTable(MODES(report.selection), on_paper=2 * PAPER_ROWS)
    yield Note(
        say(
            "Masses are effective modal masses. All {} modes hold {}% along x, {}% along y and {}% along z of the mass "
            "that is free to move.",
            len(modes.frequencies),
            *(say.fixed(100 * share, 1) for share in modes.mass_share),
        )
    )
    pictures = []
    for mode, period in enumerate(periods(report.solution)[:MOST_PICTURES], 1):
        caption = say("Mode {}, with a period of {} s", mode, say.number(period))
        pictures.append(ModelPicture(caption, {"mode": mode, "site": False}))
    yield PictureGrid(pictures)


def _grid_arrays(solution: Solution, case: str | None) -> Iterator[GridArray]:
    if case is None and solution.modes:
        shapes = solution.modes.shapes[:]
        for mode in range(shapes.shape[2]):
            yield GridArray(f"mode {mode + 1}", nodes=shapes[:, :3, mode])


def _figures(solution: Solution) -> Figures:
    for mode, period in enumerate(periods(solution)[:HEADLINE_PERIODS].tolist(), 1):
        yield f"period {mode} [s]", period


TOPIC = ResultTopic(
    tables=[MODES],
    overview=_overview,
    section=ReportSection(Message("Natural modes"), _section),
    grid_arrays=_grid_arrays,
    headline=_figures,
    compared=_figures,
)
