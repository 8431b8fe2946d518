"""The filtering rules, one file for each constraint. Every host and the compiled search run these.

The files are compiled; the C types of each are in the .pxd beside it.
"""
