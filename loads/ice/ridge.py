"""The keel of a ridge. RS FOP II 3.1.2.3.9, .10, .17 and .21, in SI, with angles in degrees."""

import math

import numpy as np

from fopfem.models.constants import GRAVITY, Array
from fopfem.models.formula import formula


@formula("gamma_e", "N/m3")
def keel_buoyancy(p_k: float, rho_w: float, rho_i: float) -> float:
    """RS FOP II 3.1.2.3.9: buoyancy of the keel."""
    return GRAVITY * (1 - p_k) * (rho_w - rho_i)


@formula("t", "m")
def rubble_depth(h_k: float, h: float) -> float:
    """Depth of the keel under the layer."""
    return h_k - h


@formula("mu")
def passive_factor(phi_k: float) -> float:
    """RS FOP II 3.1.2.3.9: factor of passive pressure."""
    return math.tan(math.radians(45 + phi_k / 2))


@formula("F_k1", "N")
def passive_load(t: float, D: float, mu: float, C_k: float, gamma_e: float) -> float:
    """RS FOP II (3.1.2.3.9-1): failure of the keel in front of a leg."""
    return mu * t * D * (t * mu * gamma_e / 2 + 2 * C_k) * (1 + t / (6 * D))


@formula("F_k2", "N")
def plug_load(t: float, D: float, phi_k: float, C_k: float, gamma_e: float, W_k: float) -> float:
    """RS FOP II (3.1.2.3.9-2): shearing of a plug through the keel."""
    return W_k * (gamma_e * math.tan(math.radians(phi_k)) * t * (D + t) + C_k * (D + 2 * t))


@formula("F_k", "N")
def keel_load(F_k1: float, F_k2: float) -> float:
    """RS FOP II (3.1.2.3.9-3), (3.1.2.3.9-4): load of the keel.

    The second holds wherever the first does not.
    """
    return F_k1 if F_k2 > 2 * F_k1 else 2 * F_k1 * F_k2 / (2 * F_k1 + F_k2)


@formula("z_k", "m")
def keel_load_height(level: float, h: float, t: float) -> float:
    """RS FOP II 3.1.2.3.10: height of the keel's load."""
    return level - (h + t / 3)


@formula("h_rubble", "m")
def rubble_height(h: float) -> float:
    """RS FOP II 3.1.2.3.10: height of piled ice.

    It piles up before a vertical leg. ``h`` is that of the level ice.
    """
    return 8 * h


@formula("F_xk", "N")
def horizontal_keel_load(F_k1: float, alpha: float) -> float:
    """RS FOP II (3.1.2.3.21): horizontal load of the keel."""
    return F_k1 * math.sin(math.radians(alpha))


@formula("F_zk", "N")
def vertical_keel_load(F_k1: float, alpha: float) -> float:
    """RS FOP II (3.1.2.3.21): vertical load of the keel."""
    return F_k1 * math.cos(math.radians(alpha))


def keel_positions(along: Array, reach: Array, top_width: float, bottom_width: float) -> Array:
    """The share of the keel's depth that each leg meets, ``(positions, legs)``. RS FOP II 3.1.2.3.17.

    The legs stand at ``along`` the drift and ``reach`` to either side. The keel is a trapezoid. F_k1 is convex in
    the depth, so the greatest sum comes when an edge of the keel's bottom touches a leg: those are the positions.
    """
    flat = reach + bottom_width / 2
    beyond = abs(along - np.concatenate([along - flat, along + flat])[:, None]) - flat
    return np.where(beyond < 1e-6, 1.0, np.maximum(1 - beyond / max((top_width - bottom_width) / 2, 1e-9), 0.0))
