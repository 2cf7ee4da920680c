"""The ways in which a platform can fail, and what a run can say of each."""

from dataclasses import dataclass
from typing import Literal

LIMIT_STATES = {
    "input": "Input free of likely slips",
    "load_factors": "Load factors that suit the code",
    "load_range": "Loads within the range of their method",
    "stability": "Buckling of the frame",
    "members": "Strength and buckling of members",
    "beam_buckling": "Lateral-torsional and local buckling of beams",
    "joints": "Strength of joints",
    "cones": "Junctions of cones",
    "plating": "Strength of steel plating",
    "plate_buckling": "Buckling of plates",
    "shell_buckling": "Buckling of shells",
    "concrete": "Strength and cracking of concrete",
    "punching": "Punching of concrete",
    "mesh": "A mesh fine enough for its checks",
    "pile_strength": "Strength of piles",
    "pile_capacity": "Axial capacity of piles",
    "pile_group": "Piles acting as a group",
    "grout_bond": "Bond of grout",
    "foundation": "Sliding, bearing and tilt of the base",
    "skirts": "Strength of skirts under soil pressure",
    "liquefaction": "Liquefaction of the soil",
    "air_gap": "Clearance between crest and deck",
    "slamming": "Wave slam on members",
    "wave_dynamics": "Dynamic response to waves",
    "ice_vibration": "Vibration under ice",
    "local_ice": "Local ice pressure",
    "earthquake": "Response to earthquakes",
    "impact": "Impact beyond the elastic range",
    "lifting": "Lifting gear",
    "afloat": "Stability afloat",
    "fatigue": "Fatigue of joints",
    "girth_welds": "Fatigue of girth welds",
    "vortex_shedding": "Vortex-induced vibration",
}
"""Their titles, by the names that ``checks.exclude`` takes."""

DETAILING = "detailing"
"""Stands in place of a limit state for what is outside the program's scope, and does not count in the verdict."""

Status = Literal["checked", "ruled out", "excluded", "missing"]


@dataclass(frozen=True)
class LimitState:
    """What a run says of one limit state.

    The ``note`` gives the method if it was checked, the computed bound if it was ruled out, the user's reason if it
    was excluded, and the input or method that it needs if it is missing.
    """

    name: str
    status: Status
    note: str = ""

    @property
    def title(self) -> str:
        return LIMIT_STATES[self.name]
