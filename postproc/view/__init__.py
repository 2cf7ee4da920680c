"""3D pictures of models and results. The options of each function are the fields of ``choices.View``.

Nothing heavy is imported until it is used, and only ``plot`` brings PyVista into this process.
"""

import gc
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fopfem.models.errors import InputError

if TYPE_CHECKING:
    from fopfem.postproc.results import Results
    from fopfem.postproc.view.compose import Picture
    from fopfem.postproc.view.scene import Scene

SIZE = (1400, 1000)
FILM_SIZE = (1000, 720)


def plot(
    results: "Results",
    *,
    controls: bool = False,
    off_screen: bool | None = None,
    size: tuple[int, int] = SIZE,
    **options: Any,
) -> Any:
    """A PyVista plotter that has not been shown yet."""
    from fopfem.postproc.view.offscreen import has_display, probe

    probe()
    picture, size = _pictures(results, [options])[0], _checked_size(size)
    off_screen = off_screen if has_display() else True
    if controls:
        from fopfem.postproc.view.window import Window

        return Window(picture, size, off_screen).stage.plotter
    from fopfem.postproc.view.renderer import Renderer

    stage = Renderer(size, off_screen)
    stage.show(picture.scene)
    stage.plotter.enable_terrain_style(mouse_wheel_zooms=True)
    return stage.plotter


def show(results: "Results", **options: Any) -> None:
    """For the command: opens a window with controls, and returns when it is closed."""
    from fopfem.models.validation import collector_paused
    from fopfem.postproc.view.offscreen import probe, require_display

    probe()
    with collector_paused():
        title = f"fopfem: {results._unmeshed_model.title}".removesuffix(": ")
        require_display()
        plotter = plot(results, controls=True, off_screen=False, **options)
        gc.freeze()  # the model lives as long as the process
    plotter.show(title=title)


def pngs(
    results: "Results", views: Iterable[Mapping[str, Any]], *, lang: str = "en", size: tuple[int, int] = SIZE
) -> list[bytes]:
    """A PNG for each set of options, with or without a display.

    Another process draws them all, so a missing graphics library is a ``FopfemError`` that names it, never a crash.
    """
    from fopfem.postproc.view.offscreen import rendered

    def scenes() -> Iterator["Scene"]:
        pictures = _pictures(results, [{"lang": lang, **options} for options in views])
        while pictures:
            yield pictures.pop(0).scene

    return rendered(scenes(), _checked_size(size))


def gif(results: "Results", *, size: tuple[int, int] = FILM_SIZE, **options: Any) -> bytes:
    """A mode through its cycle, or a case through the phases of its wave. It is drawn as ``pngs`` are."""
    from fopfem.postproc.view.animation import Animation, as_gif
    from fopfem.postproc.view.offscreen import rendered

    first, size = _pictures(results, [options])[0], _checked_size(size)
    return as_gif(rendered(Animation(first.subject, first.view).scenes(), size, keep_camera=True))


def _pictures(results: "Results", views: list[dict[str, Any]]) -> list["Picture"]:
    from fopfem.postproc.view.choices import checked_view
    from fopfem.postproc.view.compose import Picture
    from fopfem.postproc.view.data import ViewData

    subject = ViewData(results)
    return [Picture(subject, checked_view(subject, options)) for options in views]


def _checked_size(size: Any) -> tuple[int, int]:
    if not (isinstance(size, tuple | list) and len(size) == 2 and all(side in range(200, 8001) for side in size)):
        raise InputError(f"size = {size!r} is not a picture's", "Give a width and a height of 200 to 8000 pixels")
    return int(size[0]), int(size[1])
