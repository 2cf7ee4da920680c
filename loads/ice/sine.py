"""The sine of RS FOP II 3.1.2.3.26, which varies between the whole ice load and half of it."""

from collections.abc import Iterator

import numpy as np

from fopfem.loads.ice.drift import placed_loads
from fopfem.loads.ice.scenarios import IceCase
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads
from fopfem.models.schema.ice import Sine

AMPLITUDE = 0.25
"""As a share of the whole load."""


def cycle_phases(sine: Sine) -> Array:
    """Degrees past the load's peak. They lie to either side of 0 and of 90, where a response is at its greatest."""
    steps = np.arange(sine.steps) if sine.step is None else np.array([sine.step])
    return (steps + 0.5) * 360 / sine.steps


def cycle(sine: Sine) -> Array:
    """``exp(i phase)``, stretched to the corners of a polygon round the unit circle, so that no peak is missed."""
    return np.exp(1j * np.radians(cycle_phases(sine))) / np.cos(np.pi / sine.steps)


def sine_loads(ice_case: IceCase) -> Iterator[tuple[Loads, Array]]:
    """The whole load of a case with a sine, in parts, each with its period at each heading.

    Bodies that no drift up to the ice's speed brings to the sine's period take that of the most loaded among them.
    """
    sine = ice_case.ice.sine
    assert sine
    at_period, slower = [], []
    for group in ice_case.groups:
        if group.period and group.period > sine.period * (1 + 1e-5):
            slower.append(group)
        else:
            at_period.append(group)
    for groups in filter(None, (at_period, slower)):
        periods = np.full(len(ice_case.headings), sine.period)
        for group in sorted(groups, key=lambda group: group.load):
            periods[group.heading] = group.period or sine.period
        yield placed_loads(ice_case.slicer, ice_case.case, ice_case.headings, groups), periods
