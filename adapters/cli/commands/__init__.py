"""One file for each command, named as it is. Its docstring is its summary, and it has `add_flags` and `run`."""
