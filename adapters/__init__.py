"""One module for each thing outside: `python_constraint`, `pychoco`, `pycsp3`, `xcsp3` and `cli`.

An adapter translates; the filtering is the core's. Nothing is imported here, since every host is optional.
"""
