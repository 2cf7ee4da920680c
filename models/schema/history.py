"""Time histories: earthquake records, and loads that vary in time."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from fopfem.models.schema.base import Entry, Name, require_rising
from fopfem.models.schema.sea import Wave
from fopfem.models.units import NOT_NEGATIVE, POSITIVE, Acceleration, Angle, Factor, Number, Size, Time

Duration = Annotated[Time, POSITIVE]
Seed = Annotated[int, Field(ge=0)]
AXES = ("x", "y", "z")
SHORTEST_STEP = 1e-6
WIDEST_SPECTRUM = 50
"""The peak period over the shortest. Shorter waves hold a five-millionth of the energy."""


def _require_step(step: float, what: str) -> None:
    if step < SHORTEST_STEP * (1 - 1e-6):
        raise ValueError(f"{what} are {step:g} s apart, under {SHORTEST_STEP:g} s. Check the times and their unit")


def _entry_or_number(value: Any) -> str:
    return "Entry" if isinstance(value, dict | Entry) else "Number"


class Timing(Entry):
    """How a history is integrated. ``damping`` is a share of critical: in every mode, or at the ``rayleigh`` periods.

    ``alpha`` is that of Hilber, Hughes and Taylor. The accelerations of the nodes ``floors`` are kept.
    """

    damping: Annotated[Number, Field(ge=0, lt=1)]
    method: Literal["modal", "direct"] = "modal"
    step: Duration | None = None
    duration: Duration | None = None
    rayleigh: tuple[Duration, Duration] | None = None
    alpha: Annotated[Number, Field(ge=-1 / 3, le=0)] = 0.0
    floors: tuple[Name, ...] = ()
    suite: Name | None = None

    @model_validator(mode="after")
    def _options_fit_method(self) -> Self:
        if self.method == "modal" and (self.rayleigh or self.alpha):
            raise ValueError("rayleigh and alpha belong to method: direct. Give that method, or remove them")
        return self


class Record(Entry):
    """Accelerations at equal steps from time 0. The reader puts one in the place of a file's name."""

    step: Duration
    values: Annotated[tuple[Acceleration, ...], Field(min_length=2)]
    title: str = ""

    @model_validator(mode="after")
    def _has_a_physical_step(self) -> Self:
        _require_step(self.step, "the samples")
        return self


def _read_already(value: Any) -> Any:
    if isinstance(value, str) or (isinstance(value, dict) and "file" in value):
        raise ValueError("a Model holds a record's step and values. To name a file, run a dict or a model file")
    return value


class RsPeak(Entry):
    """The peak acceleration of RS FOP II 3.1.2.4.8. The keys are those of its spectrum."""

    rules: Literal["rs-fop"]
    level: Literal["design", "maximum"]
    initial_seismicity: Number
    seismicity: Number
    life: Factor


Component = Annotated[Record, BeforeValidator(_read_already)]
Peak = Annotated[
    Annotated[Acceleration, POSITIVE, Tag("Number")] | Annotated[RsPeak, Tag("Entry")], Discriminator(_entry_or_number)
]


class GroundMotion(Timing):
    """One factor brings the stronger horizontal record to ``peak``. ``scale`` then multiplies each axis."""

    x: Component | None = None
    y: Component | None = None
    z: Component | None = None
    damping: Annotated[Number, Field(ge=0, lt=1)] = 0.05
    peak: Peak | None = None
    scale: Annotated[
        dict[Literal["x", "y", "z"], Number],
        BeforeValidator(lambda value: value if isinstance(value, dict) else dict.fromkeys(AXES, value)),
    ] = Field(default_factory=dict)

    @property
    def records(self) -> dict[str, Record]:
        return {axis: getattr(self, axis) for axis in AXES if getattr(self, axis)}

    @model_validator(mode="after")
    def _has_a_record(self) -> Self:
        if not self.records:
            raise ValueError("no record is given. Name a file under x, y or z")
        return self


