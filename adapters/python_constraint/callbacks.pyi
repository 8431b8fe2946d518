from collections.abc import Collection, Hashable, Sequence

from closedglobal.search.domains import Domains
from closedglobal.search.model_constraints import ModelConstraint

class Mirror:
    def __init__(self, source: Domains) -> None: ...

class Callback(ModelConstraint):
    def __init__(
        self, mirror: Mirror, constraint: object, names: Collection[Hashable], variables: Sequence[int], is_local: bool
    ) -> None: ...
