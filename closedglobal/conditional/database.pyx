"""A stack of nodes, each the database as seen under one partial assignment.

`restrict` makes a child with one more item present and counts supports; the rules then flag items; `settle`
applies the flags and gives the child a smaller table where that pays. Later exclusions change a node in
place (`commit`) and can be undone (`reopen`). Making a child frees all earlier descendants of its parent.

The included files form one module so that the C compiler can inline across them.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport exp, pow
from libc.stdint cimport uint16_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove, memset

from closedglobal.base.buffers cimport allocate_bytes, ints_of, longs_of

import os

from closedglobal.base.deadline import current_check
from closedglobal.errors import InputError, LimitError

cdef extern from * nogil:
    bint unlikely(bint condition)   # Cython defines it

cdef extern from "kernels.h" nogil:
    const Kernels* KERNELS
    int usable_kernels()
    enum:
        BLOCK_CELLS
        ROWS_AHEAD
        HARVESTED

include "arena.pxi"
include "ordering.pxi"
include "bit_matrix.pxi"
include "row_lists.pxi"
include "row_counting.pxi"
include "row_bitsets.pxi"
include "long_rows.pxi"
include "postponing.pxi"
include "projection.pxi"
include "merging.pxi"

cdef enum:
    # With fewer free items, an absent item's subset tests cost less than counting its support.
    FREE_ITEMS_TO_COUNT_ABSENT = 3
    EFFORT_BETWEEN_HEEDS = 50_000_000

# A descent through n free items holds n * n / 2 entries. Past this much it is refused, before the system kills it.
SEARCH_BYTES = 2**31
SEARCH_BYTES_PER_NUMBER = 128   # of the input


def available_kernels():
    """The instruction sets that this processor can run, slowest first."""
    return ("portable", "popcnt", "avx2", "avx512")[:usable_kernels()]


def active_kernel():
    """The fastest instruction set, or the one that CLOSEDGLOBAL_KERNEL names."""
    names = available_kernels()
    name = os.environ.get("CLOSEDGLOBAL_KERNEL") or names[-1]
    if name not in names:
        raise InputError(f"CLOSEDGLOBAL_KERNEL is {name!r}, but this processor runs only {', '.join(names)}")
    return name


cdef const Kernels* active_kernels() except NULL:
    return &KERNELS[<int>available_kernels().index(active_kernel())]


@cython.final
cdef class ConditionalDatabase:
    """Owns the memory of all nodes. `origin` stands above the root, with every item free and uncounted."""

    def __cinit__(self, transactions, int absent_items):
        cdef Workspace* work = &self.work
        cdef int i, n_items = transactions.n_items
        cdef long long n_numbers = len(transactions.cells) + len(transactions) + n_items
        cdef long long allowance = SEARCH_BYTES + SEARCH_BYTES_PER_NUMBER * n_numbers
        self.transactions = transactions
        self.first_blocks[0] = open_arena(&work.nodes, allowance)
        self.first_blocks[1] = open_arena(&work.scratch, allowance)
        work.kernels = active_kernels()
        work.absent_items = <AbsentItems>absent_items
        work.next_heed = EFFORT_BETWEEN_HEEDS
        self.source.is_sparse = True
        self.source.lists = RowLists(
            ints_of(transactions.cells), ints_of(transactions.offsets), len(transactions.cells), False
        )
        self.source.longest_row = self.source.usual_row = transactions.longest
        self.supports = longs_of(transactions.supports)
        work.present = allocate_ints(&work.nodes, n_items + 1)
        work.found = allocate_ints(&work.nodes, n_items + BLOCK_CELLS)
        work.is_marked = <char*>memset(allocate(&work.nodes, n_items), 0, n_items)
        work.new_column = <int*>memset(allocate_ints(&work.nodes, n_items), 255, n_items * sizeof(int))
        prepare_counting(work, &self.source, n_items)
        self.source.position_of = allocate_ints(&work.nodes, n_items)
        self.origin.work = work
        self.origin.table = &self.source
        self.origin.depth = -1
        self.origin.support = len(transactions)
        self.origin.n_free = self.origin.n_live = n_items
        self.origin.entries = allocate_entries(&work.nodes, n_items)
        for i in range(n_items):
            self.source.position_of[i] = i
            self.origin.entries[i].column = self.origin.entries[i].item = i
            self.origin.entries[i].verdict = UNDECIDED
        self.origin.end = work.nodes

    def __dealloc__(self):
        free_blocks(self.first_blocks[0])
        free_blocks(self.first_blocks[1])

    cdef Node root(self, int threshold) except NULL nogil:
        """The node of the empty assignment, counted but not settled."""
        cdef Node node = new_node(&self.origin, self.origin.support)
        cdef Workspace* work = &self.work
        cdef int item, n_found = 0
        node.rows, node.n_columns = all_rows(node), self.origin.n_live
        for item in range(self.origin.n_free):
            work.found[n_found], work.found_supports[n_found] = item, self.supports[item]
            n_found += self.supports[item] >= threshold
        work.n_kept_bands = 0
        list_found_columns(node, &self.origin, n_found, -1, threshold)
        return node

    @property
    def projections(self):
        """How many tables of each sort were built: shows which paths a run took."""
        return {
            "bits": self.work.bit_projections,
            "weighted": self.work.weighted_projections,
            "sparse": self.work.sparse_projections,
            "shortened": self.work.shortenings,
            "from bitsets": self.work.bitset_counts,
            "without subsets": self.work.omissions,
            "transposed": self.work.transpositions,
            "postponing": self.work.postponements,
            "recalled": self.work.recalls,
        }


cdef int heed(Workspace* work) except -1 nogil:
    work.next_heed = work.effort + EFFORT_BETWEEN_HEEDS
    with gil:
        if work.heeds_signals:
            PyErr_CheckSignals()
        check = current_check.get()
        if check is not None:
            check()
    return 0


cdef inline Node new_node(Node parent, int support) except NULL nogil:
    cdef Workspace* work = parent.work
    work.nodes = parent.end
    spend(work, 32)
    cdef Node node = <Node>allocate(&work.nodes, sizeof(NodeData))
    node.parent = parent
    node.work = work
    node.table = parent.table
    node.keeper, node.keeper_rows, node.postponed_runs = parent.keeper, parent.keeper_rows, parent.postponed_runs
    node.n_free = node.n_live = node.n_masks = node.first_flagged = 0
    node.n_present = parent.n_present
    node.support = support
    node.depth = parent.depth + 1
    return node


cdef Node restrict(Node parent, int j, int threshold) except NULL nogil:
    """The child in which free item j is present, with the supports of its free items.

    Over row lists or row bitsets, items below the threshold need not be listed: on wide data they are nearly all.
    Under `may_omit_subsets`, neither need an item that `find_subsets` would report. A child that is itself below the
    threshold has no items at all.
    """
    cdef Node node = new_node(parent, support_of(parent, j))
    node.decision = node.work.present[node.n_present] = item_at(parent, j)
    node.n_present += 1
    if node.support < threshold or (parent.n_free == 1 and node.work.absent_items != WITH_SUPPORTS):
        return node
    if has_row_bits(parent) and threshold > 0 and count_in_bitsets(node, parent, j, threshold):
        return node
    if parent.table.is_sparse:
        node.rows = rows_of(parent.table, parent.entries[j].column).begin
        node.n_columns = postpone_items(node, parent)
        if parent.table.longest_row > max(parent.table.usual_row, 4 * node.support) and threshold > 0:
            if node.keeper == NULL:   # else the rows are short enough, and must keep their numbers
                shorten_long_rows(node, parent, threshold)
        count_rows(node, parent, j, threshold)
    else:
        restrict_bits(node, parent, j)
    return node


cdef int settle_items(Node node, int min_support) except -1 nogil:
    cdef Entry* entries = node.entries
    cdef int* present = node.work.present
    cdef Py_ssize_t j, n_counted = node.n_free, n_free = 0, n_present = node.n_present
    cdef int verdict
    for j in range(n_counted):
        verdict = entries[j].verdict
        present[n_present] = entries[j].item
        n_present += verdict == IMPLIED
        entries[n_free] = entries[j]
        n_free += verdict == UNDECIDED
    node.n_present = n_present
    node.n_free = node.first_flagged = n_free
    node.is_new = True
    if n_free or node.work.absent_items == WITH_SUPPORTS:
        inherit_absent_items(node, n_counted, min_support)
    else:
        node.n_live = 0
    if n_free:
        arrange(node, min_support)
    node.end = node.work.nodes
    return 0


cdef inline bint was_counted_in_rows(Node node) noexcept nogil:
    """For a node that is not yet settled: whether it has read its rows, or only narrowed its parent's cover."""
    return node.table.is_sparse or node.table != node.parent.table


