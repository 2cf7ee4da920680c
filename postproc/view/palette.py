"""Colour scales. Each goes from blue through yellow to red, or from light to dark, so none rests on red and green."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.scene import Legend

INK, FAINT, ACCENT, PLAIN = "#1f2933", "#66727f", "#1769aa", "#a3a3a3"
FAILED = "#a50034"
UTILISATION_EDGES = (0.0, 0.2, 0.4, 0.6, 0.8, 0.9, 1.0)
UTILISATION = ("#3d64ad", "#4f9fd8", "#a3d8ee", "#f9e470", "#fdb846", "#ef7420")
RISING = ("#4263b8", "#4688cb", "#62abd8", "#8ccbe3", "#c4e5e4", "#f7ee9c", "#fdcb5f", "#f99c3a", "#e8642a", "#bd2a2a")
NEGATIVE = ("#aed3ea", "#7dbbe0", "#549bd0", "#2f6db5", "#24408e")
NEUTRAL = "#e4e2dc"
POSITIVE = ("#f7d98c", "#fbb862", "#f4943e", "#dd5f27", "#ad2524")
KINDS = (
    *("#3b7fc4", "#f0a030", "#2a9d82", "#cc6fa5", "#7cc8ec", "#d5562b", "#e8d957", "#6a55a8", "#8c6d4f", "#9ccb6a"),
    *("#274a73", "#f5c6a5", "#17604f", "#8d2f5d", "#b9b3e6", "#7d8a1e", "#5fd3c5", "#f08a8a", "#54606c", "#c9ad7f"),
)


@dataclass(frozen=True)
class Scale:
    """``paint`` turns values into places among ``colours``. The last colour is for what has no value."""

    colours: tuple[str, ...]
    legend: Legend
    paint: Callable[[Array], Array]


def utilisation_scale(values: Array, title: str, say: Words) -> Scale:
    """Fixed, so that pictures can be compared. Exactly 1 passes."""
    colours = (*UTILISATION, FAILED, PLAIN)

    def paint(values: Array) -> Array:
        return np.where(np.isnan(values), len(colours) - 1, np.searchsorted(UTILISATION_EDGES[1:], values)) + 0.5

    names = [f"{say.fixed(low, 1)} – {say.fixed(high, 1)}" for low, high in pairwise(UTILISATION_EDGES)]
    names += [say("over 1: fails"), say("not checked")]
    counts = np.bincount(paint(values).astype(int), minlength=len(colours)).tolist()
    order = [*range(len(colours) - 2, -1, -1), -1]
    swatches, texts = (tuple(column[index] for index in order) for column in (colours, names))
    return Scale(colours, Legend(title, swatches, texts, tuple(counts[index] for index in order)), paint)


def kind_scale(values: Array, names: Sequence[str], title: str, say: Words) -> Scale:
    """``values`` are rows of ``names``, or NaN. A name keeps its colour whatever else is shown."""
    rows, counts = np.unique(values[~np.isnan(values)].astype(int), return_counts=True)
    entries = [(KINDS[row % len(KINDS)], names[row], int(count)) for row, count in zip(rows, counts, strict=True)]
    more = len(rows) - len(KINDS)
    notes = (say("and {count} more: colours repeat", count=more),) if more > 0 else ()
    entries = entries[: len(KINDS)]
    without = int(np.isnan(values).sum())
    if without:
        entries.append((PLAIN, say("none"), without))
    colours, shown, numbers = zip(*entries, strict=True) if entries else ((), (), ())

    def paint(values: Array) -> Array:
        return np.where(np.isnan(values), len(KINDS), np.nan_to_num(values) % len(KINDS)) + 0.5

    return Scale((*KINDS, PLAIN), Legend(title, colours, shown, numbers, notes=notes), paint)


def contour_scale(low: float, high: float, title: str, say: Words) -> Scale:
    """Up to ten equal bands with round edges. Where any value is negative, blue is negative and red positive.

    A thin neutral band round zero then keeps what is all but unloaded from showing a sign.
    """
    signed = low < 0 <= high
    if signed:
        step = round_up(max(-low, high) / 5)
    else:
        step = round_up(max(high - low, 1e-3 * max(abs(low), abs(high))) / 10 or 1.0)
        while np.ceil(high / step - 1e-9) - np.floor(low / step + 1e-9) > 10:
            step = round_up(1.01 * step)
    first = int(np.floor(low / step + 1e-9))
    last = max(int(np.ceil(high / step - 1e-9)), first + 1)
    tenths = list(range(10 * first, 10 * last + 1, 10))
    if signed:
        longer = max(-first, last)
        bands = (*_blend(NEGATIVE, longer)[:-first][::-1], NEUTRAL, *_blend(POSITIVE, longer)[:last])
        tenths[-first : 1 - first] = [-1, min(last, 1)]
    else:
        bands = _blend(RISING, last - first) if low >= 0 else _blend(NEGATIVE, last - first)[::-1]
    # Paint must be linear in the value, as it is what VTK interpolates: so each tenth of a step has a colour.
    colours = np.repeat(bands, np.diff(tenths)).tolist()

    def paint(values: Array) -> Array:
        places = (10 * (values / step - first)).clip(0.1, len(colours) - 0.1)
        return np.where(np.isnan(values), len(colours) + 0.5, places)

    marks = tuple(say.number(step * edge / 10, 7) for edge in tenths[::-1])
    return Scale((*colours, PLAIN), Legend(title, bands[::-1], marks=marks), paint)


def _blend(ramp: tuple[str, ...], count: int) -> tuple[str, ...]:
    """``count`` colours from one end of a ramp to the other."""
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp]).T
    mixed = np.array(
        [np.interp(np.linspace(0, len(ramp) - 1, count), range(len(ramp)), channel) for channel in channels]
    )
    return tuple(f"#{bytes(colour.tolist()).hex()}" for colour in mixed.T.round().astype(int))


def round_up(value: float) -> float:
    """To 1, 2, 2.5, 4 or 5 times a power of ten."""
    power = 10.0 ** np.floor(np.log10(value))
    return float(next(step for step in (1, 2, 2.5, 4, 5, 10) if step * power >= value * (1 - 1e-9)) * power)
