"""Bounds that rule out ways of failing for which members have no check. Each errs far on the safe side."""

from collections.abc import Iterable

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.mesh import Members
from fopfem.models.schema.checks import WearZone
from fopfem.models.schema.sections import AngleSection, AnySection, Flanged, Rectangle
from fopfem.models.section_properties import section_properties
from fopfem.models.wear import greatest_wear
from fopfem.solvers.response.case_response import CaseResponse

UNREDUCED = 0.2**2
"""EN 1993-1-1 6.3.1 and 6.3.2.2: up to this share of the elastic buckling stress, the curves reduce nothing."""
OUTSTAND, INTERNAL, ANGLE = 14.0, 42.0, 11.5
"""EN 1993-1-1 Table 5.2: the greatest c/t of class 3 in uniform compression, for a yield stress of 235 MPa."""


def twisting_stress(section: AnySection, length: Array, E: Array, G: Array) -> Array:
    """A lower bound on the normal stress at which a beam buckles by twisting, in bending or in compression.

    The moment is uniform, the load stands above the section, and the ends are forks. Only an I-section counts warping.
    """
    assert isinstance(section, Flanged | AngleSection | Rectangle)
    shape = section_properties(section, 0.3)
    weak = shape.weakest
    strong = shape.Iy + shape.Iz - weak
    size = max(section.h, section.b)
    symmetric = section.shape in ("I", "box", "rectangle")
    warping = 0.0
    if isinstance(section, Flanged) and section.shape == "I":
        warping = shape.Iz * (section.h - section.tf) ** 2 / 4
    torsion = G * shape.J + np.pi**2 * E * warping / length**2
    sideways = np.pi**2 * E * weak / length**2
    height = size / 2 if symmetric else size
    moment = sideways * (np.sqrt(torsion / sideways + height**2) - height)
    polar = shape.Iy + shape.Iz + (0.0 if symmetric else shape.A * (section.h**2 + section.b**2))
    # No modulus is above that of the strong axis with the fibre at half the lesser size.
    return np.minimum(moment * min(section.h, section.b) / (2 * strong), torsion / polar)


def plate_slenderness(section: AnySection) -> float:
    """The greatest c/t of a section's plates over that of class 3, for a yield stress of 235 MPa."""
    if isinstance(section, AngleSection):
        return max(section.h, section.b) / section.t / ANGLE
    if not isinstance(section, Flanged):
        return 0.0
    if section.shape == "tee":
        web = (section.h - section.tf) / section.tw / OUTSTAND
    else:
        web = (section.h - 2 * section.tf) / section.tw / INTERNAL
    if section.shape == "box":
        flange = (section.b - 2 * section.tw) / INTERNAL
    else:
        flange = (section.b - section.tw) / (1 if section.shape == "channel" else 2) / OUTSTAND
    return max(web, flange / section.tf)


def cone_junctions(
    members: Members, cones: Array, yield_stress: Array, zones: tuple[WearZone, ...], responses: Iterable[CaseResponse]
) -> Array:
    """For each of the ``cones``, a bound on the utilisation of its two junctions, with the stresses of ISO 19902 13.6.

    The thinnest wall at a junction takes both the local bending and the hoop stress. Their utilisations are added, with
    the larger of ISO's and API's factors on each, and the hoop stress is taken to be compressive.
    """
    nodes = members.nodes[cones]
    ends = np.tile([0.0, 1.0], (len(cones), 1))
    diameter = members.diameter[cones]
    slope = np.diff(diameter) / (2 * members.length[cones, None]) * [1, -1]
    kink = np.maximum(np.abs(np.bincount(nodes.ravel(), slope.ravel())[nodes]), np.abs(slope))
    thin, thick = _walls_beside(members, cones)
    thin = np.maximum(thin - greatest_wear(zones, members.ends[cones, :, 2])[:, None], 1e-9)
    radius = (diameter - thick) / 2
    line_force = np.zeros(diameter.shape)
    for window in (window for response in responses for window in response.windows()):
        forces = np.abs(window.force_states(cones, ends))
        moment = np.hypot(forces[:, :, 4], forces[:, :, 5])
        around = (forces[:, :, 0] + 2 * moment / radius[..., None]).max(axis=2) / (2 * np.pi * radius)
        line_force = np.maximum(line_force, around * np.hypot(1, slope))
    axial = line_force / thin * (1 + 0.6 * np.sqrt(2 * diameter * thick) * kink / thin)
    hoop = 0.45 * np.sqrt(diameter / thin) * kink * line_force / thin
    strength = yield_stress[cones, None]
    hoop_strength = np.minimum(0.4 * members.E[cones, None] * thin / diameter, 0.55 * strength)
    return (1.18 * axial / strength + 2 * hoop / hoop_strength).max(axis=1)


def _walls_beside(members: Members, cones: Array) -> tuple[Array, Array]:
    """The least and the greatest wall of the tubes that carry on from each end of each cone, its own among them."""
    thin, thick = members.wall[cones].copy(), members.wall[cones].copy()
    for index, cone in enumerate(cones):
        for end in range(2):
            alike = np.abs(members.diameter / members.diameter[cone, end] - 1) < 0.1
            walls = members.wall[alike & (members.nodes == members.nodes[cone, end])]
            thin[index, end], thick[index, end] = walls.min(), walls.max()
    return thin, thick
