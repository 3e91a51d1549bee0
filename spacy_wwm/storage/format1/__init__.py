"""Opening what format 1 saved: migrations of its states, and inference for the parts that are no longer trained."""
