"""A wave and a current on the whole structure."""

from fopfem.loads.context import LoadContext
from fopfem.loads.hull import sea_on_shells
from fopfem.loads.morison import sea_loads
from fopfem.models.constants import Array
from fopfem.models.load_arrays import Loads


def sea_on_structure(context: LoadContext, headings: Array, phases: Array) -> list[Loads]:
    """The case's wave and current on the members and on the shells, at ``headings`` and ``phases`` in degrees."""
    on_members = sea_loads(context.model, context.mesh, context.case, headings, phases, context.log, context.item)
    return [on_members, *sea_on_shells(context, headings, phases)]
