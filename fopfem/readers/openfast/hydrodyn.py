"""A HydroDyn input file as the site's coefficients and growth, and the members' own coefficients and flooding."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.messages import Message
from fopfem.models.schema.site import Site
from fopfem.models.validation import reported
from fopfem.readers.account import LEFT_OUT, Account
from fopfem.readers.layer import Keys, ModelBuilder, ModelLayer
from fopfem.readers.merge import without_nulls
from fopfem.readers.openfast.fields import Fields, TableRow, report_unread
from fopfem.readers.openfast.overlay import HydroMember, HydroSegment, overlay
from fopfem.readers.openfast.seastate import add_water
from fopfem.readers.text import InputFiles
from fopfem.readers.translation import COEFFICIENTS

GROWTH_STEP = 0.005
"""Growth that varies with height becomes zones whose thicknesses differ by this at most."""


def hydrodyn_layer(text: str, path: Path, files: InputFiles) -> ModelLayer:
    fields = Fields(text, str(path))
    builder = ModelBuilder(Account("HydroDyn", str(path)))
    add_water(fields, builder, required=False)
    _refuse_platform_loads(fields, builder.account)
    fouled = _add_growth(fields, builder)
    strips = _strips(fields, builder.account)
    coefficients = _Coefficients(
        builder.account,
        fouled,
        fields.rows("SimplCd", "", required=True),
        fields.rows("DpthCd", "Dpth"),
        fields.by_id("MemberCd1", "MemberID"),
    )
    # Unused simple coefficients are often zeros, which must not become those of members that the model adds.
    if any(strip.row.whole("MCoefMod") == 1 and not strip.rectangular for strip in strips.values()):
        builder.put(("site", "morison"), _morison(coefficients.simple_set()), coefficients.simple[0].line)
    fills = _fills(fields, strips)
    builder.account.read = {Message("members"): len(strips), Message("flooded members"): len(fills)}
    builder.account.ignored.append(Message("member divisions, output settings, unused coefficients"))
    axial = [row for mark in ("AxCoefID", "SimplCd", "DpthCd", "MemberCd1") for row in fields.rows(mark, "")]
    if any(row.number(name, 0.0) for row in axial for name in row.columns if re.search("axc[dap]", name)):
        builder.account.warnings.append(
            Message(
                "Its axial coefficients are left out, as wave load and added water act normal to the members "
                "here. Vertical wave loads will differ from HydroDyn's; add what matters as nodal loads."
            )
        )
    harmless = ("NOutLoc", "PropThck", "SimplCdA", "DpthCdA", "MemberCdA1")
    report_unread(fields, builder.account, harmless)

    def follow_up(keys: Keys, layers: Sequence[ModelLayer]) -> ModelLayer:
        late = ModelBuilder(builder.account)
        site_keys = without_nulls({"site": keys.get("site")})
        if site_keys:
            with reported(Site, ("site",)):
                site = Site.model_validate(site_keys["site"])
            structures = [layer for layer in layers if layer.account and layer.account.format == "SubDyn"]
            if not structures:
                raise InputError("its members need a structure", "Include the SubDyn file too", file=fields.file)
            for name, pieces in overlay(list(strips.values()), structures[0], site, builder.account).items():
                _add_hydrodynamic_keys(late, name, pieces, coefficients, fills, site)
        return late.layer()

    return builder.layer(follow_up)


def _refuse_platform_loads(fields: Fields, account: Account) -> None:
    model = fields.scalar("PotMod")
    if model and model.whole("PotMod"):
        problem = Message("potential-flow data cannot be used")
        account.cannot("potential-flow", "PotMod", model.line, problem, Message("all members take Morison loads"))
    for name in ("AddF0", "AddCLin", "AddBLin", "AddBQuad"):
        matrix = fields.matrix(name)
        if matrix and any(matrix[1]):
            if name.startswith("AddB"):
                account.ignored.append(Message("the damping {name}", name=name))
            else:
                problem = Message("an added platform load or stiffness has no node to act on")
                account.cannot("platform-terms", name, matrix[0], problem, LEFT_OUT)


def _add_growth(fields: Fields, builder: ModelBuilder) -> bool:
    """Whether there is any. HydroDyn interpolates between the rows, and has none outside them."""
    rows = fields.rows("MGDpth", "MGDpth", required=True)
    if len(rows) == 1:
        raise rows[0].error("one height bounds no growth", "Give two rows or more")
    zones: list[Keys] = []
    for above, below in pairwise(rows):
        top, bottom = (np.array([row.number(key) for key in ("MGDpth", "MGThck", "MGDens")]) for row in (above, below))
        if bottom[0] > top[0]:
            raise below.error("it is above the row before", "List the heights from the top down")
        if bottom[0] == top[0] or not (top[1] or bottom[1]):
            continue
        change = np.abs(top - bottom)
        steps = min(100, max(1, math.ceil(round(max(change[1] / GROWTH_STEP, change[2] / 20), 6))))
        limits = np.linspace(top, bottom, steps + 1)
        for upper, lower in pairwise(limits):
            _, thickness, density = ((upper + lower) / 2).tolist()
            builder.lines["site", "marine_growth", len(zones)] = above.line
            zones.append(
                {"top": float(upper[0]), "bottom": float(lower[0]), "thickness": thickness, "density": density}
            )
        if steps > 1:
            builder.account.notes.append(
                Message(
                    "Growth varies from z = {top:g} to {bottom:g} m, here in {steps} steps.",
                    top=top[0],
                    bottom=bottom[0],
                    steps=steps,
                )
            )
    if zones:
        builder.put(("site", "marine_growth"), zones, rows[0].line)
    return bool(zones)


def _strips(fields: Fields, account: Account) -> dict[str, HydroMember]:
    joints = fields.by_id("Jointxi", "JointID", required=True)
    sections = fields.by_id("PropD", "PropSetID", required=True)
    for row in joints.values():
        if row.whole("JointOvrlp", 0):
            account.cannot(
                "joint-overlap", row.subject, row.line, Message("overlaps cannot be removed"), Message("they stay")
            )
    strips = {}
    for name, row in fields.by_id("MJointID1", "MemberID", required=True).items():
        ends = [row.refers(f"MJointID{end}", joints, "joints") for end in "12"]
        points = np.array([[end.number(f"Joint{axis}i") for axis in "xyz"] for end in ends])
        if np.linalg.norm(points[1] - points[0]) < 1e-6:
            raise row.error("its two joints are at one point", "Move one, or remove the member")
        sizes = np.zeros((2, 2))
        rectangular = row.whole("MSecGeom", 1) != 1
        if rectangular:
            instead = Message("it is the circle round its section, with the site's coefficients")
            account.cannot(
                "rectangular-members", row.subject, row.line, Message("water sees only round members"), instead
            )
        else:
            property_sets = [row.refers(f"MPropSetID{end}", sections, "property sets") for end in "12"]
            sizes = np.array([[end.number("PropD"), end.number("PropThck")] for end in property_sets])
        if row.flag("PropPot"):
            problem = Message("it is modelled by potential flow")
            account.cannot("potential-flow", row.subject, row.line, problem, Message("all members take Morison loads"))
        if not row.whole("MHstLMod", 1):
            account.cannot(
                "buoyancy", row.subject, row.line, Message("its buoyancy is turned off"), Message("it is buoyant")
            )
        if row.whole("MCoefMod") not in (1, 2, 3):
            raise row.error(f"MCoefMod is {row.text('MCoefMod')}", "Give 1, 2 or 3")
        strips[name] = HydroMember(name, row, points, sizes, rectangular)
    return strips


def _fills(fields: Fields, strips: dict[str, HydroMember]) -> dict[str, tuple[float, float | None]]:
    """By HydroDyn member, the level and density of its liquid. None is the sea's density."""
    fills: dict[str, tuple[float, float | None]] = {}
    for group in fields.rows("FillNumM", "", required=True, ragged=True):
        count = group.whole("FillNumM")
        if count < 0 or len(group.words) != count + 3:
            raise group.error(f"a filled group has FillNumM = {count}", "Give that many ids, a level and a density")
        row = TableRow(group.file, group.line, "", {"fillfsloc": count + 1, "filldens": count + 2}, group.words)
        density = None if row.text("FillDens").lower() == "default" else row.number("FillDens")
        for place in range(1, count + 1):
            name = TableRow(row.file, row.line, "", {"fillmlist": place}, row.words).name("FillMList")
            if name not in strips or name in fills:
                state = "filled twice" if name in fills else "not among the members"
                raise row.error(f"member {name} of this filled group is {state}", "Correct the id")
            fills[name] = row.number("FillFSLoc"), density
    return fills


