"""The one-screen summary of a run."""

import numpy as np

from fopfem.models.errors import some
from fopfem.models.limit_states import DETAILING, LimitState
from fopfem.postproc.checks.engine.records import KINDS, CheckRecord, Unchecked
from fopfem.postproc.checks.verdict import HOW_TO_COMPLETE, NOT_ASSESSED, NOTHING, outside_the_verdict
from fopfem.postproc.fatigue.summary import fatigue_summary
from fopfem.postproc.footing import footing_summary
from fopfem.postproc.history.summary import history_summary
from fopfem.postproc.overview import base_sweep, greatest_displacement, pile_envelope, reaction_envelope, vertical_load
from fopfem.postproc.piles import head_loads_by_heading
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import counted, figure, hanging, paragraph, rounded_up, table

MOST_ROWS = 8
MOST_PILES = 4
MOST_CASES = 10
MOST_HEADINGS = 12
WORST_ITEMS = 5


def summary(solution: Solution, title: str) -> str:
    blocks = [_head(solution, title) + _mass(solution) + _periods(solution) + _stability(solution)]
    if solution.cases:
        blocks += [
            _cases(solution),
            _headings(solution),
            history_summary(solution),
            _reactions(solution),
            _piles(solution),
        ]
        blocks += [footing_summary(solution.footing, map(solution.response, solution.design_cases))]
    if solution.cases or solution.fatigue:
        blocks += [fatigue_summary(solution.fatigue), _checks(solution)]
    if solution.limit_states:
        blocks.append(_limit_states(solution.limit_states))
    blocks.append([line for warning in solution.log.warnings for line in paragraph(f"Warning: {warning}")])
    blocks.append(_verdict(solution))
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _head(solution: Solution, title: str) -> list[str]:
    mesh = solution.mesh
    counts = {"node": len(mesh.points), "member": len(mesh.members), "shell": len(mesh.shells)}
    size = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    return paragraph(f"{title}: {size}" if title else size)


def _mass(solution: Solution) -> list[str]:
    mass = solution.mass
    centre = ", ".join(f"{round(value, 2) + 0.0:.2f}" for value in mass.centre)
    apart = {
        "piles in the soil": mass.piles,
        "growth": mass.growth,
        "flood water": mass.flood,
        "ballast": mass.ballast,
        "added water": 0.0 if mass.added is None else mass.added.max(),
        "from loads": mass.from_loads,
    }
    lines = [
        f"Mass {figure(mass.total, 1e3)} t at ({centre}) m: structure {figure(mass.structure, 1e3)} t, "
        f"lumped {figure(mass.lumped, 1e3)} t"
    ]
    more = [f"{kind} {figure(amount, 1e3)} t" for kind, amount in apart.items() if amount]
    if more:
        lines += paragraph(f"  apart from it: {', '.join(more)}")
    return lines


def _periods(solution: Solution) -> list[str]:
    modes = solution.modes
    if modes is None:
        return []
    periods = ", ".join(f"{1 / frequency:#.4g}" for frequency in modes.frequencies[:6])
    shares = ", ".join(
        f"{axis} {share:.0%}"
        for axis, share, free in zip("xyz", modes.mass_share, modes.free_mass, strict=True)
        if free
    )
    return [f"Periods {periods} s; mass in {counted(len(modes.frequencies), 'mode')}: {shares}"]


def _stability(solution: Solution) -> list[str]:
    lines = []
    for name, found in solution.buckling.items():
        factors = ", ".join(f"{factor:#.4g}" for factor in found.factors[:4])
        definition = solution.cases[name]
        where = (
            f"{name}{definition.place(found.position)}" if definition.times is None else f"the static loads of {name}"
        )
        lines += paragraph(
            f"Buckling factors {factors} in {where}, first near {found.places[0]}"
            if factors
            else f"No buckling in {name}"
        )
    second_order = [name for name, definition in solution.cases.items() if definition.second_order]
    if second_order:
        lines += paragraph(f"P-delta is included in {some(second_order)}")
    return lines


def _cases(solution: Solution) -> list[str]:
    sweeps = {name: base_sweep(solution.response(name)) for name in solution.cases}
    heaviest = sorted(sweeps, key=lambda name: -sweeps[name][1].max())[:MOST_CASES]
    rows = [["Case", "shear kN", "vertical kN", "overturning kNm", "moves mm", "at node", "residual"]]
    for name in (name for name in sweeps if name in heaviest):
        response = solution.response(name)
        motion, node = greatest_displacement(response)
        loads = (sweeps[name][0].max(), vertical_load(response), sweeps[name][1].max())
        rows.append([name, *_rounded(loads), figure(motion, 1e-3), node, f"{response.definition.residual:.0e}"])
    lines = table(rows, left=(0, 5))
    others = [definition.residual for name, definition in solution.cases.items() if name not in heaviest]
    if others:
        lines.append(f"  and {len(others)} more with less overturning; residuals up to {max(others):.0e}")
    return lines


