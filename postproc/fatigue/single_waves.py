"""Deterministic fatigue: the damage of a table of regular waves, each with its count in a year."""

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.log import Log
from fopfem.models.messages import Message, about
from fopfem.models.schema.fatigue import USUAL_DAMPING, WaveTable
from fopfem.models.schema.sea import Wave
from fopfem.postproc.fatigue.damage import Damage
from fopfem.postproc.fatigue.hot_spots import HotSpots
from fopfem.postproc.fatigue.lives import Condition
from fopfem.postproc.fatigue.wave_response import WaveResponse

SIGNIFICANT = 1.1
"""The dynamic amplification, a third more damage at a slope of 3, above which single waves are warned of."""


def single_wave_damage(response: WaveResponse, spots: HotSpots, waves: WaveTable) -> list[Damage]:
    """Of each wave at each heading."""
    damages = []
    for index, row in enumerate(waves.table):
        if not row.per_year:
            continue
        headings, shares = np.array(waves.shares(row.heading)).T
        wave = Wave(
            theory=waves.theory, height=row.height, period=row.period, kinematics_factor=waves.kinematics_factor
        )
        forces, modal, warnings = response.solve(wave, headings, waves.phases, ("fatigue", "waves", "table", index))
        response.warn_once(warnings)
        if response.basis and waves.modal_damping:
            forces = response.with_vibration(forces, modal, row.period, waves.modal_damping)
        name = Message("H {height:g} m, T {period:g} s", height=row.height, period=row.period)
        for column, heading in enumerate(headings.tolist()):
            damage, scf = _damage_of_period(spots, forces[:, :, column])
            condition = Condition(name, "waves", heading, row.height, row.period)
            damages.append(Damage(condition, row.per_year * shares[column] * damage, scf))
    if response.basis:
        _log_dynamics(waves, 1 / response.natural[0], response.log)
    return damages


def _damage_of_period(spots: HotSpots, forces: Array) -> tuple[Array, Array]:
    """The damage of one period of ``forces`` ``(braces, 3, phases)``, and the factors that it was found with."""
    axial = forces[:, 0]
    scf = spots.factors(spots.action_sums(axial - axial.mean(axis=-1, keepdims=True)))
    return spots.rainflow_damage(spots.influence(scf) @ forces), scf


def _log_dynamics(waves: WaveTable, natural_period: float, log: Log) -> None:
    if not waves.damping:
        text = Message("the damping is {percent:g} % of critical", percent=100 * USUAL_DAMPING)
        log.assume(about("fatigue.waves", text))
    shortest = min(row.period for row in waves.table if row.per_year)
    if (natural_period / shortest) ** 2 > 1 - 1 / SIGNIFICANT:
        text = Message(
            "the first natural period, {natural:.3g} s, amplifies waves of {shortest:g} s by more than "
            "{share:.0%}, and NPD 1987 3.2.1.4 then advises against single waves. Use scatter",
            natural=natural_period,
            shortest=shortest,
            share=SIGNIFICANT - 1,
        )
        log.warn(about("fatigue.waves", text))
