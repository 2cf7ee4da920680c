"""The jacket generator's keys. Lists by bay or by level run from the bottom up."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from fopfem.models.schema.base import ONE_OR_TWO, Entry, Name, require_rising
from fopfem.models.schema.piles import PileSettings
from fopfem.models.units import NOT_NEGATIVE, Length, Number, Size

USUAL_GRIDS = {4: (2, 2), 6: (3, 2), 8: (4, 2), 9: (3, 3), 10: (5, 2), 12: (4, 3)}
MOST_BAYS = 50


def _listed(value: Any) -> Any:
    return (value,) if isinstance(value, str | int | float) else value


def _lower_case(value: Any) -> Any:
    return value.lower() if isinstance(value, str) else value


def _steep(batter: float) -> float:
    if batter != 0 and batter < 2:
        raise ValueError(f"{batter:g} is not a leg's batter. Write 8 for 1 across in 8 up, or 0 for a vertical leg")
    return batter


ONE_OR_MORE = BeforeValidator(_listed)
"""For a list that may be written as one value when all are equal."""

Names = Annotated[tuple[Name, ...], ONE_OR_MORE]
Gaps = Annotated[tuple[Size, ...], ONE_OR_MORE, Field(min_length=1)]
Batter = Annotated[Number, AfterValidator(_steep)]
Bracing = Annotated[Literal["x", "k", "v", "diagonal"], BeforeValidator(_lower_case)]
PlanBracing = Annotated[Literal["x", "diamond", "none"], BeforeValidator(_lower_case)]
Overhang = Annotated[Length, NOT_NEGATIVE]
Pitch = Annotated[Length, Field(ge=0.5)]
Slots = Annotated[int, Field(ge=1, le=12)]


class JacketSections(Entry):
    """``legs`` and ``braces`` go by bay, the others by level."""

    legs: Names
    braces: Names
    horizontals: Names
    plan_bracing: Names | None = None


class Cans(Entry):
    """The legs' section for ``length`` above and below each level."""

    section: Names
    length: Annotated[Length, Field(ge=0.1)]


class DeckSections(Entry):
    """By deck level; ``trusses`` by storey. Without their section there are no trusses, or no plan bracing."""

    legs: Names
    girders: Names
    beams: Names
    bracing: Names | None = None
    trusses: Names | None = None


class JacketDeck(Entry):
    levels: Annotated[tuple[Length, ...], ONE_OR_MORE, Field(min_length=1, max_length=10)]
    beam_spacing: Pitch
    overhang: Annotated[tuple[Overhang, Overhang], ONE_OR_TWO] = (0.0, 0.0)
    sections: DeckSections

    @model_validator(mode="after")
    def _levels_rise(self) -> Self:
        require_rising(self.levels, "the deck's levels")
        return self


class Conductors(Entry):
    """``count`` along x by along y, about ``centre``. ``guides`` is the section of their framing, by level."""

    count: tuple[Slots, Slots]
    spacing: Annotated[tuple[Pitch, Pitch], ONE_OR_TWO]
    centre: tuple[Length, Length] = (0.0, 0.0)
    section: Name
    guides: Names


class JacketPiles(PileSettings):
    """One under each leg, along it. ``through_leg`` carries it on up to the top level, where it is fixed."""

    through_leg: bool = False

    @model_validator(mode="after")
    def _grout_has_a_leg(self) -> Self:
        if self.grout and not self.through_leg:
            raise ValueError("there is no leg to grout the pile into. Give through_leg: true, or grout under segments")
        return self


class Jacket(Entry):
    """``legs`` is a count, or the numbers along x and along y. ``spacing`` is between neighbours, at the top.

    ``brace_gap`` is kept between the footprints of the braces in one plane of a joint, by offsets along the chord.
    """

    legs: Annotated[tuple[int, ...], ONE_OR_MORE, Field(min_length=1, max_length=2)]
    layout: Literal["grid", "polygon"] | None = None
    spacing: Annotated[tuple[Gaps, Gaps], ONE_OR_TWO]
    batter: Annotated[tuple[Batter, Batter], ONE_OR_TWO] = (0.0, 0.0)
    bottom: Length | None = None
    top: Length | None = None
    bays: Annotated[int, Field(ge=1, le=MOST_BAYS)] | None = None
    levels: Annotated[tuple[Length, ...], Field(min_length=2, max_length=MOST_BAYS + 1)] | None = None
    bracing: Annotated[tuple[Bracing, ...], ONE_OR_MORE] = ("x",)
    plan_bracing: Annotated[tuple[PlanBracing, ...], ONE_OR_MORE] = ("x",)
    brace_gap: Annotated[Length, NOT_NEGATIVE] | None = None
    material: Name
    sections: JacketSections
    cans: Cans | None = None
    deck: JacketDeck | None = None
    conductors: Conductors | None = None
    piles: JacketPiles | None = None
    supports: Literal["fixed", "pinned", "none"] | None = None

    @model_validator(mode="after")
    def _one_foundation(self) -> Self:
        if self.piles and self.supports not in (None, "none"):
            raise ValueError("supports would hold the feet, and the piles carry nothing. Remove one of the two")
        return self

    @model_validator(mode="after")
    def _legs_make_a_plan(self) -> Self:
        if len(self.legs) == 2 and (min(self.legs) < 2 or self.legs[0] * self.legs[1] > 12):
            raise ValueError(
                f"legs = {list(self.legs)} is not a grid of 4 to 12 legs. Give at least 2 each way, such as [4, 2]"
            )
        if len(self.legs) == 2 and self.layout == "polygon":
            raise ValueError("a polygon has one count of legs. Give the count, or remove layout")
        if len(self.legs) == 1 and not 3 <= self.legs[0] <= 12:
            raise ValueError(f"legs = {self.legs[0]} is out of range. Give 3 to 12")
        if self.layout == "grid" and self.grid is None:
            raise ValueError(f"{self.legs[0]} legs make no rectangular grid. Remove layout to have a polygon")
        return self

    @model_validator(mode="after")
    def _heights_given_once(self) -> Self:
        if self.levels is None and (self.bays is None or self.top is None):
            raise ValueError("the heights of the framing are missing. Give bays and top, or a list of levels")
        if self.levels is not None and (self.bays is not None or self.top is not None):
            raise ValueError("levels already set the bays and the top. Give either levels, or bays and top")
        require_rising(self.levels or (), "the levels")
        return self

    @property
    def grid(self) -> tuple[int, int] | None:
        """The numbers of legs along x and y; None for a polygon."""
        if len(self.legs) == 2:
            return self.legs[0], self.legs[1]
        return None if self.layout == "polygon" else USUAL_GRIDS.get(self.legs[0])
