"""The wave that a hull of any shape scatters, by the panel method with Capytaine's Green function.

Green's identity is solved for the scattered potential itself. Rows for points inside the waterplane, where the
identity gives zero, take away the irregular frequencies (Schenck's CHIEF method).
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy.linalg import lstsq, solve

from fopfem.loads.hull.column import incident
from fopfem.loads.hull.panels import Panels, Stations
from fopfem.loads.hull.wetted import NEAR
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item
from fopfem.models.process_state import on_new_thread

INNER_POINTS = 60


def scattered_at_stations(stations: Stations, k: float, headings: Array) -> Array:
    """``(stations, headings)``, in the measure of ``incident``."""
    panels = stations.panels
    count = len(stations.rows)
    flux = -incident(k, panels.depth, headings, panels.centre, panels.normal)
    with _quiet(), _seeded():
        import capytaine

        mesh = _mesh(capytaine, panels)
        points = np.vstack([mesh.faces_centers[stations.rows], _inside_waterplane(panels, k)])
        green = on_new_thread(_green_function, 101 if k * np.ptp(points[:, :2], axis=0).max() < 15 else 301)
        matrix = np.zeros((len(points), count), complex)
        known = np.zeros((len(points), len(headings)), complex)
        for rows in panels.runs(len(points)):
            try:
                single, double = on_new_thread(
                    green.evaluate,
                    points[rows],
                    mesh,
                    water_depth=panels.depth,
                    wavenumber=k,
                    adjoint_double_layer=False,
                    diagonal_term_in_double_layer=False,
                )
            except (NotImplementedError, _failure(capytaine)) as error:
                problem = f"Capytaine has no Green function for this wave and depth, k d = {k * panels.depth:.3g}"
                raise InputError(problem, "Check the period and the depth") from error
            double[:, panels.on_bed] = 0.0
            matrix[rows] = double @ stations.to_panels
            known[rows] = single @ flux
    matrix[np.arange(count), np.arange(count)] += stations.own_share
    if not (np.isfinite(matrix).all() and np.isfinite(known).all()):
        raise InputError("the panels of the hull overlap", "Check the mesh for shells that lie on each other")
    return solve(matrix, known) if len(points) == count else lstsq(matrix, known, lapack_driver="gelsy")[0]


def require_capytaine(item: Item) -> None:
    if find_spec("capytaine") is None:
        raise InputError(
            "the hull is not one round column, so the wave's pressure on it needs Capytaine, which is not installed",
            "Run pip install capytaine. Or set hull: {diffraction: none}, and give that load yourself",
            item=item,
        )


def _failure(capytaine: Any) -> type[Exception]:
    return capytaine.green_functions.abstract_green_function.GreenFunctionEvaluationError


@contextmanager
def _quiet() -> Iterator[None]:
    """Capytaine prints, and takes over the logging of a program that has not set it up."""
    handler = logging.NullHandler()
    logger = logging.getLogger("capytaine")
    level = logger.level
    logging.root.addHandler(handler)
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logging.root.removeHandler(handler)
        logger.setLevel(level)


@contextmanager
def _seeded() -> Iterator[None]:
    """Capytaine's fit of the seabed's effect starts from random numbers; a run must give the same answer twice."""
    from capytaine.tools import prony_decomposition

    before = prony_decomposition.RNG
    prony_decomposition.RNG = np.random.default_rng(0)
    try:
        yield
    finally:
        prony_decomposition.RNG = before


@cache
def _green_function(integration_points: int) -> Any:
    """Tabulated in memory, in a tenth of the time of Capytaine's own table, which it would also write to disk."""
    from capytaine import Delhommeau

    return Delhommeau(tabulation_nb_integration_points=integration_points, tabulation_cache_dir=None)


def _mesh(capytaine: Any, panels: Panels) -> Any:
    corners = panels.flat
    distinct = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2) > 1e-9
    faces = [(4 * row + np.flatnonzero(is_distinct)).tolist() for row, is_distinct in enumerate(distinct)]
    return capytaine.Mesh(corners.reshape(-1, 3), faces, auto_clean=False, auto_check=False)


def _inside_waterplane(panels: Panels, k: float) -> Array:
    """Scattered points just under the waterplane. One too narrow to have an irregular frequency near gets none."""
    ends = np.stack([panels.corners, np.roll(panels.corners, -1, axis=1)], axis=2)
    awash: Array = ends[..., 2].min(axis=2) > -2 * NEAR
    lines = ends[awash][..., :2]
    if not len(lines):
        return np.zeros((0, 3))
    random = np.random.default_rng(0)
    margin = 0.7 / k
    marks = np.unique(lines.reshape(-1, 2).round(4), axis=0)
    first, second = marks[random.integers(len(marks), size=(2, 20 * INNER_POINTS))]
    points = first + random.random((len(first), 1)) * (second - first)
    start, end = ((lines[:, side] - points[:, None]) @ (1, 1j) for side in range(2))
    inside = np.abs(np.angle(end * start.conj()).sum(axis=1)) > np.pi
    points = points[inside & (np.abs(start).min(axis=1) > margin)][:INNER_POINTS]
    return np.column_stack([points, np.full(len(points), panels.centre[awash.any(axis=1), 2].mean() / 2)])
