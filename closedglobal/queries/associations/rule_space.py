"""The search space of association rules X → Y. It runs without the GIL.

It fixes X as `mine` would, and then the union Z of X and Y among the supersets of X, under the minimum support that
the confidence asks for. Each obeys a pattern constraint: both are frequent for all rules, and X is a generator
and Z closed for the non-redundant ones. Z's conditional database follows X down the tree, but rejects none of the
items that X rejects. So no pattern is stored, and no rule below the confidence is ever visited.
"""

import cython
import numpy as np
from cython.cimports.closedglobal.base.buffers import IntVector, ints_of
from cython.cimports.closedglobal.conditional.database import Node, exclude, has_flags, item_at, remove_one, support_of
from cython.cimports.closedglobal.queries.associations.antecedents import Antecedents
from cython.cimports.closedglobal.queries.associations.interest import Interest
from cython.cimports.closedglobal.queries.associations.rule_space import FRAME, INSERTION_SORT_LIMIT
from cython.cimports.closedglobal.search.depth_first import Space
from cython.cimports.closedglobal.search.itemset_space import ItemsetSpace
from cython.cimports.libc.stdlib import qsort
from numpy.typing import NDArray

from closedglobal.constraints.frequent import FrequentFilter
from closedglobal.search.batch import Batch


