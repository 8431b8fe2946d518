"""Branch and bound for the best patterns by a score."""
