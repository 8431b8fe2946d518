"""Proposes candidates where there are too many to list, by a beam search that adds one item at a time."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.deadline import heed
from closedglobal.constraints import filter_of
from closedglobal.propagation.engine import Engine
from closedglobal.search.batch import Batch
from closedglobal.solver.blocks.pool import Profile

Itemset = tuple[int, ...]

_MOST_EXTENSIONS = 256  # of one pattern; the commonest items are tried
_PATIENCE = 3  # steps without a better score


class Beam:
    """The filter of the block's kind says which items follow from others, and which may still be added."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._query = query = profile.query
        self._engine = Engine(filter_of(query.kind, query.transactions, query.min_support))
        self._by_support = np.argsort(-query.transactions.supports, kind="stable").tolist()
        self._is_closed = query.kind == "closed"

    def search(self, start: Sequence[int], width: int, score: Callable[[Batch], NDArray[np.int64]]) -> Iterator[Batch]:
        """The measured candidates of each step. A step keeps the `width` best extensions of the patterns before."""
        beam = dict(filter(None, [self._filtered(start)]))
        best, n_stale = -np.inf, 0
        while beam and n_stale < _PATIENCE:
            yield self._candidates(beam)
            extensions = self._extensions(beam)
            scores = score(extensions)
            is_short = min(map(len, beam)) < self._query.min_size
            n_stale = 0 if is_short or scores.max(initial=0) > best else n_stale + 1
            best = scores.max(initial=0) if is_short else max(best, scores.max(initial=0))
            beam, offsets = {}, extensions.offsets
            for at in np.argsort(-scores, kind="stable")[: 8 * width].tolist():
                beam.update(filter(None, [self._filtered(extensions.cells[offsets[at] : offsets[at + 1]].tolist())]))
                if len(beam) == width:
                    break

    def _filtered(self, items: Sequence[int]) -> tuple[Itemset, list[int]] | None:
        """The items that are present with these, and those that stay free."""
        heed()
        present, absent = {*items, *self._query.require}, set(self._query.forbid)
        if (changes := self._engine.filter(present, absent)) is None:
            return None
        present.update(changes[0])
        absent.update(present, changes[1])
        if len(present) > self._query.max_size:
            return None
        return tuple(sorted(present)), [item for item in self._by_support if item not in absent]

    def _candidates(self, beam: dict[Itemset, list[int]]) -> Batch:
        whole = [
            items for items, free in beam.items() if self._is_closed or self._engine.filter(items, free) is not None
        ]
        return self._profile.measured(self._profile.batch_of(whole))

    def _extensions(self, beam: dict[Itemset, list[int]]) -> Batch:
        tables = []
        for items, free in beam.items():
            tables.append(np.empty((min(len(free), _MOST_EXTENSIONS), len(items) + 1), np.int32))
            tables[-1][:, :-1], tables[-1][:, -1] = items, free[:_MOST_EXTENSIONS]
        counts, sizes = np.transpose([table.shape for table in tables])
        offsets = np.cumsum(np.append(0, np.repeat(sizes, counts)), dtype=np.int32)
        batch = self._profile.counted(offsets, np.concatenate(tables, axis=None))
        return self._profile.measured(batch, only_admitted=False)
