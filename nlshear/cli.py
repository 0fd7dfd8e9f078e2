"""The `nlshear` command."""

import gc
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from nlshear.commands.assess import assess
from nlshear.commands.check import check
from nlshear.commands.compare import compare, run
from nlshear.commands.examples import examples
from nlshear.commands.schema import schema
from nlshear.commands.sweep import sweep
from nlshear.commands.terminal import guarded, output_guarded
from nlshear.commands.validate import validate
from nlshear.version import __version__

# New objects. At Python's own 700, a fifth of a short command goes in searching what it imports.
_BETWEEN_COLLECTIONS = 50_000

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_COMMANDS: list[Callable[..., None]] = [
    check,
    compare,
    run,
    sweep,
    assess,
    validate,
    examples,
    schema,
]
for command in _COMMANDS:
    app.command()(guarded(command))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"nlshear {__version__}")
        raise typer.Exit


@app.callback()
def _nlshear(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """What a reinforced concrete deep beam or other D-region carries.

    Start with: nlshear compare s1m --out out
    """


def main() -> None:
    """Run the command line."""
    if sys.stdout is None:  # closed by the caller, who may want only the files
        sys.stdout = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
    gc.set_threshold(_BETWEEN_COLLECTIONS)
    try:
        with output_guarded():
            app(prog_name="nlshear")
    finally:
        gc.freeze()  # or Python searches every library's objects once more as it ends
