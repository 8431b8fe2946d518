"""Subgroup discovery: short descriptions of the rows in which a target is high."""
