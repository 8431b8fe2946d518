# Covers that are kept, to be compared with the chosen one of a Covers that has a single group.
#
# A large one is a bitset. Small ones can be thousands, of which few meet a given cover, so each is instead listed
# under its transactions.

cdef enum:
    SMALL_SHARE = 32     # a small cover has at most one transaction in this many
    WALKED_SHARE = 8     # a chosen cover with fewer than one word in this many is not spread out as a bitset


@cython.final
cdef class KeptCovers:
    def __cinit__(self, Covers covers):
        self.covers = covers
        self.kernels = active_kernels()
        self.bitsets = IntVector()
        self.large = IntVector()
        self.lists = IntVector()
        self.supports = IntVector()
        self.met = IntVector()
        self.shared = IntVector()
        self.in_small = new_words(covers, covers.words).bits
        self.spread = new_words(covers, covers.words).bits
        self.list_starts = new_ints(covers, np.zeros(64 * covers.words, np.int32))
        self.list_sizes = new_ints(covers, np.zeros(64 * covers.words, np.int32))

    cdef int keep_chosen(self, int support) except -1 nogil:
        """Kept covers are numbered from 0."""
        cdef Words chosen = self.covers.chosen
        cdef int i, number = self.supports.size, words = self.covers.words
        cdef uint64_t bits
        self.supports.push(support)
        self.shared.push(0)
        self.met.reserve(number + 2 - self.met.size)
        if support > 64 * words // SMALL_SHARE:
            self.large.push(number)
            self.bitsets.reserve(2 * words)
            spread(<uint64_t*>(self.bitsets.data + self.bitsets.size), chosen, words)
            self.bitsets.size += 2 * words
            return 0
        for i in range(chosen.size):
            bits = chosen.bits[i]
            self.in_small[chosen.index[i]] |= bits
            while bits:
                self.add_to_list(64 * chosen.index[i] + lowest_bit(bits), number)
                bits &= bits - 1
        return 0

    cdef int add_to_list(self, int slot, int number) except -1 nogil:
        """A list has room up to the next power of two, and then moves to the end."""
        cdef int size = self.list_sizes[slot], room = max(2 * size, 1)
        if not size & (size - 1):
            if self.lists.size + room > INT_MAX:
                with gil:
                    raise MemoryError()
            self.lists.reserve(room)
            memcpy(self.lists.data + self.lists.size, self.lists.data + self.list_starts[slot], size * sizeof(int))
            self.list_starts[slot] = self.lists.size
            self.lists.size += room
        self.lists.data[self.list_starts[slot] + size] = number
        self.list_sizes[slot] += 1
        return 0

    cdef long long meet_chosen(self, long long max_support) noexcept nogil:
        """List in `met` the kept covers that may share a transaction with the chosen one, and set `shared` to how many
        each does. Those above max_support may be left out. Returns the effort."""
        cdef int i
        for i in range(self.met.size):
            self.shared.data[self.met.data[i]] = 0
        cdef long long effort = self.meet_large(max_support)
        return effort + self.meet_small() if self.lists.size else effort

    cdef long long meet_large(self, long long max_support) noexcept nogil:
        cdef Words chosen = self.covers.chosen
        cdef int i, place, number, words = self.covers.words
        cdef bint is_walked = WALKED_SHARE * chosen.size < words
        cdef uint64_t* bitset
        cdef Entry entry
        self.met.size = 0
        for place in range(self.large.size):
            number = self.large.data[place]
            if self.supports.data[number] > max_support:
                continue
            bitset = <uint64_t*>self.bitsets.data + <Py_ssize_t>place * words
            entry.column = entry.support = 0
            if is_walked:
                for i in range(chosen.size):
                    entry.support += count_bits(chosen.bits[i] & bitset[chosen.index[i]])
            else:
                if not self.met.size:
                    spread(self.spread, chosen, words)
                self.kernels.count(self.spread, bitset, self.covers.no_shifts, words, &entry, 1)
            self.met.data[self.met.size] = number
            self.met.size += 1
            self.shared.data[number] = entry.support
        return self.large.size + self.met.size * <long long>(min(words, WALKED_SHARE * chosen.size) + 8)

    cdef long long meet_small(self) noexcept nogil:
        cdef Words chosen = self.covers.chosen
        cdef int* met = self.met.data
        cdef int* shared = self.shared.data
        cdef int* listed
        cdef int i, at, slot, n_met = self.met.size
        cdef long long effort = chosen.size
        cdef uint64_t bits
        for i in range(chosen.size):
            bits = chosen.bits[i] & self.in_small[chosen.index[i]]
            while bits:
                slot = 64 * chosen.index[i] + lowest_bit(bits)
                listed = self.lists.data + self.list_starts[slot]
                for at in range(self.list_sizes[slot]):
                    met[n_met] = listed[at]
                    n_met += not shared[listed[at]]
                    shared[listed[at]] += 1
                effort += 4 * self.list_sizes[slot] + 16
                bits &= bits - 1
        self.met.size = n_met
        return effort
