"""What a reinforced concrete deep beam or other D-region carries.

The names in `__all__` are the public interface. They load on first use, to keep start-up quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nlshear.errors import InputError
from nlshear.version import __version__

if TYPE_CHECKING:
    from nlshear.api import (
        analyse,
        assess,
        assess_table,
        check,
        compare,
        draw,
        plot,
        sweep,
        validate,
    )
    from nlshear.io.member_file import load
    from nlshear.member.base import Member
    from nlshear.report.outputs import figures, write_report
    from nlshear.result import Result

_HOMES = {
    "Member": "member.base",
    "Result": "result",
    "figures": "report.outputs",
    "load": "io.member_file",
    "write_report": "report.outputs",
}
"""The public names that are not in api.py."""
__all__ = [
    "InputError",
    "Member",
    "Result",
    "__version__",
    "analyse",
    "assess",
    "assess_table",
    "check",
    "compare",
    "draw",
    "figures",
    "load",
    "plot",
    "sweep",
    "validate",
    "write_report",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'nlshear' has no attribute {name!r}")
    home = import_module(f"nlshear.{_HOMES.get(name, 'api')}")
    return globals().setdefault(name, getattr(home, name))


def __dir__() -> list[str]:
    return sorted(__all__)
