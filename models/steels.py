"""The strengths of members' steels, and the steels of VSN 51.3-85 Table 10 by name."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, unknown_name
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import AnySection, General, TaperedTube, Tube
from fopfem.models.section_moduli import thickest_plate

GRADES: dict[str, tuple[tuple[float, float, float], ...]] = {
    "ВСт3сп": ((6, 10, 215),),
    "09Г2С": ((8, 15, 250),),
    "09Г2С ТУ 14-3-604-77": ((7, 9, 310),),
    "12ХГДАФ": ((12, 30, 315), (30, 50, 295), (50, 80, 265)),
    "12ХГДАФ*": ((12, 80, 265),),
    "17Г1С-У": ((7.5, 15.2, 310),),
    "14Г2АФ": ((6, 9, 355),),
    "14Г2АФ*": ((16, 80, 335),),
    "16Г2АФ*": ((16, 80, 365),),
    "16Г2САФ": ((7.5, 15.2, 375),),
}
"""Least and greatest thickness in mm, and Ry in MPa. A star marks plate that is ductile through its thickness."""
_LATIN = str.maketrans(dict(zip("ВСТПГХДАФУ", ["V", "S", "T", "P", "G", "KH", "D", "A", "F", "U"], strict=True)))


def is_steel(model: Model) -> Array:
    """True for each member that is not of concrete."""
    return np.array([model.materials[member.material].concrete is None for member in model.members.values()], bool)


def is_concrete(model: Model, mesh: Mesh, kind: str) -> Array:
    """True for each item of a ``kind``, member or shell, that is of concrete."""
    if kind == "member":
        return ~is_steel(model)
    concrete = [model.materials[name].concrete is not None for name in mesh.shells.material_names]
    return np.array(concrete, bool)[mesh.shells.material]


def _latin(grade: str) -> str:
    return grade.upper().translate(_LATIN)


def design_resistance(grade: str, thickness: float, item: Item = ()) -> float:
    """VSN 51.3-85 Table 10: Ry of a steel, named in Cyrillic or Latin letters."""
    known = {_latin(name): rows for name, rows in GRADES.items()}
    rows = known.get(_latin(grade))
    if rows is None:
        raise unknown_name("steel of VSN 51.3-85 Table 10 called", grade, known if grade.isascii() else GRADES, item)
    for least, greatest, resistance in rows:
        if least - 1e-6 <= 1000 * thickness <= greatest + 1e-6:
            return 1e6 * resistance
    raise InputError(
        f"VSN 51.3-85 Table 10 has {grade} from {rows[0][0]:g} to {rows[-1][1]:g} mm, not at {1000 * thickness:g} mm",
        "Choose another steel, or give Ry",
        item=item,
    )


def strengths(model: Model, key: str, needed: Array, rules: str) -> Array:
    """``fy`` or ``Ry`` of the members that are ``needed``; NaN for the others."""
    strengths: dict[tuple[str, str], float] = {}
    values = np.full(len(needed), np.nan)
    for row, (name, member) in enumerate(model.members.items()):
        if not needed[row]:
            continue
        pair = (member.material, member.section)
        if pair not in strengths:
            material, item = model.materials[member.material], ("materials", member.material)
            value = getattr(material, key)
            if value is None and key == "Ry" and material.grade:
                walls = _thicknesses(model.sections[member.section])
                value = min(design_resistance(material.grade, wall, (*item, "grade")) for wall in walls)
            if value is None:
                raise InputError(
                    f"{key} is missing, and {rules} needs it for member '{name}'",
                    f"Give {key}{' or grade' * (key == 'Ry')}, or mark the member check: false",
                    item=item,
                )
            strengths[pair] = value
        values[row] = strengths[pair]
    return values


def _thicknesses(section: AnySection) -> tuple[float, ...]:
    assert not isinstance(section, General)
    if isinstance(section, Tube | TaperedTube):
        return tuple(np.atleast_1d(section.t))
    return (thickest_plate(section),)