class RuleSpace(Space):
    """The choices that lead to each rule: first the antecedent's items, then the rest of the union, its consequent."""

    def __init__(
        self,
        antecedents: Antecedents,
        union_space: ItemsetSpace,
        may_conclude: NDArray[np.bool_],
        consequent_sizes: tuple[int, int],
        interest: Interest,
        keeps_rules: bool,
    ) -> None:
        self.union_space = union_space
        self.antecedents = antecedents
        self.unions = union_space.pattern_filter
        self.min_consequent_size, self.max_consequent_size = consequent_sizes
        # The support of a free item is all that a frequent union needs to know of its last item.
        self.needs_no_last_node = union_space.constraints is None and isinstance(self.unions, FrequentFilter)
        self.interest = interest
        self.recorder = RuleRecorder(keeps_rules)
        self.effort = interest.supports.effort = union_space.effort
        self.frames = IntVector()
        self.memory = np.zeros((3, len(may_conclude)), np.int32)
        self.memory[0] = may_conclude
        self.may_conclude = ints_of(self.memory)
        self.is_in_antecedent = self.may_conclude + len(may_conclude)
        self.root_position = self.is_in_antecedent + len(may_conclude)

    def count_choices(self) -> int:
        """An upper bound on the choices left in the current state."""
        return self.antecedents.n_free + self.unions.node.n_free + 1

    def count_propagations(self) -> int:
        return self.unions.propagations

    def start(self) -> bool:
        j: cython.int
        self.frames.size = 0
        self.last_item = -1
        self.is_comparing = False
        if not (self.union_space.start() and self.antecedents.start()):
            return False
        for j in range(self.unions.node.n_free):
            self.root_position[item_at(self.unions.node, j)] = j
        return self.has_room_for_consequent() and self.filter_antecedent()

    def is_solved(self) -> bool:
        is_union_fixed: cython.bint = self.unions.node.n_free == 0 or self.last_item >= 0
        return self.antecedents.n_free == 0 and is_union_fixed and not self.is_comparing

    def record(self) -> int:
        return self.recorder.record(self.interest)

    def accept(self) -> bool:
        self.frames.push(self.antecedents.n_free > 0)
        self.frames.push(self.unions.node.depth)
        self.frames.push(self.unions.node.n_free)
        self.frames.push(self.is_comparing)
        if self.is_comparing:
            # A choice without an alternative, which lets the search pause.
            holds: cython.bint = self.interest.compare_further()
            self.is_comparing = self.interest.is_pending()
            return holds
        return self.extend_antecedent() if self.antecedents.n_free else self.extend_consequent()

    def backtrack(self) -> int:
        self.frames.size -= FRAME
        frame: cython.p_int = self.frames.data + self.frames.size
        self.is_comparing = frame[3]
        self.last_item = -1
        self.unions.rewind(frame[1], frame[2])
        return self.antecedents.backtrack() if frame[0] else 0

    def reject(self) -> bool:
        if self.is_comparing:
            return False
        if self.antecedents.n_free:
            return self.antecedents.reject() and self.filter_antecedent()
        exclude(self.unions.node, self.unions.node.n_free - 1)
        return self.apply_exclusions() and self.filter_consequent()

    def extend_antecedent(self) -> bool:
        if not self.antecedents.accept(self.interest.min_support):
            return False
        self.unions.min_support = self.interest.min_support
        if self.antecedents.n_free == 0:
            # No longer antecedent needs this cover, so the confidence prunes it at once.
            self.interest.assume(self.antecedents.support)
            self.unions.min_support = self.interest.least_support
        holds: cython.bint = self.include_in_union(self.antecedents.item) and self.antecedents.follow()
        return holds and self.has_room_for_consequent() and self.filter_antecedent()

    def include_in_union(self, item: cython.int) -> bool:
        node: Node = self.unions.node
        j: cython.int = self.root_position[item]
        if node.support < self.unions.min_support:
            return False
        if j >= node.n_free or item_at(node, j) != item:
            j = node.n_free - 1
            while j >= 0 and item_at(node, j) != item:
                j -= 1
            self.effort[0] += node.n_free - j
        if j >= 0:
            return self.unions.include_item(j) and self.union_space.enforce(node.depth)
        for j in range(node.n_present):  # noqa: SIM110
            if node.work.present[j] == item:
                return True
        return False

    def has_room_for_consequent(self) -> bool:
        """Whether enough of the items that may conclude are frequent with the antecedent. More items never help."""
        node: Node = self.unions.node
        n_lacking: cython.int = self.min_consequent_size + count_marked(self.antecedents.node, self.may_conclude)
        j: cython.int = 0
        n_lacking -= count_marked(node, self.may_conclude)
        while n_lacking > 0 and j < node.n_free:
            n_lacking -= self.may_conclude[item_at(node, j)]
            j += 1
        self.effort[0] += node.n_present + j
        return n_lacking <= 0

    def filter_antecedent(self) -> bool:
        if self.unions.node.support < self.interest.min_support:
            return False
        if self.interest.is_too_long(self.unions.node.support, self.antecedents.node.n_present + 1):
            return False
        return self.antecedents.n_free > 0 or self.begin_consequent()

    def begin_consequent(self) -> bool:
        """Raise the union's minimum support, and keep free only the items that may conclude."""
        node: Node = self.unions.node
        j: cython.int
        self.interest.assume(self.antecedents.node.support)
        least: cython.int = self.interest.least_support
        is_empty: cython.bint = node.n_present == self.antecedents.node.n_present
        if node.support < least or (is_empty and (node.n_free == 0 or support_of(node, 0) < least)):
            return False
        for j in range(node.n_free):
            if support_of(node, j) < least:
                remove_one(node, j)
            elif not self.may_conclude[item_at(node, j)]:
                exclude(node, j)
        self.effort[0] += node.n_free
        self.is_antecedent_listed = False
        return self.apply_exclusions() and self.filter_consequent()

    def extend_consequent(self) -> bool:
        node: Node = self.unions.node
        size: cython.int = node.n_present - self.antecedents.node.n_present
        if self.needs_no_last_node and size + 1 == self.max_consequent_size >= self.min_consequent_size:
            self.last_item = item_at(node, node.n_free - 1)
            return self.judge(support_of(node, node.n_free - 1))
        self.unions.min_support = self.interest.least_support
        holds: cython.bint = self.unions.include_item(node.n_free - 1) and self.union_space.enforce(node.depth)
        return holds and self.filter_consequent()

    def apply_exclusions(self) -> bool:
        node: Node = self.unions.node
        return not has_flags(node) or (self.unions.apply_exclusions() and self.union_space.enforce(node.depth))

    def filter_consequent(self) -> bool:
        node: Node = self.unions.node
        antecedent: Node = self.antecedents.node
        size: cython.int = node.n_present - antecedent.n_present
        j: cython.int
        if size > self.max_consequent_size or self.interest.is_too_long(node.support, node.n_present):
            return False
        # A closure, or an item that is required of the union, may bring in what must not conclude.
        if count_marked(node, self.may_conclude) - count_marked(antecedent, self.may_conclude) < size:
            return False
        self.effort[0] += node.n_present
        if size == self.max_consequent_size:
            for j in range(node.n_free):
                exclude(node, j)
        if not self.apply_exclusions() or size + node.n_free < self.min_consequent_size:
            return False
        return node.n_free > 0 or self.judge(node.support)

    def judge(self, support: cython.int) -> bool:
        """Whether to report the complete rule, whose union has this support."""
        if not (self.recorder.keeps_rules or self.interest.looks_at_items()):
            return True
        if not self.is_antecedent_listed:
            self.list_antecedent()
        self.list_consequent()
        holds: cython.bint = self.interest.accepts(support)
        self.is_comparing = holds and self.interest.is_pending()
        return holds

    def list_antecedent(self) -> int:
        node: Node = self.antecedents.node
        j: cython.int
        for j in range(self.interest.antecedent.size):
            self.is_in_antecedent[self.interest.antecedent.data[j]] = False
        self.interest.antecedent.size = 0
        for j in range(node.n_present):
            self.is_in_antecedent[node.work.present[j]] = True
            self.interest.antecedent.push(node.work.present[j])
        sort(self.interest.antecedent)
        self.is_antecedent_listed = True
        return 0

    def list_consequent(self) -> int:
        node: Node = self.unions.node
        j: cython.int
        self.interest.consequent.size = 0
        for j in range(node.n_present):
            if not self.is_in_antecedent[node.work.present[j]]:
                self.interest.consequent.push(node.work.present[j])
        if self.last_item >= 0:
            self.interest.consequent.push(self.last_item)
        sort(self.interest.consequent)
        self.effort[0] += 32 * (node.n_present + 1)
        return 0


