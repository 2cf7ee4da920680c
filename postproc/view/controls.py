"""The window's controls as data: what each offers, and what choosing it does to the view."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.topics.member_forces import FORCE_FIELDS, SOLVED_MEMBERS
from fopfem.postproc.view.choices import AXES, View, field_of, fitting_fields, shows_loads
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.fields import FIELDS
from fopfem.postproc.view.palette import round_up

Choice = tuple[str, dict[str, Any]]
"""A text, and the fields of the view that it sets."""

SCALES = (0.0, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0)
LEAST_UTILISATIONS = (0.2, 0.4, 0.6, 0.8, 0.9, 1.0)
MOST_LEVELS = 40
STOPS = 100
"""On each slider through a history."""


@dataclass(frozen=True)
class Control:
    """With no choices it is greyed out. ``key`` steps forward, and with Shift back."""

    label: Message
    key: str
    choices: list[Choice]
    current: int = 0
    style: Literal["list", "slider"] = "list"
    gap: bool = False  # above it


def controls(picture: Picture) -> list[Control]:
    return [*_what(picture), *_how(picture), *_filters(picture), *_extras(picture)]


def changed(data: ViewData, view: View, changes: dict[str, Any]) -> View:
    """With whatever no longer fits left to the viewer again."""
    new = replace(view, **changes)
    for key, angles in data.angles(new.case).items():
        if getattr(new, key) not in angles:
            new = replace(new, **{key: None})  # type: ignore[arg-type]
    if new.case != view.case:
        new = replace(new, time=None)
    if new.case is None:
        new = replace(new, diagram=None, loads=None)
    if new.field is not None and new.field not in fitting_fields(data, new):
        new = replace(new, field=None)
    if new.case != view.case or (new.mode is None) != (view.mode is None):
        new = replace(new, scale=None if view.scale or new.mode else view.scale)
    if field_of(data, new) != field_of(data, view) or new.mode != view.mode:
        new = replace(new, limits=None)
    return new


def _among(label: Message, key: str, name: str, current: Any, texts: dict[Any, str], **more: Any) -> Control:
    """A control of one field of the view. A value that came from the command line joins the choices."""
    if texts and current not in texts:
        texts = {**texts, current: ", ".join(map(str, current)) if isinstance(current, tuple) else str(current)}
    choices: list[Choice] = [(text, {name: value}) for value, text in texts.items()]
    return Control(label, key, choices, list(texts).index(current) if texts else 0, **more)


def _what(picture: Picture) -> list[Control]:
    data, view = picture.data, picture.view
    times = None if view.case is None else data.cases[view.case].times
    positions = _angles(picture) if times is None else _through_time(picture, times)
    return [_cases(picture), *positions, _modes(picture)]


def _cases(picture: Picture) -> Control:
    data, view, say = picture.data, picture.view, picture.say
    cases = [None, *data.cases] if data.cases else []
    no_case = say("all design cases") if data.checked and not view.mode else say("none")
    choices: list[Choice] = [
        (no_case if case is None else case, {"case": case, "mode": None, "buckling": None}) for case in cases
    ]
    return Control(Message("Case"), "c", choices, cases.index(view.case) if cases else 0)


def _angles(picture: Picture) -> list[Control]:
    data, case = picture.data, picture.view.case
    heading, phase = (None, None) if case is None else data.cases[case].angles(picture.snapshot.position)
    present = {"heading": heading, "phase": phase}
    sliders = []
    for label, key, name in ((Message("Heading"), "h", "heading"), (Message("Phase"), "p", "phase")):
        angles, now = data.angles(case)[name], present[name]
        choices: list[Choice] = [(f"{picture.say.number(angle)}°", present | {name: angle}) for angle in angles]
        sliders.append(Control(label, key, choices, 0 if now is None else angles.index(now), "slider"))
    return sliders


def _through_time(picture: Picture, times: Array) -> list[Control]:
    """One slider over the whole history, and one over the single steps near the present one."""
    say, now = picture.say, picture.snapshot.position
    first = now // STOPS * STOPS
    whole = np.linspace(0, len(times) - 1, STOPS + 1).astype(int)
    near = np.arange(max(first - 1, 0), min(first + STOPS + 1, len(times)))
    sliders = []
    for label, key, steps in ((Message("Time"), "h", whole), (Message("Step"), "p", near)):
        texts = {time: say("{time} s", time=say.number(time, 7)) for time in times[np.union1d(steps, now)].tolist()}
        sliders.append(_among(label, key, "time", float(times[now]), texts, style="slider"))
    return sliders


def _modes(picture: Picture) -> Control:
    """The natural modes, and then each case's buckling modes."""
    data, view, say = picture.data, picture.view, picture.say
    texts: dict[tuple[str | None, int], str] = {}
    for mode, period in enumerate(data.mode_values(None), 1):
        texts[None, mode] = say("{mode}: {period} s", mode=mode, period=period)
    for case in data.solution.buckling:
        for mode, factor in enumerate(data.mode_values(case), 1):
            texts[case, mode] = say("{name} buckles at × {factor}", name=case, factor=factor)
    choices: list[Choice] = [(say("none"), {"buckling": None, "mode": None})] if texts else []
    choices += [(text, {"buckling": case, "mode": mode, "case": None}) for (case, mode), text in texts.items()]
    return Control(Message("Mode"), "m", choices, [(None, None), *texts].index((view.buckling, view.mode)))


