from collections.abc import Hashable, Mapping
from typing import Any

from closedglobal.propagation.engine import Engine

class StockDriver:
    def __init__(self, names: list[Hashable], engine: Engine) -> None: ...
    def propagate(
        self, domains: Mapping[Hashable, Any], assignments: Mapping[Hashable, Any], forwardcheck: object
    ) -> bool: ...
