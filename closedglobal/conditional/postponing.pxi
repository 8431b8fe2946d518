# In sparse data, the absent items have half of a node's cells or more, and seldom contain a free item's cover. So a
# child of row lists may postpone the items that are rarer than every free one: no node below counts them. The parent is
# then their keeper, and find_subsets looks for them in its lists.
#
# The keeper's columns are cut into 64 runs with about as many cells each. A row's signature says in which runs it has a
# cell. An item can contain a cover only if its run is in the signatures of all those rows, which a few mostly refute.

cdef enum:
    RUNS = 64
    HALF_FULL_ROW = 44   # cells, which set half of a signature's bits


cdef bint are_signatures_worthwhile(Node node) noexcept nogil:
    """Whether chance seldom puts one run into as many rows as the rarest free item has. Long rows hold more patterns,
    so a row counts as often as it has pairs of cells."""
    cdef double length, squares = 0, cubes = 0
    cdef int r
    if node.work.absent_items != AS_SUPERSETS:
        return False
    for r in range(node.support):
        length = length_of(node.table, node.rows[r])
        squares += length * length
        cubes += length * length * length
    length = cubes / squares
    return length <= HALF_FULL_ROW and 4 * RUNS * pow(1 - exp(-length / RUNS), support_of(node, node.n_free - 1)) < 1


cdef int allocate_signatures(Node node, Table* table, int n_cells) except -1 nogil:
    cdef long long cells_before = 0
    cdef int j, run
    table.signatures = allocate_words(&node.work.nodes, node.support)
    table.run_of = <unsigned char*>allocate(&node.work.nodes, node.n_live)
    table.run_ends = allocate_ints(&node.work.nodes, RUNS)
    memset(table.signatures, 0, node.support * sizeof(uint64_t))
    for j in range(node.n_live):
        run = table.run_of[j] = RUNS * cells_before // (n_cells + 1)
        table.run_ends[run] = j + 1
        cells_before += support_of(node, j)
    return 0


cdef inline int postpone_items(Node node, Node parent) noexcept nogil:
    """Return how many of the parent's columns the node must read. Those of the free items come first."""
    cdef Table* table = parent.table
    cdef int run, last_free = parent.entries[parent.n_free - 1].column
    if node.work.absent_items == FORGOTTEN:
        return last_free + 1
    if table.signatures == NULL or table.run_ends[table.run_of[last_free]] == parent.n_live:
        return parent.n_live
    run = table.run_of[last_free]
    node.work.postponements += 1
    node.keeper, node.postponed_runs = parent, ~<uint64_t>1 << run
    return table.run_ends[run]


cdef inline int trace_rows(Node node) except -1 nogil:
    """For a node whose table is to have just its `rows`: find those in the keeper's lists."""
    cdef int* outer = node.keeper_rows
    cdef Py_ssize_t r
    if node.keeper == node.parent:
        node.keeper_rows = node.rows
        return 0
    node.keeper_rows = allocate_ints(&node.work.nodes, node.support)
    for r in range(node.support):
        node.keeper_rows[r] = outer[node.rows[r]]
    return 0


cdef inline uint64_t common_runs(Node node, int j) noexcept nogil:
    """The postponed runs that are in all the rows of the item at position j."""
    cdef uint64_t* signatures = node.keeper.table.signatures
    cdef uint64_t bits, runs = node.postponed_runs
    cdef int* keeper_rows = node.keeper_rows
    cdef Py_ssize_t w
    cdef Span rows
    if node.table.is_sparse:
        rows = rows_of(node.table, node.entries[j].column)
        while runs and rows.begin != rows.end:
            runs &= signatures[keeper_rows[rows.begin[0]]]
            rows.begin += 1
        return runs
    cdef uint64_t* column = column_of(node, j)
    for w in range(node.table.words):
        bits = node.cover[w] & column[w]
        while bits:
            runs &= signatures[keeper_rows[64 * w + lowest_bit(bits)]]
            if not runs:
                return 0
            bits &= bits - 1
    return runs


cdef bint has_common_column(Node node, int j, uint64_t runs) except -1 nogil:
    """Whether one of the keeper's columns in these runs is in all the rows of the item at position j."""
    cdef Arena scratch = node.work.scratch
    cdef Table* table = node.keeper.table
    cdef int* rows = list_rows(node, j, &scratch)
    cdef int i, r, column, first = node.keeper_rows[rows[0]], support = support_of(node, j)
    for i in range(length_of(table, first)):
        column = column_in(table, first, i)
        if runs >> table.run_of[column] & 1:
            r = 1
            while r < support and has_column(&table.lists, node.keeper_rows[rows[r]], column):
                r += 1
            spend(node.work, 32 * <long long>r)
            if r == support:
                return True
    return False


cdef inline bint has_column(RowLists* lists, Py_ssize_t row, int column) noexcept nogil:
    """Reads whole blocks, for which a node's lists have room at their end."""
    cdef Py_ssize_t i, first = lists.offsets[row], end = lists.offsets[row + 1]
    cdef int n, is_found = False
    while first < end:
        n = end - first
        for i in range(BLOCK_CELLS):
            is_found |= (cell_at(lists, first + i) == column) & (<int>i < n)
        first += BLOCK_CELLS
    return is_found


cdef inline int add_subsets_of_postponed(Node node, int n_found) except -1 nogil:
    """Add to work.found the free items whose cover lies within that of a postponed item."""
    cdef char* is_found = node.work.is_marked
    cdef int* found = node.work.found
    cdef uint64_t runs
    cdef int j, n_known = n_found
    spend(node.work, 32 * <long long>node.n_free)
    for j in range(n_known):
        is_found[found[j]] = True
    for j in range(node.n_free):
        runs = 0 if is_found[j] else common_runs(node, j)
        if runs and has_common_column(node, j, runs):
            found[n_found] = j
            n_found += 1
    for j in range(n_known):
        is_found[found[j]] = False
    return n_found


cdef int recall_items(Node node, int min_support) except -1 nogil:
    """Put the node on the keeper's lists, with all its absent items. The free ones stay in their order."""
    cdef Workspace* work = node.work
    cdef Node keeper = node.keeper
    cdef int i, j, item, n_live = node.n_free
    node.rows = rows_in_keeper(node)
    node.table, node.n_columns, node.keeper = keeper.table, keeper.n_live, NULL
    cdef int n_found = find_frequent(node, max(min_support, 1))
    cdef Entry* entries = allocate_entries(&work.nodes, n_found)
    for j in range(node.n_free):
        work.new_column[item_at(node, j)] = j
    for i in range(n_found):
        item = item_at(keeper, keeper.table.position_of[work.found[i]])
        j = work.new_column[item]
        work.new_column[item] = -1
        if j < 0 and work.found_supports[i] < node.support:   # else it is present
            j = n_live
            n_live += 1
        if j >= 0:
            entries[j] = Entry(work.found[i], work.found_supports[i], item, UNDECIDED)
    node.entries, node.n_live, node.n_masks = entries, n_live, 0
    work.recalls += 1
    return 0


cdef int* rows_in_keeper(Node node) except NULL nogil:
    cdef int* rows = all_rows(node)
    cdef int r = 0
    cdef Py_ssize_t w
    cdef uint64_t bits
    # A node's own table has just its rows, and a cover that includes the padding.
    for w in range(0 if node.table.is_sparse else node.table.words):
        bits = node.cover[w]
        while bits and r < node.support:
            rows[r] = 64 * w + lowest_bit(bits)
            bits &= bits - 1
            r += 1
    for r in range(node.support):
        rows[r] = node.keeper_rows[rows[r]]
    return rows
