"""The way back: from a solver's output to labelled patterns."""

import re
import warnings
from collections.abc import Hashable, Iterator
from typing import Any

from closedglobal.database import Database
from closedglobal.errors import FormatError, InputError
from closedglobal.inputs.text import Source
from closedglobal.results.pattern import Pattern

from .instances import Heading, database_for, parse_heading, read_instance

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_LINE_PREFIX = re.compile(r"^[ \t]*v(?=\s|<)", re.MULTILINE)
_SOLUTION = re.compile(r"[^<>]*>\s*<list>([^<>]*)</list>\s*<values>([^<>]*)</values>\s*</instantiation>")
_REFERENCE = re.compile(r"(\w+)(?:\[(?:([0-9]{1,9})(?:\.\.([0-9]{1,9}))?)?\])?")
_VALUE = re.compile(r"(-?[0-9]{1,18}|\*)(?:x([0-9]{1,9}))?")


def read_items(instance: Source) -> tuple[Hashable, ...]:
    """The label of each variable x[i] in an instance that `export` wrote."""
    return read_instance(instance, parse_heading).items


def decode(output: str | bytes, instance: Source, *, db: Any = None) -> list[Pattern]:
    """The distinct patterns in the text that ACE or Choco printed for an instance, in order.

    Supports come from the variable s, if the instance has it, and else from `db`. With an objective, the last
    pattern is the best.
    """
    described = read_instance(instance, parse_heading)
    database = None if db is None else database_for(described.items, db)
    if database is None and "s" not in described.sizes:
        raise InputError("the instance has no support variable: give db= (--data), or export with support=True")
    if not isinstance(output, str | bytes):
        raise InputError(f"output must be the solver's text, not {type(output).__name__}")
    text = _COLOUR.sub("", output if isinstance(output, str) else output.decode(errors="replace"))
    patterns = list(dict.fromkeys(_patterns(_LINE_PREFIX.sub("", text), described, database)))
    if not patterns and not re.search(r"(?m)^\s*s UNSATISFIABLE", text):
        advice = "did the solver finish?" if "\n" in text or not text else "give the text, not a file's name"
        raise FormatError(f"the output has neither a solution nor 's UNSATISFIABLE': {advice}")
    if re.search(r"ACE v[0-9]|c Choco", text) and not re.search(r"(?m)^\s*s [A-Z]", text):
        warnings.warn("the output ends before the solver's verdict, so solutions may be missing", stacklevel=2)
    counts = re.findall(r"d FOUND SOLUTIONS +([0-9][0-9,]{0,20})", text)
    if counts and not described.is_optimisation and int(counts[-1].replace(",", "")) > len(patterns):
        message = f"the solver found {counts[-1]} solutions, but its output holds {len(patterns):,}: give ACE -xe"
        warnings.warn(message, stacklevel=2)
    return patterns


def _patterns(text: str, instance: Heading, db: Database | None) -> Iterator[Pattern]:
    labels = instance.items if db is None else db.items
    for number, part in enumerate(text.split("<instantiation")[1:], 1):
        try:
            values = _values(part, instance.sizes)
            x = [values.get(("x", item)) for item in range(len(labels))]
            if not set(x) <= {"0", "1"}:
                raise FormatError("an item variable is missing, or is neither 0 nor 1")
            items = [label for label, value in zip(labels, x, strict=True) if value == "1"]
            stated = values.get(("s", 0), "")
            support = db.support(items) if db is not None else int(stated) if stated.isdecimal() else None
            if support is None:
                raise FormatError("the support variable s has no value")
            if stated.isdecimal() and int(stated) != support:
                raise FormatError(f"s is {stated}, but the support in db is {support}")
        except FormatError as error:
            raise FormatError(f"solution {number}: {error}") from None
        yield Pattern(items, support)


def _values(text: str, sizes: dict[str, int]) -> dict[tuple[str, int], str]:
    """Expands the short forms x[], x[2..5] and 0x3."""
    solution = _SOLUTION.match(text)
    if solution is None:
        raise FormatError("it is cut short or malformed")
    variables: list[tuple[str, int]] = []
    for word in solution[1].split():
        match = _REFERENCE.fullmatch(word)
        if match is None or match[1] not in sizes or int(match[3] or match[2] or 0) >= sizes[match[1]]:
            raise FormatError(f"the instance has no variable {word[:40]!r}")
        last = int(match[3] or match[2] or sizes[match[1]] - 1)
        variables += [(match[1], index) for index in range(int(match[2] or 0), last + 1)]
        if len(variables) > sum(sizes.values()):
            raise FormatError("it lists a variable twice")
    values: list[str] = []
    for word in solution[2].split():
        if (match := _VALUE.fullmatch(word)) is None:
            raise FormatError(f"{word[:40]!r} is not a value")
        values += [match[1]] * min(int(match[2] or 1), len(variables) + 1 - len(values))
    if len(values) != len(variables):
        raise FormatError(f"the values do not match its {len(variables)} variables")
    return dict(zip(variables, values, strict=True))
