"""The sea and the soil."""

from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Blocks, Code, DataTable, Facts, Subheading
from fopfem.postproc.content.columns import BOTTOM, DENSITY, SOIL, TOP
from fopfem.postproc.content.model_text import AS_GIVEN, as_given, given_keys
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.content.table import Column, Row, Table
from fopfem.postproc.content.topic import ReportSection, ResultTopic

GROWTH_COLUMNS = (
    Column(Message("top z"), "m"),
    Column(Message("bottom z"), "m"),
    Column(Message("thickness"), "m", "mm"),
    DENSITY,
)
LAYER_COLUMNS = (TOP, BOTTOM, SOIL, Column(Message("submerged unit weight"), "N/m3"), AS_GIVEN)


def _section(report: ReportContext) -> Blocks:
    yield from _sea(report)
    yield from _boreholes(report)


def _sea(report: ReportContext) -> Blocks:
    say, site = report.say, report.model.site
    if not site:
        return
    facts: list[tuple[str, str | Code]] = [
        (say.label("Water depth", "m"), say.short(site.water_depth)),
        (say.label("Still water level", "m"), say.short(site.water_level)),
        (say.label("Density of the water", "kg/m3"), say.short(site.water_density)),
    ]
    if site.morison:
        facts.append((say("Morison coefficients"), Code(as_given(site.morison))))
    if site.scour:
        facts.append((say("Scour, in metres"), Code(as_given(site.scour))))
    if site.npd:
        facts.append((say("NPD site"), Code(as_given(site.npd))))
    yield Facts(facts)
    if site.marine_growth:
        yield Subheading(say("Marine growth"))
        zones: list[Row] = [(zone.top, zone.bottom, zone.thickness, zone.density) for zone in site.marine_growth]
        yield DataTable(Table(GROWTH_COLUMNS, zones))


def _boreholes(report: ReportContext) -> Blocks:
    say = report.say
    for name, layers in report.model.soils.items():
        yield Subheading(say("Borehole: {}", name))
        rows: list[Row] = []
        for layer in layers:
            keys = given_keys(layer)
            top, bottom, kind, weight = (keys.pop(key, None) for key in ("top", "bottom", "type", "unit_weight"))
            rows.append((top, bottom, say.soil(kind), weight, Code(as_given(keys)[1:-1])))
        yield DataTable(Table(LAYER_COLUMNS, rows))


TOPIC = ResultTopic(section=ReportSection(Message("Site"), _section))
