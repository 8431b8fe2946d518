"""The largest inputs that are accepted. docs/limits.md gives the reasons."""

from closedglobal.errors import LimitError

MAX_TRANSACTIONS = 100_000_000
MAX_ITEMS = 50_000_000
# Occurrences plus two cells for each transaction must be addressable by a C int.
MAX_OCCURRENCES = 1_000_000_000
MAX_FILE_BYTES = 2**31
MAX_LINE_LENGTH = 2**26
MAX_CELLS_PER_BYTE = 50
FREE_CELLS = 3_000_000  # that a file of any size may unpack to


def check_size(*, transactions: int = 0, items: int = 0, occurrences: int = 0) -> None:
    for name, count, limit in (
        ("transactions", transactions, MAX_TRANSACTIONS),
        ("distinct items", items, MAX_ITEMS),
        ("item occurrences", occurrences, MAX_OCCURRENCES),
    ):
        if count > limit:
            raise LimitError(f"the data has more than {limit:,} {name}, which is the limit: take a sample")


def check_bytes(n_bytes: int) -> None:
    if n_bytes > MAX_FILE_BYTES:
        raise LimitError(f"the data is over {MAX_FILE_BYTES:,} bytes, which is the limit on size: take a sample")


def check_table(n_rows: int, n_cells: int) -> None:
    """For a table that is stored packed, before its cells are made."""
    for name, count, limit in (("rows", n_rows, MAX_TRANSACTIONS), ("cells", n_cells, MAX_OCCURRENCES)):
        if count > limit:
            raise LimitError(f"the table has more than {limit:,} {name}, which is the limit: take a sample")


def check_unpacked(n_cells: int, file_size: int) -> None:
    """Refuse a small file whose cells, most of them empty or repeated, would take gigabytes as Python objects."""
    if n_cells > max(FREE_CELLS, MAX_CELLS_PER_BYTE * file_size):
        raise LimitError(
            f"the table has too many cells for the size of its file (the limit is {MAX_CELLS_PER_BYTE} for each byte): "
            "remove stray cells and huge repeated values, or write a row for each item of each transaction"
        )
