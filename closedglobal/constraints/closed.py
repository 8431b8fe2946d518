"""ClosedPattern(P, D, θ): the items with P_i = 1 form a closed pattern of support at least θ.

Maamar, Lazaar, Loudni and Lebbah, "A global constraint for closed itemset mining".

With the items split into present, absent and free ones, T the cover of the present ones, and V(j) the
transactions of T that hold item j:

Proposition 1. The assignment extends to a solution iff |T| >= θ and no absent k has V(k) = T.
Proposition 2. In such an assignment, a free item j
    loses 0 iff V(j) = T                                    (rule 1)
    loses 1 iff |V(j)| < θ                                  (rule 2)
             or V(j) ⊆ V(k) for some absent k               (rule 3)

The rules give domain consistency in one pass. Items are fixed one step at a time from a filtered node, so
Proposition 1's second test is met as a conflict: an absent k with V(k) = T either lost its 0 to rule 1, or
the last item included had lost its 1 to rule 3.

The reason for a removal comes from Proposition 1 too: with the removed value, the assignment fails one of its tests,
and a few of the present items are enough for that.
"""

from functools import partial

import cython
from cython.cimports.closedglobal.conditional.database import (
    AS_SUPERSETS,
    ConditionalDatabase,
    Node,
    commit,
    find_subsets,
    has_flags,
    remove_one,
    remove_one_if,
    remove_zero_if,
    settle,
    support_of,
)
from cython.cimports.closedglobal.filtering.pattern_filter import PatternFilter

from closedglobal.base.transactions import Transactions
from closedglobal.conditional.covers import SmallSubsets
from closedglobal.filtering.description import Nogood, PatternOfKind, Shortener


def rule_1(node: Node) -> None:
    """A full extension is in every closed superset."""
    j: cython.int
    for j in range(node.n_free):
        remove_zero_if(node, j, support_of(node, j) == node.support)


def rule_2(node: Node, theta: cython.int) -> None:
    """An infrequent extension is in no frequent superset."""
    j: cython.int
    for j in range(node.n_free):
        remove_one_if(node, j, support_of(node, j) < theta)


def rule_3(node: Node, end: cython.int) -> int:
    """A free item j with V(j) ⊆ V(k) would bring the absent item k into the closure.

    Looks at the absent items before position `end`: the later ones have had their turn on this cover.
    """
    subset: cython.int
    for subset in range(find_subsets(node, end) if node.n_free else 0):
        remove_one(node, node.work.found[subset])
    return commit(node) if has_flags(node) else 0


class ClosedFilter(PatternFilter):
    def __init__(self, transactions: Transactions, min_support: int, absent_items: int = AS_SUPERSETS) -> None:
        PatternFilter.__init__(self, ConditionalDatabase(transactions, absent_items), min_support)
        self.database.work.may_omit_subsets = True  # rule 3 would remove them

    def filter_cover(self, node: Node) -> bool:
        if node.support < self.min_support:
            return False
        rule_1(node)
        rule_2(node, self.min_support)
        settle(node, self.min_support)
        rule_3(node, node.n_live)
        return True

    def filter_absent(self, node: Node, end: cython.int) -> bool:
        rule_3(node, end)
        return True


def frequent_nogood(subsets: SmallSubsets, ones: list[int], zeros: list[int]) -> Nogood | None:
    """Some present items with |T| < θ."""
    infrequent = subsets.infrequent(ones)
    return None if infrequent is None else (infrequent, [])


def closed_nogood(subsets: SmallSubsets, ones: list[int], zeros: list[int]) -> Nogood | None:
    """Some present items with |T| < θ, or else some present items and one absent k with V(k) = T."""
    return frequent_nogood(subsets, ones, zeros) or subsets.implying(ones, zeros)


class ClosedPattern(PatternOfKind):
    """The items whose variable is 1 reach min_support, and no other item is in all their transactions.

    The paper's three rules keep it domain consistent.
    """

    kind = "closed"
    filter_class = ClosedFilter

    def new_shortener(self) -> Shortener:
        return partial(closed_nogood, SmallSubsets(self.db.transactions, self.min_support))