class RuleRecorder:
    """Collects rules in flat arrays, or only counts them."""

    def __init__(self, keeps_rules: bool) -> None:
        self.keeps_rules = keeps_rules
        self.count = 0
        self.cells = IntVector()
        self.offsets = IntVector()
        self.supports = IntVector()
        self.antecedent_supports = IntVector()
        self.consequent_supports = IntVector()
        self.offsets.push(0)

    @property
    def nbytes(self) -> int:
        return 4 * (self.cells.size + 5 * self.supports.size)

    def take(self) -> Batch:
        """All that was recorded since the last call."""
        columns = {
            "antecedent_support": self.antecedent_supports.to_array(),
            "consequent_support": self.consequent_supports.to_array(),
        }
        batch = Batch(self.count, self.offsets.to_array(), self.cells.to_array(), self.supports.to_array(), columns, 2)
        self.count = self.cells.size = self.supports.size = 0
        self.antecedent_supports.size = self.consequent_supports.size = 0
        self.offsets.size = 1
        return batch

    def record(self, rule: Interest) -> int:
        self.count += 1
        if self.keeps_rules:
            self.record_itemset(rule.antecedent)
            self.record_itemset(rule.consequent)
            self.supports.push(rule.support)
            self.antecedent_supports.push(rule.antecedent_support)
            self.consequent_supports.push(rule.consequent_support)
        return 0

    def record_itemset(self, items: IntVector) -> int:
        i: cython.Py_ssize_t
        for i in range(items.size):
            self.cells.push(items.data[i])
        return self.offsets.push(self.cells.size)


def count_marked(node: Node, marks: cython.p_int) -> int:
    """The number of the node's present items that are marked."""
    j: cython.int
    count: cython.int = 0
    for j in range(node.n_present):
        count += marks[node.work.present[j]]
    return count


def sort(items: IntVector) -> None:
    i: cython.Py_ssize_t
    if items.size > INSERTION_SORT_LIMIT:
        qsort(items.data, items.size, cython.sizeof(cython.int), compare)
        return
    for i in range(1, items.size):
        moving: cython.int = items.data[i]
        place: cython.Py_ssize_t = i
        while place > 0 and items.data[place - 1] > moving:
            items.data[place] = items.data[place - 1]
            place -= 1
        items.data[place] = moving


def compare(left: "cython.p_const_void", right: "cython.p_const_void") -> int:
    return cython.cast(cython.p_int, left)[0] - cython.cast(cython.p_int, right)[0]
