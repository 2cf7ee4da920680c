"""What turns with the camera and is drawn flat: names, values and the axes."""

from collections.abc import Callable

import numpy as np
from PIL import Image

from fopfem.models.constants import Array
from fopfem.postproc.view.cards import OverlayImage, shortened, width_of
from fopfem.postproc.view.palette import INK
from fopfem.postproc.view.scene import Tags

MOST_TAGS = 400
CELL = 4
"""Points: tags are kept apart on a grid of this size."""


class TagSheet:
    """Tags that do not overlap. Places are in points from the top left; ``free`` are two corners of the clear room."""

    def __init__(self, size: Array, free: Array, body: Array, zoom: float) -> None:
        self.card, self.size, self.free, self.body = OverlayImage(size[0], size[1], zoom), size, free, body
        self._taken = np.zeros((size // CELL + 1).astype(int), bool)

    def add(self, tags: Tags, place: Array, depth: Array, hides: Callable[[Array], bool], behind: str) -> None:
        """The nearest names come first, and zooming in makes room for more. A place is NaN if it is cut away."""
        inside, left = np.flatnonzero(((place > 0) & (place < self.size)).all(axis=1)), MOST_TAGS
        inside = inside[np.argsort(depth[inside], kind="stable")]
        first = np.unique((place[inside] // 14).astype(int) @ (1, 1 << 16), return_index=True)[1]
        for index in inside[np.sort(first)]:
            x, y = place[index]
            if tags.boxed:
                hidden = f" ({behind})" if hides(tags.points[index]) else ""
                self._callout(tags.texts[index] + hidden, tags.colour, x, y)
            elif left and not self._taken[int(x // CELL), int(y // CELL)] and not hides(tags.points[index]):
                left -= self._name(shortened(tags.texts[index], 240, 11), tags.colour, x, y)

    def _claim(self, left: float, top: float, width: float, height: float) -> bool:
        across, down = (slice(int(a // CELL), int((a + b) // CELL) + 1) for a, b in ((left, width), (top, height)))
        fits = min(left, top) >= 0 and left + width < self.size[0] and top + height < self.size[1]
        if not fits or self._taken[across, down].any():
            return False
        self._taken[across, down] = True
        return True

    def _name(self, text: str, colour: str, x: float, y: float) -> bool:
        width = width_of(text, 11) + 4
        claimed = self._claim(x - width / 2, y - 7, width, 14)
        if claimed:
            self.card.box(x - width / 2, y - 7, width, 14, (255, 255, 255, 205), radius=3)
            self.card.text(x, y, text, colour, 11, anchor="mm")
        return claimed

    def _callout(self, text: str, colour: str, x: float, y: float) -> None:
        """Beside the structure, where it hides nothing; failing that, beside its point."""
        card, width = self.card, width_of(text, 12, True) + 10
        outside = []
        for top in y - 9 + 24 * np.array([-1, 0, -2, 1, -3, 2, -4, 3, -5, 4]):
            level = np.append(self.body[np.abs(self.body[:, 1] - top - 9) < 70, 0], x)
            outside += [(level.min() - 22 - width, top), (level.max() + 22, top)]
        outside.sort(key=lambda corner: np.hypot(corner[0] + width / 2 - x, 1.5 * (corner[1] + 24 - y)))
        (least, highest), (most, _) = self.free
        corners = [(left, top) for left, top in outside if least <= left <= most - width and top >= highest]
        corners += [(x + dx, y + dy) for dy in (-38, 20, -62, 44) for dx in (20, -20 - width)]
        for left, top in corners:
            if self._claim(left, top, width, 19):
                end, pen = np.array([left + (0 if left > x else width), top + 9.5]), max(round(card.zoom), 1)
                start = (x, y) + 5 * (end - (x, y)) / np.hypot(*(end - (x, y)))
                card.pen.line((np.append(start, end) * card.zoom).tolist(), colour, pen)
                card.pen.ellipse([edge * card.zoom for edge in (x - 5, y - 5, x + 5, y + 5)], None, colour, pen + 1)
                card.box(left, top, width, 19, colour, radius=4)
                card.text(left + width / 2, top + 9.5, text, "white", 12, True, "mm")
                return


def axes_card(right: Array, up: Array, zoom: float) -> Image.Image:
    """The global axes, for a camera with these directions. It is drawn large and shrunk, to smooth its lines."""
    card = OverlayImage(90, 90, 3 * zoom)
    for name, step in zip("xyz", np.column_stack([right, -up]), strict=True):
        length = np.hypot(*step)
        if length > 0.1:
            tip, along = 45 + 28 * step, step / length
            side = 3 * along[::-1] * (1, -1)
            head = np.array([tip, tip - 8 * along + side, tip - 8 * along - side])
            card.pen.line((np.array([45, 45, *(tip - 4 * along)]) * card.zoom).tolist(), INK, round(1.4 * card.zoom))
            card.pen.polygon((head * card.zoom).ravel().tolist(), INK)
            x, y = tip + 9 * along
            card.text(x, y, name, anchor="mm")
    return card.image.reduce(3)
