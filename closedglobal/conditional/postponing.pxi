# In sparse data, the absent items take most of a node's cells, and hardly ever contain a free item's cover. So a child
# of row lists may postpone the items that are rarer than every free one: it does not read their cells at all.
#
# The lists' columns are cut into 64 runs of about as many cells, and a row's signature says in which runs it has one.
# A postponed item can contain a cover only if its run is in the signatures of all those rows. Each new node tests that
# for its free items. If one passes, the node reads its rows again in full, so the rules never miss an absent item.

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
    node.keeper, node.postponed_runs = parent, ~<uint64_t>1 << run
    return table.run_ends[run]


cdef inline int trace_rows(Node node) except -1 nogil:
    """For a node that has made a table of its `rows`: find them in the keeper's lists."""
    cdef int* outer = node.keeper_rows
    cdef int* rows = node.rows
    cdef int* traced = rows
    cdef Py_ssize_t r
    if node.keeper != node.parent:
        traced = allocate_ints(&node.work.nodes, node.support)
        for r in range(node.support):
            traced[r] = outer[rows[r]]
    node.keeper_rows = traced
    return 0


cdef inline bint may_lie_within_postponed(Node node, int j) noexcept nogil:
    cdef uint64_t* signatures = node.keeper.table.signatures
    cdef uint64_t bits, runs = node.postponed_runs
    cdef int* keeper_rows = node.keeper_rows
    cdef Py_ssize_t w
    cdef Span rows
    node.work.effort += 32
    if node.table.is_sparse:
        rows = rows_of(node.table, node.entries[j].column)
        while runs and rows.begin != rows.end:
            runs &= signatures[keeper_rows[rows.begin[0]]]
            rows.begin += 1
        return runs != 0
    cdef uint64_t* column = column_of(node, j)
    for w in range(node.table.words):
        bits = node.cover[w] & column[w]
        while bits:
            runs &= signatures[keeper_rows[64 * w + lowest_bit(bits)]]
            if not runs:
                return False
            bits &= bits - 1
    return True


cdef inline bint needs_postponed_items(Node node) noexcept nogil:
    cdef int j
    for j in range(node.n_free - 1, -1, -1):
        if may_lie_within_postponed(node, j):
            return True
    return False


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
