"""The other ways in which the ice of a case can load the platform: each is a design case of its own."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fopfem.loads.context import case_angles
from fopfem.loads.ice.forces import IceForces, group_forces, may_clog
from fopfem.loads.lookup import required_site
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.ice import IsoIce, RsIce, Scenario, Sine
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.waterline import Slicer

GREATER = 1.001
"""A scenario counts if it puts more than this times the case's own load on some leg."""


@dataclass(frozen=True)
class IceCase:
    """A static load case with drifting ice, and the model at its water level. ``name`` is that of the user's case."""

    name: str
    case: LoadCase
    slicer: Slicer

    @property
    def ice(self) -> RsIce | IsoIce:
        assert self.case.ice
        return self.case.ice

    @property
    def headings(self) -> Array:
        return case_angles(self.case)[0]

    @cached_property
    def groups(self) -> list[IceForces]:
        """The forces on each group of legs, at each heading."""
        return self.groups_for(waterline_only=False)

    def groups_for(self, *, waterline_only: bool) -> list[IceForces]:
        item = ("load_cases", self.name)
        return list(group_forces(self.slicer, self.case, self.headings, Log(), item, waterline_only=waterline_only))

    def with_ice(self, **changes: Any) -> "IceCase":
        ice = self.ice.model_copy(update=changes | {"variant_of": self.name})
        return IceCase(self.name, self.case.model_copy(update={"ice": ice}), self.slicer)

    def with_sine(self, sine: Sine) -> "IceCase":
        return self.with_ice(sine=sine, envelope=True) if isinstance(self.ice, RsIce) else self.with_ice(sine=sine)

    def loads_more_than(self, other: "IceCase") -> bool:
        return any(load > GREATER * other._on_legs[place] for place, load in self._on_legs.items())

    @cached_property
    def _on_legs(self) -> dict[tuple[int, str], float]:
        """The horizontal load, by heading and leg."""
        loads: dict[tuple[int, str], float] = defaultdict(float)
        for group in self.groups:
            for leg_force in group.leg_forces:
                loads[group.heading, leg_force.leg.name] += float(np.hypot(*leg_force.force[:2]))
        return loads


def static_form(case: LoadCase) -> LoadCase | None:
    """The case with its ice at rest. None if its history holds loads that no static case can."""
    assert case.ice
    history = case.history
    changes: dict[str, Any] = {"sine": None}
    if history:
        if history.table or history.sea or history.gusts:
            return None
        changes["shortest_period"] = case.ice.shortest_period or history.ice_period
        changes["damping"] = case.ice.damping or history.damping or None
        headings = (history.heading,) if history.heading else None
        case = case.model_copy(update={"history": None, "pile_stiffness": None, "headings": headings})
    assert case.ice
    return case.model_copy(update={"ice": case.ice.model_copy(update=changes)})


def scenarios(base: IceCase, log: Log) -> dict[str, IceCase]:
    """Those that apply, by the endings of their names."""
    variants = {}
    for scenario, ending, variant in _candidates(base):
        try:
            applies = scenario == "no_relief" or variant.loads_more_than(base)
        except InputError as error:
            note = Message(
                "the scenario {scenario} of '{case}': {problem}",
                scenario=scenario,
                case=base.name,
                problem=error.problem,
            )
            log.cover("load_range", "missing", note)
            continue
        if applies and scenario in base.ice.scenarios:
            variants[ending] = variant
        elif applies:
            note = Message("ice.scenarios of '{case}' leaves out {scenario}", case=base.name, scenario=scenario)
            log.cover("load_range", "missing", note)
    return variants


def _candidates(base: IceCase) -> Iterator[tuple[Scenario, str, IceCase]]:
    ice = base.ice
    if not isinstance(ice, RsIce):  # the ISO's crushing has no speed, shielding or slope
        return
    yield "slow_drift", "slow", base.with_ice(envelope=True)
    groups = base.groups
    level = required_site(base.slicer.model, ()).water_level
    if not all(leg_force.leg.is_at(level) for group in groups for leg_force in group.leg_forces):
        groups = base.groups_for(waterline_only=True)  # legs that rise from one body may still clog
    of_several = [group for group in groups if len(group.legs) > 1]
    legs = {leg_force.leg.name: leg_force.leg for group in of_several for leg_force in group.leg_forces}
    for number, (name, leg) in enumerate(legs.items(), 1):
        place = tuple(leg.centre[:2].round(6).tolist())
        lone = base.with_ice(lone_leg=place, envelope=True, clogged=False, spacing=None)
        yield "lone_leg", f"lone_{number if ' ' in name else name}", lone
    if legs and not ice.frozen_in:
        width = ice.width or max(leg.mean_width for leg in legs.values())
        if may_clog(list(legs.values()), width):
            yield "clogged", "clogged", base.with_ice(clogged=True)
    vertical_loads = [leg_force.force[2] for group in base.groups for leg_force in group.leg_forces]
    if any(vertical_loads):
        yield "no_relief", "no_vertical", base.with_ice(vertical_load="none", envelope=True)
    # Ice that breaks upward presses the near side down, which relieves overturning.
    if min(vertical_loads) < 0 and ice.vertical_load == "side":
        yield "no_relief", "on_axis", base.with_ice(vertical_load="axis", envelope=True)
