from collections.abc import Hashable, Mapping
from typing import Any

from closedglobal.search.trail import Trail

class Binding:
    def __init__(self, names: list[Hashable], trail: Trail) -> None: ...
    def propagate(
        self, domains: Mapping[Hashable, Any], assignments: Mapping[Hashable, Any], forwardcheck: object
    ) -> bool: ...
