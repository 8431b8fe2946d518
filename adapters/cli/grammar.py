"""The command line's grammar, gathered from its commands."""

import argparse
import importlib
import os
from collections.abc import Sequence
from functools import partial
from typing import Any, NoReturn

from closedglobal import __version__

from . import commands


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today could become ambiguous with the next flag. And each new flag makes a
        # formatter, which would import shutil, and three compression modules with it, to ask for the terminal's width.
        super().__init__(**settings, allow_abbrev=False, formatter_class=partial(argparse.HelpFormatter, width=78))

    def format_help(self) -> str:
        self.formatter_class = argparse.HelpFormatter
        return super().format_help()

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"closedglobal: error: {message} (see {self.prog} --help)\n")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments, with the command's function as `run`."""
    main = _Parser(prog="closedglobal", description="Closed frequent itemset mining.")
    main.add_argument("--version", action="version", version=f"closedglobal {__version__}")
    subparsers = main.add_subparsers(dest="command", required=True)
    names = sorted(name[:-3] for name in os.listdir(commands.__path__[0]) if name.endswith(".py") and name[0] != "_")
    # Importing only the command that is asked for keeps the start quick.
    for name in argv[:1] if argv and argv[0] in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        command = subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        module.add_flags(command)
        command.set_defaults(run=module.run)
    return main.parse_args(argv)
