"""Which code checks run."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from fopfem.models.errors import suggestion
from fopfem.models.limit_states import LIMIT_STATES
from fopfem.models.schema.base import Entry, Name
from fopfem.models.schema.concrete import ConcreteChecks
from fopfem.models.schema.footing import FoundationChecks
from fopfem.models.schema.joints import JointChecks
from fopfem.models.schema.pile_checks import PileChecks
from fopfem.models.schema.plated import PlatedChecks
from fopfem.models.schema.platform import PlatformChecks
from fopfem.models.schema.sea import Slamming
from fopfem.models.units import NOT_NEGATIVE, Factor, Length, Size

LEAST_RS_WEAR = 0.001


class WearZone(Entry):
    """What the checks take off the walls between two heights: a ``thickness``, or that of RS FOP II 1.6.

    The latter comes from the loss ``per_year``, the service life in ``years``, and the ``protection`` factor k.
    """

    top: Length
    bottom: Length
    thickness: Annotated[Length, NOT_NEGATIVE] | None = None
    per_year: Size | None = None
    years: Factor | None = None
    protection: Annotated[Factor, Field(le=1)] = 1.0
    repairable: bool = False

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.top <= self.bottom:
            raise ValueError(f"the zone's top, {self.top:g} m, is not above its bottom. Both are heights, z up")
        rated = self.per_year or self.years or self.repairable or self.protection != 1
        if rated if self.thickness is not None else not (self.per_year and self.years):
            raise ValueError("wear has two forms. Give either thickness, or per_year and years")
        return self

    @property
    def allowance(self) -> float:
        """RS FOP II (1.6.2) and 1.6.5, unless the thickness is given."""
        if self.per_year and self.years:
            return max(self.protection * self.per_year * self.years / (2 if self.repairable else 1), LEAST_RS_WEAR)
        return self.thickness or 0.0


class Deflection(Entry):
    """In these ``cases``, a beam may sag by its span over ``span_ratio``."""

    span_ratio: Annotated[Factor, Field(gt=1)]
    cases: Annotated[tuple[Name, ...], Field(min_length=1)]


class Checks(Entry):
    """``stations`` are equally spaced along each member; those under concentrated loads and at peaks are added.

    ``exclude`` names the limit states that are assessed elsewhere, each with the reason.
    ``stability: false`` leaves forces of first order, and buckling lengths to the geometry alone.
    """

    steel: Literal["norsok-n004", "iso-19902", "api-wsd", "vsn-51.3-85"] | None = None
    concrete: ConcreteChecks | None = None
    stations: Annotated[int, Field(ge=3, le=101)] = 5
    one_third_increase: tuple[Name, ...] = ()
    wear: tuple[WearZone, ...] = ()
    piles: PileChecks | None = None
    deflection: Deflection | None = None
    joints: JointChecks | bool = True
    plated: PlatedChecks | None = None
    platform: PlatformChecks | None = None
    foundation: FoundationChecks | None = None
    stability: bool = True
    slamming: Slamming | bool = True
    exclude: dict[Name, str] = Field(default_factory=dict)

    @field_validator("exclude")
    @classmethod
    def _excluded_with_reasons(cls, reasons: dict[str, str]) -> dict[str, str]:
        for name, reason in reasons.items():
            if name not in LIMIT_STATES:
                raise ValueError(f"there is no limit state '{name}'. {suggestion(name, LIMIT_STATES)}")
            if not any(letter.isalpha() for letter in reason):
                raise ValueError(f"'{name}' is excluded with no reason. Say in words where it is assessed")
        return reasons

    @model_validator(mode="after")
    def _options_fit_rules(self) -> Self:
        if self.one_third_increase and self.steel != "api-wsd":
            raise ValueError("one_third_increase belongs to steel: api-wsd. Remove it, and factor the loads instead")
        if isinstance(self.joints, JointChecks) and not self.steel:
            raise ValueError("joints are checked with the steel rules. Give steel too")
        if self.deflection and not self.steel:
            raise ValueError("deflection is one of the steel checks. Give steel too")
        return self
