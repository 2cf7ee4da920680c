"""Chooses the bodies that take the ice, and says what it meets for which the rules give no load."""

import math

from fopfem.loads.calculation import CalculationRecord
from fopfem.loads.ice.cone import STEEPEST
from fopfem.loads.ice.contact import WIDER, IceContact
from fopfem.loads.ice.interaction import out_of_range
from fopfem.models.constants import Array
from fopfem.models.errors import some
from fopfem.models.leg import Leg
from fopfem.models.messages import Message
from fopfem.models.schema.ice import IsoIce, RsIce
from fopfem.models.schema.site import Site


def waterline_legs(ice: RsIce | IsoIce, contact: IceContact, site: Site, calculation: CalculationRecord) -> list[Leg]:
    """The bodies at still water that take the ice: all, those that the case names, or its lone leg."""
    ridge = getattr(ice, "ridge", None)
    thickness = (ridge or ice).thickness
    if thickness >= site.depth:
        raise calculation.error(
            Message(
                "ice {thickness:g} m thick would be aground in {depth:g} m of water",
                thickness=thickness,
                depth=site.depth,
            ),
            "Check thickness",
        )
    legs = contact.slicer.named(site.water_level, ice.legs, calculation.item)
    unnamed = [leg.name for leg in contact.slicer.legs(site.water_level) if leg not in legs]
    if unnamed:
        calculation.assume(Message("only the named legs take the ice, and not {bodies}", bodies=some(unnamed)))
    if not ice.legs:
        _note_lying(contact, legs, calculation)
        if ridge:
            _note_within_keel(contact, legs, site.water_level - ridge.keel_depth, calculation)
    if isinstance(ice, RsIce) and ice.lone_leg:
        point = ice.lone_leg
        return [min(legs, key=lambda leg: math.dist(leg.centre[:2], point))]
    return legs


def _note_lying(contact: IceContact, legs: list[Leg], calculation: CalculationRecord) -> None:
    members = contact.lying_members(legs)
    if members:
        warning = Message(
            "members that lie along the ice take no load from it: {members}. "
            "The rules do not cover them: move them clear, or load them yourself",
            members=some(members),
        )
        need = Message(
            "members lie along the ice, for which the rules give no load: load them yourself, and give ice.legs"
        )
        out_of_range(calculation, warning, need)
    shells = contact.lying_shells()
    if shells:
        warning = Message(
            "level shells that stand out into the ice take no load from it: {shells}. "
            "Close their edge with a wall, or load them yourself",
            shells=some(shells),
        )
        need = Message(
            "shells lie along the ice, for which the rules give no load: load them yourself, and give ice.legs"
        )
        out_of_range(calculation, warning, need)


def _note_within_keel(contact: IceContact, legs: list[Leg], foot: float, calculation: CalculationRecord) -> None:
    members = _within_keel(contact, legs, foot)
    if members:
        warning = Message(
            "members that the keel meets under the water take no load from it: {members}. "
            "The rules do not cover them: load them yourself",
            members=some(members),
        )
        need = Message(
            "members stand in a keel, for which the rules give no load: load them yourself, and give ice.legs"
        )
        out_of_range(calculation, warning, need)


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
    off_waterline = [] if ice.legs or is_lone else contact.off_waterline
    bodies = []
    for leg in (*legs, *off_waterline):
        cuts = contact.wider_cuts(leg, direction)
        if is_lone:
            cuts = [cut for cut in cuts if not _is_shared(contact, leg, cut)]
        if cuts and ice.width and cuts[-1].width(direction) > WIDER * ice.width:
            warning = Message(
                "within the thickness of the ice {body} is wider than the width that is given, so its load may be too "
                "low. Give its width there",
                body=cuts[-1].name,
            )
            _warn_of_wider_body(warning, calculation)
        if leg in off_waterline:
            cuts.insert(0, leg)
        crushing = _crushing_cuts(ice, leg, cuts, direction, calculation)
        if crushing:
            bodies.append(crushing[-1])
        elif leg not in off_waterline:
            bodies.append(leg)
    # Legs find the body that they share at one height or at several.
    widest: list[Leg] = []
    for body in sorted(dict.fromkeys(bodies), key=lambda body: -body.area):
        if body in legs or not any(contact.slicer.follow(body, other.centre[2]) is other for other in widest):
            widest.append(body)
    return [body for body in dict.fromkeys(bodies) if body in widest]


def _is_shared(contact: IceContact, leg: Leg, cut: Leg) -> bool:
    """With another leg, which is at least half as wide."""
    return any(other.mean_width >= leg.mean_width / 2 for other in contact.neighbours_over(cut, leg))


def _crushing_cuts(
    ice: RsIce | IsoIce, leg: Leg, cuts: list[Leg], direction: Array, calculation: CalculationRecord
) -> list[Leg]:
    """Those with vertical sides. The RS has no load for a cone that does not reach the waterline."""
    if isinstance(ice, IsoIce) or not cuts:
        return cuts
    upright = [cut for cut in cuts if not _slopes(cut, direction)]
    covered = max((cut.width(direction) for cut in upright), default=0.0)
    is_cone = leg not in cuts and _slopes(leg, direction)  # whose changes of slope are noted with its slope
    if not is_cone and not ice.width and cuts[-1].width(direction) > WIDER * covered:
        warning = Message(
            "within the thickness of the ice {body} slopes, and is wider than at the waterline, so its load may be too "
            "low. Give its width there",
            body=cuts[-1].name,
        )
        _warn_of_wider_body(warning, calculation)
    return upright


def _slopes(leg: Leg, direction: Array) -> bool:
    return round(90 - abs(leg.tilts(direction)[0]), 7) <= STEEPEST


def _warn_of_wider_body(warning: Message, calculation: CalculationRecord) -> None:
    need = Message("the ice meets a wider body off the waterline: give its width as ice.width")
    out_of_range(calculation, warning, need)
