"""Plain text tables and paragraphs for the terminal."""

import math
import textwrap
from collections.abc import Sequence

WIDTH = 110


def figure(value: float, scale: float = 1.0) -> str:
    """``value / scale`` to four digits, or to the unit if it has more; never finer than a thousandth."""
    value /= scale
    if not math.isfinite(value):
        return str(value)
    decimals = four_digits(value, 3)
    return f"{value:,.{decimals}f}" if round(value, decimals) else "0"


def kilonewtons(values: Sequence[float]) -> list[str]:
    """Of forces in N and moments in N m. One that is only rounding error beside the others shows as 0."""
    noise = 1e-9 * max(map(abs, values))
    return [figure(value if abs(value) > noise else 0.0, 1e3) for value in values]


def four_digits(value: float, most: int) -> int:
    """The decimals that give a finite value four digits, up to ``most``."""
    return min(max(3 - math.floor(math.log10(abs(value))), 0), most) if value else 0


def rounded_up(utilisation: float) -> float:
    """To three decimals, so that a failure never shows as 1.000."""
    if not math.isfinite(utilisation * 1000):
        return utilisation
    return max(math.ceil(utilisation * 1000 - 1e-9), 1001 * (utilisation > 1)) / 1000


def table(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> list[str]:
    """The first row is the header. The columns in ``left`` hold words, and the rest numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if index in left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def paragraph(text: str) -> list[str]:
    return textwrap.wrap(text, WIDTH, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def hanging(head: str, text: str) -> list[str]:
    """``text`` in a column of its own, after ``head``."""
    lines = textwrap.wrap(text, WIDTH - len(head), break_long_words=False, break_on_hyphens=False) or [""]
    return [(head + lines[0]).rstrip(), *(" " * len(head) + line for line in lines[1:])]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
