"""The weight and buoyancy of a loose block, in any attitude."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.mass import carried_masses
from fopfem.loads.resultants import total_load
from fopfem.loads.rigid_body import mass_and_centre
from fopfem.loads.situations.block import rotation
from fopfem.loads.weight import WEIGHED, buoyancy
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import UnstableError
from fopfem.models.mesh import Mesh, build_mesh
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.schema.structure import Fill

LARGEST_STEP, TRIAL_TURN = 3.0, 1e-3
"""In degrees."""


def root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high, xtol=1e-11))


@dataclass(frozen=True)
class FloatingBody:
    model: Model
    mesh: Mesh
    density: float
    weight: float
    centre: Array

    @classmethod
    def of(cls, block: Model, site: Site | None, calculation: CalculationRecord) -> "FloatingBody":
        if site is None:
            raise calculation.error("there is no water", "Add a site with its water_depth")
        if block.shells or any(isinstance(flooding, Fill) for flooding in block.member_settings("flooded")):
            raise calculation.error(
                "launch and tow float members only, and the block has shells or ballast",
                "Give ballast and decks as masses, and pontoons as sealed tubes. A hull of shells cannot be floated",
            )
        mesh = build_mesh(block)
        mass = mass_and_centre(mesh, carried_masses(block, mesh), WEIGHED)
        if not mass[0] > 0:
            raise calculation.error("the block has no mass", "Give its materials a density")
        return cls(block, mesh, site.water_density, GRAVITY * mass[0], mass[1])

    @cached_property
    def extent(self) -> tuple[float, float]:
        """Heights below and above all of it."""
        members = self.mesh.members
        section = members.section_at(np.arange(len(members)), np.tile((0.0, 1.0), (len(members), 1)))
        reach = np.sqrt((section.A + section.hollow).max() / np.pi)
        return members.ends[..., 2].min() - 1.01 * reach, members.ends[..., 2].max() + 1.01 * reach

    def turned(self, turn: Array) -> "FloatingBody":
        members = replace(self.mesh.members, ends=self.mesh.members.ends @ turn.T, axes=self.mesh.members.axes @ turn.T)
        mesh = replace(self.mesh, points=self.mesh.points @ turn.T, members=members)
        return replace(self, mesh=mesh, centre=turn @ self.centre)

    def site_at(self, level: float) -> Site:
        """Water that is deep enough."""
        return Site(water_depth=abs(min(self.extent[0], level)) + 1, water_level=level, water_density=self.density)

    def lift(self, level: float) -> Array:
        """The force of the buoyancy, and its moments about x and y through the centre of gravity."""
        loads = buoyancy(self.model.model_copy(update={"site": self.site_at(level)}), self.mesh, ())
        return total_load(self.mesh, loads, self.centre)[2:5, 0]

    def draught_level(self) -> float:
        return root(lambda level: self.lift(level)[0] - self.weight, *self.extent)

    def floating(self, calculation: CalculationRecord) -> tuple[Array, float]:
        """The turn to the nearest stable attitude, and the water level there."""
        most = self.lift(self.extent[1])[0]
        if most <= self.weight:
            raise calculation.error(
                f"the block weighs {self.weight / 1e6:.4g} MN, and displaces {most / 1e6:.4g} MN at most, so it sinks",
                "Seal flooded members, or add pontoons as members",
            )

        def arms(turn: Array) -> Array:
            body = self.turned(turn)
            return body.lift(body.draught_level())[1:] / self.weight

        turn = np.eye(3)
        for _ in range(80):
            left = arms(turn)
            stiffness = (
                np.array([left - arms(rotation(TRIAL_TURN * axis) @ turn) for axis in np.eye(3)[:2]]) / TRIAL_TURN
            )
            sizes, axes = np.linalg.eigh((stiffness + stiffness.T) / 2)
            if np.abs(left).max() < 1e-9:
                if sizes[0] <= 1e-7:
                    break
                calculation.describe("GM", np.degrees(sizes[0]), "m", "least metacentric height", "from the model")
                return turn, self.turned(turn).draught_level()
            # Downhill even where the attitude is unstable, and no further than the moment keeps its sense.
            step = axes @ (axes.T @ left / np.maximum(np.abs(sizes), 1e-6))
            step *= min(1.0, LARGEST_STEP / np.linalg.norm(step))
            after = arms(rotation((*step, 0.0)) @ turn) @ step
            before = left @ step
            if after < -0.2 * before:
                step *= before / (before - after)
            turn = rotation((*step, 0.0)) @ turn
        raise UnstableError(
            "the block does not float stably in or near this attitude",
            "Turn it, or add pontoons",
            item=calculation.item,
        )
