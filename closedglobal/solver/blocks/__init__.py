"""The search for models with several patterns. It chooses a whole pattern for each block of item variables."""
