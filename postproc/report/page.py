"""The blocks of a report as HTML."""

import base64
from collections.abc import Mapping
from itertools import count
from typing import assert_never

from markupsafe import Markup

from fopfem.postproc.content.blocks import (
    Banner,
    Block,
    Bullets,
    Code,
    DataTable,
    Facts,
    ModelPicture,
    Note,
    Paragraph,
    PictureGrid,
    Plot,
    StiffnessMatrix,
    Subheading,
    WorkedCheck,
    WorkedLoads,
)
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.report.markup import tag
from fopfem.postproc.report.plots import plot_svg
from fopfem.postproc.report.tables import data_table, rich_cell, stiffness_table
from fopfem.postproc.report.worked import worked_check, worked_load


class Page:
    """Sets blocks in their order, and numbers the figures.

    Parameters:
        pngs: By the ``id`` of their ``ModelPicture``. One that has none is left out.
    """

    def __init__(self, report: ReportContext, pngs: Mapping[int, bytes]) -> None:
        self._report, self._pngs = report, pngs
        self._figure_numbers = count(1)

    def html(self, block: Block) -> Markup:
        """Empty if the block has nothing to show."""
        say = self._report.say
        match block:
            case Subheading():
                return tag("h4" if block.minor else "h3", block.text)
            case Paragraph():
                return tag("p", block.text)
            case Note():
                return tag("p", block.text, class_="note paper" if block.paper_only else "note")
            case Bullets():
                return tag("ul", *(tag("li", item) for item in block.items))
            case Banner():
                lines = (tag("p", line) for line in block.lines)
                return tag("div", tag("strong", block.title), *lines, class_=f"banner {block.grade}")
            case Facts():
                return tag("table", *(self._fact(name, value) for name, value in block.rows), class_="facts")
            case DataTable():
                return data_table(block, say)
            case StiffnessMatrix():
                return stiffness_table(block.values, say)
            case Plot():
                return self._figure(plot_svg(block, say), "svg+xml", block.caption)
            case ModelPicture():
                png = self._pngs.get(id(block))
                return self._figure(png, "png", block.caption) if png else Markup()
            case PictureGrid():
                return tag("div", *map(self.html, block.pictures), class_="pictures")
            case WorkedCheck():
                return worked_check(self._report, block)
            case WorkedLoads():
                return Markup().join(worked_load(say, working) for working in block.workings)
            case _:
                assert_never(block)

    def _fact(self, name: str, value: str | Code) -> Markup:
        cell = value if isinstance(value, str) else rich_cell(value, self._report.say)
        return tag("tr", tag("th", name), tag("td", cell))

    def _figure(self, data: bytes, image_type: str, caption: str) -> Markup:
        source = f"data:image/{image_type};base64,{base64.b64encode(data).decode()}"
        image = Markup('<img src="{}" alt="{}">').format(source, caption)
        numbered = self._report.say("Figure {}. {}", next(self._figure_numbers), caption)
        return tag("figure", image, tag("figcaption", numbered))
