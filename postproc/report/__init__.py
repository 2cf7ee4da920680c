"""The calculation report: one HTML file, drawn from the stored records alone."""

import base64
import hashlib
from collections.abc import Callable, Iterable, Sequence
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from markupsafe import Markup

from fopfem.models.errors import InputError, unknown_name
from fopfem.postproc.locale.numbers import LANGUAGES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.output import replacing, require_writable
from fopfem.postproc.report import checks, fatigue, foundation, histories, model, reinforcement, response
from fopfem.postproc.report.page import Blocks, Page, tag
from fopfem.postproc.report.pictures import draw_pictures

if TYPE_CHECKING:
    from fopfem.postproc.results import Results

SECTIONS: dict[str, Callable[[Page], Blocks]] = {
    "Verdict": checks.verdict,
    "Model": model.model,
    "Site": model.site,
    "Assumptions": model.assumptions,
    "Mass": model.mass,
    "Loads": model.loads,
    "Base loads and displacements": response.base_loads,
    "Natural modes": response.modes,
    "Earthquake": response.spectra,
    "Time histories": histories.histories,
    "Elastic buckling": response.buckling,
    "Piles": foundation.piles,
    "Seabed": foundation.footing,
    "Utilisation": checks.utilisations,
    "Fatigue": fatigue.fatigue,
    "Reinforcement": reinforcement.reinforcement,
    "Governing checks": checks.governing,
}
"""In order. One that yields nothing is left out."""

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


def write_report(results: "Results", path: Path, lang: str, items: Sequence[str | int], pictures: bool) -> list[str]:
    """Returns why the pictures could not be drawn, if so."""
    if lang not in LANGUAGES:
        raise unknown_name("language", str(lang), LANGUAGES)
    require_page(path, results._inputs)
    page = Page(results, Words(lang), (str(items),) if isinstance(items, str | int) else tuple(map(str, items)))
    for item in page.items:
        page.verdict.records(item)  # refuses one that was not checked, before the long work
    if pictures:
        draw_pictures(page)
    text = html(page)
    with replacing(path, results._inputs) as scratch:
        scratch.write_text(text, encoding="utf-8", errors="replace")
    return [f"the report has no 3D pictures: {page.no_pictures}"] if page.no_pictures else []


def html(page: Page) -> str:
    say = page.say
    sections: list[Markup] = []
    contents: list[Markup] = []
    for title, section in SECTIONS.items():
        blocks = [block for block in section(page) if block]
        if blocks:
            name, anchor = f"{len(sections) + 1}. {say(title)}", title.lower().replace(" ", "-")
            contents.append(tag("a", name, href=f"#{anchor}"))
            sections.append(tag("section", tag("h2", name), Markup("\n").join(blocks), id=anchor))
    title, digest = page.results.model.title or say("Calculation report"), page.results.input_hash
    program = f"fopfem {page.solution.version}"
    header = tag(
        "header",
        tag("p", say("Calculation report"), class_="kind") if page.results.model.title else "",
        tag("h1", title),
        tag("p", say("Calculated by {}. SHA-256 of the model:", program), " ", tag("code", digest), class_="note"),
        page.note("The 3D pictures could not be drawn: {}", page.no_pictures) if page.no_pictures else "",
    )
    style, script = ((files(__package__) / f"report.{kind}").read_text(encoding="utf-8") for kind in ("css", "js"))
    return FRAME.format(
        lang=say.lang,
        title=title,
        style=Markup(style),
        footer=f"{program} · SHA-256 {digest[:16]}",
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        filter=say("Filter by any text"),
        least=say("Utilisation from"),
        count=say("{} of {} rows", "#", "#"),
        body=tag("main", header, tag("nav", *contents), Markup("\n").join(sections)),
    )
