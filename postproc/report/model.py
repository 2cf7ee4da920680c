"""The sections on what was given: the model, the site, the assumptions, the mass and the loads."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
from markupsafe import Markup
from pydantic import BaseModel

from fopfem.postproc.report.page import PAPER_ROWS, Blocks, Page, bullets, tag
from fopfem.postproc.report.worked import is_detail, worked_load
from fopfem.postproc.tables import checks as check_tables
from fopfem.postproc.tables.table import tabled

MOST_ENTRIES = 9


def as_given(value: Any) -> str:
    """Part of the model in the file's own keys, with long lists cut short."""
    if isinstance(value, BaseModel):
        return (
            as_given(value.model_dump(mode="json", by_alias=True, exclude_unset=True))
            .removeprefix("{")
            .removesuffix("}")
        )
    if isinstance(value, dict):
        value = {key: one for key, one in value.items() if one is not None}
        shown = [f"{key}: {as_given(one)}" for key, one in list(value.items())[: 3 * MOST_ENTRIES]]
        return "{" + ", ".join(shown) + f", … ({len(value)})" * (len(value) > len(shown)) + "}"
    if isinstance(value, list | tuple):
        if len(value) > MOST_ENTRIES:
            return f"[{as_given(value[0])}, {as_given(value[1])}, … {as_given(value[-1])} ({len(value)})]"
        return f"[{', '.join(map(as_given, value))}]"
    if isinstance(value, float):
        return f"{value:.7g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def model(page: Page) -> Blocks:
    given, mesh, say = page.results.model, page.solution.mesh, page.say
    counts = {"Nodes": len(mesh.points), "Members": len(mesh.members), "Shells": len(mesh.shells)}
    counts |= {"Piles": len(page.results.piles), "Supported nodes": int(mesh.held.any(axis=1).sum())}
    facts = [(name, say.fixed(count)) for name, count in counts.items() if count]
    ends = zip("xyz", mesh.points.min(axis=0), mesh.points.max(axis=0), strict=True)
    facts.append(
        ("Extent [m]", "; ".join(f"{axis}: {say.fixed(low, 2)} … {say.fixed(high, 2)}" for axis, low, high in ends))
    )
    if len(mesh.members):
        facts.append(("Beam theory", say("Timoshenko" if page.solution.shear else "Euler and Bernoulli")))
    second_order = [name for name, definition in page.solution.cases.items() if definition.second_order]
    if second_order:
        facts.append(("P-delta is included in", ", ".join(second_order)))
    yield page.facts(facts)
    yield page.picture("model", say("The model, coloured by group"))
    yield page.heading("Materials")
    rows: list[Any] = [
        (name, one.concrete.strength_class if one.concrete else one.grade, one.E, one.nu, one.density, one.fy, one.Ry)
        for name, one in given.materials.items()
    ]
    yield page.table(tabled("material, grade, E [Pa], ν, density [kg/m3], fy [Pa], Ry [Pa]", rows))
    yield from _sections(page)
    yield from _keyed(page, "Piles", "pile", given.piles)
    shells = mesh.shells
    if len(shells):
        yield page.heading("Shells")
        rows = [
            (
                name,
                len(chosen),
                ", ".join(shells.material_names[row] for row in np.unique(shells.material[chosen])),
                float(shells.thickness[chosen].min()),
                float(shells.thickness[chosen].max()),
                float(shells.area[chosen].sum()),
            )
            for name, chosen in shells.groups.items()
            if len(chosen)
        ]
        headers = "group, shells, material, least thickness [m], greatest thickness [m], area [m2]"
        yield page.table(
            tabled(headers, rows),
            dict.fromkeys(("least thickness", "greatest thickness"), "mm"),
            on_paper=2 * PAPER_ROWS,
        )
    yield from _keyed(
        page,
        "Groups of shells",
        "group",
        {name: one for name, one in given.shell_groups.items() if one.model_fields_set},
    )
    keys = ("analysis", "checks", "fatigue", "groups", "combine", "situation", "hull", "footing", "ballast", "waive")
    dumped = given.model_dump(mode="json", by_alias=True, exclude_unset=True, include=set(keys))
    yield from _keyed(page, "Settings", "key", {key: value for key, value in dumped.items() if value})


