"""Efthymiou's stress concentration factors, numbered as in DNV-RP-C203 Appendix B.

Each function returns the chord's factors and then the brace's, along the first axis. In the formulas, b, g, t and
a are beta, gamma, tau and alpha, and s is the sine of theta.
"""

from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array

SHORT_CHORD = 12.0
TOUCHING = 1e-6
VALID = {"beta": (0.2, 1.0), "gamma": (8.0, 32.0), "tau": (0.2, 1.0), "alpha": (4.0, 40.0), "theta": (20.0, 90.0)}


class JointShape(NamedTuple):
    beta: Array  # d / D
    gamma: Array  # D / 2T
    tau: Array  # t / T
    alpha: Array  # 2L / D
    theta: Array  # degrees

    @property
    def sine(self) -> Array:
        return np.sin(np.radians(self.theta))

    def rows(self, rows: Array) -> "JointShape":
        return JointShape(*(values[rows] for values in self))

    def within_limits(self) -> "JointShape":
        return JointShape(*(np.clip(values, *VALID[key]) for key, values in self._asdict().items()))


def _short(shape: JointShape, reduction: Array) -> Array:
    return np.where(shape.alpha < SHORT_CHORD, 1 - reduction, 1.0)


def _short_axial(shape: JointShape, fixity: float) -> Array:
    """F1 for fixed ends, and F2 for others."""
    b, g, _, a, _ = shape
    if fixity == 0.5:
        return _short(shape, (0.83 * b - 0.56 * b**2 - 0.02) * g**0.23 * np.exp(-0.21 * g**-1.16 * a**2.5))
    return _short(shape, (1.43 * b - 0.97 * b**2 - 0.03) * g**0.04 * np.exp(-0.71 * g**-1.38 * a**2.5))


def _crowns(shape: JointShape) -> tuple[Array, Array]:
    """What the axial crown factors of Y and X joints share."""
    b, g, t, _, _ = shape
    return g**0.2 * t * (2.65 + 5 * (b - 0.65) ** 2), 3 + g**1.2 * (0.12 * np.exp(-4 * b) + 0.011 * b**2 - 0.045)


def y_axial(shape: JointShape, fixity: float) -> Array:
    """``(2, 2, n)``: crown and saddle, by (3) and (5) to (7), which are (1), (2) and (4) at a fixity of 0.5."""
    b, g, t, a, theta = shape
    s = shape.sine
    chord, brace = _crowns(shape)
    chord_saddle = g * t**1.1 * (1.11 - 3 * (b - 0.52) ** 2) * s**1.6
    chord_saddle += (
        2 * (fixity - 0.5) * (0.8 * a - 6) * t * b**2 * np.sqrt(1 - b**2) * np.sin(np.radians(2 * theta)) ** 2
    )
    brace_saddle = 1.3 + g * t**0.52 * a**0.1 * (0.187 - 1.25 * b**1.1 * (b - 0.96)) * s ** (2.7 - 0.01 * a)
    short = _short_axial(shape, fixity)
    return np.array(
        [
            [chord + t * b * (fixity / 2 * a - 3) * s, short * chord_saddle],
            [brace + b * t * (fixity / 5 * a - 1.2), short * brace_saddle],
        ]
    )


def x_axial(shape: JointShape, fixity: float) -> Array:
    """``(2, 2, n)``: crown and saddle under balanced load, Table B-2."""
    b, g, t, _, _ = shape
    s = shape.sine
    chord, brace = _crowns(shape)
    short = _short_axial(shape, fixity)
    return np.array(
        [
            [chord - 3 * t * b * s, short * 3.87 * g * t * b * (1.10 - b**1.8) * s**1.7],
            [brace, short * (1 + 1.9 * g * t**0.5 * b**0.9 * (1.09 - b**1.7) * s**2.5)],
        ]
    )


