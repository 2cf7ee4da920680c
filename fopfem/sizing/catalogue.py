"""The tubes to choose from."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from fopfem.models.audit.suspicious_values import WIDEST_SECTION
from fopfem.models.constants import Array
from fopfem.models.errors import InputError
from fopfem.models.log import Log
from fopfem.models.schema.sections import Tube
from fopfem.readers.model_file import open_model
from fopfem.readers.tables.sheets import TEXTS, WORKBOOKS

CatalogueSource = str | PathLike[str] | Iterable[tuple[float | str, float | str]]

DIAMETERS = (*range(200, 1000, 50), *range(1000, 2000, 100), *range(2000, 4001, 200))
WALLS = (6, 8, 10, 12, 14, 16, 18, 20, 22, 25, 28, 30, 32, 35, 40, 45, 50, 55, 60, 70, 80, 90, 100)
"""In mm: round numbers, and no maker's list."""


@dataclass(frozen=True)
class Catalogue:
    names: tuple[str, ...]
    D: Array
    t: Array
    files: tuple[Path, ...] = ()

    @property
    def area(self) -> Array:
        return np.pi * self.t * (self.D - self.t)


def tube_name(diameter: float, wall: float) -> str:
    return f"tube_{round(1000 * diameter, 3):g}x{round(1000 * wall, 3):g}"


def read_catalogue(source: CatalogueSource | None, encoding: str | None = None) -> Catalogue:
    """The tubes of a model file or a table of sections, pairs of diameter and wall, or else the plain grid."""
    if source is None:
        source = [(D / 1000, t / 1000) for D in DIAMETERS for t in WALLS if 20 <= D / t <= 100]
    if isinstance(source, str | PathLike):
        table = Path(source).suffix.lower() in TEXTS + WORKBOOKS
        read = open_model({"sections": str(source)} if table else source, Log(), encoding=encoding)
        tubes = {name: section for name, section in read.model.sections.items() if isinstance(section, Tube)}
    else:
        try:
            entries = {f"catalogue {n}": {"shape": "tube", "D": D, "t": t} for n, (D, t) in enumerate(source, 1)}
        except (TypeError, ValueError):
            raise InputError("the catalogue is not a list of pairs", "Give (D, t) for each tube, or a file") from None
        read = open_model({"sections": entries}, Log())
        tubes = {tube_name(tube.D, tube.t): tube for tube in read.model.sections.values() if isinstance(tube, Tube)}
    file = str(source) if isinstance(source, str | PathLike) else None
    if not tubes:
        raise InputError("the catalogue holds no tube", "Give sections with shape: tube, D and t", file=file)
    diameter, wall = np.array([(tube.D, tube.t) for tube in tubes.values()]).T
    if diameter.max() > WIDEST_SECTION:
        problem = f"the catalogue has a tube {diameter.max():g} m across, which looks like millimetres"
        raise InputError(
            problem, "Bare numbers are metres: write the unit, as in the headers D [mm] and t [mm]", file=file
        )
    return Catalogue(tuple(tubes), diameter, wall, read.files)
