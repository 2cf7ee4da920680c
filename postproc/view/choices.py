"""What a picture shows. The keywords of ``Results.plot`` and the options of ``fopfem view`` are these fields."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from fopfem.models.errors import InputError, some, unknown_name
from fopfem.postproc.locale.numbers import LANGUAGES
from fopfem.postproc.positions import chosen_positions
from fopfem.postproc.topics.member_forces import FORCE_FIELDS
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.fields import FIELDS

CAMERAS = {"iso": (-58.0, 20.0), "front": (-90.0, 0.0), "side": (0.0, 0.0), "top": (-90.0, 90.0)}
NAMES = ("members", "nodes", "shells")
AXES = ("x", "y", "z")


@dataclass(frozen=True)
class View:
    """docs/viewer.md describes each field. None leaves the choice to the viewer."""

    case: str | None = None
    heading: float | None = None
    phase: float | None = None
    time: float | None = None
    mode: int | None = None
    buckling: str | None = None
    field: str | None = None
    limits: tuple[float, float] | None = None
    scale: float | None = None
    diagram: str | None = None
    loads: bool | None = None
    names: str | None = None
    groups: Sequence[str] = ()
    levels: tuple[float, float] | None = None
    above: float | None = None
    clip: tuple[str, float] | None = None
    site: bool | None = None
    camera: str | tuple[float, float] = "iso"
    lang: str = "en"


def checked_view(data: ViewData, options: dict[str, Any]) -> View:
    """Refuses what the results cannot show."""
    for key in options:
        _require_among("option of the viewer", key, [option.name for option in fields(View)])
    view = View(**options)
    groups = [view.groups] if isinstance(view.groups, str | int) else view.groups or ()
    view = replace(view, case=None if view.case is None else str(view.case), groups=tuple(map(str, groups)))
    if view.buckling is not None:
        view = replace(view, buckling=str(view.buckling), mode=1 if view.mode is None else view.mode)
        _require_among("buckling analysis of a case", view.buckling, data.solution.buckling)
    for name in view.groups:
        _require_among("group", name, data.group_names)
    _require_among("language", view.lang, LANGUAGES)
    if view.case in data.solution.unsolved:
        data.solution.response(str(view.case))  # which says why
    _require_among("load case or combination", view.case, data.cases)
    _require_among("field", view.field, FIELDS)
    _require_among("member force", view.diagram, FORCE_FIELDS)
    _require_among("kind of name", view.names, NAMES)
    _check_numbers(view)
    _check_mode(data, view)
    _check_needs(data, view)
    _check_axes(data, view)
    position_of(data, view)
    return view


def _require_among(kind: str, name: object, known: Collection[str]) -> None:
    if name is not None and (not isinstance(name, str) or name not in known):
        raise unknown_name(kind, str(name), known)


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and bool(np.isfinite(float(value)))


def _is_pair(value: Any) -> bool:
    return isinstance(value, tuple | list | np.ndarray) and len(value) == 2 and _is_number(value[1])


def _check_numbers(view: View) -> None:
    for key in ("heading", "phase", "time", "scale", "above"):
        value = getattr(view, key)
        if value is not None and not _is_number(value):
            raise InputError(f"{key} = {value!r} is not a number", "Give a finite one")
    for key in ("limits", "levels"):
        pair = getattr(view, key)
        if pair is not None and not (_is_pair(pair) and _is_number(pair[0]) and pair[0] <= pair[1]):
            raise InputError(f"{key} = {pair!r} is not a range", "Give two numbers, the lower first")
    if view.clip is not None and not (_is_pair(view.clip) and view.clip[0] in AXES):
        raise InputError(f"clip = {view.clip!r} is not a plane", "Give x, y or z, and a coordinate in m")
    if isinstance(view.camera, str):
        _require_among("camera", view.camera, CAMERAS)
    elif not (_is_pair(view.camera) and _is_number(view.camera[0]) and abs(view.camera[1]) <= 90):
        raise InputError(
            f"camera = {view.camera!r} is not a direction",
            f"Give {', '.join(CAMERAS)}, or an azimuth and an elevation of -90 to 90 degrees",
        )


def _check_mode(data: ViewData, view: View) -> None:
    if view.mode is None:
        return
    count = len(data.mode_values(view.buckling))
    if not count:
        if view.buckling is not None:
            raise InputError(f"case '{view.buckling}' never buckles, so it has no shape")
        raise InputError("there are no modes to show", "Run the model with analysis: {modes: 12}, and view its results")
    if view.mode not in range(1, count + 1):
        raise InputError(f"there is no mode {view.mode!r}", f"Choose from 1 to {count}")
    if view.case is not None:
        raise InputError("a picture shows a case or a mode, not both", "Leave one out")


def _check_needs(data: ViewData, view: View) -> None:
    solve = "Run the model with fopfem run, and view its results file"
    choose = f"Choose a case from {some(list(data.cases), 12)}" if data.cases else "Add a load case"
    fitting = fitting_fields(data, view)
    if view.field is not None and view.field not in fitting:
        needs = FIELDS[view.field].needs
        assert needs is not None
        raise InputError(f"the field {view.field} needs {needs.text}", f"Choose from {', '.join(fitting)}")
    if view.above is not None and not data.checked:
        raise InputError("there are no utilisations to filter by", "Give checks in the model, run it, and view that")
    if view.limits is not None and FIELDS[field_of(data, view)].unit is None:
        raise InputError(f"the field {field_of(data, view)} has a fixed scale", "Leave out limits")
    if view.diagram and not data.solved:
        raise InputError("a diagram needs results", solve)
    if view.case is None and (view.diagram or view.loads):
        raise InputError("a diagram needs a case" if view.diagram else "loads need a case", choose)
    if view.scale and view.mode is None and not (view.case and data.solved):
        raise InputError("there is no shape to scale", f"{choose}, or a mode" if data.solved else solve)


def _check_axes(data: ViewData, view: View) -> None:
    for key in ("heading", "phase", "time"):
        if getattr(view, key) is None:
            continue
        if view.case is None:
            raise InputError(f"a {key} belongs to a case", "Name the case too")
        if getattr(data.cases[view.case], f"{key}s") is None:
            unsolved = " until it is solved" if key == "time" and not data.solved else ""
            raise InputError(f"case '{view.case}' has no {key}s{unsolved}", f"Leave out the {key}")


def fitting_fields(data: ViewData, view: View) -> list[str]:
    """The names of the fields that this case or mode can be coloured by."""
    return [name for name, colour_field in FIELDS.items() if colour_field.fits(data.solution, view.case, view.mode)]


def field_of(data: ViewData, view: View) -> str:
    if view.field is not None:
        return view.field
    if view.mode is not None:
        return "displacement"
    if view.diagram:
        return "none"
    if shows_loads(data, view):
        return "pressure" if data.presses_shells(str(view.case)) else "none"
    if data.checked:
        return "utilisation"
    if view.case is not None and data.solved:
        return "displacement"
    return "group" if data.group_names else "section"


def shows_loads(data: ViewData, view: View) -> bool:
    return view.case is not None and (not data.solved if view.loads is None else view.loads)


def position_of(data: ViewData, view: View) -> int:
    """In the case's grid. A heading, phase or time that is not given is that of the greatest base shear."""
    if view.case is None:
        return 0
    shear = partial(data.base_shear, view.case)
    return chosen_positions(data.cases[view.case], shear, view.heading, view.phase, view.time)[0]
