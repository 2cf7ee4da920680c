"""The table of what a picture can be coloured by. A new field is one more row of ``FIELDS``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from fopfem.models.constants import Array
from fopfem.postproc.reinforcement import reinforcement_of
from fopfem.postproc.view.data import ViewData
from fopfem.postproc.view.snapshot import Snapshot

FORCES = {
    "N": ("Axial force N", "kN"),
    "Vy": ("Shear force Vy", "kN"),
    "Vz": ("Shear force Vz", "kN"),
    "T": ("Torque T", "kN m"),
    "My": ("Bending moment My", "kN m"),
    "Mz": ("Bending moment Mz", "kN m"),
}
SHELL_FORCES = {
    **dict.fromkeys(("Nx", "Ny", "Nxy"), ("Shell force", "kN/m")),
    **dict.fromkeys(("Mx", "My", "Mxy"), ("Shell moment", "kN m/m")),
    **dict.fromkeys(("Qx", "Qy"), ("Shell shear", "kN/m")),
}


@dataclass(frozen=True)
class Values:
    """In SI, with NaN for none. An item has one value, or one at each station of its line or corner of its shell."""

    items: dict[str, Array]  # by kind of item
    names: Sequence[str] = ()  # of which the values are rows, if they are no numbers
    thicknesses: Sequence[float] = ()  # that follow the names


@dataclass(frozen=True)
class Field:
    title: str
    values: Callable[[Snapshot], Values]
    unit: str | None = None  # None where the scale is fixed
    needs: str = ""  # a key of NEEDS
    note: str = ""  # for the legend
    only: Callable[[ViewData], Array] | None = None  # the shells that have it, if all else would hide them

    def fits(self, subject: ViewData, case: str | None, mode: int | None) -> bool:
        return not self.needs or bool(NEEDS[self.needs](subject, case is not None, mode is not None))


CHECKS, MOVES, LOADED = "the results of checks", "a solved case or a mode", "shells, and a case"
BEAMS, SHELLS, BED = "members, and a solved case", "shells, and a solved case", "a footing, and a solved case"
STEEL, CRACKS = "the checks of concrete shells", "concrete shells, and a case that is checked for cracks"
NEEDS: dict[str, Callable[[ViewData, bool, bool], object]] = {
    CHECKS: lambda subject, case, mode: subject.checked and not mode,
    STEEL: lambda subject, case, mode: subject.solution.checked.reinforcement and not mode,
    CRACKS: lambda subject, case, mode: (found := subject.solution.checked.reinforcement) and found.widths and not mode,
    MOVES: lambda subject, case, mode: mode or (case and subject.solved),
    LOADED: lambda subject, case, mode: case and len(subject.mesh.shells),
    BEAMS: lambda subject, case, mode: case and subject.solved and subject.names("member") + subject.names("pile"),
    BED: lambda subject, case, mode: case and subject.solved and subject.solution.footing,
    SHELLS: lambda subject, case, mode: case and subject.solved and len(subject.mesh.shells),
}


def _groups(moment: Snapshot) -> Values:
    subject, items = moment.subject, {}
    place = {name: row for row, name in enumerate(subject.group_names)}
    for kind, groups in subject.groups.items():
        items[kind] = np.full(len(subject.names(kind)), np.nan)
        # Groups of shells may overlap: the smallest says most.
        for name in sorted(groups, key=lambda name: -len(groups[name])):
            items[kind][groups[name]] = place[name]
    return Values(items, subject.group_names)


def _sections(moment: Snapshot) -> Values:
    subject, names = moment.subject, list(moment.subject.model.sections)
    walls, wall_of = np.unique(subject.mesh.shells.thickness.round(6), return_inverse=True)
    items = {"member": subject.section_of * 1.0, "shell": wall_of + float(len(names))}
    return Values(items | {"pile": _of_piles(subject, "section", names)}, names, walls.tolist())


def _materials(moment: Snapshot) -> Values:
    model, shells = moment.subject.model, moment.subject.mesh.shells
    place = {name: float(row) for row, name in enumerate(model.materials)}
    items = {
        "member": np.array([place[member.material] for member in model.members.values()]),
        "shell": np.array([place[name] for name in shells.material_names])[shells.material],
        "pile": _of_piles(moment.subject, "material", list(place)),
    }
    return Values(items, list(place))


def _of_piles(subject: ViewData, key: str, names: list[str]) -> Array:
    """``(piles, k)``: the place among ``names`` of the section or material of the segment below each node."""
    found = np.zeros(subject.pile_nodes.shape)
    for row, name in enumerate(subject.names("pile")):
        assert subject.piles is not None
        pile = subject.model.piles[name]
        own = [names.index(getattr(part, key) or getattr(pile, key)) for part in (*pile.segments, pile)]
        found[row] = np.array(own)[subject.piles.sections.segment[subject.pile_nodes[row]].astype(int)]
    return found


def _utilisation(moment: Snapshot) -> Values:
    kinds = ("member", "pile", "shell", "joint")
    return Values({kind: moment.subject.utilisations(kind, moment.case) for kind in kinds})


def _displacement(axis: int | None, moment: Snapshot) -> Values:
    nodes, members, piles = (
        np.linalg.norm(one, axis=-1) if axis is None else one[..., axis] for one in moment.displacements
    )
    return Values({"member": members, "pile": piles, "shell": nodes[moment.subject.mesh.shells.corner_nodes]})


def _force(component: int, moment: Snapshot) -> Values:
    return Values({kind: moment.forces(kind)[..., component] for kind in ("member", "pile")})


def _pressure(moment: Snapshot) -> Values:
    return Values({"shell": -np.einsum("ni,ni->n", moment.on_shells, moment.subject.mesh.shells.normal)})


def _bed_pressure(moment: Snapshot) -> Values:
    mesh, footing = moment.subject.mesh, moment.subject.solution.footing
    assert footing is not None and moment.response is not None
    nodes = np.full(len(mesh.points), np.nan)
    nodes[footing.bed.base.nodes] = footing.pressure(moment.response)[:, 0]
    return Values({"shell": nodes[mesh.shells.corner_nodes]})


def _base_slab(subject: ViewData) -> Array:
    assert subject.solution.footing is not None
    return subject.solution.footing.bed.base.shells


def _shell_field(name: str, index: tuple[int, ...], moment: Snapshot) -> Values:
    """``name`` is that of a method of ``ShellResults``."""

    def find() -> Array:
        assert moment.response is not None
        results, rows = moment.subject.solution.shell_results, np.arange(len(moment.subject.mesh.shells))
        if name == "von_mises":
            return results.von_mises(moment.response, rows, "nodes")[..., 0]
        return results.extreme(moment.response, getattr(results, name), rows, "nodes")[..., 0]

    values = moment.subject.latest("shells", (name, moment.case, moment.position), find)
    return Values({"shell": np.moveaxis(values, (0, 1), (-2, -1))[index]})


def _crack_width(faces: slice, moment: Snapshot) -> Values:
    found = reinforcement_of(moment.subject.solution.checked.reinforcement)
    widths = found.widths.get(moment.case or "", found.given * np.nan)
    return Values({"shell": np.fmax.reduce(widths[:, faces], axis=(1, 2))})


def _steel(need: str, layers: tuple[int | slice, ...], moment: Snapshot) -> Values:
    areas = getattr(reinforcement_of(moment.subject.solution.checked.reinforcement), need)[:, *layers]
    return Values({"shell": areas.reshape(len(areas), -1).max(axis=1)})


IN_SERVICE, DESIGNED = "Only in the cases that are checked for cracks", "Over all design cases"
AVERAGED = "Averaged at the nodes of each smooth wall"
FIELDS = {
    "none": Field("Plain", lambda moment: Values({})),
    "group": Field("Group", _groups),
    "section": Field("Section", _sections),
    "material": Field("Material", _materials),
    "utilisation": Field("Utilisation", _utilisation, needs=CHECKS),
    "crack_width": Field("Crack width", partial(_crack_width, slice(None)), "mm", CRACKS, IN_SERVICE),
    **{
        f"crack_width_{face}": Field(
            f"Crack width, {face}", partial(_crack_width, slice(side, side + 1)), "mm", CRACKS, IN_SERVICE
        )
        for side, face in enumerate(("front", "back"))
    },
    "steel": Field("Required steel, heaviest layer", partial(_steel, "all", ()), "cm2/m", STEEL, DESIGNED),
    **{
        f"{key}_{face}_{x}": Field(
            f"{title}, {face}, {x}", partial(_steel, need, (side, axis)), "cm2/m", STEEL, DESIGNED
        )
        for key, need, title in (
            ("steel", "all", "Required steel"),
            ("strength_steel", "strength", "Steel for strength"),
        )
        for side, face in enumerate(("front", "back"))
        for axis, x in enumerate("xy")
    },
    "links": Field("Required links", partial(_steel, "links", ()), "cm2/m2", STEEL, DESIGNED),
    "displacement": Field("Displacement", partial(_displacement, None), "mm", MOVES),
    **{f"u{x}": Field(f"Displacement u{x}", partial(_displacement, axis), "mm", MOVES) for axis, x in enumerate("xyz")},
    **{
        key: Field(title, partial(_force, component), unit, BEAMS)
        for component, (key, (title, unit)) in enumerate(FORCES.items())
    },
    "pressure": Field("Pressure", _pressure, "kPa", LOADED, "The net load against the normal"),
    "bed_pressure": Field("Pressure on the seabed", _bed_pressure, "kPa", BED, "Compression is positive", _base_slab),
    "von_mises": Field("Von Mises stress", partial(_shell_field, "von_mises", ()), "MPa", SHELLS, AVERAGED),
    **{
        f"shell_{key}": Field(f"{title} {key}", partial(_shell_field, "forces", (index,)), unit, SHELLS, AVERAGED)
        for index, (key, (title, unit)) in enumerate(SHELL_FORCES.items())
    },
    **{
        f"{key}_{face}": Field(
            f"Stress {key}, {face}", partial(_shell_field, "stresses", (side, index)), "MPa", SHELLS, AVERAGED
        )
        for side, face in enumerate(("front", "back"))
        for index, key in enumerate(("sx", "sy", "sxy"))
    },
}
