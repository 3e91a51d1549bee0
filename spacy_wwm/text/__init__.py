"""Strings and tags, with no knowledge of files, learners or spaCy."""
