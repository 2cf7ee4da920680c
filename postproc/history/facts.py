"""What is stored of a time history beside its response."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array, Bulk
from fopfem.models.schema.history import Timing
from fopfem.solvers.response.case_response import CaseResponse

MEASURES = ("shear", "overturning", "displacement")


@dataclass(frozen=True)
class HistoryFacts:
    """Of one history.

    Attributes:
        method, damping, floors, suite: As the model gives them.
        amplification: For those of ``MEASURES`` that apply, the peak over the peak with no inertia.
        traces: By step, where they apply: ``ground`` ``(steps, 3)`` in m/s2, ``elevation`` in m, ``wind_speed`` in m/s.
        floor_accelerations: ``(steps, floors, 3)`` in m/s2, absolute.
    """

    method: str
    damping: float
    amplification: dict[str, float]
    traces: dict[str, Bulk]
    floors: tuple[str, ...]
    floor_accelerations: Bulk
    suite: str | None = None


def history_facts(timing: Timing, response: CaseResponse, traces: dict[str, Array], relative: Array) -> HistoryFacts:
    """``relative`` ``(steps, floors x 3)`` holds the floors' accelerations against the ground.

    The ground's are added to it in place, as a long series is held in a file.
    """
    floors = relative.reshape(len(relative), len(timing.floors), 3)
    if "ground" in traces:
        floors += traces["ground"][:, None]
    ratios = amplification(response)
    return HistoryFacts(timing.method, timing.damping, ratios, traces, timing.floors, floors, timing.suite)


def peaks(response: CaseResponse) -> Array:
    """The greatest of each of ``MEASURES``, in N, Nm and m."""
    greatest = np.zeros(len(MEASURES))
    for window in response.windows():
        base = window.steady(lambda load: load.base)
        motion = window.steady(lambda load: load.displacement[:][:, :3])
        displacement = np.sqrt(np.einsum("nap,nap->np", motion, motion).max())
        greatest = np.maximum(greatest, [np.hypot(*base[:2]).max(), np.hypot(*base[3:5]).max(), displacement])
    return greatest


def amplification(response: CaseResponse) -> dict[str, float]:
    """Each of ``MEASURES`` over its peak with no inertia. One that is 0 with no inertia is left out."""
    dynamic, static = peaks(response), peaks(response.without_inertia())
    size = float(np.abs(response.without_inertia().steady(lambda load: load.base)).max())
    counts = static > np.maximum(1e-6 * dynamic, 1e-9 * size * np.array([1, 1, 0]))
    return {MEASURES[index]: float(dynamic[index] / static[index]) for index in np.flatnonzero(counts)}
