"""``fopfem batch``."""

from collections import Counter
from pathlib import Path
from typing import Any

import click

import fopfem
from fopfem.cli import OUR_FAULT
from fopfem.cli.common import FILE, encoding_option, show
from fopfem.models.errors import InputError, UnstableError
from fopfem.postproc.text_table import rounded_up

STATUSES = {"crashed": OUR_FAULT, "bad input": InputError.exit_status, "unstable": UnstableError.exit_status}
"""The first of these that any run has gives the exit status."""


@click.command()
@click.argument("models", type=FILE, nargs=-1, required=True)
@click.option("--table", type=FILE, metavar="FILE", help="CSV or XLSX: a row for each run, under keys of the model.")
@click.option("-o", "--output", type=FILE, metavar="OUT", required=True, help="The results: .csv, .xlsx or .json.")
@click.option("--workers", type=click.IntRange(1), metavar="N", help="Local processes. By default, one a core.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option("--save", type=FILE, metavar="FOLDER", help="Save each run's results file here.")
@click.option("--strict", is_flag=True, help="Exit with status 1 unless the verdict of every run is that it passes.")
@encoding_option
def batch(models: tuple[Path, ...], table: Path | None, output: Path, strict: bool, **options: Any) -> None:
    """Run MODELS, each once for every row of --table, and gather one table. A stopped batch resumes."""

    ended: list[str] = []

    def say(row: dict[str, Any], count: int) -> None:
        ended.append(row["name"])
        worst = f"utilisation {rounded_up(row['utilisation']):.3f}" if "utilisation" in row else row["message"]
        parts = filter(None, (row["status"], row.get("verdict"), worst))
        show(f"[{len(ended)}/{count}] {row['name']}: {', '.join(parts)}")

    rows = fopfem.batch(models, table, output=output, progress=say, **options)
    statuses = [row["status"] for row in rows]
    verdicts = Counter(row.get("verdict") or "no checks" for row in rows if row["status"] == "ok")
    show(f"{statuses.count('ok')} of {len(rows)} runs ended well. Wrote {output}")
    if strict or verdicts.keys() - {"no checks"}:
        show(f"Verdicts: {', '.join(f'{verdict} {count}' for verdict, count in verdicts.items()) or 'none'}")
    for status, code in STATUSES.items():
        if status in statuses:
            raise click.exceptions.Exit(code)
    if strict and verdicts["passes"] < len(rows):
        raise click.exceptions.Exit(1)
