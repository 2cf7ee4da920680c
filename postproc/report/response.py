"""The sections on what the structure does: base loads, modes, spectra and buckling."""

import numpy as np

from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.overview import base_sweep, reaction_envelope
from fopfem.postproc.report.page import PAPER_ROWS, Blocks, Page, tag
from fopfem.postproc.report.plots import Line, PlotPanel, plot
from fopfem.postproc.tables import cases
from fopfem.postproc.tables.table import beside, tabled
from fopfem.solvers.response.definition import CaseDefinition

MOST_CURVES = 8
MOST_PLOTS = 8
MOST_MODES = 10
MODE_PICTURES = 4


def base_loads(page: Page) -> Blocks:
    solution, say = page.solution, page.say
    if not solution.cases:
        return
    yield page.table(cases.cases(page.choice), {"displacement": "mm", "overturning": "MN m"})
    yield page.note(
        "The greatest over headings, phases and time. Moments are about z = {} m on the vertical axis; upward is "
        "positive. The residual is the sum of loads and reactions, as a share of the loads.",
        say.short(float(solution.mesh.base_point[2])),
    )
    if any(definition.has_spectrum for definition in solution.cases.values()):
        yield page.note(
            "Under a spectrum, shear, overturning and displacement put together the peaks of their components, which "
            "do not act at once. They are upper bounds."
        )
    yield page.picture("loads", say("The loads of the case with the greatest base shear, at its worst position"))
    yield page.picture("displacement", say("Displacement in the design case and position in which it is greatest"))
    swept = [
        definition for definition in solution.cases.values() if definition.positions > 1 and definition.times is None
    ]
    own = [definition for definition in swept if not definition.is_combination]
    held = sorted((r for r in swept if r.is_combination), key=lambda r: -base_sweep(solution.response(r.name))[1].max())
    for index, definition in enumerate(own + held[:1]):
        yield from _sweep(page, definition, index < MOST_PLOTS and not (own and definition.is_combination))
    yield from _reactions(page)


def _reactions(page: Page) -> Blocks:
    found, mesh, footing = reaction_envelope(page.solution), page.solution.mesh, page.solution.footing
    on_bed = {mesh.node_names[row] for row in footing.nodes_on_bed_alone(mesh)} if footing else set()
    values = np.column_stack([found.horizontal, found.least_vertical, found.most_vertical, found.moment])
    rows = [row for row in beside(zip(found.nodes, strict=True), values) if row[0] not in on_bed]
    if rows:
        yield page.heading("Reactions, over the design cases")
        rows.sort(key=lambda row: -max(map(abs, row[1:4])))
        headers = "node, horizontal [N], least upward [N], most upward [N], moment [N m]"
        yield page.table(tabled(headers, rows), on_paper=PAPER_ROWS)


def _sweep(page: Page, definition: CaseDefinition, plotted: bool) -> Blocks:
    say, sweeps = page.say, base_sweep(page.solution.response(definition.name))
    headings = [None] if definition.headings is None else definition.headings.tolist()
    yield page.heading(
        "{}, by heading and phase" if definition.phases is not None else "{}, by heading", definition.name
    )
    rows = []
    for row, heading in enumerate(headings):
        peaks = [(float(one[row].max()), definition.angles(int(one[row].argmax()))[1]) for one in sweeps]
        rows.append((heading, *peaks[0], *peaks[1]))
    headers = "heading [deg], shear [N], phase [deg], overturning [N m], phase [deg]"
    yield page.table(tabled(headers, rows), {"overturning": "MN m"})
    if plotted and definition.phases is not None and len(definition.phases) > 1:
        shown, order = (
            np.sort(np.argsort(-sweeps[1].max(axis=1), kind="stable")[:MOST_CURVES]),
            np.argsort(definition.phases),
        )
        names = ["" if headings[row] is None else f"{say.short(headings[row])}°" for row in shown]
        ticks = np.arange(0, 361, 90) if definition.phases.min() >= 0 and definition.phases.max() > 270 else ()
        panels = [
            PlotPanel(
                page.say.label("phase", "deg"),
                page.say.label(what, unit),
                [
                    Line(definition.phases[order], values[row, order] / SCALES[unit], name)
                    for row, name in zip(shown, names, strict=True)
                ],
                ticks=list(ticks),
            )
            for values, (what, unit) in zip(sweeps, (("shear", "kN"), ("overturning", "MN m")), strict=True)
        ]
        caption = say("Magnitudes of the base shear and the overturning moment in {}", definition.name)
        yield page.figure(plot(panels, say, say("heading")), caption)


