"""Recommendations for all of groceries, beside a SciPy sparse product that only finds the matching rules."""

import tracemalloc
from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from closedglobal import AssociationRules, Database, association_rules

from .harness import FOLDER, Settings, check, heading, race, row

_BASKETS_AT_ONCE = 256


def _onehot(itemsets: Iterable[Any], db: Database) -> Any:
    rows = [db.positions(items) for items in itemsets]
    offsets, cells = np.cumsum([0, *map(len, rows)]), np.fromiter(chain.from_iterable(rows), np.int32)
    return sparse.csr_array((np.ones(len(cells), np.int8), cells, offsets.astype(np.int32)), (len(rows), len(db.items)))


def _count_matches(baskets: Any, antecedents: Any, sizes: Any) -> int:
    """The product counts the items that a basket shares with an antecedent. Slices of baskets keep it in the cache."""
    count = 0
    for start in range(0, baskets.shape[0], _BASKETS_AT_ONCE):
        shared = baskets[start : start + _BASKETS_AT_ONCE] @ antecedents
        count += np.count_nonzero(shared.data == sizes[shared.indices])
    return count


def _product(db: Database, antecedents: Iterable[Any]) -> Callable[[], int]:
    matrix = _onehot(antecedents, db)
    return partial(_count_matches, _onehot(db, db), matrix.T.tocsr(), np.diff(matrix.indptr).astype(np.int8))


def _recommend(fresh: list[AssociationRules], db: Database) -> Any:
    """Each run takes its own copy of the rules, so that each has to rank them."""
    return fresh.pop().recommend(db, 5)


def beside_scipy(settings: Settings) -> None:
    db = Database.read(FOLDER / "formats" / "groceries.csv")
    heading(
        "Groceries, k=5",
        "Rules",
        "Matches",
        "Ours, s",
        "SciPy, s",
        "Ratio",
        "Distinct antecedents, s",
        "Ratio",
        "Our peak, MB",
    )
    for min_support, min_confidence in (10, 0.1), (10, 0), (5, 0.5):
        rules = association_rules(db, min_support, min_confidence, progress=False)
        antecedents = [rule.antecedent_labels for rule in rules]
        n_matches, fresh = rules.match(db, sparse=True).nnz, [rules[:] for _ in range(settings.runs + 1)]
        check(n_matches, sum(rule.antecedent_support for rule in rules), "match")
        seconds = race(
            settings.runs,
            True,
            ours=(partial(_recommend, fresh, db), lambda found: len(found) == len(db) and any(found)),
            scipy=(_product(db, antecedents), partial(np.equal, n_matches)),
            distinct=(_product(db, set(antecedents)), bool),
        )
        tracemalloc.start()
        _recommend(fresh, db)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        peers = [(seconds[name], seconds[name] / seconds["ours"]) for name in ("scipy", "distinct")]
        row(
            f"support {min_support}, confidence {min_confidence}",
            len(rules),
            n_matches,
            seconds["ours"],
            *chain(*peers),
            peak,
        )


SECTIONS = {"recommend": beside_scipy}