@dataclass
class _Coefficients:
    """HydroDyn's three tables. A set is Cd and Cm, and the fouled pair if the file has growth."""

    account: Account
    fouled: bool
    simple: list[TableRow]
    by_depth: list[TableRow]
    by_member: dict[str, TableRow]

    def simple_set(self) -> Array:
        if len(self.simple) != 1:
            raise InputError("the simple coefficients are not one row", "Give one", file=self.account.file)
        return self._set(self.simple[0], "Simpl")

    def along(self, piece: HydroSegment) -> Array:
        """The sets at a piece's ends and wherever their slope changes between."""
        row = piece.strip.row
        model = row.whole("MCoefMod")
        if model == 1:
            return self.simple_set()[None]
        if model == 3:
            member_row = row.refers("MemberID", self.by_member, "member-based coefficients")
            first, second = (self._set(member_row, "Member", end) for end in "12")
            return first + np.outer(piece.shares, second - first)
        rows = sorted(self.by_depth, key=lambda row: row.number("Dpth"))
        heights = np.array([row.number("Dpth") for row in rows])
        low, high = sorted(piece.heights)
        if not rows or low < heights[0] - 1e-6 or high > heights[-1] + 1e-6:
            raise row.error("it reaches outside the depth-based coefficients", "Extend that table")
        at = [low, *heights[(heights > low) & (heights < high)], high]
        return np.array(
            [np.interp(at, heights, column) for column in np.array([self._set(r, "Dpth") for r in rows]).T]
        ).T

    def _set(self, row: TableRow, prefix: str, end: str = "") -> Array:
        values = []
        for state in ("", "MG")[: 1 + self.fouled]:
            cd, ca, cp, cb = (f"{prefix}{name}{state}{end}" for name in ("Cd", "Ca", "Cp", "Cb"))
            if row.text(cp).upper() == "MCF":
                self._lose(
                    "maccamy-fuchs", row, cp, Message("it asks for MacCamy-Fuchs diffraction"), Message("Cp is 1")
                )
                pressure = 1.0
            else:
                pressure = row.number(cp)
            inertia = row.number(ca) + pressure
            if not math.isclose(max(inertia - 1, 0.0), row.number(ca), abs_tol=1e-9):
                instead = Message("Cm = Ca + Cp gives the wave load, and Cm - 1 the added water")
                self._lose(
                    "pressure-coefficient", row, cp, Message("it is {pressure:g}, not 1", pressure=pressure), instead
                )
            if row.number(cb, 1.0) != 1:
                self._lose("buoyancy", row, cb, Message("it scales the buoyancy"), Message("buoyancy is in full"))
            values += [row.number(cd), inertia]
        return np.array(values)

    def _lose(self, waiver: str, row: TableRow, column: str, problem: Message, instead: Message) -> None:
        if all(loss.line != row.line for loss in self.account.losses.get(waiver, ())):
            subject = Message("{column} of {row}", column=column, row=row.subject) if row.subject else column
            self.account.cannot(waiver, subject, row.line, problem, instead)


