"""One module for each file format. Those that hold a table of any layout give a `Grid`, the others a `Loaded`."""
