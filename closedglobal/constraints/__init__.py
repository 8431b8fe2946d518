"""The catalogue of constraints, one in each file, with its filtering rules. Every host and query runs these."""
