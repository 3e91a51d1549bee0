"""Whole-word morphology (Janicki 2015): words derive from whole words by rules, and have no parts."""
