# Row lists that are not too sparse keep their rows as bitsets too. A small child then finds its frequent columns
# a vector at a time, and reads only those. With few rows and many items, nearly all cells are never looked at.

cdef enum:
    BITSET_FREE_ITEMS = 16    # fewer children would not repay the bitsets
    LARGEST_BITSET_BYTES = 8 << 20
    ABSENT_SHARE_FOR_BITSETS = 8   # with one new absent item to this many free ones, it pays to go by the free ones
    BITSET_ROWS = 1024        # a larger child is better off with its equal rows merged
    HIGHEST_THRESHOLD = 256   # of the kernel
    FEW_ROWS = 16
    READ_COLUMNS = 256        # a child with more columns than this, and more than a few rows, may be sparse itself


cdef int allocate_row_bits(Node node, Table* table, int n_cells) except -1 nogil:
    """Only where they take no more memory than the lists, and most children can use them."""
    table.row_words = (node.n_live + 255) // 256 * 4
    table.row_bits = NULL
    cdef size_t size = <size_t>table.row_words * node.support
    if size > <size_t>min(n_cells, LARGEST_BITSET_BYTES // 8) or node.n_free < BITSET_FREE_ITEMS:
        return 0
    if support_of(node, node.n_free // 2) <= BITSET_ROWS:
        table.row_bits = allocate_words(&node.work.nodes, size)
        memset(table.row_bits, 0, size * sizeof(uint64_t))
    return 0


cdef bint count_in_bitsets(Node node, Node parent, int j, int threshold) except -1 nogil:
    """What count_rows does, and the node gets its bit matrix. Returns False, having done nothing, if unsuited."""
    cdef Workspace* work = node.work
    cdef Table* source = parent.table
    cdef Arena scratch = work.scratch
    if node.support > BITSET_ROWS or threshold > HIGHEST_THRESHOLD:
        return False
    cdef uint64_t* selected = allocate_words(&scratch, source.row_words)
    work.kernels.select_frequent(source.row_bits, source.row_words, node.rows, node.support, threshold, selected)
    spend(work, 2 * source.row_words * <long long>node.support)
    cdef int n_found = work.kernels.list_bits(selected, source.row_words, work.found)
    if n_found > READ_COLUMNS and node.support > FEW_ROWS:
        return False
    work.bitset_counts += 1

    cdef int w, words = padded((node.support + 63) // 64)
    if words == 1:
        read_band(node, 0, n_found, work.found_tallies, 1, scratch)
        n_found = omit_subsets(node, parent, n_found)
        list_entries(node, parent, n_found, parent.entries[j].column, True)
        adopt_masks(node, n_found)
        return True
    cdef Table* table = new_table(node)
    node.n_live = n_found
    allocate_matrix(node, table, words)
    for w in range((node.support + 63) // 64):
        read_band(node, 64 * w, n_found, table.bits + w, words, scratch)
    node.table = table
    list_entries(node, parent, n_found, parent.entries[j].column, False)
    count_within(node, node.cover, node.entries, node.n_live)
    return True


cdef int read_band(Node node, int first_row, int n_found, uint64_t* masks, int step, Arena scratch) except -1 nogil:
    """For each found column, the mask of up to 64 of the node's rows."""
    cdef Py_ssize_t w, r, words = node.table.row_words, n_rows = min(node.support - first_row, 64)
    cdef Py_ssize_t height = (n_rows + 3) & ~3
    cdef uint64_t* band = allocate_words(&scratch, words * height)
    cdef uint64_t* row
    for w in range(words):
        memset(band + (w + 1) * height - 4, 0, 4 * sizeof(uint64_t))
    for r in range(n_rows):
        row = node.table.row_bits + node.rows[first_row + r] * words
        for w in range(0, words, 4):
            band[w * height + r] = row[w]
            band[(w + 1) * height + r] = row[w + 1]
            band[(w + 2) * height + r] = row[w + 2]
            band[(w + 3) * height + r] = row[w + 3]
    node.work.kernels.read_down(band, height, node.work.found, n_found, masks, step)
    return 0


cdef int find_subsets_in_bitsets(Node node, int end) except -1 nogil:
    """Intersects each free item's rows until no absent item is left."""
    cdef Arena scratch = node.work.scratch
    cdef Table* table = node.table
    cdef Py_ssize_t w, words = table.row_words
    cdef uint64_t* absent = allocate_words(&scratch, words)
    cdef uint64_t* common = allocate_words(&scratch, words)
    cdef uint64_t* left
    cdef uint64_t* row
    cdef uint64_t any_left
    cdef int j, column, n_found = 0
    cdef Span rows
    memset(absent, 0, words * sizeof(uint64_t))
    for j in range(node.n_free, end):
        column = node.entries[j].column
        absent[column >> 6] |= <uint64_t>(not is_removed(node, j)) << (column & 63)
    for j in range(node.n_free):
        rows = rows_of(table, node.entries[j].column)
        left, any_left = absent, True
        while any_left and rows.begin != rows.end:
            row = table.row_bits + rows.begin[0] * words
            any_left = 0
            for w in range(words):
                common[w] = left[w] & row[w]
                any_left |= common[w]
            left = common
            rows.begin += 1
            spend(node.work, 4 + words)
        node.work.found[n_found] = j
        n_found += any_left != 0 and left == common
    return n_found
