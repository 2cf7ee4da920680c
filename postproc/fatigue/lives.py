"""The fatigue lives of a run, as they are stored and as users read them."""

from dataclasses import dataclass, field

import numpy as np

from fopfem.loads.vortex_shedding import Shedding
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.messages import Message

YEAR = 365.25 * 86400
SERVICE_LIFE = "service life"
"""Stands for the case in the records of fatigue."""
SIDES = ("chord", "brace")
ANGLES = np.arange(8) * 45.0
"""Round the brace from its heel, the crown in the acute angle."""
PLACES = ("heel", "heel-saddle", "saddle", "toe-saddle", "toe", "toe-saddle", "saddle", "heel-saddle")


@dataclass(frozen=True)
class Condition:
    """A wave or a sea state at one heading, or a history."""

    name: str
    route: str  # waves, scatter or histories
    heading: float | None = None  # degrees
    height: float | None = None  # m: of the wave, or the significant one
    period: float | None = None  # s: of the wave, or of the spectrum's peak


def sea_state_name(significant_height: float, peak_period: float) -> Message:
    return Message("Hs {height:g} m, Tp {period:g} s", height=significant_height, period=peak_period)


@dataclass(frozen=True)
class Cause:
    """A condition's part in a brace's damage."""

    condition: Condition
    share: float  # of the damage at the governing hot spot


@dataclass(frozen=True)
class BraceLife:
    """The worst hot spot of one brace at a joint.

    Attributes:
        life: In years, without the design factor.
        utilisation: Miner's sum in the service life, times the design factor.
        side: ``chord`` or ``brace``: the side of the weld.
        place, angle: Where round the brace, in words and in degrees from its heel.
        curve: The title of the S-N curve.
        scf: On that side, in the condition that does most damage, by the kind of force.
        causes: Greatest first.
    """

    joint: str
    brace: str
    life: float
    utilisation: float
    side: str
    place: str
    angle: float
    curve: str
    design_factor: float
    scf: dict[str, float]
    causes: tuple[Cause, ...]

    @property
    def headings(self) -> dict[float | None, float]:
        """The share of the damage from each heading, greatest first."""
        return self._shares("heading")

    @property
    def sea_states(self) -> dict[str, float]:
        """The share of the damage from each sea state, wave or history, greatest first."""
        return self._shares("name")

    def _shares(self, key: str) -> dict:
        shares: dict = {}
        for cause in self.causes:
            name = getattr(cause.condition, key)
            shares[name] = shares.get(name, 0.0) + cause.share
        return dict(sorted(shares.items(), key=lambda item: -item[1]))


def _empty() -> Array:
    return np.zeros(0)


@dataclass(frozen=True)
class FatigueLives:
    """The arrays have a row for each brace at each joint."""

    years: float = 0.0
    joints: tuple[str, ...] = ()
    braces: tuple[str, ...] = ()
    curves: tuple[str, ...] = ()
    design_factor: Array = field(default_factory=_empty)
    scf: Array = field(default_factory=_empty)  # (rows, SIDES, 4): axial crown and saddle, in plane, out of plane
    damage: Array = field(default_factory=_empty)  # (rows, SIDES, ANGLES) in a year
    conditions: tuple[Condition, ...] = ()
    by_condition: Array = field(default_factory=_empty)  # (rows, conditions) in a year, at the row's worst hot spot
    frequencies: Array = field(default_factory=_empty)  # Hz, at which the scatter diagram's waves were solved
    shedding: tuple[Shedding, ...] = ()  # worst first

    def __repr__(self) -> str:
        return f"<Fatigue lives of {len(set(self.joints))} joints in {len(self.conditions)} conditions>"

    @property
    def lives(self) -> dict[str, float]:
        """Each joint's life in years, shortest first."""
        lives: dict[str, float] = {}
        worst = self.damage.reshape(-1, 16).max(axis=1)
        for row in np.argsort(-worst, kind="stable"):
            lives.setdefault(self.joints[row], _life(worst[row]))
        return lives

    def joint(self, name: str | int, brace: str | int | None = None) -> BraceLife:
        """A joint's brace with the shortest life, or the one that is named."""
        if not self.joints:
            raise InputError("no joint has a fatigue life", "Give waves, scatter or histories under fatigue")
        rows = [row for row, joint in enumerate(self.joints) if joint == str(name)]
        if not rows:
            raise unknown_name("joint with a fatigue life", str(name), dict.fromkeys(self.joints))
        named = [row for row in rows if brace is None or self.braces[row] == str(brace)]
        if not named:
            raise unknown_name(f"brace at joint '{name}' called", str(brace), [self.braces[row] for row in rows])
        return self.row(max(named, key=lambda row: self.damage[row].max()))

    def row(self, row: int) -> BraceLife:
        """The brace of one row of the arrays."""
        side, point = divmod(int(self.damage[row].argmax()), len(ANGLES))
        damage = float(self.damage[row, side, point])
        parts = self.by_condition[row]
        order = np.argsort(-parts, kind="stable")[: np.count_nonzero(parts)]
        kinds = ("axial_crown", "axial_saddle", "in_plane", "out_of_plane")
        return BraceLife(
            joint=self.joints[row],
            brace=self.braces[row],
            life=_life(damage),
            utilisation=damage * self.years * float(self.design_factor[row]),
            side=SIDES[side],
            place=PLACES[point],
            angle=float(ANGLES[point]),
            curve=self.curves[row],
            design_factor=float(self.design_factor[row]),
            scf=dict(zip(kinds, self.scf[row, side].tolist(), strict=True)),
            causes=tuple(Cause(self.conditions[column], float(parts[column]) / damage) for column in order),
        )


def _life(damage: float) -> float:
    return 1 / float(damage) if damage else np.inf


def asked_for(lives: FatigueLives | None) -> FatigueLives:
    """The lives of a run, or an error if it has none."""
    if lives is None:
        raise InputError("no fatigue analysis was run", "Give fatigue in the model")
    return lives