def k_axial(shape: JointShape, other: JointShape, gap: Array) -> Array:
    """``(2, n)``: (20) and (21), under balanced load. The ``gap`` is in chord diameters."""
    b, g, t, _, _ = shape
    s = shape.sine
    unequal = np.maximum(s / other.sine, other.sine / s) * np.maximum(b / other.beta, other.beta / b)
    chord = (
        t**0.9 * g**0.5 * (0.67 - b**2 + 1.16 * b) * s * unequal**0.3 * (1.64 + 0.29 * b**-0.38 * np.arctan(8 * gap))
    )
    return np.array([chord, 1 + (1.97 - 1.57 * b**0.25) * t**-0.14 * s**0.7 * chord])


def in_plane(shape: JointShape) -> Array:
    """``(2, n)``: (8) and (9), at the crown."""
    b, g, t, _, _ = shape
    s = shape.sine
    chord = 1.45 * b * t**0.85 * g ** (1 - 0.68 * b) * s**0.7
    return np.array([chord, 1 + 0.65 * b * t**0.4 * g ** (1.09 - 0.77 * b) * s ** (0.06 * g - 1.16)])


def overlap_in_plane(shape: JointShape, overlap: Array) -> Array:
    """``(2, n)``: the factors on (8) and (9) where braces overlap, by Table B-3 and (22). 1 with no overlap.

    ``overlap`` is a share of the length over which the brace meets the chord.
    """
    return np.array([np.where(overlap > 0.3, 1.2, 1.0), np.where(overlap > TOUCHING, 0.9 + 0.4 * shape.beta, 1.0)])


def _saddle(shape: JointShape) -> Array:
    """(10)."""
    return shape.gamma * shape.tau * shape.beta * (1.7 - 1.05 * shape.beta**3) * shape.sine**1.6


def _both_saddles(shape: JointShape, chord: Array) -> Array:
    """(11)."""
    b, g, t, _, _ = shape
    return np.array([chord, chord * t**-0.54 * g**-0.05 * (0.99 - 0.47 * b + 0.08 * b**4)])


def out_of_plane(shape: JointShape, *, balanced_x: bool = False) -> Array:
    """``(2, n)``: at the saddle of a Y joint, or of an X joint whose braces balance, with F3."""
    b, g, t, a, _ = shape
    chord = g * t * b * (1.56 - 1.34 * b**4) * shape.sine**1.6 if balanced_x else _saddle(shape)
    return _both_saddles(shape, chord * _short(shape, 0.55 * b**1.8 * g**0.16 * np.exp(-0.49 * g**-0.89 * a**1.8)))


def k_out_of_plane(shape: JointShape, brace: Array, other: Array, gap: Array, central: Array) -> Array:
    """``(2, n)``: unbalanced bending, Table B-3, with F4; 0 for a brace that is in none of the pairs.

    With two neighbours it is the KT joint of Table B-4, whose ``central`` braces have one on either side.
    """
    first, second = shape.rows(brace), shape.rows(other)
    count = len(shape.beta)
    x = 1 + gap * first.sine / first.beta
    first_relief = 1 - 0.08 * np.sqrt(second.beta * first.gamma) * np.exp(-0.8 * x)
    second_relief = 1 - 0.08 * np.sqrt(first.beta * first.gamma) * np.exp(-0.8 * x)
    b, g, _, a, _ = shape
    alone = _saddle(shape) * _short(shape, 1.07 * b**1.88 * np.exp(-0.16 * g**-1.06 * a**2.4))
    widest = b.copy()
    np.maximum.at(widest, brace, second.beta)
    relief = np.isin(np.arange(count), brace).astype(float)
    np.multiply.at(relief, brace, first_relief ** np.where(central[brace], (second.beta / first.beta) ** 2, 1.0))
    added = alone[other] * second_relief * 2.05 * np.sqrt(widest[brace]) * np.exp(-1.3 * x)
    return _both_saddles(shape, alone * relief + np.bincount(brace, added, count))


def overlap_term(shape: JointShape, other: JointShape, gap: Array) -> Array:
    """What (21) adds for the through brace of an overlap; 0 with a gap."""
    b, g, t, _, theta = shape
    angle_term = np.abs(np.sin(np.radians(theta + other.theta))) ** 1.8
    return (gap < -TOUCHING) * angle_term * (0.131 - 0.084 * np.arctan(14 * gap + 4.2 * b)) * b**1.5 * g**0.5 * t**-1.22
