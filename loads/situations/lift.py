"""A block that hangs in slings from one hook. VSN 51.3-85 3.6."""

from typing import Any

import numpy as np

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.context import LoadContext
from fopfem.loads.direct import placed_loads
from fopfem.loads.kinds import LOAD_KINDS, load_keys
from fopfem.loads.mass import carried_masses
from fopfem.loads.resultants import total_load
from fopfem.loads.rigid_body import mass_and_centre
from fopfem.loads.situations.block import steadied
from fopfem.loads.vsn import RULES
from fopfem.loads.vsn.erection import LIFTED
from fopfem.loads.weight import WEIGHED, self_weight_loads
from fopfem.models.constants import DIRECTIONS
from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.geometry import rigid_arm
from fopfem.models.load_arrays import summed
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.models.messages import Message
from fopfem.models.problem import Problem
from fopfem.models.schema.actions import LackOfFit, Rigging
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.sections import General
from fopfem.models.schema.situation import Lift
from fopfem.models.schema.structure import Material, Member, Releases

DIRECT = tuple(kind.key for kind in LOAD_KINDS if kind.make is placed_loads)
ROPE_MODULUS = 1e11
"""Only the product with the area counts."""


def on_hook(block: Model, whole: Model, lift: Lift, weights: tuple[str, ...], log: Log) -> Model:
    """The hook stands above the centre of gravity, so the three supports against swinging carry nothing."""
    calculation = CalculationRecord(RULES, log, ("situation", "lift"))
    block = _drained(block)
    mesh = build_mesh(block)
    case = LoadCase(self_weight=True).model_copy(update=_loads_of(whole, weights, log))
    padeyes = list(dict.fromkeys(lift.padeyes))
    points = mesh.points[[mesh.node(name, (*calculation.item, "padeyes")) for name in padeyes]]
    for name in lift.excess:
        if name not in padeyes:
            raise unknown_name("padeye", name, padeyes, (*calculation.item, "excess", name))
    masses = carried_masses(block, mesh)
    context = LoadContext(Problem(block, mesh, masses), case, ("situation", "weights"), Log())
    total = total_load(mesh, summed(self_weight_loads(context) + placed_loads(context)))[:, 0]
    if total[2] >= 0 or np.hypot(*total[:2]) > -1e-9 * total[2] or abs(total[5]) > -1e-6 * total[2]:
        raise calculation.error(
            "what is lifted is not a plain weight", "Give it mass, and weights that act downward alone"
        )
    hook = np.array([-total[4] / total[2], total[3] / total[2], points[:, 2].max() + lift.hook_height])
    supports = steadied(padeyes, rigid_arm(points - hook)[:, :3, 3:], (0, 1))
    if not supports or np.linalg.matrix_rank(points - hook, tol=1e-3) < 3:
        raise calculation.error(
            "the slings lie in one plane, so the block can tip", "Give padeyes that are not in a line"
        )
    height = mass_and_centre(mesh, masses, WEIGHED)[1][2]
    if height >= hook[2]:
        raise calculation.error(
            f"the centre of gravity, at z = {height:.4g} m, is not below the hook", "Raise hook_height"
        )
    calculation.describe("G", -total[2], "N", "weight on the hook", "from the model")
    for axis, value in zip("xyz", hook, strict=True):
        calculation.describe(f"{axis}_hook", value, "m", "place of the hook", "above the centre of gravity")
    for name, arm in zip(padeyes, hook - points, strict=True):
        calculation.describe(f"L, {name}", float(np.linalg.norm(arm)), "m", "length of the sling", "from the model")
        angle = np.degrees(np.arctan2(arm[2], np.hypot(*arm[:2])))
        calculation.describe(f"angle, {name}", angle, "deg", "its angle to the level", "from the model")
    calculation.governs(
        Message("the structure takes {lifted:g} times the weight, with no dynamic factor", lifted=LIFTED)
    )
    log.record(calculation.working(Message("Lift"), "3.6.2", case="weight"))
    area = lift.sling_stiffness / ROPE_MODULUS
    pinned = Releases(i=("ry", "rz"), j=("rx", "ry", "rz"))
    slings = {
        f"sling-{name}": Member(
            nodes=(name, "hook"), section="sling", material="sling", group="slings", releases=pinned, check=False
        )
        for name in padeyes
    }
    more: dict[str, dict[str, Any]] = {
        "nodes": {"hook": tuple(hook.tolist())},
        "materials": {"sling": Material(E=ROPE_MODULUS, nu=0.3, density=0.0)},
        "sections": {
            "sling": General(shape="general", A=area, Iy=area**2 / 12, Iz=area**2 / 12, J=area**2 / 6, width=area**0.5)
        },
        "members": slings,
    }
    for table, entries in more.items():
        taken = [name for name in entries if name in getattr(block, table)]
        if taken:
            raise InputError("the lift needs this name", "Rename it", item=(table, taken[0]))
    misfits = tuple(LackOfFit(member=f"sling-{name}", excess=excess) for name, excess in lift.excess.items())
    rigging = Rigging(slings=tuple(slings), dynamic_factor=lift.dynamic_factor)
    return block.model_copy(
        update={table: getattr(block, table) | entries for table, entries in more.items()}
        | {
            "supports": supports | {"hook": DIRECTIONS},
            "load_cases": {"weight": case.model_copy(update={"lack_of_fit": misfits, "rigging": rigging})},
            "combinations": {"lift": {"weight": LIFTED}},
        }
    )


def _drained(block: Model) -> Model:
    """In air, members that are open to the sea hold no water."""
    return block.model_copy(
        update={
            key: {
                name: entry.model_copy(update={"flooded": False}) if entry.flooded is True else entry
                for name, entry in getattr(block, key).items()
            }
            for key in ("members", "groups")
        }
    )


def _loads_of(model: Model, names: tuple[str, ...], log: Log) -> dict[str, tuple[Any, ...]]:
    for index, name in enumerate(names):
        if name not in model.load_cases:
            raise unknown_name("load case", name, model.load_cases, ("situation", "weights", index))
        if not any(getattr(model.load_cases[name], key) for key in DIRECT):
            problem = f"case '{name}' has no nodal, point, distributed or area load"
            raise InputError(
                problem, "Remove it: the block's own weight is always lifted", item=("situation", "weights", index)
            )
        left = sorted(load_keys(model.load_cases[name]) - {*DIRECT, "self_weight", "buoyancy"})
        if left:
            log.warn(
                Message(
                    "situation.weights: of case '{name}', {names} is not lifted. Give that weight as masses",
                    name=name,
                    names=some(left),
                )
            )
    return {key: tuple(load for name in names for load in getattr(model.load_cases[name], key)) for key in DIRECT}
