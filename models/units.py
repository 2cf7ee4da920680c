"""Numbers with optional units. Bare numbers are SI, with angles in degrees."""

import math
import re
from functools import cache, lru_cache
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from fopfem.models.constants import GRAVITY

_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
# Names joined by * or /, with one-digit powers: pint evaluates whatever else it is given as arithmetic.
_FACTOR = r"(?:[^\W\d_]|[°%])+(?:_[^\W\d_]+)*(?:(?:\^|\*\*)?-?[1-9]|[²³⁴])?"
_UNIT = re.compile(rf"(?:1?/)?{_FACTOR}(?:(?:\s*[*/·⋅]\s*|\s+){_FACTOR}){{0,5}}")
_LONGEST_UNIT = 40

# The commonest units, since pint takes half a second to start.
_COMMON = {
    "m": {"m": 1.0, "cm": 0.01, "mm": 0.001},
    "m**2": {"m2": 1.0, "cm2": 1e-4, "mm2": 1e-6},
    "m**4": {"m4": 1.0, "cm4": 1e-8, "mm4": 1e-12},
    "m**2/m": {"m2/m": 1.0, "cm2/m": 1e-4, "mm2/m": 1e-6},
    "Pa": {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "N/mm2": 1e6, "kN/m2": 1e3},
    "N/m": {"N/m": 1.0, "kN/m": 1e3, "MN/m": 1e6},
    "N/m**3": {"N/m3": 1.0, "kN/m3": 1e3, "MN/m3": 1e6, "kPa/m": 1e3, "MPa/m": 1e6},
    "N*m": {"Nm": 1.0, "kNm": 1e3, "MNm": 1e6},
    "N*m/rad": {"Nm/rad": 1.0, "kNm/rad": 1e3, "MNm/rad": 1e6},
    "N": {"N": 1.0, "kN": 1e3, "MN": 1e6},
    "kg": {"kg": 1.0, "t": 1e3},
    "s": {"s": 1.0},
    "m/s": {"m/s": 1.0},
    "m/s**2": {"g": GRAVITY, "m/s2": 1.0},
    "kg/m**3": {"kg/m3": 1.0, "t/m3": 1e3},
    "degree": {"deg": 1.0, "°": 1.0},
}
_RUSSIAN = {
    "м": "m",
    "см": "cm",
    "мм": "mm",
    "км": "km",
    "с": "s",
    "мин": "min",
    "ч": "h",
    "кг": "kg",
    "т": "t",
    "Н": "N",
    "кН": "kN",
    "МН": "MN",
    "кгс": "kgf",
    "тс": "tf",
    "Нм": "Nm",
    "кНм": "kNm",
    "МНм": "MNm",
    "Па": "Pa",
    "кПа": "kPa",
    "МПа": "MPa",
    "ГПа": "GPa",
    "град": "deg",
    "рад": "rad",
    "уз": "knot",
    "К": "K",
}
# For a unit that makes no sense as written, such as MM or Mpa in a header.
_RECASED = {
    unit.casefold(): _RUSSIAN.get(unit, unit)
    for unit in (*_RUSSIAN, *_RUSSIAN.values(), "in", "ft", "ksi", "psi", "kip")
}
_WORD = re.compile(r"[^\W\d_²³⁴]+")


@cache
def _registry() -> Any:
    import pint

    registry = pint.UnitRegistry()
    # To pint, Nm is a yarn count and kt a knot.
    registry.preprocessors.append(lambda unit: re.sub(r"\b([kMG]?N)m\b", r"\1*m", unit))
    return registry


@lru_cache(maxsize=256)
def unit_factor(unit: str, target: str) -> float:
    """What to multiply a value in ``unit`` by to have it in ``target``."""
    if unit in _COMMON.get(target, ()):
        return _COMMON[target][unit]
    if len(unit) > _LONGEST_UNIT or not _UNIT.fullmatch(unit):
        raise ValueError(f"'{unit}' is not a unit. Write it like mm, kN/m or kg/m3")
    if re.search(r"\b(tons?|kt|[mM]t)\b", unit):
        raise ValueError(f"the unit '{unit}' has several meanings. Write t for 1000 kg, tf for its weight, or knot")
    if re.search(r"\bgrad(e?s?|ians?)\b", unit):  # a degree in Norwegian, and 0.9 of one to pint
        raise ValueError(f"the unit '{unit}' has several meanings. Write deg or rad")
    wrong_case = re.search(r"\b(Mm|mPa|mN)(?![^\W\d])", unit)
    if wrong_case:
        meant = {"Mm": "mm", "mPa": "MPa", "mN": "MN"}[wrong_case[1]]
        raise ValueError(f"{wrong_case[1]} differs from {meant} by a factor of 1e9. Write {meant} if that is meant")
    for table, key in ((_RUSSIAN, str), (_RECASED, str.casefold)):
        latin = _WORD.sub(lambda word, table=table, key=key: table.get(key(word[0]), word[0]), unit)  # type: ignore[misc]
        factor = _converted(latin.replace("⋅", "*"), target)
        if factor is not None:
            return factor
    wanted = f"cannot be converted to {target}" if target else "does not belong on a plain number"
    raise ValueError(f"the unit '{unit}' {wanted}. Give a bare SI number, or a unit of the right kind")


