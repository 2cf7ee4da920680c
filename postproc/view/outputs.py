"""A window, a plotter, PNGs or a GIF. The options of each function are the fields of ``choices.View``.

Only ``plot`` and ``show`` bring PyVista into this process.
"""

import gc
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fopfem.models.errors import InputError
from fopfem.models.validation import collector_paused
from fopfem.postproc.view.animation import Animation, as_gif
from fopfem.postproc.view.choices import checked_view
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.offscreen import has_display, probe, rendered, require_display
from fopfem.postproc.view.scene import Scene

SIZE = (1400, 1000)
ANIMATION_SIZE = (1000, 720)


def plot(
    data: ViewData,
    *,
    controls: bool = False,
    off_screen: bool | None = None,
    size: tuple[int, int] = SIZE,
    **options: Any,
) -> Any:
    """A PyVista plotter that has not been shown yet."""
    probe()
    picture = Picture(data, checked_view(data, options))
    size = _checked_size(size)
    if not has_display():
        off_screen = True
    if controls:
        from fopfem.postproc.view.window import Window

        return Window(picture, size, off_screen).renderer.plotter
    from fopfem.postproc.view.renderer import Renderer

    renderer = Renderer(size, off_screen)
    renderer.show(picture.scene)
    renderer.plotter.enable_terrain_style(mouse_wheel_zooms=True)
    return renderer.plotter


def show(data: ViewData, **options: Any) -> None:
    """For the command: opens a window with controls, and returns when it is closed."""
    require_display()
    with collector_paused():
        plotter = plot(data, controls=True, off_screen=False, **options)
        gc.freeze()  # the model lives as long as the process
    plotter.show(title=f"fopfem: {data.model.title}".removesuffix(": "))


def pngs(
    data: ViewData, views: Iterable[Mapping[str, Any]], *, lang: str = "en", size: tuple[int, int] = SIZE
) -> list[bytes]:
    """A PNG for each set of options, with or without a display.

    Another process draws them all, so a missing graphics library is a ``FopfemError`` that names it, never a crash.
    """

    def scenes() -> Iterator[Scene]:
        for view in [checked_view(data, {"lang": lang, **options}) for options in views]:
            yield Picture(data, view).scene

    return rendered(scenes(), _checked_size(size))


def gif(data: ViewData, *, size: tuple[int, int] = ANIMATION_SIZE, **options: Any) -> bytes:
    """A mode through its cycle, or a case through the phases of its wave. It is drawn as ``pngs`` are."""
    view = checked_view(data, options)
    size = _checked_size(size)
    return as_gif(rendered(Animation(data, view).scenes(), size, keep_camera=True))


def _checked_size(size: Any) -> tuple[int, int]:
    if not (isinstance(size, tuple | list) and len(size) == 2 and all(side in range(200, 8001) for side in size)):
        raise InputError(f"size = {size!r} is not a picture's", "Give a width and a height of 200 to 8000 pixels")
    return int(size[0]), int(size[1])