class IrregularSea(Entry):
    """``spreading`` is the power of the cosine in NPD 1987 3.2.1.3; with none the sea is long-crested."""

    spectrum: Literal["jonswap", "pierson-moskowitz"] = "jonswap"
    significant_height: Size
    peak_period: Duration
    gamma: Annotated[Number, Field(ge=1, le=20)] | None = None
    spreading: Factor | None = None
    stretching: Literal["wheeler", "none"] = "wheeler"
    shortest_period: Duration | None = None
    seed: Seed

    @model_validator(mode="after")
    def _holds_its_peak(self) -> Self:
        if self.gamma and self.spectrum != "jonswap":
            raise ValueError("gamma belongs to spectrum: jonswap. Remove it")
        if self.shortest_period and self.shortest_period > self.peak_period / 2:
            raise ValueError(
                f"a shortest_period of {self.shortest_period:g} s cuts away much of the spectrum. "
                f"Give at most half the peak period, {self.peak_period / 2:g} s"
            )
        if self.shortest_period and self.shortest_period < self.peak_period / WIDEST_SPECTRUM:
            raise ValueError(
                f"waves as short as {self.shortest_period:g} s hold no energy, and would take very long. "
                f"Give a shortest_period of at least {self.peak_period / WIDEST_SPECTRUM:g} s"
            )
        return self


class Gusts(Entry):
    """The Harris spectrum, with the surface drag and the length of NPD 1987 3.3.1."""

    seed: Seed
    surface_drag: Annotated[Factor, Field(le=0.02)] = 0.003
    length: Size = 1800.0


class History(Timing):
    """With a ``table`` of ``[time, factor]``, all the case's loads follow it. With none, its wave, ``sea``, ice and
    ``gusts`` vary, and its other loads are steady.
    """

    table: Annotated[tuple[tuple[Annotated[Time, NOT_NEGATIVE], Number], ...], Field(min_length=2)] | None = None
    sea: IrregularSea | None = None
    gusts: Gusts | None = None
    ice_period: Duration | None = None
    relative_velocity: bool = False
    heading: Angle | None = None

    @property
    def highest_wave(self) -> Wave | None:
        """The most probable highest of the sea's waves, if heights follow Rayleigh's law."""
        if not (self.sea and self.duration):
            return None
        count = max(self.duration / self.sea.peak_period, math.e**2)
        height = self.sea.significant_height * math.sqrt(math.log(count) / 2)
        return Wave(theory="airy", height=height, period=self.sea.peak_period)

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if not self.table:
            if not self.duration:
                raise ValueError("the history has no end. Give duration, or a table")
            return self
        require_rising([time for time, _ in self.table], "the times of the table")
        _require_step(min(after[0] - before[0] for before, after in pairwise(self.table)), "two rows of the table")
        if self.table[0][0]:
            raise ValueError(f"the table starts at {self.table[0][0]:g} s. Add a row for time 0")
        others = [key for key in ("sea", "gusts", "ice_period", "relative_velocity") if getattr(self, key)]
        if others:
            raise ValueError(f"a table scales steady loads, so {others[0]} cannot go with it. Remove one")
        return self


def require_one_history(keys: dict[str, Any]) -> None:
    """``keys`` are those that a load case gives."""
    others = [key for key in keys if key not in ("ground_motion", "kind")]
    if "ground_motion" in keys and others:
        raise ValueError(
            f"a ground motion cannot share a case with {', '.join(others)}. "
            "Give it a case of its own, and join the two under combinations"
        )
    history = keys.get("history")
    if not history:
        return
    wave = any(key in keys for key in ("wave", "sea_state", "caspian_wave"))
    moving_water = wave or history.sea
    for wrong, text in (
        (keys.keys() & {"headings", "phases"}, "a history has no headings or phases. Give history.heading"),
        (wave and history.table, "a wave has its own course in time. Remove the table, or the wave"),
        (wave and history.sea, "wave and history.sea each give the waves. Remove one"),
        (history.gusts and "wind" not in keys, "gusts are given but no wind. Add the wind"),
        (history.ice_period and "ice" not in keys, "ice_period is given but no ice. Add the ice"),
        (history.relative_velocity and not moving_water, "relative_velocity needs a wave or a sea. Add one"),
        (
            not (history.table or moving_water or history.gusts or "ice" in keys),
            "nothing in this history varies. Give a table, a sea or gusts, or the case a wave or ice",
        ),
    ):
        if wrong:
            raise ValueError(text)
