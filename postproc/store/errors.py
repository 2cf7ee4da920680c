"""What reading a results file can meet."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py

from fopfem.models.errors import FopfemError, InputError


class UnknownNameError(Exception):
    """The file holds something that the layout lacks, so a later version wrote it."""


@contextmanager
def reporting_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except FopfemError:
        raise
    except (OSError, LookupError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise InputError("the results file is damaged or cut short", "Run the model again", file=str(path)) from error


def require_open(part: h5py.File | h5py.Dataset, path: Path) -> None:
    if not part:
        raise InputError("the results are closed", "Read them before close(), or load them again", file=str(path))
