"""The fatigue lives of joints, and vortex shedding."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import PAPER_ROWS, Blocks, DataTable, Note, Subheading
from fopfem.postproc.content.columns import FREQUENCY, HEADING, UTILISATION
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.selection import TableSelection
from fopfem.postproc.content.table import Column, Row, Table
from fopfem.postproc.content.topic import Figures, ReportSection, ResultTable, ResultTopic
from fopfem.postproc.fatigue.lives import BraceLife, FatigueLives
from fopfem.postproc.locale.words import Words
from fopfem.postproc.solution import Solution
from fopfem.postproc.text_table import counted, figure, paragraph, table

MOST_JOINTS = 4
MOST_CAUSES = 10
LEAST_SHARE = 0.01
ENDLESS_YEARS = 1e6

JOINT = Column(Message("joint"))
BRACE = Column(Message("brace"))
CONDITION = Column(Message("condition"))
LIFE_COLUMNS = (
    Column(Message("life"), "years", style="wide"),
    Column(Message("design factor")),
    UTILISATION,
    Column(Message("side"), style="words"),
    Column(Message("place"), style="words"),
    Column(Message("curve"), style="words"),
)
SCF_COLUMNS = (
    Column(Message("SCF axial crown")),
    Column(Message("SCF axial saddle")),
    Column(Message("SCF in plane")),
    Column(Message("SCF out of plane")),
)
SHEDDING_COLUMNS = (
    Column(Message("member")),
    Column(Message("flow"), style="words"),
    Column(Message("span"), "m"),
    FREQUENCY,
    Column(Message("diameter"), "m"),
    Column(Message("speed"), "m/s"),
    Column(Message("stability")),
    Column(Message("reduced velocity")),
    Column(Message("onset")),
    Column(Message("vibration"), style="words"),
)
"""The fields of ``Shedding``, in their order."""


def _worst_first(fatigue: FatigueLives | None) -> list[BraceLife]:
    """The worst hot spot of each brace at each joint."""
    if fatigue is None:
        return []
    return sorted(map(fatigue.row, range(len(fatigue.joints))), key=lambda spot: -spot.utilisation)


def _life_row(spot: BraceLife) -> Row:
    life = spot.life, spot.design_factor, spot.utilisation, spot.side, spot.place, spot.curve
    return spot.joint, spot.brace, *life, *spot.scf.values()


def _life_rows(selection: TableSelection) -> Iterator[Row]:
    return map(_life_row, _worst_first(selection.solution.fatigue))


def _causes(spot: BraceLife) -> list[Row]:
    """The name, heading and share of each condition that does a hundredth or more of the damage."""
    causes = (cause for cause in spot.causes if cause.share >= LEAST_SHARE)
    return [(cause.condition.name, cause.condition.heading, cause.share) for cause in causes]


def _cause_rows(selection: TableSelection) -> Iterator[Row]:
    for spot in _worst_first(selection.solution.fatigue):
        for cause in _causes(spot):
            yield spot.joint, spot.brace, *cause


def _shedding_rows(selection: TableSelection) -> Iterator[Row]:
    fatigue = selection.solution.fatigue
    return map(astuple, fatigue.shedding if fatigue else ())


LIVES = ResultTable("fatigue_lives", (JOINT, BRACE, *LIFE_COLUMNS, *SCF_COLUMNS), _life_rows)
CAUSES = ResultTable("fatigue_causes", (JOINT, BRACE, CONDITION, HEADING, Column("share")), _cause_rows)
SHEDDING = ResultTable("vortex_shedding", SHEDDING_COLUMNS, _shedding_rows)


def _summary(solution: Solution) -> list[str]:
    fatigue = solution.fatigue
    if fatigue is None:
        return []
    return _life_lines(fatigue) + _shedding_lines(fatigue)


def _life_lines(fatigue: FatigueLives) -> list[str]:
    """The worst brace of each of the worst joints."""
    if not fatigue.joints:
        return []
    factored_damage = fatigue.damage.max(axis=(1, 2)) * fatigue.design_factor
    worst_of_joint: dict[str, int] = {}
    for row in np.argsort(-factored_damage, kind="stable").tolist():
        worst_of_joint.setdefault(fatigue.joints[row], row)
    rows = [["Fatigue", "life years", "needs", "hot spot", "most from", "heading"]]
    for spot in map(fatigue.row, list(worst_of_joint.values())[:MOST_JOINTS]):
        sea_state, sea_state_share = next(iter(spot.sea_states.items()), ("", 0.0))
        heading, heading_share = next(iter(spot.headings.items()), (None, 0.0))
        rows.append(
            [
                f"{spot.joint} ({spot.brace})",
                _years(spot.life),
                f"{fatigue.years * spot.design_factor:g}",
                f"{spot.side} {spot.place}",
                f"{sea_state} ({sea_state_share:.0%})" if sea_state else "",
                "" if heading is None else f"{heading:g} ({heading_share:.0%})",
            ]
        )
    return table(rows, left=(0, 3, 4, 5))


def _years(life: float) -> str:
    if life < 1:
        return f"{life:.3g}"
    return figure(life) if life < ENDLESS_YEARS else f"over {ENDLESS_YEARS:,.0f}"


def _shedding_lines(fatigue: FatigueLives) -> list[str]:
    if not fatigue.shedding:
        return []
    worst = fatigue.shedding[0]
    members = {screening.member for screening in fatigue.shedding}
    vibrating = {screening.member for screening in fatigue.shedding if screening.vibration}
    return paragraph(
        f"Vortex shedding: {len(vibrating):,} of {counted(len(members), 'tube')} can lock in. Worst is {worst.member} "
        f"in {worst.flow}: reduced velocity {worst.reduced_velocity:.2f}, onset {worst.onset:g}"
    )


def _section(report: ReportContext) -> Blocks:
    fatigue = report.solution.fatigue
    if fatigue is None:
        return
    if fatigue.joints:
        yield from _life_blocks(report.say, fatigue)
    if fatigue.shedding:
        yield Subheading(report.say("Vortex shedding"))
        yield DataTable(SHEDDING(report.selection), on_paper=PAPER_ROWS)


def _life_blocks(say: Words, fatigue: FatigueLives) -> Blocks:
    spots = _worst_first(fatigue)
    lives = Table(LIVES.columns, [_life_row(spot) for spot in spots])
    printed = max(PAPER_ROWS, sum(spot.utilisation > 1 for spot in spots))
    yield DataTable(lives.only("joint", "brace", *(column.name for column in LIFE_COLUMNS)), on_paper=printed)
    yield Note(
        say(
            "The worst hot spot of each brace. Its utilisation is the service life of {} years, times the design "
            "factor, over its life.",
            say.short(fatigue.years),
        )
    )
    yield Subheading(say("Stress concentration factors at those hot spots"))
    yield DataTable(lives.only("joint", "brace", *(column.name for column in SCF_COLUMNS)), on_paper=printed)
    causes: list[Row] = [(name, heading, 100 * share) for name, heading, share in _causes(spots[0])]
    if causes:
        yield Subheading(say("What does the damage at {} ({})", spots[0].joint, spots[0].brace))
        yield DataTable(Table((CONDITION, HEADING, Column(Message("share"), "%")), causes), on_paper=MOST_CAUSES)


def _headline(solution: Solution) -> Figures:
    if solution.fatigue and solution.fatigue.joints:
        joint, life = next(iter(solution.fatigue.lives.items()))
        yield "shortest-lived joint", joint
        yield "fatigue life [years]", life


TOPIC = ResultTopic(
    tables=[LIVES, CAUSES, SHEDDING],
    summary=_summary,
    section=ReportSection(Message("Fatigue"), _section),
    headline=_headline,
)
