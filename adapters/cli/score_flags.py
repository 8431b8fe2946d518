"""The flags that choose the score of a ranking."""

from argparse import Namespace
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any


class _ScoreNames:
    """The names in the table of scores. It is imported only when they are asked for, which keeps the start short."""

    def __iter__(self) -> Iterator[str]:
        from closedglobal.queries.ranking.scores import SCORES

        return iter(SCORES)


def add_score(add: Callable[..., Any]) -> None:
    add("--by", choices=_ScoreNames(), metavar="SCORE", help="one of %(choices)s (default: support)")
    add("--target", metavar="CLASS", help="the class to set against the others, for a score that needs classes")


def score_of(arguments: Namespace, classes: Iterable[Hashable] | None) -> dict[str, Any]:
    return {"by": arguments.by or "support", "target": class_called(arguments.target, classes)}


def class_called(word: str | None, classes: Iterable[Hashable] | None) -> Hashable:
    """The class that a word spells, or else the word, for the library to refuse."""
    return None if word is None else {str(label): label for label in set(classes or ())}.get(word, word)
