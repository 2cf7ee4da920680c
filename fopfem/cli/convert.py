"""``fopfem convert``."""

from pathlib import Path

import click

import fopfem
from fopfem.cli.common import FILE, encoding_option, show, show_assumptions, show_warnings, waive_option, working


@click.command()
@click.argument("model", type=FILE)
@click.argument("output", type=FILE, metavar="OUT")
@waive_option
@click.option("--case", "cases", metavar="NAME", multiple=True, help="A case to write. May be repeated.")
@click.option("--heading", type=float, metavar="DEG", help="By default, that of the greatest base shear.")
@click.option("--phase", type=float, metavar="DEG", help="By default, that of the greatest base shear.")
@encoding_option
def convert(
    model: Path,
    output: Path,
    waive: tuple[str, ...],
    cases: tuple[str, ...],
    heading: float | None,
    phase: float | None,
    encoding: str | None,
) -> None:
    """Write MODEL to OUT, which ends in .yaml, .json, .py for OpenSeesPy, or .inp for CalculiX.

    MODEL may be a SACS, Sesam or SubDyn file too. A script or a deck holds static cases, by default all, each at one
    heading and phase.
    """

    with working():
        done = fopfem.convert(model, output, waive=waive, encoding=encoding, cases=cases, heading=heading, phase=phase)
    show_assumptions(done.assumptions)
    show_warnings(done.warnings)
    show(f"Wrote {output}")
