"""The conditional database: covers, supports, inclusion and projection. No filtering rule lives here."""
