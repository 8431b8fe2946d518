@cython.final
cdef class SmallSubsets:
    """Finds a subset of some items that is infrequent, or implies another item, and from which none can be dropped.

    Items are valid positions. Each call keeps the covers of the leading items that it shares with the call before, so
    a series of calls that differ in their last item is cheap.
    """

    cdef Covers covers
    cdef const Kernels* kernels
    cdef int min_support
    cdef int* item_supports
    cdef IntVector given       # the items of the last call
    cdef IntVector heights     # for each prefix of them, how many shrank the cover
    cdef IntVector shrinking   # those items
    cdef IntVector prefixes    # for each prefix of those, its cover
    cdef IntVector supports    # and its support
    cdef uint64_t* kept_cover
    cdef uint64_t* spare
    cdef uint64_t* implied

    def __cinit__(self, transactions, min_support):
        self.min_support = min(min_support, len(transactions) + 1)
        self.covers = Covers(transactions, None, self.min_support)
        self.kernels = active_kernels()
        self.item_supports = new_ints(self.covers, transactions.supports)
        self.kept_cover = new_words(self.covers, self.covers.words).bits
        self.spare = new_words(self.covers, self.covers.words).bits
        self.implied = new_words(self.covers, self.covers.words).bits
        self.given, self.heights, self.shrinking = IntVector(), IntVector(), IntVector()
        self.prefixes, self.supports = IntVector(), IntVector()
        self.heights.push(0)
        self.supports.push(len(transactions))
        self.prefixes.reserve(2 * self.covers.words + 1)
        memcpy(self.prefix(0), bitset(self.covers, 0, COVER), self.covers.words * sizeof(uint64_t))

    def infrequent(self, list items):
        """Return such a subset with a support below min_support, or None if the items are frequent."""
        cdef int height = self.follow(items)
        return self.needed(height, False) if self.supports.data[height] < self.min_support else None

    def implying(self, list items, list candidates):
        """Return such a subset of frequent items, with the last candidate that all their transactions hold, or None."""
        cdef int candidate, height = self.follow(items)
        cdef Py_ssize_t i
        if self.supports.data[height] < self.min_support:
            return None
        for i in range(len(candidates) - 1, -1, -1):
            candidate = candidates[i]
            if self.is_in_whole_cover(candidate, height):
                spread(self.implied, self.covers.columns[candidate], self.covers.words)
                return self.needed(height, True), [candidate]
        return None

    cdef inline uint64_t* prefix(self, int height) noexcept:
        return <uint64_t*>self.prefixes.data + <Py_ssize_t>height * self.covers.words

    cdef int follow(self, list items) except -1:
        """Make the covers of the items' prefixes, up to the first that is infrequent. Returns the last one's height."""
        cdef int item, support, height, shared = 0
        while shared < min(len(items), self.given.size) and self.given.data[shared] == <int>items[shared]:
            shared += 1
        height = self.heights.data[shared]
        self.given.size, self.heights.size = shared, shared + 1
        self.shrinking.size, self.supports.size = height, height + 1
        while self.given.size < len(items) and self.supports.data[height] >= self.min_support:
            item = items[self.given.size]
            self.prefixes.size = 2 * <Py_ssize_t>self.covers.words * (height + 1)
            self.prefixes.reserve(2 * self.covers.words)
            support = self.common(self.prefix(height), self.column(item))
            if support < self.supports.data[height]:
                if support >= self.min_support:   # an infrequent cover is never read
                    self.narrow(self.prefix(height + 1), self.prefix(height), item)
                self.shrinking.push(item)
                self.supports.push(support)
                height += 1
            self.heights.push(height)
            self.given.push(item)
        return height

    cdef list needed(self, int height, bint must_imply):
        """Drop each item, the last first, that those before it and the kept ones after it can do without."""
        cdef list kept = []
        cdef uint64_t* kept_cover = self.prefix(0)
        cdef bint can_drop
        for height in range(height - 1, -1, -1):
            if must_imply:
                can_drop = self.lies_within(self.prefix(height), kept_cover, self.implied)
            else:   # the last item made the cover infrequent, and so is needed
                can_drop = len(kept) and self.common(self.prefix(height), kept_cover) < self.min_support
            if not can_drop:
                kept.append(self.shrinking.data[height])
                if height:
                    self.narrow(self.kept_cover, kept_cover, self.shrinking.data[height])
                    kept_cover = self.kept_cover
        return kept

    cdef bint is_in_whole_cover(self, int item, int height) noexcept:
        if self.item_supports[item] < self.supports.data[height]:
            return False
        return self.lies_within(self.prefix(height), self.prefix(0), self.column(item))

    cdef uint64_t* column(self, int item) noexcept:
        """The item's transactions as a bitset, valid until the next call."""
        if self.covers.columns[item].size == self.covers.words:
            return self.covers.columns[item].bits
        spread(self.spare, self.covers.columns[item], self.covers.words)
        return self.spare

    cdef void narrow(self, uint64_t* result, uint64_t* cover, int item) noexcept:
        cdef uint64_t* column = self.column(item)
        cdef int w, words = self.covers.words
        for w in range(words):
            result[w] = cover[w] & column[w]

    cdef int common(self, uint64_t* cover, uint64_t* other) noexcept:
        cdef Entry entry
        entry.column = 0
        self.kernels.count(cover, other, self.covers.no_shifts, self.covers.words, &entry, 1)
        return entry.support

    cdef bint lies_within(self, uint64_t* cover, uint64_t* other, uint64_t* superset) noexcept:
        """Whether all that the first two have in common is in the third."""
        cdef int w
        for w in range(self.covers.words):
            if cover[w] & other[w] & ~superset[w]:
                return False
        return True
