"""A field's values as colours, with their legend and the tags on what governs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.content.check_groups import GLOBAL_KINDS
from fopfem.postproc.content.colour_field import ColourField, FieldValues
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.topics.checks import PLURALS
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.fields import FIELDS
from fopfem.postproc.view.palette import FAILED, INK, Scale, contour_scale, kind_scale, utilisation_scale
from fopfem.postproc.view.pose import Pose
from fopfem.postproc.view.scene import Legend, Tags
from fopfem.postproc.view.selection import Selection
from fopfem.postproc.view.snapshot import Snapshot

BARE = {"member": "#9aa7b3", "pile": "#9aa7b3", "shell": "#c9c7c0"}
MOST_FAILURES = 12


@dataclass
class Ranges:
    """The least and greatest of each quantity so far, so that the frames of an animation share their scales."""

    so_far: dict[str, tuple[float, float]] = field(default_factory=dict)

    def of(self, key: str, values: Array) -> tuple[float, float]:
        values = np.append(values[np.isfinite(values)], self.so_far.get(key, ()))
        if len(values):
            self.so_far[key] = float(values.min()), float(values.max())
        return self.so_far.get(key, (0.0, 0.0))


@dataclass(frozen=True)
class Mark:
    """A tag on an item; ``place`` is the station or corner, if the value belongs to one."""

    kind: str
    row: int
    text: str
    colour: str = INK
    place: int | None = None


@dataclass(frozen=True)
class Colouring:
    values: Mapping[str, Array]  # by kind of item, in the legend's unit
    scale: Scale | None = None
    marks: tuple[Mark, ...] = ()

    @property
    def legends(self) -> tuple[Legend, ...]:
        return (self.scale.legend,) if self.scale else ()

    @property
    def is_smooth(self) -> bool:
        """Whether the colours between two values mean anything."""
        return bool(self.scale and self.scale.legend.marks)

    def paint(self, kind: str) -> Array | None:
        return self.scale.paint(self.values[kind]) if self.scale and kind in self.values else None

    def colours(self, kind: str) -> tuple[str, ...]:
        return self.scale.colours if self.scale and kind in self.values else (BARE[kind],)

    def tags(self, data: ViewData, pose: Pose) -> list[Tags]:
        def point(mark: Mark) -> Array:
            if mark.kind in GLOBAL_KINDS:
                return np.append(data.bounds[:, :2].mean(axis=0), data.mesh.base_point[2])
            if mark.place is None:
                return pose.middles(data, mark.kind, np.array([mark.row]))[0]
            if mark.kind in pose.lines:
                return pose.lines[mark.kind][mark.row, mark.place]
            return pose.nodes[data.mesh.shells.corner_nodes[mark.row, mark.place]]

        return [Tags(point(mark)[None], [mark.text], mark.colour, boxed=True) for mark in self.marks]


def colouring(
    key: str, snapshot: Snapshot, selection: Selection, limits: tuple[float, float] | None, ranges: Ranges, say: Words
) -> Colouring:
    """The scale spans what the filter leaves."""
    colour_field = FIELDS[key]
    values = colour_field.values(snapshot)
    if not values.items:
        return Colouring({})
    if colour_field.scale == "utilisation":
        return _utilisation(say(colour_field.title), values, snapshot, selection, say)
    if colour_field.scale == "names":
        return _by_name(say(colour_field.title), values, selection, say)
    values = _in_legend_unit(values, colour_field.unit if not snapshot.mode else None, selection)
    low, high = limits or ranges.of(key, _selected(values, selection))
    unit = say("share of the greatest") if snapshot.mode else say.unit(colour_field.unit or "")
    title = f"{say(colour_field.title)}, {unit}" if unit else say(colour_field.title)
    marks, notes = _peaks(colour_field, values, snapshot, selection, say)
    if colour_field.note:
        notes.append(say(colour_field.note))
    if limits:
        notes.append(say("Values beyond the scale take its end colours"))
    return Colouring(values.items, _with_notes(contour_scale(low, high, title, say), notes), tuple(marks))


def _selected(values: FieldValues, selection: Selection) -> Array:
    return np.concatenate([items[selection.rows[kind]].ravel() for kind, items in values.items.items()])


def _with_notes(scale: Scale, notes: list[str]) -> Scale:
    return replace(scale, legend=replace(scale.legend, notes=tuple(notes)))


def _by_name(title: str, values: FieldValues, selection: Selection, say: Words) -> Colouring:
    names = [*values.names, *(say("shell, {wall} mm", wall=1e3 * wall) for wall in values.thicknesses)]
    counted = []
    for kind, items in values.items.items():
        shown = items[selection.rows[kind]]
        # A pile counts once for each section or material that it holds.
        counted += [shown] if shown.ndim == 1 else [np.unique(pile) for pile in shown]
    return Colouring(values.items, kind_scale(np.concatenate(counted), names, title, say))


def _in_legend_unit(values: FieldValues, unit: str | None, selection: Selection) -> FieldValues:
    """Rounding error becomes 0, as it would speckle what is zero."""
    if unit:
        values = FieldValues({kind: items / SCALES.get(unit, 1.0) for kind, items in values.items.items()})
    shown = _selected(values, selection)
    noise = 1e-6 * np.abs(shown[np.isfinite(shown)]).max(initial=0.0) + 1e-12
    return FieldValues({kind: np.where(np.abs(items) < noise, 0.0, items) for kind, items in values.items.items()})


def _peaks(
    colour_field: ColourField, values: FieldValues, snapshot: Snapshot, selection: Selection, say: Words
) -> tuple[list[Mark], list[str]]:
    """Tags on the greatest and the least value, and lines on them for the legend."""
    marks: list[Mark] = []
    notes: list[str] = []
    if np.isnan(_selected(values, selection)).all():
        return marks, notes
    if not snapshot.mode:
        for word, sign in ((say("max"), 1), (say("min"), -1)):
            kind, row, place, value = _extreme(values, selection, sign)
            text = f"{word} {say.number(value)}"
            notes.append(f"{text}  ({snapshot.data.names(kind)[row]})")
            if sign * value > 0:
                marks.append(Mark(kind, row, text, place=place))
    elif colour_field.names_peak:  # a local mode is otherwise hard to find
        kind, row, place, _ = _extreme(values, selection, 1)
        marks.append(Mark(kind, row, snapshot.data.names(kind)[row], place=place))
    return marks, notes


def _extreme(values: FieldValues, selection: Selection, sign: int) -> tuple[str, int, int | None, float]:
    extremes = []
    for kind, items in values.items.items():
        rows = selection.rows[kind]
        shown = items[rows]
        if not np.isnan(shown).all():
            index = np.unravel_index(np.nanargmax(sign * shown), shown.shape)
            extremes.append((kind, int(rows[index[0]]), int(index[1]) if shown.ndim > 1 else None, float(shown[index])))
    return max(extremes, key=lambda entry: sign * entry[3])


def _utilisation(title: str, values: FieldValues, snapshot: Snapshot, selection: Selection, say: Words) -> Colouring:
    """What fails is tagged as well as coloured. If nothing does, the worst is tagged."""
    data = snapshot.data
    scale = utilisation_scale(_selected(values, selection), title, say)
    worst = []
    for kind, items in values.items.items():
        rows = selection.rows[kind][~np.isnan(items[selection.rows[kind]])]
        rows = rows[np.argsort(-items[rows], kind="stable")[: 3 if kind == "shell" else MOST_FAILURES]]
        worst += [(float(items[row]), kind, int(row)) for row in rows]
    worst.sort(key=lambda entry: -entry[0])
    failures = [entry for entry in worst[:MOST_FAILURES] if entry[0] > 1]
    marks = tuple(
        Mark(kind, row, f"{data.names(kind)[row]}: {say.utilisation(value)}", FAILED if value > 1 else INK)
        for value, kind, row in failures or worst[:1]
    )
    notes = []
    if snapshot.case is None:
        notes.append(say("The worst of all design cases"))
    elif data.cases[snapshot.case].positions > 1:
        notes.append(say("The worst of all headings and phases"))
    if data.solution.outcome == "incomplete":
        notes.append(say("The verdict is incomplete"))
    for kind in GLOBAL_KINDS:  # which have no part of their own to colour
        ranked = data.solution.verdict(snapshot.case).ranking(kind)
        if ranked:
            value = ranked[0][1]
            notes.append(f"{say(PLURALS[kind])}: {say.utilisation(value)}")
            if value > 1:
                marks = (Mark(kind, 0, notes[-1], FAILED), *marks)
    if len(selection.rows["joint"]):
        notes.append(say("Balls are joints, and are counted too"))
    gaps = data.solution.checked.unchecked
    partly = {(gap.kind, name) for gap in gaps if gap.partly and gap.kind in values.items for name in gap.items}
    if partly:
        notes.append(say("Checked only in part: {count}", count=len(partly)))
    return Colouring(values.items, _with_notes(scale, notes), marks)
