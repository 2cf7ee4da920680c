"""From a view of a subject to its scene."""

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
from fopfem.postproc.view.scene import Scene, SceneLayer, Tags
from fopfem.postproc.view.selection import Selection, selected
from fopfem.postproc.view.shapes import box_corners
from fopfem.postproc.view.site import site_layers
from fopfem.postproc.view.snapshot import Snapshot, greatest
from fopfem.postproc.view.structure import Pose, ghost_layers, structure_layers
from fopfem.postproc.view.symbols import symbol_layers

SWAY = 0.04
"""The greatest motion that is drawn unasked, as a share of the structure's size."""


@dataclass(frozen=True)
class Picture:
    """Frames of a film share ``ranges``. ``cycle_factor`` is where a mode is in its cycle, from -1 to 1."""

    subject: ViewData
    view: View
    ranges: Ranges = field(default_factory=Ranges)
    cycle_factor: float = 1.0

    @cached_property
    def say(self) -> Words:
        return Words(self.view.lang, ("viewer",))

    @cached_property
    def moment(self) -> Snapshot:
        subject, view = self.subject, self.view
        key = (view.case, position_of(subject, view), view.mode and int(view.mode), view.buckling)
        return subject.latest("moment", key, lambda: Snapshot(subject, *key))

    @cached_property
    def selection(self) -> Selection:
        return selected(self.subject, self.view)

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
        subject, case = self.subject, self.view.case
        if case is None:
            return 1.0

        def scale() -> float:
            position = position_of(subject, View(case))
            moment = self.moment if position == self.moment.position else Snapshot(subject, case, position)
            windows = subject.solution.response(case).windows()
            nodes = (window.steady(lambda load: load.displacement[:][:, :3]) for window in windows)
            most = max(greatest(one.swapaxes(1, 2), *moment.motion) for one in nodes)
            return max(round_up(0.7 * SWAY * subject.size / most), 1.0) if most > 1e-12 * subject.size else 1.0

        return subject.cached(("scale", case), scale)

    @cached_property
    def can_deform(self) -> bool:
        return bool(self.view.mode or (self.moment.response and self.moment.response.definition.has_signed_results))

    @cached_property
    def scale(self) -> float:
        view = self.view
        if not self.can_deform or (view.scale is None and (view.diagram or shows_loads(self.subject, view))):
            return 0.0
        return self.natural_scale if view.scale is None else float(view.scale)

    @cached_property
    def pose(self) -> Pose:
        moment = self.moment
        nodes, members, piles = moment.rest
        factor = self.scale * self.cycle_factor * (SWAY * self.subject.size if self.view.mode else 1.0)
        if factor:
            nodes, members, piles = (one + factor * step for one, step in zip(moment.rest, moment.motion, strict=True))
        return Pose(nodes, {"member": members, "pile": piles}, moment.at)

    @cached_property
    def colouring(self) -> Colouring:
        key = field_of(self.subject, self.view)
        return colouring(key, self.moment, self.selection, self.view.limits, self.ranges, self.say)

    @cached_property
    def scene(self) -> Scene:
        subject, view, say, pose, selection = self.subject, self.view, self.say, self.pose, self.selection
        layers = structure_layers(subject, pose, selection, self.colouring, slim=bool(view.diagram))
        layers += symbol_layers(
            subject, pose.nodes, pose.lines["member"], selection.nodes, selection.rows["member"], say
        )
        legends, tags = list(self.colouring.legends), self.colouring.tags(subject, pose)
        if view.diagram:
            more, legend, peaks = diagram(view.diagram, self.moment, pose, selection, self.camera, self.ranges, say)
            layers, legends, tags = layers + more, [*legends, legend], [*tags, *peaks]
        if shows_loads(subject, view):
            layers += load_layers(self.moment, selection, self.ranges, say)
        layers += ghost_layers(subject, selection, bool(self.scale), say)
        layers += site_layers(self.moment, say) if self.shows_site else []
        return Scene(
            title=subject.model.title,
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
        boxes = [box_corners(one.geometry.points.min(axis=0), one.geometry.points.max(axis=0)) for one in layers]
        return np.concatenate(boxes or [box_corners(*self.subject.bounds)])

    def _body(self, layers: list[SceneLayer]) -> Array:
        shown = [one.geometry.points for one in layers if one.kind or one.name in ("diagram", "ghost")]
        return np.concatenate([np.zeros((0, 3)), *(points[:: 1 + 2 * (len(points) // 20_000)] for points in shown)])

    def _names(self) -> list[Tags]:
        if self.view.names is None:
            return []
        subject, selection, tags = self.subject, self.selection, []
        for kind in {"members": ("pile", "member"), "shells": ("shell",), "nodes": ("joint",)}[self.view.names]:
            rows, names = (
                np.flatnonzero(selection.nodes) if kind == "joint" else selection.rows[kind],
                subject.names(kind),
            )
            points = self.pose.middles(subject, kind, rows)
            tags.append(Tags(points, [names[row] for row in rows], ACCENT if kind == "joint" else INK))
        return tags

    def _captions(self) -> list[str]:
        subject, view, say = self.subject, self.view, self.say
        first, notes = [], []
        if view.mode and view.buckling is not None:
            found, factor = (
                subject.solution.buckling[view.buckling],
                subject.mode_values(view.buckling)[int(view.mode) - 1],
            )
            first.append(
                say(
                    "Buckling mode {mode} of {name}, at {factor} times its load",
                    mode=view.mode,
                    name=view.buckling,
                    factor=factor,
                )
            )
            first += say.place(*subject.cases[view.buckling].angles(found.position))
        elif view.mode:
            period = subject.mode_values(None)[int(view.mode) - 1]
            first.append(say("Mode {mode}: {period} s, {hertz} Hz", mode=view.mode, period=period, hertz=1 / period))
        elif view.case is not None:
            definition = subject.cases[view.case]
            first.append(say("Combination {name}" if definition.is_combination else "Case {name}", name=view.case))
            first += say.place(*definition.angles(self.moment.position), definition.time(self.moment.position))
            first += [say("deformation × {scale}", scale=self.scale)] if self.scale else []
            if shows_loads(subject, view) and not subject.solved:
                notes.append(say("Not solved yet: loads that depend on the structure's stiffness are not final"))
            if any(subject.model.load_cases[name].spectrum for name in definition.factors):
                notes.append(say("A spectrum gives peaks with no sign: it adds to values, not to the shape or arrows"))
        else:
            kinds = {"joint": "nodes", "member": "members", "shell": "shells", "pile": "piles"}
            counts = {word: len(subject.names(kind)) for kind, word in kinds.items()}
            first += [f"{say(word)}: {say.number(count)}" for word, count in counts.items() if count]
        words = self.selection.described(view, say)
        if words:
            notes.append(words)
        return ["  ·  ".join(first), *notes]
