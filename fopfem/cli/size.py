"""``fopfem size``."""

from pathlib import Path

import click

import fopfem
from fopfem.cli.common import FILE, encoding_option, show, working
from fopfem.models.errors import UnstableError
from fopfem.models.log import Log
from fopfem.postproc.earlier_outputs import sealed_by
from fopfem.postproc.output import require_writable


@click.command()
@click.argument("model", type=FILE)
@click.option("-o", "--output", type=FILE, metavar="NEW.yaml", help="The sized model. By default, MODEL-sized.yaml.")
@click.option("--catalogue", type=FILE, metavar="FILE", help="Sections to choose from: a model file, CSV or XLSX.")
@click.option("--keep", metavar="NAME", multiple=True, help="A group or section to leave as it is. May be repeated.")
@click.option("--same-diameter", is_flag=True, help="Change the walls only.")
@click.option("--utilisation", default=1.0, metavar="U", help="The most that a sized tube may have. By default, 1.")
@click.option("--slenderness", default=120.0, metavar="RATIO", help="The greatest k L / r. By default, 120.")
@click.option("--strict", is_flag=True, help="Exit with status 1 unless the sized model's verdict is that it passes.")
@encoding_option
def size(
    model: Path,
    output: Path | None,
    catalogue: Path | None,
    keep: tuple[str, ...],
    same_diameter: bool,
    utilisation: float,
    slenderness: float,
    strict: bool,
    encoding: str | None,
) -> None:
    """Choose the lightest tubes with which the members and joints of MODEL pass, and write a new model.

    If none are found, nothing is written, and the exit status is 3.
    """
    from fopfem.cli.default_names import sized_path
    from fopfem.readers.model_file import open_model
    from fopfem.sizing.catalogue import read_catalogue
    from fopfem.sizing.outcome import require_yaml

    inputs = (*open_model(model, Log(), encoding=encoding).files, *read_catalogue(catalogue, encoding).files)
    output = output or sized_path(model)
    require_yaml(output)
    require_writable(output, inputs, sealed_by("size"))
    with working() as progress:
        sized = fopfem.size(
            model,
            catalogue,
            keep=keep,
            same_diameter=same_diameter,
            utilisation=utilisation,
            slenderness=slenderness,
            encoding=encoding,
            progress=progress,
        )
    show(sized.summary())
    if not sized.found:
        show("No model was written.")
        raise click.exceptions.Exit(UnstableError.exit_status)
    sized.save(output)
    show(f"\nWrote {output}")
    if strict and sized.results.verdict != "passes":
        raise click.exceptions.Exit(1)
