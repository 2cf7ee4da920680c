"""The verdict, and what it rests on."""

from fopfem.models.errors import some
from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.governing import Verdict
from fopfem.postproc.checks.engine.records import KINDS, CheckRecord, Unchecked
from fopfem.postproc.checks.verdict import HOW_TO_COMPLETE, NOT_ASSESSED, NOTHING, outside_the_verdict
from fopfem.postproc.content.blocks import PAPER_ROWS, Banner, Blocks, DataTable, Grade, Note, Subheading
from fopfem.postproc.content.check_groups import GLOBAL_KINDS, all_records, leading
from fopfem.postproc.content.columns import UTILISATION
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.table import Column, Row, Table
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTopic
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import counted, paragraph
from fopfem.postproc.topics.checks import PLURALS, failing, group_table, record_table
from fopfem.postproc.topics.limit_states import limit_state_blocks, with_status
from fopfem.postproc.topics.notes import warning_blocks

MOST_NAMES = 3
SUMMARY_WORDS = {"passes": "Passes", "fails": "FAILS", "incomplete": "INCOMPLETE"}
GRADES: dict[str, Grade] = {"passes": "passes", "incomplete": "near", "fails": "fails"}

KIND = Column(Message("kind"), style="words")
COUNT_COLUMNS = (
    KIND,
    Column(Message("checked")),
    Column(Message("failing")),
    Column(Message("not checked")),
    Column(Message("partly checked")),
    UTILISATION,
)
GAP_COLUMNS = (KIND, Column(Message("count")), Column(Message("reason"), style="words"), Column(Message("items")))


def _counts(verdict: Verdict) -> list[Row]:
    """The cells under ``COUNT_COLUMNS``, for each kind of item that is checked or should be."""
    rows: list[Row] = []
    for kind in KINDS:
        ranking = verdict.ranking(kind)
        gaps = [gap for gap in verdict.checked.unchecked if gap.kind == kind]
        unchecked = {item for gap in gaps if not gap.partly for item in gap.items}
        partly = {item for gap in gaps if gap.partly for item in gap.items}
        if ranking or unchecked or partly:
            greatest = ranking[0][1] if ranking else None
            rows.append((kind, len(ranking), failing(ranking), len(unchecked), len(partly), greatest))
    return rows


def _summary(solution: Solution) -> list[str]:
    if solution.outcome is None:
        return []
    texts = [_summary_line(SUMMARY_WORDS[solution.outcome], solution.verdict())]
    if solution.limit_states is None:
        texts.append(NOT_ASSESSED)
    missing = [state.name for state in with_status(solution, "missing")]
    if missing:
        texts.append(f"Missing: {', '.join(missing)}. {HOW_TO_COMPLETE}")
    texts += [f"Excluded: {state.name}: {state.note}" for state in with_status(solution, "excluded")]
    if solution.limit_states is not None:
        texts.append(outside_the_verdict(solution.limit_states))
    return [line for text in texts for line in paragraph(text)]


def _summary_line(word: str, verdict: Verdict) -> str:
    """It names the cases that fail or, if none does, them all."""
    counts = [f"{failed:,} of {counted(checked, kind)}" for kind, checked, failed, *_ in _counts(verdict) if checked]
    if not counts:
        return f"{word}: {NOTHING}"
    failed_cases = {source.case for source in verdict.tables if (source.utilisation > 1).any()}
    cases = [case for case in verdict.cases if case in failed_cases or not failed_cases]
    return f"{word} in {some(cases, 4)}: over 1.0 are {', '.join(counts)}"


def _section(report: ReportContext) -> Blocks:
    say = report.say
    counts = Table(COUNT_COLUMNS, [(PLURALS.get(kind, kind), *cells) for kind, *cells in _counts(report.verdict)])
    yield _banner(report, sum(counts.column("failing")), sum(counts.column("checked")))
    yield from limit_state_blocks(report)
    if counts.rows:
        yield Subheading(say("Items"))
        yield DataTable(counts)
    if any(counts.column("failing")):
        yield Subheading(say("What fails"))
        yield DataTable(record_table(report, _failures(report)))
        if max(counts.column("failing")) > PAPER_ROWS:
            yield Note(say("These are the worst {} of each kind. The utilisation tables hold the rest.", PAPER_ROWS))
    if report.check_groups:
        yield Subheading(say("What governs"))
        yield DataTable(group_table(report, leading(report.check_groups)))
    gaps = report.solution.checked.unchecked
    yield from _gap_blocks(say("What was not checked"), [gap for gap in gaps if not gap.partly])
    yield from _gap_blocks(say("What was checked only in part"), [gap for gap in gaps if gap.partly])
    yield from warning_blocks(report)


def _banner(report: ReportContext, failed: int, checked: int) -> Banner:
    say, solution = report.say, report.solution
    if solution.outcome is None:
        lines = [say("This report gives loads and responses, and no verdict.")]
        return Banner(say("Nothing was checked"), lines, "near")
    titles = {
        "fails": say("Fails: {} of {} checked items", say.fixed(failed), say.fixed(checked)),
        "incomplete": say("Incomplete: this is not a pass"),
        "passes": say("Passes"),
    }
    lines = [say.stored(NOT_ASSESSED)] if solution.limit_states is None else []
    missing = [say.stored(state.title) for state in with_status(solution, "missing")]
    if missing:
        lines.append(say("Missing: {}.", "; ".join(missing)))
    for state in with_status(solution, "excluded"):
        lines.append(say("Excluded by the user: {}: {}", say.stored(state.title), state.note))
    for worst in report.verdict.governing(count=1):
        lines.append(
            say(
                "The greatest utilisation is {}: {}; {}; {}; {}.",
                say.utilisation(worst.utilisation),
                report.item_name(worst),
                say.stored(worst.title or worst.check),
                say.clause(worst.clause),
                report.place(worst),
            )
        )
        lines.append(say("Design cases: {}.", ", ".join(map(report.case_name, report.verdict.cases))))
    return Banner(titles[solution.outcome], lines, GRADES[solution.outcome])


def _failures(report: ReportContext) -> list[CheckRecord]:
    """The worst of each kind, and every way in which the foundation or the platform fails."""
    records = []
    for kind in KINDS:
        if kind not in GLOBAL_KINDS:
            records += report.verdict.governing(kind, PAPER_ROWS)
    records += all_records(report.check_groups, GLOBAL_KINDS)
    return sorted((record for record in records if not record.passes), key=lambda record: -record.utilisation)


def _gap_blocks(title: str, gaps: list[Unchecked]) -> Blocks:
    rows: list[Row] = []
    for gap in gaps:
        names = ", ".join(gap.items[:MOST_NAMES])
        if len(gap.items) > MOST_NAMES:
            names += ", …"
        rows.append((PLURALS.get(gap.kind, gap.kind), len(gap.items), gap.reason, names))
    if rows:
        yield Subheading(title)
        yield DataTable(Table(GAP_COLUMNS, rows))


def _headline(solution: Solution) -> Figures:
    if solution.outcome:
        yield "verdict", solution.outcome
        for status in ("missing", "excluded"):
            yield status, ", ".join(state.name for state in with_status(solution, status))


TOPIC = ResultTopic(summary=_summary, section=ReportSection(Message("Verdict"), _section), headline=_headline)
