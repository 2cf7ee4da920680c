"""Text and legends as images. They are drawn here, not by VTK, which has no Cyrillic and reads $ as mathematics."""

from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from fopfem.postproc.view.palette import FAINT, INK
from fopfem.postproc.view.scene import Legend, SceneLayer

CLEAR, PAPER, RULE = (255, 255, 255, 0), (255, 255, 255, 232), "#d5dbe1"
PAD, LINE = 12, 21


@cache
def font(size: int, bold: bool = False) -> ImageFont.FreeTypeFont:
    """DejaVu Sans comes with Matplotlib, which comes with PyVista."""
    spec = find_spec("matplotlib")
    assert spec is not None and spec.origin is not None
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name, size)


class OverlayImage:
    """An image that is drawn on in points, each of ``zoom`` pixels."""

    def __init__(self, width: float, height: float, zoom: float, framed: bool = False) -> None:
        self.zoom = zoom
        self.image = Image.new("RGBA", (max(round(width * zoom), 1), max(round(height * zoom), 1)), CLEAR)
        self.pen = ImageDraw.Draw(self.image)
        if framed:
            self.box(0, 0, width, height, PAPER, RULE, 6)

    def text(
        self, x: float, y: float, text: str, colour: str = INK, size: int = 13, bold: bool = False, anchor: str = "lm"
    ) -> None:
        face = font(max(round(size * self.zoom), 1), bold)
        self.pen.text((x * self.zoom, y * self.zoom), " ".join(text.splitlines()), colour, face, anchor)

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: str | tuple[int, ...],
        edge: str | None = None,
        radius: float = 0,
    ) -> None:
        left, top, right, bottom = (round(value * self.zoom) for value in (x, y, x + width, y + height))
        corners = (left, top, max(right - 1, left), max(bottom - 1, top))
        self.pen.rounded_rectangle(corners, round(radius * self.zoom), fill, edge)


def width_of(text: str, size: int = 13, bold: bool = False) -> float:
    """With a margin, as letters do not grow exactly with the zoom."""
    return 1.03 * font(4 * size, bold).getlength(" ".join(text.splitlines())) / 4


def shortened(text: str, room: float, size: int = 13, bold: bool = False) -> str:
    text = text[:300]
    while len(text) > 1 and width_of(text, size, bold) > room:
        text = text[:-2] + "…"
    return text


def wrapped(text: str, room: float, size: int = 13, bold: bool = False) -> list[str]:
    if "\t" in text:
        return [text]
    rows: list[str] = []
    for word in text.split(" "):
        if rows and width_of(f"{rows[-1]} {word}", size, bold) <= room:
            rows[-1] += f" {word}"
        else:
            rows.append(shortened(word, room, size, bold))
    return rows


def heading_card(title: str, captions: Sequence[str], room: float, zoom: float) -> Image.Image:
    rows = [(shortened(title, room, 19, True), INK, 19, True)] if title else []
    for index, caption in enumerate(captions):
        rows += [(row, FAINT if index else INK, 14, False) for row in wrapped(caption, room, 14)]
    width = max((width_of(text, size, bold) for text, _, size, bold in rows), default=0.0) + 8
    height = sum(size + 8 for _, _, size, _ in rows) + 2
    card = OverlayImage(width, height, zoom)
    card.box(0, 0, width, height, (255, 255, 255, 190), radius=4)
    y = 0
    for text, colour, size, bold in rows:
        card.text(2, y + size / 2 + 4, text, colour, size, bold)
        y += size + 8
    return card.image


def legend_card(
    legends: Sequence[Legend], layers: Sequence[SceneLayer], width: float, zoom: float
) -> Image.Image | None:
    """The scales, and under them the key to the symbols."""
    keys = {layer.key: layer for layer in layers if layer.key}
    if not legends and not keys:
        return None
    sheet, y, room = OverlayImage(width, 1600, zoom), PAD - 2.0, width - 2 * PAD
    for legend in legends:
        y = _legend(sheet, legend, y, room) + 8
    for key, layer in keys.items():
        sheet.text(PAD + 10, y + 9, layer.sign, layer.colours[0], 14, anchor="mm")
        for row in wrapped(key, room - 28, 12):
            sheet.text(PAD + 28, y + 9, row, INK, 12)
            y += 16
        y += 3
    card = OverlayImage(width, y + (PAD - 4 if keys else 2), zoom, framed=True)
    card.image.alpha_composite(sheet.image.crop((0, 0, *card.image.size)))
    return card.image


def _legend(card: OverlayImage, legend: Legend, y: float, room: float) -> float:
    for row in wrapped(legend.title, room, 13, True):
        card.text(PAD, y + 9, row, bold=True)
        y += 18
    y += 12 if legend.marks else 4 if legend.colours else 0
    for index, mark in enumerate(legend.marks):
        card.text(PAD + 30, y + LINE * index, mark)
    for index, colour in enumerate(legend.colours):
        card.box(PAD, y, 20, LINE if legend.marks else LINE - 4, colour)
        if legend.names:
            count = str(legend.counts[index])
            card.text(PAD + 28, y + 8, shortened(legend.names[index], room - 32 - width_of(count, 12)))
            card.text(PAD + room, y + 8, count, FAINT, 12, anchor="rm")
        y += LINE
    y += 12 if legend.marks else 0
    for row in (row for note in legend.notes for row in wrapped(note, room, 12)):
        card.text(PAD, y + 8, row, FAINT, 12)
        y += 17
    return y


def table_card(title: str, rows: Sequence[tuple[str, str]], width: float, zoom: float) -> Image.Image:
    """Names and values. A row with no value is a heading, and tabs divide a value into columns."""
    room = width - 2 * PAD
    left = min(max((width_of(name, 12) for name, value in rows if value), default=0.0) + 12, room / 2)
    laid = [
        (name, wrapped(value, room - left, 12)) if value else ("", wrapped(name, room, 12, True))
        for name, value in rows
    ]
    height = 2 * PAD + 20 + sum(17 * len(texts) + (0 if name else 7) for name, texts in laid)
    card = OverlayImage(width, height, zoom, framed=True)
    y = PAD + 30
    card.text(PAD, PAD + 8, shortened(title, room, 15, True), size=15, bold=True)
    for name, texts in laid:
        y += 0 if name else 7
        card.text(PAD, y, shortened(name, left - 6, 12), FAINT, 12)
        for text in texts:
            if "\t" in text:
                cells = text.split("\t")
                for column, cell in enumerate(cells, 1):
                    card.text(PAD + left + (room - left) * column / len(cells), y, cell, INK, 12, anchor="rm")
            else:
                card.text(PAD + (left if name else 0), y, text, INK, 12, bold=not name)
            y += 17
    return card.image