def _rounded(newtons: tuple[float, ...]) -> list[str]:
    """In kN, with what is rounding beside the others shown as 0."""
    return [figure(value if abs(value) > 1e-9 * max(map(abs, newtons)) else 0.0, 1e3) for value in newtons]


def _headings(solution: Solution) -> list[str]:
    lines = []
    swept = [
        name
        for name, definition in solution.cases.items()
        if definition.headings is not None and not definition.is_combination
    ]
    for name in swept[:3]:
        headings = np.asarray(solution.cases[name].headings)
        shear, overturning = (values.max(axis=1) for values in base_sweep(solution.response(name)))
        shown = np.sort(np.argsort(-overturning, kind="stable")[:MOST_HEADINGS])
        which = "by heading" if len(shown) == len(headings) else f"worst {len(shown)} headings"
        rows = [
            [f"{name}, {which}", *(f"{heading:g}" for heading in headings[shown])],
            ["  shear kN", *(figure(value, 1e3) for value in shear[shown])],
            ["  overturning MNm", *(figure(value, 1e6) for value in overturning[shown])],
        ]
        lines += table(rows)
    return lines + [f"  and by heading in the results: {some(swept[3:])}"] * (len(swept) > 3)


def _reactions(solution: Solution) -> list[str]:
    envelope = reaction_envelope(solution)
    columns = (envelope.horizontal, envelope.least_vertical, envelope.most_vertical, envelope.moment)
    heads = {solution.mesh.node_names[head] for head in solution.piles.piles.head} if solution.piles else set()
    if solution.footing:
        heads |= {solution.mesh.node_names[row] for row in solution.footing.nodes_on_bed_alone(solution.mesh)}
    others = np.flatnonzero([node not in heads for node in envelope.nodes])
    if not len(others):
        return []
    order = np.argsort(-np.abs(columns[:3]).max(axis=0)[others], kind="stable")
    shown = others[np.sort(order[: 2 if heads else MOST_ROWS])]
    which = "Reactions" if len(shown) == len(others) else f"Largest {len(shown)} of {len(others):,} reactions"
    rows = [[which, "horizontal kN", "least up kN", "most up kN", "moment kNm"]]
    rows += [[envelope.nodes[row], *_rounded(tuple(column[row] for column in columns))] for row in shown]
    return table(rows)


def _piles(solution: Solution) -> list[str]:
    found = solution.piles
    if found is None:
        return []
    envelope = pile_envelope(solution, found)
    shown = np.sort(np.argsort(-envelope[:, :2].max(axis=1), kind="stable")[:MOST_PILES])
    which = "Piles" if len(shown) == len(envelope) else f"Largest {len(shown)} of {len(envelope)} piles"
    rows = [[which, "push kN", "pull kN", "shear kN", "moment kNm", "sways mm", "settles mm"]]
    for pile in shown:
        moves = (figure(value, 1e-3) for value in envelope[pile, 4:])
        rows.append([found.piles.names[pile], *_rounded(tuple(envelope[pile, :4])), *moves])
    curves = dict.fromkeys(layer.curves.partition(";")[0] for layers in found.layers for layer in layers)
    basis = f". Stiffness in the modes: {found.modal.basis}" if solution.modes else ""
    return table(rows) + _pile_headings(solution) + paragraph(f"  {'; '.join(curves)}{basis}")


def _pile_headings(solution: Solution) -> list[str]:
    """Of the design case with several headings that pushes a pile hardest."""
    swept = [solution.response(name) for name in solution.design_cases if solution.cases[name].grid[0] > 1]
    if not swept or solution.piles is None:
        return []
    found = [(response.definition, head_loads_by_heading(solution.piles, response)) for response in swept]
    definition, loads = max(found, key=lambda pair: pair[1][0].max())
    shown = np.sort(np.argsort(-loads[0], kind="stable")[:MOST_HEADINGS])
    rows = [[f"{definition.name}, by heading", *(f"{heading:g}" for heading in np.asarray(definition.headings)[shown])]]
    for way, values in zip(("push", "pull"), loads[:2, shown], strict=True):
        rows.append([f"  pile {way} kN", *(figure(value, 1e3) for value in values)])
    return table(rows)


