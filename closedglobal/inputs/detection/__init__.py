"""Decides how a file is to be read: evidence gives one `Layout`, or a refusal that lists the readings."""
