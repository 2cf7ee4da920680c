"""``fopfem check``."""

from pathlib import Path

import click

from fopfem.cli.common import (
    FILE,
    encoding_option,
    example_option,
    model_path,
    show,
    show_assumptions,
    show_warnings,
    waive_option,
    working,
)


@click.command()
@click.argument("model", type=FILE, required=False)
@example_option
@waive_option
@encoding_option
def check(model: Path | None, example: str | None, waive: tuple[str, ...], encoding: str | None) -> None:
    """List all that is wrong or doubtful in MODEL, and build its loads, without solving it."""
    source = model_path(model, example)
    from fopfem.job import findings

    with working():
        found = findings.check(source, waive=waive, encoding=encoding)
    show(found.description)
    show_assumptions(found.assumptions)
    show_warnings(found.warnings)
    for error in found.errors:
        click.echo("".join(one if one.isprintable() else " " for one in f"Error: {error}"), err=True)
    if found.errors:
        raise click.exceptions.Exit(found.errors[0].exit_status)
    click.echo("The model is valid. Only a run shows whether it is stable.")
