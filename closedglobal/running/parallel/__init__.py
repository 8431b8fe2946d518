"""Sharing one search among threads, processes or the workers of a cluster."""
