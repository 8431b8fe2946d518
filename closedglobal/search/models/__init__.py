"""The search of a general model, with any finite domains and constraints."""
