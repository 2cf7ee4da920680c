"""The search for the place and the position at which a check is worst.

A suite lays its inputs out as ``Candidates``, and ``worst_tables`` gives the records. Steel members, tubular joints and
concrete have searches of their own, tuned for speed.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.checks.engine.formula import compiled
from fopfem.postproc.checks.engine.records import CheckTable
from fopfem.postproc.checks.engine.rule_set import Check, FormulaValues, RuleSet
from fopfem.postproc.checks.engine.tables import check_table, rule_of
from fopfem.solvers.response.definition import CaseDefinition

NOWHERE = -1.0
"""The utilisation where a check does not apply."""


@dataclass(frozen=True)
class Candidates:
    """Every place and state in which some items may be worst, in one case.

    All arrays broadcast to ``(rows, ..., states)``. The axes between count places, such as stations or faces, and with
    a single row the first axis may be left out. The states are the positions of the case, or those several times over.

    Attributes:
        rows: Rising, into the names of all items of their kind.
        inputs: By symbol, in SI.
        forces: More inputs, ``(rows, stations, states)``, of which more never lowers a utilisation (see ``Check``).
            With these, the other arrays must be ``(rows, stations, 1)`` or numbers, and few stations are searched.
        covered: False where no check applies.
        at: The share of the item's length at each place, for the record.
        parts: The name of each place, for the record.
        tie_break: Of those that are equally bad, the one with the most of this is recorded, and else the first.
    """

    rows: Array
    inputs: Mapping[str, Any]
    forces: Mapping[str, Array] = field(default_factory=dict)
    covered: Array | bool = True
    at: Array | None = None
    parts: Array | None = None
    tie_break: Array | None = None


@dataclass(frozen=True)
class Governing:
    """Where one check is worst, for each of the ``rows`` to which it applies. All arrays are ``(rows,)``."""

    rows: Array
    state: Array
    inputs: dict[str, Array]  # by symbol
    at: Array | None
    parts: Array | None


def worst_tables(
    rule_set: RuleSet,
    blocks: Iterable[Candidates],
    *,
    kind: str,
    case: CaseDefinition,
    names: tuple[str, ...],
    checks: Sequence[Check] | None = None,
) -> list[CheckTable]:
    """One table for each check that applies anywhere, with the worst record of each item.

    Args:
        blocks: The items in rising runs, each small enough for memory. They are taken one at a time.
        kind, names: Of all items of this kind.
        checks: In place of all those of the rule set.
    """
    checks = rule_set.checks if checks is None else checks
    by_block = [find_worst(rule_set, checks, block) for block in blocks]
    tables = []
    for check, pieces in zip(checks, zip(*by_block, strict=True), strict=False):
        worst = _joined(pieces)
        if len(worst.rows):
            values = FormulaValues(rule_set, worst.inputs)
            parts = () if worst.parts is None else tuple(worst.parts.tolist())
            position = worst.state % case.positions
            tables.append(
                check_table(
                    rule_set,
                    check,
                    values,
                    kind=kind,
                    case=case.name,
                    names=names,
                    rows=worst.rows,
                    position=position,
                    at=worst.at,
                    parts=parts,
                )
            )
    return tables


def find_worst(rule_set: RuleSet, checks: Sequence[Check], candidates: Candidates) -> list[Governing]:
    """For each check, the inputs that govern each item."""
    # With forces, these are the values under the greatest of each at each station.
    greatest = {symbol: force.max(axis=2, keepdims=True) for symbol, force in candidates.forces.items()}
    values = FormulaValues(rule_set, {**candidates.inputs, **greatest})
    every_input = {**candidates.inputs, **candidates.forces}
    search = _search_within_bounds if candidates.forces else _search_all
    governing = []
    for check in checks:
        inputs = {step.symbol: every_input[step.symbol] for step in rule_of(rule_set, check).steps if not step.formula}
        laid_out: tuple[Any, ...] = (
            *inputs.values(),
            *candidates.forces.values(),
            candidates.covered,
            candidates.tie_break,
        )
        laid_out += (candidates.at, candidates.parts)
        shape = np.broadcast_shapes(*(np.shape(array) for array in laid_out), (1,))
        with np.errstate(all="ignore"):
            applies, index = search(check, values, candidates, shape)
        index = tuple(axis[applies] for axis in index)
        governing.append(
            Governing(
                rows=candidates.rows[applies],
                state=index[-1],
                inputs={symbol: np.broadcast_to(value, shape)[index] for symbol, value in inputs.items()},
                at=None if candidates.at is None else np.broadcast_to(candidates.at, shape)[index],
                parts=None if candidates.parts is None else np.broadcast_to(candidates.parts, shape)[index],
            )
        )
    return governing


def utilisation(check: Check, values: FormulaValues, shape: tuple[int, ...], *, bound: bool = False) -> Array:
    """``NOWHERE`` where the check does not apply, and never NaN: what cannot be worked out has no capacity.

    A comparison with NaN is false, so ``when`` and ``within`` must not use a value that may be NaN.
    A ``bound`` leaves out ``Check.within``, which more force may end.
    """
    applies = compiled(check.when)(values) if check.when else np.True_
    if check.within and not bound:
        applies = applies & compiled(check.within)(values)
    if not applies.any():
        return np.full(shape, NOWHERE)
    used = np.fmin(compiled(check.formula)(values), np.inf, out=np.empty(shape))
    np.copyto(used, NOWHERE, where=~applies)
    return used


def _search_all(
    check: Check, values: FormulaValues, candidates: Candidates, shape: tuple[int, ...]
) -> tuple[Array, tuple[Array, ...]]:
    """For each row: whether the check applies to it, and the index into ``shape`` of its worst candidate."""
    used = utilisation(check, values, shape)
    np.copyto(used, NOWHERE, where=np.logical_not(candidates.covered))
    used = used.reshape(len(candidates.rows), -1)
    greatest = used.max(axis=1, keepdims=True)
    if candidates.tie_break is not None:
        used = np.where(used == greatest, np.broadcast_to(candidates.tie_break, shape).reshape(used.shape), -np.inf)
    flat = np.arange(len(used)) * used.shape[1] + used.argmax(axis=1)
    return greatest[:, 0] != NOWHERE, np.unravel_index(flat, shape)


def _search_within_bounds(
    check: Check, bounds: FormulaValues, candidates: Candidates, shape: tuple[int, ...]
) -> tuple[Array, tuple[Array, ...]]:
    """The same. A check on a station's greatest forces bounds all its states, so most stations are never opened."""
    count, stations, states = shape
    covered = np.broadcast_to(candidates.covered, (count, stations, 1))[..., 0]
    bound = utilisation(check, bounds, (count, stations, 1), bound=True)[..., 0]
    bound = np.where(covered & (bound > NOWHERE), bound * check.slack, NOWHERE)
    worst = np.full(bound.shape, NOWHERE)
    state = np.zeros(bound.shape, int)

    def open_stations(row: Array, station: Array) -> None:
        if not len(row):
            return
        inputs = {**candidates.inputs, **candidates.forces}
        here = {symbol: value[row, station] if np.ndim(value) else value for symbol, value in inputs.items()}
        used = utilisation(check, FormulaValues(bounds.rule_set, here), (len(row), states))
        worst[row, station], state[row, station] = used.max(axis=1), used.argmax(axis=1)
        bound[row, station] = NOWHERE

    rows = np.flatnonzero(bound.max(axis=1) > NOWHERE)
    open_stations(rows, bound[rows].argmax(axis=1))
    open_stations(*np.nonzero(bound > worst.max(axis=1, keepdims=True)))
    rows = np.arange(count)
    station = worst.argmax(axis=1)
    return worst[rows, station] > NOWHERE, (rows, station, state[rows, station])


def _joined(pieces: Sequence[Governing]) -> Governing:
    first = pieces[0]
    if len(pieces) == 1:
        return first

    def joined(key: str) -> Any:
        return None if getattr(first, key) is None else np.concatenate([getattr(piece, key) for piece in pieces])

    inputs = {symbol: np.concatenate([piece.inputs[symbol] for piece in pieces]) for symbol in first.inputs}
    return Governing(joined("rows"), joined("state"), inputs, joined("at"), joined("parts"))
