"""Weights that load cases place on the structure, as mass. Self weight leaves this kind of mass out."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fopfem.loads.context import LoadContext, case_context
from fopfem.loads.direct import placed_loads
from fopfem.loads.kinds import load_kinds
from fopfem.loads.mass import POINTS
from fopfem.loads.weight_cases import may_be_weight, uses_mass, weight_shares
from fopfem.models.combinations import combination_factors
from fopfem.models.constants import GRAVITY, Array
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.load_arrays import Loads, member_loads, summed
from fopfem.models.log import Log
from fopfem.models.masses import Masses, NodeMasses
from fopfem.models.mesh import Mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.spans import Spans

ROUNDING = 1e-9
SLIGHT_SHARE = 0.02
"""Of the lumped masses: a further mass that lengthens their period by no more than 1 %."""


@dataclass(frozen=True)
class _Placed:
    """Downward forces over g, in kg."""

    on_nodes: Array  # (nodes,)
    spans: Array  # (pieces, 3) the member, and the shares at which the piece starts and ends
    on_spans: Array  # (pieces, POINTS)

    @property
    def amounts(self) -> Array:
        return np.concatenate([self.on_nodes, self.on_spans.ravel()])

    @property
    def members(self) -> Array:
        return self.spans[:, 0].astype(int)

    def downward(self, share: float) -> "_Placed":
        """Of these forces times ``share``. Where they cancel they are a couple, such as the wind's, and no weight."""
        if abs(self.amounts.sum()) <= 1e-6 * np.abs(self.amounts).sum():
            share = 0.0
        return _Placed(np.maximum(share * self.on_nodes, 0.0), self.spans, np.maximum(share * self.on_spans, 0.0))


def masses_from_cases(problem: Problem, log: Log) -> Masses:
    """The mass that ``analysis.mass_from`` names, or else that which the kinds and the combinations show."""
    model, mesh = problem.model, problem.mesh
    if model.analysis.mass_from is not None:
        return _as_named(problem, model.analysis.mass_from, log)
    if not uses_mass(model):
        return Masses()
    loadings = weight_shares(model)
    names = dict.fromkeys(name for shares in loadings for name in shares)
    placed = {name: _placed(problem, name, log) for name in names}
    for name, weights in placed.items():
        share = max((shares[name] for shares in loadings if name in shares), key=abs)
        mass = weights.downward(share).amounts.sum()
        if mass:
            log.assume(
                Message(
                    "load_cases.{name}: {mass:.6g} kg of its weight moves with the structure, as mass",
                    name=name,
                    mass=mass,
                )
            )
    _log_loads_without_mass(problem, set(names), log)
    sums = [_joined([placed[name].downward(share) for name, share in shares.items()]) for shares in loadings]
    return _masses(mesh, _heaviest(mesh, sums)) if sums else Masses()


def with_loading(problem: Problem, shares: dict[str, float]) -> Masses:
    """The problem's masses with these ``shares`` of the weights on board, in place of the heaviest of all."""
    mesh, masses = problem.mesh, problem.masses
    lines = {kind: line for kind, line in masses.lines.items() if kind != "loads"}
    points = {kind: point for kind, point in masses.points.items() if kind != "loads"}
    rest = replace(masses, lines=lines, points=points)
    placed = [_placed(problem, name, Log()).downward(share) for name, share in shares.items()]
    return rest + _masses(mesh, _joined(placed)) if placed else rest


def _as_named(problem: Problem, factors: dict[str, float], log: Log) -> Masses:
    model, mesh = problem.model, problem.mesh
    parts = []
    for name, factor in factors.items():
        item = ("analysis", "mass_from", name)
        if name not in model.load_cases:
            raise unknown_name("load case", name, model.load_cases, item)
        placed = _placed(problem, name, log)
        least, most = placed.amounts.min(), placed.amounts.max()
        if most <= 0 or least < -ROUNDING * most:
            fault = "no downward nodal, point, distributed or area load" if most <= 0 else "an upward load"
            raise InputError(f"the case has {fault}", "Name a case that holds weights alone", item=item)
        parts.append(placed.downward(factor))
        log.assume(
            Message(
                "analysis.mass_from.{name}: {mass:.6g} kg is taken from the downward forces that the case places on "
                "nodes, members and decks",
                name=name,
                mass=parts[-1].amounts.sum(),
            )
        )
    shown = dict.fromkeys(name for shares in weight_shares(model) for name in shares) if uses_mass(model) else {}
    left_out = _with_weight(problem, [name for name in shown if name not in factors])
    if left_out:
        log.warn(
            Message(
                "analysis.mass_from: it leaves out {names}, so those weights have no inertia. Name them too, or "
                "remove mass_from",
                names=some(left_out),
            )
        )
    return _masses(mesh, _joined(parts)) if parts else Masses()


