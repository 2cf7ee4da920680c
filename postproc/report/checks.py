"""The sections on the checks: the verdict, the utilisation tables, and the governing checks in full."""

from collections.abc import Iterable

from markupsafe import Markup

from fopfem.models.limit_states import LimitState
from fopfem.postproc.checks.engine.records import KINDS, CheckRecord, Unchecked
from fopfem.postproc.checks.verdict import NOT_ASSESSED, outside_the_verdict
from fopfem.postproc.report.check_groups import ALONE, CheckGroup
from fopfem.postproc.report.page import PAPER_ROWS, SCREEN_ROWS, Blocks, Page, bullets, tag
from fopfem.postproc.report.worked import item_name, place, worked_check
from fopfem.postproc.tables.table import Table, tabled

PLURALS = dict(zip(KINDS, ("Members", "Piles", "Shells", "Joints", "Foundation", "Platform"), strict=False))
GRADES = {
    **dict.fromkeys(("passes", "checked", "ruled out"), "passes"),
    **dict.fromkeys(("incomplete", "excluded"), "near"),
    **dict.fromkeys(("fails", "missing"), "fails"),
}
"""The style of each verdict and status."""
MOST_FAILURES = 10
MOST_NAMES = 3
LEADING = 3
"""Of each kind of item, so many ways of checking stand in the verdict."""
HEADERS = "item, utilisation, check, clause, case, heading [deg], phase [deg], time [s], at"


def _key(record: CheckRecord) -> tuple[str, ...]:
    return record.kind, record.item, record.part, record.title, record.check, record.clause, record.case


def _leading(page: Page) -> list[CheckGroup]:
    return [way for kind in KINDS for way in [one for one in page.ways if one.worst.kind == kind][:LEADING]]


def _row(page: Page, record: CheckRecord, anchor: str = "") -> tuple[object, ...]:
    title = page.say.stored(record.title or record.check)
    return (
        f"{record.item} ({record.part})" if record.part else record.item,
        record.utilisation,
        tag("a", title, href=f"#{anchor}") if anchor else title,
        record.clause,
        page.case_name(record.case),
        *(record.heading, record.phase, record.time),
        None if record.at is None else round(record.at, 2),
    )


def _listed(page: Page, records: Iterable[CheckRecord]) -> Table:
    return tabled(HEADERS, (_row(page, record) for record in records))


def _linked(page: Page, ways: Iterable[CheckGroup]) -> Table:
    return tabled(HEADERS, (_row(page, way.worst, way.anchor) for way in ways))


def _gap(page: Page, gap: Unchecked) -> tuple[str, int, str, str]:
    names = ", ".join(gap.items[:MOST_NAMES]) + ", …" * (len(gap.items) > MOST_NAMES)
    return PLURALS.get(gap.kind, gap.kind), len(gap.items), gap.reason, names


def verdict(page: Page) -> Blocks:
    say, gaps = page.say, page.solution.checked.unchecked
    rankings = {kind: page.verdict.ranking(kind) for kind in KINDS}
    failing = {kind: [entry for entry in ranking if entry[1] > 1] for kind, ranking in rankings.items()}
    left = {
        (kind, partly): {item for gap in gaps if (gap.kind, gap.partly) == (kind, partly) for item in gap.items}
        for kind in KINDS
        for partly in (False, True)
    }
    yield _banner(page, sum(map(len, failing.values())), sum(map(len, rankings.values())))
    yield from _limit_states(page)
    rows = [
        (
            PLURALS.get(kind, kind),
            len(ranking),
            len(failing[kind]),
            len(left[kind, False]),
            len(left[kind, True]),
            ranking[0][1] if ranking else None,
        )
        for kind, ranking in rankings.items()
        if ranking or left[kind, False] or left[kind, True]
    ]
    if rows:
        yield page.heading("Items")
    yield page.table(tabled("kind, checked, failing, not checked, partly checked, utilisation", rows), words=["kind"])
    if any(failing.values()):
        yield page.heading("What fails")
        records = [
            page.verdict.record(*entry[2:])
            for kind in KINDS
            if kind not in ALONE
            for entry in failing[kind][:PAPER_ROWS]
        ]
        records += [one for one in _every_way(page, ALONE) if not one.passes]
        yield page.table(_listed(page, sorted(records, key=lambda record: -record.utilisation)))
        if any(len(entries) > PAPER_ROWS for entries in failing.values()):
            yield page.note("These are the worst {} of each kind. The utilisation tables hold the rest.", PAPER_ROWS)
    if page.ways:
        yield page.heading("What governs")
        yield page.table(_linked(page, _leading(page)))
    for partly, title in ((False, "What was not checked"), (True, "What was checked only in part")):
        chosen = [_gap(page, gap) for gap in gaps if gap.partly == partly]
        if chosen:
            yield page.heading(title)
            yield page.table(tabled("kind, count, reason, items", chosen), words=["kind", "reason"])
    yield page.heading("Warnings")
    warnings = page.solution.log.warnings
    yield bullets(map(say.stored, warnings)) if warnings else tag("p", say("There are none."))


