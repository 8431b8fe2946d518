"""The flags that say how to read a database."""

import argparse
import dataclasses
import re
from argparse import Namespace
from typing import Any

from closedglobal import Database, InputError
from closedglobal.inputs.read_options import FORMATS, SEPARATOR_NAMES, Column, Condition, ReadOptions

_SEPARATORS = {name: mark for mark, name in SEPARATOR_NAMES.items()} | {"\\t": "\t", "\\n": "\n"}


def add_source(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="the data, compressed or not; - for standard input")
    add_reading(command)


def add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading", "Detected unless given. A column is a name, or a number from 1.")
    add.add_argument("--format", choices=FORMATS, help="the last four are layouts of a table")
    add.add_argument("--text-encoding", metavar="NAME", help="such as utf-8 or cp1250")
    add.add_argument("--sheet", help="the name or the number of a workbook's sheet")
    add.add_argument("--separator", type=_separator, help="what stands between cells, such as ; :: tab or space")
    add.add_argument("--item-separator", type=_separator, help="splits a cell that lists several items or answers")
    add.add_argument("--header", action=argparse.BooleanOptionalAction, help="whether a row names the columns")
    add.add_argument("--header-rows", type=int, metavar="N", help="how many rows the header takes")
    several = {"type": _columns, "action": "extend", "metavar": "COLUMN,..."}
    add.add_argument("--transaction-column", help="what identifies a transaction", **several)  # type: ignore[arg-type]
    add.add_argument("--item-column", type=_column, metavar="COLUMN", help="the items of a long table")
    add.add_argument("--class-column", type=_column, metavar="COLUMN", help="class labels, which are not mined")
    add.add_argument("--count-column", type=_column, metavar="COLUMN", help="how many equal transactions each is")
    add.add_argument("--ignore-columns", help="columns to leave out", **several)  # type: ignore[arg-type]
    add.add_argument(
        "--where",
        type=_condition,
        action="append",
        metavar="CONDITION",
        help="keeps only rows such as 'Quantity>0', 'Country==France' or 'Country in France,Spain'; may be repeated",
    )
    add.add_argument(
        "--bins",
        type=_bins,
        action="append",
        metavar="N|COLUMN=N|COLUMN=CUT,...",
        help="cuts every numeric column into N ranges; or one, as in pay=4, age=30,50 or age=30, for a single cut",
    )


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


def _value(text: str) -> Any:
    """A plainly written number, or else text. Quotes make anything text."""
    text = text.strip()
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]{0,30})", text):
        return int(text)
    return float(text) if re.fullmatch(r"[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?", text) else text


def _condition(text: str) -> Condition:
    """Nothing is evaluated. A name in quotes may hold an operator. Otherwise a sign is preferred to the word "in"."""
    for sign in (r"[=!<>]=|[=<>]", r" not in | in "):
        if match := re.fullmatch(rf"""(?s)\s*('[^']*'|"[^"]*"|[^=!<>]+?)\s*?({sign})\s*([^=<>\s].*)""", text):
            name, sign, operand = match[1], match[2].strip(), match[3]
            column = _value(name) if name[0] in "'\"" else _column(name)
            if sign.endswith("in"):
                listed = re.findall(
                    r"""\s*('[^']*'|"[^"]*"|[^,]+)\s*(?:,|$)""", re.sub(r"^[(\[](.*)[)\]]$", r"\1", operand)
                )
                return column, sign, list(map(_value, listed))
            if not re.search(r"(\s(and|or)\s|[&|]).*[=<>]", operand) or operand[0] in "'\"":
                return column, sign, _value(operand)
    raise argparse.ArgumentTypeError(f"{text!r} is not one condition such as Quantity>0 or 'Country in France,Spain'")


def _bins(text: str) -> tuple[Column | None, Any]:
    name, _, given = text.rpartition("=")
    cuts = [_value(part) for part in given.strip("[]").split(",") if part.strip()]
    is_count = len(cuts) == 1 and isinstance(cuts[0], int) and not given.endswith((",", "]"))
    if not cuts or any(isinstance(cut, str) for cut in cuts) or not (name or is_count):
        raise argparse.ArgumentTypeError(f"{text!r} is neither a number of ranges, nor such as pay=4 or age=30,50")
    return _column(name) if name else None, cuts[0] if is_count else cuts


def _keywords(arguments: Namespace) -> dict[str, Any]:
    bins = dict(arguments.bins or ())
    if None in bins and len(bins) > 1:
        raise InputError("--bins N cuts every numeric column, so it cannot be combined with --bins COLUMN=...")
    renamed = {"encoding": arguments.text_encoding, "filters": arguments.where, "bins": bins.get(None, bins or None)}
    return {field.name: getattr(arguments, field.name, None) for field in dataclasses.fields(ReadOptions)} | renamed


def options_of(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**_keywords(arguments))


def database_of(arguments: Namespace, **overrides: Any) -> Database:
    return Database.read(arguments.file, **_keywords(arguments) | overrides)
