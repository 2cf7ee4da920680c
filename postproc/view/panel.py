"""The panel of controls: where each lies, in points from the top left, and its picture."""

from dataclasses import dataclass
from functools import cached_property

from PIL import Image

from fopfem.models.messages import Message
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.cards import RULE, OverlayImage, shortened, wrapped
from fopfem.postproc.view.controls import Control
from fopfem.postproc.view.palette import ACCENT, FAINT, INK

WIDTH, ROW, GAP, TOP = 300, 31, 12, 14
LEFT, BOX, ARROW = 118, 170, 20
ITEM, MOST_ITEMS, MENU_WIDTH = 24, 22, 250
BACK, GREYED, LIGHT = "#f1f4f7", "#b4bcc5", "#d3e6f7"
BUTTONS = (Message("Play"), Message("Fit"), Message("Save"))
HELP = (
    Message("Drag to turn, Shift-drag to move, wheel to zoom. Click a part for its details."),
    Message("A letter steps its control, and with Shift steps back."),
)


@dataclass(frozen=True)
class ControlPanel:
    controls: list[Control]
    say: Words

    @cached_property
    def tops(self) -> list[int]:
        """Of each control, and last of the buttons."""
        tops = [TOP]
        for control in self.controls[1:]:
            tops.append(tops[-1] + ROW + GAP * control.gap)
        return [*tops, tops[-1] + ROW + GAP]

    def control_at(self, y: float) -> int | None:
        """Greyed controls do not answer."""
        rows = enumerate(self.controls)
        return next((row for row, control in rows if control.choices and 0 <= y - self.tops[row] < ROW), None)

    def button_at(self, x: float, y: float) -> str | None:
        column = int((x - 12) // 94)
        return BUTTONS[column] if 0 <= y - self.tops[-1] < ROW and 0 <= column < len(BUTTONS) else None

    def slid_to(self, row: int, x: float) -> int:
        share = min(max((x - LEFT - ARROW) / (BOX - 2 * ARROW), 0.0), 1.0)
        return round(share * (len(self.controls[row].choices) - 1))

    def image(self, height: float, zoom: float, playing: bool | None, message: str) -> Image.Image:
        """``playing`` is None where nothing can move."""
        card, say = OverlayImage(WIDTH, height + 1, zoom), self.say
        card.box(0, 0, WIDTH, height + 1, BACK)
        card.box(WIDTH - 1, 0, 1, height + 1, RULE)
        for control, top in zip(self.controls, self.tops, strict=False):
            self._draw(card, control, top)
        for column, name in enumerate(BUTTONS):
            left, top, works = 12 + 94 * column, self.tops[-1], column or playing is not None
            card.box(left, top, 88, ROW - 3, ACCENT if works else RULE, radius=5)
            text = say("Stop") if playing and not column else say(name)
            card.text(left + 44, top + ROW / 2 - 2, text, "white", 12, True, "mm")
        y = self.tops[-1] + ROW + 16
        for text, colour in ((message, ACCENT), *((say(line), FAINT) for line in HELP)):
            for row in wrapped(text, WIDTH - 24, 11) if text else ():
                card.text(12, y, row, colour, 11)
                y += 16
        return card.image

    def _draw(self, card: OverlayImage, control: Control, top: int) -> None:
        middle, count = top + ROW / 2 - 2, len(control.choices)
        card.text(16, middle, control.key, FAINT if count else GREYED, 11, anchor="mm")
        card.text(28, middle, shortened(self.say(control.label), LEFT - 30, 12), INK if count else GREYED, 12)
        card.box(LEFT, top, BOX, ROW - 4, "white" if count else BACK, RULE, 5)
        if not count:
            return
        if control.style == "slider":
            track = BOX - 2 * ARROW
            done = track * control.current / max(count - 1, 1)
            card.box(LEFT + ARROW, top + ROW - 9, track, 2, RULE)
            card.box(LEFT + ARROW, top + ROW - 9, done, 2, ACCENT)
            card.box(LEFT + ARROW + done - 3, top + ROW - 11, 6, 6, ACCENT, radius=3)
        text = shortened(control.choices[control.current][0], BOX - 2 * ARROW + 6, 12)
        card.text(LEFT + BOX / 2, middle - 2 * (control.style == "slider"), text, INK, 12, anchor="mm")
        for x, sign in ((LEFT + ARROW / 2, "‹"), (LEFT + BOX - ARROW / 2, "›")):
            card.text(x, middle - 1, sign, ACCENT, 16, True, "mm")


@dataclass(frozen=True)
class Menu:
    """The open list of a control. A long one scrolls."""

    control: Control
    below: float  # the top of its control
    room: float  # the window's height
    first: int

    @property
    def count(self) -> int:
        return min(len(self.control.choices), MOST_ITEMS)

    @property
    def top(self) -> float:
        return max(min(self.below + ROW - 3, self.room - ITEM * self.count - 12), 0)

    def scrolled(self, steps: int) -> "Menu":
        first = min(max(self.first + steps, 0), len(self.control.choices) - self.count)
        return Menu(self.control, self.below, self.room, first)

    def choice_at(self, x: float, y: float) -> int | None:
        place = int((y - self.top - 4) // ITEM)
        return self.first + place if 0 <= x - LEFT < MENU_WIDTH and 0 <= place < self.count else None

    def image(self, zoom: float) -> Image.Image:
        height, total = ITEM * self.count + 8, len(self.control.choices)
        card = OverlayImage(MENU_WIDTH, height, zoom)
        card.box(0, 0, MENU_WIDTH, height, "white", FAINT, 5)
        for place, (text, _) in enumerate(self.control.choices[self.first : self.first + self.count]):
            if self.first + place == self.control.current:
                card.box(3, 4 + ITEM * place, MENU_WIDTH - 6, ITEM, LIGHT, radius=3)
            card.text(12, 4 + ITEM * (place + 0.5), shortened(text, MENU_WIDTH - 26, 12), INK, 12)
        if total > self.count:
            track = (height - 8) / total
            card.box(MENU_WIDTH - 8, 4 + track * self.first, 4, track * self.count, FAINT, radius=2)
        return card.image