def _converted(unit: str, target: str) -> float | None:
    registry = _registry()
    spelled = re.sub(r"(?<=[^\W\d])(-?\d)", r"**\1", f"1{unit}" if unit.startswith("/") else unit)
    try:
        written, wanted = registry.Quantity(1.0, spelled), registry.Quantity(1.0, target or "dimensionless")
        # To pint an angle is a plain number, so 5 deg would pass for 0.087, and 5 % for an angle.
        if wanted.dimensionless and written.to_root_units().units != wanted.to_root_units().units:
            return None
        return float(written.to(wanted.units).magnitude)
    except Exception:  # pint raises a dozen kinds
        return None


def to_si(value: Any, target: str = "") -> float:
    """A number, or text such as ``"355 MPa"``, as a finite float in the unit ``target``."""
    if isinstance(value, str):
        match = _NUMBER.fullmatch(
            value.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-").replace("\N{NO-BREAK SPACE}", " ").strip()
        )
        if not match:
            raise ValueError(f"'{value}' is not a number. Write it like 2.5, 2.1e11 or '355 MPa'")
        digits, unit = match.groups()
        if unit.startswith(","):
            raise ValueError(f"'{value}' has a comma, which may mark decimals or thousands. Use a decimal point")
        if unit[:1].isdigit() and not unit.startswith("1/"):
            raise ValueError(f"'{value}' is not one number. Write it without spaces, and a list with commas")
        number = float(digits.lower().replace("d", "e")) * (unit_factor(unit, target) if unit else 1.0)
    elif isinstance(value, Real) and not isinstance(value, bool):
        number = float(value) if not isinstance(value, int) or value.bit_length() < 1000 else math.inf
    else:
        raise ValueError(f"a number belongs here, not {value!r:.60}")
    if not abs(number) < 1e30:
        raise ValueError(f"{value!r:.60} is not a finite number of a physical size. Check the value and its unit")
    return number


def measured_in(unit: str) -> Any:
    """The validator for ``Annotated[float, measured_in("m")]``."""

    def convert(value: Any) -> float:
        return value if type(value) is float and -1e30 < value < 1e30 else to_si(value, unit)

    return BeforeValidator(convert)


_EITHER = WithJsonSchema({"type": ["number", "string"]})
POSITIVE = Field(gt=0)
NOT_NEGATIVE = Field(ge=0)

Number = Annotated[float, measured_in(""), _EITHER]
Length = Annotated[float, measured_in("m"), _EITHER]
Area = Annotated[float, measured_in("m**2"), _EITHER]
SecondMoment = Annotated[float, measured_in("m**4"), _EITHER]
Angle = Annotated[float, measured_in("degree"), _EITHER]
Time = Annotated[float, measured_in("s"), _EITHER]
Speed = Annotated[float, measured_in("m/s"), _EITHER]
Acceleration = Annotated[float, measured_in("m/s**2"), _EITHER]
Mass = Annotated[float, measured_in("kg"), _EITHER]
Inertia = Annotated[float, measured_in("kg*m**2"), _EITHER]
Density = Annotated[float, measured_in("kg/m**3"), _EITHER]
Force = Annotated[float, measured_in("N"), _EITHER]
Moment = Annotated[float, measured_in("N*m"), _EITHER]
ForcePerLength = Annotated[float, measured_in("N/m"), _EITHER]
MomentPerRadian = Annotated[float, measured_in("N*m/rad"), _EITHER]
Stress = Annotated[float, measured_in("Pa"), _EITHER]
UnitWeight = Annotated[float, measured_in("N/m**3"), _EITHER]

Size = Annotated[Length, POSITIVE]
Factor = Annotated[Number, POSITIVE]
Coefficient = Annotated[Number, NOT_NEGATIVE]
Share = Annotated[Number, Field(ge=0, le=1)]
Strength = Annotated[Stress, POSITIVE]
Point = tuple[Length, Length, Length]
