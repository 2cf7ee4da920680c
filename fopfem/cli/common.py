"""What the commands share: finding their input, and showing work and text."""

import ctypes
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import click

import fopfem
from fopfem.models.examples import example as example_path
from fopfem.postproc.text_table import paragraph

FILE = click.Path(path_type=Path)
COLOURS = {
    "Warning:": "yellow",
    "Unchecked:": "yellow",
    "Partly checked:": "yellow",
    "INCOMPLETE": "yellow",
    "FAILS": "red",
    "Passes": "green",
}
ONCE = "This happens once, and takes a while."
EVERY_TIME = "There is no folder to keep it in, so every run will wait: set NUMBA_CACHE_DIR to one."

example_option = click.option("--example", metavar="NAME", help="Use a packaged example, such as jacket.")
waive_option = click.option(
    "--waive", metavar="NAME", multiple=True, help="Accept a loss in reading another program's file. May be repeated."
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="Of the input files that are not UTF-8, such as cp1251 or cp1252."
)


def model_path(path: Path | None, example: str | None) -> Path:
    if (path is None) == (example is None):
        raise click.UsageError("Give a file, or --example NAME, but not both.")
    return path or example_path(str(example))


def open_results(
    path: Path | None, example: str | None = None, *, solve: bool, encoding: str | None
) -> "fopfem.Results":
    """The results in a results file. Of a model: its results if ``solve``, and otherwise the model unsolved."""
    from fopfem.job import survey
    from fopfem.postproc.store.file import is_results_file

    source = model_path(path, example)
    if is_results_file(source) or source.suffix.lower() in (".h5", ".hdf5"):
        return fopfem.load(source)
    with working() as progress:
        if solve:
            return fopfem.run(source, encoding=encoding, progress=progress)
        return survey(source, encoding=encoding)


@contextmanager
def working() -> Iterator[Callable[[str, float], None]]:
    """Shows a progress bar on a terminal, and says so when the wait is for the compiler."""
    _keep_freed_memory()
    with _saying_why_it_waits():
        if not sys.stderr.isatty():
            yield lambda stage, done: None
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

        columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task("", total=1.0)
            yield lambda stage, done: bar.update(task, description=stage, completed=done)


def _keep_freed_memory() -> None:
    """glibc hands each freed array back to the system, and a tenth of a run then goes on faulting pages in again."""
    if sys.platform == "linux":
        with suppress(OSError, AttributeError):
            for setting, size in ((-3, 32 << 20), (-1, 512 << 20), (-2, 64 << 20)):  # mmap and trim thresholds, top pad
                ctypes.CDLL(None).mallopt(setting, size)


@contextmanager
def _saying_why_it_waits() -> Iterator[None]:
    from numba.core import event

    from fopfem.models.kernels import uncached

    class Once(event.Listener):
        said = False

        def on_start(self, _: Any) -> None:
            if not self.said:
                self.said = True
                print(f"Compiling the solver for this machine. {EVERY_TIME if uncached else ONCE}", file=sys.stderr)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Once()):
        yield


def show(text: str) -> None:
    """Prints a summary, with its verdict and warnings in colour on a terminal."""
    colour = None
    for line in text.splitlines():
        if not line.startswith(" "):
            colour = next((colour for start, colour in COLOURS.items() if line.startswith(start)), None)
        click.secho("".join(letter if letter.isprintable() else " " for letter in line), fg=colour)


def show_assumptions(assumptions: tuple[str, ...]) -> None:

    show("\n".join(line for assumption in assumptions for line in paragraph(f"Assumed: {assumption}")))


def show_warnings(warnings: tuple[str, ...]) -> None:

    show("\n".join(line for warning in warnings for line in paragraph(f"Warning: {warning}")))
