"""Wave and wind loads of a small model, summed without the solver."""

import numpy as np

from fopfem.loads.morison import sea_loads
from fopfem.loads.wind import wind_loads
from fopfem.models.log import Log
from fopfem.models.mesh import build_mesh
from fopfem.models.schema.model import Model
from fopfem.models.spans import gauss

ITEM = ("load_cases", "storm")


def totals(mesh, loads):
    """Force and moment about the base point, `(headings, phases, 6)`."""
    total = np.zeros((loads.positions, 6))
    for pieces in loads.along:
        assert pieces.first == 1
        assert (np.diff(pieces.member) >= 0).all()
        assert (pieces.span[:, 0] >= 0).all() and (np.diff(pieces.span, axis=1) >= 0).all() and pieces.span.max() <= 1
        start, end = pieces.span[:, :1], pieces.span[:, 1:]
        at = start + (end - start) * gauss(pieces.force.shape[1])[0][:, None]
        arm = mesh.members.points(pieces.member, at.reshape(len(at), -1)).reshape(*at.shape, 3) - mesh.base_point
        force = np.einsum("ngcp,ncx->ngpx", pieces.force, mesh.members.axes[pieces.member, 1:])
        total += np.concatenate([force, np.cross(arm, force)], axis=-1).sum(axis=(0, 1))
    if loads.nodal is not None:
        force, moment = np.split(loads.nodal.transpose(0, 2, 1), 2, axis=-1)
        moment = moment + np.cross((mesh.points - mesh.base_point)[:, None], force)
        total += np.concatenate([force, moment], axis=-1).sum(axis=0)
    return total.reshape(*loads.grid, 6)


def sea_totals(keys, headings=(0,), phases=(0,), log=None, **case):
    model = Model(**keys, load_cases={"storm": case})
    mesh = build_mesh(model)
    angles = np.array(headings), np.array(phases)
    return totals(mesh, sea_loads(model, mesh, model.load_cases["storm"], *angles, log or Log(), ITEM))


def wind_totals(keys, headings=(0,), log=None, **case):
    model = Model(**keys, load_cases={"storm": case})
    mesh = build_mesh(model)
    loads = wind_loads(model, mesh, model.load_cases["storm"], np.array(headings), log or Log(), ITEM)
    return totals(mesh, loads)[:, 0]
