"""What each value of ``checks.steel`` stands for."""

from dataclasses import dataclass, field
from importlib import import_module

from fopfem.postproc.checks.engine.rule_set import RuleSet


@dataclass(frozen=True)
class SteelCode:
    """Its books are read when they are first asked for, so that a run reads only its own."""

    title: str
    module: str  # beside this one
    valid: dict[str, float] = field(default_factory=dict)  # the limits of "D/t", "t" and "fy"
    strength: str = "fy"  # the key of the material
    pressure_note: str = ""
    joints_module: str = "norsok"

    @property
    def tubes(self) -> RuleSet:
        return import_module(f"fopfem.postproc.checks.steel.{self.module}").rule_set

    @property
    def shapes(self) -> RuleSet:
        return import_module(f"fopfem.postproc.checks.steel.{self.module}").shape_rules

    @property
    def joints(self) -> RuleSet:
        return import_module(f"fopfem.postproc.checks.joints.{self.joints_module}").rule_set


STEEL_CODES = {
    "norsok-n004": SteelCode(
        "NORSOK N-004",
        "norsok",
        {"D/t": 120, "t": 0.006},
        pressure_note="water pressure is checked by the formulas of ISO 19902, not by NORSOK N-004 6.3.6 and 6.3.9",
    ),
    "iso-19902": SteelCode("ISO 19902", "iso", {"D/t": 120, "t": 0.006, "fy": 500e6}),
    "api-wsd": SteelCode("API RP 2A-WSD", "api", {"D/t": 300}, joints_module="api"),
    "vsn-51.3-85": SteelCode(
        "VSN 51.3-85",
        "vsn",
        strength="Ry",
        pressure_note="water pressure is checked by the formulas of SP 16.13330.2017, not by those of SNiP II-23-81",
    ),
}
