# Rebuilding a table over a node's own transactions and live items, with column = position.
# Transactions without a free item are left out, since no child can cover them.

cdef enum:
    SPARSE_RATIO = 16        # row lists are kept while under one cell in this many is set
    UNMERGED_ROWS = 256      # up to here, finding equal rows costs more than it saves
    PROJECTED_WORDS = 16     # a bit matrix of at most this many words is seldom rebuilt
    PROJECTED_FREE_ITEMS = 5
    SPARE_COLUMNS = 8
    CACHED_CELLS = 1 << 16


cdef struct BitRows:
    uint64_t* bits   # row after row, `blocks` words each
    int* weights
    int count
    int blocks


cdef inline int spare_column(int column) noexcept nogil:
    """Where a dropped item's bits go, to save a branch. Writes to just one such column would wait for each other."""
    return -1 - (column & (SPARE_COLUMNS - 1))


cdef inline bint is_worth_projecting(Node node) noexcept nogil:
    cdef Table* table = node.table
    if table.words > PROJECTED_WORDS and node.n_free >= PROJECTED_FREE_ITEMS:
        return node.support <= table.built_support // 3 or 3 * <long long>node.n_free <= 2 * <long long>table.built_free
    # A small cover that has much search below it is worth packing into a word or two.
    return table.words > 3 and node.n_free >= 2 * PROJECTED_FREE_ITEMS and (
        node.support <= min(UNMERGED_ROWS, table.built_support // 2)
    )


cdef int project(Node node) except -1 nogil:
    cdef Workspace* work = node.work
    cdef Arena scratch = work.scratch
    cdef Table* table = <Table*>allocate(&work.nodes, sizeof(Table))
    cdef int j
    cdef long long n_cells = 0
    table.is_sparse = False
    table.offsets = NULL
    table.built_support = node.support
    table.built_free = node.n_free
    if node.table.is_sparse:
        for j in range(node.n_live):
            work.new_column[node.entries[j].column] = j
            n_cells += support_of(node, j)
        if n_cells * SPARSE_RATIO < <long long>node.support * node.n_live:
            build_row_lists(node, table, n_cells)
        elif node.support <= UNMERGED_ROWS:
            build_unmerged_matrix(node, table)
        else:
            build_matrix(node, table, bit_rows_from_lists(node, &scratch), &scratch)
        for j in range(node.n_live):
            work.new_column[node.entries[j].column] = spare_column(node.entries[j].column)
    else:
        build_matrix(node, table, bit_rows_from_matrix(node, &scratch), &scratch)
        work.bit_projections += 1
    for j in range(node.n_live):
        node.entries[j].column = j
    node.table = table
    return 0


cdef int build_row_lists(Node node, Table* table, long long n_cells) except -1 nogil:
    cdef Arena* arena = &node.work.nodes
    cdef int* new_column = node.work.new_column
    cdef int* cells = allocate_ints(arena, n_cells + ROW_HEADER * <long long>node.support + 1)
    cdef int* starts = allocate_ints(arena, node.n_live + 2)
    cdef int* occurrences = allocate_ints(arena, n_cells)
    cdef int r, j, column, end, size = 0, longest = 0
    cdef unsigned int least
    cdef Span row
    for r in range(node.support):
        row = visit_row(node.table, node.rows, r, node.support)
        end = size + ROW_HEADER
        least = node.n_free
        while row.begin != row.end:
            column = new_column[row.begin[0]]
            cells[end] = column
            end += column >= 0
            least = min(least, <unsigned int>column)
            row.begin += 1
        cells[size] = end - size - ROW_HEADER
        cells[size + 1] = -1
        longest = max(longest, cells[size])
        size = end if least < <unsigned int>node.n_free else size

    # starts[j + 1] is column j's write position, and so ends as the start of column j + 1.
    memset(starts, 0, (node.n_live + 2) * sizeof(int))
    for j in range(node.n_free):
        starts[j + 2] = support_of(node, j)
    if node.n_live > node.n_free:
        count_absent_cells(cells, size, node.n_free, starts + 2)
    for j in range(node.n_live):
        starts[j + 2] += starts[j + 1]
    r = 0
    while r < size:
        end = r + ROW_HEADER + cells[r]
        for j in range(r + ROW_HEADER, end):
            occurrences[starts[cells[j] + 1]] = r
            starts[cells[j] + 1] += 1
        r = end

    table.is_sparse = True
    table.cells = cells
    table.longest_row = longest
    table.fetched_cells = min(size // node.support + CELLS_IN_LINE + 4, 128) if size > CACHED_CELLS else 0
    table.starts = starts
    table.occurrences = occurrences
    table.position_of = allocate_ints(arena, node.n_live)
    table.next_watcher = allocate_ints(arena, node.n_live)
    for j in range(node.n_live):
        table.position_of[j] = j
        if j < node.n_free and support_of(node, j) > 0:
            r = occurrences[starts[j]]
            table.next_watcher[j] = cells[r + 1]
            cells[r + 1] = j
    node.work.sparse_projections += 1
    return 0


cdef void count_absent_cells(int* cells, int size, int n_free, int* counts) noexcept nogil:
    cdef int i, end, r = 0
    while r < size:
        end = r + ROW_HEADER + cells[r]
        for i in range(r + ROW_HEADER, end):
            counts[cells[i]] += cells[i] >= n_free
        r = end


cdef inline int padded(int words) noexcept nogil:
    return max(words, 1) if words < 4 else (words + 3) & ~3


cdef int allocate_matrix(Node node, Table* table, int words) except -1 nogil:
    """An empty matrix with spare columns before the first. Padding rows have no bit, so the cover is full."""
    cdef size_t size = <size_t>words * (node.n_live + 2 + SPARE_COLUMNS)
    cdef uint64_t* memory = allocate_words(&node.work.nodes, size)
    memset(memory, 0, size * sizeof(uint64_t))
    memset(memory, 255, words * sizeof(uint64_t))
    node.cover = memory
    table.words = words
    table.shifts = memory + words
    table.bits = memory + (2 + SPARE_COLUMNS) * <size_t>words
    node.work.effort += 4 * size
    return 0


cdef int build_unmerged_matrix(Node node, Table* table) except -1 nogil:
    cdef int* new_column = node.work.new_column
    cdef Py_ssize_t words = padded((node.support + 63) // 64)
    cdef uint64_t* word
    cdef uint64_t bit
    cdef int r
    cdef Span row
    allocate_matrix(node, table, words)
    for r in range(node.support):
        row = visit_row(node.table, node.rows, r, node.support)
        word = table.bits + (r >> 6)
        bit = <uint64_t>1 << (r & 63)
        while row.begin != row.end:
            word[new_column[row.begin[0]] * words] |= bit   # dropped items land in a spare column
            row.begin += 1
    return 0


cdef BitRows* new_bit_rows(Node node, int most, Arena* scratch) except NULL nogil:
    cdef BitRows* rows = <BitRows*>allocate(scratch, sizeof(BitRows))
    rows.blocks = (node.n_live + 63) // 64
    rows.bits = allocate_words(scratch, <size_t>most * rows.blocks)
    rows.weights = allocate_ints(scratch, most)
    rows.count = 0
    return rows


cdef BitRows* bit_rows_from_lists(Node node, Arena* scratch) except NULL nogil:
    cdef BitRows* rows = new_bit_rows(node, node.support, scratch)
    cdef int* new_column = node.work.new_column
    cdef uint64_t* bits = rows.bits
    cdef uint64_t word
    cdef int r, column
    cdef Span row
    memset(bits, 0, <size_t>node.support * rows.blocks * sizeof(uint64_t))
    for r in range(node.support):
        row = visit_row(node.table, node.rows, r, node.support)
        if rows.blocks == 1:
            word = 0
            while row.begin != row.end:
                column = new_column[row.begin[0]]
                word |= <uint64_t>(column >= 0) << (column & 63)
                row.begin += 1
            bits[0] = word
        else:
            while row.begin != row.end:
                column = new_column[row.begin[0]]
                bits[max(column, 0) >> 6] |= <uint64_t>(column >= 0) << (column & 63)
                row.begin += 1
        rows.weights[r] = 1
        bits += rows.blocks
    rows.count = node.support
    return rows


cdef BitRows* bit_rows_from_matrix(Node node, Arena* scratch) except NULL nogil:
    cdef Table* table = node.table
    cdef BitRows* rows = new_bit_rows(node, min(node.support, 64 * <long long>table.words), scratch)
    cdef uint64_t square[64]
    cdef uint64_t covered
    cdef int w, block, i, n, r = 0
    for w in range(table.words):
        if not node.cover[w]:
            continue
        for block in range(rows.blocks):
            n = min(64, node.n_live - 64 * block)
            for i in range(n):
                square[i] = column_of(node, 64 * block + i)[w]
            memset(square + n, 0, (64 - n) * sizeof(uint64_t))
            node.work.kernels.transpose(square)
            covered = node.cover[w]
            r = rows.count
            while covered:
                rows.bits[<size_t>r * rows.blocks + block] = square[lowest_bit(covered)]
                rows.weights[r] = 1 << table.shifts[w]
                covered &= covered - 1
                r += 1
        rows.count = r
    node.work.effort += 256 * <long long>table.words * rows.blocks
    return rows


cdef int build_matrix(Node node, Table* table, BitRows* rows, Arena* scratch) except -1 nogil:
    merge_equal_rows(rows, node.n_live if node.work.absent_items == WITH_SUPPORTS else node.n_free, scratch)
    cdef int words
    cdef int* row_at = lay_out_rows(node, table, rows, scratch, &words)
    cdef uint64_t square[64]
    cdef int w, block, i, r
    for w in range(words):
        for block in range(rows.blocks):
            for i in range(64):
                r = row_at[64 * <size_t>w + i]
                square[i] = rows.bits[<size_t>r * rows.blocks + block] if r >= 0 else 0
            node.work.kernels.transpose(square)
            for i in range(min(64, node.n_live - 64 * block)):
                table.bits[<size_t>(64 * block + i) * table.words + w] = square[i]
    return 0
