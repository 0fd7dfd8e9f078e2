"""`nlshear check`."""

from typing import Annotated

import typer

from nlshear.commands.options import (
    JsonOption,
    MemberArgument,
    MethodsOption,
    OutOption,
    SetOption,
    read_member,
)
from nlshear.commands.terminal import FAILS, UNFINISHED, print_json, say

CodeOption = Annotated[
    str | None,
    typer.Option(
        "--code",
        metavar="EDITION",
        help="The edition, such as aci318-19, aashto-2020 or ec2; by default, check.code.",
    ),
]


def check(
    member: MemberArgument,
    code: CodeOption = None,
    methods: MethodsOption = None,
    settings: SetOption = None,
    as_json: JsonOption = False,
    out: OutOption = None,
) -> None:
    """Say whether a member carries its dead and live loads.

    The exit status is 0 if it passes, 3 if it fails, and 1 if that is undetermined.
    """
    described = read_member(member, settings)

    from nlshear import api
    from nlshear.formats.output import make_folder
    from nlshear.report.check_text import verdict_blocks
    from nlshear.report.summary import assumption_block
    from nlshear.report.text import print_blocks
    from nlshear_kernels.cache import interpreted

    folder = None if out is None else make_folder(out)
    with interpreted():
        found = api.check(described, code, methods or None)
    if as_json:
        print_json(found.to_dict())
    else:
        blocks = verdict_blocks(described, found)
        print_blocks([*blocks, assumption_block(described, found.checks)])
    if folder:
        from nlshear.report.check_page import write_check  # loads matplotlib and jinja2

        page = write_check(folder, described, found)
        say(f"\nWrote {page}, with check.json beside it.")
    if found.verdict != "pass":
        raise typer.Exit(FAILS if found.verdict == "fail" else UNFINISHED)
