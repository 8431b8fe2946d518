"""The largest inputs that are accepted. docs/limits.md gives the reasons."""

from closedglobal.errors import LimitError

MAX_TRANSACTIONS = 100_000_000
MAX_ITEMS = 50_000_000
# Occurrences plus two cells for each transaction must be addressable by a C int.
MAX_OCCURRENCES = 1_000_000_000
MAX_FILE_BYTES = 2**31
MAX_LINE_LENGTH = 2**26


def check_size(*, transactions: int = 0, items: int = 0, occurrences: int = 0) -> None:
    for name, count, limit in (
        ("transactions", transactions, MAX_TRANSACTIONS),
        ("distinct items", items, MAX_ITEMS),
        ("item occurrences", occurrences, MAX_OCCURRENCES),
    ):
        if count > limit:
            raise LimitError(f"the data has more than {limit:,} {name}, which is the limit: take a sample")
