"""The table of load kinds: one row for each key of a load case."""

from dataclasses import dataclass

from fopfem.loads.context import LoadContext, LoadFunction
from fopfem.loads.direct import direct_loads
from fopfem.loads.direct.deformation import deformation_loads
from fopfem.loads.direct.prestress import prestress_loads
from fopfem.loads.hull import sea_on_shells, steady_on_shells, wind_panels, without_panel_method
from fopfem.loads.morison import sea_loads
from fopfem.loads.weight import buoyancy, self_weight
from fopfem.loads.wind import wind_loads
from fopfem.models.load_arrays import Loads


@dataclass(frozen=True)
class LoadKind:
    """A key of a load case that gives loads. Keys that share a function call it once."""

    key: str
    make: LoadFunction
    turns: bool


def _self_weight(c: LoadContext) -> list[Loads]:
    return [self_weight(c.model, c.mesh, c.masses)]


def _buoyancy(c: LoadContext) -> list[Loads]:
    return [buoyancy(c.model, c.mesh, c.item)]


def _direct(c: LoadContext) -> list[Loads]:
    return [direct_loads(c.model, c.mesh, c.case, c.log, c.item)]


def _deformation(c: LoadContext) -> list[Loads]:
    return [deformation_loads(c.model, c.mesh, c.case, c.log, c.item)]


def _prestress(c: LoadContext) -> list[Loads]:
    assert c.case.prestress
    return [prestress_loads(c.model, c.mesh, c.case.prestress, c.log, c.item)]


def _on_shells(c: LoadContext) -> list[Loads]:
    return steady_on_shells(c.model, c.mesh, c.case, c.log, c.item)


def _sea(c: LoadContext) -> list[Loads]:
    if c.case.wave and c.case.wave.theory == "vsn":
        return _vsn_sea(c)
    arguments = c.model, c.mesh, c.case, c.headings, c.phases, c.log, c.item
    if c.solve_panels:
        return [sea_loads(*arguments), *sea_on_shells(*arguments)]
    with without_panel_method(c.mesh):
        return [sea_loads(*arguments), *sea_on_shells(*arguments)]


def _wind(c: LoadContext) -> list[Loads]:
    if c.case.wind and c.case.wind.rules == "vsn-51.3-85":
        return _vsn_wind(c)
    panels = wind_panels(c.model, c.mesh, c.log, c.item)
    return [wind_loads(c.model, c.mesh, c.case, c.headings, c.log, c.item, panels)]


def _vsn_sea(c: LoadContext) -> list[Loads]:
    from fopfem.loads.vsn.sea import vsn_sea_loads

    return [vsn_sea_loads(c.model, c.mesh, c.case, c.headings, c.phases, c.elastic, c.log, c.item)]


def _vsn_wind(c: LoadContext) -> list[Loads]:
    from fopfem.loads.vsn.wind import vsn_wind_loads

    return [vsn_wind_loads(c.model, c.mesh, c.case, c.headings, c.masses, c.elastic, c.log, c.item)]


def _snow(c: LoadContext) -> list[Loads]:
    from fopfem.loads.npd.snow import snow_loads

    return [snow_loads(c.model, c.mesh, c.case, c.log, c.item)]


def _icing(c: LoadContext) -> list[Loads]:
    from fopfem.loads.npd.snow import icing_loads

    return [icing_loads(c.model, c.mesh, c.case, c.log, c.item)]


def _flooding(c: LoadContext) -> list[Loads]:
    from fopfem.loads.npd.accidents import flooding_loads

    return [flooding_loads(c.model, c.mesh, c.case, c.log, c.item)]


def _dropped(c: LoadContext) -> list[Loads]:
    from fopfem.loads.npd.accidents import dropped_loads

    return [dropped_loads(c.mesh, c.case, c.elastic, c.log, c.item)]


def _leg_icing(c: LoadContext) -> list[Loads]:
    from fopfem.loads.ice.icing import leg_icing_loads

    return [leg_icing_loads(c.model, c.mesh, c.case, c.log, c.item)]


def _slamming(c: LoadContext) -> list[Loads]:
    from fopfem.loads.npd.slamming import slamming_loads

    return [slamming_loads(c.model, c.mesh, c.case, c.headings, c.phases, c.log, c.item)]


def _ice(c: LoadContext) -> list[Loads]:
    from fopfem.loads.ice.drift import ice_loads

    return [ice_loads(c.model, c.mesh, c.case, c.headings, c.log, c.item)]


def _ice_pressure(c: LoadContext) -> list[Loads]:
    from fopfem.loads.ice.local import ice_pressure_loads

    return [ice_pressure_loads(c.model, c.mesh, c.case, c.headings, c.log, c.item)]


def _rs_sea(c: LoadContext) -> list[Loads]:
    from fopfem.loads.rs_waves import rs_sea_loads

    return [rs_sea_loads(c.model, c.mesh, c.case, c.headings, c.log, c.item)]


def _wave_pressure(c: LoadContext) -> list[Loads]:
    from fopfem.loads.rs_waves.local import wave_pressure_loads

    return [wave_pressure_loads(c.model, c.mesh, c.case, c.headings, c.log, c.item)]


def _collision(c: LoadContext) -> list[Loads]:
    from fopfem.loads.npd.accidents import collision_loads

    return [collision_loads(c.mesh, c.case, c.headings, c.elastic, c.log, c.item)]


def _berthing(c: LoadContext) -> list[Loads]:
    from fopfem.loads.vsn.vessels import berthing_loads

    return [berthing_loads(c.mesh, c.case, c.headings, c.elastic, c.log, c.item)]


def _mooring(c: LoadContext) -> list[Loads]:
    from fopfem.loads.vsn.vessels import mooring_loads

    return [mooring_loads(c.model, c.mesh, c.case, c.headings, c.log, c.item)]


LOAD_KINDS = (
    LoadKind("snow", _snow, turns=False),
    LoadKind("icing", _icing, turns=False),
    LoadKind("self_weight", _self_weight, turns=False),
    LoadKind("buoyancy", _buoyancy, turns=False),
    LoadKind("nodal", _direct, turns=False),
    LoadKind("point", _direct, turns=False),
    LoadKind("distributed", _direct, turns=False),
    LoadKind("area", _direct, turns=False),
    LoadKind("temperature", _deformation, turns=False),
    LoadKind("lack_of_fit", _deformation, turns=False),
    LoadKind("settlement", _deformation, turns=False),
    LoadKind("prestress", _prestress, turns=False),
    LoadKind("flooding", _flooding, turns=False),
    LoadKind("dropped_object", _dropped, turns=False),
    LoadKind("leg_icing", _leg_icing, turns=False),
    LoadKind("pressure", _on_shells, turns=False),
    LoadKind("shell_temperature", _on_shells, turns=False),
    LoadKind("self_weight", _on_shells, turns=False),
    LoadKind("buoyancy", _on_shells, turns=False),
    LoadKind("wave", _sea, turns=True),
    LoadKind("current", _sea, turns=True),
    LoadKind("slamming", _slamming, turns=True),
    LoadKind("wind", _wind, turns=True),
    LoadKind("ice", _ice, turns=True),
    LoadKind("ice_pressure", _ice_pressure, turns=True),
    LoadKind("rs_wave", _rs_sea, turns=True),
    LoadKind("rs_current", _rs_sea, turns=True),
    LoadKind("wave_pressure", _wave_pressure, turns=True),
    LoadKind("collision", _collision, turns=True),
    LoadKind("berthing", _berthing, turns=True),
    LoadKind("mooring", _mooring, turns=True),
)
"""In the order in which loads are summed and logged."""
