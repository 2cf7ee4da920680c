"""``fopfem compare``."""

from pathlib import Path

import click

from fopfem.cli.common import FILE, encoding_option, open_results, show
from fopfem.postproc.output import require_writable


@click.command()
@click.argument("a", type=FILE)
@click.argument("b", type=FILE)
@click.option("-o", "--output", type=FILE, metavar="OUT", help="Write every row to a .xlsx, .csv or .json file too.")
@encoding_option
def compare(a: Path, b: Path, output: Path | None, encoding: str | None) -> None:
    """Show what changed from A to B. Each is a results file, or a model to run."""
    from fopfem.postproc.compare import comparison, comparison_text
    from fopfem.postproc.export.cells import require_table_name, write_tables

    if output:
        require_table_name(output)
        require_writable(output, [a, b])
    before = open_results(a, solve=True, encoding=encoding)
    after = open_results(b, solve=True, encoding=encoding)
    tables = comparison(before._solution, after._solution, before.model, after.model)
    show(f"A is {a}\nB is {b}\n\n{comparison_text(tables)}")
    if output:
        written = write_tables(output, tables, [a, b, *before._inputs, *after._inputs])
        show(f"\nWrote {', '.join(map(str, written))}")
