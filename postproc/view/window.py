"""The viewer's window: the mouse and the keys work the panel, the camera and picking."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from time import perf_counter

import numpy as np
from vtkmodules.vtkInteractionStyle import vtkInteractorStyleUser
from vtkmodules.vtkRenderingCore import vtkCellPicker

from fopfem.models.constants import Array
from fopfem.models.errors import FopfemError
from fopfem.postproc.view import panel as layout
from fopfem.postproc.view.animation import FRAME_MILLISECONDS, Animation, can_play
from fopfem.postproc.view.cards import table_card
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.controls import Control, changed, controls
from fopfem.postproc.view.details import details
from fopfem.postproc.view.panel import ControlPanel, Menu
from fopfem.postproc.view.renderer import MARGIN, Renderer
from fopfem.postproc.view.structure import outline_layers

DETAILS_WIDTH = 350
BREATH = 20
"""Milliseconds left free between pictures. VTK reads only one event between timers that are due."""
CLICK = 4
"""Pixels: a press that moves less than this is a click, and a click this near a thin member hits it."""


class Window:
    def __init__(self, picture: Picture, size: tuple[int, int], off_screen: bool | None) -> None:
        self.picture, self.stage = picture, Renderer(size, off_screen, inset=layout.WIDTH)
        self.panel = ControlPanel(controls(picture), picture.say)
        self.menu: Menu | None = None
        self.film: Animation | None = None
        self.picked: tuple[str, int] | None = None
        self.details: tuple[str, list[tuple[str, str]]] | None = None
        self.message = ""
        self._frame, self._timer_set = 0, False
        self._drag: Callable[[Array, Array], None] | None = None
        self._pressed: Array | None = None
        self._last = np.zeros(2)
        self._pending: Callable[[], None] | None = None
        self._interactor = self.stage.plotter.iren.interactor
        self._listen()
        self.stage.on_layout = self._draw_panel
        self._show(picture)

    def _listen(self) -> None:
        plotter, style = self.stage.plotter, vtkInteractorStyleUser()
        plotter.iren.clear_key_event_callbacks()
        plotter.iren.style = style
        handlers: dict[str, Callable[[], object]] = {
            "LeftButtonPress": self._press,
            "MiddleButtonPress": lambda: setattr(self, "_drag", self._pan),
            "RightButtonPress": lambda: setattr(self, "_drag", self._pan),
            **{f"{button}ButtonRelease": self._release for button in ("Left", "Middle", "Right")},
            "MouseMove": self._move,
            "MouseWheelForward": lambda: self._wheel(1),
            "MouseWheelBackward": lambda: self._wheel(-1),
            "KeyPress": self._key,
            "Char": lambda: None,  # or VTK would act on the same letters
        }
        for event, handler in handlers.items():
            style.AddObserver(f"{event}Event", lambda *_, handler=handler: handler())
        self._interactor.AddObserver("TimerEvent", lambda *_: self._tick())

    def _show(self, picture: Picture) -> None:
        scene = picture.scene
        self.picture, self.panel = picture, ControlPanel(controls(picture), picture.say)
        if self.picked and not (scene.has(self.picked[0]) and self.picked[1] in picture.selection.rows[self.picked[0]]):
            self.picked = None
        self.details = self.picked and details(picture, *self.picked)
        outline = outline_layers(picture.subject, picture.pose, *self.picked) if self.picked else ()
        self.stage.show(replace(scene, layers=(*scene.layers, *outline)))

    def _draw_panel(self) -> None:
        stage, zoom, picture = self.stage, self.stage.zoom, self.picture
        width, height = stage.pixels / zoom
        playing = self.film is not None if can_play(picture.subject, picture.view) else None
        card = self.details and table_card(*self.details, DETAILS_WIDTH, zoom)
        stage.card(
            "details", card, width - DETAILS_WIDTH - MARGIN, height - MARGIN - (card.height / zoom if card else 0)
        )
        stage.card("panel", self.panel.image(height, zoom, playing, self.message), 0, 0)
        stage.card("menu", self.menu.image(zoom) if self.menu else None, layout.LEFT, self.menu.top if self.menu else 0)

    def _render(self, panel: bool = False) -> None:
        if panel:
            self._draw_panel()
        self.stage.plotter.renderer.ResetCameraClippingRange()
        self.stage.plotter.render_window.Render()

    def _soon(self, work: Callable[[], None]) -> None:
        """Once the waiting events are read, and only the last that was asked for: a slow picture must not lag."""
        self._pending = work
        self._set_timer(BREATH)

    def _set_timer(self, milliseconds: float) -> None:
        if not self._timer_set:
            self._timer_set = True
            self._interactor.CreateOneShotTimer(round(milliseconds))

    def _catch_up(self) -> None:
        work, self._pending = self._pending, None
        if work is not None:
            work()

    def choose(self, control: Control, index: int) -> None:
        """What cannot be shown is said in the panel, and the picture stays."""
        subject, was_playing, self.message = self.picture.subject, self.film is not None, ""
        changes = control.choices[index % len(control.choices)][1]
        view = changed(subject, self.picture.view, changes)
        self.film = None
        try:
            self._show(Picture(subject, view))
        except FopfemError as error:
            self.message = str(error)
        if "camera" in changes:
            self.stage.look(*self.picture.scene.camera)
        if was_playing and control.label not in ("Phase", "Time", "Step"):
            self._play()
        self._render(panel=bool(self.message) or was_playing)

    def _pointer(self) -> Array:
        """In pixels from the top left."""
        x, y = self._interactor.GetEventPosition()
        return np.array([x, self.stage.pixels[1] - 1 - y])

    def _press(self) -> None:
        self._last = self._pointer()
        x, y = self._last / self.stage.zoom
        menu = self.menu
        if menu:
            self.menu = None
            index = menu.choice_at(x, y)
            return self._render(panel=True) if index is None else self.choose(menu.control, index)
        if x >= layout.WIDTH:
            self._pressed, self._drag = self._last, self._pan if self._interactor.GetShiftKey() else self._turn
        elif button := self.panel.button_at(x, y):
            self._button(button)
        elif (row := self.panel.control_at(y)) is not None and x >= layout.LEFT:
            self._press_control(row, x)
        return None

    def _press_control(self, row: int, x: float) -> None:
        control = self.panel.controls[row]
        step = int(x > layout.LEFT + layout.BOX - layout.ARROW) - int(x < layout.LEFT + layout.ARROW)
        if step or (control.style == "list" and len(control.choices) == 2):
            self.choose(control, control.current + (step or 1))
        elif control.style == "list":
            menu = Menu(control, self.panel.tops[row], self.stage.pixels[1] / self.stage.zoom, 0)
            self.menu = menu.scrolled(control.current - menu.count // 2)
            self._render(panel=True)
        else:
            self._drag = lambda _, now: self._soon(lambda: self._slide(row, now[0] / self.stage.zoom))
            self._slide(row, x)

    def _slide(self, row: int, x: float) -> None:
        index = self.panel.slid_to(row, x)
        if index != self.panel.controls[row].current:
            self.choose(self.panel.controls[row], index)

    def _move(self) -> None:
        now = self._pointer()
        if self._drag is None or (self._pressed is not None and np.abs(now - self._pressed).max() < CLICK):
            self._last = now if self._drag is None else self._last
            return
        self._pressed, before, self._last = None, self._last, now
        self._drag(before, now)

    def _release(self) -> None:
        self._catch_up()
        clicked, self._pressed, self._drag = self._pressed, None, None
        if clicked is not None:
            self.picked = self._item_at(clicked)
            self._show(self.picture)
            self._render()

    def _item_at(self, pixel: Array) -> tuple[str, int] | None:
        picker = vtkCellPicker()
        for reach in (0.01, CLICK):
            picker.SetTolerance(reach / np.hypot(*self.stage.pixels))
            if picker.Pick(pixel[0], self.stage.pixels[1] - 1 - pixel[1], 0, self.stage.plotter.renderer):
                for layer in self.picture.scene.layers:
                    if layer.rows is not None and self.stage.actors[layer.name] is picker.GetActor():
                        return layer.kind, int(layer.rows[picker.GetCellId()])
        return None

    def _turn(self, before: Array, now: Array) -> None:
        self.stage.turn(*(0.3 * (now - before) / self.stage.zoom * (-1, 1)))
        self._soon(self._render)

    def _pan(self, before: Array, now: Array) -> None:
        self.stage.move(now - before)
        self._soon(self._render)

    def _wheel(self, steps: int) -> None:
        pixel = self._pointer()
        x, y = pixel / self.stage.zoom
        if self.menu:
            self.menu = self.menu.scrolled(-3 * steps)
            self._render(panel=True)
        elif x >= layout.WIDTH:
            self.stage.magnify(1.25**steps, pixel)
            self._soon(self._render)
        elif (row := self.panel.control_at(y)) is not None:
            control = self.panel.controls[row]
            self.choose(control, control.current + (steps if control.style == "slider" else -steps))

    def _key(self) -> None:
        key = (self._interactor.GetKeySym() or "").lower()
        control = next((one for one in self.panel.controls if one.key == key and one.choices), None)
        if control is not None:
            self.menu = None
            self.choose(control, control.current + (-1 if self._interactor.GetShiftKey() else 1))
        elif key in ("space", "r"):
            self._button("Play" if key == "space" else "Fit")
        elif key == "escape":
            self.menu = self.picked = None
            self._show(self.picture)
            self._render()
        elif key == "q":
            self.film = None
            self._interactor.TerminateApp()

    def _button(self, name: str) -> None:
        if name == "Fit":
            self.stage.look(*self.stage.angles())
        elif name == "Save":
            self._save()
        elif self.film is None:
            self._play()
        else:
            self.film = None
            self._show(Picture(self.picture.subject, self.picture.view))
        self._render(panel=True)

    def _save(self) -> None:
        """Without the panel, and never over another file."""
        path = next(path for number in count(1) if not (path := Path(f"view-{number}.png")).exists())
        try:
            image = self.stage.image()
            image.crop((round(layout.WIDTH * self.stage.zoom), 0, image.width, image.height)).save(path)
            self.message = self.picture.say("Saved {name}", name=path.name)
        except OSError as error:
            self.message = f"{path.name}: {error.strerror}"

    def _play(self) -> None:
        if can_play(self.picture.subject, self.picture.view):
            self.film = Animation(self.picture.subject, self.picture.view)
            self._frame = self.picture.moment.position % len(self.film)
            self._set_timer(BREATH)

    def _tick(self) -> None:
        self._timer_set, start = False, perf_counter()
        if self._pending is not None:
            self._catch_up()
        elif self.film is not None and self.menu is None:
            self._frame += 1
            self._show(self.film.frame(self._frame))
            self._render()
        if self.film is not None:
            self._set_timer(max(FRAME_MILLISECONDS - 1e3 * (perf_counter() - start), BREATH))
