# Equal rows become one weighted row, and weights are split so that each word of the matrix has just one.

cdef uint64_t GOLDEN_RATIO = 0x9E3779B97F4A7C15ULL


# The length of a row in words. As a type of its own, the usual length of 1 gets a copy without the inner loops.
ctypedef fused Length:
    char
    int


cdef int merge_rows(Node node, BitRows* rows, Arena* scratch) except -1 nogil:
    if rows.blocks == 1:
        return merge_equal_rows[char](node, rows, 1, scratch)
    return merge_equal_rows[int](node, rows, rows.blocks, scratch)


cdef int merge_equal_rows(Node node, BitRows* rows, Length length, Arena* scratch) except -1 nogil:
    """Merge rows that agree on the items whose supports must stay exact, and drop those that have none of them.

    The other columns are ANDed: an absent item contains a cover only if it has every merged transaction.
    """
    cdef int blocks = 1 if Length is char else length
    cdef int key_bits = node.n_live if node.work.absent_items == WITH_SUPPORTS else node.n_free
    cdef int last = (key_bits - 1) >> 6 if blocks > 1 else 0
    cdef uint64_t last_mask = ~<uint64_t>0 >> (63 - ((key_bits - 1) & 63))
    cdef int hash_bits = 4
    while (<long long>1 << hash_bits) < 3 * <long long>rows.count and hash_bits <= key_bits + 1:
        hash_bits += 1
    cdef size_t slot, n_slots = <size_t>1 << hash_bits
    cdef int* slots = allocate_ints(scratch, n_slots)
    cdef uint64_t* row
    cdef uint64_t* other
    cdef uint64_t mixed, any_bit, difference
    cdef Py_ssize_t r, b, kept = 0
    memset(slots, 255, n_slots * sizeof(int))
    for r in range(rows.count):
        if r % 4096 == 4095:
            spend(node.work, 4096 * 16 * <long long>blocks)
        row = rows.bits + r * blocks
        mixed = any_bit = row[last] & last_mask
        for b in range(last):
            mixed *= GOLDEN_RATIO
            mixed ^= (mixed >> 32) ^ row[b]
            any_bit |= row[b]
        if not any_bit:
            continue
        mixed *= GOLDEN_RATIO
        slot = ((mixed ^ (mixed >> 32)) * GOLDEN_RATIO) >> (64 - hash_bits)
        while slots[slot] >= 0:
            other = rows.bits + <size_t>slots[slot] * blocks
            difference = (row[last] ^ other[last]) & last_mask
            for b in range(last):
                difference |= row[b] ^ other[b]
            if not difference:
                for b in range(last, blocks):
                    other[b] &= row[b]
                rows.weights[slots[slot]] += rows.weights[r]
                break
            slot = (slot + 1) & (n_slots - 1)
        else:
            slots[slot] = kept
            for b in range(blocks):
                rows.bits[kept * blocks + b] = row[b]
            rows.weights[kept] = rows.weights[r]
            kept += 1
    rows.count = kept
    return 0


cdef int* lay_out_rows(Node node, Table* table, BitRows* rows, Arena* scratch, int* words) except NULL nogil:
    """Allocate the matrix, and return the row for each of its bits (-1 for none).

    A row of weight 5 stands once among the words of weight 1 and once among those of weight 4. Above the top
    weight rows are repeated instead, since a word for a few heavy rows would be mostly padding.
    """
    cdef long long with_bit[32]
    cdef long long next_place[32]
    cdef long long total = 0, n_odd = 0, below = 0, heavy, fewest = -1
    cdef int r, shift, weight, w, top = 0
    memset(with_bit, 0, sizeof(with_bit))
    for r in range(rows.count):
        weight = rows.weights[r]
        total += weight
        n_odd += weight & 1
        weight &= ~1
        while weight:
            with_bit[lowest_bit(weight)] += 1
            weight &= weight - 1
    with_bit[0] = n_odd
    heavy = total
    for shift in range(31):
        next_place[shift] = 64 * below
        if fewest < 0 or below + (heavy + 63) // 64 < fewest:
            fewest = below + (heavy + 63) // 64
            top = shift
        below += (with_bit[shift] + 63) // 64
        heavy = (heavy - with_bit[shift]) // 2

    words[0] = fewest
    allocate_matrix(node, table, padded(fewest))
    node.work.weighted_projections += top > 0
    for shift in range(1, top + 1):
        for w in range(next_place[shift] // 64, fewest):
            table.shifts[w] = shift
    cdef int* row_at = allocate_ints(scratch, 64 * fewest)
    memset(row_at, 255, 64 * fewest * sizeof(int))
    for r in range(rows.count):
        weight = rows.weights[r] & ((1 << top) - 1)
        while weight:
            shift = lowest_bit(weight)
            row_at[next_place[shift]] = r
            next_place[shift] += 1
            weight &= weight - 1
        for w in range(rows.weights[r] >> top):
            row_at[next_place[top]] = r
            next_place[top] += 1
    return row_at
