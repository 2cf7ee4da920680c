"""Gaps between the braces of a generated jacket: their ends slide along the chords until the footprints are apart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError, unknown_name
from fopfem.models.jacket.layout import Framing
from fopfem.models.schema.sections import AnySection, Tube

ITEM = ("jacket", "brace_gap")
FURTHEST = 0.25
"""The share of the way to the chord's next joint that a brace's end may slide."""


class Seat(NamedTuple):
    """Where a brace meets its chord."""

    node: str
    toward: str  # the chord's next joint, on the side to which the brace leans
    chord: str  # its section
    horizontal: tuple[str, str] | None = None  # the far node and the section of one to clear; else its twin is there


@dataclass(frozen=True)
class Gaps:
    framing: Framing
    sections: Mapping[str, AnySection]
    gap: float | None

    def offsets(self, seats: Sequence[Seat], section: str) -> Array:
        """``(2, 3)``: the least offsets of a straight brace's ends that leave the gap at both ``seats``."""
        if self.gap is None:
            return np.zeros((2, 3))
        points = np.array([self.framing.nodes[seat.node] for seat in seats])
        chords = np.array([self.framing.nodes[seat.toward] for seat in seats]) - points
        spans = np.linalg.norm(chords, axis=1)
        along, slide = chords / spans[:, None], np.zeros(2)
        taken = [self._taken(seat, way, self.gap) for seat, way in zip(seats, along, strict=True)]
        # Sliding flattens the brace, which moves its footprints back a little.
        while (slide <= FURTHEST * spans).all():
            ends, before = points + slide[:, None] * along, slide
            toes = [self._footprint(seats[n], along[n], ends[1 - n] - ends[n], section)[0] for n in range(2)]
            slide = np.maximum(np.subtract(taken, toes), before)
            if (slide - before).max() < 1e-10:
                return slide[:, None] * along
        raise InputError(
            f"a gap of {self.gap:g} m leaves no room for the brace from '{seats[0].node}' to '{seats[1].node}'",
            "Check the unit, or make the brace narrower or steeper",
            item=ITEM,
        )

    def _taken(self, seat: Seat, along: Array, gap: float) -> float:
        """How far from the node the brace's footprint may begin."""
        if seat.horizontal is None:
            return gap / 2
        far, section = seat.horizontal
        return self._footprint(seat, along, self.framing.nodes[far] - self.framing.nodes[seat.node], section)[1] + gap

    def _footprint(self, seat: Seat, along: Array, away: Array, section: str) -> tuple[float, float]:
        """Where it begins and ends on the chord's crown, from where the two axes meet."""
        cosine = along @ away / np.linalg.norm(away)
        middle, half = np.array([self._diameter(seat.chord) * cosine, self._diameter(section)]) / 2
        sine = np.sqrt(1 - cosine**2)
        return (middle - half) / sine, (middle + half) / sine

    def _diameter(self, name: str) -> float:
        if name not in self.sections:
            raise unknown_name("section", name, self.sections, ("jacket", "sections"))
        section = self.sections[name]
        if not isinstance(section, Tube):
            raise InputError(f"section '{name}' is not a tube", "Remove the key, and give offsets", item=ITEM)
        return section.D
