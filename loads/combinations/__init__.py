"""The combinations of a rule set, spelled out into a model's own ``load_cases`` and ``combinations``."""

from fopfem.loads.combinations.builder import CombinationBuilder
from fopfem.loads.combinations.components import with_joined_components
from fopfem.models.log import Log
from fopfem.models.schema.combine import Combine
from fopfem.models.schema.model import Model

RULES = {"rs-fop": "RS FOP II", "vsn-51.3-85": "VSN 51.3-85", "npd-1987": "NPD 1987"}


def with_combinations(model: Model, given: Combine, log: Log, *, damaged: bool) -> Model:
    model = with_joined_components(model, log, both_horizontals=given.rules == "npd-1987")
    draft = CombinationBuilder(model, RULES[given.rules], log)
    if given.rules == "npd-1987":
        from fopfem.loads.combinations.npd import npd_combinations

        npd_combinations(draft, given, damaged=damaged)
    elif given.rules == "rs-fop":
        from fopfem.loads.combinations.rs import rs_combinations

        rs_combinations(draft, given)
    else:
        from fopfem.loads.combinations.vsn import vsn_combinations

        vsn_combinations(draft, given)
    return draft.finished()
