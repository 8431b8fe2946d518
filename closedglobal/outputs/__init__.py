"""Patterns as files and on screen."""