def _limit_states(page: Page) -> Blocks:
    states = page.solution.limit_states
    if not states:
        return
    say = page.say
    rows = [
        (state.title, tag("span", say(state.status), class_=GRADES[state.status]), _note(page, state))
        for state in states
    ]
    yield page.heading("Limit states")
    yield page.table(tabled("limit state, status, note", rows), words=["limit state"])
    yield page.note(outside_the_verdict(states))


def _note(page: Page, state: LimitState) -> str | Markup:
    """The reason for an exclusion is the user's own text."""
    if state.status == "excluded":
        return state.note
    return Markup("<br>").join(page.say.stored(line) for line in state.note.splitlines())


def _banner(page: Page, failing: int, checked: int) -> Markup:
    say, outcome, states = page.say, page.solution.outcome, page.solution.limit_states
    if outcome is None:
        lines = tag("p", say("This report gives loads and responses, and no verdict."))
        return tag("div", tag("strong", say("Nothing was checked")), lines, class_="banner near")
    title = {
        "fails": say("Fails: {} of {} checked items", say.fixed(failing), say.fixed(checked)),
        "incomplete": say("Incomplete: this is not a pass"),
        "passes": say("Passes"),
    }[outcome]
    texts = [say(NOT_ASSESSED)] if states is None else []
    missing = [say.stored(state.title) for state in states or () if state.status == "missing"]
    if missing:
        texts.append(say("Missing: {}.", "; ".join(missing)))
    for state in states or ():
        if state.status == "excluded":
            texts.append(say("Excluded by the user: {}: {}", say.stored(state.title), state.note))
    for worst in page.verdict.governing(count=1):
        texts.append(
            say(
                "The greatest utilisation is {}: {}; {}; {}; {}.",
                say.utilisation(worst.utilisation),
                item_name(page, worst),
                say.stored(worst.title or worst.check),
                say.clause(worst.clause),
                place(page, worst),
            )
        )
        texts.append(say("Design cases: {}.", ", ".join(map(page.case_name, page.verdict.cases))))
    return tag("div", tag("strong", title), *(tag("p", text) for text in texts), class_=f"banner {GRADES[outcome]}")


def _every_way(page: Page, kinds: tuple[str, ...]) -> list[CheckRecord]:
    records = [record for way in page.ways if way.worst.kind in kinds for record in way.verdict.governing()]
    return sorted(records, key=lambda record: -record.utilisation)


def utilisations(page: Page) -> Blocks:
    if not page.ways:
        return
    yield page.picture("utilisation", page.say("Utilisation, the worst over the design cases"))
    yield page.note("Utilisations are rounded up. Those above 0.9 are shaded, and those above 1 are marked ✕.")
    if any(way.worst.at is not None for way in page.ways):
        yield page.note("Under 'at' is the place of the check, as a share of the length from the first end.")
    for kind in KINDS:
        ranking = page.verdict.ranking(kind)
        if not ranking:
            continue
        yield page.heading(PLURALS.get(kind, kind))
        if kind in ALONE:
            yield page.table(_listed(page, _every_way(page, (kind,))))
            continue
        yield tag("h4", page.say("The worst item in each check"))
        yield page.table(_linked(page, (way for way in page.ways if way.worst.kind == kind)))
        yield tag("h4", page.say("The governing check of each item"))
        shown = _listed(page, (page.verdict.record(*entry[2:]) for entry in ranking[:SCREEN_ROWS]))
        failing = sum(entry[1] > 1 for entry in ranking)
        yield page.table(shown, on_paper=max(PAPER_ROWS, failing), total=len(ranking))


def governing(page: Page) -> Blocks:
    if not page.ways:
        return
    yield page.note(
        "Each check is worked for its worst item. All values are in SI base units, so each line can be put into a "
        "calculator as it stands. Angles are in radians unless marked °. Of a formula with several branches, the one "
        "that applies is shown, with its condition."
    )
    formulas = " ".join(step.formula for way in page.ways for step in way.worst.inputs)
    if "interp(" in formulas:
        yield page.note("interp(x, [a, b], [p, q]) is linear from p at a to q at b, and level outside them.")
    if "snip_table_74" in formulas:
        yield page.note("snip_table_74(λ, m) is read from Table 74 of SNiP II-23-81, linearly both ways.")
    leading, folded, shown = {way.anchor for way in _leading(page)}, 0, set()
    for way in page.ways:
        record = way.worst
        printed = way.anchor in leading or record.kind in ALONE or not record.passes
        printed |= way.governs and record.utilisation > 0.5
        folded += not printed
        shown |= {_key(record)} if printed else set()
        yield worked_check(page, record, way.anchor, printed)
    more = [record for record in page.verdict.governing(count=MOST_FAILURES) if not record.passes]
    for item in page.items:
        records = page.verdict.records(item)
        more += [
            next(one for one in records if one.check == check) for check in dict.fromkeys(r.check for r in records)
        ]
    for record in {_key(record): record for record in more if _key(record) not in shown}.values():
        yield worked_check(page, record, "", True)
    if folded:
        text = page.say("Lesser checks that are worked in the HTML file, and not printed: {}.", folded)
        yield tag("p", text, class_="note paper")
