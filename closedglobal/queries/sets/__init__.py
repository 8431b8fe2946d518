"""Questions about a few patterns together: conceptual clusterings and pattern sets."""
