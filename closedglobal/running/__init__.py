"""What all queries share while they search: the run loop, falling thresholds, the best k, and threads."""
