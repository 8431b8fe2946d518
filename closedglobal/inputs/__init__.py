"""Everything that turns people's data, in memory or in files, into a `Loaded`."""
