"""Which HydroDyn members lie along which SubDyn members. The two files need not share ids, joints or divisions."""

from dataclasses import dataclass

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.messages import Message
from fopfem.models.schema.site import Site
from fopfem.readers.account import Account
from fopfem.readers.layer import ModelLayer
from fopfem.readers.openfast.fields import TableRow

PARALLEL = np.cos(np.radians(15.0))
SLACK = 0.02
"""The share of a length, diameter or bore by which the files may differ: both round their numbers."""
_UNMATCHED = Message("the water loads all of SubDyn's beams and nothing else")


@dataclass(frozen=True)
class HydroMember:
    """A HydroDyn member."""

    name: str
    row: TableRow
    ends: Array
    sizes: Array  # diameter and wall at each end
    rectangular: bool


@dataclass(frozen=True)
class HydroSegment:
    """The part of a strip that lies along one structural member."""

    strip: HydroMember
    shares: Array  # of the strip's length, at the two ends of the piece
    heights: Array
    length: float


def overlay(
    strips: list[HydroMember], structure: ModelLayer, site: Site, account: Account
) -> dict[str, list[HydroSegment]]:
    """By structural member, its pieces. A strip matches where it is about parallel and its axis is in the member."""
    keys = structure.keys
    names = list(keys.get("members", ()))
    members = [keys["members"][name] for name in names]
    ends = np.array([[keys["nodes"][node] for node in member["nodes"]] for member in members]).reshape(-1, 2, 3)
    sections = [keys["sections"][member["section"]] for member in members]
    sizes = np.array([[np.broadcast_to(section.get(key, 0.0), 2) for key in ("D", "t")] for section in sections])
    sizes = sizes.reshape(-1, 2, 2).transpose(0, 2, 1)
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    axes = (ends[:, 1] - ends[:, 0]) / lengths[:, None]
    pieces: dict[str, list[HydroSegment]] = {}
    shifts: dict[str, float] = {}
    for strip in strips:
        length = float(np.linalg.norm(strip.ends[1] - strip.ends[0]))
        axis = (strip.ends[1] - strip.ends[0]) / length
        rows = np.flatnonzero(np.abs(axes @ axis) > PARALLEL)
        stations = (ends[rows] - strip.ends[0]) @ axis
        shared = stations.clip(0, length)
        at = (shared - stations[:, :1]) / np.diff(stations)
        points = ends[rows, :1] + at[..., None] * np.diff(ends[rows], axis=1)
        gaps = np.linalg.norm(points - strip.ends[0] - shared[..., None] * axis, axis=2).max(axis=1)
        near = gaps <= np.maximum(sizes[rows, :, 0].min(axis=1) / 2, 0.01)
        near &= np.ptp(shared, axis=1) > SLACK * np.minimum(lengths[rows], length)
        taken: list[tuple[float, float]] = []
        # The nearest first, so that a pile in a leg or a brace beside it is not claimed by the leg's strip.
        for n in sorted(np.flatnonzero(near), key=lambda n: (round(gaps[n], 3), -sizes[rows[n], :, 0].sum())):
            low, high = sorted(shared[n])
            if sum(max(0.0, min(high, end) - max(low, start)) for start, end in taken) > (high - low) / 2:
                continue
            taken.append((low, high))
            name = names[rows[n]]
            shares = shared[n] / length
            pieces.setdefault(name, []).append(HydroSegment(strip, shares, points[n, :, 2], high - low))
            if gaps[n] > 0.05:
                shifts[name] = max(shifts.get(name, 0.0), gaps[n])
            if not strip.rectangular and points[n, :, 2].max() > -site.water_depth:
                beam_sizes = sizes[rows[n], 0] + np.outer(at[n], sizes[rows[n], 1] - sizes[rows[n], 0])
                _compare_sizes(strip, name, shares, beam_sizes, account)
        loose = _length_above(strip.ends, -site.water_depth) - sum(
            _length_above(strip.ends[0] + np.outer(span, axis), -site.water_depth) for span in taken
        )
        # A joint may be as far off along the member as across it.
        if loose > max(SLACK * length, min(strip.sizes[:, 0].max() / 2, length / 2) if taken else 0.0):
            problem = Message("{loose:.3g} m of it lies along no SubDyn beam", loose=loose)
            account.cannot("unmatched-members", strip.row.subject, strip.row.line, problem, _UNMATCHED)
    for name, points, size in zip(names, ends, sizes, strict=True):
        fault = _wrong_cover(points, size[:, 0].max(), pieces.get(name, []), site)
        if fault:
            file, line = structure.place(("members", name))
            account.cannot(
                "unmatched-members", Message("SubDyn member {name}", name=name), line, fault, _UNMATCHED, file
            )
    dry = [
        name
        for name, top in zip(names, ends[..., 2].max(axis=1), strict=True)
        if name not in pieces and top > site.water_level
    ]
    if dry:
        account.notes.append(
            Message("It leaves out SubDyn members {names}, which wave crests load here all the same.", names=some(dry))
        )
    if shifts:
        account.warnings.append(
            Message(
                "Its members lie up to {length:.2f} m off the axes of SubDyn members {names}. The loads follow "
                "SubDyn's geometry.",
                length=max(shifts.values()),
                names=some(list(shifts)),
            )
        )
    return pieces


