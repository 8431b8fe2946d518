"""Skypatterns: the patterns that no other beats on all of several measures."""
