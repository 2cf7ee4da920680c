"""What turns the forces on a section into its greatest elastic stresses, for shapes other than tubes."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import AngleSection, Flanged, Rectangle
from fopfem.models.section_properties import plates, section_properties, stated_properties

MODULI = ("W_y", "W_z", "A_vy", "A_vz", "W_t", "W_yj", "W_zj", "A_vj", "t_max")
"""Force over modulus is the greatest stress: from My, Mz, Vy, Vz and T, then from My, Mz and Vz where the web meets
the flange. The last is the thickest plate.
"""


def section_moduli(model: Model) -> dict[str, Array]:
    """``MODULI`` for every member; NaN for tubes and general sections."""
    rows = {name: row for row, name in enumerate(model.sections)}
    table = np.full((len(rows), len(MODULI)), np.nan)
    for name, section in model.sections.items():
        if isinstance(section, Flanged | AngleSection | Rectangle):
            table[rows[name]] = moduli(section)
    return dict(zip(MODULI, table[[rows[member.section] for member in model.members.values()]].T, strict=True))


def moduli(section: Flanged | AngleSection | Rectangle) -> tuple[float, ...]:
    of_shape = section_properties(section, 0.3)
    width, height, y, z = np.array(plates(section)).T
    corner_y = y + np.outer([-1, -1, 1, 1], width / 2)
    corner_z = z + np.outer([-1, 1, -1, 1], height / 2)
    # Stress from a unit moment about each axis, which need not be principal.
    stress = np.abs(
        [of_shape.Iz * corner_z - of_shape.Iyz * corner_y, of_shape.Iy * corner_y - of_shape.Iyz * corner_z]
    )
    stress /= of_shape.Iy * of_shape.Iz - of_shape.Iyz**2
    bending = 1 / stress.max(axis=(1, 2))
    shear = (_shear_area(y, width, height, of_shape.Iz), _shear_area(z, height, width, of_shape.Iy))
    if isinstance(section, Flanged):
        webs = slice(1 if section.shape == "tee" else 2, None)
        flange = width[0] * height[0] * abs(z[0])
        junction = (*1 / stress[:, :, webs].max(axis=(1, 2)), of_shape.Iy * width[webs].sum() / flange)
    elif isinstance(section, Rectangle):
        junction = (*2 * bending, shear[1] / 0.75)  # it has no flange: half-way out
    else:
        junction = (*bending, shear[1])
    thickest, stated = thickest_plate(section), stated_properties(section)
    shear = (min(shear[0], stated.get("Asy", np.inf)), min(shear[1], stated.get("Asz", np.inf)))
    if isinstance(section, Rectangle):
        odd, aspect = np.arange(1, 12, 2), min(max(section.b, section.h) / thickest, 20)
        series = np.sum(1 / (odd**2 * np.cosh(odd * np.pi * aspect / 2)))  # Saint-Venant's
        torsion = of_shape.J / (thickest * (1 - 8 / np.pi**2 * series))
    elif isinstance(section, Flanged) and section.shape == "box":
        torsion = 2 * (section.b - section.tw) * (section.h - section.tf) * min(section.tw, section.tf)  # Bredt
        torsion *= min(of_shape.J / section_properties(section.model_copy(update={"properties": None}), 0.3).J, 1.0)
    else:
        torsion = of_shape.J / thickest
    return *bending, *shear, torsion, *junction, thickest


def thickest_plate(section: Flanged | AngleSection | Rectangle) -> float:
    if isinstance(section, Flanged):
        return max(section.tw, section.tf)
    return section.t if isinstance(section, AngleSection) else min(section.b, section.h)


def _shear_area(centre: Array, depth: Array, breadth: Array, inertia: float) -> float:
    """The least of I b / S, by Zhuravsky, over cuts at the centroid and on both sides of each plate's edges."""
    low, high = centre - depth / 2, centre + depth / 2
    cuts = (np.concatenate([[0.0], low, high]) + np.array([[-1e-9], [1e-9]])).reshape(-1, 1)
    cut_breadth = ((low < cuts) & (cuts < high)) @ breadth
    first_moment = (high**2 - np.clip(cuts, low, high) ** 2) / 2 @ breadth
    return float(inertia / (first_moment[cut_breadth > 0] / cut_breadth[cut_breadth > 0]).max())
