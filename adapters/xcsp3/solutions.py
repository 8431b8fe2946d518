"""Reads the output of a solver, for an exported instance, as labelled patterns."""

import math
import re
import warnings
from collections.abc import Hashable, Iterator
from itertools import product

from closedglobal.database import Database
from closedglobal.errors import FormatError, InputError
from closedglobal.filtering.description import Data
from closedglobal.inputs.text import Source
from closedglobal.results.pattern import Pattern

from .instances import Heading, database_for, parse_heading, read_instance

_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_LINE_PREFIX = re.compile(r"^[ \t]*v(?=\s|<)", re.MULTILINE)
_SOLUTION = re.compile(r"[^<>]*>\s*<list>([^<>]*)</list>\s*<values>([^<>]*)</values>\s*</instantiation>")
_REFERENCE = re.compile(r"(\w+)((?:\[(?:[0-9]{1,9}(?:\.\.[0-9]{1,9})?)?\]){0,2})")
_VALUE = re.compile(r"(-?[0-9]{1,18}|\*)(?:x([0-9]{1,9}))?")


def read_items(instance: Source) -> tuple[Hashable, ...]:
    """Read which variable is which item.

    Parameters
    ----------
    instance : path or file
        An instance that `export` wrote.

    Returns
    -------
    tuple
        The label of each variable x[i].
    """
    return read_instance(instance, parse_heading).items


def decode(output: str | bytes, instance: Source, *, db: Data | None = None) -> list[Pattern]:
    """Turn what ACE or Choco printed for an instance into patterns.

    Parameters
    ----------
    output : str or bytes
        The solver's output.
    instance : path or file
        The instance, as `export` wrote it.
    db : Database, optional
        The exported database, for the supports. It is needed unless the instance has the variable s.

    Returns
    -------
    list of Pattern
        Those of each distinct solution, in order. With an objective, the last solution is the best. For an instance
        with k patterns, each solution gives k in a row.
    """
    described = read_instance(instance, parse_heading)
    database = None if db is None else database_for(described.items, db)
    if database is None and "s" not in described.shapes:
        raise InputError("the instance has no support variable: give db= (--data), or export with support=True")
    if not isinstance(output, str | bytes):
        raise InputError(f"output must be the solver's text, not {type(output).__name__}")
    text = _COLOUR.sub("", output if isinstance(output, str) else output.decode(errors="replace"))
    solutions = list(dict.fromkeys(_solutions(_LINE_PREFIX.sub("", text), described, database)))
    if not solutions and not re.search(r"(?m)^\s*s UNSATISFIABLE", text):
        advice = "did the solver finish?" if "\n" in text or not text else "give the text, not a file's name"
        raise FormatError(f"the output has neither a solution nor 's UNSATISFIABLE': {advice}")
    if re.search(r"ACE v[0-9]|c Choco", text) and not re.search(r"(?m)^\s*s [A-Z]", text):
        warnings.warn("the output ends before the solver's verdict, so solutions may be missing", stacklevel=2)
    counts = re.findall(r"d FOUND SOLUTIONS +([0-9][0-9,]{0,20})", text)
    if counts and not described.is_optimisation and int(counts[-1].replace(",", "")) > len(solutions):
        message = f"the solver found {counts[-1]} solutions, but its output holds {len(solutions):,}: give ACE -xe"
        warnings.warn(message, stacklevel=2)
    return [pattern for solution in solutions for pattern in solution]


def _solutions(text: str, instance: Heading, db: Database | None) -> Iterator[tuple[Pattern, ...]]:
    for number, part in enumerate(text.split("<instantiation")[1:], 1):
        try:
            values = _values(part, instance.shapes)
            yield tuple(_pattern(values, suffix, instance, db) for suffix in instance.suffixes)
        except FormatError as error:
            raise FormatError(f"solution {number}: {error}") from None


def _pattern(values: dict[str, str], suffix: str, instance: Heading, db: Database | None) -> Pattern:
    labels = instance.items if db is None else db.items
    x = [values.get(f"x{suffix}[{item}]") for item in range(len(labels))]
    if not set(x) <= {"0", "1"}:
        raise FormatError("an item variable is missing, or is neither 0 nor 1")
    items = [label for label, value in zip(labels, x, strict=True) if value == "1"]
    stated = values.get(f"s{suffix}", "")
    support = db.support(items) if db is not None else int(stated) if stated.isdecimal() else None
    if support is None:
        raise FormatError("the support variable s has no value")
    if stated.isdecimal() and int(stated) != support:
        raise FormatError(f"s is {stated}, but the support in db is {support}")
    return Pattern(items, support)


def _values(text: str, shapes: dict[str, tuple[int, ...]]) -> dict[str, str]:
    """The value of each variable of one <instantiation>, by name. It expands the short forms x[], x[2..5] and 0x3."""
    solution = _SOLUTION.match(text)
    if solution is None:
        raise FormatError("it is cut short or malformed")
    variables: list[str] = []
    n_declared = sum(map(math.prod, shapes.values()))
    for word in solution[1].split():
        variables += _names(word, shapes)
        if len(variables) > n_declared:
            raise FormatError("it lists a variable twice")
    values: list[str] = []
    for word in solution[2].split():
        if (match := _VALUE.fullmatch(word)) is None:
            raise FormatError(f"{word[:40]!r} is not a value")
        values += [match[1]] * min(int(match[2] or 1), len(variables) + 1 - len(values))
    if len(values) != len(variables):
        raise FormatError(f"the values do not match its {len(variables)} variables")
    return dict(zip(variables, values, strict=True))


def _names(word: str, shapes: dict[str, tuple[int, ...]]) -> list[str]:
    match = _REFERENCE.fullmatch(word)
    if match and match[1] in shapes and match[2].count("[") == len(shape := shapes[match[1]]):
        spans = (text.split("..") for text in match[2].replace("[", "").split("]"))
        ranges = [range(int(ends[0] or 0), int(ends[-1] or n - 1) + 1) for n, ends in zip(shape, spans, strict=False)]
        if all(each.stop <= n for n, each in zip(shape, ranges, strict=True)):
            return [match[1] + "".join(f"[{index}]" for index in indexes) for indexes in product(*ranges)]
    raise FormatError(f"the instance has no variable {word[:40]!r}")
