"""Fatigue of tubular joints, and the screening of members for vortex shedding."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fopfem.models.schema.base import Entry, Name
from fopfem.models.schema.history import Duration
from fopfem.models.schema.sea import Current
from fopfem.models.units import NOT_NEGATIVE, Angle, Coefficient, Factor, Length, Number, Share, Size, Speed

ROUNDING = 0.005
"""How far from 1 the probabilities of a rounded table may sum."""
USUAL_DAMPING = 0.02
Damping = Annotated[Number, Field(ge=0.001, lt=1)]
Slope = Annotated[Number, Field(ge=1, le=25)]
Intercept = Annotated[Number, Field(ge=5, le=60)]


def require_whole(shares: Iterable[float], what: str) -> None:
    total = sum(shares)
    if abs(total - 1) > ROUNDING:
        raise ValueError(f"the probabilities of the {what} sum to {total:.6g}, not 1. Add what is missing, or rescale")


class Curve(Entry):
    """An S-N curve by ``name``, or log N = log_a - m log S with S in MPa, and a flatter second slope for small S."""

    name: Literal["dnv-t"] | None = None
    edition: int | None = None
    environment: Literal["air", "cathodic", "free-corrosion"] | None = None
    m: Slope | None = None
    log_a: Intercept | None = None
    m2: Slope | None = None
    log_a2: Intercept | None = None
    reference_thickness: Size | None = None
    thickness_exponent: Share | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        stated = {key for key, value in self if value is not None}
        first = {"m", "log_a", "thickness_exponent"}
        second = {"m2", "log_a2"}
        if stated != {"name", "edition", "environment"} and stated - {"reference_thickness"} not in (
            first,
            first | second,
        ):
            raise ValueError(
                "a curve has two forms. Give name, edition and environment; or m, log_a and thickness_exponent, "
                "with m2 and log_a2 for a second slope"
            )
        if self.edition not in (None, *range(2005, 2015), 2016, 2019):
            raise ValueError(
                f"the T curve of {self.edition} is not held. Give a year from 2005 to 2014, 2016 or 2019, "
                "or the curve's own m and log_a"
            )
        if self.thickness_exponent and not self.reference_thickness:
            raise ValueError("the thickness effect has no start. Give reference_thickness")
        if self.m and self.m2 and self.m2 <= self.m:
            raise ValueError(f"m2 = {self.m2:g} is not above m = {self.m:g}. Give the slope of the small ranges as m2")
        return self


class SideFactors(Entry):
    """Stress concentration factors on one side of the weld, on the brace's nominal stresses."""

    axial_crown: Factor
    axial_saddle: Factor
    in_plane: Factor
    out_of_plane: Factor


class StressFactors(Entry):
    chord: SideFactors
    brace: SideFactors


class Detail(Entry):
    """What differs at one joint. ``scf`` is for all its braces, and ``braces`` for those that it names."""

    curve: Curve | None = None
    design_factor: Factor | None = None
    chord_length: Size | None = None
    scf: StressFactors | None = None
    braces: dict[Name, StressFactors] = Field(default_factory=dict)


class Zone(Entry):
    """What differs for the joints between two heights."""

    top: Length
    bottom: Length
    curve: Curve | None = None
    design_factor: Factor | None = None

    @model_validator(mode="after")
    def _upright(self) -> Self:
        if self.top <= self.bottom:
            raise ValueError(f"top = {self.top:g} m is not above bottom = {self.bottom:g} m. Give heights, z up")
        return self


class Heading(Entry):
    heading: Angle
    probability: Share


class Seas(Entry):
    """Rows with no heading of their own are shared among the ``headings``."""

    headings: tuple[Heading, ...] = ()
    kinematics_factor: Factor = 1.0

    def shares(self, heading: float | None) -> list[tuple[float, float]]:
        """The headings of a row, each with its share."""
        if heading is not None:
            return [(heading, 1.0)]
        total = sum(sector.probability for sector in self.headings)
        return [(sector.heading, sector.probability / total) for sector in self.headings if sector.probability]

    def _require_headings(self, headings: list[float | None]) -> None:
        if self.headings:
            require_whole((sector.probability for sector in self.headings), "headings")
        elif None in headings:
            raise ValueError(
                f"row {headings.index(None) + 1} has no heading. Give it one, or give headings for all rows"
            )


class CountedWave(Entry):
    height: Size
    period: Duration
    per_year: Coefficient
    heading: Angle | None = None


