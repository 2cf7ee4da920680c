"""Whether the soil can liquefy under the model's loads (RS FOP II 3.1.2.4.15 and 4.2.1.1)."""

from collections.abc import Iterable

from fopfem.loads.kinds import load_kinds
from fopfem.models.errors import some
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.load_case import LoadCase
from fopfem.models.schema.model import Model
from fopfem.models.schema.soils import Sand, SoftClay, SoilLayer


def cover_liquefaction(model: Model, cases: Iterable[LoadCase], log: Log) -> None:
    """Earthquakes can liquefy any cohesionless soil, and waves or ice that under a gravity base."""
    cases = list(cases)
    shaken = any(case.spectrum or case.ground_motion for case in cases)
    cyclic = any(kind.is_cyclic for kind in load_kinds(*cases)) or any(case.history for case in cases)
    if shaken and model.piles:
        soils = dict.fromkeys(pile.soil for pile in model.piles.values())
        loose = [name for name in soils if not all(map(_is_clay, model.soils[name]))]
        if loose:
            log.cover(
                "liquefaction",
                "missing",
                Message(
                    "soil {names} may be cohesionless, and needs an assessment of its cyclic strength",
                    names=some(loose, 2),
                ),
            )
        else:
            log.cover("liquefaction", "ruled out", Message("every layer round the piles is clay"))
    if (shaken or cyclic) and model.footing:
        strength = model.checks and model.checks.foundation
        if strength and strength.undrained and not strength.drained:
            log.cover("liquefaction", "ruled out", Message("the soil under the base is given as clay"))
        else:
            log.cover(
                "liquefaction",
                "missing",
                Message("the soil under the base may be cohesionless, and needs an assessment of its cyclic strength"),
            )


def _is_clay(layer: SoilLayer) -> bool:
    if layer.vsn and layer.vsn.kind:
        return layer.vsn.kind == "clay" and not isinstance(layer, Sand)
    return isinstance(layer, SoftClay)
