"""A solver for general models: finite domains, sums, any other constraints, and branch and bound."""
