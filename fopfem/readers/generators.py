"""Keys that stand for many entries, such as ``jacket``."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel

from fopfem.models.audit.absurd import require_plausible
from fopfem.models.jacket import jacket_entries
from fopfem.models.schema.gravity import Gravity
from fopfem.models.schema.jacket import Jacket
from fopfem.models.schema.mesh import MeshFile
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.validation import reported
from fopfem.readers.layer import Keys, ModelLayer, place_of
from fopfem.readers.merge import plain, without_nulls
from fopfem.readers.text import InputFiles

Settings = TypeVar("Settings", bound=BaseModel)
FilesBySource = Mapping[str | None, InputFiles]
"""What reads the files that each model file names. None stands for a model that is given in Python."""


def _jacket(keys: Keys, layers: list[ModelLayer], files: FilesBySource) -> Keys:
    settings, site = _settings_and_site(Jacket, "jacket", keys)
    if settings.brace_gap is None:
        return plain(jacket_entries(settings, site))
    with reported(Model):  # the gaps follow from the tubes' diameters
        sections = Model.model_validate(without_nulls({"sections": keys.get("sections")})).sections
    return plain(jacket_entries(settings, site, sections))


def _gravity(keys: Keys, layers: list[ModelLayer], files: FilesBySource) -> Keys:
    from fopfem.models.gravity.entries import gravity_entries  # imports scipy.spatial

    return plain(gravity_entries(*_settings_and_site(Gravity, "gravity", keys)))


def _mesh(keys: Keys, layers: list[ModelLayer], files: FilesBySource) -> Keys:
    """Its file lies beside the model file that names it, and has that file's encoding."""
    from fopfem.readers.mesh.entries import mesh_entries  # imports scipy.spatial

    settings, site = _settings_and_site(MeshFile, "mesh", keys)
    source, _ = place_of(("mesh", "file") if isinstance(keys["mesh"], dict) else ("mesh",), layers)
    return mesh_entries(settings, site, without_nulls(keys), Path(source or "").parent, files[source])


GENERATORS = {"jacket": _jacket, "gravity": _gravity, "mesh": _mesh}
"""By key: a function from the merged keys, the layers behind them and their files, to the plain keys that it adds."""


def _settings_and_site(schema: type[Settings], key: str, keys: Keys) -> tuple[Settings, Site | None]:
    present = without_nulls({name: keys.get(name) for name in (key, "site")})
    with reported(schema, (key,)):
        settings = schema.model_validate(present[key])
    require_plausible(settings, (key,))
    if "site" not in present:
        return settings, None
    with reported(Site, ("site",)):
        return settings, Site.model_validate(present["site"])
