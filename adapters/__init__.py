"""The packages that connect closedglobal to something else: a solver (its *host*), a file format or the command line.

A host's package has the public constraints in constraints.py. If it must wrap its host's functions or read private
names, it does so in patches.py and nowhere else. `common` and `encodings` hold what the hosts share.

An adapter only translates, and leaves all filtering to the core. Every host is optional, so nothing is imported here.
"""
