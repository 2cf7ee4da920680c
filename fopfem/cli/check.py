"""``fopfem check``."""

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
    """List all that is wrong or suspicious in MODEL, and build its loads, without solving it."""
    source = model_path(model, example)

    with working():
        findings = fopfem.check(source, waive=waive, encoding=encoding)
    show(findings.description)
    show_assumptions(findings.assumptions)
    show_warnings(findings.warnings)
    for error in findings.errors:
        click.echo("".join(letter if letter.isprintable() else " " for letter in f"Error: {error}"), err=True)
    if findings.errors:
        raise click.exceptions.Exit(findings.errors[0].exit_status)
    click.echo("The model is valid. Only a run shows whether it is stable.")
