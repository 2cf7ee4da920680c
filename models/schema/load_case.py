"""A load case: it holds only what it names."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fopfem.models.schema.actions import (
    Berthing,
    Collision,
    DroppedObject,
    Icing,
    LackOfFit,
    Mooring,
    Rigging,
    Settlement,
    Snow,
    Temperature,
)
from fopfem.models.schema.base import Entry, Name
from fopfem.models.schema.combine import Kind
from fopfem.models.schema.concrete import Prestress
from fopfem.models.schema.direct_loads import AreaLoad, DistributedLoad, NodalLoad, PointLoad
from fopfem.models.schema.history import GroundMotion, History, require_one_history
from fopfem.models.schema.hull import Pressure, ShellTemperature
from fopfem.models.schema.ice import Ice, IcePressure, LegIcing
from fopfem.models.schema.rs_sea import RsCurrent, RsWave, WavePressure
from fopfem.models.schema.sea import CaspianWave, Current, SeaState, Slamming, Wave, Wind
from fopfem.models.schema.seismic import Spectrum
from fopfem.models.units import Angle, Length, to_si

MOST_STEPS = 3600
BESIDE_SPECTRUM = ("spectrum", "kind", "headings", "pile_stiffness")


def _equal_steps(value: Any) -> Any:
    if not isinstance(value, str | int | float):
        return value
    count = to_si(value)
    if count != int(count) or not 1 <= count <= MOST_STEPS:
        raise ValueError(f"{value} is not a count from 1 to {MOST_STEPS}. Give a count, or a list of angles")
    return [360 * step / count for step in range(int(count))]


Angles = Annotated[tuple[Angle, ...], Field(min_length=1)]


class LoadCase(Entry):
    self_weight: bool = False
    buoyancy: bool = False
    nodal: tuple[NodalLoad, ...] = ()
    point: tuple[PointLoad, ...] = ()
    distributed: tuple[DistributedLoad, ...] = ()
    area: tuple[AreaLoad, ...] = ()
    pressure: tuple[Pressure, ...] = ()
    shell_temperature: tuple[ShellTemperature, ...] = ()
    wave: Wave | None = None
    current: Current | None = None
    wind: Wind | None = None
    ice: Ice | None = None
    ice_pressure: IcePressure | None = None
    leg_icing: LegIcing | None = None
    rs_wave: RsWave | None = None
    rs_current: RsCurrent | None = None
    wave_pressure: WavePressure | None = None
    sea_state: SeaState | None = None
    caspian_wave: CaspianWave | None = None
    slamming: Slamming | None = None
    snow: Snow | None = None
    icing: Icing | None = None
    temperature: tuple[Temperature, ...] = ()
    lack_of_fit: tuple[LackOfFit, ...] = ()
    settlement: tuple[Settlement, ...] = ()
    prestress: Prestress | None = None
    collision: Collision | None = None
    dropped_object: DroppedObject | None = None
    flooding: tuple[Name, ...] = ()
    berthing: Berthing | None = None
    mooring: Mooring | None = None
    rigging: Rigging | None = None
    towed_by: tuple[Name, ...] = ()
    water_level: Length | None = None
    kind: Kind | None = None
    spectrum: Spectrum | None = None
    ground_motion: GroundMotion | None = None
    pile_stiffness: Literal["secant", "small-strain"] | None = None
    history: History | None = None
    headings: Angles | None = None
    phases: Annotated[Angles, BeforeValidator(_equal_steps)] | None = None

    @property
    def timing(self) -> GroundMotion | History | None:
        return self.ground_motion or self.history

    @property
    def is_earthquake(self) -> bool:
        return bool(self.spectrum or self.ground_motion)

    @property
    def shaken_axes(self) -> tuple[bool, bool, bool]:
        """Whether the ground moves along x, y and z."""
        axes: Any = (
            self.ground_motion.records if self.ground_motion else self.spectrum.directions if self.spectrum else {}
        )
        x, y, z = (bool(axes.get(axis)) for axis in "xyz")
        return (x or y, x or y, z) if self.headings else (x, y, z)

    @property
    def is_static(self) -> bool:
        return not (self.spectrum or self.timing)

    @model_validator(mode="after")
    def _parts_belong_together(self) -> Self:
        require_one_history({key: value for key, value in self if value and key != "pile_stiffness"})
        waves = [key for key in ("wave", "sea_state", "caspian_wave") if getattr(self, key)]
        if len(waves) > 1:
            raise ValueError(f"{waves[0]} and {waves[1]} each give the wave. Remove one")
        if self.prestress and any(value for key, value in self if key not in ("prestress", "kind")):
            raise ValueError("no safety factor may raise a prestress. Give it a case of its own, and combine the two")
        if self.slamming and not waves:
            raise ValueError("slamming is given but no wave. Add the wave")
        if self.phases and not waves:
            raise ValueError("phases are given but no wave. Add the wave, or remove phases")
        if self.wave and self.wave.doppler and not self.current:
            raise ValueError("a Doppler shift needs a current. Add the current, or remove doppler")
        if self.pile_stiffness and self.is_static:
            raise ValueError("pile_stiffness belongs to a spectrum or a history. Remove it")
        others = [key for key, value in self if value and key not in BESIDE_SPECTRUM]
        if self.spectrum and others:
            raise ValueError(
                f"a spectrum gives unsigned peaks, so it cannot share a case with {', '.join(others)}. "
                "Give it a case of its own, and join the two under combinations"
            )
        return self
