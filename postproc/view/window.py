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
IDLE_MILLISECONDS = 20
"""Left free between pictures. VTK reads only one event between timers that are due."""
CLICK = 4
"""Pixels: a press that moves less than this is a click, and a click this near a thin member hits it."""


class Window:
    def __init__(self, picture: Picture, size: tuple[int, int], off_screen: bool | None) -> None:
        self.picture = picture
        self.renderer = Renderer(size, off_screen, inset=layout.WIDTH)
        self.panel = ControlPanel(controls(picture), picture.say)
        self.menu: Menu | None = None
        self.animation: Animation | None = None
        self.picked: tuple[str, int] | None = None
        self.details: tuple[str, list[tuple[str, str]]] | None = None
        self.message = ""
        self._frame = 0
        self._timer_set = False
        self._drag: Callable[[Array, Array], None] | None = None
        self._pressed: Array | None = None
        self._last = np.zeros(2)
        self._pending: Callable[[], None] | None = None
        self._interactor = self.renderer.plotter.iren.interactor
        self._listen()
        self.renderer.on_layout = self._draw_panel
        self._show(picture)

    def _listen(self) -> None:
        plotter, style = self.renderer.plotter, vtkInteractorStyleUser()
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
        outline = outline_layers(picture.data, picture.pose, *self.picked) if self.picked else ()
        self.renderer.show(replace(scene, layers=(*scene.layers, *outline)))

    def _draw_panel(self) -> None:
        renderer, zoom, picture = self.renderer, self.renderer.zoom, self.picture
        width, height = renderer.pixels / zoom
        playing = self.animation is not None if can_play(picture.data, picture.view) else None
        card = self.details and table_card(*self.details, DETAILS_WIDTH, zoom)
        renderer.card(
            "details", card, width - DETAILS_WIDTH - MARGIN, height - MARGIN - (card.height / zoom if card else 0)
        )
        renderer.card("panel", self.panel.image(height, zoom, playing, self.message), 0, 0)
        renderer.card(
            "menu", self.menu.image(zoom) if self.menu else None, layout.LEFT, self.menu.top if self.menu else 0
        )

    def _render(self, panel: bool = False) -> None:
        if panel:
            self._draw_panel()
        self.renderer.plotter.renderer.ResetCameraClippingRange()
        self.renderer.plotter.render_window.Render()

    def _soon(self, work: Callable[[], None]) -> None:
        """Once the waiting events are read, and only the last that was asked for: a slow picture must not lag."""
        self._pending = work
        self._set_timer(IDLE_MILLISECONDS)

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
        data = self.picture.data
        was_playing = self.animation is not None
        self.message = ""
        changes = control.choices[index % len(control.choices)][1]
        view = changed(data, self.picture.view, changes)
        self.animation = None
        try:
            self._show(Picture(data, view))
        except FopfemError as error:
            self.message = str(error)
        if "camera" in changes:
            self.renderer.look(*self.picture.scene.camera)
        if was_playing and control.label not in ("Phase", "Time", "Step"):
            self._play()
        self._render(panel=bool(self.message) or was_playing)

    def _pointer(self) -> Array:
        """In pixels from the top left."""
        x, y = self._interactor.GetEventPosition()
        return np.array([x, self.renderer.pixels[1] - 1 - y])

    def _press(self) -> None:
        self._last = self._pointer()
        x, y = self._last / self.renderer.zoom
        menu = self.menu
        if menu:
            self.menu = None
            index = menu.choice_at(x, y)
            return self._render(panel=True) if index is None else self.choose(menu.control, index)
        button, row = self.panel.button_at(x, y), self.panel.control_at(y)
        if x >= layout.WIDTH:
            self._pressed = self._last
            self._drag = self._pan if self._interactor.GetShiftKey() else self._turn
        elif button:
            self._button(button)
        elif row is not None and x >= layout.LEFT:
            self._press_control(row, x)
        return None

    def _press_control(self, row: int, x: float) -> None:
        control = self.panel.controls[row]
        step = int(x > layout.LEFT + layout.BOX - layout.ARROW) - int(x < layout.LEFT + layout.ARROW)
        if step or (control.style == "list" and len(control.choices) == 2):
            self.choose(control, control.current + (step or 1))
        elif control.style == "list":
            menu = Menu(control, self.panel.tops[row], self.renderer.pixels[1] / self.renderer.zoom, 0)
            self.menu = menu.scrolled(control.current - menu.count // 2)
            self._render(panel=True)
        else:
            self._drag = lambda _, now: self._soon(lambda: self._slide(row, now[0] / self.renderer.zoom))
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
        self._pressed = None
        before, self._last = self._last, now
        self._drag(before, now)

    def _release(self) -> None:
        self._catch_up()
        clicked = self._pressed
        self._pressed = self._drag = None
        if clicked is not None:
            self.picked = self._item_at(clicked)
            self._show(self.picture)
            self._render()

    def _item_at(self, pixel: Array) -> tuple[str, int] | None:
        picker = vtkCellPicker()
        for reach in (0.01, CLICK):
            picker.SetTolerance(reach / np.hypot(*self.renderer.pixels))
            if picker.Pick(pixel[0], self.renderer.pixels[1] - 1 - pixel[1], 0, self.renderer.plotter.renderer):
                for layer in self.picture.scene.layers:
                    if layer.rows is not None and self.renderer.actors[layer.name] is picker.GetActor():
                        return layer.kind, int(layer.rows[picker.GetCellId()])
        return None

    def _turn(self, before: Array, now: Array) -> None:
        self.renderer.turn(*(0.3 * (now - before) / self.renderer.zoom * (-1, 1)))
        self._soon(self._render)

    def _pan(self, before: Array, now: Array) -> None:
        self.renderer.move(now - before)
        self._soon(self._render)

    def _wheel(self, steps: int) -> None:
        pixel = self._pointer()
        x, y = pixel / self.renderer.zoom
        row = self.panel.control_at(y)
        if self.menu:
            self.menu = self.menu.scrolled(-3 * steps)
            self._render(panel=True)
        elif x >= layout.WIDTH:
            self.renderer.magnify(1.25**steps, pixel)
            self._soon(self._render)
        elif row is not None:
            control = self.panel.controls[row]
            self.choose(control, control.current + (steps if control.style == "slider" else -steps))

    def _key(self) -> None:
        key = (self._interactor.GetKeySym() or "").lower()
        control = next((control for control in self.panel.controls if control.key == key and control.choices), None)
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
            self.animation = None
            self._interactor.TerminateApp()

    def _button(self, name: str) -> None:
        if name == "Fit":
            self.renderer.look(*self.renderer.angles())
        elif name == "Save":
            self._save()
        elif self.animation is None:
            self._play()
        else:
            self.animation = None
            self._show(Picture(self.picture.data, self.picture.view))
        self._render(panel=True)

    def _save(self) -> None:
        """Without the panel, and never over another file."""
        paths = (Path(f"view-{number}.png") for number in count(1))
        path = next(path for path in paths if not path.exists())
        try:
            image = self.renderer.image()
            image.crop((round(layout.WIDTH * self.renderer.zoom), 0, image.width, image.height)).save(path)
            self.message = self.picture.say("Saved {name}", name=path.name)
        except OSError as error:
            self.message = f"{path.name}: {error.strerror}"

    def _play(self) -> None:
        if can_play(self.picture.data, self.picture.view):
            self.animation = Animation(self.picture.data, self.picture.view)
            self._frame = self.picture.snapshot.position % len(self.animation)
            self._set_timer(IDLE_MILLISECONDS)

    def _tick(self) -> None:
        self._timer_set = False
        start = perf_counter()
        if self._pending is not None:
            self._catch_up()
        elif self.animation is not None and self.menu is None:
            self._frame += 1
            self._show(self.animation.frame(self._frame))
            self._render()
        if self.animation is not None:
            self._set_timer(max(FRAME_MILLISECONDS - 1e3 * (perf_counter() - start), IDLE_MILLISECONDS))
