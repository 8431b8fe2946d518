# Questions about the single transactions in the chosen set of a `Covers`.

from libc.stdint cimport uint64_t

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport lowest_bit


cdef inline int list_chosen(Covers covers, int* group_sizes, IntVector rows) except -1 nogil:
    """List the chosen transactions by their places when all are sorted by group, and return their number."""
    cdef int i, w, first, group = 0, before_group = 0, count = 0
    cdef uint64_t bits
    rows.reserve(64 * <Py_ssize_t>covers.chosen.size)
    for i in range(covers.chosen.size):
        w, bits = covers.chosen.index[i], covers.chosen.bits[i]
        while group < covers.group_of_word[w]:
            before_group += group_sizes[group]
            group += 1
        first = before_group + 64 * (w - covers.group_starts[group])
        while bits:
            rows.data[count] = first + lowest_bit(bits)
            count += 1
            bits &= bits - 1
    return count


cdef inline tuple chosen_key(Covers covers):
    """A hashable value that is equal for equal sets of transactions, and only for those."""
    cdef Py_ssize_t size = covers.chosen.size
    return (<char*>covers.chosen.index)[:size * sizeof(int)], (<char*>covers.chosen.bits)[:size * sizeof(uint64_t)]
