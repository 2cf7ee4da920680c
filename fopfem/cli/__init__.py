"""The commands. Each is imported only when it is used, so that help comes at once.

The solver takes a second to import, so a command reaches it through ``fopfem``'s public names, which load on first use.
Its own help and its usage errors then come at once too.
"""

import atexit
import errno
import gc
import os
import sys
import traceback
from importlib import import_module

import click

from fopfem import __version__
from fopfem.models.errors import FopfemError

COMMANDS = {
    "run": "Analyse and check a model, print the summary, and save the results.",
    "example": "Copy an example out, to edit.",
    "check": "List what is wrong or suspicious in a model, without solving it.",
    "convert": "Write a model as tidy YAML or JSON, or for OpenSeesPy or CalculiX.",
    "size": "Choose the lightest tubes that pass, and write a new model.",
    "view": "Show a model or its results in 3D.",
    "report": "Write the calculation report, as one HTML file.",
    "export": "Write results as XLSX, CSV, JSON, or VTU for ParaView.",
    "compare": "Show what a design change did.",
    "batch": "Run many models, or one over a table, and gather the results.",
    "schema": "Print the JSON Schema of the model file.",
}
"""Each is the function of its name in the module of its name."""

INTERRUPTED = 130
OUR_FAULT = 70
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return getattr(import_module(f"fopfem.cli.{cmd_name}"), cmd_name) if cmd_name in COMMANDS else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> None:
        """Status 1 is kept for a failed check, so nothing else may end with it."""
        try:
            super().invoke(ctx)
        except FopfemError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(error.exit_status)
        except MemoryError:
            click.echo("Error: the model needs more memory than there is. Use fewer positions or modes.", err=True)
            ctx.exit(FopfemError.exit_status)
        except KeyboardInterrupt:
            click.echo("Stopped.", err=True)
            ctx.exit(INTERRUPTED)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            if isinstance(error, OSError) and error.errno in NO_ROOM:
                click.echo(f"Error: {error}. Make room on the disk, and in the folder for temporary files.", err=True)
                ctx.exit(FopfemError.exit_status)
            traceback.print_exc()
            click.echo("This is a fault in fopfem, not in the model. Please report it with the text above.", err=True)
            ctx.exit(OUR_FAULT)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fopfem")
def main() -> None:
    """Finite-element analysis and code checks of fixed offshore platforms.

    Exit status: 0 when the work ran, 2 for bad input, 3 for an unstable or unconverged model, and 1 only with
    --strict, when the verdict is not that the model passes.
    """
    gc.set_threshold(1_000_000)  # importing makes many objects and little garbage
    atexit.register(gc.freeze)  # or Python searches them all on its way out, for over half a second
    # A virtual machine takes free huge pages back, and each is then many times slower to touch than small ones.
    os.environ.setdefault("NUMPY_MADVISE_HUGEPAGE", "0")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a name that the terminal cannot show must not stop the run
            stream.reconfigure(errors="backslashreplace")
