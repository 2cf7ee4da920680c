"""From a load case's keys to its loads. The module of a rarer load is imported when a case names it."""

from collections import defaultdict

import numpy as np

from fopfem.loads.direct import direct_loads
from fopfem.loads.elastic_response import ElasticResponse
from fopfem.loads.hull import sea_on_shells, steady_on_shells, wind_panels
from fopfem.loads.lookup import model_of_case
from fopfem.loads.morison import sea_loads
from fopfem.loads.weight import buoyancy, self_weight
from fopfem.loads.wind import wind_loads
from fopfem.models.constants import Array
from fopfem.models.errors import Item, item_text
from fopfem.models.load_arrays import Loads, summed
from fopfem.models.log import Log
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model

DEFAULT_PHASES = 36


def case_axes(case: LoadCase) -> tuple[Array | None, Array | None]:
    """The headings and phases of a case in degrees; None for an axis that its results do not have."""
    if case.history:
        return None, None
    phases = case.phases or (np.arange(DEFAULT_PHASES) * 360 / DEFAULT_PHASES if case.wave else None)
    return np.array(case.headings) if case.headings else None, None if phases is None else np.array(phases)


def case_angles(case: LoadCase) -> tuple[Array, Array]:
    """As ``case_axes``, with one angle of 0 for an axis that is not there."""
    headings, phases = (np.zeros(1) if axis is None else axis for axis in case_axes(case))
    return headings, phases


def case_loads(
    model: Model, mesh: Mesh, name: str, masses: Masses, log: Log, elastic: ElasticResponse | None = None
) -> list[Loads]:
    """One ``Loads`` for each grid, so that a steady load is not repeated at every heading and phase."""
    case, item = model.load_cases[name], ("load_cases", name)
    model = model_of_case(model, name)
    steady = _steady_loads(model, mesh, case, masses, elastic, log, item)
    turning = turning_loads(model, mesh, case, masses, elastic, log, item)
    _say_what_is_silent(case, bool(steady), bool(turning), item_text(item), log)
    grids = defaultdict(list)
    for loads in steady + turning or [Loads()]:
        grids[loads.grid].append(loads)
    return [summed(same) for same in grids.values()]


def turning_loads(
    model: Model, mesh: Mesh, case: LoadCase, masses: Masses, elastic: ElasticResponse | None, log: Log, item: Item
) -> list[Loads]:
    """Those that turn with the heading."""
    turning = _weather_loads(model, mesh, case, masses, elastic, log, item)
    turning += _leg_loads(model, mesh, case, log, item) + _vessel_loads(model, mesh, case, elastic, log, item)
    if case.towed_by:
        from fopfem.loads.rigid_body import balancing_loads

        turning += [balancing_loads(mesh, masses, loads, case.towed_by, item) for loads in turning]
    return turning


def _steady_loads(
    model: Model, mesh: Mesh, case: LoadCase, masses: Masses, elastic: ElasticResponse | None, log: Log, item: Item
) -> list[Loads]:
    loads = _snow_and_icing(model, mesh, case, log, item)
    if case.self_weight:
        loads.append(self_weight(model, mesh, masses))
    if case.buoyancy:
        loads.append(buoyancy(model, mesh, item))
    if case.nodal or case.point or case.distributed or case.area:
        loads.append(direct_loads(model, mesh, case, log, item))
    if case.temperature or case.lack_of_fit or case.settlement:
        from fopfem.loads.direct.deformation import deformation_loads

        loads.append(deformation_loads(model, mesh, case, log, item))
    if case.prestress:
        from fopfem.loads.direct.prestress import prestress_loads

        loads.append(prestress_loads(model, mesh, case.prestress, log, item))
    if case.flooding:
        from fopfem.loads.npd.accidents import flooding_loads

        loads.append(flooding_loads(model, mesh, case, log, item))
    if case.dropped_object:
        from fopfem.loads.npd.accidents import dropped_loads

        loads.append(dropped_loads(mesh, case, elastic, log, item))
    if case.leg_icing:
        from fopfem.loads.ice.icing import leg_icing_loads

        loads.append(leg_icing_loads(model, mesh, case, log, item))
    return loads + steady_on_shells(model, mesh, case, log, item)


