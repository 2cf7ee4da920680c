"""The water of a SeaState file, or of a HydroDyn file from before SeaState was split off."""

from pathlib import Path

from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.readers.account import Account
from fopfem.readers.layer import ModelBuilder, ModelLayer
from fopfem.readers.openfast.fields import Fields
from fopfem.readers.text import InputFiles

_WATER = {"WtrDpth": "water_depth", "WtrDens": "water_density", "MSL2SWL": "water_level"}


def seastate_layer(text: str, path: Path, files: InputFiles) -> ModelLayer:
    fields = Fields(text, str(path))
    builder = ModelBuilder(Account("SeaState", str(path)))
    add_water(fields, builder, required=True)
    return builder.layer()


def add_water(fields: Fields, builder: ModelBuilder, *, required: bool) -> None:
    """A value of "default" stands in OpenFAST's main file, which is not read."""
    builder.keys.setdefault("site", {})
    has_water = required or fields.scalar("WaveTMax") is not None
    problem = "the file gives no water depth"
    line = None
    deferred = []
    for name, key in _WATER.items() if has_water else ():
        row = fields.required(name)
        if row.text(name).lower() != "default":
            builder.put(("site", key), row.number(name), row.line)
        elif key == "water_depth":
            problem = 'WtrDpth is "default", which leaves the depth to the main OpenFAST file'
            line = row.line
        else:
            default = Message("1025 kg/m3") if key == "water_density" else Message("0 m")
            deferred.append(
                Message("{field} ({default} unless site.{key} is given)", field=name, default=default, key=key)
            )
    remedy = "Write site: {water_depth: ...} in the model that includes this file"
    builder.needs["site", "water_depth"] = InputError(problem, remedy, file=fields.file, line=line)
    if deferred:
        listed = deferred[0]
        if len(deferred) > 1:
            listed = Message("{first} and {second}", first=deferred[0], second=deferred[1])
        builder.account.notes.append(Message('These are "default": {fields}.', fields=listed))
    if has_water:
        builder.account.ignored.append(Message("waves and current, since loads come from load_cases"))
