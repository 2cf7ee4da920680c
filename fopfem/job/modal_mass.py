"""Whether an earthquake's modes hold enough of the mass."""

import numpy as np

from fopfem.models.log import Log
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.modal import ENOUGH_MASS, Modes
from fopfem.solvers.analyses.ritz import RIGID, Rest

ALL_MASS = 0.99
"""What the modes must hold where the missing mass is left out."""


def cover_mass(model: Model, name: str, modes: Modes, rest: Rest, log: Log) -> None:
    case, shares = model.load_cases[name], modes.mass_share
    axes = np.array(case.shaken_axes)
    short = np.flatnonzero(axes & (shares < ENOUGH_MASS))
    listed = ", ".join(f"{shares[axis]:.1%} along {'xyz'[axis]}" for axis in short)
    problem = f"load_cases.{name}: the {len(modes.frequencies)} modes hold less than {ENOUGH_MASS:.0%} of the mass"
    if case.spectrum and not case.spectrum.missing_mass:
        if len(short):
            log.warn(f"{problem} ({listed}). Raise analysis.modes, or set missing_mass: true")
        if (shares[axes] < ALL_MASS).any():
            log.cover("earthquake", "missing", f"missing_mass: true in {name}, whose modes leave mass out")
    elif case.ground_motion and rest.vibrates[axes].any():  # a spectrum takes the rest at its own period
        log.warn(
            f"{problem} ({listed}). The rest moves with the ground, which holds only if the modes left out are stiff. "
            "Raise analysis.modes"
        )
        log.cover("earthquake", "missing", f"more analysis.modes, as those of {name} leave out mass that vibrates")
    elif len(short) and modes.frequencies[-1] < RIGID:
        log.warn(f"{problem} ({listed}). The rest is in Ritz modes, which are approximate. Raise analysis.modes")
    elif len(short):
        log.assume(f"{problem} ({listed}). The rest is stiff, and moves with the ground")
