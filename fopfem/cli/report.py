"""``fopfem report``."""

from pathlib import Path

import click

from fopfem.cli.common import FILE, encoding_option, example_option, model_path, open_results, show


@click.command()
@click.argument("file", type=FILE, required=False)
@example_option
@click.option("-o", "--output", type=FILE, metavar="OUT.html", help="The report. By default, FILE's name.")
@click.option("--lang", type=click.Choice(["en", "ru"]), default="en", help="English, as by default, or Russian.")
@click.option("--item", "items", multiple=True, metavar="NAME", help="Work this item's checks too. May be repeated.")
@click.option("--pictures/--no-pictures", default=True, help="With 3D pictures, as by default, or without.")
@encoding_option
def report(
    file: Path | None,
    example: str | None,
    output: Path | None,
    lang: str,
    items: tuple[str, ...],
    pictures: bool,
    encoding: str | None,
) -> None:
    """Write the calculation report of FILE, a results file or a model to run, as one HTML file."""
    from fopfem.cli.default_names import results_path
    from fopfem.postproc.report import require_page
    from fopfem.postproc.store.file import is_results_file

    source = model_path(file, example)
    if source.is_file():
        beside = Path(source.name) if example else source
        output = output or (beside if is_results_file(source) else results_path(beside)).with_suffix(".html")
        require_page(output, [source])
    results = open_results(file, example, solve=True, encoding=encoding)
    assert output
    for note in results.report(output, lang=lang, items=items, pictures=pictures):
        show(f"Warning: {note}")
    show(f"Wrote {output}")
