"""The limits on sizes and grades that follow from the input alone."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from fopfem.models.concrete import FOP, MPA
from fopfem.models.constants import Array
from fopfem.models.log import Log, Step, Working
from fopfem.models.schema.concrete import Rebar, ShellRebar, bar_area
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass, strengths
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import Check, RuleSet
from fopfem.postproc.checks.engine.tables import check_table

WIDEST_SPACING, THINNEST_LINK, DEEPEST_WALL_WITHOUT_LINKS = 0.2, 0.006, 0.3
GRADIENTS = (5, 10, 20, 30, np.inf)
FOP_FROST = ((50, 100, 150, 200, 300), (100, 150, 200, 300, 400), (200, 300, 400, 500, 600))
RULES_FROST = ((50, 100, 150), (100, 150, 200), (150, 200, 300), (150, 200, 400), (150, 200, 500))
"""RS FOP II Table 3.2.4.1.5.2 and RS Concrete I Table 2.1.5: by the coldest month, and the cycles in a year."""


class Limit(NamedTuple):
    clause: str
    title: str
    given: float
    limit: float
    unit: str = "m"
    least: bool = True

    @property
    def utilisation(self) -> float:
        demand, capacity = (self.limit, self.given) if self.least else (self.given, self.limit)
        return demand / capacity if capacity > 0 else np.inf


def limits(piece: ElementClass, h: float, eta: float) -> list[Limit]:
    """``h`` is a wall's thickness or a member's depth, and ``eta`` the least safety factor of RS FOP II."""
    return [*(_fop if piece.code == FOP else _rules)(piece, h), *_grades(piece), *_end_stops(piece, eta)]


def _end_stops(piece: ElementClass, eta: float) -> Iterator[Limit]:
    """A stop bears the plate's whole strength."""
    plates = piece.plates
    if plates and plates.end_stop:
        fop = piece.code == FOP
        clause = "RS FOP II (3.2.6.5.5), (3.2.6.5.7-1)" if fop else "RS Concrete I (3.3.6)"
        bearing = (1.6 * eta if fop else 1.2) * strengths(piece, 0)["Rb"]
        pull = plates.strength * max(plates.front, plates.back)
        yield Limit(clause, "Height of the stop at a plate's end", plates.end_stop, pull / bearing)


def _covers(piece: ElementClass) -> Iterator[tuple[int, float]]:
    bars = piece.bars
    for face in (0, 1):
        if not piece.plate(face) and (not isinstance(bars, ShellRebar) or any((bars.front, bars.back)[face])):
            yield face, float(np.min(bars.axis_distance)) - bars.diameter / 2


def _fop(piece: ElementClass, h: float) -> Iterator[Limit]:
    bars, links, plates, wall = piece.bars, piece.links, piece.plates, isinstance(piece.bars, ShellRebar)
    for face, cover in _covers(piece):
        wet = piece.wet[face]
        yield Limit("RS FOP II 3.2.5.2", "Cover to the main bars", cover, 0.05 if wet else max(0.03, bars.diameter))
        if links:
            least = 0.03 if wet else max(0.02, links.diameter)
            yield Limit("RS FOP II 3.2.5.2", "Cover to the links", cover - links.diameter, least)
    yield Limit("RS FOP II 3.2.5.3", "Least bar", bars.diameter, 0.012 if any(piece.sea) else 0.008)
    yield Limit("RS FOP II Table 3.2.4.2.3", "Greatest bar", bars.diameter, 0.04, least=False)
    yield Limit("RS FOP II 3.2.4.1.5, 3.2.4.1.7", "Class of concrete", piece.concrete.number, 20 if h > 1 else 30, "")
    if wall and piece.zone in ("underwater", "ice"):
        yield Limit("RS FOP II 3.2.5.5", "Thickness of an outer wall", h, 0.4)
    if plates and isinstance(bars, ShellRebar):
        t = min(one for one in (plates.front, plates.back) if one)
        yield Limit("RS FOP II 3.2.5.4", "Thickness of a plate", t, 0.010 if any(bars.front + bars.back) else 0.015)
        if plates.connectors:
            most = (25 if plates.strength <= 235 * MPA else 20) * t
            yield Limit("RS FOP II 3.2.5.14", "Spacing of connectors", plates.connectors.spacing, most, least=False)
    if bars.welds and bars.bar_class == "A-III" and any(piece.sea) and (piece.concrete.winter_temperature or 0) < 0:
        frost = -(piece.concrete.winter_temperature or 0)
        yield Limit("RS FOP II 3.2.4.2.1", "Degrees of frost on welded A-III bars", frost, 40, "", least=False)


