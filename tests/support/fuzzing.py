"""Small files of each kind, damaged at random. To read so many of each:

python tests/support/fuzzing.py 20000 [KIND ...]
"""

import io
import json
import random
import re
import sys
import tempfile
import time
import traceback
import zipfile
from collections import Counter
from itertools import product
from pathlib import Path

from openfast_files import hydrodyn, seastate, subdyn

import fopfem
from builders import line, tube

POST = line((0, 0, -20), (0, 0, 10), tube(1.2, 0.05), 2, supports={"0": "fixed"})
LOADED = POST | {"load_cases": {"push": {"nodal": [{"node": "2", "force": [1e3, 0, 0]}]}}}
YAML = """format: fopfem/1
materials: {steel: {E: 210 GPa, nu: 0.3, density: 7850}}
sections:
  a: &tube {shape: tube, D: 1200 mm, t: 0.05}
  b: {<<: *tube, D: 1.0}
nodes: {010: [0, 0, -20], "NO": [0, 0, 1e1]}
members:
  m: {nodes: [010, NO], section: a, material: steel, releases: {j: [ry]}}
supports: {010: fixed}
site: {water_depth: 20}
load_cases:
  storm:
    wave: {theory: airy, height: 3, period: 8}
    headings: [0, 45]
    phases: 4
    nodal:
      - {node: NO, force: [1 kN, 0, 0]}
combinations: {uls: {storm: 1.3}}
"""
CSV = "Tubes\nname;shape;D [mm];t [mm];note\nleg;tube;1200,5;50;x\n\nbrace;tube;800;20,5;\n"
MSH2 = """$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 "wall"\n$EndPhysicalNames
$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 2 0 0\n$EndNodes
$Elements\n2\n1 3 2 1 1 1 2 3 4\n2 2 2 1 1 2 5 3\n$EndElements\n"""
MSH4 = """$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 "wall"\n$EndPhysicalNames
$Entities\n0 0 1 0\n1 0 0 0 1 1 0 1 1 0\n$EndEntities
$Nodes\n1 4 1 4\n2 1 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes
$Elements\n1 1 1 1\n2 1 3 1\n1 1 2 3 4\n$EndElements\n"""
INP = """*NODE, NSET=all\n1, 0, 0, 0\n2, 1, 0, 0\n3, 1, 1, 0\n4, 0, 1, 0\n*ELEMENT, TYPE=S4, ELSET=wall\n1, 1, 2, 3, 4
*NSET, NSET=foot, GENERATE\n1, 2, 1\n*ELSET, ELSET=both\nwall\n*SHELL SECTION, ELSET=wall, MATERIAL=c\n0.1\n"""
NASTRAN = """BEGIN BULK\nGRID,1,,0.,0.,0.\nGRID,2,,1.,0.,0.\nGRID           3              1.      1.      0.
GRID,4,,0.,1.+0,0.\nCQUAD4,1,1,1,2,3,4\nPSHELL,1,1,0.1,1\nENDDATA\n"""
VTU = """<VTKFile type="UnstructuredGrid" version="0.1"><UnstructuredGrid><Piece NumberOfPoints="4" NumberOfCells="1">
<Points><DataArray type="Float64" NumberOfComponents="3" format="ascii">0 0 0 1 0 0 1 1 0 0 1 0</DataArray></Points>
<Cells><DataArray type="Int64" Name="connectivity" format="ascii">0 1 2 3</DataArray>
<DataArray type="Int64" Name="offsets" format="ascii">4</DataArray>
<DataArray type="Int64" Name="types" format="ascii">9</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>\n"""
AT2 = (
    "PEER\nA quake\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS=  6, DT= .0100 SEC\n.1E-02 -.2E-02 .3E-02\n.1 0 -.1\n"
)
SOIL = "! Stiffness\n4e8 Kxx\n-1e9 Kxty\n2e9 Kzz\n7e9 Ktyty\n0 Mxx\n"
WORDS = (
    *("", "0", "-1", "2", "1e308", "1e-320", "nan", "inf", "99999999999", "9" * 5000, "1,200", "1.5", "null", "~"),
    *("[", "]", "{", "}", "[]", "{}", "*tube", "&a", "!!python/name:os.getcwd", '"', "'", ":", ",", ";", "#", "\t"),
    *("\x00", "\n", "é", "Ж", "²", "٣", "−", "true", "5 mm", "1 m/0", "-" * 300),
)
_TOKEN = re.compile(rb"[\w.+-]+")
LONGEST_READ = 5.0
ROUND = 1000


def _workbook():
    import openpyxl

    rule_set, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["Tubes"], ["name", "shape", "D [mm]", "t"], ["leg", "tube", 1200, 0.05], [10, "tube", 800, 0.02]):
        rule_set.active.append(row)
    rule_set.active.merge_cells("B3:B4")
    rule_set.save(saved)
    return saved.getvalue()


def _results(folder):
    fopfem.run(LOADED).save(folder / "whole.h5")
    return (folder / "whole.h5").read_bytes()


def _mesh(path):
    return {"mesh": {"file": str(path), "unit": "m"}}


