# Queries on a dense table: one bit column for each item, and a cover of the same length.

cdef enum:
    SHORT_COLUMN_WORDS = 4
    FEW_FREE_ITEMS = 8
    SEVERAL_ITEMS = 3
    FREE_ITEMS_AT_ONCE = 64


cdef inline uint64_t* column_of(Node node, int j) noexcept nogil:
    return node.table.bits + <size_t>node.entries[j].column * node.table.words


cdef inline void count_within(Node node, uint64_t* cover, Entry* entries, int n) noexcept nogil:
    cdef Table* table = node.table
    node.work.kernels.count(cover, table.bits, table.shifts, table.words, entries, n)
    node.work.effort += <long long>n * (table.words + 4)


cdef inline int weight_of(Node node, uint64_t* cover) noexcept nogil:
    cdef Entry whole
    whole.column = 0
    node.work.kernels.count(cover, cover, node.table.shifts, node.table.words, &whole, 1)
    return whole.support


cdef inline int restrict_bits(Node node, Node parent, int j) except -1 nogil:
    cdef Py_ssize_t w, i, words = parent.table.words, n_free = parent.n_free - 1, everywhere = 0
    cdef uint64_t* column = column_of(parent, j)
    cdef uint64_t* outer = parent.cover
    cdef uint64_t* cover = allocate_words(&node.work.nodes, words)
    cdef Entry* entries = allocate_entries(&node.work.nodes, parent.n_live)
    if words == 1:
        cover[0] = outer[0] & column[0]
    else:
        for w in range(words):
            cover[w] = outer[w] & column[w]
    cdef Entry* inherited = parent.entries
    for i in range(n_free):
        entries[i] = inherited[i + (i >= j)]
    # An item in all of the parent's cover is in all of ours.
    while everywhere < n_free and entries[everywhere].support == parent.support:
        entries[everywhere].support = node.support
        everywhere += 1
    node.cover = cover
    node.entries = entries
    node.n_free = node.n_live = n_free
    node.work.effort += 16 * <long long>everywhere
    count_within(node, cover, entries + everywhere, n_free - everywhere)
    return 0


cdef inline bint keeps_masks(Node node) noexcept nogil:
    """Whether the absent items that the node inherits are bare words, side by side, which vectors read quickly."""
    return is_one_word(node.table) and node.work.absent_items == AS_SUPERSETS


cdef inline int gather_masks(Node node, Node source, int min_support) except -1 nogil:
    """Give the node, as masks, the absent items of `source` that reach min_support in it. They have the same table."""
    cdef Entry* entry = source.entries + source.n_free
    cdef Entry* end = source.entries + source.n_live
    cdef uint64_t* masks = allocate_words(&node.work.nodes, source.n_live - source.n_free + source.n_masks + 8)
    cdef uint64_t* bits = node.table.bits
    cdef Py_ssize_t n = 0
    cdef int fewest_bits = ((max(min_support, 1) - 1) >> node.table.shifts[0]) + 1
    if source.n_masks:
        n = node.work.kernels.keep_frequent(source.absent_masks, source.n_masks, node.cover[0], fewest_bits, masks)
    while entry != end:
        masks[n] = bits[entry.column]
        n += (entry.verdict == UNDECIDED) & (entry.support >= min_support)
        entry += 1
    memset(masks + n, 0, 8 * sizeof(uint64_t))
    node.work.effort += source.n_live + source.n_masks
    node.absent_masks, node.n_masks, node.n_live = masks, n, node.n_free
    return 0


