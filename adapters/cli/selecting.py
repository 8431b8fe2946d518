"""The flags that select among patterns."""

import argparse
import contextlib
from argparse import Namespace
from typing import Any

from closedglobal import Database
from closedglobal.common.thresholds import Threshold
from closedglobal.inputs.weights import read_weights


def add_selection(command: argparse.ArgumentParser, kinds: tuple[str, ...]) -> None:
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


def _threshold(text: str) -> Threshold:
    """Text that is no number is passed on, for the library to accept or explain."""
    for number_type in (int, float):
        with contextlib.suppress(ValueError):
            return number_type(text)
    return text


def selection_of(arguments: Namespace, db: Database) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in ("min_size", "max_size", "max_support", "max_cost")}
    if arguments.require or arguments.forbid or arguments.weights:
        label_of = {str(label): label for label in db.items}
        for name in ("require", "forbid"):
            words = [
                part.strip()
                for word in getattr(arguments, name)
                for part in ([word] if word in label_of else word.split(","))
            ]
            options[name] = [label_of.get(word, word) for word in words]
        if arguments.weights:
            weights = read_weights(arguments.weights, arguments.text_encoding)
            options["weights"] = {label_of.get(word, word): weight for word, weight in weights.items()}
    return options
