"""What drag gains where the cases of a combination put their flows together.

Drag goes with the square of the summed velocity (NPD 1987 3.2.3), so the cases' loads do not add. The cross term is
the load of the flows together, less that of each alone.
"""

import cmath
import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fopfem.loads.cases import turning_loads
from fopfem.loads.context import case_angles, case_context
from fopfem.loads.current import summed_current
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.resultants import scaled, total_load
from fopfem.loads.vsn.caspian import caspian_wind
from fopfem.models.errors import InputError, some
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

SEA, RS_SEA, WIND = ("wave", "current"), ("rs_wave", "rs_current"), ("wind",)
"""The keys whose velocities add."""
SETTINGS = ("headings", "phases", "water_level", "icing", "leg_icing", "towed_by")


@dataclass(frozen=True)
class Flows:
    """Cases whose velocities add. The first holds the wave, if there is one."""

    keys: tuple[str, ...]
    names: tuple[str, ...]
    shares: tuple[float, ...]  # of the factors, in the greatest; negative for a flow against the first
    heading: int | None = None  # one of the combination's, if only some of the cases turn with them


def flow_alone(case: LoadCase, keys: tuple[str, ...]) -> LoadCase:
    """A case with no load but those of the ``keys``."""
    values = {key: getattr(case, key) for key in (*keys, *SETTINGS)}
    return LoadCase().model_copy(update=values if values.get("wave") else values | {"phases": None})


def flows_together(model: Model, name: str, factors: dict[str, float], log: Log) -> list[tuple[Flows, float]]:
    """The flows that meet in the combination ``name``, each with the factor on its cross term."""
    cases = {case: model.load_cases[case] for case, factor in factors.items() if factor}
    meetings = []
    apart = _of_two_methods(cases)
    for keys in (SEA, RS_SEA, WIND):
        holders = [case for case in cases if any(_holds(cases[case], key) for key in keys)]
        if len(holders) < 2:
            continue
        if not model.analysis.summed_drag:
            log.cover("load_range", "missing", Message("analysis.summed_drag, since the drags of two flows do not add"))
            continue
        _refuse_histories(cases, holders, name)
        waves = [case for case in holders if keys != WIND and getattr(cases[case], keys[0])]
        if len(waves) > 1:
            apart += waves
        highest = sorted(waves, key=lambda case: -abs(factors[case]) * getattr(cases[case], keys[0]).height)[:1]
        names = (*highest, *(case for case in holders if case not in waves))
        if len(names) < 2:
            continue
        factor = math.copysign(max(abs(factors[case]) for case in names), factors[names[0]])
        shares = tuple(round(factors[case] / factor, 12) for case in names)
        counts = [len(cases[case].headings or ()) for case in names]
        headings = range(max(counts)) if min(counts) < max(counts) else [None]
        meetings += [(Flows(keys, names, shares, heading), factor) for heading in headings]
    if apart:
        names_text = some(list(dict.fromkeys(apart)))
        log.warn(
            Message(
                "combinations.{name}: the loads of {names_text} are added, but their velocities are not, so the drag "
                "is too low. Give one wave, and a current by the same method",
                name=name,
                names_text=names_text,
            )
        )
        log.cover(
            "load_range",
            "missing",
            Message("one wave, and a current by the same method, in place of {names_text}", names_text=names_text),
        )
    return meetings


def _holds(case: LoadCase, key: str) -> bool:
    return bool(getattr(case, key) or (key == "wave" and case.history and case.history.sea))


def _of_two_methods(cases: dict[str, LoadCase]) -> list[str]:
    """The cases of a wave by Morison's formula and a current by the Register's, or the other way round."""
    for pair in (("wave", "rs_current"), ("rs_wave", "current")):
        waves, currents = ([name for name, case in cases.items() if _holds(case, key)] for key in pair)
        if waves and currents:
            return waves + currents
    return []


def _refuse_histories(cases: dict[str, LoadCase], holders: list[str], name: str) -> None:
    history = next((case for case in holders if cases[case].history), None)
    if history:
        others = some([case for case in holders if case != history])
        raise InputError(
            f"the flow of the history '{history}' and that of {others} act together, and their drags do not add",
            "Give both flows in the history's own case",
            item=("combinations", name),
        )


