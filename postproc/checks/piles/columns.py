"""What a steel code's column check is given about a pile that the soil does not hold."""

import numpy as np

from fopfem.models.buckling_lengths import K_OF_CANTILEVER
from fopfem.models.constants import Array
from fopfem.models.piles import Piles, scoured_length
from fopfem.models.schema.model import Model
from fopfem.models.section_properties import tube_properties
from fopfem.postproc.checks.steel.inputs import SLENDERNESS_OF_LEG
from fopfem.solvers.response.definition import CaseDefinition

NO_LENGTH = 1e-6


def column_inputs(
    model: Model, piles: Piles, definition: CaseDefinition, tubes: dict[str, Array], row: Array
) -> dict[str, Array]:
    """``(piles, stations)``, from the inputs of the ``tubes``, whose sections are in the rows ``row``.

    L is the effective length: that which gives each section, as built, the pile's Euler load.
    """
    assert definition.pile_euler_loads is not None
    diameter, wall, wear = tubes["D_0"], tubes["t_0"], tubes["wear"]
    bending = piles.sections.EI[row]
    worn = tube_properties(diameter - 2 * wear, wall - wear, 0.3).Iy / tube_properties(diameter, wall, 0.3).Iy
    length = np.maximum(np.pi * np.sqrt(bending / definition.pile_euler_loads[:, None]), NO_LENGTH)
    # As for a member: a pile that carries little gets a great length, which says nothing of how slender it is built.
    scoured = np.array([[scoured_length(model, pile)] for pile in model.piles.values()])
    limited = scoured > 0 if definition.second_order else np.minimum(K_OF_CANTILEVER * scoured / length, 1)
    by_axis = {"L_": length, "k_": 1.0, "k_s": limited, "cm_": 1.0, "EI_": bending * worn.min(axis=1, keepdims=True)}
    values = {stem + axis: value for stem, value in by_axis.items() for axis in "yz"}
    static = not definition.has_spectrum and definition.times is None
    values |= {"lam_max": SLENDERNESS_OF_LEG, "amplify": not (definition.second_order and static)}
    return {symbol: np.broadcast_to(np.asarray(value, float), row.shape) for symbol, value in values.items()}
