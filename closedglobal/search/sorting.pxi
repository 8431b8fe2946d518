# Sorts results for a ranking: by falling score, then falling support, then perhaps size, then as lists of items.

# A result is read as a string of keys, of which the greater comes first.
cdef enum:
    SCORE = 0
    SUPPORT = 1
    ITEMS = 2   # and onwards, as many items in a key as fit

cdef enum:
    FEW = 24    # so many are sorted by insertion
    MOST_BUCKETS = 2048


cdef struct Results:
    int* offsets
    int* cells
    int* supports
    double* scores
    int width           # itemsets in a result: 1 or 2
    bint shorter_first
    int item_bits
    int items_in_key

cdef struct Keyed:
    long long key
    long long result


def best_places(batch, k, bint shorter_first):
    """Where the k best distinct results of a batch are, best first. The batch has a column "score"."""
    cdef Results results = Results(
        ints_of(batch.offsets), ints_of(batch.cells), ints_of(batch.supports), doubles_of(batch.columns["score"]),
        batch.width, shorter_first, (int(batch.cells.max(initial=0)) + 1).bit_length(), 0
    )
    results.items_in_key = 63 // results.item_bits
    keyed_array, order = np.empty((2, batch.count, 2), np.int64), np.empty(min(k, batch.count), np.int32)
    cdef Keyed* keyed = <Keyed*>longs_of(keyed_array)
    cdef int* best = ints_of(order)
    cdef int count = batch.count, wanted = len(order)
    cdef IntVector stack = IntVector()
    with nogil:
        count = select(&results, keyed, count, best, wanted, stack)
    return order[:count]


cdef int select(Results* results, Keyed* keyed, int count, int* best, int wanted, IntVector stack) except -1 nogil:
    """A radix sort from the first key on, which stops once it has the wanted number. `keyed` has room for twice the
    count. The stack holds the parts still to be sorted, best on top: each as its end and the depth of its keys."""
    cdef int p, end, depth, begin = 0, n_best = 0
    cdef long long least, most
    for p in range(count):
        keyed[p] = Keyed(key_of(results, p, SCORE), p)
    push(stack, 0, count, SCORE)
    while n_best < wanted and stack.size:
        stack.size -= 2
        end, depth = stack.data[stack.size], stack.data[stack.size + 1]
        if end - begin == 1 or has_ended(results, keyed[begin].result, depth):
            best[n_best] = keyed[begin].result
            n_best += 1
            begin = end
            continue
        least = most = keyed[begin].key
        for p in range(begin, end):
            least, most = min(least, keyed[p].key), max(most, keyed[p].key)
        if least == most:
            for p in range(begin, end):
                keyed[p].key = key_of(results, keyed[p].result, depth + 1)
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


cdef inline unsigned long long below(long long most, long long key) noexcept nogil:
    """The difference, which can be too large for a signed number."""
    return <unsigned long long>most - <unsigned long long>key


cdef int split_into_buckets(
    Keyed* keyed, Keyed* spare, int begin, int end, long long least, long long most, int depth, IntVector stack
) except -1 nogil:
    cdef int ends[MOST_BUCKETS]
    cdef int p, bucket, shift = 0
    while below(most, least) >> shift >= <unsigned int>min(2 * (end - begin), MOST_BUCKETS):
        shift += 1
    cdef int n_buckets = (below(most, least) >> shift) + 1
    memset(ends, 0, n_buckets * sizeof(int))
    for p in range(begin, end):
        ends[below(most, keyed[p].key) >> shift] += 1
    p = end
    for bucket in range(n_buckets - 1, -1, -1):
        push(stack, p - ends[bucket], p, depth)
        ends[bucket], p = p - begin, p - ends[bucket]
    for p in range(begin, end):
        bucket = below(most, keyed[p].key) >> shift
        ends[bucket] -= 1
        spare[ends[bucket]] = keyed[p]
    memcpy(keyed + begin, spare, (end - begin) * sizeof(Keyed))
    return 0


cdef inline bint has_ended(Results* results, int p, int depth) noexcept nogil:
    """Whether the keys before this depth hold all the items, so that results which share those keys are the same."""
    cdef int* offsets = results.offsets + results.width * p
    return depth > ITEMS and (depth - ITEMS) * results.items_in_key >= offsets[results.width] - offsets[0] + 2


cdef inline long long key_of(Results* results, int p, int depth) noexcept nogil:
    cdef long long key = 0
    cdef int* offsets = results.offsets + results.width * p
    cdef int at, cell, first, end = offsets[results.width]
    if depth == SCORE:
        memcpy(&key, results.scores + p, sizeof(double))   # the bits after the sign are in the order of the magnitudes
        return key if key >= 0 else -(key & LLONG_MAX)
    if depth == SUPPORT:
        key = results.supports[p]
        return (key << 31) + INT_MAX - (end - offsets[0]) if results.shorter_first else key
    first = offsets[0] + (depth - ITEMS) * results.items_in_key
    for at in range(first, first + results.items_in_key):
        cell = at - (at > offsets[1])   # a 0 follows the first itemset
        key = (key << results.item_bits) + (results.cells[cell] + 1 if at != offsets[1] and cell < end else 0)
    return -key
