"""Whether the checks of local ice pressure cover all that the ice meets."""

from collections.abc import Iterator

import numpy as np

from fopfem.loads.ice.contact import IceContact, ice_extent
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.models.errors import some
from fopfem.models.leg import Leg
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.plated import PlatedChecks
from fopfem.models.steels import is_concrete
from fopfem.models.waterline import Slicer


def cover_local_ice(problem: Problem, log: Log) -> None:
    """RS FOP II 3.1.4 checks stiffened steel plating. One ``ice_pressure`` checks one spot, and so covers no wall."""
    model, mesh = problem.model, problem.mesh
    if not model.checks:
        return
    legs = list(_met_by_ice(problem))
    if not legs:
        return
    concrete = is_concrete(model, mesh, "shell")
    plating = [leg for leg in legs if leg.cuts is not None and not concrete[leg.shells].any()]
    others = sorted({leg.name for leg in legs if leg not in plating})
    if others:
        log.cover(
            "local_ice",
            "missing",
            Message("a check of local ice pressure on members and concrete, for {names}", names=some(others, 3)),
        )
    if plating:
        thinnest = min(mesh.shells.thickness[leg.shells_of(leg.surface)].min() for leg in plating)
        has_keel = any(getattr(case.ice, "ridge", None) for case in model.load_cases.values())
        for need in _needs_of_plating(model.checks.plated, float(thinnest), has_keel):
            log.cover("local_ice", "missing", need)


def _met_by_ice(problem: Problem) -> Iterator[Leg]:
    model = problem.model
    extents = set()
    slicer = Slicer(model, problem.mesh, problem.cache)
    for name, case in model.load_cases.items():
        if case.ice:
            site = required_site(model_of_case(model, name), ("load_cases", name))
            extents.add((site.water_level, *ice_extent(case.ice, site)))
        if case.ice_pressure:
            yield from slicer.legs(case.ice_pressure.z)
    for level, low, high in extents:
        yield from slicer.legs(level)
        for legs in IceContact(slicer, level, low, high).cuts.values():
            yield from legs


def _needs_of_plating(plated: PlatedChecks | None, thinnest: float, has_keel: bool) -> Iterator[Message]:
    panels = list(plated.panels.values()) if plated else []
    in_strake = [panel.thickness for panel in panels if panel.zone == "strake"]
    if np.min(in_strake, initial=np.inf) > thinnest * (1 + 1e-9):
        yield Message(
            "checks.plated.panels, with one for the plating of {thinnest:g} mm in the ice strake",
            thinnest=1000 * thinnest,
        )
    if has_keel and not any(panel.zone == "below" for panel in panels):
        yield Message("checks.plated.panels, with one below the strake for the keels of ridges")
    if not (plated and plated.grillages):
        yield Message("checks.plated.grillages, for the web girders behind the plating")
