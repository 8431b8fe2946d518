"""The engine that a host drives: it brings the constraints' filters to any partial assignment."""