def _rules(piece: ElementClass, h: float) -> Iterator[Limit]:
    bars, links, plates, wall = piece.bars, piece.links, piece.plates, isinstance(piece.bars, ShellRebar)
    for face, cover in _covers(piece):
        least = (0.02 if piece.zone == "ice" else 0.015) if piece.sea[face] else 0.01 if piece.wet[face] else 0.005
        yield Limit("RS Concrete I 3.1.9, 3.2.2", "Cover", cover - (links.diameter if links else 0), least)
    yield Limit(
        "RS Concrete I 3.2.3, 3.3.8", "Least bar", bars.diameter, 0.008 if wall else 0.012 if piece.core else 0.01
    )
    yield Limit("RS Concrete I 3.2.3", "Greatest bar", bars.diameter, 0.04, least=False)
    if links:
        yield Limit("RS Concrete I 3.2.3", "Least link", links.diameter, THINNEST_LINK)
    else:
        yield Limit(
            "RS Concrete I 3.1.15", "Depth with no links", h, DEEPEST_WALL_WITHOUT_LINKS if wall else 0.15, least=False
        )
    if links and not wall:
        yield Limit("RS Concrete I 3.2.5", "Spacing of stirrups", links.spacing, min(0.75 * h, 0.5), least=False)
    if isinstance(bars, ShellRebar):
        yield Limit("RS Concrete I 3.2.9", "Thickness of a wall", h, 0.08 if any(piece.sea) else 0.06)
        areas = [area for area in bars.front + bars.back if area]
        if areas:
            spacing = bar_area(bars.diameter) / min(areas)
            yield Limit("RS Concrete I 3.2.4", "Spacing of bars", spacing, WIDEST_SPACING, least=False)
    if plates and plates.connectors:
        most = 15 * min(one for one in (plates.front, plates.back) if one) * sqrt(210 * MPA / plates.strength)
        yield Limit("RS Concrete I (3.3.7)", "Spacing of connectors", plates.connectors.spacing, most, least=False)
    if isinstance(bars, Rebar) and bars.core:
        yield Limit("RS Concrete I 3.3.10", "Cover to the core", (h - bars.core.h) / 2, 0.05)
    if piece.prestressed and piece.concrete.weight == "heavy":
        yield Limit("RS Concrete III 1.4", "Class of prestressed concrete", piece.concrete.number, 40, "")


def _grades(piece: ElementClass) -> Iterator[Limit]:
    concrete, fop, outer = piece.concrete, piece.code == FOP, any(piece.sea)
    if concrete.frost_grade and concrete.coldest_month is not None and concrete.freeze_cycles is not None:
        row = bisect_left((10 - 1e-9, 20) if fop else (10 - 1e-9, 20, 30, 35), -concrete.coldest_month)
        column = bisect_left((50, 75, 100, 150) if fop else (50, 100), concrete.freeze_cycles)
        least = (FOP_FROST if fop else RULES_FROST)[row][column] if outer else 50
        clause = "RS FOP II Table 3.2.4.1.5.2" if fop else "RS Concrete I Table 2.1.5"
        yield Limit(clause, "Frost grade", concrete.frost_grade, least, "")
    if concrete.water_grade and outer:
        least = 8
        if fop and (column := GRADIENTS.index(piece.gradient)):
            warmth = bisect_left((10, 30), 20 if concrete.water_temperature is None else concrete.water_temperature)
            least = max(least, 16 if column == 4 else 2 + 2 * (column + warmth))
        clause = "RS FOP II Table 3.2.4.1.5.3" if fop else "RS Concrete I 2.1.5"
        yield Limit(clause, "Water grade", concrete.water_grade, least, "")


def ungraded(piece: ElementClass) -> Iterator[str]:
    """The grades that could not be checked."""
    concrete = piece.concrete
    if any(piece.sea) and not (concrete.frost_grade and concrete.coldest_month is not None):
        yield "the frost grade is not checked without frost_grade, coldest_month and freeze_cycles"
    elif any(piece.sea) and piece.code == FOP and (concrete.freeze_cycles or 0) > 200:
        yield "the frost grade for over 200 cycles is to be agreed with the Register"
    elif any(piece.sea) and piece.code != FOP and (concrete.coldest_month or 0) < -40:
        yield "the frost grade for a month below -40 degrees is to be agreed with the Register"
    if any(piece.sea) and not concrete.water_grade:
        yield "the water grade is not checked without water_grade"


def detailing_tables(
    kind: str, names: tuple[str, ...], cases: Sequence[str], found: Sequence[tuple[Array, list[Limit]]], log: Log
) -> list[CheckTable]:
    """A limit that is broken fails its rows in every case. The nearest approach to each limit goes in the log."""
    nearest: dict[str, Limit] = {}
    tables = []
    for rows, own in found:
        for one in {one.title: one for one in sorted(own, key=lambda one: one.utilisation)}.values():
            nearest[one.title] = max(nearest.get(one.title, one), one, key=lambda one: one.utilisation)
            if one.utilisation > 1 + 1e-9:
                tables += _broken(one, kind, names, cases, rows)
    for one in nearest.values():
        log.record(Working(f"{one.title}, in the worst {kind}", one.clause, _steps(one)))
    return tables


def _broken(one: Limit, kind: str, names: tuple[str, ...], cases: Sequence[str], rows: Array) -> list[CheckTable]:
    rule_set, sizes = RuleSet(), {"given": float(one.given), "limit": float(one.limit)}
    for step in _steps(one):
        rule_set.given(step.symbol, step.unit, step.meaning)
    formula, ratio = (
        ("limit / max(given, 0)", ("limit", "given")) if one.least else ("given / limit", ("given", "limit"))
    )
    spent = "the links stand outside the concrete"
    check = Check("detailing", one.clause, one.title, formula, ratio=ratio, spent=spent, source="")
    position = np.zeros(len(rows), int)
    return [
        check_table(rule_set, check, sizes, kind=kind, case=case, names=names, rows=rows, position=position)
        for case in cases
    ]


def _steps(one: Limit) -> tuple[Step, ...]:
    bound = "the least" if one.least else "the most"
    return Step("given", one.given, one.unit, "as built"), Step("limit", one.limit, one.unit, f"{bound} allowed")
