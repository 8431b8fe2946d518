"""Everything that turns people's data, in memory or in files, into a `Loaded`.

A file goes from `text` (bytes to text) through `detection` (which format, which layout) to one of `formats`. For a
table, those give a `Layout`, from which `tables` loads typed columns and makes the items. `objects` takes data in
memory, and gives a data frame a `Layout` too. `new_data` turns any of them into the items of an existing database.
"""
