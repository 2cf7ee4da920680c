"""Materials and beam sections."""

import math

from fopfem.models.messages import Message
from fopfem.readers.layer import Keys
from fopfem.readers.sesam.records import SesamRecord
from fopfem.readers.sesam.source import SesamSource
from fopfem.readers.translation import properties_of, with_stated

SHAPES = ("GPIPE", "GIORH", "GIORHR", "GBOX", "GCHAN", "GCHANR", "GLSEC", "GLSECR", "GBARM", "GUSYI", "GTONP", "GDOBO")
LOWEST_YIELD = 1e6
RIGID_IN_SHEAR = 1e6
"""Times the area: stands for a shear area of 0, by which Sesam leaves shear deformation out."""


class Materials:
    """Each is added when an element first uses it."""

    def __init__(self, source: SesamSource) -> None:
        self.source = source
        self.names = source.records.names("TDMATER")
        self.records = source.records.by_number("MISOSEL", "MORSMEL", "MORSSEL", "MORSSOL")

    def of(self, references: SesamRecord) -> str | None:
        """None for a material that is not isotropic."""
        record = references.refers(1, self.records, "material")
        source = self.source
        if record.name != "MISOSEL":
            return None
        name = self.names[record.whole(0)]
        if name not in source.table("materials"):
            stress = source.force / source.length**2
            modulus, poisson, density = record.numbers(1, 3)
            keys = {"E": modulus * stress, "nu": poisson, "density": density * stress / source.length**2}
            expansion = record.optional(5)
            if expansion:
                keys["expansion"] = expansion
            strength = record.optional(7) * stress
            if strength >= LOWEST_YIELD:
                keys["fy"] = strength
            elif strength:
                note = Message(
                    "The yield strength of {name} is {strength:g} Pa, and is left out: checks need fy.",
                    name=name,
                    strength=strength,
                )
                source.builder.account.notes.append(note)
            source.builder.put(("materials", name), keys, record.line)
        return name


class Sections:
    """GBEAMG gives the stiffness, as it does to Sestra. The shape is kept for the water and the checks."""

    def __init__(self, source: SesamSource) -> None:
        self.source = source
        self.names = source.records.names("TDSECT")
        self.stated = source.records.by_number("GBEAMG")
        self.shapes = source.records.by_number(*SHAPES)
        self.areas: dict[str, float] = {}
        self.tapers: dict[tuple[str, str], str] = {}

    def between(self, numbers: list[int], references: SesamRecord, subject: str) -> str:
        """The section of a beam with one at each end."""
        first, second = (self._named(number, references) for number in numbers)
        if first == second:
            return first
        ends = [self.source.table("sections")[name] for name in (first, second)]
        if any(end["shape"] != "tube" for end in ends):
            problem = Message("it tapers, and is not a pipe")
            self.source.cannot(
                "tapered-sections", references, subject, problem, Message("it has its first section throughout")
            )
            return first
        name = self.tapers.get((first, second))
        if name is None:
            name = self.tapers[first, second] = self.names.give(-len(self.tapers) - 1, f"{first}_{second}")
            taper = {"shape": "tapered_tube", **{key: [end[key] for end in ends] for key in "Dt"}}
            self.source.builder.put(("sections", name), taper, references.line)
            (wide, narrow), (thick, thin) = taper["D"], taper["t"]
            walls = (wide - thick) * (2 * thick + thin) + (narrow - thin) * (thick + 2 * thin)
            self.areas[name] = math.pi * walls / 6
        return name

    def _named(self, number: int, references: SesamRecord) -> str:
        stated = self.stated.get(number)
        outline = self.shapes.get(number)
        record = stated or outline
        if record is None:
            raise references.error(f"there is no section {number}")
        name = self.names[number]
        if name in self.areas:
            return name
        section = outline and _shape(outline, self.source.length)
        computed = section and properties_of(section)
        if stated:
            properties, product = self._properties(stated, name)
            if section and computed and abs(computed.Iyz - product) <= 2e-3 * math.sqrt(computed.Iy * computed.Iz):
                shear = dict.fromkeys(("Asy", "Asz"), RIGID_IN_SHEAR * properties["A"])
                section = with_stated(section, computed, shear | properties)
            else:
                section = {"shape": "general", **properties, **({"Iyz": product} if product else {})}
                if outline:
                    section["width"] = _width(outline) * self.source.length
        computed = section and properties_of(section)
        if not section or not computed:
            raise record.error(f"the values of section {name} make no section", "Check them, and give its GBEAMG")
        self.areas[name] = float(computed.A)
        self.source.builder.put(("sections", name), section, record.line)
        return name

    def _properties(self, record: SesamRecord, name: str) -> tuple[dict[str, float], float]:
        length = self.source.length
        area, torsion, about_y, about_z = record.numbers(2, 4)
        properties = {
            "A": area * length**2,
            "Iy": about_y * length**4,
            "Iz": about_z * length**4,
            "J": torsion * length**4,
        }
        for key, index in (("Asy", 10), ("Asz", 11)):
            if record.optional(index):
                properties[key] = record.optional(index) * length**2
        if math.hypot(record.optional(12), record.optional(13)) > 1e-3 * math.sqrt(abs(area)):
            problem = Message("its shear centre is off its centroid")
            self.source.cannot(
                "shear-centres",
                record,
                Message("section {name}", name=name),
                problem,
                Message("shear does not twist it"),
            )
        is_skew = abs(record.optional(6)) > 1e-9 * abs(about_y + about_z)
        return properties, record.optional(6) * length**4 * is_skew


def _width(record: SesamRecord) -> float:
    if record.name == "GPIPE":
        return record.number(2)
    breadths = {"GBOX": (5,), "GBARM": (2, 3), "GIORH": (3, 5), "GIORHR": (3, 5), "GUSYI": (3, 6)}
    return math.hypot(record.number(1), max(record.number(index) for index in breadths.get(record.name, (3,))))


def _shape(record: SesamRecord, length: float) -> Keys | None:
    """None where the model has no such shape."""

    def sizes(count: int) -> list[float]:
        return [value * length for value in record.numbers(1, count)]

    def same(first: float, second: float) -> bool:
        return math.isclose(first, second, rel_tol=1e-5)

    if record.name == "GPIPE":
        _, diameter, wall = sizes(3)
        return {"shape": "tube", "D": diameter, "t": min(wall, diameter / 2)}
    if record.name == "GBARM":
        h, top, bottom = sizes(3)
        return {"shape": "rectangle", "h": h, "b": top} if same(top, bottom or top) else None
    if record.name == "GBOX":
        h, tw, bottom, tf, b = sizes(5)
        return {"shape": "box", "h": h, "b": b, "tw": tw, "tf": tf} if same(tf, bottom) else None
    if record.name.startswith("GIORH"):
        h, tw, b, tf, bottom_b, bottom_t = sizes(6)
        shape = "I" if same(b, bottom_b) and same(tf, bottom_t) else "tee" if bottom_b <= 1.01 * tw else None
        return {"shape": shape, "h": h, "b": b, "tw": tw, "tf": tf} if shape else None
    # K mirrors a shape. In a channel's record it follows an empty field.
    if record.name.startswith("GCHAN") and not record.optional(8):
        h, tw, b, tf = sizes(4)
        return {"shape": "channel", "h": h, "b": b, "tw": tw, "tf": tf}
    if record.name.startswith("GLSEC") and not record.optional(7):
        h, tw, b, tf = sizes(4)
        return {"shape": "angle", "h": h, "b": b, "t": tw} if same(tw, tf) else None
    return None
