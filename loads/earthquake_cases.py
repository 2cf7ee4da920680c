"""The design cases that an earthquake needs beside those that are written: it may come from any side, and the piles
may stay stiff.
"""

from typing import Any

import numpy as np

from fopfem.loads.combinations.twins import Variant, with_twins
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.seismic import RsSpectrum, VsnSpectrum

HALF_CIRCLE = tuple(float(heading) for heading in range(0, 180, 15))
"""A spectrum has no sign, so these are all its headings. They miss a peak by less than 1 %."""
WIDEST_GAP = 15.0
RECORD_HEADINGS = tuple(float(heading) for heading in range(45, 360, 45))
"""A record has a sign, so it goes round the whole circle."""
ANY_SIDE = Message("an earthquake may come from any side")


def with_turned_spectra(model: Model, log: Log) -> Model:
    """Each design case whose spectrum has no headings gets a twin, in which it comes from every side."""
    written = set(model.load_cases)

    def turned(case: LoadCase, together: list[LoadCase]) -> LoadCase:
        if not case.spectrum or case.headings:
            return case
        factors = case.spectrum.directions
        x, y = factors.get("x", 0.0), factors.get("y", 0.0)
        if x == y and (not x or case.spectrum.combine_directions == "srss"):
            return case
        if isinstance(case.spectrum, VsnSpectrum):  # VSN 51.3-85 3.4.4 takes the two axes alone
            return _with_spectrum(case, directions=factors | {"x": y, "y": x})
        headings = next((other.headings for other in together if other.headings), HALF_CIRCLE)
        if _go_all_round(headings) and not any(other.timing for other in together):
            return case.model_copy(update={"headings": headings})
        # The other loads fix the headings. Both axes in full, by SRSS, bound the peak at any heading.
        factor = max(x, y) if case.spectrum.combine_directions == "srss" else float(np.hypot(x, y))
        return _with_spectrum(case, directions=factors | {"x": factor, "y": factor}, combine_directions="srss")

    model = _with_twins(model, "turned", turned, ANY_SIDE, log)
    return _with_vertical(model, written, log) if model.checks else model


def _with_vertical(model: Model, written: set[str], log: Log) -> Model:
    """RS FOP II 3.1.2.4.2 has the one component act vertically too."""

    def vertical(case: LoadCase, together: list[LoadCase]) -> LoadCase:
        if not isinstance(case.spectrum, RsSpectrum) or case.shaken_axes[2]:
            return case
        factor = max(case.spectrum.directions.values())
        return _with_spectrum(case, directions={"z": factor}).model_copy(update={"headings": None})

    return _with_twins(model, "vertical", vertical, Message("an earthquake may act vertically"), log, written)


def with_record_variants(model: Model, log: Log) -> Model:
    """Twins for a record with one horizontal component, at other headings; for any record, on stiff piles; and for
    a table of load in time, on soft ones.
    """
    written = set(model.load_cases)
    for heading in RECORD_HEADINGS:

        def turned(case: LoadCase, together: list[LoadCase], heading: float = heading) -> LoadCase:
            return _turned_record(case, heading)

        model = _with_twins(model, f"turned{heading:g}", turned, ANY_SIDE, log, written)
    if not model.piles or model.analysis.foundation_case:
        return model

    def stiff(case: LoadCase, together: list[LoadCase]) -> LoadCase:
        if not case.ground_motion or case.pile_stiffness:
            return case
        return _with_motion(case).model_copy(update={"pile_stiffness": "small-strain"})

    def soft(case: LoadCase, together: list[LoadCase]) -> LoadCase:
        if not (case.history and case.history.table) or case.pile_stiffness:
            return case
        history = case.history.model_copy(update={"suite": None})
        return case.model_copy(update={"history": history, "pile_stiffness": "secant"})

    model = _with_twins(model, "stiff", stiff, Message("piles at small strain may draw more force"), log)
    return _with_twins(model, "soft", soft, Message("piles at their secant stiffness may bend more"), log)


def _turned_record(case: LoadCase, heading: float) -> LoadCase:
    motion = case.ground_motion
    if not motion or bool(motion.x) == bool(motion.y):
        return case
    record = motion.x or motion.y
    scale = motion.scale.get("x" if motion.x else "y", 1.0)
    angle = np.radians(heading + (0 if motion.x else 90))
    shares = {"x": round(scale * float(np.cos(angle)), 12), "y": round(scale * float(np.sin(angle)), 12)}
    return _with_motion(case, x=record, y=record, scale=motion.scale | shares)


def _with_motion(case: LoadCase, **changes: Any) -> LoadCase:
    """A twin stays out of the suite, whose mean it would change."""
    assert case.ground_motion
    return case.model_copy(update={"ground_motion": case.ground_motion.model_copy(update=changes | {"suite": None})})


def _with_spectrum(case: LoadCase, **changes: Any) -> LoadCase:
    assert case.spectrum
    return case.model_copy(update={"spectrum": case.spectrum.model_copy(update=changes)})


def _go_all_round(headings: tuple[float, ...]) -> bool:
    lines = np.sort(np.mod(headings, 180.0))
    return bool(np.diff(lines, append=lines[0] + 180.0).max() <= WIDEST_GAP + 1e-6)


def _with_twins(
    model: Model, ending: str, variant: Variant, reason: Message, log: Log, among: set[str] | None = None
) -> Model:
    model, added = with_twins(model, {ending: variant}, among)
    if added:
        text = Message("{reason}, so the design cases {cases} are added", reason=reason, cases=some(added))
        log.assume(about("checks", text))
    return model
