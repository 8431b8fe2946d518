"""Where results and messages go."""

import argparse
import contextlib
import os
import sys
from argparse import Namespace

from closedglobal import InputError
from closedglobal.outputs.atomic import Target
from closedglobal.outputs.writing import FORMATS as OUTPUT_FORMATS


def add_output(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = command.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    group.add_argument("--output-format", choices=OUTPUT_FORMATS, help="(default: by the suffix of OUT, else lcm)")
    return group


def tell(message: str) -> None:
    print("closedglobal:", " ".join(message.splitlines()), file=sys.stderr)


def target_of(arguments: Namespace) -> Target:
    if arguments.output in (None, "-"):
        return standard_output()
    for name in ("file", "weights", "instance", "solutions"):
        with contextlib.suppress(OSError):
            if os.path.isfile(arguments.output) and os.path.samefile(
                arguments.output, getattr(arguments, name, None) or ""
            ):
                raise InputError(f"{arguments.output} is also an input, and would be lost: choose another output")
    return str(arguments.output)


def standard_output() -> Target:
    """As bytes, so that labels are UTF-8 whatever the locale."""
    return getattr(sys.stdout, "buffer", sys.stdout)
