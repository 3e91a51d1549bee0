"""Lemmas: remembered for the words of training, and chosen among whole-word rules' candidates for all others."""
