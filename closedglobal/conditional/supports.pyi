from closedglobal.base.transactions import Transactions

class Supports:
    def __init__(self, transactions: Transactions, min_support: int) -> None: ...
