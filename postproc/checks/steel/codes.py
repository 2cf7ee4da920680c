"""What each value of ``checks.steel`` stands for."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from fopfem.models.messages import Message
from fopfem.postproc.checks.engine.rule_set import RuleSet
from fopfem.postproc.checks.joints import api as api_joints
from fopfem.postproc.checks.joints import norsok as norsok_joints
from fopfem.postproc.checks.steel import api, iso, norsok, vsn


@dataclass(frozen=True)
class SteelCode:
    """A standard for steel structures: its rule set for each kind of item, and the range in which they hold.

    Attributes:
        tubes: For tubular members and piles.
        shapes: For members of open, box and solid section.
        joints: For simple tubular joints.
        greatest_diameter_ratio: The limit of a tube's D/t.
        least_wall: Of a tube, in m.
        greatest_yield: Of a tube's steel, in Pa.
        strength: The key of a material that gives its strength, and the symbol for it.
        pressure_note: Said of tubes under pressure, if their formulas are from another standard.
    """

    title: str
    tubes: RuleSet
    shapes: RuleSet
    joints: RuleSet
    greatest_diameter_ratio: float = inf
    least_wall: float = 0.0
    greatest_yield: float = inf
    strength: str = "fy"
    pressure_note: Message | None = None


STEEL_CODES: Mapping[str, SteelCode] = {
    "norsok-n004": SteelCode(
        "NORSOK N-004",
        norsok.rule_set,
        norsok.shape_rules,
        norsok_joints.rule_set,
        greatest_diameter_ratio=120,
        least_wall=0.006,
        pressure_note=Message(
            "water pressure is checked by the formulas of ISO 19902, not by NORSOK N-004 6.3.6 and 6.3.9"
        ),
    ),
    "iso-19902": SteelCode(
        "ISO 19902",
        iso.rule_set,
        iso.shape_rules,
        norsok_joints.rule_set,
        greatest_diameter_ratio=120,
        least_wall=0.006,
        greatest_yield=500e6,
    ),
    "api-wsd": SteelCode(
        "API RP 2A-WSD", api.rule_set, api.shape_rules, api_joints.rule_set, greatest_diameter_ratio=300
    ),
    "vsn-51.3-85": SteelCode(
        "VSN 51.3-85",
        vsn.rule_set,
        vsn.shape_rules,
        norsok_joints.rule_set,
        strength="Ry",
        pressure_note=Message(
            "water pressure is checked by the formulas of SP 16.13330.2017, not by those of SNiP II-23-81"
        ),
    ),
}
