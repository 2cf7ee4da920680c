"""The window's controls as data: what each offers, and what choosing it does to the view."""

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.view.choices import AXES, CAMERAS, View, field_of, shows_loads
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.fields import FIELDS, FORCES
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

    label: str
    key: str
    choices: list[Choice]
    current: int = 0
    style: Literal["list", "slider"] = "list"
    gap: bool = False  # above it


def controls(picture: Picture) -> list[Control]:
    return [*_what(picture), *_how(picture), *_filters(picture), *_extras(picture)]


def changed(subject: ViewData, view: View, changes: dict[str, Any]) -> View:
    """With whatever no longer fits left to the viewer again."""
    new = replace(view, **changes)
    for key, angles in subject.angles(new.case).items():
        if getattr(new, key) not in angles:
            new = replace(new, **{key: None})  # type: ignore[arg-type]
    if new.case != view.case:
        new = replace(new, time=None)
    if new.case is None:
        new = replace(new, diagram=None, loads=None)
    if new.field is not None and not FIELDS[new.field].fits(subject, new.case, new.mode):
        new = replace(new, field=None)
    if new.case != view.case or (new.mode is None) != (view.mode is None):
        new = replace(new, scale=None if view.scale or new.mode else view.scale)
    if field_of(subject, new) != field_of(subject, view) or new.mode != view.mode:
        new = replace(new, limits=None)
    return new


def _among(label: str, key: str, name: str, current: Any, texts: dict[Any, str], **more: Any) -> Control:
    """A control of one field of the view. A value that came from the command line joins the choices."""
    if texts and current not in texts:
        texts = {**texts, current: ", ".join(map(str, current)) if isinstance(current, tuple) else str(current)}
    choices: list[Choice] = [(text, {name: value}) for value, text in texts.items()]
    return Control(label, key, choices, list(texts).index(current) if texts else 0, **more)


def _what(picture: Picture) -> list[Control]:
    subject, view, say = picture.subject, picture.view, picture.say
    cases = [None, *subject.cases] if subject.cases else []
    nothing = say("all design cases" if subject.checked and not view.mode else "none")
    choices: list[Choice] = [
        (nothing if case is None else case, {"case": case, "mode": None, "buckling": None}) for case in cases
    ]
    found = [Control("Case", "c", choices, cases.index(view.case) if cases else 0)]
    heading, phase = (None, None) if view.case is None else subject.cases[view.case].angles(picture.moment.position)
    for name, key, now in (("heading", "h", heading), ("phase", "p", phase)):
        values = subject.angles(view.case)[name]
        choices = [(f"{say.number(one)}°", {"heading": heading, "phase": phase, name: one}) for one in values]
        found.append(Control(name.title(), key, choices, 0 if now is None else values.index(now), "slider"))
    if view.case is not None and (times := subject.cases[view.case].times) is not None:
        found[1:] = _through_time(picture, times)
    modes: dict[tuple[str | None, int | None], str] = {(None, None): say("none")}
    for case in (None, *subject.solution.buckling):
        text = "{mode}: {period} s" if case is None else "{name} buckles at × {factor}"
        for mode, value in enumerate(subject.mode_values(case), 1):
            modes[case, mode] = say(text, mode=mode, name=case, period=value, factor=value)
    choices = [
        (text, {"buckling": name, "mode": mode} | ({"case": None} if mode else {}))
        for (name, mode), text in modes.items()
    ]
    return [
        *found,
        Control("Mode", "m", choices if len(modes) > 1 else [], list(modes).index((view.buckling, view.mode))),
    ]


def _through_time(picture: Picture, times: Array) -> list[Control]:
    """One slider over the whole history, and one over the single steps near the present one."""
    now, count, found = picture.moment.position, len(times), []
    first = now // STOPS * STOPS
    whole, near = np.linspace(0, count - 1, STOPS + 1).astype(int), np.arange(max(first - 1, 0), first + STOPS + 1)
    for label, key, steps in (("Time", "h", whole), ("Step", "p", near[near < count])):
        texts = {
            time: picture.say("{time} s", time=picture.say.number(time, 7))
            for time in times[np.union1d(steps, now)].tolist()
        }
        found.append(_among(label, key, "time", float(times[now]), texts, style="slider"))
    return found


