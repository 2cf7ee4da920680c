"""Volumes and horizontal slices of the spaces that shell faces bound.

Both use the walls alone, so a space may be closed above or below by a level plane that is not in the mesh: a water
surface or the seabed.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.plan import cross
from fopfem.models.shells import four_corners


@dataclass(frozen=True)
class Faces:
    """Face ``2 s`` is the front of shell ``s``, on the side of its normal, and face ``2 s + 1`` its back."""

    triangles: Array  # (shells, 2, 3, 3) two a shell, each with its corners from the lowest to the highest
    vectors: Array  # (shells, 2, 3) their areas along the shell's normal

    @classmethod
    def of(cls, points: Array, corners: Array) -> "Faces":
        triangles = points[four_corners(corners)[:, [[0, 1, 2], [0, 2, 3]]]]
        vectors = np.cross(triangles[:, :, 1] - triangles[:, :, 0], triangles[:, :, 2] - triangles[:, :, 0]) / 2
        return cls(np.take_along_axis(triangles, triangles[..., 2].argsort(axis=2)[..., None], axis=2), vectors)

    @cached_property
    def low(self) -> Array:
        return np.repeat(self.triangles[:, :, 0, 2].min(axis=1), 2)

    @cached_property
    def high(self) -> Array:
        return np.repeat(self.triangles[:, :, 2, 2].max(axis=1), 2)

    @cached_property
    def area_vectors(self) -> Array:
        """``(faces, 3)``, each pointing into the space that the face looks at."""
        return (self.vectors.sum(axis=1)[:, None] * [[1.0], [-1.0]]).reshape(-1, 3)

    @cached_property
    def _origin(self) -> Array:
        plan = self.triangles[..., :2].reshape(-1, 2)
        return np.clip(0.0, plan.min(axis=0), plan.max(axis=0))

    def _of(self, faces: Array) -> tuple[Array, Array]:
        sign = 1.0 - 2 * (faces % 2)
        return self.triangles[faces // 2].reshape(-1, 3, 3), (self.vectors[faces // 2].T * sign).T.reshape(-1, 3)

    def volumes(self, faces: Array, level: Array | float) -> Array:
        """Each face's share of the volume of its space below ``level``: the flux of (x, y, 0) / 2.

        The shares add up to a positive volume inside a vessel, and to a negative one round a body.
        """
        triangles, vectors = self._of(faces)
        flux = -np.einsum("tck,tk->tc", triangles[..., :2] - self._origin, vectors[:, :2]) / 2
        z = triangles[..., 2]
        cut = np.clip(np.repeat(np.broadcast_to(level, faces.shape), 2), z[:, 0], z[:, 2])
        below = np.where(cut < z[:, 1], _tip(z, flux, cut), flux.mean(axis=1) - _tip(-z[:, ::-1], flux[:, ::-1], -cut))
        return below.reshape(-1, 2).sum(axis=1)

    def slice(self, faces: Array, z: float) -> Array:
        """Segments ``(n, 2, 2)`` in plan where the faces cross ``z``, each with its space on the left."""
        triangles, vectors = self._of(faces[(self.low[faces] <= z) & (z < self.high[faces])])
        crossing = (triangles[:, 0, 2] <= z) & (z < triangles[:, 2, 2])
        low, middle, high = triangles[crossing].transpose(1, 0, 2)
        vectors = vectors[crossing]
        under = (z < middle[:, 2])[:, None]
        ends = [
            (a + (b - a) * ((z - a[:, 2]) / (b[:, 2] - a[:, 2]))[:, None])[:, :2]
            for a, b in ((low, high), (np.where(under, low, middle), np.where(under, middle, high)))
        ]
        segments = np.stack(ends, axis=1)
        backwards = cross(ends[1] - ends[0], vectors) < 0
        segments[backwards] = segments[backwards, ::-1]
        return segments

    def surround(self, faces: Array, point: Array) -> bool:
        """Whether the faces wind once round the point, looking at it."""
        start, end = (self.slice(faces, float(point[2])) - point[:2]).transpose(1, 0, 2)
        return bool(np.arctan2(cross(start, end), (start * end).sum(axis=1)).sum() > 1.5 * np.pi)

    def point_before(self, faces: Array, bottom: float, top: float) -> Array:
        """A point just in front of one of the faces, between two heights where they reach there."""
        z = (max(bottom, self.low[faces].min()) + min(top, self.high[faces].max())) / 2
        segments = self.slice(faces, z)
        if len(segments):
            start, end = segments[np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1).argmax()]
            return np.array([*((start + end) / 2 + 1e-4 * np.array([start[1] - end[1], end[0] - start[0]])), z])
        return self.triangles[faces[0] // 2, 0].mean(axis=0)


def _tip(z: Array, values: Array, cut: Array) -> Array:
    """A linear function's integral over the corner of a unit-area triangle below ``cut``, up to its middle corner."""
    rise = z[:, 1:] - z[:, :1]
    share = np.divide(np.minimum((cut - z[:, 0])[:, None], rise), rise, out=np.zeros_like(rise), where=rise > 0)
    return share.prod(axis=1) * (values[:, 0] + (share * (values[:, 1:] - values[:, :1])).sum(axis=1) / 3)