cdef inline int find_subsets_of_masks(Node node) except -1 nogil:
    """For a new node, all of whose absent items are masks."""
    cdef uint64_t* inner = node.work.found_masks
    cdef Py_ssize_t j, width = (node.n_masks + 7) & ~7
    for j in range(node.n_free):
        inner[j] = node.cover[0] & node.table.bits[node.entries[j].column]
    spend(node.work, node.n_free * (4 + width // 8))
    return node.work.kernels.find_within(inner, node.n_free, node.absent_masks, width, 1, node.work.found)


cdef inline int find_subsets_in_bits(Node node, int end) except -1 nogil:
    cdef Entry* entries = node.entries
    cdef int k, most = 0, n_found = 0, j = node.n_free - 1
    if node.table.words == 1 and end == node.n_free + 1 and node.n_free > FEW_FREE_ITEMS:
        if support_of(node, node.n_free) >= support_of(node, node.n_free // 2):
            return find_subsets_of_one_word(node)
    if node.n_free >= SEVERAL_ITEMS and node.table.words <= SHORT_COLUMN_WORDS and end > node.n_free + 1:
        if end - node.n_free > SEVERAL_ITEMS or node.n_free > FEW_FREE_ITEMS:
            return find_subsets_side_by_side(node, end)
    for k in range(node.n_free, end):
        most = max(most, entries[k].support)
    if end == node.n_free + 1 and entries[j].support == most:
        return find_twins(node)
    while j >= 0 and entries[j].support <= most:
        node.work.found[n_found] = j
        n_found += has_superset(node, j, end)
        spend(node.work, end - node.n_free + node.table.words)
        j -= 1
    return n_found


cdef int find_twins(Node node) except -1 nogil:
    """For one absent item as rare as the rarest free ones. Those must equal it, which one word mostly refutes."""
    cdef uint64_t* outer = column_of(node, node.n_free)
    cdef Entry* entries = node.entries
    cdef Py_ssize_t first = 0, n_found = 0, words = node.table.words, j = node.n_free - 1
    cdef int support = support_of(node, node.n_free)
    while first < words - 1 and not node.cover[first] & outer[first]:
        first += 1
    cdef uint64_t* probed = node.table.bits + first
    while j >= 0 and entries[j].support == support:
        if not node.cover[first] & (outer[first] ^ probed[entries[j].column * words]):
            node.work.found[n_found] = j
            n_found += has_superset(node, j, node.n_free + 1)
            node.work.effort += words
        j -= 1
    spend(node.work, first + node.n_free - j)
    return n_found


cdef int find_subsets_of_one_word(Node node) noexcept nogil:
    """For one absent item that is common enough to contain many of the free ones."""
    cdef uint64_t outside = node.cover[0] & ~column_of(node, node.n_free)[0]
    cdef uint64_t* bits = node.table.bits
    cdef Entry* entries = node.entries
    cdef int* found = node.work.found
    cdef Py_ssize_t j, n_found = 0
    for j in range(0 if is_removed(node, node.n_free) else node.n_free):
        found[n_found] = j
        n_found += not bits[entries[j].column] & outside
    node.work.effort += 2 * <long long>node.n_free
    return n_found


cdef int find_subsets_side_by_side(Node node, int end) except -1 nogil:
    """Copies the columns so that a vector holds the same word of several absent items."""
    cdef Arena scratch = node.work.scratch
    cdef Py_ssize_t w, words = node.table.words, width = (end - node.n_free + 7) & ~7
    cdef uint64_t* outer = allocate_words(&scratch, words * width)
    cdef uint64_t* inner = allocate_words(&scratch, words * <size_t>min(node.n_free, FREE_ITEMS_AT_ONCE))
    cdef uint64_t* cover = node.cover
    cdef uint64_t* column
    cdef int* found = node.work.found
    cdef int j, k, n, first = 0, n_found = 0
    for w in range(words):
        memset(outer + (w + 1) * width - 8, 0, 8 * sizeof(uint64_t))
        column = node.table.bits + w
        for k in range(node.n_free, end):
            outer[w * width + k - node.n_free] = column[node.entries[k].column * words] & -<uint64_t>(
                not is_removed(node, k)
            )
    while first < node.n_free:
        n = min(node.n_free - first, FREE_ITEMS_AT_ONCE)
        for w in range(words):
            column = node.table.bits + w
            for j in range(n):
                inner[j * words + w] = cover[w] & column[node.entries[first + j].column * words]
        spend(node.work, n * (4 + words * width // 8))
        n = node.work.kernels.find_within(inner, n, outer, width, words, found + n_found)
        for j in range(n_found, n_found + n):
            found[j] += first
        n_found += n
        first += FREE_ITEMS_AT_ONCE
    return n_found


cdef inline bint has_superset(Node node, int j, int end) noexcept nogil:
    """One word of j's cover rules out nearly every absent item, so that the loop seldom branches."""
    cdef uint64_t* cover = node.cover
    cdef uint64_t* inner = column_of(node, j)
    cdef uint64_t* outer
    cdef Entry* absent = node.entries + node.n_free
    cdef Entry* last = node.entries + end
    cdef Py_ssize_t w, first = 0, words = node.table.words
    cdef int support = support_of(node, j)
    while not cover[first] & inner[first]:
        first += 1
    cdef uint64_t probe = cover[first] & inner[first]
    cdef uint64_t* probed = node.table.bits + first
    while absent != last:
        if not (probe & ~probed[absent.column * words]) | (absent.support < support) | absent.verdict:
            outer = node.table.bits + absent.column * words
            w = first + 1
            while w < words and not cover[w] & inner[w] & ~outer[w]:
                w += 1
            if w == words:
                return True
        absent += 1
    return False


cdef uint64_t* union_cover(Node node, int threshold, int* support) except NULL nogil:
    """The rows with every free item, in scratch memory. Gives up once their weight is below threshold."""
    cdef Arena scratch = node.work.scratch
    cdef int j, w, words = node.table.words
    cdef uint64_t* cover = allocate_words(&scratch, words)
    cdef uint64_t* column
    memcpy(cover, node.cover, words * sizeof(uint64_t))
    for j in range(node.n_free - 1, -1, -1):
        column = column_of(node, j)
        for w in range(words):
            cover[w] &= column[w]
        node.work.effort += words
        if j % 2 == 0:
            support[0] = weight_of(node, cover)
            if support[0] < threshold:
                break
    return cover


cdef int count_union_with_absent_in_bits(Node node) except -1 nogil:
    cdef int k, support
    cdef uint64_t* cover = union_cover(node, 0, &support)
    cdef Entry entry
    for k in range(node.n_free, node.n_live):
        entry = node.entries[k]
        count_within(node, cover, &entry, 1)
        node.work.found[k] = entry.support
    return 0


cdef int count_union_without_free_in_bits(Node node) except -1 nogil:
    cdef Arena scratch = node.work.scratch
    cdef int j, w, words = node.table.words
    cdef uint64_t* lack_none = allocate_words(&scratch, words)
    cdef uint64_t* lack_one = allocate_words(&scratch, words)
    cdef uint64_t* column
    cdef Entry entry
    memcpy(lack_none, node.cover, words * sizeof(uint64_t))
    memset(lack_one, 0, words * sizeof(uint64_t))
    for j in range(node.n_free):
        column = column_of(node, j)
        for w in range(words):
            lack_one[w] = (lack_one[w] & column[w]) | (lack_none[w] & ~column[w])
            lack_none[w] &= column[w]
    cdef int lack_at_most_one = weight_of(node, lack_none) + weight_of(node, lack_one)
    for j in range(node.n_free):
        entry = node.entries[j]
        count_within(node, lack_one, &entry, 1)
        node.work.found[j] = lack_at_most_one - entry.support
    return 0
