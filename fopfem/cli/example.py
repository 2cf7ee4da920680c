"""``fopfem example``."""

from pathlib import Path

import click

from fopfem.cli.common import FILE
from fopfem.models.errors import InputError
from fopfem.models.examples import example as example_path
from fopfem.models.examples import example_names
from fopfem.postproc.output import replacing


@click.command()
@click.argument("name", required=False)
@click.argument("folder", type=FILE, default=Path())
def example(name: str | None, folder: Path) -> None:
    """Copy the example NAME into FOLDER, to edit. With no NAME, list the examples."""
    if name is None:
        click.echo("\n".join(example_names()))
        return

    source = example_path(name)
    target = folder / source.name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if target.exists():
            raise InputError("it exists already, and is left as it is", "Name another folder", file=str(target))
        with replacing(target) as scratch:
            scratch.write_bytes(source.read_bytes())
    except OSError as error:
        raise InputError(f"it cannot be written: {error.strerror}", "Name another folder", file=str(target)) from None
    click.echo(f"Wrote {target}. Run it with: fopfem run {target}")
