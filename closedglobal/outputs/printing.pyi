from closedglobal.search.batch import Batch

class Printer:
    def __init__(
        self, words: list[bytes], opening: bytes, separator: bytes, middle: bytes, closing: bytes
    ) -> None: ...
    def lines(self, batch: Batch) -> bytes: ...