def _snow_and_icing(model: Model, mesh: Mesh, case: LoadCase, log: Log, item: Item) -> list[Loads]:
    if not (case.snow or case.icing):
        return []
    from fopfem.loads.npd.snow import icing_loads, snow_loads

    makers = ((case.snow, snow_loads), (case.icing, icing_loads))
    return [loads_of(model, mesh, case, log, item) for given, loads_of in makers if given]


def _weather_loads(
    model: Model, mesh: Mesh, case: LoadCase, masses: Masses, elastic: ElasticResponse | None, log: Log, item: Item
) -> list[Loads]:
    loads, (headings, phases) = [], case_angles(case)
    if case.wave and case.wave.theory == "vsn":
        from fopfem.loads.vsn.sea import vsn_sea_loads

        loads.append(vsn_sea_loads(model, mesh, case, headings, phases, elastic, log, item))
    elif case.wave or case.current:
        loads.append(sea_loads(model, mesh, case, headings, phases, log, item))
        loads += sea_on_shells(model, mesh, case, headings, phases, log, item)
    if case.slamming:
        from fopfem.loads.npd.slamming import slamming_loads

        loads.append(slamming_loads(model, mesh, case, headings, phases, log, item))
    if case.wind and case.wind.rules == "vsn-51.3-85":
        from fopfem.loads.vsn.wind import vsn_wind_loads

        loads.append(vsn_wind_loads(model, mesh, case, headings, masses, elastic, log, item))
    elif case.wind:
        loads.append(wind_loads(model, mesh, case, headings, log, item, wind_panels(model, mesh, log, item)))
    return loads


def _leg_loads(model: Model, mesh: Mesh, case: LoadCase, log: Log, item: Item) -> list[Loads]:
    loads, headings = [], case_angles(case)[0]
    if case.ice:
        from fopfem.loads.ice.drift import ice_loads

        loads.append(ice_loads(model, mesh, case, headings, log, item))
    if case.ice_pressure:
        from fopfem.loads.ice.local import ice_pressure_loads

        loads.append(ice_pressure_loads(model, mesh, case, headings, log, item))
    if case.rs_wave or case.rs_current:
        from fopfem.loads.rs_waves import rs_sea_loads

        loads.append(rs_sea_loads(model, mesh, case, headings, log, item))
    if case.wave_pressure:
        from fopfem.loads.rs_waves.local import wave_pressure_loads

        loads.append(wave_pressure_loads(model, mesh, case, headings, log, item))
    return loads


def _vessel_loads(
    model: Model, mesh: Mesh, case: LoadCase, elastic: ElasticResponse | None, log: Log, item: Item
) -> list[Loads]:
    loads, headings = [], case_angles(case)[0]
    if case.collision:
        from fopfem.loads.npd.accidents import collision_loads

        loads.append(collision_loads(mesh, case, headings, elastic, log, item))
    if case.berthing:
        from fopfem.loads.vsn.vessels import berthing_loads

        loads.append(berthing_loads(mesh, case, headings, elastic, log, item))
    if case.mooring:
        from fopfem.loads.vsn.vessels import mooring_loads

        loads.append(mooring_loads(model, mesh, case, headings, log, item))
    return loads


def _say_what_is_silent(case: LoadCase, steady: bool, turning: bool, where: str, log: Log) -> None:
    if not steady and not turning:
        log.warn(f"{where}: the case holds no load")
    elif case.headings and not turning:
        log.warn(f"{where}: none of its loads turns with the heading, so all headings give one answer")
    if turning and not case.headings:
        log.assume(f"{where}: the heading is 0 degrees, along +x")
    if case.wave and not case.phases:
        log.assume(f"{where}: the wave is stepped through {DEFAULT_PHASES} phases")
