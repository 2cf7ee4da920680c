"""Whether an earthquake's modes hold enough of the mass."""

import numpy as np

from fopfem.models.log import Log
from fopfem.models.messages import Message, joined
from fopfem.models.schema.model import Model
from fopfem.solvers.analyses.modal import ENOUGH_MASS, Modes
from fopfem.solvers.analyses.ritz import RIGID, Rest

ALL_MASS = 0.99
"""What the modes must hold where the missing mass is left out."""


def cover_mass(model: Model, name: str, modes: Modes, rest: Rest, log: Log) -> None:
    """Says what becomes of the mass that the ``modes`` leave out in the load case ``name``."""
    case, shares = model.load_cases[name], modes.mass_share
    axes = np.array(case.shaken_axes)
    short = np.flatnonzero(axes & (shares < ENOUGH_MASS))
    by_axis = [Message("{share:.1%} along {axis}", share=shares[axis], axis="xyz"[axis]) for axis in short]
    shortfall = Message(
        "load_cases.{case}: the {count} modes hold less than {enough:.0%} of the mass ({shares})",
        case=name,
        count=len(modes.frequencies),
        enough=ENOUGH_MASS,
        shares=joined(", ", by_axis),
    )
    if case.spectrum and not case.spectrum.missing_mass:
        if len(short):
            log.warn(Message("{shortfall}. Raise analysis.modes, or set missing_mass: true", shortfall=shortfall))
        if (shares[axes] < ALL_MASS).any():
            needed = Message("missing_mass: true in {case}, whose modes leave mass out", case=name)
            log.cover("earthquake", "missing", needed)
    elif case.ground_motion and rest.vibrates[axes].any():  # a spectrum takes the rest at its own period
        log.warn(
            Message(
                "{shortfall}. The rest moves with the ground, which holds only if the modes left out are stiff. "
                "Raise analysis.modes",
                shortfall=shortfall,
            )
        )
        needed = Message("more analysis.modes, as those of {case} leave out mass that vibrates", case=name)
        log.cover("earthquake", "missing", needed)
    elif len(short) and modes.frequencies[-1] < RIGID:
        log.warn(
            Message(
                "{shortfall}. The rest is in Ritz modes, which are approximate. Raise analysis.modes",
                shortfall=shortfall,
            )
        )
    elif len(short):
        log.assume(Message("{shortfall}. The rest is stiff, and moves with the ground", shortfall=shortfall))