def _sections(page: Page) -> Blocks:
    """Those of members and of piles."""
    given, say = page.results.model, page.say
    counts, lengths = Counter(member.section for member in given.members.values()), defaultdict[str, float](float)
    for member, length in zip(given.members.values(), page.solution.mesh.members.length.tolist(), strict=True):
        lengths[member.section] += length
    of_piles = [pile.section for pile in given.piles.values()]
    of_piles += [part.section for pile in given.piles.values() for part in pile.segments if part.section]
    rows, detailed = [], {}
    for name in dict.fromkeys([*counts, *of_piles]):
        section = given.sections[name]
        sizes = say.dimensions(section)
        text = "; ".join(f"{key} = {size}" for key, size in sizes.items())
        rows.append((name, say.shape(section), text, counts.get(name), lengths.get(name)))
        if section.model_fields_set - {"shape", *sizes}:
            detailed[name] = section
    if rows:
        yield page.heading("Sections")
        yield page.table(tabled("section, shape, dimensions [mm], members, length [m]", rows), on_paper=2 * PAPER_ROWS)
    yield from _keyed(page, "Sections that their dimensions do not describe", "section", detailed)


def _keyed(page: Page, title: str, what: str, entries: dict[str, Any]) -> Blocks:
    if entries:
        yield page.heading(title)
        rows = [(name, tag("code", as_given(value))) for name, value in entries.items()]
        yield page.table(tabled(f"{what}, as given: in SI units and degrees", rows))


def site(page: Page) -> Blocks:
    given, say = page.results.model, page.say
    sea = given.site
    if sea:
        facts = {"Water depth [m]": sea.water_depth, "Still water level [m]": sea.water_level}
        facts["Density of the water [kg/m3]"] = sea.water_density
        lines: list[tuple[str, Any]] = [(name, say.short(value)) for name, value in facts.items()]
        more = {"Morison coefficients": sea.morison, "Scour, in metres": sea.scour, "NPD site": sea.npd}
        yield page.facts(lines + [(name, tag("code", as_given(value))) for name, value in more.items() if value])
        if sea.marine_growth:
            yield page.heading("Marine growth")
            zones = [(zone.top, zone.bottom, zone.thickness, zone.density) for zone in sea.marine_growth]
            yield page.table(
                tabled("top z [m], bottom z [m], thickness [m], density [kg/m3]", zones), {"thickness": "mm"}
            )
    for name, layers in given.soils.items():
        yield page.heading("Borehole: {}", name)
        rows = []
        for layer in layers:
            rest = layer.model_dump(mode="json", by_alias=True, exclude_unset=True)
            top, bottom, kind, weight = (rest.pop(key, None) for key in ("top", "bottom", "type", "unit_weight"))
            rows.append((top, bottom, say.soil(kind), weight, tag("code", as_given(rest)[1:-1])))
        headers = "top [m], bottom [m], soil, submerged unit weight [N/m3], as given: in SI units and degrees"
        yield page.table(tabled(headers, rows))


def assumptions(page: Page) -> Blocks:
    found = page.solution.log.assumptions
    if found:
        yield page.note("The program made these choices where the model was silent.")
        yield bullets(map(page.say.stored, found))


def mass(page: Page) -> Blocks:
    say, found, rows = page.say, page.solution.mass, check_tables.mass(page.choice).rows
    yield page.table(tabled("part, mass [kg]", [(row[0], row[2]) for row in rows if row[1] is None]), words=["part"])
    centre = (say.fixed(value, 2) for value in found.centre)
    yield page.note(
        "The total is the structure and the lumped masses. Its centre is at x = {} m, y = {} m, z = {} m.", *centre
    )
    if len(found.groups) > 1:
        yield page.heading("The structure by group")
        groups = sorted(
            ((name or say("in no group"), kg) for name, kg in found.groups.items()), key=lambda row: -row[1]
        )
        yield page.table(tabled("group, mass [kg]", groups), on_paper=2 * PAPER_ROWS)


def loads(page: Page) -> Blocks:
    say, workings = page.say, page.solution.log.workings
    yield from _keyed(page, "Load cases", "case", page.results.model.load_cases)
    definitions = [definition for definition in page.solution.cases.values() if definition.is_combination]
    if definitions:
        yield page.heading("Combinations")
        ruled = {one.case: one for one in workings if one.title == "Combination"}
        rows = [
            (
                definition.name,
                " + ".join(f"{say.short(factor)} × {name}" for name, factor in definition.factors.items()),
                *(
                    (ruled[definition.name].branch, ruled[definition.name].clause)
                    if definition.name in ruled
                    else ("", "")
                ),
            )
            for definition in definitions
        ]
        yield page.table(tabled("combination, factors and cases, situation, clause", rows), words=["situation"])
    worked = [one for one in workings if (one.title != "Combination" or one.steps) and not is_detail(one)]
    if worked:
        yield page.heading("How the loads, stiffnesses and strengths were found")
        yield Markup().join(worked_load(page, one) for one in worked)
