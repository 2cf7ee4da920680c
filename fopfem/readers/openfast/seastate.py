"""The water of a SeaState file, or of a HydroDyn file from before SeaState was split off."""

from pathlib import Path

from fopfem.models.errors import InputError
from fopfem.readers.account import Account
from fopfem.readers.layer import ModelBuilder, ModelLayer
from fopfem.readers.openfast.fields import Fields
from fopfem.readers.text import InputFiles

_WATER = {"WtrDpth": "water_depth", "WtrDens": "water_density", "MSL2SWL": "water_level"}


def seastate_layer(text: str, path: Path, files: InputFiles) -> ModelLayer:
    fields, draft = Fields(text, str(path)), ModelBuilder(Account("SeaState", str(path)))
    add_water(fields, draft, required=True)
    return draft.layer()


def add_water(fields: Fields, draft: ModelBuilder, *, required: bool) -> None:
    """A value of "default" stands in OpenFAST's main file, which is not read."""
    draft.keys.setdefault("site", {})
    given = required or fields.scalar("WaveTMax") is not None
    problem, line, deferred = "the file gives no water depth", None, []
    for name, key in _WATER.items() if given else ():
        row = fields.required(name)
        if row.text(name).lower() != "default":
            draft.put(("site", key), row.number(name), row.line)
        elif key == "water_depth":
            problem, line = 'WtrDpth is "default", which leaves the depth to the main OpenFAST file', row.line
        else:
            deferred.append(f"{name} ({'1025 kg/m3' if key == 'water_density' else '0 m'} unless site.{key} is given)")
    remedy = "Write site: {water_depth: ...} in the model that includes this file"
    draft.needs["site", "water_depth"] = InputError(problem, remedy, file=fields.file, line=line)
    if deferred:
        draft.account.notes.append(f'These are "default": {" and ".join(deferred)}.')
    if given:
        draft.account.ignored.append("waves and current, since loads come from load_cases")
