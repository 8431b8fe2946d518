# A sparse table that is not too wide also keeps each row as a bitset. A child then finds its frequent columns a vector
# at a time, and reads only those, where row lists would cost it several passes over every cell.
#
# Row lists get the bitsets as they are built, and a bit matrix by transposing. Only the table's own node uses them.

cdef enum:
    BITSET_FREE_ITEMS = 16    # fewer children would not repay the bitsets
    BITSET_WORDS_PER_CELL = 4  # if there are few columns; other bitsets may take no more memory than the lists
    CACHED_BYTES = 1 << 20
    LARGEST_BITSET_BYTES = 16 << 20
    ABSENT_SHARE_FOR_BITSETS = 8   # with one new absent item to this many free ones, it pays to go by the free ones
    HIGHEST_THRESHOLD = 256   # of the kernel
    FEW_ROWS = 16
    MATRIX_COLUMNS = 1024     # a sparse node with more needs row lists, where equal columns are found by hashing


cdef inline bint has_row_bits(Node node) noexcept nogil:
    return node.table.row_bits != NULL and node.table != node.parent.table


cdef inline bint are_row_bits_worthwhile(Node node, bint may_postpone) noexcept nogil:
    """Lists whose children may postpone items are quicker than large bitsets that do not stay in the cache."""
    cdef long long size = <long long>(node.n_live + 255) // 256 * 4 * node.support
    if node.n_free < BITSET_FREE_ITEMS or size > LARGEST_BITSET_BYTES // 8:
        return False
    if support_of(node, node.n_free - 1) > HIGHEST_THRESHOLD:   # then the children's threshold most likely is too
        return False
    cdef bint is_small = node.n_live <= MATRIX_COLUMNS and (size <= CACHED_BYTES // 8 or not may_postpone)
    return size <= (BITSET_WORDS_PER_CELL if is_small else 1) * count_cells(node, node.n_live)


cdef inline bint is_worth_transposing(Node node) noexcept nogil:
    """Whether a sparse node is best kept as a bit matrix together with its rows as bitsets."""
    return node.support > 3 * 64 and node.n_live <= MATRIX_COLUMNS and are_row_bits_worthwhile(node, False)


cdef int allocate_row_bits(Node node, Table* table, int n_columns, int n_rows) except -1 nogil:
    table.row_words = (n_columns + 255) // 256 * 4
    cdef size_t memory = <size_t>allocate_words(&node.work.nodes, <size_t>table.row_words * n_rows + 4)
    table.row_bits = <uint64_t*>((memory + 63) & ~<size_t>63)   # so that a row lies in the fewest cache lines
    memset(table.row_bits, 0, <size_t>table.row_words * n_rows * sizeof(uint64_t))
    return 0


cdef int transpose_matrix(Node node) except -1 nogil:
    """Give the node's own unmerged matrix its rows as bitsets. Columns that have no entry are left out."""
    cdef Table* table = node.table
    cdef Py_ssize_t i, w, s, block, n_columns = 0, words = table.words
    cdef uint64_t squares[4 * 64]
    for i in range(node.n_live):
        n_columns = max(n_columns, node.entries[i].column // 64 * 64 + 64)
    allocate_row_bits(node, table, n_columns, 64 * words)
    cdef int* position_of = allocate_ints(&node.work.nodes, n_columns)
    cdef uint64_t* row_bits = table.row_bits
    cdef Py_ssize_t row_words = table.row_words
    memset(position_of, 255, n_columns * sizeof(int))
    table.position_of = position_of
    note_positions(node, 0, node.n_live)
    node.work.transpositions += 1
    for w in range(0, words, 4):
        spend(node.work, 8 * n_columns)
        for block in range(n_columns // 64):
            for i in range(64):
                if position_of[64 * block + i] < 0:
                    memset(squares + 4 * i, 0, 32)
                else:
                    memcpy(squares + 4 * i, table.bits + (64 * block + i) * words + w, 32)
            node.work.kernels.transpose(squares)
            for s in range(4):
                for i in range(64):
                    row_bits[(64 * (w + s) + i) * row_words + block] = squares[4 * i + s]
    return 0


cdef inline int* list_rows(Node node, int j, Arena* arena) except NULL nogil:
    """The node's rows that have the item at position j, in a table where none is merged."""
    if node.table.is_sparse:
        return rows_of(node.table, node.entries[j].column).begin
    cdef int* rows = allocate_ints(arena, support_of(node, j) + 4)
    cdef uint64_t* bits = column_of(node, j)
    cdef uint64_t* column = bits
    cdef Arena scratch = arena[0]
    cdef Py_ssize_t w
    if not has_row_bits(node):   # else the cover is full
        bits = allocate_words(&scratch, node.table.words)
        for w in range(node.table.words):
            bits[w] = node.cover[w] & column[w]
    node.work.kernels.list_bits(bits, node.table.words, rows)
    return rows


cdef bint count_in_bitsets(Node node, Node parent, int j, int threshold) except -1 nogil:
    """What count_rows does, and the node gets its bit matrix. Returns False, having done nothing, if unsuited."""
    cdef Workspace* work = node.work
    cdef Table* source = parent.table
    cdef Arena scratch = work.scratch
    if threshold > HIGHEST_THRESHOLD:
        return False
    cdef uint64_t* selected = allocate_words(&scratch, source.row_words)
    node.rows = list_rows(parent, j, &work.nodes)
    work.kernels.select_frequent(source.row_bits, source.row_words, node.rows, node.support, threshold, selected)
    spend(work, 2 * source.row_words * <long long>node.support)
    cdef int n_found = work.kernels.list_bits(selected, source.row_words, work.found)
    if n_found > MATRIX_COLUMNS and node.support > FEW_ROWS:
        return False
    work.bitset_counts += 1
    if is_leaf(parent, j, n_found):
        return True

    cdef int w, words = padded((node.support + 63) // 64)
    if words == 1:
        read_band(node, 0, n_found, work.found_masks, 1)
        n_found = omit_subsets(node, parent, n_found)
        list_entries(node, parent, n_found, parent.entries[j].column, True)
        adopt_masks(node, n_found)
        return True
    cdef Table* table = new_table(node)
    node.n_live = n_found
    allocate_matrix(node, table, words)
    for w in range((node.support + 63) // 64):
        read_band(node, 64 * w, n_found, table.bits + w, words)
    node.table = table
    list_entries(node, parent, n_found, parent.entries[j].column, False)
    count_within(node, node.cover, node.entries, node.n_live)
    return True


cdef inline void read_band(Node node, int first_row, int n_found, uint64_t* masks, int step) noexcept nogil:
    """For each found column, the mask of up to 64 of the node's rows."""
    cdef Table* table = node.table
    cdef int n_rows = min(node.support - first_row, 64)
    node.work.kernels.read_down(
        table.row_bits, table.row_words, node.rows + first_row, n_rows, node.work.found, n_found, masks, step
    )


cdef int find_subsets_in_bitsets(Node node, int end) except -1 nogil:
    """Intersects each free item's rows until no absent item is left."""
    cdef Arena scratch = node.work.scratch
    cdef Py_ssize_t words = node.table.row_words
    cdef uint64_t* absent = allocate_words(&scratch, words)
    cdef uint64_t* common = allocate_words(&scratch, words)
    cdef int j, column, n_found = 0
    memset(absent, 0, words * sizeof(uint64_t))
    for j in range(node.n_free, end):
        column = node.entries[j].column
        absent[column >> 6] |= <uint64_t>(not is_removed(node, j)) << (column & 63)
    for j in range(node.n_free):
        memcpy(common, absent, words * sizeof(uint64_t))
        spend(node.work, 16 + words)
        node.work.found[n_found] = j
        n_found += support_of(node, j) > 0 and stays_in_all_rows(node, j, common)
    return n_found


cdef inline bint stays_in_all_rows(Node node, int j, uint64_t* columns) noexcept nogil:
    """Whether one of the columns is in every row of the item at position j."""
    cdef Span rows
    cdef uint64_t bits
    cdef int w
    if node.table.is_sparse:
        rows = rows_of(node.table, node.entries[j].column)
        while rows.begin != rows.end and keep_those_in_row(node, columns, rows.begin[0]):
            rows.begin += 1
        return rows.begin == rows.end
    for w in range(node.table.words):
        bits = column_of(node, j)[w]
        while bits:
            if not keep_those_in_row(node, columns, 64 * w + lowest_bit(bits)):
                return False
            bits &= bits - 1
    return True


cdef inline bint keep_those_in_row(Node node, uint64_t* columns, Py_ssize_t row) noexcept nogil:
    """Returns whether any column is left."""
    cdef Py_ssize_t w, words = node.table.row_words
    cdef uint64_t* bits = node.table.row_bits + row * words
    cdef uint64_t any_left = 0
    for w in range(words):
        columns[w] &= bits[w]
        any_left |= columns[w]
    node.work.effort += 4 + words
    return any_left != 0
