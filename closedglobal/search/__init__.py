"""The depth-first search, and the space of itemsets that it explores."""
