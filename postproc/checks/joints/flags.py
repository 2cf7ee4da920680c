"""What the formulas for simple joints do not cover."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.joints import Braces, Joints
from fopfem.models.limit_states import DETAILING
from fopfem.models.messages import Message, joined
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.joints.eccentric import MOST_ECCENTRIC

STRETCHED = Message(
    "outside the range of the joint formulas; the lesser of the actual and the limiting capacity is used"
)
LEAST_BETA, LEAST_GAMMA = 0.2, 10.0


def flags(joints: Joints, wear: Array) -> Iterator[tuple[Array, Message, str]]:
    """The rows of the braces that each remark is about, and the limit state that it leaves missing."""
    braces = joints.braces
    pairs = joints.pairs
    margin = 1e-6
    diameter = braces.D - 2 * wear
    beta, gamma = _ratios(braces, wear)
    # A flat brace is checked as if at 30 degrees, where it presses harder on the chord. Small braces and thick chords
    # are also checked for punching. No such bound holds for a wide brace or a thin chord.
    for outside, text, limit_state in (
        (beta < LEAST_BETA - margin, Message("d/D is under 0.2"), DETAILING),
        (beta > 1 + margin, Message("a brace is wider than its chord"), "joints"),
        (gamma < LEAST_GAMMA - margin, Message("D/2T is under 10"), DETAILING),
        (gamma > 50 + margin, Message("D/2T is above 50"), "joints"),
        (braces.theta < 30 - margin, Message("a brace is at under 30 degrees to its chord"), DETAILING),
    ):
        yield np.flatnonzero(outside), joined(", ", [text, STRETCHED]), limit_state
    # An overlap passes only if the joint would pass with a gap too.
    deep = pairs.gap <= -0.6 * diameter[pairs.brace]
    yield pairs.brace[deep], joined(", ", [Message("braces overlap by 0.6 D or more"), STRETCHED]), DETAILING
    yield (
        pairs.brace[pairs.gap < -margin],
        Message(
            "braces overlap as drawn, and the shear between them is not checked. Give offsets, "
            "jacket.brace_gap or checks.joints.least_gap"
        ),
        DETAILING,
    )
    limit = MOST_ECCENTRIC * braces.D + margin
    eccentric = pairs.eccentricity > limit[pairs.brace]
    excess = Message("the eccentricity is above the D/4 of VSN 51.3-85 1.2.5")
    yield (
        np.concatenate([pairs.brace[eccentric & ~pairs.opened], np.flatnonzero(braces.offset > limit)]),
        Message(
            "{excess}. The offsets carry its moment to the node, but the chord between the braces is not modelled",
            excess=excess,
        ),
        DETAILING,
    )
    yield (
        pairs.brace[eccentric & pairs.opened],
        Message(
            "with least_gap, {excess}, and its moment is not in the analysis. Draw the braces where they will be",
            excess=excess,
        ),
        DETAILING,  # unless the bound on that moment shows that it matters
    )


def _ratios(braces: Braces, wear: Array) -> tuple[Array, Array]:
    diameter = braces.D - 2 * wear
    return (braces.d - 2 * wear) / diameter, diameter / (2 * (braces.T - wear))


def may_punch(values: FormulaValues) -> Array:
    """True for a small brace, or one on a thick chord, whose forces would shear through the chord's wall.

    Within their range the formulas give less than this. The wall yields in shear all round the brace.
    """
    diameter = values["beta"] * values["D"]
    axial = np.abs(values["N"]) * np.sin(np.radians(values["theta"])) / (np.pi * diameter)
    bending = np.hypot(values["M_ip"], values["M_op"]) / diameter**2
    punches = axial + bending > values["T"] * values["fy"] / (np.sqrt(3) * values["g_M"])
    return np.ravel(punches & ((values["beta"] < LEAST_BETA) | (values["gamma"] < LEAST_GAMMA)))
