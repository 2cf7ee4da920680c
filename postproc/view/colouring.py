"""A field's values as colours, with their legend and the tags on what governs."""

from dataclasses import dataclass, field, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.fields import FIELDS, Values
from fopfem.postproc.view.palette import FAILED, INK, Scale, contour_scale, kind_scale, utilisation_scale
from fopfem.postproc.view.scene import Legend, Tags
from fopfem.postproc.view.selection import Selection
from fopfem.postproc.view.snapshot import Snapshot
from fopfem.postproc.view.structure import Pose

BARE = {"member": "#9aa7b3", "pile": "#9aa7b3", "shell": "#c9c7c0"}
MOST_FAILURES = 12


@dataclass
class Ranges:
    """The least and greatest of each quantity so far, so that the frames of a film share their scales."""

    found: dict[str, tuple[float, float]] = field(default_factory=dict)

    def of(self, key: str, values: Array) -> tuple[float, float]:
        values = np.append(values[np.isfinite(values)], self.found.get(key, ()))
        if len(values):
            self.found[key] = float(values.min()), float(values.max())
        return self.found.get(key, (0.0, 0.0))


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
    values: dict[str, Array]  # by kind of item, in the legend's unit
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

    def tags(self, subject: ViewData, pose: Pose) -> list[Tags]:
        def point(mark: Mark) -> Array:
            if mark.kind in ("foundation", "platform"):
                return np.append(subject.bounds[:, :2].mean(axis=0), subject.mesh.base_point[2])
            if mark.place is None:
                return pose.middles(subject, mark.kind, np.array([mark.row]))[0]
            if mark.kind in pose.lines:
                return pose.lines[mark.kind][mark.row, mark.place]
            return pose.nodes[subject.mesh.shells.corner_nodes[mark.row, mark.place]]

        return [Tags(point(mark)[None], [mark.text], mark.colour, boxed=True) for mark in self.marks]


def colouring(
    key: str, moment: Snapshot, selection: Selection, limits: tuple[float, float] | None, ranges: Ranges, say: Words
) -> Colouring:
    """The scale spans what the filter leaves."""
    one = FIELDS[key]
    values, title = one.values(moment), say(one.title)
    if not values.items:
        return Colouring({})
    if one.unit and not moment.mode:
        values = Values({kind: items / SCALES[one.unit] for kind, items in values.items.items()})
    shown = np.concatenate([items[selection.rows[kind]].ravel() for kind, items in values.items.items()])
    if key == "utilisation":
        return _utilisation(values, shown, moment, selection, say)
    if one.unit is None:
        names = [*values.names, *(say("shell, {wall} mm", wall=1e3 * wall) for wall in values.thicknesses)]
        each = [items[selection.rows[kind]] for kind, items in values.items.items()]
        # A pile counts once for each section or material that it holds.
        shown = np.concatenate([part for one in each for part in ([one] if one.ndim == 1 else map(np.unique, one))])
        return Colouring(values.items, kind_scale(shown, names, title, say))
    unit = say("share of the greatest") if moment.mode else say.unit(one.unit)
    noise = 1e-6 * np.abs(shown[np.isfinite(shown)]).max(initial=0.0) + 1e-12  # which would speckle what is zero
    values = Values({kind: np.where(np.abs(items) < noise, 0.0, items) for kind, items in values.items.items()})
    low, high = limits or ranges.of(key, np.where(np.abs(shown) < noise, 0.0, shown))
    scale = contour_scale(low, high, f"{title}, {unit}", say)
    marks, notes = [], []
    if not moment.mode and not np.isnan(shown).all():
        for word, sign in (("max", 1), ("min", -1)):
            kind, row, place, value = _extreme(values, selection, sign)
            text = f"{say(word)} {say.number(value)}"
            notes.append(f"{text}  ({moment.subject.names(kind)[row]})")
            marks += [Mark(kind, row, text, place=place)] if sign * value > 0 else []
    elif key == "displacement" and len(shown):  # a local mode is otherwise hard to find
        kind, row, place, _ = _extreme(values, selection, 1)
        marks.append(Mark(kind, row, moment.subject.names(kind)[row], place=place))
    if one.note:
        notes.append(say(one.note))
    if limits:
        notes.append(say("Values beyond the scale take its end colours"))
    return Colouring(values.items, replace(scale, legend=replace(scale.legend, notes=tuple(notes))), tuple(marks))


def _extreme(values: Values, selection: Selection, sign: int) -> tuple[str, int, int | None, float]:
    found = []
    for kind, items in values.items.items():
        rows = selection.rows[kind]
        shown = items[rows]
        if not np.isnan(shown).all():
            index = np.unravel_index(np.nanargmax(sign * shown), shown.shape)
            found.append((kind, int(rows[index[0]]), int(index[1]) if shown.ndim > 1 else None, float(shown[index])))
    return max(found, key=lambda entry: sign * entry[3])


def _utilisation(values: Values, shown: Array, moment: Snapshot, selection: Selection, say: Words) -> Colouring:
    """What fails is tagged as well as coloured. If nothing does, the worst is tagged."""
    subject, scale = moment.subject, utilisation_scale(shown, say("Utilisation"), say)
    worst = []
    for kind, items in values.items.items():
        rows = selection.rows[kind][~np.isnan(items[selection.rows[kind]])]
        rows = rows[np.argsort(-items[rows], kind="stable")[: 3 if kind == "shell" else MOST_FAILURES]]
        worst += [(float(items[row]), kind, int(row)) for row in rows]
    worst.sort(key=lambda entry: -entry[0])
    marks = tuple(
        Mark(kind, row, f"{subject.names(kind)[row]}: {say.utilisation(value)}", FAILED if value > 1 else INK)
        for value, kind, row in [entry for entry in worst[:MOST_FAILURES] if entry[0] > 1] or worst[:1]
    )
    if moment.case is None:
        notes = [say("The worst of all design cases")]
    else:
        notes = [say("The worst of all headings and phases")] if subject.cases[moment.case].positions > 1 else []
    if subject.solution.outcome == "incomplete":
        notes.append(say("The verdict is incomplete"))
    for kind in ("foundation", "platform"):  # which have no part of their own to colour
        ranked = subject.solution.verdict(moment.case).ranking(kind)
        if ranked:
            value = ranked[0][1]
            notes.append(f"{say(kind.title())}: {say.utilisation(value)}")
            marks = (Mark(kind, 0, notes[-1], FAILED), *marks) if value > 1 else marks
    if len(selection.rows["joint"]):
        notes.append(say("Balls are joints, and are counted too"))
    gaps = subject.solution.checked.unchecked
    partly = {(gap.kind, name) for gap in gaps if gap.partly and gap.kind in values.items for name in gap.items}
    if partly:
        notes.append(say("Checked only in part: {count}", count=len(partly)))
    return Colouring(values.items, replace(scale, legend=replace(scale.legend, notes=tuple(notes))), marks)
