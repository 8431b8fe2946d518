"""Puts an instance together: its variables, the encodings of its k patterns, and what its objective needs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from closedglobal.constraints.partition import Partition
from closedglobal.constraints.union_area import UnionArea
from closedglobal.constraints.union_size import UnionSize
from closedglobal.errors import LimitError
from closedglobal.filtering.description import Description

from ..encodings.choice import encode
from ..encodings.model import LARGEST_INTEGER, Encoding, Integers, Part, TupleTable, linear, renumbered
from ..encodings.request import Request
from .writer import Declaration

_UNIONS = {"union_size": UnionSize, "union_area": UnionArea}
OBJECTIVES = ("support", "size", "area", *_UNIONS)


class Assembly:
    """The parts of an instance, ready for the writer.

    Attributes
    ----------
    declarations : list of Declaration
        The variables, which are numbered in this order.
    objective : str or None
        The expression to maximise.
    """

    def __init__(self, request: Request, found: Encoding, k: int) -> None:
        """Each of the k blocks of item variables gets `found`, which is the encoding of `request`."""
        self.declarations: list[Declaration] = []
        self.objective: str | None = None
        self._request, self._k = request, k
        self._n_variables = 0
        self._parts: list[Iterable[Part]] = []
        db = request.db
        self._x = self._for_each_block("x", len(db.items))
        own = {"support": ("s", None, len(db)), "cover": ("c", len(db), 1)}
        roles = [member.description.role for member in request.members]
        self._own = {role: self._for_each_block(*own[role]) for role in roles if role in own}
        blocks = np.hstack([self._x, *self._own.values(), self._for_each_block("t", found.n_auxiliaries)])
        if k == 1:
            self._parts.append(found.parts)
        else:
            parts = [_rereadable(part) for part in found.parts]
            self._parts.append(renumbered(part, numbers) for numbers in blocks for part in parts)

    @property
    def parts(self) -> Iterator[Part]:
        return chain.from_iterable(self._parts)

    def relate_blocks(self, partition: bool, objective: str | None, encoding: str, max_bytes: int) -> None:
        """Adds the constraints on the set of all k patterns. A union's variable is u."""
        db = self._request.db
        descriptions: list[Description] = [Partition(db, self._k)] if partition else []
        numbers = [self._x.ravel()]
        if objective in _UNIONS:
            descriptions.append(_UNIONS[objective](db, self._k))
            numbers.append(self._declared("u", (), descriptions[-1].own_bounds[0][1]))
            self.objective = "u"
        if descriptions:
            form = encoding if encoding == "propagator" else "decomposition"
            found = encode(Request.of(descriptions, {}), form, reduce=True, max_bytes=max_bytes)
            by_number = np.concatenate([*numbers, self._declared("v", (found.n_auxiliaries,))])
            self._parts.append(renumbered(part, by_number) for part in found.parts)

    def maximize(self, objective: str) -> None:
        """The "support", "size" or "area" of a pattern. With several patterns, it is the least of theirs."""
        most = self._request.largest_size
        if objective == "area" and len(self._request.db) * most > LARGEST_INTEGER:
            raise LimitError("the area could pass the solvers' 32 bits: lower max_size")
        if objective != "support":
            for x, size in zip(self._x, self._for_each_block("k", None, most), strict=True):
                self._parts.insert(0, linear(np.append(x, size), np.append(np.ones_like(x), -1), "eq", 0))
        template = {"support": "s{0}", "size": "k{0}", "area": "mul(s{0},k{0})"}[objective]
        terms = [template.format(f"[{block}]") for block in range(self._k)]
        self.objective = template.format("") if self._k == 1 else f"min({','.join(terms)})"

    def _for_each_block(self, name: str, size: int | None, most: int = 1) -> Integers:
        """Declares a variable, or an array of them, for each block. Returns a row of their numbers for each."""
        shape = [*([self._k] if self._k > 1 else []), *([] if size is None else [size])]
        return self._declared(name, shape, most).reshape(self._k, 1 if size is None else size)

    def _declared(self, name: str, shape: Sequence[int], most: int = 1) -> Integers:
        self.declarations.append(Declaration(name, tuple(shape), most))
        first, self._n_variables = self._n_variables, self._n_variables + self.declarations[-1].size
        return np.arange(first, self._n_variables)


def _rereadable(part: Part) -> Part:
    return replace(part, blocks=list(part.blocks)) if isinstance(part, TupleTable) else part
