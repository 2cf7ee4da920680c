"""What every stage of a job starts from."""

from dataclasses import dataclass, field

from fopfem.models.cache import Cache
from fopfem.models.masses import Masses
from fopfem.models.mesh import Mesh
from fopfem.models.schema.model import Model


@dataclass(frozen=True)
class Problem:
    """A model with its arrays. A stage takes it, and returns a result of its own.

    Attributes:
        model: Validated, with its includes, generators and rules expanded.
        mesh: Its nodes, members and shells as arrays, in SI.
        masses: What the structure carries besides its own mass, in kg. Added water is there if modes are needed.
        cache: The one cache of a run. A copy made by ``dataclasses.replace`` shares it.
    """

    model: Model
    mesh: Mesh
    masses: Masses
    cache: Cache = field(default_factory=Cache, repr=False)
