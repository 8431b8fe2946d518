"""The flags that select among patterns."""

import argparse
import contextlib
from argparse import Namespace
from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

from closedglobal import Database
from closedglobal.base.thresholds import Threshold

ITEMS: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "ITEM"}


def add_selection(
    command: argparse.ArgumentParser,
    kinds: tuple[str, ...] = (),
    *,
    needs_support: bool = False,
    title: str = "patterns",
) -> None:
    """Without kinds there is no --kind."""
    add = command.add_argument_group(title).add_argument
    forms = "a count (812), a share (0.1) or 10%%"
    add("-s", "--min-support", type=number, required=needs_support, metavar="S", help=forms)
    add("--max-support", type=number, metavar="S", help="in the same forms")
    if kinds:
        add("--kind", choices=kinds, default="closed", help="(default: closed)")
    add("--min-size", type=int, default=0, metavar="N", help="1 drops the empty pattern")
    add("--max-size", type=int, metavar="N", help="the most items")
    add("--require", help="items in every pattern", **ITEMS)
    add("--forbid", help="items in no pattern", **ITEMS)
    add("--weights", metavar="FILE", help="a CSV file with an item and its weight on each line")
    add("--max-cost", type=float, metavar="C", help="the most that a pattern's weights add up to")


def number(text: str) -> Threshold:
    """Text that is no number is passed on, for the library to accept or explain."""
    for number_type in (int, float):
        with contextlib.suppress(ValueError):
            return number_type(text)
    with contextlib.suppress(ValueError, ZeroDivisionError):
        return Fraction(text)
    return text


def selection_of(arguments: Namespace, db: Database) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in ("min_size", "max_size", "max_support", "max_cost")}
    options |= {
        name: labels_of(words, db.items) for name in ("require", "forbid") if (words := getattr(arguments, name))
    }
    if arguments.weights:
        from closedglobal.inputs.weights import read_weights

        label_of = {str(label): label for label in db.items}
        weights = read_weights(arguments.weights, arguments.text_encoding)
        options["weights"] = {label_of.get(word, word): weight for word, weight in weights.items()}
    return options


def labels_of(words: Iterable[str], labels: Iterable[Hashable]) -> list[Hashable]:
    """The labels that the words spell. A word that spells none may list several, with commas."""
    label_of = {str(label): label for label in labels}
    parts = [part for word in words for part in ([word] if word in label_of else map(str.strip, word.split(",")))]
    return [label_of.get(part, part) for part in parts]
