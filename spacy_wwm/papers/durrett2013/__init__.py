"""Durrett and DeNero (2013), Supervised Learning of Complete Morphological Paradigms."""
