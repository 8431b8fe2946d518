"""The first rows of a long JSON file, as valid JSON.

A table's columns may be stored one after another, so each long list or mapping is cut. What is cut is still scanned,
far faster than it could be parsed, since a key or a shape that only later rows have could change how the file is read.
"""

cimport cython

cdef enum:
    MOST_ENTRIES = 3000
    ENOUGH_BYTES = 1 << 21   # of rows
    MOST_BYTES = 1 << 23     # of anything
    CHUNK = 1 << 20
    DEEPEST = 32
    HASH_BITS = 22
    UNCUT = -1


cdef struct Open:   # a list or a mapping, or the file with its lines
    unsigned char end
    bint is_in_row   # it is inside a list, so it stays whole
    Py_ssize_t n_commas


@cython.final
cdef class Features:
    """The keys, nestings and lengths of rows that the kept entries have, by their hashes."""

    cdef bytearray seen
    cdef bint has_news

    def __cinit__(self):
        self.seen = bytearray(1 << HASH_BITS)

    cdef inline void note(self, unsigned char kind, unsigned long long value, int depth, bint is_kept) noexcept:
        cdef size_t at = ((value * 256 + kind) * 64 + depth) * 0x9E3779B97F4A7C15ULL >> (64 - HASH_BITS)
        cdef char* seen = self.seen
        seen[at] |= is_kept
        self.has_news |= not seen[at]


def shortened(data):
    """The text with only the first entries of each list or mapping. None if that would misrepresent it."""
    cdef Open[DEEPEST + 1] opened
    cdef int depth = 0, cut = UNCUT   # the depth whose remaining entries are being passed over
    cdef bint is_quoted = False, is_escaped = False, is_enough
    cdef unsigned long long word = 0   # the hash of the last string
    cdef unsigned char letter
    cdef bytearray kept = bytearray()
    cdef Features features = Features()
    lengths = set()   # of all that was cut
    opened[0] = Open(0, False, 0)
    for begin in range(0, len(data), CHUNK):
        for letter in <bytes?>data[begin : begin + CHUNK]:
            if is_quoted:
                is_quoted = is_escaped or letter != b'"'
                is_escaped = letter == b"\\" and not is_escaped
                word = 131 * word + letter
            elif letter == b'"':
                is_quoted, word = True, 0
            elif letter == b":" and depth > cut:   # the keys of what is cut only name its rows
                features.note(letter, word, depth, cut == UNCUT)
            elif letter == b",":
                opened[depth].n_commas += 1
                if cut == UNCUT and depth and not opened[depth].is_in_row:
                    is_enough = depth == 1 and opened[1].end == b"]" and len(kept) > ENOUGH_BYTES
                    cut = depth if is_enough or opened[depth].n_commas == MOST_ENTRIES else UNCUT
            elif letter in b"[{":
                if depth == DEEPEST:
                    return None
                features.note(letter, 0, depth, cut == UNCUT)
                if opened[depth].end == b"}" and depth > cut:
                    features.note(letter, word, depth, cut == UNCUT)
                # A closing bracket is two letters after its opening one.
                opened[depth + 1] = Open(letter + 2, opened[depth].is_in_row or opened[depth].end == b"]", 0)
                depth += 1
            elif letter in b"]}" and depth:
                if letter == b"]" and (cut == UNCUT or depth == cut + 1):
                    features.note(letter, opened[depth].n_commas, depth, cut == UNCUT)
                if depth == cut:
                    lengths.add(opened[depth].n_commas)
                    cut = UNCUT
                depth -= 1
                opened[0].n_commas += depth == 0
            elif letter == b"\n" and depth == 0 and (opened[0].n_commas >= MOST_ENTRIES or len(kept) > ENOUGH_BYTES):
                cut = 0
            if cut == UNCUT:
                kept.append(letter)
        if features.has_news or len(lengths) > 1 or len(kept) > MOST_BYTES:
            return None
    return bytes(kept) if depth == 0 and (lengths or cut == 0) else None