def _morison(values: Array) -> Keys:
    added = dict(zip(("ca", "ca_fouled"), np.maximum(values[1::2] - 1, 0.0).tolist(), strict=False))
    return dict(zip(COEFFICIENTS, values.tolist(), strict=False)) | added


def _add_hydrodynamic_keys(
    builder: ModelBuilder,
    name: str,
    pieces: list[HydroSegment],
    coefficients: _Coefficients,
    fills: dict[str, tuple[float, float | None]],
    site: Site,
) -> None:
    """Gives one structural member the flooding and coefficients of the HydroDyn members along it."""
    longest = max(pieces, key=lambda piece: piece.length).strip
    row = longest.row
    if len({fills.get(piece.strip.name) for piece in pieces}) > 1:
        problem = Message("SubDyn member {name} is filled in two ways along its length", name=name)
        builder.account.cannot("varying-flooding", row.subject, row.line, problem, Message("the longest part decides"))
    fill = fills.get(longest.name)
    if fill:
        density = site.water_density if fill[1] is None else fill[1]
        like_the_sea = (fill[0], density) == (site.water_level, site.water_density)
        builder.put(("members", name, "flooded"), like_the_sea or {"level": fill[0], "density": density}, row.line)
    wet = [piece for piece in pieces if not piece.strip.rectangular and piece.heights.max() > -site.water_depth]
    if any(piece.strip.row.whole("MCoefMod") != 1 for piece in wet):
        sets = np.concatenate([coefficients.along(piece) for piece in wet])
        if np.ptp(sets, axis=0).max() > 1e-6:
            problem = Message("the coefficients vary along SubDyn member {name}", name=name)
            builder.account.cannot(
                "varying-coefficients", row.subject, row.line, problem, Message("it takes the largest")
            )
        builder.put(("members", name, "morison"), _morison(sets.max(axis=0)), row.line)
