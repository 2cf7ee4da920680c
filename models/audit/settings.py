"""Settings that are valid, but that take load off a platform or add strength to it as no real one has."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from fopfem.models.audit.connectivity import Connectivity, connectivity_of
from fopfem.models.audit.warning import InputWarning
from fopfem.models.cache import Cache
from fopfem.models.constants import Array
from fopfem.models.errors import InputError, Item, some
from fopfem.models.immersion import morison_coefficients
from fopfem.models.mesh import build_mesh
from fopfem.models.messages import Message
from fopfem.models.schema.model import Model
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Slicer

MOST_DAMPING = 0.1
MOST_SEISMIC_DAMPING = 0.2
"""Shares of critical. Under an earthquake the soil carries energy away too."""
GREATEST_K = 2.5
LEAST_DEPTHS = 5
"""A buckling length is at least so many depths of its section."""
_ALONG = np.array([[0.125], [0.375], [0.625], [0.875]])


def unsafe_settings(model: Model) -> Iterator[InputWarning]:
    yield from _dampings(model)
    if not model.checks and not model.site:
        return
    connectivity = connectivity_of(model)
    yield from _factors_as_lengths(model, connectivity)
    if not model.site or not connectivity.used.any():
        return
    yield from _enclosed_by_nothing(model, model.site, connectivity)
    if any(case.wave or (case.history and case.history.sea) for case in model.load_cases.values()):
        yield from _no_coefficients(model, model.site, connectivity)
    if any(case.wave or case.rs_wave or (case.history and case.history.sea) for case in model.load_cases.values()):
        yield from _origin_at_seabed(model, model.site, connectivity)


def _dampings(model: Model) -> Iterator[InputWarning]:
    entries: list[tuple[Item, Any]] = [(("fatigue", key), entry) for key, entry in model.fatigue or ()]
    for name, case in model.load_cases.items():
        keys = ("ice", "history", "spectrum", "ground_motion")
        entries += [(("load_cases", name, key), getattr(case, key)) for key in keys]
    dampings = {(*item, "damping"): getattr(entry, "damping", None) or 0.0 for item, entry in entries}
    for item, damping in (dampings | {("analysis", "wave_damping"): model.analysis.wave_damping}).items():
        if damping > (MOST_SEISMIC_DAMPING if item[-2] in ("spectrum", "ground_motion") else MOST_DAMPING):
            problem = Message(
                "{damping:g} is {percent:g} % of critical, which is more than a platform has",
                damping=damping,
                percent=100 * damping,
            )
            yield InputWarning(
                problem,
                Message("It is a share: for {percent:g} %, write {share}", percent=damping, share=f"{damping / 100:g}"),
                item=item,
            )


def _depths(model: Model, connectivity: Connectivity) -> Array:
    """The greatest size across each member; 0 if it is not known."""
    sizes = {
        name: max(np.max(getattr(section, key, None) or 0.0) for key in ("D", "b", "h", "width"))
        for name, section in model.sections.items()
    }
    return np.array([sizes.get(model.members[name].section, 0.0) for name in connectivity.members])


def _factors_as_lengths(model: Model, connectivity: Connectivity) -> Iterator[InputWarning]:
    """One short length is that of a beam held by plating, so both must be short."""
    lengths = dict(zip(model.members, model.member_settings("buckling_length"), strict=True))
    longer = np.array([max(lengths[name] or (np.inf,)) for name in connectivity.members])
    short = (
        (longer <= GREATEST_K)
        & (longer < LEAST_DEPTHS * _depths(model, connectivity))
        & (longer < connectivity.length / 2)
    )
    names = [connectivity.members[row] for row in np.flatnonzero(short)]
    if names:
        problem = Message(
            "{length:g} m is under {least_depths} depths of the section, in {names}",
            length=longer[short][0],
            least_depths=LEAST_DEPTHS,
            names=some(names),
        )
        remedy = Message("It is in metres: a factor on the member's length is k")
        yield InputWarning(problem, remedy, item=("members", names[0], "buckling_length"))


def _enclosed_by_nothing(model: Model, site: Site, connectivity: Connectivity) -> Iterator[InputWarning]:
    """Members with half of their length or more in the open."""
    if not connectivity.enclosed.any():
        return
    hosts = ~connectivity.enclosed & (connectivity.length > 0)
    start = connectivity.ends[hosts, 0]
    axis = connectivity.ends[hosts, 1] - connectivity.ends[hosts, 0]
    radius = _depths(model, connectivity)[hosts] / 2 + 1e-6
    bare = {}
    for row in np.flatnonzero(connectivity.enclosed):
        points = connectivity.ends[row, 0] + _ALONG * (connectivity.ends[row, 1] - connectivity.ends[row, 0])
        offsets = points[:, None] - start
        along = ((offsets * axis).sum(axis=2) / connectivity.length[hosts] ** 2).clip(0, 1)
        inside = (np.linalg.norm(offsets - along[..., None] * axis, axis=2) <= radius).any(axis=1)
        outside = points[~inside & (points[:, 2] > -site.water_depth)]
        if len(outside) >= len(_ALONG) / 2:
            bare[connectivity.members[row]] = outside
    if bare and model.shells:
        bare = _outside_shells(model, bare)
    names = list(bare)
    if names:
        problem = Message(
            "no member or shell stands round {names}, yet waves, wind and ice pass them by", names=some(names)
        )
        remedy = Message("It is for a member inside another. Remove it; a member that holds no water is flooded: false")
        yield InputWarning(problem, remedy, item=("members", names[0], "enclosed"))


def _outside_shells(model: Model, points: dict[str, Array]) -> dict[str, Array]:
    with suppress(InputError):  # a model that cannot be built has errors of its own
        slicer = Slicer(model, build_mesh(model), Cache())

        def is_open(point: Array) -> bool:
            return not any(leg.cuts is not None and leg.holds(point[None, :2])[0] for leg in slicer.legs(point[2]))

        return {name: along for name, along in points.items() if sum(map(is_open, along)) >= len(_ALONG) / 2}
    return {}


def _no_coefficients(model: Model, site: Site, connectivity: Connectivity) -> Iterator[InputWarning]:
    coefficients = dict(zip(model.members, morison_coefficients(model)[:, :2], strict=True))
    wet = np.flatnonzero(~connectivity.enclosed & (connectivity.ends[:, :, 2].min(axis=1) < site.water_level))
    names = [connectivity.members[row] for row in wet if not coefficients[connectivity.members[row]].any()]
    of_site = site.morison is not None and site.morison.cd == 0 and site.morison.cm == 0
    if names and (of_site or (len(names) == len(wet) and not model.shells)):
        problem = Message("cd and cm are both 0, so the waves put no load on {names}", names=some(names))
        yield InputWarning(problem, Message("Give the coefficients of drag and inertia"), item=("site", "morison"))


def _origin_at_seabed(model: Model, site: Site, connectivity: Connectivity) -> Iterator[InputWarning]:
    """It stands on supports near still water, and is tall enough to have been meant for the seabed."""
    heights = connectivity.points[connectivity.used, 2]
    foot = heights.min()
    is_held = model.footing or (connectivity.grounded[connectivity.used] & (heights < 0.1 * site.depth)).any()
    if is_held and -0.25 < (foot - site.water_level) / site.depth < 0.1 and np.ptp(heights) > site.depth / 2:
        problem = Message(
            "the structure stands on z = {foot:g} m, at the surface of the sea, so the waves all but miss it", foot=foot
        )
        remedy = Message("z = 0 is mean sea level, and the seabed is at z = {z:g} m", z=-site.water_depth)
        yield InputWarning(
            problem, remedy, item=("nodes", connectivity.nodes[np.flatnonzero(connectivity.used)[heights.argmin()]])
        )
