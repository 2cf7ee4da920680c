"""Waves and current by the formulas of RS FOP II 3.1.2.1 and 3.1.2.2."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from fopfem.models.schema.base import Entry
from fopfem.models.schema.ice import Legs, Patch
from fopfem.models.units import NOT_NEGATIVE, POSITIVE, Area, Factor, Length, Number, Share, Size, Speed, Time, to_si

BY_THEORY = "maccamy-fuchs"
Period = Annotated[Time, POSITIVE]


def _factor_or_theory(value: Any) -> Any:
    if value == BY_THEORY:
        return value
    is_word = isinstance(value, str) and value[:1].isalpha()
    if not is_word:
        value = to_si(value)
    if is_word or value <= 0:
        raise ValueError(f"{value!r:.60} is no diffraction correction. Give a positive number, or {BY_THEORY}")
    return value


Diffraction = Annotated[
    float | Literal["maccamy-fuchs"], BeforeValidator(_factor_or_theory), WithJsonSchema({"type": ["number", "string"]})
]


class Pontoon(Entry):
    """A body ``height`` high on the seabed, under the wave of 1 % exceedance. ``area`` is in plan."""

    height: Size
    area: Annotated[Area, POSITIVE] | None = None
    wave_height: Size
    wave_period: Period
    beta: Factor | None = None


class RsWave(Entry):
    """The worst sea state: the ``height`` of 3 % exceedance, the mean ``period``, and the share of time that it lasts.

    ``waves`` is their number in the platform's life, and ``spacing`` is L_n of 3.1.2.1.8.1. With ``peak_at``, a point
    in plan, the legs take their loads of the instant when one there would take its greatest.
    """

    height: Size
    period: Period
    recurrence: Annotated[Share, POSITIVE]
    waves: Annotated[Number, Field(gt=1)] | None = None
    diffraction: Diffraction | None = None
    permeable: bool | None = None
    psi_v: Factor | None = None
    pontoon: Pontoon | None = None
    legs: Legs | None = None
    spacing: Size | None = None
    peak_at: tuple[Length, Length] | None = None

    @model_validator(mode="after")
    def _uplift_needs_a_permeable_bed(self) -> Self:
        if self.psi_v and not self.permeable:
            raise ValueError("psi_v is for a permeable seabed. Add permeable: true, or remove it")
        return self


class RsCurrent(Entry):
    """Uniform. ``cd`` is C_sr."""

    speed: Annotated[Speed, NOT_NEGATIVE]
    cd: Factor


class WavePressure(Patch):
    """RS FOP II 3.1.2.1.10. ``waterline`` and ``clearance`` are heights; the second is that which waves can reach."""

    rules: Literal["rs-fop"]
    condition: Literal["service", "transit"] = "service"
    waterline: Length | None = None
    clearance: Length | None = None
