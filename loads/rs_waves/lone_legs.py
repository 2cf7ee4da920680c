"""The design cases in which each of several legs takes its own greatest load, and not the rule's share of the whole."""

from functools import partial

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.combinations.twins import with_twins
from fopfem.loads.lookup import model_of_case, required_site
from fopfem.loads.rs_waves import RULES
from fopfem.loads.rs_waves.legs import main_legs
from fopfem.models.cache import Cache
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.waterline import Slicer

Place = tuple[float, float]


def with_lone_legs(model: Model, log: Log) -> Model:
    """Each design case with an ``rs_wave`` on several legs gets a twin for the instant of each leg's peak."""
    slicer = Slicer(model, build_mesh(model), Cache())
    places: dict[int, list[Place]] = {}
    for name, case in model.load_cases.items():
        if case.rs_wave and case.rs_wave.peak_at is None:
            calculation = CalculationRecord(RULES, log, ("load_cases", name, "rs_wave"))
            legs = main_legs(slicer, required_site(model_of_case(model, name), calculation.item), case, calculation)
            if len(legs) > 1:
                centres = (leg.centre.round(6).tolist() for leg in legs)
                places[id(case)] = sorted((x + 0.0, y + 0.0) for x, y, _ in centres)

    def at_peak(number: int, case: LoadCase, together: list[LoadCase]) -> LoadCase:
        if not case.rs_wave or number >= len(places.get(id(case), ())):
            return case
        wave = case.rs_wave.model_copy(update={"peak_at": places[id(case)][number]})
        return case.model_copy(update={"rs_wave": wave})

    count = max(map(len, places.values()), default=0)
    model, added = with_twins(model, {f"leg{number + 1}": partial(at_peak, number) for number in range(count)})
    if added:
        log.assume(
            Message(
                "checks: each leg meets the wave's peak in turn, so the design cases {cases} are added",
                cases=some(added),
            )
        )
    return model
