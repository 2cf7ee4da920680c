"""The checks of concrete members of one section."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fopfem.models.constants import Array
from fopfem.models.messages import Message
from fopfem.postproc.checks.concrete.cases import DesignForces, LoadStates
from fopfem.postproc.checks.concrete.formulas.common import slender
from fopfem.postproc.checks.concrete.formulas.rule_set import ConcreteRuleSet, extended
from fopfem.postproc.checks.concrete.sections.checks import (
    Bending,
    Checker,
    Inputs,
    at_strength,
    factors,
    must_not_crack,
    subset,
)
from fopfem.postproc.checks.concrete.sections.equilibrium import at_failure
from fopfem.postproc.checks.concrete.sections.failure_surface import FailureSurface, ring_states
from fopfem.postproc.checks.concrete.sections.strip import SIGNS, SectionStrip
from fopfem.postproc.checks.engine.rule_set import FormulaValues
from fopfem.postproc.checks.engine.search import NOWHERE

SIGNS_OF_SPECTRUM = np.array([[n, 0, 0, 0, m, 0] for n in (1, -1) for m in (1, -1)])
SHARES = (0.0, 0.25, 0.5, 0.75, 1.0)
FACE = {
    "top": Message("top face"),
    "bottom": Message("bottom face"),
    "-y": Message("-y face"),
    "+y": Message("+y face"),
}
STRETCHED = {
    "top": Message("top stretched"),
    "bottom": Message("bottom stretched"),
    "-y": Message("-y stretched"),
    "+y": Message("+y stretched"),
}
"""For the titles of records, by the name of a strip's face."""


def planes(forces: Array, ring: bool) -> list[tuple[Array, Array]]:
    """M and the components of Q for each strip."""
    return [(np.hypot(*forces[4:]), forces[1:3])] if ring else [(forces[4], forces[2:3]), (forces[5], forces[1:2])]


