"""A file or a folder for each question that can be asked of a database without a host."""
