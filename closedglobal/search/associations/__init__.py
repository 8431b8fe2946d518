"""The search for association rules."""
