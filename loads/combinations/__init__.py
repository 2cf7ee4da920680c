"""The combinations of a rule set, written into a model's own ``load_cases`` and ``combinations``."""

from fopfem.loads.combinations.builder import CombinationBuilder
from fopfem.loads.combinations.components import with_joined_components
from fopfem.loads.combinations.npd import npd_combinations
from fopfem.loads.combinations.rs import rs_combinations
from fopfem.loads.combinations.vsn import vsn_combinations
from fopfem.models.log import Log
from fopfem.models.schema.combine import Combine
from fopfem.models.schema.model import Model

RULES = {"rs-fop": "RS FOP II", "vsn-51.3-85": "VSN 51.3-85", "npd-1987": "NPD 1987"}


def with_combinations(model: Model, combine: Combine, log: Log, *, damaged: bool) -> Model:
    model = with_joined_components(model, log, both_horizontals=combine.rules == "npd-1987")
    builder = CombinationBuilder(model, RULES[combine.rules], log)
    if combine.rules == "npd-1987":
        npd_combinations(builder, combine, damaged=damaged)
    elif combine.rules == "rs-fop":
        rs_combinations(builder, combine)
    else:
        vsn_combinations(builder, combine)
    return builder.finished()