def _beside(**texts):
    def keys(path):
        for name, text in texts.items():
            if not (other := path.with_name(f"{name}.dat")).exists():
                other.write_text(text)
        return {"include": [str(path.with_name(f"{name}.dat")) for name in texts] + [str(path)] * (path.stem != "soil")}

    return keys


KINDS = {
    "yaml": ("model.yaml", YAML, str),
    "json": ("model.json", json.dumps(LOADED, indent=1), str),
    "csv": ("tubes.csv", CSV, lambda path: {"sections": str(path)}),
    "xlsx": ("tubes.xlsx", lambda _: _workbook(), lambda path: {"sections": str(path)}),
    "subdyn": ("pile.dat", subdyn(NCmass=["3 1e5 1 2 3 0 0 0 0 0 1"]), str),
    "soil": ("soil.txt", SOIL, _beside(sprung=subdyn(NReact=['1 1 1 0 1 0 1 "soil.txt"']))),
    "hydrodyn": ("water.dat", hydrodyn(NMGDepths=["0 0.1 1100", "-20 0.1 1100"]), _beside(a=subdyn(), b=seastate())),
    "seastate": ("sea.dat", seastate(), str),
    "msh2": ("two.msh", MSH2, _mesh),
    "msh4": ("four.msh", MSH4, _mesh),
    "abaqus": ("wall.inp", INP, _mesh),
    "nastran": ("wall.nas", NASTRAN, _mesh),
    "vtu": ("wall.vtu", VTU, _mesh),
    "at2": ("quake.AT2", AT2, lambda path: {"load_cases": {"quake": {"ground_motion": {"x": str(path)}}}}),
    "results": ("results.h5", _results, None),
}
"""By kind: the file's name, its content, and the model that reads it."""


def mutated(raw, dice):
    """One to three changes of a word, a line or a byte. In a workbook, mostly of the XML inside."""
    if raw.startswith(b"PK") and dice.random() < 0.8:
        packed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(raw)) as old, zipfile.ZipFile(packed, "w") as new:
            chosen = dice.choice(["xl/worksheets/sheet1.xml"] * 12 + old.namelist())
            for name in old.namelist():
                new.writestr(name, mutated(old.read(name), dice) if name == chosen else old.read(name))
        return packed.getvalue()
    for _ in range(dice.choice((1, 1, 2, 3))):
        at, how, lines = dice.randrange(len(raw) + 1), dice.randrange(10), raw.split(b"\n")
        if raw.startswith(b"\x89HDF") and how < 8:  # any change of length shows at once
            how = 7
        if how < 5 and (tokens := list(_TOKEN.finditer(raw))):
            token = dice.choice(tokens)
            word = dice.choice(WORDS).encode() if how < 4 else dice.choice(tokens)[0]
            raw = raw[: token.start()] + word + raw[token.end() :]
        elif how < 7:
            lines[dice.randrange(len(lines))] = b"\n".join(dice.choices(lines, k=dice.randrange(3)))
            raw = b"\n".join(lines)
        elif how == 7:
            raw = raw[:at] + dice.randbytes(1) + raw[at + 1 :]
        else:
            raw = raw[:at] + (raw[at + dice.randrange(20) :] if how == 8 else b"")
    return raw


def _read(path, model_of):
    if model_of:
        fopfem.read_model(model_of(path))
    else:
        results = fopfem.load(path)
        assert results.model.nodes
        results.case("push").displacement("2")


def fuzz(kind, folder, seeds):
    """Yields each seed with "read", "refused", or a description of the fault."""
    name, content, model_of = KINDS[kind]
    whole = content.encode() if isinstance(content, str) else content(folder)
    path = folder / name
    path.write_bytes(whole)
    _read(path, model_of)
    for seed in seeds:
        path.unlink()  # HDF5 shares a file that is still open
        path.write_bytes(mutated(whole, random.Random(seed)))
        start, outcome = time.process_time(), "read"
        try:
            _read(path, model_of)
        except fopfem.FopfemError as error:
            outcome = "refused" if str(error) else "refused without a word"
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            outcome = f"{type(error).__name__} at {Path(place.filename).name}:{place.lineno}"
        yield seed, "slow" if time.process_time() - start > LONGEST_READ else outcome


def main(count, kinds):
    import resource
    import signal

    def interrupt(*_):
        raise TimeoutError

    resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
    signal.signal(signal.SIGVTALRM, interrupt)
    outcomes = {kind: Counter() for kind in kinds}
    for start, kind in product(range(0, count, ROUND), kinds):
        with tempfile.TemporaryDirectory() as folder:
            for seed, outcome in fuzz(kind, Path(folder), range(start, min(start + ROUND, count))):
                signal.setitimer(signal.ITIMER_VIRTUAL, 2 * LONGEST_READ)
                if outcome not in ("read", "refused", *outcomes[kind]):
                    print(f"{kind}, seed {seed}: {outcome}", flush=True)
                outcomes[kind][outcome] += 1
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        spent = f"{time.process_time():.0f} s of CPU and {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10} MB"
        print(f"{kind}: {outcomes[kind].total()} files, {dict(outcomes[kind])}; so far {spent}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:] or KINDS)
