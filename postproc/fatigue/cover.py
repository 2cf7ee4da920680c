"""What the fatigue lives leave out, and the lives that are too close to their limit for their method."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.immersion import morison_coefficients
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message, about
from fopfem.models.schema.model import Model
from fopfem.postproc.checks.engine.records import Unchecked
from fopfem.postproc.checks.engine.tables import unchecked_rows
from fopfem.postproc.fatigue.damage import Damage
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.lives import Condition, FatigueLives
from fopfem.solvers.foundations.piles.solution import PileSolution

SPECTRAL_MARGIN = 1.55
"""Rainflow counts give up to 1.51 times the spectral damage in high seas: see benchmarks/fatigue.py."""
SEED_MARGIN = 2.0
"""By which the damage of a short random sea can change with its seed."""
POTENTIAL_CM = 2.0
"""In small waves. NPD 1987 3.2.3.1."""
SPECTRAL = Message(
    "in high seas the damage can be 1.5 times the spectral one, and this life has less margin. "
    "Confirm it with single waves or histories"
)
SHORT_SEA = Message(
    "the damage of so short a sea can double with its seed, and this life has less margin. Lengthen the history"
)
STORM_CM = Message(
    "small waves have a Cm of up to 2 (NPD 1987 3.2.3.1), and this life has less margin over the model's Cm. "
    "Run fatigue with cm: 2"
)


class _Uncertainty(NamedTuple):
    """A reason why the damage may be too low."""

    reason: Message
    applies: Callable[[Condition], bool]
    margin: Array | float  # the most by which it multiplies the damage, of each brace or of all


def without_strength_checks(model: Model, mesh: Mesh) -> tuple[Unchecked, ...]:
    """All members and shells, if the model has no checks. A long life would else read as a pass of the structure."""
    if model.checks is not None:
        return ()
    items = {"member": mesh.members.names, "shell": mesh.shells.names}
    return tuple(Unchecked(kind, names, Message("no check was asked for")) for kind, names in items.items() if names)


def without_repeats(gaps: Sequence[Unchecked], of_checks: Sequence[Unchecked]) -> tuple[Unchecked, ...]:
    """The ``gaps`` of fatigue, less the remarks on detailing that the checks have made already."""
    listed = {about("fatigue", gap.reason) for gap in of_checks}
    return tuple(gap for gap in gaps if gap.limit_state != DETAILING or gap.reason not in listed)


def cover_other_welds(model: Model, mesh: Mesh, log: Log) -> None:
    if mesh.members.is_tube.any() or model.piles:
        note = Message("girth welds of tubes and piles, and the chord's own stress at a joint, get no fatigue life")
        log.cover("girth_welds", "missing", note)
    if len(mesh.shells):
        log.cover("fatigue", "missing", Message("shells get no fatigue life"))


def cover_static_waves(model: Model, log: Log) -> None:
    """For a model whose waves are not to vibrate."""
    assert model.fatigue
    if not (model.fatigue.waves or model.fatigue.scatter):
        return
    if model.analysis.modes == 0:
        text = Message("analysis.modes is 0, so resonance is left out and lives may be too long. Remove it")
    else:
        text = Message("dynamic is false, so resonance is left out and lives may be too long. Remove it")
    log.warn(about("fatigue.waves" if model.fatigue.waves else "fatigue.scatter", text))
    log.cover("fatigue", "missing", text)


def cover_endless_lives(lives: FatigueLives, log: Log) -> None:
    if not lives.damage.any():
        text = Message("no stress varies at any joint, so every life is endless. Check the loads and their counts")
        log.warn(about("fatigue", text))
        log.cover("fatigue", "missing", text)


def note_linear_piles(piles: PileSolution, log: Log) -> None:
    text = Message("the waves act on linear piles, whose stiffness is {basis}", basis=piles.dynamic_basis)
    log.assume(about("fatigue", text))


def without_margin(
    model: Model, spots: HotSpots, damages: Sequence[Damage], short_seas: set[str]
) -> tuple[Unchecked, ...]:
    """The joints that pass, but not by as much as their damage can be too low. ``short_seas`` are histories."""
    assert model.fatigue
    allowed = 1 / (spots.design_factor * (model.fatigue.years or 0.0))
    passing = spots.checked & (np.sum([damage.yearly for damage in damages], axis=0).max(axis=1) <= allowed)
    factors = np.ones((len(damages), len(spots)))
    gaps = []
    # The uncertainties multiply. A joint is listed under the one that takes it over its limit.
    for reason, applies, margin in _uncertainties(model, spots, short_seas):
        factors[[applies(damage.condition) for damage in damages]] *= margin
        raised = [factor[:, None] * damage.yearly for factor, damage in zip(factors, damages, strict=True)]
        over = passing & (np.sum(raised, axis=0).max(axis=1) > allowed)
        passing &= ~over
        gaps.append((spots.braces.node[over], about("fatigue", reason)))
    return unchecked_rows("joint", spots.mesh.node_names, gaps, partly=True, limit_state="fatigue")


def _uncertainties(model: Model, spots: HotSpots, short_seas: set[str]) -> Iterator[_Uncertainty]:
    assert model.fatigue
    if model.fatigue.scatter:
        yield _Uncertainty(SPECTRAL, lambda condition: condition.route == "scatter", SPECTRAL_MARGIN)
    if short_seas:
        yield _Uncertainty(
            SHORT_SEA, lambda condition: condition.route == "histories" and condition.name in short_seas, SEED_MARGIN
        )
    least = _least_cm(model, spots.mesh)
    if least < POTENTIAL_CM:
        slopes = np.array([curve.m2 for curve in spots.curves])
        margin = (POTENTIAL_CM / max(least, 0.01)) ** slopes
        yield _Uncertainty(STORM_CM, lambda condition: condition.route != "histories", margin)


def _least_cm(model: Model, mesh: Mesh) -> float:
    """Of the members that waves load."""
    if model.site is None:
        return POTENTIAL_CM
    members, table = mesh.members, morison_coefficients(model)
    low, high = np.sort(members.ends[:, :, 2], axis=1).T
    loaded = (table[:, 4] > 0) & ~members.enclosed & (low <= model.site.water_level) & (high > -model.site.water_depth)
    cm = table[loaded][:, [1, 3] if model.site.marine_growth else [1]]
    return float(np.nan_to_num(cm, nan=POTENTIAL_CM).min(initial=POTENTIAL_CM))
