"""3D pictures of models and results. ``outputs`` has the ways in. The process that draws needs little of the rest."""

from typing import Any


def __getattr__(name: str) -> Any:
    """To be deleted."""
    if name not in ("show", "gif", "pngs"):
        raise AttributeError(name)
    from importlib import import_module

    outputs = import_module("fopfem.postproc.view.outputs")
    return lambda results, *a, **k: getattr(outputs, name)(
        outputs.ViewData(results._solution, results._viewed_model), *a, **k
    )
