"""The command line's grammar."""

import argparse
import contextlib
from typing import NoReturn

from closedglobal import __version__
from closedglobal.inputs.options import FORMATS, Column
from closedglobal.outputs.writing import FORMATS as OUTPUT_FORMATS
from closedglobal.ranking import MEASURES
from closedglobal.rules.kinds import KINDS
from closedglobal.thresholds import Threshold

from ..xcsp3.choice import ENCODINGS, EXPORTED_KINDS
from ..xcsp3.exporting import MAX_BYTES
from ..xcsp3.writer import OBJECTIVES

_SEPARATORS = {"space": " ", "tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"closedglobal: error: {message} (see {self.prog} --help)\n")


def parser() -> argparse.ArgumentParser:
    # An abbreviation that works today could become ambiguous with the next flag.
    main = _Parser(prog="closedglobal", description="Closed frequent itemset mining.", allow_abbrev=False)
    main.add_argument("--version", action="version", version=f"closedglobal {__version__}")
    commands = main.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    _mine(command("mine", "print patterns as lines such as '1 3 25 (812)'"))
    _source(command("info", "show how a file is understood"))
    _xcsp3(command("xcsp3", "write an XCSP3 instance"))
    _decode(command("decode", "turn an XCSP3 solver's output into patterns"))
    return main


def _mine(command: argparse.ArgumentParser) -> None:
    _source(command)
    _selection(command, KINDS)
    add = command.add_argument_group("best patterns").add_argument
    add("--top-k", type=int, metavar="K", help="only the K best closed patterns; needs no --min-support")
    add("--by", choices=MEASURES, help="the score (default: support); the last two need classes")
    add = command.add_argument_group("search").add_argument
    add("-j", "--jobs", type=int, metavar="N", help="threads; -1 for all processors")
    add("--limit", type=int, metavar="N", help="stop after N patterns")
    add("--timeout", type=float, metavar="SECONDS", help="stop after this long")
    add("--progress", action=argparse.BooleanOptionalAction, help="a bar on long runs (default: in a terminal)")
    add = _output(command).add_argument
    add("--count", action="store_true", help="print only the number of patterns")
    add("--stats", action="store_true", help="print nodes, failures, propagations and time to standard error")


def _xcsp3(command: argparse.ArgumentParser) -> None:
    _source(command)
    _selection(command, EXPORTED_KINDS)
    add = command.add_argument_group("instance").add_argument
    add("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    add("--encoding", choices=ENCODINGS, default="auto", help="auto takes the mdd while that is small")
    add("--support", action="store_true", help="add the variable s for the support")
    add("--objective", choices=OBJECTIVES, help="what to maximise")
    add("--no-reduce", dest="reduce", action="store_false", help="the decomposition with every item and row")
    add("--max-bytes", type=int, default=MAX_BYTES, metavar="N", help=f"refuse past this (default: {MAX_BYTES})")


def _decode(command: argparse.ArgumentParser) -> None:
    command.add_argument("instance", metavar="INSTANCE", help="the file that closedglobal xcsp3 wrote")
    command.add_argument("solutions", metavar="SOLUTIONS", help="what ACE or Choco printed; - for standard input")
    command.add_argument("--data", dest="file", help="the database; needed unless the instance has --support")
    _reading(command)
    _output(command)


def _source(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the data, compressed or not; - for standard input")
    _reading(command)


def _reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading", "Detected unless given. A column is a name, or a number from 1.")
    add.add_argument("--format", choices=FORMATS, help="the last four are layouts of CSV and TSV")
    add.add_argument("--text-encoding", metavar="NAME", help="such as utf-8 or cp1250")
    add.add_argument("--separator", type=_separator, help="a character, tab or space")
    add.add_argument("--item-separator", type=_separator, help="splits a cell that lists a whole basket")
    add.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    several = {"type": _columns, "action": "extend", "metavar": "COLUMN,..."}
    add.add_argument("--transaction-column", help="what identifies a transaction", **several)  # type: ignore[arg-type]
    add.add_argument("--item-column", type=_column, metavar="COLUMN", help="the items of a long table")
    add.add_argument("--class-column", type=_column, metavar="COLUMN", help="class labels, which are not mined")
    add.add_argument("--ignore-columns", help="columns to leave out", **several)  # type: ignore[arg-type]


def _selection(command: argparse.ArgumentParser, kinds: tuple[str, ...]) -> None:
    add = command.add_argument_group("patterns").add_argument
    add("-s", "--min-support", type=_threshold, metavar="S", help="a count (812), a share (0.1) or 10%%")
    add("--max-support", type=_threshold, metavar="S", help="in the same forms")
    add("--kind", choices=kinds, default="closed", help="(default: closed)")
    add("--min-size", type=int, default=0, metavar="N", help="1 drops the empty pattern")
    add("--max-size", type=int, metavar="N", help="the most items")
    add("--require", nargs="+", action="extend", default=[], metavar="ITEM", help="items in every pattern")
    add("--forbid", nargs="+", action="extend", default=[], metavar="ITEM", help="items in no pattern")
    add("--weights", metavar="FILE", help="a CSV file with an item and its weight on each line")
    add("--max-cost", type=float, metavar="C", help="the most that a pattern's weights add up to")


def _output(command: argparse.ArgumentParser) -> "argparse._ArgumentGroup":
    group = command.add_argument_group("output")
    group.add_argument("-o", "--output", metavar="OUT", help="the file to write (default: standard output)")
    group.add_argument("--output-format", choices=OUTPUT_FORMATS, help="(default: by the suffix of OUT, else lcm)")
    return group


def _threshold(text: str) -> Threshold:
    """Text that is no number is passed on, for the library to accept or explain."""
    for number_type in (int, float):
        with contextlib.suppress(ValueError):
            return number_type(text)
    return text


def _separator(text: str) -> str:
    return _SEPARATORS.get(text, text)


def _column(text: str) -> Column:
    if not text.isdecimal():
        return text
    if int(text) == 0:
        raise argparse.ArgumentTypeError("columns are numbered from 1")
    return int(text) - 1


def _columns(text: str) -> list[Column]:
    return [_column(part.strip()) for part in text.split(",")]
