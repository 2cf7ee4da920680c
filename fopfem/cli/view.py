"""``fopfem view``."""

from pathlib import Path
from typing import Any

import click

from fopfem.cli.common import FILE, encoding_option, example_option, open_results
from fopfem.models.errors import InputError
from fopfem.postproc.output import replacing, require_writable


def _camera(context: click.Context, option: click.Parameter, text: str | None) -> str | tuple[float, ...] | None:
    try:
        return tuple(map(float, text.split(","))) if text and "," in text else text
    except ValueError:
        raise click.BadParameter("give a name, or two angles as 30,20") from None


@click.command()
@click.argument("file", type=FILE, required=False)
@example_option
@click.option("--solve", is_flag=True, help="Run a model first, and show its results.")
@click.option("--screenshot", type=FILE, metavar="OUT.png", help="Write a picture instead of opening a window.")
@click.option("--gif", type=FILE, metavar="OUT.gif", help="Write an animation of a mode, a wave or a history.")
@click.option("--case", metavar="NAME", help="A load case or combination.")
@click.option("--heading", type=float, metavar="DEG", help="By default that of the greatest base shear.")
@click.option("--phase", type=float, metavar="DEG", help="By default that of the greatest base shear.")
@click.option("--time", type=float, metavar="S", help="In a history. By default that of the greatest base shear.")
@click.option("--mode", type=int, metavar="N", help="A natural mode, from 1.")
@click.option("--buckling", metavar="CASE", help="Make --mode a buckling mode of this case.")
@click.option("--field", metavar="NAME", help="What to colour by: group, section, utilisation, displacement, My, ...")
@click.option("--limits", type=(float, float), metavar="LOW HIGH", help="Of the colour scale, in its unit.")
@click.option("--scale", type=float, metavar="X", help="Of the deformed shape; 0 for none.")
@click.option("--diagram", metavar="FORCE", help="Along members: N, Vy, Vz, T, My or Mz.")
@click.option("--loads/--no-loads", default=None, help="The case's loads. Shown by default before solving.")
@click.option("--names", metavar="KIND", help="Name the members, nodes or shells.")
@click.option("--group", "groups", multiple=True, metavar="NAME", help="Only this group. May be repeated.")
@click.option("--levels", type=(float, float), metavar="LOW HIGH", help="Only what lies between two heights.")
@click.option("--above", type=float, metavar="U", help="Only utilisations of this or more.")
@click.option("--clip", type=(str, float), metavar="AXIS AT", help="Cut away the near side of a plane, as y 0.")
@click.option("--site/--no-site", default=None, help="Water, seabed and soil. Shown by default with no filter.")
@click.option("--camera", callback=_camera, metavar="FROM", help="iso, front, side, top, or AZIMUTH,ELEVATION.")
@click.option("--size", type=(int, int), metavar="W H", help="In pixels.")
@click.option("--lang", metavar="LANG", help="en or ru.")
@encoding_option
def view(
    file: Path | None,
    example: str | None,
    solve: bool,
    screenshot: Path | None,
    gif: Path | None,
    encoding: str | None,
    **settings: Any,
) -> None:
    """Show FILE, a model or a results file, in 3D.

    A window has controls for the options below. --screenshot and --gif need no display.
    """
    from fopfem.postproc.view import outputs as viewer

    options = {key: value for key, value in settings.items() if value is not None}
    inputs = [file] if file else []
    for path, suffix in ((screenshot, ".png"), (gif, ".gif")):
        if path is not None:
            if path.suffix.lower() != suffix:
                raise InputError(f"this is not the name of a {suffix} file", f"End it with {suffix}", file=str(path))
            require_writable(path, inputs)
    if not screenshot and not gif:
        viewer.probe()  # tries a window while the results are read
    results = open_results(file, example, solve=solve, encoding=encoding)
    viewed = viewer.ViewData(results._solution, results._viewed_model)
    size = {"size": options.pop("size")} if "size" in options else {}
    if not screenshot and not gif:
        viewer.show(viewed, **size, **options)
    drawn = {gif: viewer.gif(viewed, **size, **options)} if gif else {}
    drawn |= {screenshot: viewer.pngs(viewed, [options], **size)[0]} if screenshot else {}
    for path, data in drawn.items():
        with replacing(path, [*inputs, *results._inputs]) as scratch:
            scratch.write_bytes(data)
        click.echo(f"Wrote {path}")
