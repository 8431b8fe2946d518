"""The flags that say how to read a database."""

import argparse
import dataclasses
from argparse import Namespace

from closedglobal import Database
from closedglobal.inputs.options import FORMATS, SEPARATOR_NAMES, Column, ReadOptions

_SEPARATORS = {name: mark for mark, name in SEPARATOR_NAMES.items()} | {"\\t": "\t", "\\n": "\n"}


def add_source(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the data, compressed or not; - for standard input")
    add_reading(command)


def add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading", "Detected unless given. A column is a name, or a number from 1.")
    add.add_argument("--format", choices=FORMATS, help="the last four are layouts of a table")
    add.add_argument("--text-encoding", metavar="NAME", help="such as utf-8 or cp1250")
    add.add_argument("--sheet", help="the name or the number of a workbook's sheet")
    add.add_argument("--separator", type=_separator, help="a character, tab or space")
    add.add_argument("--item-separator", type=_separator, help="splits a cell that lists a whole basket")
    add.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    several = {"type": _columns, "action": "extend", "metavar": "COLUMN,..."}
    add.add_argument("--transaction-column", help="what identifies a transaction", **several)  # type: ignore[arg-type]
    add.add_argument("--item-column", type=_column, metavar="COLUMN", help="the items of a long table")
    add.add_argument("--class-column", type=_column, metavar="COLUMN", help="class labels, which are not mined")
    add.add_argument("--ignore-columns", help="columns to leave out", **several)  # type: ignore[arg-type]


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


def database_of(arguments: Namespace) -> Database:
    names = [field.name for field in dataclasses.fields(ReadOptions) if field.name != "encoding"]
    options = {name: getattr(arguments, name) for name in names}
    return Database.read(arguments.file, encoding=arguments.text_encoding, **options)
