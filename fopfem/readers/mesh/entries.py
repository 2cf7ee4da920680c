"""From the key ``mesh`` to plain model keys."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fopfem.models.errors import InputError, some, unknown_name
from fopfem.models.log import Log
from fopfem.models.messages import Message
from fopfem.models.schema.mesh import MeshFile
from fopfem.models.schema.site import Site
from fopfem.models.units import unit_factor
from fopfem.readers.account import TABLE_NAMES
from fopfem.readers.layer import Keys
from fopfem.readers.merge import plain
from fopfem.readers.mesh import tidy
from fopfem.readers.mesh.abaqus import read_abaqus
from fopfem.readers.mesh.cells import FILE, MeshCells
from fopfem.readers.mesh.msh import read_msh
from fopfem.readers.mesh.nastran import read_nastran
from fopfem.readers.mesh.step import read_step
from fopfem.readers.mesh.vtu import read_vtu
from fopfem.readers.text import InputFiles, beside

READERS = {
    ".msh": read_msh,
    ".inp": read_abaqus,
    ".vtu": read_vtu,
    **dict.fromkeys((".bdf", ".nas", ".dat", ".fem", ".blk"), read_nastran),
}
STEP = (".step", ".stp")
WHOLE = "mesh"
"""The group of all the file's shells."""


def mesh_entries(settings: MeshFile, site: Site | None, keys: Keys, folder: Path, files: InputFiles) -> Keys:
    """``keys`` are the rest of the model, not yet validated, and ``folder`` is that of the file that names the mesh."""
    path = beside(folder, settings.file)
    log = files.log
    mesh = _in_metres(settings, path, files, log)
    tidy.require_known_names(mesh)
    if not mesh.cells:
        raise InputError(f"'{path.name}' holds no elements", "Export the mesh with its elements", item=FILE)
    if settings.merge:
        tidy.merge_nodes(mesh, settings.merge, log)
    for name, box in settings.select.items():
        tidy.add_selection(mesh, name, box)
    for name, cells in mesh.groups.items():
        mesh.node_sets.setdefault(name, [node for cell in cells for node in mesh.cells[cell].nodes])
    tidy.drop_ignored(mesh, settings, log)
    tidy.collapse_quads(mesh)
    if settings.normals == "outward":
        tidy.turn_normals(mesh, site, None if path.suffix.lower() in STEP else log)
    if mesh.unread:
        log.warn(
            Message(
                "Only the mesh is taken from {file}, and not {names}.",
                file=path.name,
                names=some(list(mesh.unread), 20),
            )
        )
    prefix = settings.prefix or ""
    entries = {
        "shells": _shells(mesh, settings, _table(keys, "shell_groups"), prefix),
        "members": _members(mesh, settings, prefix, log),
        **_ties(mesh, prefix),
    }
    if not entries["shells"] and not entries["members"]:
        problem = f"'{path.name}' gives no shells and no members"
        remedy = "Export its surfaces, or give mesh.members"
        raise InputError(problem, f"{remedy}. gmsh saves only physical groups, if there are any", item=FILE)
    entries.update(_nodes(mesh, entries, keys, prefix, log))
    for table, key in (("nodes", None), ("shells", "nodes"), ("members", "nodes")):
        model_entries = _table(keys, table)
        whole = [
            name
            for name, entry in model_entries.items()
            if entry and (not key or (isinstance(entry, dict) and key in entry))
        ]
        replaced = [name for name in whole if name in entries[table]]
        if replaced:
            log.warn(
                Message(
                    "The model replaces the mesh's {table} {names}. To keep both, give mesh.prefix.",
                    table=TABLE_NAMES[table],
                    names=some(replaced),
                )
            )
    return {table: entry for table, entry in entries.items() if entry}


def _table(keys: Keys, name: str) -> Keys:
    table = keys.get(name)
    return table if isinstance(table, dict) else {}


def _in_metres(settings: MeshFile, path: Path, files: InputFiles, log: Log) -> MeshCells:
    suffix = path.suffix.lower()
    scale = 1.0
    if suffix not in (*READERS, *STEP):
        remedy = f"Give a file that ends in {', '.join([*READERS, *STEP])}. Scripts such as .geo are not run"
        raise InputError(f"'{path.name}' is not a kind of mesh that can be read", remedy, item=FILE)
    if suffix in STEP:
        if settings.unit:
            raise InputError("a STEP file states its own unit", "Remove this key", item=("mesh", "unit"))
        if not settings.element_size:
            raise InputError("STEP surfaces have to be meshed", "Give element_size", item=("mesh",))
        mesh = read_step(_bytes(path, files), path, settings.element_size, files)
    else:
        if settings.element_size:
            raise InputError("this file is meshed already", "Remove this key", item=("mesh", "element_size"))
        mesh = READERS[suffix](_bytes(path, files), path, files)
        if settings.unit is None:
            log.assume(Message("Lengths in {file} are taken as metres, since mesh.unit is not given.", file=path.name))
        elif settings.unit != "m":
            scale = unit_factor(settings.unit, "m")
    dx, dy, dz = settings.offset
    mesh.points = {name: (x * scale + dx, y * scale + dy, z * scale + dz) for name, (x, y, z) in mesh.points.items()}
    return mesh