cdef inline int inherit_absent_items(Node node, int n_counted, int min_support) except -1 nogil:
    cdef Node parent = node.parent
    cdef Entry* absent = node.entries + node.n_free
    cdef int n
    if node.n_free == 1 and node.work.absent_items == AS_SUPERSETS:
        min_support = support_of(node, 0)   # nothing but that one item is left to contain
    if node.work.absent_items == FORGOTTEN:
        n = 0
    elif was_counted_in_rows(node):
        n = copy_relevant(absent, node.entries + n_counted, node.n_live - n_counted, min_support)
    elif keeps_masks(node):
        return gather_masks(node, parent, min_support)
    else:
        n = copy_relevant(absent, parent.entries + parent.n_free, parent.n_live - parent.n_free, min_support)
        if node.n_free >= FREE_ITEMS_TO_COUNT_ABSENT or node.work.absent_items == WITH_SUPPORTS:
            count_within(node, node.cover, absent, n)
            n = copy_relevant(absent, absent, n, min_support)
    node.n_live = node.n_free + n
    return 0


cdef inline int copy_relevant(Entry* target, Entry* absent, int n, int min_support) noexcept nogil:
    cdef Py_ssize_t k, kept = 0
    cdef bint is_relevant
    for k in range(n):
        is_relevant = (absent[k].verdict == UNDECIDED) & (absent[k].support >= min_support)
        target[kept] = absent[k]
        kept += is_relevant
    return kept