def _checks(solution: Solution) -> list[str]:
    checked, verdict = solution.checked, solution.verdict()
    if not checked.tables and not checked.unchecked:
        return ["No checks were asked for."]
    rankings = {kind: ranking for kind in KINDS if (ranking := verdict.ranking(kind))}
    timed = bool(solution.histories)
    rows = [["Worst", "utilisation", "check", "clause", "case", "heading", "phase, time" if timed else "phase", "at"]]
    reasons = []
    for number, (kind, ranking) in enumerate(rankings.items()):
        shown = ranking[: 2 if number else WORST_ITEMS]
        if kind == "foundation":  # one item, which can fail in several ways
            ways = dict.fromkeys(one.rule.check for one in verdict.tables if one.kind == kind)
            shown = sorted((verdict.ranking(kind, way)[0] for way in ways), key=lambda entry: -entry[1])
        for _, _, source, index in shown[:WORST_ITEMS]:
            record = verdict.record(source, index)
            rows.append(_check_row(record))
            reasons += paragraph(f"  {record.item}: {record.reason}") if record.reason else []
    lines = table(rows, left=(0, 2, 3, 4)) + reasons if rankings else []
    if solution.limit_states is None:
        return lines + _unchecked(checked.unchecked)
    return lines + _detailing([gap for gap in checked.unchecked if gap.limit_state == DETAILING])


def _detailing(gaps: list[Unchecked]) -> list[str]:
    by_kind = {kind: dict.fromkeys(gap.reason for gap in gaps if gap.kind == kind) for kind in KINDS}
    remarks = [f"{kind.capitalize()}: {'; '.join(reasons)}." for kind, reasons in by_kind.items() if reasons]
    return paragraph(f"Detailing and remarks. {' '.join(remarks)}") if remarks else []


def _unchecked(gaps: tuple[Unchecked, ...]) -> list[str]:
    """For results that have no table of limit states."""
    lines = []
    for kind, partly in dict.fromkeys((gap.kind, gap.partly) for gap in gaps):
        alike = [gap for gap in gaps if (gap.kind, gap.partly) == (kind, partly)]
        items = list(dict.fromkeys(item for gap in alike for item in gap.items))
        what = f"{counted(len(items), kind)} ({some(items, 2)})"
        reasons = [f"{gap.reason} ({len(gap.items):,})" if len(alike) > 1 else gap.reason for gap in alike]
        lines += paragraph(f"{'Partly checked' if partly else 'Unchecked'}: {what}: {'; '.join(reasons)}")
    return lines


def _limit_states(states: tuple[LimitState, ...]) -> list[str]:
    """With all that a missing one needs, and the first note on any other. An exclusion's reason is in the verdict."""
    header, *heads = table([["Limit state", "status"], *([state.name, state.status] for state in states)], left=(0, 1))
    indent, lines = max(map(len, [header, *heads])) + 2, [header]
    for head, state in zip(heads, states, strict=True):
        first, *others = (state.note.splitlines() if state.status != "excluded" else []) or [""]
        lines += hanging(head.ljust(indent), first)
        for note in others if state.status == "missing" else ():
            lines += hanging(" " * indent, note)
    return lines


def _verdict(solution: Solution) -> list[str]:
    outcome = solution.outcome
    if outcome is None:
        return []
    verdict, states = solution.verdict(), solution.limit_states
    rankings = {kind: verdict.ranking(kind) for kind in KINDS}
    counts = [
        f"{sum(entry[1] > 1 for entry in ranking):,} of {counted(len(ranking), kind)}"
        for kind, ranking in rankings.items()
        if ranking
    ]
    failed = {table.case for table in verdict.tables if (table.utilisation > 1).any()}
    cases = [case for case in verdict.cases if case in failed or not failed]
    word = {"passes": "Passes", "fails": "FAILS", "incomplete": "INCOMPLETE"}[outcome]
    texts = [f"{word} in {some(cases, 4)}: over 1.0 are {', '.join(counts)}" if counts else f"{word}: {NOTHING}"]
    if states is None:
        texts.append(NOT_ASSESSED)
    missing = [state.name for state in states or () if state.status == "missing"]
    if missing:
        texts.append(f"Missing: {', '.join(missing)}. {HOW_TO_COMPLETE}")
    texts += [f"Excluded: {state.name}: {state.note}" for state in states or () if state.status == "excluded"]
    if states is not None:
        texts.append(outside_the_verdict(states))
    return [line for text in texts for line in paragraph(text)]


def _check_row(record: CheckRecord) -> list[str]:
    utilisation = f"{rounded_up(record.utilisation):.3f}"
    place = ["" if value is None else f"{round(value, 2):g}" for value in (record.heading, record.phase, record.at)]
    if record.time is not None:
        place[1] = f"{record.time:.6g} s"
    item = f"{record.item} ({record.part})" if record.part else record.item
    return [f"{record.kind} {item}", utilisation, record.check, record.clause, record.case, *place]
