"""The steel that concrete shells need, and the width of their cracks."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.shells import Shells

STEEL_DENSITY = 7850.0
NEEDS = ("all", "strength", "cracks")


@dataclass(frozen=True)
class Reinforcement:
    """One row a shell, NaN where it is unchecked. Then come the front and back, and the bars along x and y.

    Bars are in m2 a metre, and links in m2 a square metre. What no amount of steel can serve is infinite.
    """

    given: Array
    strength: Array
    cracks: Array  # for strength and crack width
    all: Array  # for endurance and the least reinforcement too
    given_links: Array
    links: Array
    widths: dict[str, Array]  # of cracks, by case; "" is the envelope of the design cases

    def required(self, need: str) -> Array:
        if need not in NEEDS:
            raise unknown_name("need", need, NEEDS)
        return getattr(self, need)

    def width(self, case: str | None) -> Array:
        if (case or "") not in self.widths:
            where = f"case '{case}'" if case else "any design case"
            raise InputError(f"cracks were not checked in {where}", "Name it under checks.concrete.service")
        return self.widths[case or ""]

    def tonnage(self, shells: Shells) -> dict[str, dict[str, float]]:
        """By group, in tonnes: ``given``, and each need. Links count in ``given`` and ``all``."""
        volumes = {key: getattr(self, key).sum(axis=(1, 2)) for key in ("given", *NEEDS)}
        volumes["given"] += self.given_links * shells.thickness
        volumes["all"] += self.links * shells.thickness
        checked = ~np.isnan(self.links)
        return {
            name: {
                key: float(volume[rows] @ shells.area[rows]) * STEEL_DENSITY / 1000 for key, volume in volumes.items()
            }
            for name, group in shells.groups.items()
            if len(rows := group[checked[group]])
        }


def reinforcement_of(reinforcement: Reinforcement | None) -> Reinforcement:
    if reinforcement is None:
        raise InputError("no concrete shell was checked", "Give rebar under shell_groups, and checks.concrete")
    return reinforcement
