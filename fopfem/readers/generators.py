"""Keys that stand for many entries, such as ``jacket``."""

from importlib import import_module
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from fopfem.models.audit.absurd import require_plausible
from fopfem.models.log import Log
from fopfem.models.schema.gravity import Gravity
from fopfem.models.schema.jacket import Jacket
from fopfem.models.schema.mesh import MeshFile
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.validation import reported
from fopfem.readers.layer import Keys, ModelLayer, place_of
from fopfem.readers.merge import plain, without_nulls
from fopfem.readers.mesh.cells import Read

GENERATORS: dict[str, tuple[type[BaseModel], str, str]] = {
    "jacket": (Jacket, "fopfem.models.jacket", "jacket_entries"),
    "gravity": (Gravity, "fopfem.models.gravity.entries", "gravity_entries"),
    "mesh": (MeshFile, "fopfem.readers.mesh.entries", "mesh_entries"),
}
"""By key: its schema, and the module and name of a function from it and the site to plain model keys."""


def generated(key: str, keys: Keys, layers: list[ModelLayer], read: Read, log: Log) -> Keys | None:
    """The entries that the generator ``key`` makes, or None if the model does not use it."""
    given = without_nulls({name: keys.get(name) for name in (key, "site")})
    if key not in given:
        return None
    schema, module, function = GENERATORS[key]
    settings = _validated(schema, key, given)
    require_plausible(settings, (key,))
    site = _validated(Site, "site", given) if "site" in given else None
    make = getattr(import_module(module), function)
    if schema is MeshFile:  # its file lies beside the model file that names it
        naming, _ = place_of((key, "file") if isinstance(given[key], dict) else (key,), layers)
        return make(settings, site, without_nulls(keys), Path(naming or "").parent, read, log)
    if schema is Jacket and settings.brace_gap is not None:  # the gaps follow from the tubes' diameters
        with reported(Model, ()):
            sections = Model.model_validate(without_nulls({"sections": keys.get("sections")})).sections
        return plain(make(settings, site, sections))
    return plain(make(settings, site))


def _validated(schema: type[BaseModel], key: str, given: Keys) -> Any:
    with reported(schema, (key,)):
        return schema.model_validate(given[key])
