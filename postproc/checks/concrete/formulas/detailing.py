"""The limits on sizes and grades that follow from the input alone."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from fopfem.models.concrete import FOP, MPA
from fopfem.models.constants import Array
from fopfem.models.log import Log, Step, Working
from fopfem.models.messages import Message
from fopfem.models.schema.concrete import Rebar, ShellRebar, bar_area
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass, strengths
from fopfem.postproc.checks.engine.records import CheckTable, with_ending
from fopfem.postproc.checks.engine.rule_set import Check, RuleSet
from fopfem.postproc.checks.engine.tables import check_table

WIDEST_SPACING, THINNEST_LINK, DEEPEST_WALL_WITHOUT_LINKS = 0.2, 0.006, 0.3
GRADIENTS = (5, 10, 20, 30, np.inf)
FOP_FROST = ((50, 100, 150, 200, 300), (100, 150, 200, 300, 400), (200, 300, 400, 500, 600))
RULES_FROST = ((50, 100, 150), (100, 150, 200), (150, 200, 300), (150, 200, 400), (150, 200, 500))
"""RS FOP II Table 3.2.4.1.5.2 and RS Concrete I Table 2.1.5: by the coldest month, and the cycles in a year."""


class Limit(NamedTuple):
    clause: str
    title: Message
    given: float
    limit: float
    unit: str = "m"
    least: bool = True

    @property
    def utilisation(self) -> float:
        demand, capacity = (self.limit, self.given) if self.least else (self.given, self.limit)
        return demand / capacity if capacity > 0 else np.inf


def limits(element: ElementClass, h: float, eta: float) -> list[Limit]:
    """``h`` is a wall's thickness or a member's depth, and ``eta`` the least safety factor of RS FOP II."""
    return [*(_fop if element.code == FOP else _rules)(element, h), *_grades(element), *_end_stops(element, eta)]


def _end_stops(element: ElementClass, eta: float) -> Iterator[Limit]:
    """A stop bears the plate's whole strength."""
    plates = element.plates
    if plates and plates.end_stop:
        fop = element.code == FOP
        clause = "RS FOP II (3.2.6.5.5), (3.2.6.5.7-1)" if fop else "RS Concrete I (3.3.6)"
        bearing = (1.6 * eta if fop else 1.2) * strengths(element, 0)["Rb"]
        pull = plates.strength * max(plates.front, plates.back)
        yield Limit(clause, Message("Height of the stop at a plate's end"), plates.end_stop, pull / bearing)


def _covers(element: ElementClass) -> Iterator[tuple[int, float]]:
    bars = element.bars
    for face in (0, 1):
        if not element.plate(face) and (not isinstance(bars, ShellRebar) or any((bars.front, bars.back)[face])):
            yield face, float(np.min(bars.axis_distance)) - bars.diameter / 2


def _fop(element: ElementClass, h: float) -> Iterator[Limit]:
    bars = element.bars
    links = element.links
    plates = element.plates
    wall = isinstance(element.bars, ShellRebar)
    for face, cover in _covers(element):
        wet = element.wet[face]
        yield Limit(
            "RS FOP II 3.2.5.2", Message("Cover to the main bars"), cover, 0.05 if wet else max(0.03, bars.diameter)
        )
        if links:
            least = 0.03 if wet else max(0.02, links.diameter)
            yield Limit("RS FOP II 3.2.5.2", Message("Cover to the links"), cover - links.diameter, least)
    yield Limit("RS FOP II 3.2.5.3", Message("Least bar"), bars.diameter, 0.012 if any(element.sea) else 0.008)
    yield Limit("RS FOP II Table 3.2.4.2.3", Message("Greatest bar"), bars.diameter, 0.04, least=False)
    yield Limit(
        "RS FOP II 3.2.4.1.5, 3.2.4.1.7", Message("Class of concrete"), element.concrete.number, 20 if h > 1 else 30, ""
    )
    if wall and element.zone in ("underwater", "ice"):
        yield Limit("RS FOP II 3.2.5.5", Message("Thickness of an outer wall"), h, 0.4)
    if plates and isinstance(bars, ShellRebar):
        t = min(plate for plate in (plates.front, plates.back) if plate)
        yield Limit(
            "RS FOP II 3.2.5.4", Message("Thickness of a plate"), t, 0.010 if any(bars.front + bars.back) else 0.015
        )
        if plates.connectors:
            most = (25 if plates.strength <= 235 * MPA else 20) * t
            yield Limit(
                "RS FOP II 3.2.5.14", Message("Spacing of connectors"), plates.connectors.spacing, most, least=False
            )
    if bars.welds and bars.bar_class == "A-III" and any(element.sea) and (element.concrete.winter_temperature or 0) < 0:
        frost = -(element.concrete.winter_temperature or 0)
        yield Limit("RS FOP II 3.2.4.2.1", Message("Degrees of frost on welded A-III bars"), frost, 40, "", least=False)


