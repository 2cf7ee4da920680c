"""From a view of the results to its scene."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.arrows import load_layers
from fopfem.postproc.view.choices import AXES, CAMERAS, View, field_of, position_of, shows_loads
from fopfem.postproc.view.colouring import Colouring, Ranges, colouring
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.diagram import diagram
from fopfem.postproc.view.palette import ACCENT, INK, round_up
from fopfem.postproc.view.pose import Pose
from fopfem.postproc.view.scene import Scene, SceneLayer, Tags
from fopfem.postproc.view.selection import Selection, selected
from fopfem.postproc.view.shapes import box_corners
from fopfem.postproc.view.site import site_layers
from fopfem.postproc.view.snapshot import Snapshot, greatest
from fopfem.postproc.view.structure import ghost_layers, structure_layers
from fopfem.postproc.view.symbols import symbol_layers

SWAY = 0.04
"""The greatest motion that is drawn unasked, as a share of the structure's size."""


@dataclass(frozen=True)
class Picture:
    """Frames of an animation share ``ranges``. ``cycle_factor`` is where a mode is in its cycle, from -1 to 1."""

    data: ViewData
    view: View
    ranges: Ranges = field(default_factory=Ranges)
    cycle_factor: float = 1.0

    @cached_property
    def say(self) -> Words:
        return Words(self.view.lang, "viewer")

    @cached_property
    def snapshot(self) -> Snapshot:
        data, view = self.data, self.view
        key = (view.case, position_of(data, view), view.mode and int(view.mode), view.buckling)
        return data.latest("snapshot", key, lambda: Snapshot(data, *key))

    @cached_property
    def selection(self) -> Selection:
        return selected(self.data, self.view)

    @property
    def shows_site(self) -> bool:
        return not self.selection.is_partial if self.view.site is None else bool(self.view.site)

    @property
    def camera(self) -> tuple[float, float]:
        camera = self.view.camera
        return CAMERAS[camera] if isinstance(camera, str) else (float(camera[0]), float(camera[1]))

    @cached_property
    def natural_scale(self) -> float:
        """One for all headings and phases of a case, so that they can be compared."""
        data, case = self.data, self.view.case
        if case is None:
            return 1.0

        def scale() -> float:
            position = position_of(data, View(case))
            snapshot = self.snapshot if position == self.snapshot.position else Snapshot(data, case, position)
            windows = data.solution.response(case).windows()
            nodes = (window.steady(lambda load: load.displacement[:][:, :3]) for window in windows)
            most = max(greatest(motion.swapaxes(1, 2), *snapshot.motion) for motion in nodes)
            return max(round_up(0.7 * SWAY * data.size / most), 1.0) if most > 1e-12 * data.size else 1.0

        return data.cached(("scale", case), scale)

    @cached_property
    def can_deform(self) -> bool:
        return bool(self.view.mode or (self.snapshot.response and self.snapshot.response.definition.has_signed_results))

    @cached_property
    def scale(self) -> float:
        view = self.view
        if not self.can_deform or (view.scale is None and (view.diagram or shows_loads(self.data, view))):
            return 0.0
        return self.natural_scale if view.scale is None else float(view.scale)

    @cached_property
    def pose(self) -> Pose:
        snapshot = self.snapshot
        nodes, members, piles = snapshot.rest
        factor = self.scale * self.cycle_factor * (SWAY * self.data.size if self.view.mode else 1.0)
        if factor:
            nodes, members, piles = (
                rest + factor * step for rest, step in zip(snapshot.rest, snapshot.motion, strict=True)
            )
        return Pose(nodes, {"member": members, "pile": piles}, snapshot.at)

    @cached_property
    def colouring(self) -> Colouring:
        key = field_of(self.data, self.view)
        return colouring(key, self.snapshot, self.selection, self.view.limits, self.ranges, self.say)

    @cached_property
    def scene(self) -> Scene:
        data, view, say, pose, selection = self.data, self.view, self.say, self.pose, self.selection
        layers = structure_layers(data, pose, selection, self.colouring, slim=bool(view.diagram))
        layers += symbol_layers(data, pose.nodes, pose.lines["member"], selection.nodes, selection.rows["member"], say)
        legends, tags = list(self.colouring.legends), self.colouring.tags(data, pose)
        if view.diagram:
            more, legend, peaks = diagram(view.diagram, self.snapshot, pose, selection, self.camera, self.ranges, say)
            layers, legends, tags = layers + more, [*legends, legend], [*tags, *peaks]
        if shows_loads(data, view):
            layers += load_layers(self.snapshot, selection, self.ranges, say)
        layers += ghost_layers(data, selection, bool(self.scale), say)
        if self.shows_site:
            layers += site_layers(self.snapshot, say)
        return Scene(
            title=data.model.title,
            captions=tuple(self._captions()),
            layers=tuple(layers),
            legends=tuple(legends),
            tags=(*tags, *self._names()),
            extent=self._extent(layers),
            body=self._body(layers),
            camera=self.camera,
            behind=say("hidden"),
            clip=None if view.clip is None else (AXES.index(view.clip[0]), float(view.clip[1])),
        )

    def _extent(self, layers: list[SceneLayer]) -> Array:
        boxes = [box_corners(layer.geometry.points.min(axis=0), layer.geometry.points.max(axis=0)) for layer in layers]
        return np.concatenate(boxes or [box_corners(*self.data.bounds)])

    def _body(self, layers: list[SceneLayer]) -> Array:
        shown = [layer.geometry.points for layer in layers if layer.kind or layer.name in ("diagram", "ghost")]
        return np.concatenate([np.zeros((0, 3)), *(points[:: 1 + 2 * (len(points) // 20_000)] for points in shown)])

    def _names(self) -> list[Tags]:
        if self.view.names is None:
            return []
        data, selection, tags = self.data, self.selection, []
        for kind in {"members": ("pile", "member"), "shells": ("shell",), "nodes": ("joint",)}[self.view.names]:
            rows, names = (
                np.flatnonzero(selection.nodes) if kind == "joint" else selection.rows[kind],
                data.names(kind),
            )
            points = self.pose.middles(data, kind, rows)
            tags.append(Tags(points, [names[row] for row in rows], ACCENT if kind == "joint" else INK))
        return tags

    def _captions(self) -> list[str]:
        """A line on what is shown, and then notes."""
        view, notes = self.view, []
        if view.mode:
            phrases = self._about_mode(int(view.mode))
        elif view.case is not None:
            phrases = self._about_case(view.case)
            notes = self._case_notes(view.case)
        else:
            phrases = self._about_model()
        filters = self.selection.described(view, self.say)
        if filters:
            notes.append(filters)
        return ["  ·  ".join(phrases), *notes]

    def _about_mode(self, mode: int) -> list[str]:
        say, case = self.say, self.view.buckling
        value = self.data.mode_values(case)[mode - 1]
        if case is None:
            return [say("Mode {mode}: {period} s, {hertz} Hz", mode=mode, period=value, hertz=1 / value)]
        title = say("Buckling mode {mode} of {name}, at {factor} times its load", mode=mode, name=case, factor=value)
        return [title, *say.place(*self.data.cases[case].angles(self.data.solution.buckling[case].position))]

    def _about_case(self, case: str) -> list[str]:
        say, definition, position = self.say, self.data.cases[case], self.snapshot.position
        title = say("Combination {name}", name=case) if definition.is_combination else say("Case {name}", name=case)
        phrases = [title, *say.place(*definition.angles(position), definition.time(position))]
        if self.scale:
            phrases.append(say("deformation × {scale}", scale=self.scale))
        return phrases

    def _case_notes(self, case: str) -> list[str]:
        data, say, notes = self.data, self.say, []
        if shows_loads(data, self.view) and not data.solved:
            notes.append(say("Not solved yet: loads that depend on the structure's stiffness are not final"))
        if any(data.model.load_cases[name].spectrum for name in data.cases[case].factors):
            notes.append(say("A spectrum gives peaks with no sign: it adds to values, not to the shape or arrows"))
        return notes

    def _about_model(self) -> list[str]:
        say = self.say
        words = {"joint": say("nodes"), "member": say("members"), "shell": say("shells"), "pile": say("piles")}
        counts = {word: len(self.data.names(kind)) for kind, word in words.items()}
        return [f"{word}: {say.number(number)}" for word, number in counts.items() if number]
