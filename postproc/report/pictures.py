"""The report's 3D pictures."""

from typing import Any

from fopfem.models.constants import Array
from fopfem.models.errors import FopfemError
from fopfem.postproc.overview import base_sweep, squared_displacements
from fopfem.postproc.report.page import Page
from fopfem.postproc.report.response import MODE_PICTURES
from fopfem.postproc.solution import Solution

SIZE = (1080, 1140)


def _at_greatest(solution: Solution, values: dict[str, Array]) -> dict[str, Any]:
    """The case, heading and phase of the greatest of the values, which are by case and position."""
    case = max(values, key=lambda name: values[name].max())
    heading, phase = solution.cases[case].angles(int(values[case].argmax()))
    return {"case": case, "heading": heading, "phase": phase}


def wanted_views(page: Page) -> dict[str, dict[str, Any]]:
    solution = page.solution
    views: dict[str, dict[str, Any]] = {"model": {"field": "group"}}
    if any(table.kind in ("member", "joint", "shell", "pile") for table in page.verdict.tables):
        views["utilisation"] = {"field": "utilisation", "site": False}
    untimed = [name for name in solution.design_cases if solution.cases[name].times is None]
    static = [
        name
        for name, definition in solution.cases.items()
        if not definition.is_combination and not definition.has_spectrum
    ]
    static = [name for name in static if solution.cases[name].times is None]
    if static:
        views["loads"] = {
            "case": max(static, key=lambda name: base_sweep(solution.response(name))[0].max()),
            "loads": True,
            "field": "pressure" if len(solution.mesh.shells) else "none",
        }
    if untimed:
        moves = {name: squared_displacements(solution.response(name)).max(axis=0) for name in untimed}
        views["displacement"] = _at_greatest(solution, moves) | {"field": "displacement", "site": False}
    steel = solution.checked.reinforcement
    if steel is not None:
        views["steel"] = {"field": "steel", "site": False}
        views |= {"cracks": {"field": "crack_width", "site": False}} if "" in steel.widths else {}
    bed = solution.footing
    if bed and untimed:
        pressures = {name: bed.pressure(solution.response(name)).max(axis=0) for name in untimed}
        views["bed"] = _at_greatest(solution, pressures) | {"field": "bed_pressure", "camera": "top", "scale": 0}
    for mode in range(1, min(len(solution.modes.frequencies), MODE_PICTURES) + 1) if solution.modes else ():
        views[f"mode {mode}"] = {"mode": mode, "site": False}
    factors = {name: found.factors[0] for name, found in solution.buckling.items() if len(found.factors)}
    if factors:
        views["buckling"] = {"buckling": min(factors, key=factors.__getitem__), "site": False}
    return views


def draw_pictures(page: Page) -> None:
    """Where they cannot be drawn, the page is told why."""
    from fopfem.postproc.view import pngs

    views = wanted_views(page)
    try:
        page.pictures = dict(zip(views, pngs(page.results, views.values(), lang=page.say.lang, size=SIZE), strict=True))
    except FopfemError as error:
        page.no_pictures = str(error)
