"""Warnings about values that are valid but probably not what was meant."""

from fopfem.models.audit.settings import unsafe_settings
from fopfem.models.errors import item_text, some, suggestion
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.schema.structure import Fill

RANGES = {
    "E": (1e9, 1e12, Message("Pa"), Message("steel has 210e9, and concrete about 35e9")),
    "G": (4e8, 4e11, Message("Pa"), Message("steel has 81e9")),
    "density": (
        100.0,
        20_000.0,
        Message("kg/m3"),
        Message("steel has 7850, and concrete 2500; it is mass, not weight"),
    ),
    "fy": (1e7, 3e9, Message("Pa"), Message("a common steel has 355e6")),
    "fu": (1e7, 3e9, Message("Pa"), Message("a common steel has 490e6")),
    "Ry": (1e7, 3e9, Message("Pa"), Message("a common steel has 335e6")),
}
WIDEST_SECTION = 50.0


def mark_input_suspect(item: str, log: Log) -> None:
    """For a likely mistake that would make the structure seem stronger, or its loads lighter."""
    log.cover("input", "missing", Message("{item} looks like an input error: see its warning", item=item))


def _warn_of_solid_sections(model: Model, log: Log) -> None:
    solid = {
        name: section
        for name, section in model.sections.items()
        if section.shape not in ("tube", "tapered_tube", "box")
    }
    if not solid:
        return
    members = list(zip(model.members.items(), model.member_settings("flooded"), strict=True))
    names = [name for (name, member), fill in members if isinstance(fill, Fill) and member.section in solid]
    if names:
        log.warn(
            Message(
                "flooded: the sections of {names} enclose nothing, so they hold no ballast. Use a tube or a box",
                names=some(names),
            )
        )
    if model.site and any(case.buoyancy for case in model.load_cases.values()):
        level = model.site.water_level
        names = [
            name
            for (name, member), fill in members
            if fill is not True
            and getattr(solid.get(member.section), "shape", "") == "general"
            and any(model.nodes[node][2] < level for node in member.nodes if node in model.nodes)
        ]
        if names:
            log.warn(
                Message(
                    "buoyancy: {names} have general sections, which displace their area A alone. If they are sealed "
                    "and hollow, use a tube or a box, or add the rest as a load; if not, set flooded: true",
                    names=some(names),
                )
            )


def warn_of_suspicious_values(model: Model, log: Log) -> None:
    for name, material in model.materials.items():
        for key, (least, most, unit, usual) in RANGES.items():
            value = getattr(material, key)
            if value and not least <= value <= most:
                log.warn(
                    Message(
                        "materials.{name}.{key}: {value:g} {unit} is outside {least:g} to {most:g}, and looks like "
                        "another unit ({usual}). Bare numbers are SI; a unit may follow the number",
                        name=name,
                        key=key,
                        value=value,
                        unit=unit,
                        least=least,
                        most=most,
                        usual=usual,
                    )
                )
                if (key == "density" and value < least) or (key in ("fy", "fu", "Ry") and value > most):
                    mark_input_suspect(f"materials.{name}.{key}", log)
    for name, section in model.sections.items():
        sizes = [getattr(section, key, None) or 0.0 for key in ("D", "b", "h", "width")]
        width = max(max(size) if isinstance(size, tuple) else size for size in sizes)
        if width > WIDEST_SECTION:
            log.warn(
                Message(
                    "sections.{name}: it is {width:g} m across. If that is millimetres, write '{number} mm'",
                    name=name,
                    width=width,
                    number=f"{width:g}",
                )
            )
            mark_input_suspect(f"sections.{name}", log)
    _warn_of_solid_sections(model, log)
    for warning in unsafe_settings(model):
        log.warn(warning.message)
        mark_input_suspect(item_text(warning.item), log)
    used = {member.group for member in model.members.values() if member.group}
    for name in [name for name in model.groups if name not in used]:
        log.warn(
            Message(
                "groups.{name}: no member is in this group, so its settings do nothing. {suggestion}",
                name=name,
                suggestion=suggestion(name, used),
            )
        )
    if model.site is None:
        if any(flooded is True for flooded in model.member_settings("flooded")):
            log.warn(Message("flooded: with no site there is no water to flood members. Add the site"))
    elif not 990 <= model.site.water_density <= 1300:
        log.warn(
            Message(
                "site.water_density: {water_density:g} kg/m3 is not that of water. Sea water has 1025",
                water_density=model.site.water_density,
            )
        )
        if model.site.water_density < 990:
            mark_input_suspect("site.water_density", log)
