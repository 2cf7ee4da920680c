"""Chooses the bodies that take the ice, and says what it meets for which the rules give no load."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice.cone import STEEPEST
from fopfem.loads.ice.contact import WIDER, IceContact
from fopfem.loads.ice.interaction import out_of_range
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.schema.ice import IsoIce, RsIce
from fopfem.models.schema.site import Site
from fopfem.models.waterline import Leg


def waterline_legs(ice: RsIce | IsoIce, contact: IceContact, site: Site, calculation: CalculationRecord) -> list[Leg]:
    keel = getattr(ice, "ridge", None)
    slicer, level, h = contact.slicer, site.water_level, (keel or ice).thickness
    if h >= site.depth:
        raise calculation.error(f"ice {h:g} m thick would be aground in {site.depth:g} m of water", "Check thickness")
    legs = slicer.named(level, ice.legs, calculation.item)
    others = [leg.name for leg in slicer.legs(level) if leg not in legs]
    if others:
        calculation.assume(f"only the named legs take the ice, and not {some(others)}")
    if not ice.legs and (flat := contact.lying_members(legs)):
        out_of_range(
            calculation,
            f"members that lie along the ice take no load from it: {some(flat)}. "
            "The rules do not cover them: move them clear, or load them yourself",
            "members lie along the ice, for which the rules give no load: load them yourself, and give ice.legs",
        )
    if not ice.legs and (flat := contact.lying_shells()):
        out_of_range(
            calculation,
            f"level shells that stand out into the ice take no load from it: {some(flat)}. "
            "Close their edge with a wall, or load them yourself",
            "shells lie along the ice, for which the rules give no load: load them yourself, and give ice.legs",
        )
    if keel and not ice.legs and (sunken := _within_keel(contact, legs, level - keel.keel_depth)):
        out_of_range(
            calculation,
            f"members that the keel meets under the water take no load from it: {some(sunken)}. "
            "The rules do not cover them: load them yourself",
            "members stand in a keel, for which the rules give no load: load them yourself, and give ice.legs",
        )
    if isinstance(ice, RsIce) and (point := ice.lone_leg):
        return [min(legs, key=lambda leg: math.dist(leg.centre[:2], point))]
    return legs


def _within_keel(layer: IceContact, legs: list[Leg], foot: float) -> list[str]:
    """The members between the keel's ``foot`` and the ``layer`` that none of the ``legs`` runs on into."""
    slicer = layer.slicer
    names = set(IceContact(slicer, layer.level, foot, layer.low).lying_members(legs))
    for z in slicer.levels(foot, layer.low)[0]:
        legs = [slicer.follow(leg, z) or leg for leg in legs]
        names.update(body.name for body in slicer.legs(z) if body.cuts is None and body not in legs)
    return sorted(names)


def widest_bodies(
    ice: RsIce | IsoIce, contact: IceContact, legs: list[Leg], direction: Array, calculation: CalculationRecord
) -> list[Leg]:
    """The ``legs``, each where it is widest in the ice, and the bodies that stand in the ice and not in the waterline.

    Legs that rise from one body become that body.
    """
    is_lone = getattr(ice, "lone_leg", None) is not None
    others = [] if ice.legs or is_lone else contact.off_waterline
    bodies = []
    for leg in (*legs, *others):
        parts = contact.wider_parts(leg, direction)
        if is_lone:
            parts = [part for part in parts if not _is_shared(contact, leg, part)]
        if parts and ice.width and parts[-1].width(direction) > WIDER * ice.width:
            _leave_unloaded(parts[-1], "is wider than the width that is given", calculation)
        if leg in others:
            parts.insert(0, leg)
        bodies += _crushing_parts(ice, leg, parts, direction, calculation)[-1:] or ([] if leg in others else [leg])
    # Legs find the body that they share at one height or at several.
    widest: list[Leg] = []
    for body in sorted(dict.fromkeys(bodies), key=lambda body: -body.area):
        if body in legs or not any(contact.slicer.follow(body, other.centre[2]) is other for other in widest):
            widest.append(body)
    return [body for body in dict.fromkeys(bodies) if body in widest]


def _is_shared(contact: IceContact, leg: Leg, part: Leg) -> bool:
    """With another leg, which is at least half as wide."""
    return any(other.mean_width >= leg.mean_width / 2 for other in contact.others_over(part, leg))


def _crushing_parts(
    ice: RsIce | IsoIce, leg: Leg, parts: list[Leg], direction: Array, calculation: CalculationRecord
) -> list[Leg]:
    """Those with vertical sides. The RS has no load for a cone that does not reach the waterline."""
    if isinstance(ice, IsoIce) or not parts:
        return parts
    upright = [part for part in parts if not _slopes(part, direction)]
    covered = max((part.width(direction) for part in upright), default=0.0)
    is_cone = leg not in parts and _slopes(leg, direction)  # whose changes of slope are noted with its slope
    if not is_cone and not ice.width and parts[-1].width(direction) > WIDER * covered:
        _leave_unloaded(parts[-1], "slopes, and is wider than at the waterline", calculation)
    return upright


def _slopes(leg: Leg, direction: Array) -> bool:
    return round(90 - abs(leg.tilts(direction)[0]), 7) <= STEEPEST


def _leave_unloaded(part: Leg, reason: str, calculation: CalculationRecord) -> None:
    out_of_range(
        calculation,
        f"within the thickness of the ice {part.name} {reason}, so its load may be too low. Give its width there",
        "the ice meets a wider body off the waterline: give its width as ice.width",
    )
