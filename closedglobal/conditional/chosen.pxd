# What scores ask of single transactions, mostly of those in the chosen set of a `Covers`.

from libc.stdint cimport uint64_t
from libc.string cimport memset

from closedglobal.base.buffers cimport IntVector
from closedglobal.conditional.covers cimport Covers
from closedglobal.conditional.database cimport Node, Workspace, lowest_bit


cdef inline void keep_table(Node node) noexcept nogil:
    """Let all nodes below count in this one's bit matrix, by making none of them seem smaller than it."""
    if not node.table.is_sparse:
        node.table.built_support = node.table.built_free = 0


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


cdef inline bint count_marks(
    Workspace* work, uint64_t* marks, int words, int* rows, int n_rows, int least, uint64_t* selected, int* counts
) noexcept nogil:
    """Count, for each column of a bit matrix, the given rows that have it. Returns False if none reaches `least`.

    Row r starts at marks[r * words], and `words` is a multiple of 4. A count below `least` may be given as 0.
    """
    cdef uint64_t lanes[8]
    cdef uint64_t word, any_selected = 0
    cdef int w, r, shift, byte, first
    work.kernels.select_frequent(marks, words, rows, n_rows, min(max(least, 1), 256), selected)
    work.effort += <long long>n_rows * words
    for w in range(words):
        any_selected |= selected[w]
    if not any_selected:
        return False
    memset(counts, 0, 64 * sizeof(int) * words)
    for w in range(words):
        # Each byte of a lane counts one column, for up to 255 rows.
        for first in range(0, n_rows if selected[w] else 0, 255):
            memset(lanes, 0, sizeof(lanes))
            for r in range(first, min(first + 255, n_rows)):
                word = marks[<size_t>rows[r] * words + w]
                for shift in range(8):
                    lanes[shift] += (word >> shift) & 0x0101010101010101ULL
            for shift in range(8):
                for byte in range(8):
                    counts[64 * w + 8 * byte + shift] += (lanes[shift] >> 8 * byte) & 255
            work.effort += 2048
    return True
