"""Queries beside mining everything and filtering."""

import heapq
from collections.abc import Hashable
from functools import partial

from closedglobal import Database, Pattern, count_patterns, iter_patterns, mine, top_k

from .harness import FOLDER, Settings, database, heading, race, row


def beside_filtering(settings: Settings) -> None:
    heading("Query", "Patterns", "In the search, s", "Mining all and filtering, s", "Ratio", "Mining all alone, s")
    vote = Database.read(FOLDER / "formats" / "vote.txt")
    _compare(
        "vote, top 10 by χ²", settings.runs, partial(top_k, vote, 10, by="chi2"), partial(_best_ten, vote), vote, 1
    )

    chess = database("chess")
    weights = {item: 1 + item % 5 for item in chess.items}
    bounded = partial(mine, chess, 639, max_size=6, weights=weights, max_cost=15)
    _compare("chess 639, size ≤ 6, cost ≤ 15", 1, bounded, partial(_cheap, chess, weights), chess, 639)


def _compare(name: str, runs: int, query: partial, filtering: partial, db: Database, min_support: int) -> None:
    wanted = set(query())
    seconds = race(runs, wanted, ours=(query, set), filtered=(filtering, set))
    everything = partial(mine, db, min_support, progress=False)
    alone = race(runs, count_patterns(db, min_support, progress=False), all=(everything, len))["all"]
    row(name, len(wanted), seconds["ours"], seconds["filtered"], seconds["filtered"] / seconds["ours"], alone)


def _cheap(db: Database, weights: dict[Hashable, int]) -> list[Pattern]:
    patterns = iter_patterns(db, 639, progress=False)
    return [each for each in patterns if len(each.labels) <= 6 and sum(map(weights.get, each.labels)) <= 15]


def _best_ten(db: Database) -> list[Pattern]:
    """Covers are Python ints, which makes this about as quick as a filter in Python gets."""
    covers = {item: sum(1 << number for number in db.cover([item])) for item in db.items}
    positives = sum(1 << number for number, label in enumerate(db.classes) if label)
    n, p = len(db), positives.bit_count()

    def rank(pattern: Pattern) -> tuple[float, int]:
        cover, support = positives, pattern.support
        for item in pattern.labels:
            cover &= covers[item]
        spread = support * (n - support) * p * (n - p)
        return (round(n * (n * cover.bit_count() - support * p) ** 2 / spread, 9) if spread else 0), support

    return heapq.nlargest(10, mine(db, 1), key=rank)


SECTIONS = {"queries": beside_filtering}
