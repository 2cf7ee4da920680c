"""The checks of one rule set, over every station and state of one case, in blocks of members."""

import numpy as np

from fopfem.models.columns import Columns
from fopfem.models.constants import Array
from fopfem.models.threads import each
from fopfem.models.wear import zone_edges
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues, RuleSet
from fopfem.postproc.checks.engine.search import NOWHERE
from fopfem.postproc.checks.engine.tables import check_table
from fopfem.postproc.checks.steel.envelope import FORCES, moment_peaks
from fopfem.postproc.checks.steel.inputs import MemberInputs
from fopfem.postproc.checks.steel.search import WorstStations, search
from fopfem.solvers.response.case_response import CaseResponse

BLOCK = 600_000
"""Members times stations times states that are held at once."""
CLOSE = 41
"""The stations of members whose worst place need not be a peak of the moment: those that are tapered, under a
spectrum, or worst between their ends, where pressure and axial force vary too.
"""
RIVAL = 0.95
"""A check may govern a member if it has come to this share of the member's utilisation."""


def blocks(rows: Array, stations: int, response: CaseResponse) -> list[Array]:
    states = max([count_states(response), *(spectrum.rule.weights.shape[1] for spectrum in response.spectra)])
    count = min(-(-len(rows) * stations * states // BLOCK), len(rows))
    return np.array_split(rows, count) if count else []


def count_states(response: CaseResponse) -> int:
    return response.definition.positions * (2 if response.definition.has_spectrum else 1)


def shared_compression(response: CaseResponse, columns: Columns) -> Array:
    """``(members, states)``: the greatest compression in each member's columns, where they have several pieces."""
    compression = np.full((len(columns.run), count_states(response)), -np.inf)
    number, piece = columns.pieces.T
    shared = np.bincount(number)[number] > 1
    number, piece = number[shared], piece[shared]
    for rows in blocks(np.unique(piece), 2, response):
        at = response.stations(rows, 2)
        axial = (
            response.force_states(rows, at)[:, :, 0]
            if response.definition.has_spectrum
            else response.steady(response.axial(rows, at))
        )
        compression[rows] = -axial.min(axis=1)
    if len(piece):
        numbers, first = np.unique(number, return_index=True)
        most = np.maximum.reduceat(compression[piece], first)
        for column in columns.column.T:
            rows = np.flatnonzero(np.isin(column, numbers))
            compression[rows] = np.maximum(compression[rows], most[np.searchsorted(numbers, column[rows])])
    return compression


def sweep(
    rule_set: RuleSet,
    response: CaseResponse,
    inputs: MemberInputs,
    case: dict[str, float],
    rows: Array,
    stations: int,
    compression: Array,
) -> list[CheckTable]:
    """The worst record of each check for the members ``rows``, which are all tubes or all of other shapes.

    Args:
        case: The inputs that all members share, by symbol.
        stations: The equal steps along a member, to which those at loads, wear zones and peaks are added.
        compression: ``(members, states)`` in N, from ``shared_compression``. It is raised to each member's own.
    """
    members = inputs.members
    worst = [WorstStations.none(len(members)) for _ in rule_set.checks]
    elastic = ("A", "W", "W") if members.is_tube[rows].all() else ("A", "W_y", "W_z")
    alike = inputs.alike()

    def search_stations(block: Array, at: Array) -> Array:
        """Searches these stations, and returns the peaks between them."""
        forces = response.force_states(block, at, alike[block])
        fixed = FormulaValues(rule_set, inputs.at(block, at) | case)
        compression[block] = np.maximum(compression[block], -forces[:, :, 0].min(axis=1))
        search(rule_set, fixed, at, forces, compression[block], block, worst)
        weights = 1 / np.column_stack([fixed[symbol][:, 0] for symbol in elastic])
        return moment_peaks(forces, at, members.length[block], weights)

    def search_members(chosen: Array, count: int) -> None:
        peaks = np.zeros((len(members), 2))

        def at_stations(block: Array) -> None:
            at = np.column_stack([response.stations(block, count), zone_edges(members, inputs.zones, block)])
            peaks[block] = search_stations(block, np.sort(at))

        each(at_stations, blocks(chosen, count, response))
        each(
            lambda block: search_stations(block, np.sort(peaks[block])),
            blocks(np.flatnonzero(peaks.any(axis=1)), 2, response),
        )

    with np.errstate(all="ignore"):
        close = members.is_tapered[rows] | response.definition.has_spectrum
        search_members(rows[~close], stations)
        used, at = np.array([(best.utilisation[rows], best.at[rows]) for best in worst]).swapaxes(0, 1)
        close |= ((at > 0) & (at < 1) & (used > RIVAL * used.max(axis=0))).any(axis=0) & (stations < CLOSE)
        search_members(rows[close], max(stations, CLOSE))
        return [
            _table(rule_set, check, best, response, inputs, case)
            for check, best in zip(rule_set.checks, worst, strict=True)
            if best.utilisation.max() > NOWHERE
        ]


def _table(
    rule_set: RuleSet,
    check: Check,
    best: WorstStations,
    response: CaseResponse,
    inputs: MemberInputs,
    case: dict[str, float],
) -> CheckTable:
    rows = np.flatnonzero(best.utilisation > NOWHERE)
    forces = best.forces[rows].T[:, :, None]
    at = best.at[rows]
    names = inputs.members.names
    values = FormulaValues(rule_set, inputs.at(rows, at[:, None]) | case | dict(zip(FORCES, forces, strict=True)))
    name = response.definition.name
    position = best.state[rows] % response.definition.positions
    return check_table(
        rule_set, check, values, kind="member", case=name, names=names, rows=rows, position=position, at=at
    )
