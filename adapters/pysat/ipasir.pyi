from closedglobal.propagation.reasons import Reasoner

class IpasirCallbacks:
    reasoner: Reasoner
    observed: set[int]
