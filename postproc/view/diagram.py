"""Force diagrams along members."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.locale.numbers import SCALES
from fopfem.postproc.locale.words import Words
from fopfem.postproc.topics.member_forces import FORCE_FIELDS
from fopfem.postproc.view.colouring import Ranges
from fopfem.postproc.view.palette import INK
from fopfem.postproc.view.pose import Pose
from fopfem.postproc.view.scene import Legend, SceneLayer, Tags, directions, merged
from fopfem.postproc.view.selection import Selection
from fopfem.postproc.view.shapes import lines, sheets
from fopfem.postproc.view.snapshot import Snapshot

NEGATIVE, POSITIVE = "#2f6db5", "#e8742a"
HEIGHT = 0.08
"""Of the greatest value, as a share of the size of what is shown."""
SIDES = {"N": (0, 1), "Vy": (1, 1), "Vz": (2, 1), "T": (0, 1), "My": (2, 1), "Mz": (1, -1)}
"""The member axis along which a positive value is drawn, or 0 for any, and its sign: moments on the tension side."""


def diagram(
    key: str,
    snapshot: Snapshot,
    pose: Pose,
    selection: Selection,
    camera: tuple[float, float],
    ranges: Ranges,
    say: Words,
) -> tuple[list[SceneLayer], Legend, list[Tags]]:
    """Along members and piles. With a spectrum, both the upper and the lower value are drawn."""
    assert snapshot.response is not None
    data, unit = snapshot.data, str(FORCE_FIELDS[key].unit)
    title = f"{say(FORCE_FIELDS[key].title)}, {say.unit(unit)}"
    axis, side = SIDES[key]
    signs = (1, -1) if snapshot.response.definition.has_spectrum else (None,)
    all_forces = [(kind, snapshot.forces(kind, sign)[selection.rows[kind]]) for kind in pose.lines for sign in signs]
    noise = 1e-9 * max(np.abs(forces).max(initial=0.0) for _, forces in all_forces)
    curves = []
    for kind, forces in all_forces:
        values = forces[..., list(FORCE_FIELDS).index(key)]
        if len(values):
            curves.append((kind, np.where(np.abs(values) > noise, values, 0.0) / SCALES[unit]))
    most = max(map(abs, ranges.of("diagram", np.concatenate([[0.0], *(values.ravel() for _, values in curves)]))))
    if not most or not curves:
        return [], Legend(title, notes=(say("zero everywhere"),)), []
    size = selection.size(data)
    parts, edges, peaks = [], [], []
    for kind, values in curves:
        rows = selection.rows[kind]
        foot, axes = pose.lines[kind][rows], data.axes(kind)[rows]
        out = side * HEIGHT * size / most * (axes[:, axis] if axis else _facing(axes, camera))
        tips = foot + values[..., None] * out[:, None]
        parts.append(_strips(foot, tips, values))
        edges.append(lines(np.concatenate([foot[:, :1], tips, foot[:, -1:]], axis=1)))
        for index in (np.unravel_index(place, values.shape) for place in (values.argmax(), values.argmin())):
            peaks.append((float(values[index]), data.names(kind)[rows[index[0]]], tips[index]))
    strips, positive = map(np.concatenate, zip(*parts, strict=True))
    layers = []
    for name, label, colour, chosen in (
        ("diagram positive", say("positive"), POSITIVE, positive),
        ("diagram negative", say("negative"), NEGATIVE, ~positive),
    ):
        if chosen.any():
            layers.append(SceneLayer(name, sheets(strips[chosen]), (colour,), opacity=0.6, lit=False, key=label))
    tags, notes = [], []
    for word, sign in ((say("max"), 1), (say("min"), -1)):
        value, name, tip = max(peaks, key=lambda peak: sign * peak[0])
        notes.append(f"{word} {say.number(value)}  ({name})")
        if sign * value > 0:
            tags.append(Tags(tip[None], [f"{word} {say.number(value)}"], INK, boxed=True))
    if key in ("My", "Mz"):
        notes.append(say("Drawn on the side in tension"))
    return [*layers, SceneLayer("diagram", merged(edges), (INK,), opacity=0.6)], Legend(title, notes=tuple(notes)), tags


def _facing(axes: Array, camera: tuple[float, float]) -> Array:
    """For each member, its y or z axis: that which the camera sees better, pointing up or else to the right."""
    eye, right, up = directions(*camera)
    edge_on = np.abs(axes[:, 1:] @ eye)
    chosen = np.where(edge_on[:, :1] < edge_on[:, 1:] - 1e-6, axes[:, 1], axes[:, 2])
    return chosen * np.where(chosen @ (up + 0.5 * right) < 0, -1, 1)[:, None]


def _strips(foot: Array, tips: Array, values: Array) -> tuple[Array, Array]:
    """Quadrilaterals, and which are positive. One that crosses zero is two triangles that meet on the axis."""
    before, after = values[:, :-1], values[:, 1:]
    crosses = before * after < 0
    share = np.where(crosses, before / np.where(crosses, before - after, 1.0), 1.0)[..., None]
    foot_cut, tip_cut = (points[:, :-1] + share * np.diff(points, axis=1) for points in (foot, tips))
    first = np.stack([foot[:, :-1], foot_cut, tips[:, :-1], tip_cut], axis=2).reshape(-1, 2, 2, 3)
    second = np.stack([foot_cut, foot[:, 1:], tip_cut, tips[:, 1:]], axis=2)[crosses].reshape(-1, 2, 2, 3)
    signs = np.concatenate([np.where(crosses, before, before + after).ravel(), after[crosses]])
    return np.concatenate([first, second])[signs != 0], signs[signs != 0] > 0
