"""Runs a query's search: here, on threads or on an executor, always yielding the same batches in order."""
