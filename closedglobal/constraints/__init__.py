"""The catalogue of constraints, each in one file with its filter. Every host and every query runs these filters."""
