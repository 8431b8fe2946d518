"""A store of two sets, for calling a propagator on any state."""


class SetStore:
    def __init__(self, ones=(), zeros=(), supports=()):
        self.ones, self.zeros, self.supports = set(ones), set(zeros), sorted(supports)

    def fixed(self):
        return self.ones, self.zeros

    def fix(self, ones, zeros):
        assert not (self.ones | self.zeros) & {*ones, *zeros}, "only free items may be fixed"
        self.ones |= set(ones)
        self.zeros |= set(zeros)
        return True

    def support_bounds(self):
        return self.supports[0], self.supports[-1]

    def narrow_support(self, low, high):
        self.supports = [value for value in self.supports if low <= value <= high]
        return bool(self.supports)
