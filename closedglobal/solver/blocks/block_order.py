"""Recognises blocks that a model puts in order by one measure, such as falling support, to break their symmetry.

Any patterns can be sorted. So if nothing else tells the blocks apart, the search can take them as interchangeable.
"""

import itertools
import math
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from closedglobal.solver.blocks.block import Block
from closedglobal.solver.blocks.forms import Form, combined, key_of
from closedglobal.solver.general_model import Linear, ModelSum
from closedglobal.solver.objective import Solution

Parts = list[tuple[Block, Form]]  # what a sum has of each block


class BlockOrder(NamedTuple):
    """`sums` say that `measure` does not rise from one of `blocks` to the next, or falls if it `is_strict`."""

    blocks: list[Block]
    measure: Form
    sums: list[ModelSum]
    is_strict: bool

    def holds(self, solution: Solution) -> bool:
        return all(_holds(total.linear, solution) for total in self.sums)

    def share_last_ceilings(self) -> None:
        """What the last block's measure bounds, every block's bounds too."""
        last = self.blocks[-1]
        for ceiling in list(filter(self.rises_with_measure, last.ceilings)):
            for block in self.blocks[:-1]:
                block.ceilings.append(ceiling)

    def rises_with_measure(self, form: Form) -> bool:
        """Whether the form is a positive multiple of the measure, but for a constant."""
        feature, weight = next(term for term in self.measure.items() if term[0] is not None)
        rest = combined([(weight, form), (-form.get(feature, 0), self.measure)])
        return form.get(feature, 0) * weight > 0 and rest.keys() <= {None}


def _holds(linear: Linear, solution: Solution) -> bool:
    total = sum(factor * solution[name] for name, factor in zip(linear.names, linear.factors, strict=True))
    return bool(linear.least <= total <= linear.most)


def order_of(blocks: list[Block], sums: Iterable[ModelSum], parts_of: Callable[[Linear], Parts]) -> BlockOrder | None:
    """`parts_of` is empty for a sum with a variable of no block."""
    by_measure: dict[Hashable, list[tuple[int, int, bool, ModelSum, Form]]] = {}
    for total in sums:
        _, _, least, most, tolerance = total.linear
        if tolerance or not math.isinf(most - least) or len(parts := parts_of(total.linear)) != 2:
            continue
        sign, gap = (1, least) if math.isinf(most) else (-1, -most)
        (first, one), (second, other) = ((block, combined([(sign, form)])) for block, form in parts)
        if gap in (0, 1) and one.keys() - {None} and not combined([(1, one), (1, other)]):
            # Either block can be read as the earlier one, by a measure of the opposite sign.
            by_measure.setdefault(key_of(one), []).append((id(first), id(second), gap > 0, total, one))
            by_measure.setdefault(key_of(other), []).append((id(second), id(first), gap > 0, total, other))
    for steps in sorted(by_measure.values(), key=lambda steps: -sum(steps[0][4].values())):
        pairs = {step[:2] for step in steps}
        if (chain := _chain(blocks, pairs)) is not None:
            return BlockOrder(chain, steps[0][4], [step[3] for step in steps], any(step[2] for step in steps))
    return None


def _chain(blocks: list[Block], pairs: set[tuple[int, int]]) -> list[Block] | None:
    """The blocks in the one order that the pairs allow, if there is just one."""
    left, chain = list(blocks), []
    while left:
        later = {second for first, second in pairs if first in map(id, left)}
        if (first := next((block for block in left if id(block) not in later), None)) is None:
            return None
        chain.append(first)
        left = [block for block in left if block is not first]
    return chain if pairs >= set(itertools.pairwise(map(id, chain))) else None
