"""What the fatigue lives leave out, and the lives that are too close to their limit for their method."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.immersion import morison_coefficients
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.schema.fatigue import Fatigue
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Unchecked
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.fatigue.damage import Damage
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.lives import Condition

SPECTRAL_MARGIN = 1.55
"""Rainflow counts give up to 1.51 times the spectral damage in high seas: see benchmarks/fatigue.py."""
SEED_MARGIN = 2.0
"""By which the damage of a short random sea can change with its seed."""
POTENTIAL_CM = 2.0
"""In small waves. NPD 1987 3.2.3.1."""
SPECTRAL = (
    "in high seas the damage can be 1.5 times the spectral one, and this life has less margin. "
    "Confirm it with single waves or histories"
)
SHORT_SEA = "the damage of so short a sea can double with its seed, and this life has less margin. Lengthen the history"
STORM_CM = (
    "small waves have a Cm of up to 2 (NPD 1987 3.2.3.1), and this life has less margin over the model's Cm. "
    "Run fatigue with cm: 2"
)


def cover_other_welds(model: Model, mesh: Mesh, log: Log) -> None:
    if mesh.members.is_tube.any() or model.piles:
        note = "girth welds of tubes and piles, and the chord's own stress at a joint, get no fatigue life"
        log.cover("girth_welds", "missing", note)
    if len(mesh.shells):
        log.cover("fatigue", "missing", "shells get no fatigue life")


def without_margin(
    model: Model, spots: HotSpots, damages: Sequence[Damage], short_seas: set[str]
) -> tuple[Unchecked, ...]:
    """The joints that pass, but not by as much as their damage can be too low. ``short_seas`` are histories."""
    given = model.fatigue
    assert given
    allowed = 1 / (spots.design_factor * (given.years or 0.0))
    passing = spots.wanted & (np.sum([part.yearly for part in damages], axis=0).max(axis=1) <= allowed)
    factors: dict[int, Array] = defaultdict(lambda: np.ones(len(spots)))
    gaps = []
    # The doubts multiply. A joint is listed under the one that takes it over its limit.
    for reason, applies, margin in _doubts(model, given, spots, short_seas):
        for index, part in enumerate(damages):
            if applies(part.condition):
                factors[index] = factors[index] * margin
        worst = np.sum([factors[index][:, None] * part.yearly for index, part in enumerate(damages)], axis=0)
        over = passing & (worst.max(axis=1) > allowed)
        passing &= ~over
        gaps.append((spots.braces.node[over], f"fatigue: {reason}"))
    return unchecked_rows("joint", spots.mesh.node_names, gaps, partly=True, limit_state="fatigue")


def _doubts(
    model: Model, given: Fatigue, spots: HotSpots, short_seas: set[str]
) -> Iterator[tuple[str, Callable[[Condition], bool], Array | float]]:
    """Each with the conditions that it is about, and the most by which it multiplies their damage."""
    if given.scatter:
        yield SPECTRAL, lambda condition: condition.route == "scatter", SPECTRAL_MARGIN
    if short_seas:
        yield SHORT_SEA, lambda condition: condition.route == "histories" and condition.name in short_seas, SEED_MARGIN
    least = _least_cm(model, spots.mesh)
    if least < POTENTIAL_CM:
        slopes = np.array([curve.m2 for curve in spots.curves])
        yield STORM_CM, lambda condition: condition.route != "histories", (POTENTIAL_CM / max(least, 0.01)) ** slopes


def _least_cm(model: Model, mesh: Mesh) -> float:
    """Of the members that waves load."""
    if model.site is None:
        return POTENTIAL_CM
    members, table = mesh.members, morison_coefficients(model)
    low, high = np.sort(members.ends[:, :, 2], axis=1).T
    loaded = (table[:, 4] > 0) & ~members.enclosed & (low <= model.site.water_level) & (high > -model.site.water_depth)
    cm = table[loaded][:, [1, 3] if model.site.marine_growth else [1]]
    return float(np.nan_to_num(cm, nan=POTENTIAL_CM).min(initial=POTENTIAL_CM))
