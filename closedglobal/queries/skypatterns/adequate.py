"""The frequent patterns that no item extends without changing their support or their all-confidence.

Soulet, Raïssi, Plantevit and Crémilleux call this the closure that is adequate to those measures.

With m the greatest support that a present item has in the whole database, the closure takes in a full extension
only if the item's own support is at most m. So rule 1 of ClosedPattern applies to those items alone, and a node
fails if one of them is absent. Any other node has a solution: the present items.
"""

import cython
from cython.cimports.closedglobal.base.buffers import ints_of
from cython.cimports.closedglobal.conditional.database import (
    WITH_SUPPORTS,
    ConditionalDatabase,
    Node,
    item_at,
    remove_zero_if,
    settle,
    support_of,
)
from cython.cimports.closedglobal.constraints.closed import rule_2
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter

from closedglobal.base.transactions import Transactions


def greatest_item_support(node: Node, item_supports: cython.p_int) -> int:
    j: cython.int
    greatest: cython.int = 0
    for j in range(node.n_present):
        greatest = max(greatest, item_supports[node.work.present[j]])
    return greatest


class AdequateFilter(PatternFilter):
    def __init__(self, transactions: Transactions, min_support: int, item_supports: object) -> None:
        PatternFilter.__init__(self, ConditionalDatabase(transactions, WITH_SUPPORTS), min_support)
        self.memory = item_supports
        self.item_supports = ints_of(self.memory)

    def filter_cover(self, node: Node) -> bool:
        if node.support < self.min_support:
            return False
        j: cython.int
        greatest: cython.int = greatest_item_support(node, self.item_supports)
        for j in range(node.n_free):
            remove_zero_if(
                node, j, support_of(node, j) == node.support and self.item_supports[item_at(node, j)] <= greatest
            )
        rule_2(node, self.min_support)
        settle(node, self.min_support)
        for j in range(node.n_free, node.n_live):
            if support_of(node, j) == node.support and self.item_supports[item_at(node, j)] <= greatest:
                return False
        return True
