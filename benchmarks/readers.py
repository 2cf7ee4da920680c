"""Ten times the file may cost at most fifteen times the time: for each reader, and for the search for faults."""

import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import meshio
import numpy as np
import openpyxl

import fopfem
from fopfem.models.audit import audit

SMALL, MOST = 1_000, 15.0
RUNS = 3


def chain(count: int) -> dict[str, Any]:
    """A helix of members."""
    return {
        "materials": {"steel": {"E": 210e9, "nu": 0.3, "density": 7850}},
        "sections": {"s": {"shape": "tube", "D": 0.1, "t": 0.01}},
        "nodes": {str(n): [30 * np.cos(n / 9), 30 * np.sin(n / 9), n / 50] for n in range(1, count + 2)},
        "members": {str(n): {"nodes": [n, n + 1], "section": "s", "material": "steel"} for n in range(1, count + 1)},
        "supports": {"1": "fixed"},
    }


def _subdyn(model: dict[str, Any]) -> str:
    tables = {
        "JointID JointXss JointYss JointZss": [f"{n} {x} {y} {z}" for n, (x, y, z) in model["nodes"].items()],
        "RJointID RctTDXss RctTDYss RctTDZss RctRDXss RctRDYss RctRDZss": ["1 1 1 1 1 1 1"],
        "IJointID": [],
        "MemberID MJointID1 MJointID2 MPropSetID1 MPropSetID2": [f"{n} {n} {int(n) + 1} 1 1" for n in model["members"]],
        "PropSetID YoungE ShearG MatDens XsecD XsecT": ["1 2.1e11 8.1e10 7850 0.1 0.01"],
        "CMJointID": [],
    }
    parts = ["\n".join(["-----", header, "(-)", *rows]) for header, rows in tables.items()]
    return "\n".join(["----- SubDyn", "3 FEMMod", "1 NDiv", *parts, "-----"])


def jobs(folder: Path, count: int) -> dict[str, Callable[[], Any]]:
    model = fopfem.read_model(keys := chain(count))
    sources: dict[str, Any] = {kind: fopfem.convert(model, folder / f"m.{kind}").path for kind in ("yaml", "json")}
    rows = [["name", "x", "y", "z"], *([name, *point] for name, point in model.nodes.items())]
    (folder / "n.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    rule_set = openpyxl.Workbook()
    for row in rows:
        rule_set.active.append(row)
    rule_set.save(folder / "n.xlsx")
    sources |= {kind: {"nodes": folder / f"n.{kind}"} for kind in ("csv", "xlsx")}
    sources["SubDyn"] = folder / "s.dat"
    sources["SubDyn"].write_text(_subdyn(keys))
    points = np.array([(n / 10, y, 0.0) for n in range(count + 1) for y in (0.0, 0.1)])
    strip = meshio.Mesh(points, [("quad", 2 * np.arange(count)[:, None] + (0, 2, 3, 1))])
    strip.write(folder / "w.vtu")
    strip.write(folder / "w.msh", "gmsh", binary=False)
    grid, quads = list(enumerate(points.round(3).tolist(), 1)), list(enumerate((strip.cells[0].data + 1).tolist(), 1))
    cards = [f"GRID,{n},,{x},{y},{z}" for n, (x, y, z) in grid] + [f"CQUAD4,{n},1,{str(q)[1:-1]}" for n, q in quads]
    (folder / "w.nas").write_text("\n".join(["BEGIN BULK", *cards, "ENDDATA"]))
    blocks = ["\n".join(f"{n}, {str(values)[1:-1]}" for n, values in table) for table in (grid, quads)]
    (folder / "w.inp").write_text("*NODE\n{}\n*ELEMENT, TYPE=S4, ELSET=wall\n{}\n".format(*blocks))
    sources |= {kind: {"mesh": str(folder / f"w.{kind}")} for kind in ("msh", "vtu", "inp", "nas")}
    (folder / "q.AT2").write_text(f"A\nB\nUNITS OF G\nNPTS={5 * count}, DT=.01\n" + ".1 -.2 .3 .1 -.3\n" * count)
    sources["AT2"] = {"load_cases": {"quake": {"ground_motion": {"x": folder / "q.AT2"}}}}
    return {kind: partial(fopfem.read_model, one) for kind, one in sources.items()} | {"check": partial(audit, model)}


def cpu(job: Callable[[], Any]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def main() -> None:
    ratios = []
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        small, large = jobs(Path(one), SMALL), jobs(Path(other), 10 * SMALL)
        for kind in small:  # in turn, so that a drift in the machine's speed falls on both
            short, long = np.median([(cpu(small[kind]), cpu(large[kind])) for _ in range(RUNS)], axis=0)
            ratios.append(long / short)
            print(f"{kind:<7} CPU {short:.3f} s and {long:.3f} s: {ratios[-1]:.1f} times")
    sys.exit(bool(max(ratios) > MOST))


if __name__ == "__main__":
    main()