def _how(picture: Picture) -> list[Control]:
    subject, view, say = picture.subject, picture.view, picture.say
    fields = {key: say(one.title) for key, one in FIELDS.items() if one.fits(subject, view.case, view.mode)}
    scales = {}
    if picture.can_deform:
        steps = {step and round_up(step * picture.natural_scale) for step in SCALES} | {picture.scale, 1.0}
        scales = {step: f"× {say.number(step)}" if step else say("undeformed") for step in sorted(steps)}
    forces = {None: say("none")} | {key: say(title) for key, (title, _) in FORCES.items()}
    switch = {False: say("off"), True: say("on")} if view.case is not None else {}
    return [
        _among("Colour", "f", "field", field_of(subject, view), fields, gap=True),
        _among("Scale", "s", "scale", picture.scale, scales, style="slider"),
        _among("Diagram", "d", "diagram", view.diagram, forces if FIELDS["N"].fits(subject, view.case, None) else {}),
        _among("Loads", "l", "loads", shows_loads(subject, view), switch),
    ]


def _levels(subject: ViewData) -> list[float]:
    """The heights of level members and shells, which are the framing levels; where those are few, round steps."""
    mesh, (low, high) = subject.mesh, subject.bounds[:, 2]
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
    subject, view, say = picture.subject, picture.view, picture.say
    groups: dict[tuple[str, ...], str] = {(name,): name for name in subject.group_names}
    found = [_among("Group", "g", "groups", view.groups, groups and {(): say("all"), **groups}, gap=True)]
    levels = subject.cached("levels", lambda: _levels(subject))
    whole = (levels[0], levels[-1])
    low, high = whole if view.levels is None else view.levels
    levels = sorted({*levels, low, high})
    for label, key, now, ranges in (
        ("Top", "t", high, [(min(low, level), level) for level in levels]),
        ("Bottom", "b", low, [(level, max(high, level)) for level in levels]),
    ):
        choices: list[Choice] = [
            (say("z = {z} m", z=float(level)), {"levels": None if one == whole else one})
            for level, one in zip(levels, ranges, strict=True)
        ]
        found.append(Control(label, key, choices if len(levels) > 1 else [], levels.index(now), "slider"))
    least = {None: say("all")} | {value: f"≥ {say.number(value)}" for value in LEAST_UTILISATIONS}
    found.append(_among("Used above", "u", "above", view.above, least if subject.checked else {}))
    stops = {axis: _steps(least, most, 40) for axis, least, most in zip(AXES, *subject.bounds, strict=True)}
    choices = [(say("across {axis}", axis=axis), {"clip": (axis, at[len(at) // 2])}) for axis, at in stops.items()]
    axis, at = view.clip or ("", 0.0)
    found.append(Control("Clip", "x", [(say("off"), {"clip": None}), *choices], ("", *AXES).index(axis)))
    planes = {
        (axis, one): say("{axis} = {at} m", axis=axis, at=float(one)) for one in sorted({*stops.get(axis, ()), at})
    }
    return [*found, _among("Clip at", "z", "clip", (axis, at), planes if axis else {}, style="slider")]


def _extras(picture: Picture) -> list[Control]:
    subject, view, say = picture.subject, picture.view, picture.say
    present = {"members": len(subject.mesh.members), "nodes": True, "shells": len(subject.mesh.shells)}
    names = {None: say("off")} | {kind: say(kind) for kind, some in present.items() if some}
    switch = {False: say("off"), True: say("on")} if subject.model.site else {}
    camera = view.camera if isinstance(view.camera, str) else tuple(view.camera)
    return [
        _among("Names", "n", "names", view.names, names, gap=True),
        _among("Site", "w", "site", picture.shows_site, switch),
        _among("Camera", "v", "camera", camera, {name: say(name) for name in CAMERAS}),
    ]
