"""Finite-element analysis and code checks of fixed offshore platforms.

The public API is the names in ``__all__``. They load on first use, so that the command line starts fast.
"""

from importlib import import_module as _import_module
from pathlib import Path as _Path
from typing import TYPE_CHECKING, Any

# In a checkout the other four floors stand beside this folder, not inside it.
_root = _Path(__file__).parent.parent
if not (_Path(__file__).parent / "models").is_dir():
    __path__.append(str(_root))

from fopfem.models.version import VERSION as __version__  # noqa: E402, F401  needs the path above

if TYPE_CHECKING:
    from fopfem.batches import batch
    from fopfem.job import run
    from fopfem.job.findings import Findings, check
    from fopfem.models.errors import FopfemError, InputError, UnstableError
    from fopfem.models.examples import example
    from fopfem.models.schema.model import Model
    from fopfem.postproc.case import Case
    from fopfem.postproc.checks.engine.records import CheckRecord
    from fopfem.postproc.results import Results, load
    from fopfem.readers.model_file import read_model
    from fopfem.sizing import Sizing, size
    from fopfem.writers import Conversion, convert

_HOMES = {
    "Case": "postproc.case",
    "CheckRecord": "postproc.checks.engine.records",
    "Conversion": "writers",
    "Findings": "job.findings",
    "FopfemError": "models.errors",
    "InputError": "models.errors",
    "Model": "models.schema.model",
    "Results": "postproc.results",
    "Sizing": "sizing",
    "UnstableError": "models.errors",
    "batch": "batches",
    "check": "job.findings",
    "convert": "writers",
    "example": "models.examples",
    "load": "postproc.results",
    "read_model": "readers.model_file",
    "run": "job",
    "size": "sizing",
}

__all__ = [
    "Case",
    "CheckRecord",
    "Conversion",
    "Findings",
    "FopfemError",
    "InputError",
    "Model",
    "Results",
    "Sizing",
    "UnstableError",
    "batch",
    "check",
    "convert",
    "example",
    "load",
    "read_model",
    "run",
    "size",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'fopfem' has no attribute {name!r}")
    return getattr(_import_module(f"fopfem.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
