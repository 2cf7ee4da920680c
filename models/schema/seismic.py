"""Earthquakes: a response spectrum as a table, or as a rule with the site's data."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from fopfem.models.errors import suggestion
from fopfem.models.schema.base import Entry, require_rising
from fopfem.models.units import NOT_NEGATIVE, POSITIVE, Acceleration, Coefficient, Factor, Length, Number, Size, Time

Ordinate = tuple[Annotated[Time, NOT_NEGATIVE], Annotated[Acceleration, NOT_NEGATIVE]]
Directions = Annotated[dict[Literal["x", "y", "z"], Coefficient], Field(min_length=1)]
Period = Annotated[Time, POSITIVE]
SpectrumTerm = Annotated[Acceleration, POSITIVE]
Combination = Literal["cqc", "srss", "greater"]
"""Of the modes. ``greater`` takes the greater of the other two, for each result."""
STANDARD_DAMPING = 0.05


class AnySpectrum(Entry):
    """``directions`` holds a factor on the spectrum for each axis. ``damping`` is a share of critical."""

    directions: Directions
    damping: Annotated[Number, Field(gt=0, lt=1)] = STANDARD_DAMPING
    combine: Combination = "cqc"
    combine_directions: Literal["srss", "100-30"] = "srss"
    missing_mass: bool = True


class TableSpectrum(AnySpectrum):
    """Rows of ``[period, acceleration]``, linear between. It was drawn for ``damping``, which only CQC uses."""

    table: Annotated[tuple[Ordinate, ...], Field(min_length=2)]

    @model_validator(mode="after")
    def _periods_rise(self) -> Self:
        require_rising([period for period, _ in self.table], "the periods of the table")
        return self


class RsSpectrum(AnySpectrum):
    """RS FOP II 3.1.2.4. Seismicities are those of 100 years for ``design``, and of 500 for ``maximum``.

    ``life`` is in years. ``soil_thickness`` lies over category I ground.
    """

    rules: Literal["rs-fop"]
    level: Literal["design", "maximum"]
    initial_seismicity: Number
    seismicity: Number
    soil: Literal["I", "I-II", "II", "II-III", "III"]
    soil_thickness: Annotated[Length, NOT_NEGATIVE] | None = None
    life: Factor
    height: Size | None = None
    structure: Literal["steel", "concrete"] | None = None
    combine: Combination = "greater"


class VsnSpectrum(AnySpectrum):
    """VSN 51.3-85 3.4: the ``seismicity`` of the site from microzoning, or that of the sea area for Table 8.

    ``consequence_factor`` is that of SNiP II-7-81 for structures whose damage has especially grave consequences.
    """

    rules: Literal["vsn-51.3-85"]
    seismicity: int | None = None
    area_seismicity: int | None = None
    soil: Literal["I", "II", "III"]
    consequence_factor: Annotated[Number, Field(ge=1)] | None = None
    combine: Combination = "greater"

    @model_validator(mode="after")
    def _one_of_each(self) -> Self:
        if (self.seismicity is None) == (self.area_seismicity is None):
            raise ValueError("VSN 51.3-85 3.4.2 takes one seismicity. Give either seismicity or area_seismicity")
        if self.directions.get("x") and self.directions.get("y"):
            raise ValueError("VSN 51.3-85 3.4.4 takes the two horizontal axes one at a time. Give each its own case")
        return self


class NpdSpectrum(AnySpectrum):
    """NPD 1987 3.5. ``corners`` are the periods at which the rise from the ground's acceleration starts and ends."""

    rules: Literal["npd-1987"]
    probability: Number
    acceleration: SpectrumTerm
    corners: tuple[Period, Period] | None = None
    damping_factor: Factor | None = None
    directions: Directions = {"x": 1.0, "y": 1.0, "z": 0.5}  # noqa: RUF012  pydantic copies it

    @model_validator(mode="after")
    def _figure_covers_it(self) -> Self:
        if self.probability not in (1e-2, 1e-4):
            raise ValueError(f"NPD 1987 Figure 3.5.1 has no curve for {self.probability:g} a year. Give 1e-2 or 1e-4")
        if self.damping != STANDARD_DAMPING and self.damping_factor is None:
            raise ValueError(
                "NPD 1987 3.5.1 wants the spectrum adjusted for damping other than 5 %, and does not say how. "
                "Give damping_factor"
            )
        require_rising(self.corners or (), "the corners")
        return self


class EurocodeSpectrum(AnySpectrum):
    """EN 1998-1 3.2.2. ``acceleration`` is ag, with the importance factor. A ``behaviour_factor`` is q."""

    rules: Literal["en-1998-1"]
    acceleration: SpectrumTerm
    ground: Literal["A", "B", "C", "D", "E"]
    type: Annotated[int, Field(ge=1, le=2)]
    behaviour_factor: Annotated[Number, Field(ge=1)] | None = None


class IsoSpectrum(AnySpectrum):
    """ISO 19901-2 7.1: the mapped rock accelerations at 0.2 s and 1 s, and factors from the standard's tables."""

    rules: Literal["iso-19901-2"]
    S02: SpectrumTerm
    S10: SpectrumTerm
    Ca: Factor
    Cv: Factor
    level_factor: Factor

    @model_validator(mode="before")
    @classmethod
    def _tables_are_the_users(cls, keys: Any) -> Any:
        absent = [key for key in ("Ca", "Cv", "level_factor") if isinstance(keys, dict) and key not in keys]
        if absent:
            raise ValueError(
                "the program does not hold the site and level tables of ISO 19901-2. "
                f"Read {' and '.join(absent)} from the standard"
            )
        return keys


_KINDS = {
    "rs-fop": RsSpectrum,
    "vsn-51.3-85": VsnSpectrum,
    "npd-1987": NpdSpectrum,
    "en-1998-1": EurocodeSpectrum,
    "iso-19901-2": IsoSpectrum,
}


def _known_rules(value: Any) -> Any:
    if isinstance(value, dict) and "rules" in value:
        if "table" in value:
            raise ValueError("a spectrum comes from a table or from rules, not both. Remove one")
        rules = str(value["rules"])
        if rules not in _KINDS:
            raise ValueError(f"'{rules:.60}' is not one of {', '.join(_KINDS)}. {suggestion(rules, _KINDS)}")
    return value


def _kind(value: Any) -> str:
    rules = value.get("rules") if isinstance(value, dict) else getattr(value, "rules", None)
    return _KINDS.get(str(rules), TableSpectrum).__name__


Spectrum = Annotated[
    Annotated[TableSpectrum, Tag("TableSpectrum")]
    | Annotated[RsSpectrum, Tag("RsSpectrum")]
    | Annotated[VsnSpectrum, Tag("VsnSpectrum")]
    | Annotated[NpdSpectrum, Tag("NpdSpectrum")]
    | Annotated[EurocodeSpectrum, Tag("EurocodeSpectrum")]
    | Annotated[IsoSpectrum, Tag("IsoSpectrum")],
    Discriminator(_kind),
    BeforeValidator(_known_rules),
]
