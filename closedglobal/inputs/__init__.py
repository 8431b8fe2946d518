"""Everything that turns people's data, in memory or in files, into a `Loaded`.

A file goes from `text` (bytes to text) through `detection` (which format, which layout) to one of `formats`. A format
that holds a table of any layout gives a grid of cells, which `tables` reads. `objects` takes data in memory.
"""
