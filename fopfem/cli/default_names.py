"""Where an output goes when the user does not say. Two models never share one."""

from contextlib import suppress
from pathlib import Path

from fopfem.postproc.model_files import OWN_SUFFIXES, is_model_file, model_name, names_file
from fopfem.postproc.store.file import model_of


def results_path(model: Path) -> Path:
    """``a.h5`` for ``a.json``, but ``a.json.h5`` once ``a.h5`` holds the results of ``a.yaml``."""
    short = model.with_name(f"{model_name(model)}.h5")
    full = model.with_name(f"{model.name}.h5")
    with suppress(OSError):
        if full.exists() or (short.exists() and _is_of_another(short, model)):
            return full
    return short


def _is_of_another(results: Path, model: Path) -> bool:
    name = model_of(results)
    if name:
        other = model.parent / name
        return other.exists() and not (model.exists() and other.samefile(model))
    others = [results.with_suffix(suffix) for suffix in OWN_SUFFIXES if suffix != model.suffix.lower()]
    return any(other.is_file() and is_model_file(other) for other in others)


def sized_path(model: Path) -> Path:
    short = model.with_name(f"{model_name(model)}-sized.yaml")
    with suppress(OSError):
        if short.exists() and not names_file(short, model):
            return model.with_name(f"{model.name}-sized.yaml")
    return short
