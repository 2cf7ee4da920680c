"""Sections as strips: one for My and one for Mz, one for a ring, or one for each set of a wall's bars."""

from dataclasses import replace

import numpy as np

from fopfem.models.schema.concrete import Rebar, RingRebar, ShellRebar, bar_area
from fopfem.models.schema.sections import Flanged, Rectangle, Tube
from fopfem.models.section_properties import plates, section_properties
from fopfem.postproc.checks.concrete.formulas.strengths import ElementClass
from fopfem.postproc.checks.concrete.sections.strip import NO_FLANGE, SectionStrip, lever_arm, one_point, stacked

FACES = ("front", "back")
WIDEST_LEVER = 0.8
RING_SLABS = 60
RING_LAYERS = 18


def wall_strips(element: ElementClass, h: float) -> list[SectionStrip]:
    """For the bars along x and along y."""
    bars = element.bars
    assert isinstance(bars, ShellRebar)
    # With no links, the spacing is the one that any which the design asks for would have.
    spacing = bars.links.spacing if bars.links else h / 2
    more = {"Asw": bar_area(bars.links.diameter) / spacing if bars.links else 0.0, "s": spacing}
    more["z"] = min(h - sum(bars.axis_distance), WIDEST_LEVER * h)
    plates = [{"Ap": element.plate(face), "ap": -element.plate(face) / 2, "L_p": 1.0} for face in (0, 1)]
    return [
        stacked(
            element,
            FACES,
            (1.0, h),
            [NO_FLANGE] * 2,
            [plates[0] | {"As": front, "a": a}, plates[1] | {"As": back, "a": a}],
            l_b=length / h,
            **more,
        )
        for front, back, a, length in zip(
            bars.front, bars.back, bars.axis_distance, bars.buckling_length or (0.0, 0.0), strict=True
        )
    ]


def _links(element: ElementClass, legs: int) -> dict[str, float]:
    links = element.links
    return {"Asw": legs * bar_area(links.diameter), "s": links.spacing} if links else {"Asw": 0.0, "s": 1.0}


def flat_strips(element: ElementClass, section: Rectangle | Flanged) -> list[SectionStrip]:
    bars, b, h = element.bars, section.b, section.h
    assert isinstance(bars, Rebar)
    a = bars.axis_distance
    web = b
    side_web = h
    flanges = [NO_FLANGE] * 2
    side_flanges = [NO_FLANGE] * 2
    spread = (bars.top + bars.bottom) / 2
    if isinstance(section, Flanged):
        web = section.tw
        side_web = 2 * section.tf
        flanges = [(b, section.tf)] * 2
        if section.shape == "tee":
            side_web = section.tf
            flanges[1] = NO_FLANGE
            spread = bars.top / 2
        elif section.shape == "box":
            web, side_flanges = 2 * section.tw, [(h, section.tw)] * 2
    flange = {}
    area = 0.0
    core = bars.core
    if core:
        flange = {"Ap": core.b * core.tf, "ap": (h - core.h + core.tf) / 2, "L_p": 2 * (core.b + core.tf)}
        area = 2 * core.b * core.tf + core.tw * (core.h - 2 * core.tf)
    steel = [{"As": area, "a": a} | flange for area in (bars.top, bars.bottom)]
    legs = bars.stirrups.legs if bars.stirrups else 0
    upright = stacked(
        element, ("top", "bottom"), (web, h), flanges, steel, **_links(element, legs), **_torsion(section)
    )
    face = upright.faces[0]
    face["T_all"] = face["Rs"] * (bars.top + bars.bottom + 2 * bars.side) + face["Rp"] * area
    # Half of the bars that are spread along the top and bottom work with each side, at a quarter of their width.
    total = bars.side + spread
    side = {"As": total, "a": (bars.side * a + spread * (b / 4 + a / 2)) / total if total else a}
    more = _links(element, min(legs, 2)) | {"core": 0.0, "y_s": b / 2 - a}
    return [upright, stacked(element, ("-y", "+y"), (side_web, b), side_flanges, [side] * 2, **more)]


def _torsion(section: Rectangle | Flanged) -> dict[str, float]:
    """W_T, and W_e, which is torque over the greatest elastic shear stress."""
    if section.shape == "box":
        enclosed = (section.b - section.tw) * (section.h - section.tf)
        return {"W_T": 0.0, "W_e": 2 * enclosed * min(section.tw, section.tf)}
    short, long = np.sort(np.array(plates(section))[:, :2], axis=1).T
    # Each rectangle takes torque by its stiffness; the moduli are Saint-Venant's, as b² h / (3 + 1.8 b/h).
    stiffness = short**3 * long * (1 - 0.63 * short / long * (1 - (short / long) ** 4 / 12))
    moduli = short**2 * long / (3 + 1.8 * short / long)
    return {"W_T": float(short**2 @ long), "W_e": float((moduli * stiffness.sum() / stiffness).min())}


def ring_strips(element: ElementClass, section: Tube) -> list[SectionStrip]:
    """For shear and cracks, a web of both walls, with half the bars at the lever arm of a thin tube."""
    bars = element.bars
    outer = section.D / 2
    assert isinstance(bars, RingRebar)
    inner = outer - section.t
    total = bars.outer + bars.inner
    whole = section_properties(section, 0.2)
    radii, areas = (
        np.array([outer - bars.axis_distance, inner + bars.axis_distance]),
        np.array([bars.outer, bars.inner]),
    )
    r_s = radii @ areas / total
    marks = -outer * np.cos(np.linspace(0, np.pi, RING_SLABS + 1))
    below = _disc_below(marks, outer) - (_disc_below(marks, inner) if inner else 0)
    slabs = np.column_stack([marks[:-1], marks[1:], np.diff(below) / np.diff(marks)])
    a = section.D - np.pi / 2 * r_s
    values = {"h": section.D, "cg": outer, "F": whole.A, "y_s": radii[0], "z_e": lever_arm(slabs)}
    values |= dict.fromkeys(("b", "bc", "bt"), 2 * section.t) | dict.fromkeys(("As", "As2"), total / 2)
    values |= dict.fromkeys(("hc", "ht", "Ap", "Ap2", "ap", "ap2", "L_p", "W_T"), 0.0) | {"a": a, "a2": a}
    values |= {"Ast": total, "r_s": r_s}
    values |= {"W_e": whole.J / outer} | _links(element, bars.stirrups.legs if bars.stirrups else 0)
    strip = one_point(element, ("stretched", "compressed"), [values] * 2, slabs)
    strip.faces[0]["T_all"] = strip.faces[0]["Rs"] * total
    heights = np.outer(radii, np.cos(np.pi * (np.arange(RING_LAYERS) + 0.5) / RING_LAYERS)).ravel()
    return [replace(strip, hoop=np.column_stack([heights, np.repeat(areas / RING_LAYERS, RING_LAYERS)])[None])]


def _disc_below(y: np.ndarray, radius: float) -> np.ndarray:
    share = np.clip(y / radius, -1, 1)
    return radius**2 * (np.arcsin(share) + share * np.sqrt(1 - share**2))
