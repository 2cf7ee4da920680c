"""Animation: a mode through its cycle, a wave through its phases, or a stretch of a history."""

from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO

import numpy as np
from PIL import Image

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.postproc.earlier_outputs import PICTURE_MARK
from fopfem.postproc.view.choices import View, position_of
from fopfem.postproc.view.colouring import Ranges
from fopfem.postproc.view.compose import Picture
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.scene import Scene

MODE_FRAMES = 20
HISTORY_FRAMES = 60
FRAME_MILLISECONDS = 80


def can_play(data: ViewData, view: View) -> bool:
    return view.mode is not None or (view.case is not None and data.cases[view.case].grid[1] > 1)


class Animation:
    """Frames that share their scales. Each is put together when it is asked for, so a long one needs no memory."""

    def __init__(self, data: ViewData, view: View) -> None:
        if not can_play(data, view):
            raise InputError(
                "nothing moves in this picture", "Choose a mode, a history, or a case with a wave and several phases"
            )
        self._data = data
        self._ranges = Ranges()
        self._steps = _steps(data, view)

    def scenes(self) -> Iterator[Scene]:
        """All frames, after a first pass that settles their scales and what the camera must keep in sight."""
        survey = range(len(self)) if self._steps[0][0].case is not None else (0, MODE_FRAMES // 2)
        extent = np.concatenate([self.frame(number).scene.extent for number in survey])
        return (replace(self.frame(number).scene, extent=extent) for number in range(len(self)))

    def __len__(self) -> int:
        return len(self._steps)

    def frame(self, number: int) -> Picture:
        view, cycle_factor = self._steps[number % len(self)]
        return Picture(self._data, view, self._ranges, cycle_factor)


def _steps(data: ViewData, view: View) -> list[tuple[View, float]]:
    """Each frame's view, and where a mode is in its cycle."""
    if view.case is None:
        cycle = np.cos(2 * np.pi * np.arange(MODE_FRAMES) / MODE_FRAMES)
        return [(view, factor) for factor in cycle.tolist()]
    definition = data.cases[view.case]
    if definition.times is not None:
        return [(replace(view, time=time), 1.0) for time in _near(data, view, definition.times).tolist()]
    heading = definition.angles(position_of(data, view))[0]
    assert definition.phases is not None
    return [(replace(view, heading=heading, phase=phase), 1.0) for phase in definition.phases.tolist()]


def _near(data: ViewData, view: View, times: Array) -> Array:
    """Times on both sides of the one in view: three natural periods, or three of the case's waves."""
    held = [data.model.load_cases[name] for name in data.cases[str(view.case)].factors]
    waves = [case.wave or case.history.highest_wave for case in held if case.history]
    period = max([*data.mode_values(None)[:1], *(wave.period for wave in waves if wave)], default=0.0)
    stride = max(min(round(period / MODE_FRAMES / times[1]), len(times) // HISTORY_FRAMES), 1)
    steps = position_of(data, view) + stride * (np.arange(HISTORY_FRAMES) - HISTORY_FRAMES // 2)
    return times[steps[(steps >= 0) & (steps < len(times))]]


def as_gif(pngs: list[bytes]) -> bytes:
    """All frames share one palette, so that no colour flickers."""
    frames = [Image.open(BytesIO(png)).convert("RGB") for png in pngs]
    sample = Image.fromarray(np.concatenate([np.asarray(frame) for frame in frames[:: max(len(frames) // 3, 1)]]))
    palette = sample.quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    animation = BytesIO()
    first.save(
        animation, "GIF", save_all=True, append_images=rest, duration=FRAME_MILLISECONDS, loop=0, comment=PICTURE_MARK
    )
    return animation.getvalue()
