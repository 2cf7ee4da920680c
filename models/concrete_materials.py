"""Gives concrete materials the values of the rule set that the model's checks name."""

from fopfem.models.concrete import FOP, SHEAR_SHARE, TABLE_NAMES, modulus, require_covered
from fopfem.models.log import Log
from fopfem.models.messages import Message, joined
from fopfem.models.schema.model import Model


def with_concrete(model: Model, log: Log) -> Model:
    """With no concrete checks the rule set is RS FOP II. What a material gives itself stays."""
    code = model.checks.concrete.code if model.checks and model.checks.concrete else FOP
    materials = {}
    for name, material in model.materials.items():
        concrete = material.concrete
        if concrete is None:
            continue
        require_covered(code, concrete, name)
        stated = material.model_fields_set
        values = {"E": material.E, "density": material.density}
        defaults = []
        if "E" not in stated:
            values["E"] = modulus(code, concrete)
            source = Message("{table}, in frost", table=TABLE_NAMES[code]) if concrete.frost else TABLE_NAMES[code]
            defaults.append(Message("E = {modulus:.4g} GPa by {table}", modulus=values["E"] / 1e9, table=source))
        if not stated & {"nu", "G"}:
            values["G"] = SHEAR_SHARE * values["E"]
            defaults.append(Message("nu = {nu:g} and, in members, G = {share:g} E", nu=material.nu, share=SHEAR_SHARE))
        if "density" not in stated:
            defaults.append(
                Message("{density:g} kg/m3 with its bars, within RS Concrete II 1.1.18", density=material.density)
            )
        if defaults:
            log.assume(
                Message(
                    "materials.{name}: {grade} has {defaults}",
                    name=name,
                    grade=concrete.strength_class,
                    defaults=joined("; ", defaults),
                )
            )
        materials[name] = material.model_copy(update=values)
        materials[name].model_fields_set.intersection_update(stated)
    return model.model_copy(update={"materials": model.materials | materials}) if materials else model