def _log_loads_without_mass(problem: Problem, counted: set[str], log: Log) -> None:
    model = problem.model
    cases = model.load_cases
    uncounted = [name for name, case in cases.items() if name not in counted and not case.kind and may_be_weight(case)]
    uncounted = _with_weight(problem, uncounted)
    if not uncounted:
        return
    text = Message(
        "the downward loads of {names} are no mass, as no kind or combination shows them to be weights",
        names=some(uncounted),
    )
    # A lesser load beside a topside that does count is one that the user has chosen to leave off.
    lumped = sum(lump.mass for lump in model.masses.values())
    least = max(placed_mass(problem, counted), SLIGHT_SHARE * lumped)
    combined = {name for factors in combination_factors(model).values() for name in factors}
    alone = [name for name in uncounted if name not in combined]
    kinds = load_kinds(*cases.values())
    at_stake = {
        "earthquake": uncounted if any(case.is_earthquake for case in cases.values()) else [],
        "fatigue": uncounted if model.fatigue and model.fatigue.has_cycles else [],
        "wave_dynamics": alone if model.checks and any(kind.is_wave for kind in kinds) else [],
        "ice_vibration": alone
        if model.checks and any(kind.is_cyclic and kind.category == "ice" for kind in kinds)
        else [],
    }
    affected = {state: names for state, names in at_stake.items() if placed_mass(problem, names) > least}
    if not affected:
        log.assume(Message("analysis.mass_from: {text}", text=text))
        return
    log.warn(
        Message(
            "analysis.mass_from: {text}. Give each a kind, combine it with the dynamic case, or give mass_from",
            text=text,
        )
    )
    for limit_state, names in affected.items():
        log.cover(
            limit_state,
            "missing",
            Message("a kind or analysis.mass_from, to say whether {names} is weight", names=some(names)),
        )


def placed_mass(problem: Problem, names: Iterable[str]) -> float:
    """In kg: that of the downward loads of some load cases."""
    return float(sum(_placed(problem, name, Log()).downward(1.0).amounts.sum() for name in names))


def _with_weight(problem: Problem, names: list[str]) -> list[str]:
    return [name for name in names if placed_mass(problem, [name])]


def _placed(problem: Problem, name: str, log: Log) -> _Placed:
    mesh = problem.mesh
    loads = _weight_loads(case_context(problem, name, log))
    spans = [np.zeros((0, 3))]
    weights = [np.zeros((0, POINTS))]
    for pieces in loads.along:
        count = len(pieces.member)
        force = pieces.part(np.arange(count), np.zeros(count), np.ones(count), POINTS)[:, :, :3, 0]
        weights.append(-np.einsum("npc,nc->np", force, mesh.members.axes[pieces.member, :, 2]))
        spans.append(np.column_stack([pieces.member, pieces.span[:, :, 0]]))
    assert loads.nodal is not None
    return _Placed(-loads.nodal[:, 2, 0] / GRAVITY, np.concatenate(spans), np.concatenate(weights) / GRAVITY)


def _weight_loads(context: LoadContext) -> Loads:
    """Of every key that can place a weight. The first function always runs, and so the sum has ``nodal``."""
    functions = [placed_loads, *(kind.weight for kind in load_kinds(context.case) if kind.weight)]
    return summed([loads for make in dict.fromkeys(functions) for loads in make(context)])


def _joined(parts: list[_Placed]) -> _Placed:
    return _Placed(
        np.sum([part.on_nodes for part in parts], axis=0),
        np.concatenate([part.spans for part in parts]),
        np.concatenate([part.on_spans for part in parts]),
    )


def _heaviest(mesh: Mesh, loadings: list[_Placed]) -> _Placed:
    """On each node and each member, the heaviest loading. Weights that never act together do not add up there."""
    totals = [np.bincount(loading.members, loading.on_spans.sum(axis=1), len(mesh.members)) for loading in loadings]
    heaviest = np.argmax(totals, axis=0)
    parts = []
    for index, loading in enumerate(loadings):
        governs = (heaviest[loading.members] == index) & loading.on_spans.any(axis=1)
        parts.append(replace(loading, spans=loading.spans[governs], on_spans=loading.on_spans[governs]))
    return replace(_joined(parts), on_nodes=np.max([loading.on_nodes for loading in loadings], axis=0))


def _masses(mesh: Mesh, placed: _Placed) -> Masses:
    rows = np.flatnonzero(placed.on_nodes)
    points = {"loads": NodeMasses.of_bodies(rows, placed.on_nodes[rows])}
    if not len(placed.spans):
        return Masses({}, points)
    mass = placed.on_spans[:, :, None, None] * np.array([1.0, 1, 1, 0, 0, 0])[:, None]
    spans = Spans(placed.members, placed.spans[:, 1], placed.spans[:, 2])
    return Masses({"loads": member_loads(mesh.members, spans, mass, local=True)}, points)
