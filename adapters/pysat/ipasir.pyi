from closedglobal.propagation.reasons import Deducer

class IpasirCallbacks:
    deducer: Deducer
    observed: set[int]