class WaveTable(Seas):
    """Single waves. The response is the steady vibration under each, at 2 % ``damping`` unless it is given.

    ``dynamic: false`` makes it static, and leaves the verdict incomplete.
    """

    table: Annotated[tuple[CountedWave, ...], Field(min_length=1)]
    theory: Literal["airy", "stokes5", "stream"] = "stokes5"
    phases: Annotated[int, Field(ge=12, le=360)] = 36
    damping: Damping | None = None
    dynamic: bool = True

    @property
    def modal_damping(self) -> float | None:
        """None for the static response."""
        return self.damping or (USUAL_DAMPING if self.dynamic else None)

    @model_validator(mode="after")
    def _has_waves(self) -> Self:
        self._require_headings([row.heading for row in self.table])
        if self.damping and not self.dynamic:
            raise ValueError("a static response has no damping. Remove damping, or dynamic: false")
        if not any(row.per_year for row in self.table):
            raise ValueError("every count is 0. Give per_year, the number of such waves in a year")
        return self


class ScatterCell(Entry):
    significant_height: Size
    peak_period: Duration
    probability: Share
    heading: Angle | None = None
    gamma: Annotated[Number, Field(ge=1, le=20)] | None = None


class Scatter(Seas):
    """Sea states, for spectral analysis."""

    table: Annotated[tuple[ScatterCell, ...], Field(min_length=1)]
    damping: Damping
    spectrum: Literal["jonswap", "pierson-moskowitz"] = "jonswap"
    spreading: Annotated[Number, Field(ge=2, le=8)] | None = None
    shortest_period: Duration | None = None

    @model_validator(mode="after")
    def _covers_all_time(self) -> Self:
        require_whole((row.probability for row in self.table), "sea states")
        self._require_headings([row.heading for row in self.table])
        if self.spectrum != "jonswap" and any(row.gamma for row in self.table):
            raise ValueError("gamma belongs to spectrum: jonswap. Remove it")
        limit = min(row.peak_period for row in self.table) / 2
        if (self.shortest_period or 0) > limit:
            raise ValueError(
                f"shortest_period cuts into the spectra. Give at most {limit:g} s, half the least peak period"
            )
        return self


class Exposure(Entry):
    """A history stands for a share of all time, or comes whole so many times a year."""

    probability: Share | None = None
    per_year: Coefficient | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.probability is None) == (self.per_year is None):
            raise ValueError("a history is a share of the time, or an event. Give either probability or per_year")
        return self


class Vortex(Entry):
    """``wind_speed`` is the ten-minute mean at 10 m. The onsets are reduced velocities, U / (f D).

    A tube whose stability parameter is over ``stability_limit`` does not vibrate in line.
    """

    current: Current | None = None
    wind_speed: Annotated[Speed, NOT_NEGATIVE] | None = None
    averaging: Duration = 60.0
    ends: Literal["pinned", "fixed-pinned", "fixed"] = "fixed-pinned"
    damping: Annotated[Factor, Field(lt=1)] = 0.0015
    in_line: Factor | None = None
    cross_flow: Factor | None = None
    cross_wind: Factor | None = None
    stability_limit: Factor | None = None

    @model_validator(mode="after")
    def _has_a_flow(self) -> Self:
        if not self.current and self.wind_speed is None:
            raise ValueError("there is no flow to shed vortices. Give current, wind_speed or both")
        needed = ["in_line", "cross_flow"] if self.current else []
        if self.wind_speed is not None:
            needed.append("cross_wind")
        absent = [key for key in needed if getattr(self, key) is None]
        if absent:
            raise ValueError(f"NPD 1987 3.2.3.3 gives no reduced velocity of onset. Give {' and '.join(absent)}")
        return self


class Fatigue(Entry):
    """``years`` is the service life. ``fixity`` is Efthymiou's C, of the chords' ends."""

    years: Factor | None = None
    design_factor: Factor | None = None
    curve: Curve | None = None
    fixity: Annotated[Number, Field(ge=0.5, le=1)] = 0.7
    least_scf: Coefficient = 1.0
    scf: StressFactors | None = None
    zones: tuple[Zone, ...] = ()
    at: dict[Name, Detail] = Field(default_factory=dict)
    waves: WaveTable | None = None
    scatter: Scatter | None = None
    histories: dict[Name, Exposure] = Field(default_factory=dict)
    vortex: Vortex | None = None

    @property
    def has_cycles(self) -> bool:
        return bool(self.waves or self.scatter or self.histories)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        missing = [key for key in ("years", "design_factor", "curve") if getattr(self, key) is None]
        if not self.has_cycles and (not self.vortex or len(missing) < 3):
            raise ValueError("nothing loads the joints. Give waves, scatter or histories")
        if self.has_cycles and missing:
            raise ValueError(f"a life cannot be judged without them. Give {' and '.join(missing)}")
        if self.waves and self.scatter:
            raise ValueError("waves and scatter each describe the whole sea, which would count twice. Remove one")
        total = sum(history.probability or 0 for history in self.histories.values())
        if total > 1 + ROUNDING:
            raise ValueError(f"the probabilities of the histories sum to {total:.6g}, more than 1. Rescale them")
        return self
