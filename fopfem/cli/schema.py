"""``fopfem schema``."""

import json
from pathlib import Path

import click

from fopfem.cli.common import FILE, show
from fopfem.models.errors import InputError
from fopfem.postproc.earlier_outputs import is_schema
from fopfem.postproc.output import replacing


@click.command()
@click.option("-o", "--output", type=FILE, metavar="OUT.json", help="Write it to this file instead.")
def schema(output: Path | None) -> None:
    """Print the JSON Schema of the model file, which gives editors completion."""
    from fopfem.models.json_schema import json_schema

    if output is not None and output.suffix.lower() != ".json":
        raise InputError("the schema is written as JSON", "End its name in .json", file=str(output))
    text = json.dumps(json_schema(), indent=1)
    if output is None:
        click.echo(text)
        return
    with replacing(output, is_earlier=is_schema) as scratch:
        scratch.write_text(text + "\n", encoding="utf-8")
    show(f"Wrote {output}")
