"""The soil's layers round the piles."""

from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.locale.words import Words
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.scene import SceneLayer
from fopfem.postproc.view.shapes import turned, walls

SOILS = ("#b3a48c", "#7d7268", "#d3cbbd", "#8c9684", "#9c8474", "#bdbdb8", "#a5a37f", "#5f5854")
MOST_KEYS = 12


def soil_layers(data: ViewData, rim: Array, say: Words) -> list[SceneLayer]:
    """As a core round each pile; and, if all stand in one borehole, on the far walls of a pit under the ``rim``."""
    solved = data.solution.piles
    if solved is None:
        return []
    seabed, points = data.mesh.base_point[2], data.pile_points
    one_borehole = len({pile.soil for pile in data.model.piles.values()}) == 1
    floor = seabed - points[..., 2].min() + 0.02 * data.size
    piles_in_layer: dict[tuple[str, float, float], list[int]] = {}
    for pile, layers in enumerate(solved.layers):
        for layer in layers:
            piles_in_layer.setdefault((layer.name, layer.top, layer.bottom), []).append(pile)
    drawn = []
    for number, ((name, top, bottom), piles) in enumerate(piles_in_layer.items()):
        heads, tips = points[piles, 0], points[piles, -1]
        shares = ((heads[:, 2:] - seabed + np.array([top, bottom])) / (heads - tips)[:, 2:]).clip(0, 1)
        start, axis = heads + shares[:, :1] * (tips - heads), np.diff(shares) * (tips - heads)
        radius, long = 1.7 * data.pile_diameters[piles].max(axis=1), axis.any(axis=1)
        text = say("{name}, {top}–{bottom} m", name=say.soil(name), top=float(top), bottom=float(bottom))
        soil = partial(SceneLayer, colours=(SOILS[number % len(SOILS)],), lit=False, backdrop=True, clipped=False)
        if one_borehole:
            pit = walls(rim * (1, 1, 0) + (0, 0, seabed - top), seabed - min(bottom, floor))
            drawn.append(soil(f"soil {number}", pit, opacity=0.4))
        if long.any():
            core = turned(start[long], axis[long], radius[long], ((0, 1), (1, 1)), 16)
            drawn.append(soil(f"core {number}", core, key=text if number < MOST_KEYS else ""))
    return drawn
