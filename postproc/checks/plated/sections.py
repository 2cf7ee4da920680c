"""Sections of girders and stiffeners after wear. RS FOP II 1.6."""

import numpy as np

from fopfem.models.errors import InputError
from fopfem.models.schema.sections import AngleSection, Flanged, Rectangle
from fopfem.models.section_properties import plates

Shape = Flanged | AngleSection | Rectangle


def worn(section: Shape, wear: float, name: str) -> Shape:
    """Each plate thinner by the allowance; of a flat bar, its lesser size."""
    if isinstance(section, Rectangle):
        keys: tuple[str, ...] = ("b",) if section.b <= section.h else ("h",)
    else:
        keys = ("tw", "tf") if isinstance(section, Flanged) else ("t",)
    walls = {key: getattr(section, key) - wear for key in keys}
    require_wall(min(walls.values()), name)
    return section.model_copy(update=walls)


def require_wall(wall: float, name: str) -> None:
    if wall <= 0:
        raise InputError(f"it takes the whole wall of '{name}'", "Check the units", item=("checks", "wear"))


def stiffener_properties(section: Shape, width: float, thickness: float) -> tuple[float, float]:
    """The plastic modulus of a section on plating of this ``width`` and ``thickness``, and the area of its web.

    A tee or an angle stands on the toe of its web, whose height is ``h``.
    """
    breadth, height, _, centre = np.array(plates(section)).T
    web = slice(0, 1) if not isinstance(section, Flanged) else slice(1 if section.shape == "tee" else 2, None)
    web_area = float(breadth[web] @ height[web])
    centre = -centre if isinstance(section, AngleSection) else centre
    low = centre - height / 2
    low, height = np.append(low - low.min(), -thickness), np.append(height, thickness)
    breadth = np.append(breadth, width)
    marks = np.unique([low, low + height])
    below = np.clip(marks[:, None] - low, 0, height) @ breadth
    neutral = np.interp(below[-1] / 2, below, marks)
    top, bottom = low + height - neutral, low - neutral
    return float((top * np.abs(top) - bottom * np.abs(bottom)) / 2 @ breadth), web_area
