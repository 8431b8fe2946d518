# Rebuilding a table over a node's own transactions and live items, with column = position.

cdef enum:
    SPARSE_RATIO = 16        # row lists are kept while under one cell in this many is set
    WIDE_SPARSE_RATIO = 4    # the same with many columns to a row, where a matrix costs each child every column
    WIDE_RATIO = 16
    UNMERGED_ROWS = 256      # up to here, finding equal rows costs more than it saves
    PROJECTED_WORDS = 16     # a bit matrix of at most this many words is seldom rebuilt
    PROJECTED_FREE_ITEMS = 9
    MERGED_ROWS = 1024       # the same for a matrix that is already packed
    MERGED_FREE_ITEMS = 12
    MERGED_ROW_LENGTH = 4    # in free items: shorter rows hold few patterns


cdef struct BitRows:
    uint64_t* bits   # row after row, `blocks` words each
    int* weights
    int count
    int blocks


cdef inline bint is_worth_projecting(Node node) noexcept nogil:
    cdef Table* table = node.table
    if table.words > PROJECTED_WORDS and node.n_free >= PROJECTED_FREE_ITEMS:
        return node.support <= table.built_support // 3 or 3 * <long long>node.n_free <= 2 * <long long>table.built_free
    # A small cover that has much search below it is worth packing into a word or two.
    return table.words > 3 and node.n_free > PROJECTED_FREE_ITEMS and (
        node.support <= min(UNMERGED_ROWS, table.built_support // 2)
    )


cdef inline long long count_cells(Node node, int end) noexcept nogil:
    """Of the items before position `end`."""
    cdef int j
    cdef long long n_cells = 0
    for j in range(end):
        n_cells += support_of(node, j)
    return n_cells


cdef inline bint is_sparse(Node node) noexcept nogil:
    cdef bint is_wide = node.n_live > WIDE_RATIO * <long long>max(node.support, FEW_ROWS)
    cdef int ratio = WIDE_SPARSE_RATIO if is_wide else SPARSE_RATIO
    return ratio * count_cells(node, node.n_live) < <long long>node.support * node.n_live


cdef inline int arrange(Node node, int min_support) except -1 nogil:
    """Sort a new node's free items, and give it a smaller table where that pays."""
    cdef bint has_rows = was_counted_in_rows(node)
    if node.n_free > INSERTION_SORT_LIMIT and not has_rows and is_one_word(node.table):
        pack_columns(node)
    sort_free_items(node)
    if node.keeper != NULL:
        if has_rows:
            trace_rows(node)
        # A merged row has no signature.
        if has_many_patterns(node) and (is_worth_merging(node) if has_rows else is_worth_projecting(node)):
            recall_items(node, min_support)
    if node.table.is_sparse or (is_worth_projecting(node) and node.keeper == NULL):
        project(node)
    elif has_rows and node.table.words >= SHORT_COLUMN_WORDS:
        complete_matrix(node)
    if node.n_live > node.n_free and keeps_masks(node):
        gather_masks(node, node, min_support)
    return 0


cdef int project(Node node) except -1 nogil:
    cdef Arena scratch = node.work.scratch
    cdef BitRows* rows
    if not node.table.is_sparse:
        node.work.bit_projections += 1
        rows = bit_rows_from_matrix(node, &scratch)
    elif node.depth == 0 and node.n_live <= 2 * 64 and is_worth_merging(node) and not is_sparse(node):
        rows = bit_rows_from_source(node, &scratch)
    else:
        project_lists(node)
        if node.table.is_sparse:
            return 0
        if is_sparse(node):
            return transpose_matrix(node)
        if not is_worth_merging(node):
            return 0
        rows = bit_rows_from_matrix(node, &scratch)
    cdef Table* table = new_table(node)
    build_matrix(node, table, rows, &scratch)
    adopt(node, table)
    return 0


cdef int complete_matrix(Node node) except -1 nogil:
    """For a node that has read its matrix from its parent's row bitsets."""
    if is_sparse(node) and is_worth_transposing(node):
        return transpose_matrix(node)
    return project(node) if node.support > MERGED_ROWS and is_worth_merging(node) else 0


cdef inline bint is_worth_merging(Node node) noexcept nogil:
    """Merging a row costs as much as counting it in some thousand columns, which only a large subtree does. A host may
    come back to the root any number of times."""
    return node.support > UNMERGED_ROWS and (node.depth == 0 or has_many_patterns(node))


cdef inline bint has_many_patterns(Node node) noexcept nogil:
    """Whether the node has many free items, and its mean row is both long and not sparse in them."""
    cdef long long length = max(MERGED_ROW_LENGTH, node.n_free // SPARSE_RATIO + 1)
    return node.n_free >= MERGED_FREE_ITEMS and count_cells(node, node.n_free) >= length * node.support


cdef inline Table* new_table(Node node) except NULL nogil:
    cdef Table* table = <Table*>allocate(&node.work.nodes, sizeof(Table))
    table.is_sparse = False
    table.row_bits = table.signatures = NULL
    table.built_support = node.support
    table.built_free = node.n_free
    return table


cdef inline void adopt(Node node, Table* table) noexcept nogil:
    cdef int j
    for j in range(node.n_live):
        node.entries[j].column = j
    node.table = table


cdef inline bint is_one_word(Table* table) noexcept nogil:
    return not table.is_sparse and table.words == 1


cdef int pack_columns(Node node) except -1 nogil:
    """Copy one-word columns in the order of the entries. With rising columns, these then sort in one pass."""
    cdef Table* table = new_table(node)
    cdef uint64_t* source = node.table.bits
    cdef uint64_t* bits = allocate_words(&node.work.nodes, node.n_live)
    cdef Entry* entries = node.entries
    cdef Py_ssize_t j
    for j in range(node.n_live):
        bits[j] = source[entries[j].column]
        entries[j].column = j
    table.words, table.bits, table.shifts = 1, bits, node.table.shifts
    node.table = table
    return 0


cdef int project_lists(Node node) except -1 nogil:
    cdef Table* table = new_table(node)
    cdef int j
    for j in range(node.n_live):
        node.work.found[j] = node.entries[j].column
    # The root's matrix would double the memory of its row bitsets, which is most of a search's.
    if is_sparse(node) and not (node.depth and is_worth_transposing(node)):
        build_row_lists(node, table, count_cells(node, node.n_live))
    else:
        allocate_matrix(node, table, padded(count_bands(node)))
        for j in range(count_bands(node)):
            read_masks(node, j, node.work.found, node.n_live, table.bits + j, table.words)
    adopt(node, table)
    return 0


cdef inline Py_ssize_t keep_live_cells(int* new_column, Band band) noexcept nogil:
    """Keep the cells whose column has a new number, under that number, and count them."""
    cdef Py_ssize_t i, n_kept = 0
    cdef unsigned cell
    cdef int column
    for i in range(band.size):
        cell = band.cells[i]
        column = new_column[cell >> 6]
        band.cells[n_kept] = <unsigned>column << 6 | cell & 63
        n_kept += column >= 0
    return n_kept


cdef int build_row_lists(Node node, Table* table, int n_cells) except -1 nogil:
    """The columns' lists lie from the last to the first. That is the usual order of the children, so fetching past the
    end of one child's rows serves the next."""
    cdef Workspace* work = node.work
    cdef bint is_narrow = node.n_live <= 1 << 16   # rows are read at random, so less memory is less time
    cdef void* cells = allocate(&work.nodes, (<size_t>n_cells + BLOCK_CELLS) * (2 if is_narrow else 4))
    cdef int* offsets = allocate_ints(&work.nodes, node.support + 1)
    cdef int* occurrences = allocate_ints(&work.nodes, n_cells + ROWS_AHEAD)
    cdef int* starts = allocate_ints(&work.nodes, node.n_live + 1)
    cdef Band band
    cdef Py_ssize_t i, size = 0
    cdef int j, r, number, column, longest = 0, start = 0
    # starts[j] is column j's write position, and so ends as the start of column j - 1.
    starts[node.n_live] = 0
    for j in range(node.n_live - 1, -1, -1):
        work.new_column[node.entries[j].column] = j
        starts[j] = start
        start += support_of(node, j)
    memset(occurrences + n_cells, 0, ROWS_AHEAD * sizeof(int))
    memset(offsets, 0, (node.support + 1) * sizeof(int))
    cdef bint may_postpone = node.keeper == NULL and are_signatures_worthwhile(node)
    if are_row_bits_worthwhile(node, may_postpone):
        allocate_row_bits(node, table, node.n_live, node.support)
    elif may_postpone:
        allocate_signatures(node, table, n_cells)
    cdef uint64_t* signatures = table.signatures
    cdef unsigned char* run_of = table.run_of
    cdef uint64_t* row_bits = table.row_bits
    cdef Py_ssize_t row_words = table.row_words
    for number in range(count_bands(node)):
        fetch_band(node, number, False, &band)
        band.size = keep_live_cells(work.new_column, band)
        for i in range(band.size if is_narrow else 0):
            (<uint16_t*>cells)[size + i] = band.cells[i] >> 6
        for i in range(0 if is_narrow else band.size):
            (<int*>cells)[size + i] = band.cells[i] >> 6
        for i in range(band.size if row_bits != NULL else 0):
            column, r = band.cells[i] >> 6, 64 * number + (band.cells[i] & 63)
            row_bits[r * row_words + (column >> 6)] |= <uint64_t>1 << (column & 63)
        for i in range(band.size):
            column, r = band.cells[i] >> 6, 64 * number + (band.cells[i] & 63)
            j = starts[column]
            starts[column] = j + 1
            occurrences[j] = r
            prefetch(occurrences + j + 16)
            offsets[r + 1] = size + i + 1
            if signatures != NULL:
                signatures[r] |= <uint64_t>1 << run_of[column]
        size += band.size
    for r in range(node.support):
        offsets[r + 1] = max(offsets[r + 1], offsets[r])   # a row that lost every cell was not written
        longest = max(longest, offsets[r + 1] - offsets[r])

    table.is_sparse = True
    table.lists = RowLists(cells, offsets, n_cells + BLOCK_CELLS, is_narrow)
    table.longest_row = longest
    table.usual_row = min(LONG_ROW_RATIO * (n_cells // <long long>max(node.support, 1) + LONG_ROW_RATIO), longest)
    table.starts = starts
    table.occurrences = occurrences
    table.position_of = allocate_ints(&work.nodes, node.n_live)
    for j in range(node.n_live):
        work.new_column[node.entries[j].column] = -1
        table.position_of[j] = j
    set_watchers(node, table)
    work.sparse_projections += 1
    return 0


cdef int set_watchers(Node node, Table* table) except -1 nogil:
    cdef int j
    cdef int* twins
    cdef Span rows
    if node.work.absent_items == FORGOTTEN:
        return 0
    table.first_watcher = allocate_ints(&node.work.nodes, node.support)
    table.next_watcher = allocate_ints(&node.work.nodes, node.n_free)
    memset(table.first_watcher, 255, node.support * sizeof(int))
    table.twin_shift = 63
    while <long long>1 << (64 - table.twin_shift) < 2 * <long long>node.n_free:
        table.twin_shift -= 1
    table.first_twin = allocate_ints(&node.work.nodes, <size_t>1 << (64 - table.twin_shift))
    table.next_twin = allocate_ints(&node.work.nodes, node.n_free)
    memset(table.first_twin, 255, sizeof(int) << (64 - table.twin_shift))
    for j in range(node.n_free):
        rows = rows_of(table, j)
        if rows.begin == rows.end:
            continue
        twins = twins_of(table, rows)
        table.next_twin[j], twins[0] = twins[0], j
        while rows.end - rows.begin > 1 and length_of(table, rows.begin[0]) > table.usual_row:
            rows.begin += 1
        table.next_watcher[j] = table.first_watcher[rows.begin[0]]
        table.first_watcher[rows.begin[0]] = j
    return 0


cdef inline int padded(int words) noexcept nogil:
    return max(words, 1) if words < 4 else (words + 3) & ~3


cdef int allocate_matrix(Node node, Table* table, int words) except -1 nogil:
    """An empty matrix. Padding rows have no bit, so the cover is full."""
    cdef size_t size = <size_t>words * (node.n_live + 2)
    cdef uint64_t* memory = allocate_words(&node.work.nodes, size)
    memset(memory, 0, size * sizeof(uint64_t))
    memset(memory, 255, words * sizeof(uint64_t))
    node.cover = memory
    table.words = words
    table.shifts = memory + words
    table.bits = memory + 2 * <size_t>words
    spend(node.work, 4 * size)
    return 0


cdef BitRows* new_bit_rows(Node node, int most, Arena* scratch) except NULL nogil:
    cdef BitRows* rows = <BitRows*>allocate(scratch, sizeof(BitRows))
    rows.blocks = (node.n_live + 63) // 64
    rows.bits = allocate_words(scratch, <size_t>most * rows.blocks)
    rows.weights = allocate_ints(scratch, most)
    rows.count = 0
    return rows


cdef BitRows* bit_rows_from_source(Node node, Arena* scratch) except NULL nogil:
    """For the root. One pass for each 64 columns, in which work.masks has the bit of each."""
    cdef BitRows* rows = new_bit_rows(node, node.support, scratch)
    cdef uint64_t* bit_of = node.work.masks
    cdef int* cells = <int*>node.table.lists.cells
    cdef int* offsets = node.table.lists.offsets
    cdef uint64_t word
    cdef Py_ssize_t r, j, block
    cdef Span row
    for block in range(rows.blocks):
        memset(bit_of, 0, node.n_columns * sizeof(uint64_t))
        for j in range(64 * block, min(64 * block + 64, node.n_live)):
            bit_of[node.entries[j].column] = <uint64_t>1 << (j & 63)
        for r in range(node.support):
            row.begin, row.end = cells + offsets[r], cells + offsets[r + 1]
            spend(node.work, 8 + 4 * (row.end - row.begin))
            word = 0
            while row.end - row.begin >= 4:
                word |= bit_of[row.begin[0]] | bit_of[row.begin[1]] | bit_of[row.begin[2]] | bit_of[row.begin[3]]
                row.begin += 4
            while row.begin != row.end:
                word |= bit_of[row.begin[0]]
                row.begin += 1
            rows.bits[r * rows.blocks + block] = word
            rows.weights[r] = 1
    rows.count = node.support
    return rows


cdef BitRows* bit_rows_from_matrix(Node node, Arena* scratch) except NULL nogil:
    cdef Table* table = node.table
    # A table that the node has just built has its padding in the cover.
    cdef BitRows* rows = new_bit_rows(node, min(node.support + 4 * 64, 64 * <long long>table.words), scratch)
    cdef uint64_t squares[4 * 64]
    cdef uint64_t covered
    cdef int w, s, block, i, n, n_squares, r = 0
    for w in range(0, table.words, 4):
        n_squares = min(4, table.words)
        if n_squares == 4 and not node.cover[w] | node.cover[w + 1] | node.cover[w + 2] | node.cover[w + 3]:
            continue
        for block in range(rows.blocks):
            n = min(64, node.n_live - 64 * block)
            if n < 64 or n_squares < 4:
                memset(squares, 0, sizeof(squares))
            for i in range(n):
                if n_squares == 4:
                    memcpy(squares + 4 * i, column_of(node, 64 * block + i) + w, 32)
                else:
                    memcpy(squares + 4 * i, column_of(node, 64 * block + i), 8 * n_squares)
            node.work.kernels.transpose(squares)
            r = rows.count
            for s in range(n_squares):
                covered = node.cover[w + s]
                while covered:
                    rows.bits[<size_t>r * rows.blocks + block] = squares[4 * lowest_bit(covered) + s]
                    rows.weights[r] = 1 << table.shifts[w + s]
                    covered &= covered - 1
                    r += 1
        rows.count = r
        spend(node.work, 1024 * <long long>rows.blocks)
    return rows


cdef int build_matrix(Node node, Table* table, BitRows* rows, Arena* scratch) except -1 nogil:
    if node.support > 64:   # else one word holds them anyway
        merge_rows(node, rows, scratch)
    cdef int words
    cdef int* row_at = lay_out_rows(node, table, rows, scratch, &words)
    cdef uint64_t squares[4 * 64]
    cdef int w, s, block, i, r, n_squares
    for w in range(0, words, 4):
        spend(node.work, 1024 * <long long>rows.blocks)
        n_squares = min(4, words - w)
        for block in range(rows.blocks):
            if n_squares < 4:
                memset(squares, 0, sizeof(squares))
            for s in range(n_squares):
                for i in range(64):
                    r = row_at[64 * <size_t>(w + s) + i]
                    squares[4 * i + s] = rows.bits[<size_t>r * rows.blocks + block] if r >= 0 else 0
            node.work.kernels.transpose(squares)
            for s in range(n_squares):
                for i in range(min(64, node.n_live - 64 * block)):
                    table.bits[<size_t>(64 * block + i) * table.words + w + s] = squares[4 * i + s]
    return 0
