"""Which other program wrote a file, told from its content."""

import re
from importlib import import_module
from pathlib import Path

from fopfem.models.errors import InputError
from fopfem.readers.layer import ModelLayer
from fopfem.readers.text import InputFiles


def _field(*names: str) -> re.Pattern[str]:
    return re.compile(rf"^[ \t\"]*\d+[ \t,\"]+(?:{'|'.join(names)})(?![^\s,])", re.IGNORECASE | re.MULTILINE)


def _line(start: str) -> re.Pattern[str]:
    return re.compile(f"^{start}", re.IGNORECASE | re.MULTILINE)


FORMATS = (
    (_field("FEMMod", "NReact"), "openfast.subdyn", "subdyn_layer"),
    (_field("PotMod", "NAxCoef"), "openfast.hydrodyn", "hydrodyn_layer"),
    (_field("CurrMod", "WaveStMod"), "openfast.seastate", "seastate_layer"),
    (_line(r"(?:IDENT|GNODE|GCOORD)[ \t]+\+?\d"), "sesam.interface", "sesam_layer"),
    (_line(r"(?:OPTIONS|LDOPT|GRUP)(?:[ \t][^:\n]*)?$"), "sacs.deck", "sacs_layer"),
)
"""The mark of each format, and the module and name of its reader.

A reader is a function from the text, the path and ``InputFiles`` to a ``ModelLayer``. It is imported when its format is
met, so that no other run waits for it.
The first that matches is taken: an older HydroDyn file holds the fields of SeaState too.
"""

_OTHER_OPENFAST = re.compile(r"\s*-{4,}.*(?:input|driver) file", re.IGNORECASE)
_HEAD = 100_000


def require_not_binary(raw: bytes, path: Path) -> None:
    """Refuses the binary files that users give in place of a model."""
    if path.suffix.lower() in (".sin", ".siu"):
        raise InputError("this is one of Sesam's binary files", "Name the .FEM or .SIF file", file=str(path))
    if raw.startswith(b"\x89HDF"):
        raise InputError("this is a results file, not a model", "Name the model's file", file=str(path))


def foreign_layer(text: str, path: Path, files: InputFiles) -> ModelLayer | None:
    """The file as model keys, or None if no other program's mark is on it."""
    head = text[:_HEAD]
    for mark, module, function in FORMATS:
        if mark.search(head):
            reader = getattr(import_module(f"fopfem.readers.{module}"), function)
            return reader(text, path, files)
    if _OTHER_OPENFAST.match(head[:300]):
        raise InputError(
            "this looks like an OpenFAST file, but not a whole SubDyn, HydroDyn or SeaState input file",
            "Name the files of those three modules",
            file=str(path),
            line=1,
        )
    return None
