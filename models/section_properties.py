"""Area, second moments, torsion constant and shear areas of each shape, about its centroid."""

import math
from typing import Any, NamedTuple

import numpy as np

from fopfem.models.schema.sections import AngleSection, AnySection, Flanged, General, Rectangle, TaperedTube, Tube

Plate = tuple[float, float, float, float]
"""A rectangle's width, height, and the y and z of its centre."""


class SectionProperties(NamedTuple):
    """Floats for one section, or arrays for many. ``Iyz`` is the integral of y z over the area."""

    A: Any
    Iy: Any
    Iz: Any
    Iyz: Any
    J: Any
    Asy: Any
    Asz: Any
    hollow: Any  # the enclosed area that water can fill
    width: Any  # the diameter of the circle round the section; NaN where it is not known

    @property
    def weakest(self) -> Any:
        """The second moment about the weaker principal axis."""
        return (self.Iy + self.Iz) / 2 - np.hypot((self.Iy - self.Iz) / 2, self.Iyz)


def tube_properties(diameter: Any, wall: Any, poisson: Any) -> SectionProperties:
    """A circular tube, with the shear coefficient of Cowper (1966)."""
    bore = diameter - 2 * wall
    area = np.pi * wall * (diameter - wall)
    inertia = area * (diameter**2 + bore**2) / 16
    ratio = (bore / diameter) ** 2
    shear = 6 * (1 + poisson) * (1 + ratio) ** 2 / ((7 + 6 * poisson) * (1 + ratio) ** 2 + (20 + 12 * poisson) * ratio)
    return SectionProperties(
        area, inertia, inertia, 0 * area, 2 * inertia, shear * area, shear * area, np.pi / 4 * bore**2, diameter
    )


def rectangle_torsion(b: float, h: float) -> float:
    """Saint-Venant's series for the torsion constant of a solid rectangle."""
    long, short = max(b, h), min(b, h)
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in range(1, 60, 2))
    return long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series)


def plates(section: Flanged | AngleSection | Rectangle) -> list[Plate]:
    """The rectangles that make up a section, placed about its centroid. Fillets are left out."""
    b, h = section.b, section.h
    if isinstance(section, Rectangle):
        parts = [(b, h, 0.0, 0.0)]
    elif isinstance(section, AngleSection):
        t = section.t
        parts = [(t, h, t / 2, h / 2), (b - t, t, (b + t) / 2, t / 2)]
    elif section.shape == "tee":
        parts = [(b, section.tf, 0.0, (h - section.tf) / 2), (section.tw, h - section.tf, 0.0, -section.tf / 2)]
    else:
        edge = (b - section.tw) / 2
        webs = {"I": [0.0], "channel": [-edge], "box": [-edge, edge]}[section.shape]
        parts = [(b, section.tf, 0.0, side * (h - section.tf) / 2) for side in (-1, 1)]
        parts += [(section.tw, h - 2 * section.tf, y, 0.0) for y in webs]
    area = sum(width * height for width, height, _, _ in parts)
    centre_y = sum(width * height * y for width, height, y, _ in parts) / area
    centre_z = sum(width * height * z for width, height, _, z in parts) / area
    return [(width, height, y - centre_y, z - centre_z) for width, height, y, z in parts]


def stated_properties(section: AnySection) -> dict[str, float]:
    """What the section gives in place of its shape's own values."""
    stated = None if isinstance(section, General) else section.properties
    return {key: value for key, value in stated or () if value is not None}


def section_properties(section: AnySection, poisson: float) -> SectionProperties:
    """The properties of any section; of a tapered tube, at its first end."""
    of_shape = _shape_properties(section, poisson)
    stated = stated_properties(section)
    if not stated:
        return of_shape
    # The outline displaces the same water, whatever area is stated.
    hollow = of_shape.hollow and max(of_shape.hollow + of_shape.A - stated.get("A", of_shape.A), 0.0)
    return of_shape._replace(**stated, hollow=hollow)


def _shape_properties(section: AnySection, poisson: float) -> SectionProperties:
    if isinstance(section, Tube):
        return tube_properties(section.D, section.t, poisson)
    if isinstance(section, TaperedTube):
        return tube_properties(section.D[0], section.t[0], poisson)
    if isinstance(section, General):
        shear = (section.Asy or math.inf, section.Asz or math.inf)
        return SectionProperties(
            section.A, section.Iy, section.Iz, section.Iyz, section.J, *shear, 0.0, section.width or math.nan
        )
    width, height, y, z = np.array(plates(section)).T
    areas = width * height
    return SectionProperties(
        areas.sum(),
        areas @ (height**2 / 12 + z**2),
        areas @ (width**2 / 12 + y**2),
        areas @ (y * z) if isinstance(section, AngleSection) else 0.0,
        *_torsion_and_shear(section, poisson),
        section.b * section.h - areas.sum() if section.shape == "box" else 0.0,
        math.hypot(section.b, section.h),
    )


def _torsion_and_shear(section: Flanged | AngleSection | Rectangle, poisson: float) -> tuple[float, float, float]:
    """J, Asy and Asz. Thin-walled shapes carry shear in the plates that lie along it."""
    b, h = section.b, section.h
    solid = 10 * (1 + poisson) / (12 + 11 * poisson)  # Cowper's coefficient for a rectangle
    if isinstance(section, Rectangle):
        return rectangle_torsion(b, h), solid * b * h, solid * b * h
    if isinstance(section, AngleSection):
        return (b + h - section.t) * section.t**3 / 3, solid * b * section.t, solid * h * section.t
    tw, tf = section.tw, section.tf
    if section.shape == "box":
        bredt = 2 * ((b - tw) * (h - tf)) ** 2 / ((b - tw) / tf + (h - tf) / tw)
        return bredt, 2 * (b - tw) * tf, 2 * (h - tf) * tw
    if section.shape == "tee":
        return (b * tf**3 + (h - tf) * tw**3) / 3, solid * b * tf, solid * h * tw
    return (2 * b * tf**3 + (h - 2 * tf) * tw**3) / 3, 2 * solid * b * tf, h * tw
