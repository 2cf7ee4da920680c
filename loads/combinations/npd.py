"""The combinations of environmental loads in NPD 1987 Table 3.7.1."""

from typing import Any, NamedTuple

from fopfem.loads.combinations.builder import EIGHT_HEADINGS, CombinationBuilder
from fopfem.loads.hull import carried_on_shells
from fopfem.loads.lookup import required_site
from fopfem.loads.mass import carried_masses
from fopfem.loads.npd import RULES
from fopfem.loads.npd.sea import WIND_SPEEDS, exceptional_height
from fopfem.loads.rigid_body import mass_and_centre
from fopfem.loads.weight_kinds import FIXED_KINDS, VARIABLE_KINDS
from fopfem.models.constants import GRAVITY
from fopfem.models.errors import InputError, some
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import build_mesh
from fopfem.models.messages import Message, joined
from fopfem.models.problem import Problem
from fopfem.models.schema.combine import Combine, Kind, LoadFactors, Weather
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.sea import Wind

CLAUSE = "Table 3.7.1"


class Storm(NamedTuple):
    """A row, as return periods in years. The water level is that of ``level``, or the mean."""

    wind: str
    wave: str
    current: str
    level: str | None


ULTIMATE = {"wave": Storm("100", "100", "10", "100"), "current": Storm("10", "10", "100", "100")}
WITH_ICE = Storm("10", "10", "10", None)
PROGRESSIVE = {
    "wind": Storm("10000", "100", "10", "10000"),
    "wave": Storm("100", "10000", "10", "10000"),
    "current": Storm("10", "10", "10000", "10000"),
}
"""Their water level is the mean with the storm's surge."""


def npd_combinations(builder: CombinationBuilder, combine: Combine, *, damaged: bool = False) -> None:
    """A ``damaged`` structure meets the rows of the ultimate limit state alone."""
    required_site(builder.model, ("combine",))
    periods = _completed(builder, combine)
    headings = combine.headings or EIGHT_HEADINGS
    rows: dict[str, tuple[list[str], float]] = {}
    for main, storm in ULTIMATE.items():
        rows |= _storm_cases(builder, periods, storm, main, headings)
    for name in builder.of_kind("icing"):
        rows |= _storm_cases(builder, periods, WITH_ICE, name, headings, builder.cases[name])
    builder.turn(builder.of_kind("ice"), headings)
    for name in builder.of_kind("ice"):
        ice_headings = builder.cases[name].headings
        label = "ten_years" if ice_headings == headings else f"ten_years_for_{name}"
        for cases, level in _storm_cases(builder, periods, WITH_ICE, label, ice_headings).values():
            rows[name] = [*cases, _at_level(builder, name, level)], level
    rows |= {name: ([_at_level(builder, name, 0.0)], 0.0) for name in builder.of_kind("snow")}
    rare = {name: getattr(builder.cases[name].spectrum, "probability", None) for name in builder.of_kind("seismic")}
    rows |= {name: ([name], 0.0) for name, probability in rare.items() if probability != 1e-4}
    unknown = [name for name, probability in rare.items() if probability is None]
    if unknown:
        builder.log.assume(
            Message("combine: the earthquakes {names} are those of a hundred years", names=joined(", ", unknown))
        )
    _warn_of_growth(builder, combine)
    prefix = "damaged" if damaged else "uls"
    state = Message("damaged structure") if damaged else Message("ultimate limit state")
    for label, factors in combine.factors.items():
        for main, row in rows.items():
            builder.combine(
                f"{prefix}_{label}_{main}",
                _factors(builder, factors, *row),
                CLAUSE,
                Message("{state}, led by {main}", state=state, main=main),
            )
        for name in builder.of_kind("vessel", "helicopter", "erection"):
            held = _factors(builder, factors, [], 0.0) | {name: factors.variable}
            builder.combine(
                f"{prefix}_{label}_{name}", held, "section 2", Message("{state}, in calm weather", state=state)
            )
    rows = {name: ([name], 0.0) for name, probability in rare.items() if probability == 1e-4}
    rows |= {name: ([name], 0.0) for name in builder.of_kind("accident")}
    if damaged:
        builder.sources.update(rows)
        return
    collapse = combine.collapse_factors
    if collapse is None:
        problem = "the load factors of progressive collapse stand in the NPD's Regulation of 1984"
        raise InputError(problem, "Give collapse_factors, with the keys of a set under factors", item=("combine",))
    for main, storm in PROGRESSIVE.items():
        if periods[storm.current].current:
            rows |= _storm_cases(builder, periods, storm, f"rare_{main}", headings, kind="accident")
        else:
            builder.log.cover(
                "load_factors", "missing", Message("the current of 10000 years, under combine.return_periods")
            )
            builder.log.warn(
                Message(
                    "combine: with no current of 10000 years, that row of NPD 1987 Table 3.7.1 is left out. Give one"
                )
            )
    builder.log.assume(
        Message("combine: in progressive collapse the checks keep the ultimate limit state's resistance factors")
    )
    for main, row in rows.items():
        clause = "section 5" if main in builder.of_kind("accident") else CLAUSE
        builder.combine(
            f"pls_{main}",
            _factors(builder, collapse, *row),
            clause,
            Message("progressive collapse, led by {main}", main=main),
        )


