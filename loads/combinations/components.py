"""The components of one earthquake that are written as cases of their own.

NPD 1987 3.5.2 has all three act at once. By RS FOP II 3.1.2.4.2 the force may point anywhere in space, so it may have a
horizontal and a vertical part together. VSN 51.3-85 3.4.4 keeps only the two horizontal axes apart.
"""

from typing import Any

from fopfem.models.combinations import combination_factors
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.seismic import VsnSpectrum


def with_joined_components(model: Model, log: Log, *, both_horizontals: bool) -> Model:
    """Adds a case for each horizontal earthquake, with the components that other cases give of its spectrum."""
    quakes = {name: case for name, case in model.load_cases.items() if case.is_earthquake and case.kind != "none"}
    cases = dict(model.load_cases)
    joined: set[str] = set()
    wanted: set[str] = set()
    for name, case in quakes.items():
        others = [other for other in quakes if _completes(quakes[other], case, both_horizontals)]
        wanted.update(others)
        parts = [other for other in others if _shape(quakes[other]) == _shape(case)]
        if not case.spectrum or not parts:
            continue
        joined.update(parts)
        spectra = list(filter(None, (quakes[part].spectrum for part in (name, *parts))))
        axes = sorted({axis for spectrum in spectra for axis in spectrum.directions})
        directions = {axis: max(spectrum.directions.get(axis, 0.0) for spectrum in spectra) for axis in axes}
        whole = case.model_copy(update={"spectrum": case.spectrum.model_copy(update={"directions": directions})})
        if whole not in cases.values():
            label = "_with_".join((name, *parts))
            while label in cases or label in model.combinations:
                label += "_joined"
            cases[label] = whole
            log.assume(
                Message(
                    "combine: {names} are components of one earthquake, and act together in {label}",
                    names=some([name, *parts]),
                    label=label,
                )
            )
    apart = [name for name in quakes if name in wanted - joined and not _is_combined(model, name, quakes)]
    if apart:
        log.warn(
            Message(
                "combine: {names} may be a component of another earthquake, and acts apart from it. Write the "
                "components in one case, or join their cases in a combination",
                names=some(apart),
            )
        )
        log.cover(
            "earthquake",
            "missing",
            Message("a case that holds {names} with the other components", names=some(apart, 3)),
        )
    return model.model_copy(update={"load_cases": cases})


def _axes(case: LoadCase) -> set[str]:
    if case.ground_motion:
        return set(case.ground_motion.records)
    return {axis for axis, factor in case.spectrum.directions.items() if factor} if case.spectrum else set()


def _completes(part: LoadCase, case: LoadCase, both_horizontals: bool) -> bool:
    """Whether ``part`` holds only components that the horizontal earthquake ``case`` lacks."""
    if not _axes(case) - {"z"} or not _axes(part) or _axes(part) & _axes(case):
        return False
    return _axes(part) == {"z"} or (both_horizontals and not isinstance(case.spectrum, VsnSpectrum))


def _shape(case: LoadCase) -> dict[str, Any] | None:
    return case.spectrum.model_dump(exclude={"directions", "combine_directions"}) if case.spectrum else None


def _is_combined(model: Model, name: str, quakes: dict[str, LoadCase]) -> bool:
    """Whether one of the user's combinations holds it with another earthquake."""
    held = ({case for case in quakes if factors.get(case)} for factors in combination_factors(model).values())
    return any(name in names and len(names) > 1 for names in held)
