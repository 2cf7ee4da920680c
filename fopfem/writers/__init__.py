"""Any model that can be read, written as a tidy model file or for another program."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from fopfem.models.errors import FopfemError, InputError
from fopfem.models.log import Log
from fopfem.models.process_state import usual_arithmetic
from fopfem.models.schema.model import Model
from fopfem.models.threads import blas_threads
from fopfem.postproc.earlier_outputs import by_suffix, sealed, sealed_by
from fopfem.postproc.output import replacing, require_writable
from fopfem.readers.includes import READING_KEYS
from fopfem.readers.model_file import ModelSource, Source, open_model, read_model
from fopfem.writers.calculix import calculix_deck
from fopfem.writers.meshed import mesh_for_export
from fopfem.writers.opensees import opensees_script
from fopfem.writers.tidy import json_text, yaml_text

TIDY = (".yaml", ".yml", ".json")
FOREIGN = (".py", ".inp")


@dataclass(frozen=True)
class Conversion:
    """What ``fopfem.convert`` did.

    Attributes:
        path: The file that was written.
        assumptions: What was read, and the choices made where the model was silent.
        warnings: What was left out, or is only approximate in the other program.
    """

    path: Path
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def convert(
    model: ModelSource,
    output: str | PathLike[str],
    *,
    waive: Iterable[str] = (),
    encoding: str | None = None,
    cases: Iterable[str] = (),
    heading: float | None = None,
    phase: float | None = None,
) -> Conversion:
    """Writes a model as ``.yaml`` or ``.json``, as an OpenSeesPy script (``.py``), or as a CalculiX deck (``.inp``).

    Args:
        model: A path, a dict or a ``Model``, as for ``read_model``. Another program's file will do.
        output: The file to write, in UTF-8 and SI. Its suffix gives the format. No input is overwritten.
        waive: The names of the losses to accept in reading another program's file.
        encoding: That of the input files which are not UTF-8, such as ``"cp1251"``.
        cases: The static load cases and combinations for a script or a deck. By default, all.
        heading: In degrees, of each case in a script or a deck. By default, that of the greatest base shear.
        phase: In degrees, likewise.

    Returns:
        The path, with the assumptions and warnings.

    Raises:
        InputError: If the model is faulty, or has something that the other program's file cannot hold.
    """
    path = Path(output)
    log = Log()
    names = [cases] if isinstance(cases, str) else list(map(str, cases))
    suffix = path.suffix.lower()
    if suffix not in TIDY + FOREIGN:
        remedy = "End it in .yaml, .json, .py for OpenSeesPy, or .inp for CalculiX"
        raise InputError("the name does not show what to write", remedy, file=str(path))
    if suffix in TIDY and (names or heading is not None or phase is not None):
        raise InputError("a model file holds every case, heading and phase", "Leave those options out", file=str(path))
    source = open_model(model, log, waive=waive, encoding=encoding)
    is_earlier = sealed_by("convert") if suffix in TIDY else by_suffix
    require_writable(path, source.files, is_earlier)
    if suffix in TIDY:
        text = json_text(source.model) if suffix == ".json" else yaml_text(source.model, log)
        text = sealed(text, "convert", suffix)
    else:
        text = _foreign_text(source, suffix, names, (heading, phase), log)
    with replacing(path, source.files, is_earlier) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
        if suffix in TIDY:
            _require_same(source.model, scratch, path)
    return Conversion(path, tuple(log.assumptions), tuple(log.warnings))


def _foreign_text(
    source: Source, suffix: str, cases: list[str], angles: tuple[float | None, float | None], log: Log
) -> str:
    write = opensees_script if suffix == ".py" else calculix_deck
    try:
        with blas_threads(1), usual_arithmetic():
            return write(mesh_for_export(source.model, cases, angles, log), log)
    except FopfemError as error:
        source.locate(error)
        raise


def _require_same(model: Model, written: Path, path: Path) -> None:
    again = read_model(written)
    for key, value in model:
        if key not in READING_KEYS and getattr(again, key) != value:
            remedy = "Keep the source, and name it under include"
            raise InputError("it would not read back the same", remedy, item=(key,), file=str(path))
