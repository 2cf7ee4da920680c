"""The ways in which a platform can fail, and what a run can say of each."""

from dataclasses import dataclass
from typing import Literal

from fopfem.models.messages import Message

LIMIT_STATES = {
    "input": Message("Input free of likely errors"),
    "load_factors": Message("Load factors that suit the code"),
    "load_range": Message("Loads within the range of their method"),
    "stability": Message("Buckling of the frame"),
    "members": Message("Strength and buckling of members"),
    "beam_buckling": Message("Lateral-torsional and local buckling of beams"),
    "joints": Message("Strength of joints"),
    "cones": Message("Junctions of cones"),
    "plating": Message("Strength of steel plating"),
    "plate_buckling": Message("Buckling of plates"),
    "shell_buckling": Message("Buckling of shells"),
    "concrete": Message("Strength and cracking of concrete"),
    "punching": Message("Punching of concrete"),
    "mesh": Message("A mesh fine enough for its checks"),
    "pile_strength": Message("Strength of piles"),
    "pile_capacity": Message("Axial capacity of piles"),
    "pile_group": Message("Piles acting as a group"),
    "grout_bond": Message("Bond of grout"),
    "foundation": Message("Sliding, bearing and tilt of the base"),
    "skirts": Message("Strength of skirts under soil pressure"),
    "liquefaction": Message("Liquefaction of the soil"),
    "air_gap": Message("Clearance between crest and deck"),
    "slamming": Message("Wave slam on members"),
    "wave_dynamics": Message("Dynamic response to waves"),
    "ice_vibration": Message("Vibration under ice"),
    "local_ice": Message("Local ice pressure"),
    "earthquake": Message("Response to earthquakes"),
    "impact": Message("Impact beyond the elastic range"),
    "lifting": Message("Lifting gear"),
    "afloat": Message("Stability afloat"),
    "fatigue": Message("Fatigue of joints"),
    "girth_welds": Message("Fatigue of girth welds"),
    "vortex_shedding": Message("Vortex-induced vibration"),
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
