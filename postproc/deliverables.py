"""The part of ``Results`` that gives tables, exports and the report."""

import hashlib
import json
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from fopfem.models.process_state import usual_arithmetic
from fopfem.postproc.solution import Solution

if TYPE_CHECKING:
    from fopfem.postproc.results import Results

Place = float | str | None


class Deliverables:
    """With no ``case``, the design cases. A heading, phase or time is a number or ``"all"``, and by default
    that of the greatest base shear.
    """

    _solution: Solution
    _inputs: tuple[Path, ...]

    @property
    def input_hash(self) -> str:
        """SHA-256 of the model as a results file stores it, with its includes and generators spelled out."""
        plain = cast("Results", self).model.model_dump(mode="json", by_alias=True, exclude_unset=True)
        return hashlib.sha256(json.dumps(plain, separators=(",", ":")).encode()).hexdigest()

    def table(
        self,
        name: str,
        *,
        case: str | int | None = None,
        heading: Place = None,
        phase: Place = None,
        time: Place = None,
    ) -> Any:
        """A pandas data frame in SI, with units in its headers; a dict of columns where pandas is not installed."""
        from fopfem.postproc.tables import TableSelection, data_frame, named_table

        with usual_arithmetic():
            return data_frame(named_table(name, TableSelection(self._solution, _name(case), heading, phase, time)))

    def export(
        self,
        path: str | PathLike[str],
        *,
        tables: str | Sequence[str] = (),
        case: str | int | None = None,
        heading: Place = None,
        phase: Place = None,
        time: Place = None,
    ) -> list[Path]:
        """Writes XLSX, CSV, JSON, VTU or PVD, by the suffix, and returns the files."""
        from fopfem.postproc.export import TableSelection, export

        with usual_arithmetic():
            return export(
                Path(path), TableSelection(self._solution, _name(case), heading, phase, time), tables, self._inputs
            )

    def report(
        self, path: str | PathLike[str], *, lang: str = "en", items: Sequence[str | int] = (), pictures: bool = True
    ) -> list[str]:
        """Writes the calculation report as one HTML file. Returns why any picture could not be drawn."""
        from fopfem.postproc.report import write_report

        with usual_arithmetic():
            return write_report(cast("Results", self), Path(path), lang, items, pictures)


def _name(case: str | int | None) -> str | None:
    return None if case is None else str(case)
