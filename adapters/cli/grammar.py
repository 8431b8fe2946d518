"""The command line's grammar, gathered from its commands."""

import argparse
import importlib
import pkgutil
from collections.abc import Sequence
from typing import NoReturn

from closedglobal import __version__

from . import commands


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"closedglobal: error: {message} (see {self.prog} --help)\n")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments, with the command's function as `run`."""
    # An abbreviation that works today could become ambiguous with the next flag.
    main = _Parser(prog="closedglobal", description="Closed frequent itemset mining.", allow_abbrev=False)
    main.add_argument("--version", action="version", version=f"closedglobal {__version__}")
    subparsers = main.add_subparsers(dest="command", required=True)
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    # Importing only the command that is asked for keeps the start quick.
    for name in argv[:1] if argv and argv[0] in names else names:
        module = importlib.import_module(f"{commands.__name__}.{name}")
        command = subparsers.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        module.add_flags(command)
        command.set_defaults(run=module.run)
    return main.parse_args(argv)
