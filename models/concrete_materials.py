"""Gives concrete materials the values of the rule set that the model's checks name."""

from fopfem.models.concrete import FOP, SHEAR_SHARE, TABLE_NAMES, modulus, require_covered
from fopfem.models.log import Log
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
        given, values, said = material.model_fields_set, {"E": material.E, "density": material.density}, []
        if "E" not in given:
            values["E"] = modulus(code, concrete)
            said.append(f"E = {values['E'] / 1e9:.4g} GPa by {TABLE_NAMES[code]}{', in frost' * bool(concrete.frost)}")
        if not given & {"nu", "G"}:
            values["G"] = SHEAR_SHARE * values["E"]
            said.append(f"nu = {material.nu:g} and, in members, G = {SHEAR_SHARE:g} E")
        if "density" not in given:
            said.append(f"{material.density:g} kg/m3 with its bars, within RS Concrete II 1.1.18")
        if said:
            log.assume(f"materials.{name}: {concrete.strength_class} has {'; '.join(said)}")
        materials[name] = material.model_copy(update=values)
        materials[name].model_fields_set.intersection_update(given)
    return model.model_copy(update={"materials": model.materials | materials}) if materials else model
