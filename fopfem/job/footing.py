"""The part of a job that stands a gravity base on its bed."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fopfem.models.errors import InputError, some
from fopfem.models.footing import Base, find_base
from fopfem.models.geometry import turning
from fopfem.models.log import Log, Step, Working
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model
from fopfem.postproc.footing import FootingSolution
from fopfem.postproc.solution import Solution
from fopfem.solvers.assembly import Block
from fopfem.solvers.foundations.slab import matched_bed, winkler_bed
from fopfem.solvers.response.case_response import CaseResponse

SEABED = "seabed"
SOFTEST = 1e5
"""A shear modulus in Pa that no seabed under a platform is below."""
SLIGHT = 1e-6
HARMLESS = 0.005
"""A pull of this share of the bed's forces hides 0.6 % of the peak pressure under a rigid rectangle."""
LINEAR = "A spectrum is linear, so no gap opens under it, nor under a history. Add ballast, or widen the base"
NO_WEIGHT = "Combine it with the platform's weight"
NO_LIFT_OFF = "Remove lift_off: false, or add ballast"


def with_footing(model: Model, mesh: Mesh, log: Log) -> tuple[Mesh, FootingSolution | None]:
    """The bed, and the frame with the seabed node if the bed needs one."""
    given = model.footing
    if given is None:
        if model.checks and model.checks.foundation:
            raise InputError("there is no bed to check", "Give footing", item=("checks", "foundation"))
        return mesh, None
    base = find_base(model, mesh, given.groups, log)
    if mesh.held[base.nodes].any():
        log.warn("footing: supports hold the slab too, and the bed and its checks see only the rest of the load")
        log.cover("foundation", "missing", "supports hold the slab and take load from the bed: remove them")
    if given.modulus:
        bed = winkler_bed(base, mesh.points, given.modulus.vertical, given.modulus.horizontal)
        return mesh, FootingSolution(bed, "a bed of the given moduli", given.lift_off)
    if given.shear_modulus is not None and given.nu is not None:
        from fopfem.solvers.foundations.slab.stiffness import half_space

        six, method = half_space(base, given.shear_modulus, given.nu)
        _report_half_space(base, given.shear_modulus, given.nu, six, method, log)
        turn = turning(np.block([[base.axes, np.zeros((2, 1))], [0.0, 0.0, 1.0]]))
        stiffness = turn.T @ np.diag(six) @ turn
    else:
        stiffness, method = np.diag(np.array(given.stiffness)), "a base of the given stiffnesses"
    bed = matched_bed(base, mesh.points, stiffness, len(mesh.points))
    name = SEABED
    while name in mesh.node_names:
        name += "_"
    mesh = replace(
        mesh,
        node_names=(*mesh.node_names, name),
        points=np.vstack([mesh.points, base.centre]),
        held=np.pad(mesh.held, ((0, 1), (0, 0))),
        springs=np.pad(mesh.springs, ((0, 1), (0, 0))),
    )
    return mesh, FootingSolution(bed, method, given.lift_off)


def _report_half_space(base: Base, G: float, nu: float, six: np.ndarray, method: str, log: Log) -> None:
    if G < SOFTEST:
        log.warn(f"footing.shear_modulus: {G:g} Pa is softer than any seabed. Bare numbers are in Pa: write '60 MPa'")
    if base.shape == "open":
        log.warn(
            "footing: the base is a ring, a cross or separate pads, and the half-space formulas are for solid bases. "
            "Give its stiffness or modulus instead"
        )
        log.cover("foundation", "missing", "the base is not solid, so the bed needs footing.stiffness or modulus")
    if len(base.skirts):
        log.assume("footing: the bed is that of a base on the surface; the skirts add no stiffness")
    inputs = (
        Step("G", G, "Pa", "shear modulus"),
        Step("nu", nu, "", "Poisson's ratio"),
        Step("A", base.area, "m2", "area of the base"),
        *(
            Step(name, float(size), "m", f"its size along {axis}")
            for name, axis, size in zip("LB", "uv", base.size, strict=True)
        ),
        Step("angle", float(np.degrees(np.arctan2(*base.axes[0, ::-1]))), "deg", "from x to its longer axis u"),
    )
    steps = tuple(
        Step(f"K_{'r' * turns}{axis}", float(six[3 * turns + index]), unit, f"stiffness {way} {axis}")
        for turns, (way, unit) in enumerate((("along", "N/m"), ("about", "N m/rad")))
        for index, axis in enumerate("uvz")
    )
    log.record(Working("Stiffness of the rigid base", "from secondary sources", inputs, steps, method))


def bed_springs(found: FootingSolution | None) -> list[Block]:
    return found.bed.blocks() if found else []


def warn_of_tension(solution: Solution, log: Log) -> None:
    """Of the design cases in which the bed pulls on the slab. Unless the pull is slight, their results do not hold."""
    footing = solution.footing
    if footing is None:
        return
    pulls = defaultdict(list)
    for response in map(solution.response, solution.design_cases):
        pull = max(_pull(footing, window) for window in response.windows())
        if pull.share > SLIGHT and pull.case not in footing.unbalanced:
            pulls[_why_it_pulls(solution, footing, response)].append(pull)
    for (limit_state, remedy), cases in pulls.items():
        worst = max(cases)
        others = [pull.case for pull in cases if pull is not worst]
        text = f"footing: the bed pulls on the slab in {worst.case}{worst.place}: {worst.stress / 1e3:.3g} kPa, "
        text += f"with {worst.area:.0%} of the base in tension."
        if others:
            text += f" It pulls in {some(others, 3)} too."
        log.warn(f"{text} {remedy}")
        if worst.share > HARMLESS:
            log.cover(limit_state, "missing", f"the bed pulls on the slab in {worst.case}. {remedy}")


class _Pull(NamedTuple):
    """At the position where the springs pull hardest."""

    share: float  # of the pull, in the magnitudes of all the springs' forces
    stress: float
    area: float  # as a share of the base
    case: str
    place: str


def _pull(footing: FootingSolution, response: CaseResponse) -> _Pull:
    base, pressure = footing.bed.base, footing.pressure(response, -1)
    tension = base.areas @ np.maximum(-pressure, 0.0)
    position = int(tension.argmax())
    pressure = pressure[:, position]
    share = tension[position] / max(base.areas @ np.abs(pressure), 1.0)
    area = base.areas @ (pressure < 0) / base.area
    return _Pull(share, -pressure.min(), area, response.definition.name, response.definition.place(position))


def _why_it_pulls(solution: Solution, footing: FootingSolution, response: CaseResponse) -> tuple[str, str]:
    """The limit state that this leaves open, and the remedy."""
    definition = response.definition
    histories = [solution.histories[name] for name in definition.factors if name in solution.histories]
    if definition.spectrum_terms or histories:
        quake = definition.spectrum_terms or any("ground" in facts.traces for facts in histories)
        return "earthquake" if quake else "foundation", LINEAR
    return "foundation", NO_WEIGHT if footing.lift_off else NO_LIFT_OFF
