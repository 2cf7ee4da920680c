"""Fatigue as tables for exports and the report."""

from dataclasses import astuple

from fopfem.postproc.fatigue.lives import BraceLife
from fopfem.postproc.tables.cases import TableSelection
from fopfem.postproc.tables.table import Table, tabled

LEAST_SHARE = 0.01


def _worst_first(choice: TableSelection) -> list[BraceLife]:
    found = choice.solution.fatigue
    return sorted(map(found.row, range(len(found.joints))), key=lambda one: -one.utilisation) if found else []


def fatigue_lives(choice: TableSelection) -> Table:
    """The worst hot spot of each brace at each joint."""
    headers = (
        "joint, brace, life [years], design factor, utilisation, side, place, curve, "
        "SCF axial crown, SCF axial saddle, SCF in plane, SCF out of plane"
    )
    rows = [
        (
            *(one.joint, one.brace, one.life, one.design_factor, one.utilisation, one.side, one.place, one.curve),
            *one.scf.values(),
        )
        for one in _worst_first(choice)
    ]
    return tabled(headers, rows)


def fatigue_causes(choice: TableSelection) -> Table:
    """Each condition that does a hundredth or more of that hot spot's damage."""
    rows = [
        (one.joint, one.brace, cause.condition.name, cause.condition.heading, cause.share)
        for one in _worst_first(choice)
        for cause in one.causes
        if cause.share >= LEAST_SHARE
    ]
    return tabled("joint, brace, condition, heading [deg], share", rows)


def vortex_shedding(choice: TableSelection) -> Table:
    headers = "member, flow, span [m], frequency [Hz], diameter [m], speed [m/s], "
    headers += "stability, reduced velocity, onset, vibration"
    return tabled(headers, map(astuple, choice.solution.fatigue.shedding if choice.solution.fatigue else ()))
