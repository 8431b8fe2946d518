from collections.abc import Collection, Hashable, Sequence
from typing import Any

from closedglobal.base.deadline import Deadline
from closedglobal.solver.domains import Domains
from closedglobal.solver.model_constraints import ModelConstraint

class Mirror:
    def __init__(self, source: Domains, domains: dict[Hashable, Any]) -> None: ...

class Callback(ModelConstraint):
    def __init__(
        self,
        mirror: Mirror,
        constraint: object,
        names: Collection[Hashable],
        variables: Sequence[int],
        is_local: bool,
        is_judge: bool,
        deadline: Deadline,
    ) -> None: ...
