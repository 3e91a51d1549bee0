"""Janicki (2015), A Multi-purpose Bayesian Model for Word-Based Morphology."""
