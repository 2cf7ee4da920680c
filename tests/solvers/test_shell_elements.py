"""Single shells and patches. Expected values are closed forms."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from shell_models import SHAPES, frame_of, grid, rectangle

from fopfem.models.geometry import rigid_arm
from fopfem.solvers.elements.shell import ShellBatch, ShellElements

E, NU = 30e9, 0.2
PLANE = np.array([[1, NU, 0], [NU, 1, 0], [0, 0, (1 - NU) / 2]]) * E / (1 - NU**2)
TURN = Rotation.from_rotvec([0.4, -1.1, 0.7]).as_matrix()
SINGLES = {
    "square": [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]],
    "warped": [[0, 0, 0], [1, 0, 0], [1, 1, 0.1], [0, 1, 0]],
    "skew and warped": [[0, 0, 0], [2, 0.3, 0.1], [1.7, 1, -0.1], [0.6, 1.4, 0]],
    "triangle": [[0, 0, 0], [2, 0.3, 0.1], [0.6, 1.4, 0]],
}


def single(points, thickness=0.05, order=None):
    model = grid(rectangle(1, 1), 1, 1, thickness, node_sets={})
    model["nodes"] = dict(enumerate(np.array(points, float).tolist()))
    model["shells"] = {"s": {"nodes": list(order or range(len(points))), "group": "wall"}}
    return frame_of(model)


def dense(mesh, matrices=ShellBatch.stiffness):
    total = np.zeros((mesh.held.size,) * 2)
    for batch in ShellElements(mesh.shells).batches():
        own = (6 * batch.nodes[..., None] + np.arange(6)).reshape(len(batch.rows), -1)
        np.add.at(total, (own[:, :, None], own[:, None]), matrices(batch))
    return total


@pytest.mark.parametrize("thickness", [0.002, 0.1, 5.0])
@pytest.mark.parametrize("name", SINGLES)
def test_a_free_shell_has_exactly_six_rigid_modes(name, thickness):
    mesh = single(SINGLES[name] @ TURN + 30, thickness)
    stiffness = dense(mesh)
    values = np.linalg.eigvalsh(stiffness)
    assert (np.abs(values) < 1e-12 * values[-1]).sum() == 6
    assert values[6] > 0
    assert np.abs(stiffness @ rigid_arm(mesh.points).reshape(-1, 6)).max() < 1e-12 * values[-1]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_free_curved_mesh_has_exactly_six_rigid_modes(shape):
    mesh = frame_of(grid(lambda u, v: (u, v, 0.3 * u * v + 0.2 * u * u), 3, 3, 0.01, shape=shape, jitter=0.2))
    values = np.linalg.eigvalsh(dense(mesh))
    assert (np.abs(values) < 1e-12 * values[-1]).sum() == 6


@pytest.mark.parametrize("matrices", [ShellBatch.stiffness, ShellBatch.mass])
@pytest.mark.parametrize("name", SINGLES)
def test_matrices_do_not_depend_on_node_order_or_attitude(name, matrices):
    points = np.array(SINGLES[name])
    first, count = dense(single(points), matrices), len(points)
    turn = np.kron(np.eye(2 * count), TURN)
    for start in range(count):
        for way in (1, -1):
            other = dense(single(points @ TURN, order=[(start + way * n) % count for n in range(count)]), matrices)
            assert np.abs(turn @ other @ turn.T - first).max() < 1e-12 * first.max()


@pytest.mark.parametrize("thickness", [1e-3, 0.3, 3.0])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_distorted_patch_holds_constant_forces_and_moments(shape, thickness):
    model = grid(rectangle(3, 2), 4, 3, thickness, shape=shape, jitter=0.25)
    for number, shell in enumerate(model["shells"].values()):
        shell["nodes"] = np.roll(shell["nodes"], number).tolist()
    mesh = frame_of(model)
    x, y, _ = mesh.points.T
    (ex, ey, exy), (kx, ky, kxy) = (2e-4, -1e-4, 3e-4), (1e-4, 3e-4, -2e-4)
    sag = -(kx * x * x + ky * y * y + kxy * x * y) / 2
    exact = np.column_stack(
        [ex * x + exy * y, ey * y, sag, -ky * y - kxy * x / 2, kx * x + kxy * y / 2, 0 * x - exy / 2]
    )
    # Nothing holds the rotations about the normal, even on the boundary.
    free = np.ones_like(mesh.held)
    free[np.concatenate(list(mesh.node_sets.values())), :5] = False
    free, stiffness, motion = free.ravel(), dense(mesh), exact.ravel().copy()
    motion[free] = np.linalg.solve(stiffness[np.ix_(free, free)], -stiffness[np.ix_(free, ~free)] @ motion[~free])
    assert motion == pytest.approx(exact.ravel(), abs=1e-11)
    forces, moments = thickness * PLANE @ (ex, ey, exy), thickness**3 / 12 * PLANE @ (kx, ky, kxy)
    for batch in ShellElements(mesh.shells).batches():
        values = np.einsum("ncrk,nk->ncr", batch.resultants(), exact[batch.nodes].reshape(len(batch.rows), -1))
        assert np.abs(values[..., :3] - forces).max() < 1e-8 * forces.max()
        assert np.abs(values[..., 3:] - [*moments, 0, 0]).max() < 1e-8 * moments.max()


@pytest.mark.parametrize("shape", SHAPES)
def test_the_mass_matrix_has_the_inertia_of_a_block(shape):
    mesh = frame_of(grid(rectangle(3, 2), 3, 2, 0.5, shape=shape, jitter=0.25))
    rigid = rigid_arm(mesh.points - (1.5, 1, 0)).reshape(-1, 6)
    inertia = 2500 * 3 * np.diag([1, 1, 1, (4 + 0.25) / 12, (9 + 0.25) / 12, 13 / 12])
    assert rigid.T @ dense(mesh, ShellBatch.mass) @ rigid == pytest.approx(inertia, abs=1e-8)


def test_stiffness_factors_scale_membrane_and_bending_apart():
    model = grid(rectangle(3, 2), 2, 2, 0.5, shape="mixed")
    whole = dense(frame_of(model))
    model["shell_groups"]["wall"]["stiffness_factor"] = [0.8, 0.3]
    factor = np.tile([0.8, 0.8, 0.3, 0.3, 0.3, 0.8], 9)
    assert dense(frame_of(model)) == pytest.approx(whole * factor, abs=1e-12 * whole.max())
