"""Runs gmsh in a process of its own.

gmsh keeps one state a process, sets signal handlers, and its CAD kernel prints and can abort. Apart, it is safe
from any thread and after any failure, and it leaves alone a gmsh session that the user's script has open.
"""

import json
import subprocess
import sys
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fopfem.models.errors import InputError, Item

MOST_SHELLS = 1_000_000
LONGEST_RUN = 900
"""Seconds."""


def run_gmsh(task: str, arguments: Mapping[str, Any], item: Item, step: bytes = b"") -> Any:
    """The answer of a task of ``process``. gmsh sees no file of the user's, only a copy of ``step``."""
    spec = find_spec("gmsh")
    if spec is None or spec.origin is None:
        raise InputError(
            "meshing needs gmsh, which is not installed",
            "Run pip install gmsh. It has no wheel for Linux on ARM: there, install it with conda",
            item=item,
        )
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "shapes.step").write_bytes(step)
        (folder / "task.json").write_text(
            json.dumps({"task": task, "home": str(Path(spec.origin).parent), **arguments})
        )
        command = [sys.executable, "-P", str(Path(__file__).absolute().with_name("process.py")), name]
        try:
            run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=LONGEST_RUN)
        except subprocess.TimeoutExpired:
            raise InputError(f"gmsh took over {LONGEST_RUN} s", "Give a larger element_size", item=item) from None
        if run.returncode:
            answer = {"failure": f"it stopped with status {run.returncode}"}
        else:
            answer = json.loads((folder / "answer.json").read_text())
    if "unloadable" in answer:
        raise InputError(
            f"gmsh is installed but does not load: {answer['unloadable']}",
            "It needs libGLU and some X libraries, even without a screen. On Debian or Ubuntu: "
            "apt install libglu1-mesa libxcursor1 libxft2 libxinerama1 libgomp1",
            item=item,
        )
    if "failure" in answer:
        raise InputError(f"gmsh failed: {answer['failure']}", "Check the geometry and element_size", item=item)
    return answer


def require_few_enough(area: float, size: float, item: Item) -> None:
    if area > MOST_SHELLS * size**2:
        raise InputError(
            f"{area:.0f} m2 in elements of {size:g} m is over the limit of {MOST_SHELLS:,} shells",
            "Give a larger element_size, and check the units",
            item=item,
        )
