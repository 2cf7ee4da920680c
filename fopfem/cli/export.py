"""``fopfem export``."""

from pathlib import Path
from typing import Any

import click

from fopfem.cli.common import FILE, encoding_option, open_results, show

_POSITION = "A number, or all. By default, that of the greatest base shear."


def _number(context: click.Context, option: click.Parameter, text: str | None) -> float | str | None:
    try:
        return text if text in (None, "all") else float(str(text))
    except ValueError:
        raise click.BadParameter("give a number, or all") from None


@click.command()
@click.argument("file", type=FILE)
@click.argument("out", type=FILE)
@click.option("--table", "tables", multiple=True, metavar="NAME", help="One table, such as piles. May be repeated.")
@click.option("--case", metavar="NAME", help="A load case or combination. By default, the design cases.")
@click.option("--heading", callback=_number, metavar="DEG", help=_POSITION)
@click.option("--phase", callback=_number, metavar="DEG", help=_POSITION)
@click.option("--time", callback=_number, metavar="S", help=_POSITION)
@encoding_option
def export(file: Path, out: Path, encoding: str | None, **chosen: Any) -> None:
    """Write the results in FILE to OUT, which ends in .xlsx, .csv, .json, .vtu or .pvd.

    FILE is a results file, or a model to run. Values are in SI, with units in the headers.
    """
    from fopfem.postproc.export import require_export

    require_export(out, [file])
    written = open_results(file, solve=True, encoding=encoding).export(out, **chosen)
    more = f" and {len(written) - 1} more beside it" if len(written) > 1 else ""
    show(f"Wrote {written[0]}{more}")
