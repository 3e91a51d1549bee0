"""The algorithms. Nothing here imports spaCy or touches a file."""