def _bytes(path: Path, files: InputFiles) -> bytes:
    try:
        return files.read(path)
    except InputError as error:
        error.item = FILE
        raise


def _shells(mesh: MeshCells, settings: MeshFile, shell_groups: Keys, prefix: str) -> Keys:
    groups: dict[str, dict[str, None]] = {name: {} for name, cell in mesh.cells.items() if cell.kind == "shell"}
    for group, cells in (*mesh.groups.items(), (WHOLE, list(groups))):
        for cell in cells:
            if cell in groups:
                groups[cell][group] = None
    shells = {
        prefix + name: {"nodes": [prefix + node for node in mesh.cells[name].nodes], "group": list(shell_groups_of)}
        for name, shell_groups_of in groups.items()
    }
    for key in ("thickness", "material"):
        value = getattr(settings, key)
        if value is not None:
            giving = {name for name, group in shell_groups.items() if isinstance(group, dict) and group.get(key)}
            for shell in shells.values():
                if giving.isdisjoint(shell["group"]):
                    shell[key] = value
    return shells


def _members(mesh: MeshCells, settings: MeshFile, prefix: str, log: Log) -> Keys:
    lines = {name for name, cell in mesh.cells.items() if cell.kind in ("beam", "mark") and len(cell.nodes) == 2}
    with_lines = [name for name, cells in mesh.groups.items() if not lines.isdisjoint(cells)]
    members: Keys = {}
    for group, member_settings in settings.members.items():
        item = ("mesh", "members", group)
        if group not in with_lines:
            raise unknown_name("group of lines", group, with_lines, item)
        for name in (name for name in dict.fromkeys(mesh.groups[group]) if name in lines):
            other = members.get(prefix + name)
            if other:
                raise InputError(f"line {name} is also in '{other['group']}'", "Give each line one section", item=item)
            members[prefix + name] = {"nodes": [prefix + node for node in mesh.cells[name].nodes], "group": group}
            members[prefix + name].update(plain(member_settings))
    beams = [name for name, cell in mesh.cells.items() if cell.kind == "beam"]
    lost = [name for name in beams if prefix + name not in members]
    if lost:
        groups = [name for name in with_lines if lost[0] in mesh.groups[name]]
        raise InputError(
            f"the line elements {some(lost)} have no section",
            f"Give one to their group ({some(groups) or 'make one with select'}) in mesh.members, "
            f"or leave them out with ignore: [{mesh.cells[lost[0]].type}]",
            item=("mesh",),
        )
    if beams:
        log.warn(
            Message("The mesh's beams and rods become members without the file's orientations, offsets or releases.")
        )
        log.cover(
            "input", "missing", Message("the orientations, offsets and releases of the mesh's beams are not read")
        )
    marks = [name for name in mesh.cells if name in lines and prefix + name not in members]
    if marks:
        log.assume(
            Message(
                "The mesh's {count} lines that are not in mesh.members only mark edges, and add no stiffness.",
                count=len(marks),
            )
        )
    return members


def _ties(mesh: MeshCells, prefix: str) -> dict[str, Keys]:
    ties: dict[str, Keys] = {"rigid_links": {}, "couplings": {}}
    for cell in mesh.cells.values():
        if cell.kind in ("rigid", "coupling"):
            leader, *others = (prefix + node for node in cell.nodes)
            others = [node for node in others if node != leader]
            if others:
                table = ties["rigid_links" if cell.kind == "rigid" else "couplings"]
                if cell.kind == "coupling" and leader in table:
                    problem = f"node {leader} has two distributing couplings"
                    raise InputError(problem, "Join their surfaces into one", item=FILE)
                table[leader] = list(dict.fromkeys([*table.get(leader, ()), *others]))
    return ties


def _joined(keys: Keys) -> Iterator[str]:
    """The nodes and sets that elements and ties name."""
    for table in ("shells", "members", "rigid_links", "couplings"):
        for name, entry in _table(keys, table).items():
            listed: Any = entry.get("nodes") if isinstance(entry, dict) else entry
            yield from map(str, listed if isinstance(listed, list) else [listed])
            if table in ("rigid_links", "couplings"):
                yield name


def _nodes(mesh: MeshCells, entries: Keys, keys: Keys, prefix: str, log: Log) -> dict[str, Keys]:
    """Nodes that nothing joins are left out, since they would be a mechanism."""
    used = {*_joined(entries), *_joined(keys)}
    nodes = {prefix + name: list(point) for name, point in mesh.points.items() if prefix + name in used}
    unused = [name for name in mesh.points if prefix + name not in used]
    if unused:
        log.assume(
            Message(
                "Nodes of the mesh that nothing joins are left out, of their sets too: {names}.", names=some(unused)
            )
        )
    sets = {
        name: [prefix + node for node in dict.fromkeys(members) if prefix + node in used]
        for name, members in mesh.node_sets.items()
    }
    return {"nodes": nodes, "node_sets": {name: members for name, members in sets.items() if members}}
