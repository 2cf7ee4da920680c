"""The response to earthquake spectra, mode by mode."""

from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, DataTable, Facts, Line, Note, Plot, PlotPanel, Subheading
from fopfem.postproc.content.columns import HEADING, LOADS, MODE, PERIOD
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.table import Column, Table, beside, largest
from fopfem.postproc.content.topic import ReportSection, ResultTopic
from fopfem.postproc.locale.words import Words
from fopfem.solvers.response.case_response import CaseResponse

MOST_MODES = 10
LEAST_SHARE = 1e-4
"""Of the greatest modal force, for a mode to be listed."""
MODAL_COLUMNS = (
    MODE,
    PERIOD,
    *(Column(Message("Sa {axis}", axis=axis), "m/s2") for axis in "xyz"),
    *(Column(Message("force {axis}", axis=axis), "N") for axis in "xyz"),
)


def _section(report: ReportContext) -> Blocks:
    for name, definition in report.solution.cases.items():
        if definition.has_spectrum and not definition.is_combination:
            yield from _case(report, name)


def _case(report: ReportContext, name: str) -> Blocks:
    say, modes, spectrum = report.say, report.solution.modes, report.model.load_cases[name].spectrum
    if spectrum is None or modes is None:
        return
    response = report.solution.response(name)
    term = response.spectra[0]
    periods, excitation = term.periods, term.excitation
    if periods is None or excitation is None:
        periods, excitation = 1 / modes.frequencies, modes.excitation
    weights = term.rule.weights[:, : len(periods)].T  # participation times acceleration, (modes, 3)
    accelerations = np.divide(weights, excitation, out=np.full_like(excitation, np.nan), where=excitation != 0)
    directions = {str(axis): factor for axis, factor in spectrum.directions.items()}
    factors = np.array([directions.get(axis, 0.0) for axis in "xyz"])

    yield Subheading(say("Case {}", name))
    yield Facts(
        [
            (say.label("Damping", "%"), say.short(100 * spectrum.damping)),
            (say("Modes are combined by"), spectrum.combine.upper().replace("GREATER", "max(SRSS, CQC)")),
            (say("Directions are combined by"), spectrum.combine_directions.upper()),
            (say("Factors on the spectrum"), "; ".join(f"{axis}: {say.short(f)}" for axis, f in directions.items())),
            (say("Missing mass is added"), say("yes") if spectrum.missing_mass else say("no")),
        ]
    )
    lines = _lines(say, periods, accelerations, factors, getattr(spectrum, "table", None))
    panel = PlotPanel(say.label("period", "s"), say.label("acceleration", "m/s2"), lines)
    yield Plot(say("The spectrum of {}. The marks are the modes", name), [panel])
    yield DataTable(_modal_table(periods, accelerations, np.abs(excitation * weights), factors))
    yield Note(say("The modes with the greatest base force, which is the effective mass times the acceleration Sa."))
    yield Subheading(say("Peak base loads, with the modes and directions combined"), minor=True)
    yield DataTable(_base_loads(response))


def _lines(say: Words, periods: Array, accelerations: Array, factors: Array, curve: Any) -> list[Line]:
    """A mark for each mode along each axis that is shaken, and the ``curve`` if the model gives it as a table."""
    lines = []
    for axis in np.flatnonzero(factors).tolist():
        lines.append(Line(periods, accelerations[:, axis], say("along {}", "xyz"[axis]), dots=True, look=axis))
        if curve:
            curve_periods, curve_accelerations = np.array(curve).T
            lines.append(Line(curve_periods, factors[axis] * curve_accelerations, look=axis))
    return [*lines, Line([0], [0], look=7)]  # which brings the origin into view


def _modal_table(periods: Array, accelerations: Array, forces: Array, factors: Array) -> Table:
    """``accelerations`` and base ``forces`` are ``(modes, 3)``. An axis that is not shaken is left empty."""
    sizes = forces.max(axis=1)
    listed = [mode for mode in largest(MOST_MODES, sizes) if sizes[mode] >= LEAST_SHARE * sizes.max()]
    values = np.column_stack([periods, *np.where(factors == 0, np.nan, [accelerations, forces])])
    return Table(MODAL_COLUMNS, beside([(mode + 1,) for mode in listed], values[listed]))


def _base_loads(response: CaseResponse) -> Table:
    loads, headings = response.extreme(lambda load: load.base).T, response.definition.headings
    if headings is None:
        return Table(LOADS, loads.tolist())
    return Table((HEADING, *LOADS), np.column_stack([headings, loads]).tolist())


TOPIC = ResultTopic(section=ReportSection(Message("Earthquake"), _section))