@dataclass(frozen=True)
class FlowLoads:
    """Finds the loads of flows, and tells the user nothing: their own cases have."""

    problem: Problem
    elastic: ElasticResponse | None = None

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def mesh(self) -> Mesh:
        return self.problem.mesh

    def of_case(self, name: str, case: LoadCase) -> Loads:
        """Of a variant of the case ``name`` that holds flows alone."""
        context = case_context(self.problem, name, Log(), self.elastic)
        return summed(turning_loads(replace(context, case=case)))

    def cross_term(self, flows: Flows, phases: tuple[float, ...] | None = None) -> Loads:
        """For a factor of 1, at the wave's own phases.

        With unequal factors it takes the greatest where it adds to the load, and the least where it relieves it.
        At other ``phases``, which are for its harmonics, it takes the greatest throughout.
        """
        cases = [flow_alone(self.model.load_cases[name], flows.keys) for name in flows.names]
        if phases:
            cases[0] = cases[0].model_copy(update={"phases": phases})
        if flows.heading is not None:
            angles = [case.headings[flows.heading] if case.headings else 0.0 for case in cases]
            cases = [case.model_copy(update={"headings": (angle,)}) for case, angle in zip(cases, angles, strict=True)]
        variants = _with_each_profile(cases) if flows.keys == WIND else [cases]
        terms = [self._cross_term(flows, variant, bool(phases)) for variant in variants]
        return max(terms, key=lambda loads: np.abs(total_load(self.mesh, loads)[:3]).sum())

    def _cross_term(self, flows: Flows, cases: list[LoadCase], greatest: bool) -> Loads:
        together = self.of_case(flows.names[0], _joined(cases, flows))
        alone = [self.of_case(name, case) for name, case in zip(flows.names, cases, strict=True)]
        grid = together.grid
        signs = np.sign(flows.shares)
        cross = summed([together, *(scaled(loads, -sign, grid) for loads, sign in zip(alone, signs, strict=True))])
        least = min(map(abs, flows.shares))
        if greatest or least == 1:
            return cross
        factored = [scaled(loads, share, grid) for loads, share in zip(alone, flows.shares, strict=True)]
        without = total_load(self.mesh, summed(factored))[:2]
        added = total_load(self.mesh, cross)[:2]
        adds = np.hypot(*(without + added)) >= np.hypot(*(without + least * added))
        return scaled(cross, np.where(adds, 1.0, least), grid)


def _with_each_profile(cases: list[LoadCase]) -> list[list[LoadCase]]:
    """The winds, all with the profile, averaging and coefficients of each in turn."""
    winds = [case.wind for case in cases if case.wind]
    speeds = [wind.speed if wind.region is None else caspian_wind(wind.region) for wind in winds]
    variants: list[list[LoadCase]] = []
    for wind in winds:
        alike = [
            wind.model_copy(update={"speed": speed, "region": None, "angle": other.angle})
            for other, speed in zip(winds, speeds, strict=True)
        ]
        variant = [case.model_copy(update={"wind": other}) for case, other in zip(cases, alike, strict=True)]
        if variant not in variants:
            variants.append(variant)
    return variants


def _joined(cases: list[LoadCase], flows: Flows) -> LoadCase:
    """The first case, with the sum of all the currents or winds."""
    key = flows.keys[-1]
    headings = [case_angles(case)[0][0] for case in cases]
    parts: list[tuple[Any, float]] = [
        (getattr(case, key), heading - headings[0] + (180 if share < 0 else 0))
        for case, heading, share in zip(cases, headings, flows.shares, strict=True)
        if getattr(case, key)
    ]
    if key == "current":
        flow = summed_current([part.model_copy(update={"angle": part.angle + turn}) for part, turn in parts])
    elif key == "wind":
        total = sum(cmath.rect(part.speed, math.radians(part.angle + turn)) for part, turn in parts)
        flow = parts[0][0].model_copy(update={"speed": abs(total), "angle": math.degrees(cmath.phase(total))})
    else:  # The Register's current has no angle, so all flow with the wave.
        speed, cd = sum(part.speed for part, _ in parts), max(part.cd for part, _ in parts)
        flow = parts[0][0].model_copy(update={"speed": speed, "cd": cd})
    return cases[0].model_copy(update={key: flow})
