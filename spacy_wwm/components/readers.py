"""The readers that a config can name."""
