"""The calculation report: one HTML file, with a section for each topic, drawn from the stored results alone."""

import base64
import hashlib
from collections.abc import Iterable, Mapping, Sequence
from importlib.resources import files
from pathlib import Path

from markupsafe import Markup

from fopfem.models.errors import FopfemError, InputError
from fopfem.models.messages import Message
from fopfem.postproc.content.blocks import Block
from fopfem.postproc.content.report_context import ReportContext
from fopfem.postproc.output import replacing, require_writable
from fopfem.postproc.report.markup import tag
from fopfem.postproc.report.page import Page
from fopfem.postproc.report.pictures import draw_pictures
from fopfem.postproc.topics import REPORT_ORDER, topics

FRAME = Markup("""<!DOCTYPE html>
<html lang="{lang}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{script_hash}'">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}@page {{ @bottom-left {{ content: "{footer}"; }} }}</style>
</head>
<body data-filter="{filter}" data-least="{least}" data-count="{count}">
{body}
<script>{script}</script>
</body>
</html>
""")


def require_page(path: Path, inputs: Iterable[Path]) -> None:
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError("a report is an HTML file", "End its name with .html, and print that to PDF", file=str(path))
    require_writable(path, inputs)


def write_report(
    path: Path, report: ReportContext, input_hash: str, inputs: Sequence[Path], pictures: bool
) -> list[str]:
    """Writes the report, and returns why the pictures could not be drawn, if so.

    Parameters:
        input_hash: Of the model.
        inputs: Files that must not be overwritten.
        pictures: Whether to draw the 3D pictures.
    """
    require_page(path, inputs)
    for item in report.items:
        report.verdict.records(item)  # refuses one that was not checked, before the long work
    content = sections(report)
    pngs: dict[int, bytes] = {}
    no_pictures = ""
    if pictures:
        try:
            pngs = draw_pictures(report, (block for _, blocks in content for block in blocks))
        except FopfemError as error:
            no_pictures = str(error)
    body = tag("main", _header(report, input_hash, no_pictures), _contents_and_sections(report, content, pngs))
    with replacing(path, inputs) as scratch:
        scratch.write_text(_document(report, input_hash, body), encoding="utf-8", errors="replace")
    return [f"the report has no 3D pictures: {no_pictures}"] if no_pictures else []


def sections(report: ReportContext) -> list[tuple[Message, list[Block]]]:
    """The whole content of the report, with no markup: each section's title and blocks."""
    return [
        (topic.section.title, list(topic.section.blocks(report))) for topic in topics(REPORT_ORDER) if topic.section
    ]


def _title(report: ReportContext) -> str:
    return report.model.title or report.say("Calculation report")


def _header(report: ReportContext, input_hash: str, no_pictures: str) -> Markup:
    say = report.say
    origin = say("Calculated by {}. SHA-256 of the model:", f"fopfem {report.solution.version}")
    return tag(
        "header",
        tag("p", say("Calculation report"), class_="kind") if report.model.title else "",
        tag("h1", _title(report)),
        tag("p", origin, " ", tag("code", input_hash), class_="note"),
        tag("p", say("The 3D pictures could not be drawn: {}", no_pictures), class_="note") if no_pictures else "",
    )


def _contents_and_sections(
    report: ReportContext, content: list[tuple[Message, list[Block]]], pngs: Mapping[int, bytes]
) -> Markup:
    page = Page(report, pngs)
    links: list[Markup] = []
    elements: list[Markup] = []
    for title, blocks in content:
        shown = [html for html in map(page.html, blocks) if html]
        if shown:
            name = f"{len(elements) + 1}. {report.say.stored(title)}"
            anchor = title.lower().replace(" ", "-")
            links.append(tag("a", name, href=f"#{anchor}"))
            elements.append(tag("section", tag("h2", name), Markup("\n").join(shown), id=anchor))
    return tag("nav", *links) + Markup("\n").join(elements)


def _document(report: ReportContext, input_hash: str, body: Markup) -> str:
    say = report.say
    style = (files(__package__) / "report.css").read_text(encoding="utf-8")
    script = (files(__package__) / "report.js").read_text(encoding="utf-8")
    return FRAME.format(
        lang=say.lang,
        title=_title(report),
        style=Markup(style),
        footer=f"fopfem {report.solution.version} · SHA-256 {input_hash[:16]}",
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        filter=say("Filter by any text"),
        least=say("Utilisation from"),
        count=say("{} of {} rows", "#", "#"),
        body=body,
    )
