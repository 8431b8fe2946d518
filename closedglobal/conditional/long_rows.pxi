# A few rows that are far longer than the others would be read in full for each of their items: quadratic time.
#
# An item that a node has only in long rows is of no interest if those rows are too few to make it frequent, or if
# one absent item is in all of them and so contains its cover. The node then takes a copy of its rows in which
# the long ones keep just the items of the others, and that absent item.

cdef enum:
    LONG_ROW_RATIO = 8   # to the mean length
    CELLS_PER_LOOKUP = 8


cdef int shorten_long_rows(Node node, Node parent, int threshold) except -1 nogil:
    cdef Table* table = parent.table
    cdef Arena scratch = node.work.scratch
    cdef Span long_rows
    cdef long long long_cells = 0, other_cells = 0
    cdef int r, length, n_long = 0, witness = -1
    cdef bint is_long
    long_rows.begin = allocate_ints(&scratch, node.support + 1)
    for r in range(node.support):
        length = length_of(table, node.rows[r])
        is_long = length > table.usual_row
        long_rows.begin[n_long] = node.rows[r]
        n_long += is_long
        long_cells += length * is_long
        other_cells += length * (not is_long)
    long_rows.end = long_rows.begin + n_long
    if CELLS_PER_LOOKUP * n_long * (other_cells + 1) >= long_cells:
        return 0
    if n_long >= threshold:
        if n_long < node.support and node.work.may_omit_subsets:
            witness = absent_column_with(parent, long_rows, long_cells // (CELLS_PER_LOOKUP * n_long))
        if witness < 0:
            return 0

    cdef Span wanted
    wanted.begin = wanted.end = allocate_ints(&scratch, other_cells + 1)
    list_columns_of_usual_rows(node, witness, &wanted)
    return copy_shortened(node, wanted, other_cells + n_long * (wanted.end - wanted.begin))


cdef int absent_column_with(Node node, Span rows, int most_tries) noexcept nogil:
    """The column of an absent item that is in all the rows, or -1."""
    cdef int k
    for k in range(node.n_free, min(node.n_live, node.n_free + most_tries)):
        if not is_removed(node, k) and is_sublist(rows, rows_of(node.table, node.entries[k].column)):
            return node.entries[k].column
    return -1


cdef void list_columns_of_usual_rows(Node node, int extra_column, Span* columns) noexcept nogil:
    cdef char* is_listed = node.work.is_marked
    cdef int r, i, length, column
    for r in range(node.support):
        length = length_of(node.table, node.rows[r])
        for i in range(length if length <= node.table.usual_row else 0):
            column = columns.end[0] = column_in(node.table, node.rows[r], i)
            columns.end += not is_listed[column]
            is_listed[column] = True
    if extra_column >= 0 and not is_listed[extra_column]:
        columns.end[0] = extra_column
        columns.end += 1
    for r in range(columns.end - columns.begin):
        is_listed[columns.begin[r]] = False


cdef int copy_shortened(Node node, Span wanted, int most_cells) except -1 nogil:
    """The copy has no occurrence lists. It serves only until the node has been projected."""
    cdef Table* source = node.table
    cdef Table* table = new_table(node)
    cdef int* cells = allocate_ints(&node.work.nodes, most_cells + BLOCK_CELLS)
    cdef int* offsets = allocate_ints(&node.work.nodes, node.support + 1)
    cdef int r, i, size = 0
    cdef Span this_row
    offsets[0] = 0
    for r in range(node.support):
        if length_of(source, node.rows[r]) <= source.usual_row:
            for i in range(length_of(source, node.rows[r])):
                cells[size] = column_in(source, node.rows[r], i)
                size += 1
        else:
            this_row.begin, this_row.end = node.rows + r, node.rows + r + 1
            for i in range(wanted.end - wanted.begin):
                cells[size] = wanted.begin[i]
                size += is_sublist(this_row, rows_of(source, wanted.begin[i]))
            spend(node.work, 4 * CELLS_PER_LOOKUP * (wanted.end - wanted.begin))
        offsets[r + 1] = size
    table.is_sparse = True
    table.lists = RowLists(cells, offsets, most_cells + BLOCK_CELLS, False)
    node.table, node.rows = table, all_rows(node)
    node.work.shortenings += 1
    return 0