def _length_above(ends: Array, level: float) -> float:
    low, high = sorted(ends[:, 2])
    share = float(low >= level) if high == low else min(max((high - level) / (high - low), 0.0), 1.0)
    return share * float(np.linalg.norm(ends[1] - ends[0]))


def _compare_sizes(strip: HydroMember, name: str, shares: Array, beam_sizes: Array, account: Account) -> None:
    hydro_sizes = strip.sizes[0] + np.outer(shares, strip.sizes[1] - strip.sizes[0])
    if (np.abs(hydro_sizes[:, 0] - beam_sizes[:, 0]) > SLACK * hydro_sizes[:, 0]).any():
        diameter = hydro_sizes[:, 0].mean()
        if beam_sizes.any():
            problem = Message(
                "PropD is {diameter:.4g} m where SubDyn member {name} has D = {beam:.4g} m",
                diameter=diameter,
                name=name,
                beam=beam_sizes[:, 0].mean(),
            )
        else:
            problem = Message(
                "PropD is {diameter:.4g} m where SubDyn member {name} is no tube", diameter=diameter, name=name
            )
    elif (np.abs(hydro_sizes[:, 1] - beam_sizes[:, 1]) > SLACK * hydro_sizes[:, 0] / 2).any():
        problem = Message(
            "PropThck is {wall:.4g} m where SubDyn member {name} has t = {beam:.4g} m",
            wall=hydro_sizes[:, 1].mean(),
            name=name,
            beam=beam_sizes[:, 1].mean(),
        )
    else:
        return
    account.cannot(
        "hydrodynamic-sizes", strip.row.subject, strip.row.line, problem, Message("the water sees SubDyn's sections")
    )


def _wrong_cover(ends: Array, diameter: float, pieces: list[HydroSegment], site: Site) -> Message | None:
    """A beam in the water takes load here once, where HydroDyn may give it none, or that of two members."""
    length = float(np.linalg.norm(ends[1] - ends[0]))
    slack = max(SLACK * length, min(diameter, length) / 2 if pieces else 0.0)
    wet = _length_above(ends, -site.water_depth) - _length_above(ends, site.water_level + 1e-9)
    covered = 0.0
    for piece in pieces:
        line = np.zeros((2, 3))
        line[:, 2] = piece.heights
        line[1, 0] = np.sqrt(max(piece.length**2 - np.ptp(piece.heights) ** 2, 0.0))
        covered += _length_above(line, -site.water_depth) - _length_above(line, site.water_level + 1e-9)
    if abs(covered - wet) <= slack:
        return None
    return Message(
        "{wet:.3g} m of it is under water, and HydroDyn members lie along {covered:.3g} m of that",
        wet=wet,
        covered=covered,
    )