def modes(page: Page) -> Blocks:
    found = page.solution.modes
    if found is None:
        return
    say, table = page.say, cases.modes(page.choice)
    yield page.table(table, on_paper=2 * PAPER_ROWS)
    shares = (say.fixed(100 * share, 1) for share in found.mass_share)
    yield page.note(
        "Masses are effective modal masses. All {} modes hold {}% along x, {}% along y and {}% along z of the mass "
        "that is free to move.",
        len(found.frequencies),
        *shares,
    )
    periods = enumerate(1 / found.frequencies[:MODE_PICTURES], 1)
    yield tag(
        "div",
        *(
            page.picture(f"mode {n}", say("Mode {}, with a period of {} s", n, say.number(period)))
            for n, period in periods
        ),
        class_="pictures",
    )


def spectra(page: Page) -> Blocks:
    solution, say = page.solution, page.say
    for name, definition in solution.cases.items():
        spectrum = None if definition.is_combination else page.results.model.load_cases[name].spectrum
        if spectrum is None or solution.modes is None or not definition.has_spectrum:
            continue
        term = solution.response(name).spectra[0]
        periods, gamma = term.periods, term.excitation
        if periods is None or gamma is None:
            periods, gamma = 1 / solution.modes.frequencies, solution.modes.excitation
        weights = term.rule.weights[:, : len(periods)].T  # participation times acceleration
        accelerations = np.divide(weights, gamma, out=np.full_like(gamma, np.nan), where=gamma != 0)
        yield page.heading("Case {}", name)
        yield page.facts(
            [
                ("Damping [%]", say.short(100 * spectrum.damping)),
                ("Modes are combined by", spectrum.combine.upper().replace("GREATER", "max(SRSS, CQC)")),
                ("Directions are combined by", spectrum.combine_directions.upper()),
                (
                    "Factors on the spectrum",
                    "; ".join(f"{axis}: {say.short(f)}" for axis, f in spectrum.directions.items()),
                ),
                ("Missing mass is added", say("yes" if spectrum.missing_mass else "no")),
            ]
        )
        lines = []
        for axis, letter in enumerate("xyz"):
            factor = spectrum.directions.get(letter)  # type: ignore[call-overload]
            if factor:
                lines.append(Line(periods, accelerations[:, axis], say("along {}", letter), dots=True, look=axis))
                curve = getattr(spectrum, "table", None)
                if curve:
                    known, values = np.array(curve).T
                    lines.append(Line(known, factor * values, look=axis))
        lines.append(Line([0], [0], look=7))  # brings the origin into view
        panel = PlotPanel(page.say.label("period", "s"), page.say.label("acceleration", "m/s2"), lines)
        yield page.figure(plot([panel], say), say("The spectrum of {}. The marks are the modes", name))
        shears = np.abs(gamma * weights)
        most = np.argsort(-shears.max(axis=1), kind="stable")[:MOST_MODES]
        most = np.sort(most[shears[most].max(axis=1) >= 1e-4 * shears.max()])
        unshaken = [not spectrum.directions.get(letter) for letter in "xyz"]  # type: ignore[call-overload]
        accelerations, shears = (np.where(unshaken, np.nan, one) for one in (accelerations, shears))
        columns = ", ".join([*(f"Sa {axis} [m/s2]" for axis in "xyz"), *(f"force {axis} [N]" for axis in "xyz")])
        values = np.column_stack([periods, accelerations, shears])[most]
        yield page.table(tabled(f"mode, period [s], {columns}", beside(((int(n) + 1,) for n in most), values)))
        yield page.note(
            "The modes with the greatest base force, which is the effective mass times the acceleration Sa."
        )
        yield tag("h4", say("Peak base loads, with the modes and directions combined"))
        base = page.results.case(name).base_loads()
        if definition.headings is None:
            yield page.table(tabled(cases.LOADS, [base.tolist()]))
        else:
            yield page.table(
                tabled(f"heading [deg], {cases.LOADS}", np.column_stack([definition.headings, base]).tolist())
            )


def buckling(page: Page) -> Blocks:
    if not page.solution.buckling:
        return
    yield page.table(cases.buckling(page.choice), words=["moves most"])
    yield page.note("A factor is that on the whole case at which the perfect, elastic structure buckles.")
    for name, found in page.solution.buckling.items():
        if not len(found.factors):
            yield tag("p", page.say("No buckling in {}.", name))
    yield page.picture("buckling", page.say("The buckling mode with the lowest factor"))