def _warn_of_growth(builder: CombinationBuilder, combine: Combine) -> None:
    """Growth weighs with the structure, while 3.6.1.3 classes it as a variable load."""
    model = builder.model
    assert model.site
    uneven = [label for label, factors in combine.factors.items() if factors.permanent != factors.variable]
    if not (uneven and any(zone.thickness and zone.density for zone in model.site.marine_growth)):
        return
    if any(factors.variable > factors.permanent for factors in combine.factors.values()):
        builder.log.cover(
            "load_factors", "missing", Message("the variable factor on marine growth, which is the greater here")
        )
    mesh = build_mesh(model)
    masses = carried_masses(model, mesh) + carried_on_shells(Problem(model, mesh, Masses()), Log())
    weight = GRAVITY * mass_and_centre(mesh, masses, ("growth",))[0] / 1e3
    builder.log.warn(
        Message(
            "combine: marine growth takes the permanent factor in {names}, but {rules} 3.6.1.3 classes it as a "
            "variable load. It weighs {weight:.0f} kN in air. Where less weight is worse, also run with marine_growth "
            "of the water's density",
            names=some(uneven),
            rules=RULES,
            weight=weight,
        )
    )


def _completed(builder: CombinationBuilder, combine: Combine) -> dict[str, Weather]:
    """The user's values, with those that the guidelines give for the whole shelf."""
    periods = {years: combine.return_periods.get(years, Weather()) for years in ("10", "100", "10000")}
    for years in ("10", "100"):
        weather = periods[years]
        needed: dict[str, Any] = {"wave": weather.wave or weather.sea_state, "current": weather.current}
        if years == "10":
            needed["wind"] = weather.wind
        else:
            needed["water_level"] = weather.water_level
        for key, value in needed.items():
            if not value:
                problem = f"{RULES} {CLAUSE} needs the {key.replace('_', ' ')} of {years} years"
                raise InputError(
                    problem,
                    f"Give {key}, or write combinations in place of combine",
                    item=("combine", "return_periods", years),
                )
    if periods["10"].water_level:
        item = ("combine", "return_periods", "10", "water_level")
        raise InputError(f"{RULES} {CLAUSE} has no water level of 10 years", "Remove it", item=item)
    for years in ("10", "10000"):
        current = periods[years].current
        if current and current.tidal is not None and current.wind_driven is None:
            problem = f"{RULES} 3.2.2 gives only the wind-driven current of 100 years"
            raise InputError(problem, "Give wind_driven", item=("combine", "return_periods", years, "current"))

    def fill(years: str, text: Message, **keys: Any) -> None:
        periods[years] = periods[years].model_copy(update=keys)
        builder.log.assume(Message("combine: for {years} years, {text}", years=years, text=text))

    for earlier, (years, speed) in zip(("10", "100"), WIND_SPEEDS.items(), strict=True):
        if not periods[years].wind:
            like = periods[earlier].wind or Wind(speed=speed)
            if like.speed is None or like.speed > speed:
                problem = (
                    f"the wind of {earlier} years is not within the {speed:g} m/s that {RULES} 3.3.1 gives for {years}"
                )
                raise InputError(problem, "Give wind", item=("combine", "return_periods", years))
            fill(
                years,
                Message("the wind is {speed:g} m/s ({rules} 3.3.1)", speed=speed, rules=RULES),
                wind=like.model_copy(update={"speed": speed}),
            )
    design, rare = periods["100"], periods["10000"]
    if not (rare.wave or rare.sea_state):
        text = Message("the wave is 1.2 times as high as for 100, with the same period ({rules} 3.2.3.5)", rules=RULES)
        wave = design.wave and design.wave.model_copy(update={"height": exceptional_height(design.wave.height)})
        fill(
            "10000",
            text,
            wave=wave,
            sea_state=design.sea_state and design.sea_state.model_copy(update={"exceptional": True}),
        )
    if not rare.water_level:
        fill(
            "10000",
            Message("the water level is that of 100 years, in place of the mean with surge"),
            water_level=design.water_level,
        )
    return periods


def _storm_cases(
    builder: CombinationBuilder,
    periods: dict[str, Weather],
    storm: Storm,
    main: str,
    headings: tuple[float, ...] | None,
    icing: LoadCase | None = None,
    kind: Kind | None = None,
) -> dict[str, tuple[list[str], float]]:
    """By the name of each row: its one case and its water level. Icing widens the members in that case."""
    levels = (storm.level and periods[storm.level].water_level) or (0.0,)
    sea = periods[storm.wave]
    keys: dict[str, Any] = {"wave": sea.wave, "sea_state": sea.sea_state, "current": periods[storm.current].current}
    keys |= {"wind": periods[storm.wind].wind}
    if kind:
        keys["kind"] = kind
    rows = {}
    for level in sorted(set(levels), reverse=True):
        label = f"{main}_low_water" if level < max(levels) else main
        case = (icing or LoadCase()).model_copy(update=keys | {"headings": headings, "water_level": level})
        sources = [main] if icing else []
        rows[label] = [builder.add_case(f"storm_{label}", case, *sources)], level
    return rows


def _at_level(builder: CombinationBuilder, name: str, level: float) -> str:
    """The case at a water level, if that changes its loads."""
    case, site = builder.cases[name], builder.model.site
    assert site
    if level == site.water_level or case.water_level is not None or not (case.buoyancy or case.ice):
        return name
    return builder.add_case(f"{name}_at_{level:g}m", case.model_copy(update={"water_level": level}), name)


def _factors(builder: CombinationBuilder, factors: LoadFactors, acting: list[str], level: float) -> dict[str, float]:
    lasting = (
        (FIXED_KINDS, factors.permanent),
        (VARIABLE_KINDS, factors.variable),
        (("deformation",), factors.deformation),
    )
    held = {_at_level(builder, name, level): factor for kinds, factor in lasting for name in builder.of_kind(*kinds)}
    return held | dict.fromkeys(acting, factors.environmental)
