"""Puts scenes into a PyVista plotter."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image, ImageColor
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonCore import reference, vtkLookupTable
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPlane, vtkStaticCellLocator
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkImageMapper

from fopfem.models.constants import Array
from fopfem.postproc.view.cards import heading_card, legend_card
from fopfem.postproc.view.scene import Scene, SceneLayer, directions
from fopfem.postproc.view.tags import TagSheet, axes_card

MARGIN, LEGEND_WIDTH = 14, 212
LIGHTS = (((-0.45, 0.7, 1.0), 0.72), ((0.8, -0.1, 0.6), 0.3), ((0.0, -1.0, 0.2), 0.12))


class Renderer:
    """One actor a layer. Text is laid out in points from the top left, again whenever the window changes."""

    def __init__(self, size: tuple[int, int], off_screen: bool | None, inset: float = 0.0) -> None:
        self.plotter = plotter = pv.Plotter(off_screen=off_screen, window_size=list(size), lighting="none")
        self.inset = inset  # kept free on the left
        self.scene: Scene | None = None
        self.actors: dict[str, Any] = {}
        self._cards: dict[str, Any] = {}
        self._plane = vtkPlane()
        self._laid: tuple | None = None
        self._seen: tuple | None = None
        self._free = np.zeros((2, 2))
        self._fitted: tuple | None = None
        self._pivot = np.zeros(3)
        self._walls: Any = None
        self.on_layout: Callable[[], None] = lambda: None
        plotter.renderer.SetUseOIT(False)  # which would switch off the smoothing of edges
        plotter.set_background("white")
        plotter.enable_parallel_projection()
        for position, intensity in LIGHTS:
            plotter.add_light(pv.Light(position=position, light_type="camera light", intensity=intensity))
        plotter.renderer.AddObserver("StartEvent", lambda *_: self.refresh())

    @property
    def pixels(self) -> Array:
        return np.array(self.plotter.renderer.GetSize(), float)

    @property
    def zoom(self) -> float:
        """Pixels a point. Text grows with the picture, so that it stays legible when a page shrinks it."""
        return max(float((self.pixels / (1100 + self.inset if self.inset else 720, 800)).min()), 0.6)

    def show(self, scene: Scene) -> None:
        """The camera stays where it is, unless the scene asks for another direction than the last did."""
        before, self.scene, self._laid, self._walls = self.scene, scene, None, None
        for name in set(self.actors) - {layer.name for layer in scene.layers}:
            self.plotter.remove_actor(self.actors.pop(name), reset_camera=False, render=False)
        for layer in scene.layers:
            if before is None or before.layer(layer.name) is not layer:
                self._put(layer, scene.clip is not None and layer.clipped)
        if before is None or before.camera != scene.camera:
            self.look(*scene.camera)
        self._lay_out()
        self.plotter.renderer.ResetCameraClippingRange()

    def _put(self, layer: SceneLayer, clipped: bool) -> None:
        if layer.name not in self.actors:
            self.actors[layer.name] = actor = pv.Actor(mapper=pv.DataSetMapper())
            self.plotter.add_actor(actor, name=layer.name, reset_camera=False, render=False)
        actor = self.actors[layer.name]
        mapper, look, flat = actor.GetMapper(), actor.GetProperty(), layer.geometry.cells.shape[1] == 2
        mapper.dataset = _dataset(layer)
        mapper.SetScalarVisibility(layer.paint is not None)
        if layer.paint is not None:
            mapper.SetLookupTable(_table(layer.colours))
            mapper.UseLookupTableScalarRangeOn()
            mapper.SetScalarMode(2 if layer.by_cell else 1)
            mapper.SetInterpolateScalarsBeforeMapping(not layer.by_cell)
        mapper.RemoveAllClippingPlanes()
        if clipped:
            mapper.AddClippingPlane(self._plane)
        lit = layer.lit and not flat
        look.SetColor(*np.array(ImageColor.getrgb(layer.colours[0])) / 255)
        look.SetOpacity(layer.opacity)
        look.SetLighting(lit)
        look.SetInterpolation(0 if layer.geometry.normals is None else 2)
        look.SetAmbient(0.5 if lit else 0.0)
        look.SetDiffuse(0.66 if lit else 1.0)
        look.SetLineWidth(layer.width * self.zoom)
        look.SetFrontfaceCulling(layer.backdrop)
        actor.SetPickable(bool(layer.kind))

    def look(self, azimuth: float, elevation: float) -> None:
        """From a direction, with the whole scene in the room that the text leaves."""
        assert self.scene is not None
        self._lay_out()
        eye, right, up = directions(azimuth, elevation)
        flat = self.scene.extent @ np.array([right, up, eye]).T
        low, high = flat.min(axis=0), flat.max(axis=0)
        reach = float(np.linalg.norm(high - low)) or 1.0
        room, size = np.maximum(self._free[1] - self._free[0], 50), self.pixels / self.zoom
        metres = max(1.05 * float(((high - low)[:2] / room).max()), 1e-3 * reach / size[1])
        aside = (self._free.mean(axis=0) - size / 2) * metres
        self._pivot = (low + high) / 2 @ np.array([right, up, eye])
        centre = self._pivot - aside[0] * right + aside[1] * up
        self.plotter.camera_position = [centre + 3 * reach * eye, centre, up]
        self.plotter.camera.parallel_scale = metres * size[1] / 2
        self.plotter.renderer.ResetCameraClippingRange()
        self._fitted = (azimuth, elevation, self._pose())

    def angles(self) -> tuple[float, float]:
        """The azimuth and elevation of the eye."""
        right, _, eye = self.basis()
        return float(np.degrees(np.arctan2(-right[0], right[1]))), float(np.degrees(np.arcsin(eye[2].clip(-1, 1))))

    def turn(self, azimuth: float, elevation: float) -> None:
        """By these angles, with z kept upright."""
        before, camera = self.angles(), self.plotter.camera
        eye, right, up = directions(before[0] + azimuth, np.clip(before[1] + elevation, -90, 90))
        turning = self.basis().T @ np.array([right, up, eye])
        points = self._pivot + (np.array([camera.position, camera.focal_point]) - self._pivot) @ turning
        self.plotter.camera_position = [*points, up]

    def move(self, pixels: Array) -> None:
        camera, (right, up, _) = self.plotter.camera, self.basis()
        step = (pixels[1] * up - pixels[0] * right) * 2 * camera.parallel_scale / self.pixels[1]
        self.plotter.camera_position = [camera.position + step, camera.focal_point + step, up]

    def magnify(self, factor: float, about: Array) -> None:
        """What lies at the pixel ``about`` stays there. Later turns are about the middle of what is then in sight."""
        self.move((about - self.pixels / 2) * (1 / factor - 1))
        self.plotter.camera.parallel_scale /= factor
        off = self._free.mean(axis=0) * self.zoom - self.project(self._pivot[None])[0]
        self._pivot = (
            self._pivot + off * (1, -1) @ self.basis()[:2] * 2 * self.plotter.camera.parallel_scale / self.pixels[1]
        )

    def image(self) -> Image.Image:
        self.plotter.render()
        return Image.fromarray(self.plotter.screenshot(return_img=True))

    def _pose(self) -> tuple:
        camera = self.plotter.renderer.GetActiveCamera()
        return camera.GetPosition(), camera.GetFocalPoint(), camera.GetViewUp(), camera.GetParallelScale()

    def basis(self) -> Array:
        """Rows: to the right, up, and toward the eye."""
        return pv.array_from_vtkmatrix(self.plotter.renderer.GetActiveCamera().GetViewTransformMatrix())[:3, :3]

    def project(self, points: Array) -> Array:
        """Where points are seen, in pixels from the top left."""
        camera = self.plotter.renderer.GetActiveCamera()
        matrix = camera.GetCompositeProjectionTransformMatrix(self.pixels[0] / self.pixels[1], -1, 1)
        seen = np.column_stack([points, np.ones(len(points))]) @ pv.array_from_vtkmatrix(matrix).T
        return (seen[:, :2] / seen[:, 3:] * (1, -1) + 1) / 2 * self.pixels

    def refresh(self) -> None:
        if self.scene is None or not self.pixels.all():
            return
        if self._laid not in (None, tuple(self.pixels)) and self._fitted and self._fitted[2] == self._pose():
            self.look(*self._fitted[:2])
        self._lay_out()
        pose = self._pose()
        if self._seen != pose:
            self._seen = pose
            self._follow_camera(self.scene)

    def _lay_out(self) -> None:
        assert self.scene is not None
        if self._laid == tuple(self.pixels):
            return
        self._laid, self._seen = tuple(self.pixels), None
        scene, zoom, size = self.scene, self.zoom, self.pixels / self.zoom
        legend = legend_card(scene.legends, scene.layers, LEGEND_WIDTH, zoom)
        left, right = self.inset + MARGIN, size[0] - MARGIN - (LEGEND_WIDTH + MARGIN if legend else 0)
        heading = heading_card(scene.title, scene.captions, max(right - left, 100), zoom)
        for name in ("tags", "axes"):
            self.card(name, None, 0, 0)
        self.card("legend", legend, right + MARGIN, MARGIN)
        self.card("heading", heading, left, MARGIN)
        self._free = np.array([[left, MARGIN + heading.height / zoom], [right, size[1] - MARGIN]])
        self.on_layout()

    def _follow_camera(self, scene: Scene) -> None:
        (right, up, eye), size = self.basis(), self.pixels / self.zoom
        if scene.clip is not None:
            # The plane always takes away the side that is nearer the eye.
            axis, coordinate = scene.clip
            normal = np.eye(3)[axis] * (-1 if eye[axis] > 0 else 1)
            spare = 1e-5 * np.ptp(scene.extent, axis=0).max()
            self._plane.SetNormal(*normal)
            self._plane.SetOrigin(*(np.eye(3)[axis] * coordinate - spare * normal))

        def seen(points: Array) -> Array:
            cut = scene.clip is not None and (points - self._plane.GetOrigin()) @ self._plane.GetNormal() < 0
            return np.where(np.reshape(cut, (-1, 1)), np.nan, self.project(points) / self.zoom)

        self.card("axes", axes_card(right, up, self.zoom), self.inset + 4, size[1] - 94)
        if scene.tags:
            sheet = TagSheet(size, self._free, seen(scene.body), self.zoom)
            hides = partial(self._hides, scene, eye, float(np.linalg.norm(np.ptp(scene.extent, axis=0))))
            for tags in scene.tags:
                sheet.add(tags, seen(tags.points), -tags.points @ eye, hides, scene.behind)
            self.card("tags", sheet.card.image, 0, 0)

    def _hides(self, scene: Scene, eye: Array, reach: float, point: Array) -> bool:
        """Whether a shell that is not cut away lies between a point and the eye."""
        if "shells" not in self.actors:
            return False
        if self._walls is None:
            self._walls = vtkStaticCellLocator()
            self._walls.SetDataSet(self.actors["shells"].GetMapper().GetInput())
            self._walls.BuildLocator()
        near = 2e-3 * reach
        if scene.clip is not None and eye[scene.clip[0]]:
            reach = min(reach, (scene.clip[1] - point[scene.clip[0]]) / eye[scene.clip[0]])
        hit = (reference(0.0), [0.0] * 3, [0.0] * 3, reference(0))
        return reach > near and bool(self._walls.IntersectWithLine(point + near * eye, point + reach * eye, 0.0, *hit))

    def card(self, name: str, image: Image.Image | None, x: float, y: float) -> None:
        """Shows an image with its top left at a point. Cards lie in the order in which they were first named."""
        if name not in self._cards:
            self._cards[name] = actor = vtkActor2D()
            actor.SetMapper(vtkImageMapper())
            actor.GetMapper().SetColorWindow(255)
            actor.GetMapper().SetColorLevel(127.5)
            actor.PickableOff()
            self.plotter.renderer.AddViewProp(actor)
        actor = self._cards[name]
        actor.SetVisibility(image is not None)
        if image is not None:
            data = vtkImageData()
            data.SetDimensions(*image.size, 1)
            data.GetPointData().SetScalars(numpy_to_vtk(np.asarray(image)[::-1].reshape(-1, 4), deep=True))
            actor.GetMapper().SetInputData(data)
            actor.SetPosition(round(x * self.zoom), self.pixels[1] - round(y * self.zoom) - image.height)


def _dataset(layer: SceneLayer) -> Any:
    geometry, data = layer.geometry, pv.PolyData()
    data.points = geometry.points
    cells = pv.CellArray.from_regular_cells(geometry.cells, deep=True)
    (data.SetLines if geometry.cells.shape[1] == 2 else data.SetPolys)(cells)
    if geometry.normals is not None:
        data.GetPointData().SetNormals(numpy_to_vtk(geometry.normals, deep=True))
    if layer.rows is not None:
        data.cell_data.set_array(layer.rows, "row")
    if layer.paint is not None:
        (data.cell_data if layer.by_cell else data.point_data).set_scalars(layer.paint.astype(np.float32), "paint")
    return data


def _table(colours: tuple[str, ...]) -> Any:
    """Many entries a colour, so that the edges of bands are sharp."""
    table = vtkLookupTable()
    values = np.array([ImageColor.getcolor(colour, "RGBA") for colour in colours], np.uint8).repeat(
        max(256 // len(colours), 4), axis=0
    )
    table.SetTable(numpy_to_vtk(values, deep=True))
    table.SetTableRange(0, len(colours))
    return table
