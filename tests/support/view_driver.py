"""Works the viewer's window as a user would, and prints what each step showed. It needs a display."""

import json
import sys
import time
import zlib
from dataclasses import asdict

import numpy as np

import fopfem
from fopfem.postproc.view import panel
from fopfem.postproc.view.choices import View
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.window import Window

results = fopfem.load(sys.argv[1])
window = Window(Picture(ViewData(results._solution, results.model), View()), (840, 480), off_screen=False)
stage = window.renderer
stage.plotter.render_window.SetMultiSamples(0)
stage.plotter.show(interactive=False, auto_close=False)
events = stage.plotter.iren.interactor
seen = {"window": stage.plotter.render_window.GetClassName(), "on screen": not stage.plotter.off_screen}


def send(event, pixel, shift=False, key=None):
    events.SetEventInformationFlipY(round(pixel[0]), round(pixel[1]), 0, shift, "\0", 0, key)
    getattr(events, f"{event}Event")()


def drag(start, end, shift=False):
    send("LeftButtonPress", start, shift)
    send("MouseMove", end, shift)
    send("LeftButtonRelease", end, shift)


def click(pixel):
    drag(pixel, pixel)


def key(name, shift=False):
    send("KeyPress", (0, 0), shift, name)


def on_control(label, share):
    row = [control.label for control in window.panel.controls].index(label)
    return np.array([panel.LEFT + share * panel.BOX, window.panel.tops[row] + 12]) * stage.zoom


def choose(label, text):
    click(on_control(label, 0.5))
    place = [one for one, _ in window.menu.control.choices].index(text) - window.menu.first
    click(np.array([panel.LEFT + 30, window.menu.top + 4 + panel.ITEM * (place + 0.5)]) * stage.zoom)


def press(button):
    click(np.array([50 + 94 * panel.BUTTONS.index(button), window.panel.tops[-1] + 12]) * stage.zoom)


def at(*point):
    return stage.project(np.array([point], float))[0]


def wait_for(happened):
    deadline = time.monotonic() + 30
    while not happened() and time.monotonic() < deadline:
        events.ProcessEvents()
        time.sleep(0.01)


def note(step, **more):
    """The pixels are those that the step itself left on the screen, right of the panel."""
    pixels = stage.plotter.screenshot(return_img=True)[:, round(panel.WIDTH * stage.zoom) + 1 :]
    seen[step] = {
        **asdict(window.picture.view),
        "pixels": zlib.crc32(pixels.tobytes()),
        "members": [window.picture.data.names("member")[row] for row in window.picture.selection.rows["member"]],
        "details": window.details,
        **more,
    }


note("start")
click(at(8, 0, -10))
note("pick")
click(at(-4, 0, 2))
note("pick nothing")
choose("Used above", "≥ 1")
note("failing")
click(at(8, 0, -10))
note("pick filtered")
choose("Used above", "all")
key("g")
note("group")
key("G", shift=True)
drag(on_control("Bottom", 0.2), on_control("Bottom", 1.2))
note("level")
click(on_control("Bottom", 0.13))
choose("Clip", "across x")
click(at(8, 0, -10))
note("pick clipped")
drag(on_control("Clip at", 0.5), on_control("Clip at", 1.2))
click(at(8, 0, -10))
note("clip moved")
choose("Clip", "off")
key("Escape")
choose("Case", "storm")
note("case")
click(on_control("Heading", 0.97))
note("heading")
send("MouseWheelForward", on_control("Phase", 0.5))
note("phase")
choose("Colour", "Bending moment My")
note("field")
key("s")
note("scale")
click(on_control("Loads", 0.5))
note("loads")
choose("Diagram", "Bending moment Mz")
note("diagram")
key("n")
note("names")
key("w")
note("site")
choose("Mode", window.panel.controls[3].choices[1][0])
note("mode")
press("Play")
wait_for(lambda: window.picture.cycle_factor < 0.9)
note("play", swing=window.picture.cycle_factor)
key("space")
note("stop", swing=window.picture.cycle_factor, playing=window.animation is not None)
choose("Camera", "front")
note("camera", angles=stage.angles())
drag((500, 300), (540, 320))
note("turn", angles=stage.angles())
before = at(8, 0, 8)
drag((500, 300), (530, 310), shift=True)
note("move", moved=(at(8, 0, 8) - before).tolist())
before, apart = at(8, 0, 8), np.linalg.norm(at(8, 0, 8) - at(8, 0, 0))
send("MouseWheelForward", before)
wait_for(lambda: window._pending is None)
note("zoom", moved=(at(8, 0, 8) - before).tolist(), grown=np.linalg.norm(at(8, 0, 8) - at(8, 0, 0)) / apart)
press("Fit")
note("fit")
press("Save")
press("Save")
print(json.dumps(seen))
