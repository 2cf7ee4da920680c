"""Wave and current loads on the lengths of pile that scour lays bare."""

import numpy as np

from fopfem.loads.morison.kernel import Flow, Pieces, morison_forces
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.geometry import member_axes
from fopfem.models.immersion import morison_coefficients
from fopfem.models.mesh import Mesh
from fopfem.models.piles import SHORT_BARE, pile_direction, pile_tube, scoured_length
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.schema.structure import Member


def exposed_lengths(model: Model) -> dict[str, float]:
    """Of the piles that have one. A shallow local hole is taken to shelter the pile."""
    lengths = {}
    for name, pile in model.piles.items():
        deep = scoured_length(model, pile) > SHORT_BARE * _diameter(model, name, 0.0)
        length = scoured_length(model, pile, local=deep)
        if length > 1e-6:
            lengths[name] = length
    return lengths


def bare_pile_loads(model: Model, mesh: Mesh, site: Site, flow: Flow, of_members: Array) -> Array | None:
    """``(nodes, 6, positions)``. Each length's whole force acts at its head, where it sways the pile most.

    A length that is the lowest share of the scoured depth takes the flow of that share of the site's depth.
    """
    lengths = exposed_lengths(model)
    if not lengths:
        return None
    piles = [model.piles[name] for name in lengths]
    length = np.array(list(lengths.values()))
    heads = np.array([mesh.node(pile.head) for pile in piles])
    down = np.array([pile_direction(pile) for pile in piles])
    axes = member_axes(down, np.zeros(len(piles)))
    along = length[:, None] * down
    height = site.depth * along[:, 2] / (along[:, 2] - site.depth)
    start = np.column_stack([mesh.points[heads, :2], height - site.depth])
    zones = [zone for zone in site.marine_growth if zone.bottom <= -site.water_depth <= zone.top]
    growth = max((zone.thickness for zone in zones), default=0.0)
    width = np.array([_diameter(model, *entry) for entry in lengths.items()]) + 2 * growth
    cd, cm, shielding = _coefficients(model, of_members, fouled=growth > 0, waves=len(flow.velocity) > 0)
    scale = site.water_density * shielding * length
    pieces = Pieces(
        span=np.tile([[0.0], [1.0]], (len(piles), 1, 1)),
        line=np.stack([start, np.column_stack([along[:, :2], -height])], axis=1),
        width=np.column_stack([width, np.zeros(len(piles))]),
        axes=np.ascontiguousarray(axes),
        drag=scale * cd / 2,
        inertia=scale * cm * np.pi / 4,
        harmonics=np.full(len(piles), len(flow.velocity), np.int64),
    )
    nodal = np.zeros((len(mesh.points), 6, flow.turns.shape[1]))
    nodal[heads, :3] = axes[:, 1:].swapaxes(1, 2) @ morison_forces(flow, pieces).sum(axis=1)
    return nodal


def _diameter(model: Model, name: str, length: float) -> float:
    """The greatest within ``length`` of the head."""
    pile = model.piles[name]
    starts = np.cumsum([0.0, *(segment.length for segment in pile.segments)])
    sections = [*(segment.section or pile.section for segment in pile.segments), pile.section]
    met = [section for section, start in zip(sections, starts, strict=True) if start <= length]
    return max(pile_tube(model, section, ("piles", name, "section")).D for section in met)


def _coefficients(model: Model, of_members: Array, *, fouled: bool, waves: bool) -> tuple[float, float, float]:
    """Cd, Cm and shielding of the group ``piles`` or the site, or else the greatest of any member."""
    pile = Member.model_construct(group="piles")
    (stated,) = morison_coefficients(model.model_copy(update={"members": {"pile": pile}}))
    stated = np.where(np.isnan(stated), np.fmax.reduce(of_members, axis=0, initial=np.nan), stated)
    cd, cm = stated[2:4] if fouled else stated[:2]
    if np.isnan(cd) or (waves and np.isnan(cm)):
        raise InputError(
            "the sea loads the piles where scour lays them bare, and they lack a Morison coefficient",
            "Give cd and cm under morison, for the site or the group piles",
            item=("site", "morison"),
        )
    return cd, cm if waves else 0.0, stated[4]
