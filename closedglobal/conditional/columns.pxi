# Each item's transactions as a list of words. A rare item lists only its non-zero words, so that memory follows
# occurrences. A common item is full: it lists them all, and can be read at any place.

cdef enum:
    ROWS_AHEAD = 8
    CELLS_BETWEEN_HEEDS = 1 << 22
    SEARCHED_RATIO = 16   # a list this many times longer than another is searched, not walked


def scattered(n):
    """An order of the transactions. Files often keep like ones together; scattered, a witness turns up early."""
    stride = int(n * 0.618) | 1
    while math.gcd(stride, max(n, 1)) > 1:
        stride += 1
    order = np.empty(n, np.int32)
    cdef int* rows = ints_of(order)
    cdef int t, row = 0, step = stride % max(n, 1), count = n
    for t in range(count):
        rows[t] = row
        row += step - count * (row + step >= count)
    return order


cdef int* new_ints(Covers covers, values) except NULL:
    covers.arrays.append(values.astype(np.int32))
    return ints_of(covers.arrays[-1])


cdef Words new_words(Covers covers, Py_ssize_t capacity) except *:
    covers.arrays += [np.zeros(capacity, np.int32), np.zeros(capacity, np.uint64)]
    return Words(ints_of(covers.arrays[-2]), <uint64_t*>longs_of(covers.arrays[-1]), 0)


cdef inline Words full_column(Covers covers, uint64_t* bits) noexcept nogil:
    return Words(covers.every_index, bits, covers.words)


cdef int lay_out_columns(Covers covers, supports, min_support) except -1:
    """Make room for each item. Those below min_support share one column, until `fill_columns` empties them."""
    lengths = np.where(supports < min_support, 0, np.where(2 * supports >= covers.words, covers.words, supports))
    cdef Words room = new_words(covers, lengths.sum() + covers.words)
    cdef int* length = new_ints(covers, lengths)
    cdef int item, n_items = len(supports)
    cdef Py_ssize_t used = covers.words
    covers.arrays.append(np.empty(n_items * sizeof(Words) // sizeof(int), np.int32))
    covers.spare_column = room.bits
    covers.columns = <Words*>ints_of(covers.arrays[-1])
    for item in range(n_items):
        if not length[item]:
            covers.columns[item] = full_column(covers, covers.spare_column)
        elif length[item] == covers.words:
            covers.columns[item] = full_column(covers, room.bits + used)
        else:
            covers.columns[item] = Words(room.index + used, room.bits + used, 0)
        used += length[item]
    return 0


cdef int fill_columns(Covers covers, transactions, order_array, row_start_array) except -1:
    """Group g has the transactions order[row_starts[g]:row_starts[g + 1]]. Also fills the root's cover."""
    cdef int* offsets = ints_of(transactions.offsets)
    cdef int* cells = ints_of(transactions.cells)
    cdef int* order = ints_of(order_array)
    cdef int* row_starts = ints_of(row_start_array)
    cdef int group, t, item, row, slot, last = len(order_array) - 1, unheeded = 0
    with nogil:
        for group in range(covers.n_groups):
            for t in range(row_starts[group], row_starts[group + 1]):
                prefetch(offsets + order[min(t + 2 * ROWS_AHEAD, last)])
                prefetch(cells + offsets[order[min(t + ROWS_AHEAD, last)]])
                row = order[t]
                slot = t - row_starts[group]
                add_row(
                    covers,
                    cells + offsets[row],
                    cells + offsets[row + 1],
                    covers.group_starts[group] + (slot >> 6),
                    <uint64_t>1 << (slot & 63),
                )
                unheeded += offsets[row + 1] - offsets[row] + 1
                if unheeded > CELLS_BETWEEN_HEEDS:
                    unheeded = 0
                    with gil:
                        heed()
    for item in range(<int>transactions.n_items):
        if covers.columns[item].bits == covers.spare_column:
            covers.columns[item].size = 0
    return 0


cdef inline void add_row(Covers covers, int* item, int* end, int w, uint64_t bit) noexcept nogil:
    cdef Words* column
    cdef int words = covers.words
    bitset(covers, 0, COVER)[w] |= bit
    while item != end:
        column = covers.columns + item[0]
        if column.size == words:
            column.bits[w] |= bit
        else:
            column.size += not column.size or column.index[column.size - 1] != w
            column.index[column.size - 1] = w
            column.bits[column.size - 1] |= bit
        item += 1


cdef inline void intersect_with_bitset(Words* result, Words words, uint64_t* other) noexcept nogil:
    """The result has no zero word. It may take the place of `words`."""
    cdef int i, size = 0
    cdef uint64_t common
    for i in range(words.size):
        common = words.bits[i] & other[words.index[i]]
        result.index[size] = words.index[i]
        result.bits[size] = common
        size += common != 0
    result.size = size


cdef void intersect(Covers covers, Words* result, Words words, Words other) noexcept nogil:
    if other.size == covers.words:
        intersect_with_bitset(result, words, other.bits)
        return
    cdef int i, step, at = 0, size = 0
    for i in range(words.size):
        while at < other.size and other.index[at] < words.index[i]:
            step = 1
            while at + 2 * step < other.size and other.index[at + 2 * step] < words.index[i]:
                step *= 2
            at += step
        if at < other.size and other.index[at] == words.index[i]:
            result.index[size] = words.index[i]
            result.bits[size] = words.bits[i] & other.bits[at]
            size += result.bits[size] != 0
    result.size = size


cdef inline void spread(uint64_t* bitset, Words words, int length) noexcept nogil:
    cdef int i
    if words.size == length:
        memcpy(bitset, words.bits, length * sizeof(uint64_t))
        return
    memset(bitset, 0, length * sizeof(uint64_t))
    for i in range(words.size):
        bitset[words.index[i]] = words.bits[i]


cdef inline int count_words(Words words) noexcept nogil:
    cdef int i, count = 0
    for i in range(words.size):
        count += count_bits(words.bits[i])
    return count
