"""What the checks of a base leave open, each under its limit state."""

from collections.abc import Iterator

import numpy as np

from fopfem.models.errors import some
from fopfem.models.limit_states import DETAILING
from fopfem.models.log import Log
from fopfem.models.messages import Message, joined
from fopfem.models.schema.footing import FoundationChecks
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.engine.suite import CheckInputs
from fopfem.postproc.checks.footing.inputs import load_inputs, plan_inputs
from fopfem.postproc.checks.footing.plan import GIVEN
from fopfem.solvers.foundations.slab.solution import FootingSolution
from fopfem.solvers.response.combinations import weight_factors

Gap = tuple[Message, str]
"""A reason, and the limit state that it leaves missing."""
LEVEL_LOAD = 1e-4
"""A horizontal force under this share of the vertical one is what the mesh's lack of symmetry gives."""
OF_SOIL = Message(
    "weak layers, slips between skirts, wave pressure on the seabed, cyclic softening and scour are not checked"
)
LOADED_SKIRTS = Message("the soil's pressure on the skirts is not in the forces of their shells")


def skirt_gaps(footing: FootingSolution, inputs: CheckInputs, log: Log) -> Iterator[Gap]:
    base = footing.bed.base
    if not len(base.skirts):
        return
    for response in inputs.design_responses:
        for window in response.windows():
            loads = np.abs(footing.loads(window))
            level = np.hypot(loads[0], loads[1]) + 2 * loads[5] / base.size.min()
            if level.max() > LEVEL_LOAD * loads[2].max():
                yield LOADED_SKIRTS, "skirts"
                return
    log.cover("skirts", "ruled out", Message("no design case pushes or twists the base"))


def dry_weight_gaps(inputs: CheckInputs, log: Log) -> Iterator[Gap]:
    model, solved = inputs.model, inputs.solved
    factors = {name: weight_factors(model, solved.definitions[name]) for name in solved.design_cases}
    dry = [name for name, (weight, buoyancy) in factors.items() if weight and not buoyancy]
    if dry and model.site:
        log.warn(
            Message(
                "checks.foundation: the weight in {names} has no buoyancy, so the base seems safer against "
                "sliding and overturning than it is. Add buoyancy: true",
                names=some(dry, 4),
            )
        )
        yield Message("the weight in {names} has no buoyancy", names=some(dry, 4)), "foundation"


def key_gaps(checks: FoundationChecks, footing: FootingSolution, inputs: CheckInputs, log: Log) -> Iterator[Gap]:
    """The criteria of RS FOP II whose keys are not given. Limits of movement are a matter of service."""
    moves = checks.movement
    skirted = len(footing.bed.base.skirts) > 0
    required = {
        "base_pressure (3.1.2.5)": not checks.base_pressure,
        "penetration (4.2.1.2)": skirted and not checks.penetration,
        Message("undrained or drained (4.2.1.3)"): not checks.factors,
        "eccentricity (4.2.1.4)": not checks.eccentricity and not _within_kern(footing, inputs, log),
        "movement.consolidation (4.2.1.5)": bool(moves and moves.settlement and moves.consolidation is None),
    }
    of_skirts = {"skirt_pressure (4.2.1.6)": skirted and not checks.skirt_pressure}
    of_service = {f"movement.{key} (4.2.1.5)": not getattr(moves, key, None) for key in ("settlement", "shift", "tilt")}
    # Whether skirts count is settled by their load, in skirt_gaps.
    for lacks, limit_state in ((required, "foundation"), (of_skirts | of_service, DETAILING)):
        keys = [key for key, lacking in lacks.items() if lacking]
        if keys:
            yield Message("checks.foundation lacks {keys}", keys=joined(", ", keys)), limit_state


def _within_kern(footing: FootingSolution, inputs: CheckInputs, log: Log) -> bool:
    plan = plan_inputs(footing.bed.base, inputs.mesh.shells)
    reach = 0.0
    for response in inputs.design_responses:
        values = FormulaValues(GIVEN, plan | load_inputs(footing, response))
        with np.errstate(all="ignore"):
            reach = float(np.maximum(reach, np.max(values["e"] / values["e_ult"])))
    if reach <= 1:
        log.cover(
            "foundation",
            "ruled out",
            Message("the resultant reaches {reach:.2f} of the way to the edge of the kern", reach=reach),
        )
    return reach <= 1