def _how(picture: Picture) -> list[Control]:
    data, view, say = picture.data, picture.view, picture.say
    fields = {name: say(FIELDS[name].title) for name in fitting_fields(data, view)}
    scales = {}
    if picture.can_deform:
        steps = {step and round_up(step * picture.natural_scale) for step in SCALES} | {picture.scale, 1.0}
        scales = {step: f"× {say.number(step)}" if step else say("undeformed") for step in sorted(steps)}
    diagrams = {}
    if SOLVED_MEMBERS.are_met(data.solution, view.case is not None, False):
        diagrams = {None: say("none")} | {name: say(force.title) for name, force in FORCE_FIELDS.items()}
    switch = {False: say("off"), True: say("on")} if view.case is not None else {}
    return [
        _among(Message("Colour"), "f", "field", field_of(data, view), fields, gap=True),
        _among(Message("Scale"), "s", "scale", picture.scale, scales, style="slider"),
        _among(Message("Diagram"), "d", "diagram", view.diagram, diagrams),
        _among(Message("Loads"), "l", "loads", shows_loads(data, view), switch),
    ]


def _levels(data: ViewData) -> list[float]:
    """The heights of level members and shells, which are the framing levels; where those are few, round steps."""
    mesh, (low, high) = data.mesh, data.bounds[:, 2]
    parts = (mesh.points[mesh.members.nodes][..., 2], mesh.shells.corners[..., 2])
    flat = np.concatenate([heights[np.ptp(heights, axis=1) < 1e-3, 0] for heights in parts])
    levels = np.unique(np.append(flat, (low, high)).round(3))
    if high > low and (len(mesh.shells) or not 4 <= len(levels) <= MOST_LEVELS):
        levels = np.union1d(levels if len(levels) <= MOST_LEVELS else (low, high), _steps(low, high, 12))
    return list(levels.tolist())


def _steps(low: float, high: float, count: int) -> list[float]:
    step = round_up((high - low) / count or 1.0)
    return list((step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)).round(9).tolist()) or [float(low)]


def _filters(picture: Picture) -> list[Control]:
    data, view, say = picture.data, picture.view, picture.say
    groups: dict[tuple[str, ...], str] = {(name,): name for name in data.group_names}
    least = {None: say("all")} | {value: f"≥ {say.number(value)}" for value in LEAST_UTILISATIONS}
    return [
        _among(Message("Group"), "g", "groups", view.groups, groups and {(): say("all"), **groups}, gap=True),
        *_level_sliders(picture),
        _among(Message("Used above"), "u", "above", view.above, least if data.checked else {}),
        *_clipping(picture),
    ]


def _level_sliders(picture: Picture) -> list[Control]:
    data, view, say = picture.data, picture.view, picture.say
    levels = data.cached("levels", lambda: _levels(data))
    whole = (levels[0], levels[-1])
    low, high = whole if view.levels is None else view.levels
    levels = sorted({*levels, low, high})
    sliders = []
    for label, key, now, ranges in (
        (Message("Top"), "t", high, [(min(low, level), level) for level in levels]),
        (Message("Bottom"), "b", low, [(level, max(high, level)) for level in levels]),
    ):
        choices: list[Choice] = [
            (say("z = {z} m", z=float(level)), {"levels": None if between == whole else between})
            for level, between in zip(levels, ranges, strict=True)
        ]
        sliders.append(Control(label, key, choices if len(levels) > 1 else [], levels.index(now), "slider"))
    return sliders


def _clipping(picture: Picture) -> list[Control]:
    """The axis, and a slider along it."""
    say = picture.say
    stops = {axis: _steps(low, high, 40) for axis, low, high in zip(AXES, *picture.data.bounds, strict=True)}
    choices: list[Choice] = [(say("off"), {"clip": None})]
    choices += [(say("across {axis}", axis=axis), {"clip": (axis, at[len(at) // 2])}) for axis, at in stops.items()]
    axis, now = picture.view.clip or ("", 0.0)
    planes = {}
    if axis:
        planes = {(axis, at): say("{axis} = {at} m", axis=axis, at=float(at)) for at in sorted({*stops[axis], now})}
    return [
        Control(Message("Clip"), "x", choices, ("", *AXES).index(axis)),
        _among(Message("Clip at"), "z", "clip", (axis, now), planes, style="slider"),
    ]


def _extras(picture: Picture) -> list[Control]:
    data, view, say = picture.data, picture.view, picture.say
    names = {None: say("off"), "members": say("members"), "nodes": say("nodes"), "shells": say("shells")}
    if not len(data.mesh.members):
        del names["members"]
    if not len(data.mesh.shells):
        del names["shells"]
    switch = {False: say("off"), True: say("on")} if data.model.site else {}
    cameras = {
        "iso": say("iso"),
        "front": say("front"),
        "side": say("side"),
        "top": say("top"),
    }
    camera = view.camera if isinstance(view.camera, str) else tuple(view.camera)
    return [
        _among(Message("Names"), "n", "names", view.names, names, gap=True),
        _among(Message("Site"), "w", "site", picture.shows_site, switch),
        _among(Message("Camera"), "v", "camera", camera, cameras),
    ]
