"""Code picks warnings by their class or their template, and never by their words."""

import pickle

from fopfem.loads.warning_kinds import DesignWaveLimit
from fopfem.loads.waves.design import design_wave
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.sea import Wave
from fopfem.models.schema.site import Site
from fopfem.postproc.fatigue.wave_response import WaveResponse


def test_the_limits_of_a_design_wave_are_named():
    """In 10 m of water d / L is 0.09, under the 0.3 of NPD 1987 Table 3.2.1, and a wave of 12 s breaks near 7.2 m."""
    log = Log()
    design_wave(Wave(theory="airy", height=6.9, period=12), None, Site(water_depth=10), log, ("wave",))
    warnings = pickle.loads(pickle.dumps(log.warnings))
    assert [type(warning) for warning in warnings] == [DesignWaveLimit, DesignWaveLimit]


def test_fatigue_warns_once_for_each_template():
    wide = [about(f"table[{row}]", Message("{name} is too wide", name=name)) for row, name in enumerate("ab")]
    alike = [about("table", Message("the wave of this row of the table is too steep"))]
    alike.append(about("table", Message("the wave of this row of the table is too long")))
    response = WaveResponse(None, None, None, None, Log())
    response.warn_once([*wide, *alike])
    assert response.log.warnings == [wide[0], *alike]
