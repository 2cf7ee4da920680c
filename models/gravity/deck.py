"""What the shafts carry: a slab, beams, and the topside's mass."""

from math import ceil

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.gravity.parts import Parts
from fopfem.models.gravity.plates import fill
from fopfem.models.gravity.shafts import ShaftProfile
from fopfem.models.mesher import require_few_enough
from fopfem.models.schema.gravity import DeckSlab, GravityDeck

ITEM = ("gravity", "deck")


def add_deck(parts: Parts, deck: GravityDeck, profile: ShaftProfile | None, feet: list[Array], size: float) -> None:
    count = len(feet)
    if deck.beams and count < 2:
        raise InputError("beams span between shafts", "Give two shafts or more, or no beams", item=(*ITEM, "beams"))
    if deck.slab and not count:
        raise InputError("a deck slab stands on shafts", "Give shafts, or only a mass", item=(*ITEM, "slab"))
    if count > 1 and not (deck.slab or deck.beams):
        raise InputError("nothing joins the shafts under the topside", "Give a slab, or beams", item=ITEM)
    if profile and deck.slab:
        parts.group("deck_slab", deck.slab.thickness, deck.material)
        _add_slab(parts, deck.slab, profile, feet, size)
    if profile and deck.beams:
        _add_beams(parts, deck.beams, deck.material or parts.material, profile)
    if deck.mass and deck.centre:
        parts.keys["nodes"]["topside"] = list(deck.centre)
        parts.keys["couplings"]["topside"] = "shaft_tops" if profile else "wall_tops"
        inertia = [deck.mass * radius**2 for radius in deck.gyration or (0.0, 0.0, 0.0)]
        parts.keys["masses"]["topside"] = {"mass": deck.mass, "inertia": inertia}


def _add_beams(parts: Parts, section: str, material: str, profile: ShaftProfile) -> None:
    """From axis to axis, round the shafts; shafts in one line get one run of beams."""
    centres = np.array([complex(*at) for at in profile.shafts.at])
    for number, centre in enumerate(centres.tolist(), 1):
        parts.keys["nodes"][f"deck{number}"] = [centre.real, centre.imag, profile.shafts.top]
        parts.keys["couplings"][f"deck{number}"] = f"shaft{number}_top"
    along = (centres - centres[0]) / (centres[1] - centres[0])
    if np.abs(along.imag).max() < 1e-6:
        order = np.argsort(along.real).tolist()
    else:
        order = np.argsort(np.angle(centres - centres.mean())).tolist()
        order.append(order[0])
    for first, second in sorted(sorted((order[n] + 1, order[n + 1] + 1)) for n in range(len(order) - 1)):
        nodes = [f"deck{first}", f"deck{second}"]
        member = {"nodes": nodes, "section": section, "material": material, "group": "deck_beams"}
        parts.keys["members"][f"deck{first}_{second}"] = member


def _add_slab(parts: Parts, slab: DeckSlab, profile: ShaftProfile, feet: list[Array], size: float) -> None:
    shafts = profile.shafts
    at, radius = np.array(shafts.at), profile.radius(shafts.top)
    needed = np.ptp(at, axis=0) + 2 * (radius + shafts.wall[1])
    if slab.length < needed[0] or slab.width < needed[1]:
        problem = f"a slab of {slab.length:g} by {slab.width:g} m does not cover the shafts"
        raise InputError(problem, f"Give at least {needed[0]:g} by {needed[1]:g} m", item=(*ITEM, "slab"))
    require_few_enough(slab.length * slab.width, size, (*ITEM, "slab"))
    middle = complex(*(at.min(axis=0) + at.max(axis=0)) / 2)
    corners = [middle + complex(x * slab.length, y * slab.width) / 2 for x, y in ((1, -1), (1, 1), (-1, 1), (-1, -1))]
    # A narrow overhang needs short edges along the rim, to match those of the ring.
    overhang = (np.array([slab.length, slab.width]) - np.ptp(at, axis=0)).min() / 2 - radius
    step = min(size, max(overhang, 2 * np.pi * radius / len(feet[0])))
    sides = zip(corners, corners[1:] + corners[:1], strict=True)
    rim = np.concatenate([np.linspace(a, b, 2 * ceil(abs(b - a) / step / 2), endpoint=False) for a, b in sides])
    loops = [rim, *(profile.ring(foot, number, radius) for number, foot in enumerate(feet, 1))]
    starts = np.cumsum([0, *map(len, loops)]).tolist()
    lines = [[*range(start, start + len(loop)), start] for start, loop in zip(starts, loops, strict=False)]
    plate = fill(np.concatenate(loops), lines, size)
    cells = (cell for face in plate.faces for cell in face)
    parts.node_set("deck_slab", parts.slab(plate.points, cells, shafts.top, ["deck_slab"]))
