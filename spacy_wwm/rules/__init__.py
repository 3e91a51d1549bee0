"""Whole-word rules: their patterns, how they are read off pairs of words, what they cost, and which fit a word."""
