"""What VSN 51.3-85 3.3 puts into Morison's formula: its current, growth and coefficients."""

import math

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.current import along_heading
from fopfem.loads.vsn import RULES
from fopfem.models.constants import Array
from fopfem.models.formula import formula
from fopfem.models.mesh import Members
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.site import GrowthZone, Site

GROWTH, GROWTH_DEPTH = 0.025, 50.0
"""3.3.7."""


def follows_vsn(case: LoadCase) -> bool:
    return case.wave.theory == "vsn" if case.wave else bool(case.current and case.current.rules)


def surface_current(top: float, bed: float, depth: float, elevation: float) -> float:
    """u'_r, which keeps the flow through the section the same under crest and trough. VSN 51.3-85 (7)."""
    return (top + bed) * depth / (depth + elevation) - bed


def drag_coefficient(*, fouled: bool) -> float:
    """C_v of a round member. VSN 51.3-85 (22), whose c is that of a cylinder."""
    return 1.0 if fouled else 0.7


def inertia_coefficient() -> float:
    """C_i of a round member. VSN 51.3-85 (23) at a = b, with the 2 of potential flow round a circle."""
    return 2.0


@formula("K_v")
def size_factor(b: Array | float, lam: float) -> Array | float:
    """VSN 51.3-85 (18): size factor of the widest member.

    It is held beyond a fifth of the wave length, where Morison's formula ends.
    """
    return 1 - 3.3 * np.minimum(b / lam, 0.2) ** 2


def grown_site(site: Site, calculation: CalculationRecord) -> Site:
    """The site with the growth of VSN 51.3-85 3.3.7, if it has none of its own."""
    if site.marine_growth:
        return site
    calculation.assume(
        Message(
            "with no marine_growth, members are {width:g} m wider down to {depth:g} m below still water "
            "(VSN 51.3-85 3.3.7). That growth has no weight",
            width=2 * GROWTH,
            depth=GROWTH_DEPTH,
        )
    )
    calculation.describe("t", GROWTH, "m", "growth on each side", "in the absence of measurements", "3.3.7")
    zone = GrowthZone(top=site.water_level, bottom=site.water_level - GROWTH_DEPTH, thickness=GROWTH, density=0.0)
    return site.model_copy(update={"marine_growth": (zone,)})


def with_rule_coefficients(table: Array, members: Members, calculation: CalculationRecord) -> Array:
    """The model's Morison coefficients, with those of VSN 51.3-85 3.3.12 for the tubes that have none."""
    by_rule = [
        calculation.describe(
            "C_v", drag_coefficient(fouled=False), "", "drag of a painted tube", "c of a cylinder", "(22)"
        ),
        calculation.describe("C_i", inertia_coefficient(), "", "inertia of a tube", "that of a circle", "(23)"),
        calculation.describe(
            "C_v fouled", drag_coefficient(fouled=True), "", "drag of a tube under growth", "c of a cylinder", "(22)"
        ),
        inertia_coefficient(),
        1.0,
    ]
    if not np.isnan(table[members.is_tube & (table[:, 4] > 0), :4]).all():
        calculation.assume(
            Message("the model's own cd and cm take the place of those of VSN 51.3-85 3.3.12 wherever they are given")
        )
        calculation.governs(Message("the model's own cd and cm where it gives them"))
    return np.where(np.isnan(table) & members.is_tube[:, None], by_rule, table)


def linear_current(heights: Array, speeds: Array, angle: float, calculation: CalculationRecord) -> tuple[Array, Array]:
    """The profile of VSN 51.3-85 3.3.3: the parts along the wave's ray at the seabed and the surface."""
    ends = heights[[0, -1]], speeds[[0, -1]]
    if np.abs(np.interp(heights, *ends) - speeds).max() > 1e-3 * np.abs(speeds).max():
        raise calculation.error(
            f"{RULES} 3.3.3 has a current that is linear over the depth, and this one is not",
            "Give a profile of two rows, at the seabed and the surface",
        )
    if abs(math.sin(math.radians(angle))) > 1e-9:
        calculation.assume(Message("only the part of the current along the wave acts (VSN 51.3-85 3.3.3)"))
    return ends[0], along_heading(ends[1], angle)
