"""Our constraints as standard ones (sums, a diagram or a table), for XCSP3, PyCSP3 and CPMpy."""
