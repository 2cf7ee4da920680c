"""Whether each limit state is checked, ruled out, excluded or missing."""

from collections.abc import Iterator

from fopfem.models.limit_states import LimitState
from fopfem.models.messages import Message
from fopfem.postproc.checks.verdict import NOT_ASSESSED, outside_the_verdict
from fopfem.postproc.content.blocks import Blocks, DataTable, Grade, Graded, Note, Subheading, TextLines
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table
from fopfem.postproc.content.topic import ResultTable, ResultTopic
from fopfem.postproc.locale.words import Words
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import hanging, table

STATUSES: dict[str, tuple[Message, Grade]] = {
    "checked": (Message("checked"), "passes"),
    "ruled out": (Message("ruled out"), "passes"),
    "excluded": (Message("excluded"), "near"),
    "missing": (Message("missing"), "fails"),
}
COLUMNS = (Column(Message("limit state"), style="words"), Column(Message("status")), Column(Message("note")))


def with_status(solution: Solution, status: str) -> list[LimitState]:
    return [state for state in solution.limit_states or () if state.status == status]


def _rows(selection: TableSelection) -> Iterator[Row]:
    """Under a first row with the verdict."""
    solution = selection.solution
    if solution.outcome:
        yield "verdict", "Verdict", solution.outcome, NOT_ASSESSED if solution.limit_states is None else ""
    for state in solution.limit_states or ():
        yield state.name, state.title, state.status, state.note


def _summary(solution: Solution) -> list[str]:
    """With all that a missing one needs, and the first note on any other. An exclusion's reason is in the verdict."""
    states = solution.limit_states
    if not states:
        return []
    header, *heads = table([["Limit state", "status"], *([state.name, state.status] for state in states)], left=(0, 1))
    indent = max(map(len, [header, *heads])) + 2
    lines = [header]
    for head, state in zip(heads, states, strict=True):
        notes = [] if state.status == "excluded" else state.note.splitlines()
        lines += hanging(head.ljust(indent), notes[0] if notes else "")
        if state.status == "missing":
            for note in notes[1:]:
                lines += hanging(" " * indent, note)
    return lines


def limit_state_blocks(report: ReportContext) -> Blocks:
    """They stand in the section on the verdict."""
    say, states = report.say, report.solution.limit_states
    if not states:
        return
    rows: list[Row] = []
    for state in states:
        status, grade = STATUSES[state.status]
        rows.append((state.title, Graded(say.stored(status), grade), _note(say, state)))
    yield Subheading(say("Limit states"))
    yield DataTable(Table(COLUMNS, rows))
    yield Note(say.stored(outside_the_verdict(states)))


def _note(say: Words, state: LimitState) -> str | TextLines:
    """The reason for an exclusion is the user's own text."""
    if state.status == "excluded" or not state.note:
        return state.note
    if isinstance(state.note, Message):
        return TextLines(say.stored(state.note).splitlines())
    return TextLines([say.stored(line) for line in state.note.splitlines()])


TOPIC = ResultTopic(tables=[ResultTable("limit_states", (Column("name"), *COLUMNS), _rows)], summary=_summary)
