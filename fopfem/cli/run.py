"""``fopfem run``."""

from pathlib import Path

import click

import fopfem
from fopfem.cli.common import (
    FILE,
    encoding_option,
    example_option,
    model_path,
    show,
    show_assumptions,
    waive_option,
    working,
)
from fopfem.postproc.earlier_outputs import results_or_damaged
from fopfem.postproc.output import require_writable
from fopfem.postproc.text_table import counted


@click.command()
@click.argument("model", type=FILE, required=False)
@example_option
@click.option("-o", "--output", type=FILE, metavar="FILE.h5", help="The results file. By default, the model's name.")
@waive_option
@click.option("--strict", is_flag=True, help="Exit with status 1 unless the verdict is that it passes.")
@click.option("--assumptions", is_flag=True, help="List the choices made where the model was silent.")
@encoding_option
def run(
    model: Path | None,
    example: str | None,
    output: Path | None,
    waive: tuple[str, ...],
    strict: bool,
    assumptions: bool,
    encoding: str | None,
) -> None:
    """Analyse and check MODEL, print the summary, and save the results."""
    source = model_path(model, example)
    from fopfem.cli.default_names import results_path

    if output is None and source.name and not source.is_dir():
        output = results_path(Path(source.name) if example else source)
    if output and source.is_file():
        require_writable(output, [source], results_or_damaged)
    with working() as progress:
        results = fopfem.run(source, waive=waive, encoding=encoding, progress=progress)
        text = results.summary()
    assert output
    try:
        results.save(output)
    finally:
        show(text)
    click.echo()
    if assumptions:
        show_assumptions(results.assumptions)
    elif results.assumptions:
        show(f"{counted(len(results.assumptions), 'choice')} made where the model was silent: see --assumptions")
    show(f"Results saved to {output}")
    if strict and results.verdict != "passes":
        raise click.exceptions.Exit(1)
