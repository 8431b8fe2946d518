"""Significant patterns: those that go with a class more than chance explains, corrected for multiple testing."""