@dataclass(frozen=True)
class MemberStations:
    """Stations of members in one stretch of load states."""

    checker: Checker
    strips: Sequence[SectionStrip]
    slenderness: Array  # (2, points, 1) l0/r about y and z
    l_b: Array  # (points, 1)
    surfaces: Sequence[FailureSurface] = ()  # within the rules' limits, and with none
    sided: bool = False  # it has side bars, so that the rules' formulas hold about z too

    @property
    def slender(self) -> ConcreteRuleSet:
        """The rule set, with M grown by slenderness."""
        return extended(self.checker.rule_set, slender)

    @property
    def ring(self) -> bool:
        return self.strips[0].hoop is not None

    def check(self, loading: DesignForces) -> Array:
        """Gives the greatest stress of torsion at each point, over the tension that the concrete is allowed."""
        checker = self.checker
        face = self.strips[0].faces[0]
        forces = loading.forces
        states = checker.states
        torque = np.abs(forces[3])
        for design_forces in at_strength(loading, face, states, "k"):
            common = factors(face, states, design_forces[0]) | {"N_0": design_forces[0], "l_b": self.l_b}
            checker.offer("axial_compression", "", states, face, common)
            (self._ring if self.ring else self._normal)(design_forces, common)
        twist = {"M_T": torque, "tau_T": torque / face["W_e"]}
        checker.offer("torque torsion_stress", "", states, face, twist)
        for plane in range(len(self.strips)):
            if plane == 0 or forces[[1, 5]].any():
                self._shear(plane, loading, twist["tau_T"])
                self._service(plane, loading)
        cracking = factors(face, states, forces[0])["k"] * twist["tau_T"] / face["Rbt"]
        return cracking[:, states.where("design").index].max(axis=1, initial=0)

    def _normal(self, forces: Array, common: Inputs) -> None:
        checker = self.checker
        states = self.checker.states
        N, My, Mz = forces[[0, 4, 5]]

        def face_values(plane: int, face: int, share: Array | float) -> tuple[FormulaValues, Array]:
            bending = {"M_0": SIGNS[face] * (My, Mz)[plane], "lam": self.slenderness[plane], "N": share * N}
            values = self.slender.values_of(self.strips[plane].faces[face], common, bending)
            return values, at_failure(values)

        for face, name in enumerate(self.strips[0].names):
            values, utilisation = face_values(0, face, 1.0)
            centred = (N < 0) & (My == 0) & (Mz == 0)  # which has a formula of its own
            label = STRETCHED[name]
            checker.worst.offer(
                self.slender, "normal_section", label, values, states, np.where(centred, NOWHERE, utilisation)
            )
            checker.offer("thin_flange moment_limit buckling least_steel", label, states, values, rule_set=self.slender)
        if not Mz.any():
            return
        checker.offer("buckling", Message("about z"), states, face_values(1, 0, 1.0)[0], rule_set=self.slender)
        # The surface of failure is convex, so every split of N gives a safe sum, and the least is kept.
        shares = np.array([np.broadcast_to(share, N.shape) for share in (*SHARES, self._share(My, Mz))])
        u_y, u_z = (
            np.array([np.maximum(*(face_values(plane, face, share)[1] for face in (0, 1))) for share in of_plane])
            for plane, of_plane in enumerate((shares, 1 - shares))
        )
        best = (u_y + u_z).argmin(axis=0)[None]
        least = {
            key: np.take_along_axis(array, best, 0)[0] for key, array in (("u_y", u_y), ("u_z", u_z), ("share", shares))
        }
        values = checker.rule_set.values_of(least, {"N_0": N, "My": My, "Mz": Mz})
        summed = values["u_y"] + values["u_z"]
        governs = Mz != 0
        if self.surfaces:
            loads = np.array(
                np.broadcast_arrays(N, face_values(0, 0, 1.0)[0]["M"], np.abs(face_values(1, 0, 1.0)[0]["M"]))
            )
            faces = [surface.met_by(loads) for surface in self.surfaces]
            limited, free = (common["k"] * (slope * loads).sum(axis=0) for slope in faces)
            # The sum is no bound if top and bottom differ: the bars that resist Mz then bend it about y as well.
            skew = governs & ((limited < summed) | (free > summed))
            slopes = np.where((limited < summed) & (limited > free), *faces)
            inputs = dict(zip(("c_N", "c_y", "c_z", "N_0", "M_y", "M_z"), (*slopes, *loads), strict=True))
            plastic = checker.rule_set.values_of(common, inputs)
            governs = governs & ~skew
            used = np.where(skew, checker.rule_set.utilisation("skew_section", plastic), NOWHERE)
            checker.worst.offer(checker.rule_set, "skew_section", "", plastic, states, used)
        checker.worst.offer(checker.rule_set, "both_axes", "", values, states, np.where(governs, summed, NOWHERE))
        for face, name in enumerate(self.strips[1].names if self.sided else ()):
            values, utilisation = face_values(1, face, 1.0)
            used = np.where(Mz != 0, utilisation, NOWHERE)
            checker.worst.offer(self.slender, "normal_section", STRETCHED[name], values, states, used)

    def _share(self, My: Array, Mz: Array) -> Array:
        """Of N, for My: by the eccentricities."""
        about_y, other = (np.abs(M) / strip.faces[0]["h"] for M, strip in zip((My, Mz), self.strips, strict=True))
        return np.where(other > 0, about_y / (about_y + other), 1.0)

    def _ring(self, forces: Array, common: Inputs) -> None:
        face = self.strips[0].faces[0]
        states = self.checker.states
        values = self.slender.values_of(
            face, common, {"M_0": np.hypot(*forces[4:]), "lam": self.slenderness.max(axis=0)}
        )
        state = ring_states(self.strips[0], forces[0], values["M"])
        self.checker.offer("ring_section buckling", "", states, values, state, rule_set=self.slender)
        self.checker.offer("least_in_ring", "", states, face)

    def _shear(self, plane: int, loading: DesignForces, tau_T: Array) -> None:
        checker = self.checker
        strip = self.strips[plane]
        N = loading.forces[0]
        label = "" if self.ring else f"V{'zy'[plane]}"

        def sheared(forces: Array) -> Inputs:
            M, Q = planes(forces, self.ring)[plane]
            return strip.stretched(M) | {"N": forces[0], "M": np.abs(M), "Q": np.linalg.norm(Q, axis=0)}

        checker.shear(label, loading, strip.faces[0], sheared)
        repeated = checker.states.where("repeated")
        if len(repeated):
            forces = subset(loading.forces, repeated)
            checker.repeated_shear(label, sheared(forces), planes(forces, self.ring)[plane][1])
        # The stress of N is that on the whole section, whose area the strip for Mz may lack.
        N = N * strip.faces[0]["F"] / self.strips[0].faces[0]["F"]
        inputs = {"N_1": N, "N_2": N, "Q": sheared(loading.forces)["Q"], "tau_T": tau_T}
        checker.centroid(label, strip, checker.states, "principal_compression", inputs)
        service = checker.states.where("service")
        if len(service):
            checker.centroid(label, strip, service, "inclined_formation inclined_cracks", inputs)

    def _bending(self, plane: int, loading: DesignForces, states: LoadStates, ratio: str) -> Bending:
        """With the stresses that the other moment adds, when each moment has a share of N."""
        forces = subset(loading.forces, states)
        strip = self.strips[plane]
        N, M = forces[0], planes(forces, self.ring)[plane][0]
        lasting = (
            None if loading.lasting is None else (loading.lasting[0], planes(loading.lasting, self.ring)[plane][0])
        )
        bending = Bending(strip, states, N, M, lasting)
        if self.ring or not forces[5].any():
            return bending
        share = self._share(*forces[4:])
        parts = [
            section.stresses(ratio, portion * N, M)
            for section, portion, M in zip(self.strips, (share, 1 - share), forces[4:], strict=True)
        ]
        (steel, concrete), (other_steel, other_concrete) = parts[plane], parts[1 - plane]
        alone = strip.stresses(ratio, N, M)
        bent = forces[5 - plane] != 0
        more = bent * np.maximum(steel + other_steel.max(axis=0) - alone[0], 0) * (strip.bars.T[..., None] > 0)
        pressed = np.maximum(-concrete, 0) + np.maximum(-other_concrete.min(axis=0), 0) - np.maximum(-alone[1], 0)
        return replace(bending, added=more if ratio == "n_s" else np.array([more, bent * np.maximum(pressed, 0)]))

    def _service(self, plane: int, loading: DesignForces) -> None:
        checker = self.checker
        strip = self.strips[plane]
        labels = [""] if self.ring else [FACE[name] for name in strip.names]
        service = checker.states.where("service")
        if len(service):
            for label, inputs in zip(labels, self._bending(plane, loading, service, "n_s").cracks(), strict=False):
                checker.offer("crack_width", label, service, inputs)
        repeated = checker.states.where("repeated")
        if len(repeated):
            for face, inputs in enumerate(self._bending(plane, loading, repeated, "n_e").cycles()):
                checker.offer("bar_endurance concrete_endurance", labels[face % len(labels)], repeated, inputs)
        if plane or not must_not_crack(strip):
            return
        for states, key in ((service, "crack_formation tension_endurance"), (checker.states, "edge_compression")):
            if len(states):
                forces = subset(loading.forces, states)
                other = 0.0 if self.ring else np.abs(forces[5]) / self.strips[1].uncracked(0)["W_red"]
                bending = Bending(strip, states, forces[0], planes(forces, self.ring)[0][0])
                for face in (0, 1):
                    uncracked = strip.uncracked(face) | {"sigma_o": other}
                    checker.offer(key, labels[face % len(labels)], states, bending.seen(face), uncracked)