def _rules(element: ElementClass, h: float) -> Iterator[Limit]:
    bars = element.bars
    links = element.links
    plates = element.plates
    wall = isinstance(element.bars, ShellRebar)
    for face, cover in _covers(element):
        least = (
            (0.02 if element.zone == "ice" else 0.015) if element.sea[face] else 0.01 if element.wet[face] else 0.005
        )
        yield Limit("RS Concrete I 3.1.9, 3.2.2", Message("Cover"), cover - (links.diameter if links else 0), least)
    yield Limit(
        "RS Concrete I 3.2.3, 3.3.8",
        Message("Least bar"),
        bars.diameter,
        0.008 if wall else 0.012 if element.core else 0.01,
    )
    yield Limit("RS Concrete I 3.2.3", Message("Greatest bar"), bars.diameter, 0.04, least=False)
    if links:
        yield Limit("RS Concrete I 3.2.3", Message("Least link"), links.diameter, THINNEST_LINK)
    else:
        yield Limit(
            "RS Concrete I 3.1.15",
            Message("Depth with no links"),
            h,
            DEEPEST_WALL_WITHOUT_LINKS if wall else 0.15,
            least=False,
        )
    if links and not wall:
        yield Limit(
            "RS Concrete I 3.2.5", Message("Spacing of stirrups"), links.spacing, min(0.75 * h, 0.5), least=False
        )
    if isinstance(bars, ShellRebar):
        yield Limit("RS Concrete I 3.2.9", Message("Thickness of a wall"), h, 0.08 if any(element.sea) else 0.06)
        areas = [area for area in bars.front + bars.back if area]
        if areas:
            spacing = bar_area(bars.diameter) / min(areas)
            yield Limit("RS Concrete I 3.2.4", Message("Spacing of bars"), spacing, WIDEST_SPACING, least=False)
    if plates and plates.connectors:
        most = 15 * min(plate for plate in (plates.front, plates.back) if plate) * sqrt(210 * MPA / plates.strength)
        yield Limit(
            "RS Concrete I (3.3.7)", Message("Spacing of connectors"), plates.connectors.spacing, most, least=False
        )
    if isinstance(bars, Rebar) and bars.core:
        yield Limit("RS Concrete I 3.3.10", Message("Cover to the core"), (h - bars.core.h) / 2, 0.05)
    if element.prestressed and element.concrete.weight == "heavy":
        yield Limit("RS Concrete III 1.4", Message("Class of prestressed concrete"), element.concrete.number, 40, "")


def _grades(element: ElementClass) -> Iterator[Limit]:
    concrete = element.concrete
    fop = element.code == FOP
    outer = any(element.sea)
    if concrete.frost_grade and concrete.coldest_month is not None and concrete.freeze_cycles is not None:
        row = bisect_left((10 - 1e-9, 20) if fop else (10 - 1e-9, 20, 30, 35), -concrete.coldest_month)
        column = bisect_left((50, 75, 100, 150) if fop else (50, 100), concrete.freeze_cycles)
        least = (FOP_FROST if fop else RULES_FROST)[row][column] if outer else 50
        clause = "RS FOP II Table 3.2.4.1.5.2" if fop else "RS Concrete I Table 2.1.5"
        yield Limit(clause, Message("Frost grade"), concrete.frost_grade, least, "")
    if concrete.water_grade and outer:
        least = 8
        column = GRADIENTS.index(element.gradient)
        if fop and column:
            warmth = bisect_left((10, 30), 20 if concrete.water_temperature is None else concrete.water_temperature)
            least = max(least, 16 if column == 4 else 2 + 2 * (column + warmth))
        clause = "RS FOP II Table 3.2.4.1.5.3" if fop else "RS Concrete I 2.1.5"
        yield Limit(clause, Message("Water grade"), concrete.water_grade, least, "")


def ungraded(element: ElementClass) -> Iterator[Message]:
    """The grades that could not be checked."""
    concrete = element.concrete
    if any(element.sea) and not (concrete.frost_grade and concrete.coldest_month is not None):
        yield Message("the frost grade is not checked without frost_grade, coldest_month and freeze_cycles")
    elif any(element.sea) and element.code == FOP and (concrete.freeze_cycles or 0) > 200:
        yield Message("the frost grade for over 200 cycles is to be agreed with the Register")
    elif any(element.sea) and element.code != FOP and (concrete.coldest_month or 0) < -40:
        yield Message("the frost grade for a month below -40 degrees is to be agreed with the Register")
    if any(element.sea) and not concrete.water_grade:
        yield Message("the water grade is not checked without water_grade")


def detailing_tables(
    kind: str, names: tuple[str, ...], cases: Sequence[str], by_class: Sequence[tuple[Array, list[Limit]]], log: Log
) -> list[CheckTable]:
    """A limit that is broken fails its rows in every case. The nearest approach to each limit goes in the log."""
    nearest: dict[str, Limit] = {}
    tables = []
    for rows, of_class in by_class:
        worst_by_title = {limit.title: limit for limit in sorted(of_class, key=lambda limit: limit.utilisation)}
        for title, limit in worst_by_title.items():
            if title not in nearest or limit.utilisation > nearest[title].utilisation:
                nearest[title] = limit
            if limit.utilisation > 1 + 1e-9:
                tables += _broken(limit, kind, names, cases, rows)
    where = Message("in the worst shell") if kind == "shell" else Message("in the worst member")
    for limit in nearest.values():
        log.record(Working(with_ending(limit.title, where), limit.clause, _steps(limit)))
    return tables


def _broken(limit: Limit, kind: str, names: tuple[str, ...], cases: Sequence[str], rows: Array) -> list[CheckTable]:
    rule_set = RuleSet()
    sizes = {"given": float(limit.given), "limit": float(limit.limit)}
    for step in _steps(limit):
        rule_set.given(step.symbol, step.unit, step.meaning)
    if limit.least:
        formula = "limit / max(given, 0)"
        ratio = ("limit", "given")
    else:
        formula = "given / limit"
        ratio = ("given", "limit")
    spent = Message("the links stand outside the concrete")
    check = Check("detailing", limit.clause, limit.title, formula, ratio=ratio, spent=spent, source="")
    position = np.zeros(len(rows), int)
    return [
        check_table(rule_set, check, sizes, kind=kind, case=case, names=names, rows=rows, position=position)
        for case in cases
    ]


def _steps(limit: Limit) -> tuple[Step, ...]:
    bound = Message("the least allowed") if limit.least else Message("the most allowed")
    return Step("given", limit.given, limit.unit, Message("as built")), Step("limit", limit.limit, limit.unit, bound)
