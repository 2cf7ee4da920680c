"""Writing a file so that no failure, and no mistyped name, costs the user one."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fopfem.models.errors import InputError
from fopfem.postproc.earlier_outputs import Recogniser, by_suffix, is_results
from fopfem.postproc.model_files import OWN_SUFFIXES, model_that_names


def require_writable(path: Path, inputs: Iterable[Path] = (), is_earlier: Recogniser = by_suffix) -> None:
    """A file gives way only if it is empty or ``is_earlier`` output, and no model reads it.

    Call this before long work, too.
    """
    inputs = tuple(inputs)
    try:
        if path.is_dir():
            raise InputError("this is a folder", "Give the name of a file", file=str(path))
        if not path.absolute().parent.is_dir():
            raise InputError("its folder does not exist", "Create the folder, or choose another", file=str(path))
        if not path.exists():
            return
        if not path.is_file():
            raise InputError("this is a device or a pipe", "Give the name of a file", file=str(path))
        if any(os.path.exists(file) and path.samefile(file) for file in inputs):  # noqa: PTH110  it never raises
            raise InputError("this is an input, and would be overwritten", "Choose another name", file=str(path))
        # Renaming over a file takes no notice of its rights.
        if not path.stat().st_mode & 0o222 or not os.access(path, os.W_OK):
            raise InputError("the file is read-only", "Choose another name, or allow writing", file=str(path))
        _require_ours(path, inputs, is_earlier)
    except OSError as error:
        raise cannot_write(path, error) from None


def _require_ours(path: Path, inputs: tuple[Path, ...], is_earlier: Recogniser) -> None:
    target = path.resolve()
    if target.stat().st_size and not is_earlier(target):
        problem = "it would be overwritten, and is not an earlier output of this kind, or has been edited since"
        raise InputError(problem, "Choose another name, or delete the file first", file=str(path))
    # An export may have become a model's table or mesh. A model that we wrote is meant to be included, and renewed.
    if is_results(target) or target.suffix.lower() in OWN_SUFFIXES:
        return
    folders = [*target.parents[:2], *(file.resolve().parent for file in inputs)]
    model = model_that_names(target, folders)
    if model:
        raise InputError(
            f"this is an input of {model.name}, and would be overwritten", "Choose another name", file=str(path)
        )


@contextmanager
def replacing(path: Path, inputs: Iterable[Path] = (), is_earlier: Recogniser = by_suffix) -> Iterator[Path]:
    """Yields a scratch file with the same suffix, which takes the place of ``path`` once the block has ended well."""
    require_writable(path, inputs, is_earlier)
    try:
        target = path.resolve()
    except RuntimeError:
        raise InputError("this is a link that leads back to itself", "Choose another name", file=str(path)) from None
    scratch = target.with_name(f".{target.stem[:40]}-{secrets.token_hex(4)}{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            with suppress(OSError):  # some shared drives have no rights to set
                shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        if os.path.lexists(scratch):
            scratch.unlink()


def cannot_write(path: Path, error: OSError) -> InputError:
    reason = os.strerror(error.errno) if error.errno else str(error)
    remedy = "Check the space and the rights there, and that no other program holds it"
    return InputError(f"it cannot be written: {reason}", remedy, file=str(path))