cdef int commit_items(Node node) except -1 nogil:
    cdef Entry* entries = node.entries
    cdef int j, first = node.first_flagged, end = node.n_free, n_moved = 0
    cdef Arena scratch
    cdef Entry* moved
    cdef Entry entry
    spend(node.work, 8 + 4 * (end - first))
    if first < end:
        scratch = node.work.scratch
        moved = allocate_entries(&scratch, end - first)
        for j in range(first, end):
            entry = entries[j]
            entries[j - n_moved] = moved[n_moved] = entry   # to both, as a branch here would be unpredictable
            moved[n_moved].verdict = entry.verdict & REMOVED
            n_moved += entry.verdict != UNDECIDED
        node.n_free = node.first_flagged = end - n_moved
        memcpy(entries + node.n_free, moved, n_moved * sizeof(Entry))
        note_positions(node, first, end)
    return 0


cdef int reopen(Node node, int n_free) except -1 nogil:
    """Undo the flags and commits made since the node had n_free free items."""
    cdef int j
    for j in range(min(node.first_flagged, node.n_free), n_free):
        node.entries[j].verdict = UNDECIDED
    node.first_flagged = n_free
    if n_free != node.n_free:
        node.n_free = n_free
        sort_free_items(node)
        note_positions(node, 0, n_free)
    return 0


cdef inline void note_positions(Node node, int first, int end) noexcept nogil:
    cdef int j
    if node.table.is_sparse or has_row_bits(node):
        for j in range(first, end):
            node.table.position_of[node.entries[j].column] = j


cdef int find_subsets(Node node, int end) except -1 nogil:
    """List in work.found the free items whose cover lies within that of an absent item before position `end`,
    and return their number. A removed item is passed over: it lies within another, which speaks for it.

    The first call on a node also looks at the absent items that have no position: its masks and its postponed items.
    """
    cdef int n_found = 0
    cdef bint is_new = node.is_new
    node.is_new = False
    if node.n_free == 0:
        return 0
    if is_new and node.n_masks:
        n_found = find_subsets_of_masks(node)
    elif end > node.n_free:
        n_found = find_subsets_of_entries(node, end)
    return add_subsets_of_postponed(node, n_found) if is_new and node.keeper != NULL else n_found


cdef inline int find_subsets_of_entries(Node node, int end) except -1 nogil:
    if has_row_bits(node) and ABSENT_SHARE_FOR_BITSETS * <long long>(end - node.n_free) >= node.n_free:
        return find_subsets_in_bitsets(node, end)
    return find_subsets_in_rows(node, end) if node.table.is_sparse else find_subsets_in_bits(node, end)


# The union is the largest pattern still possible: the present items and all free ones.

cdef int union_support(Node node, int threshold) except -1 nogil:
    """The union's support or, if that is below threshold, any number that is."""
    cdef int support = support_of(node, node.n_free - 1) if node.n_free else node.support
    if node.n_free <= 1 or support < threshold:
        return support
    if node.table.is_sparse:
        support = count_rows_long_enough(node)
        return count_union_in_rows(node) if support >= max(threshold, 1) else support
    union_cover(node, threshold, &support)
    return support


cdef int* union_supports_with_absent(Node node) except NULL nogil:
    """By position, the union's support once an absent item is added. Needs WITH_SUPPORTS."""
    cdef int k
    if node.n_free == 0:
        for k in range(node.n_live):
            node.work.found[k] = support_of(node, k)
    elif node.table.is_sparse:
        count_union_in_rows(node)
    else:
        count_union_with_absent_in_bits(node)
    return node.work.found


cdef int* union_supports_without_free(Node node) except NULL nogil:
    """By position, the union's support once a free item is taken out."""
    if node.n_free <= 1:
        node.work.found[0] = node.support
    elif node.table.is_sparse:
        count_union_without_free_in_rows(node)
    else:
        count_union_without_free_in_bits(node)
    return node.work.found
