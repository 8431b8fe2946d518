# The covers of several patterns at once, each given by a block of 0/1 variables. Nothing is trailed: `follow` compares
# the variables with those of its last call, and works out again only the blocks that changed.


@cython.final
cdef class BlockCovers:
    """For k blocks of item variables, the transactions that each pattern may cover and those that it must.

    A transaction is *possible* for a block if it holds the block's present items, and *certain* if it also holds
    the free ones. It is *near* if it is possible and lacks exactly one free item.
    """

    def __cinit__(self, transactions, int k):
        self.covers = Covers(transactions, np.zeros(len(transactions), np.int32))  # one class keeps the rows' order
        self.k = k
        self.n_items = transactions.n_items
        self.domains = new_ints(self.covers, np.full(k * transactions.n_items, -1, np.int32))
        self.n_free = new_ints(self.covers, np.zeros(k))
        self.standings = new_words(self.covers, 3 * <Py_ssize_t>k * self.covers.words).bits
        self.possible_twice = new_words(self.covers, self.covers.words).bits
        self.certain_once = new_words(self.covers, self.covers.words).bits
        self.chosen = new_words(self.covers, self.covers.words).bits
        self.is_new = True

    cdef void follow(self, int* lows, int* highs) noexcept nogil:
        """Move to these bounds of the variables, which come block after block."""
        cdef int block, variable
        cdef bint has_changed
        for block in range(self.k):
            has_changed = self.is_new
            self.n_free[block] = 0
            for variable in range(block * self.n_items, (block + 1) * self.n_items):
                has_changed |= self.domains[variable] != lows[variable] + highs[variable]
                self.domains[variable] = lows[variable] + highs[variable]
                self.n_free[block] += highs[variable] - lows[variable]
            if has_changed:
                find_standings(self, block)
        self.is_new = False
        tally_blocks(self)

    cdef bint is_free(self, int block, int item) noexcept nogil:
        return self.domains[block * self.n_items + item] == IS_FREE

    cdef bint stands(self, int block, Standing standing, int row) noexcept nogil:
        return rows_of(self, block, standing)[row >> 6] >> (row & 63) & 1

    cdef int count_cells(self, Standing standing) noexcept nogil:
        """The cells of the data that some block may cover (POSSIBLE), or must cover (CERTAIN)."""
        cdef int least_domain = IS_PRESENT if standing == CERTAIN else IS_FREE
        cdef int item, block, i, count = 0
        cdef uint64_t* rows
        cdef uint64_t* covered = self.chosen  # by place in the column
        cdef Words column
        for item in range(self.n_items):
            column = self.covers.columns[item]
            memset(covered, 0, column.size * sizeof(uint64_t))
            for block in range(self.k):
                if self.domains[block * self.n_items + item] >= least_domain:
                    rows = rows_of(self, block, standing)
                    for i in range(column.size):
                        covered[i] |= rows[column.index[i]]
            for i in range(column.size):
                count += count_bits(covered[i] & column.bits[i])
        return count

    # One set of transactions at a time is chosen. Choosing returns its size.

    cdef int choose_exclusive(self, int block) noexcept nogil:
        """The transactions that are possible for this block and for no other."""
        return choose_masked(self, rows_of(self, block, POSSIBLE), self.possible_twice, False)

    cdef int choose_near(self, int block, bint is_taken) noexcept nogil:
        """The transactions that are near for this block, and certain for another (`is_taken`) or for none."""
        return choose_masked(self, rows_of(self, block, NEAR), self.certain_once, is_taken)

    cdef int count_lacking(self, int item) noexcept nogil:
        """How many of the chosen transactions lack the item."""
        cdef Words column = self.covers.columns[item]
        cdef int i, count = self.n_chosen
        for i in range(column.size):
            count -= count_bits(column.bits[i] & self.chosen[column.index[i]])
        return count


# A variable's domain, as the sum of its bounds.
cdef enum:
    IS_FREE = 1
    IS_PRESENT = 2


cdef inline uint64_t* rows_of(BlockCovers blocks, int block, Standing standing) noexcept nogil:
    return blocks.standings + (3 * <Py_ssize_t>block + standing) * blocks.covers.words


cdef void find_standings(BlockCovers blocks, int block) noexcept nogil:
    cdef uint64_t* possible = rows_of(blocks, block, POSSIBLE)
    cdef uint64_t* near = rows_of(blocks, block, NEAR)
    cdef uint64_t* certain = rows_of(blocks, block, CERTAIN)
    cdef uint64_t* column = blocks.chosen
    cdef int* domains = blocks.domains + block * blocks.n_items
    cdef int item, w, words = blocks.covers.words
    cdef uint64_t left = 1
    memcpy(possible, bitset(blocks.covers, 0, COVER), words * sizeof(uint64_t))
    for item in range(blocks.n_items):
        if domains[item] == IS_PRESENT:
            spread(column, blocks.covers.columns[item], words)
            for w in range(words):
                possible[w] &= column[w]
    memcpy(certain, possible, words * sizeof(uint64_t))
    memset(near, 0, words * sizeof(uint64_t))
    for item in range(blocks.n_items):
        if left and domains[item] == IS_FREE:
            spread(column, blocks.covers.columns[item], words)
            left = 0
            for w in range(words):
                near[w] = (near[w] & column[w]) | (certain[w] & ~column[w])
                certain[w] &= column[w]
                left |= near[w] | certain[w]


cdef void tally_blocks(BlockCovers blocks) noexcept nogil:
    cdef int block, w
    cdef uint64_t possible, possible_twice, certain, certain_twice
    blocks.n_possible = blocks.n_certain = 0
    blocks.has_overlap = False
    for w in range(blocks.covers.words):
        possible = possible_twice = certain = certain_twice = 0
        for block in range(blocks.k):
            possible_twice |= possible & rows_of(blocks, block, POSSIBLE)[w]
            possible |= rows_of(blocks, block, POSSIBLE)[w]
            certain_twice |= certain & rows_of(blocks, block, CERTAIN)[w]
            certain |= rows_of(blocks, block, CERTAIN)[w]
        blocks.possible_twice[w] = possible_twice
        blocks.certain_once[w] = certain
        blocks.n_possible += count_bits(possible)
        blocks.n_certain += count_bits(certain)
        blocks.has_overlap |= certain_twice != 0


cdef int choose_masked(BlockCovers blocks, uint64_t* rows, uint64_t* mask, bint is_inside) noexcept nogil:
    cdef int w
    blocks.n_chosen = 0
    for w in range(blocks.covers.words):
        blocks.chosen[w] = rows[w] & (mask[w] if is_inside else ~mask[w])
        blocks.n_chosen += count_bits(blocks.chosen[w])
    return blocks.n_chosen
