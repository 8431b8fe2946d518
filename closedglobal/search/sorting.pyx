"""Puts patterns in the order of a ranking: by falling score, then falling support, then as lists of items."""

from libc.string cimport memcpy, memset

from closedglobal.base.buffers cimport IntVector, doubles_of, ints_of, longs_of

import numpy as np

from closedglobal.search.batch import Batch

# A pattern is read as a string of keys, of which the greater comes first.
cdef enum:
    SCORE = 0
    SUPPORT = 1
    ITEMS = 2   # and onwards, as many items in a key as fit

cdef enum:
    FEW = 24    # so many are sorted by insertion
    MOST_BUCKETS = 2048


cdef struct Patterns:
    int* offsets
    int* cells
    int* supports
    double* scores
    int item_bits
    int items_in_key

cdef struct Keyed:
    long long key
    long long pattern


def best_first(batch, scores, k):
    """The k best distinct patterns of a batch, with their scores, none of which may be negative."""
    cdef Patterns patterns = Patterns(
        ints_of(batch.offsets), ints_of(batch.cells), ints_of(batch.supports), doubles_of(scores), 0, 0
    )
    patterns.item_bits = (int(batch.cells.max(initial=0)) + 1).bit_length()
    patterns.items_in_key = 63 // patterns.item_bits
    keyed_array, order = np.empty((2, batch.count, 2), np.int64), np.empty(min(k, batch.count), np.int32)
    cdef Keyed* keyed = <Keyed*>longs_of(keyed_array)
    cdef int* best = ints_of(order)
    cdef int count = batch.count, wanted = len(order)
    cdef IntVector stack = IntVector()
    with nogil:
        count = select(&patterns, keyed, count, best, wanted, stack)
    return picked(batch, order[:count]), scores[order[:count]]


def picked(batch, order):
    """The batch's patterns at these places, which are C ints."""
    offsets = np.zeros(len(order) + 1, np.int32)
    np.cumsum(np.diff(batch.offsets)[order], out=offsets[1:])
    cells = np.empty(offsets[-1], np.int32)
    cdef int* old_offsets = ints_of(batch.offsets)
    cdef int* old_cells = ints_of(batch.cells)
    cdef int* new_offsets = ints_of(offsets)
    cdef int* new_cells = ints_of(cells)
    cdef int* places = ints_of(order)
    cdef int p
    for p in range(<int>len(order)):
        memcpy(
            new_cells + new_offsets[p],
            old_cells + old_offsets[places[p]],
            (new_offsets[p + 1] - new_offsets[p]) * sizeof(int),
        )
    return Batch(len(order), offsets, cells, batch.supports[order])


cdef int select(Patterns* patterns, Keyed* keyed, int count, int* best, int wanted, IntVector stack) except -1 nogil:
    """A radix sort from the first key on, which stops once it has the wanted number. `keyed` has room for twice the
    count. The stack holds the parts still to be sorted, best on top: each as its end and the depth of its keys."""
    cdef int p, end, depth, begin = 0, n_best = 0
    cdef long long least, most
    for p in range(count):
        keyed[p] = Keyed(key_of(patterns, p, SCORE), p)
    push(stack, 0, count, SCORE)
    while n_best < wanted and stack.size:
        stack.size -= 2
        end, depth = stack.data[stack.size], stack.data[stack.size + 1]
        if end - begin == 1 or has_ended(patterns, keyed[begin].pattern, depth):
            best[n_best] = keyed[begin].pattern
            n_best += 1
            begin = end
            continue
        least = most = keyed[begin].key
        for p in range(begin, end):
            least, most = min(least, keyed[p].key), max(most, keyed[p].key)
        if least == most:
            for p in range(begin, end):
                keyed[p].key = key_of(patterns, keyed[p].pattern, depth + 1)
            push(stack, begin, end, depth + 1)
        elif end - begin <= FEW:
            split_by_insertion(keyed, begin, end, depth, stack)
        else:
            split_into_buckets(keyed, keyed + count, begin, end, least, most, depth, stack)
    return n_best


cdef inline int push(IntVector stack, int begin, int end, int depth) except -1 nogil:
    if begin < end:
        stack.push(end)
        stack.push(depth)
    return 0


cdef int split_by_insertion(Keyed* keyed, int begin, int end, int depth, IntVector stack) except -1 nogil:
    cdef Keyed moving
    cdef int p, place
    for p in range(begin + 1, end):
        moving = keyed[p]
        place = p
        while place > begin and keyed[place - 1].key < moving.key:
            keyed[place] = keyed[place - 1]
            place -= 1
        keyed[place] = moving
    for p in range(end - 1, begin - 1, -1):
        if p == begin or keyed[p - 1].key != keyed[p].key:
            push(stack, p, end, depth)
            end = p
    return 0


cdef int split_into_buckets(
    Keyed* keyed, Keyed* spare, int begin, int end, long long least, long long most, int depth, IntVector stack
) except -1 nogil:
    cdef int ends[MOST_BUCKETS]
    cdef int p, bucket, shift = 0
    while (most - least) >> shift >= min(2 * (end - begin), MOST_BUCKETS):
        shift += 1
    cdef int n_buckets = ((most - least) >> shift) + 1
    memset(ends, 0, n_buckets * sizeof(int))
    for p in range(begin, end):
        ends[(most - keyed[p].key) >> shift] += 1
    p = end
    for bucket in range(n_buckets - 1, -1, -1):
        push(stack, p - ends[bucket], p, depth)
        ends[bucket], p = p - begin, p - ends[bucket]
    for p in range(begin, end):
        bucket = (most - keyed[p].key) >> shift
        ends[bucket] -= 1
        spare[ends[bucket]] = keyed[p]
    memcpy(keyed + begin, spare, (end - begin) * sizeof(Keyed))
    return 0


cdef inline bint has_ended(Patterns* patterns, int p, int depth) noexcept nogil:
    """Whether the keys before this depth hold the end of the list, so that patterns which share them are the same."""
    return depth > ITEMS and (depth - ITEMS) * patterns.items_in_key > patterns.offsets[p + 1] - patterns.offsets[p]


cdef inline long long key_of(Patterns* patterns, int p, int depth) noexcept nogil:
    cdef long long key = 0
    cdef int at, first, end = patterns.offsets[p + 1]
    if depth == SCORE:
        memcpy(&key, patterns.scores + p, sizeof(double))   # the bits of positive doubles are in their order
        return max(key, 0)
    if depth == SUPPORT:
        return patterns.supports[p]
    first = patterns.offsets[p] + (depth - ITEMS) * patterns.items_in_key
    for at in range(first, first + patterns.items_in_key):
        key = (key << patterns.item_bits) + (patterns.cells[at] + 1 if at < end else 0)
    return -key
