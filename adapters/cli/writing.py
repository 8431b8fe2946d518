"""The flags that say where results go, and the messages on standard error."""

import argparse
import contextlib
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from closedglobal import InputError
from closedglobal.outputs.atomic import Target, writer_to
from closedglobal.outputs.writers import FORMATS as OUTPUT_FORMATS


def add_output(command: argparse.ArgumentParser, formats: Sequence[str] = OUTPUT_FORMATS) -> "argparse._ArgumentGroup":
    group = command.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    group.add_argument("--output-format", choices=formats, help=f"(default: by the suffix of OUT, else {formats[0]})")
    return group


def add_results(command: argparse.ArgumentParser, formats: Sequence[str] = OUTPUT_FORMATS) -> None:
    """Add the flags that `report` reads."""
    add = add_output(command, formats).add_argument
    add("--count", action="store_true", help="print only the number of results")
    add("--stats", action="store_true", help="print nodes, failures, propagations and time to standard error")


def report(result: Any, arguments: Namespace, target: Target, unit: str = "patterns") -> None:
    """Write a list or a stream, or with --count the number in a list or a count, and tell how the search went."""
    if arguments.count:
        count = result if isinstance(result, int) else len(result)
        with writer_to(target) as put:
            put(f"{count}\n".encode())
    else:
        count = result.write(target, format=arguments.output_format)
    is_silent = count == 0 and not (arguments.count or result.partial)
    if message := ": ".join(filter(None, [f"no {unit} found" if is_silent else None, result.hint])):
        tell(message)
    if result.partial:
        tell(f"partial result: stopped by --{result.stopped_by}")
    if arguments.stats:
        stats = result.stats
        tell(
            f"{count} {unit}, {stats.nodes} nodes, {stats.failures} failures, "
            f"{stats.propagations} propagations, {stats.seconds:.3f} seconds"
        )


def tell(message: str) -> None:
    """Print one line to standard error. If that fails it is dropped, so that it cannot spoil the results."""
    parts = message.split("\n  (")  # only the numbered readings of an ambiguous file get lines of their own
    with contextlib.suppress(OSError):
        print("closedglobal:", "\n  (".join(" ".join(part.splitlines()) for part in parts), file=sys.stderr)


def target_of(arguments: Namespace) -> Target:
    """What -o names, else standard output. One of the command's inputs is refused."""
    if arguments.output in (None, "-"):
        target = standard_output()
        if getattr(arguments, "output_format", None) == "parquet" and sys.stdout.isatty():
            raise InputError("Parquet is not text: give -o OUT, or redirect the output")
        return target
    for name in ("file", "weights", "instance", "solutions", "rules"):
        with contextlib.suppress(OSError):
            if os.path.isfile(arguments.output) and os.path.samefile(
                arguments.output, getattr(arguments, name, None) or ""
            ):
                raise InputError(f"{arguments.output} is also an input, and would be lost: choose another output")
    return str(arguments.output)


def standard_output() -> Target:
    """Standard output for bytes, so that labels are UTF-8 and lines end alike on every system."""
    if sys.stdout is None:
        raise InputError("standard output is closed, so the results would be lost")
    return getattr(sys.stdout, "buffer", sys.stdout)
