"""The compiled search, and the trail that lets any host drive the rules."""
