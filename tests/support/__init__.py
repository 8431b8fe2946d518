"""What several test folders share: the oracle, random cases and the public data."""
