"""The start of a long JSON file, as valid JSON. A table's columns may be stored one after another, so each is cut."""

cdef enum:
    MOST_ENTRIES = 1000
    ENOUGH_BYTES = 1 << 19   # of rows
    MOST_BYTES = 1 << 23     # of anything
    CHUNK = 1 << 20
    DEEPEST = 32


cdef struct Open:   # a list or a mapping, or the file with its lines
    unsigned char end
    bint is_in_row   # it is inside a list, so it stays whole
    Py_ssize_t n_commas


def shortened(data):
    """The text with only the first entries of each list or mapping. None if that would misrepresent it."""
    cdef Open[DEEPEST + 1] opened
    cdef int depth = 0, cut_depth = 0   # while that is not 0, entries are passed over
    cdef bint is_quoted = False, is_escaped = False
    cdef unsigned char letter
    cdef bytes chunk
    cdef bytearray kept = bytearray()
    lengths = set()   # of all that was cut
    opened[0] = Open(0, False, 0)
    for begin in range(0, len(data), CHUNK):
        chunk = data[begin : begin + CHUNK]
        for letter in chunk:
            if is_quoted:
                is_quoted = is_escaped or letter != b'"'
                is_escaped = letter == b"\\" and not is_escaped
            elif letter == b'"':
                is_quoted = True
            elif letter == b",":
                opened[depth].n_commas += 1
                if depth and not cut_depth and not opened[depth].is_in_row:
                    if depth == 1 and (
                        opened[1].n_commas == MOST_ENTRIES or (opened[1].end == b"]" and len(kept) > ENOUGH_BYTES)
                    ):
                        return None if lengths else bytes(kept) + bytes([opened[1].end])
                    cut_depth = depth if opened[depth].n_commas == MOST_ENTRIES else 0
            elif letter in b"[{":
                if depth == DEEPEST:
                    return None
                # A closing bracket is two letters after its opening one.
                opened[depth + 1] = Open(letter + 2, opened[depth].is_in_row or opened[depth].end == b"]", 0)
                depth += 1
            elif letter in b"]}" and depth:
                if depth == cut_depth:
                    lengths.add(opened[depth].n_commas)
                    cut_depth = 0
                depth -= 1
                if depth == 0 and len(kept) > ENOUGH_BYTES:
                    return None if len(lengths) > 1 else bytes(kept) + bytes([letter])
            if not cut_depth:
                kept.append(letter)
        if len(kept) > MOST_BYTES:
            return None
    return bytes(kept) if len(lengths) == 1 and not depth else None
