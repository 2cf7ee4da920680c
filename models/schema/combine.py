"""The combinations of a rule set, which are generated from the kinds of the load cases."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from fopfem.models.schema.base import Entry, Name
from fopfem.models.schema.sea import Current, SeaState, Wave, Wind
from fopfem.models.units import Angle, Coefficient, Factor, Length

Kind = Literal[
    "structure", "coating", "equipment", "liquid", "slurry", "stores", "crane",
    "vessel", "helicopter", "erection", "deformation", "accident", "average", "none",
]  # fmt: skip
"""What a case's keys do not tell of it. ``average`` marks everyday ice or waves; ``none`` keeps it out."""


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else (value,)


class LoadFactors(Entry):
    """Load factors for one limit state."""

    permanent: Coefficient
    variable: Coefficient
    deformation: Coefficient
    environmental: Coefficient


class Weather(Entry):
    """The values of one return period. ``water_level`` is one height, or the highest and the lowest."""

    wave: Wave | None = None
    sea_state: SeaState | None = None
    current: Current | None = None
    wind: Wind | None = None
    water_level: Annotated[tuple[Length, ...], BeforeValidator(_as_list), Field(min_length=1, max_length=2)] | None = (
        None
    )

    @model_validator(mode="after")
    def _one_wave(self) -> Self:
        if self.wave and self.sea_state:
            raise ValueError("a sea state stands for a wave. Give one of the two")
        return self


class Combine(Entry):
    """``helicopter_factor`` belongs to the VSN, and the other keys but ``headings`` to the NPD.

    ``factors`` holds sets for the ultimate limit state, and ``collapse_factors`` the one for progressive collapse.
    """

    rules: Literal["rs-fop", "vsn-51.3-85", "npd-1987"]
    headings: Annotated[tuple[Angle, ...], Field(min_length=1)] | None = None
    factors: dict[Name, LoadFactors] = Field(default_factory=dict)
    collapse_factors: LoadFactors | None = None
    return_periods: dict[Name, Weather] = Field(default_factory=dict)
    helicopter_factor: Factor | None = None

    @model_validator(mode="after")
    def _keys_fit_rules(self) -> Self:
        for key, rules in (
            ("factors", "npd-1987"),
            ("collapse_factors", "npd-1987"),
            ("return_periods", "npd-1987"),
            ("helicopter_factor", "vsn-51.3-85"),
        ):
            if getattr(self, key) and self.rules != rules:
                raise ValueError(f"{key} belongs to rules: {rules}. Remove it")
        if self.rules == "npd-1987" and not self.factors:
            raise ValueError(
                "the load factors stand in the NPD's Regulation of 1984, which the program does not hold. Give "
                "factors, with permanent, variable, deformation and environmental under a name for each set"
            )
        strange = [years for years in self.return_periods if years not in ("10", "100", "10000")]
        if strange:
            raise ValueError(f"NPD 1987 Table 3.7.1 has no return period '{strange[0]}'. Give 10, 100 and 10000")
        return self
